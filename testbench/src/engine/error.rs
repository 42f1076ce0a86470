//! Why an engine could not be built, read or forced.

use crate::system::Error;

/// Why an engine could not be built, read or forced.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// The name is not that of an engine.
    #[error("there is no engine `{0}`; choose sliced, rusthdl or verilator")]
    UnknownEngine(String),
    /// The sliced engine has no such kernel on this machine.
    #[error("this machine has no kernel `{name}`; set CSMA_KERNEL to one of {}, or unset it", available.join(", "))]
    #[non_exhaustive]
    UnknownKernel {
        /// The name asked for.
        name: String,
        /// The kernels that it has.
        available: Vec<&'static str>,
    },
    /// The circuit cannot be translated, or a tool that the engine needs is missing or failed.
    #[error(transparent)]
    Build(Box<dyn std::error::Error + Send + Sync>),
    /// The system does not give the memory for so many lanes.
    #[error(
        "{lanes} stations need about {} MB of memory, which the system does not give; use fewer stations, a smaller \
         cam.buffer_bytes or fewer --threads, or raise the limit (`ulimit -v`)",
        bytes.div_ceil(1_000_000)
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The lanes asked for.
        lanes: usize,
        /// About what they need.
        bytes: usize,
    },
    /// The lane is past the last.
    #[error("there is no lane {lane}; the engine has {lanes}, counted from 0")]
    #[non_exhaustive]
    NoSuchLane {
        /// The lane asked for.
        lane: usize,
        /// How many there are.
        lanes: usize,
    },
    /// The engine sees only the circuit's ports.
    #[error("this engine does not show internal signals; use sliced or rusthdl")]
    NoSignals,
    /// The engine cannot return a lane to its power-up state.
    #[error("this engine cannot cut a station's power; use sliced, rusthdl or verilator, or the fault `reset`")]
    CannotPowerUp,
    /// No signal has the name.
    #[error("there is no signal `{name}`; the nearest is `{nearest}`")]
    #[non_exhaustive]
    UnknownSignal {
        /// The name asked for.
        name: String,
        /// The most similar name that exists.
        nearest: String,
    },
    /// Several signals' names end in the name.
    #[error("`{name}` could be any of {}; give more of the name", matches.join(", "))]
    #[non_exhaustive]
    AmbiguousSignal {
        /// The name asked for.
        name: String,
        /// The full names that end in it.
        matches: Vec<String>,
    },
    /// The signal cannot take the value.
    #[error("cannot force `{name}`: {reason}")]
    #[non_exhaustive]
    CannotForce {
        /// The name asked for.
        name: String,
        /// Why not.
        reason: String,
    },
}

impl EngineError {
    /// Wraps whatever kept an engine from being built.
    pub(crate) fn build(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Build(cause.into())
    }
}

impl From<EngineError> for Error {
    fn from(error: EngineError) -> Self {
        if matches!(error, EngineError::Build(_)) { Self::tool(error) } else { Self::input(error) }
    }
}
