//! A property test of your own against a CAM's registers.
//!
//! `cargo run --example own_proptest`

use csma_cam_testbench::{Network, Options, Scenario};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

const STATIONS: usize = 4;

/// Whoever sends whenever, all `log-q` stations that have heard the same line hold the same C.
fn stations_agree_on_c(sends: Vec<(usize, u64)>) -> Result<(), TestCaseError> {
    let scenario = Scenario::from_toml("traffic = []", &["policy=log-q", &format!("stations={STATIONS}")])?;
    let mut network = Network::new(&scenario, &Options::default())?;
    for (sender, pause_cycles) in sends {
        network.send(sender, sender % STATIONS + 1, b"hello")?;
        network.step(pause_cycles)?;
    }
    prop_assert!(network.settle(1_000_000)?);
    // Slots begin at different moments along the cable, so compare in the middle of a frame.
    network.send(1, 2, &[0; 100])?;
    while network.read(STATIONS, "carrier_sense.long")? == 0 {
        network.step(50)?;
    }
    let first = network.read(1, "c.eighths")?;
    for station in 2..=STATIONS {
        prop_assert_eq!(network.read(station, "c.eighths")?, first);
    }
    Ok(())
}

fn main() {
    let config =
        ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    TestRunner::new(config).run(&vec((1..=STATIONS, 0..1500_u64), 1..12), stations_agree_on_c).unwrap();
    println!("The stations agreed in every case.");
}
