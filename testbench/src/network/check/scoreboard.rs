//! Which frames reach which hosts, judged by the wire and the host ports alone.
//!
//! Frames carry no tags. A frame that has left its sender whole is *expected* at each host that it is meant for, and
//! what a host receives must equal, byte for byte, a frame that it expects.

use super::story::Story;
use crate::network::common::format::Format;
use crate::network::common::plane;
use crate::network::common::queue::Queue;
use crate::network::common::slab::Slab;
use crate::network::plan::{Plan, Target};
use crate::network::stimulus::Origin;

pub(crate) type FrameId = usize;

/// The frames that a host may expect at once while nothing shows that its CAM holds any.
const EXPECTED_WHILE_IDLE: usize = 256;

/// A frame, from when its host begins to write it until its fate is known.
#[derive(Default)]
pub(crate) struct Frame {
    pub station: usize,
    pub number: u64,
    pub queue: Queue,
    /// As the host writes them.
    pub bytes: Vec<u8>,
    pub target: Target,
    pub origin: Origin,
    pub source: Option<usize>,
    pub arrival: u64,
    /// When its host wrote its last byte.
    pub written: Option<u64>,
    /// When its host first flushed the CAM after that.
    pub flushed: Option<u64>,
    /// Its CAM was reset without its host, which is owed a status for it all the same.
    pub is_wiped: bool,
    pub head: Option<u64>,
    /// All stations' successes before it came to the head of the queue.
    pub successes_before: u64,
    pub access_wait: u64,
    pub transmission: Option<(u64, u64)>,
    pub attempts: u64,
    pub collisions: u64,
    pub has_crossed: bool,
    pub done: Option<u64>,
    pub status: Option<u8>,
    pub is_after_warmup: bool,
    /// A receiver was reset while it expected the frame.
    pub met_reset: bool,
    /// Of a broadcast, in rising order: the members that its sender may have given up.
    pub maybe_absent: Vec<usize>,
    pub story: Story,
    pub tracking: Tracking,
}

#[derive(Default)]
pub(crate) struct Tracking {
    /// Those who may still add to its story: its host, its signals, the hosts that expect it.
    holds: u32,
    receivers: Vec<u32>,
    /// Of a frame for many, in place of `receivers`: a bit for each station.
    reached: Vec<u64>,
    /// Hosts that must have it and have not.
    missing: usize,
    needs_receivers: bool,
    /// When the last host that must have it took its last byte.
    completed: Option<u64>,
    /// Of a frame for many: the hosts that have it and that no fault names, and when the last of them took its last byte.
    healthy: (usize, u64),
}

impl Frame {
    pub fn is_delivered(&self) -> bool {
        if self.tracking.needs_receivers { self.tracking.missing == 0 } else { self.has_crossed }
    }

    /// When it was delivered. A frame that no host must have is delivered as its transmission ends.
    pub fn delivered_at(&self) -> Option<u64> {
        self.tracking.completed.or(self.transmission.filter(|_| self.is_delivered()).map(|(_, end)| end))
    }

    /// When the last host that no fault names had a frame for many, if all `healthy` of them have it.
    pub fn reached_healthy_at(&self, healthy: usize) -> Option<u64> {
        let (reached, at) = self.tracking.healthy;
        (reached == healthy).then_some(at)
    }

    pub fn sent(&self) -> Sent {
        Sent { station: self.station, number: self.number, source: self.source }
    }

    /// Whether any host has read it.
    pub fn has_reached_any(&self) -> bool {
        !self.tracking.receivers.is_empty() || self.tracking.reached.iter().any(|&word| word != 0)
    }

    pub fn has_reached(&self, station: usize) -> bool {
        let Tracking { receivers, reached, .. } = &self.tracking;
        if reached.is_empty() { receivers.contains(&(station as u32)) } else { plane::has(reached, station) }
    }

    fn reach(&mut self, station: usize, now: u64, plan: &Plan) {
        let tracking = &mut self.tracking;
        if tracking.reached.is_empty() {
            tracking.receivers.push(station as u32);
        } else {
            plane::put(&mut tracking.reached, station, true);
        }
        match self.target {
            Target::AllOthers if station != self.station => {
                tracking.missing -= 1;
                if plan.is_healthy[station] {
                    tracking.healthy = (tracking.healthy.0 + 1, now);
                }
            }
            Target::Station(holder) if plan.addresses[holder] == plan.addresses[station] => tracking.missing = 0,
            _ => {}
        }
        if tracking.needs_receivers && tracking.missing == 0 {
            tracking.completed.get_or_insert(now);
        }
    }
}

/// Which frame it was, after it may have been forgotten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sent {
    pub station: usize,
    pub number: u64,
    pub source: Option<usize>,
}

/// What a host has received.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// With the cycle in which its end passed the station.
    New(FrameId, u64),
    Again(Sent),
    Unexpected,
}

#[derive(Clone, Copy)]
struct Expected {
    frame: FrameId,
    /// When its end passed the station.
    at: u64,
}

#[derive(Clone, Default)]
struct Inbox {
    expected: Vec<Expected>,
    /// The last frame that the host received.
    last: Vec<u8>,
    last_sent: Option<Sent>,
    is_listed: bool,
}

pub(crate) struct Scoreboard {
    pub frames: Slab<Frame>,
    /// Frames that nothing holds any more. The caller records them and gives their places back.
    pub finished: Vec<FrameId>,
    inboxes: Vec<Inbox>,
    /// Every station that expects something, and perhaps more.
    expecting: Vec<usize>,
}

impl Scoreboard {
    pub fn new(stations: usize) -> Self {
        let inboxes = vec![Inbox::default(); stations];
        Self { frames: Slab::default(), finished: Vec::new(), inboxes, expecting: Vec::new() }
    }

    /// Takes in a new frame, with one hold on it.
    pub fn open(&mut self, mut frame: Frame) -> FrameId {
        let stations = self.inboxes.len();
        let (missing, words) = match frame.target {
            Target::Nobody => (0, 0),
            Target::Station(_) => (1, 0),
            Target::AllOthers => (stations - 1, stations.div_ceil(64)),
        };
        frame.tracking = Tracking {
            holds: 1,
            receivers: Vec::new(),
            reached: vec![0; words],
            missing,
            needs_receivers: missing > 0,
            completed: None,
            healthy: (0, 0),
        };
        let id = self.frames.take();
        self.frames[id] = frame;
        id
    }

    pub fn hold(&mut self, id: FrameId) {
        self.frames[id].tracking.holds += 1;
    }

    pub fn release(&mut self, id: FrameId) {
        release(&mut self.frames, &mut self.finished, id);
    }

    /// A frame has left its sender whole. `may_hold` tells whether a station's CAM may have frames for its host.
    pub fn expect(&mut self, id: FrameId, now: u64, plan: &Plan, may_hold: impl Fn(usize) -> bool) {
        let Frame { station: sender, target, .. } = self.frames[id];
        let (all, holders) = match target {
            Target::Nobody if !plan.is_promiscuous => (0..0, &[][..]),
            Target::Station(station) if !plan.is_promiscuous => (0..0, plan.namesakes(station)),
            _ => (0..self.inboxes.len(), &[][..]),
        };
        self.frames[id].story.sent(now);
        let is_to_itself = plan.format.destination(&self.frames[id].bytes) == plan.addresses[sender];
        // A CAM knows its own broadcast by its time. On a cable too long, the echo passes for another station's.
        let may_return = is_to_itself || plan.cable.delay(sender, sender) > plan.timing.echo;
        for station in all.chain(holders.iter().copied()).filter(|&station| station != sender || may_return) {
            self.hold(id);
            let inbox = &mut self.inboxes[station];
            inbox.expected.push(Expected { frame: id, at: now + plan.cable.delay(sender, station) });
            if !std::mem::replace(&mut inbox.is_listed, true) {
                self.expecting.push(station);
            }
            let count = inbox.expected.len();
            if count > EXPECTED_WHILE_IDLE && (count > plan.buffer_bytes || !may_hold(station)) {
                // A full buffer holds the oldest, and perhaps short later ones. The newest are still on their way.
                let length = |&index: &usize| self.frames[inbox.expected[index].frame].bytes.len();
                let unlikeliest = (count / 2..count * 3 / 4).max_by_key(length).unwrap_or(0);
                let frame = inbox.expected.remove(unlikeliest).frame;
                self.release(frame);
            }
        }
    }

    /// Judges a frame that a host has received, with its `tuser`.
    pub fn receive(&mut self, station: usize, bytes: &[u8], is_marked: bool, now: u64, plan: &Plan) -> Verdict {
        let (inbox, frames) = (&mut self.inboxes[station], &mut self.frames);
        let is_it = |frame: &Frame| {
            let destination = plan.format.destination(&frame.bytes);
            let is_broadcast = destination == plan.format.broadcast();
            let is_multicast = plan.format == Format::Ethernet && !is_broadcast && plan.format.is_group(destination);
            plan.format.is_copy(bytes, plan.addresses[frame.station], &frame.bytes)
                && (is_marked == is_broadcast || is_multicast)
        };
        let mut matches = (0..inbox.expected.len()).filter(|&index| is_it(&frames[inbox.expected[index].frame]));
        let is_new = |&index: &usize| !frames[inbox.expected[index].frame].has_reached(station);
        let Some(index) = matches.clone().find(is_new) else {
            let again = matches.next().map(|index| frames[inbox.expected[index].frame].sent());
            return again
                .or(inbox.last_sent.filter(|_| inbox.last == bytes))
                .map_or(Verdict::Unexpected, Verdict::Again);
        };
        let found = inbox.expected.remove(index);
        frames[found.frame].reach(station, now, plan);
        inbox.last_sent = Some(frames[found.frame].sent());
        bytes.clone_into(&mut inbox.last);
        // A CAM hands frames on in order, so it has missed those that came before.
        self.give_up(station, found.at);
        self.release(found.frame);
        Verdict::New(found.frame, found.at)
    }

    /// Gives up on frames that passed their receivers before `horizon`, unless a CAM may still hold them.
    pub fn settle(&mut self, horizon: u64, may_hold: impl Fn(usize) -> bool) {
        let mut expecting = std::mem::take(&mut self.expecting);
        expecting.retain(|&station| {
            if !self.inboxes[station].expected.is_empty() && !may_hold(station) {
                self.give_up(station, horizon);
            }
            let inbox = &mut self.inboxes[station];
            inbox.is_listed = !inbox.expected.is_empty();
            inbox.is_listed
        });
        self.expecting = expecting;
    }

    /// Whether some host may expect a frame.
    pub fn is_expecting(&self) -> bool {
        !self.expecting.is_empty()
    }

    /// Adds to the story of each frame that a station's host expects.
    pub fn for_expected(&mut self, station: usize, mut visit: impl FnMut(&mut Frame)) {
        self.inboxes[station].expected.iter().for_each(|expected| visit(&mut self.frames[expected.frame]));
    }

    fn give_up(&mut self, station: usize, before: u64) {
        for missed in self.inboxes[station].expected.extract_if(.., |expected| expected.at < before) {
            release(&mut self.frames, &mut self.finished, missed.frame);
        }
    }
}

fn release(frames: &mut Slab<Frame>, finished: &mut Vec<FrameId>, id: FrameId) {
    frames[id].tracking.holds -= 1;
    if frames[id].tracking.holds == 0 {
        finished.push(id);
    }
}
