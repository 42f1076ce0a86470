//! From options and a wire to parameters: the checks and timing rules that policies share.

use std::ops::RangeInclusive;

use crate::{Ack, Config, ConfigError, FrameFormat, Medium, Parameters};

/// No time in a design is longer than this.
pub(crate) const LONGEST_BITS: u64 = 1_000_000;

pub(crate) type Planned<T = ()> = Result<T, ConfigError>;

/// A design in the making. A policy's plan calls the steps that apply to it, [`Plan::frames`] first.
pub(crate) struct Plan<'a> {
    /// Each default is written back as it is settled.
    pub config: Config,
    pub medium: &'a Medium,
    pub parameters: Parameters,
    pub hazards: Vec<ConfigError>,
}

/// Checks a value against its range.
pub(crate) fn within(key: &'static str, value: u64, range: RangeInclusive<u64>) -> Planned<u64> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(ConfigError::new(key, format!("{value} is out of range; use {} to {}", range.start(), range.end())))
}

/// The value of an optional key, which becomes `default` if it was left out.
pub(crate) fn settle(
    key: &'static str,
    given: &mut Option<u32>,
    default: u64,
    range: RangeInclusive<u64>,
) -> Planned<u64> {
    if given.is_none() && default > *range.end() {
        let message = format!(
            "this network needs {default}, and the limit is {}; use a shorter wire, a lower bit rate or better clocks",
            range.end()
        );
        return Err(ConfigError::new(key, message));
    }
    let value = within(key, given.map_or(default.max(*range.start()), u64::from), range)?;
    *given = Some(value as u32);
    Ok(value)
}

impl<'a> Plan<'a> {
    /// Checks the options that mean the same under every policy.
    pub fn new(config: &Config, medium: &'a Medium) -> Planned<Self> {
        let clocks_per_bit = within("cam.clocks_per_bit", config.clocks_per_bit.into(), 8..=4096)?;
        if clocks_per_bit % 2 == 1 {
            let message = format!("a bit has two equal halves, so {clocks_per_bit} must be even");
            return Err(ConfigError::new("cam.clocks_per_bit", message));
        }
        let buffer_bytes = within("cam.buffer_bytes", config.buffer_bytes.into(), 8..=32768)?;
        if !buffer_bytes.is_power_of_two() {
            let message = format!("{buffer_bytes} is not a power of two; use {}", buffer_bytes.next_power_of_two());
            return Err(ConfigError::new("cam.buffer_bytes", message));
        }
        if !(0.0..=100_000.0).contains(&medium.clock_ppm) {
            return Err(ConfigError::new("wire.clock_ppm", "the clock error must be from 0 to 100,000 ppm"));
        }
        let longest_delay = medium.round_trip_clocks.max(medium.one_way_clocks).max(medium.echo_clocks);
        if longest_delay / clocks_per_bit > LONGEST_BITS {
            let message = format!("the round trip exceeds {LONGEST_BITS} bits; use a shorter wire or a lower bit rate");
            return Err(ConfigError::new("wire.delay", message));
        }
        within("wire.stations", medium.stations, 1..=1 << 20)?;
        let parameters = Parameters {
            clocks_per_bit,
            buffer_bytes,
            invert_line: config.invert_line,
            adjustable: config.registers,
            attempts: within("cam.attempts", config.attempts.into(), 1..=65535)?,
            multicast: config.ethernet.multicast,
            promiscuous: config.ethernet.promiscuous,
            detects_collisions: true,
            message_bits: 8,
            ..Parameters::default()
        };
        Ok(Self { config: config.clone(), medium, parameters, hazards: Vec::new() })
    }

    /// Settles the frame format, the acknowledgment and the times that go with them.
    pub fn frames(&mut self, default_frame: FrameFormat, default_ack: Ack) -> Planned {
        let frame = *self.config.frame.get_or_insert(default_frame);
        let ack = *self.config.ack.get_or_insert(if frame == FrameFormat::Compact { default_ack } else { Ack::None });
        if frame == FrameFormat::Ethernet && ack != Ack::None {
            let message = "Ethernet frames have no field for acknowledgments; \
                           set cam.frame = \"compact\" or cam.ack = \"none\"";
            return Err(ConfigError::new("cam.ack", message));
        }
        if ack == Ack::Tail && !self.parameters.is_slotted {
            let message = format!(
                "\"tail\" is a slot of filler, which only the slotted policies have; use \"frame\" with {}",
                self.config.policy
            );
            return Err(ConfigError::new("cam.ack", message));
        }
        if frame == FrameFormat::Ethernet && self.parameters.buffer_bytes < 64 {
            return Err(ConfigError::new(
                "cam.buffer_bytes",
                "the shortest Ethernet frame needs 64 bytes; use 64 or more",
            ));
        }
        self.parameters.frame = frame;
        self.parameters.ack = ack;

        let default_jam = if self.parameters.late_collisions_fail { 32 } else { 4 };
        self.parameters.jam_bits = settle("cam.jam_bits", &mut self.config.jam_bits, default_jam, 2..=256)?;
        let echo = self.bits(self.medium.echo_clocks);
        // Two bits to spare cover the loop delay of a transceiver.
        self.parameters.echo_bits = settle("cam.echo_bits", &mut self.config.echo_bits, echo + 2, 0..=512)?;
        self.at_least("cam.echo_bits", self.parameters.echo_bits, echo, "a station would not hear itself");
        if ack == Ack::Frame {
            let safe = self.drifting(self.bits(self.medium.round_trip_clocks + self.reaction_clocks()) + 1, 1)?;
            let window = settle("cam.ack_window_bits", &mut self.config.ack_window_bits, safe, 1..=LONGEST_BITS)?;
            self.at_least("cam.ack_window_bits", window, safe, "answers would come too late");
            self.parameters.ack_window_bits = window;
        }
        Ok(())
    }

    /// Settles the slot, which is `safe` unless the user says otherwise. `trouble` is what a shorter one causes.
    pub fn slot(&mut self, safe: u64, trouble: &str) -> Planned<u64> {
        let slot = settle("cam.slot_bits", &mut self.config.slot_bits, safe, 2..=LONGEST_BITS)?;
        self.at_least("cam.slot_bits", slot, safe, trouble);
        self.parameters.slot_bits = slot;
        Ok(slot)
    }

    /// Settles the gap after a frame.
    pub fn gap(&mut self, default: u64, shortest: u64) -> Planned<u64> {
        self.parameters.gap_bits = settle("cam.gap_bits", &mut self.config.gap_bits, default, shortest..=LONGEST_BITS)?;
        self.parameters.shortest_gap_bits = shortest;
        Ok(self.parameters.gap_bits)
    }

    /// Makes every signal shorter than `bits` a collision, and every frame longer.
    pub fn messages_outlast(&mut self, bits: u64) {
        self.parameters.message_bits = bits;
        self.parameters.min_frame_bytes = Parameters::frame_bytes_outlasting(bits);
    }

    /// Settles a slot that is longer than any collision and shorter than any frame, with room for the clocks to drift
    /// over `slots` of them.
    pub fn collision_slot(&mut self, slots: u64) -> Planned<u64> {
        let safe = self.drifting(self.longest_collision_bits(self.medium.round_trip_clocks), slots)?;
        let slot = self.slot(safe, "collisions could go unseen")?;
        self.messages_outlast(slot);
        Ok(slot)
    }

    /// How long a collision may be heard on a wire with this round trip, from the start of its slot.
    ///
    /// Two stations at one spot only differ at their source address. Then one bit is on the line and one waits in the
    /// framer before the jam, and the carrier outlasts it by a bit and a half.
    pub fn longest_collision_bits(&self, round_trip_clocks: u64) -> u64 {
        let circuits = 2 * self.reaction_clocks();
        self.bits(round_trip_clocks + circuits) + self.parameters.frame.identity_bits() + self.parameters.jam_bits + 5
    }

    /// From a decision to send until a station at the same spot can hold back, with four clocks to spare.
    pub fn reaction_clocks(&self) -> u64 {
        self.parameters.latency_clocks() + 4
    }

    /// `bits`, plus what two clocks may drift apart in `slots` times as long.
    pub fn drifting(&self, bits: u64, slots: u64) -> Planned<u64> {
        let kept = 1.0 - 2e-6 * self.medium.clock_ppm * slots as f64;
        if kept < 0.25 {
            let message = format!(
                "clocks this far apart cannot keep {slots} slots in step; use clocks within {:.0} ppm",
                (0.375e6 / slots as f64).floor()
            );
            return Err(ConfigError::new("wire.clock_ppm", message));
        }
        Ok((bits as f64 / kept).ceil() as u64)
    }

    /// The time of a frame with the longest payload and of its answer.
    pub fn longest_exchange_bits(&self) -> u64 {
        let parameters = &self.parameters;
        let payload = self.medium.longest_payload_bytes.min(parameters.max_payload_bytes());
        let answer =
            if parameters.ack == Ack::Frame { parameters.ack_window_bits + parameters.frame_bits(0) } else { 0 };
        parameters.frame_bits(payload) + answer
    }

    /// Whole bits that cover `clocks`.
    pub fn bits(&self, clocks: u64) -> u64 {
        clocks.div_ceil(self.parameters.clocks_per_bit)
    }

    /// Notes a hazard if `value` is below `safe`.
    pub fn at_least(&mut self, key: &'static str, value: u64, safe: u64, trouble: &str) {
        if value < safe {
            let message = format!("{value} bits is too short for this wire: {trouble}; use at least {safe}");
            self.hazards.push(ConfigError::new(key, message));
        }
    }
}
