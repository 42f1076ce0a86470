//! The header and address filter of a compact frame that is being received.

use super::layout;
use crate::hdl::prelude::*;

/// Picks the fields out of the header. Each holds until the same byte of the next frame.
#[derive(LogicBlock, Default)]
pub struct CompactFilter {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// From the deframer.
    pub hunting: Signal<In, Bit>,
    /// From the deframer.
    pub byte_done: Signal<In, Bit>,
    /// From the deframer.
    pub byte_late: Signal<In, Bit>,
    /// From the deframer.
    pub newest: Signal<In, Bits<8>>,
    /// From the deframer.
    pub window: Signal<In, Bits<32>>,
    /// This station's address.
    pub address: Signal<In, Bits<16>>,
    /// The frame is this station's own, which it takes only if it bears its address.
    pub sending: Signal<In, Bit>,
    /// The destination is this station's address.
    pub unicast: Signal<Out, Bit>,
    /// That, or the frame is another station's broadcast.
    pub addressed: Signal<Out, Bit>,
    /// During `byte_late`: the deframer holds a byte of the source or the payload.
    pub host_byte: Signal<Out, Bit>,
    /// High for one cycle when the header is complete.
    pub header_done: Signal<Out, Bit>,
    /// The frame is long enough for its type.
    pub complete: Signal<Out, Bit>,
    /// The sender's address.
    pub source: Signal<Out, Bits<16>>,
    /// It is a data frame.
    pub is_data: Signal<Out, Bit>,
    /// It is an ACK.
    pub is_ack: Signal<Out, Bit>,
    /// The broadcast flag.
    pub broadcast: Signal<Out, Bit>,
    /// The sender-overload flag.
    pub soi: Signal<Out, Bit>,
    /// The receiver-overload flag.
    pub roi: Signal<Out, Bit>,
    /// The flag `renumber`.
    pub renumber: Signal<Out, Bit>,
    /// The flag `in_step`.
    pub in_step: Signal<Out, Bit>,
    /// The flag `unsure`, which in a data frame says that no answer is wanted.
    pub unsure: Signal<Out, Bit>,
    /// Another station has sent the frame under this station's address.
    pub from_twin: Signal<Out, Bit>,
    /// The sequence number.
    pub sequence_number: Signal<Out, Bits<7>>,
    /// The sender may have got this frame through before.
    pub repeated: Signal<Out, Bit>,
    /// The phase of the rotation.
    pub phase: Signal<Out, Bits<8>>,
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
    /// The bits of `position` at which the deframer holds a byte for the host.
    host_positions: Constant<Bits<13>>,
    monitors: Constant<Bit>,
    /// Bit k is set while byte k comes in; the top bit stays.
    position: Register<Bits<13>>,
    source_field: Register<Bits<16>>,
    own_address: Register<Bit>,
    all_ones: Register<Bit>,
    to_all: Register<Bit>,
    own_source: Register<Bit>,
    flags: Register<Bits<8>>,
    sequence_field: Register<Bits<8>>,
    phase_field: Register<Bits<8>>,
    pair: Signal<Local, Bits<16>>,
    data: Signal<Local, Bit>,
}

impl CompactFilter {
    /// A filter that has seen no frame. One that `monitors` passes every frame, with its whole header.
    pub fn new(monitors: bool) -> Self {
        Self {
            // The deframer holds byte k-5: the source is bytes 0 and 1, and the payload begins at byte 7.
            host_positions: if monitors { 0x1FE0 } else { 0x1060u64 }.into(),
            monitors: monitors.into(),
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
            position: Register::without_reset(),
            source_field: Register::without_reset(),
            own_address: Register::without_reset(),
            all_ones: Register::without_reset(),
            to_all: Register::without_reset(),
            own_source: Register::without_reset(),
            flags: Register::without_reset(),
            sequence_field: Register::without_reset(),
            phase_field: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for CompactFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, position, source_field, own_address, to_all, flags, sequence_field, phase_field);
        dff_setup!(self, clock, all_ones, own_source);
        self.pair.next =
            (bit_cast::<16, 8>(self.window.val().get_bits::<8>(24)) << 8) | bit_cast::<16, 8>(self.newest.val());
        if self.byte_done.val() {
            if self.position.q.val().get_bit(self.source_byte.val().index()) {
                self.source_field.d.next = self.pair.val();
                self.own_source.d.next = (self.pair.val() == self.address.val()) && !self.sending.val();
            }
            if self.position.q.val().get_bit(self.destination_byte.val().index()) {
                self.own_address.d.next = self.pair.val() == self.address.val();
                self.all_ones.d.next = self.pair.val().all();
                self.to_all.d.next = self.pair.val().all() && !self.sending.val();
            }
            if self.position.q.val().get_bit(self.flags_byte.val().index()) {
                self.flags.d.next = self.newest.val();
            }
            if self.position.q.val().get_bit(self.sequence_byte.val().index()) {
                self.sequence_field.d.next = self.newest.val();
            }
            if self.position.q.val().get_bit(self.phase_byte.val().index()) {
                self.phase_field.d.next = self.newest.val();
            }
        }
        if self.byte_late.val() {
            self.position.d.next = (self.position.q.val() << 1) | (self.position.q.val() & 0x1000);
        }
        if self.hunting.val() {
            self.position.d.next = 1.into();
            self.own_address.d.next = false;
            self.to_all.d.next = false;
        }

        self.data.next = self.flags.q.val().get_bits::<2>(0) == 0;
        // A station whose own address is all ones must not answer every broadcast.
        self.unicast.next = self.own_address.q.val() && !(self.all_ones.q.val() && self.data.val());
        self.addressed.next = self.unicast.val() || self.to_all.q.val() || self.monitors.val();
        self.from_twin.next = self.own_source.q.val();
        self.host_byte.next =
            (self.data.val() || self.monitors.val()) && (self.position.q.val() & self.host_positions.val()).any();
        self.header_done.next = self.byte_late.val() && self.position.q.val().get_bit(self.phase_byte.val().index());
        self.complete.next =
            self.position.q.val().get_bit(12) || (self.position.q.val().get_bit(11) && !self.data.val());
        self.source.next = self.source_field.q.val();
        self.is_data.next = self.data.val();
        self.is_ack.next = self.flags.q.val().get_bits::<2>(0) == 1;
        self.broadcast.next = self.flags.q.val().get_bit(self.broadcast_bit.val().index());
        self.soi.next = self.flags.q.val().get_bit(self.soi_bit.val().index());
        self.roi.next = self.flags.q.val().get_bit(self.roi_bit.val().index());
        self.renumber.next = self.flags.q.val().get_bit(self.renumber_bit.val().index());
        self.in_step.next = self.flags.q.val().get_bit(self.in_step_bit.val().index());
        self.unsure.next = self.flags.q.val().get_bit(self.unsure_bit.val().index());
        self.sequence_number.next = self.sequence_field.q.val().get_bits::<7>(0);
        self.repeated.next = self.sequence_field.q.val().get_bit(7);
        self.phase.next = self.phase_field.q.val();
    }
}
