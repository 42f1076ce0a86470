//! Under every policy, each frame of the host's ends in exactly one status.

use csma_cam::{Policy, TxStatus};

use crate::station::{Station, alone};
use crate::waveform::pattern;

/// A station whose retry delays are short.
fn brisk(policy: Policy, attempts: u32) -> Station {
    let mut config = alone(policy);
    (config.attempts, config.buffer_bytes) = (attempts, 64);
    (config.csma.retry_bits, config.cf.retry_bits) = (Some(50), Some(50));
    Station::new(&config)
}

#[test]
fn a_collision_at_any_bit_leaves_one_status() {
    for &policy in Policy::ALL {
        let mut station = brisk(policy, 16);
        let frame = station.outgoing(b"ab");
        let parameters = station.design.parameters().clone();
        for bit in 0..parameters.frame_bits(2) + 4 {
            station.offer(&frame);
            station.until(|station| station.sending);
            station.hold(false, 8 * bit);
            station.hold(true, 16);
            station.until_statuses(1);
            station.hold(false, 300);
            let (statuses, attempts) = (std::mem::take(&mut station.statuses), station.sent.drain(..).count());
            let is_late = policy == Policy::ETHERNET && statuses == [TxStatus::LateCollision] && bit > 505;
            assert!(statuses == [TxStatus::Sent] || is_late, "{policy}, bit {bit}: {statuses:?}");
            if parameters.detects_collisions && bit + 4 < parameters.frame_bits(2) && !is_late {
                assert_eq!(attempts, 2, "{policy}, bit {bit}");
            }
        }
    }
}

#[test]
fn policies_that_count_collisions_stop_after_exactly_their_attempts() {
    for policy in [Policy::CSMA, Policy::CF, Policy::DP] {
        let mut station = brisk(policy, 16);
        for frames in 1..=2 {
            station.hold(policy == Policy::DP, 20);
            station.offer(&station.outgoing(b"x"));
            if policy == Policy::DP {
                // It counts collisions in reserved slots only, so a fragment keeps the line from falling idle.
                station.hold(true, 1000);
                station.hold(false, 20);
                station.hold(true, 16);
            }
            for _ in 0..16 {
                station.until(|station| station.sending);
                station.hold(true, 40);
                station.until(|station| !station.sending);
            }
            station.hold(false, 20_000);
            assert_eq!(station.sent.len(), 16 * frames, "{policy}");
        }
        assert_eq!(station.statuses, [TxStatus::Collided; 2], "{policy}");
    }
}

#[test]
fn a_station_cut_off_from_the_wire_says_so() {
    for &policy in Policy::ALL {
        let mut station = brisk(policy, 3);
        station.echo = None;
        station.offer(&station.outgoing(b"x"));
        station.until_statuses(1);
        station.echo = Some(0);
        station.offer(&station.outgoing(b"x"));
        station.until_statuses(2);
        assert_eq!(station.statuses, [TxStatus::NoEcho, TxStatus::Sent], "{policy}");
        assert_eq!(station.sent.len(), 2, "{policy}: an attempt that hears nothing at all is not repeated");
    }
}

#[test]
fn a_frame_of_a_wrong_length_fails_in_its_turn_and_the_next_goes() {
    for &policy in Policy::ALL {
        let mut station = brisk(policy, 16);
        let shortest = station.outgoing(if policy == Policy::ETHERNET { b"" } else { b"x" }).len();
        let lengths = [shortest, shortest - 1, 64, 65, 1, 1, 64, 1000, shortest];
        lengths.iter().for_each(|&length| station.offer(&pattern(2, length)));
        station.until_statuses(lengths.len());
        station.hold(false, 1000);
        let status = |length| if (shortest..=64).contains(&length) { TxStatus::Sent } else { TxStatus::BadLength };
        assert_eq!(station.statuses, lengths.map(status), "{policy}");
        assert_eq!(station.sent.len(), 4, "{policy}");
    }
}

#[test]
fn ethernet_frames_end_at_1518_bytes_though_the_buffer_is_larger() {
    let mut station = Station::new(&alone(Policy::ETHERNET));
    [1519, 1518].iter().for_each(|&length| station.offer(&pattern(2, length)));
    station.until_statuses(2);
    assert_eq!(station.statuses, [TxStatus::BadLength, TxStatus::Sent]);
}
