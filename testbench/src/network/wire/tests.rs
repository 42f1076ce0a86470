//! The wire against its definition: a station hears the OR of what each station drove, that station's delay ago.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};

use super::*;
use crate::scenario::{Fault, FaultKind, Scenario, Seconds, Stations, Topology};

fn cable(topology: Topology, stations: usize, clocks: u64, nearest: u64, positions: Option<Vec<f64>>) -> Cable {
    let mut scenario = Scenario::default();
    let cycle = 1.0 / scenario.clock_hz();
    scenario.wire.topology = topology;
    scenario.wire.stations = stations;
    scenario.wire.delay = Seconds(clocks as f64 * cycle);
    scenario.wire.nearest_delay = Seconds(nearest.min(clocks) as f64 * cycle);
    scenario.wire.positions = positions;
    Cable::new(&scenario)
}

fn any_cable() -> impl Strategy<Value = Cable> {
    let topology = prop::sample::select(vec![Topology::Bus, Topology::Bus, Topology::Equal, Topology::Headend]);
    let stations = prop_oneof![1..6_usize, 62..67_usize, 6..140_usize];
    (topology, stations, prop_oneof![0..4_u64, 0..150_u64], 0..9_u64).prop_flat_map(
        |(topology, stations, clocks, lag)| {
            prop::option::weighted(0.3, prop::collection::vec(0.0..=1.0, stations))
                .prop_map(move |positions| cable(topology, stations, clocks, lag, positions))
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn each_station_hears_every_signal_after_its_delay(
        cables in prop::collection::vec(any_cable(), 1..4),
        is_active_low: bool,
        seed: u64,
    ) {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        let lanes: usize = cables.iter().map(Cable::stations).sum();
        let words = lanes.div_ceil(64);
        let mut wire = Wire::new(&cables.iter().map(|cable| (cable, Seed::new(0, 0))).collect::<Vec<_>>(), true, is_active_low);
        let mut inputs = vec![0; 2 * words];
        let mut history: Vec<Vec<bool>> = Vec::new();
        let (mut levels, mut active) = (vec![false; lanes], Vec::new());
        for now in 0..1100_u64 {
            // Few drivers at a time, or the OR would hide faults; and a pause, in which the wire goes steady.
            if !(300..900).contains(&now) {
                if active.len() < 4 && random.random_bool(0.3) {
                    active.push(random.random_range(0..lanes));
                }
                if !active.is_empty() && random.random_bool(0.4) {
                    active.swap_remove(random.random_range(0..active.len()));
                }
            }
            for (lane, level) in levels.iter_mut().enumerate() {
                *level = active.contains(&lane);
                wire.drive(now, lane, *level);
                wire.claim(now, lane, *level);
            }
            history.push(levels.clone());
            prop_assert!(now != 899 || wire.is_steady(now));
            if !wire.is_steady(now) {
                wire.advance(now, &mut inputs, 0, Some(words));
            }
            let mut first = 0;
            for cable in &cables {
                for to in 0..cable.stations() {
                    let arrives = |from: usize| {
                        now.checked_sub(cable.delay(from, to)).is_some_and(|then| history[then as usize][first + from])
                    };
                    let others = (0..cable.stations()).any(|from| from != to && arrives(from));
                    prop_assert_eq!(has(&inputs, first + to) != is_active_low, others || arrives(to));
                    prop_assert_eq!(has(&inputs[words..], first + to) != is_active_low, others);
                }
                first += cable.stations();
            }
        }
    }

    #[test]
    fn a_station_hears_what_no_cut_and_no_fault_keeps_from_it(
        stations in prop_oneof![3..9_usize, 62..70_usize],
        clocks in prop_oneof![0..4_u64, 0..60_u64],
        seed: u64,
    ) {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        // The first station, from 0, beyond each cut.
        let near = random.random_range(1..stations - 1);
        let firsts = [near, random.random_range(near + 1..stations)];
        let mut scenario = Scenario::default();
        (scenario.wire.stations, scenario.wire.delay) = (stations, Seconds(clocks as f64 / scenario.clock_hz()));
        let whole = Cable::new(&scenario);
        let cut = |first| Fault { stations: Stations::range(first + 1..=stations), ..Fault::new(FaultKind::Cut) };
        scenario.faults = firsts.map(cut).into();
        let (parted, lanes) = (Cable::new(&scenario), 2 * stations);
        let mut wire = Wire::new(&[(&whole, Seed::new(0, 0)), (&parted, Seed::new(0, 0))], true, false);
        let words = lanes.div_ceil(64);
        let (mut inputs, mut history) = (vec![0; 2 * words], Vec::<Vec<bool>>::new());
        let (mut is_open, mut active, mut deaf, mut mute) = ([false; 2], [0; 3], 0, 0);
        wire.set_deaf(deaf, true);
        wire.set_mute(mute, true);
        for now in 0..200_u64 {
            match random.random_range(0..16) {
                place @ 0..2 => {
                    is_open[place] ^= true;
                    wire.set_cuts(stations..lanes, &is_open);
                }
                2 => {
                    wire.set_deaf(std::mem::replace(&mut deaf, random.random_range(0..lanes)), false);
                    wire.set_deaf(deaf, true);
                }
                3 => {
                    wire.set_mute(std::mem::replace(&mut mute, active[0]), false);
                    wire.set_mute(mute, true);
                }
                driver @ 4..7 => active[driver - 4] = random.random_range(0..lanes),
                _ => {}
            }
            for lane in 0..lanes {
                wire.drive(now, lane, active.contains(&lane));
                wire.claim(now, lane, active.contains(&lane));
            }
            history.push((0..lanes).map(|lane| active.contains(&lane) && lane != mute).collect());
            if !wire.is_steady(now) {
                wire.advance(now, &mut inputs, 0, Some(words));
            }
            for (first, to) in [0, stations].into_iter().flat_map(|first| (0..stations).map(move |to| (first, to))) {
                let arrives = |from: usize| {
                    let parts = |place: usize| is_open[place] && (from < firsts[place]) != (to < firsts[place]);
                    let is_blocked = first + to == deaf || first > 0 && (parts(0) || parts(1));
                    let then = now.checked_sub(whole.delay(from, to));
                    !is_blocked && then.is_some_and(|then| history[then as usize][first + from])
                };
                let others = (0..stations).any(|from| from != to && arrives(from));
                prop_assert_eq!(has(&inputs, first + to), others || arrives(to));
                prop_assert_eq!(has(&inputs[words..], first + to), others);
            }
        }
    }

    #[test]
    fn signals_overlap_if_some_station_hears_both_at_once(
        topology in prop::sample::select(vec![Topology::Bus, Topology::Equal, Topology::Headend]),
        (a, b) in (0..13_usize, 0..13_usize).prop_filter("two stations", |(a, b)| a != b),
        (a_start, a_length, b_start, b_length) in (0..40_u64, 2..20_u64, 0..40_u64, 2..20_u64),
    ) {
        // A station at every cycle of the bus, so that signals cannot cross unheard.
        let cable = cable(topology, 13, 12, 2, None);
        let (a_sent, b_sent) = (a_start..a_start + a_length, b_start..b_start + b_length);
        let hears = |from, sent: &Range<u64>, to, now: u64| {
            now.checked_sub(cable.delay(from, to)).is_some_and(|then| sent.contains(&then))
        };
        let both = (0..13).any(|to| (0..80).any(|now| hears(a, &a_sent, to, now) && hears(b, &b_sent, to, now)));
        let overlap = cable.overlap((a, a_sent), (b, b_sent));
        // On `equal`, short signals can also cross on the way between their two senders.
        prop_assert!(overlap == both || (overlap && topology == Topology::Equal));
    }
}

#[test]
fn delays_follow_the_topology() {
    let bus = cable(Topology::Bus, 5, 80, 0, None);
    assert_eq!([bus.delay(0, 4), bus.delay(3, 1), bus.delay(2, 2)], [80, 40, 0]);
    let equal = cable(Topology::Equal, 5, 80, 0, None);
    assert_eq!([equal.delay(0, 4), equal.delay(3, 2), equal.delay(2, 2)], [80, 80, 0]);
    let headend = cable(Topology::Headend, 5, 84, 4, None);
    assert_eq!([headend.delay(0, 0), headend.delay(0, 4), headend.delay(4, 4)], [4, 44, 84]);
}
