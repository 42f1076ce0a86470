//! Samples of a running circuit: at which moments each bit of logic was 1 in some lane of a block.

use std::ops::BitOr;

use csma_cam::hdl::gates::{Gate, Literal};

use crate::engine::sliced::kernel::Block;
use crate::engine::sliced::model::{IN_USE, Model, Place};

/// Samples in a profile. They come in pairs, from two steps in a row.
pub const SAMPLES: usize = 512;

/// A set of samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moments([u64; SAMPLES / 64]);

impl Moments {
    /// Their share of all samples.
    pub fn share(self) -> f32 {
        self.0.iter().map(|word| word.count_ones()).sum::<u32>() as f32 / SAMPLES as f32
    }

    pub fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    /// How often one step is among them and the next is not, or the other way round.
    pub fn flicker(self) -> f32 {
        2.0 * Self(self.0.map(|word| (word ^ word >> 1) & 0x5555_5555_5555_5555)).share()
    }
}

impl BitOr for Moments {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

pub struct Profile {
    /// By literal.
    moments: Vec<Moments>,
    taken: usize,
}

impl Profile {
    pub fn new(model: &Model) -> Self {
        Self { moments: vec![Moments::default(); 2 * model.places.len()], taken: 0 }
    }

    pub fn taken(&self) -> usize {
        self.taken
    }

    /// When `literal` was 1 in some lane.
    pub fn moments(&self, literal: Literal) -> Moments {
        self.moments[literal.index()]
    }

    /// Evaluates `nodes`, in order, on one block. `values` has room for every node.
    pub fn sample<const W: usize>(
        &mut self,
        model: &Model,
        nodes: &[usize],
        block: &Block<W>,
        plane_words: usize,
        values: &mut [[u64; W]],
    ) {
        let in_use = block.state[IN_USE];
        for &node in nodes {
            let operand = |literal: Literal| values[literal.node()].map(|word| word ^ mask(literal.is_inverted()));
            let value = match (model.graph.gates()[node], model.places[node]) {
                (Gate::And(a, b), _) => each(operand(a), operand(b), |a, b| a & b),
                (Gate::Xor(a, b), _) => each(operand(a), operand(b), |a, b| a ^ b),
                (_, Some(Place::Input(plane))) => std::array::from_fn(|word| block.inputs[plane * plane_words + word]),
                (_, Some(Place::State(slot))) => block.state[slot],
                _ => [0; W],
            };
            values[node] = value;
            for inverted in [false, true] {
                let ones = each(value, in_use, |value, in_use| (value ^ mask(inverted)) & in_use);
                let is_seen = ones.iter().fold(0, |any, word| any | word) != 0;
                let moments = &mut self.moments[Literal::of(node).inverted_if(inverted).index()];
                moments.0[self.taken / 64] |= u64::from(is_seen) << (self.taken % 64);
            }
        }
        self.taken += 1;
    }
}

fn mask(set: bool) -> u64 {
    u64::from(set).wrapping_neg()
}

#[inline(always)]
fn each<const W: usize>(a: [u64; W], b: [u64; W], function: impl Fn(u64, u64) -> u64) -> [u64; W] {
    std::array::from_fn(|word| function(a[word], b[word]))
}
