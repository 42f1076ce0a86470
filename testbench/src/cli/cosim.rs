//! `csma cosim`

use std::path::{Path, PathBuf};

use csma_cam::hdl::check_module_name;
use serde::Serialize;

use super::args::{EngineArgs, ScenarioArgs, warn_of_hazards};
use super::progress::Progress;
use crate::engine::{EngineKind, Workload};
use crate::render::text_table::table;
use crate::render::words::grouped;
use crate::report::{Ending, Report};
use crate::study::cosim::{self, Difference, Exercised, Stage, Verdict, VerilogFile};
use crate::system::output::{self, OutputFile};
use crate::system::{Error, Result};

/// Run the RustHDL source and the Verilated Verilog in lockstep, and compare every output on every cycle
#[derive(clap::Args)]
#[command(mut_arg("engine", |arg| arg.default_value("rusthdl").help("What the Verilog is compared with")))]
#[command(
    after_help = "Besides the scenario's traffic, stress tests make the stations contend, retry and overflow. RustHDL is slow, so
the source runs one short stage, and the gates made from it run the others. With --frames or --duration, the
source runs the scenario's traffic. A scenario without a length has 12 frames. Further runs take the next seeds.

Examples:
  csma cosim --policy dp --stations 4
  csma cosim scenario.toml --frames 5 --verilog rtl/cam.v"
)]
pub(super) struct Args {
    /// Check this file, not freshly generated Verilog; give the scenario that it was generated from
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,
    /// The top module, if the file has several
    #[arg(long, requires = "verilog")]
    name: Option<String>,
    /// Where the waveform of a difference goes [default: cosim.vcd, or if that exists cosim-2.vcd, and so on]
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

/// What `--json` prints.
#[derive(Default, Serialize)]
struct Summary {
    schema: u32,
    equal: bool,
    reference: EngineKind,
    stations: usize,
    /// Summed over the stages, as are the next three.
    cycles: u64,
    frames_delivered: u64,
    collisions: u64,
    exercised: Exercised,
    /// Those that ended without a difference.
    stages: Vec<Passed>,
    difference: Option<Finding>,
}

#[derive(Serialize)]
struct Passed {
    stimulus: &'static str,
    reference: EngineKind,
    stations: usize,
    cycles: u64,
    frames_delivered: u64,
    exercised: Exercised,
}

#[derive(Serialize)]
struct Finding {
    stimulus: &'static str,
    engine: EngineKind,
    seed: u64,
    /// `None` at power-up or in the first reset.
    cycle: Option<u64>,
    station: usize,
    signal: &'static str,
    reference: u64,
    verilog: u64,
    vcd: Option<String>,
}

pub(super) fn run(args: Args) -> Result<()> {
    let draft = args.scenario.draft()?;
    let mut scenario = draft.scenario()?;
    // A file's warm-up serves its statistics, and there are none here.
    if !draft.is_overridden("warmup") {
        scenario.warmup = 0;
    }
    let file = args.verilog_file()?;
    let vcd_path = &*args.vcd.clone().unwrap_or_else(unused_vcd_name);
    let is_vcd =
        |path: &PathBuf| path.canonicalize().is_ok_and(|path| output::target(vcd_path).is_ok_and(|vcd| vcd == path));
    if args.verilog.iter().chain(&args.scenario.scenario).any(is_vcd) {
        return Err(Error::input(format!("{} is an input of this run; give --vcd another name", vcd_path.display())));
    }
    let vcd = args.vcd.as_deref().map(OutputFile::create).transpose()?;
    let design = scenario.design()?;
    file.as_ref().map_or(Ok(()), |file| file.check_options(&design))?;
    warn_of_hazards(&scenario, &design);
    output::note("Compiling the Verilog with Verilator, unless it is in the cache.");
    let waiting = Progress::spinner("Compiling");
    cosim::candidate(&design, file.as_ref(), Workload::new(1, 0))?;
    drop(waiting);

    let reference = args.engine.engine;
    let mut summary =
        Summary { schema: 1, equal: true, reference, stations: scenario.wire.stations, ..Summary::default() };
    let is_length_asked = draft.is_overridden("frames") || draft.is_overridden("duration");
    let stages = cosim::stages(&scenario, &design, reference, is_length_asked);
    for (stage, number) in stages.iter().zip(1..) {
        let (stations, all) = (stage.scenario.wire.stations, stages.len());
        output::note(format_args!(
            "Stage {number} of {all}: {} at {stations} stations, against {}.",
            stage.name, stage.engine
        ));
        let (report, exercised) = match cosim::run(stage, &design, args.engine.options_for("Comparing"), file.as_ref())?
        {
            Verdict::Equal(report, exercised) => (report, exercised),
            Verdict::Different(difference) => {
                let vcd = vcd.map_or_else(|| OutputFile::create(vcd_path), Ok);
                let written = vcd.and_then(|file| difference.write_vcd(file, stage.engine, scenario.clock_hz()));
                let vcd = written.map_err(output::warn).ok().map(|()| vcd_path);
                return Err(fail(summary, &difference, stage, vcd, args.json));
            }
        };
        summary.add(stage, &report, exercised);
        // A stress test may well drive a policy to collapse, and that is behaviour to compare like any other.
        if !report.ended.is_complete() && (stage.script.is_none() || report.ended == Ending::Cancelled) {
            output::warn(format_args!("the run ended early, because {}", report.ended));
        }
        if report.ended == Ending::Cancelled {
            break;
        }
    }
    if args.json { output::print_json(&summary) } else { output::print(summary.text()) }
}

/// The user has named no file, so none is replaced.
fn unused_vcd_name() -> PathBuf {
    let names = (1..).map(|number| if number == 1 { "cosim.vcd".into() } else { format!("cosim-{number}.vcd") });
    names.map(PathBuf::from).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

impl Summary {
    fn add(&mut self, stage: &Stage, report: &Report, exercised: Exercised) {
        let (cycles, frames_delivered, stations) = (report.cycles, report.frames.delivered, report.stations.len());
        self.cycles += cycles;
        self.frames_delivered += frames_delivered;
        self.collisions += exercised.collisions;
        self.exercised.add(exercised);
        let (stimulus, reference) = (stage.name, stage.engine);
        self.stages.push(Passed { stimulus, reference, stations, cycles, frames_delivered, exercised });
    }

    fn text(&self) -> String {
        let kinds = ["collisions", "retries", "CRC errors", "overflows", "failures"];
        let counts = |all: Exercised| [all.collisions, all.retries, all.crc_errors, all.overflows, all.failures];
        let row = |stage: &Passed| {
            let counts = [stage.stations as u64, stage.cycles, stage.frames_delivered]
                .into_iter()
                .chain(counts(stage.exercised));
            [stage.stimulus.into(), stage.reference.to_string()].into_iter().chain(counts.map(grouped)).collect()
        };
        let heads = [&["Stimulus", "against", "stations", "cycles", "delivered"][..], &kinds].concat();
        let missed = kinds.into_iter().zip(counts(self.exercised)).filter(|&(_, count)| count == 0);
        let missed: Vec<&str> = missed.map(|(kind, _)| kind).collect();
        format!(
            "Equal: the Verilog gave the same outputs on all {} cycles.\n\n{}{}",
            grouped(self.cycles),
            table(&heads, self.stages.iter().map(row)),
            if missed.is_empty() { String::new() } else { format!("\nNot exercised: {}.", missed.join(", ")) }
        )
    }
}

impl Args {
    fn verilog_file(&self) -> Result<Option<VerilogFile>> {
        let Some(path) = &self.verilog else {
            return match self.engine.engine {
                EngineKind::Verilator => Err(Error::input(
                    "`--engine verilator` would compare the Verilog with itself; add `--verilog FILE`",
                )),
                _ => Ok(None),
            };
        };
        if let Some(name) = &self.name {
            check_module_name(name).map_err(|error| Error::input(format!("--name: {error}")))?;
        }
        VerilogFile::read(path, self.name.as_deref()).map(Some)
    }
}

/// The error for a difference. With `json` it prints the summary first.
fn fail(mut summary: Summary, difference: &Difference, stage: &Stage, vcd: Option<&Path>, json: bool) -> Error {
    let (cycle, station, signal, seed) =
        (difference.cycle(), difference.lane + 1, difference.signal, stage.scenario.seed);
    let (stimulus, engine) = (stage.name, stage.engine);
    let [reference, verilog] = difference.values;
    let vcd = vcd.map(|path| path.display().to_string());
    let when = match cycle {
        Some(cycle) => format!("at cycle {cycle}"),
        None if difference.steps == 0 => "at power-up".into(),
        None => "in the reset before cycle 0".into(),
    };
    let message = format!(
        "the Verilog differs {when}, station {station}, signal {signal}: {verilog:#x} where {engine} has {reference:#x} \
         (stimulus {stimulus}, seed {seed}){}",
        vcd.as_ref().map(|path| format!("\n  both sides are in {path}")).unwrap_or_default()
    );
    summary.equal = false;
    summary.cycles += cycle.map_or(0, |cycle| cycle + 1);
    summary.difference = Some(Finding { stimulus, engine, seed, cycle, station, signal, reference, verilog, vcd });
    if json && let Err(error) = output::print_json(&summary) {
        output::warn(error);
    }
    Error::check(message)
}
