//! `csma decode`

mod files;
mod hints;
mod instruments;
mod line;
mod recordings;

use serde_json::Value;

use crate::captures::{frame, host, with_fcs};
use crate::csma::{Folder, Ran};
use line::{Line, compact};

fn run(recording: impl AsRef<[u8]>, flags: &str) -> Ran {
    let folder = Folder::new();
    folder.write("recording", recording);
    folder.csma(&format!("decode recording {flags}"))
}

fn decode(recording: impl AsRef<[u8]>, flags: &str) -> Value {
    run(recording, &format!("--json {flags}")).json()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, margin: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= margin, "{value} is not {expected}");
}

#[test]
fn decode_gives_each_frame_whoever_it_is_for() {
    let frames =
        [compact(1, 2, b"hello"), vec![0, 2, 0, 1, 1, 0, 0], vec![0, 3, 0xFF, 0xFF, 4, 0, 0, 9], compact(7, 0, b"!")];
    // An hour of silence takes no time.
    let line = frames.iter().fold(Line::new(), |line, frame| line.compact(frame).hold(false, 9e9)).vcd();
    for flags in ["", "--policy dp", "--policy cf --set cam.invert_line=true"] {
        assert_eq!(
            each(&decode(&line, flags)["frames"], "bytes"),
            frames.each_ref().map(|frame| hex(frame)),
            "{flags}"
        );
    }
    let text = run(&line, "").ok().out;
    assert!(text.contains("frame (ACK) from 2 to 1") && text.contains("Good frames: 4"), "{text}");

    let frames = [frame(host(2), host(1), 60), frame(host(1), host(2), 300)];
    let line = frames.iter().fold(Line::new(), |line, frame| line.ethernet(frame)).vcd();
    assert_eq!(each(&decode(&line, "--policy ethernet")["frames"], "bytes"), frames.map(|frame| hex(&frame)));
}

#[test]
fn decode_measures_rate_stretch_and_jitter_also_where_the_receiver_fails() {
    let payload: Vec<u8> = (0..200_u32).map(|index| (index * index / 3) as u8).collect();
    for (bit_ns, stretch_ns, jitter_ns) in [
        (100.0, 0.0, 0.0),
        (100.5, 8.0, 2.0),
        (99.2, -35.0, 5.0),
        (100.0, 33.0, 6.0),
        (100.0, 0.0, 14.0),
        (80.0, 5.0, 1.0),
    ] {
        let line = Line { bit_ns, ..Line::new() }.compact(&compact(1, 2, &payload)).distorted(stretch_ns, jitter_ns);
        let signal = &decode(line.vcd(), "--set cam.clocks_per_bit=32")["signals"][0];
        assert_near(&signal["bit_rate"], 1e9 / bit_ns, 1e3);
        assert_near(&signal["stretch_s"], stretch_ns * 1e-9, 1.5e-9);
        assert_near(&signal["jitter_s"], jitter_ns * 1e-9, 2e-9);
    }
}

#[test]
fn decode_says_where_and_why_a_signal_broke() {
    let whole = with_fcs(&compact(1, 2, &[0xA7; 20]));
    let mut flipped = whole.clone();
    flipped[9] ^= 1;
    let line = Line::new().bytes(&[0x55, 0xD5]).bytes(&whole[..12]);
    let gap_s = line.now * 1e-9;
    let line = line.hold(true, 1.0).bytes(&[0xFF; 9]).rest();
    let line = line.marked(&flipped);
    let line = line.bytes(&[0x55, 0xD5, 0, 1]).hold(true, 4.0).rest();
    let line = line.bytes(&[0x55; 6]).rest();
    let line = line.hold(true, 1.0).rest();
    let line = line.hold(true, 0.1).rest();
    let line = line.hold(true, 1e6).rest();
    let line = line.compact(&[1, 2, 3]).marked(&whole);
    let line = line.bytes(&[0x55, 0xD5]).bytes(&whole[..15]);
    let found = decode(line.vcd(), "");
    let verdicts =
        ["broken-code", "bad-crc", "collision", "no-delimiter", "glitch", "stuck", "bad-length", "frame", "cut-off"];
    assert_eq!(each(&found["signals"], "verdict"), verdicts);
    assert_eq!(found["counts"], serde_json::json!({"signals": 9, "frames": 1, "ignored_pulses": 1}));
    assert_eq!(each(&found["signals"], "received")[..2], [hex(&whole[..12]), hex(&flipped)]);
    assert_near(&found["signals"][0]["broke_at_s"], gap_s, 200e-9);
}

#[test]
fn a_simulated_line_decodes_to_the_frames_that_were_sent() {
    let folder = Folder::new();
    let files = "--pcap sent.pcap --vcd line.vcd --vcd-signals line_rx --vcd-stations 3 --vcd-to end";
    folder.csma(&format!("sim --policy dp --stations 4 --frames 6 --payload 9 --load saturated {files}")).ok();
    let files = "--pcap heard.pcap --vcd receiver.vcd";
    let found = folder.csma(&format!("decode line.vcd --policy dp --channel line_rx --json {files}")).json();
    let packets = |name| {
        let mut reader = pcap_file::pcap::PcapReader::new(std::fs::File::open(folder.path(name)).unwrap()).unwrap();
        std::iter::from_fn(|| Some(reader.next_packet()?.unwrap().data.into_owned())).collect::<Vec<_>>()
    };
    assert!(packets("sent.pcap").len() >= 12);
    assert_eq!(packets("heard.pcap"), packets("sent.pcap"));
    // The waveforms show the line as the receiver sampled it, so they are a recording too.
    assert!(folder.read("receiver.vcd").contains("rx_valid"));
    let again = folder.csma("decode receiver.vcd --policy dp --channel network.line --json").json();
    assert_eq!(each(&again["frames"], "bytes"), each(&found["frames"], "bytes"));
    folder.csma("decode line.vcd --vcd line.vcd").refused(&["already an input"]);
    folder.csma("decode line.vcd --frames-csv frames.csv").refused(&["csma sim"]);
}
