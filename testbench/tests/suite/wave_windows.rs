//! Which part of a run the waveforms hold: the warm-up and `--vcd-trigger`. The table of frames tells what is right.

use std::collections::BTreeMap;

use crate::csma::Folder;
use crate::waves::{Waves, read, value_at};

const CYCLE_PS: u64 = 12_500;
const BUSY: &str = "--stations 6 --load saturated --payload 4 --frames 12";

/// A run's waveforms, its marker and its frames.
struct Traced {
    waves: Waves,
    marker: Option<u64>,
    frames: Vec<Frame>,
    remarks: String,
}

struct Frame(BTreeMap<String, String>);

impl Frame {
    fn picoseconds(&self, column: &str) -> Option<u64> {
        self.0[column].parse::<f64>().ok().map(|seconds| (seconds * 1e12).round() as u64)
    }

    fn done(&self) -> Option<u64> {
        self.picoseconds("done_s")
    }
}

impl Traced {
    fn new(flags: &str) -> Self {
        let folder = Folder::new();
        let files = "--vcd run.vcd --vcd-signals ports,sender.state --frames-csv frames.csv";
        let remarks = folder.csma(&format!("sim {flags} {files}")).ok().err;
        let table = folder.read("frames.csv");
        let mut rows = table.lines().map(|row| row.split(',').map(String::from));
        let head = rows.next().unwrap();
        let frames = rows.map(|row| Frame(head.clone().zip(row).collect())).collect();
        let (text, save_file) = (folder.read("run.vcd"), folder.read("run.gtkw"));
        let marker = save_file.lines().find(|line| line.starts_with('*')).unwrap().split(' ').nth(1).unwrap();
        let waves = if text.contains("$dumpvars") { read(&text) } else { Waves::new() };
        Self { waves, marker: marker.parse().ok(), frames, remarks }
    }

    fn start(&self) -> u64 {
        self.waves["line"][0].0
    }

    /// The times at which frames got their status, in order.
    fn ends(&self) -> Vec<u64> {
        let mut ends: Vec<u64> = self.frames.iter().filter_map(Frame::done).collect();
        ends.sort_unstable();
        ends
    }

    /// Asserts that the marker stands where the frame's station gives its status. Returns that status.
    fn marks(&self, frame: &Frame) -> &str {
        assert_eq!(self.marker, frame.done(), "{:?}", frame.0);
        let port =
            |name| value_at(&self.waves[&format!("station_{}.{name}", frame.0["station"])], self.marker.unwrap());
        assert_eq!(port("tx_status_valid"), "1");
        port("tx_status")
    }

    fn assert_is_part_of(&self, whole: &Self) {
        for (name, changes) in &self.waves {
            let all = &whole.waves[name];
            assert_eq!(changes[0].1, value_at(all, self.start()), "{name}");
            let later = all.iter().filter(|(time, _)| *time > self.start());
            assert!(changes[1..].iter().eq(later.take(changes.len() - 1)), "{name}");
        }
    }
}

#[test]
fn the_window_opens_when_the_warm_up_ends() {
    let run = format!("{BUSY} --warmup 5");
    let (measured, whole) = (Traced::new(&run), Traced::new(&format!("{run} --vcd-from 0s")));
    assert_eq!((measured.start(), whole.start(), measured.marker), (measured.ends()[4], 0, None));
    measured.assert_is_part_of(&whole);
}

#[test]
fn a_window_that_ends_within_the_warm_up_opens_at_the_start() {
    for ending in ["--duration 30us", "--vcd-to 30us"] {
        let traced = Traced::new(&format!("{BUSY} --warmup 5 {ending}"));
        assert!(traced.start() == 0 && traced.waves["line"].len() > 20, "{ending}");
    }
}

#[test]
fn the_first_collision_is_marked_where_its_second_sender_starts() {
    let late = "--set traffic=[{from=7,to=1,at=\"2ms\"},{from=9,to=1,at=\"2.0002ms\"}] --set wire.delay=4us";
    let traced =
        Traced::new(&format!("--policy ethernet --stations 9 {late} --vcd-trigger collision --vcd-around 9us"));
    let rise = |station| traced.waves[&format!("station_{station}.line_tx_en")][1].0;
    assert!(rise(7) < rise(9) && traced.marker == Some(rise(9)), "{:?}", traced.marker);
    assert_eq!(traced.start(), rise(7) - 9_000_000);
    assert!(traced.remarks.contains("Station 9 starts into a collision"), "{}", traced.remarks);
}

#[test]
fn a_collision_in_the_warm_up_counts_only_if_asked_for() {
    let run = format!("{BUSY} --warmup 3 --vcd-trigger collision --vcd-stations all");
    let (later, first) = (Traced::new(&run), Traced::new(&format!("{run} --vcd-from 0s")));
    assert!(first.marker.unwrap() < first.ends()[0] && later.marker >= Some(later.ends()[2]));
    assert_ne!(value_at(&later.waves["senders"], later.marker.unwrap()), "0");
}

#[test]
fn the_first_failure_and_the_first_loss_are_marked() {
    for (trigger, outcome, cause) in
        [("failure", "failed", "cam.attempts=2 --policy ethernet"), ("loss", "lost", "wire.bit_error_rate=0.002")]
    {
        let traced = Traced::new(&format!("{BUSY} --set {cause} --vcd-trigger {trigger}"));
        let found = traced.frames.iter().filter(|frame| frame.0["outcome"] == outcome);
        assert_eq!(traced.marks(found.min_by_key(|frame| frame.done()).unwrap()) == "0", outcome == "lost");
    }
}

#[test]
fn the_longest_wait_is_marked_at_its_end() {
    let traced = Traced::new("--stations 6 --payload 4 --set traffic.at=0 --vcd-trigger longest-wait");
    let wait = |frame: &&Frame| frame.done().unwrap() - frame.picoseconds("head_s").unwrap();
    assert_eq!(traced.marks(traced.frames.iter().max_by_key(wait).unwrap()), "0");
}

#[test]
fn a_frame_is_traced_from_its_arrival_in_the_first_of_several_runs() {
    let run = "--stations 6 --load 0.3 --payload 4 --frames 20 --runs 2";
    let whole = Traced::new(&format!("{run} --vcd-stations all"));
    let frame = whole.frames.iter().rfind(|frame| frame.0["station"] == "6" && frame.done().is_some()).unwrap();
    let traced = Traced::new(&format!("{run} --vcd-trigger frame:6:{} --vcd-around 1us", frame.0["number"]));
    traced.marks(frame);
    assert_eq!(traced.start(), frame.picoseconds("arrival_s").unwrap() - 80 * CYCLE_PS);
    assert!(traced.waves.contains_key(&format!("station_{}.line_rx", frame.0["destination"])));
    traced.assert_is_part_of(&whole);
}

#[test]
fn a_trigger_that_finds_nothing_says_so() {
    let traced = Traced::new("--stations 2 --frames 2 --vcd-trigger loss");
    assert!(traced.waves.is_empty() && traced.remarks.contains("found no lost frame"), "{}", traced.remarks);
}

#[test]
fn an_error_is_marked_at_any_station_or_at_the_one_named() {
    let glitches = |station, at| format!("{{kind='glitches',stations={station},at='{at}',width='60ns',rate=1e5}}");
    let run = format!(
        "--stations 7 --payload 20 --duration 600us --set traffic.from=1 --set traffic.to=2 --load saturated --set fault=[{},{}]",
        glitches(6, "100us"),
        glitches(7, "300us")
    );
    for (trigger, station, from_us) in
        [("error", 6, 100), ("crc-error", 6, 100), ("CRC_error:7", 7, 300), ("error:7", 7, 300)]
    {
        let traced = Traced::new(&format!("{run} --vcd-trigger {trigger} --vcd-around 400us"));
        let pulses = &traced.waves[&format!("station_{station}.stat_crc_error")];
        let first = pulses.iter().find(|(_, value)| value == "1").map(|&(time, _)| time);
        assert!(
            traced.marker == first && first > Some(from_us * 1_000_000),
            "{trigger}: {:?} {first:?}",
            traced.marker
        );
    }
    let traced = Traced::new(&format!("{run} --vcd-trigger crc-error:3"));
    assert!(traced.remarks.contains("found no crc-error of station 3"), "{}", traced.remarks);
    let folder = Folder::new();
    folder.csma("sim --stations 3 --vcd a.vcd --vcd-trigger runt:4").refused(&["no station 4"]);
    folder.csma("sim --vcd a.vcd --vcd-trigger runt:x").refused(&["runt:STATION"]);
}

#[test]
fn a_failure_and_a_collision_can_be_those_of_one_station() {
    let pairs = "--stations 4 --payload 4 --policy csma --set cam.attempts=1 \
                 --set traffic=[{from='1-2',at='10us'},{from='3-4',at='200us'}]";
    for trigger in ["failure:4", "collision:4"] {
        let traced = Traced::new(&format!("{pairs} --vcd-trigger {trigger}"));
        assert!(traced.marker >= Some(200_000_000), "{trigger}: {:?}", traced.marker);
    }
}
