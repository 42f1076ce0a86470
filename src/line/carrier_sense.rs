//! Whether there is a signal, and by its length whether it was a message or the fragment of a collision.

use crate::Timer;
use crate::hdl::prelude::*;

/// Holds the carrier for a bit and a half after the line was last active; Manchester code rests for a bit at most.
#[derive(LogicBlock, Default)]
pub struct CarrierSense {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// The synchronised line.
    pub level: Signal<In, Bit>,
    /// A signal becomes a message in this bit time of its carrier. At least 2.
    pub message_bits: Signal<In, Bits<24>>,
    /// There is a signal. Rises one cycle after `level`.
    pub carrier: Signal<Out, Bit>,
    /// The signal has lasted too long to be a collision. Falls with `carrier`.
    pub message: Signal<Out, Bit>,
    /// High for the first cycle without `carrier`.
    pub signal_end: Signal<Out, Bit>,
    /// `signal_end` of a message.
    pub message_end: Signal<Out, Bit>,
    /// High for one cycle whenever the carrier has outlasted any frame once more.
    pub jabber: Signal<Out, Bit>,
    last_quiet_clock: Constant<Bits<13>>,
    jabber_bits: Constant<Bits<24>>,
    duration: Timer,
    quiet_clocks: Register<Bits<13>>,
    present: Register<Bit>,
    long: Register<Bit>,
    ended: Register<Bit>,
    ended_long: Register<Bit>,
    ending: Signal<Local, Bit>,
}

impl CarrierSense {
    /// How long `carrier` outlasts `level`.
    pub fn hold_clocks(clocks_per_bit: u64) -> u64 {
        clocks_per_bit * 3 / 2
    }

    /// Carrier sense for a line on which no proper signal, and no `message_bits`, exceeds `longest_bits`.
    pub fn new(clocks_per_bit: u64, longest_bits: u64) -> Self {
        let last_quiet_clock = Self::hold_clocks(clocks_per_bit) - 1;
        let jabber_bits = (longest_bits + longest_bits / 8).next_power_of_two() - 1;
        Self {
            last_quiet_clock: last_quiet_clock.into(),
            jabber_bits: jabber_bits.into(),
            duration: Timer::new(clocks_per_bit, jabber_bits),
            quiet_clocks: Register::without_reset().up_to(last_quiet_clock),
            ..Self::default()
        }
    }
}

impl Logic for CarrierSense {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, quiet_clocks, present, long, ended, ended_long);
        clock!(self, clock, duration);
        self.quiet_clocks.d.next = self.quiet_clocks.q.val() + 1;
        if self.level.val() || !self.present.q.val() {
            self.quiet_clocks.d.next = 0.into();
        }
        self.ending.next =
            self.present.q.val() && !self.level.val() && (self.quiet_clocks.q.val() == self.last_quiet_clock.val());
        self.present.d.next = (self.level.val() || self.present.q.val()) && !self.ending.val();

        self.duration.restart.next = !self.present.q.val();
        self.duration.period.next = self.jabber_bits.val();
        self.long.d.next = self.present.q.val()
            && !self.ending.val()
            && (self.long.q.val() || (self.duration.unit.val() == self.message_bits.val()));
        self.ended.d.next = self.ending.val();
        self.ended_long.d.next = self.ending.val() && self.long.q.val();

        self.carrier.next = self.present.q.val();
        self.message.next = self.long.q.val();
        self.signal_end.next = self.ended.q.val();
        self.message_end.next = self.ended_long.q.val();
        self.jabber.next = self.duration.expired.val();
    }
}
