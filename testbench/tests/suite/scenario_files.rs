//! Scenario files as people save and spell them, and what they are told when one is wrong.

use std::fs;
use std::path::Path;

use csma_cam_testbench::Scenario;
use csma_cam_testbench::scenario::{Arrivals, Destination, Payload, Seconds, Topology};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::csma::Folder;

const PLAIN: &str = r#"title = "Café"
frames = 1000

[cam]
policy = "log-q"
bit_rate = "10 Mbit/s"

[wire]
stations = 4
topology = "headend"
delay = "2 µs"

[[traffic]]
from = "1-3"
load = 1.0
payload_bytes = { weighted = [[16, 3.0], [100, 1.0]] }

[[fault]]
kind = "stuck-active"
at = "1 ms"
duration = "20 us"
every = "5 ms"
"#;

fn scenario(text: &str, overrides: &[&str]) -> Scenario {
    Scenario::from_toml(text, overrides).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_refused(text: &str, overrides: &[&str], words: &[&str]) {
    let error = Scenario::from_toml(text, overrides).expect_err(text);
    assert_eq!(error.exit_status(), 2);
    for word in words {
        assert!(error.to_string().contains(word), "no `{word}` in: {error}");
    }
}

#[test]
fn a_file_means_what_it_says() {
    let read = scenario(PLAIN, &[]);
    assert_eq!((read.frames, read.clock_hz()), (Some(1000), 80e6));
    assert_eq!((read.wire.topology, read.wire.delay), (Topology::Headend, Seconds(2e-6)));
    assert_eq!(read.traffic[0].from.addresses(4), [1, 2, 3]);
    assert_eq!((read.traffic[0].arrivals(), &read.traffic[0].to), (Arrivals::Load(1.0), &Destination::Random));
    assert_eq!(read.traffic[0].payload_bytes.mean_of(|bytes| bytes as f64), 37.0);
    assert_eq!(read.faults[0].duration, Some(Seconds(20e-6)));
}

#[test]
fn the_cam_learns_the_wire_of_each_topology() {
    for (topology, round_trip, echo) in [("bus", 320, 0), ("equal", 480, 0), ("headend", 320, 160)] {
        let medium = scenario(PLAIN, &[&format!("wire.topology={topology}")]).medium();
        assert_eq!((medium.one_way_clocks, medium.round_trip_clocks, medium.echo_clocks), (160, round_trip, echo));
        assert_eq!((medium.stations, medium.longest_payload_bytes), (4, 100));
    }
}

#[test]
fn every_encoding_and_line_end_reads_the_same() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{PLAIN}");
    let saved = [
        marked.clone().into_bytes(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PLAIN, u16::to_le_bytes),
        utf16(PLAIN, u16::to_be_bytes),
        PLAIN.chars().map(|c| c as u8).collect(),
        PLAIN.replace('\n', "\r\n").into_bytes(),
        PLAIN.replace('\n', "\r").into_bytes(),
        PLAIN.replace(" = ", "\u{a0}=\t").into_bytes(),
        format!("{}\x1a", PLAIN.trim_end()).into_bytes(),
    ];
    let folder = Folder::new();
    for (index, bytes) in saved.iter().enumerate() {
        folder.write("saved.toml", bytes);
        assert_eq!(Scenario::load(folder.path("saved.toml"), &[]), Ok(scenario(PLAIN, &[])), "form {index}");
    }
}

#[test]
fn every_spelling_reads_the_same() {
    let spellings: [(&str, &[&str]); 9] = [
        ("log-q", &["Log-Q", "log_q", "LOGQ", " log q "]),
        ("10 Mbit/s", &["10 Mbps", "10Mb/s", "10000 kbit/s", "1e7", "0.01 Gbps", "10 mbps", "10M"]),
        ("2 µs", &["2us", "2 μs", "0.002 ms", "2000ns", "2e-6 s", "2 usec", "2 US"]),
        ("load = 1.0", &["load = 1", "load = \"100%\"", "Load = \"1\""]),
        ("frames = 1000", &["frames = 1e3", "frames = 1000.0", "frames = \"1000\"", "FRAMES = 1_000"]),
        ("\"1-3\"", &["[1, 2, 3]", "\"3, 1, 2\"", "[\"1-2\", 3, 2]", "\"1 – 3\""]),
        ("bit_rate", &["bit-rate", "Bit_Rate"]),
        ("stuck-active", &["Stuck_Active", "stuck active"]),
        ("[[traffic]]", &["[traffic]", "[[Traffic]]"]),
    ];
    for (usual, others) in spellings {
        for other in others {
            assert_eq!(scenario(&PLAIN.replace(usual, other), &[]), scenario(PLAIN, &[]), "{other}");
        }
    }
}

#[test]
fn a_value_may_have_the_unit_that_its_key_implies() {
    let periodic = "[[traffic]]\nperiod = '1 ms'\n[[fault]]\nkind = 'glitches'\nwidth = '40 ns'\nrate = 1";
    let same: [(&str, &str, &str, &[&str]); 9] = [
        ("", "wire.clock_ppm", "100", &["100 ppm", "±100ppm", "+/-100 PPM", "±100", "0.01%"]),
        ("", "traffic.rate", "100", &["100 Hz", "0.1 kHz", "100/s", "100 frames/s", "6000 per minute"]),
        (periodic, "fault.rate", "3e6", &["3 MHz", "3/us"]),
        ("", "wire.jitter", "3 ns", &["±3 ns", "+/- 3ns"]),
        (periodic, "traffic.jitter", "6 us", &["±3 us"]),
        ("", "wire.bit_error_rate", "1e-5", &["10 ppm", "0.001%"]),
        ("", "cam.buffer_bytes", "4096", &["4096 bytes", "4 kB", "4KiB"]),
        ("", "cam.slot_bits", "512", &["512 bits", "512 bit times"]),
        ("", "frames", "1000", &["1000 frames"]),
    ];
    for (text, key, plain, others) in same {
        let with = |value| scenario(text, &[&format!("{key}={value}")]);
        others.iter().for_each(|&other| assert_eq!(with(other), with(plain), "{key} = {other}"));
    }
    let file = scenario("wire = { clock_ppm = '100 ppm', jitter = '±3 ns' }\n[[traffic]]\nrate = '100 Hz'", &[]);
    assert_eq!(
        (file.wire.clock_ppm, file.wire.jitter, file.traffic[0].rate),
        (100.0, Some(Seconds(3e-9)), Some(100.0))
    );
    for wrong in ["wire.clock_ppm=100 Hz", "traffic.rate=1 mHz", "traffic.rate=±5 Hz", "wire.delay=±3 ns"] {
        assert_refused("", &[wrong], &[wrong]);
    }
}

#[test]
fn the_advice_on_a_comma_is_a_line_that_works() {
    for (table, wrong, right) in [
        ("[[traffic]]", "load = 0,5", "load = 0.5"),
        ("[[traffic]]", "load = 0,500", "load = 0.500"),
        ("[[traffic]]", "rate = 1.000,5", "rate = 1000.5"),
        ("[[traffic]]", "from = 1,2,3", "from = [1, 2, 3]"),
        ("[[traffic]]", "to = 1,2", "to = [1, 2]"),
        ("[wire]", "delay = 1,5 us", "delay = \"1.5 us\""),
        ("[wire]", "stations = 1,024", "stations = 1024"),
        ("[wire]", "stations = 4,", "stations = 4"),
        ("", "frames = 1,000,000", "frames = 1000000"),
    ] {
        assert_refused(&format!("{table}\n{wrong}"), &[], &[&format!("; write {right}\n")]);
        scenario(&format!("{table}\n{right}"), &[]);
    }
    assert_refused("", &["load=0,5"], &["write \"0.5\"\n"]);
    assert_refused("", &["wire.clock_ppm=2,5"], &["write 2.5\n"]);
}

#[test]
fn an_error_points_at_its_line_and_names_the_nearest_valid_value() {
    let mistakes = [
        ("frames = 1000", "frames = -5", "such as 0"),
        ("frames = 1000", "frames = 99.7", "such as 100"),
        ("frames = 1000", "frames = 0", "nearest valid value is 1"),
        ("frames = 1000", "frames = 1,000", "frames = 1.000 or frames = 1000"),
        ("frames = 1000", "```toml", "Markdown"),
        ("frames = 1000", "slot_bits = 128", "`cam.slot_bits`"),
        ("policy = \"log-q\"", "policy = \"log-k\"", "`log-q`"),
        ("policy = \"log-q\"", "policy = log-q", "policy = \"log-q\""),
        ("policy = \"log-q\"", "policy = “log-q”", "straight quotes"),
        ("policy = \"log-q\"", "buffer_bytes = 1000", "1024"),
        ("bit_rate = \"10 Mbit/s\"", "bit_rate = \"10 MB/s\"", "bits or bytes"),
        ("bit_rate = \"10 Mbit/s\"", "bit_rate = \"10 MHz\"", "\"10 Mbit/s\""),
        ("bit_rate = \"10 Mbit/s\"", "bitrate = 1e6", "`bit_rate`"),
        ("stations = 4", "statoins = 4", "did you mean `stations`"),
        ("stations = 4", "stations = 1000000", "nearest valid value is 16384"),
        ("stations = 4", "seed = 4", "at the top"),
        ("stations = 4", "clock_ppm = nan", "expected a number"),
        ("topology = \"headend\"", "topology = \"equals\"", "did you mean `equal`"),
        ("delay = \"2 µs\"", "delay = 2", "\"2 us\""),
        ("delay = \"2 µs\"", "delay = 2us", "delay = \"2us\""),
        ("delay = \"2 µs\"", "delay = \"1,5 us\"", "\"1.5 us\""),
        ("delay = \"2 µs\"", "delay = \"2 s\"", "at most 12.5 ms"),
        ("from = \"1-3\"", "from = \"1-5\"", "the nearest is 4"),
        ("from = \"1-3\"", "from = 0", "the nearest is 1"),
        ("from = \"1-3\"", "to = \"brodcast\"", "did you mean \"broadcast\""),
        ("from = \"1-3\"", "period = \"1 ms\"", "`load` already says"),
        ("load = 1.0", "load = \"saturate\"", "did you mean \"saturated\""),
        ("load = 1.0", "load = -0.1", "nearest valid value is 0"),
        ("load = 1.0", "active = 4", "nearest valid value is 3"),
        ("kind = \"stuck-active\"", "kind = \"stuck\"", "did you mean `stuck-active`"),
        ("every = \"5 ms\"", "every = \"5 us\"", "nearest valid value is 20 us"),
        ("every = \"5 ms\"", "delay = \"5 us\"", "takes only"),
        ("[[fault]]", "[[faults]]", "did you mean `fault`"),
    ];
    for (right, wrong, fix) in mistakes {
        let line = PLAIN.lines().position(|line| line == right).unwrap() + 1;
        assert_refused(&PLAIN.replace(right, wrong), &[], &[&format!("scenario:{line}:"), wrong, fix]);
    }
}

#[test]
fn overrides_reach_every_source_or_one() {
    let two = "duration = \"1 s\"\n[[traffic]]\nperiod = \"1 ms\"\n[[traffic]]\nload = 0.1";
    let arrivals =
        |overrides| scenario(two, overrides).traffic.iter().map(|source| source.arrivals()).collect::<Vec<_>>();
    assert_eq!(arrivals(&["load=saturated"]), [Arrivals::Saturated; 2]);
    assert_eq!(arrivals(&["traffic.2.rate=5"]), [Arrivals::Periodic(Seconds(1e-3)), Arrivals::Rate(5.0)]);
    assert_eq!(arrivals(&["traffic.1=", "traffic.2.active=2"]), [Arrivals::Load(0.1), Arrivals::Controlled(2)]);
    let changed =
        scenario(two, &["frames=7", "payload={ uniform = [1, 9] }", "fault.kind=noise", "fault.duration=1us"]);
    assert_eq!((changed.frames, changed.duration), (Some(7), None));
    assert_eq!(changed.traffic[1].payload_bytes, Payload::Uniform(1, 9));
    assert_eq!(changed.faults[0].duration, Some(Seconds(1e-6)));
}

#[test]
fn a_bad_override_is_blamed_instead_of_the_file() {
    assert_refused(PLAIN, &["wire.stations=0"], &["--set wire.stations=0", "nearest valid value is 1"]);
    assert_refused(PLAIN, &["wire.dealy=1us"], &["--set wire.dealy=1us", "did you mean `delay`"]);
    assert_refused(PLAIN, &["traffic.3.load=1"], &["no entry 3"]);
    assert_refused(PLAIN, &["traffic[0].load=1"], &["traffic.2.load"]);
    assert_refused(PLAIN, &["stations"], &["KEY=VALUE"]);
}

#[test]
fn files_that_are_no_scenario_are_refused_by_cause() {
    let folder = Folder::new();
    folder.write("large.toml", "#".repeat(5 << 20));
    folder.write("binary.toml", [0xD4, 0xC3, 0xB2, 0xA1, 2, 0, 4, 0]);
    folder.write("deep.toml", format!("seed = {}", "[".repeat(100_000)));
    let cases = [
        ("large.toml", "4 MiB"),
        ("binary.toml", "not text"),
        ("deep.toml", "deep.toml:1"),
        ("no.toml", "cannot read"),
    ];
    for (name, cause) in cases {
        let message = Scenario::load(folder.path(name), &[]).unwrap_err().to_string();
        assert!(message.contains(cause) && message.len() < 500, "{message}");
    }
    assert!(Scenario::load("showcas", &[]).unwrap_err().to_string().contains("did you mean `showcase`"));
}

fn toml_files(folder: &Path) -> usize {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .map(|path| if path.is_dir() { toml_files(&path) } else { usize::from(path.extension().unwrap() == "toml") })
        .sum()
}

#[test]
fn every_scenario_file_is_built_in_and_survives_being_written_out() {
    assert_eq!(
        Scenario::embedded_names().count(),
        toml_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("scenarios"))
    );
    let built_in = Scenario::embedded_names().map(|name| Scenario::load(name, &[]).unwrap());
    for read in built_in.chain([scenario(PLAIN, &[])]) {
        let resolved = read.resolved(&read.design().unwrap());
        assert_eq!(scenario(&resolved.to_toml().unwrap(), &[]), resolved);
        assert_eq!(serde_json::from_value::<Scenario>(serde_json::to_value(&resolved).unwrap()).unwrap(), resolved);
    }
}

/// Every key that holds a value, of a scenario with all keys written out.
fn keys(prefix: &str, value: &serde_json::Value) -> Vec<String> {
    match value.get(0).unwrap_or(value).as_object() {
        Some(table) => table.iter().flat_map(|(key, inner)| keys(&format!("{prefix}{key}."), inner)).collect(),
        None => vec![prefix.trim_end_matches('.').to_owned()],
    }
}

fn any_override() -> impl Strategy<Value = String> {
    let plain = scenario(PLAIN, &[]);
    let keys = keys("", &serde_json::to_value(plain.resolved(&plain.design().unwrap())).unwrap());
    let edges =
        "(0|1|2|-1|255|256|65535|65536|4294967295|9223372036854775807|18446744073709551616|1e308|1e-320|inf|nan)";
    let value = prop_oneof![
        3 => proptest::string::string_regex(&format!("{edges}(|||us| s|ps|Gbps|%|-3)")).unwrap(),
        1 => proptest::string::string_regex(&format!(r"\[{edges}(, {edges})?\]|\{{ exponential = {edges} \}}")).unwrap(),
        1 => proptest::sample::select(csma_cam::Policy::ALL).prop_map(|policy| policy.name().to_owned()),
        1 => "\\PC{0,8}",
    ];
    (proptest::sample::select(keys), value).prop_map(|(key, value)| format!("{key}={value}"))
}

/// Whatever is given, it is refused as bad input or is a scenario that reads back as itself.
fn assert_sound(text: &str, overrides: &[&str]) {
    match Scenario::from_toml(text, overrides) {
        Ok(read) => assert_eq!(scenario(&read.to_toml().unwrap(), &[]), read),
        Err(error) => assert_eq!(error.exit_status(), 2),
    }
}

proptest! {
    // PROPTEST_CASES raises the count for a longer search.
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn fuzzed_overrides_never_panic(
        policy in proptest::sample::select(csma_cam::Policy::ALL),
        overrides in proptest::collection::vec(any_override(), 1..4),
    ) {
        let text = PLAIN.replace("log-q", policy.name());
        overrides.iter().for_each(|one| assert_sound(&text, &[one]));
        assert_sound(&text, &overrides.iter().map(String::as_str).collect::<Vec<_>>());
    }

    #[test]
    fn fuzzed_text_never_panics(
        edits in proptest::collection::vec((any::<prop::sample::Index>(), 0..6usize, "[-\\[\\]{}\"'=.,#e0-9µ–\n ]{0,3}|\\PC"), 1..4),
    ) {
        let mut text: Vec<char> = PLAIN.chars().collect();
        for (place, removed, inserted) in edits {
            let at = place.index(text.len());
            text.splice(at..text.len().min(at + removed), inserted.chars());
        }
        assert_sound(&text.into_iter().collect::<String>(), &[]);
    }
}
