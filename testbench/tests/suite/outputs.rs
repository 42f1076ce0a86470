//! What a command leaves behind: the user's files as they were, its own as far as they can be written, and no more.
#![cfg(target_os = "linux")]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::time::Duration;

use crate::csma::{Folder, Ran};

const SHORT: &str = "sim --stations 3 --load saturated --payload 8 --frames 8";

#[test]
fn a_file_beside_an_output_is_replaced_only_if_it_is_as_we_wrote_it() {
    let folder = Folder::new();
    let sim = |flags| folder.csma(&format!("{SHORT} --vcd mine.vcd --pcap mine.pcap {flags}")).ok().err;
    let read = || ["mine.gtkw", "mine.lua"].map(|name| folder.read(name));
    sim("");
    let first = read();
    assert!(!sim("--vcd-signals line_rx").contains("is kept"));
    assert_ne!(read()[0], first[0]);

    for own in [["[*] GTKWave".to_owned(), "-- mine".to_owned()], first.map(|text| text + "\n")] {
        folder.write("mine.gtkw", &own[0]);
        folder.write("mine.lua", &own[1]);
        let said = sim("");
        assert_eq!(read(), own);
        assert!(said.contains("mine.gtkw is kept") && said.contains("mine.lua is kept"), "{said}");
    }
}

#[test]
fn an_output_that_cannot_be_written_costs_neither_the_report_nor_the_other_files() {
    let files = [("--frames-csv", "run.csv"), ("--html", "run.html"), ("--pcap", "run.pcap"), ("--vcd", "run.vcd")];
    let flags = |full| files.map(|(flag, name)| format!("{flag} {}", if flag == full { "/dev/full" } else { name }));
    let whole = Folder::new();
    let report = whole.csma(&format!("{SHORT} {}", flags("").join(" "))).ok().out;
    for (full, lost) in files {
        let folder = Folder::new();
        let ran = folder.csma(&format!("{SHORT} {}", flags(full).join(" ")));
        assert_eq!((ran.status, &ran.out), (Some(2), &report), "{full}: {}", ran.err);
        assert!(ran.err.contains("cannot write /dev/full: No space left"), "{}", ran.err);
        for (_, name) in files.iter().filter(|(_, name)| ![lost, "run.html"].contains(name)) {
            assert!(fs::read(folder.path(name)).unwrap() == fs::read(whole.path(name)).unwrap(), "{full}: {name}");
        }
        assert_eq!(folder.names().len(), if full == "--pcap" || full == "--vcd" { 4 } else { 5 }, "{full}");
    }

    let decode = "decode run.vcd --channel network.line --pcap heard.pcap";
    let ran = whole.csma(&format!("{decode} --vcd /dev/full"));
    assert!(ran.status == Some(2) && ran.out.contains("Good frames"), "{ran:?}");
    fs::remove_file(whole.path("heard.pcap")).unwrap();
    let full = File::options().write(true).open("/dev/full").unwrap();
    Ran::from(whole.command("csma", decode).stdout(full).output().unwrap()).refused(&["standard output"]);
    assert!(whole.path("heard.pcap").exists());
}

/// Stands in for every tool. As a compiler does, it has a temporary file and a child.
const SLOW_TOOL: &str = r#"#!/bin/sh
case $1 in --version | --getenv | -V) echo Verilator 5.006; exit; esac
mktemp >/dev/null
sleep 30 &
echo $$ $! >>"$STARTED"
wait
"#;

#[test]
fn sigterm_leaves_no_tool_running_and_no_temporary_file() {
    for command in ["synth", "cosim", "bench waves", "tolerance", "sim --engine verilator"] {
        let folder = Folder::new();
        folder.write("tool", SLOW_TOOL);
        folder.write("started", "");
        fs::set_permissions(folder.path("tool"), Permissions::from_mode(0o755)).unwrap();
        fs::create_dir(folder.path("tmp")).unwrap();
        let mut csma = folder.command("csma", command);
        for tool in ["YOSYS", "ABC", "NEXTPNR_ICE40", "VERILATOR", "CXX", "IVERILOG", "VVP"] {
            csma.env(format!("CSMA_{tool}"), folder.path("tool"));
        }
        for (variable, name) in [("TMPDIR", "tmp"), ("CSMA_CACHE_DIR", "cache"), ("STARTED", "started")] {
            csma.env(variable, folder.path(name));
        }
        let mut child = csma.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        wait_until(|| !folder.read("started").is_empty() || child.try_wait().unwrap().is_some());
        folder.command("sh", "-c").arg(format!("kill -TERM {}", child.id())).status().unwrap();
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert!(ran.status == Some(130) && !ran.err.contains("error"), "{command}: {ran:?}");

        let runs = |id: &str| fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| !stat.contains(") Z"));
        assert!(wait_until(|| !folder.read("started").split_whitespace().any(runs)), "{command}");
        for name in ["tmp", "cache"] {
            let left: Vec<_> = fs::read_dir(folder.path(name)).into_iter().flatten().collect();
            assert!(left.is_empty(), "{command}: {left:?}");
        }
    }
}

/// Whether it came true within 20 s, which is less than the tool would take.
fn wait_until(mut is_so: impl FnMut() -> bool) -> bool {
    (0..1000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        is_so()
    })
}
