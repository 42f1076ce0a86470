//! The transmit buffer.

use super::tx_room::TxRoom;
use crate::hdl::prelude::*;
use crate::spec::Parameters;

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
    /// Forgets a half-written frame, with this cycle's byte unless that ends it. The next two cycles take no byte.
    pub abandon: Signal<In, Bit>,
    /// The free bytes, as they were one or two cycles ago.
    pub room: Signal<Out, Bits<16>>,
    /// Marks the frames that are whole by now.
    pub condemn: Signal<In, Bit>,
    /// The oldest frame is one of them.
    pub condemned: Signal<Out, Bit>,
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
    /// Drops the oldest frame, which must have had a `rewind`, at the latest in this cycle.
    pub retire: Signal<In, Bit>,
    /// High for one cycle when that is done. `has_frame` is up to date from the next.
    pub retired: Signal<Out, Bit>,
    /// High for one cycle, in its turn, for a frame that was too short or too long.
    pub refused: Signal<Out, Bit>,
    /// Such a frame has been written, and waits for that.
    pub refusing: Signal<Out, Bit>,
    /// `refused` may come in the next cycle.
    pub may_refuse: Signal<In, Bit>,
    shortest_index: Constant<Bits<16>>,
    longest_index: Constant<Bits<16>>,
    is_limited: Constant<Bit>,
    abandons: Constant<Bit>,
    ram: Ram<9>,
    free: TxRoom,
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
    /// Some bytes of a frame have been stored, and not its last.
    begun: Register<Bit>,
    /// The write pointer returns to `newest_end`, and then it steps past it.
    forgetting: Register<Bit>,
    resuming: Register<Bit>,
    /// The last byte of the newest frame that is condemned, if any is.
    condemned_end: Register<Bits<16>>,
    has_condemned: Register<Bit>,
    attending: Signal<Local, Bit>,
    /// The last whole frame has just been retired.
    drained: Signal<Local, Bit>,
    store: Signal<Local, Bit>,
    inspecting: Signal<Local, Bit>,
}

impl TxBuffer {
    /// The buffer of a design.
    pub fn new(parameters: &Parameters) -> Self {
        let (shortest, longest) = parameters.written_bytes();
        let (bytes, abandons) = (parameters.buffer_bytes, parameters.frame_registers || parameters.host_clock);
        let is_limited = longest < bytes;
        Self {
            shortest_index: (shortest - 2).into(),
            longest_index: (longest - 2).into(),
            is_limited: is_limited.into(),
            abandons: abandons.into(),
            ram: Ram::new(bytes as usize),
            free: TxRoom::new(bytes),
            length: Register::default().up_to(if is_limited { longest } else { shortest } - 2),
            write_pointer: Register::new(bits(1)).up_to(bytes - 1),
            newest_end: if abandons { Register::default() } else { Register::without_reset() }.up_to(bytes - 1),
            condemned_end: Register::without_reset().up_to(bytes - 1),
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
        dff_setup!(self, clock, begun, forgetting, resuming, condemned_end, has_condemned);
        clock!(self, clock, ram, free);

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
        self.drained.next = self.freed.q.val() && (self.newest_end.q.val() == self.retired_end.q.val());
        if self.drained.val() {
            self.available.d.next = false;
        }
        if self.condemn.val() {
            self.condemned_end.d.next = self.newest_end.q.val();
            self.has_condemned.d.next = self.available.q.val() && !self.drained.val();
        } else if self.freed.q.val() && (self.condemned_end.q.val() == self.retired_end.q.val()) {
            self.has_condemned.d.next = false;
        }

        self.forgetting.d.next = self.abandons.val() && self.abandon.val();
        self.resuming.d.next = self.forgetting.q.val() && (self.state.q.val() != IntakeState::Refuse);
        self.attending.next = !self.forgetting.q.val() && !self.resuming.q.val();
        self.store.next = self.tvalid.val()
            && (self.state.q.val() == IntakeState::Store)
            && !self.full.q.val()
            && self.attending.val();
        self.ram.write_enable.next = self.store.val();
        self.ram.write_address.next = self.write_pointer.q.val();
        self.ram.write_data.next = bit_cast::<9, 8>(self.tdata.val()).replace_bit(8, self.tlast.val());
        if self.store.val() || self.resuming.q.val() {
            self.write_pointer.d.next = self.write_pointer.q.val() + 1;
            // Without a new byte, the ring is full only if whole frames fill it.
            self.full.d.next = (self.write_pointer.q.val() == self.retired_end.q.val())
                && (!self.resuming.q.val() || (self.available.q.val() && !self.freed.q.val()));
        }
        if self.store.val() {
            self.begun.d.next = !self.tlast.val();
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
                if self.tvalid.val() && self.tlast.val() && self.attending.val() {
                    self.state.d.next = IntakeState::Refuse;
                }
            }
            _ => self.flushing.d.next = !self.available.q.val() && !self.flushing.q.val() && self.may_refuse.val(),
        }
        if self.forgetting.q.val() {
            self.write_pointer.d.next = self.newest_end.q.val();
        }
        if self.flushing.q.val() || (self.forgetting.q.val() && (self.state.q.val() != IntakeState::Refuse)) {
            self.state.d.next = IntakeState::Store;
            self.length.d.next = 0.into();
            self.long_enough.d.next = false;
            self.at_limit.d.next = false;
            self.full.d.next = false;
            self.begun.d.next = false;
        }
        if self.flushing.q.val() {
            self.write_pointer.d.next = 1.into();
            self.retired_end.d.next = 0.into();
            if self.abandons.val() {
                self.newest_end.d.next = 0.into();
            }
        }

        self.free.passing.next = self.store.val() || self.resuming.q.val();
        self.free.write_pointer.next = self.write_pointer.q.val();
        self.free.retired_end.next = self.retired_end.q.val();
        self.free.cleared.next = self.flushing.q.val();
        self.free.empty.next = !self.available.q.val() && !self.begun.q.val();
        self.free.unsettled.next = self.freed.q.val() || self.resuming.q.val();
        self.free.closed.next = self.state.q.val() != IntakeState::Store;
        self.room.next = self.free.bytes.val();

        self.tready.next = self.attending.val()
            && ((self.state.q.val() == IntakeState::Discard)
                || ((self.state.q.val() == IntakeState::Store) && !self.full.q.val()));
        self.condemned.next = self.has_condemned.q.val();
        self.refusing.next = self.state.q.val() == IntakeState::Refuse;
        self.has_frame.next = self.available.q.val();
        self.octet.next = self.ram.read_data.val().get_bits::<8>(0);
        self.last.next = self.ram.read_data.val().get_bit(8);
        self.retired.next = self.freed.q.val();
        self.refused.next = self.flushing.q.val();
    }
}
