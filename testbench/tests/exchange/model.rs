//! The link at the level of frames. One step is an attempt with its answer, or a fault between two attempts.
//!
//! A reset or a loss of power within an attempt is no step of its own: it cuts the frame or its answer short, which is
//! the same as losing that and being reset afterwards.

pub const RECEIVER: u16 = 0x0003;
/// An absent station, which shares the receiver's entry in a sender's table.
pub const ABSENT: u16 = 0x0103;

const ACK: u8 = 1;
const NAK: u8 = 2;
const RENUMBER: u8 = 0x20;
const IN_STEP: u8 = 0x40;
const UNSURE: u8 = 0x80;
const NO_ANSWER: u8 = 0x80;
const REPEAT: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    /// 0.1.0.
    First,
    Today,
}

/// A rule of today's link, left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bug {
    VouchersOutliveReset,
    VouchesForRenumbered,
    TakesAnyUnknownRepeat,
    IgnoresSteps,
    TrustsEveryAck,
    UnansweredTakesNextNumber,
    WithdrawsRepeats,
}

/// The stations, and what may happen to them beyond the loss of any frame or answer and the reset of a sender.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub senders: Release,
    pub receiver: Release,
    pub addresses: [u16; 2],
    /// 6 in the hardware. The first release has one more.
    pub number_bits: u32,
    /// `None` lets a sender give up after any attempt, which covers every `cam.attempts`.
    pub attempts: Option<u8>,
    pub sender_power: bool,
    pub receiver_reset: bool,
    pub receiver_power: bool,
    /// How many numbers may go by unheard: by a sender, those given out under its address; by the receiver, those of a sender of the
    /// first release. `None` for any number.
    pub most_missed: Option<u8>,
    /// Senders may also send frames that want no answer, and drop one whose lifetime is over.
    pub services: bool,
    pub bug: Option<Bug>,
}

/// What becomes of a signal on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fate {
    Lost,
    Damaged,
    Intact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// A sender tries its frame, or a new one. `overheard`: the other sender hears it.
    Attempt {
        sender: usize,
        frame: Fate,
        answer: Fate,
        overheard: bool,
        is_last: bool,
    },
    /// It spends a whole frame on [`ABSENT`].
    Elsewhere {
        sender: usize,
        is_heard: bool,
    },
    /// It sends the receiver a frame that wants no answer.
    Unanswered {
        sender: usize,
        is_heard: bool,
    },
    /// It gives its frame up between two attempts, as a lifetime or a flush makes it.
    Expire(usize),
    /// Station 2 is the receiver.
    Reset(usize),
    PowerCycle(usize),
}

/// What shows at the pins in one step. A header is the flags and the sequence byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Seen {
    pub frame: Option<[u8; 2]>,
    pub answer: Option<[u8; 2]>,
    pub is_delivered: bool,
    /// For each sender that gives a status, whether it is 0.
    pub statuses: [Option<bool>; 2],
    /// A status is 7.
    pub is_withdrawn: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// Status 0 for a frame that the receiver did not take, or no longer held when it answered.
    Lost,
    Doubled,
    /// Status 7 for a frame that the receiver took.
    Withdrawn,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct State {
    senders: [Sender; 2],
    /// By the low byte of the source, and then by the flag `renumber`.
    entries: [[Option<Entry>; 2]; 2],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Sender {
    /// In the table of peers; in the first release, the series.
    number: u8,
    is_marked: bool,
    /// The number of the last attempt, which a sweep leaves in the table.
    latest: u8,
    needs_sweep: bool,
    frame: Option<Frame>,
    missed: u8,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Frame {
    attempts: u8,
    is_repeated: bool,
    /// What only the check knows: the receiver has taken it, and has not been reset since.
    was_taken: bool,
    is_held: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    source: u16,
    number: u8,
    is_vouched: bool,
}

impl Sender {
    fn sweep(&mut self) {
        if std::mem::take(&mut self.needs_sweep) {
            (self.number, self.is_marked, self.missed) = (self.latest, false, 0);
        }
    }

    fn store(&mut self, is_marked: bool) {
        (self.number, self.is_marked, self.needs_sweep, self.missed) = (self.latest, is_marked, true, 0);
    }
}

impl Setup {
    fn has_twins(&self) -> bool {
        self.addresses[0] == self.addresses[1]
    }

    fn next(&self, number: u8, release: Release) -> u8 {
        (number + 1) % (1 << (self.number_bits + u32::from(release == Release::First)))
    }

    /// Every step that may follow `state`.
    pub fn steps(&self, state: &State) -> Vec<Step> {
        let mut steps = Vec::new();
        for (sender, own) in state.senders.iter().enumerate() {
            let made = own.frame.map_or(0, |frame| frame.attempts);
            for is_last in self.attempts.map_or(vec![false, true], |attempts| vec![made + 1 == attempts]) {
                for overheard in [false, true].into_iter().filter(|&overheard| !overheard || self.has_twins()) {
                    let attempt = |frame, answer| Step::Attempt { sender, frame, answer, overheard, is_last };
                    steps.push(attempt(Fate::Lost, Fate::Lost));
                    for answer in [Fate::Lost, Fate::Damaged, Fate::Intact] {
                        steps.extend([attempt(Fate::Damaged, answer), attempt(Fate::Intact, answer)]);
                    }
                }
            }
            if own.frame.is_none() {
                steps.extend([false, true].map(|is_heard| Step::Elsewhere { sender, is_heard }));
            }
            if self.services && own.frame.is_none() {
                steps.extend([false, true].map(|is_heard| Step::Unanswered { sender, is_heard }));
            } else if self.services {
                steps.push(Step::Expire(sender));
            }
            steps.push(Step::Reset(sender));
            steps.extend(self.sender_power.then_some(Step::PowerCycle(sender)));
        }
        steps.extend(self.receiver_reset.then_some(Step::Reset(2)));
        steps.extend(self.receiver_power.then_some(Step::PowerCycle(2)));
        steps
    }

    /// Whether `state` is within [`Self::most_missed`].
    pub fn allows(&self, state: &State) -> bool {
        self.most_missed.is_none_or(|most| state.senders.iter().all(|sender| sender.missed <= most))
    }

    pub fn take(&self, state: &mut State, step: Step) -> (Seen, Option<Breach>) {
        let mut seen = Seen::default();
        match step {
            Step::Attempt { sender, frame, answer, overheard, is_last } => {
                return self.attempt(state, sender, [frame, answer], overheard, is_last);
            }
            Step::Elsewhere { sender, is_heard } => {
                let header = self.header(&mut state.senders[sender], false, false);
                if is_heard {
                    self.hear(state, sender, header, false);
                }
                self.finish(&mut state.senders[sender], true, false);
                (seen.frame, seen.statuses[sender]) = (Some(header), Some(false));
            }
            Step::Unanswered { sender, is_heard } => {
                let own = &mut state.senders[sender];
                let takes_next = self.bug == Some(Bug::UnansweredTakesNextNumber);
                own.latest = if takes_next { self.next(own.number, Release::Today) } else { own.number };
                let header = [NO_ANSWER, own.latest];
                (seen.frame, seen.statuses[sender]) = (Some(header), Some(true));
                // Today's receiver notes such a frame in an entry that no frame of today's senders reads in this model.
                seen.is_delivered = is_heard;
                if is_heard && self.receiver == Release::First {
                    (seen.answer, seen.is_delivered) = self.hear(state, sender, header, true);
                }
            }
            Step::Expire(sender) => {
                let frame = state.senders[sender].frame.unwrap_or_default();
                self.finish(&mut state.senders[sender], frame.is_repeated, false);
                seen.statuses[sender] = Some(false);
                seen.is_withdrawn = !frame.is_repeated || self.bug == Some(Bug::WithdrawsRepeats);
                return (seen, (seen.is_withdrawn && frame.was_taken).then_some(Breach::Withdrawn));
            }
            Step::Reset(2) | Step::PowerCycle(2) => {
                let forgets = step == Step::PowerCycle(2);
                for entry in state.entries.as_flattened_mut() {
                    let stays_vouched = self.receiver == Release::First || self.bug == Some(Bug::VouchersOutliveReset);
                    let after = |entry: Entry| Entry { is_vouched: entry.is_vouched && stays_vouched, ..entry };
                    *entry = entry.filter(|_| !forgets).map(after);
                }
                // A receiver that has lost power may take a repeat again.
                for frame in state.senders.iter_mut().filter_map(|sender| sender.frame.as_mut()) {
                    (frame.was_taken, frame.is_held) = (frame.was_taken && !forgets, false);
                }
            }
            Step::Reset(sender) => {
                let sender = &mut state.senders[sender];
                match self.senders {
                    Release::First if sender.frame.is_some() => self.finish(sender, false, false),
                    Release::First => {}
                    Release::Today => sender.sweep(),
                }
                sender.frame = None;
            }
            Step::PowerCycle(sender) => state.senders[sender] = Sender::default(),
        }
        (seen, None)
    }

    fn header(&self, sender: &mut Sender, is_repeated: bool, is_for_receiver: bool) -> [u8; 2] {
        let repeat = if is_repeated { REPEAT } else { 0 };
        if self.senders == Release::First {
            return [0, sender.number | repeat];
        }
        sender.latest = self.next(sender.number, Release::Today);
        [RENUMBER | if sender.is_marked && is_for_receiver { IN_STEP } else { 0 }, sender.latest | repeat]
    }

    fn finish(&self, sender: &mut Sender, may_be_taken: bool, is_confirmed: bool) {
        sender.frame = None;
        if self.senders == Release::First {
            sender.number = self.next(sender.number, Release::First);
            sender.missed += u8::from(self.most_missed.is_some());
        } else if may_be_taken {
            sender.store(is_confirmed);
        }
    }

    fn attempt(
        &self,
        state: &mut State,
        index: usize,
        [there, back]: [Fate; 2],
        overheard: bool,
        is_last: bool,
    ) -> (Seen, Option<Breach>) {
        let mut frame = state.senders[index].frame.unwrap_or_default();
        let header = self.header(&mut state.senders[index], frame.is_repeated, true);
        let mut seen = Seen { frame: Some(header), ..Seen::default() };
        (seen.answer, seen.is_delivered) = match there {
            Fate::Lost => (None, false),
            Fate::Damaged => (Some([NAK, header[1] & !REPEAT]), false),
            Fate::Intact => self.hear(state, index, header, true),
        };
        let mut breach = (seen.is_delivered && frame.was_taken).then_some(Breach::Doubled);
        (frame.was_taken, frame.is_held) = (frame.was_taken || seen.is_delivered, frame.is_held || seen.is_delivered);
        frame.attempts += u8::from(self.attempts.is_some());

        let sender = &mut state.senders[index];
        let [flags, number] = seen.answer.filter(|_| back == Fate::Intact).unwrap_or_default();
        let (is_ack, is_today) = (flags & 3 == ACK, self.senders == Release::Today);
        let is_certain = !frame.is_repeated || sender.is_marked || flags & RENUMBER != 0;
        let is_sent = is_ack && (is_certain || !is_today || self.bug == Some(Bug::TrustsEveryAck));
        let is_confirmed = is_today && (is_ack || flags & RENUMBER != 0);
        frame.is_repeated |= flags != NAK || !is_today;
        sender.frame = Some(frame);
        if is_confirmed {
            sender.latest = number;
        }
        if is_ack || is_last || (is_today && flags & UNSURE != 0) {
            self.finish(sender, frame.is_repeated, is_confirmed);
            seen.statuses[index] = Some(is_sent);
            breach = breach.or((is_sent && !frame.is_held).then_some(Breach::Lost));
        }

        let twin = &mut state.senders[1 - index];
        if overheard && is_today {
            let was_swept = twin.needs_sweep;
            twin.sweep();
            if twin.frame.take_if(|frame| frame.is_repeated).is_some() {
                seen.statuses[1 - index] = Some(false);
                if !was_swept {
                    twin.store(false);
                }
            }
        }
        (seen, breach)
    }

    /// The receiver hears an intact frame. Returns its answer, and whether its host gets the frame.
    fn hear(&self, state: &mut State, sender: usize, header: [u8; 2], is_for_it: bool) -> (Option<[u8; 2]>, bool) {
        let source = self.addresses[sender];
        let (number, is_repeat, is_in_step) = (header[1] & !REPEAT, header[1] & REPEAT != 0, header[0] & IN_STEP != 0);
        let is_counted = header[0] & RENUMBER != 0 && self.receiver == Release::Today;
        let entry = &mut state.entries[usize::from(source & 1)][usize::from(is_counted)];
        let known = entry.filter(|entry| entry.source == source);
        let same = known.filter(|entry| is_repeat && entry.number == number);
        if self.senders == Release::First {
            state.senders[sender].missed = 0;
        }
        if !is_counted {
            if let Some(same) = same {
                return (Some([if same.is_vouched { ACK } else { NAK | UNSURE }, number]), false);
            }
            if is_for_it || known.is_some() {
                *entry = is_for_it.then_some(Entry { source, number, is_vouched: true });
            }
            return (Some([ACK, number]), is_for_it);
        }
        if !is_for_it {
            return (None, false);
        }

        let is_in_step = is_in_step || self.bug == Some(Bug::IgnoresSteps);
        if is_in_step && same.is_some_and(|same| same.is_vouched) {
            return (Some([ACK, number]), false);
        }
        let last = entry.map_or(0, |entry| entry.number);
        let skips = is_in_step && last % 2 == number % 2;
        let following = self.next(last + u8::from(skips), Release::Today);
        let is_next = is_in_step && known.is_some() && !skips && number == following;
        let is_new =
            !is_repeat || entry.is_none() || is_next || known.is_none() && self.bug == Some(Bug::TakesAnyUnknownRepeat);
        if !is_new && is_in_step {
            return (Some([NAK | UNSURE, number]), false);
        }
        let keeps_number = is_next || is_in_step && known.is_none();
        let (number, renumber) = if keeps_number { (number, 0) } else { (following, RENUMBER) };
        let is_vouched = keeps_number || self.bug == Some(Bug::VouchesForRenumbered);
        *entry = Some(Entry { source, number, is_vouched });
        if self.has_twins() && self.most_missed.is_some() {
            // Only a sender that is in step holds a number that could come round.
            for holder in state.senders.iter_mut().filter(|holder| holder.is_marked) {
                holder.missed += 1 + u8::from(skips);
            }
        }
        (Some([renumber | if is_new { ACK } else { NAK | UNSURE }, number]), is_new)
    }
}
