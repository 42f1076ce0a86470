//! The PHY for a line with a dominant state, in Manchester code. It finds collisions by comparing bits.

mod bit_compare;
mod carrier_sense;
mod clock_recovery;
mod decoder;
mod echo_queue;
mod edge_average;
mod encoder;
mod plan;
mod tolerance;
mod transceiver;

pub use bit_compare::BitCompare;
pub use carrier_sense::CarrierSense;
pub use clock_recovery::ClockRecovery;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub(crate) use plan::plan;
pub use tolerance::Tolerance;
pub(crate) use tolerance::time_out_warning;
pub use transceiver::Manchester;
