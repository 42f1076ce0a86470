//! The terms in which a register is described.

use crate::hdl::prelude::*;

/// The first so many events have a counter, and exist without frame registers.
pub(super) const COUNTERS: usize = 11;

pub(super) const FIRST_COUNTER: u8 = 0x80;

/// What a read and a write do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Reads a value that is fixed in the build.
    Constant,
    /// Reads the present state.
    Live,
    /// Reads what was written.
    Setting,
    /// A setting that takes effect at the next safe moment, and reads as the value in use.
    Deferred,
    /// Events set its bits, and writing a 1 clears one.
    Flags,
    /// Counts one event and wraps around. Any write clears it.
    Counter,
    /// A read takes something out of a queue.
    Queue,
    /// A write makes something happen. It reads as 0.
    Command,
}

/// What a register is wired to.
#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Identity,
    Version,
    Control,
    Status,
    Health,
    AddressLow,
    AddressHigh,
    IrqStatus,
    IrqMask,
    Attempts,
    Slot,
    Gap,
    AckWindow,
    Setting0,
    Setting1,
    Setting2,
    Setting3,
    Setting4,
    Shown0,
    Shown1,
    Shown2,
    Shown3,
    Count,
    Frames,
    Mdio,
}

/// Some bits of a register.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// Its name in the header, after the register's.
    pub name: &'static str,
    /// Its lowest bit.
    pub shift: u32,
    /// Its bits.
    pub width: u32,
    /// What it means.
    pub summary: &'static str,
}

/// A register, whatever the build.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// Its name in the header.
    pub name: &'static str,
    /// In bytes.
    pub offset: u8,
    /// What a read and a write do.
    pub access: Access,
    /// What it means, and which builds have it.
    pub summary: &'static str,
    /// Empty if it is one number.
    pub fields: &'static [Field],
    pub(super) role: Role,
}

/// A register of one build.
#[derive(Clone, Copy, Debug)]
pub struct Fitted {
    /// What it is in every build.
    pub description: Description,
    /// The bits that exist. The others read as 0, and are ignored in a write.
    pub mask: u64,
    /// Its value after a reset, unless the hardware supplies one.
    pub reset: Option<u64>,
    /// A write of less is refused.
    pub least: u64,
}

pub(super) const fn field(name: &'static str, shift: u32, width: u32, summary: &'static str) -> Field {
    Field { name, shift, width, summary }
}

pub(super) const fn register(
    offset: u8,
    name: &'static str,
    access: Access,
    role: Role,
    summary: &'static str,
) -> Description {
    Description { name, offset, access, summary, fields: &[], role }
}

impl Description {
    pub(super) const fn with(self, fields: &'static [Field]) -> Self {
        Self { fields, ..self }
    }

    /// The bit among the events that a counter counts.
    pub(super) fn event(&self) -> u32 {
        u32::from(self.offset.saturating_sub(FIRST_COUNTER) / 4)
    }
}
