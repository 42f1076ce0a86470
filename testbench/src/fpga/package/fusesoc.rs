//! The FuseSoC core.

use super::Package;

pub(super) fn core(package: &Package) -> String {
    let (name, policy) = (package.name, package.design.config().policy);
    // A JSON string is a YAML string, whatever an outside policy is called.
    let description = serde_json::Value::from(format!("A channel access module with the policy {policy}"));
    let (software, with_software) = if package.has_port("irq") {
        let files = format!(
            "  software:
    files: [\"{name}.h\", \"{name}_driver.h\", \"{name}_driver.c\"]
    file_type: user
"
        );
        (files, ", software")
    } else {
        (String::new(), "")
    };
    format!(
        r#"CAPI=2:
{heading}name: "::{name}:{version}"
description: {description}

filesets:
  rtl:
    files: ["{name}.v"]
    file_type: verilogSource-2005
  # A flow sets no flag that names its tool, so every tool gets these, and others pass them over. If yours
  # would read the XDC without its scope, set the flag no_xdc.
  vivado:
    files:
      - "{name}.xdc": {{file_type: xdc}}
      - "{name}_vivado.tcl": {{file_type: tclSource}}
  # It needs your clocks and your names, so source it from your own constraints.
  sdc:
    files: ["{name}.sdc"]
    file_type: user
  template:
    files:
      - "{name}_instance.vh": {{is_include_file: true}}
    file_type: verilogSource-2005
  bench:
    files: ["{name}_bench.v"]
    file_type: verilogSource-2005
{software}
targets:
  default:
    filesets: [rtl, template, "!no_xdc? (!tool_symbiflow? (vivado))", sdc{with_software}]
    toplevel: "{name}"
  lint:
    description: Verilator's lint, with all warnings
    filesets: [rtl]
    toplevel: "{name}"
    flow: lint
    flow_options: {{tool: verilator, verilator_options: [-Wall]}}
  sim:
    description: One station sends a frame to another, under Icarus
    filesets: [rtl, template, bench]
    toplevel: "{name}_bench"
    flow: sim
    flow_options: {{tool: icarus}}
"#,
        heading = package.heading("#", "The FuseSoC core"),
        version = env!("CARGO_PKG_VERSION"),
    )
}
