//! `csma cosim`, and the `verilator` engine under whole networks.

use std::sync::{Arc, OnceLock};

use csma_cam::Policy;
use csma_cam_testbench::cosim::{Lockstep, VerilogFile};
use csma_cam_testbench::engine::{Engine, EngineKind, Workload};

use crate::circuits::Stimulus;
use crate::circuits::traps::Traps;
use crate::csma::{Folder, Ran};
use crate::planted::{mistranslated_traps, replace_once};

/// Few stations, and all with a frame at once, so that a short run has collisions.
const BUSY: &str = "--stations 3 --load saturated --payload 8 --set wire.clock_ppm=200";

#[test]
fn every_policy_runs_the_same_as_source_as_gates_and_as_verilog() {
    for policy in Policy::ALL {
        let (folder, flags) = (Folder::new(), format!("--policy {} {BUSY} --json", policy.name()));
        let summary = folder.csma(&format!("cosim {flags} --frames 4")).json();
        assert_eq!((&summary["equal"], &summary["reference"]), (&true.into(), &"rusthdl".into()), "{summary}");
        assert!(summary["frames_delivered"].as_u64() >= Some(1), "{flags}: {summary}");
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
    let other_ports = folder.csma("cosim --policy ethernet --verilog link.v");
    other_ports.refused(&["link.v", "`address` has 16 bits, not 48", "scenario"]);
}

#[test]
fn a_planted_bug_is_named_with_cycle_station_and_signal() {
    let (folder, text) = generated();
    folder.write("link.v", replace_once(&text, "assign m_axis_tdata =", "assign m_axis_tdata = 7'h7f &"));
    let ran = folder.csma(&format!("cosim {BUSY} --verilog link.v --json"));
    assert_eq!(ran.status, Some(1), "{}", ran.err);
    let summary: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let difference = &summary["difference"];
    let number = |key: &str| difference[key].as_u64().unwrap();
    assert_eq!((number("reference") & 0x80, number("reference") & 0x7f), (0x80, number("verilog")));
    let place = format!("cycle {}, station {}, signal m_axis_tdata", number("cycle"), number("station"));
    assert!(ran.err.contains(&place) && ran.err.contains("cosim.vcd"), "{}", ran.err);

    let text = folder.read("cosim.vcd");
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
    folder.tool("vcd2fst", "cosim.vcd cosim.fst").ok();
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
