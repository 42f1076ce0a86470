//! Keeps the few signals of a run that its page draws, in memory that does not grow with the run.

use std::collections::VecDeque;
use std::ops::Range;

use crate::network::{FrameRecord, Observer, SignalKind, WireSignal};
use crate::scenario::Scenario;
use crate::system::Result;

/// The most signals in one diagram.
const MOST_DRAWN: usize = 150;
/// The data frames with which the diagram of the start ends.
const FIRST_FRAMES: usize = 10;
/// It ends sooner at a silence that is so many times as long as all signals before it.
const LONG_SILENCE: u64 = 10;
/// The latest signals that are kept, since a frame's fate may be known only some time after its last signal.
const REMEMBERED: usize = 4096;
/// Of the signals of one collision that end at nearly the same time, so many are kept. A thousand look the same.
const MOST_ALIKE: usize = 8;

/// A span of the run, with the signals in it.
#[derive(Clone, Default)]
pub(super) struct Excerpt {
    pub cycles: Range<u64>,
    /// In the order of their ends.
    pub signals: Vec<WireSignal>,
}

/// Watches a run for [`run_page`](super::run_page).
pub(crate) struct Recorder {
    /// By source, in cycles.
    deadlines: Vec<Option<u64>>,
    /// Signals that end within so many cycles look alike.
    blur: u64,
    /// The end of the first of the latest collided signals that look alike, and their number.
    alike: (u64, usize),
    pub(super) has_thinned: bool,
    first: Vec<WireSignal>,
    is_first_whole: bool,
    latest: VecDeque<WireSignal>,
    /// The end of the last signal that is no longer among `latest`.
    forgotten_until: u64,
    pub(super) worst: Option<(FrameRecord, Excerpt)>,
}

impl Recorder {
    pub fn new(scenario: &Scenario) -> Self {
        let deadlines = scenario.traffic.iter().map(|source| source.deadline.map(|time| scenario.clocks(time)));
        Self {
            deadlines: deadlines.collect(),
            blur: scenario.medium().one_way_clocks.max(8 * u64::from(scenario.clocks_per_bit())),
            alike: (0, 0),
            has_thinned: false,
            first: Vec::new(),
            is_first_whole: false,
            latest: VecDeque::new(),
            forgotten_until: 0,
            worst: None,
        }
    }

    /// The first signals, if there were any.
    pub(super) fn start(&self) -> Option<Excerpt> {
        let (begin, end) = (self.first.iter().map(|signal| signal.start).min()?, self.first.last()?.end);
        let margin = (end - begin) / 30;
        Some(Excerpt { cycles: begin.saturating_sub(margin)..end + self.blur, signals: self.first.clone() })
    }

    pub(super) fn deadline(&self, frame: &FrameRecord) -> Option<u64> {
        *self.deadlines.get(frame.source? - 1)?
    }

    /// The greater of two is the worse: a late frame first, then one with a deadline, then one that the statistics
    /// cover; and among those the longest wait, as a share of the deadline if there is one.
    fn badness(&self, frame: &FrameRecord) -> (bool, bool, bool, f64) {
        let deadline = self.deadline(frame);
        let wait = frame.age as f64 / deadline.unwrap_or(1) as f64;
        (frame.is_late, deadline.is_some(), frame.is_late || frame.is_after_warmup, wait)
    }

    fn is_one_too_many(&mut self, signal: &WireSignal) -> bool {
        let (since, count) = self.alike;
        self.alike = match signal.has_collided {
            false => (0, 0),
            true if count > 0 && signal.end <= since + self.blur => (since, count + 1),
            true => (signal.end, 1),
        };
        self.alike.1 > MOST_ALIKE
    }

    fn add_to_first(&mut self, signal: &WireSignal) {
        let busy: u64 = self.first.iter().map(|signal| signal.end - signal.start).sum();
        let is_frame = |signal: &WireSignal| signal.kind == SignalKind::Data && !signal.has_collided;
        let frames = self.first.iter().filter(|signal| is_frame(signal)).count();
        self.is_first_whole = self.first.len() >= MOST_DRAWN
            || frames >= FIRST_FRAMES && signal.kind != SignalKind::Answer
            || self.first.last().is_some_and(|last| signal.start > last.end + LONG_SILENCE * busy);
        if !self.is_first_whole {
            self.first.push(*signal);
        }
    }
}

impl Observer for Recorder {
    fn signal(&mut self, signal: &WireSignal) -> Result<()> {
        if self.is_one_too_many(signal) {
            self.has_thinned = true;
            return Ok(());
        }
        if !self.is_first_whole {
            self.add_to_first(signal);
        }
        if self.latest.len() == REMEMBERED {
            self.forgotten_until = self.latest.pop_front().map_or(0, |signal| signal.end);
        }
        self.latest.push_back(*signal);
        if let Some((_, excerpt)) = &mut self.worst
            && signal.start < excerpt.cycles.end
        {
            if excerpt.signals.len() < 2 * MOST_DRAWN {
                excerpt.signals.push(*signal);
            } else {
                excerpt.cycles.end = signal.start.max(excerpt.cycles.start + 1);
            }
        }
        Ok(())
    }

    fn outcome(&mut self, frame: &FrameRecord) -> Result<()> {
        if self.worst.as_ref().is_some_and(|(worst, _)| self.badness(frame) <= self.badness(worst)) {
            return Ok(());
        }
        let end = frame.arrival + frame.age;
        let margin = (frame.age / 16).max(self.blur);
        let last = self.latest.partition_point(|signal| signal.end <= end);
        let first = self.latest.partition_point(|signal| signal.end + self.blur < frame.arrival.saturating_sub(margin));
        let kept = first.max(last.saturating_sub(MOST_DRAWN));
        let known_from = if kept > first { self.latest[kept - 1].end } else { self.forgotten_until };
        let begin = frame.arrival.saturating_sub(margin).max(known_from);
        let cycles = begin..end + (end.saturating_sub(begin) / 16).max(self.blur);
        let signals = self.latest.range(kept..).filter(|signal| signal.start < cycles.end).take(2 * MOST_DRAWN);
        self.worst = Some((*frame, Excerpt { signals: signals.copied().collect(), cycles }));
        Ok(())
    }
}

impl Excerpt {
    /// A moment of the excerpt, short enough to show signals travel: a collision if there is one, of `station` if it has
    /// any, and else the beginning of a signal. Returns whether it is a collision. `delay` is the cable's.
    pub fn close_up(&self, station: Option<usize>, delay: u64, bit: u64) -> Option<(Self, bool)> {
        let shown = || self.signals.iter().filter(|signal| signal.start >= self.cycles.start);
        let is_own = |signal: &&WireSignal| Some(signal.station) == station;
        let collided = || shown().filter(|signal| signal.has_collided);
        let chosen = collided().rfind(is_own).or(collided().next()).or(shown().rfind(is_own)).or(shown().next())?;
        let meets = |other: &&WireSignal| other.start < chosen.end + delay && chosen.start < other.end + delay;
        let cycles = if chosen.has_collided {
            let group = || self.signals.iter().filter(|signal| signal.has_collided).filter(meets);
            group().map(|signal| signal.start).min()?..group().map(|signal| signal.end).max()? + delay
        } else {
            chosen.start..chosen.start + (3 * delay).max(4 * bit)
        };
        let margin = (cycles.end - cycles.start) / 8;
        let cycles = cycles.start.saturating_sub(margin)..cycles.end + margin;
        let signals =
            self.signals.iter().filter(|signal| signal.start < cycles.end && signal.end + delay > cycles.start);
        Some((Self { signals: signals.copied().collect(), cycles }, chosen.has_collided))
    }
}
