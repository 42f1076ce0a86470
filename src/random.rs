//! Random bits that differ from station to station, though all share a clock, a reset and a bitstream.

use crate::hdl::prelude::*;

/// A nonlinear shift register that mixes the address in at every step.
///
/// A linear one would tie the draws of neighbouring addresses together, which skews contention among many stations.
/// The oldest bit enters the feedback linearly, so a step can be undone and no two states ever merge.
#[derive(LogicBlock, Default)]
pub struct Random {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// The station's address, folded to 24 bits.
    pub key: Signal<In, Bits<24>>,
    /// Shifts a new bit in at the bottom.
    pub step: Signal<In, Bit>,
    /// The last 32 bits.
    pub value: Signal<Out, Bits<32>>,
    state: Register<Bits<32>>,
    feedback: Signal<Local, Bit>,
}

impl Logic for Random {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state);
        self.feedback.next = !self.state.q.val().get_bit(31)
            ^ self.state.q.val().get_bit(21)
            ^ self.state.q.val().get_bit(10)
            ^ self.state.q.val().get_bit(1)
            ^ (self.state.q.val().get_bit(27) && self.state.q.val().get_bit(6))
            ^ (self.state.q.val().get_bit(18) && self.state.q.val().get_bit(13));
        if self.step.val() {
            self.state.d.next = (self.state.q.val() << 1).replace_bit(0, self.feedback.val())
                ^ (bit_cast::<32, 24>(self.key.val()) << 1);
        }
        self.value.next = self.state.q.val();
    }
}
