//! A `dp` sender with `absent_after`, whose two fellow members the test plays.

use csma_cam::{Config, Policy, TxStatus};

use crate::station::{ADDRESS, Station};
use crate::waveform::{clocked, compact};

/// Of the default wire's eight members, only 2 and 3 ever answer.
fn sender() -> Station {
    let mut config = Config::new(Policy::DP);
    config.dp.absent_after = Some(2);
    Station::new(&config)
}

/// Sends a frame to `destination`. `answering` gives the members that acknowledge each attempt, from 0. Returns its
/// status and its attempts.
fn send(station: &mut Station, destination: u16, answering: impl Fn(usize) -> &'static [u16]) -> (TxStatus, usize) {
    let (statuses, mut attempts) = (station.statuses.len(), 0);
    station.offer(&[&destination.to_be_bytes()[..], &[9]].concat());
    loop {
        station.until(|station| station.sending || station.statuses.len() > statuses);
        if station.statuses.len() > statuses {
            station.hold(false, 4000);
            return (station.statuses[statuses], attempts);
        }
        station.until(|station| !station.sending);
        let levels = &station.sent.last().unwrap().levels;
        let number = (0..7).map(|bit| u8::from(levels[8 * (56 + bit) + 7]) << bit).sum();
        let flags = if destination == 0xFFFF { 5 } else { 1 };
        for &member in answering(attempts) {
            station.hold(false, 40);
            clocked(&compact(member, ADDRESS, [flags, number, 0], &[])).iter().for_each(|&level| station.step(level));
        }
        attempts += 1;
    }
}

fn broadcast(station: &mut Station, answering: impl Fn(usize) -> &'static [u16]) -> (TxStatus, usize) {
    send(station, 0xFFFF, answering)
}

/// A sender that has found out who is there.
fn settled() -> Station {
    let mut station = sender();
    assert_eq!(broadcast(&mut station, |_| &[2, 3]), (TxStatus::Unacknowledged, 2));
    assert_eq!(broadcast(&mut station, |_| &[2, 3]), (TxStatus::Sent, 1));
    station
}

#[test]
fn a_broadcast_is_repeated_for_a_member_that_is_alive_and_the_rounds_add_up() {
    let mut station = settled();
    assert_eq!(broadcast(&mut station, |attempt| [&[2], &[3]][attempt]), (TxStatus::Sent, 2));
}

#[test]
fn a_member_that_falls_silent_fails_six_broadcasts_and_then_no_longer_counts() {
    let mut station = settled();
    let fates: Vec<_> = (0..7).map(|_| broadcast(&mut station, |_| &[2])).collect();
    let failed = [2, 1, 1, 1, 1, 1].map(|attempts| (TxStatus::Unacknowledged, attempts));
    assert_eq!(fates, [&failed[..], &[(TxStatus::Sent, 1)]].concat());

    // It counts again once it is heard, even if it takes no frames.
    for _ in 0..10 {
        station.hear(&clocked(&compact(3, 2, [0x80, 0, 0], &[1])));
        assert_eq!(broadcast(&mut station, |_| &[2]), (TxStatus::Unacknowledged, 1));
    }
    assert_eq!(broadcast(&mut station, |_| &[2, 3]), (TxStatus::Sent, 1));
}

#[test]
fn a_broadcast_that_nobody_answers_never_gets_status_0() {
    let mut station = settled();
    (0..10).for_each(|_| assert_eq!(broadcast(&mut station, |_| &[]).0, TxStatus::Unacknowledged));
}

/// After 64 broadcasts the number has come round, and the member would acknowledge the repeat without taking it.
#[test]
fn a_member_that_has_been_away_cannot_confirm_a_repeat() {
    let mut station = settled();
    (0..7).for_each(|_| _ = broadcast(&mut station, |_| &[2]));
    assert_eq!(broadcast(&mut station, |attempt| [&[][..], &[2]][attempt]), (TxStatus::Sent, 2));
    assert_eq!(broadcast(&mut station, |attempt| [&[][..], &[2, 3]][attempt]), (TxStatus::Unacknowledged, 2));
}

#[test]
fn frames_to_a_member_that_does_not_answer_get_one_attempt_until_it_does_or_the_sender_is_reset() {
    let mut station = sender();
    let silent = |station: &mut Station, to| send(station, to, |_| &[]).1;
    assert_eq!([2, 2, 3, 2, 0x0102].map(|to| silent(&mut station, to)), [2, 1, 2, 1, 1]);
    assert_eq!(send(&mut station, 2, |_| &[2]), (TxStatus::Sent, 1));
    assert_eq!(send(&mut station, 2, |attempt| [&[][..], &[2]][attempt]), (TxStatus::Sent, 2));
    station.reset(1);
    assert_eq!(silent(&mut station, 3), 2);
}
