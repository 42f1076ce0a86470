//! The sending half: from the host's stream to the PHY's bits.

use super::peek::Peek;
use crate::blocks::only_if;
use crate::frame::{CompactHeader, Framer};
use crate::hdl::prelude::*;
use crate::host::{ExpiryStamp, LifetimeClock, TxBuffer, UrgentQueue};
use crate::spec::{Ack, FrameFormat, Parameters};

/// Buffers, header and framer. The sender and the responder decide when it starts, and with what.
#[derive(LogicBlock, Default)]
pub(crate) struct Transmitter {
    pub clock: Signal<In, Clocking>,
    pub min_frame_bytes: Signal<In, Bits<24>>,
    pub commit_byte: Signal<In, Bits<24>>,
    pub address: Signal<In, Bits<16>>,
    pub tdata: Signal<In, Bits<8>>,
    pub tvalid: Signal<In, Bit>,
    pub tready: Signal<Out, Bit>,
    pub tlast: Signal<In, Bit>,
    pub urgent_tdata: Signal<In, Bits<8>>,
    pub urgent_tvalid: Signal<In, Bit>,
    pub urgent_tready: Signal<Out, Bit>,
    pub urgent_tlast: Signal<In, Bit>,
    pub abandon: Signal<In, Bit>,
    pub flush: Signal<In, Bit>,
    /// The host has no room for a status, so no frame is offered to the sender, and none is refused.
    pub status_blocked: Signal<In, Bit>,
    pub room: Signal<Out, Bits<16>>,
    pub urgent_room: Signal<Out, Bits<16>>,
    /// The sender's frame, and the status that it gives, are the urgent queue's.
    pub is_urgent: Signal<Out, Bit>,
    /// High for one cycle, the one after `start_frame`.
    pub started: Signal<Out, Bit>,
    pub message: Signal<In, Bit>,
    // The PHY's side. See [`PhyPort`](crate::phy::PhyPort).
    pub valid: Signal<Out, Bit>,
    pub value: Signal<Out, Bit>,
    pub jam: Signal<Out, Bit>,
    pub mark: Signal<Out, Bit>,
    pub taken: Signal<In, Bit>,
    pub finished: Signal<In, Bit>,
    pub collision: Signal<In, Bit>,
    // The sender's side. See [`TxBuffer`] and [`Framer`].
    pub start_frame: Signal<In, Bit>,
    pub new_frame: Signal<In, Bit>,
    pub retire: Signal<In, Bit>,
    /// Retires the oldest frame, which has had no `new_frame`.
    pub drop_frame: Signal<In, Bit>,
    pub vacant: Signal<In, Bit>,
    pub may_yield: Signal<In, Bit>,
    /// The host has flushed the oldest frame, or its lifetime is over.
    pub condemned: Signal<Out, Bit>,
    /// Its service, while `may_start`.
    pub no_answer: Signal<Out, Bit>,
    pub own_attempts: Signal<Out, Bits<6>>,
    pub sequence_field: Signal<In, Bits<8>>,
    pub in_step: Signal<In, Bit>,
    /// The destination of the last attempt that came so far.
    pub peer: Signal<Out, Bits<16>>,
    /// High for one cycle when `peer` is complete.
    pub peer_known: Signal<Out, Bit>,
    pub has_frame: Signal<Out, Bit>,
    pub retired: Signal<Out, Bit>,
    pub refused: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    pub done: Signal<Out, Bit>,
    pub collided: Signal<Out, Bit>,
    pub late: Signal<Out, Bit>,
    pub whole: Signal<Out, Bit>,
    pub broadcast: Signal<Out, Bit>,
    /// The low byte of the oldest compact frame's destination, while `may_start`.
    pub destination: Signal<Out, Bits<8>>,
    /// What the build must know of the frame has been read, and its lifetime is not over.
    pub may_start: Signal<Out, Bit>,
    // The responder's side and the policy's. See [`CompactHeader`].
    pub start_reply: Signal<In, Bit>,
    pub jam_only: Signal<In, Bit>,
    pub reply: Signal<In, Bit>,
    pub negative: Signal<In, Bit>,
    pub in_round: Signal<In, Bit>,
    pub announcement: Signal<In, Bit>,
    pub reply_to: Signal<In, Bits<16>>,
    pub reply_number: Signal<In, Bits<7>>,
    pub renumbered: Signal<In, Bit>,
    pub unsure: Signal<In, Bit>,
    pub soi: Signal<In, Bit>,
    pub roi: Signal<In, Bit>,
    pub phase: Signal<In, Bits<8>>,
    detects_collisions: Constant<Bit>,
    peeks: Constant<Bit>,
    replies_by_frame: Constant<Bit>,
    buffer: TxBuffer,
    urgent: Vec<UrgentQueue>,
    lifetime_clock: Vec<LifetimeClock>,
    stamp: Vec<ExpiryStamp>,
    urgent_stamp: Vec<ExpiryStamp>,
    peek: Peek,
    header: Vec<CompactHeader>,
    framer: Framer,
    rewinding: Register<Bit>,
    advancing: Register<Bit>,
    /// An urgent frame has just taken the place of the sender's.
    displaced: Register<Bit>,
    now: Signal<Local, Bits<24>>,
    /// What goes into the urgent queue.
    urgent_octet: Signal<Local, Bits<8>>,
    /// The urgent queue holds a frame, or a part of one.
    has_urgent_bytes: Signal<Local, Bit>,
    flushed: Signal<Local, Bit>,
    rewind: Signal<Local, Bit>,
    retiring: Signal<Local, Bit>,
    displacing: Signal<Local, Bit>,
    /// The byte of the chosen queue.
    octet: Signal<Local, Bits<8>>,
    last: Signal<Local, Bit>,
    from_buffer: Signal<Local, Bit>,
    listening: Signal<Local, Bit>,
    framed_reply: Signal<Local, Bit>,
}

impl Transmitter {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            detects_collisions: parameters.detects_collisions.into(),
            peeks: (parameters.peeks_destination || parameters.frame_service).into(),
            replies_by_frame: (parameters.ack == Ack::Frame).into(),
            buffer: TxBuffer::new(parameters),
            urgent: only_if(parameters.urgent_queue, || UrgentQueue::new(parameters)),
            header: only_if(parameters.frame == FrameFormat::Compact, CompactHeader::new),
            framer: Framer::new(parameters),
            lifetime_clock: only_if(parameters.frame_service, || LifetimeClock::new(parameters)),
            stamp: only_if(parameters.frame_service, ExpiryStamp::default),
            urgent_stamp: only_if(parameters.frame_service && parameters.urgent_queue, ExpiryStamp::default),
            peek: Peek::new(parameters),
            ..Self::default()
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rewinding, advancing, displaced);
        clock!(self, clock, buffer, peek, framer);
        self.now.next = 0.into();
        self.buffer.tdata.next = self.tdata.val();
        for i in 0..self.stamp.len() {
            self.now.next = self.lifetime_clock[i].now.val();
            self.stamp[i].clock.next = self.clock.val();
            self.stamp[i].now.next = self.lifetime_clock[i].now.val();
            self.stamp[i].tdata.next = self.tdata.val();
            self.stamp[i].tlast.next = self.tlast.val();
            self.stamp[i].taken.next = self.tvalid.val() && self.buffer.tready.val();
            self.stamp[i].abandon.next = self.abandon.val();
            self.buffer.tdata.next = self.stamp[i].stamped.val();
        }
        self.urgent_octet.next = self.urgent_tdata.val();
        self.has_urgent_bytes.next = false;
        for i in 0..self.urgent_stamp.len() {
            self.urgent_stamp[i].clock.next = self.clock.val();
            self.urgent_stamp[i].now.next = self.now.val();
            self.urgent_stamp[i].tdata.next = self.urgent_tdata.val();
            self.urgent_stamp[i].tlast.next = self.urgent_tlast.val();
            self.urgent_stamp[i].taken.next = self.urgent_tvalid.val() && self.urgent[i].tready.val();
            self.urgent_stamp[i].abandon.next = self.abandon.val();
            self.urgent_octet.next = self.urgent_stamp[i].stamped.val();
            self.has_urgent_bytes.next = self.urgent_stamp[i].writing.val() || self.urgent[i].has_frame.val();
        }
        for i in 0..self.lifetime_clock.len() {
            self.lifetime_clock[i].clock.next = self.clock.val();
            self.lifetime_clock[i].run.next =
                self.stamp[i].writing.val() || self.buffer.has_frame.val() || self.has_urgent_bytes.val();
        }
        self.buffer.tvalid.next = self.tvalid.val();
        self.buffer.tlast.next = self.tlast.val();
        self.buffer.abandon.next = self.abandon.val();
        self.buffer.condemn.next = self.flush.val();
        self.rewinding.d.next = self.start_frame.val();
        self.rewind.next =
            self.rewinding.q.val() || self.new_frame.val() || self.displaced.q.val() || self.drop_frame.val();
        self.retiring.next = self.retire.val() || self.drop_frame.val();

        self.is_urgent.next = false;
        self.displacing.next = false;
        self.urgent_tready.next = false;
        self.urgent_room.next = 0.into();
        self.buffer.may_refuse.next = !self.status_blocked.val();
        self.has_frame.next = self.buffer.has_frame.val() && !self.status_blocked.val();
        self.flushed.next = self.buffer.condemned.val();
        self.retired.next = self.buffer.retired.val();
        self.refused.next = self.buffer.refused.val();
        self.octet.next = self.buffer.octet.val();
        self.last.next = self.buffer.last.val();
        for i in 0..self.urgent.len() {
            self.urgent[i].clock.next = self.clock.val();
            self.urgent[i].tdata.next = self.urgent_octet.val();
            self.urgent[i].tvalid.next = self.urgent_tvalid.val();
            self.urgent[i].tlast.next = self.urgent_tlast.val();
            self.urgent[i].abandon.next = self.abandon.val();
            self.urgent[i].condemn.next = self.flush.val();
            self.urgent[i].rewind.next = self.rewind.val();
            self.urgent[i].advance.next = self.advancing.q.val();
            self.urgent[i].retire.next = self.retiring.val();
            self.urgent[i].vacant.next = self.vacant.val() && !self.buffer.refused.val();
            // A peek and an attempt both move the read pointer, so neither may meet the peek at the urgent frame.
            self.urgent[i].may_yield.next =
                self.may_yield.val() && (!self.peeks.val() || (self.peek.known.val() && !self.start_frame.val()));
            self.urgent[i].may_refuse.next = self.vacant.val() && !self.status_blocked.val();
            self.buffer.may_refuse.next =
                self.vacant.val() && !self.status_blocked.val() && !self.urgent[i].goes_first.val();
            self.is_urgent.next = self.urgent[i].chosen.val();
            self.displacing.next = self.urgent[i].displacing.val();
            self.urgent_tready.next = self.urgent[i].tready.val();
            self.urgent_room.next = self.urgent[i].room.val();
            self.retired.next = self.buffer.retired.val() || self.urgent[i].retired.val();
            self.refused.next = self.buffer.refused.val() || self.urgent[i].refused.val();
            if self.urgent[i].goes_first.val() {
                self.has_frame.next =
                    self.urgent[i].chosen.val() && self.urgent[i].has_frame.val() && !self.status_blocked.val();
            }
            if self.urgent[i].chosen.val() {
                self.flushed.next = self.urgent[i].condemned.val();
                self.octet.next = self.urgent[i].octet.val();
                self.last.next = self.urgent[i].last.val();
            }
        }
        self.displaced.d.next = self.displacing.val();
        self.buffer.rewind.next = self.rewind.val() && !self.is_urgent.val();
        self.buffer.advance.next = self.advancing.q.val() && !self.is_urgent.val();
        self.buffer.retire.next = self.retiring.val() && !self.is_urgent.val();

        self.peek.taken_up.next = self.new_frame.val() || self.displaced.q.val();
        self.peek.attempt.next = self.rewinding.q.val();
        self.peek.leaving.next = self.retire.val() || self.displacing.val();
        self.peek.octet.next = self.octet.val();
        self.peek.now.next = self.now.val();
        self.condemned.next = self.flushed.val() || self.peek.expired.val();
        self.may_start.next = self.peek.known.val() && !self.peek.expired.val();
        self.no_answer.next = self.replies_by_frame.val() && self.peek.no_answer.val();

        self.framed_reply.next = self.reply.val() && self.replies_by_frame.val();
        self.framer.octet.next = self.octet.val();
        self.framer.last.next = self.last.val();
        self.from_buffer.next = true;
        self.broadcast.next = false;
        self.peer.next = 0.into();
        self.peer_known.next = false;
        for i in 0..self.header.len() {
            self.header[i].clock.next = self.clock.val();
            self.header[i].in_preamble.next = self.framer.in_preamble.val();
            self.header[i].byte_done.next = self.framer.byte_done.val();
            self.header[i].buffered.next = self.octet.val();
            self.header[i].address.next = self.address.val();
            self.header[i].reply.next = self.framed_reply.val();
            self.header[i].negative.next = self.negative.val();
            self.header[i].in_round.next = self.in_round.val();
            self.header[i].announcement.next = self.announcement.val();
            self.header[i].reply_to.next = self.reply_to.val();
            self.header[i].soi.next = self.soi.val();
            self.header[i].roi.next = self.roi.val();
            self.header[i].phase.next = self.phase.val();
            self.header[i].sequence_field.next = self.sequence_field.val();
            self.header[i].renumber.next =
                self.replies_by_frame.val() && !self.header[i].broadcast.val() && !self.no_answer.val();
            self.header[i].in_step.next = self.in_step.val();
            self.header[i].unsure.next = self.unsure.val() || (self.no_answer.val() && !self.reply.val());
            self.peer.next = self.header[i].destination.val();
            self.peer_known.next = self.header[i].destination_known.val();
            self.framer.octet.next = self.header[i].octet.val();
            self.framer.last.next = self.header[i].from_buffer.val() && self.last.val();
            if self.framed_reply.val() {
                self.header[i].sequence_field.next = bit_cast::<8, 7>(self.reply_number.val());
                self.header[i].renumber.next = self.renumbered.val();
                self.header[i].in_step.next = false;
                self.framer.last.next = self.header[i].last.val();
            }
            self.from_buffer.next = self.header[i].from_buffer.val();
            self.broadcast.next = self.header[i].broadcast.val();
        }
        self.advancing.d.next =
            self.peek.advance.val() || (self.framer.byte_done.val() && self.from_buffer.val() && !self.last.val());

        // An answer has the line to itself, and must outlast a collision whatever happens to it.
        self.listening.next = self.detects_collisions.val() && (!self.reply.val() || self.announcement.val());
        self.framer.start.next = self.start_frame.val() || self.start_reply.val();
        self.framer.jam_only.next = self.jam_only.val();
        self.framer.min_frame_bytes.next = self.min_frame_bytes.val();
        self.framer.commit_byte.next = self.commit_byte.val();
        self.framer.taken.next = self.taken.val();
        self.framer.collision.next = self.listening.val() && self.collision.val();
        self.framer.message.next = self.message.val();
        self.framer.drained.next = self.finished.val();
        self.valid.next = self.framer.valid.val();
        self.value.next = self.framer.value.val();
        self.jam.next = self.framer.jam.val();
        self.mark.next = self.framer.mark.val();

        self.tready.next = self.buffer.tready.val();
        self.room.next = self.buffer.room.val();
        self.started.next = self.rewinding.q.val();
        self.busy.next = self.framer.busy.val();
        self.done.next = self.framer.done.val();
        self.collided.next = self.framer.collided.val();
        self.late.next = self.framer.late.val();
        self.whole.next = self.framer.whole.val();
        self.destination.next = self.peek.destination.val();
        self.own_attempts.next = self.peek.attempts.val();
    }
}
