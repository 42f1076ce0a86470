//! Line coding: clock recovery, polarity, and the lines that a design refuses.

use csma_cam::phy::manchester::Tolerance;
use csma_cam::{Config, Design, Medium, Policy, TxStatus};
use proptest::prelude::*;
use proptest::sample::select;

use crate::seeded;
use crate::station::{Station, alone};
use crate::waveform::{clocked, distorted, pattern, sampled};

const BOTH_FORMATS: &[Policy] = &[Policy::ETHERNET, Policy::LOG_Q];

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_longest_frame_survives_any_phase_and_one_percent_of_drift(
        policy in select(BOTH_FORMATS),
        clocks_per_bit in prop_oneof![3 => Just(8_u32), 1 => select(&[10, 12, 14, 26][..])],
        drift in prop_oneof![Just(0.99), Just(1.01), 0.99..1.01],
        phase in 0.0..1.0,
        invert_line: bool,
        fill in prop_oneof![Just(None), Just(Some(0x00)), Just(Some(0xFF)), Just(Some(0x55))],
    ) {
        let mut config = alone(policy);
        (config.clocks_per_bit, config.invert_line) = (clocks_per_bit, invert_line);
        let mut station = Station::new(&config);
        let length = station.design.parameters().max_payload_bytes() as usize;
        let (halves, expected) = station.incoming(&fill.map_or(pattern(1, length), |byte| vec![byte; length]));
        station.hear(&sampled(&halves, f64::from(clocks_per_bit / 2) * drift, phase));
        prop_assert_eq!(station.frames(), [expected]);
    }

    #[test]
    fn any_clocks_per_bit_has_its_rated_tolerance(
        clocks_per_bit in prop_oneof![8 => 4..20_u32, 4 => 20..100_u32, 1 => Just(2048)].prop_map(|half| 2 * half),
        clock_ppm in select(&[100.0, 5000.0][..]),
        stretch_share in prop_oneof![Just(-1.0), Just(0.0), Just(1.0), -1.0..1.0_f64],
        slower: bool,
        seed: u8,
    ) {
        let mut config = alone(Policy::LOG_Q);
        config.clocks_per_bit = clocks_per_bit;
        let mut station = Station::new(&config);
        let rated = Tolerance::new(clocks_per_bit.into(), clock_ppm);
        let (stretch, jitter) = (stretch_share * rated.stretch, (1.0 - stretch_share.abs()) * rated.jitter);
        let bit_clocks = f64::from(clocks_per_bit) * (1.0 + 2e-6 * if slower { clock_ppm } else { -clock_ppm });
        let (halves, expected) = station.incoming(&pattern(seed, 4));
        station.hear(&distorted(&halves, bit_clocks, stretch, jitter, seed.into()));
        station.hold(false, 3 * u64::from(clocks_per_bit));
        prop_assert_eq!(station.frames(), [expected]);
    }
}

#[test]
fn the_first_edge_is_not_trusted() {
    for &policy in BOTH_FORMATS {
        let mut station = Station::new(&alone(policy));
        let (halves, expected) = station.incoming(&pattern(3, 50));
        let clean = clocked(&halves);
        let without_first_bits = (8..=16).map(|cut| clean[cut..].to_vec());
        let wide_first_pulse = (1..40).map(|width| [&vec![true; width], &clean[4..]].concat());
        for samples in without_first_bits.chain(wide_first_pulse) {
            station.hear(&samples);
            assert_eq!(station.received.pop(), Some((expected.clone(), false)), "{policy}");
        }
    }
}

#[test]
fn five_lost_bits_do_no_harm_at_the_limits() {
    for (clocks_per_bit, widest, jitter) in [(8, 0.2, 0.1), (16, 0.3, 0.135)] {
        let mut config = alone(Policy::LOG_Q);
        config.clocks_per_bit = clocks_per_bit;
        let mut station = Station::new(&config);
        let (halves, expected) = station.incoming(b"x");
        for (stretch, jitter) in [(-widest, 0.0), (widest, 0.0), (0.0, jitter)] {
            for seed in 0..16 {
                station.hear(&distorted(&halves[10..], clocks_per_bit.into(), stretch, jitter, seed));
                assert_eq!(
                    station.received.pop(),
                    Some((expected.clone(), false)),
                    "{clocks_per_bit}, {stretch}, {seed}"
                );
            }
        }
    }
}

#[test]
fn one_stray_edge_does_no_harm_wherever_the_first_has_put_the_windows() {
    let mut config = alone(Policy::LOG_Q);
    config.clocks_per_bit = 16;
    let mut station = Station::new(&config);
    let (halves, expected) = station.incoming(b"x");
    let clean = sampled(&halves, 8.0, 0.0);
    for edge in (16 * 24..16 * 40).filter(|&place| clean[place] != clean[place - 1]) {
        for (moved, level) in [(edge - 3..edge, clean[edge]), (edge..edge + 3, clean[edge - 1])] {
            let mut samples = clean.clone();
            samples[moved.clone()].fill(level);
            station.hear(&samples);
            assert_eq!(station.received.pop(), Some((expected.clone(), false)), "{moved:?}");
        }
    }
}

#[test]
fn the_ends_of_two_preambles_make_no_delimiter() {
    let mut station = Station::new(&alone(Policy::LOG_Q));
    let (halves, expected) = station.incoming(&pattern(4, 8));
    for bits in 1..16 {
        station.hear(&clocked(&halves[..2 * bits]));
        station.hear(&clocked(&halves));
        assert_eq!(station.received.pop(), Some((expected.clone(), false)), "after {bits} bits");
    }
}

#[test]
fn a_stuck_line_is_reported_and_traffic_resumes() {
    for &policy in Policy::ALL {
        let mut config = alone(policy);
        config.buffer_bytes = 128;
        let mut station = Station::new(&config);
        station.hold(true, 100);
        station.offer(&station.outgoing(&pattern(5, 50)));
        station.hold(true, 140_000);
        assert!(station.count("stat_jabber") > 0, "{policy}");
        station.until_statuses(1);
        station.hold(false, 2000);

        let (halves, expected) = station.incoming(&pattern(6, 50));
        station.hear(&clocked(&halves));
        station.offer(&station.outgoing(&pattern(7, 50)));
        station.until_statuses(2);
        assert_eq!((station.frames(), station.statuses[1]), (vec![expected], TxStatus::Sent), "{policy}");
    }
}

#[test]
fn two_starts_collide_if_they_are_closer_than_the_stated_latency() {
    let starts_after = |lead: u64| {
        let mut station = Station::new(&alone(Policy::CSMA));
        station.offer(&station.outgoing(b"long enough"));
        station.hold(false, lead);
        station.hold(true, 100);
        station.sent.first().map(|sent| sent.start)
    };
    // The other station's line_tx_en rose half a bit before its first active level.
    let earliest = (0..40).find_map(|lead| Some(starts_after(lead)? + 4 - lead)).unwrap();
    assert_eq!(earliest + 1, Station::new(&alone(Policy::CSMA)).design.parameters().latency_clocks());
}

/// A design for CAN transceivers at this rate, whose pulses are from 20 ns shorter to 80 ns longer.
fn on_can(policy: Policy, bit_rate: f64, jitter_s: f64) -> Design {
    let mut medium = Medium::default();
    let clocks = |seconds: f64| seconds * 8.0 * bit_rate;
    (medium.least_stretch_clocks, medium.most_stretch_clocks) = (clocks(-20e-9), clocks(80e-9));
    (medium.jitter_clocks, medium.bit_rate) = (clocks(jitter_s), Some(bit_rate));
    Design::new(&Config::new(policy), &medium).unwrap()
}

#[test]
fn a_line_beyond_the_tolerance_is_a_hazard_that_names_a_rate_that_works() {
    for &policy in Policy::ALL {
        // Each alone is within the tolerance at 2.5 Mbit/s, and both together are not.
        for (rate, jitter, fix, fixed_rate) in [(5e6, 0.0, "2.8 Mbit/s", 2.8e6), (2.5e6, 30e-9, "1.6 Mbit/s", 1.6e6)] {
            let design = on_can(policy, rate, jitter);
            let [hazard] = design.hazards() else { panic!("{policy}: {:?}", design.hazards()) };
            assert!(hazard.key == "cam.bit_rate" && hazard.message.contains(fix), "{policy}: {hazard}");
            assert_eq!(on_can(policy, fixed_rate, jitter).hazards(), []);
        }
    }
}

#[test]
fn safe_times_count_the_loop_delay_as_they_do_the_cable() {
    let (mut transceivers, mut cable) = (Medium::default(), Medium::default());
    transceivers.loop_delay_clocks = 39.5;
    (cable.one_way_clocks, cable.round_trip_clocks, cable.echo_clocks) = (120, 240, 40);
    for &policy in Policy::ALL {
        let design = |medium: &Medium| Design::new(&Config::new(policy), medium).unwrap();
        assert!(design(&transceivers) == design(&cable) && design(&cable) != design(&Medium::default()), "{policy}");
    }
}

#[test]
fn a_line_that_is_no_number_is_refused() {
    for wrong in [f64::NAN, f64::INFINITY, -1.0] {
        let mut medium = Medium::default();
        medium.jitter_clocks = wrong;
        assert_eq!(Design::new(&Config::default(), &medium).unwrap_err().key, "wire.jitter");
    }
}
