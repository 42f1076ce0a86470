//! A run held against its scenario's `[expect]` table.

use serde::{Deserialize, Serialize};

use super::{Ending, Report};

/// One limit, and whether the run kept it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Expectation {
    /// Its key in `[expect]`, or `completed` for a run that collapsed or got stuck.
    pub name: String,
    /// The least for `throughput` and `completed`, and the most for all others.
    pub limit: f64,
    /// What the run gave.
    pub measured: f64,
    /// Whether that is within the limit.
    pub ok: bool,
    /// If it is not: the earliest of the frames that count against the limit.
    pub first_frame: Option<Witness>,
}

impl Expectation {
    pub(crate) const THROUGHPUT: &str = "throughput";
    pub(crate) const COMPLETED: &str = "completed";
}

/// A frame that shows a limit broken.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Witness {
    /// Its run, counted as `first_run` is.
    pub run: usize,
    /// The name of its source, if that is known.
    pub source: Option<String>,
    /// Its sender, from 1, if that is known.
    pub from: Option<usize>,
    /// Its place among its sender's frames, from 1, once its host has begun to write it.
    pub number: Option<u64>,
    /// Its receiver, if it has just one.
    pub to: Option<usize>,
    /// When it arrived at its sender's host. For a duplicated or corrupted frame, the same as `end_s`.
    pub arrival_s: f64,
    /// When `fate` came about.
    pub end_s: f64,
    /// What became of it.
    pub fate: Fate,
}

/// What became of a [`Witness`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fate {
    /// It reached its hosts.
    #[default]
    Delivered,
    /// Its sender was told that it was sent, and it did not arrive.
    Lost,
    /// Its sender was told of a failure, or was reset.
    Failed,
    /// It reached a host again.
    Duplicated,
    /// It reached a host with wrong bytes, or reached the wrong host.
    Corrupted,
    /// The run ended first.
    Pending,
}

/// A [`Witness`] in cycles, with stations and sources from 0. The earlier of two is the lesser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Case {
    /// A run leaves it at 0.
    pub run: usize,
    pub arrival: u64,
    pub from: Option<usize>,
    pub number: Option<u64>,
    pub end: u64,
    pub source: Option<usize>,
    pub to: Option<usize>,
    pub fate: Fate,
}

/// The earliest frame of each fate, and the earliest late ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct FirstCases {
    by_fate: [Option<Case>; Fate::Pending as usize + 1],
    late: Option<Case>,
    late_healthy: Option<Case>,
}

impl FirstCases {
    pub fn note(&mut self, case: Case, is_late: bool) {
        keep_earlier(&mut self.by_fate[case.fate as usize], case);
        if is_late {
            keep_earlier(&mut self.late, case);
        }
    }

    /// Notes a frame that is late between stations that no fault names.
    pub fn note_late_healthy(&mut self, case: Case) {
        keep_earlier(&mut self.late_healthy, case);
    }

    /// Takes in those of the run with this number.
    pub(super) fn merge(&mut self, other: &Self, run: usize) {
        let own = self.by_fate.iter_mut().chain([&mut self.late, &mut self.late_healthy]);
        for (own, other) in own.zip(other.by_fate.iter().chain([&other.late, &other.late_healthy])) {
            other.inspect(|&case| keep_earlier(own, Case { run, ..case }));
        }
    }
}

fn keep_earlier(first: &mut Option<Case>, case: Case) {
    *first = Some(first.map_or(case, |first| first.min(case)));
}

impl Report {
    /// Whether every expectation is met. True if the scenario has none.
    pub fn meets_expectations(&self) -> bool {
        self.expectations.iter().all(|expectation| expectation.ok)
    }

    /// The late frames of all sources.
    pub fn late(&self) -> u64 {
        self.sources.iter().fold(0, |sum, source| sum.saturating_add(source.late))
    }

    /// Those of them that are between stations that no fault names.
    pub fn late_healthy(&self) -> u64 {
        self.sources.iter().fold(0, |sum, source| sum.saturating_add(source.late_healthy))
    }
}

/// Holds a report, whole but for its expectations, against its scenario.
pub(super) fn judge(report: &Report, first: &FirstCases) -> Vec<Expectation> {
    let Some(expect) = &report.scenario.expect else { return Vec::new() };
    let (frames, hz) = (&report.frames, report.scenario.clock_hz());
    let witness = |case: Case| Witness {
        run: case.run,
        source: case.source.and_then(|index| report.sources.get(index)).map(|source| source.name.clone()),
        from: case.from.map(|station| station + 1),
        number: case.number,
        to: case.to.map(|station| station + 1),
        arrival_s: case.arrival as f64 / hz,
        end_s: case.end as f64 / hz,
        fate: case.fate,
    };
    let entry = |name: &str, limit, measured, ok: bool, case: Option<Case>| Expectation {
        name: name.into(),
        limit,
        measured,
        ok,
        first_frame: case.filter(|_| !ok).map(witness),
    };
    let first_of = |fate: Fate| first.by_fate[fate as usize];
    let counts = [
        ("late", expect.late, report.late(), first.late),
        ("late_healthy", expect.late_healthy, report.late_healthy(), first.late_healthy),
        ("lost", expect.lost, frames.lost, first_of(Fate::Lost)),
        ("failed", expect.failed, frames.failed, first_of(Fate::Failed)),
        ("duplicated", expect.duplicated, frames.duplicated, first_of(Fate::Duplicated)),
        ("corrupted", expect.corrupted, frames.corrupted, first_of(Fate::Corrupted)),
        ("pending", expect.pending, frames.pending, first_of(Fate::Pending)),
    ];
    let counts = counts.into_iter().filter_map(|(name, most, count, case)| {
        most.map(|most| entry(name, most as f64, count as f64, count <= most, case))
    });
    let share = report.throughput;
    let throughput = expect.throughput.map(|least| entry(Expectation::THROUGHPUT, least, share, share >= least, None));
    // A network that sends nothing loses nothing, and must not pass for that.
    let gave_up = matches!(report.ended, Ending::Collapsed | Ending::Stuck);
    let completed = gave_up.then(|| entry(Expectation::COMPLETED, 1.0, 0.0, false, first_of(Fate::Pending)));
    counts.chain(throughput).chain(completed).collect()
}
