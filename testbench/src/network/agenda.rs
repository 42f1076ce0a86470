//! What is to happen in later cycles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Something that happens to one run. Those of one cycle happen in the order in which they are declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Event {
    /// The scenario's `duration` has passed.
    TimeUp,
    FaultEnds(u32),
    FaultBegins(u32),
    NoiseChanges,
    /// The next bit error has been drawn for this bit time.
    BitErrorDrawn,
    BitErrorEnds {
        station: u32,
    },
    BitErrorBegins {
        station: u32,
    },
    ClockSlips {
        station: u32,
    },
    Arrival {
        station: u32,
        feed: u32,
    },
    ScriptDue,
    /// The oldest signal that has ended has left the cable.
    SignalGone,
    /// The line may have been quiet for long enough to give up on frames that have not arrived.
    Quiet,
    Watchdog,
    /// A run that is closing may be over.
    Closing,
    /// The reset that silences the stations of a finished run can end.
    Park,
}

/// The events of all runs of a bench.
#[derive(Default)]
pub(super) struct Agenda {
    events: BinaryHeap<Reverse<(u64, u32, Event)>>,
}

impl Agenda {
    pub fn add(&mut self, cycle: u64, run: usize, event: Event) {
        self.events.push(Reverse((cycle, run as u32, event)));
    }

    /// The cycle of the next event.
    #[inline]
    pub fn next(&self) -> u64 {
        self.events.peek().map_or(u64::MAX, |Reverse((cycle, ..))| *cycle)
    }

    /// Takes an event that is due, with its run.
    #[inline]
    pub fn take(&mut self, now: u64) -> Option<(usize, Event)> {
        if self.next() > now {
            return None;
        }
        self.events.pop().map(|Reverse((_, run, event))| (run as usize, event))
    }
}
