//! A fault is found from the text, the page and the warnings, which name only what the run shows.

use serde_json::Value;

use crate::csma::{Folder, Ran};

/// A controller, four drives and a service port, under a load that leaves the line idle half of the time.
const MACHINE: &str = "duration = '2 ms'
cam = { policy = 'dp', attempts = 4, buffer_bytes = 64 }
wire = { stations = 6, length = '20 m' }
[[traffic]]
name = 'setpoint'
from = 1
to = 'broadcast'
period = '250 us'
payload_bytes = 24
deadline = '250 us'
[[traffic]]
name = 'feedback'
from = '2-5'
to = 1
period = '500 us'
payload_bytes = 4
";

fn machine(faults: &str, flags: &str) -> (Folder, Ran) {
    let folder = Folder::new();
    folder.write("machine.toml", format!("{MACHINE}{faults}"));
    let ran = folder.csma(&format!("sim machine.toml {flags}")).ok();
    (folder, ran)
}

fn fault(kind: &str, station: usize) -> String {
    format!("[[fault]]\nkind = '{kind}'\nstations = {station}\n")
}

fn warnings(ran: &Ran) -> Vec<&str> {
    ran.err.lines().filter_map(|line| line.strip_prefix("warning: ")).collect()
}

/// The cells of the first row of the table of troubles.
fn worst_row(ran: &Ran) -> Vec<&str> {
    let mut lines = ran.out.lines().skip_while(|line| !line.starts_with("Station, worst first"));
    lines.nth(1).unwrap_or_else(|| panic!("{}", ran.out)).split_whitespace().collect()
}

#[test]
fn the_first_warning_and_the_first_row_name_the_sick_station() {
    let glitches = fault("glitches", 4) + "width = '40 ns'\nrate = 20000\n";
    let cases = [
        (glitches, "4", "station 4 hears errors that nobody else does"),
        (fault("unplugged", 6), "6", "station 6 never answers"),
        (fault("mute", 6), "6", "station 6 never answers"),
        (fault("deaf", 3), "3", "station 3 never hears itself"),
        (fault("stalled-host", 5), "5", "the host of station 5 does not read"),
        (fault("stalled-host", 5) + "duration = '400 us'", "5", "the host of station 5 does not read"),
        (fault("stuck-active", 6), "6", "station 6 hears a line that never falls silent"),
        (fault("cut", 6), "6", "station 6 never answers"),
    ];
    for (fault, station, warning) in cases {
        let (folder, ran) = machine(&fault, "--html run.html");
        assert!(warnings(&ran)[0].starts_with(warning), "{fault}: {}", ran.err);
        assert!(!ran.err.contains("lower the load") && !ran.err.contains("raise cam.attempts"), "{}", ran.err);
        assert_eq!(worst_row(&ran)[0], station, "{fault}: {}", ran.out);
        let page = folder.read("run.html");
        let row = format!("<tr class=\"marked\"><td data-head=\"Station, worst first\">{station}</td>");
        assert!(page.contains(warning) && page.contains(&row), "{fault}");
    }
}

#[test]
fn the_worst_station_of_many_is_not_hidden() {
    let fault = "--set fault={kind='glitches',stations=37,width='40ns',rate=50000}";
    let ran = Folder::new().csma(&format!("sim --stations 70 --payload 8 --duration 1ms --load 0.3 {fault}")).ok();
    assert_eq!(worst_row(&ran)[0], "37", "{}", ran.out);
    assert!(warnings(&ran)[0].starts_with("station 37 hears errors"), "{}", ran.err);
}

#[test]
fn no_station_is_blamed_for_a_busy_or_a_noisy_line() {
    for flags in [
        "--stations 30 --load saturated",
        "--stations 30 --policy csma --load 0.9 --set wire.delay=5us",
        "--stations 60 --set wire.bit_error_rate=2e-4 --set traffic.to=broadcast",
        "--stations 5 --set cam.ack=frame --set wire.bit_error_rate=2e-3",
    ] {
        let report = Folder::new().csma(&format!("sim --frames 60 --payload 8 --json {flags}")).json();
        assert_eq!(report["suspects"], Value::Array(vec![]), "{flags}");
    }
    assert_eq!(warnings(&machine("", "").1), [""; 0]);
}

#[test]
fn the_report_says_who_got_the_broadcasts_and_who_did_not() {
    let (_, ran) = machine(&fault("unplugged", 6), "--set cam.ack=none");
    assert!(ran.out.contains("0 to all, 8 in part"), "{}", ran.out);
    assert!(
        ran.out.contains("setpoint: of 8 on the wire, station 6 missed 8; stations 2-5 got every one"),
        "{}",
        ran.out
    );
    assert!(warnings(&ran)[0].starts_with("station 6 missed 8 frames"), "{}", ran.err);

    let report = machine(&fault("unplugged", 6), "--json").1.json();
    let counts = |name: &str| -> Vec<u64> {
        report["stations"].as_array().unwrap().iter().map(|station| station[name].as_u64().unwrap()).collect()
    };
    let sent = report["sources"][0]["broadcasts"].as_u64().unwrap();
    assert!(sent > 0 && report["sources"][0]["missed_by"] == serde_json::json!({ "6": sent }), "{report}");
    assert_eq!(counts("broadcasts_received"), [0, sent, sent, sent, sent, 0]);
    assert_eq!(counts("broadcasts_missed"), [0, 0, 0, 0, 0, sent]);
    assert!(counts("retries")[0] >= 3 * sent && report["stations"][0]["statuses"]["no_ack"] == sent, "{report}");
}

#[test]
fn spare_members_are_named_and_the_advice_helps() {
    let flags = "--set cam.dp.members=8 --set cam.attempts=16";
    let (_, ran) = machine("", flags);
    let first = warnings(&ran)[0];
    assert!(first.starts_with("members 7-8 never answer") && first.contains("cam.dp.absent_after = 2"), "{}", ran.err);
    assert!(!ran.err.contains("lower the load"), "{}", ran.err);
    let (_, ran) = machine("", &format!("{flags} --set cam.dp.absent_after=2"));
    assert!(!ran.err.contains("never answer") && !ran.err.contains(" failed"), "{}", ran.err);
}

#[test]
fn the_hint_for_lost_frames_is_one_that_the_build_takes() {
    let folder = Folder::new();
    let run = |flags: &str| {
        folder.csma(&format!("sim --stations 2 --frames 10 --set wire.bit_error_rate=2e-3 {flags}")).ok().err
    };
    for (build, can) in [("--set cam.phy=mii", false), ("--policy ethernet", true), ("--set cam.ack=tail", true)] {
        let said = run(build);
        let lost = said.lines().find(|line| line.contains(" lost: ")).unwrap_or_else(|| panic!("{build}: {said}"));
        assert_eq!(lost.contains("; set "), can, "{build}: {said}");
        if let Some((_, hint)) = lost.split_once("; set ") {
            let settings = hint.replace(" = ", "=").replace(" and ", " --set ");
            assert!(!run(&format!("{build} --set {settings}")).contains(" lost: "), "{build}: {hint}");
        }
    }
}

#[test]
fn a_scenario_that_cannot_work_is_a_hazard_that_names_the_key() {
    let folder = Folder::new();
    let cases: [(&str, &[&str]); 4] = [
        ("--policy dp --set wire.addresses=[10,20,30]", &["wire.addresses", "10, 20, 30", "cam.dp.members = 30"]),
        ("--set group=[{stations=2,policy='log-q',slot_bits=3}]", &["group.1.slot_bits"]),
        ("--payload 100 --set traffic.deadline=50us", &["traffic.1.deadline", "100 bytes"]),
        ("--payload 30 --set traffic.period=60us --set traffic.deadline=1ms", &["traffic.1.period", "% of the line"]),
    ];
    for (flags, words) in cases {
        folder.csma(&format!("verilog --stations 3 -o rtl {flags}")).refused(words);
        let ran = folder.csma(&format!("sim --stations 3 --duration 300us {flags}")).ok();
        assert!(words.iter().all(|word| warnings(&ran)[0].contains(word)), "{flags}: {}", ran.err);
        assert!(!ran.err.contains("raise cam.attempts"), "{}", ran.err);
    }
    let fixed = "--policy dp --stations 3 --frames 5 --set wire.addresses=[10,20,30] --set cam.dp.members=30";
    assert_eq!(warnings(&folder.csma(&format!("sim {fixed}")).ok()), [""; 0]);
}
