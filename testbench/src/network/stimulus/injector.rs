//! What a fault may touch, and what it may tell the other parts.

use std::ops::Range;

use crate::network::common::plane::has;
use crate::network::harness::StationIo;
use crate::network::schedule::Scheduler;
use crate::network::wire::Wire;

/// One run's share of the bench.
pub(crate) struct Injector<'a> {
    pub lanes: Range<usize>,
    pub io: StationIo<'a>,
    pub wire: &'a mut Wire,
    /// Lanes that return to their power-up state when this event has been dealt with.
    pub power_ups: &'a mut Vec<usize>,
    pub scheduler: Scheduler<'a>,
}

impl Injector<'_> {
    pub fn lane(&self, station: usize) -> usize {
        self.lanes.start + station
    }

    /// Cuts a station off the wire, or joins it again with its outputs as they stand.
    pub fn set_unplugged(&mut self, station: usize, is_unplugged: bool) {
        self.wire.set_unplugged(self.lane(station), is_unplugged);
        self.drive_anew(station);
    }

    /// The same for its drivers alone.
    pub fn set_mute(&mut self, station: usize, is_mute: bool) {
        self.wire.set_mute(self.lane(station), is_mute);
        self.drive_anew(station);
    }

    fn drive_anew(&mut self, station: usize) {
        let (lane, now) = (self.lane(station), self.scheduler.now());
        let levels = self.io.line(station, has(self.wire.polarity(), lane));
        self.wire.drive(now, lane, levels.data);
        self.wire.claim(now, lane, levels.claim);
    }
}

/// How much a station forgets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Restart {
    Reset,
    PowerCycle,
}

/// What a fault has done that the hosts, the checks or the schedule must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notice {
    /// The station is to be held in reset, and so loses the frames in both its buffers.
    Held { station: usize, restart: Restart },
    /// One for each [`Self::Held`].
    Released { station: usize },
    /// A kind of fault keeps the station's signals off the wire, or no longer does.
    OffWire { station: usize, is_on: bool },
    /// The cable parts at one of the places of its cuts, or is joined again.
    Cut { place: usize, is_on: bool },
    /// What the station hears may keep up its carrier, so that it hands on a frame late.
    Jammed { station: usize, is_on: bool },
    /// The station's host stops reading, or goes on.
    Stall { station: usize, is_on: bool },
    /// The station's host is to flush its CAM.
    Flush { station: usize },
    /// Some host takes no bytes before this cycle.
    Stalled { until: u64 },
}
