//! MII and RMII: cocotbext-eth on the generated Verilog (`tests/ethernet`), the area, and the example board.

use std::fs;

use csma_cam_testbench::flow;

use crate::builds::design;
use crate::captures::padded_with_fcs;
use crate::csma::{Folder, Ran};
use crate::fpga::{assert_has_not_grown, run_on_cells};
use crate::planted::replace_once;
use crate::repository;

const MII: &str = "policy=ethernet cam.phy=mii cam.clocks_per_bit=6";
const RMII: &str = "policy=ethernet cam.phy=rmii cam.link_input=true";

/// Runs the tests whose names match `chosen`, or else all that suit the build.
fn run(verilog: &str, chosen: &str) -> Ran {
    let folder = Folder::new();
    folder.write("cam.v", verilog);
    let mut command = folder.command("python3", "-B");
    command.arg(repository("tests/ethernet/run.py")).arg(chosen).env("PYTHONDONTWRITEBYTECODE", "1");
    command.output().expect("tests/run installs Python and cocotb").into()
}

fn passes(keys: &str, chosen: &str, tests: usize) {
    let ran = run(&design(keys).verilog("cam").unwrap(), chosen).ok();
    assert!(ran.out.contains(&format!("PASS={tests} FAIL=0")), "{keys}: {}", ran.out);
}

/// At the slowest clock, which leaves the least time between the PHY's edges.
#[test]
#[ignore = "long"]
fn mii_serves_an_outside_client() {
    passes(MII, "", 20);
}

#[test]
#[ignore = "long"]
fn rmii_serves_an_outside_client() {
    passes(RMII, "", 17);
}

#[test]
fn log_q_on_mii_serves_an_outside_client() {
    passes("policy=log-q cam.phy=mii", "deferral|collisions_in|late_collisions", 3);
}

#[test]
#[ignore = "long"]
fn cocotbext_eth_finds_planted_bugs() {
    let bugs = [
        (MII, "symbol <= crc_remainder;", "symbol <= 1'b1;", "no_payload"),
        (MII, " && (broken || !pace_unsound)", "", "returns_at_any_time"),
        (MII, " && (listener_carrier || !sender_echo_due)", "", "sqe_test"),
        (RMII, "pair[2] || next_pair[2]", "pair[2]", "outlasts"),
    ];
    for (keys, right, wrong, chosen) in bugs {
        let ran = run(&replace_once(&design(keys).verilog("cam").unwrap(), right, wrong), chosen);
        assert!(ran.status == Some(1) && ran.out.contains("FAIL=1") && ran.out.contains("assert"), "{right}: {ran:?}");
    }
}

#[test]
#[ignore = "long"]
fn ethernet_on_mii_and_rmii_meets_its_area_and_clock_targets() {
    let report = Folder::new().csma("synth --policy ethernet --set cam.phy=mii --seeds 1 --json").json();
    assert!(report["fmax_mhz"].as_f64() >= Some(100.0), "{report}");
    assert_eq!(
        report["other_clocks_mhz"].as_object().unwrap().keys().collect::<Vec<_>>(),
        ["mii_rx_clk", "mii_tx_clk"]
    );
    let rmii = flow::area(&design("policy=ethernet cam.phy=rmii")).unwrap().lut4;
    for (build, lut4) in [("mii", report["lut4"].as_u64().unwrap()), ("rmii", rmii)] {
        assert!(lut4 <= 600, "{build} has {lut4} LUT4");
        assert_has_not_grown(&format!("ethernet --set cam.phy={build}"), lut4);
    }
}

/// A broadcast of one byte, from the preamble to the FCS, in hexadecimal.
fn on_wire(station: u8, ether_type: u16, byte: u8) -> Vec<String> {
    let frame = [&[0xFF; 6][..], &[2, 0, 0, 0, 0, station], &ether_type.to_be_bytes(), &[byte]].concat();
    let bytes = [&[0x55; 7][..], &[0xD5], &padded_with_fcs(&frame)].concat();
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
#[ignore = "long"]
fn the_synthesized_board_sets_its_phy_up_and_bridges_both_ways() {
    let folder = Folder::new();
    let report = folder.csma("synth --board icebreaker --set cam.phy=rmii --address 1 -o . --json").json();
    assert!(report["fmax_mhz"].as_f64() >= Some(50.0), "{report}");
    assert_eq!(fs::read(folder.path("icebreaker-rmii-1.bin")).unwrap().len(), 104_090);
    // The second is of another protocol.
    folder.write("frames.hex", [on_wire(2, 0x88B5, b'y'), on_wire(2, 0x08B5, b'n')].concat().join("\n"));
    let log = run_on_cells(&folder, "ethernet_board", &folder.read("icebreaker-rmii-1.netlist.v"));
    let sent: Vec<_> = log.lines().filter_map(|line| line.strip_prefix("sent ")).collect();
    assert_eq!(sent, b"Hi".map(|byte| on_wire(1, 0x88B5, byte).concat()), "{log}");
    assert!(log.contains("shows y, led 0"), "{log}");
    assert!(log.contains("PHY 0 register 0 is 0000") && log.contains("PHY 5 register 0 is 0000"), "{log}");
}

#[test]
fn a_board_refuses_what_it_has_no_pins_for() {
    let folder = Folder::new();
    folder.csma("synth --board icebreaker --set cam.phy=mii").refused(&["cam.phy", "rmii"]);
    folder.csma("synth --board icestick --set cam.phy=rmii").refused(&["cam.phy", "--board icebreaker"]);
    folder.csma("synth --board icebreaker --set cam.phy=rmii --transceiver").refused(&["--transceiver"]);
    assert!(folder.names().is_empty());
}
