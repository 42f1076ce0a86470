//! The largest scenario that is accepted. Anything past a limit is refused before work starts.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::{BitRate, Seconds};
use crate::system::{Error, Result};

/// Stations on one wire.
pub const STATIONS: usize = 16_384;
/// `frames`, `warmup` and a source's `count`.
pub const FRAMES: u64 = 1_000_000_000_000;
/// Repeats of one scenario.
pub const RUNS: usize = 10_000;
/// `[[traffic]]` entries, and `[[fault]]` entries.
pub const ENTRIES: usize = 4096;
/// `[[group]]` entries. Each takes an engine.
pub const GROUPS: usize = 16;
/// Stations that all `[[traffic]]` entries name as senders, and that all `[[fault]]` entries name, repeats counted.
pub const NAMED_STATIONS: usize = 1 << 20;
/// Places at which one cable is cut. The wire carries the signals of each section apart.
pub(crate) const CUTS: usize = 16;
/// Any time.
pub const TIME: Seconds = Seconds(1e6);
/// A cable's delay, in clock cycles.
pub const DELAY_CLOCKS: u64 = 1_000_000;
/// The same on a line with a loop delay, stretch or jitter, and each of those three.
pub const REAL_DELAY_CLOCKS: u64 = 50_000;
/// The line's bit rate.
pub const BIT_RATE: RangeInclusive<BitRate> = BitRate(100.0)..=BitRate(1e10);
/// A station's clock error.
pub const CLOCK_PPM: f64 = 50_000.0;
/// The same with Ethernet PHYs: five times what IEEE 802.3 allows.
pub const PHY_CLOCK_PPM: f64 = 500.0;
/// The rate of a host's own clock, as a share of its station's. An engine has no steps between the station's.
pub const HOST_CLOCK_RATIO: RangeInclusive<f64> = 0.1..=1.0;
/// A source's Poisson load, as a multiple of what the line carries.
pub const LOAD: f64 = 1000.0;
/// One payload.
pub const PAYLOAD_BYTES: usize = 65_535;
/// A scenario file.
pub const FILE_BYTES: u64 = 4 << 20;
/// Points of one sweep.
pub const SWEEP_POINTS: usize = 20_000;
/// Signals in a waveform, those of all its stations together.
pub const TRACE_SIGNALS: usize = 200_000;
/// A waveform ends when its file has grown to this size.
pub const TRACE_BYTES: u64 = 8 << 30;

/// Refuses a value outside `range` (NaN too), and names the nearest one inside.
pub(crate) fn within<T: PartialOrd + Display>(key: impl Display, value: T, range: RangeInclusive<T>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let (least, most) = range.into_inner();
    let nearest = if value > most { &most } else { &least };
    Err(Error::key(key, format!("{value} is outside {least} to {most}; the nearest valid value is {nearest}")))
}
