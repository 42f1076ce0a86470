//! The frames of each `[[traffic]]` entry, from host to host.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::tally::{COARSE, Tally};
use super::{Bin, Frames, Summary};
use crate::scenario::Scenario;

/// The name of the source of frames that a capture, a script or a caller gives.
const GIVEN: &str = "given frames";

/// One source of frames, with all its senders together.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Source {
    /// Its `name`, or else `source 1`, `source 2` and so on.
    pub name: String,
    /// Its `deadline`.
    pub deadline_s: Option<f64>,
    /// What became of its frames.
    pub frames: Frames,
    /// Frames that were delivered after the deadline, were lost, failed, or still waited past it. 0 without a deadline.
    pub late: u64,
    /// Late frames between stations that no fault names. A broadcast counts if it is late at any such receiver.
    pub late_healthy: u64,
    /// Its frames for all stations that crossed the wire, and whose fate is known.
    pub broadcasts: u64,
    /// Each station, from 1, that did not get all of those, with how many it missed.
    pub missed_by: BTreeMap<usize, u64>,
    /// Of delivered frames: from arrival at the sender's host until the last receiver's host has the last byte.
    pub latency_s: Summary,
    /// How long its oldest frame that was not yet delivered had waited when the run ended.
    pub longest_pending_s: f64,
    /// The share of the time that carried its delivered frames.
    pub throughput: f64,
    /// The distribution behind `latency_s`. Eight bins to the octave.
    pub latency_histogram_s: Vec<Bin>,
}

impl Source {
    /// The longest that any of its frames is known to have taken, delivered or not yet.
    pub fn longest_s(&self) -> f64 {
        self.latency_s.max.max(self.longest_pending_s)
    }
}

/// What a run has counted of one source. Times are in cycles.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceCounts {
    /// `pending` is left at 0.
    pub frames: Frames,
    pub late: u64,
    pub late_healthy: u64,
    pub broadcasts: u64,
    pub missed_by: BTreeMap<usize, u64>,
    pub longest_pending: u64,
    /// Since the warm-up, as is the next.
    pub latency: Tally,
    pub delivered_cycles: u64,
}

impl SourceCounts {
    /// Forgets what the statistics leave out of the warm-up.
    pub fn end_warmup(&mut self) {
        (self.latency, self.delivered_cycles) = (Tally::default(), 0);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.frames.merge(&other.frames);
        self.late += other.late;
        self.late_healthy += other.late_healthy;
        self.broadcasts += other.broadcasts;
        other.missed_by.iter().for_each(|(&station, count)| *self.missed_by.entry(station).or_default() += count);
        self.longest_pending = self.longest_pending.max(other.longest_pending);
        self.latency.merge(&other.latency);
        self.delivered_cycles += other.delivered_cycles;
    }
}

/// The rows of a report. The last of `counts` is of given frames, and has a row only if there were any.
pub(super) fn sources(counts: &[SourceCounts], scenario: &Scenario, measured_cycles: u64) -> Vec<Source> {
    let Some((given, own)) = counts.split_last() else { return Vec::new() };
    let hz = scenario.clock_hz();
    let row = |counts: &SourceCounts, name, deadline_s| Source {
        name,
        deadline_s,
        frames: counts.frames.with_pending(),
        late: counts.late,
        late_healthy: counts.late_healthy,
        broadcasts: counts.broadcasts,
        missed_by: counts.missed_by.clone(),
        latency_s: counts.latency.summary(hz),
        longest_pending_s: counts.longest_pending as f64 / hz,
        throughput: counts.delivered_cycles as f64 / measured_cycles.max(1) as f64,
        latency_histogram_s: counts.latency.scaled_bins(COARSE, hz),
    };
    let entries = own.iter().zip(&scenario.traffic).zip(1..);
    let rows = entries.map(|((counts, entry), number)| row(counts, entry.label(number), entry.deadline.map(|at| at.0)));
    rows.chain((given.frames.offered > 0).then(|| row(given, GIVEN.into(), None))).collect()
}
