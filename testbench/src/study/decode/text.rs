//! The results as text.

use csma_cam::FrameFormat;
use csma_cam::frame::layout::{self, Field};

use super::recording::Extent;
use super::signal::{Signal, hex};

const BYTES_IN_A_LINE: usize = 32;

/// A time to the nanosecond, in a unit that suits it.
fn time(seconds: f64) -> String {
    match seconds.abs() {
        ..999.95e-9 => format!("{:.1} ns", seconds * 1e9).replace("-0.0 ", "0.0 "),
        ..999.9995e-6 => format!("{:.3} us", seconds * 1e6),
        _ => format!("{:.6} ms", seconds * 1e3),
    }
}

/// A rate with so many significant digits.
pub(super) fn rate(bits_per_s: f64, digits: usize) -> String {
    let rounded: f64 = format!("{bits_per_s:.*e}", digits - 1).parse().unwrap_or(bits_per_s);
    let (number, prefix) = match rounded {
        ..1e3 => (rounded, ""),
        ..1e6 => (rounded / 1e3, "k"),
        ..1e9 => (rounded / 1e6, "M"),
        _ => (rounded / 1e9, "G"),
    };
    let decimals = (digits as f64 - 1.0 - number.log10().floor()) as usize;
    format!("{number:.decimals$} {prefix}bit/s")
}

pub(crate) fn heading(extent: &Extent) -> String {
    let level = match (extent.threshold_v, extent.invert) {
        (Some(volts), invert) => format!("{} {volts:.3} V", if invert { "below" } else { "above" }),
        (None, invert) => (if invert { "low" } else { "high" }).into(),
    };
    format!("Channel {}, active {level}, from {} to {}", extent.channel, time(extent.start_s), time(extent.end_s))
}

fn header(frame: &[u8], format: FrameFormat) -> String {
    if format == FrameFormat::Ethernet {
        let address = |bytes: &[u8]| bytes.chunks(1).map(hex).collect::<Vec<_>>().join(":");
        let (to, from) = (address(&frame[..6]), address(&frame[6..12]));
        return format!("frame of {} bytes from {from} to {to}, type 0x{}", frame.len(), hex(&frame[12..14]));
    }
    let shown = |field: Field| {
        let value = field.read(frame).unwrap_or_default();
        let name = field.values.iter().find(|(known, _)| *known == value);
        name.map_or(value.to_string(), |(_, name)| (*name).into())
    };
    let [kind, from, to, number] = [layout::KIND, layout::SOURCE, layout::DESTINATION, layout::SEQUENCE].map(shown);
    let repeat = if layout::REPEAT.read(frame) == Some(1) { ", a repeat" } else { "" };
    let payload = frame.len().saturating_sub(layout::HEADER_BYTES);
    format!("frame ({kind}) from {from} to {to}, number {number}{repeat}, with {payload} bytes of payload")
}

pub(crate) fn describe(signal: &Signal, format: FrameFormat) -> String {
    let what = signal.frame().map_or_else(|| format!("no frame: {}", signal.reason), |frame| header(frame, format));
    let (start, length) = (time(signal.start_s), time(signal.end_s - signal.start_s));
    let mut lines = vec![format!("\nSignal {} at {start}, for {length}: {what}", signal.number)];
    lines.extend(signal.broke_at_s.map(|at_s| format!("The receiver's last bit came at {}", time(at_s))));
    lines.extend(signal.timing.map(|timing| {
        let [stretch, jitter, rms] = [timing.stretch_s, timing.jitter_s, timing.jitter_rms_s].map(time);
        format!("{}, stretch {stretch}, jitter {jitter} ({rms} rms)", rate(timing.bit_rate, 6))
    }));
    lines.extend(signal.frame().unwrap_or(&signal.received).chunks(BYTES_IN_A_LINE).map(hex));
    lines.join("\n    ")
}
