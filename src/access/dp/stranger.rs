//! Finding a station that was built for other members.

use super::options::{DpConfig, Schedule};
use super::rotation::phases;
use crate::hdl::prelude::*;

/// Notes the source of a data frame that no member of this design would send: it has an address outside 1 to N, or a
/// phase that the schedule cannot give it. Only a register shows that, so other builds have none of this.
#[derive(LogicBlock, Default)]
pub(super) struct Stranger {
    pub clock: Signal<In, Clocking>,
    /// High for one cycle, some cycles after the header of an intact data frame.
    pub heard: Signal<In, Bit>,
    pub source: Signal<In, Bits<16>>,
    pub phase: Signal<In, Bits<8>>,
    /// There has been such a frame since the reset.
    pub found: Signal<Out, Bit>,
    /// The low byte of the last one's source.
    pub address: Signal<Out, Bits<8>>,
    members: Constant<Bits<8>>,
    last_phase: Constant<Bits<8>>,
    sender_goes_last: Constant<Bit>,
    misfits: Register<Bit>,
    has_found: Register<Bit>,
    last: Register<Bits<8>>,
    low_byte: Signal<Local, Bits<8>>,
}

impl Stranger {
    pub fn new(options: &DpConfig) -> Self {
        Self {
            members: options.members.map_or(1, u64::from).into(),
            last_phase: (phases(options) - 1).into(),
            sender_goes_last: (options.schedule == Schedule::RoundRobin).into(),
            misfits: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Stranger {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, misfits, has_found, last);
        self.low_byte.next = self.source.val().get_bits::<8>(0);
        self.misfits.d.next = self.source.val().get_bits::<8>(8).any()
            || (self.low_byte.val() > self.members.val())
            || (self.phase.val() > self.last_phase.val())
            || (self.sender_goes_last.val() && ((self.phase.val() + self.low_byte.val()) != self.members.val()));
        if self.heard.val() && self.misfits.q.val() {
            self.has_found.d.next = true;
            self.last.d.next = self.low_byte.val();
        }
        self.found.next = self.has_found.q.val();
        self.address.next = self.last.q.val();
    }
}
