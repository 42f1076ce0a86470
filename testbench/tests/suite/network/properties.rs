//! What holds for any small network, under every policy.

use std::hash::{DefaultHasher, Hash, Hasher};

use csma_cam::Policy;
use csma_cam_testbench::engine::EngineKind;
use csma_cam_testbench::network::Cycle;
use csma_cam_testbench::report::Ending;
use csma_cam_testbench::{Observer, Options, Result, Scenario, simulate, simulate_observed};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use super::{repeatable, scenario};
use crate::policies;

/// The text of a scenario without faults, whose senders have up to `frames` frames each from each source.
fn any_network(most_stations: usize, frames: u64) -> impl Strategy<Value = String> {
    let pace =
        select(vec!["load = 0.4", "load = 2", "load = 'saturated'", "at = '3 us'", "period = '40 us'", "active = 1"]);
    let source = (select(vec!["'all'", "1", "'1-2'"]), select(vec!["'random'", "2"]), pace, 1..=frames, 1..24_usize);
    let source = source.prop_map(|(from, to, pace, count, longest)| {
        format!("[[traffic]]\nfrom = {from}\nto = {to}\n{pace}\ncount = {count}\npayload_bytes = {{ uniform = [1, {longest}] }}\n")
    });
    let wire = (2..=most_stations, select(vec!["bus", "equal", "headend"]), 0..1500_u32, select(vec![0, 100, 500]));
    let cam = (select(vec![8, 10]), select(vec![64, 2048]), any::<bool>());
    (any::<u32>(), cam, wire, prop::collection::vec(source, 1..3)).prop_map(|(seed, cam, wire, sources)| {
        let ((clocks, buffer, invert), (stations, topology, delay, ppm)) = (cam, wire);
        format!(
            "seed = {seed}\n[cam]\nclocks_per_bit = {clocks}\nbuffer_bytes = {buffer}\ninvert_line = {invert}\n\
             [wire]\nstations = {stations}\ntopology = '{topology}'\ndelay = '{delay} ns'\nclock_ppm = {ppm}\n{}",
            sources.concat()
        )
    })
}

fn check_policies(
    policies: &[Policy],
    cases: u32,
    texts: impl Strategy<Value = String>,
    settings: &str,
    check: fn(Scenario) -> Result<(), TestCaseError>,
) {
    for (policy, seed) in Policy::ALL.iter().zip(1..).filter(|(policy, _)| policies.contains(policy)) {
        let config = ProptestConfig {
            cases,
            rng_seed: RngSeed::Fixed(seed),
            failure_persistence: None,
            max_shrink_iters: 30,
            ..Default::default()
        };
        let result =
            TestRunner::new(config).run(&texts, |text| check(scenario(&text, &format!("policy={policy} {settings}"))));
        result.unwrap_or_else(|failure| panic!("{policy}: {failure}"));
    }
}

fn nothing_goes_missing(scenario: Scenario) -> Result<(), TestCaseError> {
    let report = simulate(&scenario, &Options::default())?;
    let frames = report.frames;
    prop_assert_eq!(report.ended, Ending::TrafficEnded);
    prop_assert_eq!((frames.lost, frames.duplicated, frames.corrupted, frames.pending), (0, 0, 0, 0), "{:?}", frames);
    prop_assert_eq!(report.statuses.sent, frames.delivered - frames.delivered_unconfirmed);
    prop_assert!(frames.delivered > 0 && report.statuses.spurious == 0);
    Ok(())
}

#[test]
fn on_a_clean_wire_nothing_is_lost_doubled_or_damaged() {
    check_policies(Policy::ALL, 6, any_network(7, 4), "runs=6", nothing_goes_missing);
}

#[test]
fn with_acknowledgments_bit_errors_lose_double_and_damage_nothing() {
    let settings = "runs=6 cam.frame=compact cam.ack=frame wire.bit_error_rate=1e-3";
    check_policies(Policy::ALL, 4, any_network(7, 4), settings, nothing_goes_missing);
}

/// A hash of every change of every output, with its cycle.
#[derive(Default)]
struct Outputs {
    last: Vec<u64>,
    changes: DefaultHasher,
}

impl Observer for Outputs {
    fn watches_cycles(&self) -> bool {
        true
    }

    fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
        let (layout, outputs) = (cycle.engine.layout(), cycle.engine.outputs());
        let of_lane = |lane| layout.outputs().iter().map(move |(_, pins)| pins.get(outputs, lane));
        let values: Vec<u64> = (0..layout.lanes()).flat_map(of_lane).collect();
        if values != self.last {
            (cycle.number, &values).hash(&mut self.changes);
            self.last = values;
        }
        Ok(())
    }
}

#[test]
fn the_engines_agree_cycle_for_cycle() {
    compare_the_engines(&policies::MAIN);
}

#[test]
#[ignore = "long"]
fn the_engines_agree_cycle_for_cycle_under_the_remaining_policies() {
    compare_the_engines(&policies::others());
}

fn compare_the_engines(policies: &[Policy]) {
    check_policies(policies, 2, any_network(3, 2), "duration=75us wire.bit_error_rate=3e-4", |scenario| {
        let [source, gates] = [EngineKind::RustHdl, EngineKind::Sliced].map(|engine| {
            let mut outputs = Outputs::default();
            let report = simulate_observed(&scenario, &Options::on(engine), &mut outputs).unwrap();
            (outputs.changes.finish(), repeatable(report))
        });
        prop_assert_eq!(source, gates);
        Ok(())
    });
}
