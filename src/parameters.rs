//! The numbers that a design is built from.

use crate::frame::ETHERNET_LONGEST_BYTES;
use crate::line::{CarrierSense, Synchroniser};
use crate::{Ack, FrameFormat, Timer};

/// A design's options with every default filled in, and what follows from them. A time that it does not use is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Parameters {
    /// The frame on the wire.
    pub frame: FrameFormat,
    /// How a sender learns that its frame arrived.
    pub ack: Ack,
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
    pub(crate) echo_bits: u64,
    pub(crate) shortest_gap_bits: u64,
    /// A shorter signal is a collision.
    pub(crate) message_bits: u64,
    /// Filler makes every frame this long, and so longer than `message_bits` by any station's clock.
    pub(crate) min_frame_bytes: u64,
    pub(crate) multicast: bool,
    pub(crate) promiscuous: bool,
    pub(crate) late_collisions_fail: bool,
    pub(crate) has_claim_line: bool,
    pub(crate) has_backlog: bool,
    pub(crate) peeks_destination: bool,
    /// A retry delay is a random number of `retry_width` bits times this.
    pub(crate) retry_unit_bits: u64,
    pub(crate) retry_width: u32,
    pub(crate) spread_unit_bits: u64,
    pub(crate) spread_width: u32,
    pub(crate) w1_bits: u64,
    pub(crate) w2_bits: u64,
    pub(crate) w3_bits: u64,
    /// Registers may change the settings, so counters need room to spare.
    pub(crate) adjustable: bool,
}

impl Parameters {
    /// The longest payload that the buffers and the frame format allow.
    pub fn max_payload_bytes(&self) -> u64 {
        self.longest_host_bytes() - self.frame.host_header_bytes()
    }

    /// How long `line_tx_en` is high for a frame with this payload. An ACK is a frame with none.
    pub fn frame_bits(&self, payload_bytes: u64) -> u64 {
        let bytes = self.frame.wire_bytes(payload_bytes);
        let marker = u64::from(self.frame == FrameFormat::Compact || bytes < self.min_frame_bytes);
        let filled = if self.ack == Ack::Tail { bytes + self.min_frame_bytes } else { bytes.max(self.min_frame_bytes) };
        8 * filled + marker
    }

    /// Slotted policies: from the cycle in which `line_rx` falls at the end of a message to the one in which
    /// `line_tx_en` rises in the first slot.
    pub fn first_slot_clocks(&self) -> u64 {
        Synchroniser::DELAY_CLOCKS
            + CarrierSense::hold_clocks(self.clocks_per_bit)
            + self.gap_bits * self.clocks_per_bit
            + crate::access::slotted::START_CLOCKS
    }

    /// What the CAMs add to the wire's delay: from one station's decision to send until another's would be withheld.
    /// A frame's first half bit is inactive, and so counts.
    pub fn latency_clocks(&self) -> u64 {
        self.clocks_per_bit / 2 + Synchroniser::DELAY_CLOCKS + 4
    }

    /// A timer that counts bit times, wide enough for a setting that is `bits` in this design.
    pub fn timer(&self, bits: u64) -> Timer {
        Timer::new(self.clocks_per_bit, self.limit(bits))
    }

    /// The largest value that a setting of this value may be changed to.
    pub(crate) fn limit(&self, value: u64) -> u64 {
        if self.adjustable { (4 * value).next_power_of_two().clamp(256, 1 << 22) - 1 } else { value }
    }

    /// The frame that every receiver takes for longer than `bits`: its clock may be 3% slower, and its carrier starts
    /// half a bit into the frame.
    pub(crate) fn frame_bytes_outlasting(bits: u64) -> u64 {
        (bits + bits / 32 + 2).div_ceil(8)
    }

    /// The largest that `message_bits` becomes when a register lengthens the slot.
    pub(crate) fn longest_message_bits(&self) -> u64 {
        self.message_bits + (self.limit(self.slot_bits) - self.slot_bits)
    }

    /// The largest that `min_frame_bytes` becomes.
    pub(crate) fn most_min_frame_bytes(&self) -> u64 {
        if self.adjustable { Self::frame_bytes_outlasting(self.longest_message_bits()) } else { self.min_frame_bytes }
    }

    pub(crate) fn longest_host_bytes(&self) -> u64 {
        match self.frame {
            FrameFormat::Compact => self.buffer_bytes,
            FrameFormat::Ethernet => self.buffer_bytes.min(ETHERNET_LONGEST_BYTES),
        }
    }

    /// The longest proper signal, also of a station with larger buffers where the format sets the limit.
    pub(crate) fn longest_signal_bits(&self) -> u64 {
        let payload = match self.frame {
            FrameFormat::Compact => self.max_payload_bytes(),
            FrameFormat::Ethernet => ETHERNET_LONGEST_BYTES,
        };
        let most_filler = Self { min_frame_bytes: self.most_min_frame_bytes(), ..self.clone() };
        most_filler.frame_bits(payload).max(self.longest_message_bits())
    }
}
