//! The header of a compact frame, as data. The hardware and the dissector for Wireshark are both built from it.

use crate::spec::COMPACT_HEADER_BYTES;

/// A field of the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// A short name, in lower case.
    pub name: &'static str,
    /// What it means, in a few words.
    pub summary: &'static str,
    /// Its first byte, counted from the one after the start delimiter.
    pub offset: usize,
    /// Its bytes, the high one first.
    pub bytes: usize,
    /// Its bits within those bytes.
    pub mask: u64,
    /// The values that have names.
    pub values: &'static [(u64, &'static str)],
}

impl Field {
    const fn new(name: &'static str, offset: usize, mask: u64, summary: &'static str) -> Self {
        Self { name, summary, offset, bytes: mask.ilog2() as usize / 8 + 1, mask, values: &[] }
    }

    const fn with(self, values: &'static [(u64, &'static str)]) -> Self {
        Self { values, ..self }
    }

    /// The place of its lowest bit.
    pub const fn shift(&self) -> u64 {
        self.mask.trailing_zeros() as u64
    }

    /// The place of its last byte.
    pub const fn last_byte(&self) -> u64 {
        (self.offset + self.bytes - 1) as u64
    }

    /// Its value in a frame that begins after the start delimiter, if the frame is long enough.
    pub fn read(&self, frame: &[u8]) -> Option<u64> {
        let bytes = frame.get(self.offset..self.offset + self.bytes)?;
        let word = bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        Some((word & self.mask) >> self.shift())
    }
}

/// Bytes between the start delimiter and the payload.
pub const HEADER_BYTES: usize = COMPACT_HEADER_BYTES as usize;

/// [`KIND`] of a frame with a payload.
pub const DATA: u64 = 0;
/// [`KIND`] of the answer that a frame has been taken.
pub const ACK: u64 = 1;
/// [`KIND`] of the answer that it has not.
pub const NAK: u64 = 2;

/// Who sends the frame.
pub const SOURCE: Field = Field::new("source", 0, 0xFFFF, "Source");
/// Whom it is for.
pub const DESTINATION: Field = Field::new("destination", 2, 0xFFFF, "Destination").with(&[(0xFFFF, "Broadcast")]);
/// What the frame is.
pub const KIND: Field = Field::new("kind", 4, 0x03, "Kind").with(&[(DATA, "Data"), (ACK, "ACK"), (NAK, "NAK")]);
/// The frame is a broadcast, or an answer to one.
pub const BROADCAST: Field = Field::new("broadcast", 4, 0x04, "Broadcast, or an answer to one");
/// `dp`: the sender asks to keep the line.
pub const SOI: Field = Field::new("soi", 4, 0x08, "Sender overload");
/// `dp`: the receiver asks for a pause.
pub const ROI: Field = Field::new("roi", 4, 0x10, "Receiver overload");
/// In a data frame, the receiver may give the frame another number. In an answer, it has: [`SEQUENCE`] is that number.
pub const RENUMBER: Field = Field::new("renumber", 4, 0x20, "The receiver may renumber it, or has");
/// The frame's number follows the last one that its receiver has confirmed.
pub const IN_STEP: Field = Field::new("in_step", 4, 0x40, "The sender is in step with the receiver");
/// In a NAK: the receiver cannot tell whether its host has had the frame, so a repeat is of no use. In a data frame the
/// same bit says that no answer is wanted.
pub const UNSURE: Field = Field::new("unsure", 4, 0x80, "Data: wants no answer. NAK: may have had the frame");
/// The number by which a receiver knows a repeat. An answer copies it, unless it has [`RENUMBER`].
pub const SEQUENCE: Field = Field::new("sequence", 5, 0x7F, "Sequence number");
/// The receiver may have taken the frame in an earlier attempt.
pub const REPEAT: Field = Field::new("repeat", 5, 0x80, "May have been taken before");
/// `dp`: the phase of the rotation that holds after this exchange.
pub const PHASE: Field = Field::new("phase", 6, 0xFF, "Phase of the rotation");

/// Every field, in the order of the wire.
pub const FIELDS: &[Field] =
    &[SOURCE, DESTINATION, KIND, BROADCAST, SOI, ROI, RENUMBER, IN_STEP, UNSURE, SEQUENCE, REPEAT, PHASE];
