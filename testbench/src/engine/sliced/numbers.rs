//! Converts between 16 planes and the number that they hold in each of 64 lanes.

use std::ops::{Index, IndexMut};

/// A number for each lane of one word. Sixteen words of the planes are four squares of bits side by side, and these
/// are the squares transposed.
#[derive(Default)]
pub(super) struct Numbers([[u16; 4]; 16]);

impl Numbers {
    /// Those in this `word` of at most 16 planes, the least significant first.
    #[inline]
    pub fn of_planes<const W: usize>(planes: &[[u64; W]], word: usize) -> Self {
        let rows = transposed(std::array::from_fn(|bit| planes.get(bit).map_or(0, |plane| plane[word])));
        Self(rows.map(|row| std::array::from_fn(|square| (row >> (16 * square)) as u16)))
    }

    /// One word of each plane.
    #[inline]
    pub fn planes(&self) -> [u64; 16] {
        transposed(self.0.map(|row| row.iter().rev().fold(0, |word, &number| word << 16 | u64::from(number))))
    }
}

impl Index<usize> for Numbers {
    type Output = u16;

    #[inline]
    fn index(&self, lane: usize) -> &u16 {
        &self.0[lane % 16][lane / 16 % 4]
    }
}

impl IndexMut<usize> for Numbers {
    #[inline]
    fn index_mut(&mut self, lane: usize) -> &mut u16 {
        &mut self.0[lane % 16][lane / 16 % 4]
    }
}

/// Swaps the two corners off the diagonal of each square, then those of each of its quarters, and so on.
#[inline]
fn transposed(mut rows: [u64; 16]) -> [u64; 16] {
    swap_corners::<8>(&mut rows, 0x00FF_00FF_00FF_00FF);
    swap_corners::<4>(&mut rows, 0x0F0F_0F0F_0F0F_0F0F);
    swap_corners::<2>(&mut rows, 0x3333_3333_3333_3333);
    swap_corners::<1>(&mut rows, 0x5555_5555_5555_5555);
    rows
}

#[inline]
fn swap_corners<const SIDE: usize>(rows: &mut [u64; 16], low_columns: u64) {
    for [upper, lower] in rows.as_chunks_mut::<SIDE>().0.as_chunks_mut().0 {
        for (upper, lower) in upper.iter_mut().zip(lower) {
            let difference = (*upper >> SIDE ^ *lower) & low_columns;
            *upper ^= difference << SIDE;
            *lower ^= difference;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Numbers;
    use crate::engine::sliced::memory::get;

    #[test]
    fn each_lane_has_its_bit_of_every_plane_and_gives_it_back() {
        let planes: Vec<[u64; 2]> =
            (1..=16_u64).map(|bit| [0, bit.pow(3).wrapping_mul(0x9E37_79B9_7F4A_7C15)]).collect();
        for width in [0, 1, 9, 16] {
            let numbers = Numbers::of_planes(&planes[..width], 1);
            (0..64).for_each(|lane| assert_eq!(u64::from(numbers[lane]), get(&planes[..width], 64 + lane)));
            assert_eq!(numbers.planes(), std::array::from_fn(|bit| if bit < width { planes[bit][1] } else { 0 }));
        }
    }
}
