//! `csma verilog`, and what `csma cosim` does before it needs a tool.

use crate::csma::{Folder, Ran};

#[test]
fn the_file_is_prefixed_and_lists_its_parameters() {
    let folder = Folder::new();
    let command = "verilog --policy dp --stations 5 --set cam.attempts=7 --name link -o deep/rtl";
    assert_eq!(folder.csma(command).ok().out, "deep/rtl/link.v\n");
    let text = folder.read("deep/rtl/link.v");
    let modules: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("module ")).collect();
    assert!(modules[0] == "link (" && modules[1..].iter().all(|name| name.starts_with("link__")), "{modules:?}");
    assert!(!text.contains('$'));
    let header: Vec<&str> = text.lines().take_while(|line| line.starts_with("//")).collect();
    for (key, value) in [("policy", "dp"), ("attempts", "7"), ("members", "5")] {
        assert!(header.iter().any(|line| line.contains(key) && line.contains(value)), "{key}: {header:#?}");
    }
    folder.csma(command).ok();
    assert!(folder.read("deep/rtl/link.v") == text);
}

#[test]
fn bad_input_writes_nothing() {
    let folder = Folder::new();
    folder.write("file", "");
    folder.csma("verilog -o rtl --name ../cam").refused(&["--name", "letter"]);
    folder.csma("verilog -o rtl --name wire").refused(&["--name", "keyword"]);
    folder.csma("verilog -o rtl --name line_tx").refused(&["line_tx", "port"]);
    folder.csma("verilog -o rtl --set wire.delay=20us --set cam.slot_bits=128").refused(&["cam.slot_bits"]);
    folder.csma("verilog -o file").refused(&["file"]);
    folder.csma("cosim --verilog absent.v").refused(&["absent.v"]);
    folder.csma("cosim --vcd absent/out.vcd").refused(&["absent"]);
    folder.csma("cosim --verilog file --vcd ./file").refused(&["file"]);
    folder.csma("cosim --engine verilator").refused(&["itself"]);
    assert_eq!(folder.names(), ["file"]);
}

#[test]
fn a_missing_verilator_is_named() {
    let folder = Folder::new();
    for command in ["cosim", "sim --engine verilator --stations 2"] {
        let mut command = folder.command("csma", command);
        let ran: Ran = command.env("PATH", folder.path("")).env_remove("CSMA_VERILATOR").output().unwrap().into();
        assert!(ran.status == Some(1) && ran.err.contains("apt install verilator"), "{ran:?}");
    }
}
