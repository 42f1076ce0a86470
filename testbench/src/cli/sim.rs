//! `csma sim`

use std::path::PathBuf;
use std::sync::Arc;

use csma_cam::Policy;

use super::args::{EngineArgs, ScenarioArgs, warn_of_hazards};
use super::shell;
use crate::network::stimulus::replay::{Manner, Replay};
use crate::network::{Both, Options, Script, simulate_many, simulate_observed};
use crate::render::run_page::{Recorder, run_page};
use crate::render::trace::{TraceArgs, Traces};
use crate::render::verdict::{Breach, breaches};
use crate::render::{advice, text_report};
use crate::report::{Ending, Report};
use crate::scenario::{Draft, Group, Scenario};
use crate::system::output::{self, OutputFile};
use crate::system::{Error, Result};

const SHOWCASE: &str = "showcase";
/// The showcase runs its network under these too.
const SHOWCASE_RIVALS: [Policy; 2] = [Policy::DP, Policy::ETHERNET];

/// Run a network and report; with no arguments, a short showcase
#[derive(clap::Args)]
#[command(after_help = "Examples:
  csma sim --policy dp --stations 20 --load 0.6
  csma sim scenario.toml --set wire.clock_ppm=100 --runs 8 --json
  csma sim servos --html run.html
  csma sim --stations 3 --frames 10 --vcd run.vcd && gtkwave run.gtkw
  csma sim --policy ethernet --replay office.pcapng --pcap wire.pcap")]
pub(super) struct Args {
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    engine: EngineArgs,
    /// Take the traffic from a pcap or pcapng file, with a station for each unicast address
    #[arg(long, value_name = "FILE", help_heading = "Replay")]
    replay: Option<PathBuf>,
    #[command(flatten)]
    manner: Manner,
    #[command(flatten)]
    traces: TraceArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let is_showcase = args.scenario.is_empty() && args.replay.is_none();
    let draft = if is_showcase {
        Draft::parse(SHOWCASE, crate::scenario::embedded_text(SHOWCASE)?)?
    } else {
        args.scenario.draft()?
    };
    args.traces.check_paths(args.scenario.scenario.iter().chain(&args.replay).map(PathBuf::as_path))?;
    let (scenario, script) = match &args.replay {
        Some(path) => {
            replayed(&draft, Replay::open(path, args.manner)?).map(|(scenario, script)| (scenario, Some(script)))?
        }
        None => (draft.scenario()?, None),
    };
    let design = scenario.design().map_err(|error| draft.locate(error))?;
    scenario.check_payloads(&design).map_err(|error| match &args.replay {
        Some(_) => Error::input("the capture's longest frame does not fit cam.buffer_bytes; use 2048 or more"),
        None => draft.locate(error),
    })?;
    let mut traces = Traces::create(&args.traces, &scenario, &design, args.engine.engine)?;
    let page = args.traces.html.as_deref().map(OutputFile::create).transpose()?;
    let mut page = page.map(|file| (file, Recorder::new(&scenario)));
    warn_of_hazards(&scenario, &design);
    for (design, number) in scenario.group_designs(&design)?.iter().zip(1..) {
        design.warnings().iter().for_each(|doubt| output::warn(Group::blame(number, doubt)));
    }
    if scenario.runs > 1 && !args.traces.is_empty() {
        output::warn(format_args!("the files record the first of the {} runs", scenario.runs));
    }

    let mut options = args.engine.options();
    options.script = script.map(Arc::new);
    let report = match &mut page {
        Some((_, recorder)) => simulate_observed(&scenario, &options, &mut Both(&mut traces, recorder)),
        None => simulate_observed(&scenario, &options, &mut traces),
    };
    let report = report.and_then(|report| traces.revisit(&options, report.cycles).map(|()| report));
    drop(options);
    let report = report.map_err(|error| draft.locate(error))?;
    if let Some((file, recorder)) = page {
        traces.include(file, &run_page(&report, &recorder, |flags| args.command_with(flags)))?;
    }
    let mut failures = traces.finish()?;
    failures.defer(if args.json { output::print_json(&report) } else { output::print(&report) })?;
    remark_on(&report);
    if is_showcase && !args.json && args.traces.is_empty() && report.ended.is_complete() {
        return failures.and(compare(report, &scenario, args.engine.options()));
    }
    failures.and(args.verdict(&report))
}

impl Args {
    /// The command that runs the same simulation, with `flags` in place of its files.
    fn command_with(&self, flags: &[String]) -> String {
        let mut words = self.scenario.words();
        if let Some(capture) = &self.replay {
            words.push(format!("--replay={}", capture.display()));
            words.extend(self.manner.keep_silences.then(|| "--keep-silences".into()));
            words.extend(self.manner.lenient.then(|| "--lenient".into()));
        }
        shell::command(["csma", "sim"].into_iter().chain(words.iter().chain(flags).map(String::as_str)))
    }

    /// Fails if a limit is not met. A run that was interrupted has no verdict.
    fn verdict(&self, report: &Report) -> Result<()> {
        if report.meets_expectations() || report.ended == Ending::Cancelled {
            return Ok(());
        }
        let explain = |Breach { headline, first }| match first {
            Some((story, flags)) => {
                format!("{headline}\n  the first: {story}\n  trace it with: {}", self.command_with(&flags))
            }
            None => headline,
        };
        Err(Error::check(breaches(report).into_iter().map(explain).collect::<Vec<_>>().join("\nerror: ")))
    }
}

/// The scenario as a capture reshapes it, and the capture's frames.
fn replayed(draft: &Draft, replay: Replay) -> Result<(Scenario, Script)> {
    let mut scenario = draft.unchecked()?;
    let stations = scenario.wire.stations;
    replay.fit(&mut scenario);
    if draft.states("wire.stations") && stations != scenario.wire.stations {
        output::warn(format_args!("the capture has {} stations, not {stations}", scenario.wire.stations));
    }
    if draft.states("traffic") {
        output::warn("the capture replaces the scenario's traffic");
    }
    replay.warnings.iter().for_each(output::warn);
    let script = replay.script(&scenario);
    Ok((scenario, script))
}

/// What belongs on standard error: doubts about the result, and what it cost.
fn remark_on(report: &Report) {
    advice::warnings(report).iter().for_each(output::warn);
    let run = &report.run;
    let rate = run.station_cycles_per_s / 1e6;
    output::note(format_args!(
        "Took {:.2} s on the {} engine, at {rate:.2} million station-cycles a second.",
        run.wall_s, run.engine
    ));
}

/// Runs the showcase's network under other policies, and prints them side by side.
fn compare(first: Report, scenario: &Scenario, options: Options) -> Result<()> {
    let rivals = SHOWCASE_RIVALS.map(|policy| {
        let mut rival = scenario.clone();
        rival.cam.config.policy = policy;
        rival
    });
    let reports = [vec![first], simulate_many(&rivals, &options)?].concat();
    drop(options);
    output::print(format_args!(
        "\nThe same network under other policies:\n\n{}\nNext: `csma sim --help`, `csma init`, `csma compare servos`.",
        text_report::comparison(&reports)
    ))
}
