//! Skips idle logic. The engine samples the circuit as it runs, and from time to time rebuilds its usual step so
//! that the logic which was seldom needed lies behind tests.

mod plan;
mod profile;
mod wakers;

use profile::{Profile, SAMPLES};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use super::compile::{self, InstructionSet, Mapping, Program, Region};
use super::kernel::Block;
use super::model::Model;
use crate::engine::Workload;

/// A run of fewer steps would not win back the cost of a profile, so it is sampled only sparsely.
const SHORT_RUN: u64 = 100_000;
/// The mean number of steps between pairs of samples, for the first profile.
const FIRST_GAP: u32 = 128;
/// Each profile takes so many times as long as the one before, up to [`LONGEST_GAP`].
const GAP_GROWTH: u32 = 8;
const LONGEST_GAP: u32 = 1 << 16;

pub(super) struct Tuner<const W: usize> {
    mapping: Mapping,
    /// The nodes that the usual step needs, in order.
    nodes: Vec<usize>,
    values: Vec<[u64; W]>,
    profile: Profile,
    gap: u32,
    countdown: u32,
    block: usize,
    /// Even gaps would fall in step with the bits on the line.
    random: Pcg32,
}

impl<const W: usize> Tuner<W> {
    pub fn new(model: &Model, instructions: InstructionSet, workload: Workload) -> Self {
        let mapping = Mapping::new(&model.graph, instructions, model.usual_targets().map(|target| target.value));
        let is_needed = |&node: &usize| mapping.uses[node] > 0 || model.places[node].is_some();
        let gap = match workload.cycles {
            _ if workload.tunes_at_once => 1,
            ..SHORT_RUN => FIRST_GAP * GAP_GROWTH,
            _ => FIRST_GAP,
        };
        Self {
            nodes: (0..model.places.len()).filter(is_needed).collect(),
            values: vec![[0; W]; model.places.len()],
            mapping,
            profile: Profile::new(model),
            gap,
            countdown: gap,
            block: 0,
            random: Pcg32::seed_from_u64(0),
        }
    }

    /// The usual step with nothing skipped.
    pub fn first_program(&self, model: &Model) -> Program {
        let everything = Region { targets: model.usual_targets().collect(), wakers: Vec::new(), flags: u32::MAX };
        compile::build(model, &self.mapping, &everything, Vec::new())
    }

    /// Counts a step, and returns the block to be sampled before it, if one is due.
    #[inline]
    pub fn due(&mut self) -> Option<usize> {
        self.countdown -= 1;
        (self.countdown == 0).then_some(self.block)
    }

    /// Samples one of `blocks`. Returns a new usual step if that completes a profile.
    pub fn sample(&mut self, model: &Model, block: &Block<W>, blocks: usize, plane_words: usize) -> Option<Program> {
        self.profile.sample(model, &self.nodes, block, plane_words, &mut self.values);
        self.countdown = 1;
        if self.profile.taken().is_multiple_of(2) {
            self.countdown = self.random.random_range(1..2 * self.gap);
            self.block = (self.block + 1) % blocks;
        }
        (self.profile.taken() == SAMPLES).then(|| {
            let profile = std::mem::replace(&mut self.profile, Profile::new(model));
            self.gap = (self.gap * GAP_GROWTH).min(LONGEST_GAP);
            let (always, guarded) = plan::plan(model, &self.mapping, &profile);
            compile::build(model, &self.mapping, &always, guarded)
        })
    }
}
