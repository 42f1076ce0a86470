//! Whether the memory for an engine can be had. An allocation that fails would abort the process.

use std::sync::{Mutex, MutexGuard, PoisonError};

use csma_cam::hdl::netlist::{Contents, Memory, Netlist};

use super::EngineError;

/// What a run needs besides its engine: so much in all, and so much for each station.
const RUN_BYTES: (usize, usize) = (32 << 20, 4 << 10);

/// Asks the system for blocks of these sizes and gives them back untouched, which costs nothing. While the result is
/// held, no other engine counts on the same memory.
pub(super) fn reserve(
    lanes: usize,
    blocks: impl Iterator<Item = usize>,
) -> Result<MutexGuard<'static, ()>, EngineError> {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let sizes: Vec<usize> = blocks.chain([RUN_BYTES.0 + RUN_BYTES.1 * lanes]).collect();
    let mut trial = vec![Vec::<u8>::new(); sizes.len()];
    match trial.iter_mut().zip(&sizes).try_for_each(|(block, &bytes)| block.try_reserve_exact(bytes)) {
        Ok(()) => {
            // The optimiser may leave out an allocation that nothing uses.
            std::hint::black_box(trial);
            Ok(turn)
        }
        Err(_) => Err(EngineError::OutOfMemory { lanes, bytes: sizes.iter().sum() }),
    }
}

/// The memories of which each lane has its own.
pub(super) fn rams(netlist: &Netlist) -> impl Iterator<Item = &Memory> {
    netlist.memories.iter().filter(|memory| matches!(memory.contents, Contents::Ram { .. }))
}
