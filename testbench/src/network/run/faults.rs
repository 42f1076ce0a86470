//! What goes wrong: the scenario's faults, bit errors, and clocks that differ.

use rand::Rng;
use rand_distr::Exp1;

use super::Run;
use crate::network::agenda::{Agenda, Event};
use crate::network::plan::{Effect, Plan};
use crate::network::random::{Purpose, Random, Seed};
use crate::network::rig::Env;

pub(super) struct Faults {
    stations: Vec<Victim>,
    /// The last end of a host's stall that has begun.
    pub stalls_end: u64,
    /// Stations that hear noise.
    noisy: usize,
    is_noise_due: bool,
    noise: Random,
    /// The bit in error that comes next, counting through the stations and then the bit times.
    next_error: u128,
    errors: Random,
    clocks: Vec<Clock>,
}

#[derive(Clone, Default)]
struct Victim {
    /// For each [`Effect`], how many faults have it on this station now.
    depths: [u16; Effect::COUNT],
    /// When noise or a stuck line last ceased to hide the end of carriers from it.
    jammed_until: u64,
}

/// The bench ticks with the fastest clock, and each other clock misses an edge when it has fallen a cycle behind.
struct Clock {
    next_slip: f64,
    period: f64,
}

impl Faults {
    /// Puts the first events of the bench's run number `run` on the agenda.
    pub fn new(plan: &Plan, seed: Seed, run: usize, agenda: &mut Agenda) -> Self {
        for (index, fault) in plan.faults.iter().enumerate() {
            agenda.add(fault.at, run, Event::FaultBegins(index as u32));
        }
        let clocks = Clock::draw(plan, seed.stream(Purpose::Clocks));
        for (station, clock) in clocks.iter().enumerate().filter(|(_, clock)| clock.period.is_finite()) {
            agenda.add(clock.next_slip as u64, run, Event::ClockSlips { station: station as u32 });
        }
        let mut faults = Self {
            stations: vec![Victim::default(); plan.addresses.len()],
            stalls_end: 0,
            noisy: 0,
            is_noise_due: false,
            noise: seed.stream(Purpose::Noise),
            next_error: 0,
            errors: seed.stream(Purpose::BitErrors),
            clocks,
        };
        if plan.scenario.wire.bit_error_rate > 0.0 {
            agenda.add(faults.draw_error(plan), run, Event::BitErrorDrawn);
        }
        faults
    }

    fn has(&self, station: usize, effect: Effect) -> bool {
        self.stations[station].depths[effect as usize] > 0
    }

    pub fn is_in_reset(&self, station: usize) -> bool {
        self.has(station, Effect::Reset)
    }

    pub fn is_unplugged(&self, station: usize) -> bool {
        self.has(station, Effect::Unplugged)
    }

    /// Whether a fault may have kept up the station's carrier at some time from `cycle` on.
    pub fn was_jammed_since(&self, station: usize, cycle: u64) -> bool {
        self.has(station, Effect::Stuck)
            || self.has(station, Effect::Noise)
            || self.stations[station].jammed_until > cycle
    }

    /// Skips the bits that are not in error, a geometric number of them, and returns the cycle of the next that is.
    fn draw_error(&mut self, plan: &Plan) -> u64 {
        let good_bits = self.errors.sample::<f64, _>(Exp1) / -(-plan.scenario.wire.bit_error_rate).ln_1p();
        self.next_error += good_bits.min(1e30) as u128 + 1;
        let cycle = self.next_error / self.stations.len() as u128 * u128::from(plan.timing.bit);
        cycle.try_into().unwrap_or(u64::MAX)
    }
}

impl Clock {
    fn draw(plan: &Plan, mut random: Random) -> Vec<Self> {
        let most = plan.scenario.wire.clock_ppm * 1e-6;
        let rates: Vec<f64> =
            plan.addresses.iter().map(|_| 1.0 + most * (2.0 * random.random::<f64>() - 1.0)).collect();
        let fastest = rates.iter().copied().fold(0.0, f64::max);
        let clock = |rate: &f64| {
            let period = fastest / (fastest - rate);
            // The phase: what part of a cycle the clock is behind at the start.
            Self { next_slip: period * random.random::<f64>(), period }
        };
        rates.iter().map(clock).collect()
    }
}

impl Run {
    pub(super) fn fault_begins(&mut self, index: u32, env: &mut Env) {
        let plan = self.plan.clone();
        let fault = &plan.faults[index as usize];
        if let Some(duration) = fault.duration {
            self.after(duration, Event::FaultEnds(index), env);
            if fault.effect == Effect::Stall {
                self.faults.stalls_end = self.faults.stalls_end.max(env.now() + duration);
            }
        }
        if let Some(every) = fault.every {
            self.after(every, Event::FaultBegins(index), env);
        }
        for &station in &fault.stations {
            let depth = &mut self.faults.stations[station].depths[fault.effect as usize];
            *depth += 1;
            if *depth == 1 {
                self.switch(station, fault.effect, true, env);
            }
        }
    }

    pub(super) fn fault_ends(&mut self, index: u32, env: &mut Env) {
        let plan = self.plan.clone();
        let fault = &plan.faults[index as usize];
        for &station in &fault.stations {
            let depth = &mut self.faults.stations[station].depths[fault.effect as usize];
            *depth -= 1;
            if *depth == 0 {
                self.switch(station, fault.effect, false, env);
            }
        }
    }

    fn switch(&mut self, station: usize, effect: Effect, is_on: bool, env: &mut Env) {
        let lane = self.first_lane + station;
        match effect {
            Effect::Reset => {
                env.hold_in_reset(lane, is_on);
                if is_on {
                    self.forget_frames(station, env);
                }
                self.serve(station, env);
            }
            Effect::Unplugged => {
                env.rig.wire.set_unplugged(lane, is_on);
                env.drive_wire(lane);
                if let Some(id) = self.transmitters[station].signal {
                    (self.monitor.signals[id].is_cut, self.monitor.signals[id].is_off_wire) = (true, false);
                }
            }
            Effect::Stall => env.set(env.rig.ports.from_cam.ready, lane, !is_on),
            Effect::Stuck => env.rig.wire.set_stuck(lane, is_on),
            Effect::Noise => {
                env.rig.wire.set_noisy(lane, is_on);
                self.faults.noisy = if is_on { self.faults.noisy + 1 } else { self.faults.noisy - 1 };
                if !std::mem::replace(&mut self.faults.is_noise_due, true) {
                    self.after(0, Event::NoiseChanges, env);
                }
            }
        }
        if matches!(effect, Effect::Stuck | Effect::Noise) {
            self.faults.stations[station].jammed_until = env.now();
        }
    }

    /// Noise is a random level, which lasts from a cycle to a bit time.
    pub(super) fn noise_changes(&mut self, env: &mut Env) {
        self.faults.is_noise_due = self.faults.noisy > 0;
        if self.faults.is_noise_due {
            env.rig.wire.set_noise(self.lanes(), self.faults.noise.random());
            let lasts = self.faults.noise.random_range(1..=self.plan.timing.bit);
            self.after(lasts, Event::NoiseChanges, env);
        }
    }

    /// If the station that was drawn hears a signal, its next bit is inverted.
    pub(super) fn bit_error_drawn(&mut self, env: &mut Env) {
        let (station, bit) = ((self.faults.next_error % self.hosts.len() as u128) as usize, self.plan.timing.bit);
        let heard = self.monitor.heard(&self.plan.cable, station, env.now()).next();
        if let Some((_, since)) = heard {
            let boundary = since + (env.now() - since + 1).next_multiple_of(bit);
            self.after(boundary - env.now(), Event::BitErrorBegins { station: station as u32 }, env);
        }
        env.rig.agenda.add(self.faults.draw_error(&self.plan), self.index, Event::BitErrorDrawn);
    }

    pub(super) fn bit_error_begins(&mut self, station: u32, env: &mut Env) {
        let (now, own) = (env.now(), station as usize);
        // Events come before the monitor sees this cycle's outputs, and a signal may end in this very cycle.
        let has_just_ended = |sender: usize| {
            self.plan.cable.delay(sender, own) == 0 && !env.is_high(env.rig.ports.line_tx_en, self.first_lane + sender)
        };
        if self.monitor.heard(&self.plan.cable, own, now).any(|(sender, _)| !has_just_ended(sender)) {
            env.rig.wire.invert(self.first_lane + own);
            self.after(self.plan.timing.bit, Event::BitErrorEnds { station }, env);
        }
    }

    pub(super) fn clock_slips(&mut self, station: u32, env: &mut Env) {
        env.rig.clocks.slip(self.first_lane + station as usize);
        let clock = &mut self.faults.clocks[station as usize];
        clock.next_slip += clock.period;
        env.rig.agenda.add(clock.next_slip as u64, self.index, Event::ClockSlips { station });
    }
}
