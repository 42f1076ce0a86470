//! The draw that a station wins with probability 2^-weight.

use crate::hdl::prelude::*;

/// Splits the weight into its whole part i and its eighths f, and needs luck with both.
///
/// The last i bits of a random stream are all 0 with probability 2^-i, so a count of zeros replaces a wide mask. A
/// byte from the far end of the generator is at most the ROM's word for f with probability 2^(-f/8).
#[derive(LogicBlock, Default)]
pub struct Draw {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// The generator's bits.
    pub random: Signal<In, Bits<32>>,
    /// The generator is stepping.
    pub running: Signal<In, Bit>,
    /// In eighths. Must hold from `draw` to the next cycle.
    pub weight: Signal<In, Bits<8>>,
    /// Draws once.
    pub draw: Signal<In, Bit>,
    /// High for one cycle, two after a `draw` that was won.
    pub won: Signal<Out, Bit>,
    thresholds: Rom<8>,
    zeros: Register<Bits<5>>,
    drawing: Register<Bit>,
    whole_won: Register<Bit>,
    fraction_won: Register<Bit>,
}

impl Draw {
    /// A draw with its ROM.
    pub fn new() -> Self {
        let threshold = |eighths: u8| (256.0 * (-f64::from(eighths) / 8.0).exp2()).round() as u64 - 1;
        Self {
            thresholds: Rom::new((0..8).map(threshold)),
            zeros: Register::without_reset(),
            fraction_won: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Draw {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, zeros, drawing, whole_won, fraction_won);
        clock!(self, clock, thresholds);
        // It wraps after 32 zeros in a row, which costs a weight of 31 half of its one chance in two billion.
        self.zeros.d.next = self.zeros.q.val() + 1;
        if self.random.val().get_bit(0) || !self.running.val() {
            self.zeros.d.next = 0.into();
        }
        self.thresholds.read_enable.next = self.draw.val();
        self.thresholds.read_address.next = bit_cast::<16, 8>(self.weight.val());
        self.drawing.d.next = self.draw.val();
        self.whole_won.d.next = false;
        if self.drawing.q.val() {
            self.whole_won.d.next = self.zeros.q.val() >= self.weight.val().get_bits::<5>(3);
            self.fraction_won.d.next = self.random.val().get_bits::<8>(24) <= self.thresholds.read_data.val();
        }
        self.won.next = self.whole_won.q.val() && self.fraction_won.q.val();
    }
}
