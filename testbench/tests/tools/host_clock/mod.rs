//! The generated Verilog of a build with a host clock, on real separate clocks.

mod log;
mod structure;

use std::fs;

use csma_cam_testbench::tool::Tool;
use tempfile::TempDir;

use crate::builds::design;
use crate::planted::replace_once;
use log::{BUFFER_BYTES, Counts};

/// From a quarter of `clk` to four times it.
const HOST_PERIODS_PS: [u32; 5] = [50_000, 21_300, 12_500, 7_700, 3_125];

fn verilog() -> String {
    let options = "cam.host_clock=true cam.registers=true cam.urgent_queue=true cam.flush=true";
    design(&format!("policy=log-q cam.ack=frame stations=2 payload=8 cam.buffer_bytes={BUFFER_BYTES} {options}"))
        .verilog("cam")
        .unwrap()
}

fn build(verilog: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cam.v"), verilog).unwrap();
    fs::write(folder.path().join("bench.cpp"), include_str!("bench.cpp")).unwrap();
    let arguments = "--cc --exe --build -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0 -o bench cam.v bench.cpp";
    Tool::VERILATOR.run(folder.path(), arguments.split(' ')).unwrap();
    folder
}

fn run(folder: &TempDir, host_period_ps: u32, faults: &str) -> Result<Counts, String> {
    let mut bench = std::process::Command::new(folder.path().join("obj_dir/bench"));
    // The period is the seed too.
    let output = bench.args([&host_period_ps.to_string(), &host_period_ps.to_string(), faults]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    log::check(std::str::from_utf8(&output.stdout).unwrap())
}

#[test]
#[ignore = "long"]
fn nothing_is_lost_or_doubled_at_any_rate_through_resets_and_stops() {
    let folder = build(&verilog());
    // Each fault with what it must bring about at least once.
    for (faults, effects) in [("l", "3 4 7"), ("h", "dropped"), ("s", "4"), ("lhsf", "3 7")] {
        let mut totals = Counts::new();
        for period in HOST_PERIODS_PS {
            let counts =
                run(&folder, period, faults).unwrap_or_else(|error| panic!("{period} ps, `{faults}`: {error}"));
            assert!(counts["0"] > 30 && counts["register"] > 100, "{period} ps, `{faults}`: {counts:?}");
            counts.into_iter().for_each(|(what, count)| *totals.entry(what).or_default() += count);
        }
        println!("`{faults}`: {totals:?}");
        assert!(effects.split(' ').all(|effect| totals.contains_key(effect)), "`{faults}`: {totals:?}");
        assert!(faults.contains('l') || !totals.contains_key("7"), "`{faults}`: {totals:?}");
    }
}

#[test]
#[ignore = "long"]
fn a_frame_that_a_reset_drops_without_a_status_is_found() {
    let folder = build(&replace_once(&verilog(), "wiped <= wiped && owes;", "wiped <= 1'b0;"));
    assert!(run(&folder, 50_000, "").is_ok() && run(&folder, 50_000, "l").is_err());
}
