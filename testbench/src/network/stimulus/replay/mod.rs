//! Traffic from a pcap or pcapng file.
//!
//! The file is read twice and never held in memory: once to find its stations and its flaws, and again as the run
//! asks for frames.

mod capture;
mod cooked;
mod frames;
#[cfg(test)]
mod fuzz;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use csma_cam::FrameFormat;

use crate::network::Script;
use crate::scenario::{Load, Payload, Scenario, Seconds, Traffic, limits};
use crate::system::input::Input;
use crate::system::{Error, Result};
use frames::{Frame, Frames};

const ETHERNET_HEADER_BYTES: usize = 14;
const COMPACT_BROADCAST: u16 = 0xFFFF;
/// What a frame adds to the host's bytes on the wire, roughly: preamble, FCS and gap.
const OVERHEAD_BYTES: usize = 24;
/// The longest silence that is left of a long one.
const SILENCE_BITS: f64 = 1000.0;

/// How to replay a capture.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(about = None, long_about = None, next_help_heading = "Replay"))]
pub(crate) struct Manner {
    /// Keep the capture's own times, where long silences would be cut short
    #[cfg_attr(feature = "cli", arg(long, requires = "replay"))]
    pub keep_silences: bool,
    /// Fill up packets that the snap length cut, and leave out those that are no Ethernet frame
    #[cfg_attr(feature = "cli", arg(long, requires = "replay"))]
    pub lenient: bool,
}

/// A capture that has been read once and found sound.
pub(crate) struct Replay {
    input: Input,
    manner: Manner,
    /// The number of the station of each address, in order of appearance.
    stations: HashMap<u64, usize>,
    frames: u64,
    longest_frame: usize,
    /// What the reading has changed or made up.
    pub warnings: Vec<String>,
}

impl Replay {
    pub fn open(path: &Path, manner: Manner) -> Result<Self> {
        let mut replay = Self {
            input: Input::open(path)?,
            manner,
            stations: HashMap::new(),
            frames: 0,
            longest_frame: 0,
            warnings: Vec::new(),
        };
        replay.survey()?;
        Ok(replay)
    }

    fn read(&self) -> Result<Frames> {
        Frames::open(&self.input, self.manner.lenient)
    }

    fn refusal(&self, reason: &str) -> Error {
        Error::input(format!("cannot replay {}: {reason}", self.input.path().display()))
    }

    fn survey(&mut self) -> Result<()> {
        let mut frames = self.read()?;
        let (mut filled, mut is_cooked, mut out_of_order, mut latest) = (0, false, 0, None);
        while let Some(frame) = frames.next_frame()? {
            for address in [Some(frame.source()), frame.unicast_destination()].into_iter().flatten() {
                let next = self.stations.len() + 1;
                self.stations.entry(address).or_insert(next);
            }
            if self.stations.len() > limits::STATIONS {
                return Err(self.refusal(&format!("it has more than {} addresses; filter it first", limits::STATIONS)));
            }
            self.frames += 1;
            self.longest_frame = self.longest_frame.max(frame.bytes.len());
            filled += u64::from(frame.is_filled);
            is_cooked |= frame.is_cooked;
            out_of_order += u64::from(frame.nanoseconds.is_some() && frame.nanoseconds < latest);
            latest = latest.max(frame.nanoseconds);
        }
        if self.frames == 0 {
            return Err(self.refusal("it holds no Ethernet frame"));
        }
        let changes = [
            (filled, "filled up with zeros"),
            (frames.skipped, "left out"),
            (out_of_order, "held back, since an earlier one has a later time"),
        ];
        let changes = changes.iter().filter(|(count, _)| *count > 0);
        self.warnings = changes.map(|(count, change)| format!("packets of the capture {change}: {count}")).collect();
        self.warnings.extend(is_cooked.then(|| cooked::NOTE.into()));
        Ok(())
    }

    /// Gives `scenario` the capture's stations and, unless it has chosen, Ethernet frames if its policy takes them.
    pub fn fit(&self, scenario: &mut Scenario) {
        // The script replaces this source. It stays so that the CAM is sized for the longest frame.
        let sized_for = |bytes: usize| Traffic {
            load: Some(Load::Share(0.0)),
            payload_bytes: Payload::Constant(bytes.max(1)),
            ..Traffic::default()
        };
        let chosen = scenario.cam.config.frame;
        scenario.wire.stations = self.stations.len();
        scenario.cam.config.frame = chosen.or(Some(FrameFormat::Ethernet));
        scenario.traffic = vec![sized_for(self.longest_frame - ETHERNET_HEADER_BYTES)];
        if chosen == Some(FrameFormat::Compact) || (chosen.is_none() && !takes_ethernet_frames(scenario)) {
            scenario.cam.config.frame = Some(FrameFormat::Compact);
            scenario.traffic = vec![sized_for(self.longest_frame)];
        }
    }

    /// The frames, for a scenario that [`Self::fit`] has prepared.
    pub fn script(self, scenario: &Scenario) -> Script {
        let is_compact = scenario.cam.config.frame == Some(FrameFormat::Compact);
        let mut addresses = vec![0; self.stations.len()];
        for (&address, &station) in &self.stations {
            addresses[station - 1] = if is_compact { station as u64 } else { address };
        }
        let clock = Clock::new(scenario.cam.bit_rate.0, self.manner.keep_silences);
        let count = self.frames;
        let replay = Arc::new(self);
        let open = move || {
            let (replay, mut frames, mut clock) = (Arc::clone(&replay), replay.read()?, clock);
            let mut next = move || {
                let Some(frame) = frames.next_frame()? else { return Ok(None) };
                let (at, station) = (clock.arrival(&frame), replay.station(frame.source())?);
                let bytes = if is_compact { replay.as_payload(&frame)? } else { frame.bytes };
                Ok(Some((at, station, bytes.into_boxed_slice())))
            };
            Ok(Box::new(std::iter::from_fn(move || next().transpose())) as _)
        };
        Script::streamed(addresses, open, count)
    }

    fn station(&self, address: u64) -> Result<usize> {
        self.stations.get(&address).copied().ok_or_else(|| self.refusal("it changed while it was being read"))
    }

    /// The host's bytes of a compact frame that carries the whole of `frame`.
    fn as_payload(&self, frame: &Frame) -> Result<Vec<u8>> {
        let destination = match frame.unicast_destination() {
            Some(address) => self.station(address)? as u16,
            None => COMPACT_BROADCAST,
        };
        Ok([&destination.to_be_bytes(), &frame.bytes[..]].concat())
    }
}

/// Whether the scenario's policy and options go with Ethernet frames, whatever else may be wrong with it.
fn takes_ethernet_frames(scenario: &Scenario) -> bool {
    !matches!(scenario.design(), Err(Error::Key { key, .. }) if key == "cam.frame" || key == "cam.ack")
}

/// Turns a capture's time stamps into times of the run, which start at 0 and never fall.
#[derive(Clone, Copy)]
struct Clock {
    bit_rate: f64,
    keeps_silences: bool,
    /// Stamps may fall, as in a capture from several interfaces. Only a rise past this one moves the time on.
    latest_stamp: Option<i128>,
    now: f64,
    /// When a line without collisions would have sent all frames so far.
    busy_until: f64,
}

impl Clock {
    fn new(bit_rate: f64, keeps_silences: bool) -> Self {
        Self { bit_rate, keeps_silences, latest_stamp: None, now: 0.0, busy_until: 0.0 }
    }

    fn arrival(&mut self, frame: &Frame) -> Seconds {
        if let Some(stamp) = frame.nanoseconds {
            self.now += (stamp - self.latest_stamp.unwrap_or(stamp)).max(0) as f64 * 1e-9;
            self.latest_stamp = self.latest_stamp.max(Some(stamp));
        }
        let latest = if self.keeps_silences { limits::TIME.0 } else { self.busy_until + SILENCE_BITS / self.bit_rate };
        self.now = self.now.min(latest);
        let bits = (frame.bytes.len() + OVERHEAD_BYTES) * 8;
        self.busy_until = self.busy_until.max(self.now) + bits as f64 / self.bit_rate;
        Seconds(self.now)
    }
}
