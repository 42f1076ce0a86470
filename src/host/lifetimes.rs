//! The clock by which frames expire, and its stamp on each frame that the host writes.

use crate::hdl::prelude::*;
use crate::spec::{Parameters, Service};

/// Counts units of a lifetime. It rests while no frame could expire, and so does a simulation.
#[derive(LogicBlock, Default)]
pub(crate) struct LifetimeClock {
    pub clock: Signal<In, Clocking>,
    /// A transmit buffer holds a frame, or a part of one.
    pub run: Signal<In, Bit>,
    pub now: Signal<Out, Bits<24>>,
    last_clock: Constant<Bits<16>>,
    prescaler: Register<Bits<16>>,
    tick: Register<Bit>,
    units: Register<Bits<24>>,
}

impl LifetimeClock {
    pub fn new(parameters: &Parameters) -> Self {
        let last_clock = Service::LIFETIME_UNIT_BITS * parameters.clocks_per_bit - 1;
        Self { last_clock: last_clock.into(), prescaler: Register::default().up_to(last_clock), ..Self::default() }
    }
}

impl Logic for LifetimeClock {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, prescaler, tick, units);
        self.tick.d.next = self.prescaler.q.val() == self.last_clock.val();
        self.prescaler.d.next = self.prescaler.q.val() + 1;
        if !self.run.val() || (self.prescaler.q.val() == self.last_clock.val()) {
            self.prescaler.d.next = 0.into();
        }
        if self.tick.q.val() {
            self.units.d.next = self.units.q.val() + 1;
        }
        self.now.next = self.units.q.val();
    }
}

/// Adds the present time to a frame's lifetime on its way into a buffer, which thus holds the time of its expiry.
#[derive(LogicBlock, Default)]
pub(crate) struct ExpiryStamp {
    pub clock: Signal<In, Clocking>,
    pub now: Signal<In, Bits<24>>,
    /// # The host's stream
    pub tdata: Signal<In, Bits<8>>,
    pub tlast: Signal<In, Bit>,
    /// The buffer takes the byte.
    pub taken: Signal<In, Bit>,
    /// The buffer forgets a half-written frame.
    pub abandon: Signal<In, Bit>,
    /// # To the buffer
    pub stamped: Signal<Out, Bits<8>>,
    /// A frame has been begun, and not ended.
    pub writing: Signal<Out, Bit>,
    /// Byte 0 of a frame has been taken.
    begun: Register<Bit>,
    /// The time at that byte, less the bytes that have been added. Zeros follow, which leave the frame as it is.
    addend: Register<Bits<24>>,
    /// A 1 for each further byte that takes a carry.
    carries_left: Register<Bits<2>>,
    carry: Register<Bit>,
    sum: Signal<Local, Bits<9>>,
}

impl Logic for ExpiryStamp {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, begun, addend, carries_left, carry);
        self.sum.next = bit_cast::<9, 8>(self.tdata.val())
            + bit_cast::<9, 8>(self.addend.q.val().get_bits::<8>(0))
            + self.carry.q.val();
        if self.taken.val() {
            self.begun.d.next = true;
            self.addend.d.next = self.addend.q.val() >> 8;
            self.carries_left.d.next = self.carries_left.q.val() >> 1;
            self.carry.d.next = self.sum.val().get_bit(8) && self.carries_left.q.val().get_bit(0);
            if !self.begun.q.val() {
                self.addend.d.next = self.now.val();
                self.carries_left.d.next = 3.into();
            }
        }
        if self.abandon.val() || (self.taken.val() && self.tlast.val()) {
            self.begun.d.next = false;
            self.addend.d.next = 0.into();
            self.carry.d.next = false;
        }
        self.stamped.next = self.sum.val().get_bits::<8>(0);
        self.writing.next = self.begun.q.val();
    }
}
