//! The generated Verilog in Icarus, Verilator's lint and Yosys.

use std::fs;

use csma_cam::hdl::verilog;
use csma_cam::{Config, Design, Medium, Policy};
use csma_cam_testbench::engine::Factory;
use csma_cam_testbench::tool::Tool;
use tempfile::TempDir;

use crate::builds::builds;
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

#[test]
#[ignore = "long"]
fn every_build_passes_icarus_without_an_x() {
    for (keys, design) in builds() {
        for standard in ["-g2005", "-g2012"] {
            let verilog = design.verilog("cam").unwrap();
            assert_eq!(replay(&|| design.instantiate(), &verilog, standard, 150), Ok(()), "{keys} {standard}");
        }
    }
}

#[test]
fn all_builds_pass_lint_together() {
    let builds = builds().into_iter().enumerate();
    let all: String = builds.map(|(index, (_, design))| design.verilog(&format!("cam{index}")).unwrap()).collect();
    assert_eq!(lint(&all), "");
}

/// What Yosys has to say of latches, loops, and wires with no driver or several.
fn yosys_findings(verilog: &str) -> String {
    let script = "read_verilog -sv cam.v; hierarchy -check -top cam; proc; flatten; check -assert; \
                  select -assert-none t:*latch*";
    Tool::YOSYS.run(folder_with(verilog).path(), ["-q", "-p", script]).unwrap_or_else(|error| error.to_string())
}

#[test]
fn every_build_passes_yosys_without_a_latch() {
    for (keys, design) in builds() {
        assert_eq!(yosys_findings(&design.verilog("cam").unwrap()), "", "{keys}");
    }
    let latch = "module cam (input a, input b, output reg y); always @* if (a) y = b; endmodule";
    assert!(yosys_findings(latch).contains("selection is not empty: t:*latch*"));
}

/// How Yosys maps each memory for one FPGA family, and whether it adds logic for a read during a write.
fn memory_mapping(verilog: &str, synthesis: &str) -> (Vec<String>, bool) {
    let script = format!("read_verilog cam.v; {synthesis} -top cam -run :map_ffram; select -list c:*emulate*");
    let log = Tool::YOSYS.run(folder_with(verilog).path(), ["-p", &script]).unwrap();
    let cells =
        log.lines().filter_map(|line| Some(line.strip_prefix("mapping memory ")?.split_once(" via ")?.1.into()));
    (cells.collect(), log.lines().any(|line| line.starts_with("cam/") && line.contains("emulate")))
}

#[test]
fn buffers_and_tables_become_block_ram_without_a_bypass() {
    let design = Design::new(&Config::new(Policy::LOG_Q), &Medium::default()).unwrap();
    let large = design.netlist().unwrap().memories.iter().filter(|memory| memory.address_bits >= 6).count();
    let verilog = design.verilog("cam").unwrap();
    for (synthesis, block) in [("synth_ice40", "RAM4K"), ("synth_ecp5", "16KD"), ("synth_xilinx -flatten", "BLOCKRAM")]
    {
        let (cells, has_bypass) = memory_mapping(&verilog, synthesis);
        let blocks = cells.iter().filter(|cell| cell.contains(block)).count();
        assert!(large >= 3 && blocks >= large && !has_bypass, "{synthesis}: {large} in {cells:?}, bypass {has_bypass}");
    }
    assert!(memory_mapping(&verilog.replace("no_rw_check, ", ""), "synth_ice40").1);
}
