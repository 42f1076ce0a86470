//! One station, as a sender and as a receiver.

use serde::{Deserialize, Serialize};

use super::{Collisions, Events, Frames, Statuses, Summary};

/// One station. Like all counts of frames, those from `events` on cover the whole run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Station {
    /// What its `address` port holds.
    pub address: u64,
    /// Its frames that were delivered, over the whole run.
    pub delivered: u64,
    /// What became of all its frames.
    pub frames: Frames,
    /// The share of the time that carried its delivered frames.
    pub throughput: f64,
    /// The collisions that its frames were part of.
    pub collisions: Collisions,
    /// See [`Report::access_wait_frames`](super::Report::access_wait_frames).
    pub access_wait_frames: Summary,
    /// See [`Report::queue_wait_s`](super::Report::queue_wait_s).
    pub queue_wait_s: Summary,
    /// See [`Report::service_time_s`](super::Report::service_time_s).
    pub service_time_s: Summary,
    /// Its part of [`Report::events`](super::Report::events).
    pub events: Events,
    /// What it was told of its frames.
    pub statuses: Statuses,
    /// The attempts at its frames after the first of each.
    pub retries: u64,
    /// Its frames that left its pins whole, met no other signal, and never got onto the line whole.
    pub unheard: u64,
    /// The ACKs and NAKs to others that it put onto the line.
    pub answers: u64,
    /// The attempts of frames for it that got status 3, and during which it answered nobody.
    pub unanswered: u64,
    /// The frames that its host read.
    pub received: u64,
    /// The longest time from a frame's end on the cable until its host had read it.
    pub longest_read_s: f64,
    /// Frames for it alone that crossed the wire, and that it never got.
    pub missed: u64,
    /// The broadcasts that it got.
    pub broadcasts_received: u64,
    /// The broadcasts that crossed the wire, and that it never got.
    pub broadcasts_missed: u64,
}

/// What a run has counted of one station, under the names of [`Station`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StationCounts {
    pub statuses: Statuses,
    pub retries: u64,
    pub unheard: u64,
    pub answers: u64,
    pub unanswered: u64,
    pub received: u64,
    pub longest_read_cycles: u64,
    pub missed: u64,
    pub broadcasts_received: u64,
    pub broadcasts_missed: u64,
    /// Its frames' transmissions that collided.
    pub collided: u64,
}
