//! What a simulation measured. `docs/report.md` describes every field.
//!
//! Counts of frames, statuses and events cover the whole run. Everything else leaves out the warm-up. A mean over no
//! samples is 0.

mod bound;
mod compile;
mod events;
mod expectation;
mod measures;
mod mishaps;
mod source;
mod station;
mod suspects;
mod tally;

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

pub use bound::{Bound, Bounds};
pub(crate) use compile::Pool;
pub use events::Events;
pub(crate) use expectation::Case;
pub use expectation::{Expectation, Fate, Witness};
pub(crate) use measures::{Measures, Window};
pub(crate) use mishaps::Mishaps;
pub use mishaps::{Cause, Mishap, MishapKind, Sighting};
pub use source::Source;
pub(crate) use source::SourceCounts;
pub use station::Station;
pub(crate) use station::StationCounts;
pub(crate) use suspects::usual;
pub use suspects::{Suspect, Symptom};

use crate::scenario::Scenario;

/// The version of the report's format. Fields may be added without a new one.
pub const SCHEMA: u32 = 1;

/// The result of all runs of one scenario, pooled.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    /// [`SCHEMA`] when the report was made.
    pub schema: u32,
    /// Every key, as resolved.
    pub scenario: Scenario,
    /// Why the run ended; of several runs, the gravest reason.
    pub ended: Ending,
    /// Whether every run got past its warm-up. The statistics of one that did not cover all of it.
    pub warmed_up: bool,
    /// Clock cycles simulated, summed over runs.
    pub cycles: u64,
    /// The simulated time that the statistics cover, summed over runs.
    pub measured_s: f64,
    /// What became of the frames.
    pub frames: Frames,
    /// Every lost, duplicated and corrupted frame, by its cause.
    pub mishaps: Vec<Mishap>,
    /// What the senders were told.
    pub statuses: Statuses,
    /// The share of the time that carried delivered data frames.
    pub throughput: f64,
    /// The same, with the time of every intact ACK added.
    pub throughput_with_acks: f64,
    /// Payload bits delivered a second.
    pub goodput_bit_s: f64,
    /// Frames that arrived at the hosts, in each mean frame time.
    pub arrival_load: f64,
    /// The analyses' G: transmissions begun and frames given up at a busy line, in each mean frame time.
    pub offered_load: f64,
    /// The mean time of a data frame on the wire.
    pub frame_time_s: f64,
    /// Collisions on the data line.
    pub collisions: Collisions,
    /// What it took to get each message onto the wire.
    pub contention: Contention,
    /// Frames of others between reaching the head of the queue and success. `max` also counts frames still waiting.
    pub access_wait_frames: Summary,
    /// From arrival to the start of the successful transmission.
    pub queue_wait_s: Summary,
    /// From the head of the queue to the end of the successful transmission.
    pub service_time_s: Summary,
    /// Jain's index of delivered frames over the stations that offer any.
    pub fairness: f64,
    /// The pulses of each `stat_*` port of all stations together, by the port's name without `stat_`.
    pub events: BTreeMap<String, u64>,
    /// The distributions behind the summaries.
    pub histograms: Histograms,
    /// Each `[[traffic]]` entry, in order. Frames from a script or a caller come last, as one more.
    pub sources: Vec<Source>,
    /// Each limit of the scenario's `[expect]` table.
    pub expectations: Vec<Expectation>,
    /// What the policy promises for any traffic of these lengths, if it promises anything.
    pub bounds: Option<Bounds>,
    /// Each station, in order.
    pub stations: Vec<Station>,
    /// The stations whose counts show a fault of their own, the worst first.
    pub suspects: Vec<Suspect>,
    /// With several runs, the half width of the 95% confidence interval of each mean.
    pub confidence: Option<Confidence>,
    /// A hash of every change of every station's line outputs, with its cycle: 16 hexadecimal digits.
    pub wire_digest: String,
    /// The only part that differs between repeats.
    pub run: Effort,
}

/// Why a run ended, from the most ordinary reason to the gravest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// `frames` frames were sent or failed.
    #[default]
    Frames,
    /// `duration` passed.
    Duration,
    /// Every frame was sent or failed, and the traffic has no more.
    TrafficEnded,
    /// It has not ended: the report is of a [`Network`](crate::network::Network) that can go on.
    Running,
    /// The caller stopped it.
    Cancelled,
    /// Signals kept colliding and next to nothing was delivered.
    Collapsed,
    /// Frames waited for a long time, and none got onto the line.
    Stuck,
}

impl Ending {
    /// Whether the run went as far as its scenario asks.
    pub fn is_complete(self) -> bool {
        self <= Self::TrafficEnded
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Frames => "the frames asked for were sent or failed",
            Self::Duration => "the duration passed",
            Self::TrafficEnded => "the traffic has no more frames",
            Self::Running => "it is still running",
            Self::Cancelled => "it was interrupted",
            Self::Collapsed => "the network collapsed: signals kept colliding and next to nothing was delivered",
            Self::Stuck => "the network is stuck: frames wait, and none gets onto the line",
        })
    }
}

/// What became of the frames. `delivered`, `failed`, `lost` and `pending` add up to `offered`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Frames {
    /// Arrived at a host to be sent.
    pub offered: u64,
    /// Reached every host that they were meant for.
    pub delivered: u64,
    /// Did not, and the sender was told.
    pub failed: u64,
    /// Did not, and the sender believes that they did.
    pub lost: u64,
    /// Still on their way.
    pub pending: u64,
    /// Reached a host again.
    pub duplicated: u64,
    /// Reached a host with wrong bytes, or reached the wrong host.
    pub corrupted: u64,
    /// Of `delivered`: the sender was told of a failure, as when every ACK is lost.
    pub delivered_unconfirmed: u64,
    /// Of `lost`: broadcasts and multicasts that some station missed.
    pub lost_broadcasts: u64,
    /// Of `lost`: other frames, whose receiver was reset before its host had them.
    pub lost_in_reset: u64,
}

/// The count of each `tx_status`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Statuses {
    /// Status 0.
    pub sent: u64,
    /// Status 1.
    pub too_many_collisions: u64,
    /// Status 2.
    pub late_collision: u64,
    /// Status 3.
    pub no_ack: u64,
    /// Status 4.
    pub bad_length: u64,
    /// Status 5.
    pub no_echo: u64,
    /// Status 6.
    pub deferred: u64,
    /// Status 7.
    #[serde(skip_serializing_if = "is_zero")]
    pub flushed: u64,
    /// Any other status.
    pub other: u64,
    /// Frames that got none, because their CAM was reset.
    pub reset: u64,
    /// Statuses from a CAM that held no frame, and wrong answers of its frame registers: a fault of the hardware.
    pub spurious: u64,
    /// Ordinary frames that were begun while an urgent one waited in the same CAM: a fault of the hardware.
    #[serde(skip_serializing_if = "is_zero")]
    pub out_of_turn: u64,
    /// Frames that got status 7 without a flush or though a host had them, or that were sent after their flush: a
    /// fault of the hardware.
    #[serde(skip_serializing_if = "is_zero")]
    pub wrongly_flushed: u64,
}

/// Counts that only some builds can have are left out of the others' reports.
fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// Collisions on the data line. Signals that overlap anywhere on the wire are one collision together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Collisions {
    /// After the warm-up.
    pub total: u64,
    /// Over the whole run.
    pub with_warmup: u64,
    /// The most that one frame was part of.
    pub max_per_frame: u64,
}

/// Hainich's measures of contention, taken from the wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Contention {
    /// Tc: slots between the gap after one message and the start of the next, while a frame waited. 0 without slots.
    pub slots_mean: f64,
    /// Cc: collisions between one message and the next.
    pub collisions_mean: f64,
}

/// A distribution in brief.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// Samples.
    pub count: u64,
    /// Exact.
    pub mean: f64,
    /// The 99th percentile, at most 0.4% high.
    pub p99: f64,
    /// Exact.
    pub max: f64,
}

/// The samples from `from` to `to`, both included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Bin {
    /// The least value of the bin.
    pub from: f64,
    /// The greatest.
    pub to: f64,
    /// Samples.
    pub count: u64,
}

/// Distributions, as the bins that hold samples, in rising order. Counts below 512 have a bin each.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Histograms {
    /// See [`Report::access_wait_frames`].
    pub access_wait_frames: Vec<Bin>,
    /// See [`Report::queue_wait_s`]. Eight bins to the octave.
    pub queue_wait_s: Vec<Bin>,
    /// See [`Report::service_time_s`]. Eight bins to the octave.
    pub service_time_s: Vec<Bin>,
    /// Tc of each message.
    pub slots_per_message: Vec<Bin>,
    /// Cc of each message.
    pub collisions_per_message: Vec<Bin>,
    /// The collisions that each frame was part of.
    pub collisions_per_frame: Vec<Bin>,
}

/// Half widths of 95% confidence intervals, by Student's t over the runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Confidence {
    /// The runs behind the intervals.
    pub runs: usize,
    /// Of [`Report::throughput`].
    pub throughput: f64,
    /// Of [`Report::throughput_with_acks`].
    pub throughput_with_acks: f64,
    /// Of [`Report::offered_load`].
    pub offered_load: f64,
    /// Of [`Contention::slots_mean`].
    pub slots_mean: f64,
    /// Of [`Contention::collisions_mean`].
    pub collisions_mean: f64,
    /// Of the mean of [`Report::access_wait_frames`].
    pub access_wait_frames: f64,
    /// Of the mean of [`Report::queue_wait_s`].
    pub queue_wait_s: f64,
    /// Of the mean of [`Report::service_time_s`].
    pub service_time_s: f64,
    /// Of a single run's [`Report::fairness`].
    pub fairness: f64,
}

/// What the simulation cost.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Effort {
    /// The engine's name.
    pub engine: String,
    /// From the start of the first run's set-up to the end of the last run.
    pub wall_s: f64,
    /// The part of `wall_s` before the first cycle.
    pub setup_s: f64,
    /// Stations times cycles, over `wall_s` less `setup_s`.
    pub station_cycles_per_s: f64,
}
