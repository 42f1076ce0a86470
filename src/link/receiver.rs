//! The receiving half: from the PHY's bits to the host's stream.

use super::duplicates::Duplicates;
use super::settings::Settings;
use crate::blocks::only_if;
use crate::frame::{CompactFilter, Deframer, EthernetFilter};
use crate::hdl::prelude::*;
use crate::host::{ArrivalsSource, RxBuffer};
use crate::spec::{Ack, FrameFormat, Parameters};

/// Decodes every frame on the line, and hands those for this station to the host when their carrier ends.
///
/// The outputs that describe a frame are valid from `stopped` to `signal_end`.
#[derive(LogicBlock, Default)]
pub(crate) struct Receiver {
    pub clock: Signal<In, Clocking>,
    /// For the buffer, whose frames outlast `rst` if the host has a reset of its own.
    pub kept_clock: Signal<In, Clocking>,
    pub settings: Settings,
    pub arrivals: ArrivalsSource,
    /// From the PHY: a bit has come.
    pub valid: Signal<In, Bit>,
    /// From the PHY: that bit.
    pub value: Signal<In, Bit>,
    /// From the PHY: the bits have stopped.
    pub bits_end: Signal<In, Bit>,
    /// From the PHY: at an end marker.
    pub marked: Signal<In, Bit>,
    /// The signal has lasted longer than a preamble.
    pub past_preamble: Signal<In, Bit>,
    pub sweeping: Signal<In, Bit>,
    pub sweep_index: Signal<In, Bits<16>>,
    /// An entry of the table of duplicates is being written.
    pub table_written: Signal<Out, Bit>,
    pub signal_end: Signal<In, Bit>,
    pub message_end: Signal<In, Bit>,
    pub sending: Signal<In, Bit>,
    pub tdata: Signal<Out, Bits<8>>,
    pub tvalid: Signal<Out, Bit>,
    pub tready: Signal<In, Bit>,
    pub tlast: Signal<Out, Bit>,
    pub tuser: Signal<Out, Bit>,
    /// The bits of a frame are coming in.
    pub in_frame: Signal<Out, Bit>,
    /// High for one cycle after the frame's bits have stopped, and again whenever something spoils its end.
    pub stopped: Signal<Out, Bit>,
    /// The frame has a proper length.
    pub complete: Signal<Out, Bit>,
    /// It has that, a good CRC and a proper end.
    pub intact: Signal<Out, Bit>,
    /// It bears this station's own address.
    pub unicast: Signal<Out, Bit>,
    /// It passes the filter.
    pub addressed: Signal<Out, Bit>,
    /// The host gets it now, or has had it before.
    pub received: Signal<Out, Bit>,
    /// With `intact`: it is a repeat for this station, which cannot tell whether its host has had it.
    pub doubted: Signal<Out, Bit>,
    /// With `message_end`: its answer gives it another number.
    pub renumbered: Signal<Out, Bit>,
    /// With `message_end`: the sequence number of its answer.
    pub answer_number: Signal<Out, Bits<7>>,
    /// With `intact`: another station has sent it under this station's address.
    pub from_twin: Signal<Out, Bit>,
    pub is_data: Signal<Out, Bit>,
    pub is_ack: Signal<Out, Bit>,
    pub broadcast: Signal<Out, Bit>,
    pub soi: Signal<Out, Bit>,
    pub roi: Signal<Out, Bit>,
    pub renumber: Signal<Out, Bit>,
    /// In a NAK: its sender cannot tell whether it has had the frame. In a data frame: no answer is wanted.
    pub unsure: Signal<Out, Bit>,
    pub source: Signal<Out, Bits<16>>,
    pub sequence_number: Signal<Out, Bits<7>>,
    pub phase: Signal<Out, Bits<8>>,
    pub crowded: Signal<Out, Bit>,
    pub stat_rx_frame: Signal<Out, Bit>,
    pub stat_crc_error: Signal<Out, Bit>,
    pub stat_runt: Signal<Out, Bit>,
    pub stat_oversize: Signal<Out, Bit>,
    pub stat_overflow: Signal<Out, Bit>,
    pub stat_duplicate: Signal<Out, Bit>,
    outlasts_reset: Constant<Bit>,
    monitors: Constant<Bit>,
    was_reset: Register<Bit>,
    deframer: Deframer,
    compact: Vec<CompactFilter>,
    ethernet: Vec<EthernetFilter>,
    duplicates: Vec<Duplicates>,
    buffer: RxBuffer,
    sound: Register<Bit>,
    offered: Register<Bit>,
    accept: Register<Bit>,
    events: Register<Bits<6>>,
    host_byte: Signal<Local, Bit>,
    header_done: Signal<Local, Bit>,
    repeated: Signal<Local, Bit>,
    in_step: Signal<Local, Bit>,
    ambiguous: Signal<Local, Bit>,
    /// An intact data frame is for this station.
    wanted: Signal<Local, Bit>,
    taken: Signal<Local, Bit>,
    oversize: Signal<Local, Bit>,
    duplicate: Signal<Local, Bit>,
}

impl Receiver {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            outlasts_reset: parameters.host_clock.into(),
            monitors: parameters.monitor.into(),
            was_reset: Register::new(true),
            deframer: Deframer::new(parameters.frame),
            compact: only_if(parameters.frame == FrameFormat::Compact, || CompactFilter::new(parameters.monitor)),
            ethernet: only_if(parameters.frame == FrameFormat::Ethernet, EthernetFilter::new),
            duplicates: only_if(parameters.ack != Ack::None && !parameters.monitor, || Duplicates::new(parameters)),
            buffer: RxBuffer::new(parameters.buffer_bytes),
            sound: Register::without_reset(),
            offered: Register::without_reset(),
            accept: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sound, offered, accept, events, was_reset);
        clock!(self, clock, deframer);
        clock!(self, kept_clock, buffer);
        self.was_reset.d.next = false;
        self.deframer.valid.next = self.valid.val();
        self.deframer.value.next = self.value.val();
        self.deframer.bits_end.next = self.bits_end.val();
        self.deframer.marked.next = self.marked.val();
        self.deframer.past_preamble.next = self.past_preamble.val();
        self.deframer.signal_end.next = self.signal_end.val();

        self.complete.next = false;
        self.unicast.next = false;
        self.addressed.next = false;
        self.is_data.next = true;
        self.is_ack.next = false;
        self.broadcast.next = false;
        self.soi.next = false;
        self.roi.next = false;
        self.renumber.next = false;
        self.in_step.next = false;
        self.unsure.next = false;
        self.from_twin.next = false;
        self.source.next = 0.into();
        self.sequence_number.next = 0.into();
        self.phase.next = 0.into();
        self.host_byte.next = true;
        self.header_done.next = false;
        self.repeated.next = false;
        self.oversize.next = false;
        for i in 0..self.compact.len() {
            self.compact[i].clock.next = self.clock.val();
            self.compact[i].hunting.next = self.deframer.hunting.val();
            self.compact[i].byte_done.next = self.deframer.byte_done.val();
            self.compact[i].byte_late.next = self.deframer.byte_late.val();
            self.compact[i].newest.next = self.deframer.newest.val();
            self.compact[i].window.next = self.deframer.window.val();
            self.compact[i].address.next = self.settings.address.val();
            self.compact[i].sending.next = self.sending.val();
            self.complete.next = self.compact[i].complete.val();
            self.unicast.next = self.compact[i].unicast.val() && self.settings.enable.val();
            self.addressed.next = self.compact[i].addressed.val() && self.settings.enable.val();
            self.is_data.next = self.compact[i].is_data.val();
            self.is_ack.next = self.compact[i].is_ack.val();
            self.broadcast.next = self.compact[i].broadcast.val();
            self.soi.next = self.compact[i].soi.val();
            self.roi.next = self.compact[i].roi.val();
            self.renumber.next = self.compact[i].renumber.val();
            self.in_step.next = self.compact[i].in_step.val();
            self.unsure.next = self.compact[i].unsure.val();
            self.from_twin.next = self.compact[i].from_twin.val();
            self.source.next = self.compact[i].source.val();
            self.sequence_number.next = self.compact[i].sequence_number.val();
            self.phase.next = self.compact[i].phase.val();
            self.host_byte.next = self.compact[i].host_byte.val() && self.compact[i].addressed.val();
            self.header_done.next = self.compact[i].header_done.val();
            self.repeated.next = self.compact[i].repeated.val();
        }
        for i in 0..self.ethernet.len() {
            self.ethernet[i].clock.next = self.clock.val();
            self.ethernet[i].hunting.next = self.deframer.hunting.val();
            self.ethernet[i].byte_done.next = self.deframer.byte_done.val();
            self.ethernet[i].newest.next = self.deframer.newest.val();
            self.ethernet[i].window.next = self.deframer.window.val();
            self.ethernet[i].held.next = self.deframer.held.val();
            self.ethernet[i].address_high.next = self.settings.address_high.val();
            self.ethernet[i].address.next = self.settings.address.val();
            self.ethernet[i].multicast.next = self.settings.multicast.val();
            self.ethernet[i].promiscuous.next = self.settings.promiscuous.val();
            self.ethernet[i].sending.next = self.sending.val();
            self.complete.next = self.ethernet[i].complete.val() && !self.ethernet[i].oversize.val();
            self.addressed.next = self.ethernet[i].addressed.val() && self.settings.enable.val();
            self.broadcast.next = self.ethernet[i].broadcast.val();
            self.host_byte.next = self.ethernet[i].addressed.val();
            self.oversize.next = self.ethernet[i].oversize.val();
        }
        // The end is known only just before the carrier falls, so it joins the verdict last.
        self.intact.next = self.sound.q.val() && self.deframer.ended_well.val();
        self.wanted.next = self.offered.q.val() && self.deframer.ended_well.val();
        self.taken.next = self.accept.q.val() && self.deframer.ended_well.val();

        self.duplicate.next = false;
        self.ambiguous.next = false;
        self.renumbered.next = false;
        self.answer_number.next = 0.into();
        self.table_written.next = false;
        for i in 0..self.duplicates.len() {
            self.duplicates[i].clock.next = self.clock.val();
            self.duplicates[i].look_up.next = self.header_done.val() && self.is_data.val();
            self.duplicates[i].source.next = self.source.val();
            self.duplicates[i].sequence_number.next = self.sequence_number.val();
            self.duplicates[i].repeated.next = self.repeated.val();
            self.duplicates[i].renumber.next = self.renumber.val();
            self.duplicates[i].in_step.next = self.in_step.val();
            self.duplicates[i].heard.next = self.message_end.val() && self.intact.val() && self.is_data.val();
            self.duplicates[i].offered.next = self.wanted.val();
            self.duplicates[i].taken.next = self.taken.val();
            self.duplicates[i].heard_twin.next = self.message_end.val() && self.intact.val() && self.from_twin.val();
            self.duplicates[i].sweeping.next = self.sweeping.val();
            self.duplicates[i].sweep_index.next = self.sweep_index.val();
            self.table_written.next = self.duplicates[i].written.val();
            self.duplicate.next = self.duplicates[i].duplicate.val();
            self.ambiguous.next = self.duplicates[i].unsure.val();
            self.renumbered.next = self.duplicates[i].renumbered.val();
            self.answer_number.next = self.duplicates[i].answer_number.val();
        }

        self.sound.d.next = self.deframer.crc_good.val() && self.complete.val();
        self.offered.d.next = self.sound.q.val() && self.addressed.val() && (self.is_data.val() || self.monitors.val());
        self.accept.d.next = self.offered.q.val()
            && !self.duplicate.val()
            && !self.ambiguous.val()
            && self.buffer.room.val()
            && !self.arrivals.no_room.val();
        self.buffer.write.next =
            (self.deframer.byte_late.val() && self.host_byte.val()) || (self.message_end.val() && self.taken.val());
        self.buffer.octet.next = self.deframer.held.val();
        self.buffer.broadcast.next = self.broadcast.val();
        self.buffer.close.next = self.signal_end.val() || (self.outlasts_reset.val() && self.was_reset.q.val());
        self.buffer.tready.next = self.tready.val();

        self.events.d.next = 0.into();
        if self.signal_end.val() {
            self.events.d.next = bits::<6>(0)
                .replace_bit(0, self.message_end.val() && self.taken.val())
                .replace_bit(1, self.message_end.val() && self.complete.val() && !self.intact.val())
                .replace_bit(2, !self.message_end.val() || (!self.complete.val() && !self.oversize.val()))
                .replace_bit(3, self.oversize.val())
                .replace_bit(
                    4,
                    self.message_end.val()
                        && self.wanted.val()
                        && !self.duplicate.val()
                        && !self.ambiguous.val()
                        && !self.accept.q.val(),
                )
                .replace_bit(
                    5,
                    self.message_end.val() && self.wanted.val() && (self.duplicate.val() || self.ambiguous.val()),
                );
        }
        self.stat_rx_frame.next = self.events.q.val().get_bit(0);
        self.stat_crc_error.next = self.events.q.val().get_bit(1);
        self.stat_runt.next = self.events.q.val().get_bit(2);
        self.stat_oversize.next = self.events.q.val().get_bit(3);
        self.stat_overflow.next = self.events.q.val().get_bit(4);
        self.stat_duplicate.next = self.events.q.val().get_bit(5);

        self.stopped.next = self.deframer.stopped.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.doubted.next = self.wanted.val() && self.ambiguous.val();
        self.received.next = self.taken.val() || (self.wanted.val() && self.duplicate.val());
        self.arrivals.stored.next = self.buffer.stored.val();
        self.arrivals.broadcast.next = self.broadcast.val();
        self.arrivals.closed.next = self.buffer.closed.val();
        self.arrivals.kept.next = self.buffer.kept.val();
        self.crowded.next = self.buffer.crowded.val();
        self.tdata.next = self.buffer.tdata.val();
        self.tvalid.next = self.buffer.tvalid.val();
        self.tlast.next = self.buffer.tlast.val();
        self.tuser.next = self.buffer.tuser.val();
    }
}
