//! One register.

use super::description::{Access, Fitted};
use crate::hdl::prelude::*;

/// Behaves as its description says. What its kind of access does not need folds away.
#[derive(LogicBlock, Default)]
pub(super) struct Cell {
    pub clock: Signal<In, Clocking>,
    /// The address of the access, from the cycle before `write`.
    pub offset: Signal<In, Bits<8>>,
    /// The data of a write, from the cycle before `write`.
    pub data: Signal<In, Bits<32>>,
    /// High for one cycle in each write, whichever register it is for.
    pub write: Signal<In, Bit>,
    /// From the hardware: the live value, the events, or the value of a deferred setting that was never written.
    pub supplied: Signal<In, Bits<32>>,
    /// A deferred setting may change now.
    pub may_change: Signal<In, Bit>,
    pub value: Signal<Out, Bits<32>>,
    /// `value` if `offset` was this register's in the last cycle, else 0.
    pub answer: Signal<Out, Bits<32>>,
    /// `write` would be carried out.
    pub accepts: Signal<Out, Bit>,
    /// High for one cycle, the last before a written value of a deferred setting takes effect.
    pub applied: Signal<Out, Bit>,
    own_offset: Constant<Bits<8>>,
    mask: Constant<Bits<32>>,
    least: Constant<Bits<32>>,
    event: Constant<Bits<32>>,
    is_writable: Constant<Bit>,
    is_supplied: Constant<Bit>,
    is_deferred: Constant<Bit>,
    is_flags: Constant<Bit>,
    is_counter: Constant<Bit>,
    selected: Register<Bit>,
    large_enough: Register<Bit>,
    stored: Register<Bits<32>>,
    in_use: Register<Bits<32>>,
    written: Register<Bit>,
    overrides: Register<Bit>,
    waiting: Register<Bit>,
    taking: Signal<Local, Bit>,
}

impl Cell {
    pub fn new(register: &Fitted) -> Self {
        let access = register.description.access;
        let word = || Register::new(bits(register.reset.unwrap_or(0))).up_to(register.mask);
        Self {
            own_offset: u64::from(register.description.offset).into(),
            mask: register.mask.into(),
            least: register.least.into(),
            event: (1 << register.description.event()).into(),
            is_writable: (!matches!(access, Access::Constant | Access::Live)).into(),
            is_supplied: register.reset.is_none().into(),
            is_deferred: (access == Access::Deferred).into(),
            is_flags: (access == Access::Flags).into(),
            is_counter: (access == Access::Counter).into(),
            selected: Register::without_reset(),
            large_enough: Register::without_reset(),
            stored: word(),
            in_use: word(),
            ..Self::default()
        }
    }
}

impl Logic for Cell {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, selected, large_enough, stored, in_use, written, overrides, waiting);
        self.selected.d.next = self.offset.val() == self.own_offset.val();
        self.large_enough.d.next = (self.data.val() & self.mask.val()) >= self.least.val();
        self.accepts.next =
            self.is_writable.val() && self.selected.q.val() && (self.large_enough.q.val() || (self.least.val() == 0));
        self.taking.next = self.write.val() && self.accepts.val();

        if self.is_flags.val() {
            // An event wins against a clearing write in the same cycle, or it would never be seen.
            self.stored.d.next = self.stored.q.val() | self.supplied.val();
            if self.taking.val() {
                self.stored.d.next = (self.stored.q.val() & !self.data.val()) | self.supplied.val();
            }
        } else if self.is_counter.val() {
            if self.taking.val() {
                self.stored.d.next = 0.into();
            } else if (self.supplied.val() & self.event.val()).any() {
                self.stored.d.next = self.stored.q.val() + 1;
            }
        } else if self.taking.val() {
            self.stored.d.next = self.data.val() & self.mask.val();
            self.written.d.next = true;
        }
        self.waiting.d.next = self.taking.val() || (self.waiting.q.val() && !self.may_change.val());
        self.applied.next = self.waiting.q.val() && self.may_change.val();
        if self.is_deferred.val() && self.may_change.val() {
            self.in_use.d.next = self.stored.q.val();
            self.overrides.d.next = self.written.q.val();
        }

        self.value.next = self.stored.q.val();
        if self.is_supplied.val() && !self.overrides.q.val() {
            self.value.next = self.supplied.val();
        } else if self.is_deferred.val() {
            self.value.next = self.in_use.q.val();
        }
        self.answer.next = 0.into();
        if self.selected.q.val() {
            self.answer.next = self.value.val();
        }
    }
}
