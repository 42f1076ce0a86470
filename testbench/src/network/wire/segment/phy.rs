//! A PHY behind its interface: what it sends to the hub, and what it knows of carriers and collisions.

use super::calendar::{Calendar, Event};
use super::chip::{Chip, SQE_BITS};
use super::receiver::{Origin, Receiver};
use super::streams::Streams;
use crate::network::common::random::Random;
use crate::network::wire::cable::{Cable, SEND_BITS};

/// What faults do to one PHY.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::network::wire) struct Trouble {
    pub is_unplugged: bool,
    pub is_deaf: bool,
    pub is_mute: bool,
    pub is_noisy: bool,
    pub is_stuck: bool,
}

impl Trouble {
    /// The PHY shows its station what it senses.
    fn hears(self) -> bool {
        !self.is_unplugged && !self.is_deaf
    }

    /// Its signal gets onto its cable. It senses its own signal whether or not it does.
    fn is_heard(self) -> bool {
        !self.is_unplugged && !self.is_mute
    }
}

/// What the PHYs of a bench share, for the length of one cycle.
pub(super) struct Shared {
    pub now: u64,
    pub calendar: Calendar,
    pub streams: Streams,
}

pub(super) struct Phy {
    pub lane: usize,
    pub chip: Chip,
    pub receiver: Receiver,
    /// The cycles of a bit, and of a nibble by its own clock.
    bit: u64,
    pub period: f64,
    /// It keeps to the sender's clock while it receives. Otherwise a buffer takes up the difference.
    recovers_clock: bool,
    /// The cycles on its cable, and those after which no receiver reads a stream that has ended.
    pub link: u64,
    memory: u64,
    trouble: Trouble,
    /// Its latest stream, and whether `TX_EN` is still high.
    pub stream: usize,
    pub is_sending: bool,
    /// It has shown a collision during that stream.
    pub has_collided: bool,
    is_reaching_hub: bool,
    /// A signal from the hub is on its cable.
    is_hearing: bool,
    /// How often each carrier has begun and not ended. A short one may end before it begins.
    carriers: i32,
    own_carriers: i32,
    sqe_tests: i32,
}

impl Phy {
    /// `rate` is that of its clock, near 1.
    pub fn new(lane: usize, station: usize, cable: &Cable, is_mii: bool, rate: f64, random: Random) -> Self {
        let (mut chip, bit) = (Chip::of(station), cable.phys.unwrap_or_default().bit_cycles);
        if !is_mii {
            (chip.loops_back, chip.sqe_test, chip.sleeps) = (false, None, false);
        }
        Self {
            lane,
            chip,
            receiver: Receiver::new(chip, bit, random),
            bit,
            period: (4 * bit) as f64 / rate,
            recovers_clock: is_mii,
            link: cable.places[station],
            memory: 2 * cable.longest() + 256 * bit,
            trouble: Trouble::default(),
            stream: 0,
            is_sending: false,
            has_collided: false,
            is_reaching_hub: false,
            is_hearing: false,
            carriers: 0,
            own_carriers: 0,
            sqe_tests: 0,
        }
    }

    /// `TX_EN` rises or falls.
    pub fn enable(&mut self, is_on: bool, shared: &mut Shared) {
        let (now, on_cable) = (shared.now, shared.now + SEND_BITS * self.bit);
        let has_echo = self.chip.loops_back && !self.is_hearing && self.trouble.hears();
        self.is_sending = is_on;
        if is_on {
            (self.stream, self.has_collided) = (shared.streams.begin(now, self.period), false);
            if has_echo {
                self.receiver.begin(on_cable, Origin::Echo(self.stream), self.period);
            }
        } else {
            shared.streams.forget_at(self.stream, now + self.memory);
            if has_echo {
                self.receiver.end(on_cable);
            }
            if let Some(bits) = self.chip.sqe_test {
                self.after(bits, Event::SqeTest(true), shared);
                self.after(bits + SQE_BITS, Event::SqeTest(false), shared);
            }
        }
        self.after(self.chip.own_carrier.of(is_on), Event::OwnCarrier(is_on), shared);
        self.reach_hub(Some(self.stream), shared);
    }

    pub fn suffer(&mut self, trouble: Trouble, shared: &mut Shared) {
        self.trouble = trouble;
        self.receiver.disturb(trouble.hears() && trouble.is_noisy, trouble.hears() && trouble.is_stuck);
        if !trouble.hears() {
            self.receiver.clear();
        }
        if !trouble.is_heard() && self.is_sending {
            let stream = &mut shared.streams.all[self.stream];
            stream.cut(stream.nibbles.len());
        }
        self.reach_hub(None, shared);
    }

    /// Lets its signal begin or end on the cable, as `TX_EN` and the link now have it.
    fn reach_hub(&mut self, stream: Option<usize>, shared: &mut Shared) {
        let is_on = self.is_sending && self.trouble.is_heard();
        if std::mem::replace(&mut self.is_reaching_hub, is_on) != is_on {
            let event = if is_on { Event::ReachesHub(stream) } else { Event::LeavesHub };
            shared.calendar.at(shared.now + SEND_BITS * self.bit + self.link, self.lane, event);
        }
    }

    /// Deals with the events that are not the hub's.
    pub fn handle(&mut self, event: Event, shared: &mut Shared) {
        let step = |is_on| if is_on { 1 } else { -1 };
        match event {
            Event::Arrives(stream) => {
                self.is_hearing = true;
                if self.trouble.hears() {
                    let theirs = stream.filter(|_| self.recovers_clock).map(|id| shared.streams.all[id].period);
                    let origin = stream.map_or(Origin::Jam, Origin::Hub);
                    self.receiver.begin(shared.now, origin, theirs.unwrap_or(self.period));
                }
                self.after(self.chip.carrier.on, Event::Carrier(true), shared);
            }
            Event::Passes => {
                self.is_hearing = false;
                self.receiver.end(shared.now);
                self.after(self.chip.carrier.off, Event::Carrier(false), shared);
            }
            Event::Carrier(is_on) => self.carriers += step(is_on),
            Event::OwnCarrier(is_on) => self.own_carriers += step(is_on),
            Event::SqeTest(is_on) => self.sqe_tests += step(is_on),
            Event::ReachesHub(_) | Event::LeavesHub | Event::HubIsFree => {}
        }
    }

    fn after(&self, bits: u64, event: Event, shared: &mut Shared) {
        shared.calendar.at(shared.now + bits * self.bit, self.lane, event);
    }

    /// It senses a signal from the hub.
    pub fn hears_hub(&self) -> bool {
        self.carriers > 0 && self.trouble.hears()
    }

    /// It senses a signal that a fault makes.
    pub fn is_disturbed(&self) -> bool {
        (self.trouble.is_noisy || self.trouble.is_stuck) && self.trouble.hears()
    }

    /// It senses its own signal.
    pub fn hears_itself(&self) -> bool {
        self.own_carriers > 0 && self.trouble.hears()
    }

    pub fn is_unplugged(&self) -> bool {
        self.trouble.is_unplugged
    }

    pub fn is_testing_sqe(&self) -> bool {
        self.sqe_tests > 0 && self.trouble.hears()
    }

    #[inline]
    pub fn is_asleep(&self) -> bool {
        self.chip.sleeps && self.trouble.is_unplugged
    }
}
