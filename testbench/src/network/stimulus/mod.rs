//! What is done to a network from outside: traffic, faults, bit errors and clocks that differ.

mod bit_errors;
mod drift;
mod faults;
mod injector;
mod playback;
pub(crate) mod replay;
mod times;
mod traffic;
mod traps;

pub(crate) use bit_errors::BitErrors;
pub(crate) use drift::Drift;
pub(crate) use faults::Faults;
pub(crate) use injector::{Injector, Notice, Restart};
pub(crate) use playback::{Cue, Playback};
pub(crate) use traffic::{Backlog, Offer, Origin, Supply};
