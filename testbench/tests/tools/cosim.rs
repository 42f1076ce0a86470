//! `csma cosim`, and the `verilator` engine under whole networks.

use std::sync::{Arc, OnceLock};

use csma_cam::Policy;
use csma_cam_testbench::cosim::{Lockstep, VerilogFile};
use csma_cam_testbench::engine::{Engine, EngineKind, Workload};

use crate::circuits::Stimulus;
use crate::circuits::traps::Traps;
use crate::csma::{Folder, Ran};
use crate::planted::{mistranslated_traps, replace_once};
use crate::policies;

/// Few stations, and all with a frame at once, so that a short run has collisions.
const BUSY: &str = "--stations 3 --load saturated --payload 8 --set wire.clock_ppm=200";

#[test]
fn the_main_policies_run_the_same_as_source_as_gates_and_as_verilog() {
    compare_the_three(&policies::MAIN);
}

#[test]
#[ignore = "long"]
fn the_verilog_of_the_other_policies_matches_their_source() {
    compare_the_three(&policies::others());
}

fn compare_the_three(policies: &[Policy]) {
    for policy in policies {
        let (folder, flags) = (Folder::new(), format!("--policy {} {BUSY} --json", policy.name()));
        let summary = folder.csma(&format!("cosim {flags} --frames 4")).json();
        assert_eq!((&summary["equal"], &summary["reference"]), (&true.into(), &"rusthdl".into()), "{summary}");
        assert!(summary["frames_delivered"].as_u64() >= Some(1), "{flags}: {summary}");
        for kind in ["retries", "overflows", "failures"] {
            assert!(summary["exercised"][kind].as_u64() > Some(0), "{flags}: no {kind} in {summary}");
        }
        assert_eq!(folder.names(), [""; 0]);

        let [gates, verilog] = ["sliced", "verilator"].map(|engine| {
            let noisy = "--frames 60 --runs 2 --set wire.bit_error_rate=5e-4";
            let mut report = folder.csma(&format!("sim {flags} {noisy} --engine {engine}")).json();
            assert_eq!(report["run"].take()["engine"], engine);
            report
        });
        assert!(gates["wire_digest"].is_string());
        assert_eq!(gates, verilog, "{flags}");
    }
}

#[test]
fn a_width_mistranslation_is_found() {
    let folder = Folder::new();
    folder.write("traps.v", mistranslated_traps());
    let candidate =
        VerilogFile::read(&folder.path("traps.v"), None).unwrap().engine(&Traps::boxed().ports(), 70).unwrap();
    let reference = EngineKind::Sliced.build(&Traps::boxed, Workload::new(70, 3)).unwrap();
    let found = Arc::new(OnceLock::new());
    let mut lockstep = Lockstep::new(reference, candidate, found.clone());
    let mut stimulus = Stimulus::new(1);
    stimulus.drive(&mut lockstep);
    lockstep.step(None);
    assert!(found.get().is_none(), "the first step is a reset");

    let (a, reset) = (lockstep.layout().input("a").unwrap(), lockstep.layout().reset());
    for lane in 0..70 {
        a.set(lockstep.inputs(), lane, if lane == 67 { 255 } else { 254 });
        reset.set(lockstep.inputs(), lane, 0);
    }
    lockstep.step(None);
    let difference = found.get().unwrap();
    assert_eq!((difference.steps, difference.lane, difference.signal), (2, 67, "flags"));
    assert_eq!(difference.values[0] ^ difference.values[1], 1);
}

/// A folder with `link.v`, generated for [`BUSY`].
fn generated() -> (Folder, String) {
    let folder = Folder::new();
    folder.csma(&format!("verilog {BUSY} --name link -o .")).ok();
    let text = folder.read("link.v");
    (folder, text)
}

#[test]
fn a_users_file_is_checked_however_it_was_saved() {
    let (folder, text) = generated();
    let utf_16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.clone().into(), format!("\u{feff}{}", text.replace('\n', "\r\n")).into(), utf_16] {
        folder.write("link.v", bytes);
        let ran = folder.csma(&format!("cosim {BUSY} --engine sliced --verilog link.v")).ok();
        assert!(ran.out.starts_with("Equal"), "{}", ran.out);
    }
    let other_policy = folder.csma(&format!("cosim {BUSY} --policy loglog --verilog link.v"));
    other_policy.refused(&["link.v", r#"cam.policy is "log-q" in the file, and "loglog" in the scenario"#]);
}

#[test]
fn a_file_with_other_options_is_refused_by_its_header_and_found_out_without_one() {
    let (folder, text) = generated();
    let is_header = |line: &&str| line.starts_with("//|");
    folder.write("bare.v", text.lines().filter(|line| !is_header(line)).collect::<Vec<_>>().join("\n") + "\n");
    // Quiet traffic, under which these designs do the same.
    let cosim = "cosim --stations 3 --payload 8 --set wire.clock_ppm=200 --load 0.05 --frames 2 --engine sliced";
    for (setting, stimulus) in [("policy=loglog", "contention"), ("cam.buffer_bytes=1024", "contention")] {
        let key = setting.split(['.', '=']).nth_back(1).unwrap();
        folder.csma(&format!("{cosim} --set {setting} --verilog link.v")).refused(&[&format!("cam.{key} is ")]);
        let ran = folder.csma(&format!("{cosim} --set {setting} --verilog bare.v"));
        assert!(ran.status == Some(1) && ran.err.contains(&format!("stimulus {stimulus}")), "{setting}: {ran:?}");
        assert!(ran.err.contains("bare.v does not list its options"), "{ran:?}");
    }
    let other_ports = folder.csma("cosim --policy ethernet --verilog bare.v");
    other_ports.refused(&["bare.v", "`address` has 16 bits, not 48", "scenario"]);
}

#[test]
fn a_files_warm_up_is_left_out_and_a_long_scenario_runs_on_the_gates() {
    let (folder, _) = generated();
    folder.write("net.toml", "warmup = 1e9\nframes = 20");
    let summary = folder.csma(&format!("cosim net.toml {BUSY} --verilog link.v --json")).json();
    let stages = summary["stages"].as_array().unwrap();
    let ran: Vec<_> = stages.iter().map(|stage| format!("{} {}", stage["stimulus"], stage["reference"])).collect();
    let expected = ["contention rusthdl", "contention sliced", "overflow sliced", "scenario sliced"];
    assert_eq!(ran.iter().map(|stage| stage.replace('"', "")).collect::<Vec<_>>(), expected);
    assert!(stages[0]["exercised"]["retries"].as_u64() > Some(0) && stages[3]["frames_delivered"] == 20, "{summary}");
}

#[test]
fn a_planted_bug_is_named_with_cycle_station_and_signal() {
    let (folder, text) = generated();
    folder.write("link.v", replace_once(&text, "assign m_axis_tdata =", "assign m_axis_tdata = 7'h7f &"));
    folder.write("cosim.vcd", "mine");
    let ran = folder.csma(&format!("cosim {BUSY} --verilog link.v --json"));
    assert_eq!((ran.status, folder.read("cosim.vcd")), (Some(1), "mine".into()), "{}", ran.err);
    let summary: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let difference = &summary["difference"];
    let number = |key: &str| difference[key].as_u64().unwrap();
    assert_eq!((number("reference") & 0x80, number("reference") & 0x7f), (0x80, number("verilog")));
    let place = format!("cycle {}, station {}, signal m_axis_tdata", number("cycle"), number("station"));
    assert!(ran.err.contains(&place) && ran.err.contains("cosim-2.vcd"), "{}", ran.err);

    let text = folder.read("cosim-2.vcd");
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let changes: Vec<_> = parser.map(Result::unwrap).collect();
    for (side, key) in [("rusthdl", "reference"), ("verilog", "verilog")] {
        let code = header.find_var(&[&*format!("station_{}", number("station")), side, "m_axis_tdata"]).unwrap().code;
        let last = changes.iter().rev().find_map(|change| match change {
            vcd::Command::ChangeVector(changed, value) if *changed == code => Some(value.to_string()),
            _ => None,
        });
        assert_eq!(last, Some(format!("{:08b}", number(key))));
    }
    folder.tool("vcd2fst", "cosim-2.vcd cosim.fst").ok();
}

#[test]
fn a_file_that_is_no_cam_is_bad_input() {
    let folder = Folder::new();
    let files = [
        ("module cam (input clk;\nendmodule\n", "mine.v:1"),
        ("", "mine.v"),
        ("module cam (input a, output y); assign y = a; endmodule\n", "`clk`"),
        ("module a (input clk); endmodule\nmodule b (input clk); endmodule\n", "--name"),
    ];
    for (text, words) in files {
        folder.write("mine.v", text);
        folder.csma("cosim --verilog mine.v --vcd out.vcd").refused(&["cannot use mine.v", words]);
        assert_eq!(folder.names(), ["mine.v"]);
    }
}

#[test]
fn a_missing_compiler_is_named() {
    let folder = Folder::new();
    let ran: Ran = folder.command("csma", "cosim").env("CSMA_CXX", "./c++").output().unwrap().into();
    assert!(ran.status == Some(1) && ran.err.contains("apt install g++"), "{ran:?}");
}
