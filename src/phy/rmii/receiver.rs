//! From the pairs of RMII to bits.

use crate::hdl::prelude::*;

/// Looks at the pins every tenth cycle. The preamble's first edge moves that to the middle of each pair, since the pins
/// need not change in the same cycle. It only ever brings a look forward, so a carrier is sensed no later for it.
///
/// Once the carrier has ended, `CRS_DV` is low for the first pair of each nibble that is left and high for the second.
/// So a pair is data if `CRS_DV` is high with it or with the next, and the carrier lasts if it is high with both.
#[derive(LogicBlock, Default)]
pub(super) struct RmiiReceiver {
    pub clock: Signal<In, Clocking>,
    pub rxd: Signal<In, Bits<2>>,
    /// It rises asynchronously.
    pub crs_dv: Signal<In, Bit>,
    pub rx_er: Signal<In, Bit>,
    /// Another station is sending.
    pub sensed: Signal<Out, Bit>,
    pub flowing: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub value: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    /// This and the next three hold `RXD`, and above it `CRS_DV` and `RX_ER`.
    metastable: Register<Bits<4>>,
    settled: Register<Bits<4>>,
    next_pair: Register<Bits<4>>,
    pair: Register<Bits<4>>,
    /// A Johnson counter: five ones and five zeros pass through it for each pair.
    ring: Register<Bits<5>>,
    /// Ones enter it from the preamble's first edge until the data ends.
    begun: Register<Bits<3>>,
    centring: Register<Bit>,
}

impl RmiiReceiver {
    pub fn new() -> Self {
        Self {
            metastable: Register::without_reset().synchronising(),
            settled: Register::without_reset().synchronising(),
            next_pair: Register::without_reset(),
            pair: Register::without_reset(),
            begun: Register::without_reset(),
            centring: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for RmiiReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, metastable, settled, next_pair, pair, ring, begun, centring);
        self.metastable.d.next =
            bit_cast::<4, 2>(self.rxd.val()).replace_bit(2, self.crs_dv.val()).replace_bit(3, self.rx_er.val());
        self.settled.d.next = self.metastable.q.val();
        self.ring.d.next = (self.ring.q.val() << 1).replace_bit(0, !self.ring.q.val().get_bit(4));
        self.centring.d.next = self.begun.q.val().get_bits::<2>(1) == 1;
        if self.centring.q.val() && (self.ring.q.val().get_bit(0) || self.ring.q.val().get_bit(4)) {
            self.ring.d.next = 0.into();
        }
        if self.ring.q.val().get_bits::<2>(0) == 1 {
            self.next_pair.d.next = self.settled.q.val();
            self.pair.d.next = self.next_pair.q.val();
        }

        self.sensed.next = self.pair.q.val().get_bit(2) && self.next_pair.q.val().get_bit(2);
        self.flowing.next = self.pair.q.val().get_bit(2) || self.next_pair.q.val().get_bit(2);
        self.begun.d.next = (self.begun.q.val() << 1).replace_bit(
            0,
            (self.settled.q.val().get_bit(2) && (self.settled.q.val().get_bit(0) || self.begun.q.val().get_bit(0)))
                || (self.flowing.val() && self.begun.q.val().get_bit(0)),
        );
        self.valid.next = self.flowing.val() && self.ring.q.val().get_bits::<2>(0).xor();
        self.value.next = self.pair.q.val().get_bit(0);
        if self.ring.q.val().get_bit(0) {
            self.value.next = self.pair.q.val().get_bit(1);
        }
        // `RX_ER` may last one cycle only, and means nothing between frames.
        self.error.next =
            self.settled.q.val().get_bits::<2>(2).all() || (self.flowing.val() && self.pair.q.val().get_bit(3));
    }
}
