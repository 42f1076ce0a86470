//! Stations with Ethernet PHYs on a hub.

use csma_cam_testbench::network::{SignalKind, WireSignal};
use csma_cam_testbench::{Observer, Options, Result, Scenario, simulate, simulate_observed};

use super::{assert_all_delivered, repeatable, run, run_tampered, scenario};

const PHYS: [&str; 2] = ["mii", "rmii"];

/// Both PHYs under both families of policies.
fn builds() -> impl Iterator<Item = String> {
    PHYS.into_iter().flat_map(|phy| ["ethernet", "log-q"].map(|policy| format!("cam.phy={phy} policy={policy}")))
}

const EVENTFUL: &str = "
    frames = 24
    wire = { stations = 4, clock_ppm = 100, bit_error_rate = 1e-4 }
    traffic = [{ load = 0.7, payload_bytes = { uniform = [1, 80] } }, { from = 1, to = 'broadcast', at = '100 us' }]
    fault = [
        { kind = 'noise', at = '200 us', duration = '10 us' },
        { kind = 'power-cycle', stations = 3, at = '400 us' },
        { kind = 'unplugged', stations = 2, at = '500 us', duration = '200 us' },
    ]
";

#[derive(Default)]
struct Signals(Vec<WireSignal>);

impl Observer for Signals {
    fn signal(&mut self, signal: &WireSignal) -> Result<()> {
        self.0.push(*signal);
        Ok(())
    }
}

#[test]
fn a_busy_segment_delivers_every_frame_and_its_collisions_are_a_preamble_and_a_jam() {
    const BUSY: &str = "
        wire = { stations = 5, length = '200 m', clock_ppm = 100 }
        traffic = [{ at = '0 s', count = 8, payload_bytes = 46 }, { at = '0 s', to = 'broadcast', payload_bytes = 1 }]
    ";
    for build in builds() {
        let (scenario, mut signals) = (scenario(BUSY, &build), Signals::default());
        let report = simulate_observed(&scenario, &Options::default(), &mut signals).unwrap();
        assert_all_delivered(&report, 45);
        assert!(report.collisions.total > 3, "{build}");
        let bits = |cycles: u64| (cycles as f64 / scenario.clock_hz() * 10e6).round() as u64;
        for signal in signals.0 {
            let (length, jam) = (bits(signal.end - signal.start), signal.jam_start.map(|at| bits(signal.end - at)));
            match signal.kind {
                SignalKind::Data => assert_eq!((length, signal.has_collided, jam), (576, false, None), "{build}"),
                _ => assert!(
                    (96..256).contains(&length) && signal.has_collided && jam == Some(32),
                    "{build}: {signal:?}"
                ),
            }
        }
    }
}

#[test]
fn the_longest_frames_survive_clocks_that_drift() {
    for phy in PHYS {
        let report = run(
            "traffic = { at = '0 s', payload_bytes = 1504 }",
            &format!("cam.phy={phy} stations=4 wire.clock_ppm=500 runs=4"),
        );
        assert_all_delivered(&report, 16);
    }
}

#[test]
fn log_q_on_mii_keeps_the_longest_wait_of_fifty_saturated_stations_within_1_3_n() {
    let report =
        simulate(&Scenario::load("papers/hainich", &["cam.phy=mii", "frames=1000"]).unwrap(), &Options::default())
            .unwrap();
    assert_eq!((report.frames.lost, report.frames.failed), (0, 0));
    assert!((49.0..=65.0).contains(&report.access_wait_frames.max), "{:?}", report.access_wait_frames);
}

#[test]
fn the_last_sender_of_a_small_log_q_network_does_not_keep_the_line() {
    for (phy, stations) in PHYS.into_iter().flat_map(|phy| [(phy, 2), (phy, 4)]) {
        let report = run("", &format!("cam.phy={phy} stations={stations} load=saturated payload=1 frames=80"));
        let longest = report.access_wait_frames.max;
        assert!(report.fairness > 0.95 && longest <= 12.0, "{stations} on {phy}: {} and {longest}", report.fairness);
    }
}

#[test]
fn the_scoreboard_finds_a_wrong_nibble_and_a_wrong_byte() {
    for phy in PHYS {
        let scenario = scenario("traffic = { from = 1, to = 2, at = '0 s' }", &format!("cam.phy={phy} stations=2"));
        let tampered = |port: String, enable: String, cycles: std::ops::Range<u32>| {
            let mut enabled = 0;
            run_tampered(&scenario, move |layout, outputs| {
                let (port, lane) = (layout.output(&port).unwrap(), usize::from(port.starts_with("m_")));
                enabled += layout.output(&enable).unwrap().get(outputs, lane) as u32;
                if cycles.contains(&enabled) {
                    port.set(outputs, lane, port.get(outputs, lane) ^ 1);
                }
            })
        };
        let sent = tampered(format!("{phy}_txd"), format!("{phy}_tx_en"), 2000..2032);
        assert_eq!((sent.frames.lost, sent.events["crc_error"]), (1, 1), "{phy}");
        let received = tampered("m_axis_tdata".into(), "m_axis_tvalid".into(), 20..21);
        assert_eq!((received.frames.lost, received.frames.corrupted), (1, 1), "{phy}");
    }
}

#[test]
fn bit_errors_strike_as_often_as_asked_and_reach_no_host() {
    for phy in PHYS {
        let settings = "stations=2 traffic.from=1 load=saturated payload=107 frames=60 runs=8 wire.bit_error_rate=2e-4";
        let frames = run("", &format!("cam.phy={phy} {settings}")).frames;
        // A frame has 1,000 bits after its delimiter, so 18% are struck: 87, give or take 9.
        assert!((60..120).contains(&frames.lost) && frames.corrupted == 0, "{phy}: {frames:?}");
    }
}

#[test]
fn every_fault_does_harm_and_traffic_resumes_after_it() {
    const TRAFFIC: &str = "
        wire.stations = 4
        [[traffic]]
        period = '400 us'
        phase = 'spread'
        count = 6
        payload_bytes = 40
        [[traffic]]
        start = '5 ms'
        period = '400 us'
        phase = 'spread'
        count = 1
    ";
    let kinds =
        ["noise", "reset", "power-cycle", "unplugged", "stuck-active", "glitches', width = '50 ns', rate = '1e5"];
    for (build, kind) in builds().flat_map(|build| kinds.map(|kind| (build.clone(), kind))) {
        let fault = format!("fault = {{ kind = '{kind}', stations = '1-2', at = '420 us', duration = '900 us' }}");
        let report = run(&format!("{fault}\n{TRAFFIC}"), &format!("{build} cam.attempts=5"));
        let (during, after) = (report.sources[0].frames, report.sources[1].frames);
        assert!(during.delivered < 24 && during.pending == 0, "{build}, {kind}: {during:?}");
        assert_eq!((after.delivered, report.frames.corrupted, report.frames.duplicated), (4, 0, 0), "{build}, {kind}");
    }
}

#[test]
fn a_sender_without_a_link_is_told_so_on_mii() {
    // The second station's PHY also stops its clocks.
    const UNPLUGGED: &str = "
        wire.stations = 3
        traffic = { from = '1-2', to = 3, at = '10 us', count = 2 }
        fault = { kind = 'unplugged', stations = '1-2' }
    ";
    let report = run(UNPLUGGED, "cam.phy=mii cam.attempts=2");
    assert_eq!((report.statuses.no_echo, report.frames.lost), (4, 0), "{:?}", report.statuses);
}

#[test]
fn a_station_without_a_link_gets_no_frame_from_itself() {
    for station in 1..=4 {
        let text = format!(
            "traffic = {{ from = {station}, to = {station}, period = '200 us', phase = 'spread', count = 6 }}
             fault = {{ kind = 'unplugged', stations = {station}, at = '450 us' }}"
        );
        let report = run(&text, "cam.phy=mii stations=4 cam.attempts=2");
        let frames = report.frames;
        assert_eq!((frames.delivered, frames.failed, frames.pending), (2, 4, 0), "{station}: {frames:?}");
        assert_eq!((frames.delivered_unconfirmed, frames.corrupted, frames.lost), (0, 0, 0), "{station}: {frames:?}");
    }
}

#[test]
fn packing_and_skipping_change_nothing_on_a_segment() {
    for phy in PHYS {
        let pooled = scenario(EVENTFUL, &format!("cam.phy={phy} runs=3"));
        let [alone, packed] = [1, 1024].map(|lanes| {
            let mut options = Options::default();
            (options.threads, options.lanes) = (Some(1), Some(lanes));
            repeatable(simulate(&pooled, &options).unwrap())
        });
        assert!(alone.frames.delivered > 30, "{phy}: {:?}", alone.frames);
        assert_eq!(alone, packed, "{phy}");

        let light = scenario(EVENTFUL, &format!("cam.phy={phy} policy=ethernet traffic.1.load=0.2"));
        let skipping = simulate(&light, &Options::default()).unwrap();
        assert_eq!(repeatable(run_tampered(&light, |_, _| {})), repeatable(skipping), "{phy}");
    }
}

#[test]
fn keys_of_another_line_are_refused_with_the_fix() {
    let keys = ["topology=headend", "transceiver=can", "loop_delay=10ns", "stretch=10ns", "jitter=1ns"];
    for (phy, setting) in PHYS.into_iter().flat_map(|phy| keys.map(|key| (phy, format!("wire.{key}")))) {
        let error = Scenario::from_toml("", &[&format!("cam.phy={phy}"), &setting]).unwrap_err().to_string();
        assert!(error.contains(&format!("--set {setting}")) && error.contains("leave the key out"), "{error}");
    }
    let error = Scenario::from_toml("", &["cam.phy=mii", "wire.clock_ppm=501"]).unwrap_err().to_string();
    assert!(error.contains("nearest valid value is 500"), "{error}");
}
