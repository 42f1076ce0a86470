//! The pins of one run's stations.

use super::clocks::Clocks;
use super::ports::Ports;
use crate::engine::Pins;
use crate::network::common::plane::{has, put};

/// A station's line outputs, true for active.
#[derive(Clone, Copy)]
pub(crate) struct LineLevels {
    pub data: bool,
    pub enable: bool,
    pub claim: bool,
}

/// The engine's planes between two edges, by station and not by lane.
pub(crate) struct StationIo<'a> {
    pub ports: &'a Ports,
    pub clocks: &'a mut Clocks,
    pub inputs: &'a mut [u64],
    pub outputs: &'a [u64],
    pub first_lane: usize,
}

impl StationIo<'_> {
    /// A one-bit output.
    #[inline]
    pub fn is_high(&self, pins: Pins, station: usize) -> bool {
        has(&self.outputs[pins.offset()..], self.first_lane + station)
    }

    /// Sets a one-bit input.
    #[inline]
    pub fn set(&mut self, pins: Pins, station: usize, level: bool) {
        put(&mut self.inputs[pins.offset()..], self.first_lane + station, level);
    }

    #[inline]
    pub fn read(&self, pins: Pins, station: usize) -> u64 {
        pins.get(self.outputs, self.first_lane + station)
    }

    #[inline]
    pub fn write(&mut self, pins: Pins, station: usize, value: u64) {
        pins.set(self.inputs, self.first_lane + station, value);
    }

    /// A station's line outputs, given whether they are active low.
    pub fn line(&self, station: usize, is_active_low: bool) -> LineLevels {
        let is_active = |pins| self.is_high(pins, station) != is_active_low;
        let enable = self.is_high(self.ports.line_tx_en, station);
        let data = self.ports.line.is_some_and(|line| is_active(line.tx));
        LineLevels { data, enable, claim: self.ports.claim_tx.is_some_and(is_active) }
    }

    /// Sets `rst`, and `host_rst` in a build that has it.
    pub fn hold_in_reset(&mut self, station: usize, is_held: bool, is_host_held: bool) {
        if let Some(pins) = self.ports.host_clock {
            self.set(pins.reset, station, is_host_held);
        }
        self.set(self.ports.reset, station, is_held);
        put(&mut self.clocks.working, self.first_lane + station, !is_held);
    }

    /// Lets a station miss the coming edge.
    pub fn slip(&mut self, station: usize) {
        self.clocks.slip(self.first_lane + station);
    }
}
