//! Forgetting what the link's tables can no longer vouch for.

use crate::hdl::prelude::*;
use crate::spec::Parameters;

/// A memory has no reset, so this visits every entry, one a cycle, after a reset and after `forget`.
#[derive(LogicBlock, Default)]
pub(crate) struct TableClear {
    pub clock: Signal<In, Clocking>,
    /// The station has a new address, or has heard another station use its own.
    pub forget: Signal<In, Bit>,
    /// A table is being written. Tables that are as they powered up need no sweep.
    pub written: Signal<In, Bit>,
    /// The sweep has the tables' write ports, and no mark that is read from them counts.
    pub busy: Signal<Out, Bit>,
    /// The entry to clear.
    pub index: Signal<Out, Bits<16>>,
    /// The bit above the last index.
    end: Constant<Bits<16>>,
    was_reset: Register<Bit>,
    dirty: Register<Bit>,
    running: Register<Bit>,
    count: Register<Bits<16>>,
}

impl TableClear {
    pub fn new(parameters: &Parameters) -> Self {
        let end = 2 * parameters.peers;
        Self {
            end: end.into(),
            was_reset: Register::new(true),
            dirty: Register::without_reset(),
            running: Register::without_reset(),
            count: Register::without_reset().up_to(end),
            ..Self::default()
        }
    }
}

impl Logic for TableClear {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_reset, dirty, running, count);
        self.was_reset.d.next = false;
        self.count.d.next = 0.into();
        if self.running.q.val() {
            // No mark is set meanwhile, so a further reason to forget needs no further sweep.
            self.count.d.next = self.count.q.val() + 1;
            self.running.d.next = !(self.count.q.val() & self.end.val()).any();
            self.dirty.d.next = false;
        } else {
            self.dirty.d.next = self.dirty.q.val() || self.written.val();
            self.running.d.next =
                (self.was_reset.q.val() || self.forget.val()) && (self.dirty.q.val() || self.written.val());
        }
        self.busy.next = self.running.q.val();
        self.index.next = self.count.q.val();
    }
}
