//! Line coding: clock recovery, glitches, polarity and the echo.

use csma_cam::{Policy, TxStatus};
use proptest::prelude::*;
use proptest::sample::select;

use crate::seeded;
use crate::station::{Station, alone};
use crate::waveform::{clocked, pattern, sampled};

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
    fn any_echo_within_the_setting_is_no_collision(
        clocks_per_bit in select(&[8_u32, 10, 12, 22][..]),
        echo_bits in 0..12_u32,
        share in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        invert_line: bool,
    ) {
        let mut config = alone(Policy::LOG_Q);
        (config.clocks_per_bit, config.echo_bits, config.invert_line) = (clocks_per_bit, Some(echo_bits), invert_line);
        let mut station = Station::new(&config);
        station.echo = Some((f64::from(echo_bits * clocks_per_bit) * share) as usize);
        station.offer(&station.outgoing(&pattern(2, 20)));
        station.until_statuses(1);
        prop_assert_eq!((&station.statuses[..], station.sent.len()), (&[TxStatus::Sent][..], 1));
    }
}

#[test]
fn a_glitch_of_one_sample_is_no_carrier() {
    let mut station = Station::new(&alone(Policy::LOG_Q));
    station.hear(&[true]);
    assert_eq!(station.count("stat_runt"), 0);
    station.hear(&[true, true]);
    assert_eq!(station.count("stat_runt"), 1);
}

#[test]
fn a_glitch_of_one_sample_anywhere_in_a_frame_does_no_harm() {
    let mut station = Station::new(&alone(Policy::LOG_Q));
    let (halves, expected) = station.incoming(&[0x0F]);
    let clean = clocked(&halves);
    for place in 0..clean.len() {
        let mut samples = clean.clone();
        samples[place] ^= true;
        station.hear(&samples);
        assert_eq!(station.received.pop(), Some((expected.clone(), false)), "sample {place}");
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
        station.offer(&station.outgoing(b"x"));
        station.hold(false, lead);
        station.hold(true, 100);
        station.sent.first().map(|sent| sent.start)
    };
    // The other station's line_tx_en rose half a bit before its first active level.
    let earliest = (0..40).find_map(|lead| Some(starts_after(lead)? + 4 - lead)).unwrap();
    assert_eq!(earliest + 1, Station::new(&alone(Policy::CSMA)).design.parameters().latency_clocks());
}
