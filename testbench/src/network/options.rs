//! How to run a simulation, as opposed to what to simulate.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Script;
use crate::engine::EngineKind;

/// Called now and then, from any thread, while a simulation runs.
pub type ProgressHook = Arc<dyn Fn(Progress) + Send + Sync>;

/// How to run a simulation. Only `script` changes the result.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// What steps the hardware.
    pub engine: EngineKind,
    /// Threads for independent runs. Left out: one for each core.
    pub threads: Option<usize>,
    /// The most stations that runs may put into one engine together. Left out: what suits the engine.
    pub lanes: Option<usize>,
    /// Frames to send in place of the scenario's traffic.
    pub script: Option<Arc<Script>>,
    /// Told how far the work has come, about ten times a second by each thread.
    pub progress: Option<ProgressHook>,
    /// Once this is set, every run ends with the report so far.
    pub cancel: Arc<AtomicBool>,
}

impl Options {
    /// The defaults, on another engine.
    pub fn on(engine: EngineKind) -> Self {
        Self { engine, ..Self::default() }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}

/// How far a simulation has come, over all its runs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// From 0 to 1. Every run weighs the same.
    pub share: f64,
    /// Frames sent or failed.
    pub frames: u64,
}
