//! Stations of each release share a wire with the present ones, in a bench that uses nothing of our simulator.

mod script;

use csma_cam::Service;

use crate::releases::Release;
use script::Station::{Present, Released};
use script::{BROADCAST, Build, Script, Station};

fn exchange(build: Build, stations: &[Station]) {
    Release::ALL.into_iter().for_each(|release| exchange_with(build.of(release), stations));
}

/// All stations at once send a frame to each other one, and then a broadcast. Each must arrive once, in order.
fn exchange_with(build: Build, stations: &[Station]) {
    let mut script = Script::new(build, stations);
    let payload = |from: u64, to: u64| vec![from as u8, to as u8, 0x55, 0xD5];
    for (from, number) in stations.iter().map(|station| station.address()).zip(1..) {
        for to in stations.iter().map(|station| station.address()).filter(|&to| to != from).chain([BROADCAST]) {
            script.send(number, to, &payload(from, to));
        }
    }
    for (mut host, station) in script.settle().run().into_iter().zip(stations) {
        assert_eq!(host.statuses, vec![0; stations.len()], "{station:?} of {build:?}");
        let others = stations.iter().map(|other| other.address()).filter(|&other| other != station.address());
        let expected = others.flat_map(|from| [station.address(), BROADCAST].map(|to| (from, payload(from, to))));
        host.frames.sort_by_key(|&(from, _)| from);
        assert_eq!(host.frames, expected.collect::<Vec<_>>(), "{station:?} of {build:?}");
    }
}

#[test]
fn frames_pass_between_releases_without_acks() {
    exchange(Build::PLAIN, &[Released(1), Present(2)]);
}

#[test]
fn frames_pass_between_releases_with_acks() {
    exchange(Build::ACKED, &[Released(1), Present(2)]);
}

#[test]
fn frames_pass_between_releases_under_dp() {
    exchange(Build::DP, &[Released(1), Present(2), Present(3), Released(4)]);
}

#[test]
fn frames_pass_between_releases_under_ethernet() {
    exchange(Build::ETHERNET, &[Released(0x0200_0000_0001), Present(0x0200_0000_0002)]);
}

#[test]
fn a_lost_ack_makes_a_repeat_that_either_release_drops() {
    let pairs = [[Released(1), Present(2)], [Present(1), Released(2)]];
    for (release, stations) in Release::ALL.into_iter().flat_map(|release| pairs.map(|pair| (release, pair))) {
        let mut script = Script::new(Build::ACKED.of(release), &stations);
        script.send(1, 2, b"first").settle();
        script.send(1, 2, b"second").await_signal(2).wait_bits(60).bit_error(1);
        // The script ends only if the frame goes out again.
        script.wait_bits(60).await_signal(1).settle();
        let hosts = script.reset(1).wait_bits(10).send(1, 2, b"third").settle().run();
        assert_eq!(hosts[0].statuses, [0, 0, 0], "{stations:?} of {release:?}");
        let expected = [&b"first"[..], b"second", b"third"].map(|payload| (1, payload.to_vec()));
        assert_eq!(hosts[1].frames, expected, "{stations:?} of {release:?}");
    }
}

#[test]
fn released_members_answer_a_sender_that_keeps_a_roster() {
    exchange(Build::DP.adding("cam.dp.absent_after=3"), &[Released(1), Present(2), Present(3), Released(4)]);
}

/// A released station answers such a frame all the same, and under `dp` it misses the change of priorities.
#[test]
fn frames_that_want_no_answer_give_no_released_station_a_wrong_frame_or_status() {
    let stations = [Released(1), Present(2), Present(3), Released(4)];
    let mut unanswered = Service::default();
    unanswered.no_answer = true;
    for build in Release::ALL.into_iter().flat_map(|release| [Build::ACKED.of(release), Build::DP.of(release)]) {
        let mut script = Script::new(build.adding("cam.frame_service=true"), &stations);
        let sent = [(1, 2), (4, 1), (2, 1), (2, BROADCAST), (2, 3), (2, 1), (3, 4), (3, 4)];
        for (&(from, to), mark) in sent.iter().zip(0..) {
            let service = if [2, 3, 4, 6].contains(&mark) { unanswered } else { Service::default() };
            script.send_with(from as usize, to, &[mark], service);
        }
        for (mut host, address) in script.settle().wait_bits(200).run().into_iter().zip(1..) {
            assert_eq!(host.statuses, vec![0; sent.iter().filter(|&&(from, _)| from == address).count()], "{build:?}");
            let is_for_it = |&(&(from, to), _): &(&(u64, u64), u8)| to == address || to == BROADCAST && from != address;
            let expected = sent.iter().zip(0..).filter(is_for_it).map(|(&(from, _), mark)| (from, vec![mark]));
            host.frames.sort_by_key(|(_, payload)| payload[0]);
            assert_eq!(host.frames, expected.collect::<Vec<_>>(), "station {address} of {build:?}");
        }
    }
}

#[test]
#[should_panic(expected = "Present(2)")]
fn the_exchange_fails_between_builds_that_do_not_fit() {
    exchange(Build::MISMATCHED, &[Present(2), Released(1)]);
}
