//! One network, and the ways to time it. A rate is in station-cycles a second of CPU time, without the set-up.

use std::process::Command;
use std::time::Instant;

use super::usage::Usage;
use crate::engine::{EngineKind, KernelKind, Workload};
use crate::network::{Network, Options, simulate};
use crate::report::Report;
use crate::scenario::Scenario;
use crate::system::cleanup::{Process, temporary_folder};
use crate::system::{Error, Result};

/// The default clock: 10 Mbit/s at 8 clocks a bit.
const CLOCK_HZ: f64 = 80e6;
/// The sliced engine is quick enough to be timed several times.
const REPEATS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Case {
    pub name: &'static str,
    /// Scenario keys as `--set` takes them, with spaces between.
    settings: &'static str,
    pub stations: usize,
    pub cycles: u64,
    runs: usize,
}

#[derive(Clone)]
pub(super) struct Measured {
    pub rate: f64,
    pub wall_s: f64,
    pub digest: String,
}

/// What a whole `csma sim` took.
pub(super) struct Child {
    pub wall_s: f64,
    /// The most that it or an earlier child held.
    pub peak_mb: f64,
}

impl Case {
    pub const fn new(name: &'static str, settings: &'static str, stations: usize, cycles: u64) -> Self {
        Self { name, settings, stations, cycles, runs: 1 }
    }

    pub const fn runs(self, runs: usize) -> Self {
        Self { runs, ..self }
    }

    pub fn longer(self, factor: f64) -> Self {
        Self { cycles: (self.cycles as f64 * factor).ceil() as u64, ..self }
    }

    fn settings(&self) -> Vec<String> {
        let Self { stations, runs, .. } = self;
        let duration_s = self.cycles as f64 / CLOCK_HZ;
        let all = format!("{} stations={stations} runs={runs} warmup=0 duration={duration_s}s", self.settings);
        all.split(' ').map(Into::into).collect()
    }

    pub fn scenario(&self) -> Result<Scenario> {
        Scenario::from_toml("", &self.settings().iter().map(String::as_str).collect::<Vec<_>>())
    }

    pub fn simulate(&self, engine: EngineKind, threads: usize) -> Result<Measured> {
        let (scenario, options) = (self.scenario()?, Options { threads: Some(threads), ..Options::on(engine) });
        measured(|| simulate(&scenario, &options))
    }

    pub fn median_on_sliced(&self) -> Result<Measured> {
        let mut repeats = (0..REPEATS).map(|_| self.simulate(EngineKind::Sliced, 1)).collect::<Result<Vec<_>>>()?;
        repeats.sort_by(|a, b| a.rate.total_cmp(&b.rate));
        Ok(repeats.swap_remove(REPEATS / 2))
    }

    pub fn on_kernel(&self, kernel: KernelKind) -> Result<Measured> {
        let scenario = self.scenario()?;
        let run = || {
            let network = Network::on_engine(&scenario, &Options::default(), |design, workload| {
                let workload = Workload { kernel: Some(kernel), waits_for_compiler: true, ..workload };
                Ok(EngineKind::Sliced.build(&|| design.instantiate(), workload)?)
            })?;
            network.run(&mut ())
        };
        if kernel == KernelKind::C {
            // Fills the cache.
            run()?;
        }
        measured(run)
    }

    /// The rate of the engine alone, with no testbench: after a reset, on an idle line.
    pub fn bare_rate(&self, kind: EngineKind) -> Result<f64> {
        let (design, lanes) = (self.scenario()?.design()?, self.stations * self.runs);
        let mut engine = kind.build(&|| design.instantiate(), Workload::new(lanes, self.cycles))?;
        let reset = engine.layout().reset();
        for level in [1, 0] {
            (0..lanes).for_each(|lane| reset.set(engine.inputs(), lane, level));
            engine.step(None);
        }
        let before = Usage::of_self()?;
        (0..self.cycles).for_each(|_| engine.step(None));
        Ok((lanes as u64 * self.cycles) as f64 / Usage::of_self()?.cpu_s_since(before))
    }

    /// Runs `csma sim` with an empty cache folder.
    pub fn in_child(&self) -> Result<Child> {
        let failure = |cause| Error::tool(format!("cannot run csma sim: {cause}"));
        let cache = temporary_folder()?;
        let mut command = Command::new(std::env::current_exe().map_err(failure)?);
        command.args(["sim", "--json"]).args(self.settings().iter().flat_map(|setting| ["--set", setting]));
        let start = Instant::now();
        let output = Process::output(command.env("CSMA_CACHE_DIR", cache.path())).map_err(failure)?;
        if !output.status.success() {
            return Err(Error::tool(format!("csma sim failed: {}", String::from_utf8_lossy(&output.stderr).trim())));
        }
        Ok(Child { wall_s: start.elapsed().as_secs_f64(), peak_mb: Usage::of_children()?.peak_mb })
    }
}

fn measured(run: impl FnOnce() -> Result<Report>) -> Result<Measured> {
    let (before, start) = (Usage::of_self()?, Instant::now());
    let report = run()?;
    let (cpu_s, wall_s) = (Usage::of_self()?.cpu_s_since(before), start.elapsed().as_secs_f64());
    // The report's rate is by the wall clock, and this process had only a share of that time.
    Ok(Measured { rate: report.run.station_cycles_per_s * wall_s / cpu_s, wall_s, digest: report.wire_digest })
}
