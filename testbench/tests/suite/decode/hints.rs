//! Recordings without a frame. Every hint is followed.

use super::line::{Line, compact};
use super::{decode, each, hex, run};

fn frame() -> Vec<u8> {
    compact(1, 2, &[0x3C; 9])
}

fn line() -> Line {
    Line::new().compact(&frame())
}

/// Asserts that there is one hint, that it ends in `flags`, and that those give the frame.
#[track_caller]
fn assert_hinted(recording: &str, flags: &str, frame: &[u8]) {
    let found = decode(recording, "");
    let hints: Vec<_> = found["hints"].as_array().unwrap().iter().map(|hint| hint.as_str().unwrap()).collect();
    assert!(matches!(hints[..], [hint] if hint.ends_with(&format!("; pass {flags}"))), "{hints:?}");
    assert_eq!(each(&decode(recording, flags)["frames"], "bytes"), [hex(frame)]);
}

#[test]
fn a_hint_names_all_the_flags_that_give_a_frame() {
    let slow = Line { bit_ns: 1000.0, ..Line::new() }.compact(&frame()).vcd();
    assert_hinted(&slow, "--set cam.bit_rate=1.00Mbit/s", &frame());
    let low = slow.replace(" 0!", " z!").replace(" 1!", " 0!").replace(" z!", " 1!");
    assert_hinted(&low, "--invert --set cam.bit_rate=1.00Mbit/s", &frame());
    assert_hinted(&Line::new().ethernet(&[7; 60]).vcd(), "--policy ethernet", &[7; 60]);
    assert!(run(line().vcd(), "--invert").ok().out.ends_with("; leave out --invert.\n"));
}

#[test]
fn swapped_probes_get_the_hint_to_invert() {
    assert_hinted(&line().pair(-1.0), "--invert", &frame());
}

#[test]
fn a_spike_gets_the_hint_of_a_threshold() {
    let spiked = line().csv("time,volts\n", |n, s, volts| format!("{s:e},{:.3}", if n == 9 { 6.5 } else { volts }));
    assert_hinted(&spiked, "--threshold 2.5", &frame());
}

#[test]
fn steps_that_are_samples_get_the_hint_of_a_sample_rate() {
    let edges = line().edges.iter().map(|ns| ns / 1000.0).collect();
    let ila = Line { edges, now: line().now / 1000.0, ..line() }.vcd().replace("10 ps", "1 ps");
    assert_hinted(&ila, "--sample-rate 100MHz", &frame());
}

#[test]
fn times_that_a_spreadsheet_has_cut_are_named_as_the_cause() {
    let cut = line().csv("Time (s),CH1 (V)\n", |_, s, volts| format!("{:.2E},{volts:.3}", s + 0.4e-6));
    assert!(run(&cut, "").ok().err.contains("rounded to too few digits"));
    assert_hinted(&cut, "--sample-rate 100MHz", &frame());

    let line = line();
    let corners = line.edges.iter().zip(0..).map(|(ns, n)| format!("{ns}e-9,{}\n{ns}e-9,{}\n", n % 2, 1 - n % 2));
    let ran = run(format!("time,rx\n0,0\n{}", corners.collect::<String>()), "").ok();
    assert!(ran.err.is_empty() && ran.out.contains("Good frames: 1"), "{ran:?}");
}

#[test]
fn there_is_no_hint_where_no_flag_helps() {
    let damaged = Line::new().bytes(&[0x55; 6]).rest().marked(&[0x3C; 20]);
    let text = run(damaged.vcd(), "").ok().out;
    assert!(text.contains("bad CRC") && text.contains("No other polarity") && !text.contains("Hint"), "{text}");
}
