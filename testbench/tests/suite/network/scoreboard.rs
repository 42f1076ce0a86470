//! The scoreboard finds what is planted at a CAM's ports.

use std::collections::VecDeque;

use csma_cam_testbench::Report;
use csma_cam_testbench::report::Ending;

use super::{assert_all_delivered, run, run_tampered, scenario};

const SIX_FRAMES: &str = "[[traffic]]\nfrom = 1\nto = 2\nperiod = '200 us'\ncount = 6\npayload_bytes = 1";
const VARIANTS: [&str; 4] = ["policy=log-q", "policy=dp", "policy=ethernet", "policy=log-q traffic.1.to=broadcast"];

/// A frame for a host: its lane, its bytes and its `tuser`.
type Frame = (usize, Vec<u64>, u64);

/// Runs six frames. The third that station 2's CAM hands on is replaced by what `plant` makes of it.
fn with_third_frame(variant: &str, plant: fn(Frame) -> Vec<Frame>) -> Report {
    let (mut bytes, mut count, mut queue) = (Vec::new(), 0, VecDeque::new());
    run_tampered(&scenario(SIX_FRAMES, &format!("stations=3 {variant}")), move |layout, outputs| {
        let names = ["m_axis_tvalid", "m_axis_tdata", "m_axis_tlast", "m_axis_tuser"];
        let [valid, data, last, user] = names.map(|name| layout.output(name).unwrap());
        if valid.get(outputs, 1) == 1 {
            valid.set(outputs, 1, 0);
            bytes.push(data.get(outputs, 1));
            if last.get(outputs, 1) == 1 {
                let frame = (1, std::mem::take(&mut bytes), user.get(outputs, 1));
                count += 1;
                for (lane, bytes, mark) in if count == 3 { plant(frame) } else { vec![frame] } {
                    let is_last = |index| u64::from(index + 1 == bytes.len());
                    queue
                        .extend(bytes.iter().enumerate().map(|(index, &byte)| (lane, [1, byte, is_last(index), mark])));
                }
            }
        }
        if let Some((lane, values)) = queue.pop_front() {
            [valid, data, last, user].iter().zip(values).for_each(|(pins, value)| pins.set(outputs, lane, value));
        }
    })
}

/// Asserts the frames delivered, lost, duplicated and corrupted, in each variant.
#[track_caller]
fn assert_counts(variants: &[&str], plant: fn(Frame) -> Vec<Frame>, expected: [u64; 4]) {
    for variant in variants {
        let frames = with_third_frame(variant, plant).frames;
        assert_eq!([frames.delivered, frames.lost, frames.duplicated, frames.corrupted], expected, "{variant}");
    }
}

#[test]
fn untouched_frames_pass() {
    assert_counts(&VARIANTS, |frame| vec![frame], [6, 0, 0, 0]);
}

#[test]
fn a_dropped_frame_is_lost() {
    assert_counts(&VARIANTS, |_| vec![], [5, 1, 0, 0]);
}

#[test]
fn a_doubled_frame_is_duplicated() {
    assert_counts(&VARIANTS, |frame| vec![frame.clone(), frame], [6, 0, 1, 0]);
}

#[test]
fn any_change_to_a_frame_is_corruption() {
    fn flip(mut frame: Frame, index: usize) -> Vec<Frame> {
        let index = index.min(frame.1.len() - 1);
        frame.1[index] ^= 0x40;
        vec![frame]
    }
    let plants: [fn(Frame) -> Vec<Frame>; 5] = [
        |frame| flip(frame, 1),
        |frame| flip(frame, usize::MAX),
        |(lane, bytes, mark)| vec![(lane, bytes[..bytes.len() - 1].to_vec(), mark)],
        |(lane, bytes, mark)| vec![(lane, [bytes, vec![0]].concat(), mark)],
        |(lane, bytes, mark)| vec![(lane, bytes, mark ^ 1)],
    ];
    for plant in plants {
        assert_counts(&VARIANTS, plant, [5, 1, 0, 1]);
    }
}

#[test]
fn a_frame_at_the_wrong_host_is_corruption() {
    assert_counts(&VARIANTS[..3], |(_, bytes, mark)| vec![(2, bytes, mark)], [5, 1, 0, 1]);
}

#[test]
fn a_status_too_many_or_too_few_is_noticed() {
    let scenario = scenario(SIX_FRAMES, "stations=3");
    let mut cycle = 0;
    let extra = run_tampered(&scenario, move |layout, outputs| {
        cycle += 1;
        layout.output("tx_status_valid").unwrap().set(outputs, 2, u64::from(cycle == 100));
    });
    assert_eq!(extra.statuses.spurious, 1);
    let none = run_tampered(&scenario, |layout, outputs| layout.output("tx_status_valid").unwrap().set(outputs, 0, 0));
    assert_eq!((none.ended, none.frames.pending), (Ending::Stuck, 6));
}

#[test]
fn frames_that_collide_unseen_are_lost_and_not_failed() {
    let text = "[[traffic]]\nfrom = [1, 3]\nto = 2\nat = '1 us'\npayload_bytes = 8";
    let report = run(text, "policy=aloha cam.ack=none stations=3");
    assert_eq!((report.statuses.sent, report.frames.lost, report.collisions.total), (2, 2, 1));
    assert_eq!(report.throughput, 0.0);
}

#[test]
fn a_promiscuous_station_may_overhear_and_a_station_may_send_to_itself() {
    assert_all_delivered(&run(SIX_FRAMES, "policy=ethernet cam.ethernet.promiscuous=true stations=3"), 6);
    for policy in ["ethernet", "log-q", "dp"] {
        assert_all_delivered(&run(SIX_FRAMES, &format!("policy={policy} traffic.1.to=1")), 6);
    }
}
