//! On a target that ignores initial values, only what the manual lists needs them. Icarus shows the rest as X.

use std::fs;

use csma_cam::Design;
use csma_cam_testbench::tool::Tool;

use crate::builds::design;
use crate::repository;

const BUILDS: [&str; 7] = [
    "policy=log-q cam.registers=true",
    "policy=loglog cam.ack=frame cam.urgent_queue=true cam.flush=true",
    "policy=adaptive cam.ack=tail",
    "policy=dp cam.dp.q1=4 cam.dp.receiver_overload=true",
    "policy=ethernet",
    "policy=csma cam.csma.persistence=p cam.csma.adaptive=true",
    "policy=cf",
];
/// Outputs that mean something only while another is high.
const QUALIFIED: [(&str, &[&str]); 4] = [
    ("m_axis_tvalid", &["m_axis_tdata", "m_axis_tlast", "m_axis_tuser"]),
    ("tx_status_valid", &["tx_status"]),
    ("s_axil_rvalid", &["s_axil_rdata", "s_axil_rresp"]),
    ("s_axil_bvalid", &["s_axil_bresp"]),
];

/// The blocks and registers in the manual's table, as `cam__mac_sender_sequence_number`.
fn listed() -> Vec<String> {
    let manual = fs::read_to_string(repository("docs/integration.md")).unwrap();
    let section = manual.split_once("## Initial values").unwrap().1.split("\n#").next().unwrap();
    let names = section.split('`').filter(|name| name.starts_with("mac."));
    names.map(|name| format!("cam__{}", name.replace('.', "_"))).collect()
}

/// `verilog` without initial values, but for the contents of ROMs and for the names that begin as one of `kept`.
fn stripped(verilog: &str, kept: &[String]) -> String {
    let (mut module, mut is_in_block) = ("", false);
    let lines = verilog.lines().filter(|line| {
        let code = line.trim();
        if let Some(rest) = code.strip_prefix("module ") {
            module = rest.split(' ').next().unwrap();
        }
        is_in_block = code == "initial begin" || (is_in_block && code != "end");
        let Some((before, _)) = code.rsplit_once(" = ").filter(|_| is_in_block || code.starts_with("initial ")) else {
            return true;
        };
        let name = format!("{module}_{}", before.rsplit(' ').next().unwrap());
        (is_in_block && name.ends_with(']')) || kept.iter().any(|kept| name.starts_with(kept))
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn ports(design: &Design) -> String {
    let (mut text, mut connections) = (String::new(), String::from(".clk(clk), .rst(rst)"));
    for port in design.ports() {
        let (name, top) = (port.name, port.width - 1);
        text +=
            &if port.is_input { format!("reg [{top}:0] {name} = 0;\n") } else { format!("wire [{top}:0] {name};\n") };
        connections += &format!(", .{name}({name})");
    }
    for name in design.ports().iter().filter(|port| !port.is_input).map(|port| port.name) {
        let valid = QUALIFIED.iter().find(|(_, names)| names.contains(&name)).map_or("1", |(valid, _)| valid);
        let report = format!("begin $display(\"{name} is X\"); $finish; end");
        text += &format!("always @(posedge clk) if (!rst && {valid} && ^{name} === 1'bx) {report}\n");
    }
    text + &format!("cam cam({connections});\n")
}

fn run(keys: &str, kept: &[String]) -> String {
    let (design, folder) = (design(&format!("{keys} wire.stations=2 cam.attempts=2")), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("cam.v"), stripped(&design.verilog("cam").unwrap(), kept)).unwrap();
    fs::write(folder.path().join("ports.vh"), ports(&design)).unwrap();
    fs::copy(repository("testbench/tests/tools/initial_values/bench.v"), folder.path().join("bench.v")).unwrap();
    let address_bytes = design.ports().iter().find(|port| port.name == "address").unwrap().width / 8;
    Tool::IVERILOG
        .run(folder.path(), [&format!("-DADDRESS_BYTES={address_bytes}"), "-o", "bench.vvp", "bench.v", "cam.v"])
        .unwrap();
    Tool::VVP.run(folder.path(), ["-n", "bench.vvp"]).unwrap()
}

#[test]
fn no_x_reaches_a_port_if_only_the_listed_state_has_initial_values() {
    for keys in BUILDS {
        assert_eq!(run(keys, &listed()), "done\n", "{keys}: list what needs an initial value in docs/integration.md");
    }
}

#[test]
fn an_x_reaches_a_port_if_the_listed_state_has_no_initial_values() {
    assert!(run("policy=dp", &[]).contains(" is X"));
}
