//! Q, how long a frame has waited, and its logarithm.

use crate::hdl::prelude::*;

/// Q stops here.
const LONGEST: u64 = 4096;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum CatchUp {
    Rest,
    Read,
    Compare,
    Step,
}

/// Counts Q, and works out the logarithm of Q + 1 before it is needed.
///
/// Q only ever goes up by one, so a counter catches up with it along a ROM of the values at which the logarithm steps:
/// a hundred words instead of four thousand.
#[derive(LogicBlock, Default)]
pub struct Queue {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// Sets Q to 0.
    pub clear: Signal<In, Bit>,
    /// Adds 1 to Q.
    pub count: Signal<In, Bit>,
    /// Q.
    pub value: Signal<Out, Bits<13>>,
    /// The logarithm of Q + 1: at once after `clear`, within 28 cycles of `count`.
    pub next_log: Signal<Out, Bits<7>>,
    thresholds: Rom<13>,
    state: Register<CatchUp>,
    waited: Register<Bits<13>>,
    log: Register<Bits<7>>,
    behind: Register<Bit>,
}

impl Queue {
    /// With log2 in eighths, rounded to the nearest.
    pub fn in_eighths() -> Self {
        Self::new(|q| (8.0 * (q as f64).log2()).round() as u64)
    }

    /// With log2 rounded down to a whole number.
    pub fn in_units() -> Self {
        Self::new(|q| q.ilog2().into())
    }

    fn new(log: fn(u64) -> u64) -> Self {
        let largest = log(LONGEST + 1);
        let threshold = |level| (0..=LONGEST).find(|q| log(q + 1) > level).unwrap_or(LONGEST + 1);
        Self {
            thresholds: Rom::new((0..=largest).map(threshold)),
            log: Register::default().up_to(largest),
            behind: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, waited, log, behind);
        clock!(self, clock, thresholds);
        self.thresholds.read_enable.next = self.state.q.val() == CatchUp::Read;
        self.thresholds.read_address.next = bit_cast::<16, 7>(self.log.q.val());
        match self.state.q.val() {
            CatchUp::Read => self.state.d.next = CatchUp::Compare,
            CatchUp::Compare => {
                self.behind.d.next = self.waited.q.val() >= self.thresholds.read_data.val();
                self.state.d.next = CatchUp::Step;
            }
            CatchUp::Step => {
                self.state.d.next = CatchUp::Rest;
                if self.behind.q.val() {
                    self.log.d.next = self.log.q.val() + 1;
                    self.state.d.next = CatchUp::Read;
                }
            }
            _ => {}
        }
        if self.clear.val() {
            self.waited.d.next = 0.into();
            self.log.d.next = 0.into();
            self.state.d.next = CatchUp::Rest;
        } else if self.count.val() && !self.waited.q.val().get_bit(12) {
            self.waited.d.next = self.waited.q.val() + 1;
            self.state.d.next = CatchUp::Read;
        }
        self.value.next = self.waited.q.val();
        self.next_log.next = self.log.q.val();
    }
}
