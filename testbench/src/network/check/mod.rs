//! What the line carried and what became of each frame, judged by the stations' pins alone.
//!
//! [`transmitters`] decode what each station sends, and the [`monitor`] finds the signals that meet. [`queues`] know
//! which frame a signal belongs to, and the [`scoreboard`] follows it to its receivers. [`accounts`] and
//! [`contention`] count the results, [`sources`] and [`stations`] whose they are, and [`causes`] explains the bad ones from each frame's [`story`].
//! [`line`](mod@line) leads each signal through them, and this file each frame. [`precedence`] and [`flushes`] hold
//! the urgent queue and the flush to their promises.

mod absence;
mod accounts;
mod buffers;
mod causes;
mod contention;
mod decoder;
mod flushes;
mod line;
mod monitor;
mod precedence;
mod probe;
mod queues;
mod scoreboard;
mod sources;
mod stations;
mod story;
mod transmitters;

use std::collections::VecDeque;
use std::sync::Arc;

use absence::Absence;
use accounts::Accounts;
use buffers::Buffers;
use causes::Causes;
use contention::Contention;
use monitor::Monitor;
use precedence::Precedence;
pub(crate) use probe::Probe;
use queues::Queues;
use scoreboard::{FrameId, Scoreboard, Verdict};
use stations::Answers;
use transmitters::Transmitters;

use super::common::queue::Queue;
use super::plan::{Job, Plan};
use super::schedule::Counts;
use super::stimulus::{Backlog, Offer, Origin, Restart};
use super::{Outcome, Received};
use crate::report::{Ending, Measures};

/// The checks of one run.
pub(crate) struct Checks {
    plan: Arc<Plan>,
    transmitters: Transmitters,
    monitor: Monitor,
    queues: Queues,
    precedence: Precedence,
    buffers: Buffers,
    board: Scoreboard,
    contention: Contention,
    accounts: Accounts,
    absence: Absence,
    answers: Answers,
    causes: Causes,
    /// The count of each of the `stat_*` ports, by station.
    pulses: Vec<(&'static str, Vec<u64>)>,
    /// By station: the frames sent by the caller that have reached it.
    received: Vec<VecDeque<Received>>,
    /// When the last signal left the cable.
    emptied: u64,
    is_quiet_due: bool,
    finished_at: Option<u64>,
}

impl Checks {
    pub fn new(job: &Job, pulses: impl Iterator<Item = &'static str>) -> Self {
        let (plan, stations) = (job.plan.clone(), job.plan.addresses.len());
        Self {
            transmitters: Transmitters::new(&plan),
            monitor: Monitor::new(&plan.cable),
            queues: Queues::new(stations),
            precedence: Precedence::new(&plan),
            buffers: Buffers::new(stations),
            board: Scoreboard::new(stations),
            contention: Contention::default(),
            accounts: Accounts::new(&plan),
            absence: Absence::new(&plan),
            answers: Answers::new(stations),
            causes: Causes::new(stations, job.run()),
            pulses: pulses.map(|name| (name, vec![0; stations])).collect(),
            received: vec![VecDeque::new(); stations],
            emptied: 0,
            is_quiet_due: false,
            finished_at: None,
            plan,
        }
    }

    // The sending host.

    /// Frames have arrived at a host.
    pub fn offered(&mut self, station: usize, source: Option<usize>, count: u64) {
        self.accounts.offered(station, source, count);
    }

    /// A host begins to write a frame.
    pub fn frame_begun(&mut self, station: usize, queue: Queue, offer: Offer) {
        if offer.origin == Origin::Saturated {
            self.accounts.offered(station, offer.source, 1);
        }
        self.queues.push(station, queue, offer, &self.plan, &mut self.board);
    }

    /// Its CAM has taken the last byte.
    pub fn frame_written(&mut self, station: usize, queue: Queue, probe: &mut Probe) {
        self.queues.end_writing(station, queue, Some(probe.now()), &mut self.board);
        self.record_finished(probe);
        self.queues.note_head(station, queue, probe.now(), self.accounts.measures.statuses.sent, &mut self.board);
    }

    /// A host flushes its CAM.
    pub fn flushed(&mut self, station: usize, now: u64) {
        self.queues.all(station).for_each(|id| flushes::strike(&mut self.board.frames[id], now));
    }

    /// A queue's oldest frame has its status, or will never get one. Returns where the frame came from, unless the
    /// run has closed: then it stays pending.
    pub fn frame_done(
        &mut self,
        station: usize,
        queue: Queue,
        status: Option<u8>,
        probe: &mut Probe,
    ) -> Option<Origin> {
        let id = self.queues.pop(station, queue, &self.board)?;
        let urgent = self.queues.head(station, Queue::Urgent, &self.board).map(|id| &self.board.frames[id]);
        let has_overtaken = self.precedence.done(&self.board.frames[id], status, urgent, probe.now(), &self.plan);
        self.accounts.measures.statuses.out_of_turn += u64::from(has_overtaken);
        let origin = self.accounts.is_open().then(|| {
            self.accounts.done(&mut self.board.frames[id], status, probe.now(), &self.plan);
            self.absence.done(&mut self.board.frames[id], &self.plan);
            self.answers.done(&self.board.frames[id], &self.plan, &mut self.accounts.measures);
            if self.accounts.counts.done == self.plan.scenario.warmup {
                let now = probe.now();
                probe.show(|observer| observer.measuring(now));
            }
            self.board.frames[id].origin
        });
        self.board.release(id);
        self.record_finished(probe);
        if status.is_some() {
            self.queues.note_head(station, queue, probe.now(), self.accounts.measures.statuses.sent, &mut self.board);
        }
        origin
    }

    /// A CAM reports on a frame that it was never given, or its frame registers contradict its ports.
    pub fn spurious_status(&mut self) {
        self.accounts.measures.statuses.spurious += 1;
    }

    #[inline]
    pub fn pulsed(&mut self, port: usize, stations: impl Iterator<Item = usize>) {
        let counts = &mut self.pulses[port].1;
        stations.for_each(|station| counts[station] += 1);
    }

    // The receiving host.

    #[inline]
    pub fn byte_read(&mut self, station: usize, now: u64) {
        self.buffers.byte_read(station, now + self.plan.timing.host.pause);
    }

    /// A processor has reason to think that its CAM holds frames for it, or has none.
    pub fn processor_reads(&mut self, station: usize, is_on: bool) {
        self.buffers.set_being_read(station, is_on);
    }

    /// A host has read a whole frame, with its `tuser`.
    pub fn frame_read(&mut self, station: usize, bytes: &[u8], is_marked: bool, probe: &mut Probe) {
        let mut verdict = self.board.receive(station, bytes, is_marked, probe.now(), &self.plan);
        // A receiver that loses the carrier during the filler has a frame before its signal is over.
        if !matches!(verdict, Verdict::New(..)) && self.read_unfinished_signals(probe) {
            verdict = self.board.receive(station, bytes, is_marked, probe.now(), &self.plan);
        }
        let (frames, cycle) = (&self.board.frames, probe.now());
        let counts = &mut self.accounts.measures.stations[station];
        counts.received += 1;
        match verdict {
            Verdict::New(id, passed) => {
                counts.longest_read_cycles = counts.longest_read_cycles.max(cycle.saturating_sub(passed));
                self.causes.delivered(&frames[id]);
                if frames[id].origin == Origin::Caller {
                    let (header, payload) = bytes.split_at(self.plan.format.header_bytes());
                    let (from, header, payload) = (frames[id].station + 1, header.into(), payload.into());
                    let frame = Received { from, header, payload, is_broadcast: is_marked, cycle };
                    self.received[station].push_back(frame);
                }
            }
            Verdict::Again(sent) => {
                sources::misdelivered(&mut self.accounts.measures, station, Some(sent), cycle);
                let frame = frames.iter().map(|(_, frame)| frame).find(|frame| frame.sent() == sent);
                self.causes.duplicated(station, frame, cycle, &self.plan);
            }
            Verdict::Unexpected => {
                sources::misdelivered(&mut self.accounts.measures, station, None, cycle);
                self.causes.corrupted(station, bytes, frames.iter().map(|(_, frame)| frame), cycle, &self.plan);
            }
        }
        self.record_finished(probe);
    }

    pub fn take_received(&mut self, station: usize) -> Option<Received> {
        self.received[station].pop_front()
    }

    // Faults.

    /// A station is reset or loses power. If its host is reset too, a [`Self::frame_done`] follows for each frame that
    /// it had. If not, the CAM owes their statuses, and keeps what it has received.
    pub fn restart(&mut self, station: usize, restart: Restart, is_host_reset: bool, probe: &mut Probe) {
        let heads = Queue::BOTH.map(|queue| self.queues.head(station, queue, &self.board));
        let now = probe.now();
        self.causes.restart(station, restart, now, heads.into_iter().flatten().map(|id| &self.board.frames[id]));
        if !is_host_reset {
            return self.queues.all(station).for_each(|id| self.board.frames[id].is_wiped = true);
        }
        Queue::BOTH.into_iter().for_each(|queue| self.queues.end_writing(station, queue, None, &mut self.board));
        self.record_finished(probe);
        let may_hold = self.buffers.may_hold(now, probe)(station);
        self.board.for_expected(station, |frame| {
            frame.met_reset = true;
            frame.story.receiver_restarts(restart, now, may_hold);
        });
    }

    pub fn off_wire(&mut self, station: usize, is_on: bool) {
        if self.transmitters.set_off_wire(station, is_on)
            && let Some(id) = self.transmitters.signal(station)
        {
            (self.monitor.signals[id].is_cut, self.monitor.signals[id].is_off_wire) = (true, false);
        }
    }

    pub fn cut(&mut self, place: usize, is_on: bool, now: u64) {
        self.monitor.cut(place, is_on, now);
    }

    pub fn jammed(&mut self, station: usize, is_on: bool, now: u64) {
        self.buffers.jammed(station, is_on, now);
    }

    // Results.

    /// Counts the frames about which there is no more to learn.
    #[inline]
    fn record_finished(&mut self, probe: &mut Probe) {
        while let Some(id) = self.board.finished.pop() {
            self.record(id, true, probe);
        }
    }

    fn record(&mut self, id: FrameId, is_whole: bool, probe: &mut Probe) {
        let record = self.accounts.record(&self.board.frames[id], is_whole, probe.now(), &self.plan);
        let is_misflushed = is_whole && flushes::is_broken(&self.board.frames[id], &self.plan);
        self.accounts.measures.statuses.wrongly_flushed += u64::from(is_misflushed);
        if record.outcome == Outcome::Lost {
            self.causes.lost(&self.board.frames[id], &self.plan);
        }
        probe.show(|observer| observer.outcome(&record));
        self.board.frames.give_back(id);
    }

    /// No more frames count as sent.
    pub fn close(&mut self, ending: Ending, now: u64) {
        self.accounts.close(ending, now, self.queues.fronts(&self.board));
    }

    /// Gives up on the frames that had been sent by the cycle `closed_at`.
    pub fn give_up(&mut self, closed_at: u64, probe: &Probe) {
        self.abandon_stalled_signals();
        let horizon = closed_at + self.plan.cable.longest() + 1;
        self.board.settle(horizon, self.buffers.may_hold(horizon, probe));
    }

    /// Counts every frame that is left.
    pub fn finish(&mut self, probe: &mut Probe) {
        self.record_finished(probe);
        let mut left: Vec<_> = self.board.frames.iter().map(|(id, frame)| (frame.station, frame.number, id)).collect();
        left.sort_unstable();
        left.into_iter().for_each(|(.., id)| self.record(id, false, probe));
        self.finished_at = Some(probe.now());
    }

    #[inline]
    pub fn counts(&self) -> Counts {
        self.accounts.counts
    }

    /// Whether the fate of every frame that has arrived is known.
    pub fn is_settled(&self) -> bool {
        self.counts().settled == self.counts().offered && self.monitor.signals.len() == 0
    }

    /// What has been counted so far. `backlogs` gives the frames that wait at the hosts in a cycle.
    pub fn measures<B: Iterator<Item = Backlog>>(&self, now: u64, backlogs: impl FnOnce(u64) -> B) -> Measures {
        let (mut measures, until) =
            (self.accounts.so_far(now, self.queues.fronts(&self.board)), self.accounts.end(now));
        backlogs(until).for_each(|backlog| sources::backlog(&mut measures, backlog, until, &self.plan));
        for (_, frame) in self.board.frames.iter() {
            sources::frame(&mut measures, frame, Outcome::Pending, until, &self.plan);
        }
        Measures {
            cycles: self.finished_at.unwrap_or(now),
            mishaps: self.causes.found.clone(),
            digest: self.transmitters.digest(),
            events: self.pulses.iter().map(|(name, counts)| (name.to_string(), counts.clone())).collect(),
            ..measures
        }
    }
}
