//! RX_DATA.

use crate::hdl::prelude::*;

/// Gathers the bytes of the open frame into words, and skips those that the processor does not want.
#[derive(LogicBlock, Default)]
pub(super) struct Reader {
    pub clock: Signal<In, Clocking>,
    /// High for one cycle to clear `word`, as it must be with `word_read`.
    pub clear: Signal<In, Bit>,
    /// High for one cycle: the next frame is opened.
    pub next_frame: Signal<In, Bit>,
    /// High for one cycle: a read of RX_DATA, which is an error unless `is_open`.
    pub word_read: Signal<In, Bit>,
    pub restarted: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub is_open: Signal<Out, Bit>,
    /// Bytes past the frame's end are 0.
    pub word: Signal<Out, Bits<32>>,
    /// # From the buffer
    pub tdata: Signal<In, Bits<8>>,
    pub tvalid: Signal<In, Bit>,
    pub tready: Signal<Out, Bit>,
    pub tlast: Signal<In, Bit>,
    open: Register<Bit>,
    taking: Register<Bit>,
    /// One bit, for the byte that is awaited. With none, bytes are skipped.
    lane: Register<Bits<4>>,
    lanes: [Register<Bits<8>>; 4],
    ending: Signal<Local, Bit>,
}

impl Reader {
    pub fn new() -> Self {
        Self { lanes: std::array::from_fn(|_| Register::without_reset()), ..Self::default() }
    }
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, open, taking, lane);
        for i in 0..4 {
            self.lanes[i].clock.next = self.clock.val();
            self.lanes[i].d.next = self.lanes[i].q.val();
            if self.clear.val() {
                self.lanes[i].d.next = 0.into();
            } else if self.lane.q.val().get_bit(i) {
                self.lanes[i].d.next = self.tdata.val();
            }
        }
        self.ending.next = self.tvalid.val() && self.tlast.val();
        if self.tvalid.val() {
            self.lane.d.next = self.lane.q.val() << 1;
        }
        if self.ending.val() || (self.tvalid.val() && self.lane.q.val().get_bit(3)) {
            self.taking.d.next = false;
            self.lane.d.next = 0.into();
        }
        if self.ending.val() && self.lane.q.val().any() {
            self.open.d.next = false;
        }
        if self.open.q.val() && (self.word_read.val() || self.next_frame.val() || self.restarted.val()) {
            self.taking.d.next = true;
            self.lane.d.next = bits::<4>(0).replace_bit(0, self.word_read.val());
        }
        if self.next_frame.val() || self.restarted.val() {
            self.open.d.next = self.next_frame.val();
        }

        self.busy.next = self.taking.q.val();
        self.tready.next = self.taking.q.val();
        self.is_open.next = self.open.q.val();
        self.word.next = bit_cast::<32, 8>(self.lanes[0].q.val())
            | (bit_cast::<32, 8>(self.lanes[1].q.val()) << 8)
            | (bit_cast::<32, 8>(self.lanes[2].q.val()) << 16)
            | (bit_cast::<32, 8>(self.lanes[3].q.val()) << 24);
    }
}
