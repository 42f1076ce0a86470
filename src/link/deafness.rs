//! Keeping a station that cannot hear off the wire.

use crate::hdl::prelude::*;

/// A station that hears nothing, not even itself, cannot defer, so each of its attempts may destroy another's frame.
///
/// The first such attempt fails its frame. After a second the station is *held*: it makes no attempts, and its frames fail
/// at once. Any signal that it hears ends that. The line may simply be quiet, so it is also released for one attempt
/// after 1, 2, 4, 8 and 16 jabber periods, and then after every 16. A period outlasts any frame, so those attempts take
/// less than a sixteenth of the line's time.
#[derive(LogicBlock, Default)]
pub(crate) struct Deafness {
    pub clock: Signal<In, Clocking>,
    /// High for one cycle when a transmission has ended.
    pub transmitted: Signal<In, Bit>,
    /// With `transmitted`: it had no echo.
    pub no_echo: Signal<In, Bit>,
    pub activity: Signal<In, Bit>,
    pub carrier: Signal<In, Bit>,
    /// High for one cycle for each jabber period of `timing`.
    pub period_over: Signal<In, Bit>,
    /// From the cycle after an attempt has shown it, until the station hears a signal.
    pub deaf: Signal<Out, Bit>,
    pub held: Signal<Out, Bit>,
    /// `held`, but for the cycle in which a signal begins.
    pub timing: Signal<Out, Bit>,
    suspected: Register<Bit>,
    holding: Register<Bit>,
    /// The periods that the station has been held for, in a shift register that needs no adder. It takes the values 0, 1,
    /// 3, 7, 15, 14, 13, 11, 6, 12, 9, 2, 5, 10, 4 and 8.
    periods: Register<Bits<4>>,
    /// They have come round.
    long_held: Register<Bit>,
    signal_begins: Signal<Local, Bit>,
    last_period: Signal<Local, Bit>,
    release_due: Signal<Local, Bit>,
}

impl Deafness {
    pub fn new() -> Self {
        Self { periods: Register::without_reset(), long_held: Register::without_reset(), ..Self::default() }
    }
}

impl Logic for Deafness {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, suspected, holding, periods, long_held);
        // The values after 15 periods, and after 0, 1, 3 and 7.
        self.last_period.next = self.periods.q.val() == 8;
        self.release_due.next = self.last_period.val()
            || (!self.long_held.q.val()
                && ((self.periods.q.val() == 0)
                    || (self.periods.q.val() == 1)
                    || (self.periods.q.val() == 7)
                    || (self.periods.q.val() == 11)));
        if self.period_over.val() && self.holding.q.val() {
            self.periods.d.next = (self.periods.q.val() << 1).replace_bit(
                0,
                (self.periods.q.val().get_bit(3) == self.periods.q.val().get_bit(2))
                    != self.periods.q.val().get_bits::<3>(0).all(),
            );
            self.long_held.d.next = self.long_held.q.val() || self.last_period.val();
            self.holding.d.next = !self.release_due.val();
        }
        if !self.suspected.q.val() {
            self.periods.d.next = 0.into();
            self.long_held.d.next = false;
        }
        if self.transmitted.val() && self.no_echo.val() && !self.carrier.val() {
            self.suspected.d.next = true;
            self.holding.d.next = self.suspected.q.val();
        }
        self.signal_begins.next = self.activity.val() && !self.carrier.val();
        if self.signal_begins.val() {
            self.suspected.d.next = false;
            self.holding.d.next = false;
        }
        self.deaf.next = self.suspected.q.val();
        self.held.next = self.holding.q.val();
        self.timing.next = self.holding.q.val() && !self.signal_begins.val();
    }
}
