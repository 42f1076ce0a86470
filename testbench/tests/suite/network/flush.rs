//! The flush under every policy, and the checks of its promises.

use csma_cam::Policy;
use csma_cam_testbench::network::WireFrame;
use csma_cam_testbench::{Observer, Options, Result, Scenario, simulate_observed};

use super::{run, run_recorded, run_rewired, run_tampered, scenario};

const BUSY_AND_FLUSHED: &str = "
    frames = 300
    [cam]
    flush = true
    [wire]
    stations = 3
    [[traffic]]
    load = 'saturated'
    payload_bytes = 12
    [[fault]]
    kind = 'flush'
    stations = '1-2'
    every = '73.1 us'";

#[test]
fn frequent_flushes_lose_and_double_nothing() {
    let noisy = "cam.frame=compact cam.ack=frame wire.bit_error_rate=1e-3 cam.csma.retry_bits=1000";
    let each = Policy::ALL.iter().map(|policy| format!("policy={policy} {noisy}"));
    let others = [
        "policy=ethernet".into(),
        "policy=log-q".into(),
        "policy=adaptive cam.ack=tail".into(),
        format!("policy=dp cam.dp.receiver_overload=true {noisy}"),
        format!("policy=dp traffic.1.to=broadcast {noisy}"),
    ];
    for keys in each.chain(others) {
        let report = run(BUSY_AND_FLUSHED, &keys);
        let (frames, statuses) = (report.frames, report.statuses);
        assert!(statuses.flushed > 30 && statuses.sent > 3, "{keys}: {statuses:?}");
        let faults = [frames.lost, frames.duplicated, frames.corrupted, statuses.spurious, statuses.wrongly_flushed];
        assert_eq!(faults, [0; 5], "{keys}");
    }
}

#[test]
fn a_frame_on_the_wire_is_finished_and_one_that_may_have_arrived_is_not_called_flushed() {
    let text = "
        [cam]
        flush = true
        ack = 'frame'
        [[traffic]]
        from = 1
        to = 2
        at = '1 us'
        count = 3
        payload_bytes = 200
        [[fault]]
        kind = 'flush'
        at = '100 us'";
    let statuses = |text: &str| {
        let (report, mut frames) = run_recorded(text, "stations=2");
        frames.sort_by_key(|frame| frame.number);
        (
            report.frames.delivered,
            frames.iter().map(|frame| (frame.status.unwrap(), frame.attempts)).collect::<Vec<_>>(),
        )
    };
    assert_eq!(statuses(text), (1, vec![(0, 1), (7, 0), (7, 0)]));
    let (_, frames) = run_recorded(text, "stations=2");
    let end = frames.iter().find_map(|frame| frame.transmission).unwrap().1 as f64 / 80.0;
    let ack_is_damaged =
        format!("\n[[fault]]\nkind = 'noise'\nstations = 1\nat = '{} us'\nduration = '2 us'", end + 6.0);
    assert_eq!(statuses(&(text.to_owned() + &ack_is_damaged)), (1, vec![(3, 1), (7, 0), (7, 0)]));
}

/// The sequence number of each of station 1's frames.
#[derive(Default)]
struct Numbers(Vec<u8>);

impl Observer for Numbers {
    fn wire_frame(&mut self, frame: &WireFrame) -> Result<()> {
        self.0.extend((frame.station == 1).then_some(frame.bytes[5] & 0x7F));
        Ok(())
    }
}

/// If they did, 127 of them would give the next frame the number of the last, and its repeat would be dropped.
#[test]
fn flushed_frames_use_up_no_sequence_numbers() {
    let source = |from, keys: &str| format!("[[traffic]]\nfrom = {from}\nto = 2\n{keys}\n");
    let around = source(1, "period = '3 ms'\ncount = 2") + &source(3, "at = '300 us'\npayload_bytes = 2000");
    let flush = |us| format!("[[fault]]\nkind = 'flush'\nstations = 1\nat = '{us} us'\n");
    let at_once = source(1, "at = '500 us'\ncount = 127\npayload_bytes = 1") + &flush(600);
    let one_by_one = source(1, "start = '500 us'\nperiod = '4 us'\ncount = 127\npayload_bytes = 1")
        + &(0..127).map(|frame| flush(502 + 4 * frame)).collect::<String>();
    for flushed in [at_once, one_by_one] {
        let (scenario, mut numbers) =
            (scenario(&(around.clone() + &flushed), "cam.flush=true cam.ack=tail"), Numbers::default());
        let report = simulate_observed(&scenario, &Options::default(), &mut numbers).unwrap();
        assert_eq!((report.statuses.flushed, report.frames.delivered, numbers.0), (127, 3, vec![0, 1]));
    }
}

#[test]
fn each_broken_promise_of_a_flush_is_found() {
    let scenario = scenario(BUSY_AND_FLUSHED, "policy=log-q frames=60");
    let ignored =
        run_rewired(&scenario, |layout, inputs| inputs[layout.input("tx_flush").unwrap().offset()] = 0, |_, _| {});
    assert!(ignored.statuses.flushed == 0 && ignored.statuses.wrongly_flushed > 0, "{:?}", ignored.statuses);
    // Station 3's host asks for none.
    let unasked =
        run_rewired(&scenario, |layout, inputs| layout.input("tx_flush").unwrap().set(inputs, 2, 1), |_, _| {});
    assert!(unasked.statuses.wrongly_flushed > 0, "{:?}", unasked.statuses);
    let untrue = run_tampered(&scenario, |layout, outputs| layout.output("tx_status").unwrap().set(outputs, 0, 7));
    assert_eq!(untrue.statuses.wrongly_flushed, untrue.stations[0].frames.delivered);
    assert!(untrue.statuses.wrongly_flushed > 0);
}

#[test]
fn a_flush_needs_its_port_and_has_no_duration() {
    for (setting, words) in [("cam.flush=false", "cam.flush = true"), ("fault.1.duration=1us", "stations, at, every")] {
        let refusal = Scenario::from_toml(BUSY_AND_FLUSHED, &[setting]).and_then(|given| given.design());
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains("fault.1.") && message.contains(words), "{message}");
    }
}

#[test]
fn with_a_host_clock_a_flush_takes_the_frame_whose_last_byte_passes_with_it() {
    // The flush comes one cycle later in each period. An earlier one spares the frame, and a later one finds it begun.
    const SLIDING: &str = "
        duration = '1.2 ms'
        wire.stations = 2
        cam = { policy = 'dp', ack = 'none', host_clock = true, flush = true }
        traffic = { from = 1, to = 2, period = '20 us', payload_bytes = 1 }
        fault = { kind = 'flush', stations = 1, every = '20.0125 us' }
    ";
    let statuses = run(SLIDING, "").statuses;
    assert_eq!((statuses.sent, statuses.flushed, statuses.wrongly_flushed), (59, 1, 0));
}
