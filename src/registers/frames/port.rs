//! The frame registers' decoder, and their blocks wired together.

use super::access::FrameAccess;
use super::journal::Journal;
use super::reader::Reader;
use super::writer::Writer;
use crate::hdl::prelude::*;
use crate::host::{Arrivals, Offer};
use crate::registers::optional::{
    RX_DATA, RX_DATA_AGAIN, RX_LENGTH, RX_LENGTH_AGAIN, RX_TIME, TIME, TX_DATA, TX_FLUSH, TX_LENGTH, TX_ROOM,
    TX_STATUS, TX_STATUS_AGAIN, TX_TIME,
};
use crate::spec::Parameters;

/// Stands between the bus and the streams.
#[derive(LogicBlock, Default)]
pub(crate) struct FramePort {
    pub clock: Signal<In, Clocking>,
    pub access: FrameAccess,
    /// High for one cycle between two accesses: the host has been reset, and will finish no open frame.
    pub restarted: Signal<In, Bit>,
    /// # Frames to send
    pub ordinary: Offer,
    pub urgent: Offer,
    pub abandon: Signal<Out, Bit>,
    pub flush: Signal<Out, Bit>,
    pub room: Signal<In, Bits<16>>,
    pub urgent_room: Signal<In, Bits<16>>,
    pub started: Signal<In, Bit>,
    pub status_valid: Signal<In, Bit>,
    /// The code, and above it whether the frame was urgent.
    pub status: Signal<In, Bits<4>>,
    /// # Frames received
    pub carrier: Signal<In, Bit>,
    pub arrivals: Arrivals,
    pub tdata: Signal<In, Bits<8>>,
    pub tvalid: Signal<In, Bit>,
    pub tready: Signal<Out, Bit>,
    pub tlast: Signal<In, Bit>,
    tx_room_offset: Constant<Bits<8>>,
    tx_length_offset: Constant<Bits<8>>,
    tx_data_offset: Constant<Bits<8>>,
    tx_status_offset: Constant<Bits<8>>,
    tx_time_offset: Constant<Bits<8>>,
    rx_length_offset: Constant<Bits<8>>,
    rx_data_offset: Constant<Bits<8>>,
    rx_time_offset: Constant<Bits<8>>,
    time_offset: Constant<Bits<8>>,
    tx_flush_offset: Constant<Bits<8>>,
    tx_status_again_offset: Constant<Bits<8>>,
    rx_length_again_offset: Constant<Bits<8>>,
    rx_data_again_offset: Constant<Bits<8>>,
    has_flush: Constant<Bit>,
    /// The answer to a read may be lost to a time-out, so what it took can be read again.
    repeats: Constant<Bit>,
    writer: Writer,
    reader: Reader,
    journal: Journal,
    at_tx_length: Register<Bit>,
    at_tx_data: Register<Bit>,
    at_tx_flush: Register<Bit>,
    at_tx_status: Register<Bit>,
    at_rx_length: Register<Bit>,
    at_rx_data: Register<Bit>,
    at_tx_status_again: Register<Bit>,
    at_rx_length_again: Register<Bit>,
    of_status: Register<Bit>,
    of_frame: Register<Bit>,
    shows_stamp: Register<Bit>,
    shows_room: Register<Bit>,
    shows_urgent_room: Register<Bit>,
    shows_status: Register<Bit>,
    shows_length: Register<Bit>,
    hides_word: Register<Bit>,
    tx_turn: Register<Bit>,
    rx_turn: Register<Bit>,
    engaged: Register<Bit>,
    fetching: Register<Bit>,
    failed: Register<Bit>,
    flushing: Register<Bit>,
    next_status: Signal<Local, Bit>,
    next_frame: Signal<Local, Bit>,
    word_read: Signal<Local, Bit>,
    word: Signal<Local, Bits<32>>,
    stamp: Signal<Local, Bits<32>>,
    note: Signal<Local, Bits<32>>,
    low_room: Signal<Local, Bits<32>>,
    high_room: Signal<Local, Bits<32>>,
}

impl FramePort {
    pub fn new(parameters: &Parameters) -> Self {
        let offset = |offset: u8| u64::from(offset).into();
        Self {
            tx_room_offset: offset(TX_ROOM),
            tx_length_offset: offset(TX_LENGTH),
            tx_data_offset: offset(TX_DATA),
            tx_status_offset: offset(TX_STATUS),
            tx_time_offset: offset(TX_TIME),
            rx_length_offset: offset(RX_LENGTH),
            rx_data_offset: offset(RX_DATA),
            rx_time_offset: offset(RX_TIME),
            time_offset: offset(TIME),
            tx_flush_offset: offset(TX_FLUSH),
            tx_status_again_offset: offset(TX_STATUS_AGAIN),
            rx_length_again_offset: offset(RX_LENGTH_AGAIN),
            rx_data_again_offset: offset(RX_DATA_AGAIN),
            has_flush: parameters.flush.into(),
            repeats: parameters.host_clock.into(),
            writer: Writer::new(parameters),
            reader: Reader::new(),
            journal: Journal::new(parameters.longest_host_bytes()),
            at_tx_length: Register::without_reset(),
            at_tx_data: Register::without_reset(),
            at_tx_flush: Register::without_reset(),
            at_tx_status: Register::without_reset(),
            at_rx_length: Register::without_reset(),
            at_rx_data: Register::without_reset(),
            of_status: Register::without_reset(),
            of_frame: Register::without_reset(),
            shows_stamp: Register::without_reset(),
            shows_room: Register::without_reset(),
            shows_urgent_room: Register::without_reset(),
            shows_status: Register::without_reset(),
            shows_length: Register::without_reset(),
            failed: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for FramePort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, at_tx_length, at_tx_data, at_tx_flush, at_tx_status, at_rx_length, at_rx_data);
        dff_setup!(self, clock, of_status, of_frame, shows_stamp, shows_room, shows_urgent_room, shows_status);
        dff_setup!(self, clock, shows_length, engaged, fetching, failed, flushing);
        dff_setup!(self, clock, at_tx_status_again, at_rx_length_again, hides_word, tx_turn, rx_turn);
        clock!(self, clock, writer, reader, journal);
        self.at_tx_length.d.next =
            self.access.is_write.val() && (self.access.offset.val() == self.tx_length_offset.val());
        self.at_tx_data.d.next = self.access.is_write.val() && (self.access.offset.val() == self.tx_data_offset.val());
        self.at_tx_flush.d.next = self.has_flush.val()
            && self.access.is_write.val()
            && (self.access.offset.val() == self.tx_flush_offset.val());
        self.at_tx_status.d.next =
            self.access.is_read.val() && (self.access.offset.val() == self.tx_status_offset.val());
        self.at_rx_length.d.next =
            self.access.is_read.val() && (self.access.offset.val() == self.rx_length_offset.val());
        self.at_rx_data.d.next = self.access.is_read.val() && (self.access.offset.val() == self.rx_data_offset.val());
        self.at_tx_status_again.d.next =
            self.repeats.val() && (self.access.offset.val() == self.tx_status_again_offset.val());
        self.at_rx_length_again.d.next =
            self.repeats.val() && (self.access.offset.val() == self.rx_length_again_offset.val());
        self.hides_word.d.next = self.repeats.val()
            && !self.at_rx_data.q.val()
            && (self.access.offset.val() != self.rx_data_again_offset.val());
        self.of_status.d.next = self.at_tx_status.q.val()
            || self.at_tx_status_again.q.val()
            || (self.access.offset.val() == self.tx_time_offset.val());
        self.of_frame.d.next = self.access.offset.val() != self.time_offset.val();
        self.shows_stamp.d.next = (self.access.offset.val() == self.tx_time_offset.val())
            || (self.access.offset.val() == self.rx_time_offset.val())
            || (self.access.offset.val() == self.time_offset.val());
        self.shows_room.d.next = (self.access.offset.val() == self.tx_room_offset.val()) && self.writer.admits.val();
        self.shows_urgent_room.d.next =
            (self.access.offset.val() == self.tx_room_offset.val()) && self.writer.admits_urgent.val();

        self.next_status.next = self.access.start.val() && self.at_tx_status.q.val() && self.journal.has_status.val();
        self.next_frame.next = self.access.start.val() && self.at_rx_length.q.val() && self.journal.has_frame.val();
        self.word_read.next = self.access.start.val() && self.at_rx_data.q.val();
        if self.access.start.val() {
            self.shows_status.d.next = self.next_status.val() || self.at_tx_status_again.q.val();
            self.shows_length.d.next = self.next_frame.val() || self.at_rx_length_again.q.val();
            self.failed.d.next = (self.at_tx_length.q.val() && self.writer.length_refused.val())
                || (self.at_tx_data.q.val() && !self.writer.takes_words.val())
                || (self.at_tx_status.q.val() && !self.journal.has_status.val())
                || (self.at_rx_length.q.val() && !self.journal.has_frame.val())
                || (self.at_rx_data.q.val() && !self.reader.is_open.val());
        }
        if self.repeats.val() {
            self.tx_turn.d.next = self.tx_turn.q.val() != self.next_status.val();
            self.rx_turn.d.next =
                self.rx_turn.q.val() != (self.next_frame.val() || (self.word_read.val() && self.reader.is_open.val()));
        }
        self.fetching.d.next = self.access.start.val();
        self.flushing.d.next = self.access.start.val() && self.at_tx_flush.q.val();
        self.access.done.next = self.engaged.q.val() && !self.writer.busy.val() && !self.reader.busy.val();
        self.engaged.d.next = self.access.start.val() || (self.engaged.q.val() && !self.access.done.val());
        self.access.refused.next = self.failed.q.val();
        self.access.accepted.next =
            !self.failed.q.val() && (self.at_tx_length.q.val() || self.at_tx_data.q.val() || self.at_tx_flush.q.val());

        self.writer.data.next = self.access.data.val();
        self.writer.length_written.next = self.access.start.val() && self.at_tx_length.q.val();
        self.writer.word_written.next = self.access.start.val() && self.at_tx_data.q.val();
        self.writer.status_read.next =
            self.fetching.q.val() && self.shows_status.q.val() && !self.at_tx_status_again.q.val();
        self.writer.restarted.next = self.restarted.val();
        self.writer.timed_out.next = self.access.timed_out.val();
        self.writer.room.next = self.room.val();
        self.writer.urgent_room.next = self.urgent_room.val();
        Offer::link(&mut self.ordinary, &mut self.writer.ordinary);
        Offer::link(&mut self.urgent, &mut self.writer.urgent);
        self.abandon.next = self.writer.abandon.val();
        self.flush.next = self.flushing.q.val();

        self.reader.clear.next = self.access.start.val() && (self.at_rx_data.q.val() || !self.repeats.val());
        self.reader.next_frame.next = self.next_frame.val();
        self.reader.word_read.next = self.word_read.val();
        self.reader.restarted.next = self.restarted.val();
        self.reader.tdata.next = self.tdata.val();
        self.reader.tvalid.next = self.tvalid.val();
        self.reader.tlast.next = self.tlast.val();
        self.tready.next = self.reader.tready.val();

        self.journal.started.next = self.started.val();
        self.journal.status_valid.next = self.status_valid.val();
        self.journal.status.next = self.status.val();
        self.journal.carrier.next = self.carrier.val();
        self.journal.stored.next = self.arrivals.stored.val();
        self.journal.closed.next = self.arrivals.closed.val();
        self.journal.kept.next = self.arrivals.kept.val();
        self.journal.broadcast.next = self.arrivals.broadcast.val();
        self.arrivals.no_room.next = self.journal.full.val();
        self.journal.next_status.next = self.next_status.val();
        self.journal.next_frame.next = self.next_frame.val();
        self.journal.of_status.next = self.of_status.q.val();
        self.journal.of_frame.next = self.of_frame.q.val();
        self.journal.fetch.next = self.fetching.q.val();

        self.word.next = self.reader.word.val();
        if self.hides_word.q.val() {
            self.word.next = 0.into();
        }
        self.stamp.next = 0.into();
        if self.shows_stamp.q.val() {
            self.stamp.next = self.journal.stamp.val();
        }
        self.note.next = 0.into();
        if self.shows_length.q.val() {
            self.note.next =
                bit_cast::<32, 16>(self.journal.note.val()).replace_bit(16, self.journal.was_broadcast.val());
        } else if self.shows_status.q.val() {
            self.note.next = bit_cast::<32, 4>(self.journal.note.val().get_bits::<4>(0)).replace_bit(4, true);
        }
        self.low_room.next = 0.into();
        if self.shows_room.q.val() {
            self.low_room.next = bit_cast::<32, 16>(self.room.val());
        }
        self.high_room.next = 0.into();
        if self.shows_urgent_room.q.val() {
            self.high_room.next = bit_cast::<32, 16>(self.urgent_room.val()) << 16;
        }
        self.access.answer.next =
            self.word.val() | self.stamp.val() | self.note.val() | self.low_room.val() | self.high_room.val();
        self.access.tx_done.next = self.journal.has_status.val();
        self.access.tx_open.next = self.writer.is_open.val();
        self.access.tx_pending.next = self.writer.pending.val();
        self.access.rx_waiting.next = self.journal.has_frame.val();
        self.access.rx_open.next = self.reader.is_open.val();
        self.access.turns.next = bits::<2>(0).replace_bit(0, self.tx_turn.q.val()).replace_bit(1, self.rx_turn.q.val());
    }
}
