//! When and why a run ends.
//!
//! A run first *closes*: no more frames arrive or count as sent. It is *over* a little later, when the frames that
//! were sent have had time to reach their hosts.

use super::Run;
use super::accounts::Counts;
use crate::network::agenda::Event;
use crate::network::plane::fill;
use crate::network::rig::Env;
use crate::report::Ending;

/// The watchdog's looks in one span of its patience.
const LOOKS: u32 = 16;
/// A network has collapsed if, while frames wait for a whole span, fewer than these are delivered ...
const FEW_DELIVERIES: u64 = 10;
/// ... and at least so many signals collide.
const MANY_COLLIDED: u64 = 200;

#[derive(Default)]
pub(super) struct Course {
    phase: Phase,
    /// The looks in a row at which frames waited, and the counts before the first of them.
    looks: u32,
    counts_before: Counts,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    /// A caller steps it, and nothing ends it.
    #[default]
    Free,
    Open,
    Closing {
        since: u64,
        deadline: u64,
    },
    Over,
}

impl Run {
    pub(super) fn is_open(&self) -> bool {
        matches!(self.course.phase, Phase::Free | Phase::Open)
    }

    pub(super) fn was_open_at(&self, cycle: u64) -> bool {
        !matches!(self.course.phase, Phase::Closing { since, .. } if cycle >= since)
            || self.measures.ended == Ending::TrafficEnded
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.course.phase == Phase::Over
    }

    /// From now on the run ends as its scenario says.
    pub fn run_to_end(&mut self, env: &mut Env) {
        self.course.phase = Phase::Open;
        if let Some(duration) = self.plan.duration {
            self.after(duration.saturating_sub(env.now()), Event::TimeUp, env);
        }
        self.after(0, Event::Watchdog, env);
        if self.has_enough_frames() {
            self.close(Ending::Frames, env);
        }
        self.close_if_done(env);
    }

    pub(super) fn has_enough_frames(&self) -> bool {
        self.plan.scenario.frames.is_some_and(|frames| self.counts.done >= self.plan.scenario.warmup + frames)
    }

    /// Whether the fate of every frame that has arrived is known.
    pub fn is_settled(&self) -> bool {
        self.counts.settled == self.counts.offered && self.monitor.signals.len() == 0
    }

    /// Whether frames wait, or would if their saturated hosts were not held in reset.
    fn has_waiting(&self, now: u64) -> bool {
        self.counts.done < self.counts.offered
            || !self.has_coming() && (0..self.hosts.len()).any(|at| self.supply.waiting(at, now, &self.plan) > 0)
    }

    /// Whether a frame is yet to arrive.
    pub fn has_coming(&self) -> bool {
        self.supply.has_coming() || self.script.is_some()
    }

    pub(super) fn close_if_done(&mut self, env: &mut Env) {
        if !self.has_coming() && !self.has_waiting(env.now()) {
            self.close(Ending::TrafficEnded, env);
        }
    }

    pub(super) fn close(&mut self, ending: Ending, env: &mut Env) {
        if self.course.phase != Phase::Open {
            return;
        }
        let now = env.now();
        let mut measures = std::mem::take(&mut self.measures);
        self.end_window(&mut measures, now);
        self.measures = measures;
        self.measures.ended = ending;
        let hosts_read = if ending == Ending::TrafficEnded { now.max(self.faults.stalls_end) } else { now };
        self.course.phase = Phase::Closing { since: now, deadline: hosts_read + self.plan.timing.draining };
        self.after(self.plan.timing.settling, Event::Closing, env);
    }

    pub(super) fn closing(&mut self, env: &mut Env) {
        let Phase::Closing { since, deadline } = self.course.phase else { return };
        if self.counts.settled < self.counts.done && env.now() < deadline {
            return self.after(self.plan.timing.settling, Event::Closing, env);
        }
        if env.now() >= deadline {
            self.settle(since + self.plan.cable.longest() + 1, env);
        }
        self.finish(env);
    }

    /// Ends the run at once.
    pub fn cancel(&mut self, env: &mut Env) {
        if !self.is_over() {
            self.close(Ending::Cancelled, env);
            self.finish(env);
        }
    }

    fn finish(&mut self, env: &mut Env) {
        self.record_finished(env);
        let mut left: Vec<_> = self.board.frames.iter().map(|(id, frame)| (frame.station, frame.number, id)).collect();
        left.sort_unstable();
        left.into_iter().for_each(|(.., id)| self.record(id, false, env));
        self.course.phase = Phase::Over;
        self.measures.cycles = env.now();
        env.rig.running -= 1;
        if env.rig.running > 0 {
            self.silence(env);
        }
    }

    /// Makes the stations idle, so that they cost the other runs of the bench as little as can be.
    fn silence(&mut self, env: &mut Env) {
        for lane in self.lanes() {
            env.hold_in_reset(lane, true);
            env.set(env.rig.ports.to_cam.valid, lane, false);
            env.rig.wire.set_unplugged(lane, true);
            env.drive_wire(lane);
        }
        // Two edges, since a slow clock may miss the first.
        self.after(2, Event::Park, env);
    }

    pub(super) fn park(&mut self, env: &mut Env) {
        fill(&mut env.inputs[env.rig.ports.reset.offset()..], self.lanes(), false);
    }

    pub(super) fn watchdog(&mut self, env: &mut Env) {
        self.close_if_done(env);
        let (counts, before) = (self.counts, self.course.counts_before);
        self.course.looks = if self.has_waiting(env.now()) { self.course.looks + 1 } else { 0 };
        if self.course.looks > LOOKS {
            let is_colliding = counts.collided_signals - before.collided_signals >= MANY_COLLIDED;
            if is_colliding && counts.delivered - before.delivered < FEW_DELIVERIES {
                self.close(Ending::Collapsed, env);
            } else if counts.done == before.done {
                self.close(Ending::Stuck, env);
            }
            self.course.looks = 1;
        }
        if self.course.looks <= 1 {
            self.course.counts_before = counts;
        }
        self.after(self.plan.timing.patience / u64::from(LOOKS), Event::Watchdog, env);
    }

    /// How far the run has come, from 0 to 1, and the frames that have been sent or have failed.
    pub fn progress(&self, now: u64) -> (f64, u64) {
        let done = self.counts.done;
        let by_frames = self.plan.expected_frames.map_or(0.0, |frames| done as f64 / frames.max(1) as f64);
        let by_time = self.plan.duration.map_or(0.0, |duration| now as f64 / duration as f64);
        (if self.is_open() { by_frames.max(by_time).min(1.0) } else { 1.0 }, done)
    }
}
