//! Values as data sheets write them, for the keys whose names give their units: `clock_ppm = "±100 ppm"`.

use super::tree::{Node, Value};
use crate::scenario::units::{Seconds, either_way, shifted, split_number};

/// Rewrites such values as plain ones. Any other is left for the reader to take or refuse.
pub(super) fn make_plain(node: &mut Node, table: &str) {
    match &mut node.value {
        Value::List(list) => list.iter_mut().for_each(|entry| make_plain(entry, table)),
        Value::Table(entries) => {
            for (key, entry) in entries {
                match &entry.value {
                    Value::Text(text) if let Some(value) = plain(table, key, text) => entry.value = value,
                    _ => make_plain(entry, key),
                }
            }
        }
        _ => {}
    }
}

fn plain(table: &str, key: &str, text: &str) -> Option<Value> {
    if key == "jitter" {
        let Seconds(time) = either_way(text)?.parse().ok()?;
        // The wire's jitter goes either way. A source's only delays, so it is the whole width.
        return Some(Value::Text(Seconds(if table == "wire" { time } else { 2.0 * time }).to_string()));
    }
    let is_tolerance = key.ends_with("_ppm");
    let (number, unit) = split_number(either_way(text).filter(|_| is_tolerance).unwrap_or(text), "").ok()?;
    let spelled: String = unit.split_whitespace().collect();
    let unit = spelled.to_lowercase();
    let number = match (key.rsplit('_').next()?, unit.as_str()) {
        ("ppm", "" | "ppm") => number,
        ("ppm", "ppb") => shifted(number, -3),
        ("ppm", "%") => shifted(number, 4),
        ("rate", _) if key == "rate" => per_second(number, &spelled)?,
        ("rate" | "ratio", "%") if key != "bit_rate" => shifted(number, -2),
        ("rate", "ppm") if key != "bit_rate" => shifted(number, -6),
        ("bits", "bit" | "bits" | "bittime" | "bittimes") => number,
        ("bytes", _) if spelled == "B" || unit == "byte" || unit == "bytes" => number,
        // A buffer's size is a power of two, so its kilobyte can only be the binary one.
        ("bytes", _) if key.ends_with("buffer_bytes") && ["kB", "KB", "KiB", "kiB"].contains(&&*spelled) => {
            1024.0 * number
        }
        ("frames" | "warmup" | "count", "frame" | "frames") => number,
        _ => return None,
    };
    Some(Value::Float(number))
}

fn per_second(number: f64, unit: &str) -> Option<f64> {
    let lower = unit.to_lowercase();
    let counted = ["frames", "frame", "glitches"].iter().find_map(|what| lower.strip_prefix(what)).unwrap_or(&lower);
    match counted {
        "hz" | "fps" => Some(number),
        "khz" => Some(shifted(number, 3)),
        "mhz" if unit.starts_with('M') => Some(shifted(number, 6)),
        _ => {
            let time = counted.strip_prefix('/').or(counted.strip_prefix("per"))?;
            format!("1 {time}").parse().ok().map(|Seconds(time)| number * time.recip())
        }
    }
}
