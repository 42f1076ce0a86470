//! Frames as the manual describes them, built without the hardware.

use bitvec::prelude::*;

pub const FCS: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// The level of each half bit.
pub type Halves = Vec<bool>;

pub fn manchester(bytes: &[u8]) -> Halves {
    bytes.view_bits::<Lsb0>().iter().by_vals().flat_map(|bit| [!bit, bit]).collect()
}

pub fn with_fcs(bytes: &[u8]) -> Vec<u8> {
    [bytes, &FCS.checksum(bytes).to_le_bytes()].concat()
}

/// `bytes` run from the destination to the end of any pad.
pub fn ethernet(bytes: &[u8]) -> Halves {
    manchester(&[&[0x55; 7][..], &[0xD5], &with_fcs(bytes)].concat())
}

/// `control` is flags, sequence and phase.
pub fn compact(source: u16, destination: u16, control: [u8; 3], payload: &[u8]) -> Halves {
    let body = [&source.to_be_bytes()[..], &destination.to_be_bytes(), &control, payload].concat();
    let mut halves = manchester(&[&[0x55, 0xD5][..], &with_fcs(&body)].concat());
    halves.extend([true; 2]);
    halves
}

/// What a receiver samples if a half bit lasts `clocks` of its cycles and the first begins `phase` of a cycle early.
pub fn sampled(halves: &[bool], clocks: f64, phase: f64) -> Vec<bool> {
    (0..).map_while(|cycle| halves.get(((f64::from(cycle) + phase) / clocks) as usize).copied()).collect()
}

/// At eight clocks a bit.
pub fn clocked(halves: &[bool]) -> Vec<bool> {
    sampled(halves, 4.0, 0.0)
}

/// Bytes that differ from place to place and from seed to seed.
pub fn pattern(seed: u8, length: usize) -> Vec<u8> {
    (0..length).map(|place| (place as u8).wrapping_mul(37).wrapping_add(seed) ^ (place >> 8) as u8).collect()
}
