//! The table that tells a repeat from a new frame.

use crate::hdl::prelude::*;

/// Remembers the sequence number of the last frame taken from each of 256 senders, by the low byte of their address.
///
/// A sender numbers all its frames in one series. So its entry is dropped when it is heard sending to someone else,
/// lest the number come round again and a new frame pass for a repeat.
#[derive(LogicBlock, Default)]
pub struct Duplicates {
    /// The clock.
    pub clock: Signal<In, Clocking>,
    /// High for one cycle when the header of a data frame is complete.
    pub look_up: Signal<In, Bit>,
    /// The frame's source.
    pub source: Signal<In, Bits<16>>,
    /// Its sequence number.
    pub sequence_number: Signal<In, Bits<7>>,
    /// Its repeat flag.
    pub repeated: Signal<In, Bit>,
    /// High for one cycle when an intact data frame has ended.
    pub heard: Signal<In, Bit>,
    /// With `heard`: it goes to the host.
    pub taken: Signal<In, Bit>,
    /// The host has had this frame. From two cycles after `look_up`.
    pub duplicate: Signal<Out, Bit>,
    /// An entry is the high byte of the source, the sequence number and a valid bit, from the bottom up.
    table: Ram<16>,
    looked: Register<Bit>,
    known: Register<Bit>,
    same: Register<Bit>,
}

impl Duplicates {
    /// An empty table.
    pub fn new() -> Self {
        Self {
            table: Ram::new(256),
            known: Register::without_reset(),
            same: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Duplicates {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, looked, known, same);
        clock!(self, clock, table);
        self.table.read_enable.next = self.look_up.val();
        self.table.read_address.next = self.source.val();
        self.looked.d.next = self.look_up.val();
        if self.looked.q.val() {
            self.known.d.next = self.table.read_data.val().get_bit(15)
                && (self.table.read_data.val().get_bits::<8>(0) == self.source.val().get_bits::<8>(8));
            self.same.d.next =
                self.repeated.val() && (self.table.read_data.val().get_bits::<7>(8) == self.sequence_number.val());
        }
        self.duplicate.next = self.known.q.val() && self.same.q.val();
        self.table.write_enable.next =
            self.heard.val() && (self.taken.val() || (self.known.q.val() && !self.same.q.val()));
        self.table.write_address.next = self.source.val();
        self.table.write_data.next = ((self.source.val() >> 8) | (bit_cast::<16, 7>(self.sequence_number.val()) << 8))
            .replace_bit(15, self.taken.val());
    }
}
