//! Sets of lanes, a bit each.

use std::ops::Range;

pub(crate) use crate::engine::lanes_of;

/// Whether `lane` is in `plane`.
#[inline]
pub(crate) fn has(plane: &[u64], lane: usize) -> bool {
    plane[lane / 64] >> (lane % 64) & 1 == 1
}

/// Puts `lane` into `plane` or takes it out.
#[inline]
pub(crate) fn put(plane: &mut [u64], lane: usize, level: bool) {
    let word = &mut plane[lane / 64];
    *word = *word & !(1 << (lane % 64)) | u64::from(level) << (lane % 64);
}

/// Inverts the bit of `lane`.
#[inline]
pub(crate) fn toggle(plane: &mut [u64], lane: usize) {
    plane[lane / 64] ^= 1 << (lane % 64);
}

/// Whether two planes have a lane in common, as far as the shorter goes.
#[inline]
pub(crate) fn meet(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |any, (a, b)| any | a & b) != 0
}

/// The words that a range of lanes touches, each with the range's bits in it.
pub(crate) fn masks_of(lanes: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    (lanes.start / 64..lanes.end.div_ceil(64)).map(move |word| {
        let below = |lane: usize| u64::MAX.unbounded_shl(lane.saturating_sub(word * 64).min(64) as u32);
        (word, below(lanes.start) & !below(lanes.end))
    })
}

/// Puts a range of lanes into `plane` or takes it out.
pub(crate) fn fill(plane: &mut [u64], lanes: Range<usize>, level: bool) {
    for (word, mask) in masks_of(lanes) {
        plane[word] = if level { plane[word] | mask } else { plane[word] & !mask };
    }
}
