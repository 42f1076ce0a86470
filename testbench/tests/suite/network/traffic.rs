//! Traffic of every kind arrives as the scenario says, and is measured as the report says.

use std::sync::Arc;

use csma_cam::Policy;
use csma_cam_testbench::network::{Cycle, WireFrame};
use csma_cam_testbench::report::Ending;
use csma_cam_testbench::scenario::Seconds;
use csma_cam_testbench::{Observer, Options, Result, Script, simulate, simulate_observed};

use super::{assert_all_delivered, quiet_network, run, run_recorded, scenario};

#[test]
fn a_poisson_load_is_a_share_of_the_line() {
    for policy in ["dp", "ethernet"] {
        let report = run(
            "[[traffic]]\nload = 0.3\npayload_bytes = { exponential = 12 }",
            &format!("policy={policy} frames=150 runs=32"),
        );
        let interval = report.confidence.unwrap().throughput;
        assert!(
            (report.throughput - 0.3).abs() < 0.015 && (0.003..0.02).contains(&interval),
            "{} {interval}",
            report.throughput
        );
        assert!((report.arrival_load - 0.3).abs() < 0.015 && report.offered_load > report.throughput);
        assert_eq!(report.throughput_with_acks > report.throughput, policy == "dp");
        assert!(report.fairness > 0.99);
    }
}

#[test]
fn a_frame_takes_the_time_that_the_design_says() {
    let variants = Policy::ALL.iter().map(|policy| format!("policy={policy}")).chain(["cam.ack=tail".into()]);
    for (variant, payload) in variants.flat_map(|variant| [(variant.clone(), 1), (variant, 70)]) {
        let settings = format!("{variant} payload={payload} wire.delay=8us");
        let report = run("[[traffic]]\nfrom = 1\nat = '0 s'", &settings);
        let bits = report.scenario.design().unwrap().parameters().frame_bits(payload);
        assert_eq!((report.frame_time_s * 1e7).round() as u64, bits, "{settings}");
        assert!(report.service_time_s.max >= report.frame_time_s && report.queue_wait_s.max > 0.0);
    }
}

#[test]
fn periodic_and_one_shot_frames_arrive_on_time() {
    let text = "
        [[traffic]]
        from = 1
        period = '100 us'
        start = '50 us'
        stop = '350 us'
        [[traffic]]
        from = 2
        at = '1 ms'
        count = 2
    ";
    let (report, records) = run_recorded(text, "");
    let arrivals: Vec<_> = records.iter().map(|frame| (frame.station, frame.arrival)).collect();
    assert_eq!(arrivals, [(1, 4000), (1, 12_000), (1, 20_000), (2, 80_000), (2, 80_000)]);
    assert_eq!(report.ended, Ending::TrafficEnded);
    assert_all_delivered(&report, 5);
}

#[test]
fn a_controlled_load_keeps_about_its_number_of_senders_active() {
    let (_, records) = run_recorded("frames = 600\n[[traffic]]\nactive = 12\npayload_bytes = 1", "stations=60");
    let active_at = |cycle| {
        records.iter().filter(move |frame| frame.arrival <= cycle && frame.done.is_none_or(|done| cycle < done))
    };
    let counts: Vec<usize> =
        records.iter().filter_map(|frame| frame.done).map(|done| active_at(done - 1).count()).collect();
    let (least, most) = (counts.iter().min().unwrap(), counts.iter().max().unwrap());
    let mean = counts.iter().sum::<usize>() as f64 / counts.len() as f64;
    assert!((mean - 12.0).abs() < 1.0 && (4..11).contains(least) && (14..=18).contains(most), "{least} {mean} {most}");
}

#[test]
fn an_overload_is_counted_without_being_stored() {
    let report = run("frames = 20\n[[traffic]]\nat = '0 s'\ncount = 1_000_000_000_000\npayload_bytes = 1", "");
    assert_eq!((report.frames.delivered, report.frames.pending), (20, 8_000_000_000_000 - 20));
    let report = run("", "load=50 payload=1 frames=100");
    assert!((report.arrival_load - 50.0).abs() < 3.0 && report.frames.pending > 5000, "{:?}", report.frames);
}

#[test]
fn the_backlog_port_counts_frames_without_a_status() {
    struct Backlog(Vec<u64>);
    impl Observer for Backlog {
        fn watches_cycles(&self) -> bool {
            true
        }

        fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
            let pins = cycle.engine.layout().input("tx_backlog").unwrap();
            self.0.push(pins.get(cycle.engine.inputs(), 0));
            self.0.dedup();
            Ok(())
        }
    }
    let text = "[[traffic]]\nfrom = 1\nat = '1 us'\ncount = 260\npayload_bytes = 1";
    let mut backlog = Backlog(Vec::new());
    simulate_observed(&scenario(text, "policy=dp cam.dp.q1=4 stations=2"), &Options::default(), &mut backlog).unwrap();
    assert_eq!(backlog.0, [0].into_iter().chain((0..=255).rev()).collect::<Vec<_>>());
}

#[test]
fn a_script_sends_its_frames_between_its_addresses() {
    struct Wire(Vec<Vec<u8>>);
    impl Observer for Wire {
        fn wire_frame(&mut self, frame: &WireFrame) -> Result<()> {
            self.0.push(frame.bytes.to_vec());
            Ok(())
        }
    }
    let addresses = vec![0x0200_0000_00AA, 0xFE11_2233_4455];
    let frame = |to: u64| [&to.to_be_bytes()[2..], &[2, 0, 0, 0, 0, 0xAA, 8, 0], &[7; 50]].concat();
    // Twins, a multicast, and a frame for nobody.
    let frames = [addresses[1], addresses[1], 0x0100_5E00_0005, 0x0200_0000_0001].map(frame);
    let script = |station| frames.iter().map(|bytes| (Seconds(1e-5), station, bytes.as_slice().into())).collect();
    let (scenario, mut options, mut wire) =
        (scenario("", "policy=ethernet stations=2"), Options::default(), Wire(vec![]));
    options.script = Some(Arc::new(Script::new(addresses.clone(), script(1))));
    let report = simulate_observed(&scenario, &options, &mut wire).unwrap();
    assert_all_delivered(&report, 4);
    assert_eq!(report.stations[1].address, addresses[1]);
    assert_eq!(wire.0.iter().map(|bytes| &bytes[..bytes.len() - 4]).collect::<Vec<_>>(), frames);

    for (addresses, station, cause) in
        [(vec![2, 4], 3, "station 3"), (vec![2, 2], 1, "two stations"), (vec![2], 1, "1 addresses")]
    {
        options.script = Some(Arc::new(Script::new(addresses, script(station))));
        let error = simulate(&scenario, &options).unwrap_err();
        assert!(error.to_string().contains(cause) && error.exit_status() == 2, "{error}");
    }
}

#[test]
fn a_caller_sends_receives_reads_and_forces() {
    let mut network = quiet_network("", "stations=3");
    network.send(1, 3, b"one").unwrap();
    network.send(1, 2, &[]).unwrap();
    network.broadcast(1, b"two").unwrap();
    assert!(!network.settle(100).unwrap() && network.settle(100_000).unwrap());
    let mut inbox = |station| {
        let frames = std::iter::from_fn(|| network.receive(station).unwrap());
        frames.map(|frame| (frame.from, frame.payload, frame.is_broadcast)).collect::<Vec<_>>()
    };
    assert_eq!(inbox(3), [(1, b"one".to_vec(), false), (1, b"two".to_vec(), true)]);
    assert_eq!((inbox(2).len(), inbox(1).len()), (1, 0));
    let report = network.report();
    assert_eq!((report.ended, report.frames.delivered, report.frames.failed), (Ending::Running, 2, 1));
    assert_eq!(report.statuses.bad_length, 1);

    network.step(100_000).unwrap();
    network.force(2, "c.eighths", 160).unwrap();
    assert_eq!([1, 2].map(|station| network.read(station, "c.eighths").unwrap()), [0, 160]);
    network.step(1_000_000).unwrap();
    assert_eq!(network.read(2, "c.eighths").unwrap(), 0, "idle slots bring it down");
    assert!(
        network.send(0, 1, b"x").is_err() && network.read(4, "c.eighths").is_err() && network.read(1, "cc").is_err()
    );
}
