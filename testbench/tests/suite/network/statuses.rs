//! With ACKs, status 0 means one copy at the host, and any other status at most one.

use csma_cam::Policy;
use csma_cam_testbench::{Options, Report, simulate_observed};

use super::{Log, run, scenario};

/// Every policy, with ACK frames and short back-offs.
fn builds() -> impl Iterator<Item = String> {
    let keys = "cam.frame=compact cam.ack=frame cam.attempts=6 cam.csma.retry_bits=400 cam.cf.retry_bits=400";
    Policy::ALL.iter().map(move |policy| format!("policy={policy} {keys}"))
}

/// One of each family.
fn some_builds() -> impl Iterator<Item = String> {
    builds().filter(|keys| ["=log-q ", "=dp ", "=csma "].iter().any(|name| keys.contains(name)))
}

#[track_caller]
fn assert_statuses_are_true(report: &Report, keys: &str) {
    let frames = &report.frames;
    assert_eq!((frames.lost, frames.duplicated, frames.corrupted, frames.pending), (0, 0, 0, 0), "{keys}: {frames:?}");
}

#[test]
fn a_sensor_that_boots_for_each_frame_is_told_the_truth() {
    let text = "
        [[traffic]]
        from = 1
        to = 2
        start = '50 us'
        period = '1 ms'
        count = 60
        payload_bytes = 8
        [[fault]]
        kind = 'power-cycle'
        stations = 1
        at = '1 ms'
        every = '1 ms'
    ";
    for keys in builds() {
        let report = run(text, &format!("{keys} stations=2 wire.bit_error_rate=1e-3"));
        assert_statuses_are_true(&report, &keys);
        assert!(report.statuses.sent > 25 && report.events["crc_error"] > 3, "{keys}: {:?}", report.statuses);
    }
}

#[test]
fn numbers_that_wrap_during_an_absence_lose_nothing() {
    for keys in some_builds() {
        let report = run(include_str!("../../scenarios/numbers-wrap.toml"), &format!("{keys} cam.attempts=16"));
        assert_statuses_are_true(&report, &keys);
        assert!(report.frames.delivered >= 128, "{keys}");
    }
}

#[test]
fn a_receiver_that_is_reset_before_its_ack_does_not_acknowledge_the_repeat() {
    let text = include_str!("../../scenarios/reset-before-ack.toml");
    let report = run(text, "");
    assert_statuses_are_true(&report, "");
    assert_eq!((report.events["rx_frame"], report.frames.failed, report.statuses.no_ack), (1, 1, 1));
}

#[test]
fn any_addresses_will_do_under_bit_errors() {
    let text = "[[traffic]]\nfrom = [1, 2]\nto = 3\nrate = 4000\ncount = 150\npayload_bytes = 4";
    for keys in some_builds() {
        for addresses in ["[1,257,3]", "[1,1,3]", "[65535,0,3]"] {
            let keys = format!("{keys} stations=3 wire.addresses={addresses} wire.bit_error_rate=1e-3");
            let report = run(text, &keys);
            assert_statuses_are_true(&report, &keys);
            // Under `dp` only the addresses 1 to N may send.
            assert!(report.statuses.sent > 100 || keys.contains("=dp "), "{keys}: {:?}", report.statuses);
        }
    }
}

#[test]
fn two_stations_with_one_address_that_start_together_get_a_status() {
    let text = "duration = '100 ms'\n[[traffic]]\nfrom = [1, 3]\nto = 2\nat = '0 s'\npayload_bytes = 4";
    // The 16 back-offs of `ethernet` alone may take 0.4 s, as IEEE 802.3 has it.
    for policy in Policy::ALL.iter().filter(|&&policy| policy != Policy::ETHERNET) {
        let report = run(text, &format!("policy={policy} stations=3 wire.addresses=[1,2,1] wire.delay=1us"));
        assert_eq!((report.frames.offered, report.frames.pending), (2, 0), "{policy}");
    }
}

#[test]
fn a_clean_wire_carries_one_frame_and_one_ack_for_each_of_the_hosts() {
    for keys in some_builds() {
        let (scenario, mut log) = (
            scenario("[[traffic]]\ncount = 30\nload = 0.3", &format!("{keys} stations=4 payload=4 cam.attempts=16")),
            Log::default(),
        );
        let report = simulate_observed(&scenario, &Options::default(), &mut log).unwrap();
        assert_eq!((report.statuses.sent, log.0.len()), (120, 240), "{keys}");
    }
}

#[test]
fn noise_does_not_spoil_the_frame_after_it() {
    let report = run(include_str!("../../scenarios/noise-ends-in-a-delimiter.toml"), "");
    assert_eq!(report.access_wait_frames.count, 2);
}
