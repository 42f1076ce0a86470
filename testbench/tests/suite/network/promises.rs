//! What the policies are known for, in short runs.

use csma_cam::Policy;

use super::{assert_all_delivered, run};

#[test]
fn an_adaptive_retry_delay_averts_the_collapse_of_a_fixed_one() {
    let settings = "policy=csma cam.csma.listen=before-talk cam.csma.retry_bits=150 cam.attempts=60000 stations=30 \
                    load=saturated payload=8 duration=20ms";
    let [fixed, adaptive] =
        [false, true].map(|adapts| run("", &format!("{settings} cam.csma.adaptive={adapts}")).throughput);
    assert!(fixed < 0.01 && adaptive > 0.2, "{fixed} and {adaptive}");
}

#[test]
fn stations_that_wait_for_one_frame_collide_only_if_they_are_1_persistent() {
    let text = "[[traffic]]\nfrom = 1\nperiod = '1 ms'\ncount = 30\n\
                [[traffic]]\nfrom = '2-3'\nstart = '20 us'\nperiod = '1 ms'\ncount = 30";
    let [one, p, non] = ["one", "p", "non"].map(|persistence| {
        let report =
            run(text, &format!("policy=csma stations=3 cam.csma.spread_bits=300 cam.csma.persistence={persistence}"));
        assert_all_delivered(&report, 90);
        report.collisions.total
    });
    assert!(one >= 30 && p < 8 && non < 8, "{one}, {p} and {non}");
}

#[test]
fn nobody_takes_the_window_of_an_answer() {
    let (report, log) = super::run_logged("", "policy=csma stations=8 load=saturated payload=4 frames=150");
    assert_eq!((report.events["no_ack"], report.frames.duplicated), (0, 0));
    assert!(log.len() >= 250, "{report}");
    assert!(log.chunks_exact(2).all(|pair| (pair[0].kind().1, pair[1].kind().1) == (0, super::Heard::ACK)));
}

#[test]
fn a_lone_saturated_station_takes_every_first_slot() {
    let variants =
        ["", "cam.ack=frame", "cam.ack=tail", "wire.topology=headend", "payload=600", "cam.clocks_per_bit=20"];
    for variant in variants {
        let report = run(
            "[[traffic]]\nfrom = 1\nload = 'saturated'",
            &format!("stations=2 payload=16 frames=12 warmup=2 {variant}"),
        );
        assert_eq!((report.contention.slots_mean, report.collisions.total), (0.0, 0), "{variant}");
    }
    let report = run("", "stations=1 load=saturated payload=16 frames=20 warmup=2");
    let parameters = report.scenario.design().unwrap().parameters().clone();
    let (frame, silence) = (8.0 * parameters.frame_bits(16) as f64, parameters.first_slot_clocks() as f64);
    // The carrier may fall half a bit before the signal ends.
    assert!((report.throughput - frame / (frame + silence)).abs() < 0.003, "{}", report.throughput);
    assert_eq!(report.contention.slots_mean, 0.0);
}

#[test]
fn dp_collides_a_frame_once_at_most_and_bounds_its_wait() {
    for load in ["0.2", "0.5", "0.9", "saturated"] {
        let report = run("", &format!("policy=dp stations=20 payload=8 frames=100 runs=12 load={load}"));
        let (collisions, wait) = (report.collisions.max_per_frame, report.access_wait_frames.max);
        assert!(collisions == 1 && wait <= 20.0, "load {load}: {collisions} collisions, a wait of {wait}");
        assert_eq!(report.frames.delivered, 1200);
    }
}

#[test]
fn dp_loses_nothing_to_bit_errors_and_clock_error() {
    let text = "[wire]\nbit_error_rate = 1e-4\nclock_ppm = 100\n[[traffic]]\nload = 0.4\ncount = 8\npayload_bytes = 32";
    let report = run(text, "policy=dp stations=20 runs=12");
    assert_all_delivered(&report, 20 * 8 * 12);
    assert!(report.events["crc_error"] > 100, "{:?}", report.events);
}

#[test]
fn throughput_and_fairness_of_every_policy() {
    let row = |policy: &Policy| {
        let cells = ["0.3", "saturated"].map(|load| {
            let report =
                run("", &format!("policy={policy} stations=6 payload=46 load={load} frames=40 warmup=20 runs=8"));
            format!(
                "{:>12.3}{:>10.3}{:>8}",
                report.throughput,
                report.fairness,
                report.frames.failed + report.frames.lost
            )
        });
        format!("{:14}{}\n", policy.name(), cells.concat())
    };
    let heads = format!(
        "{:14}{:>30}{:>30}\n{:14}{}\n",
        "",
        "load 0.3",
        "saturated",
        "policy",
        "  throughput  fairness  missed".repeat(2)
    );
    insta::assert_snapshot!(heads + &Policy::ALL.iter().map(row).collect::<String>());
}

#[test]
fn csma_and_cf_keep_their_gap_after_every_signal() {
    for keys in ["policy=csma traffic.from=1", "policy=csma traffic.from=1 cam.ack=none", "policy=cf warmup=10"] {
        let [without, with] = [0, 40].map(|gap| {
            let report = run("", &format!("{keys} cam.gap_bits={gap} stations=2 load=saturated frames=30"));
            report.frame_time_s / report.throughput * 1e7
        });
        assert!((with - without - 40.0).abs() < 2.0, "{keys}: a frame in {without} and in {with} bits");
    }
}
