//! The line: from the pins to bits and back, with carrier sense and collision detection.

mod bit_compare;
mod carrier_sense;
mod clock_recovery;
mod encoder;
mod synchroniser;

pub use bit_compare::BitCompare;
pub use carrier_sense::CarrierSense;
pub use clock_recovery::ClockRecovery;
pub use encoder::Encoder;
pub use synchroniser::Synchroniser;
