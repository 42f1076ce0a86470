//! What a sender knows of each destination, with `ack = "frame"`.

use crate::hdl::prelude::*;
use crate::spec::Parameters;

/// Keeps the number of the last frame to each destination, by the low bits of its address, and whether the receiver has
/// confirmed it. If so the sender is *in step*: the receiver cannot take the next number for that of an old frame.
///
/// Broadcasts count as one destination. Their numbers have bit 6 set, since a receiver of release 0.1.0 keeps one
/// number for both kinds.
#[derive(LogicBlock, Default)]
pub(super) struct Peers {
    pub clock: Signal<In, Clocking>,
    /// High for one cycle in each attempt, when its destination is known.
    pub look_up: Signal<In, Bit>,
    pub destination: Signal<In, Bits<16>>,
    pub broadcast: Signal<In, Bit>,
    /// The frame wants no answer. It bears the last number again, which no repeat of a later frame can have.
    pub no_answer: Signal<In, Bit>,
    /// The source of the last frame heard.
    pub heard_source: Signal<In, Bits<16>>,
    /// Its sequence number.
    pub heard_number: Signal<In, Bits<7>>,
    /// The receiver has answered: the frame's number is `heard_number`.
    pub renumber: Signal<In, Bit>,
    /// High for one cycle when a frame that the receiver may have taken is over.
    pub store: Signal<In, Bit>,
    /// With `store`: the receiver has confirmed its number.
    pub confirmed: Signal<In, Bit>,
    pub sweeping: Signal<In, Bit>,
    pub sweep_index: Signal<In, Bits<16>>,
    /// The frame's number, from two cycles after `look_up`.
    pub number: Signal<Out, Bits<7>>,
    /// Likewise.
    pub in_step: Signal<Out, Bit>,
    /// The last frame heard came from the destination.
    pub from_destination: Signal<Out, Bit>,
    /// It bore the frame's number.
    pub same_number: Signal<Out, Bit>,
    /// An entry is the high byte of the destination, the number and the mark, from the bottom up.
    table: Ram<15>,
    looked: Register<Bit>,
    count: Register<Bits<6>>,
    to_all: Register<Bit>,
    marked: Register<Bit>,
    source_fits: Register<Bit>,
    number_fits: Register<Bit>,
}

impl Peers {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            table: Ram::new(parameters.peers as usize),
            count: Register::without_reset(),
            to_all: Register::without_reset(),
            marked: Register::without_reset(),
            source_fits: Register::without_reset(),
            number_fits: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Peers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, looked, count, to_all, marked, source_fits, number_fits);
        clock!(self, clock, table);
        self.table.read_enable.next = self.look_up.val();
        self.table.read_address.next = self.destination.val();
        self.looked.d.next = self.look_up.val();
        if self.looked.q.val() {
            self.count.d.next = self.table.read_data.val().get_bits::<6>(8) + !self.no_answer.val();
            self.to_all.d.next = self.broadcast.val();
            self.marked.d.next = !self.sweeping.val()
                && !self.no_answer.val()
                && self.table.read_data.val().get_bit(14)
                && (self.table.read_data.val().get_bits::<8>(0) == self.destination.val().get_bits::<8>(8));
        } else if self.renumber.val() {
            self.count.d.next = self.heard_number.val().get_bits::<6>(0);
        }
        self.number.next = bit_cast::<7, 6>(self.count.q.val()).replace_bit(6, self.to_all.q.val());
        self.source_fits.d.next = self.heard_source.val() == self.destination.val();
        self.number_fits.d.next = self.heard_number.val() == self.number.val();

        self.table.write_enable.next = self.store.val() || self.sweeping.val();
        self.table.write_address.next = self.destination.val();
        if self.sweeping.val() {
            self.table.write_address.next = self.sweep_index.val();
        }
        self.table.write_data.next = (bit_cast::<15, 8>(self.destination.val().get_bits::<8>(8))
            | (bit_cast::<15, 6>(self.count.q.val()) << 8))
            .replace_bit(14, self.confirmed.val() && !self.sweeping.val());

        self.in_step.next = self.marked.q.val();
        self.from_destination.next = self.source_fits.q.val();
        self.same_number.next = self.number_fits.q.val();
    }
}
