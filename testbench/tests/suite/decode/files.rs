//! Recordings as instruments save them.

use std::io::Write;

use super::line::{Line, compact};
use super::{assert_near, decode, each, hex, run};

fn line() -> Line {
    Line::new().compact(&compact(1, 2, b"hi")).distorted(6.0, 0.0)
}

/// A recording of [`line`] whose first sample is at `start_s`.
#[track_caller]
fn assert_read(form: &str, recording: impl AsRef<[u8]>, flags: &str, start_s: f64) {
    let ran = run(recording, &format!("--json {flags}"));
    assert_eq!(ran.status, Some(0), "{form}: {}", ran.err);
    let found = ran.json();
    assert_eq!(each(&found["frames"], "bytes"), [hex(&compact(1, 2, b"hi"))], "{form}");
    assert_near(&found["signals"][0]["start_s"], start_s + 1.05e-6, 0.1e-9);
    assert_near(&found["signals"][0]["stretch_s"], 6e-9, 0.1e-9);
}

fn plain() -> String {
    line().csv("time,volts\n", |_, s, volts| format!("{s:e},{volts:.4}"))
}

#[test]
fn every_form_of_csv_gives_the_same_frame_at_the_same_time() {
    let line = line();
    let rigol = "X,CH1,Start,Increment,\nSequence,Volt,-6.0e-06,1.0e-08,\n";
    assert_read("an index", line.csv(rigol, |n, _, volts| format!("{n},{volts:.3e},")), "", -6e-6);
    let rigol = "CH1V,t0 =-6e-06s, tInc = 1e-08,\n";
    assert_read("no time", line.csv(rigol, |_, _, volts| format!("{volts:.3e},,,")), "", -6e-6);
    let settings = "Model,MSO\nRecord Length,1700\nSample Interval,1e-8\n\nLabel,\"a, b\"\nTIME,CH1,CH2\n";
    let noisy = line.csv(settings, |n, s, volts| format!("{:e},0.0{},{volts:.4}", s - 6e-6, n % 7));
    assert_read("settings, and a channel of noise", noisy, "", -6e-6);
    let german = line.csv("Zeit;Kanal A\n(us);(mV)\n\n", |_, s, volts| {
        format!("{:.3};{:.1}", s * 1e6, volts * 1e3).replace('.', ",")
    });
    assert_read("decimal commas and units", german, "--threshold 1,65", 0.0);
    let units = line.csv("Time (us),CH1\n-,V\n", |_, s, volts| format!("{:.3},{volts:.4}", s * 1e6));
    assert_read("a row with only some units", units, "", 0.0);
    let beside = |n| ["Record Length,1700", "Sample Interval,1e-8", "Source,CH1"].get(n).copied().unwrap_or(",");
    assert_read("settings beside", line.csv("", |n, s, volts| format!("{},,{s:e},{volts:.4},", beside(n))), "", 0.0);
    let two = line.csv("x-axis,1,2\nsecond,Volt,Volt\n", |_, s, volts| format!("{s:+e},{:.4},{volts:.4}", -volts));
    assert_read("the second channel", &two, "--channel 2", 0.0);
    assert_read("below zero, inverted", &two, "--channel 1 --invert --threshold -1.65", 0.0);
    assert_read("a rate", line.csv("", |_, _, volts| format!("{volts:.4}")), "--sample-rate 100MHz", 0.0);
    let changes = line.edges.iter().zip(1..).map(|(ns, count)| format!("{:.10},1,{}\n", ns * 1e-9, count % 2));
    let changes = format!("Time [s],Channel 0,Channel 1\n0.0,1,0\n{}", changes.collect::<String>());
    assert_read("only the changes", changes, "", 0.0);

    let plain = plain();
    assert_read("tabs and CR", plain.replace(',', "\t").replace('\n', "\r"), "", 0.0);
    assert_read("spaces and a footer", plain.replace(',', "   ") + "End of data\n", "", 0.0);
    assert_read("a mark and CRLF", format!("\u{feff}{}", plain.replace('\n', "\r\n")), "", 0.0);
    assert_read("UTF-16", plain.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), "", 0.0);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(plain.as_bytes()).unwrap();
    assert_read("gzip", packed.finish().unwrap(), "", 0.0);
}

#[test]
fn every_form_of_vcd_gives_the_same_frame_at_the_same_time() {
    let plain = line().vcd();
    let others = "$var wire 1 \" Channel 1 $end\n$var wire 8 # bus $end\n$upscope";
    let analyser = plain.replace("$upscope", others).replace("#0 0!", "$dumpvars x! 1\" b101 # $end #0 b0 !");
    assert_read("other signals", format!("META samplerate: 1\n$comment #5 1! $end\n{analyser}"), "", 0.0);
    assert_read("below zero", plain.replace("#0 0!", "#-500 0!").replace("10 ps", "\n10ps\n"), "--channel TOP.rx", 0.0);
    let analog = plain.replace("wire 1", "real 64").replace(" 0!", " r0.2 !").replace(" 1!", " r3.1 !");
    assert_eq!(decode(analog, "--threshold 3")["counts"]["frames"], 1);
}

#[test]
fn a_recording_that_cannot_be_decoded_is_refused_by_cause() {
    let (line, plain) = (line(), plain());
    let two = line.csv("Time,CH1,CH2\n", |_, s, volts| format!("{s:e},{volts:.4},{volts:.4}"));
    run(&two, "").refused(&["several channels", "`CH1` (1), `CH2` (2)", "--channel"]);
    run(&two, "--channel CH1 --set cam.phy=mii").refused(&["cam.phy", "manchester"]);
    run(&two, "--channel CH3").refused(&["no channel `CH3`", "`CH2` (2)"]);
    run(&plain, "--threshold 5").refused(&["no edges", "from 0.1 to 3.2", "--threshold"]);
    run(Line::new().vcd(), "").refused(&["no edges", "`top.rx`"]);
    run(line.csv("X,CH1\n", |n, _, volts| format!("{n},{volts}")), "")
        .refused(&["no column of times", "--sample-rate"]);
    run(plain.replace("\n0e0,0.1000\n", "\n0e0,0.1\n1e-9,0.1\n2e-9,oops\n"), "").refused(&["line 4", "`oops`"]);
    run(plain.replace("\n0e0,", "\n(1e-9),"), "").refused(&["line 2", "`(1e-9)`"]);
    run(plain.replace("\n0e0,", "\n#DIV/0!,"), "").refused(&["line 2", "`#DIV/0!`"]);
    run(format!("{plain}0,0.1\n"), "").refused(&["the time falls"]);
    run(line.vcd().replace("$timescale 10 ps $end", ""), "").refused(&["$timescale"]);
    run(line.vcd().replace("10 ps", "100 s"), "").refused(&["the limit"]);
    run("", "").refused(&["empty"]);
    run("seed is one\n", "").refused(&["neither a VCD"]);
    run(b"PK\x03\x04\0\0", "").refused(&["not text", "CSV or VCD"]);
    run("1,".repeat(100_000), "").refused(&["line 1", "64 KiB"]);
}
