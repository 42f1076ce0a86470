//! From gates to a [`Program`] of vector operations.

mod builder;
mod formula;
mod hazards;
mod mapping;
mod program;

pub(super) use builder::{Region, build};
pub(super) use formula::{InstructionSet, OPERAND_TABLES, compose};
pub(super) use mapping::Mapping;
pub(super) use program::{Function, Program, Section, Step};

use super::model::{Model, Target};

/// A program that writes all of `targets` at every call, and so may enable any port of a memory.
pub(super) fn straight(model: &Model, instructions: InstructionSet, targets: &[Target]) -> Program {
    let mapping = Mapping::new(&model.graph, instructions, targets.iter().map(|target| target.value));
    build(model, &mapping, &Region { targets: targets.to_vec(), wakers: Vec::new(), flags: u32::MAX }, Vec::new())
}
