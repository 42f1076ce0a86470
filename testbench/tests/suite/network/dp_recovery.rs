//! Each fault that `dp` has a rule for is injected, and traffic returns to order with every frame accounted for.

use csma_cam_testbench::network::Cycle;
use csma_cam_testbench::{Network, Observer, Options, Report, Result};

use super::{Heard, Log, scenario};

const STATIONS: usize = 4;
const ACK: u8 = Heard::ACK;
/// 2 ms: every scenario is over by then.
const CYCLES: u64 = 160_000;

fn network(text: &str, settings: &str) -> Network {
    Network::new(&scenario(text, &format!("policy=dp stations={STATIONS} payload=8 {settings}")), &Options::default())
        .unwrap()
}

fn priorities(network: &mut Network) -> Vec<u64> {
    (1..=STATIONS).map(|station| network.read(station, "rotation.current").unwrap()).collect()
}

/// Runs the scenario out. Then every station sends, and nothing may collide once the first frame has taken the line.
fn finish(mut network: Network) -> (Report, Vec<Heard>) {
    let mut log = Log::default();
    network.step_observed(CYCLES, &mut log).unwrap();
    let report = network.report();
    let frames = report.frames;
    assert_eq!((frames.lost - frames.lost_in_reset, frames.pending, frames.duplicated, frames.corrupted), (0, 0, 0, 0));
    for station in 1..=STATIONS {
        network.send(station, station % STATIONS + 1, b"again").unwrap();
        network.step(if station == 1 { 1000 } else { 0 }).unwrap();
    }
    assert!(network.settle(CYCLES).unwrap());
    let after = network.report();
    assert_eq!((after.frames.delivered - frames.delivered, after.collisions.total), (4, report.collisions.total));
    let mut held = priorities(&mut network);
    held.sort_unstable();
    assert_eq!(held, [1, 2, 3, 4]);
    (report, log.0)
}

fn kinds(log: &[Heard]) -> Vec<(usize, u8)> {
    log.iter().map(Heard::kind).collect()
}

/// All have frames from the start, so they begin with a collision.
const BUSY: &str = "[[traffic]]\nto = [1, 2]\nat = '0 s'\ncount = 8\n";

#[test]
fn a_station_that_misses_an_ack_or_joins_late_finds_the_phase_again() {
    let (_, log) = finish(network(BUSY, ""));
    let third_ack = log.iter().filter(|heard| heard.kind().1 == ACK).nth(2).unwrap();
    let within_it = (third_ack.start + third_ack.end) * 25 / 4;
    for kind in ["'noise'\nduration = '1 us'", "'late-join'"] {
        let fault = format!("at = '{within_it} ns'\nkind = {kind}");
        let (report, _) = finish(network(&format!("{BUSY}[[fault]]\nstations = 4\n{fault}"), ""));
        assert_eq!((report.frames.delivered, report.collisions.total), (32, 1), "{fault}");
        assert!(report.events["crc_error"] + report.events["runt"] > 0, "{fault}");
    }
}

#[test]
fn without_an_ack_the_sender_repeats_at_once_and_then_acknowledges_itself() {
    let text = "[[traffic]]\nfrom = 1\nto = 2\nat = '0 s'\n[[traffic]]\nfrom = 3\nto = 4\nat = '0 s'\n\
                [[fault]]\nkind = 'unplugged'\nstations = 2\nduration = '1 ms'";
    let (report, log) = finish(network(text, "cam.attempts=3"));
    let from_first = log.iter().position(|heard| heard.station == 1).unwrap();
    assert_eq!(kinds(&log[from_first..]), [(1, 0), (1, 0), (1, 0), (1, ACK), (3, 0), (4, ACK)]);
    assert_eq!((report.statuses.no_ack, report.frames.failed, report.frames.delivered), (1, 1, 1));
}

#[test]
fn after_a_nak_for_every_attempt_the_sender_acknowledges_itself() {
    let text =
        "[[traffic]]\nfrom = 1\nto = 2\nat = '0 s'\ncount = 2\n[[fault]]\nkind = 'stalled-host'\nduration = '1 ms'";
    let (report, log) = finish(network(text, "cam.attempts=2 cam.buffer_bytes=16"));
    assert_eq!(kinds(&log), [(1, 0), (2, ACK), (1, 0), (2, Heard::NAK), (1, 0), (2, Heard::NAK), (1, ACK)]);
    assert_eq!((report.statuses.no_ack, report.frames.delivered), (1, 1));
}

#[test]
fn two_stations_of_one_priority_collide_once_and_all_priorities_start_again() {
    let mut network = network(BUSY, "");
    while priorities(&mut network) != [3, 4, 1, 2] {
        network.step(8).unwrap();
    }
    network.step(100).unwrap();
    network.force(4, "rotation.current", 1).unwrap();
    network.step(500).unwrap();
    assert_eq!(priorities(&mut network), [1, 2, 3, 4]);
    let (report, _) = finish(network);
    assert_eq!((report.frames.delivered, report.collisions.total), (32, 2));
}

/// The longest time for which station 1 hears a signal while two or more send, and the shortest for which it hears one.
#[derive(Default)]
struct Carriers {
    began: Option<u64>,
    is_collision: bool,
    collisions: Vec<u64>,
    frames: Vec<u64>,
}

impl Observer for Carriers {
    fn watches_cycles(&self) -> bool {
        true
    }

    fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
        self.is_collision |= cycle.senders > 1;
        if cycle.engine.read(0, "carrier_sense.present")? == 1 {
            self.began.get_or_insert(cycle.number);
        } else if let Some(began) = self.began.take() {
            let list = if std::mem::take(&mut self.is_collision) { &mut self.collisions } else { &mut self.frames };
            list.push(cycle.number - began);
        }
        Ok(())
    }
}

#[test]
fn every_frame_outlasts_the_longest_collision() {
    // The far station starts just before the first one's signal reaches it.
    for (delay, start) in [("0s", "100 us"), ("1us", "101 us"), ("10us", "110 us")] {
        let text = format!("[[traffic]]\nfrom = 1\nat = '100 us'\n[[traffic]]\nfrom = 4\nat = '{start}'");
        let (mut network, mut carriers) =
            (network(&text, &format!("wire.delay={delay} payload=1")), Carriers::default());
        network.step(8000).unwrap();
        network.step_observed(30_000, &mut carriers).unwrap();
        let Carriers { collisions, frames, .. } = carriers;
        assert!(frames.len() == 4 && collisions.len() == 1, "{delay}: {collisions:?} {frames:?}");
        assert!(frames.iter().min() > collisions.iter().max(), "{delay}: {collisions:?} {frames:?}");
        assert_eq!(finish(network).0.frames.delivered, 2);
    }
}

#[test]
fn a_silent_member_costs_a_broadcast_one_slot_and_the_phase_moves_once() {
    let text = "[[traffic]]\nfrom = 1\nto = 'broadcast'\nat = '0 s'\n\
                [[fault]]\nkind = 'unplugged'\nstations = 3\nduration = '1 ms'";
    let mut network = network(text, "cam.attempts=2");
    let mut log = Log::default();
    network.step_observed(40_000, &mut log).unwrap();
    assert_eq!(kinds(&log.0), [(1, 0), (2, ACK), (4, ACK), (1, 0), (2, ACK), (4, ACK), (1, ACK)]);
    assert_eq!(priorities(&mut network), [2, 3, 3, 1]);
    let (report, _) = finish(network);
    assert_eq!((report.statuses.no_ack, report.events["rx_frame"], report.events["duplicate"]), (1, 2, 2));
}

#[test]
fn the_others_go_on_when_the_owner_of_soi_dies() {
    // It dies while its third frame is being acknowledged.
    let text = "[[traffic]]\nfrom = 2\nto = 1\nat = '0 s'\ncount = 10\n[[traffic]]\nfrom = '3-4'\nto = 1\nat = '30 us'\n\
                [[fault]]\nkind = 'unplugged'\nstations = 2\nat = '100 us'\nduration = '1 ms'\n\
                [[fault]]\nkind = 'reset'\nstations = 2\nat = '100 us'\nduration = '1 ms'";
    let (report, log) = finish(network(text, "cam.dp.q1=3"));
    let next = log.iter().position(|heard| heard.station > 2).unwrap();
    assert_eq!((log[next - 1].kind(), log[next - 1].flags & Heard::SOI), ((1, ACK), Heard::SOI), "{log:?}");
    let slots = (log[next].start - log[next - 1].end) / (8 * u64::from(report.scenario.cam.config.slot_bits.unwrap()));
    assert!((3..=6).contains(&slots), "{slots} slots");
    assert_eq!((report.stations[2].delivered, report.stations[3].delivered, report.collisions.total), (1, 1, 0));
}

#[test]
fn a_pause_that_is_never_released_times_out() {
    let text = "[[traffic]]\nfrom = 1\nto = 2\nat = '0 s'\ncount = 8\n\
                [[fault]]\nkind = 'stalled-host'\nstations = 2\nduration = '300 us'\n\
                [[fault]]\nkind = 'reset'\nstations = 2\nat = '290 us'";
    let (report, log) =
        finish(network(text, "cam.buffer_bytes=64 cam.dp.receiver_overload=true cam.dp.pause_slots=200"));
    let asked = log.iter().position(|heard| heard.flags & Heard::ROI != 0).unwrap();
    let slots =
        (log[asked + 1].start - log[asked].end) / (8 * u64::from(report.scenario.cam.config.slot_bits.unwrap()));
    assert_eq!((log[asked + 1].kind(), slots), ((1, 0), 200));
    assert_eq!((report.statuses.sent, report.frames.delivered + report.frames.lost_in_reset), (8, 8));
}
