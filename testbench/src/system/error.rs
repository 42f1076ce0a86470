//! What can go wrong, sorted by the exit status that `csma` gives it.

use std::fmt::Display;
use std::io;
use std::path::Path;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done. The text names the cause and, where there is one, the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A flag, file or path cannot be used.
    #[error("{0}")]
    Input(String),
    /// One key of a scenario has a value that cannot be used.
    #[error("{key}: {message}")]
    Key {
        /// The key as `--set` spells it, such as `wire.stations` or `traffic.2.load`.
        key: String,
        /// What is wrong with it.
        message: String,
    },
    /// A check ran and failed.
    #[error("{0}")]
    Check(String),
    /// An outside tool is missing or has failed.
    #[error("{0}")]
    Tool(String),
    /// The reader of an output has gone, as `head` does when it has seen enough.
    #[error("the output was closed")]
    Closed,
}

impl Error {
    /// Bad input.
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    /// A bad value of a scenario's `key`.
    pub fn key(key: impl Display, message: impl Display) -> Self {
        Self::Key { key: key.to_string(), message: message.to_string() }
    }

    /// A failed check.
    pub fn check(message: impl Display) -> Self {
        Self::Check(message.to_string())
    }

    /// A missing or failed tool.
    pub fn tool(message: impl Display) -> Self {
        Self::Tool(message.to_string())
    }

    /// A file that cannot be read.
    pub fn reading(path: &Path, cause: &io::Error) -> Self {
        Self::Input(format!("cannot read {}: {cause}", path.display()))
    }

    /// A file that cannot be written.
    pub fn writing(path: &Path, cause: &io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::Closed,
            _ => Self::Input(format!("cannot write {}: {cause}", path.display())),
        }
    }

    /// 2 for bad input; 1 for a failed check or a missing tool; 141, as a shell has it, for a closed pipe.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Input(_) | Self::Key { .. } => 2,
            Self::Check(_) | Self::Tool(_) => 1,
            Self::Closed => 141,
        }
    }
}

impl From<csma_cam::ConfigError> for Error {
    fn from(error: csma_cam::ConfigError) -> Self {
        Self::key(error.key, error.message)
    }
}
