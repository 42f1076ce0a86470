//! Notices when a step changes nothing, at almost no cost to the steps that do.

use super::model::IN_USE;

/// Steps between looks. A prime, so that a counter does not seem to stand still.
const INTERVAL: u32 = 37;

/// Compares the whole state before and after a step, but only once a word that used to move has stopped.
#[derive(Default)]
pub(super) struct RestDetector {
    is_at_rest: bool,
    countdown: u32,
    /// A word of the state that moved in the last comparison, and its value at the last look.
    witness: (usize, u64),
    is_comparing: bool,
    before: Vec<u64>,
}

impl RestDetector {
    pub fn is_at_rest(&self) -> bool {
        self.is_at_rest
    }

    /// The state has changed from outside.
    pub fn disturb(&mut self) {
        self.is_at_rest = false;
    }

    #[inline]
    pub fn before_step(&mut self, state: &[u64]) {
        self.is_comparing = self.is_at_rest;
        if self.countdown == 0 {
            self.countdown = INTERVAL;
            let now = state[self.witness.0];
            self.is_comparing |= std::mem::replace(&mut self.witness.1, now) == now;
        }
        self.countdown -= 1;
        // At rest, the copy from the last step still holds.
        if self.is_comparing && !self.is_at_rest {
            self.before.clear();
            self.before.extend_from_slice(state);
        }
    }

    /// `is_whole` says that the step clocked every lane and wrote no RAM. A block has `slots` vectors of `W` words.
    #[inline]
    pub fn after_step<const W: usize>(&mut self, state: &[u64], slots: usize, is_whole: bool) {
        self.is_at_rest = self.is_comparing && is_whole && self.compare::<W>(state, slots);
    }

    fn compare<const W: usize>(&mut self, state: &[u64], slots: usize) -> bool {
        let blocks = state.chunks(slots * W).zip(self.before.chunks(slots * W));
        for (block, (now, before)) in blocks.enumerate().filter(|(_, (now, before))| now != before) {
            let moved = |&word: &usize| (now[word] ^ before[word]) & now[IN_USE * W + word % W] != 0;
            if let Some(word) = (0..now.len()).find(moved) {
                self.witness = (block * slots * W + word, before[word]);
                return false;
            }
        }
        true
    }
}
