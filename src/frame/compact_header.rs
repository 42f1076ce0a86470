//! The header of a compact frame that is being sent.

use super::layout;
use crate::hdl::prelude::*;

/// Chooses the next byte: source, destination, flags, sequence, phase, and then whatever the buffer holds.
#[derive(LogicBlock, Default)]
pub struct CompactHeader {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// The framer is in the preamble.
    pub in_preamble: Signal<In, Bit>,
    /// High for one cycle when the framer has used the last bit of a byte.
    pub byte_done: Signal<In, Bit>,
    /// The transmit buffer's byte.
    pub buffered: Signal<In, Bits<8>>,
    /// This station's address.
    pub address: Signal<In, Bits<16>>,
    /// The frame is an ACK or NAK, and takes nothing from the buffer.
    pub reply: Signal<In, Bit>,
    /// The reply is a NAK.
    pub negative: Signal<In, Bit>,
    /// The reply is a member's answer to a broadcast.
    pub in_round: Signal<In, Bit>,
    /// The reply goes to this station itself.
    pub announcement: Signal<In, Bit>,
    /// Where any other reply goes.
    pub reply_to: Signal<In, Bits<16>>,
    /// The sender-overload flag.
    pub soi: Signal<In, Bit>,
    /// The receiver-overload flag.
    pub roi: Signal<In, Bit>,
    /// The flag `renumber`.
    pub renumber: Signal<In, Bit>,
    /// The flag `in_step`. Like the sequence number, it may come up to a bit time after `destination_known`.
    pub in_step: Signal<In, Bit>,
    /// The flag `unsure`, which in a data frame says that no answer is wanted.
    pub unsure: Signal<In, Bit>,
    /// The sequence number, with the repeat flag on top.
    pub sequence_field: Signal<In, Bits<8>>,
    /// The phase of the rotation.
    pub phase: Signal<In, Bits<8>>,
    /// The byte, one cycle after its sources.
    pub octet: Signal<Out, Bits<8>>,
    /// The byte is the buffer's.
    pub from_buffer: Signal<Out, Bit>,
    /// The byte is the header's last.
    pub last: Signal<Out, Bit>,
    /// The destination from the buffer was all ones. Holds until the next preamble.
    pub broadcast: Signal<Out, Bit>,
    /// The destination from the buffer. Holds until that of the next frame of the host's.
    pub destination: Signal<Out, Bits<16>>,
    /// High for one cycle when `destination` is complete.
    pub destination_known: Signal<Out, Bit>,
    /// The last byte of each field, and the bit of each flag.
    source_byte: Constant<Bits<4>>,
    destination_byte: Constant<Bits<4>>,
    flags_byte: Constant<Bits<4>>,
    sequence_byte: Constant<Bits<4>>,
    phase_byte: Constant<Bits<4>>,
    broadcast_bit: Constant<Bits<3>>,
    soi_bit: Constant<Bits<3>>,
    roi_bit: Constant<Bits<3>>,
    renumber_bit: Constant<Bits<3>>,
    in_step_bit: Constant<Bits<3>>,
    unsure_bit: Constant<Bits<3>>,
    /// Bit k is set during byte k; the top bit stays.
    position: Register<Bits<8>>,
    all_ones: Register<Bit>,
    chosen: Register<Bits<8>>,
    buffer_turn: Register<Bit>,
    peer_high: Register<Bits<8>>,
    peer_low: Register<Bits<8>>,
    peer_known: Register<Bit>,
    at_destination: Signal<Local, Bit>,
    flags: Signal<Local, Bits<8>>,
    high: Signal<Local, Bits<8>>,
    low: Signal<Local, Bits<8>>,
    asker_high: Signal<Local, Bits<8>>,
    asker_low: Signal<Local, Bits<8>>,
    control: Signal<Local, Bits<8>>,
    numbering: Signal<Local, Bits<8>>,
    rotation: Signal<Local, Bits<8>>,
    passed: Signal<Local, Bits<8>>,
}

impl CompactHeader {
    /// A header that waits for a preamble.
    pub fn new() -> Self {
        Self {
            source_byte: layout::SOURCE.last_byte().into(),
            destination_byte: layout::DESTINATION.last_byte().into(),
            flags_byte: layout::KIND.last_byte().into(),
            sequence_byte: layout::SEQUENCE.last_byte().into(),
            phase_byte: layout::PHASE.last_byte().into(),
            broadcast_bit: layout::BROADCAST.shift().into(),
            soi_bit: layout::SOI.shift().into(),
            roi_bit: layout::ROI.shift().into(),
            renumber_bit: layout::RENUMBER.shift().into(),
            in_step_bit: layout::IN_STEP.shift().into(),
            unsure_bit: layout::UNSURE.shift().into(),
            peer_high: Register::without_reset(),
            peer_low: Register::without_reset(),
            position: Register::without_reset(),
            all_ones: Register::without_reset(),
            chosen: Register::without_reset(),
            buffer_turn: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for CompactHeader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, position, all_ones, chosen, buffer_turn, peer_high, peer_low, peer_known);
        self.at_destination.next = self.position.q.val().get_bits::<2>(2).any();
        if self.byte_done.val() {
            self.position.d.next = (self.position.q.val() << 1) | (self.position.q.val() & 0x80);
            self.all_ones.d.next = self.all_ones.q.val() && (!self.at_destination.val() || self.chosen.q.val().all());
        }
        self.peer_known.d.next = false;
        if self.byte_done.val() && !self.reply.val() {
            if self.position.q.val().get_bit(2) {
                self.peer_high.d.next = self.chosen.q.val();
            }
            if self.position.q.val().get_bit(self.destination_byte.val().index()) {
                self.peer_low.d.next = self.chosen.q.val();
                self.peer_known.d.next = true;
            }
        }
        if self.in_preamble.val() {
            self.position.d.next = 1.into();
            self.all_ones.d.next = true;
        }
        self.buffer_turn.d.next = !self.reply.val() && (self.at_destination.val() || self.position.q.val().get_bit(7));
        self.flags.next = bits::<8>(0)
            .replace_bit(0, self.reply.val() && !self.negative.val())
            .replace_bit(1, self.reply.val() && self.negative.val())
            .replace_bit(
                self.broadcast_bit.val().index(),
                self.in_round.val() || (!self.reply.val() && self.all_ones.q.val()),
            )
            .replace_bit(self.soi_bit.val().index(), self.soi.val())
            .replace_bit(self.roi_bit.val().index(), self.roi.val())
            .replace_bit(self.renumber_bit.val().index(), self.renumber.val())
            .replace_bit(self.in_step_bit.val().index(), self.in_step.val())
            .replace_bit(self.unsure_bit.val().index(), self.unsure.val());

        // At most one source is on, so they are ORed: half the logic of a chain of multiplexers.
        self.high.next = 0.into();
        self.low.next = 0.into();
        self.asker_high.next = 0.into();
        self.asker_low.next = 0.into();
        self.control.next = 0.into();
        self.numbering.next = 0.into();
        self.rotation.next = 0.into();
        self.passed.next = 0.into();
        if self.position.q.val().get_bit(0) || (self.position.q.val().get_bit(2) && self.announcement.val()) {
            self.high.next = self.address.val().get_bits::<8>(8);
        }
        if self.position.q.val().get_bit(self.source_byte.val().index())
            || (self.position.q.val().get_bit(self.destination_byte.val().index()) && self.announcement.val())
        {
            self.low.next = self.address.val().get_bits::<8>(0);
        }
        if self.position.q.val().get_bit(2) && self.reply.val() && !self.announcement.val() {
            self.asker_high.next = self.reply_to.val().get_bits::<8>(8);
        }
        if self.position.q.val().get_bit(self.destination_byte.val().index())
            && self.reply.val()
            && !self.announcement.val()
        {
            self.asker_low.next = self.reply_to.val().get_bits::<8>(0);
        }
        if self.position.q.val().get_bit(self.flags_byte.val().index()) {
            self.control.next = self.flags.val();
        }
        if self.position.q.val().get_bit(self.sequence_byte.val().index()) {
            self.numbering.next = self.sequence_field.val();
        }
        if self.position.q.val().get_bit(self.phase_byte.val().index()) {
            self.rotation.next = self.phase.val();
        }
        if self.buffer_turn.q.val() {
            self.passed.next = self.buffered.val();
        }
        self.chosen.d.next = self.high.val()
            | self.low.val()
            | self.asker_high.val()
            | self.asker_low.val()
            | self.control.val()
            | self.numbering.val()
            | self.rotation.val()
            | self.passed.val();

        self.octet.next = self.chosen.q.val();
        self.from_buffer.next = self.buffer_turn.q.val();
        self.last.next = self.position.q.val().get_bit(self.phase_byte.val().index());
        self.broadcast.next = self.all_ones.q.val();
        self.destination.next =
            (bit_cast::<16, 8>(self.peer_high.q.val()) << 8) | bit_cast::<16, 8>(self.peer_low.q.val());
        self.destination_known.next = self.peer_known.q.val();
    }
}
