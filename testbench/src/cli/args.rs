//! The flags that several commands share.

use std::path::PathBuf;
use std::sync::Arc;

use csma_cam::Design;

use super::interrupt;
use super::progress::Progress;
use crate::engine::EngineKind;
use crate::network::Options;
use crate::scenario::{Draft, Scenario};
use crate::system::{Result, output};

const MOST_THREADS: i64 = 1024;

/// A scenario and the flags that override it.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ScenarioArgs {
    /// A TOML file, or the name of a built-in scenario (`csma init --list` names them)
    #[arg(value_name = "SCENARIO")]
    pub scenario: Option<PathBuf>,
    /// The access policy (`csma policies` lists them)
    #[arg(long, value_name = "NAME", help_heading = "Scenario")]
    policy: Option<String>,
    /// Stations on the wire
    #[arg(long, value_name = "N", help_heading = "Scenario", allow_negative_numbers = true)]
    stations: Option<String>,
    /// Poisson traffic as a share of the line, such as 0.6; or `saturated`
    #[arg(long, value_name = "LOAD", help_heading = "Scenario", allow_negative_numbers = true)]
    load: Option<String>,
    /// Payload of each frame
    #[arg(long, value_name = "BYTES", help_heading = "Scenario", allow_negative_numbers = true)]
    payload: Option<String>,
    /// Stop when this many frames, after the warm-up, have been sent or have failed
    #[arg(long, value_name = "N", help_heading = "Scenario", allow_negative_numbers = true)]
    frames: Option<String>,
    /// Stop after this much simulated time, such as 50ms
    #[arg(long, value_name = "TIME", help_heading = "Scenario")]
    duration: Option<String>,
    /// Frames at the start that the statistics leave out
    #[arg(long, value_name = "N", help_heading = "Scenario", allow_negative_numbers = true)]
    warmup: Option<String>,
    /// Decides every random draw of the testbench
    #[arg(long, value_name = "N", help_heading = "Scenario", allow_negative_numbers = true)]
    seed: Option<String>,
    /// Independent repeats, pooled, with confidence intervals
    #[arg(long, value_name = "N", help_heading = "Scenario", allow_negative_numbers = true)]
    runs: Option<String>,
    /// Give the CAM AXI4-Lite registers and an interrupt
    #[arg(long, help_heading = "Scenario")]
    registers: bool,
    /// Set any key, such as wire.clock_ppm=100 or traffic.2.load=0.1; may be repeated
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Scenario")]
    set: Vec<String>,
}

impl ScenarioArgs {
    /// The file or embedded scenario, or else the defaults, with the flags applied and nothing checked yet.
    pub fn draft(&self) -> Result<Draft> {
        let mut draft = self.scenario.as_ref().map_or_else(|| Ok(Draft::default()), Draft::open)?;
        draft.doubt.iter().for_each(output::warn);
        for (key, value) in self.flags() {
            draft.set_by_flag(&format!("--{key} {value}"), key, value)?;
        }
        if self.registers {
            draft.set_by_flag("--registers", "cam.registers", "true")?;
        }
        self.set.iter().try_for_each(|assignment| draft.assign(assignment))?;
        Ok(draft)
    }

    /// The arguments that give this scenario again.
    pub fn words(&self) -> Vec<String> {
        let path = self.scenario.iter().map(|path| path.display().to_string());
        let path = path.map(|path| if path.starts_with('-') { format!("./{path}") } else { path });
        let flags = self.flags().chain(self.set.iter().map(|assignment| ("set", assignment.as_str())));
        let flags = flags.flat_map(|(flag, value)| [format!("--{flag}"), value.into()]);
        path.chain(self.registers.then(|| "--registers".into())).chain(flags).collect()
    }

    /// Whether neither a scenario nor any of its flags was given.
    pub fn is_empty(&self) -> bool {
        self.scenario.is_none() && self.set.is_empty() && !self.registers && self.flags().next().is_none()
    }

    /// For a command that simulates no network, and so has no use for the flags that only shape a run.
    pub fn warn_of_run_flags(&self, command: &str) {
        let is_of_run = |flag: &str| ["frames", "duration", "warmup", "seed", "runs"].contains(&flag);
        for (flag, _) in self.flags().filter(|(flag, _)| is_of_run(flag)) {
            output::warn(format_args!("--{flag} has no effect on `{command}`, which simulates no network"));
        }
    }

    /// The flags that were given. Each is named as its key is.
    fn flags(&self) -> impl Iterator<Item = (&str, &str)> {
        let flags = [
            ("policy", &self.policy),
            ("stations", &self.stations),
            ("load", &self.load),
            ("payload", &self.payload),
            ("frames", &self.frames),
            ("duration", &self.duration),
            ("warmup", &self.warmup),
            ("seed", &self.seed),
            ("runs", &self.runs),
        ];
        flags.into_iter().filter_map(|(key, value)| Some((key, value.as_deref()?)))
    }
}

/// How a command simulates.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct EngineArgs {
    /// What steps the hardware; all give the same result
    #[arg(long, value_enum, ignore_case = true, default_value_t, help_heading = "Engine")]
    pub engine: EngineKind,
    /// Threads for independent runs [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Engine", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
}

impl EngineArgs {
    /// Options with a progress bar, which goes when they are dropped. From now on Ctrl-C cancels the simulation, whose
    /// reports then say so, and the process ends with status 130.
    pub fn options(&self) -> Options {
        self.options_for("Simulating")
    }

    /// The same, with a bar that is labelled `what`.
    pub fn options_for(&self, what: &str) -> Options {
        let bar = Progress::new(what);
        let mut options = Options::on(self.engine);
        options.threads = Some(self.threads());
        options.progress = Some(Arc::new(move |progress| bar.set(progress.share)));
        options.cancel = interrupt::watch();
        options
    }

    /// The threads to use.
    pub fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

/// A scenario's CAM, for commands that make hardware: a scenario that cannot work is an error.
pub(super) fn safe_design(draft: &Draft) -> Result<Design> {
    let scenario = draft.scenario()?;
    let design = scenario.design()?;
    design.warnings().iter().for_each(output::warn);
    let hazards: Vec<_> =
        scenario.hazards(&design).into_iter().map(|hazard| draft.locate(hazard).to_string()).collect();
    if hazards.is_empty() { Ok(design) } else { Err(crate::system::Error::input(hazards.join("\n"))) }
}

/// Warns of what cannot work, for commands that go on so that the failure can be studied.
pub(super) fn warn_of_hazards(scenario: &Scenario, design: &Design) {
    scenario.hazards(design).iter().for_each(output::warn);
    design.warnings().iter().for_each(output::warn);
}
