//! `csma soak`

use std::fmt::Write;
use std::path::PathBuf;

use csma_cam::Policy;
use serde_json::json;

use super::args::EngineArgs;
use super::progress::Progress;
use crate::render::text_table::table;
use crate::scenario::Scenario;
use crate::study::soak::{Builds, CauseCount, Soak, Totals, soak};
use crate::system::output::{self, Failures};
use crate::system::{Error, Result};

/// Run random scenarios with random faults, and check that no frame is damaged, lost or doubled
#[derive(clap::Args)]
pub(super) struct Args {
    /// Frames to offer in all
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    frames: u64,
    /// Decides every scenario
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// A policy to try; may be repeated [default: all]
    #[arg(long, value_name = "NAME")]
    policy: Vec<String>,
    /// Draw only builds with ACK frames, where status 0 promises that a frame has arrived
    #[arg(long)]
    acknowledged: bool,
    /// Also write the scenario of each failure into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    engine: EngineArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let named = |name: &String| Ok(Scenario::from_toml("", &[&format!("cam.policy={name}")])?.cam.config.policy);
    let policies = if args.policy.is_empty() {
        Policy::ALL.into()
    } else {
        args.policy.iter().map(named).collect::<Result<Vec<_>>>()?
    };
    args.output.iter().try_for_each(|folder| output::create_folder(folder))?;
    let bar = Progress::new("soak");
    let builds = if args.acknowledged { Builds::Acknowledged } else { Builds::All };
    let found = soak(&policies, builds, args.frames, args.seed, &args.engine.options(), &|share| bar.set(share))?;
    drop(bar);
    let mut unwritten = Failures::default();
    if let Some(folder) = &args.output {
        for (failure, number) in found.failures.iter().zip(1..) {
            let text = format!("# {}\n{}", failure.broken.join("; "), failure.scenario);
            let path = folder.join(format!("failure-{number}-{}.toml", failure.policy));
            unwritten.defer(output::write_file(&path, text))?;
        }
    }
    unwritten.defer(if args.json { output::print_json(&found) } else { output::print(text(&found)) })?;
    unwritten.and(match found.total {
        Totals { broken: 0, .. } => Ok(()),
        Totals { broken, scenarios, .. } => {
            Err(Error::check(format!("{broken} of {scenarios} scenarios broke a promise")))
        }
    })
}

fn text(found: &Soak) -> String {
    let mut text = String::new();
    for failure in &found.failures {
        let broken = failure.broken.join("; ");
        let _ = writeln!(text, "# FAILED: {broken}\n# `csma sim FILE` repeats it:\n{}", failure.scenario);
    }
    let heads =
        ["Policy", "scenarios", "faults", "offered", "delivered", "failed", "lost", "doubled", "damaged", "broken"];
    let row = |(name, totals): (&&str, &Totals)| {
        let Totals { scenarios, faults, offered, delivered, failed, lost, duplicated, corrupted, broken } = totals;
        let cells = [scenarios, faults, offered, delivered, failed, lost, duplicated, corrupted, broken];
        [name.to_string()].into_iter().chain(cells.map(u64::to_string)).collect()
    };
    let sums = [(&"promised", &found.under_promise), (&"all", &found.total)];
    text += &table(&heads, found.policies.iter().chain(sums).map(row));
    let row = |row: &CauseCount| {
        let [kind, cause] =
            [json!(row.kind), json!(row.cause)].map(|name| name.as_str().unwrap_or_default().to_owned());
        let counts = [row.with_acks, row.otherwise, row.broken].map(|count| count.to_string());
        [format!("{kind}: {cause}")].into_iter().chain(counts).collect()
    };
    text + "\n\"promised\" counts the builds with ACK frames, on a cable that they were designed for.\n\n"
        + &table(&["What went wrong, and why", "promised", "otherwise", "broken"], found.causes.iter().map(row))
}
