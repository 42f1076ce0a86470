//! ABC proves the gates that the sliced engine runs equal to the Verilog that ships.

mod cells;
mod miter;

use csma_cam::hdl::verilog;

use self::miter::prove;
use crate::builds::builds;
use crate::circuits::random::Random;
use crate::circuits::traps::Traps;
use crate::planted::{mistranslated_traps, replace_once};

#[test]
#[ignore = "long"]
fn every_build_equals_its_verilog() {
    for (keys, design) in builds() {
        assert_eq!(prove(&*design.instantiate(), &design.verilog("cam").unwrap()), Ok(()), "{keys}");
    }
}

#[test]
fn test_circuits_equal_their_verilog() {
    let circuits = [Traps::boxed()].into_iter().chain((0..12).map(Random::boxed));
    for (index, circuit) in circuits.enumerate() {
        assert_eq!(prove(&*circuit, &verilog(&*circuit, "cam", "").unwrap()), Ok(()), "circuit {index}");
    }
}

#[test]
fn a_width_mistranslation_is_found() {
    let failure = prove(&*Traps::boxed(), &mistranslated_traps()).unwrap_err();
    assert!(failure.contains("\"kept_0[0]\""), "{failure}");
}

#[test]
fn each_kind_of_planted_bug_is_found() {
    let circuit = Traps::boxed();
    let good = verilog(&*circuit, "cam", "").unwrap();
    let bugs = [
        ("kept_0 <= 12'd261;", "kept_0 <= 12'd260;", "\"kept_0[0]\""),
        ("kept_0 = 12'd261;", "kept_0 = 12'd260;", "`kept_0` differs in its value at power-up"),
        ("rom[9] = 8'd81;", "rom[9] = 8'd80;", "`rom` differs in its words"),
        ("ram[ram_write_address] <=", "ram[ram_read_address] <=", "\"ram.write_address["),
        ("if (ram_read_enable) ", "", "\"ram.read_data["),
        ("posedge clk) begin\n        if (rom_", "negedge clk) begin\n        if (rom_", "differs in its clock"),
        ("assign checksum = kept_1;", "assign checksum = {1'bx, kept_1[14:0]};", "\"checksum[15]\""),
    ];
    for (right, wrong, finding) in bugs {
        let failure = prove(&*circuit, &replace_once(&good, right, wrong)).expect_err(wrong);
        assert!(failure.contains(finding), "{wrong}: {failure}");
    }
}
