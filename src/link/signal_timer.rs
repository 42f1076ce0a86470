//! Whether a signal was a message or the fragment of a collision.

use crate::blocks::Timer;
use crate::hdl::prelude::*;
use crate::spec::Parameters;

/// A listener cannot see a collision, so it goes by how long a signal lasts: one that outlasts the longest collision is
/// a message.
#[derive(LogicBlock, Default)]
pub(crate) struct SignalTimer {
    pub clock: Signal<In, Clocking>,
    /// From the PHY: there is a signal.
    pub carrier: Signal<In, Bit>,
    /// From the PHY: the last cycle of `carrier`.
    pub ending: Signal<In, Bit>,
    /// Runs the timer without a carrier. It must be low in the cycle before a carrier.
    pub run: Signal<In, Bit>,
    /// High for one cycle whenever the timer has run for longer than any frame once more.
    pub period_over: Signal<Out, Bit>,
    /// A signal becomes a message in this bit time of its carrier. At least 2.
    pub message_bits: Signal<In, Bits<24>>,
    /// High at times from the bit on in which the signal outlasts any preamble, and never before.
    pub past_preamble: Signal<Out, Bit>,
    /// The signal has lasted too long to be a collision. Falls with `carrier`.
    pub message: Signal<Out, Bit>,
    /// High for the first cycle without `carrier`.
    pub signal_end: Signal<Out, Bit>,
    /// `signal_end` of a message.
    pub message_end: Signal<Out, Bit>,
    /// High for one cycle whenever the carrier has outlasted any frame once more.
    pub jabber: Signal<Out, Bit>,
    jabber_bits: Constant<Bits<24>>,
    opening_bits: Constant<Bits<24>>,
    duration: Timer,
    /// `carrier` in the last cycle.
    has_sensed: Register<Bit>,
    long: Register<Bit>,
    ended: Register<Bit>,
    ended_long: Register<Bit>,
}

impl SignalTimer {
    pub fn new(parameters: &Parameters) -> Self {
        let jabber_bits = parameters.jabber_bits();
        Self {
            jabber_bits: jabber_bits.into(),
            opening_bits: parameters.opening_bits().into(),
            duration: Timer::new(parameters.clocks_per_bit, jabber_bits),
            has_sensed: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for SignalTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_sensed, long, ended, ended_long);
        clock!(self, clock, duration);
        self.duration.restart.next = !self.carrier.val() && !self.run.val();
        self.duration.period.next = self.jabber_bits.val();
        self.long.d.next = self.carrier.val()
            && !self.ending.val()
            && (self.long.q.val() || (self.duration.unit.val() == self.message_bits.val()));
        self.has_sensed.d.next = self.carrier.val();
        self.ended.d.next = self.ending.val();
        self.ended_long.d.next = self.ending.val() && self.long.q.val();

        self.past_preamble.next =
            self.carrier.val() && ((self.duration.unit.val() & self.opening_bits.val()) == self.opening_bits.val());
        self.message.next = self.long.q.val();
        self.signal_end.next = self.ended.q.val();
        self.message_end.next = self.ended_long.q.val();
        self.period_over.next = self.duration.expired.val();
        self.jabber.next = self.duration.expired.val() && self.has_sensed.q.val();
    }
}
