//! Counting what becomes of each frame.

use csma_cam::TxStatus;

use super::Run;
use crate::network::rig::{Env, Rig};
use crate::network::scoreboard::{Frame, FrameId, Target};
use crate::network::traffic::Origin;
use crate::network::{FrameRecord, Outcome};
use crate::report::{Ending, Measures, Window};

/// Running totals that steer the run.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub offered: u64,
    /// Frames that have their status, or were forgotten in a reset.
    pub done: u64,
    /// Those of them whose fate is known.
    pub settled: u64,
    pub delivered: u64,
    pub collided_signals: u64,
    /// The cycle at which the warm-up ended.
    window_start: u64,
}

impl Run {
    pub(super) fn count_offered(&mut self, station: usize, count: u64) {
        self.counts.offered += count;
        self.measures.frames[station].offered += count;
        self.measures.window.arrivals += count;
    }

    /// A frame has its status, or will never get one. After the run has closed it stays pending.
    pub(super) fn frame_done(&mut self, id: FrameId, status: Option<u8>, env: &mut Env) {
        if self.is_open() {
            let (frame, measures) = (&mut self.board.frames[id], &mut self.measures);
            (frame.done, frame.status, frame.is_after_warmup) = (Some(env.now()), status, !measures.is_warming_up);
            frame.access_wait = access_wait(frame, measures);
            match status {
                Some(status) => measures.statuses.count(status),
                None => measures.statuses.reset += 1,
            }
            measures.window.attempts += u64::from(status == Some(TxStatus::Deferred as u8));
            if let Origin::Controlled { feed } = frame.origin {
                self.supply.replace(frame.station, feed, env.now(), &self.plan, &mut env.rig.agenda);
            }
            self.counts.done += 1;
            if self.counts.done == self.plan.scenario.warmup {
                (measures.is_warming_up, measures.window) = (false, Window::new(self.hosts.len()));
                self.counts.window_start = env.now();
            }
            if self.has_enough_frames() {
                self.close(Ending::Frames, env);
            }
        }
        self.board.release(id);
        self.record_finished(env);
    }

    /// Counts the frames about which there is no more to learn.
    #[inline]
    pub(super) fn record_finished(&mut self, env: &mut Env) {
        while let Some(id) = self.board.finished.pop() {
            self.record(id, true, env);
        }
    }

    /// Counts a frame and forgets it. Unless its story `is_whole`, it can only be delivered or pending.
    pub(super) fn record(&mut self, id: FrameId, is_whole: bool, env: &mut Env) {
        let frame = &self.board.frames[id];
        let outcome = match frame.done {
            Some(_) if frame.is_delivered() => Outcome::Delivered,
            Some(_) if is_whole && frame.status == Some(0) => Outcome::Lost,
            Some(_) if is_whole => Outcome::Failed,
            _ => Outcome::Pending,
        };
        self.counts.settled += u64::from(frame.done.is_some());
        self.counts.delivered += u64::from(outcome == Outcome::Delivered);
        let payload_bytes = frame.bytes.len().saturating_sub(self.plan.format.header_bytes());
        tally(&mut self.measures, frame, outcome, payload_bytes);
        let shown = env.observer.outcome(&FrameRecord {
            station: frame.station + 1,
            number: frame.number,
            destination: self.plan.format.destination(&frame.bytes),
            payload_bytes,
            arrival: frame.arrival,
            head: frame.head,
            transmission: frame.transmission,
            done: frame.done,
            status: frame.status,
            attempts: frame.attempts,
            collisions: frame.collisions,
            access_wait_frames: if frame.done.is_some() {
                frame.access_wait
            } else {
                access_wait(frame, &self.measures)
            },
            outcome,
        });
        env.check(shown);
        self.board.frames.give_back(id);
    }

    /// Notes the waits of the frames that are still first in line, and the time that the statistics cover.
    pub(super) fn end_window(&self, measures: &mut Measures, now: u64) {
        measures.window.cycles = now - self.counts.window_start;
        for &id in self.hosts.iter().filter_map(|host| host.in_cam.front()) {
            let frame = &self.board.frames[id];
            let wait = access_wait(frame, measures);
            measures.window.stations[frame.station].access_wait.raise_max(wait);
        }
    }

    /// What has been counted so far.
    pub fn measures(&self, rig: &Rig) -> Measures {
        let mut measures = self.measures.clone();
        if self.is_open() {
            measures.ended = Ending::Running;
            self.end_window(&mut measures, rig.now);
        }
        if !self.is_over() {
            measures.cycles = rig.now;
        }
        let names = rig.ports.pulses.iter().map(|(name, _)| name.to_string());
        measures.events = names.zip(self.pulses.iter().copied()).collect();
        measures
    }
}

fn access_wait(frame: &Frame, measures: &Measures) -> u64 {
    frame.head.map_or(0, |_| measures.statuses.sent - frame.successes_before)
}

fn tally(measures: &mut Measures, frame: &Frame, outcome: Outcome, payload_bytes: usize) {
    let counts = &mut measures.frames[frame.station];
    measures.collided[frame.station] += frame.collisions;
    match outcome {
        Outcome::Delivered => {
            counts.delivered += 1;
            counts.delivered_unconfirmed += u64::from(frame.status != Some(0));
        }
        Outcome::Lost => {
            counts.lost += 1;
            counts.lost_broadcasts += u64::from(frame.target == Target::AllOthers);
            counts.lost_in_reset += u64::from(frame.target != Target::AllOthers && frame.met_reset);
        }
        Outcome::Failed => counts.failed += 1,
        Outcome::Pending => {}
    }
    if frame.done.is_none() || !(frame.is_after_warmup || measures.is_warming_up) {
        return;
    }
    let sender = &mut measures.window.stations[frame.station];
    sender.collisions.record(frame.collisions);
    if let (Outcome::Delivered, Some(head), Some((start, end))) = (outcome, frame.head, frame.transmission) {
        measures.window.payload_bytes += payload_bytes as u64;
        sender.delivered += 1;
        sender.delivered_cycles += end - start;
        sender.access_wait.record(frame.access_wait);
        sender.queue_wait.record(start.saturating_sub(frame.arrival));
        sender.service_time.record(end.saturating_sub(head));
    }
}
