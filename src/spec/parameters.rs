//! The numbers that a design is built from.

use super::format::{Ack, ETHERNET_GAP_BITS, ETHERNET_LONGEST_BYTES, FrameFormat};
use super::latencies::Latencies;
use super::phy::Phy;
use super::policy_register::{PolicyRegister, PolicyRegisters};
use super::service::Service;
use super::wait::Turns;

/// A design's options with every default filled in, and what follows from them. A time that it does not use is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Parameters {
    /// The frame on the wire.
    pub frame: FrameFormat,
    /// How a sender learns that its frame arrived.
    pub ack: Ack,
    /// The interface to the line.
    pub phy: Phy,
    /// Whether it has the port `rmii_no_link`.
    pub link_input: bool,
    /// Whether a second transmit queue goes first.
    pub urgent_queue: bool,
    /// Whether the waiting frames can be failed.
    pub flush: bool,
    /// Whether frames pass through registers, in place of the streams.
    pub frame_registers: bool,
    /// Whether the host's ports have a clock of their own.
    pub host_clock: bool,
    /// Whether the host writes a [`Service`] before each frame.
    pub frame_service: bool,
    /// Whether the host gets every frame on the line, and the station never sends.
    pub monitor: bool,
    /// Clock cycles in a bit.
    pub clocks_per_bit: u64,
    /// Whether the line pins are active low.
    pub invert_line: bool,
    /// Bytes in each frame buffer.
    pub buffer_bytes: u64,
    /// Tries before a frame fails.
    pub attempts: u64,
    /// The slot.
    pub slot_bits: u64,
    /// The silence after a frame.
    pub gap_bits: u64,
    /// The length of a jam.
    pub jam_bits: u64,
    /// How long the line is kept free for an answer.
    pub ack_window_bits: u64,
    /// Whether it is one of Hainich's policies, whose slots start one gap after each message.
    pub is_slotted: bool,
    /// Whether a sender stops at a collision.
    pub detects_collisions: bool,
    /// Whether the members answer a broadcast, so that its status tells of its arrival.
    pub acknowledges_broadcasts: bool,
    /// A healthy station on a silent line holds a frame back no longer than this, but for bad luck in a draw.
    pub longest_silence_bits: u64,
    /// Whether a collision after the first slot ends the frame, as in IEEE 802.3.
    pub late_collisions_fail: bool,
    /// Whether a frame fails on a line that is shorted or carries no frames. Otherwise it waits, or goes all the same.
    pub stuck_line_fails: bool,
    /// How stations take turns, if that bounds a frame's wait.
    pub turns: Option<Turns>,
    /// Whether it has the ports `claim_rx` and `claim_tx`, for the policy's use.
    pub has_claim_line: bool,
    /// Whether it has the port `tx_backlog`, for the policy's use.
    pub has_backlog: bool,
    /// Whether the policy is told a frame's destination before it lets the frame go.
    pub peeks_destination: bool,
    /// The delays of the PHY.
    pub latencies: Latencies,
    pub(crate) echo_bits: u64,
    /// Whether the policy keeps a gap, even if of 0 bits.
    pub has_gap: bool,
    pub(crate) shortest_gap_bits: u64,
    /// A shorter signal is a collision.
    pub(crate) message_bits: u64,
    /// Filler makes every frame this long, and so longer than `message_bits` by any station's clock.
    pub(crate) min_frame_bytes: u64,
    /// Entries in each table of the link: a power of two.
    pub(crate) peers: u64,
    pub(crate) multicast: bool,
    pub(crate) promiscuous: bool,
    pub(crate) policy: PolicyRegisters,
    /// Registers may change the settings, so counters need room to spare.
    pub(crate) adjustable: bool,
}

impl Parameters {
    /// Whether the registers reach a PHY's management interface.
    pub(crate) fn has_mdio(&self) -> bool {
        self.adjustable && self.phy != Phy::Manchester
    }

    /// The longest payload that the buffers and the frame format allow.
    pub fn max_payload_bytes(&self) -> u64 {
        self.longest_host_bytes().min(self.buffer_bytes - self.service_bytes()) - self.frame.host_header_bytes()
    }

    /// The bytes that the host writes before each frame.
    pub fn service_bytes(&self) -> u64 {
        if self.frame_service { Service::BYTES as u64 } else { 0 }
    }

    /// The least and the most bytes that a host may write for one frame, with its service.
    pub(crate) fn written_bytes(&self) -> (u64, u64) {
        let longest = self.frame.host_header_bytes() + self.max_payload_bytes();
        (self.service_bytes() + self.frame.shortest_host_bytes(), self.service_bytes() + longest)
    }

    /// How long `line_tx_en` is high for a frame with this payload. An ACK is a frame with none.
    pub fn frame_bits(&self, payload_bytes: u64) -> u64 {
        let bytes = self.frame.wire_bytes(payload_bytes);
        let marker = u64::from(self.frame == FrameFormat::Compact || bytes < self.min_frame_bytes);
        let filled = if self.ack == Ack::Tail { bytes + self.min_frame_bytes } else { bytes.max(self.min_frame_bytes) };
        8 * filled + marker
    }

    /// What the CAMs add to the wire's delay: from one station's decision to send until another's would be withheld.
    pub fn latency_clocks(&self) -> u64 {
        // The four are the link's and the policy's registers.
        self.latencies.send_clocks + self.latencies.carrier_on_clocks + 4
    }

    /// The value that the policy has given one of its settings, or 0.
    pub fn setting(&self, register: &PolicyRegister) -> u64 {
        self.policy.values[register.number].unwrap_or(0)
    }

    /// The largest value that a setting of this value may be changed to.
    pub fn limit(&self, value: u64) -> u64 {
        if self.adjustable { (4 * value).next_power_of_two().clamp(256, 1 << 22) - 1 } else { value }
    }

    /// A start delimiter counts only if it ends within so many bits of the carrier's start.
    pub(crate) fn opening_bits(&self) -> u64 {
        // Hubs lengthen a preamble, and a chip may hand it over long after it has raised its carrier.
        if self.phy.is_ethernet() { 128 } else { self.frame.opening_bits() }
    }

    /// What a slot must leave to two stations at one spot, besides their jams.
    pub(crate) fn clash_bits(&self) -> u64 {
        if self.phy.is_ethernet() {
            // A chip finds the collision at once, but the preamble is sent whole, and the next slot's frame needs a gap.
            8 * self.frame.preamble_bytes() + ETHERNET_GAP_BITS
        } else {
            self.frame.identity_bits()
        }
    }

    /// The frame that every receiver takes for longer than `bits`: its clock may be 3% slower, and its carrier may
    /// start a bit late.
    pub(crate) fn frame_bytes_outlasting(bits: u64) -> u64 {
        (bits + bits / 32 + 2).div_ceil(8)
    }

    /// What to take from `message_bits`, before dividing by 8, for the byte from which a jam comes too late: the jam,
    /// the three bits before it, the carrier after it, and four bits for the clocks, less the byte that counts as 1.
    pub(crate) fn commit_margin_bits(&self) -> u64 {
        (self.jam_bits + self.latencies.carrier_off_clocks.div_ceil(self.clocks_per_bit) + 7) - 8
    }

    /// That byte, or 0 if it lies within the shortest frame.
    pub(crate) fn commit_byte(&self) -> u64 {
        let byte = self.message_bits.saturating_sub(self.commit_margin_bits()) / 8;
        if byte > self.frame.wire_bytes(0) { byte } else { 0 }
    }

    /// The largest that `message_bits` becomes when a register lengthens the slot.
    pub(crate) fn longest_message_bits(&self) -> u64 {
        self.message_bits + (self.limit(self.slot_bits) - self.slot_bits)
    }

    /// The largest that `min_frame_bytes` becomes.
    pub(crate) fn most_min_frame_bytes(&self) -> u64 {
        if self.adjustable { Self::frame_bytes_outlasting(self.longest_message_bits()) } else { self.min_frame_bytes }
    }

    /// The longest frame that a host can receive.
    pub(crate) fn longest_host_bytes(&self) -> u64 {
        match self.frame {
            FrameFormat::Compact => self.buffer_bytes,
            FrameFormat::Ethernet => self.buffer_bytes.min(ETHERNET_LONGEST_BYTES),
        }
    }

    /// A carrier that lasts so long has outlasted any frame.
    #[doc(hidden)]
    pub fn jabber_bits(&self) -> u64 {
        let longest_bits = self.longest_signal_bits();
        (longest_bits + longest_bits / 8).next_power_of_two() - 1
    }

    /// The longest proper signal, also of a station with larger buffers where the format sets the limit.
    pub(crate) fn longest_signal_bits(&self) -> u64 {
        let payload = match self.frame {
            FrameFormat::Compact => self.buffer_bytes - self.frame.host_header_bytes(),
            FrameFormat::Ethernet => ETHERNET_LONGEST_BYTES,
        };
        let most_filler = Self { min_frame_bytes: self.most_min_frame_bytes(), ..self.clone() };
        most_filler.frame_bits(payload).max(self.longest_message_bits())
    }
}
