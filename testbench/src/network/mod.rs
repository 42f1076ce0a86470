//! Everything between a scenario and its report: the wire, the hosts, the faults, and the judging of both.
//!
//! A [`plan`] is a scenario worked out in cycles. A [`bench`](mod@bench) steps one engine, whose lanes belong to one or
//! more [`run`]s. Five parts do the work. Each owns its state, and a run carries what one has to tell to the next:
//!
//! | Part | Its job |
//! |---|---|
//! | [`schedule`] | What happens when, and when a run ends |
//! | [`stimulus`] | Traffic, faults, bit errors and clock drift |
//! | [`harness`] | The stations' pins and clocks, and their hosts |
//! | [`wire`] | The cable and the transceivers |
//! | [`check`] | What the line carried, and what became of each frame |

mod bench;
mod check;
mod common;
mod harness;
mod mixed;
#[expect(clippy::module_inception)]
mod network;
mod observer;
mod options;
mod pacing;
mod packing;
mod plan;
mod run;
mod schedule;
mod script;
mod shared;
mod simulate;
pub(crate) mod stimulus;
mod wire;

pub use network::Network;
pub(crate) use observer::Both;
pub use observer::{Cycle, FrameRecord, Observer, Outcome, Received, SignalKind, WireFrame, WireSignal};
pub use options::{Options, Progress, ProgressHook};
pub use script::{Script, ScriptedFrame, ScriptedFrames};
pub use simulate::{simulate, simulate_each, simulate_many, simulate_observed};
pub(crate) use wire::Cable;
