//! `csma verilog`

use std::path::PathBuf;

use super::args::{ScenarioArgs, safe_design};
use crate::fpga::Package;
use crate::system::{Result, output};

/// Write the CAM as one file of Verilog-2005, or as a package
#[derive(clap::Args)]
#[command(after_help = "The wire and the traffic of the scenario size the default timing.

Examples:
  csma verilog --policy dp --stations 12 -o rtl
  csma verilog scenario.toml --set wire.delay=500ns --name backplane -o rtl
  csma verilog --set cam.frame_registers=true --package -o cam")]
pub(super) struct Args {
    /// The folder for NAME.v, and with --registers NAME.h; it is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The top module, and the start of every other module's name
    #[arg(long, default_value = "cam")]
    name: String,
    /// Also write constraints, an instance to copy, a simulation, a FuseSoC core, and with registers the C driver
    #[arg(long)]
    package: bool,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let draft = args.scenario.draft()?;
    let design = safe_design(&draft)?;
    let package = Package::new(&design, &args.name, draft.scenario()?.cam.bit_rate.0)?;
    let paths = output::write_folder(&args.output, package.files(args.package)?)?;
    let left_over = package.left_over(&args.output);
    if !left_over.is_empty() {
        let (folder, names) = (args.output.display(), left_over.join(", "));
        let renew = if args.package { "" } else { ", and add --package for those that this build has" };
        output::warn(format_args!(
            "{folder} still holds files that do not fit this build: {names}; remove them{renew}"
        ));
    }
    paths.iter().try_for_each(|path| output::print(path.display()))
}
