//! The generated Verilog in Icarus, Verilator's lint and Yosys.

use std::fs;

use csma_cam::hdl::verilog;
use csma_cam_testbench::engine::Factory;
use csma_cam_testbench::tool::Tool;
use tempfile::TempDir;

use crate::circuits::random::Random;
use crate::circuits::traps::Traps;
use crate::icarus::replay;
use crate::planted::{mistranslated_traps, replace_once};

fn folder_with(verilog: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cam.v"), verilog).unwrap();
    folder
}

/// What Verilator has to say of `verilog`, which may hold many builds, as Verilog-2005 and as SystemVerilog.
fn lint(verilog: &str) -> String {
    let folder = folder_with(verilog);
    let findings = ["1364-2005", "1800-2017"].map(|language| {
        let arguments = ["--lint-only", "-Wall", "-Wno-MULTITOP", "--default-language", language, "cam.v"];
        Tool::VERILATOR.run(folder.path(), arguments).err().map(|error| error.to_string())
    });
    findings.into_iter().flatten().collect()
}

fn replay_generated(factory: Factory, standard: &str, cycles: u64) -> Result<(), String> {
    replay(factory, &verilog(&*factory(), "cam", "").unwrap(), standard, cycles)
}

#[test]
fn test_circuits_do_in_icarus_what_they_do_in_rust() {
    assert_eq!(replay_generated(&Traps::boxed, "-g2005", 1000), Ok(()));
    for seed in 0..100 {
        assert_eq!(replay_generated(&|| Random::boxed(seed), "-g2012", 100), Ok(()), "seed {seed}");
    }
}

#[test]
fn icarus_finds_a_width_mistranslation_and_an_x() {
    assert!(replay(&Traps::boxed, &mistranslated_traps(), "-g2005", 200).unwrap_err().starts_with("cycle"));
    let good = verilog(&*Traps::boxed(), "cam", "").unwrap();
    let failure = replay(&Traps::boxed, &replace_once(&good, "initial rom_read_data = 8'd0;", ""), "-g2005", 5);
    assert!(failure.as_ref().is_err_and(|log| log.starts_with("cycle 0") && log.contains('x')), "{failure:?}");
}

#[test]
fn test_circuits_pass_lint() {
    let circuits = [Traps::boxed()].into_iter().chain((0..40).map(Random::boxed)).enumerate();
    let all: String =
        circuits.map(|(index, circuit)| verilog(&*circuit, &format!("cam{index}"), "").unwrap()).collect();
    assert_eq!(lint(&all), "");
    assert!(lint(&mistranslated_traps()).contains("%Warning"));
}
