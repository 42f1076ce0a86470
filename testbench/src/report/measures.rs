//! The raw counts of a run. All are integers, so runs can be pooled in any order.

use std::collections::BTreeMap;

use super::expectation::FirstCases;
use super::mishaps::Mishaps;
use super::source::SourceCounts;
use super::tally::Tally;
use super::{Ending, Frames, StationCounts, Statuses};

/// What a run has counted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measures {
    pub ended: Ending,
    pub is_warming_up: bool,
    pub cycles: u64,
    pub digest: u64,
    pub statuses: Statuses,
    pub mishaps: Mishaps,
    /// By the name of each `stat_*` port, and then by station.
    pub events: BTreeMap<String, Vec<u64>>,
    pub collisions: u64,
    /// By station. `pending` is left at 0.
    pub frames: Vec<Frames>,
    pub stations: Vec<StationCounts>,
    /// By source, and last of the frames that a script or a caller gave.
    pub sources: Vec<SourceCounts>,
    pub first_cases: FirstCases,
    pub window: Window,
}

/// What has been counted since the warm-up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    pub cycles: u64,
    pub arrivals: u64,
    /// Transmissions of data begun, and frames given up at a busy line.
    pub attempts: u64,
    pub collisions: u64,
    /// The time of intact ACKs.
    pub answer_cycles: u64,
    pub payload_bytes: u64,
    /// The time of each complete data frame.
    pub frame_cycles: Tally,
    pub slots_per_message: Tally,
    pub collisions_per_message: Tally,
    pub stations: Vec<Sender>,
}

/// One station's frames since the warm-up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sender {
    pub delivered: u64,
    pub delivered_cycles: u64,
    pub collisions: Tally,
    pub access_wait: Tally,
    pub queue_wait: Tally,
    pub service_time: Tally,
}

/// Adds the named fields of `$from` to those of `$into`.
macro_rules! add {
    ($into:expr, $from:expr; $($field:ident),+) => { $($into.$field += $from.$field;)+ };
}

impl Measures {
    pub fn new(stations: usize) -> Self {
        let (frames, window) = (vec![Frames::default(); stations], Window::new(stations));
        Self { frames, stations: vec![StationCounts::default(); stations], window, ..Self::default() }
    }

    /// Adds the run with this number, all but its digest.
    pub(super) fn merge(&mut self, other: &Self, number: usize) {
        self.first_cases.merge(&other.first_cases, number);
        self.sources.resize_with(self.sources.len().max(other.sources.len()), SourceCounts::default);
        self.sources.iter_mut().zip(&other.sources).for_each(|(own, other)| own.merge(other));
        self.ended = self.ended.max(other.ended);
        self.is_warming_up |= other.is_warming_up;
        add!(self, other; cycles, collisions);
        self.statuses.merge(&other.statuses);
        for (name, counts) in &other.events {
            let own = self.events.entry(name.clone()).or_insert_with(|| vec![0; counts.len()]);
            own.iter_mut().zip(counts).for_each(|(own, other)| *own += other);
        }
        self.frames.iter_mut().zip(&other.frames).for_each(|(own, other)| own.merge(other));
        self.stations.iter_mut().zip(&other.stations).for_each(|(own, other)| own.merge(other));
        self.mishaps.merge(&other.mishaps);
        self.window.merge(&other.window);
    }
}

impl Window {
    pub fn new(stations: usize) -> Self {
        Self { stations: vec![Sender::default(); stations], ..Self::default() }
    }

    fn merge(&mut self, other: &Self) {
        add!(self, other; cycles, arrivals, attempts, collisions, answer_cycles, payload_bytes);
        self.frame_cycles.merge(&other.frame_cycles);
        self.slots_per_message.merge(&other.slots_per_message);
        self.collisions_per_message.merge(&other.collisions_per_message);
        self.stations.iter_mut().zip(&other.stations).for_each(|(own, other)| own.merge(other));
    }
}

impl Sender {
    pub(super) fn merge(&mut self, other: &Self) {
        add!(self, other; delivered, delivered_cycles);
        self.collisions.merge(&other.collisions);
        self.access_wait.merge(&other.access_wait);
        self.queue_wait.merge(&other.queue_wait);
        self.service_time.merge(&other.service_time);
    }
}

impl Frames {
    /// With `pending` worked out from the other counts.
    pub(super) fn with_pending(self) -> Self {
        Self { pending: self.offered - self.delivered - self.failed - self.lost, ..self }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        add!(self, other; offered, delivered, failed, lost, pending, duplicated, corrupted);
        add!(self, other; delivered_unconfirmed, lost_broadcasts, lost_in_reset);
    }
}

impl StationCounts {
    fn merge(&mut self, other: &Self) {
        self.statuses.merge(&other.statuses);
        add!(self, other; retries, unheard, answers, unanswered, received, missed, collided);
        add!(self, other; broadcasts_received, broadcasts_missed);
        self.longest_read_cycles = self.longest_read_cycles.max(other.longest_read_cycles);
    }
}

impl Statuses {
    fn merge(&mut self, other: &Self) {
        add!(self, other; sent, too_many_collisions, late_collision, no_ack, bad_length, no_echo, deferred, flushed);
        add!(self, other; other, reset, spurious, out_of_turn, wrongly_flushed);
    }

    /// Counts one `tx_status`.
    pub(crate) fn count(&mut self, status: u8) {
        *match status {
            0 => &mut self.sent,
            1 => &mut self.too_many_collisions,
            2 => &mut self.late_collision,
            3 => &mut self.no_ack,
            4 => &mut self.bad_length,
            5 => &mut self.no_echo,
            6 => &mut self.deferred,
            7 => &mut self.flushed,
            _ => &mut self.other,
        } += 1;
    }
}
