//! `csma reproduce`

use std::path::PathBuf;

use clap::ValueEnum;

use super::args::EngineArgs;
use super::interrupt;
use crate::study::reproduce::{Lab, Results, Study};
use crate::system::output::{self, Failures};
use crate::system::{Error, Result};

/// Measure the results of the source papers on the CAM, and show them side by side
#[derive(clap::Args)]
#[command(after_help = "All studies take less than 10 minutes on two cores, and with --full less than 90.
The exit status is 1 if a figure misses its tolerance.")]
pub(super) struct Args {
    /// The studies to run; all if left out
    #[arg(value_enum, ignore_case = true, value_name = "NAME")]
    studies: Vec<Study>,
    /// Add the largest networks and the longest runs
    #[arg(long)]
    full: bool,
    /// The folder for the page, its plots and results.json; it is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Set a key in every scenario, to see what a change does to the results; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    engine: EngineArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    if let Some(folder) = &args.output {
        // A folder that cannot be written must show now, not after an hour.
        output::create_folder(folder)?;
        output::OutputFile::create(&folder.join("index.html"))?;
    }
    let mut results = Results { is_full: args.full, studies: Vec::new() };
    let (mut failures, mut is_printing) = (Failures::default(), !args.json);
    for study in Study::value_variants().iter().filter(|study| args.studies.is_empty() || args.studies.contains(study))
    {
        let name = study.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        let lab = Lab { options: args.engine.options_for(&name), is_full: args.full, overrides: &args.set };
        let findings = study.run(&lab);
        drop(lab);
        if interrupt::was_requested() {
            output::warn(format_args!("interrupted; the results end before `{name}`"));
            break;
        }
        let findings = findings?;
        if is_printing {
            is_printing = failures.defer(output::print(format_args!("{findings} ")))?.is_some();
        }
        results.studies.push((name, findings));
    }
    if let Some(folder) = &args.output {
        let files = failures.defer(output::write_folder(folder, results.files()?))?.unwrap_or_default();
        files.last().iter().for_each(|page| output::note(format_args!("The page is {}.", page.display())));
    }
    if args.json || is_printing {
        failures.defer(if args.json {
            output::print_json(&results.json())
        } else {
            output::print(results.verdict())
        })?;
    }
    failures.and(match results.misses() {
        0 => Ok(()),
        misses => Err(Error::check(format!("figures outside their tolerance: {misses}"))),
    })
}
