//! `noise`: the stations hear a random level, which lasts from a cycle to a bit time, in place of the line.

use rand::Rng;

use super::{Act, Fault, Notice};
use crate::network::common::random::{Purpose, Random, Seed};

pub(super) struct Noise {
    /// Stations that hear it.
    struck: usize,
    is_change_due: bool,
    random: Random,
}

impl Noise {
    pub fn new(seed: Seed) -> Self {
        Self { struck: 0, is_change_due: false, random: seed.stream(Purpose::Noise) }
    }
}

impl Fault for Noise {
    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.injector.wire.set_noisy(act.injector.lane(station), is_on);
        act.tell(Notice::Jammed { station, is_on });
        self.struck = if is_on { self.struck + 1 } else { self.struck - 1 };
        if !std::mem::replace(&mut self.is_change_due, true) {
            act.wake_after(0, 0);
        }
    }

    fn wake(&mut self, _token: u32, act: &mut Act) {
        self.is_change_due = self.struck > 0;
        if self.is_change_due {
            act.injector.wire.set_noise(act.injector.lanes.clone(), self.random.random());
            act.wake_after(self.random.random_range(1..=act.plan.timing.bit), 0);
        }
    }
}
