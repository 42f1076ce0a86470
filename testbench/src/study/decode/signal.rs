//! One signal of a recording: its frame, or where and why it broke.
//!
//! Only the receiver says whether a frame is good. The rest of this file explains its refusals.

use crc::{CRC_32_ISO_HDLC, Crc};
use csma_cam::FrameFormat;
use csma_cam::frame::layout::HEADER_BYTES;
use serde::Serialize;

use super::listener::Heard;
use super::timing::{Timing, measure};

pub(super) const FCS_BYTES: usize = 4;
const ETHERNET_BYTES: std::ops::RangeInclusive<usize> = 64..=1522;
/// Longer than an end marker or Ethernet's idle pulse.
const JAM_BITS: f64 = 3.6;
/// Longer than any jam.
const STUCK_BITS: f64 = 300.0;
/// A signal that goes on for this long after the receiver's last bit has broken, and has not just ended.
const TAIL_BITS: f64 = 4.0;
/// Twice what the receiver is built for.
pub(super) const RATE_ERROR: f64 = 0.02;

/// The clock of the receiver, against the recording's times.
#[derive(Clone, Copy)]
pub(super) struct Timebase {
    pub start_s: f64,
    pub end_s: f64,
    pub clock_hz: f64,
    pub bit_s: f64,
}

impl Timebase {
    /// The first cycle that sees an edge. An odd phase keeps the clock off the edges of a recording made on its grid.
    pub fn cycle(&self, time_s: f64) -> u64 {
        ((time_s - self.start_s) * self.clock_hz + 0.618) as u64
    }

    pub fn time_s(&self, cycle: u64) -> f64 {
        self.start_s + cycle as f64 / self.clock_hz
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Frame,
    Glitch,
    Stuck,
    CutOff,
    WrongRate,
    Collision,
    NoDelimiter,
    BrokenCode,
    BadLength,
    BadEnd,
    BadCrc,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Signal {
    /// From 1.
    pub number: u64,
    pub start_s: f64,
    pub end_s: f64,
    pub verdict: Verdict,
    /// Empty for a frame.
    pub reason: String,
    /// When the receiver gave its last bit, if the bits stopped before the signal did.
    pub broke_at_s: Option<f64>,
    /// The bits that it gave after the start delimiter.
    pub received_bits: u64,
    /// Their whole bytes, the FCS too.
    #[serde(serialize_with = "as_hex")]
    pub received: Vec<u8>,
    #[serde(flatten)]
    pub timing: Option<Timing>,
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn as_hex<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&hex(bytes))
}

impl Signal {
    /// `pulses` are those of the recording behind what was `heard`.
    pub(super) fn new(number: u64, heard: Heard, pulses: &[[f64; 2]], base: &Timebase, format: FrameFormat) -> Self {
        let start_s = pulses.first().map_or(base.time_s(heard.start), |pulse| pulse[0]);
        let end_s = pulses.last().map_or(base.time_s(heard.end), |pulse| pulse[1]);
        let last_bit_s = Some(base.time_s(heard.last_bit)).filter(|_| !heard.is_intact && !heard.bytes.is_empty());
        let mut signal = Self {
            number,
            start_s,
            end_s,
            verdict: Verdict::Frame,
            reason: String::new(),
            broke_at_s: last_bit_s.filter(|last_bit_s| end_s - last_bit_s > TAIL_BITS * base.bit_s),
            received_bits: if heard.bytes.is_empty() { 0 } else { 8 * heard.bytes.len() as u64 + heard.spare_bits },
            received: heard.bytes,
            timing: measure(pulses, base.bit_s),
        };
        if !heard.is_intact {
            let longest_s = pulses.iter().map(|[from, to]| to - from).fold(0.0, f64::max);
            (signal.verdict, signal.reason) = signal.explain(longest_s / base.bit_s, base, format);
        }
        signal
    }

    /// A good frame without its FCS.
    pub fn frame(&self) -> Option<&[u8]> {
        (self.verdict == Verdict::Frame).then(|| &self.received[..self.received.len().saturating_sub(FCS_BYTES)])
    }

    fn has_good_crc(&self) -> bool {
        let split = self.received.split_last_chunk().filter(|(bytes, _)| !bytes.is_empty());
        split.is_some_and(|(bytes, fcs)| Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(bytes).to_le_bytes() == *fcs)
    }

    fn explain(&self, longest_bits: f64, base: &Timebase, format: FrameFormat) -> (Verdict, String) {
        let (bytes, lasted_bits) = (self.received.len(), (self.end_s - self.start_s) / base.bit_s);
        let place = match bytes {
            0 => "before any byte".into(),
            _ => format!("after {bytes} bytes and {} bits", self.received_bits - 8 * bytes as u64),
        };
        let (is_legal, lengths) = match format {
            FrameFormat::Ethernet => (ETHERNET_BYTES.contains(&bytes), "64 to 1,522"),
            _ => (bytes >= HEADER_BYTES + FCS_BYTES, "at least 11"),
        };
        let rate_error = self.timing.map_or(0.0, |timing| timing.bit_rate * base.bit_s - 1.0);
        let is_at = |one_s: f64, other_s: f64| (one_s - other_s).abs() < 1.5 * base.bit_s;
        let bad_length = (Verdict::BadLength, format!("it has {bytes} bytes with its FCS, and a frame has {lengths}"));

        if longest_bits > STUCK_BITS {
            (Verdict::Stuck, format!("the line stays active for {longest_bits:.0} bits, longer than any jam"))
        } else if self.has_good_crc() && is_legal {
            let reason = "its CRC is good, but it does not end as a frame of this build must: with its end marker, and \
                          late enough to be no collision";
            (Verdict::BadEnd, reason.into())
        } else if self.has_good_crc() {
            bad_length
        } else if lasted_bits < 2.0 {
            (Verdict::Glitch, "it is too short for any transmission".into())
        } else if longest_bits > JAM_BITS {
            (Verdict::Collision, format!("the line is jammed for {longest_bits:.0} bits, {place}"))
        } else if rate_error.abs() > RATE_ERROR && lasted_bits > 64.0 {
            (Verdict::WrongRate, format!("its bit rate is {:+.1}% off `cam.bit_rate`", 100.0 * rate_error))
        } else if self.broke_at_s.is_some() {
            (Verdict::BrokenCode, format!("an edge is missing or out of place {place}"))
        } else if bytes > 0 && is_at(self.end_s, base.end_s) {
            (Verdict::CutOff, format!("the recording ends within it, {place}"))
        } else if is_at(self.start_s, base.start_s) {
            (Verdict::CutOff, "the recording may begin within it, and the receiver found no frame".into())
        } else if bytes == 0 {
            (Verdict::NoDelimiter, format!("the receiver found no start delimiter in its {lasted_bits:.0} bits"))
        } else if !is_legal {
            bad_length
        } else {
            (Verdict::BadCrc, format!("it ends {place}, with a bad CRC: a bit is wrong, or its end is lost"))
        }
    }
}
