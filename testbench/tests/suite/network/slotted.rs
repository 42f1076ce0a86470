//! Hainich's policies on a wire.

use csma_cam::Policy;
use csma_cam_testbench::network::FrameRecord;
use csma_cam_testbench::{Network, Observer, Options, Result, simulate_many, simulate_observed};

use super::{assert_all_delivered, run, run_logged, scenario};

const SATURATED: &str = "load=saturated payload=1 wire.delay=100ns cam.buffer_bytes=64";

/// Tc and Cc at 2, 16 and 50 stations, from an independent model at the level of slots.
const REFERENCE: [(Policy, [[f64; 2]; 3]); 6] = [
    (Policy::BEB_GC, [[2.32, 1.38], [5.11, 3.94], [6.73, 5.57]]),
    (Policy::CSMA_C, [[3.61, 0.33], [2.23, 0.77], [2.42, 0.92]]),
    (Policy::ADAPTIVE, [[1.30, 0.54], [1.97, 0.82], [2.00, 0.83]]),
    (Policy::CSMA_Q, [[1.29, 0.41], [1.95, 0.71], [1.97, 0.78]]),
    (Policy::LOGLOG, [[1.63, 0.30], [3.04, 2.39], [5.12, 4.31]]),
    (Policy::LOG_Q, [[1.44, 0.42], [1.75, 0.62], [1.79, 0.66]]),
];

#[test]
#[ignore = "long"]
fn contention_is_within_a_tenth_of_an_independent_model() {
    for (policy, references) in REFERENCE {
        let scenarios = [(2, 16), (16, 8), (50, 7)].map(|(stations, runs)| {
            let size =
                format!("stations={stations} runs={runs} warmup={} frames={}", 5 * stations + 200, 640 - 5 * stations);
            scenario("", &format!("policy={policy} {SATURATED} {size}"))
        });
        let mut options = Options::default();
        options.threads = Some(1);
        for (report, reference) in simulate_many(&scenarios, &options).unwrap().iter().zip(references) {
            let (stations, measured) =
                (report.stations.len(), [report.contention.slots_mean, report.contention.collisions_mean]);
            let is_near = |index: usize| (measured[index] / reference[index] - 1.0).abs() < 0.1;
            assert!(is_near(0) && is_near(1), "{policy}, {stations} stations: {measured:?}");
            assert!(report.confidence.unwrap().slots_mean > 0.0, "the runs must differ");
            if policy == Policy::LOG_Q && stations == 50 {
                assert!((49.0..=65.0).contains(&report.access_wait_frames.max), "{:?}", report.access_wait_frames);
            }
        }
    }
}

#[test]
fn a_forced_c_rejoins_the_others() {
    for policy in [Policy::CSMA_Q, Policy::LOG_Q] {
        let scenario = scenario("", &format!("policy={policy} stations=50 {SATURATED}"));
        let mut network = Network::new(&scenario, &Options::default()).unwrap();
        network.step(100_000).unwrap();
        for forced in [20, 0] {
            network.force(1, "c.eighths", 8 * forced).unwrap();
            let mut distance_after = |cycles| {
                network.step(cycles).unwrap();
                network.read(1, "c.eighths").unwrap().abs_diff(network.read(2, "c.eighths").unwrap())
            };
            assert!(distance_after(1000) > 16, "{policy}");
            assert_eq!(distance_after(700_000), 0, "{policy}, forced to {forced}");
        }
    }
}

#[test]
fn a_jammed_tail_has_a_damaged_frame_repeated() {
    let text = "[wire]\nbit_error_rate = 5e-4\n[[traffic]]\nload = 0.4\ncount = 50\npayload_bytes = 40";
    let [plain, tail] = ["none", "tail"].map(|ack| run(text, &format!("stations=4 cam.ack={ack}")));
    // An error in the preamble or the address leaves nobody to jam: that is a tenth of the frame.
    let (lost, still_lost) = (plain.frames.lost, tail.frames.lost);
    assert!(lost > 25 && still_lost < lost / 4 && tail.events["no_ack"] > 20, "{lost} and {still_lost}");
    assert_eq!((tail.frames.duplicated, tail.frames.corrupted), (0, 0));
}

#[test]
fn bursts_give_short_frames_their_share_of_the_line() {
    let text = "[[traffic]]\nfrom = '1-2'\nload = 'saturated'\npayload_bytes = 10\n\
                [[traffic]]\nfrom = '3-4'\nload = 'saturated'\npayload_bytes = 190";
    for policy in [Policy::LOG_Q, Policy::LOGLOG] {
        let [message, burst] = ["message", "burst"].map(|share| {
            let report =
                run(text, &format!("policy={policy} stations=4 duration=10ms runs=4 cam.slotted.share={share}"));
            (report.stations[0].throughput + report.stations[1].throughput) / report.throughput
        });
        assert!(message < 0.12 && (0.45..0.55).contains(&burst), "{policy}: {message} and {burst}");
    }
}

#[test]
fn with_intervals_q_counts_time_and_not_messages() {
    for policy in [Policy::LOG_Q, Policy::LOGLOG] {
        let [message, interval] = ["message", "interval"].map(|share| {
            let settings = format!("policy={policy} stations=20 {SATURATED} cam.slotted.share={share}");
            let mut network = Network::new(&scenario("", &settings), &Options::default()).unwrap();
            // All have had a frame from the start, and an interval is 24 slots.
            network.step(24 * 8 * network.design().parameters().slot_bits * 7 / 2).unwrap();
            let longest = (1..=20).map(|station| network.read(station, "q.waited").unwrap()).max().unwrap();
            (longest, network.report().statuses.sent)
        });
        assert!(message.0 + 1 >= message.1 && message.1 > 6, "{policy}: {message:?}");
        assert!(interval.0 == 3 && interval.1 > 6, "{policy}: {interval:?}");
    }
}

#[test]
fn after_a_long_silence_a_frame_goes_at_once_though_the_clocks_have_drifted() {
    let text = "[wire]\nclock_ppm = 500\n[[traffic]]\nfrom = 1\nperiod = '3 ms'\ncount = 4\n\
                [[traffic]]\nfrom = '2-6'\nstart = '20 us'\nperiod = '3 ms'\ncount = 4";
    let (report, log) = run_logged(text, "stations=6");
    assert_all_delivered(&report, 24);
    let on_time = log.iter().filter(|heard| heard.station == 1).map(|heard| heard.start % 240_000 < 100);
    assert_eq!(on_time.collect::<Vec<_>>(), [true; 4], "{log:?}");
}

#[test]
fn an_attempt_that_collides_in_its_first_byte_is_not_taken_for_a_receivers_jam() {
    struct Attempts(u64);
    impl Observer for Attempts {
        fn outcome(&mut self, record: &FrameRecord) -> Result<()> {
            self.0 += record.attempts;
            Ok(())
        }
    }
    let text = "traffic = { at = '0 s', count = 10, payload_bytes = 4 }";
    let (scenario, mut attempts) = (scenario(text, "cam.ack=tail wire.topology=headend wire.delay=300ns"), Attempts(0));
    let report = simulate_observed(&scenario, &Options::default(), &mut attempts).unwrap();
    assert_all_delivered(&report, 80);
    assert!(report.events["collision"] > 50 && attempts.0 == 80 + report.events["collision"], "{}", attempts.0);
}
