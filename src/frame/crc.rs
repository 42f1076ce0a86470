//! The CRC-32 of IEEE 802.3, a bit at a time.

use crate::hdl::prelude::*;

/// The polynomial, with x^0 in the top bit.
const POLYNOMIAL: u64 = 0xEDB8_8320;
/// What a frame followed by its own FCS leaves in the register.
const RESIDUE: u64 = 0xDEBB_20E3;

/// The FCS is the complement of `remainder`, least significant bit first.
#[derive(LogicBlock, Default)]
pub struct Crc32 {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// Takes `value` at the clock edge.
    pub shift: Signal<In, Bit>,
    /// Makes this `shift` start a new CRC instead.
    pub restart: Signal<In, Bit>,
    /// The next bit.
    pub value: Signal<In, Bit>,
    /// The register.
    pub remainder: Signal<Out, Bits<32>>,
    /// The bits so far end in their own FCS.
    pub good: Signal<Out, Bit>,
    polynomial: Constant<Bits<32>>,
    residue: Constant<Bits<32>>,
    state: Register<Bits<32>>,
}

impl Crc32 {
    /// A CRC that needs a `restart` before its first bit.
    pub fn new() -> Self {
        Self {
            polynomial: POLYNOMIAL.into(),
            residue: RESIDUE.into(),
            state: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Crc32 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state);
        if self.shift.val() {
            if self.restart.val() {
                self.state.d.next = 0xFFFF_FFFF_u64.into();
            } else if self.state.q.val().get_bit(0) ^ self.value.val() {
                self.state.d.next = (self.state.q.val() >> 1) ^ self.polynomial.val();
            } else {
                self.state.d.next = self.state.q.val() >> 1;
            }
        }
        self.remainder.next = self.state.q.val();
        self.good.next = self.state.q.val() == self.residue.val();
    }
}
