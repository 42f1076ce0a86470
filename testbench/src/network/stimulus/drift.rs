//! `wire.clock_ppm`: the bench ticks with the fastest clock, and each other clock misses an edge when it has fallen a
//! cycle behind.

use rand::Rng;

use super::injector::Injector;
use crate::network::common::random::{Purpose, Seed};
use crate::network::plan::Plan;
use crate::network::schedule::{Event, Scheduler};
use crate::network::wire::Wire;

pub(crate) struct Drift {
    clocks: Vec<Clock>,
}

struct Clock {
    next_slip: f64,
    /// Infinite for a clock that keeps up.
    period: f64,
}

impl Drift {
    /// Draws the clocks, and notes their first slips.
    pub fn new(plan: &Plan, seed: Seed, first_lane: usize, wire: &mut Wire, scheduler: &mut Scheduler) -> Self {
        let (most, mut random) = (plan.scenario.wire.clock_ppm * 1e-6, seed.stream(Purpose::Clocks));
        let rates: Vec<f64> =
            plan.addresses.iter().map(|_| 1.0 + most * (2.0 * random.random::<f64>() - 1.0)).collect();
        let fastest = rates.iter().copied().fold(0.0, f64::max);
        let clock = |rate: &f64| {
            let period = fastest / (fastest - rate);
            // The phase: what part of a cycle the clock is behind at the start.
            Clock { next_slip: period * random.random::<f64>(), period }
        };
        let clocks: Vec<Clock> = rates.iter().map(clock).collect();
        for (clock, station) in clocks.iter().zip(0..).filter(|(clock, _)| clock.period.is_finite()) {
            wire.set_clock(first_lane + station as usize, clock.next_slip, clock.period);
            scheduler.at(clock.next_slip as u64, Event::ClockSlips { station });
        }
        Self { clocks }
    }

    /// Deals with an [`Event::ClockSlips`].
    pub fn slip(&mut self, station: u32, injector: &mut Injector) {
        injector.io.slip(station as usize);
        let clock = &mut self.clocks[station as usize];
        clock.next_slip += clock.period;
        injector.wire.set_clock(injector.lane(station as usize), clock.next_slip, clock.period);
        injector.scheduler.at(clock.next_slip as u64, Event::ClockSlips { station });
    }
}
