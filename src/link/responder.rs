//! Transmissions that are no frame of the host's: ACK, NAK and the jam of a tail.

use crate::hdl::prelude::*;
use crate::spec::{Ack, Parameters};

/// Answers a frame as soon as it ends. An answer that meets a busy transmitter is dropped: its sender will repeat.
#[derive(LogicBlock, Default)]
pub(crate) struct Responder {
    pub clock: Signal<In, Clocking>,
    pub message_end: Signal<In, Bit>,
    pub stopped: Signal<In, Bit>,
    pub complete: Signal<In, Bit>,
    pub unicast: Signal<In, Bit>,
    pub addressed: Signal<In, Bit>,
    pub received: Signal<In, Bit>,
    pub is_data: Signal<In, Bit>,
    /// With `is_data`: the frame wants no answer.
    pub no_answer: Signal<In, Bit>,
    pub source: Signal<In, Bits<16>>,
    /// From the receiver: it cannot tell whether the host has had the frame.
    pub doubted: Signal<In, Bit>,
    /// From the receiver: it gives the frame another number.
    pub renumbered: Signal<In, Bit>,
    /// From the receiver: the number for the answer.
    pub answer_number: Signal<In, Bits<7>>,
    /// From the policy: acknowledge the last broadcast now.
    pub answer_broadcast: Signal<In, Bit>,
    /// From the policy: send an ACK to this station itself now.
    pub announce: Signal<In, Bit>,
    /// The transmitter is busy.
    pub sending: Signal<In, Bit>,
    /// High for one cycle to start the transmitter.
    pub start: Signal<Out, Bit>,
    /// That start is for a bare jam.
    pub jam: Signal<Out, Bit>,
    /// The transmission is the responder's. This and the following hold until the cycle after `sending`.
    pub replying: Signal<Out, Bit>,
    pub negative: Signal<Out, Bit>,
    pub in_round: Signal<Out, Bit>,
    pub announcement: Signal<Out, Bit>,
    pub reply_to: Signal<Out, Bits<16>>,
    pub number: Signal<Out, Bits<7>>,
    pub renumber: Signal<Out, Bit>,
    pub unsure: Signal<Out, Bit>,
    by_frame: Constant<Bit>,
    by_tail: Constant<Bit>,
    monitors: Constant<Bit>,
    peer: Register<Bits<16>>,
    peer_number: Register<Bits<7>>,
    renumbering: Register<Bit>,
    doubting: Register<Bit>,
    answer_due: Register<Bit>,
    jam_due: Register<Bit>,
    refusing: Register<Bit>,
    active: Register<Bit>,
    nak: Register<Bit>,
    round: Register<Bit>,
    announcing: Register<Bit>,
}

impl Responder {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            by_frame: (parameters.ack == Ack::Frame).into(),
            by_tail: (parameters.ack == Ack::Tail).into(),
            monitors: parameters.monitor.into(),
            peer: Register::without_reset(),
            peer_number: Register::without_reset(),
            renumbering: Register::without_reset(),
            doubting: Register::without_reset(),
            refusing: Register::without_reset(),
            active: Register::without_reset(),
            nak: Register::without_reset(),
            round: Register::without_reset(),
            announcing: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Responder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, peer, answer_due, jam_due, refusing, active, nak, round, announcing);
        dff_setup!(self, clock, peer_number, renumbering, doubting);
        if self.by_frame.val() && self.message_end.val() && self.addressed.val() && self.is_data.val() {
            self.peer.d.next = self.source.val();
            self.peer_number.d.next = self.answer_number.val();
            self.renumbering.d.next = self.renumbered.val();
            self.doubting.d.next = self.doubted.val();
        }
        self.answer_due.d.next = self.by_frame.val()
            && self.message_end.val()
            && self.unicast.val()
            && self.is_data.val()
            && !self.no_answer.val()
            && self.complete.val();
        self.jam_due.d.next = self.by_tail.val() && self.stopped.val() && self.addressed.val() && !self.received.val();
        self.refusing.d.next = !self.received.val();
        self.start.next = !self.monitors.val()
            && (self.answer_due.q.val() || self.jam_due.q.val() || self.answer_broadcast.val() || self.announce.val());
        if !self.sending.val() {
            self.active.d.next = self.start.val();
            self.nak.d.next = self.answer_due.q.val() && self.refusing.q.val();
            self.round.d.next = self.answer_broadcast.val() && !self.answer_due.q.val();
            self.announcing.d.next = self.announce.val() && !self.answer_due.q.val();
        }
        self.jam.next = self.jam_due.q.val();
        self.replying.next = self.active.q.val();
        self.negative.next = self.nak.q.val();
        self.in_round.next = self.round.q.val();
        self.announcement.next = self.announcing.q.val();
        self.reply_to.next = self.peer.q.val();
        self.number.next = self.peer_number.q.val();
        self.renumber.next = self.renumbering.q.val() && !self.announcing.q.val();
        self.unsure.next = self.doubting.q.val() && self.nak.q.val();
    }
}
