//! Each fault does what the scenario says.

use csma_cam_testbench::network::{Cycle, Outcome};
use csma_cam_testbench::{Observer, Options, Result, simulate_observed};

use super::{assert_all_delivered, run, run_recorded, scenario};

/// Station 1 sends station 2 a frame of about 20 us at 0, 100, ... 900 us.
const TEN_FRAMES: &str = "[[traffic]]\nfrom = 1\nto = 2\nperiod = '100 us'\ncount = 10\npayload_bytes = 8\n";

/// The numbers of the frames that were not delivered under a fault, and what became of them.
fn casualties(fault: &str, settings: &str) -> Vec<(u64, Outcome)> {
    let (report, mut records) =
        run_recorded(&format!("{TEN_FRAMES}[[fault]]\n{fault}"), &format!("stations=3 {settings}"));
    records.sort_by_key(|frame| frame.number);
    assert_eq!((report.frames.corrupted, report.frames.duplicated), (0, 0));
    records
        .iter()
        .filter(|frame| frame.outcome != Outcome::Delivered)
        .map(|frame| (frame.number, frame.outcome))
        .collect()
}

#[test]
fn a_receiver_misses_the_frames_during_its_fault() {
    for kind in ["noise", "unplugged", "stuck-active", "reset"] {
        let fault = format!("kind = '{kind}'\nstations = 2\nat = '290 us'\nduration = '180 us'");
        assert_eq!(casualties(&fault, ""), [(4, Outcome::Lost), (5, Outcome::Lost)], "{kind}");
        assert_eq!(casualties(&fault.replace("= 2", "= 3"), ""), [], "{kind} at a bystander");
    }
    let repeated = "kind = 'unplugged'\nstations = 2\nat = '90 us'\nduration = '80 us'\nevery = '400 us'";
    assert_eq!(casualties(repeated, ""), [2, 6, 10].map(|number| (number, Outcome::Lost)));
}

#[test]
fn a_sender_learns_of_its_own_fault() {
    assert_eq!(casualties("kind = 'reset'\nstations = 1\nat = '310 us'", ""), [(4, Outcome::Failed)]);
    let unplugged = "kind = 'unplugged'\nstations = 1\nat = '290 us'\nduration = '80 us'";
    assert_eq!(casualties(unplugged, "policy=csma cam.attempts=1"), [(4, Outcome::Failed)]);
}

#[test]
fn a_late_station_neither_hears_nor_offers_before_it_joins() {
    assert_eq!(
        casualties("kind = 'late-join'\nstations = 2\nat = '150 us'", ""),
        [(1, Outcome::Lost), (2, Outcome::Lost)]
    );
    let (report, records) =
        run_recorded(&format!("{TEN_FRAMES}[[fault]]\nkind = 'late-join'\nstations = 1\nat = '1 ms'"), "");
    assert_all_delivered(&report, 10);
    assert_eq!(records[0].arrival, 80_000);
}

#[test]
fn frames_that_a_reset_wipes_from_a_receiver_are_told_apart() {
    let stall = "[[fault]]\nkind = 'stalled-host'\nstations = 2\nduration = '300 us'\n";
    let report =
        run(&format!("{TEN_FRAMES}{stall}[[fault]]\nkind = 'reset'\nstations = 2\nat = '280 us'"), "policy=dp");
    assert_eq!((report.frames.delivered, report.frames.lost, report.frames.lost_in_reset), (7, 3, 3));
}

#[test]
fn on_a_cable_too_long_short_frames_collide_unseen() {
    let text = "[[traffic]]\nfrom = [1, 3]\nto = 2\nat = '0 s'\npayload_bytes = 1\n";
    assert_all_delivered(&run(text, "policy=ethernet stations=3"), 2);
    let report = run(&format!("{text}[[fault]]\nkind = 'long-cable'\ndelay = '70 us'"), "policy=ethernet stations=3");
    assert_eq!((report.statuses.sent, report.frames.lost, report.collisions.total), (2, 2, 1));
}

/// The cycles in which station 2's `line_rx` is not station 1's `line_tx`, with a signal and without.
#[derive(Default)]
struct Errors {
    sending: u64,
    in_signal: u64,
    outside: u64,
}

impl Observer for Errors {
    fn watches_cycles(&self) -> bool {
        true
    }

    fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
        let layout = cycle.engine.layout();
        let (sent, heard) = (layout.output("line_tx").unwrap(), layout.input("line_rx").unwrap());
        let differs = sent.get(cycle.engine.outputs(), 0) != heard.get(cycle.engine.inputs(), 1);
        self.sending += cycle.senders as u64;
        *if cycle.senders > 0 { &mut self.in_signal } else { &mut self.outside } += u64::from(differs);
        Ok(())
    }
}

#[test]
fn bit_errors_invert_whole_bits_of_a_signal_at_their_rate() {
    let settings = "policy=aloha cam.ack=none stations=2 wire.delay=0s wire.bit_error_rate=0.02 traffic.1.count=300";
    let mut errors = Errors::default();
    simulate_observed(&scenario(TEN_FRAMES, settings), &Options::default(), &mut errors).unwrap();
    assert_eq!((errors.outside, errors.in_signal % 8), (0, 0));
    let rate = errors.in_signal as f64 / errors.sending as f64;
    assert!((rate - 0.02).abs() < 0.002, "{rate}");
}

#[test]
fn clocks_differ_by_up_to_twice_their_tolerance() {
    let text = "[[traffic]]\nload = 'saturated'\npayload_bytes = 200\ncount = 1";
    let (report, records) = run_recorded(text, "policy=ethernet stations=12 wire.clock_ppm=4000");
    assert_all_delivered(&report, 12);
    let nominal = (8 * report.scenario.design().unwrap().parameters().frame_bits(200)) as f64;
    let mut stretch: Vec<f64> = records
        .iter()
        .filter_map(|frame| frame.transmission)
        .map(|(start, end)| (end - start) as f64 / nominal)
        .collect();
    stretch.sort_by(f64::total_cmp);
    assert!(stretch[0] == 1.0 && (1.005..1.0081).contains(&stretch[11]), "{stretch:?}");
}

#[test]
fn a_broadcast_that_comes_back_late_to_its_sender_is_no_damaged_frame() {
    let text = "[[traffic]]\nfrom = 2\nto = 'broadcast'\nat = '0 s'\npayload_bytes = 1\n\
                [[fault]]\nkind = 'long-cable'\ndelay = '100 us'";
    let report = run(text, "policy=aloha stations=2 wire.topology=headend cam.attempts=1");
    assert_eq!((report.events["rx_frame"], report.frames.delivered, report.frames.corrupted), (2, 1, 0), "{report}");
}
