//! Sources, deadlines and `[expect]`: the figures against a run's own frames, and the verdict as a user meets it.

use std::collections::HashMap;

use csma_cam_testbench::engine::EngineKind;
use csma_cam_testbench::network::{FrameRecord, Outcome};
use csma_cam_testbench::report::Fate;
use csma_cam_testbench::{Network, Observer, Options, Report, Result, Scenario, simulate, simulate_observed};

use crate::csma::{Folder, Ran};

/// Three servos and a logger.
const SERVOS: &str = r#"
duration = "6 ms"
cam = { policy = "dp" }
wire = { stations = 5 }
traffic = [
    { name = "servo", from = "2-4", to = 1, period = "1 ms", payload_bytes = 8, deadline = "150 us" },
    { name = "logger", from = 5, to = 1, load = "saturated" },
]
"#;

#[derive(Default)]
struct Records(Vec<FrameRecord>);

impl Observer for Records {
    fn outcome(&mut self, frame: &FrameRecord) -> Result<()> {
        self.0.push(*frame);
        Ok(())
    }
}

fn scenario(overrides: &[&str]) -> Scenario {
    Scenario::from_toml(SERVOS, overrides).unwrap()
}

fn run(overrides: &[&str]) -> (Report, Vec<FrameRecord>) {
    let mut records = Records::default();
    (simulate_observed(&scenario(overrides), &Options::default(), &mut records).unwrap(), records.0)
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("net.toml", SERVOS);
    folder
}

#[test]
fn latency_ends_when_the_last_host_has_the_last_byte() {
    let mut network = Network::new(&scenario(&["traffic=[]"]), &Options::default()).unwrap();
    network.step(1000).unwrap();
    network.broadcast(1, &[7; 30]).unwrap();
    assert!(network.settle(100_000).unwrap());
    let times: Vec<u64> = (2..=5).map(|station| network.receive(station).unwrap().unwrap().cycle - 1000).collect();
    assert!(times[0] < times[3], "the far end has it last: {times:?}");
    assert_eq!(network.report().sources[0].latency_s.max, times[3] as f64 / 80e6);
}

#[test]
fn each_source_has_its_own_frames_and_late_ones() {
    let (report, records) = run(&[]);
    let [servo, logger] = &report.sources[..] else { panic!("{:?}", report.sources) };
    let of_servos = || records.iter().filter(|frame| frame.station != 5 && frame.outcome == Outcome::Delivered);
    assert_eq!((&*servo.name, servo.frames.delivered, of_servos().count()), ("servo", 18, 18));
    assert_eq!((&*logger.name, logger.frames, logger.late), ("logger", report.stations[4].frames, 0));
    // A host has a short frame within 3 us of the end of its transmission.
    let to_end = || of_servos().map(|frame| (frame.transmission.unwrap().1 - frame.arrival) as f64 / 80e6);
    assert!((0.0..3e-6).contains(&(servo.latency_s.max - to_end().fold(0.0, f64::max))));
    assert!((0.0..3e-6).contains(&(servo.latency_s.mean - to_end().sum::<f64>() / 18.0)));
    let later_than = |limit| to_end().filter(|&time| time > limit).count() as u64;
    assert!(later_than(150e-6) > 0 && later_than(147e-6) < 18);
    assert!((later_than(150e-6)..=later_than(147e-6)).contains(&servo.late), "{servo:?}");

    let at_the_limit = |seconds: f64| run(&[&format!("traffic.1.deadline={seconds}s")]).0.sources[0].late;
    assert!(at_the_limit(servo.latency_s.max) == 0 && at_the_limit(servo.latency_s.max - 12.5e-9) > 0);
}

#[test]
fn lost_failed_and_waiting_frames_are_late_whatever_the_deadline() {
    let unplugged = "fault={ kind = 'unplugged', stations = 1 }";
    let lost = &run(&["policy=log-q", "traffic.1.deadline=1s", unplugged]).0.sources[0];
    assert_eq!((lost.frames.lost, lost.late, lost.latency_s.count), (18, 18, 0));
    let failed = &run(&["cam.attempts=2", "traffic.1.deadline=1s", unplugged]).0.sources[0];
    assert_eq!((failed.frames.failed, failed.late), (18, 18));

    // Frames come at 0, 10, ... 5990 us, most of them wait at their hosts, and those up to 4990 us are overdue.
    let stuck = [
        "policy=ethernet",
        "fault={ kind = 'stuck-active' }",
        "cam.buffer_bytes=128",
        "traffic.1.period=10us",
        "traffic.1.deadline=1005us",
    ];
    let report = run(&[&stuck[..], &["expect.late=0"]].concat()).0;
    let waiting = &report.sources[0];
    assert_eq!((waiting.frames.pending, waiting.late, waiting.longest_pending_s), (3 * 600, 3 * 500, 6e-3));
    let first = report.expectations[0].first_frame.as_ref().unwrap();
    assert_eq!((first.fate, first.from, first.arrival_s), (Fate::Pending, Some(2), 0.0));
}

#[test]
fn phase_and_jitter_place_the_frames_in_their_period() {
    let offsets = |overrides: &[&str]| {
        let mut offsets: HashMap<usize, Vec<u64>> = HashMap::new();
        for frame in run(&[overrides, &["traffic.2="]].concat()).1 {
            offsets.entry(frame.station).or_default().push(frame.arrival - (frame.number - 1) * 80_000);
        }
        [2, 3, 4].map(|station| offsets[&station].clone())
    };
    assert_eq!(offsets(&[]), [[0; 6]; 3]);
    assert_eq!(offsets(&["traffic.1.phase=spread"]), [[0; 6], [26_666; 6], [53_333; 6]]);
    let random = offsets(&["traffic.1.phase=random"]);
    assert!(random.iter().all(|station| station.iter().all(|&offset| offset == station[0] && offset < 80_000)));
    assert!(random[0][0] != random[1][0] && random != offsets(&["traffic.1.phase=random", "seed=2"]));
    let jittered = offsets(&["traffic.1.jitter=100us"]).concat();
    assert!(jittered.iter().all(|&offset| offset < 8000), "jitter does not add up: {jittered:?}");
    assert!(jittered.iter().any(|&offset| offset < 2000) && jittered.iter().any(|&offset| offset > 6000));
}

#[test]
fn sources_and_verdicts_do_not_depend_on_threads_or_packing() {
    let scenario = scenario(&["runs=5", "traffic.1.phase=random", "traffic.1.deadline=90us", "expect.late=0"]);
    let [packed, apart] = [(1, 64), (3, 5)].map(|(threads, lanes)| {
        let mut options = Options::on(EngineKind::Sliced);
        (options.threads, options.lanes) = (Some(threads), Some(lanes));
        simulate(&scenario, &options).unwrap()
    });
    assert!(!packed.meets_expectations());
    assert_eq!((packed.sources, packed.expectations), (apart.sources, apart.expectations));
}

#[test]
fn each_limit_passes_at_its_value_and_fails_just_past_it() {
    let faults = ["policy=log-q", "wire.bit_error_rate=1e-3", "fault={ kind = 'reset', stations = 5, at = '2ms' }"];
    let report = run(&faults).0;
    let counts = [
        ("late", report.late()),
        ("lost", report.frames.lost),
        ("failed", report.frames.failed),
        ("pending", report.frames.pending),
    ];
    let limits = counts.map(|(key, count)| (key, count as f64, count as f64 - 1.0));
    for (key, kept, broken) in limits.into_iter().chain([("throughput", report.throughput, report.throughput + 1e-9)]) {
        for (limit, ok) in [(kept, true), (broken, false)] {
            let report = run(&[&faults[..], &[&format!("expect.{key}={limit}")]].concat()).0;
            let [only] = &report.expectations[..] else { panic!("{:?}", report.expectations) };
            assert_eq!((&*only.name, only.limit, only.measured, only.ok), (key, limit, kept, ok));
            assert_eq!(only.first_frame.is_some(), !ok && key != "throughput");
        }
    }
}

/// Runs the command that `failed` proposes through a shell, with more flags.
fn trace(folder: &Folder, failed: &Ran, flags: &str) -> Ran {
    let command = failed.err.lines().find_map(|line| line.trim().strip_prefix("trace it with: ")).expect(&failed.err);
    folder.shell(&format!("{command} {flags}"))
}

#[test]
fn a_broken_limit_names_its_first_frame_and_a_command_that_traces_it() {
    let folder = Folder::new();
    let (file, name) = ("it's $(touch x); a.toml", "traffic.1.name=`touch y` \"z\"");
    folder.write(file, SERVOS);
    // With this deadline a later run is the first to have a late frame.
    let varied = ["traffic.1.phase=random", "duration=1ms"];
    let longest = |run: usize| {
        simulate(&scenario(&[&varied[..], &[&format!("first_run={run}")]].concat()), &Options::default())
            .unwrap()
            .sources[0]
            .longest_s()
    };
    let worse = (2..=20).find(|&run| longest(run) > longest(1)).unwrap();
    let flags = format!(
        "sim --runs 20 --json --set {} --set expect.late=0 --set traffic.1.deadline={}s",
        varied.join(" --set "),
        longest(1)
    );
    let failed = Ran::from(folder.command("csma", &flags).args([file, "--set", name]).output().unwrap());
    assert!(failed.status == Some(1) && failed.err.contains("error: expect.late is not met"), "{failed:?}");
    let first = |ran: &Ran| {
        serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()["expectations"][0]["first_frame"].take()
    };
    assert_eq!(first(&failed)["run"], worse);

    let traced = trace(&folder, &failed, "--json");
    assert_eq!(first(&traced), first(&failed));
    assert_eq!(folder.names(), [file, "late.gtkw", "late.vcd"]);
    let waves = folder.read("late.vcd");
    let times: Vec<f64> = waves.lines().filter_map(|line| line.strip_prefix('#')?.parse().ok()).collect();
    let picoseconds = |key: &str| first(&failed)[key].as_f64().unwrap() * 1e12;
    assert!(
        times[0] <= picoseconds("arrival_s") + 12_500.0 && times[times.len() - 1] >= picoseconds("end_s") - 12_500.0
    );
    assert!(waves.contains(&format!("station_{}", first(&failed)["from"])));
}

#[test]
fn a_stuck_network_fails_any_expect_table_and_is_a_warning_without_one() {
    let folder = Folder::new();
    let stuck =
        "sim --policy dp --stations 2 --payload 1 --load saturated --set fault.kind=stuck-active --set wire.delay=0";
    let warned = folder.csma(stuck).ok().err;
    assert!(warned.contains("warning: the run ended early") && warned.contains("never falls silent"), "{warned}");
    let failed = folder.csma(&format!("{stuck} --set expect.lost=0"));
    assert!(
        failed.status == Some(1) && failed.err.contains("error: [expect] is not met, because the network is stuck"),
        "{failed:?}"
    );
}

#[test]
fn trouble_gets_a_warning_with_its_cause_and_a_sound_network_gets_none() {
    let folder = folder();
    let cases = [
        ("--load 3 --frames 100", "overload: ", "raise cam.bit_rate"),
        ("--frames 100 --set wire.bit_error_rate=1e-3", " lost: ", "set cam.ack = \"frame\""),
        (
            "--frames 20 --policy dp --set fault.kind=unplugged --set fault.stations=2 --load 0.05",
            " failed. ",
            "Status ",
        ),
        ("net.toml", " late; ", "[expect]"),
        ("--frames 5 --set expect.late=0", "checks nothing", "`deadline`"),
    ];
    for (flags, what, cause) in cases {
        let said = folder.csma(&format!("sim {flags}")).ok().err;
        assert!(
            said.lines().any(|line| line.starts_with("warning") && line.contains(what) && line.contains(cause)),
            "{flags}: {said}"
        );
    }
    for flags in
        ["--frames 200", "--frames 100 --load saturated", "net.toml --set traffic.1.deadline=1ms --set expect.late=0"]
    {
        let said = folder.csma(&format!("sim {flags}")).ok().err;
        assert!(!said.contains("warning"), "{flags}: {said}");
    }
}

#[test]
fn keys_that_cannot_work_are_refused() {
    let folder = folder();
    let cases: [(&str, &[&str]); 7] = [
        ("traffic.2.phase=spread", &["traffic.2.phase", "`period`"]),
        ("traffic.1.jitter=2ms", &["traffic.1.jitter", "nearest valid value is 1 ms"]),
        ("traffic.1.deadline=500", &["no unit"]),
        ("traffic.2.name=servo", &["source 1 has this name"]),
        ("expect.throughput=60", &["nearest valid value is 1"]),
        ("expect.lat=0", &["`late`"]),
        ("wire.lost=0", &["`expect.lost`"]),
    ];
    cases.iter().for_each(|(setting, words)| folder.csma(&format!("sim net.toml --set {setting}")).refused(words));
    assert_eq!(scenario(&["expect.throughput=60%"]).expect.unwrap().throughput, Some(0.6));
}

#[test]
fn contention_leaves_out_the_slots_in_which_nobody_has_a_frame() {
    let slots = |load: &str| {
        simulate(&Scenario::from_toml("frames = 60", &[load]).unwrap(), &Options::default())
            .unwrap()
            .contention
            .slots_mean
    };
    // Some 190 slots pass between two frames at the light load.
    assert!(slots("load=0.05") < 0.5 && slots("load=saturated") > 1.0);
}

#[test]
fn compare_ranks_every_policy_that_can_run_by_what_sim_reports() {
    let folder = folder();
    let flags = "net.toml --set cam.ack=frame --set traffic.1.deadline=400us --set expect.late=0";
    let all = folder.csma(&format!("compare {flags} --json")).json();
    let (ranking, skipped) = (all["ranking"].as_array().unwrap(), all["skipped"].as_array().unwrap());
    assert_eq!(ranking.len() + skipped.len(), csma_cam::Policy::ALL.len());
    assert!(
        skipped
            .iter()
            .any(|entry| entry["policy"] == "ethernet" && entry["reason"].as_str().unwrap().contains("cam.ack"))
    );
    let passed = ranking.iter().take_while(|entry| entry["ok"] == true).count();
    assert!(passed > 0 && passed < ranking.len() && ranking[passed..].iter().all(|entry| entry["ok"] == false));
    assert!(ranking[..passed].is_sorted_by_key(|entry| entry["report"]["sources"][0]["latency_s"]["max"].as_f64()));
    let alone = folder.csma(&format!("sim {flags} --json --policy {}", ranking[0]["policy"].as_str().unwrap())).json();
    assert_eq!(alone["sources"], ranking[0]["report"]["sources"]);

    let hopeless = folder.csma(&format!("compare {flags} --policies dp,log-q --set traffic.1.deadline=1us"));
    assert!(hopeless.status == Some(1) && hopeless.out.contains("only the longest that was seen"), "{hopeless:?}");
    folder.csma("compare net.toml --policy dp").refused(&["--policies"]);
    folder.csma("compare net.toml --stations 0").refused(&["no policy can run", "--stations 0"]);
}

#[test]
fn the_bounds_of_dp_hold_for_the_waits_that_they_stand_beside() {
    let busy = |overrides: &[&str]| {
        let report = simulate(
            &Scenario::from_toml(
                "frames = 40\ncam.policy = 'dp'",
                &[&["stations=4", "load=saturated"], overrides].concat(),
            )
            .unwrap(),
            &Options::default(),
        )
        .unwrap();
        (report.access_wait_frames.max as u64, report.service_time_s.max, report.bounds)
    };
    let (frames, seconds, bounds) = busy(&[]);
    let clean = bounds.unwrap().clean;
    assert!(
        frames <= clean.access_wait_frames && (0.5..=1.0).contains(&(seconds / clean.service_time_s)),
        "{seconds} {clean:?}"
    );

    let dead = [
        "traffic=[{from='1-2',to=4,load='saturated'},{from=3,to=1,load='saturated'}]",
        "fault={kind='reset',stations=4,duration='1s'}",
        "frames=9",
    ];
    let (_, seconds, bounds) = busy(&dead);
    assert!(seconds > clean.service_time_s && seconds <= bounds.unwrap().with_retries.service_time_s, "{seconds}");
    for unbounded in
        ["policy=log-q", "cam.dp.schedule=static", "wire.bit_error_rate=1e-6", "fault={kind='long-cable',delay='2us'}"]
    {
        assert_eq!(busy(&[unbounded, "frames=1"]).2, None, "{unbounded}");
    }
}

#[test]
fn a_sweep_has_a_plot_and_columns_for_each_source() {
    let folder = folder();
    folder
        .csma("sweep net.toml --runs 1 --set title=Arm --set expect.late=0 --vary traffic.1.deadline=100us,1ms -o out")
        .ok();
    let rows: Vec<HashMap<String, String>> =
        csv::Reader::from_path(folder.path("out/results.csv")).unwrap().deserialize().map(Result::unwrap).collect();
    assert_eq!(
        [&rows[0]["expectations"], &rows[1]["expectations"], &rows[1]["source_1_late"]],
        ["not met", "met", "0"]
    );
    assert_eq!(rows[1]["source_2_latency_s_max"], run(&[]).0.sources[1].latency_s.max.to_string());
    let page = folder.read("out/index.html");
    assert!(
        ["<h1>Arm</h1>", "Longest latency of servo", "Longest latency of logger"]
            .iter()
            .all(|text| page.contains(text))
    );
}
