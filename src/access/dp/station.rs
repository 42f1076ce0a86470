//! One member: when it may send, how it answers a broadcast, and how it finds its way back after a fault.

use super::options::DpConfig;
use super::overload::{ReceiverOverload, SenderOverload};
use super::roster::Roster;
use super::rotation::Rotation;
use super::stranger::Stranger;
use super::tx_delay::TxDelay;
use crate::access::port::{AccessPort, access_policy};
use crate::blocks::only_if;
use crate::hdl::prelude::*;
use crate::spec::{Ack, Parameters};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Access {
    Reserved,
    Round,
    Idle,
}

/// Every signal starts the reserved slots anew. The frame that closes an exchange, its ACK or without ACKs the data
/// itself, carries the next phase; so one intact frame puts a station back in step.
#[derive(LogicBlock, Default)]
pub(super) struct DynamicPriorities {
    pub clock: Signal<In, Clocking>,
    pub port: AccessPort,
    members: Constant<Bits<8>>,
    other_members: Constant<Bits<8>>,
    acknowledges: Constant<Bit>,
    limits_turns: Constant<Bit>,
    repeats_per_turn: Constant<Bits<16>>,
    tx_delay: TxDelay,
    rotation: Rotation,
    sender_overload: Vec<SenderOverload>,
    receiver_overload: Vec<ReceiverOverload>,
    roster: Vec<Roster>,
    stranger: Stranger,
    state: Register<Access>,
    is_member: Register<Bit>,
    /// The station may have missed a change of phase, and takes no slot.
    in_doubt: Register<Bit>,
    /// The signal began within the reserved slots, where nothing should collide.
    began_early: Register<Bit>,
    owes_answer: Register<Bit>,
    answers: Register<Bits<8>>,
    all_answered: Register<Bit>,
    /// Repeats in this turn so far.
    repeats: Register<Bits<16>>,
    repeat_due: Register<Bit>,
    close_due: Register<Bit>,
    starting: Register<Bit>,
    announcing: Register<Bit>,
    answering: Register<Bit>,
    phase_field: Register<Bits<8>>,
    // What the signal that ended one cycle ago was.
    ended: Register<Bit>,
    heard_frame: Register<Bit>,
    closed: Register<Bit>,
    clashed: Register<Bit>,
    round_begins: Register<Bit>,
    turn_over: Signal<Local, Bit>,
    in_round: Signal<Local, Bit>,
    /// The frame that was heard is a broadcast which the members are to answer.
    wants_round: Signal<Local, Bit>,
    round_passed: Signal<Local, Bit>,
    own_turn: Signal<Local, Bit>,
    withheld: Signal<Local, Bit>,
    release_due: Signal<Local, Bit>,
    lapsed: Signal<Local, Bit>,
}

access_policy!(DynamicPriorities);

impl DynamicPriorities {
    pub fn new(parameters: &Parameters, options: &DpConfig) -> Self {
        let members = options.members.map_or(1, u64::from);
        let thresholds = options.q1.zip(options.q2);
        let repeats_per_turn = options.attempts_per_turn.map_or(0, |attempts| u64::from(attempts) - 1);
        Self {
            members: members.into(),
            other_members: (members - 1).into(),
            acknowledges: (parameters.ack == Ack::Frame).into(),
            limits_turns: options.attempts_per_turn.is_some().into(),
            repeats_per_turn: repeats_per_turn.into(),
            repeats: Register::default().up_to(repeats_per_turn),
            tx_delay: TxDelay::new(members, parameters.clocks_per_bit, parameters.limit(parameters.slot_bits)),
            rotation: Rotation::new(options),
            sender_overload: thresholds.map(|(q1, q2)| SenderOverload::new(q1.into(), q2.into())).into_iter().collect(),
            receiver_overload: only_if(options.receiver_overload, || ReceiverOverload::new(parameters, options)),
            roster: options.absent_after.map(|after| Roster::new(members, after.into())).into_iter().collect(),
            stranger: Stranger::new(options),
            is_member: Register::without_reset(),
            in_doubt: Register::new(true),
            answers: Register::without_reset().up_to(members),
            all_answered: Register::without_reset(),
            phase_field: Register::without_reset().up_to(super::rotation::phases(options) - 1),
            ..Self::default()
        }
    }
}

impl Logic for DynamicPriorities {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, is_member, in_doubt, began_early, owes_answer, answers, all_answered);
        dff_setup!(self, clock, repeats, repeat_due, close_due, starting, announcing, answering, phase_field);
        dff_setup!(self, clock, ended, heard_frame, closed, clashed, round_begins);
        clock!(self, clock, tx_delay, rotation, stranger);
        self.in_round.next = self.state.q.val() == Access::Round;
        self.is_member.d.next = !self.port.address.val().get_bits::<8>(8).any()
            && self.port.address.val().get_bits::<8>(0).any()
            && (self.port.address.val().get_bits::<8>(0) <= self.members.val());

        self.wants_round.next =
            self.port.heard_data.val() && self.port.heard_broadcast.val() && !self.port.heard_no_answer.val();
        self.ended.d.next = self.port.signal_end.val();
        self.heard_frame.d.next = self.port.message_end.val() && self.port.heard_intact.val();
        self.closed.d.next = self.port.message_end.val()
            && self.port.heard_intact.val()
            && (!self.acknowledges.val()
                || self.port.heard_no_answer.val()
                || (self.port.heard_ack.val() && !self.port.heard_broadcast.val()));
        self.clashed.d.next = self.port.signal_end.val() && !self.port.message_end.val() && self.began_early.q.val();
        self.round_begins.d.next = self.acknowledges.val()
            && self.port.message_end.val()
            && ((self.port.heard_intact.val() && self.wants_round.val())
                || (self.port.awaiting_round.val() && !self.in_round.val()));
        if self.port.message_end.val() && !self.port.heard_intact.val() {
            self.in_doubt.d.next = true;
        } else if self.closed.q.val() || self.clashed.q.val() || (self.state.q.val() == Access::Idle) {
            self.in_doubt.d.next = false;
        }
        if !self.port.busy.val() {
            self.began_early.d.next =
                (self.state.q.val() != Access::Idle) && !self.tx_delay.late.val() && !self.tx_delay.finished.val();
        }
        self.rotation.address.next = self.port.address.val().get_bits::<8>(0);
        self.rotation.heard_phase.next = self.port.heard_phase.val();
        self.rotation.load.next = self.closed.q.val();
        self.rotation.restart.next = self.clashed.q.val();
        self.phase_field.d.next = self.rotation.next_phase.val();
        if self.port.answering.val() {
            self.phase_field.d.next = self.port.heard_phase.val();
        }

        if self.round_begins.q.val() {
            self.state.d.next = Access::Round;
        } else if self.in_round.val() {
            if self.tx_delay.finished.val()
                || (self.heard_frame.q.val() && !self.port.heard_broadcast.val() && !self.port.awaiting_round.val())
            {
                self.state.d.next = Access::Reserved;
            }
        } else if self.port.busy.val() {
            self.state.d.next = Access::Reserved;
        } else if self.tx_delay.finished.val() {
            self.state.d.next = Access::Idle;
        }

        self.tx_delay.own_slot.next = self.rotation.own_priority.val();
        self.port.soi.next = false;
        self.lapsed.next = false;
        for i in 0..self.sender_overload.len() {
            self.sender_overload[i].clock.next = self.clock.val();
            self.sender_overload[i].backlog.next = self.port.backlog.val();
            self.sender_overload[i].sending.next = self.port.sending.val();
            self.sender_overload[i].go.next = self.starting.q.val();
            self.sender_overload[i].signal_end.next = self.ended.q.val();
            self.sender_overload[i].granted.next = self.closed.q.val() && self.port.heard_soi.val();
            self.sender_overload[i].stepped.next = self.tx_delay.stepped.val();
            self.sender_overload[i].count.next = self.tx_delay.count.val();
            self.sender_overload[i].finished.next = self.tx_delay.finished.val();
            self.lapsed.next = self.sender_overload[i].lapsed.val();
            self.port.soi.next = self.sender_overload[i].soi.val() && !self.port.replying.val();
            if self.port.answering.val() {
                self.port.soi.next = self.port.heard_soi.val();
            }
            if self.sender_overload[i].held.val() {
                self.tx_delay.own_slot.next = bits::<8>(0).replace_bit(0, self.sender_overload[i].owner.val());
            }
        }
        self.port.roi.next = false;
        self.withheld.next = false;
        self.release_due.next = false;
        for i in 0..self.receiver_overload.len() {
            self.receiver_overload[i].clock.next = self.clock.val();
            self.receiver_overload[i].crowded.next = self.port.crowded.val();
            self.receiver_overload[i].replying.next = self.port.sending.val() && self.port.replying.val();
            self.receiver_overload[i].heard_reply.next = self.heard_frame.q.val() && !self.port.heard_data.val();
            self.receiver_overload[i].heard_roi.next = self.port.heard_roi.val();
            self.receiver_overload[i].heard_source.next = self.port.heard_source.val().get_bits::<8>(0);
            self.receiver_overload[i].destination.next = self.port.destination.val();
            self.port.roi.next = self.receiver_overload[i].roi.val() && self.port.replying.val();
            self.withheld.next = self.receiver_overload[i].withheld.val();
            self.release_due.next = self.receiver_overload[i].release_due.val();
        }

        // In a round the count only pauses for each answer, so that every member has its slot in turn.
        self.tx_delay.slot_bits.next = self.port.slot_bits.val();
        self.tx_delay.pause.next = self.port.busy.val() || (self.state.q.val() == Access::Idle);
        self.tx_delay.clear.next =
            self.port.busy.val() || self.round_begins.q.val() || self.tx_delay.finished.val() || self.lapsed.val();
        if self.in_round.val() {
            self.tx_delay.pause.next = self.port.carrier.val() || self.port.sending.val();
            self.tx_delay.clear.next = self.round_begins.q.val() || self.tx_delay.finished.val() || self.closed.q.val();
        }
        // A damaged frame voids the debt too: it may be the next broadcast, whose number the answer would then bear.
        if self.port.message_end.val() && self.port.heard_data.val() {
            self.owes_answer.d.next = self.wants_round.val() && self.port.heard_received.val();
        } else if self.answering.q.val() {
            self.owes_answer.d.next = false;
        }
        self.answering.d.next =
            self.in_round.val() && self.owes_answer.q.val() && self.tx_delay.due.val() && self.is_member.q.val();
        if !self.port.awaiting_round.val() {
            self.answers.d.next = 0.into();
        } else if self.port.message_end.val() && self.port.heard_own_ack.val() {
            self.answers.d.next = self.answers.q.val() + 1;
        }
        self.all_answered.d.next = self.answers.q.val() == self.other_members.val();
        self.round_passed.next = self.all_answered.q.val();
        self.port.give_up.next = false;
        self.port.shown_1.next = 0.into();
        self.port.shown_2.next = 0.into();
        for i in 0..self.roster.len() {
            self.roster[i].clock.next = self.clock.val();
            self.roster[i].address.next = self.port.address.val().get_bits::<8>(0);
            self.roster[i].heard.next = self.port.message_end.val() && self.port.heard_intact.val();
            self.roster[i].heard_source.next = self.port.heard_source.val();
            self.roster[i].heard_ack.next = self.port.heard_ack.val() && self.port.heard_unicast.val();
            self.roster[i].heard_own_ack.next = self.port.heard_own_ack.val();
            self.roster[i].has_frame.next = self.port.has_frame.val();
            self.roster[i].addressee.next = self.port.addressee.val();
            self.roster[i].awaiting_round.next = self.port.awaiting_round.val();
            self.roster[i].is_repeat.next = self.port.is_repeat.val();
            self.roster[i].in_step.next = self.port.in_step.val();
            self.roster[i].unacknowledged.next = self.port.unacknowledged.val();
            self.roster[i].done.next = self.port.done.val();
            self.roster[i].page.next = self.port.setting_0.val().get_bits::<8>(0);
            self.round_passed.next = self.roster[i].passed.val();
            self.port.give_up.next = self.roster[i].give_up.val();
            self.port.shown_1.next = self.roster[i].alive.val();
            self.port.shown_2.next = self.roster[i].missed.val();
        }
        // An exchange of others shows that they have not heard the broadcast, and will leave no slots for its answers.
        self.port.round_over.next = self.tx_delay.finished.val() || self.closed.q.val();
        self.port.round_passed.next = self.round_passed.val();

        // The line is still this station's after a failed attempt and after a round: the others wait a slot longer.
        self.turn_over.next =
            self.port.done.val() || (self.limits_turns.val() && (self.repeats.q.val() == self.repeats_per_turn.val()));
        if self.close_due.q.val() || self.port.done.val() {
            self.repeats.d.next = 0.into();
        } else if self.repeat_due.q.val() {
            self.repeats.d.next = self.repeats.q.val() + 1;
        }
        self.repeat_due.d.next = self.port.unacknowledged.val() && !self.turn_over.val();
        self.close_due.d.next = (self.port.unacknowledged.val() && self.turn_over.val())
            || (self.port.awaiting_round.val() && self.tx_delay.finished.val() && self.round_passed.val());
        self.own_turn.next = (self.state.q.val() == Access::Idle)
            || (self.tx_delay.due.val() && !self.in_round.val() && !self.in_doubt.q.val());
        self.starting.d.next = self.port.frame_ready.val()
            && self.is_member.q.val()
            && !self.port.carrier.val()
            && !self.withheld.val()
            && (self.repeat_due.q.val() || (self.own_turn.val() && !self.release_due.val()));
        self.announcing.d.next = !self.port.carrier.val()
            && (self.close_due.q.val() || (self.own_turn.val() && self.release_due.val() && self.is_member.q.val()));

        self.port.go.next = self.starting.q.val();
        self.port.forfeit.next = !self.is_member.q.val();
        self.port.announce.next = self.announcing.q.val();
        self.port.answer_broadcast.next = self.answering.q.val();
        self.port.collision_is_free.next = !self.began_early.q.val();
        self.port.phase.next = self.phase_field.q.val();
        self.stranger.heard.next = self.heard_frame.q.val() && self.port.heard_data.val();
        self.stranger.source.next = self.port.heard_source.val();
        self.stranger.phase.next = self.port.heard_phase.val();
        self.port.shown_0.next = (bit_cast::<24, 8>(self.members.val())
            | (bit_cast::<24, 8>(self.stranger.address.val()) << 8))
            .replace_bit(16, self.stranger.found.val());
        self.port.shown_3.next = bit_cast::<24, 8>(self.rotation.own_priority.val());
    }
}
