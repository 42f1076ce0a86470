//! The signals on one wire, and which of them collide.

use std::collections::VecDeque;
use std::ops::Range;

use super::scoreboard::{Frame, FrameId};
use crate::network::common::slab::Slab;
use crate::network::wire::Cable;
use crate::network::{SignalKind, WireSignal};

/// One station's time with `line_tx_en` high.
#[derive(Default)]
pub(crate) struct Signal {
    pub station: usize,
    pub start: u64,
    /// [`NOT_YET`] while it lasts.
    pub end: u64,
    /// The frame that its sender had first in line, unless it has turned out to be an answer.
    pub frame: Option<FrameId>,
    /// The head of the sender's other queue, until the bytes have told which of the two it is.
    pub rival: Option<FrameId>,
    pub content: Content,
    /// An intact frame, from after its start delimiter.
    pub bytes: Vec<u8>,
    pub has_collided: bool,
    pub jam_start: Option<u64>,
    /// Since when frames had waited for the line as it began.
    pub contended_since: u64,
    /// Its sender was unplugged or mute for a part of it.
    pub is_cut: bool,
    /// Its sender has been so for all of it.
    pub is_off_wire: bool,
}

impl Signal {
    /// As an observer sees it, given its `frame`.
    pub fn shown(&self, frame: Option<&Frame>) -> WireSignal {
        let &Self { station, start, end, has_collided, jam_start, .. } = self;
        let kind = match self.content {
            Content::Data if !self.is_cut => SignalKind::Data,
            Content::Answer if !self.is_cut => SignalKind::Answer,
            _ => SignalKind::Fragment,
        };
        let (number, source) = (frame.map(|frame| frame.number), frame.and_then(|frame| Some(frame.source? + 1)));
        WireSignal { station: station + 1, start, end, kind, has_collided, jam_start, number, source }
    }
}

/// Far enough from overflow to add a delay to.
const NOT_YET: u64 = u64::MAX / 2;

/// What a signal carries, as it left its sender.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Content {
    /// It is still being sent.
    #[default]
    Unknown,
    /// No good FCS: a jam, or a frame cut short.
    Fragment,
    Data,
    Answer,
}

/// Keeps each signal until it has left the cable. By then every signal that it could meet has begun.
#[derive(Default)]
pub(crate) struct Monitor {
    pub signals: Slab<Signal>,
    /// In the order of their ends.
    ended: VecDeque<usize>,
    /// Those not known to have collided. The first of a collision to leave takes the others off this list, so a
    /// collision costs time in proportion to its signals.
    unharmed: Vec<usize>,
    /// By the place of a cut: when the cable was last parted there.
    parted: Vec<Range<u64>>,
}

impl Monitor {
    pub fn new(cable: &Cable) -> Self {
        Self { parted: vec![0..0; cable.cuts()], ..Self::default() }
    }

    /// The cable parts at the place of one of its cuts, or is joined again.
    pub fn cut(&mut self, place: usize, is_on: bool, now: u64) {
        let parted = &mut self.parted[place];
        *parted = match is_on {
            true if parted.end < now => now..NOT_YET,
            true => parted.start..NOT_YET,
            false => parted.start..now,
        };
    }

    /// Whether the cable has been in one piece from this cycle on.
    pub fn is_whole_since(&self, cycle: u64) -> bool {
        self.parted.iter().all(|parted| parted.end <= cycle)
    }

    pub fn begin(&mut self, station: usize, now: u64, frame: Option<FrameId>, is_off_wire: bool) -> usize {
        let id = self.signals.take();
        let bytes = std::mem::take(&mut self.signals[id].bytes);
        let is_cut = is_off_wire;
        self.signals[id] =
            Signal { station, start: now, end: NOT_YET, frame, bytes, is_cut, is_off_wire, ..Signal::default() };
        self.unharmed.push(id);
        id
    }

    pub fn end(&mut self, id: usize, now: u64) {
        self.signals[id].end = now;
        self.ended.push_back(id);
    }

    /// Takes the signal that ended first, once it has left the cable. Returns its place, which holds it until the
    /// next [`Self::begin`], and whether it is the first to leave of a collision.
    pub fn retire(&mut self, cable: &Cable) -> Option<(usize, bool)> {
        let id = self.ended.pop_front()?;
        let (signals, parted) = (&mut self.signals, &self.parted[..]);
        let was_known = signals[id].has_collided;
        let has_known = signals.len() > self.unharmed.len();
        let meets_known = |(_, other): (usize, &Signal)| other.has_collided && meet(cable, parted, &signals[id], other);
        let joins = was_known || has_known && signals.iter().any(meets_known);
        let mut meets_new = false;
        self.unharmed.retain(|&other| {
            let meets = meet(cable, parted, &signals[id], &signals[other]);
            signals[other].has_collided |= meets;
            meets_new |= meets;
            !meets && other != id
        });
        signals[id].has_collided = joins || meets_new;
        signals.give_back(id);
        Some((id, meets_new && !joins))
    }

    /// The signals that `station` hears now: the sender of each, and the cycle at which it began to arrive.
    pub fn heard(&self, cable: &Cable, station: usize, now: u64) -> impl Iterator<Item = (usize, u64)> {
        self.signals.iter().filter_map(move |(_, signal)| {
            let delay = cable.delay(signal.station, station);
            let there = signal.start + delay..signal.end + delay;
            let is_parted = || is_parted(cable, &self.parted, (signal.station, station), now..now + 1);
            (!signal.is_off_wire && there.contains(&now) && !is_parted()).then_some((signal.station, there.start))
        })
    }
}

/// Whether a cut lay between two stations in all of these cycles.
fn is_parted(cable: &Cable, parted: &[Range<u64>], (a, b): (usize, usize), cycles: Range<u64>) -> bool {
    parted[cable.cuts_between(a, b)].iter().any(|parted| parted.start <= cycles.start && cycles.end <= parted.end)
}

fn meet(cable: &Cable, parted: &[Range<u64>], a: &Signal, b: &Signal) -> bool {
    let together = || a.start.max(b.start)..a.end.min(b.end) + cable.delay(a.station, b.station);
    a.station != b.station
        && !a.is_off_wire
        && !b.is_off_wire
        && cable.overlap((a.station, a.start..a.end), (b.station, b.start..b.end))
        && (parted.is_empty() || !is_parted(cable, parted, (a.station, b.station), together()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;

    /// Eight stations on a bus of 80 cycles. Returns the collisions and whether each signal collided.
    fn watch(signals: &[(usize, u64, u64)]) -> (usize, Vec<bool>) {
        let cable = Cable::new(&Scenario::default());
        let (mut monitor, mut ids) = (Monitor::default(), vec![0; signals.len()]);
        let (mut collisions, mut collided) = (0, vec![false; signals.len()]);
        for now in 0..2000 {
            for (index, &(station, start, end)) in signals.iter().enumerate() {
                if now == start {
                    ids[index] = monitor.begin(station, now, None, false);
                } else if now == end {
                    monitor.end(ids[index], now);
                } else if now == end + cable.longest() {
                    let (id, is_first) = monitor.retire(&cable).unwrap();
                    collisions += usize::from(is_first);
                    collided[index] = monitor.signals[id].has_collided;
                }
            }
        }
        (collisions, collided)
    }

    #[test]
    fn signals_that_overlap_anywhere_are_one_collision() {
        assert_eq!(watch(&[(0, 0, 100), (7, 180, 300)]), (0, vec![false, false]));
        assert_eq!(watch(&[(0, 0, 100), (7, 179, 300)]), (1, vec![true, true]));
        assert_eq!(watch(&[(0, 0, 20), (7, 30, 50)]), (1, vec![true, true]), "they cross in the middle");
        assert_eq!(
            watch(&[(0, 0, 100), (1, 50, 900), (2, 400, 500), (3, 1200, 1300)]),
            (1, vec![true, true, true, false])
        );
        assert_eq!(watch(&[(0, 0, 100), (1, 5, 90), (0, 400, 500), (1, 405, 490)]), (2, vec![true; 4]));
    }
}
