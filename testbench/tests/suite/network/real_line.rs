//! A line with loop delay, stretch, jitter and glitches, as the stations' pins see it.

use csma_cam_testbench::engine::EngineKind;
use csma_cam_testbench::network::Cycle;
use csma_cam_testbench::scenario::{BitRate, Seconds, Stretch};
use csma_cam_testbench::{Network, Observer, Options, Report, Result, Scenario, simulate, simulate_many};

use super::{repeatable, run, run_tampered, scenario};
use crate::csma::Folder;

const REAL: &str = include_str!("../../support/real_line.toml");

/// The cycles in which one station's `line_tx` and `line_rx` changed.
#[derive(Default)]
struct Edges {
    lane: usize,
    sent: Vec<u64>,
    heard: Vec<u64>,
}

impl Observer for Edges {
    fn watches_cycles(&self) -> bool {
        true
    }

    fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
        let layout = cycle.engine.layout();
        let (tx, rx) = (layout.output("line_tx").unwrap(), layout.input("line_rx").unwrap());
        let (inputs, outputs) = cycle.engine.planes();
        for (edges, level) in
            [(&mut self.sent, tx.get(outputs, self.lane)), (&mut self.heard, rx.get(inputs, self.lane))]
        {
            edges.extend((edges.len() as u64 % 2 != level).then_some(cycle.number));
        }
        Ok(())
    }
}

fn edges(station: usize, cycles: u64, settings: &str) -> Edges {
    let mut edges = Edges { lane: station - 1, ..Edges::default() };
    let mut network = Network::new(&scenario("", settings), &Options::default()).unwrap();
    network.step_observed(cycles, &mut edges).unwrap();
    edges
}

#[test]
fn an_echo_comes_after_the_loop_delay_and_falls_after_its_own_stretch() {
    // A cycle is 12.5 ns. An echo within the first cycle after the clock edge is as prompt as on an ideal wire.
    for (station, rise, fall) in [(1, 3, 4), (2, 3, 2), (3, 3, 3)] {
        let line = "stations=3 wire.loop_delay=44ns wire.stretch=['7ns','-7ns','5ns']";
        let found = edges(station, 3000, &format!("{line} traffic.from={station} traffic.at=1us payload=4"));
        assert!(found.sent.len() > 100 && found.sent.len() == found.heard.len());
        for (sent, heard) in found.sent.chunks(2).zip(found.heard.chunks(2)) {
            assert_eq!((heard[0] - sent[0], heard[1] - sent[1]), (rise, fall), "station {station}");
        }
    }
}

#[test]
fn glitches_have_their_width_and_rate() {
    // 2,000 pulses come in 20 ms. One of 0.4 cycles meets a clock edge 4 times in 10.
    for (line, width, pulses, samples) in
        [("", "25ns", 2000.0, 4000.0), ("", "5ns", 800.0, 800.0), ("wire.jitter=1ns", "30ns", 2000.0, 4800.0)]
    {
        let fault = format!("fault.kind=glitches fault.stations=2 fault.width={width} fault.rate=1e5");
        let settings = format!("stations=2 load=0 {line} {fault} fault.at=1ms fault.duration=20ms");
        let heard = edges(2, 1_800_000, &settings).heard;
        let active: u64 = heard.chunks(2).map(|pulse| pulse[1] - pulse[0]).sum();
        for (found, expected) in [(heard.len() as f64 / 2.0, pulses), (active as f64, samples)] {
            assert!((found / expected - 1.0).abs() < 0.1, "{width}: {found}, not {expected}");
        }
        assert!(heard.iter().all(|cycle| (80_000..=1_680_000).contains(cycle)));
        assert!(edges(1, 100_000, &settings).heard.is_empty());
    }
}

#[test]
fn a_line_past_what_any_receiver_can_follow_delivers_nothing() {
    let delivered = |line: &str| run("", &format!("stations=3 duration=2ms payload=8 {line}")).frames.delivered;
    assert!(delivered("wire.stretch=5ns wire.jitter=2ns") > 20);
    assert_eq!(
        [delivered("wire.stretch=50ns"), delivered("wire.stretch=-50ns"), delivered("wire.jitter=40ns")],
        [0; 3]
    );
}

#[test]
fn zeros_make_an_ideal_wire_and_a_length_is_a_delay() {
    let digest = |settings: &str| run("wire.delay = '3 us'", &format!("frames=20 {settings}")).wire_digest;
    assert_eq!(digest("wire.loop_delay=0 wire.stretch=0 wire.jitter=0"), digest(""));
    assert_eq!(digest("wire.length=40m"), digest("wire.delay=200ns"));
    assert_ne!(digest("wire.length=40m"), digest(""));
}

#[test]
fn packing_and_skipping_change_nothing_on_a_real_line() {
    let design = "cam.slot_bits=96 cam.echo_bits=12 wire.addresses= policy=csma-q";
    let variants = [
        "stations=5 wire.topology=equal",
        "stations=70",
        "stations=9 wire.loop_delay= wire.stretch= wire.jitter=",
        "stations=61 wire.topology=headend",
        "load=0.05",
    ];
    let scenarios = variants.map(|variant| scenario(REAL, &format!("{design} {variant} runs=2")));
    let reports = |lanes| -> Vec<Report> {
        let mut options = Options::default();
        (options.threads, options.lanes) = (Some(1), Some(lanes));
        simulate_many(&scenarios, &options).unwrap().into_iter().map(repeatable).collect()
    };
    let alone = reports(1);
    assert!(alone.iter().all(|report| report.frames.delivered > 0));
    assert_eq!(reports(4096), alone);

    for policy in ["log-q", "cf"] {
        let settings = format!("policy={policy} wire.addresses= load=0.05 wire.clock_ppm=20 duration=3ms");
        let skipping = run(REAL, &settings);
        assert!(skipping.frames.delivered > 0, "{policy}");
        assert_eq!(repeatable(run_tampered(&scenario(REAL, &settings), |_, _| {})), repeatable(skipping), "{policy}");
    }
}

#[test]
fn the_source_agrees_with_the_sliced_engine() {
    let scenario = scenario(REAL, "duration=50us");
    let on = |engine| repeatable(simulate(&scenario, &Options::on(engine)).unwrap());
    assert_eq!(on(EngineKind::RustHdl), on(EngineKind::Sliced));
}

#[test]
fn a_transceiver_fills_in_what_is_left_out() {
    let resolved = |settings: &str| {
        let given = scenario("cam.bit_rate = '1 Mbit/s'\nwire.length = '40 m'", settings);
        let resolved = given.resolved(&given.design().unwrap());
        assert_eq!(scenario(&resolved.to_toml().unwrap(), ""), resolved);
        (resolved.wire.loop_delay.unwrap(), resolved.wire.stretch.unwrap(), resolved.cam.config.invert_line)
    };
    let range = |least, most| Stretch::Range(Seconds(least), Seconds(most));
    assert_eq!(resolved("wire.transceiver=can"), (Seconds(255e-9), range(-70e-9, 130e-9), true));
    assert_eq!(resolved("wire.transceiver=M-LVDS"), (Seconds(15e-9), range(-7e-9, 7e-9), false));
    assert_eq!(resolved("wire.transceiver=can-fd wire.loop_delay=0"), (Seconds(0.0), range(-25e-9, 90e-9), true));
    let given = resolved("wire.transceiver=can-fd wire.stretch=±9ns cam.invert_line=false");
    assert_eq!(given, (Seconds(255e-9), range(-9e-9, 9e-9), false));
    assert_eq!([1, 2, 3, 4].map(|number| range(-2.0, 4.0).of(number, 4).0), [4.0, -2.0, 0.0, 2.0]);
}

#[test]
fn a_wrong_key_of_a_real_line_is_refused_with_the_fix() {
    let cases = [
        ("wire.delay = '40m'", "write wire.length = \"40 m\" for the cable, or this delay as \"200 ns\""),
        ("fault = { kind = 'long-cable', delay = '2 km' }", "this delay as \"10 us\""),
        ("wire.length = '2 us'", "write wire.delay = \"2 us\""),
        ("wire.length = 40", "write \"40 m\""),
        ("wire.length = '-1 m'", "the nearest valid value is 0 m"),
        ("wire = { length = '40 m', delay = '2 us' }", "give only one"),
        ("wire.stretch = ['-20 ns', '80 ns']", "2 times for 8 stations"),
        ("wire.stretch = '80 ns..-20 ns'", "write \"-20 ns..80 ns\""),
        ("wire.stretch = 80", "has no unit"),
        ("wire.jitter = '-1 ns'", "wire.jitter: -1 ns is outside"),
        ("wire.loop_delay = '1 s'", "the nearest valid value is 625 us"),
        ("wire = { jitter = '1 ns', delay = '1 ms' }", "use at most 625 us"),
        ("wire.transceiver = 'rs-485'", "m-lvds"),
        ("fault = { kind = 'glitches', width = '25 ns' }", "need a `width`"),
        ("fault = { kind = 'glitches', width = '25 ns', rate = 1e12 }", "fault.1.rate"),
        ("fault = { kind = 'reset', width = '25 ns' }", "takes only"),
    ];
    for (text, expected) in cases {
        let error = Scenario::from_toml(text, &[]).map_or_else(|error| error.to_string(), |_| "no error".into());
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn a_line_too_bad_for_its_rate_is_refused_with_a_rate_that_delivers() {
    let folder = Folder::new();
    let line = "--set wire.transceiver=can --set wire.length=10m --stations 3";
    let refusal = folder.csma(&format!("verilog {line} -o rtl"));
    let message = refusal.err.clone();
    refusal.refused(&["cam.bit_rate"]);
    assert!(folder.csma(&format!("sim {line} --duration 10us")).ok().err.contains("cam.bit_rate"));

    let words: Vec<&str> = message.split([' ', '"', '\n', ';']).collect();
    let rates = words.windows(2).filter(|pair| pair[1].contains("bit/s")).filter_map(|pair| pair.concat().parse().ok());
    let rate = rates.map(|BitRate(rate)| rate).reduce(f64::min).expect("a rate");
    let slower = format!("{line} --set cam.bit_rate={rate}");
    folder.csma(&format!("verilog {slower} -o rtl")).ok();
    let report = folder.csma(&format!("sim {slower} --set wire.clock_ppm=100 --frames 40 --payload 16 --json")).json();
    assert_eq!(report["frames"]["delivered"], 40);
}

#[test]
fn can_is_refused_at_rates_that_only_one_chips_own_loop_would_bear() {
    for (line, is_safe) in [("can 2", false), ("can 1.7", true), ("can-fd 2.8", false), ("can-fd 2.5", true)] {
        let settings = format!("wire.transceiver={}Mbit/s", line.replace(' ', " cam.bit_rate="));
        assert_eq!(scenario("", &settings).design().unwrap().hazards().is_empty(), is_safe, "{line}");
    }
}

#[test]
fn a_jam_that_may_outlast_the_time_out_of_can_is_a_warning() {
    let warnings = |settings: &str| {
        let design = scenario("", &format!("policy=ethernet {settings}")).design().unwrap();
        design.warnings().iter().map(ToString::to_string).collect::<String>()
    };
    let warning = warnings("wire.transceiver=can cam.bit_rate=10kbit/s");
    assert!(
        warning.contains("33 bits") && warning.contains("after 3.0") && warning.contains("120 kbit/s"),
        "{warning}"
    );
    assert_eq!(warnings("wire.transceiver=can cam.bit_rate=120kbit/s"), "");
    assert_eq!(warnings("wire.transceiver=m-lvds cam.bit_rate=10kbit/s"), "");
}

#[test]
fn default_times_cover_a_loop_delay_of_many_bits() {
    for policy in ["log-q", "dp", "cf", "ethernet"] {
        let line = "wire.loop_delay=2us wire.stretch=5ns wire.length=10m";
        let report = run("", &format!("{line} policy={policy} stations=3 load=saturated payload=8 frames=40"));
        assert_eq!((report.frames.delivered, report.mishaps), (40, vec![]), "{policy}");
    }
}
