//! What makes a line real: the transceivers' delay, and what they do to its edges.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::units::{Seconds, shifted};

/// A kind of transceiver, at the worst that its data sheets allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Transceiver {
    /// CAN, rated for 2 Mbit/s.
    Can,
    /// CAN FD, rated for 5 Mbit/s.
    CanFd,
    /// M-LVDS of type 2, driven by its enable.
    MLvds,
}

impl Transceiver {
    /// Its loop delay and its stretch, from one station to another.
    ///
    /// ISO 11898-2 limits a CAN chip's own loop more tightly. Between two chips the limits of the driver, tBit(Bus), and of
    /// the receiver, ΔtRec, add up.
    pub fn worst_case(self) -> (Seconds, Stretch) {
        let nanoseconds = match self {
            Self::Can => [255.0, -70.0, 130.0],
            Self::CanFd => [255.0, -25.0, 90.0],
            Self::MLvds => [15.0, -7.0, 7.0],
        };
        let [loop_delay, least, most] = nanoseconds.map(|time| Seconds(shifted(time, -9)));
        (loop_delay, Stretch::Range(least, most))
    }

    /// How long its driver is sure to hold the line active, if it lets go by itself.
    pub(crate) fn time_out(self) -> Option<Seconds> {
        matches!(self, Self::Can | Self::CanFd).then_some(Seconds(0.3e-3))
    }

    /// Whether its pins are low while the line is active.
    pub fn is_active_low(self) -> bool {
        self != Self::MLvds
    }
}

/// How much longer the active pulses of each station arrive than it sent them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stretch {
    /// The same for all: `"80 ns"`.
    Same(Seconds),
    /// From the least to the most: `"-20 ns..80 ns"`. Station 1 has the most and station 2 the least, so that even the
    /// smallest network has both. The others lie evenly between.
    Range(Seconds, Seconds),
    /// One for each station: `["80 ns", "0 ns"]`.
    Each(Vec<Seconds>),
}

impl Stretch {
    /// That of the station `number` (from 1) among `stations`.
    pub fn of(&self, number: usize, stations: usize) -> Seconds {
        match *self {
            Self::Same(time) => time,
            Self::Range(_, most) if number == 1 => most,
            Self::Range(least, most) => {
                Seconds(least.0 + (most.0 - least.0) * (number - 2) as f64 / (stations - 1) as f64)
            }
            Self::Each(ref times) => times[number - 1],
        }
    }

    /// The least and the most.
    pub fn bounds(&self) -> (Seconds, Seconds) {
        match *self {
            Self::Same(time) => (time, time),
            Self::Range(least, most) => (least, most),
            Self::Each(ref times) => {
                let extreme = |pick| Seconds(times.iter().map(|time| time.0).reduce(pick).unwrap_or(0.0));
                (extreme(f64::min as fn(f64, f64) -> f64), extreme(f64::max))
            }
        }
    }
}

impl FromStr for Stretch {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // Data sheets print a true minus sign.
        let text = text.replace(['−', '–'], "-").replace("+/-", "±");
        if let Some(either_way) = text.trim().strip_prefix('±') {
            return either_way.parse().map(|Seconds(time)| Self::Range(Seconds(-time.abs()), Seconds(time.abs())));
        }
        let Some((least, most)) = text.split_once("..").or_else(|| text.split_once(" to ")) else {
            return text.parse().map(Self::Same);
        };
        let end = |text: &str| text.parse().map_err(|why| format!("{why}; a range is like \"-20 ns..80 ns\""));
        let (least, most): (Seconds, Seconds) = (end(least)?, end(most)?);
        if least > most {
            return Err(format!("the range runs backwards; write \"{most}..{least}\""));
        }
        Ok(Self::Range(least, most))
    }
}

/// The bounds, in words.
impl Display for Stretch {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (least, most) = self.bounds();
        if least == most { write!(out, "{least}") } else { write!(out, "{least} to {most}") }
    }
}

impl Serialize for Stretch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Same(time) => time.serialize(serializer),
            Self::Range(least, most) => serializer.collect_str(&format_args!("{least}..{most}")),
            Self::Each(times) => times.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Stretch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(StretchVisitor)
    }
}

struct StretchVisitor;

impl<'de> Visitor<'de> for StretchVisitor {
    type Value = Stretch;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(
            "a time such as \"80 ns\", a range such as \"-20 ns..80 ns\", or a list with a time for each station",
        )
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Stretch, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Stretch, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Stretch, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Stretch, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Stretch, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Stretch::Each)
    }
}

/// A line that is not ideal, with a transceiver's figures filled in.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RealLine {
    pub loop_delay: Seconds,
    pub stretch: Stretch,
    pub jitter: Seconds,
}

impl RealLine {
    /// The loop delay that is simulated, in cycles of a clock of `clock_hz`.
    ///
    /// All stations step together, so no edge may arrive within a cycle of leaving, however far jitter and stretch
    /// bring it forward. What that takes is added in whole cycles, which leaves the echo its phase.
    pub fn loop_clocks(&self, clock_hz: f64) -> f64 {
        let earliest = self.loop_delay.0 + self.stretch.bounds().0.0.min(0.0) - self.jitter.0;
        // A product that should be whole must not cost a cycle for its rounding.
        self.loop_delay.0 * clock_hz + (1.0 - 1e-9 - earliest * clock_hz).ceil().max(0.0)
    }
}
