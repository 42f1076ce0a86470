//! `glitches`: the stations hear short active pulses at random times, on top of the line.
//!
//! A pulse comes to all stations of its entry at the same moment, which may lie anywhere within a cycle. A station
//! hears it only if its clock has an edge in the pulse.

use std::collections::BTreeMap;

use rand::Rng;
use rand_distr::Exp1;

use super::{Act, Fault, Notice};
use crate::network::common::random::{Purpose, Random, Seed};
use crate::network::plan::TimedFault;
use crate::network::wire::Levels;

/// Glitches this long, or this many in a bit time, can keep up a carrier for as long as the checks wait for a frame.
const JAMMING_BITS: f64 = 8.0;
const JAMMING_PER_BIT: f64 = 0.25;

pub(super) struct Glitches {
    seed: Seed,
    /// By the entry's number.
    trains: BTreeMap<u32, Train>,
    /// By station: how many entries have a pulse there.
    pulses: Vec<u16>,
}

/// The pulses of one entry. Times are in cycles.
struct Train {
    width: f64,
    mean_gap: f64,
    is_jamming: bool,
    random: Random,
    /// When the pulses so far end, and when the next begins.
    until: f64,
    next: f64,
    /// The cycle of the wake that counts. One that was asked for before the entry last ended does not.
    due: Option<u64>,
    is_heard: Vec<bool>,
    was_active: bool,
}

impl Glitches {
    pub fn new(seed: Seed) -> Self {
        Self { seed, trains: BTreeMap::new(), pulses: Vec::new() }
    }

    /// Lets an entry's stations sample the `levels` of this cycle.
    fn apply(&mut self, index: u32, levels: Levels, act: &mut Act) {
        let Some(train) = self.trains.get_mut(&index) else { return };
        let (now, is_active) = (act.injector.scheduler.now(), levels != Levels::LOW);
        let has_switched = std::mem::replace(&mut train.was_active, is_active) != is_active;
        for (&station, is_heard) in act.plan.faults[index as usize].stations.iter().zip(&mut train.is_heard) {
            let lane = act.injector.lane(station);
            let hears = act.injector.wire.sample(lane, now, levels);
            if std::mem::replace(is_heard, hears) != hears {
                self.pulses[station] = if hears { self.pulses[station] + 1 } else { self.pulses[station] - 1 };
                act.injector.wire.set_glitch(lane, self.pulses[station] > 0);
            }
            if has_switched && train.is_jamming {
                act.tell(Notice::Jammed { station, is_on: is_active });
            }
        }
    }
}

impl Train {
    fn new(fault: &TimedFault, random: Random, act: &Act) -> Self {
        let (hz, bit) = (act.plan.scenario.clock_hz(), act.plan.timing.bit as f64);
        let (width, mean_gap) =
            (fault.entry.width.unwrap_or_default().0 * hz, hz / fault.entry.rate.unwrap_or(0.0).abs());
        Self {
            width,
            mean_gap,
            is_jamming: width >= JAMMING_BITS * bit || bit / mean_gap >= JAMMING_PER_BIT,
            random,
            until: 0.0,
            next: 0.0,
            due: None,
            is_heard: vec![false; fault.stations.len()],
            was_active: false,
        }
    }

    fn draw_next(&mut self) {
        self.next += self.mean_gap * self.random.sample::<f64, _>(Exp1);
    }

    /// The levels within the cycle `now`, and the next cycle whose levels may differ.
    fn advance(&mut self, now: u64) -> (Levels, u64) {
        let start = now as f64;
        let mut levels = Levels::pulse(0.0, self.until - start);
        while self.next < start + 1.0 {
            self.until = self.next + self.width;
            levels |= Levels::pulse(self.next - start, self.until - start);
            self.draw_next();
        }
        let change = match levels {
            Levels::LOW if self.until <= start + 1.0 => self.next as u64,
            Levels::HIGH => self.until as u64,
            _ => 0,
        };
        (levels, change.max(now + 1))
    }
}

impl Fault for Glitches {
    fn entry(&mut self, index: u32, entry: &TimedFault, is_on: bool, act: &mut Act) {
        self.pulses.resize(act.plan.addresses.len(), 0);
        let new = || Train::new(entry, self.seed.stream(Purpose::Glitches { entry: index as usize }), act);
        let (train, now) = (self.trains.entry(index).or_insert_with(new), act.injector.scheduler.now());
        train.due = is_on.then_some(now);
        if is_on {
            (train.until, train.next) = (0.0, now as f64);
            train.draw_next();
            self.wake(index, act);
        } else {
            self.apply(index, Levels::LOW, act);
        }
    }

    fn wake(&mut self, index: u32, act: &mut Act) {
        let now = act.injector.scheduler.now();
        let Some(train) = self.trains.get_mut(&index).filter(|train| train.due == Some(now)) else { return };
        let (levels, due) = train.advance(now);
        train.due = Some(due);
        act.wake_after(due - now, index);
        self.apply(index, levels, act);
    }
}
