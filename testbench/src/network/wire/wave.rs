//! Signals on their way along cables, in one direction.
//!
//! A *tap* is a place with stations. The taps of all cables lie in one plane, in the order of their places. What
//! leaves a tap reaches its neighbour some cycles later, so a cycle costs a shift and a look into the past for every
//! 64 taps, however many signals there are.

/// One direction of travel.
pub(super) struct Wave {
    stages: Vec<Stage>,
}

/// The 64 taps of one word.
#[derive(Default)]
struct Stage {
    /// Each distance to the neighbour upstream, with the taps that have it.
    spacings: Vec<(u64, u64)>,
    /// What left those neighbours, by cycle modulo the length: a power of two above every spacing.
    history: Vec<u64>,
}

impl Wave {
    /// `spacings` holds, for each tap, the cycles from its neighbour upstream, or 0 if it has none.
    pub fn new(spacings: &[u64]) -> Self {
        let stage = |taps: &[u64]| {
            let mut stage = Stage::default();
            for (bit, &spacing) in taps.iter().enumerate().filter(|&(_, &spacing)| spacing > 0) {
                match stage.spacings.iter_mut().find(|(known, _)| *known == spacing) {
                    Some((_, mask)) => *mask |= 1 << bit,
                    None => stage.spacings.push((spacing, 1 << bit)),
                }
            }
            let longest = taps.iter().copied().max().unwrap_or(0);
            stage.history = vec![0; (longest as usize + 1).next_power_of_two()];
            stage
        };
        Self { stages: spacings.chunks(64).map(stage).collect() }
    }

    /// The cycles of history that are kept: 1 if no tap has a neighbour.
    pub fn depth(&self) -> u64 {
        self.stages.iter().map(|stage| stage.history.len()).max().unwrap_or(1) as u64
    }

    /// One cycle of travel to higher taps. Sets `arriving` to the taps that a signal from another tap reaches.
    #[inline]
    pub fn rise(&mut self, now: u64, driven: &[u64], arriving: &mut [u64]) {
        let mut carry = 0;
        for ((stage, driven), arriving) in self.stages.iter_mut().zip(driven).zip(arriving) {
            *arriving = stage.arriving(now);
            let leaving = *arriving | driven;
            stage.record(now, leaving << 1 | carry);
            carry = leaving >> 63;
        }
    }

    /// One cycle of travel to lower taps. Adds to `arriving`.
    #[inline]
    pub fn fall(&mut self, now: u64, driven: &[u64], arriving: &mut [u64]) {
        let mut carry = 0;
        for ((stage, driven), arriving) in self.stages.iter_mut().zip(driven).zip(arriving).rev() {
            let from_above = stage.arriving(now);
            *arriving |= from_above;
            let leaving = from_above | driven;
            stage.record(now, leaving >> 1 | carry);
            carry = leaving << 63;
        }
    }
}

impl Stage {
    #[inline]
    fn slot(&self, cycle: u64) -> usize {
        cycle as usize & (self.history.len() - 1)
    }

    #[inline]
    fn arriving(&self, now: u64) -> u64 {
        let left = |&(spacing, taps): &(u64, u64)| self.history[self.slot(now.wrapping_sub(spacing))] & taps;
        self.spacings.iter().map(left).fold(0, |all, some| all | some)
    }

    #[inline]
    fn record(&mut self, now: u64, bits: u64) {
        let slot = self.slot(now);
        self.history[slot] = bits;
    }
}
