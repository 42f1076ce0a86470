//! `wire.bit_error_rate`: now and then one bit of a signal is inverted for one receiver.

use rand::Rng;
use rand_distr::Exp1;

use super::injector::Injector;
use crate::network::common::random::{Purpose, Random, Seed};
use crate::network::plan::Plan;
use crate::network::schedule::{Event, Scheduler};

pub(crate) struct BitErrors {
    /// The bit in error that comes next, counting through the stations and then the bit times.
    next: u128,
    random: Random,
}

impl BitErrors {
    /// Notes the first.
    pub fn new(plan: &Plan, seed: Seed, scheduler: &mut Scheduler) -> Self {
        let mut errors = Self { next: 0, random: seed.stream(Purpose::BitErrors) };
        if plan.scenario.wire.bit_error_rate > 0.0 {
            errors.draw(plan, scheduler);
        }
        errors
    }

    /// Skips the bits that are not in error, a geometric number of them, and notes the cycle of the next that is.
    fn draw(&mut self, plan: &Plan, scheduler: &mut Scheduler) {
        let good_bits = self.random.sample::<f64, _>(Exp1) / -(-plan.scenario.wire.bit_error_rate).ln_1p();
        self.next += good_bits.min(1e30) as u128 + 1;
        let cycle = self.next / plan.addresses.len() as u128 * u128::from(plan.timing.bit);
        scheduler.at(cycle.try_into().unwrap_or(u64::MAX), Event::BitErrorDrawn);
    }

    /// Deals with an [`Event::BitErrorDrawn`]: if the station that was drawn hears a signal, its next bit is struck.
    /// `heard_since` tells when a signal that a station hears began to arrive.
    pub fn aim(&mut self, heard_since: impl FnOnce(usize) -> Option<u64>, plan: &Plan, scheduler: &mut Scheduler) {
        let station = (self.next % plan.addresses.len() as u128) as usize;
        if let Some(since) = heard_since(station) {
            let boundary = since + (scheduler.now() - since + 1).next_multiple_of(plan.timing.bit);
            scheduler.at(boundary, Event::BitErrorBegins { station: station as u32 });
        }
        self.draw(plan, scheduler);
    }

    /// Deals with an [`Event::BitErrorBegins`], given the `senders` whose signals the station hears.
    pub fn begin(station: u32, mut senders: impl Iterator<Item = usize>, plan: &Plan, injector: &mut Injector) {
        // Events come before the monitor sees this cycle's outputs, and a signal may end in this very cycle.
        let has_just_ended = |sender: usize| {
            plan.cable.delay(sender, station as usize) == 0
                && !injector.io.is_high(injector.io.ports.line_tx_en, sender)
        };
        if senders.any(|sender| !has_just_ended(sender)) {
            injector.wire.invert(injector.lane(station as usize));
            injector.scheduler.after(plan.timing.bit, Event::BitErrorEnds { station });
        }
    }

    /// Deals with an [`Event::BitErrorEnds`].
    pub fn end(station: u32, injector: &mut Injector) {
        injector.wire.invert(injector.lane(station as usize));
    }
}
