//! A report gives the cause of each frame that goes wrong.

use csma_cam_testbench::Report;
use csma_cam_testbench::report::{Cause, MishapKind};

use super::{run, run_tampered, scenario};

const ONE_FRAME: &str = "
    cam.ack = 'frame'
    wire.stations = 3
    traffic = { from = 1, to = 2, at = '100 us', payload_bytes = 8 }";

fn losses(report: &Report) -> Vec<(Cause, u64)> {
    assert!(report.mishaps.iter().all(|mishap| mishap.kind == MishapKind::Lost), "{:?}", report.mishaps);
    assert_eq!(report.mishaps.iter().map(|mishap| mishap.count).sum::<u64>(), report.frames.lost);
    report.mishaps.iter().map(|mishap| (mishap.cause, mishap.count)).collect()
}

/// A run of CAMs whose output `port` is stuck at 0.
fn run_without(port: &'static str, settings: &str) -> Report {
    run_tampered(&scenario(ONE_FRAME, settings), move |layout, outputs| {
        (0..3).for_each(|lane| layout.output(port).unwrap().set(outputs, lane, 0));
    })
}

#[test]
fn a_loss_to_an_absent_receiver_has_its_cause() {
    let absent = "fault.kind=unplugged fault.stations=2";
    assert_eq!(losses(&run(ONE_FRAME, absent)), []);
    assert_eq!(losses(&run(ONE_FRAME, &format!("{absent} cam.ack=none runs=3"))), [(Cause::NoAcks, 3)]);
    assert_eq!(losses(&run(ONE_FRAME, &format!("{absent} traffic.to=broadcast"))), [(Cause::Broadcast, 1)]);
    assert_eq!(losses(&run_without("tx_status", absent)), [(Cause::FalseAck, 1)]);
}

#[test]
fn a_restart_after_the_ack_is_named_as_the_cause_of_a_loss() {
    for (kind, cause) in [("reset", Cause::ReceiverResetAfterAck), ("power-cycle", Cause::ReceiverPowerCycledAfterAck)]
    {
        let stall = "fault.1.kind=stalled-host fault.1.duration=1ms";
        let report = run(ONE_FRAME, &format!("{stall} fault.2.kind={kind} fault.2.stations=2 fault.2.at=500us"));
        assert_eq!(losses(&report), [(cause, 1)]);
        let first = report.mishaps[0].first;
        assert_eq!((first.run, first.sender, first.number, first.receiver), (1, Some(1), Some(1), Some(2)));
    }
}

#[test]
fn a_frame_that_is_acknowledged_and_never_handed_on_has_its_cause() {
    let cases = [
        ("", Cause::AcknowledgedAndDropped),
        ("wire.addresses=[1,2,1]", Cause::SharedAddress),
        ("fault.kind=reset fault.stations=1 fault.at=10us", Cause::SenderReset),
        ("fault.kind=power-cycle fault.stations=1 fault.at=10us", Cause::SenderPowerCycled),
    ];
    for (settings, cause) in cases {
        assert_eq!(losses(&run_without("m_axis_tvalid", settings)), [(cause, 1)]);
    }
}

/// The sender gives the first frame up and sends the second, which the late ACK destroys at the receiver. That ACK
/// then reaches the sender in the second frame's window.
#[test]
fn the_late_ack_of_an_earlier_frame_is_a_false_ack() {
    let two_frames =
        "policy=csma cam.attempts=1 wire.stations=2 wire.delay=300ns traffic.count=2 fault.kind=long-cable";
    // The ACK is still leaving the receiver when the second frame ends; or it has left.
    for cable in ["payload=1 fault.delay=6.3us", "payload=16 fault.delay=12.5us"] {
        let report = run(ONE_FRAME, &format!("{two_frames} {cable}"));
        assert_eq!(losses(&report), [(Cause::FalseAck, 1)], "{cable}");
        assert_eq!((report.mishaps[0].first.number, report.frames.delivered_unconfirmed), (Some(2), 1));
    }
}
