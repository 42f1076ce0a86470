//! Synthesis, the boards, and the driver in C.

use std::fs;

use csma_cam_testbench::flow;
use csma_cam_testbench::tool::Tool;

use crate::builds::design;
use crate::csma::Folder;
use crate::repository;

/// The LUT4 of a build in the manual's table.
fn documented_lut4(build: &str) -> f64 {
    let manual = fs::read_to_string(repository("docs/fpga.md")).unwrap();
    let row = manual.lines().find_map(|line| line.strip_prefix(&format!("| `{build}` | "))).expect(build);
    row.split(' ').next().unwrap().replace(',', "").parse().unwrap()
}

pub fn assert_has_not_grown(build: &str, lut4: u64) {
    let documented = documented_lut4(build);
    assert!(
        (lut4 as f64 / documented - 1.0).abs() <= 0.05,
        "{build} has {lut4} LUT4, and docs/fpga.md says {documented}"
    );
}

/// The LUT4 of a build of the manual's table, which must be about what that says.
fn checked_lut4(build: &str) -> u64 {
    let keys = format!("policy={}", build.replace("--registers", "cam.registers=true").replace("--set", ""));
    let lut4 = flow::area(&design(&keys)).unwrap().lut4;
    assert_has_not_grown(build, lut4);
    lut4
}

#[test]
fn the_main_builds_are_within_five_percent_of_the_manual() {
    checked_lut4("log-q");
    checked_lut4("dp");
}

#[test]
#[ignore = "long"]
fn the_options_are_within_five_percent_of_the_manual_and_their_area_limits() {
    let [plain, ..] = ["log-q", "log-q --registers", "dp --registers"].map(checked_lut4);
    for (option, most) in [("frame_registers", 1500), ("host_clock", plain + 200), ("urgent_queue", plain + 200)] {
        assert!(checked_lut4(&format!("log-q --set cam.{option}=true")) <= most, "{option}");
    }
}

#[test]
#[ignore = "long"]
fn synth_reports_the_whole_and_its_blocks() {
    let report = Folder::new().csma("synth --policy ethernet --seeds 1 --json").json();
    assert_has_not_grown("ethernet", report["lut4"].as_u64().unwrap());
    assert_eq!((&report["device"], &report["block_rams"]), (&"iCE40 HX8K".into(), &10.into()));
    assert!(report["fmax_mhz"].as_f64() > Some(100.0), "{report}");
    let block = |name: &str| report["blocks"].as_array().unwrap().iter().find(|block| block["name"] == name).unwrap();
    // By itself a block may keep a flip-flop that its neighbours make needless, or that equals one of theirs.
    let flip_flops = |part: &serde_json::Value| part["flip_flops"].as_u64().unwrap();
    assert!((flip_flops(&report)..flip_flops(&report) + 5).contains(&flip_flops(block("mac"))), "{report}");
    assert_eq!((&block("mac.rx.buffer")["block_rams"], &block("mac.phy.sync")["flip_flops"]), (&5.into(), &5.into()));
    let [whole, part, smallest] =
        ["mac", "mac.rx", "mac.phy.sync"].map(|name| block(name)["fmax_mhz"].as_f64().unwrap());
    assert!(100.0 < whole && whole <= part && part < smallest, "{report}");
}

/// It asks for no figure that depends on the version of Yosys, so `tests/current-tools` runs it too.
#[test]
fn synth_places_a_small_build() {
    let report = Folder::new().csma("synth --policy aloha --set cam.buffer_bytes=128 --seeds 1 --json").json();
    assert!(report["fmax_mhz"].as_f64() > Some(80.0) && report["lut4"].as_u64() > Some(200), "{report}");
    assert!(report["blocks"].as_array().unwrap().iter().any(|block| block["name"] == "mac.rx"), "{report}");
}

#[test]
#[ignore = "long"]
fn other_families_take_the_verilog_with_its_buffers_in_block_ram() {
    let folder = Folder::new();
    folder.csma("verilog --policy dp --registers -o .").ok();
    for (synthesis, block) in [("synth_ecp5", "t:DP16KD t:PDPW16KD"), ("synth_xilinx -family xc7 -flatten", "t:RAMB*")]
    {
        let script = format!("read_verilog cam.v; {synthesis} -top cam; check -assert; select -assert-min 2 {block}");
        Tool::YOSYS.run(&folder.path(""), ["-q", "-p", &script]).unwrap();
    }
}

/// Simulates synthesized `boards` in the bench `top` of `tests/boards`, and returns what it prints.
pub fn run_on_cells(folder: &Folder, top: &str, boards: &str) -> String {
    // Yosys lists the files that it has read, and so tells where its cell models are.
    Tool::YOSYS.run(&folder.path(""), ["-q", "-E", "cells.d", "-p", "read_verilog -lib +/ice40/cells_sim.v"]).unwrap();
    let cells =
        folder.read("cells.d").split_whitespace().find(|path| path.ends_with("cells_sim.v")).unwrap().to_owned();
    let source = |name: &str| fs::read_to_string(repository(&format!("tests/boards/{name}.v"))).unwrap();
    folder.write("bench.v", source(top) + &source("terminal") + boards);
    let arguments = ["-g2012", "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-s", top, "-o", "run.vvp", "bench.v", &cells];
    Tool::IVERILOG.run(&folder.path(""), arguments).unwrap();
    Tool::VVP.run(&folder.path(""), ["-n", "run.vvp"]).unwrap()
}

#[test]
#[ignore = "long"]
fn two_synthesized_boards_talk() {
    let folder = Folder::new();
    let mut sources = Vec::new();
    for (board, address, bytes) in [("icebreaker", 1, 104_090), ("icestick", 2, 32_220)] {
        let report = folder.csma(&format!("synth --board {board} --address {address} -o . --json")).json();
        assert!(report["fmax_mhz"].as_f64() > Some(24.0), "{report}");
        assert_eq!(fs::read(folder.path(&format!("{board}-{address}.bin"))).unwrap().len(), bytes);
        let netlist = folder.read(&format!("{board}-{address}.netlist.v"));
        sources.push(netlist.replace("module bridge(", &format!("module bridge_{address}(")));
    }
    let bitstream = fs::read(folder.path("icebreaker-1.bin")).unwrap();
    fs::remove_file(folder.path("icebreaker-1.bin")).unwrap();
    folder.tool("sh", "icebreaker-1.sh").ok();
    assert!(fs::read(folder.path("icebreaker-1.bin")).unwrap() == bitstream, "the script makes another bitstream");
    let log = run_on_cells(&folder, "two_boards", &sources.concat());
    // Each has had one frame, and the iCEBreaker's LED lights on a low level.
    assert!(log.contains("1 shows yo, 2 shows Hi, leds 01"), "{log}");
}

#[test]
fn the_header_is_c99_and_cpp_and_its_driver_runs_on_the_verilated_model() {
    let folder = Folder::new();
    folder.csma("verilog --registers -o .").ok();
    folder.csma("verilog --registers --policy cf --name second -o .").ok();
    for file in ["driver.c", "platform.h", "verilated_platform.cpp"] {
        fs::copy(repository("examples/driver").join(file), folder.path(file)).unwrap();
    }
    let strict = "-Wall -Wextra -Werror -pedantic -include second.h -c driver.c";
    folder.tool("c++", &format!("-x c++ -std=c++11 {strict} -o as_cpp.o")).ok();
    folder.tool("cc", &format!("-std=c99 {strict}")).ok();
    let quick = "-MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";
    folder.tool("verilator", &format!("--cc --exe --build {quick} cam.v verilated_platform.cpp ../driver.o")).ok();
    let ran = folder.tool(folder.path("obj_dir/Vcam").to_str().unwrap(), "").ok();
    assert_eq!(ran.out, "sent 1, received 1, events left 0\n");
}
