//! From a channel's samples to the times of its edges.

use super::Sample;

pub(super) struct Slicer {
    threshold: f64,
    invert: bool,
    /// An edge lies at a sample, and not between two.
    is_stepped: bool,
    /// What a floating line has. Without one it is inactive.
    floating_level: Option<f64>,
    before: Option<Sample>,
    pub is_active: bool,
}

impl Slicer {
    pub fn new(threshold: f64, invert: bool, is_stepped: bool, floating_level: Option<f64>) -> Self {
        Self { threshold, invert, is_stepped, floating_level, before: None, is_active: false }
    }

    /// The time of the edge that this sample ends, if it does.
    pub fn edge(&mut self, sample: Sample) -> Option<f64> {
        let before = self.before.replace(sample).filter(|_| !self.is_stepped);
        let level = if sample.value.is_nan() { self.floating_level } else { Some(sample.value) };
        if self.is_active == level.is_some_and(|level| (level > self.threshold) != self.invert) {
            return None;
        }
        self.is_active = !self.is_active;
        Some(before.map_or(sample.time_s, |before| {
            let rise = sample.value - before.value;
            let share = if rise.is_finite() { (self.threshold - before.value) / rise } else { 0.5 };
            before.time_s + share * (sample.time_s - before.time_s)
        }))
    }
}
