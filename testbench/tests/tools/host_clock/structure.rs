//! Every path between two clocks, in Yosys's reading of the Verilog, is one that the proofs and the constraints know.

use std::collections::{BTreeSet, HashMap};
use std::fs;

use csma_cam_testbench::tool::Tool;
use serde_json::Value;

use crate::builds::design;
use crate::planted::replace_once;

/// Enables and resets are pulled out of the logic, so that a register that only samples another has no gate before it.
const SCRIPT: &str = "read_verilog cam.v; hierarchy -top cam; proc; flatten; opt_expr; opt_dff; opt_clean; \
                      memory -nomap -nordff; write_json cam.json";

fn bits<'a>(cell: &'a Value, is_wanted: impl Fn(&str) -> bool + 'a) -> impl Iterator<Item = u64> + 'a {
    let pins = cell["connections"].as_object().unwrap().iter().filter(move |(pin, _)| is_wanted(pin));
    pins.flat_map(|(_, bits)| bits.as_array().unwrap()).filter_map(Value::as_u64)
}

fn is_output(cell: &Value, pin: &str) -> bool {
    cell["port_directions"][pin] == "output"
}

struct Graph<'a> {
    drivers: HashMap<u64, &'a Value>,
    /// The clock of each bit that is a register's or an input's, and the clocks that reach the others.
    clocks: HashMap<u64, BTreeSet<u64>>,
}

impl Graph<'_> {
    fn clocks_of(&mut self, bit: u64) -> BTreeSet<u64> {
        if !self.clocks.contains_key(&bit) {
            let cell = self.drivers[&bit];
            let sources = bits(cell, |pin| !is_output(cell, pin)).flat_map(|bit| self.clocks_of(bit)).collect();
            self.clocks.insert(bit, sources);
        }
        self.clocks[&bit].clone()
    }
}

/// The number of registers that sample another clock's, or the name of a signal that crosses in any other way.
fn crossings(verilog: &str) -> Result<usize, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cam.v"), verilog).unwrap();
    Tool::YOSYS.run(folder.path(), ["-q", "-p", SCRIPT]).unwrap();
    let netlist: Value = serde_json::from_slice(&fs::read(folder.path().join("cam.json")).unwrap()).unwrap();
    let [ports, cells, nets] =
        ["ports", "cells", "netnames"].map(|part| netlist["modules"]["cam"][part].as_object().unwrap());
    let net_bits = |net: &Value| net["bits"].as_array().unwrap().iter().filter_map(Value::as_u64).collect::<Vec<_>>();
    let clock_of_port = |name: &str| {
        let is_hosts = ["host_", "s_axi", "m_axis", "tx_", "irq"].iter().any(|start| name.starts_with(start));
        BTreeSet::from_iter(net_bits(&ports[if is_hosts { "host_clk" } else { "clk" }]))
    };
    let own_clock = |cell| BTreeSet::from_iter(bits(cell, |pin| pin == "CLK" || pin == "WR_CLK"));

    let mut graph = Graph { drivers: HashMap::new(), clocks: HashMap::new() };
    for (name, port) in ports.iter().filter(|(_, port)| port["direction"] == "input") {
        graph.clocks.extend(net_bits(port).into_iter().map(|bit| (bit, clock_of_port(name))));
    }
    for cell in cells.values() {
        for bit in bits(cell, |pin| is_output(cell, pin)) {
            graph.drivers.insert(bit, cell);
            graph.clocks.extend(Some((bit, own_clock(cell))).filter(|(_, clock)| !clock.is_empty()));
        }
    }
    for (name, port) in ports {
        if !net_bits(port).into_iter().all(|bit| graph.clocks_of(bit).is_subset(&clock_of_port(name))) {
            return Err(name.clone());
        }
    }

    let mut count = 0;
    for cell in cells.values().filter(|cell| !own_clock(cell).is_empty()) {
        let mut is_foreign = |bit: &u64| !graph.clocks_of(*bit).is_subset(&own_clock(cell));
        let foreign: Vec<u64> = bits(cell, |pin| !is_output(cell, pin)).filter(&mut is_foreign).collect();
        let Some(output) = bits(cell, |pin| is_output(cell, pin)).next().filter(|_| !foreign.is_empty()) else {
            continue;
        };
        let names: Vec<_> = nets.iter().filter(|(_, net)| net_bits(net).contains(&output)).collect();
        let is_first_stage =
            names.iter().any(|(name, net)| name.ends_with("_metastable") && net["attributes"]["ASYNC_REG"] == "TRUE");
        let is_landing =
            names.iter().any(|(name, _)| name.ends_with("landed")) && cell["connections"].get("EN").is_some();
        let is_direct = |bit: &u64| {
            bits(cell, |pin| pin == "D").any(|data| data == *bit)
                && graph.drivers.get(bit).is_some_and(|driver| !own_clock(driver).is_empty())
        };
        if !(is_first_stage || is_landing) || !foreign.iter().all(is_direct) {
            return Err(format!("{:?}", names.iter().map(|(name, _)| name).collect::<Vec<_>>()));
        }
        count += 1;
    }
    Ok(count)
}

fn verilog(options: &str) -> String {
    design(&format!("cam.host_clock=true cam.urgent_queue=true cam.flush=true {options}")).verilog("cam").unwrap()
}

#[test]
fn only_synchronisers_and_held_words_cross() {
    // Each crossing has two synchronisers and, unless it is a mere event, a word. The bridge adds three, and its watchdog two.
    assert_eq!(crossings(&verilog("policy=dp cam.dp.q1=4 cam.registers=true")), Ok(6 * 3 + 2 * 2 + 5));
    assert_eq!(crossings(&verilog("policy=log-q cam.frame_registers=true")), Ok(2 * 3 + 5));
}

#[test]
fn a_path_around_a_synchroniser_is_found() {
    let planted = replace_once(
        &verilog("policy=log-q"),
        "assign busy = request != answer_seen;",
        "assign busy = request != answer;",
    );
    assert!(crossings(&planted).is_err());
}
