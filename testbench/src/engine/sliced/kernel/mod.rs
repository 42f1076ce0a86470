//! Runs a [`Program`] on one block of lanes.

mod interpreter;
mod kind;
mod lifetimes;
#[cfg(all(target_arch = "x86_64", unix))]
mod native;
#[cfg(all(target_arch = "x86_64", unix))]
mod x86;

use interpreter::Interpreter;
pub use kind::KernelKind;

use super::compile::Program;

/// What a program reads and writes, with `W` words to a vector.
pub(super) struct Block<'a, const W: usize> {
    pub state: &'a mut [[u64; W]],
    /// The input planes from the block's first word on.
    pub inputs: &'a [u64],
    /// The output planes from the block's first word on.
    pub outputs: &'a mut [u64],
}

pub(super) enum Kernel<const W: usize> {
    Interpreted(Interpreter<W>),
    #[cfg(all(target_arch = "x86_64", unix))]
    Native(native::Native<W>),
}

impl<const W: usize> Kernel<W> {
    /// Prepares `program` for planes of `plane_words`. It is interpreted if the system refuses to run new code.
    pub fn new(program: &Program, kind: KernelKind, plane_words: usize) -> Self {
        #[cfg(all(target_arch = "x86_64", unix))]
        if let Some(native) = x86::compile(program, kind, plane_words) {
            return Self::Native(native);
        }
        Self::Interpreted(Interpreter::new(program, kind != KernelKind::Interpreted, plane_words))
    }

    /// Returns the flags of the sections that ran.
    #[inline]
    pub fn run(&mut self, block: &mut Block<W>) -> u32 {
        match self {
            Self::Interpreted(interpreter) => interpreter.run(block),
            #[cfg(all(target_arch = "x86_64", unix))]
            Self::Native(native) => native.run(block),
        }
    }
}
