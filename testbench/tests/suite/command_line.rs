//! `csma` as a user meets it: reports, exit statuses, and files that are whole or absent.

use std::fs::File;
use std::process::Stdio;

use csma_cam::Policy;

use crate::csma::{Folder, Ran};

const SHORT: &str = "sim --stations 3 --load saturated --payload 8 --frames 20";

#[test]
fn the_showcase_compares_policies() {
    let text = Folder::new().csma("sim").ok().out;
    for row in ["Throughput", "log-q ", "dp ", "ethernet "] {
        assert!(text.lines().any(|line| line.starts_with(row)), "no `{row}` in:\n{text}");
    }
}

#[test]
fn flags_override_the_file_and_the_text_agrees_with_the_json() {
    let folder = Folder::new();
    folder.write("net.toml", "frames = 5\n[wire]\nstations = 9\nclock_ppm = 50");
    let command = "sim net.toml --policy DP --stations 3 --frames 30 --seed 7 --set wire.delay=2us";
    let report = folder.csma(&format!("{command} --json")).json();
    let scenario = &report["scenario"];
    assert_eq!((&scenario["cam"]["policy"], &scenario["seed"]), (&"dp".into(), &7.into()));
    assert_eq!((&scenario["wire"]["stations"], &scenario["wire"]["delay"]), (&3.into(), &"2 us".into()));
    assert_eq!(scenario["wire"]["clock_ppm"], 50.0);

    let text = folder.csma(command).ok().out;
    let throughput = format!("{:.1}% of the line", report["throughput"].as_f64().unwrap() * 100.0);
    assert!(
        text.contains(&throughput) && text.contains(&format!("{} delivered", report["frames"]["delivered"])),
        "{text}"
    );
}

#[test]
fn the_table_of_frames_agrees_with_the_report() {
    let folder = Folder::new();
    let report = folder.csma(&format!("{SHORT} --json --frames-csv frames.csv")).json();
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_path(folder.path("frames.csv")).unwrap().deserialize().map(Result::unwrap).collect();
    let delivered: Vec<_> = rows.iter().filter(|row| row["outcome"] == "delivered").collect();
    assert_eq!(report["frames"]["delivered"], delivered.len());
    for row in delivered {
        let time = |column: &str| row[column].parse::<f64>().unwrap();
        assert!(time("arrival_s") <= time("start_s") && time("end_s") <= time("done_s"), "{row:?}");
        assert!((time("end_s") - time("start_s") - report["frame_time_s"].as_f64().unwrap()).abs() < 1e-6, "{row:?}");
        assert_eq!((&*row["payload_bytes"], &*row["status"]), ("8", "0"));
    }
}

#[test]
fn unsafe_timing_is_a_warning() {
    let ran = Folder::new().csma(&format!("{SHORT} --set wire.delay=20us --set cam.slot_bits=96 --json")).ok();
    assert!(ran.err.contains("warning: cam.slot_bits"), "{}", ran.err);
    assert_eq!(ran.json()["schema"], 1);
}

#[test]
fn bad_input_exits_with_2_and_leaves_no_file() {
    let folder = Folder::new();
    let cases: [(&str, &[&str]); 12] = [
        ("--policy log-k", &["--policy log-k", "log-q"]),
        ("--stations 0", &["--stations 0", "nearest valid value is 1"]),
        ("--stations -3", &["--stations -3"]),
        ("--load lots", &["--load lots", "saturated"]),
        ("--payload 60000", &["60000"]),
        ("--set wire.colour=red", &["unknown key", "colour"]),
        ("--threads 0", &["--threads"]),
        ("missing.toml", &["cannot read missing.toml"]),
        ("--replay missing.pcap", &["cannot read missing.pcap"]),
        ("--vcd no/such/run.vcd", &["cannot write no/such/run.vcd", "no folder"]),
        ("--vcd .", &["cannot write ."]),
        ("--vcd out.pcap", &["already an input or output"]),
    ];
    for (flags, words) in cases {
        folder.csma(&format!("sim --pcap out.pcap --frames-csv out.csv {flags}")).refused(words);
        assert_eq!(folder.names(), [""; 0], "{flags}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_keeps_the_old_files() {
    let folder = Folder::new();
    folder.write("old.csv", "old");
    // No file may grow past one block.
    let ran = folder.shell(&format!("trap '' XFSZ; ulimit -f 1; csma {SHORT} --frames-csv old.csv"));
    assert!(ran.status == Some(2) && ran.err.contains("cannot write old.csv"), "{ran:?}");
    assert_eq!((folder.names(), folder.read("old.csv")), (vec!["old.csv".to_owned()], "old".to_owned()));
    let full = File::options().write(true).open("/dev/full").unwrap();
    Ran::from(folder.command("csma", SHORT).stdout(full).output().unwrap())
        .refused(&["standard output", "No space left"]);
}

#[test]
fn a_closed_pipe_is_a_quiet_end() {
    for arguments in
        [SHORT, "policies", "completions zsh", "init -", &format!("{SHORT} --frames-csv /dev/stdout --pcap run.pcap")]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let folder = Folder::new();
        let ran = Ran::from(folder.command("csma", arguments).stdout(writer).output().unwrap());
        assert_eq!((ran.status, ran.err.as_str(), folder.names()), (Some(141), "", vec![]), "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_with_the_report_so_far_and_whole_files() {
    ends_with_the_report_so_far_and_whole_files("INT");
}

#[cfg(unix)]
#[test]
fn sigterm_ends_with_the_report_so_far_and_whole_files() {
    ends_with_the_report_so_far_and_whole_files("TERM");
}

#[cfg(unix)]
fn ends_with_the_report_so_far_and_whole_files(signal: &str) {
    let folder = Folder::new();
    let mut command = folder.command("csma", "sim --frames 1e9 --json --vcd run.vcd --vcd-to end");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let is_under_way = || folder.names().iter().any(|name| folder.path(name).metadata().unwrap().len() > 500_000);
    let waited = (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        is_under_way() || child.try_wait().unwrap().is_some()
    });
    // Twice, as `timeout` does.
    folder
        .command("sh", "-c")
        .arg(format!("kill -{signal} {0}; sleep 0; kill -{signal} {0}", child.id()))
        .status()
        .unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert!(waited && ran.status == Some(130), "{ran:?}");
    let report: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(
        (&report["ended"], folder.names()),
        (&"cancelled".into(), vec!["run.gtkw".to_owned(), "run.vcd".to_owned()])
    );
    let end = report["cycles"].as_u64().unwrap() * 12_500;
    let last_time: u64 = folder.read("run.vcd").lines().last().unwrap()[1..].parse().unwrap();
    assert!(last_time > 0 && last_time <= end, "{last_time} of {end}");
}

#[test]
fn init_writes_a_scenario_whose_every_comment_works_and_keeps_an_old_one() {
    let folder = Folder::new();
    folder.csma("init").ok();
    let is_setting = |line: &&str| line.starts_with("[[") || line.split(' ').nth(1) == Some("=");
    let text = folder.read("scenario.toml");
    let all: Vec<&str> = text.lines().map(|line| line.strip_prefix("# ").filter(is_setting).unwrap_or(line)).collect();
    folder.write("scenario.toml", all.join("\n"));
    let report = folder.csma("sim scenario.toml --frames 10 --warmup 0 --json").json();
    assert_eq!(report["scenario"]["fault"][0]["kind"], "noise");

    folder.csma("init").refused(&["exists", "--force"]);
    assert_eq!(folder.read("scenario.toml"), all.join("\n"));
    folder.csma("init --force").ok();
    assert_eq!(folder.read("scenario.toml"), text);
    assert!(folder.csma("init --list").ok().out.contains("Eight stations at half load"));
}

#[test]
fn policies_are_listed_a_line_each() {
    let text = Folder::new().csma("policies").ok().out;
    let names: Vec<&str> = text.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names, Policy::ALL.iter().map(|policy| policy.name()).collect::<Vec<_>>());
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Folder::new().csma(&format!("completions {shell}")).ok().out.contains("vcd-stations"), "{shell}");
    }
}

#[test]
fn an_empty_file_and_a_guessed_code_page_are_warnings() {
    let folder = Folder::new();
    let files: [(&[u8], _); 3] = [(b"\r\n", "is empty"), (b"# 2 \xB5s", "Windows-1252"), ("# 2 µs".as_bytes(), "")];
    for (bytes, warning) in files {
        folder.write("net.toml", bytes);
        let said = folder.csma(&format!("{SHORT} net.toml")).ok().err;
        assert!(said.contains(warning) && said.contains("warning: net.toml") != warning.is_empty(), "{said}");
    }
}

#[cfg(unix)]
#[test]
fn the_test_script_lists_its_steps_when_one_is_unknown() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/run");
    Folder::new().tool(script, "format fromat").refused(&["`fromat`", "clippy", "python", "rust", "tools", "quick"]);
}
