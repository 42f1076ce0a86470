//! `csma verilog`

use std::path::PathBuf;

use csma_cam::hdl::check_module_name;

use super::args::ScenarioArgs;
use crate::{Error, Result, output};

/// Write the CAM as one file of Verilog-2005
#[derive(clap::Args)]
#[command(after_help = "The wire and the traffic of the scenario size the default timing.

Examples:
  csma verilog --policy dp --stations 12 -o rtl
  csma verilog scenario.toml --set wire.delay=500ns --name backplane -o rtl")]
pub(super) struct Args {
    /// The folder for NAME.v, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The top module, and the start of every other module's name
    #[arg(long, default_value = "cam")]
    name: String,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    check_module_name(&args.name).map_err(|error| Error::input(format!("--name: {error}")))?;
    let design = args.scenario.safe_design()?;
    let verilog = design.verilog(&args.name).map_err(Error::input)?;
    output::create_folder(&args.output)?;
    let path = args.output.join(format!("{}.v", args.name));
    output::write_file(&path, verilog)?;
    output::print(path.display())
}
