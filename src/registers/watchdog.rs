//! The time limit of an access from the host's clock.

use crate::hdl::prelude::*;

/// Tells that `clk` has stopped while the host waits.
///
/// An access may take any time, since `clk` may be far slower than the host's clock. So what is timed is a toggle that
/// goes round between the clocks, and takes up to three cycles of each.
#[derive(LogicBlock, Default)]
pub(super) struct Watchdog {
    pub host_clock: Signal<In, Clocking>,
    /// `clk` without `rst`.
    pub clock: Signal<In, Clocking>,
    /// # On the host's clock
    pub waiting: Signal<In, Bit>,
    /// No toggle has come back in 16,383 cycles of waiting.
    pub expired: Signal<Out, Bit>,
    call: Register<Bit>,
    call_metastable: Register<Bit>,
    call_seen: Register<Bit>,
    echo_metastable: Register<Bit>,
    echo_seen: Register<Bit>,
    /// A shift register with feedback, which needs no adder. It takes 16,383 values, and 0x2000 last.
    silence: Register<Bits<14>>,
    overdue: Register<Bit>,
}

impl Watchdog {
    pub fn new() -> Self {
        let stage = || Register::without_reset().synchronising();
        Self {
            call: Register::without_reset(),
            call_metastable: stage(),
            call_seen: stage(),
            echo_metastable: stage(),
            echo_seen: stage(),
            silence: Register::without_reset(),
            overdue: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Watchdog {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, host_clock, call, echo_metastable, echo_seen, silence, overdue);
        dff_setup!(self, clock, call_metastable, call_seen);
        self.call.d.next = self.waiting.val() && !self.echo_seen.q.val();
        self.call_metastable.d.next = self.call.q.val();
        self.call_seen.d.next = self.call_metastable.q.val();
        self.echo_metastable.d.next = self.call_seen.q.val();
        self.echo_seen.d.next = self.echo_metastable.q.val();

        self.silence.d.next = (self.silence.q.val() << 1).replace_bit(0, !(self.silence.q.val() & 0x3802).xor());
        self.overdue.d.next = self.overdue.q.val() || (self.silence.q.val() == 0x2000);
        if !self.waiting.val() || (self.call.q.val() == self.echo_seen.q.val()) {
            self.silence.d.next = 0.into();
            self.overdue.d.next = false;
        }
        self.expired.next = self.overdue.q.val();
    }
}
