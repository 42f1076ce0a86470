//! A station that hears nothing, not even itself.

use csma_cam::{Config, Policy, TxStatus};

use crate::station::{Station, alone};
use crate::waveform::{clocked, compact};

/// With buffers of 64 bytes and compact frames, the jabber period is 1,023 bits.
const PERIOD: u64 = 1023 * 8;

fn deaf(mut config: Config) -> Station {
    (config.buffer_bytes, config.frame) = (64, Some(csma_cam::FrameFormat::Compact));
    let mut station = Station::new(&config);
    station.echo = None;
    station
}

/// Sends one frame. Returns its status, and its attempts.
fn send(station: &mut Station) -> (TxStatus, usize) {
    let (statuses, attempts) = (station.statuses.len(), station.sent.len());
    station.offer(&station.outgoing(&[7]));
    station.until_statuses(statuses + 1);
    (station.statuses[statuses], station.sent.len() - attempts)
}

#[test]
fn two_frames_get_one_attempt_each_and_the_next_fails_at_once() {
    for &policy in Policy::ALL {
        let mut station = deaf(alone(policy));
        assert_eq!([(); 2].map(|()| send(&mut station)), [(TxStatus::NoEcho, 1); 2], "{policy}");
        let before = station.cycle;
        assert_eq!(send(&mut station), (TxStatus::NoEcho, 0), "{policy}");
        assert!(station.cycle - before < 30, "{policy}");
        assert_eq!(station.count("stat_jabber"), 0, "{policy}");
    }
}

#[test]
fn a_deaf_station_rejoins_when_it_hears_a_signal_or_is_reset() {
    let cures: [fn(&mut Station); 2] =
        [|station| station.hear(&clocked(&compact(2, 3, [0; 3], &[1]))), |station| station.reset(1)];
    for (&policy, cure) in Policy::ALL.iter().flat_map(|policy| cures.map(|cure| (policy, cure))) {
        let mut station = deaf(alone(policy));
        (0..3).for_each(|_| assert_eq!(send(&mut station).0, TxStatus::NoEcho));
        station.echo = Some(0);
        cure(&mut station);
        assert_eq!(send(&mut station), (TxStatus::Sent, 1), "{policy}");
    }
}

#[test]
fn on_a_silent_line_a_deaf_station_tries_ever_more_rarely_and_rejoins_at_the_first_try_with_an_echo() {
    let mut station = deaf(alone(Policy::DP));
    while station.sent.len() < 9 {
        assert_eq!(send(&mut station).0, TxStatus::NoEcho);
    }
    let periods: Vec<u64> = station.sent.windows(2).map(|pair| (pair[1].start - pair[0].end()) / PERIOD).collect();
    assert_eq!(periods, [0, 1, 1, 2, 4, 8, 16, 16]);
    assert_eq!(station.count("stat_jabber"), 0);

    station.echo = Some(0);
    station.hold(false, 16 * PERIOD + 100);
    assert_eq!([(); 2].map(|()| send(&mut station)), [(TxStatus::Sent, 1); 2]);
    // A later fault starts from the short waits again.
    station.echo = None;
    assert_eq!([(); 3].map(|()| send(&mut station).1), [1, 1, 0]);
    station.hold(false, PERIOD + 100);
    assert_eq!(send(&mut station).1, 1);
}
