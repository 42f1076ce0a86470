//! The hardware's registers and ports against small models: blocks in RustHDL's own loop, one CAM on the sliced engine.

mod buffers;
mod crc32;
mod deafness;
mod designs;
mod draws;
mod echo;
mod ethernet;
mod ethernet_phy;
mod frame_registers;
mod frames;
mod framing;
mod generated;
mod line;
mod marker;
mod noise;
mod priorities;
mod registers;
mod roster;
mod sending;
mod services;
mod station;
mod statuses;
mod waveform;
mod weights;

use proptest::test_runner::{Config, RngSeed};

/// The same `cases` cases in every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2), failure_persistence: None, max_shrink_iters: 64, ..Config::default() }
}

/// One clock edge for a block with the field `clock`.
macro_rules! tick {
    ($block:expr) => {
        csma_cam::hdl::tick(&mut $block, |block| &mut block.clock, false)
    };
}
use tick;
