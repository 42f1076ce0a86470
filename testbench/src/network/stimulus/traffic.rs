//! The frames that arrive at the hosts of one run.
//!
//! A host's queue is never stored. Each sender of a source runs through its arrival times twice, once as frames
//! arrive and once as they are taken, so an overloaded line costs no memory.

use std::collections::VecDeque;

use rand::Rng;

use super::times::Times;
use crate::network::common::queue::Queue;
use crate::network::common::random::{Purpose, Random, Seed};
use crate::network::plan::{Pace, Plan, Source};
use crate::network::schedule::{Event, Scheduler};

/// Where a frame came from, as far as that matters later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It arrived at a time of its own.
    #[default]
    Timed,
    /// It was made because its host wanted one.
    Saturated,
    /// Another takes its place when it is done.
    Controlled { feed: usize },
    /// The caller sent it, and may ask for it at its receiver.
    Caller,
}

/// A frame that has arrived at its host.
pub(crate) struct Offer {
    pub arrival: u64,
    pub origin: Origin,
    /// `None` for a frame from a script or from the caller.
    pub source: Option<usize>,
    pub bytes: Vec<u8>,
}

/// The frames of one source that wait at one host.
pub(crate) struct Backlog {
    pub station: usize,
    pub source: Option<usize>,
    /// When the first of them arrived.
    pub oldest: u64,
    /// Those that have waited past their deadline.
    pub late: u64,
}

/// One source at one of its senders.
struct Feed {
    source: usize,
    /// At the frame that arrives next.
    arriving: Times,
    /// At the frame that is taken next.
    taking: Times,
    waiting: u64,
    /// Frames that may still arrive.
    left: u64,
    contents: Random,
    made: u8,
}

/// The senders of a controlled load.
struct Control {
    /// Those without a frame, each with its feed.
    idle: Vec<(usize, usize)>,
    active: usize,
    random: Random,
}

#[derive(Default)]
struct Sender {
    feeds: Vec<Feed>,
    given: VecDeque<Offer>,
}

pub(crate) struct Supply {
    senders: Vec<Sender>,
    /// By source; used by those with a controlled load.
    controls: Vec<Control>,
    /// Arrivals on the agenda.
    coming: usize,
    /// Given frames that have not been taken.
    pub given: usize,
}

impl Supply {
    /// Notes the first arrivals.
    pub fn new(plan: &Plan, seed: Seed, scheduler: &mut Scheduler) -> Self {
        let senders = std::iter::repeat_with(Sender::default).take(plan.addresses.len()).collect();
        let mut supply = Self { senders, controls: Vec::new(), coming: 0, given: 0 };
        for (index, source) in plan.sources.iter().enumerate() {
            let mut control =
                Control { idle: vec![], active: 0, random: seed.stream(Purpose::Control { source: index }) };
            for (place, &station) in source.senders.iter().enumerate() {
                let random = seed.stream(Purpose::Arrivals { source: index, station });
                let times = Times::new(source, place, source.start.max(plan.joins[station]), random);
                let (first, feeds) = (times.next as u64, &mut supply.senders[station].feeds);
                let (feed, mut contents) = (feeds.len(), seed.stream(Purpose::Contents { source: index, station }));
                let (arriving, left, made) = (times.clone(), source.count, contents.random());
                feeds.push(Feed { source: index, arriving, taking: times, waiting: 0, left, contents, made });
                match source.pace {
                    Pace::Controlled { .. } => control.idle.push((station, feed)),
                    _ => supply.announce(source, station, feed, first, scheduler),
                }
            }
            supply.controls.push(control);
            if let Pace::Controlled { active } = source.pace {
                (0..active).for_each(|_| supply.wake_sender(index, source.start, plan, scheduler));
            }
        }
        supply
    }

    fn announce(&mut self, source: &Source, station: usize, feed: usize, at: u64, scheduler: &mut Scheduler) {
        if at < source.stop {
            self.coming += 1;
            scheduler.at(at, Event::Arrival { station: station as u32, feed: feed as u32 });
        }
    }

    /// Deals with an [`Event::Arrival`], and returns how many frames have arrived.
    pub fn arrive(&mut self, station: usize, index: usize, plan: &Plan, scheduler: &mut Scheduler) -> u64 {
        self.coming -= 1;
        let feed = &mut self.senders[station].feeds[index];
        let source = &plan.sources[feed.source];
        let count = if matches!(source.pace, Pace::Once | Pace::Saturated) { feed.left } else { 1 };
        feed.left -= count;
        feed.waiting += count;
        match source.pace {
            Pace::Saturated => return 0,
            Pace::Controlled { .. } => feed.taking.next = scheduler.now() as f64,
            _ if feed.left == 0 => {}
            pace => {
                feed.arriving.advance(pace);
                let at = feed.arriving.next as u64;
                self.announce(source, station, index, at, scheduler);
            }
        }
        count
    }

    /// Queues a frame from a script or from the caller.
    pub fn give(&mut self, station: usize, offer: Offer) {
        self.senders[station].given.push_back(offer);
        self.given += 1;
    }

    /// Takes the frame that has waited longest for `queue`. A saturated source makes one only if `wants_more`.
    pub fn take(&mut self, station: usize, queue: Queue, now: u64, wants_more: bool, plan: &Plan) -> Option<Offer> {
        let Sender { feeds, given } = &mut self.senders[station];
        let is_ready = |(_, feed): &(usize, &mut Feed)| {
            let source = &plan.sources[feed.source];
            feed.waiting > 0
                && source.queue == queue
                && (source.pace != Pace::Saturated || wants_more && now < source.stop)
        };
        let oldest = feeds.iter_mut().enumerate().filter(is_ready).min_by_key(|(_, feed)| feed.taking.next as u64);
        let first_given = given.front().filter(|_| queue == Queue::Ordinary).map(|offer| offer.arrival);
        let is_first = |(_, feed): &(usize, &mut Feed)| first_given.is_none_or(|at| at > feed.taking.next as u64);
        let Some((index, feed)) = oldest.filter(is_first) else {
            return first_given.and_then(|_| given.pop_front()).inspect(|_| self.given -= 1);
        };
        let source = &plan.sources[feed.source];
        let origin = match source.pace {
            Pace::Saturated => {
                feed.taking.next = now as f64;
                Origin::Saturated
            }
            Pace::Controlled { .. } => Origin::Controlled { feed: index },
            _ => Origin::Timed,
        };
        let arrival = feed.taking.next as u64;
        feed.taking.advance(source.pace);
        feed.waiting -= 1;
        Some(Offer { arrival, origin, source: Some(feed.source), bytes: feed.make(source, station, plan) })
    }

    /// A frame of a controlled load is done. On average one follows; more when few senders are active and fewer when
    /// many are, which keeps their number between half of the goal and half as many again.
    pub fn replace(&mut self, station: usize, index: usize, plan: &Plan, scheduler: &mut Scheduler) {
        let feed = &self.senders[station].feeds[index];
        let (source, control) = (feed.source, &mut self.controls[feed.source]);
        let Pace::Controlled { active: goal } = plan.sources[source].pace else { return };
        let chance = (1.5 - control.active as f64 / goal as f64).clamp(0.0, 1.0);
        let drawn = (0..2).filter(|_| control.random.random_bool(chance)).count();
        control.active -= 1;
        if feed.left > 0 {
            control.idle.push((station, index));
        }
        for _ in 0..drawn.max(usize::from(control.active == 0)) {
            let delay = self.controls[source].random.random::<f64>() * plan.sources[source].frame_cycles;
            self.wake_sender(source, scheduler.now() + 1 + delay as u64, plan, scheduler);
        }
    }

    fn wake_sender(&mut self, source: usize, at: u64, plan: &Plan, scheduler: &mut Scheduler) {
        let control = &mut self.controls[source];
        if !control.idle.is_empty() {
            let chosen = control.random.random_range(0..control.idle.len() as u32);
            let (station, feed) = control.idle.swap_remove(chosen as usize);
            control.active += 1;
            self.announce(&plan.sources[source], station, feed, at.max(plan.joins[station]), scheduler);
        }
    }

    /// The frames that a host has not taken yet. Those of a saturated source are as good as endless.
    pub fn waiting(&self, station: usize, now: u64, plan: &Plan) -> u64 {
        let Sender { feeds, given } = &self.senders[station];
        let is_open =
            |feed: &&Feed| plan.sources[feed.source].pace != Pace::Saturated || now < plan.sources[feed.source].stop;
        feeds.iter().filter(is_open).fold(given.len() as u64, |sum, feed| sum.saturating_add(feed.waiting))
    }

    /// The source of one of a station's feeds.
    pub fn source(&self, station: usize, feed: usize) -> usize {
        self.senders[station].feeds[feed].source
    }

    /// The frames that have arrived and that their hosts have not taken, as they stand in the cycle `now`.
    pub fn backlogs<'a>(&'a self, now: u64, plan: &'a Plan) -> impl Iterator<Item = Backlog> + 'a {
        self.senders.iter().enumerate().flat_map(move |(station, Sender { feeds, given })| {
            let waits = |feed: &&Feed| feed.waiting > 0 && plan.sources[feed.source].pace != Pace::Saturated;
            let backlog = move |feed: &Feed| {
                let Source { deadline, pace, .. } = plan.sources[feed.source];
                let late = |deadline| feed.taking.count_before(now.saturating_sub(deadline), feed.waiting, pace);
                Backlog {
                    station,
                    source: Some(feed.source),
                    oldest: feed.taking.next as u64,
                    late: deadline.map_or(0, late),
                }
            };
            let given = given.front().map(|offer| Backlog { station, source: None, oldest: offer.arrival, late: 0 });
            feeds.iter().filter(waits).map(backlog).chain(given)
        })
    }

    /// Whether a frame is yet to arrive.
    pub fn has_coming(&self) -> bool {
        self.coming > 0
    }
}

impl Feed {
    /// The bytes of the next frame. Its first payload byte counts up, so that neighbours differ however short.
    fn make(&mut self, source: &Source, station: usize, plan: &Plan) -> Vec<u8> {
        let destination = match source.receivers.as_deref() {
            None => plan.format.broadcast(),
            Some(&[only]) => plan.addresses[only],
            Some(receivers) => {
                let own = receivers.binary_search(&station).ok();
                let chosen = self.contents.random_range(0..receivers.len() as u32 - u32::from(own.is_some())) as usize;
                plan.addresses[receivers[chosen + usize::from(own.is_some_and(|own| chosen >= own))]]
            }
        };
        let (header, payload) = (plan.format.header_bytes(), source.payload.draw(&mut self.contents));
        let mut bytes = Vec::with_capacity(header + payload);
        plan.format.write_header(plan.addresses[station], destination, &mut bytes);
        self.made = self.made.wrapping_add(1);
        // With two queues its top bit names the queue, since the checks know a frame on the wire only by its bytes.
        bytes.push(if plan.queues.len() > 1 { self.made & 0x7F | (source.queue as u8) << 7 } else { self.made });
        bytes.resize(header + payload, 0);
        self.contents.fill(&mut bytes[header + 1..]);
        if source.has_traps {
            super::traps::lay(&mut bytes, plan.addresses[station], plan.format, self.contents.random());
        }
        bytes
    }
}
