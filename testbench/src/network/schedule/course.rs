//! When and why a run ends.
//!
//! A run first *closes*: no more frames arrive or count as sent. It is *over* a little later, when the frames that
//! were sent have had time to reach their hosts.

use super::agenda::{Event, Scheduler};
use crate::network::plan::Plan;
use crate::report::Ending;

/// The watchdog's looks in one span of its patience.
const LOOKS: u32 = 16;
/// A network has collapsed if, while frames wait for a whole span, fewer than these are delivered ...
const FEW_DELIVERIES: u64 = 10;
/// ... and at least so many signals collide.
const MANY_COLLIDED: u64 = 200;

/// Running totals that steer a run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub offered: u64,
    /// Frames that have their status, or were forgotten in a reset.
    pub done: u64,
    /// Those of them whose fate is known.
    pub settled: u64,
    pub delivered: u64,
    /// Those of them that were given up without a transmission, as on a line that is stuck.
    pub deferred: u64,
    pub collided_signals: u64,
}

#[derive(Default)]
pub(crate) struct Course {
    phase: Phase,
    /// The looks in a row at which frames waited, and the counts before the first of them.
    looks: u32,
    counts_before: Counts,
    /// The last end of a host's stall that has begun.
    stalls_end: u64,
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

/// How far the frames of a closed run have come.
pub(crate) enum Drain {
    /// Some are on their way, and another [`Event::Closing`] will come.
    Going,
    Done,
    /// Those that were sent before this cycle have had all the time that they can need.
    Overdue {
        closed_at: u64,
    },
}

impl Course {
    pub fn is_open(&self) -> bool {
        matches!(self.phase, Phase::Free | Phase::Open)
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.phase == Phase::Over
    }

    /// From now on the run ends as its scenario says.
    pub fn begin(&mut self, plan: &Plan, scheduler: &mut Scheduler) {
        self.phase = Phase::Open;
        if let Some(duration) = plan.duration {
            scheduler.at(duration.max(scheduler.now()), Event::TimeUp);
        }
        scheduler.after(0, Event::Watchdog);
    }

    /// A host takes no bytes before this cycle.
    pub fn note_stall(&mut self, until: u64) {
        self.stalls_end = self.stalls_end.max(until);
    }

    /// Returns whether this has closed the run.
    pub fn close(&mut self, ending: Ending, plan: &Plan, scheduler: &mut Scheduler) -> bool {
        if self.phase != Phase::Open {
            return false;
        }
        let now = scheduler.now();
        let hosts_read = if ending == Ending::TrafficEnded { now.max(self.stalls_end) } else { now };
        self.phase = Phase::Closing { since: now, deadline: hosts_read + plan.timing.draining };
        scheduler.after(plan.timing.settling, Event::Closing);
        true
    }

    /// Deals with an [`Event::Closing`].
    pub fn drain(&self, counts: Counts, plan: &Plan, scheduler: &mut Scheduler) -> Drain {
        match self.phase {
            Phase::Closing { since, deadline } if scheduler.now() >= deadline => Drain::Overdue { closed_at: since },
            _ if counts.settled < counts.done => {
                scheduler.after(plan.timing.settling, Event::Closing);
                Drain::Going
            }
            _ => Drain::Done,
        }
    }

    pub fn finish(&mut self) {
        self.phase = Phase::Over;
    }

    /// Deals with an [`Event::Watchdog`], and returns the reason to give up, if there is one.
    pub fn watch(
        &mut self,
        counts: Counts,
        has_waiting: bool,
        plan: &Plan,
        scheduler: &mut Scheduler,
    ) -> Option<Ending> {
        let (before, mut verdict) = (self.counts_before, None);
        self.looks = if has_waiting { self.looks + 1 } else { 0 };
        if self.looks > LOOKS {
            let is_colliding = counts.collided_signals - before.collided_signals >= MANY_COLLIDED;
            if is_colliding && counts.delivered - before.delivered < FEW_DELIVERIES {
                verdict = Some(Ending::Collapsed);
            } else if counts.done - counts.deferred == before.done - before.deferred {
                verdict = Some(Ending::Stuck);
            }
            self.looks = 1;
        }
        if self.looks <= 1 {
            self.counts_before = counts;
        }
        scheduler.after(plan.timing.patience / u64::from(LOOKS), Event::Watchdog);
        verdict
    }

    /// How far the run has come, from 0 to 1.
    pub fn progress(&self, counts: Counts, now: u64, plan: &Plan) -> f64 {
        let by_frames = plan.expected_frames.map_or(0.0, |frames| counts.done as f64 / frames.max(1) as f64);
        let by_time = plan.duration.map_or(0.0, |duration| now as f64 / duration as f64);
        if self.is_open() { by_frames.max(by_time).min(1.0) } else { 1.0 }
    }
}
