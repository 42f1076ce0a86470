//! The service that a host chooses for each frame, and the monitor, at one station's pins.

use csma_cam::{Ack, Config, FrameFormat, Policy, Service, TxStatus};
use proptest::prelude::*;

use crate::seeded;
use crate::station::{ADDRESS, Station, alone};
use crate::waveform::{clocked, compact, pattern};

/// The flag of a data frame that wants no answer.
const NO_ANSWER: u8 = 0x80;

fn with_services(mut config: Config) -> Station {
    config.frame_service = true;
    Station::new(&config)
}

fn acknowledged(policy: Policy) -> Config {
    let mut config = Config::new(policy);
    (config.frame, config.ack, config.csma.retry_bits) = (Some(FrameFormat::Compact), Some(Ack::Frame), Some(20));
    config
}

fn offer(station: &mut Station, choose: impl FnOnce(&mut Service), frame: &[u8]) {
    let mut service = Service::default();
    choose(&mut service);
    station.offer(&[&service.bytes(), frame].concat());
}

#[test]
fn the_default_service_puts_the_same_frames_on_the_wire_as_a_build_without() {
    for policy in [Policy::LOG_Q, Policy::DP, Policy::ETHERNET] {
        let (mut plain, mut served) = (Station::new(&alone(policy)), with_services(alone(policy)));
        let longest = served.design.parameters().max_payload_bytes() as usize;
        for (bytes, count) in [1, longest].into_iter().zip(1..) {
            let frame = plain.outgoing(&pattern(1, bytes));
            plain.offer(&frame);
            offer(&mut served, |_| {}, &frame);
            [&mut plain, &mut served].into_iter().for_each(|station| station.until_statuses(count));
            assert_eq!(served.sent[count - 1].levels, plain.sent[count - 1].levels, "{policy}");
        }
        for length in [0, plain.outgoing(&[]).len() - 1, plain.outgoing(&[]).len() + longest + 1] {
            offer(&mut served, |_| {}, &pattern(2, length));
        }
        served.until_statuses(5);
        assert_eq!(served.statuses[2..], [TxStatus::BadLength; 3], "{policy}");
    }
}

#[test]
fn each_frame_has_the_attempts_that_it_asks_for() {
    let mut station = with_services(acknowledged(Policy::CSMA));
    for ((asked, made), count) in [(1, 1), (0, 16), (Service::MOST_ATTEMPTS, 63), (3, 3)].into_iter().zip(1..) {
        station.sent.clear();
        offer(&mut station, |service| service.attempts = asked, &[0, 2, 9]);
        station.until_statuses(count);
        assert_eq!((station.sent.len(), station.statuses[count - 1]), (made, TxStatus::Unacknowledged));
    }
}

#[test]
fn a_frame_that_wants_no_answer_waits_for_none_and_gets_none() {
    for &policy in Policy::ALL {
        let mut station = with_services(acknowledged(policy));
        offer(&mut station, |service| service.no_answer = true, &[0, 2, 9]);
        offer(&mut station, |service| service.no_answer = true, &[0xFF, 0xFF, 9]);
        station.until_statuses(2);
        assert_eq!((station.sent.len(), &station.statuses[..]), (2, &[TxStatus::Sent; 2][..]), "{policy}");

        // A receiver needs no option for it.
        let mut station = Station::new(&acknowledged(policy));
        for (destination, flags) in [(ADDRESS, NO_ANSWER), (0xFFFF, NO_ANSWER | 4), (ADDRESS, NO_ANSWER)] {
            station.hear(&clocked(&compact(2, destination, [flags, 5, 0], &pattern(3, 70))));
            station.hold(false, 4000);
        }
        assert_eq!((station.sent.len(), station.received.len()), (0, 3), "{policy}");
    }
}

#[test]
fn a_lifetime_ends_the_repeats_with_a_status_that_admits_an_arrival() {
    let mut station = with_services(acknowledged(Policy::DP));
    offer(&mut station, |service| service.lifetime_bits = Some(800), &[0, 2, 9]);
    offer(&mut station, |service| service.lifetime_bits = Some(400), &[0, 2, 8]);
    station.until_statuses(2);
    assert_eq!(station.statuses, [TxStatus::Unacknowledged, TxStatus::Flushed]);
    let last = station.sent.iter().rfind(|signal| signal.levels.len() > 105 * 8).unwrap();
    assert!((600 * 8..=801 * 8).contains(&last.start), "{}", last.start);
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Three frames wait while the line is busy. The clock stands anywhere, mostly just before a carry.
    #[test]
    fn only_the_frames_whose_lifetime_is_over_are_dropped(
        clock in (0u64..256, prop_oneof![Just(255u64), 0u64..256], prop_oneof![Just(255u64), Just(127), 0u64..256]),
        lifetimes in [prop_oneof![0u64..900, 2200u64..1 << 27], prop_oneof![0u64..900, 2200u64..4000], prop_oneof![0u64..900, 2200u64..4000]],
    ) {
        let mut station = with_services(alone(Policy::DP));
        station.engine.force(0, "mac.tx.lifetime_clock_0.units", clock.0 | clock.1 << 8 | clock.2 << 16).unwrap();
        let busy = clocked(&compact(2, 3, [0; 3], &[0; 112]));
        busy[..100].iter().for_each(|&level| station.step(level));
        for (lifetime, mark) in lifetimes.into_iter().zip(1..) {
            offer(&mut station, |service| service.lifetime_bits = Some(lifetime), &[0, 1, mark, 0xFF]);
        }
        station.hear(&busy[100..]);
        station.until_statuses(3);
        station.hold(false, 200);
        let expected = lifetimes.map(|bits| if bits < 1000 { TxStatus::Flushed } else { TxStatus::Sent });
        prop_assert_eq!(&station.statuses, &expected);
        let sent = expected.iter().zip(1..).filter(|&(&status, _)| status == TxStatus::Sent);
        prop_assert_eq!(station.frames(), sent.map(|(_, mark)| vec![0, 1, mark, 0xFF]).collect::<Vec<_>>());
    }
}

#[test]
fn a_monitor_hands_on_every_intact_frame_with_its_header_and_never_sends() {
    for (policy, ack) in [(Policy::DP, Ack::Frame), (Policy::LOG_Q, Ack::Tail), (Policy::LOG_Q, Ack::None)] {
        let mut config = Config::new(policy);
        (config.ack, config.monitor) = (Some(ack), true);
        let mut station = Station::new(&config);
        let frames: [(u16, [u8; 3], &[u8]); 5] = [
            (3, [0x20, 1, 2], &[7, 8]),
            (3, [1, 1, 2], &[]),
            (ADDRESS, [0x20, 1, 0], &[9]),
            (ADDRESS, [0x20, 0x81, 0], &[9]),
            (0xFFFF, [4, 65, 0], &[6]),
        ];
        for (destination, control, payload) in frames {
            let mut damaged = clocked(&compact(2, destination, control, payload));
            station.hear(&damaged);
            damaged[700..708].iter_mut().for_each(|level| *level ^= true);
            station.hear(&damaged);
            station.hold(false, 3000);
        }
        let expected =
            frames.map(|(to, control, payload)| [&[0, 2], &to.to_be_bytes(), &control[..], payload].concat());
        assert_eq!(station.frames(), expected, "{policy} {ack:?}");
        station.offer(&[0, 2, 9]);
        station.until_statuses(1);
        assert_eq!((station.sent.len(), station.statuses[0]), (0, TxStatus::NoEcho));
    }
}
