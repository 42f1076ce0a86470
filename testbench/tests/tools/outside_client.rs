//! cocotb with cocotbext-axi drives three CAMs under Icarus: `tests/cocotb`.

use csma_cam::{Design, FrameFormat, Policy};

use crate::builds::design;
use crate::csma::{Folder, Ran};
use crate::planted::replace_once;
use crate::{policies, repository};

/// The network of `network.v`, with retry delays that Icarus gets through quickly.
const NETWORK: &str = "stations=3 payload=6 wire.delay=80ns wire.clock_ppm=200 cam.buffer_bytes=64 cam.attempts=100";

/// The body of the module `station`.
fn ports(design: &Design) -> String {
    let ports = design.ports();
    let is_wired = |name: &str| ["address", "line_rx", "line_tx", "claim_rx", "claim_tx"].contains(&name);
    let mut text = String::new();
    for port in ports.iter().filter(|port| !is_wired(port.name)) {
        let range = if port.width > 1 { format!("[{}:0] ", port.width - 1) } else { String::new() };
        let (kind, value) = if port.is_input { ("reg", " = 0") } else { ("wire", "") };
        text += &format!("{kind} {range}{}{value};\n", port.name);
    }
    let connections: String = ports.iter().map(|port| format!(", .{0}({0})", port.name)).collect();
    let outputs: Vec<&str> = ports.iter().filter(|port| !port.is_input).map(|port| port.name).collect();
    let address_bits = design.parameters().frame.address_bits();
    text + &format!(
        "wire [{address_bits} - 1:0] address = ADDRESS;\ncam cam(.clk(clk), .rst(rst){connections});\n\
         wire [255:0] outputs = {{{}}};\n",
        outputs.join(", ")
    )
}

fn run(design: &Design, verilog: &str) -> Ran {
    let folder = Folder::new();
    folder.write("cam.v", verilog);
    folder.write("ports.vh", ports(design));
    design.c_header("cam").unwrap().into_iter().for_each(|header| folder.write("cam.h", header));
    let frame = if design.parameters().frame == FrameFormat::Ethernet { "ethernet" } else { "compact" };
    let mut command = folder.command("python3", "-B");
    command.arg(repository("tests/cocotb/run.py")).env("CAM_FRAME", frame).env("PYTHONDONTWRITEBYTECODE", "1");
    command.env("CAM_POLICY", design.config().policy.name());
    command.output().expect("tests/run installs Python and cocotb").into()
}

#[test]
fn the_main_policies_serve_an_outside_client() {
    serve(&policies::MAIN);
}

#[test]
#[ignore = "long"]
fn the_other_policies_pass_the_cocotb_tests() {
    serve(&policies::others());
}

fn serve(policies: &[Policy]) {
    for policy in policies {
        let design = design(&format!("{NETWORK} policy={policy} cam.csma.retry_bits=600"));
        let ran = run(&design, &design.verilog("cam").unwrap()).ok();
        assert!(ran.out.contains("PASS=1 FAIL=0"), "{policy}: {}", ran.out);
    }
}

#[test]
fn the_registers_serve_an_outside_client() {
    let design = design(&format!("{NETWORK} cam.registers=true"));
    assert!(run(&design, &design.verilog("cam").unwrap()).ok().out.contains("PASS=1 FAIL=0"));
}

#[test]
#[ignore = "long"]
fn cocotbext_axi_finds_planted_bugs() {
    let design = design(&format!("{NETWORK} policy=dp"));
    let good = design.verilog("cam").unwrap();
    let bugs = [
        // Only a stall shows this one.
        ("offering ? tready && !ram_read_data[8]", "offering ? !ram_read_data[8]", "assert ["),
        ("initial ram_read_data = 10'd0;", "", "X"),
        // RustHDL's own mistranslation: a comparison with a 32-bit sum, which never wraps.
        ("position == 3'd7", "position + 1 == 0", "Timeout"),
    ];
    for (right, wrong, finding) in bugs {
        let ran = run(&design, &replace_once(&good, right, wrong));
        assert!(ran.status == Some(1) && ran.out.contains("FAIL=1") && ran.out.contains(finding), "{wrong}: {ran:?}");
    }
}
