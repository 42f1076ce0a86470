//! `csma verilog --package`: through FuseSoC, and its constraints through OpenSTA.

use csma_cam_testbench::tool::Tool;

use crate::builds::design;
use crate::csma::{Folder, Ran};
use crate::planted::replace_once;
use crate::repository;

fn package(name: &str, keys: &str) -> Folder {
    let folder = Folder::new();
    let flags: String = keys.split_whitespace().map(|key| format!(" --set {key}")).collect();
    folder.csma(&format!("verilog --package --name {name} -o cores/cam{flags}")).ok();
    folder
}

fn fusesoc(folder: &Folder, arguments: &str) -> Ran {
    let mut command = folder.command("fusesoc", &format!("--cores-root cores run {arguments}"));
    for variable in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"] {
        command.env(variable, folder.path("home"));
    }
    command.output().expect("tests/run installs FuseSoC").into()
}

#[test]
fn fusesoc_lints_and_simulates_every_kind_of_package() {
    // YAML would take two of these names for truth values.
    let builds = [
        ("cam", ""),
        ("on", "policy=cf cam.invert_line=true cam.registers=true cam.urgent_queue=true cam.flush=true"),
        ("No", "policy=dp cam.dp.q1=4 cam.frame_registers=true cam.host_clock=true"),
        ("mii_0", "policy=ethernet cam.phy=mii cam.host_clock=true"),
        ("RMII", "cam.phy=rmii cam.frame=ethernet cam.frame_registers=true"),
    ];
    for (name, keys) in builds {
        let folder = package(name, keys);
        fusesoc(&folder, &format!("--target lint {name}")).ok();
        assert!(fusesoc(&folder, &format!("--target sim {name}")).ok().out.contains("PASS"), "{keys}");
    }
}

#[test]
fn fusesoc_lint_and_sim_fail_on_a_planted_bug() {
    let folder = package("cam", "");
    let good = folder.read("cores/cam/cam.v");
    folder.write("cores/cam/cam.v", replace_once(&good, "assign m_axis_tdata = ", "assign m_axis_tdata = 9'd1 ^ "));
    for (target, finding) in [("lint", "WIDTH"), ("sim", "FAIL: status 0, and 01006968 arrived")] {
        let ran = fusesoc(&folder, &format!("--target {target} cam"));
        assert!(ran.status != Some(0) && format!("{}{}", ran.out, ran.err).contains(finding), "{ran:?}");
    }
}

#[test]
fn a_core_that_depends_on_the_package_gets_its_template_and_its_constraints() {
    let folder = package("cam", "cam.frame_registers=true");
    folder.write("cores/top.v", "module top;\n`include \"cam_instance.vh\"\nendmodule\n");
    let core = "CAPI=2:\nname: ::top:1\nfilesets:\n  rtl: {files: [top.v], file_type: verilogSource, depend: [cam]}\n\
                targets:\n  default: {filesets: [rtl], toplevel: top}\n  \
                synth: {filesets: [rtl], toplevel: top, flow: vivado, flow_options: {part: xc7a35t}}\n";
    folder.write("cores/top.core", core);
    fusesoc(&folder, "--tool icarus --build top").ok();
    for (way, root) in [("--tool vivado", "vivado"), ("--target synth", "flow")] {
        fusesoc(&folder, &format!("{way} --setup --work-root {root} top")).ok();
        let project = folder.read(&format!("{root}/top_1.tcl"));
        let place = |words: &str| project.lines().position(|line| line.contains(words)).expect(words);
        assert!(place("read_xdc") < place("cam_vivado.tcl") && !project.contains("cam.sdc"), "{project}");
    }
    fusesoc(&folder, "--target synth --flag no_xdc --setup --work-root without top").ok();
    assert!(!folder.read("without/top_1.tcl").contains("cam.xdc"));
    assert!(folder.path(concat!("vivado/src/cam_", env!("CARGO_PKG_VERSION"), "/cam_driver.c")).exists());
}

/// What `file` calls of `commands` in a Tcl that has no others, after `settings`.
fn calls(folder: &Folder, commands: &str, settings: &str, file: &str) -> String {
    let script = format!(
        "proc show {{args}} {{ puts [join $args] }}\nset tool [interp create -safe]\n\
         foreach name {{{commands}}} {{ interp alias $tool $name {{}} show $name }}\n\
         $tool eval {{{settings}}}\n$tool eval [read [open cores/cam/{file}]]\n"
    );
    folder.write("calls.tcl", script);
    let ran = folder.tool("sta", "-no_init -no_splash -exit calls.tcl").ok();
    ran.out + &ran.err
}

#[test]
fn the_scripts_suit_other_tools_than_vivado() {
    let folder = package("cam", "");
    assert_eq!(calls(&folder, "", "", "cam_vivado.tcl"), "");
    assert!(calls(&folder, "read_xdc get_files set_property", "", "cam_vivado.tcl").contains("SCOPED_TO_REF cam"));
    for (settings, pin) in [("", "u_cam/line_rx"), ("set cam_instance a|b; set cam_separator |", "a|b|line_rx")] {
        assert!(
            calls(&folder, "get_pins set_false_path", settings, "cam.sdc").starts_with(&format!("get_pins {pin}\n"))
        );
    }
}

#[test]
fn files_of_an_earlier_build_are_named_and_kept() {
    let folder = Folder::new();
    let warning = |flags: &str| folder.csma(&format!("verilog {flags} -o .")).ok().err;
    assert_eq!(warning("--registers --package") + &warning("--registers") + &warning("--name other"), "");
    assert!(warning("").contains(": cam.h, cam_driver.h, cam_driver.c, cam_instance.vh, cam_bench.v, cam.core; "));
    folder.write("cam_driver.c", "/* The user's own. */");
    assert!(warning("--package").ends_with(": cam.h, cam_driver.h; remove them\n") && folder.path("cam.h").exists());
}

#[test]
fn nothing_is_written_for_a_bad_name_or_past_an_obstacle() {
    let folder = Folder::new();
    for name in ["a:b", "x]y", "$x", "../up", "a\"b", "x*/", "module", "é", "StdInt"] {
        folder.csma(&format!("verilog --registers --package --name {name} -o out")).refused(&["--name"]);
    }
    assert!(folder.names().is_empty());
    std::fs::create_dir(folder.path("cam.core")).unwrap();
    folder.write("cam.v", "old");
    folder.csma("verilog --registers --package -o .").refused(&["cam.core"]);
    assert_eq!((folder.names(), folder.read("cam.v")), (vec!["cam.core".into(), "cam.v".into()], "old".into()));
}

/// What `tests/timing/survey.tcl` finds under the SDC, under the XDC, and under neither.
fn surveys(keys: &str) -> [String; 3] {
    let (folder, ports) = (package("cam", keys), design(keys).ports());
    let declare = |port: &csma_cam::hdl::Port| {
        let range = if port.width > 1 { format!("[{}:0]", port.width - 1) } else { String::new() };
        format!(", {} {range} {}", if port.is_input { "input" } else { "output" }, port.name)
    };
    let declarations: String = ports.iter().map(declare).collect();
    folder.write("board.v", format!("module board(input clk, input rst{declarations}); cam inner(.*); endmodule\n"));
    let script = "read_verilog cores/cam/cam.v; hierarchy -top cam; proc; flatten; opt -fast; memory; techmap; \
                  setattr -unset init; dfflegalize -cell $_DFF_P_ x; aigmap; opt_clean -purge; \
                  read_verilog -sv board.v; hierarchy -top board; splitnets; opt_clean -purge; insbuf -buf BUF A Y; \
                  chtype -map $_AND_ AND; chtype -map $_NOT_ NOT; chtype -map $_DFF_P_ DFF; \
                  write_verilog -noattr -noexpr netlist.v";
    std::fs::copy(repository("tests/timing/cells.lib"), folder.path("cells.lib")).unwrap();
    Tool::YOSYS.run(&folder.path(""), ["-q", "-p", script]).unwrap();
    ["cores/cam/cam.sdc", "cores/cam/cam.xdc", "none"].map(|constraints| {
        let mut command = folder.command("sta", "-no_init -no_splash -exit");
        command.arg(repository("tests/timing/survey.tcl")).env("CONSTRAINTS", constraints);
        let ran = Ran::from(command.output().expect("tests/run installs OpenSTA")).ok();
        ran.out + &ran.err
    })
}

#[test]
#[ignore = "long"]
fn the_constraints_cover_every_path_between_clocks_and_cut_only_asynchronous_inputs() {
    let small = "cam.buffer_bytes=64 payload=8";
    let [sdc, xdc, none] =
        surveys(&format!("{small} policy=ethernet cam.phy=mii cam.host_clock=true cam.registers=true"));
    let expected = "clk to host_clk: 7.00 ns\nclk to mii_tx_clk: 12.50 ns\nhost_clk to clk: 7.00 ns\n\
                    mii_tx_clk to clk: 12.50 ns\nmii_rx_clk to clk: 12.50 ns\nnot timed: mii_crs mii_col mdio_i\n";
    assert_eq!((sdc.as_str(), xdc.as_str()), (expected, expected));
    assert!(none.contains("clk to host_clk: timed as if related") && none.ends_with("not timed: \n"), "{none}");

    let [sdc, xdc, _] = surveys(&format!("{small} policy=cf"));
    assert_eq!([sdc, xdc], ["not timed: line_rx claim_rx\n"; 2]);
}
