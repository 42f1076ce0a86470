//! What the runs of a bench share, and the view of it that each part gets.

use std::ops::Range;

use super::Observer;
use super::check::Probe;
use super::harness::{Clocks, Ports, StationIo};
use super::schedule::{Agenda, Scheduler};
use super::stimulus::Injector;
use super::wire::Wire;
use crate::system::Error;

/// Everything of a bench but its engine and its runs.
pub(super) struct Shared {
    pub ports: Ports,
    pub wire: Wire,
    pub agenda: Agenda,
    pub clocks: Clocks,
    /// Lanes that a fault wants back in their power-up state.
    pub power_ups: Vec<usize>,
    /// Runs that are not over.
    pub running: usize,
    /// The first error of an observer or a script.
    pub failure: Option<Error>,
}

impl Shared {
    /// Ends the simulation after this cycle.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }
}

/// Where a run is in its bench.
pub(super) struct Placement {
    pub index: usize,
    pub lanes: Range<usize>,
}

/// The shared parts with the engine's planes, between two edges.
pub(super) struct Env<'a> {
    pub shared: &'a mut Shared,
    pub inputs: &'a mut [u64],
    pub outputs: &'a [u64],
    pub observer: &'a mut dyn Observer,
}

impl Env<'_> {
    #[inline]
    pub fn now(&self) -> u64 {
        self.shared.agenda.now
    }

    /// For the schedule and the traffic.
    #[inline]
    pub fn scheduler(&mut self, placement: &Placement) -> Scheduler<'_> {
        self.shared.agenda.of(placement.index)
    }

    /// For the hosts.
    #[inline]
    pub fn io(&mut self, placement: &Placement) -> StationIo<'_> {
        self.injector(placement).io
    }

    /// For the faults.
    #[inline]
    pub fn injector(&mut self, placement: &Placement) -> Injector<'_> {
        let Shared { ports, wire, agenda, clocks, power_ups, .. } = &mut *self.shared;
        let io =
            StationIo { ports, clocks, inputs: self.inputs, outputs: self.outputs, first_lane: placement.lanes.start };
        Injector { lanes: placement.lanes.clone(), io, wire, power_ups, scheduler: agenda.of(placement.index) }
    }

    /// For the checks.
    #[inline]
    pub fn probe(&mut self, placement: &Placement) -> Probe<'_> {
        let Shared { ports, agenda, failure, .. } = &mut *self.shared;
        Probe {
            offering: &self.outputs[ports.offering.offset()..],
            first_lane: placement.lanes.start,
            scheduler: agenda.of(placement.index),
            observer: self.observer,
            failure,
        }
    }
}
