//! The transmit buffer.

use crate::hdl::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum IntakeState {
    Store,
    Discard,
    Refuse,
}

/// A ring of whole frames, filled at a byte a cycle. The oldest can be read again and again until it is retired.
///
/// After a frame of a wrong length it takes nothing until all earlier frames are retired. That keeps the statuses in
/// order, and lets it forget the frame by resetting its pointers.
#[derive(LogicBlock, Default)]
pub struct TxBuffer {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// AXI4-Stream.
    pub tdata: Signal<In, Bits<8>>,
    /// AXI4-Stream.
    pub tvalid: Signal<In, Bit>,
    /// AXI4-Stream.
    pub tready: Signal<Out, Bit>,
    /// AXI4-Stream.
    pub tlast: Signal<In, Bit>,
    /// There is a whole frame.
    pub has_frame: Signal<Out, Bit>,
    /// Goes to the first byte of the oldest frame.
    pub rewind: Signal<In, Bit>,
    /// Goes to the next byte. Not after the last.
    pub advance: Signal<In, Bit>,
    /// The byte, from three cycles after `rewind` or `advance`.
    pub octet: Signal<Out, Bits<8>>,
    /// It is the frame's last.
    pub last: Signal<Out, Bit>,
    /// Drops the oldest frame, which must have had a `rewind`.
    pub retire: Signal<In, Bit>,
    /// High for one cycle when that is done. `has_frame` is up to date from the next.
    pub retired: Signal<Out, Bit>,
    /// High for one cycle, in its turn, for a frame that was too short or too long.
    pub refused: Signal<Out, Bit>,
    shortest_index: Constant<Bits<16>>,
    longest_index: Constant<Bits<16>>,
    is_limited: Constant<Bit>,
    ram: Ram<9>,
    state: Register<IntakeState>,
    length: Register<Bits<16>>,
    long_enough: Register<Bit>,
    at_limit: Register<Bit>,
    write_pointer: Register<Bits<16>>,
    /// The last byte of the newest whole frame.
    newest_end: Register<Bits<16>>,
    /// The last byte of the frame retired last: the ring is full once that is written again.
    retired_end: Register<Bits<16>>,
    read_pointer: Register<Bits<16>>,
    full: Register<Bit>,
    available: Register<Bit>,
    stepping: Register<Bit>,
    fetching: Register<Bit>,
    skipping: Register<Bit>,
    freeing: Register<Bit>,
    freed: Register<Bit>,
    flushing: Register<Bit>,
    store: Signal<Local, Bit>,
    inspecting: Signal<Local, Bit>,
}

impl TxBuffer {
    /// A buffer of `bytes`, a power of two, for frames of `shortest` (at least 2) to `longest` bytes.
    pub fn new(bytes: u64, shortest: u64, longest: u64) -> Self {
        let is_limited = longest < bytes;
        Self {
            shortest_index: (shortest - 2).into(),
            longest_index: (longest - 2).into(),
            is_limited: is_limited.into(),
            ram: Ram::new(bytes as usize),
            length: Register::default().up_to(if is_limited { longest } else { shortest } - 2),
            write_pointer: Register::new(bits(1)).up_to(bytes - 1),
            newest_end: Register::without_reset().up_to(bytes - 1),
            retired_end: Register::default().up_to(bytes - 1),
            read_pointer: Register::without_reset().up_to(bytes - 1),
            ..Self::default()
        }
    }
}

impl Logic for TxBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, length, long_enough, at_limit, write_pointer, newest_end, retired_end);
        dff_setup!(self, clock, read_pointer, full, available, stepping, fetching, skipping, freeing, freed, flushing);
        clock!(self, clock, ram);

        self.inspecting.next = self.skipping.q.val() && !self.stepping.q.val() && !self.fetching.q.val();
        self.stepping.d.next =
            self.rewind.val() || self.advance.val() || (self.inspecting.val() && !self.ram.read_data.val().get_bit(8));
        self.fetching.d.next = self.stepping.q.val();
        if self.rewind.val() {
            self.read_pointer.d.next = self.retired_end.q.val();
        } else if self.stepping.q.val() {
            self.read_pointer.d.next = self.read_pointer.q.val() + 1;
        }
        self.ram.read_enable.next = self.fetching.q.val();
        self.ram.read_address.next = self.read_pointer.q.val();
        self.freeing.d.next = false;
        if self.retire.val() {
            self.skipping.d.next = true;
        } else if self.inspecting.val() && self.ram.read_data.val().get_bit(8) {
            self.skipping.d.next = false;
            self.freeing.d.next = true;
        }
        self.freed.d.next = self.freeing.q.val();
        if self.freed.q.val() && (self.newest_end.q.val() == self.retired_end.q.val()) {
            self.available.d.next = false;
        }

        self.store.next = self.tvalid.val() && (self.state.q.val() == IntakeState::Store) && !self.full.q.val();
        self.ram.write_enable.next = self.store.val();
        self.ram.write_address.next = self.write_pointer.q.val();
        self.ram.write_data.next = bit_cast::<9, 8>(self.tdata.val()).replace_bit(8, self.tlast.val());
        if self.store.val() {
            self.write_pointer.d.next = self.write_pointer.q.val() + 1;
            self.full.d.next = self.write_pointer.q.val() == self.retired_end.q.val();
            self.length.d.next = self.length.q.val() + 1;
            self.long_enough.d.next = self.long_enough.q.val() || (self.length.q.val() == self.shortest_index.val());
            self.at_limit.d.next = self.is_limited.val() && (self.length.q.val() == self.longest_index.val());
            if self.tlast.val() {
                self.length.d.next = 0.into();
                self.long_enough.d.next = false;
                self.at_limit.d.next = false;
                if self.long_enough.q.val() {
                    self.newest_end.d.next = self.write_pointer.q.val();
                    self.available.d.next = true;
                } else {
                    self.state.d.next = IntakeState::Refuse;
                }
            } else if self.at_limit.q.val() {
                self.state.d.next = IntakeState::Discard;
            }
        }
        if self.freeing.q.val() {
            self.retired_end.d.next = self.read_pointer.q.val();
            self.full.d.next = false;
        }

        self.flushing.d.next = false;
        match self.state.q.val() {
            IntakeState::Store => {
                if self.full.q.val() && !self.available.q.val() {
                    self.state.d.next = IntakeState::Discard;
                }
            }
            IntakeState::Discard => {
                if self.tvalid.val() && self.tlast.val() {
                    self.state.d.next = IntakeState::Refuse;
                }
            }
            _ => self.flushing.d.next = !self.available.q.val() && !self.flushing.q.val(),
        }
        if self.flushing.q.val() {
            self.state.d.next = IntakeState::Store;
            self.write_pointer.d.next = 1.into();
            self.retired_end.d.next = 0.into();
            self.length.d.next = 0.into();
            self.long_enough.d.next = false;
            self.at_limit.d.next = false;
            self.full.d.next = false;
        }

        self.tready.next = (self.state.q.val() == IntakeState::Discard)
            || ((self.state.q.val() == IntakeState::Store) && !self.full.q.val());
        self.has_frame.next = self.available.q.val();
        self.octet.next = self.ram.read_data.val().get_bits::<8>(0);
        self.last.next = self.ram.read_data.val().get_bit(8);
        self.retired.next = self.freed.q.val();
        self.refused.next = self.flushing.q.val();
    }
}
