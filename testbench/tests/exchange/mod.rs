//! The exchange between two senders and a receiver: a model that is small enough to search exhaustively, and a bench
//! that replays its traces on whole CAMs to show that the hardware does the same.

// Each of the two test programs uses a part.
#![allow(dead_code)]

pub mod model;
pub mod replay;
pub mod search;

use model::{Release, Setup};

/// Today's stations with addresses of their own, under every fault.
pub const APART: Setup = Setup {
    senders: Release::Today,
    receiver: Release::Today,
    addresses: [0x0001, 0x0002],
    number_bits: 2,
    attempts: None,
    sender_power: true,
    receiver_reset: true,
    receiver_power: true,
    most_missed: None,
    services: false,
    bug: None,
};

/// The senders share an entry of the receiver's table.
pub const CROWDED: Setup = Setup { addresses: [0x0001, 0x0101], ..APART };

/// The senders share their address, and the numbers may all but come round while one hears nothing.
pub const TWINS: Setup = Setup { addresses: [0x0001; 2], receiver_power: false, most_missed: Some(3), ..APART };

/// Stations of the first release, under the faults that its promise covered.
pub const FIRST: Setup = Setup {
    senders: Release::First,
    receiver: Release::First,
    number_bits: 1,
    sender_power: false,
    receiver_reset: false,
    receiver_power: false,
    most_missed: Some(3),
    ..APART
};

/// Today's senders lose nothing by a loss of power, even to such a receiver.
pub const TO_FIRST: Setup = Setup { receiver: Release::First, receiver_reset: false, ..APART };

/// Today's receiver loses nothing by a reset, even of such senders.
pub const FROM_FIRST: Setup = Setup { receiver: Release::Today, receiver_reset: true, ..FIRST };

/// One fault more than [`FIRST`] each, and what it does to the first release.
pub const FIRST_BREACHES: [(Setup, model::Breach); 5] = [
    (Setup { sender_power: true, ..FIRST }, model::Breach::Lost),
    (Setup { receiver_reset: true, ..FIRST }, model::Breach::Lost),
    (Setup { addresses: CROWDED.addresses, ..FIRST }, model::Breach::Doubled),
    (Setup { addresses: TWINS.addresses, ..FIRST }, model::Breach::Lost),
    (Setup { most_missed: None, ..FIRST }, model::Breach::Lost),
];

/// The same where each frame has a service of its own.
pub fn with_services(setup: Setup) -> Setup {
    Setup { services: true, ..setup }
}

/// The same with the attempts of the bench's CAMs.
pub fn on_bench(setup: Setup) -> Setup {
    Setup { attempts: Some(replay::ATTEMPTS), ..setup }
}
