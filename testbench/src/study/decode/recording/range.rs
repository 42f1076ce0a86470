//! What one channel's values and times have in common, and the threshold that follows from that.

/// A sample next to one that is off the scale lies at least this far towards that end, on average, if only a peak is
/// cut off and the level itself is on the scale.
const NEAR_THE_END: f64 = 0.6;

/// The samples that are off one end of the scale.
#[derive(Clone, Copy, Default)]
struct Clipping {
    is_seen: bool,
    /// The count and the sum of the samples with which the channel comes back.
    returns: u64,
    sum: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Range {
    pub start_s: f64,
    pub has_two_levels: bool,
    pub changes: u64,
    pub samples: u64,
    /// The samples that have the time of the one before.
    repeats: u64,
    /// Whether the value has ever changed from one time to a later one.
    has_moved: bool,
    first: f64,
    last: (f64, f64),
    /// Of the values on the scale. `least` is the greater until there is one.
    least: f64,
    most: f64,
    /// Below the scale, and above it.
    clipped: [Clipping; 2],
    /// The samples that are 0, that are 1, and in which the channel floats.
    states: [u64; 3],
}

impl Range {
    pub fn new(time_s: f64, value: f64) -> Self {
        let mut range = Self {
            start_s: time_s,
            has_two_levels: true,
            changes: 0,
            samples: 0,
            repeats: 0,
            has_moved: false,
            first: value,
            last: (time_s, value),
            least: f64::INFINITY,
            most: f64::NEG_INFINITY,
            clipped: Default::default(),
            states: [0; 3],
        };
        range.include(value);
        range
    }

    pub fn add(&mut self, time_s: f64, value: f64) {
        let (before_s, before) = std::mem::replace(&mut self.last, (time_s, value));
        let has_changed = value.to_bits() != before.to_bits();
        self.changes += u64::from(has_changed);
        self.repeats += u64::from(time_s == before_s);
        self.has_moved |= has_changed && time_s != before_s;
        if before.is_infinite() && value.is_finite() {
            let end = &mut self.clipped[usize::from(before > 0.0)];
            (end.returns, end.sum) = (end.returns + 1, end.sum + value);
        }
        self.include(value);
    }

    fn include(&mut self, value: f64) {
        self.samples += 1;
        let states = [value == 0.0, value == 1.0, value.is_nan()];
        self.states.iter_mut().zip(states).for_each(|(count, is_so)| *count += u64::from(is_so));
        if value.is_infinite() {
            self.clipped[usize::from(value > 0.0)].is_seen = true;
        } else if !value.is_nan() {
            self.has_two_levels &= self.least >= self.most || value == self.least || value == self.most;
            (self.least, self.most) = (self.least.min(value), self.most.max(value));
        }
    }

    /// The level of a floating line, if floating is how it sends one: an open drain has 0 and `z`.
    pub fn floating_level(&self) -> Option<f64> {
        let [zeros, ones, floats] = self.states;
        (floats > zeros.min(ones) && zeros != ones).then_some(f64::from(zeros > ones))
    }

    /// The least and the most on the scale.
    pub fn ends(&self) -> (f64, f64) {
        let (least, most) = if self.least > self.most { (0.0, 0.0) } else { (self.least, self.most) };
        self.floating_level().map_or((least, most), |level| (least.min(level), most.max(level)))
    }

    pub fn is_clipped(&self) -> bool {
        self.clipped.iter().any(|end| end.is_seen)
    }

    pub fn is_logic(&self) -> bool {
        self.has_two_levels && self.ends() == (0.0, 1.0) && !self.is_clipped()
    }

    pub fn swing(&self) -> f64 {
        let (least, most) = self.ends();
        most - least
    }

    pub fn crosses(&self, threshold: f64) -> bool {
        let ((least, most), [below, above]) = (self.ends(), self.clipped);
        (below.is_seen || least <= threshold) && (above.is_seen || threshold < most)
    }

    /// The middle, unless the line rests there, as a differential pair does. Its noise would then pass for a signal.
    pub fn threshold(&self, invert: bool) -> f64 {
        let (least, most) = self.ends();
        // Where a level is off the scale, what is on it may be only the other level's noise. So that end is taken to
        // lie so far out that the middle clears the noise.
        let beyond = |end: Clipping, from: f64| {
            let reach = (end.sum / end.returns as f64 - from).abs() / self.swing();
            match self.swing() {
                _ if !end.is_seen || reach > NEAR_THE_END => 0.0,
                0.0 => 1.0,
                swing => 2.0 * swing,
            }
        };
        let (low, high) = (least - beyond(self.clipped[0], most), most + beyond(self.clipped[1], least));
        let (middle, eighth) = (low.midpoint(high), (high - low) / 8.0);
        match (self.first - middle).abs() < eighth {
            true if invert => middle - eighth,
            true => middle + eighth,
            false => middle,
        }
    }

    /// The mean time from one sample to the next, unless there is one only for each change.
    pub fn step_s(&self) -> Option<f64> {
        let has_only_changes = self.has_two_levels && self.changes + 2 >= self.samples;
        Some((self.last.0 - self.start_s) / (self.samples - 1) as f64)
            .filter(|step| step.is_normal() && !has_only_changes)
    }

    /// How many samples have lost their own time to rounding, if that is more than a few. A file that gives both
    /// corners of each edge the same time has lost nothing.
    pub fn rounded_times(&self) -> Option<u64> {
        let has_only_corners = !self.has_moved && 2 * self.repeats <= self.samples;
        (20 * self.repeats > self.samples && !has_only_corners).then_some(self.repeats)
    }
}
