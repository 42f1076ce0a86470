//! What is to happen in later cycles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Something that happens to one run. Those of one cycle happen in the order in which they are declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Event {
    /// The scenario's `duration` has passed.
    TimeUp,
    FaultEnds(u32),
    FaultBegins(u32),
    /// A time that one kind of fault has asked for, with a number of its own choice.
    FaultWakes {
        kind: u8,
        token: u32,
    },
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

/// The time, and the events of all runs of a bench.
#[derive(Default)]
pub(crate) struct Agenda {
    /// The cycle whose clock edge comes next.
    pub now: u64,
    events: BinaryHeap<Reverse<(u64, u32, Event)>>,
}

impl Agenda {
    /// The share of the bench's run number `run`.
    #[inline]
    pub fn of(&mut self, run: usize) -> Scheduler<'_> {
        Scheduler { agenda: self, run: run as u32 }
    }

    /// The cycle of the next event.
    #[inline]
    pub fn next(&self) -> u64 {
        self.events.peek().map_or(u64::MAX, |Reverse((cycle, ..))| *cycle)
    }

    /// Takes an event that is due, with its run.
    #[inline]
    pub fn take(&mut self) -> Option<(usize, Event)> {
        if self.next() > self.now {
            return None;
        }
        self.events.pop().map(|Reverse((_, run, event))| (run as usize, event))
    }
}

/// Where the parts of one run note what is to happen to it.
pub(crate) struct Scheduler<'a> {
    agenda: &'a mut Agenda,
    run: u32,
}

impl Scheduler<'_> {
    #[inline]
    pub fn now(&self) -> u64 {
        self.agenda.now
    }

    pub fn at(&mut self, cycle: u64, event: Event) {
        self.agenda.events.push(Reverse((cycle, self.run, event)));
    }

    pub fn after(&mut self, delay: u64, event: Event) {
        self.at(self.now().saturating_add(delay), event);
    }
}
