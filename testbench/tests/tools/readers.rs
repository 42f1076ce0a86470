//! Our files in Surfer's reader and in Scapy.

use crate::csma::{Folder, Ran};

fn python(folder: &Folder, script: &str) -> String {
    Ran::from(folder.command("python3", "-c").arg(script).output().unwrap()).ok().out
}

#[test]
fn surfers_reader_opens_an_fst_that_is_empty() {
    let folder = Folder::new();
    let script = "import pywellen\n\
                  print({str(value) for var in pywellen.Waveform('run.fst').all_vars() for _, value in var.signal})";
    for (flags, values) in [("--vcd-trigger collision", "'x'"), ("--vcd-from 5s", "'x'"), ("--vcd-to 12ns", "'0'")] {
        folder.csma(&format!("sim --stations 1 --frames 2 --vcd-signals line_rx --vcd run.fst {flags}")).ok();
        assert!(python(&folder, script).contains(values), "{flags}");
        folder.tool("fst2vcd", "run.fst").ok();
    }
}

#[test]
fn scapy_reads_an_ethernet_capture_as_the_manual_says() {
    let folder = Folder::new();
    folder.csma("sim --policy ethernet --stations 2 --frames 3 --payload 50 --pcap run.pcap").ok();
    let manual = include_str!("../../../docs/report.md").split("```python\n").nth(1).unwrap();
    let script = manual.split("```").next().unwrap().to_owned();
    let read = python(&folder, &(script + "print([(hex(frame.type), len(frame.payload)) for frame in frames])"));
    assert_eq!(read.trim(), "[('0x88b5', 50), ('0x88b5', 50), ('0x88b5', 50)]");
}
