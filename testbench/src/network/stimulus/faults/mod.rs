//! The scenario's `[[fault]]` entries. This file times them, and each kind has a file that says what it does.

mod cut;
mod deaf;
mod flush;
mod glitches;
mod mute;
mod noise;
mod power_cycle;
mod reset;
mod stalled_host;
mod stuck_active;
mod unplugged;

use super::injector::{Injector, Notice};
use crate::network::common::random::Seed;
use crate::network::plan::{Plan, TimedFault};
use crate::network::schedule::{Event, Scheduler};
use crate::scenario::FaultKind;

/// A kind of fault, with its state in one run.
trait Fault: Send {
    /// An entry of this kind, the plan's number `index`, begins or ends.
    fn entry(&mut self, _index: u32, _entry: &TimedFault, _is_on: bool, _act: &mut Act) {}

    /// The first entry of this kind has begun on a station, or the last has ended.
    fn switch(&mut self, _station: usize, _is_on: bool, _act: &mut Act) {}

    /// The time that it gave to [`Act::wake_after`] has come.
    fn wake(&mut self, _token: u32, _act: &mut Act) {}
}

fn of_kind(kind: FaultKind, seed: Seed) -> Box<dyn Fault> {
    match kind {
        FaultKind::Noise => Box::new(noise::Noise::new(seed)),
        FaultKind::Reset | FaultKind::LateJoin => Box::new(reset::Reset),
        FaultKind::Unplugged => Box::new(unplugged::Unplugged),
        FaultKind::StuckActive => Box::new(stuck_active::StuckActive),
        FaultKind::StalledHost => Box::new(stalled_host::StalledHost),
        FaultKind::PowerCycle => Box::new(power_cycle::PowerCycle),
        FaultKind::Glitches => Box::new(glitches::Glitches::new(seed)),
        FaultKind::Flush => Box::new(flush::Flush),
        FaultKind::Deaf => Box::new(deaf::Deaf),
        FaultKind::Mute => Box::new(mute::Mute),
        FaultKind::Cut => Box::new(cut::Cut::default()),
        FaultKind::LongCable => unreachable!("it is a part of the cable, and no timed fault"),
    }
}

/// A fault's means, for the length of one event.
struct Act<'a, 'b> {
    plan: &'a Plan,
    injector: &'a mut Injector<'b>,
    notices: Vec<Notice>,
    kind: u8,
}

impl Act<'_, '_> {
    fn tell(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    fn wake_after(&mut self, delay: u64, token: u32) {
        self.injector.scheduler.after(delay, Event::FaultWakes { kind: self.kind, token });
    }
}

struct Kind {
    name: FaultKind,
    fault: Box<dyn Fault>,
    /// By station: how many entries strike it now.
    depths: Vec<u16>,
}

/// The faults of one run.
pub(crate) struct Faults {
    kinds: Vec<Kind>,
    /// For each entry, its place in `kinds`.
    places: Vec<u8>,
}

impl Faults {
    /// Notes when each first begins.
    pub fn new(plan: &Plan, seed: Seed, scheduler: &mut Scheduler) -> Self {
        let (mut kinds, mut places) = (Vec::<Kind>::new(), Vec::new());
        for (fault, index) in plan.faults.iter().zip(0..) {
            let name = fault.entry.kind;
            let place = kinds.iter().position(|kind| kind.name == name).unwrap_or_else(|| {
                kinds.push(Kind { name, fault: of_kind(name, seed), depths: vec![0; plan.addresses.len()] });
                kinds.len() - 1
            });
            places.push(place as u8);
            scheduler.at(fault.at, Event::FaultBegins(index));
        }
        Self { kinds, places }
    }

    /// Deals with an [`Event::FaultBegins`], if `is_on`, or an [`Event::FaultEnds`].
    pub fn switch(&mut self, index: u32, is_on: bool, plan: &Plan, injector: &mut Injector) -> Vec<Notice> {
        let (entry, kind) = (&plan.faults[index as usize], self.places[index as usize]);
        if is_on {
            entry.duration.inspect(|&duration| injector.scheduler.after(duration, Event::FaultEnds(index)));
            entry.every.inspect(|&every| injector.scheduler.after(every, Event::FaultBegins(index)));
        }
        let Kind { fault, depths, .. } = &mut self.kinds[usize::from(kind)];
        let mut act = Act { plan, injector, notices: Vec::new(), kind };
        fault.entry(index, entry, is_on, &mut act);
        for &station in &entry.stations {
            depths[station] = if is_on { depths[station] + 1 } else { depths[station] - 1 };
            if depths[station] == u16::from(is_on) {
                fault.switch(station, is_on, &mut act);
            }
        }
        act.notices
    }

    /// Deals with an [`Event::FaultWakes`].
    pub fn wake(&mut self, kind: u8, token: u32, plan: &Plan, injector: &mut Injector) -> Vec<Notice> {
        let mut act = Act { plan, injector, notices: Vec::new(), kind };
        self.kinds[usize::from(kind)].fault.wake(token, &mut act);
        act.notices
    }
}
