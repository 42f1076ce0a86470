//! Waveforms of four saturated stations, against Verilator's own `--trace` of the same four.
//!
//! Both sides run under the same testbench and write to a temporary file. The time is the processor's, with the
//! system's share for writing, from the first cycle until the file is closed.

use std::path::Path;

use super::measure::Case;
use super::usage::Usage;
use crate::engine::{EngineKind, verilator};
use crate::network::{Network, Options};
use crate::render::trace::{TraceArgs, Traces};
use crate::report::Report;
use crate::scenario::Scenario;
use crate::system::cleanup::temporary_folder;
use crate::system::{Error, Result};

const CASE: Case = Case::new("waveforms", "policy=log-q load=saturated", 4, 800_000);
/// Each row's name and `--vcd-signals`. Verilator traces every signal for both.
const CHOICES: [(&str, &[&str]); 2] =
    [("VCD of 4 saturated stations, against Verilator's --trace", &[]), ("The same with --vcd-signals all", &["all"])];
/// The sides take turns, and the median of each counts.
const REPEATS: usize = 3;

/// Rates are in station-cycles a second of processor time.
pub(super) struct WaveRow {
    pub name: &'static str,
    pub rate: f64,
    pub verilator_rate: f64,
}

/// Measures both rows, on runs that are `factor` times as long as usual.
pub(super) fn rows(factor: f64) -> Result<[WaveRow; 2]> {
    let scenario = CASE.longer(factor).scenario()?;
    let folder = temporary_folder()?;
    let path = &folder.path().join("bench.vcd");
    let mut rates: [Vec<f64>; 3] = Default::default();
    for _ in 0..REPEATS {
        let (rate, reference) = by_verilator(&scenario, path)?;
        rates[2].push(rate);
        for ((name, signals), rates) in CHOICES.iter().zip(&mut rates) {
            let (rate, report) = by_us(&scenario, path, signals)?;
            if report.wire_digest != reference.wire_digest {
                return Err(Error::check(format!("{name}: Verilator's wire digest differs; try csma cosim")));
            }
            rates.push(rate);
        }
    }
    let medians = rates.map(|mut rates| *rates.select_nth_unstable_by(REPEATS / 2, f64::total_cmp).1);
    Ok([0, 1].map(|row| WaveRow { name: CHOICES[row].0, rate: medians[row], verilator_rate: medians[2] }))
}

fn by_us(scenario: &Scenario, path: &Path, signals: &[&str]) -> Result<(f64, Report)> {
    let network = Network::new(scenario, &Options::default())?;
    let args = TraceArgs::waves(path.into(), signals);
    let mut traces = Traces::create(&args, scenario, network.design(), EngineKind::Sliced)?;
    timed(path, || network.run(&mut traces).and_then(|report| traces.finish()?.and(Ok(())).map(|()| report)))
}

fn by_verilator(scenario: &Scenario, path: &Path) -> Result<(f64, Report)> {
    let network = Network::on_engine(scenario, &Options::default(), |design, workload| {
        verilator::traced(&*design.instantiate(), workload.lanes, path)
    })?;
    timed(path, || network.run(&mut ()))
}

/// The rate of a run that writes `path`. The file goes afterwards, so that the next run does not pay for that.
fn timed(path: &Path, run: impl FnOnce() -> Result<Report>) -> Result<(f64, Report)> {
    let before = Usage::of_self()?;
    let report = run()?;
    let cpu_s = Usage::of_self()?.cpu_s_since(before);
    std::fs::remove_file(path).map_err(|cause| Error::writing(path, &cause))?;
    Ok((report.cycles as f64 * CASE.stations as f64 / cpu_s, report))
}
