//! TX_ROOM, TX_LENGTH and TX_DATA.

use crate::hdl::prelude::*;
use crate::host::Offer;
use crate::spec::Parameters;

/// Turns words into a stream. A frame is opened only if its bytes and its status have room, so no write waits long.
#[derive(LogicBlock, Default)]
pub(super) struct Writer {
    pub clock: Signal<In, Clocking>,
    /// From a cycle before either pulse, until `busy` is low again.
    pub data: Signal<In, Bits<32>>,
    /// High for one cycle in a write of TX_LENGTH.
    pub length_written: Signal<In, Bit>,
    /// With it: the write is an error.
    pub length_refused: Signal<Out, Bit>,
    /// High for one cycle in a write of TX_DATA, which is an error unless `takes_words`.
    pub word_written: Signal<In, Bit>,
    pub takes_words: Signal<Out, Bit>,
    pub status_read: Signal<In, Bit>,
    pub restarted: Signal<In, Bit>,
    pub timed_out: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub is_open: Signal<Out, Bit>,
    /// The status of a frame has not been read yet.
    pub pending: Signal<Out, Bit>,
    /// A status more has room: an ordinary frame's, an urgent one's.
    pub admits: Signal<Out, Bit>,
    pub admits_urgent: Signal<Out, Bit>,
    /// # To the buffers
    pub ordinary: Offer,
    pub urgent: Offer,
    pub abandon: Signal<Out, Bit>,
    pub room: Signal<In, Bits<16>>,
    pub urgent_room: Signal<In, Bits<16>>,
    has_urgent_queue: Constant<Bit>,
    shortest: Constant<Bits<16>>,
    longest: Constant<Bits<16>>,
    /// The longest frame is shorter than the buffer.
    is_limited: Constant<Bit>,
    fits: Register<Bit>,
    fits_urgent: Register<Bit>,
    legal: Register<Bit>,
    zero: Register<Bit>,
    open: Register<Bit>,
    /// The open frame may lack words that timed out, so it can only be abandoned.
    spoilt: Register<Bit>,
    is_urgent: Register<Bit>,
    length: Register<Bits<16>>,
    count: Register<Bits<16>>,
    octet: Register<Bits<8>>,
    last: Register<Bit>,
    loading: Register<Bit>,
    comparing: Register<Bit>,
    offering: Register<Bit>,
    abandoning: Register<Bit>,
    queued: Register<Bit>,
    /// The frames whose status has not been read.
    unread: Register<Bits<7>>,
    wanted: Signal<Local, Bits<16>>,
    wants_urgent: Signal<Local, Bit>,
    may_open: Signal<Local, Bit>,
    taken: Signal<Local, Bit>,
    step: Signal<Local, Bits<7>>,
}

impl Writer {
    pub fn new(parameters: &Parameters) -> Self {
        let (shortest, longest) = parameters.written_bytes();
        Self {
            has_urgent_queue: parameters.urgent_queue.into(),
            shortest: shortest.into(),
            longest: longest.into(),
            is_limited: (longest < parameters.buffer_bytes).into(),
            fits: Register::without_reset(),
            fits_urgent: Register::without_reset(),
            legal: Register::without_reset(),
            zero: Register::without_reset(),
            is_urgent: Register::without_reset(),
            // Both wrap alike, so a frame as long as the buffer needs no further bit.
            length: Register::without_reset().up_to(longest - 1),
            count: Register::without_reset().up_to(longest - 1),
            octet: Register::without_reset(),
            last: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Writer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fits, fits_urgent, legal, zero, open, is_urgent, length, count, octet, last);
        dff_setup!(self, clock, loading, comparing, offering, abandoning, queued, unread, spoilt);
        self.wanted.next = self.data.val().get_bits::<16>(0);
        self.wants_urgent.next = self.has_urgent_queue.val() && self.data.val().get_bit(16);
        self.fits.d.next = self.wanted.val() <= self.room.val();
        self.fits_urgent.d.next = self.wanted.val() <= self.urgent_room.val();
        self.legal.d.next = (self.wanted.val() >= self.shortest.val())
            && (!self.is_limited.val() || (self.wanted.val() <= self.longest.val()));
        self.zero.d.next = !self.wanted.val().any();
        // Of the journal's 126 slots, 112 are for any frame and 12 more for urgent ones.
        self.admits.next = !self.unread.q.val().get_bits::<3>(4).all();
        self.admits_urgent.next = !self.unread.q.val().get_bits::<5>(2).all();
        self.may_open.next = !self.open.q.val() && self.legal.q.val() && self.fits.q.val() && self.admits.val();
        if self.wants_urgent.val() {
            self.may_open.next =
                !self.open.q.val() && self.legal.q.val() && self.fits_urgent.q.val() && self.admits_urgent.val();
        }
        self.length_refused.next = !self.zero.q.val() && !self.may_open.val();
        self.abandoning.d.next = (self.length_written.val() && self.zero.q.val()) || self.restarted.val();

        self.taken.next = self.offering.q.val() && self.ordinary.tready.val();
        if self.is_urgent.q.val() {
            self.taken.next = self.offering.q.val() && self.urgent.tready.val();
        }
        self.spoilt.d.next = self.open.q.val() && (self.spoilt.q.val() || self.timed_out.val());
        self.takes_words.next = self.open.q.val() && !self.spoilt.q.val();
        self.loading.d.next = (self.word_written.val() && self.takes_words.val())
            || (self.taken.val() && !self.last.q.val() && self.count.q.val().get_bits::<2>(0).any());
        self.comparing.d.next = self.loading.q.val();
        self.offering.d.next = self.comparing.q.val() || (self.offering.q.val() && !self.taken.val());
        self.last.d.next = self.count.q.val() == self.length.q.val();
        if self.loading.q.val() {
            self.count.d.next = self.count.q.val() + 1;
            match self.count.q.val().get_bits::<2>(0).index() {
                0 => self.octet.d.next = self.data.val().get_bits::<8>(0),
                1 => self.octet.d.next = self.data.val().get_bits::<8>(8),
                2 => self.octet.d.next = self.data.val().get_bits::<8>(16),
                _ => self.octet.d.next = self.data.val().get_bits::<8>(24),
            }
        }
        if !self.open.q.val() {
            self.length.d.next = self.wanted.val();
            self.is_urgent.d.next = self.wants_urgent.val();
            self.count.d.next = 0.into();
        }
        self.queued.d.next = self.taken.val() && self.last.q.val();
        self.open.d.next = (self.length_written.val() && self.may_open.val())
            || (self.open.q.val() && !self.queued.q.val() && !self.abandoning.q.val());

        self.step.next = 1.into();
        if self.status_read.val() {
            self.step.next = 0x7F.into();
        }
        if self.queued.q.val() || self.status_read.val() {
            self.unread.d.next = self.unread.q.val() + self.step.val();
        }

        self.busy.next = self.loading.q.val() || self.comparing.q.val() || self.offering.q.val();
        self.is_open.next = self.open.q.val();
        self.pending.next = self.unread.q.val().any();
        self.abandon.next = self.abandoning.q.val();
        self.ordinary.tdata.next = self.octet.q.val();
        self.ordinary.tlast.next = self.last.q.val();
        self.ordinary.tvalid.next = self.offering.q.val() && !self.is_urgent.q.val();
        self.urgent.tdata.next = self.octet.q.val();
        self.urgent.tlast.next = self.last.q.val();
        self.urgent.tvalid.next = self.offering.q.val() && self.is_urgent.q.val();
    }
}
