//! A report depends on the scenario alone.

use csma_cam_testbench::{Options, Report, Scenario, simulate, simulate_many};

use super::{repeatable, run, run_tampered, scenario};

const EVENTFUL: &str = "
    frames = 25
    warmup = 5
    [wire]
    clock_ppm = 200
    bit_error_rate = 2e-4
    [[traffic]]
    load = 0.7
    payload_bytes = { uniform = [1, 12] }
    [[traffic]]
    from = 1
    to = 'broadcast'
    at = '100 us'
    payload_bytes = 3
    [[fault]]
    kind = 'noise'
    at = '200 us'
    duration = '10 us'
    [[fault]]
    kind = 'reset'
    stations = 2
    at = '300 us'
";

fn options(threads: usize, lanes: usize) -> Options {
    let mut options = Options::default();
    (options.threads, options.lanes) = (Some(threads), Some(lanes));
    options
}

#[test]
fn threads_and_packing_change_nothing() {
    for policy in ["log-q", "dp", "cf", "csma"] {
        let scenario = scenario(EVENTFUL, &format!("policy={policy} stations=21 runs=7"));
        let alone = repeatable(simulate(&scenario, &options(1, 1)).unwrap());
        assert!(alone.frames.delivered > 100 && alone.confidence.is_some_and(|interval| interval.throughput > 0.0));
        for (threads, lanes) in [(1, 1024), (3, 70)] {
            assert_eq!(repeatable(simulate(&scenario, &options(threads, lanes)).unwrap()), alone, "{policy}");
        }
    }
}

#[test]
fn networks_around_word_boundaries_give_the_same_alone_and_packed() {
    let topologies = ["bus", "equal", "headend"].iter().cycle();
    let sized = |(stations, topology)| {
        // With its times given, the design is the same for every size and shape.
        let design = "policy=csma-q cam.slot_bits=96 cam.echo_bits=12";
        scenario(EVENTFUL, &format!("{design} stations={stations} wire.topology={topology} seed={stations}"))
    };
    let scenarios: Vec<Scenario> =
        [2, 63, 64, 65, 127, 128, 129, 255, 256, 257].iter().zip(topologies).map(sized).collect();
    assert!(scenarios.iter().all(|other| other.design() == scenarios[0].design()));
    let reports = |lanes| -> Vec<Report> {
        simulate_many(&scenarios, &options(1, lanes)).unwrap().into_iter().map(repeatable).collect()
    };
    let alone = reports(1);
    assert!(alone.iter().all(|report| report.frames.delivered > 10));
    assert_eq!(reports(4096), alone);
}

#[test]
fn skipping_cycles_at_rest_changes_nothing() {
    for policy in ["log-q", "dp", "ethernet", "cf", "aloha"] {
        let scenario = scenario(EVENTFUL, &format!("policy={policy} stations=4 traffic.1.load=0.05 wire.clock_ppm=20"));
        let skipping = simulate(&scenario, &Options::default()).unwrap();
        assert_eq!(repeatable(run_tampered(&scenario, |_, _| {})), repeatable(skipping), "{policy}");
    }
}

#[test]
fn the_digest_tells_seeds_and_single_edges_apart() {
    let plain = run(EVENTFUL, "").wire_digest;
    assert_ne!(run(EVENTFUL, "seed=2").wire_digest, plain);
    // `line_tx_en` alone reaches no receiver, so nothing else changes.
    let mut cycle = 0;
    let glitched = run_tampered(&scenario(EVENTFUL, ""), move |layout, outputs| {
        cycle += 1;
        if cycle == 3 {
            layout.output("line_tx_en").unwrap().set(outputs, 5, 1);
        }
    });
    assert_ne!(glitched.wire_digest, plain);
}

#[test]
fn a_report_survives_json_and_its_scenario_repeats_it() {
    let report = run(EVENTFUL, "runs=2");
    let read: Report = serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
    assert_eq!((&read.frames, &read.scenario, &read.events), (&report.frames, &report.scenario, &report.events));
    assert!((read.throughput - report.throughput).abs() < 1e-15);
    assert_eq!(repeatable(simulate(&read.scenario, &Options::default()).unwrap()), repeatable(report));
}
