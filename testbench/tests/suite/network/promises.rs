//! What the policies are known for, in short runs.

use csma_cam::Policy;

use super::{assert_all_delivered, run};

#[test]
fn log_q_contends_as_an_independent_model_does_and_queues_in_order() {
    let report = run("", "policy=log-q stations=50 load=saturated payload=1 warmup=450 frames=600 runs=5");
    // A slot-level model of Hainich's rules gives Tc = 1.79 and Cc = 0.66 for 50 stations.
    let (slots, collisions) = (report.contention.slots_mean, report.contention.collisions_mean);
    assert!((slots / 1.79 - 1.0).abs() < 0.1 && (collisions / 0.66 - 1.0).abs() < 0.1, "Tc {slots}, Cc {collisions}");
    assert!((49.0..=65.0).contains(&report.access_wait_frames.max), "{:?}", report.access_wait_frames);
    assert_eq!(report.histograms.slots_per_message.iter().map(|bin| bin.count).sum::<u64>() / 100, 30);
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
