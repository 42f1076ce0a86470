//! The faults `deaf`, `mute` and `cut` on each kind of wire, and what the report says of the healthy stations.

use csma_cam_testbench::engine::Layout;
use csma_cam_testbench::report::Cause;
use csma_cam_testbench::{Report, Scenario};

use super::{assert_all_delivered, run, run_tampered, scenario};

/// The ideal wire, a real line, one with a claim line, and two kinds of PHY on a hub.
const WIRES: [&str; 5] = [
    "policy=csma",
    "policy=csma wire.transceiver=m-lvds wire.clock_ppm=100",
    "policy=cf cam.ack=none",
    "policy=ethernet cam.phy=mii",
    "policy=ethernet cam.phy=rmii",
];

/// One frame at each of these times, in microseconds.
fn frames(from: usize, to: &str, times: &[u32]) -> String {
    let entry = |at| format!("[[traffic]]\nfrom = {from}\nto = '{to}'\nat = '{at} us'\npayload_bytes = 8\n");
    times.iter().map(entry).collect()
}

fn fault(kind: &str, stations: &str, from_us: u32, for_us: u32) -> String {
    format!("[[fault]]\nkind = '{kind}'\nstations = '{stations}'\nat = '{from_us} us'\nduration = '{for_us} us'\n")
}

/// The frames that each station's CAM received.
fn received(report: &Report) -> Vec<u64> {
    assert_eq!((report.frames.corrupted, report.frames.duplicated), (0, 0), "{report}");
    report.stations.iter().map(|station| station.events.rx_frame).collect()
}

#[test]
fn a_deaf_or_mute_station_misses_frames_only_if_it_is_deaf() {
    for wire in WIRES {
        for (kind, expected) in [("deaf", [0, 2, 3]), ("mute", [0, 3, 3])] {
            let text = frames(1, "broadcast", &[20, 120, 220]) + &fault(kind, "2", 110, 100);
            assert_eq!(received(&run(&text, &format!("stations=3 {wire}"))), expected, "{kind} {wire}");
        }
    }
}

#[test]
fn a_deaf_station_disturbs_a_frame_and_a_mute_one_does_not() {
    for wire in WIRES {
        // The second sender begins with the first, or cannot hear that it has.
        let text = frames(1, "3", &[20]) + &frames(2, "3", &[20]);
        let settings = format!("stations=3 duration=150us cam.attempts=1 {wire}");
        let deaf = run(&(text.clone() + &fault("deaf", "1-2", 0, 200)), &settings);
        assert_eq!((deaf.collisions.total, deaf.frames.delivered), (1, 0), "{wire}");
        assert_eq!(deaf.events["collision"], 0, "neither sender knows: {wire}");

        // An `unplugged` that ends meanwhile does not put it back on the wire.
        let mute = run(&(text + &fault("mute", "2", 0, 200) + &fault("unplugged", "2", 0, 21)), &settings);
        let delivered = [0, 1].map(|at| mute.stations[at].delivered);
        assert_eq!((mute.collisions.total, delivered, mute.stations[0].events.collision), (0, [1, 0], 0), "{wire}");
    }
}

#[test]
fn both_halves_of_a_cut_cable_run_on_and_do_not_collide() {
    for wire in &WIRES[..3] {
        let settings = format!("stations=4 wire.delay=20ns {wire}");
        let text = frames(1, "2", &[20, 120]) + &frames(4, "3", &[20, 120]) + &frames(2, "3", &[220]);
        let report = run(&(text + &fault("cut", "3-4", 10, 100) + &fault("cut", "3-4", 50, 150)), &settings);
        assert_all_delivered(&report, 5);
        assert_eq!((report.collisions.total, report.events["collision"]), (0, 0), "{wire}");
        assert!(report.queue_wait_s.max < 20e-6, "neither half waits for the other: {wire} {report}");

        let text = frames(2, "broadcast", &[20, 120, 220, 320]);
        let report = run(&(text + &fault("cut", "3-4", 110, 100) + &fault("cut", "4", 110, 200)), &settings);
        assert_eq!(received(&report), [4, 0, 3, 2], "{wire}");
    }
}

#[test]
fn signals_collide_when_a_cut_cable_is_joined_under_them() {
    let text = frames(1, "2", &[20]) + &frames(4, "3", &[20]) + &fault("cut", "3-4", 0, 30);
    let report = run(&text, "stations=4 policy=csma cam.attempts=1");
    assert_eq!((report.collisions.total, report.frames.delivered), (1, 0));
}

#[test]
fn a_cut_that_is_not_the_far_end_of_a_bus_is_refused() {
    let refusal = |stations, settings: &str| {
        let settings: Vec<_> = settings.split_whitespace().collect();
        let scenario = Scenario::from_toml(&fault("cut", stations, 0, 1), &settings);
        scenario.and_then(|scenario| scenario.design()).err().map(|error| error.to_string()).unwrap_or_default()
    };
    for (stations, settings, expected) in [
        ("5-6", "", "stations = \"5-8\""),
        ("1-3", "", "stations = \"4-8\""),
        ("all", "", "stations = \"8\""),
        ("3", "stations=3 wire.positions=[0,1,0.5]", "stations = \"2-3\""),
        ("1", "stations=1", "no two halves"),
        ("8", "wire.topology=equal", "only a bus"),
        ("8", "wire.topology=headend", "only a bus"),
        ("8", "policy=ethernet cam.phy=mii", "only a bus"),
    ] {
        let text = refusal(stations, settings);
        assert!(text.contains("fault.1.") && text.contains(expected), "{stations} {settings}: {text}");
    }
    assert_eq!(refusal("2", "stations=3 wire.positions=[0,1,0.5]"), "");
}

/// Each source's `late` and `late_healthy`, where each frame has this deadline.
fn lateness(traffic: &str, deadline: &str, faults: &str, settings: &str) -> Vec<(u64, u64)> {
    let traffic = traffic.replace("[[traffic]]\n", &format!("[[traffic]]\ndeadline = '{deadline}'\n"));
    let report = run(&format!("[expect]\nlate_healthy = 0\n{traffic}{faults}"), &format!("stations=4 {settings}"));
    let verdict = &report.expectations[0];
    assert_eq!((verdict.name.as_str(), verdict.measured as u64), ("late_healthy", report.late_healthy()));
    assert_eq!((verdict.ok, verdict.first_frame.is_none()), (report.late_healthy() == 0, verdict.ok));
    report.sources.iter().map(|source| (source.late, source.late_healthy)).collect()
}

#[test]
fn late_healthy_leaves_out_the_stations_that_a_fault_names() {
    let traffic =
        frames(1, "2", &[0]) + &frames(1, "4", &[50]) + &frames(1, "broadcast", &[100]) + &frames(4, "1", &[150]);
    let (unplugged, csma) = (fault("unplugged", "4", 0, 500), "policy=csma cam.attempts=1");
    assert_eq!(lateness(&traffic, "40 us", &unplugged, csma), [(0, 0), (1, 0), (1, 0), (1, 0)]);
    assert_eq!(lateness(&traffic, "5 us", &unplugged, csma), [(1, 1), (1, 0), (1, 1), (1, 0)]);
    assert_eq!(lateness(&traffic, "40 us", &fault("deaf", "all", 0, 500), csma), [(1, 1); 4]);
    // A sick host that reads late holds up no healthy one.
    assert_eq!(
        lateness(&traffic, "40 us", &fault("stalled-host", "4", 0, 300), csma),
        [(0, 0), (1, 0), (1, 0), (0, 0)]
    );
}

#[test]
fn late_healthy_counts_frames_that_still_wait() {
    // The broadcast is still being repeated for station 4 when the run ends, and the other frame waits behind it.
    let traffic = frames(1, "broadcast", &[0]) + &frames(1, "2", &[1]);
    let unplugged = fault("unplugged", "4", 0, 500);
    assert_eq!(lateness(&traffic, "100 us", &unplugged, "policy=dp duration=200us"), [(1, 0), (1, 1)]);

    // No frame gets out, and most never leave their host.
    let flood = |to| frames(1, to, &[0]) + "count = 1000\n";
    let stuck = fault("stuck-active", "all", 0, 500) + &unplugged;
    let late = lateness(&(flood("2") + &flood("4") + &flood("broadcast")), "10 us", &stuck, "duration=50us");
    assert_eq!(late, [(1000, 1000), (1000, 0), (1000, 1000)]);
}

#[test]
fn the_events_of_the_stations_add_up_to_those_of_the_report() {
    let report = run("", "stations=70 runs=3 frames=5 warmup=0 load=0.9 payload=4 cam.ack=frame");
    let stations = serde_json::to_value(&report.stations).unwrap();
    assert!(report.events["rx_frame"] > 0 && report.events["runt"] > 0, "{:?}", report.events);
    for (name, &total) in &report.events {
        let counts = stations.as_array().unwrap().iter().map(|station| station["events"][name].as_u64().unwrap());
        assert_eq!(counts.sum::<u64>(), total, "{name}");
    }
}

#[test]
fn a_lost_broadcast_is_put_down_to_an_absent_member_only_after_its_attempts() {
    let text = frames(1, "broadcast", &[20]) + &fault("unplugged", "3", 0, 900);
    let cause = |report: Report| report.mishaps.iter().map(|mishap| mishap.cause).collect::<Vec<_>>();
    let settings = "stations=3 policy=dp cam.dp.absent_after=2";
    // The first broadcast after a boot fails unless every member answers.
    assert_eq!(cause(run(&(frames(1, "broadcast", &[400]) + &text), settings)), [Cause::MemberGivenUp]);
    assert_eq!(cause(run(&text, &format!("{settings} traffic.1.acknowledged=false"))), [Cause::NoAcks]);

    // The planted bug: status 0 after the only attempt.
    let scenario = scenario(&text, &format!("{settings} cam.attempts=1"));
    let planted = run_tampered(&scenario, |layout: &Layout, outputs: &mut [u64]| {
        layout.output("tx_status").unwrap().set(outputs, 0, 0)
    });
    assert_eq!(cause(planted), [Cause::Broadcast]);
}
