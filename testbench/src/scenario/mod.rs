//! A scenario: the CAM's options, the wire, the traffic and the faults of one experiment.
//!
//! `docs/scenarios.md` describes every key.

mod cam;
mod expect;
mod fault;
mod group;
mod hazards;
mod length;
pub(crate) mod limits;
mod line;
mod load;
mod payload;
mod segment;
pub(crate) mod spelling;
mod stations;
mod traffic;
mod units;
mod wire;

use csma_cam::{Design, FrameFormat, Medium};
use serde::{Deserialize, Serialize};

pub use cam::Cam;
pub use expect::Expect;
pub use fault::{Fault, FaultKind};
pub use group::Group;
pub use length::Metres;
pub use line::{Stretch, Transceiver};
pub use load::Draft;
pub(crate) use load::embedded_text;
pub use payload::Payload;
pub use stations::{Destination, Stations};
pub use traffic::{Arrivals, Contents, Load, Phase, Traffic};
pub use units::{BitRate, Seconds};
pub use wire::{Topology, Wire};

use crate::system::{Error, Result};
use limits::within;

/// The frames of a run that sets neither `frames` nor `duration`.
const DEFAULT_FRAMES: u64 = 2000;

/// One experiment. The same scenario gives the same report on every engine and machine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    /// One line on what the scenario shows.
    pub title: Option<String>,
    /// Decides every random draw of the testbench.
    pub seed: u64,
    /// A run stops when this many frames, after the warm-up, have been sent or have failed.
    pub frames: Option<u64>,
    /// A run stops after this much simulated time. With `frames` too, it stops at whichever comes first.
    pub duration: Option<Seconds>,
    /// Frames at the start of a run that the statistics leave out.
    pub warmup: u64,
    /// Independent repeats, which the report pools.
    pub runs: usize,
    /// The number of the first of them. The seed and its number decide a run, so one of many can be repeated alone.
    #[serde(skip_serializing_if = "is_one")]
    pub first_run: usize,
    /// With `cam.host_clock`: the rate of each host's clock, as a share of its station's. Left out: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub host_clock_ratio: Option<f64>,
    /// The hardware of every station that is in no group.
    pub cam: Cam,
    /// Stations with another policy.
    #[serde(rename = "group", skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<Group>,
    /// The stations and the cable between them.
    pub wire: Wire,
    /// The sources of frames, which all run at once.
    pub traffic: Vec<Traffic>,
    /// What goes wrong, and when.
    #[serde(rename = "fault")]
    pub faults: Vec<Fault>,
    /// The limits by which a run passes or fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect: Option<Expect>,
}

fn is_one(number: &usize) -> bool {
    *number == 1
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            title: None,
            seed: 1,
            frames: None,
            duration: None,
            warmup: 0,
            runs: 1,
            first_run: 1,
            host_clock_ratio: None,
            cam: Cam::default(),
            groups: Vec::new(),
            wire: Wire::default(),
            traffic: vec![Traffic::default()],
            faults: Vec::new(),
            expect: None,
        }
    }
}

impl Scenario {
    /// Checks every key, and sizes the CAM for this wire and traffic.
    pub fn design(&self) -> Result<Design> {
        self.check()?;
        let mut config = self.cam.config.clone();
        config.frame_service |= self.traffic.iter().any(Traffic::has_service);
        let design = Design::new(&config, &self.medium())?;
        if let Some(index) = self.traffic.iter().position(|source| source.acknowledged == Some(true))
            && design.parameters().ack != csma_cam::Ack::Frame
        {
            let message = "this CAM has no ACK frames; set `cam.ack = \"frame\"`, or remove this";
            return Err(Error::key(format!("traffic.{}.acknowledged", index + 1), message));
        }
        self.wire.check_addresses(if design.config().frame == Some(FrameFormat::Ethernet) { 48 } else { 16 })?;
        self.group_designs(&design)?;
        Ok(design)
    }

    /// What the CAM must know of the wire. A `long-cable` fault is left out: the CAM is not built for it.
    pub fn medium(&self) -> Medium {
        let one_way = self.clocks(self.wire.longest_delay());
        let crossings = if self.wire.topology == Topology::Equal && !self.has_hub() { 3 } else { 2 };
        let echo = if self.wire.topology == Topology::Headend { one_way } else { 0 };
        let longest_payload = self.traffic.iter().map(|source| source.payload_bytes.longest()).max();
        let mut medium = Medium::default();
        medium.stations = self.wire.stations as u64;
        medium.one_way_clocks = one_way;
        medium.round_trip_clocks = crossings * one_way;
        medium.echo_clocks = echo;
        medium.clock_ppm = self.wire.clock_ppm;
        medium.bit_rate = Some(self.cam.bit_rate.0);
        medium.time_out_clocks = self.wire.transceiver.and_then(Transceiver::time_out).map(|time| self.clocks(time));
        if let Some(line) = self.wire.real_line() {
            let ((least, most), hz) = (line.stretch.bounds(), self.clock_hz());
            medium.loop_delay_clocks = line.loop_clocks(hz);
            (medium.least_stretch_clocks, medium.most_stretch_clocks) = (least.0 * hz, most.0 * hz);
            medium.jitter_clocks = line.jitter.0 * hz;
        }
        if let Some(bytes) = longest_payload {
            medium.longest_payload_bytes = bytes as u64;
        }
        medium
    }

    /// The same scenario with every default written out, as `design` (from [`Scenario::design`]) has settled them.
    pub fn resolved(&self, design: &Design) -> Self {
        let mut resolved = self.clone();
        resolved.frames = self.frame_limit();
        resolved.cam.config = design.config().clone();
        let designs = self.group_designs(design).unwrap_or_default();
        resolved.groups.iter_mut().zip(&designs).for_each(|(group, design)| group.resolve(design));
        resolved.wire.resolve();
        resolved.traffic.iter_mut().for_each(Traffic::resolve);
        resolved
    }

    /// The frames after the warm-up at which a run stops, unless only `duration` stops it.
    pub fn frame_limit(&self) -> Option<u64> {
        self.frames.or(self.duration.is_none().then_some(DEFAULT_FRAMES))
    }

    /// The nominal clock rate of every station.
    pub fn clock_hz(&self) -> f64 {
        self.cam.bit_rate.0 * f64::from(self.clocks_per_bit())
    }

    /// A time in clock cycles, to the nearest.
    pub fn clocks(&self, time: Seconds) -> u64 {
        (time.0 * self.clock_hz()).round() as u64
    }

    /// Refuses payloads that `design` would only ever answer with "bad length".
    pub(crate) fn check_payloads(&self, design: &Design) -> Result<()> {
        let most = design.parameters().max_payload_bytes();
        for (source, number) in self.traffic.iter().zip(1..) {
            let longest = source.payload_bytes.longest() as u64;
            if longest > most {
                let limit = if matches!(source.payload_bytes, Payload::Exponential { .. }) { "max = " } else { "" };
                let message = format!(
                    "{longest} bytes do not fit this frame format and cam.buffer_bytes = {}; \
                     the nearest valid value is {limit}{most}",
                    self.cam.config.buffer_bytes
                );
                return Err(Error::key(format!("traffic.{number}.payload_bytes"), message));
            }
        }
        Ok(())
    }

    fn check(&self) -> Result<()> {
        if let Some(frames) = self.frames {
            within("frames", frames, 1..=limits::FRAMES)?;
        }
        if let Some(duration) = self.duration {
            self.check_span("duration", duration)?;
        }
        within("seed", self.seed, 0..=i64::MAX as u64)?;
        within("warmup", self.warmup, 0..=limits::FRAMES)?;
        within("runs", self.runs, 1..=limits::RUNS)?;
        within("first_run", self.first_run, 1..=limits::RUNS)?;
        if let Some(ratio) = self.host_clock_ratio {
            within("host_clock_ratio", ratio, limits::HOST_CLOCK_RATIO)?;
            if !self.cam.config.host_clock {
                let message = "the hosts have no clock of their own; set `cam.host_clock = true`, or remove this";
                return Err(Error::key("host_clock_ratio", message));
            }
        }
        within("cam.bit_rate", self.cam.bit_rate, limits::BIT_RATE)?;
        self.check_segment()?;
        self.wire.check(self.clock_hz().max(1.0))?;
        self.check_delay("wire.delay", self.wire.longest_delay())?;
        for (table, entries) in [("traffic", self.traffic.len()), ("fault", self.faults.len())] {
            if entries > limits::ENTRIES {
                return Err(Error::key(table, format!("{entries} entries are more than {}", limits::ENTRIES)));
            }
        }
        for (source, number) in self.traffic.iter().zip(1..) {
            source.check(&format!("traffic.{number}"), self)?;
        }
        for (fault, number) in self.faults.iter().zip(1..) {
            fault.check(&format!("fault.{number}"), self)?;
        }
        if self.cuts().len() > limits::CUTS {
            return Err(Error::key("fault", format!("a cable can be cut in at most {} places", limits::CUTS)));
        }
        self.check_groups()?;
        traffic::check_names(&self.traffic)?;
        self.expect.as_ref().map_or(Ok(()), Expect::check)
    }

    /// A moment of the run.
    fn check_time(&self, key: &str, time: Seconds) -> Result<()> {
        within(key, time, Seconds(0.0)..=limits::TIME)
    }

    /// A length of time, which must not round to nothing.
    fn check_span(&self, key: &str, span: Seconds) -> Result<()> {
        self.check_time(key, span)?;
        if self.clock_hz() > 0.0 && self.clocks(span) == 0 {
            let cycle = Seconds(1.0 / self.clock_hz()).rounded();
            return Err(Error::key(key, format!("{span} is shorter than a clock cycle; use at least {cycle}")));
        }
        Ok(())
    }

    /// A cable's delay, for which the wire model keeps history.
    fn check_delay(&self, key: &str, delay: Seconds) -> Result<()> {
        self.check_time(key, delay)?;
        let cycles = self.wire.most_delay_clocks();
        if self.clocks(delay) > cycles {
            let most = Seconds(cycles as f64 / self.clock_hz()).rounded();
            return Err(Error::key(key, format!("{delay} is more than {cycles} clock cycles; use at most {most}")));
        }
        Ok(())
    }
}
