//! The life of the host's oldest frame: attempts, the wait for an answer, and its status.

use super::patience::Patience;
use super::peers::Peers;
use super::series::Series;
use super::status::TxStatus;
use crate::blocks::only_if;
use crate::hdl::prelude::*;
use crate::spec::{Ack, Parameters, Service};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum SenderState {
    Empty,
    Ready,
    Sending,
    AwaitAnswer,
    Judge,
    Retire,
}

/// Starts an attempt when the policy says so, and ends the frame with exactly one status.
#[derive(LogicBlock, Default)]
pub(crate) struct Sender {
    pub clock: Signal<In, Clocking>,
    pub attempts: Signal<In, Bits<24>>,
    /// # From the buffer
    pub buffered: Signal<In, Bit>,
    pub retired: Signal<In, Bit>,
    pub refused: Signal<In, Bit>,
    /// The host has flushed the oldest frame, or its lifetime is over.
    pub condemned: Signal<In, Bit>,
    /// The frame wants no answer.
    pub no_answer: Signal<In, Bit>,
    /// Its own limit in place of `attempts`, or 0.
    pub own_attempts: Signal<In, Bits<6>>,
    /// # From the policy
    pub go: Signal<In, Bit>,
    pub forfeit: Signal<In, Bit>,
    pub collision_counts: Signal<In, Bit>,
    pub line_is_open: Signal<In, Bit>,
    pub round_over: Signal<In, Bit>,
    pub round_passed: Signal<In, Bit>,
    /// An attempt that gets no ACK now is the last, unless the frame has a limit of its own.
    pub give_up: Signal<In, Bit>,
    /// # From the transmitter and the responder
    pub transmitter_free: Signal<In, Bit>,
    pub transmitted: Signal<In, Bit>,
    pub met_collision: Signal<In, Bit>,
    pub late: Signal<In, Bit>,
    pub whole: Signal<In, Bit>,
    pub no_echo: Signal<In, Bit>,
    pub was_broadcast: Signal<In, Bit>,
    pub destination: Signal<In, Bits<16>>,
    /// High for one cycle in each attempt, when `destination` is complete.
    pub destination_known: Signal<In, Bit>,
    pub tail_jam: Signal<In, Bit>,
    /// # From the line and the receiver
    pub busy: Signal<In, Bit>,
    pub carrier: Signal<In, Bit>,
    /// What is heard is not what is sent, whether or not the policy stops for that.
    pub differs: Signal<In, Bit>,
    pub signal_end: Signal<In, Bit>,
    pub jabber: Signal<In, Bit>,
    /// The station has not heard its last attempt, nor anything since.
    pub deaf: Signal<In, Bit>,
    /// It must not send, so its frames fail at once.
    pub held: Signal<In, Bit>,
    pub in_frame: Signal<In, Bit>,
    /// With `signal_end`: it was an intact frame.
    pub heard_intact: Signal<In, Bit>,
    /// It was an answer to this station.
    pub heard_answer: Signal<In, Bit>,
    pub heard_ack: Signal<In, Bit>,
    pub heard_renumber: Signal<In, Bit>,
    pub heard_unsure: Signal<In, Bit>,
    pub heard_source: Signal<In, Bits<16>>,
    pub heard_sequence: Signal<In, Bits<7>>,
    /// High for one cycle when another station has sent a frame under this one's address.
    pub heard_twin: Signal<In, Bit>,
    pub sweeping: Signal<In, Bit>,
    pub sweep_index: Signal<In, Bits<16>>,
    /// # The attempt
    /// Starts the transmitter.
    pub start: Signal<Out, Bit>,
    pub has_frame: Signal<Out, Bit>,
    pub ready: Signal<Out, Bit>,
    pub awaiting_round: Signal<Out, Bit>,
    /// A receiver may have taken the frame in an earlier attempt.
    pub is_repeat: Signal<Out, Bit>,
    /// No receiver can have had the current frame, if there is one.
    pub unheard: Signal<Out, Bit>,
    /// There is no frame, not even one that is being retired.
    pub vacant: Signal<Out, Bit>,
    /// Nothing has been spent on the frame, so another can take its place.
    pub may_yield: Signal<Out, Bit>,
    /// # Each high for one cycle, the first of the state that follows
    pub new_frame: Signal<Out, Bit>,
    pub collided: Signal<Out, Bit>,
    pub unacknowledged: Signal<Out, Bit>,
    pub done: Signal<Out, Bit>,
    /// A flushed frame has its status without having been taken up, so no policy has seen it.
    pub dropped: Signal<Out, Bit>,
    /// # The header
    /// The sequence number, with the repeat flag on top.
    pub sequence_field: Signal<Out, Bits<8>>,
    pub in_step: Signal<Out, Bit>,
    /// With `signal_end`: it was an ACK to this station with the frame's number.
    pub own_ack: Signal<Out, Bit>,
    /// An entry of the table of peers is being written.
    pub table_written: Signal<Out, Bit>,
    /// # To the host
    pub status_valid: Signal<Out, Bit>,
    pub status: Signal<Out, Bits<3>>,
    by_frame: Constant<Bit>,
    by_tail: Constant<Bit>,
    has_rounds: Constant<Bit>,
    late_fails: Constant<Bit>,
    stuck_fails: Constant<Bit>,
    attempts_may_drop: Constant<Bit>,
    status_sent: Constant<Bits<3>>,
    status_collided: Constant<Bits<3>>,
    status_late: Constant<Bits<3>>,
    status_unacknowledged: Constant<Bits<3>>,
    status_bad_length: Constant<Bits<3>>,
    status_no_echo: Constant<Bits<3>>,
    status_deferred: Constant<Bits<3>>,
    status_flushed: Constant<Bits<3>>,
    patience: Patience,
    peers: Vec<Peers>,
    series: Vec<Series>,
    state: Register<SenderState>,
    attempt: Register<Bits<24>>,
    last_attempt: Register<Bit>,
    /// How the attempt ended, as the status that it would give.
    outcome: Register<Bits<3>>,
    /// It spends one of the frame's attempts.
    counted: Register<Bit>,
    /// It is the frame's last in any case.
    decisive: Register<Bit>,
    /// The receiver may have taken the frame.
    repeated: Register<Bit>,
    /// The receiver has said which number it holds.
    confirmed: Register<Bit>,
    /// The frame's number may have lost its meaning, so a repeat could arrive twice.
    adrift: Register<Bit>,
    own_signal_over: Register<Bit>,
    echo_differed: Register<Bit>,
    /// The signal before the answer was not this station's. If its sender has the same address, so has the answer.
    answer_is_foreign: Register<Bit>,
    in_round: Register<Bit>,
    self_jammed: Register<Bit>,
    arrived: Register<Bit>,
    retrying: Register<Bit>,
    unanswered: Register<Bit>,
    ended: Register<Bit>,
    reporting: Register<Bit>,
    dropping: Register<Bit>,
    fresh: Register<Bit>,
    /// The frame that has ended was flushed before any receiver could have it.
    withdrawn: Register<Bit>,
    unsafe_to_repeat: Signal<Local, Bit>,
    other_goes_first: Signal<Local, Bit>,
    wants_answer: Signal<Local, Bit>,
    number: Signal<Local, Bits<7>>,
    /// With `signal_end`: it was the destination's answer to this frame.
    answered: Signal<Local, Bit>,
    /// An ACK can only mean this frame: it is no repeat, or the receiver knew its number for the next.
    unmistakable: Signal<Local, Bit>,
}

impl Sender {
    pub fn new(parameters: &Parameters) -> Self {
        let most_own_attempts = if parameters.frame_service { Service::MOST_ATTEMPTS.into() } else { 0 };
        Self {
            by_frame: (parameters.ack == Ack::Frame).into(),
            by_tail: (parameters.ack == Ack::Tail).into(),
            has_rounds: parameters.acknowledges_broadcasts.into(),
            late_fails: parameters.late_collisions_fail.into(),
            stuck_fails: parameters.stuck_line_fails.into(),
            attempts_may_drop: parameters.adjustable.into(),
            status_sent: TxStatus::Sent.constant(),
            status_collided: TxStatus::Collided.constant(),
            status_late: TxStatus::LateCollision.constant(),
            status_unacknowledged: TxStatus::Unacknowledged.constant(),
            status_bad_length: TxStatus::BadLength.constant(),
            status_no_echo: TxStatus::NoEcho.constant(),
            status_deferred: TxStatus::Deferred.constant(),
            status_flushed: TxStatus::Flushed.constant(),
            patience: Patience::new(),
            peers: only_if(parameters.ack == Ack::Frame, || Peers::new(parameters)),
            series: only_if(parameters.ack == Ack::Tail, Series::new),
            attempt: Register::without_reset().up_to(parameters.limit(parameters.attempts).max(most_own_attempts)),
            last_attempt: Register::without_reset(),
            counted: Register::without_reset(),
            decisive: Register::without_reset(),
            repeated: Register::without_reset(),
            confirmed: Register::without_reset(),
            adrift: Register::without_reset(),
            own_signal_over: Register::without_reset(),
            echo_differed: Register::without_reset(),
            answer_is_foreign: Register::without_reset(),
            in_round: Register::without_reset(),
            self_jammed: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, attempt, last_attempt, outcome, counted, decisive, repeated, confirmed, adrift);
        dff_setup!(self, clock, own_signal_over, echo_differed, answer_is_foreign, in_round, self_jammed);
        dff_setup!(self, clock, arrived, retrying, unanswered, ended, reporting, dropping, fresh, withdrawn);
        clock!(self, clock, patience);
        self.has_frame.next = (self.state.q.val() != SenderState::Empty) && (self.state.q.val() != SenderState::Retire);
        self.unsafe_to_repeat.next = self.adrift.q.val() && self.repeated.q.val();
        self.ready.next = (self.state.q.val() == SenderState::Ready)
            && !self.sweeping.val()
            && !self.unsafe_to_repeat.val()
            && !self.held.val();
        self.is_repeat.next = self.repeated.q.val() && !self.no_answer.val();
        self.table_written.next = self.ended.q.val() && self.is_repeat.val();
        self.wants_answer.next = self.by_frame.val() && !self.no_answer.val();

        self.number.next = 0.into();
        self.in_step.next = false;
        self.answered.next = false;
        self.own_ack.next = false;
        for i in 0..self.series.len() {
            self.series[i].clock.next = self.clock.val();
            self.series[i].has_frame.next = self.has_frame.val();
            self.series[i].unused.next = self.withdrawn.q.val();
            self.number.next = self.series[i].number.val();
        }
        for i in 0..self.peers.len() {
            self.answered.next = self.heard_intact.val()
                && self.heard_answer.val()
                && self.peers[i].from_destination.val()
                && !self.answer_is_foreign.q.val()
                && (self.peers[i].same_number.val() || self.heard_renumber.val());
            self.own_ack.next = self.heard_intact.val()
                && self.heard_answer.val()
                && self.heard_ack.val()
                && self.peers[i].same_number.val();
            self.peers[i].clock.next = self.clock.val();
            self.peers[i].look_up.next = self.destination_known.val();
            self.peers[i].destination.next = self.destination.val();
            self.peers[i].broadcast.next = self.was_broadcast.val();
            self.peers[i].no_answer.next = self.no_answer.val();
            self.peers[i].heard_source.next = self.heard_source.val();
            self.peers[i].heard_number.next = self.heard_sequence.val();
            self.peers[i].renumber.next =
                (self.state.q.val() == SenderState::Judge) && self.confirmed.q.val() && !self.in_round.q.val();
            self.peers[i].store.next = self.table_written.val();
            self.peers[i].confirmed.next = self.confirmed.q.val();
            self.peers[i].sweeping.next = self.sweeping.val();
            self.peers[i].sweep_index.next = self.sweep_index.val();
            self.number.next = self.peers[i].number.val();
            self.in_step.next = self.peers[i].in_step.val();
        }
        self.unmistakable.next = !self.repeated.q.val() || self.in_step.val();
        self.adrift.d.next = self.by_frame.val()
            && (self.adrift.q.val() || self.heard_twin.val() || self.sweeping.val())
            && self.has_frame.val()
            && (self.repeated.q.val() || (self.state.q.val() != SenderState::Ready));

        self.last_attempt.d.next = self.attempt.q.val() == self.attempts.val();
        if self.attempts_may_drop.val() {
            self.last_attempt.d.next = self.attempt.q.val() >= self.attempts.val();
        }
        if self.own_attempts.val().any() {
            self.last_attempt.d.next = self.attempt.q.val().get_bits::<6>(0) == self.own_attempts.val();
        } else if self.give_up.val() && (self.state.q.val() == SenderState::AwaitAnswer) {
            self.last_attempt.d.next = true;
        }
        self.start.next = self.ready.val() && self.go.val() && self.transmitter_free.val();
        self.self_jammed.d.next =
            (self.state.q.val() == SenderState::Sending) && (self.self_jammed.q.val() || self.tail_jam.val());
        self.own_signal_over.d.next =
            (self.state.q.val() == SenderState::AwaitAnswer) && (self.own_signal_over.q.val() || self.signal_end.val());
        self.echo_differed.d.next = (self.state.q.val() != SenderState::Ready)
            && (self.echo_differed.q.val() || (self.differs.val() && (self.state.q.val() == SenderState::Sending)));
        // Its own signal has ended before the wait began, or the one that ends is a whole frame and not its echo.
        self.other_goes_first.next = !self.carrier.val();
        if self.signal_end.val() {
            self.other_goes_first.next = self.heard_intact.val() && self.echo_differed.q.val();
        }
        self.answer_is_foreign.d.next = (self.state.q.val() == SenderState::AwaitAnswer)
            && (self.answer_is_foreign.q.val() || (self.other_goes_first.val() && !self.own_signal_over.q.val()));
        self.patience.waiting.next = self.stuck_fails.val() && self.has_frame.val() && !self.line_is_open.val();
        self.patience.signal_end.next = self.signal_end.val();
        self.patience.intact.next = self.heard_intact.val();
        self.patience.jabber.next = self.jabber.val();
        self.patience.in_frame.next = self.in_frame.val();
        self.arrived.d.next = false;
        self.retrying.d.next = false;
        self.unanswered.d.next = false;
        self.ended.d.next = false;
        self.reporting.d.next = false;
        self.dropping.d.next = false;
        self.withdrawn.d.next =
            (self.state.q.val() == SenderState::Judge) && self.condemned.val() && !self.repeated.q.val();
        self.vacant.next = self.state.q.val() == SenderState::Empty;
        self.fresh.d.next = self.vacant.val() || (self.fresh.q.val() && (self.state.q.val() == SenderState::Ready));
        self.may_yield.next = self.fresh.q.val() && (self.state.q.val() == SenderState::Ready) && !self.condemned.val();

        match self.state.q.val() {
            SenderState::Empty => {
                self.attempt.d.next = 1.into();
                self.repeated.d.next = false;
                self.confirmed.d.next = false;
                self.outcome.d.next = self.status_bad_length.val();
                self.reporting.d.next = self.refused.val();
                if self.buffered.val() && self.condemned.val() {
                    self.state.d.next = SenderState::Retire;
                    self.outcome.d.next = self.status_flushed.val();
                    self.reporting.d.next = true;
                    self.dropping.d.next = true;
                } else if self.buffered.val() {
                    self.state.d.next = SenderState::Ready;
                    self.arrived.d.next = true;
                }
            }
            SenderState::Ready => {
                self.outcome.d.next = self.status_deferred.val();
                self.counted.d.next = true;
                self.decisive.d.next = false;
                if self.start.val() {
                    self.state.d.next = SenderState::Sending;
                } else if self.held.val() {
                    self.state.d.next = SenderState::Judge;
                    self.outcome.d.next = self.status_no_echo.val();
                    self.decisive.d.next = true;
                } else if self.unsafe_to_repeat.val() || (self.patience.exhausted.val() && self.stuck_fails.val()) {
                    self.state.d.next = SenderState::Judge;
                    self.decisive.d.next = true;
                } else if self.forfeit.val() || self.condemned.val() {
                    self.state.d.next = SenderState::Judge;
                }
            }
            SenderState::Sending => {
                self.in_round.d.next = self.has_rounds.val() && self.was_broadcast.val();
                if self.transmitted.val() {
                    self.state.d.next = SenderState::Judge;
                    self.repeated.d.next = self.repeated.q.val() || self.whole.val();
                    if self.no_echo.val() {
                        self.outcome.d.next = self.status_no_echo.val();
                        // It may have arrived all the same, and without ACKs nobody would know a repeat.
                        self.decisive.d.next = self.whole.val() && !self.wants_answer.val() && !self.by_tail.val();
                    } else if self.by_tail.val()
                        && self.whole.val()
                        && (self.met_collision.val() || self.self_jammed.q.val())
                    {
                        self.outcome.d.next = self.status_unacknowledged.val();
                    } else if self.met_collision.val() && self.late_fails.val() && self.late.val() {
                        self.outcome.d.next = self.status_late.val();
                        self.decisive.d.next = true;
                    } else if self.met_collision.val() {
                        self.outcome.d.next = self.status_collided.val();
                        self.counted.d.next = self.collision_counts.val();
                    } else if self.wants_answer.val() && (self.has_rounds.val() || !self.was_broadcast.val()) {
                        self.outcome.d.next = self.status_unacknowledged.val();
                        self.state.d.next = SenderState::AwaitAnswer;
                        // The answer tells whether this attempt may have been taken.
                        self.repeated.d.next = self.repeated.q.val();
                    } else {
                        self.outcome.d.next = self.status_sent.val();
                        self.decisive.d.next = true;
                    }
                }
            }
            SenderState::AwaitAnswer => {
                if self.patience.exhausted.val() {
                    self.state.d.next = SenderState::Judge;
                    self.repeated.d.next = true;
                    self.decisive.d.next = self.stuck_fails.val();
                } else if self.in_round.q.val() {
                    if self.round_over.val() {
                        self.state.d.next = SenderState::Judge;
                        self.repeated.d.next = true;
                        self.decisive.d.next = self.round_passed.val();
                        self.confirmed.d.next = self.round_passed.val();
                        if self.round_passed.val() && self.unmistakable.val() {
                            self.outcome.d.next = self.status_sent.val();
                        }
                    }
                } else if self.signal_end.val() && self.own_signal_over.q.val() {
                    self.state.d.next = SenderState::Judge;
                    if !self.answered.val() {
                        self.repeated.d.next = true;
                    } else if self.heard_ack.val() || self.heard_unsure.val() {
                        self.repeated.d.next = true;
                        self.decisive.d.next = true;
                        self.confirmed.d.next = self.heard_ack.val() || self.heard_renumber.val();
                        // A receiver renumbers only what it has just taken.
                        if self.heard_ack.val() && (self.unmistakable.val() || self.heard_renumber.val()) {
                            self.outcome.d.next = self.status_sent.val();
                        }
                    }
                } else if !self.busy.val() {
                    self.state.d.next = SenderState::Judge;
                    self.repeated.d.next = true;
                }
            }
            SenderState::Judge => {
                self.unanswered.d.next = self.outcome.q.val() == self.status_unacknowledged.val();
                if self.counted.q.val() {
                    self.attempt.d.next = self.attempt.q.val() + 1;
                }
                if self.condemned.val() && !self.decisive.q.val() {
                    self.outcome.d.next = self.status_flushed.val();
                    if self.repeated.q.val() {
                        self.outcome.d.next = self.status_unacknowledged.val();
                    }
                }
                if self.decisive.q.val()
                    || self.deaf.val()
                    || self.condemned.val()
                    || (self.counted.q.val() && self.last_attempt.q.val())
                    || self.unsafe_to_repeat.val()
                {
                    self.state.d.next = SenderState::Retire;
                    self.ended.d.next = true;
                    self.reporting.d.next = true;
                } else {
                    self.state.d.next = SenderState::Ready;
                    self.retrying.d.next = (self.outcome.q.val() == self.status_collided.val())
                        || (self.outcome.q.val() == self.status_no_echo.val());
                }
            }
            _ => {
                if self.retired.val() {
                    self.state.d.next = SenderState::Empty;
                }
            }
        }

        self.awaiting_round.next = (self.state.q.val() == SenderState::AwaitAnswer) && self.in_round.q.val();
        self.unheard.next = !self.has_frame.val() || (self.ready.val() && !self.repeated.q.val());
        self.new_frame.next = self.arrived.q.val();
        self.collided.next = self.retrying.q.val();
        self.unacknowledged.next = self.unanswered.q.val();
        self.done.next = self.ended.q.val();
        self.dropped.next = self.dropping.q.val();
        self.sequence_field.next = bit_cast::<8, 7>(self.number.val())
            .replace_bit(7, self.is_repeat.val() && (self.by_frame.val() || self.by_tail.val()));
        self.status_valid.next = self.reporting.q.val();
        self.status.next = self.outcome.q.val();
    }
}
