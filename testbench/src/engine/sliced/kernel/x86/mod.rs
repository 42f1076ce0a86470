//! Turns a program into x86-64 machine code. That takes about a millisecond, so it needs no cache and no compiler.

mod allocator;
mod assembler;
#[cfg(all(test, target_arch = "x86_64", target_os = "linux"))]
mod tests;

use assembler::{Assembler, Encoding};
use memmap2::MmapMut;

use super::native::{Entry, Native};
use super::{KernelKind, Setting};
use crate::engine::sliced::compile::Program;

/// `None` if the kind is not machine code for this processor, or the system refuses to make memory executable.
pub(super) fn compile<const W: usize>(program: &Program, setting: Setting) -> Option<Native<W>> {
    let Setting { kind, plane_words, .. } = setting;
    let encoding = match (kind, W) {
        (KernelKind::Avx512, 2 | 4 | 8) if kind.is_available() => Encoding::Evex,
        (KernelKind::Avx2, 2 | 4) if kind.is_available() => Encoding::Vex,
        _ => return None,
    };
    let (code, scratch_cells) = allocator::translate(program, Assembler::new(encoding, W), plane_words);
    let mut pages = MmapMut::map_anon(code.len()).ok()?;
    pages.copy_from_slice(&code);
    let pages = pages.make_exec().ok()?;
    // SAFETY: the pages hold one whole System V function, of instructions that the processor has. Its only jumps go
    // forward to the end of a section, and its only addresses are constant offsets from its arguments, which
    // `Allocator::address` takes from the program's places and the scratch cells that it counts.
    unsafe {
        let entry = std::mem::transmute::<*const u8, Entry>(pages.as_ptr());
        Some(Native::new(entry, Box::new(pages), program, plane_words, scratch_cells))
    }
}
