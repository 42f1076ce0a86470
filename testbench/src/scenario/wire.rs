//! The `[wire]` table: the stations and the cable between them.

use serde::{Deserialize, Serialize};

use super::Seconds;
use super::length::{self, Metres};
use super::limits::{self, within};
use super::line::{RealLine, Stretch, Transceiver};
use crate::system::{Error, Result};

/// The shape of the cable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Topology {
    /// Stations along one cable. The delay between two is `delay` times the difference of their positions.
    #[default]
    Bus,
    /// `delay` between every pair, as the papers' analyses assume.
    Equal,
    /// A send cable to a head end and a return cable from it. A station hears itself after `nearest_delay` at
    /// position 0 and after `delay` at position 1; the delay between two stations is the mean of their own.
    Headend,
}

/// The stations and the cable between them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Wire {
    /// How many there are. They count from 1, and that is their address unless `addresses` gives others.
    pub stations: usize,
    /// Each station's address. Several may have the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub addresses: Option<Vec<u64>>,
    /// The shape of the cable.
    pub topology: Topology,
    /// The longest delay from one station to another. [`Self::longest_delay`] also heeds `length`.
    #[serde(deserialize_with = "length::delay")]
    pub delay: Seconds,
    /// The cable, in place of `delay`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<Metres>,
    /// On `headend`, the shortest delay from one station to another.
    #[serde(deserialize_with = "length::delay")]
    pub nearest_delay: Seconds,
    /// Each station's place along the cable, from 0 to 1. Left out, they stand evenly and in order.
    pub positions: Option<Vec<f64>>,
    /// Each station's clock error is drawn from plus or minus this many parts in a million.
    pub clock_ppm: f64,
    /// The probability that a bit is inverted for a receiver.
    pub bit_error_rate: f64,
    /// Stands for the next three keys, where they are left out. When a scenario is read from text, it also sets
    /// `cam.invert_line` if that is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transceiver: Option<Transceiver>,
    /// From any station's `line_tx` to the cable and on to any `line_rx`, its own too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loop_delay: Option<Seconds>,
    /// How much longer an active pulse arrives than it was sent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stretch: Option<Stretch>,
    /// Each edge moves by up to this much, either way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jitter: Option<Seconds>,
}

impl Default for Wire {
    fn default() -> Self {
        Self {
            stations: 8,
            addresses: None,
            topology: Topology::Bus,
            delay: Seconds(1e-6),
            length: None,
            nearest_delay: Seconds(0.0),
            positions: None,
            clock_ppm: 0.0,
            bit_error_rate: 0.0,
            transceiver: None,
            loop_delay: None,
            stretch: None,
            jitter: None,
        }
    }
}

impl Wire {
    /// The place of the station with this address (1 to `stations`) along the cable, from 0 to 1.
    pub fn position(&self, address: usize) -> f64 {
        match &self.positions {
            Some(positions) => positions[address - 1],
            None => (address - 1) as f64 / (self.stations - 1).max(1) as f64,
        }
    }

    /// The stations, from 1, in their order from the near end of the cable. Those at one place go by their numbers.
    pub(crate) fn along_cable(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (1..=self.stations).collect();
        order.sort_by(|&a, &b| self.position(a).total_cmp(&self.position(b)));
        order
    }

    /// The longest delay of the cable from one station to another: that of `length`, or else `delay`.
    pub fn longest_delay(&self) -> Seconds {
        self.length.map_or(self.delay, Metres::delay)
    }

    /// What the transceivers do, unless it is nothing.
    pub(crate) fn real_line(&self) -> Option<RealLine> {
        let none = (Seconds(0.0), Stretch::Same(Seconds(0.0)));
        let (loop_delay, stretch) = self.transceiver.map_or(none, Transceiver::worst_case);
        let line = RealLine {
            loop_delay: self.loop_delay.unwrap_or(loop_delay),
            stretch: self.stretch.clone().unwrap_or(stretch),
            jitter: self.jitter.unwrap_or_default(),
        };
        let (least, most) = line.stretch.bounds();
        ([line.loop_delay, least, most, line.jitter] != [Seconds(0.0); 4]).then_some(line)
    }

    /// Writes out what `length` and `transceiver` stand for.
    pub(super) fn resolve(&mut self) {
        self.delay = self.longest_delay();
        if let Some(RealLine { loop_delay, stretch, jitter }) = self.real_line() {
            (self.loop_delay, self.stretch, self.jitter) = (Some(loop_delay), Some(stretch), Some(jitter));
        }
    }

    /// Refuses addresses that do not fit in `bits` bits.
    pub(super) fn check_addresses(&self, bits: u32) -> Result<()> {
        let most = u64::MAX >> (64 - bits);
        let mut numbered = self.addresses.iter().flatten().zip(1..);
        let Some((address, number)) = numbered.find(|&(&address, _)| address > most) else { return Ok(()) };
        let message = format!("{address:#X} does not fit this frame format's addresses; the largest is {most:#X}");
        Err(Error::key(format!("wire.addresses.{number}"), message))
    }

    pub(super) fn check(&self, clock_hz: f64) -> Result<()> {
        within("wire.stations", self.stations, 1..=limits::STATIONS)?;
        if let Some(addresses) = self.addresses.as_ref().filter(|addresses| addresses.len() != self.stations) {
            let message = format!("{} addresses for {} stations; give one each", addresses.len(), self.stations);
            return Err(Error::key("wire.addresses", message));
        }
        self.check_transceivers(clock_hz)?;
        within("wire.delay", self.delay, Seconds(0.0)..=limits::TIME)?;
        if let Some(length) = self.length {
            let longest = Metres::of_delay(Seconds(self.most_delay_clocks() as f64 / clock_hz));
            within("wire.length", length, Metres(0.0)..=Metres(longest.0.floor()))?;
            // A scenario that was written out has both.
            if ![Self::default().delay, length.delay()].contains(&self.delay) {
                return Err(Error::key("wire.length", "it stands in place of wire.delay; give only one of them"));
            }
        }
        within("wire.clock_ppm", self.clock_ppm, 0.0..=limits::CLOCK_PPM)?;
        within("wire.bit_error_rate", self.bit_error_rate, 0.0..=0.5)?;
        if self.topology != Topology::Headend && self.nearest_delay.0 != 0.0 {
            return Err(Error::key("wire.nearest_delay", "only topology = \"headend\" has one"));
        }
        within("wire.nearest_delay", self.nearest_delay, Seconds(0.0)..=self.longest_delay())?;
        let Some(positions) = &self.positions else { return Ok(()) };
        if self.topology == Topology::Equal {
            return Err(Error::key("wire.positions", "topology = \"equal\" has none; remove them or use \"bus\""));
        }
        if positions.len() != self.stations {
            let message = format!("{} positions for {} stations; give one each", positions.len(), self.stations);
            return Err(Error::key("wire.positions", message));
        }
        positions
            .iter()
            .zip(1..)
            .try_for_each(|(&at, number)| within(format_args!("wire.positions.{number}"), at, 0.0..=1.0))
    }

    /// The longest cable for which the wire model keeps history.
    pub(super) fn most_delay_clocks(&self) -> u64 {
        if self.real_line().is_some() { limits::REAL_DELAY_CLOCKS } else { limits::DELAY_CLOCKS }
    }

    fn check_transceivers(&self, clock_hz: f64) -> Result<()> {
        let Some(RealLine { loop_delay, stretch, jitter }) = self.real_line() else { return Ok(()) };
        let most = Seconds(limits::REAL_DELAY_CLOCKS as f64 / clock_hz).rounded();
        within("wire.loop_delay", loop_delay, Seconds(0.0)..=most)?;
        within("wire.jitter", jitter, Seconds(0.0)..=most)?;
        let times = match &stretch {
            Stretch::Each(times) if times.len() != self.stations => {
                let (times, stations) = (times.len(), self.stations);
                let fix = "give one each, or a range like \"-20 ns..80 ns\"";
                return Err(Error::key("wire.stretch", format!("{times} times for {stations} stations; {fix}")));
            }
            Stretch::Each(times) => times.clone(),
            &Stretch::Range(least, most) if least > most => {
                return Err(Error::key("wire.stretch", "the range runs backwards"));
            }
            _ => <[_; 2]>::from(stretch.bounds()).into(),
        };
        times.into_iter().try_for_each(|time| within("wire.stretch", time, Seconds(-most.0)..=most))
    }
}
