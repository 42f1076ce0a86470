//! Times and bit rates, read and written with their units.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::spelling;

/// A time or a length of time, written with its unit: `"2 us"`, `"1.5ms"`.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Seconds(pub f64);

/// Bits a second, written as `"10 Mbit/s"`, `"10 Mbps"`, `"10Mb/s"` or a plain number.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct BitRate(pub f64);

/// Units with their powers of ten, largest first.
const TIME_UNITS: [(&str, i32); 5] = [("s", 0), ("ms", -3), ("us", -6), ("ns", -9), ("ps", -12)];
const RATE_UNITS: [(&str, i32); 4] = [("Gbit/s", 9), ("Mbit/s", 6), ("kbit/s", 3), ("bit/s", 0)];

impl Seconds {
    /// The same time to four significant digits, for people to read.
    pub fn rounded(self) -> Self {
        Self(format!("{:.3e}", self.0).parse().unwrap_or(self.0))
    }
}

impl FromStr for Seconds {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, unit) = split_number(text, "2 us")?;
        let unit = unit.replace(['µ', 'μ'], "u").to_lowercase();
        let (power, factor) = match unit.as_str() {
            "" if number == 0.0 => (0, 1.0),
            "" => {
                return Err(format!("{number} has no unit; write \"{number} s\", \"{number} ms\" or \"{number} us\""));
            }
            "s" | "sec" | "secs" | "second" | "seconds" => (0, 1.0),
            "ms" | "msec" | "millisecond" | "milliseconds" => (-3, 1.0),
            "us" | "usec" | "microsecond" | "microseconds" => (-6, 1.0),
            "ns" | "nsec" | "nanosecond" | "nanoseconds" => (-9, 1.0),
            "ps" => (-12, 1.0),
            "min" | "minute" | "minutes" => (0, 60.0),
            "h" | "hour" | "hours" => (0, 3600.0),
            _ => return Err(spelling::unknown("unit of time", &unit, &["s", "ms", "us", "ns", "ps", "min", "h"])),
        };
        Ok(Self(shifted(number, power) * factor))
    }
}

impl FromStr for BitRate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, unit) = split_number(text, "10 Mbit/s")?;
        let unit: String = unit.split_whitespace().collect();
        let (power, prefix, rest) = match unit.chars().next() {
            Some('k' | 'K') => (3, "k", &unit[1..]),
            Some('m' | 'M') => (6, "M", &unit[1..]),
            Some('g' | 'G') => (9, "G", &unit[1..]),
            _ => (0, "", unit.as_str()),
        };
        if matches!(rest, "B/s" | "Bps") {
            return Err(format!("`{unit}` could mean bits or bytes; for bits write \"{number} {prefix}bit/s\""));
        }
        match rest.to_lowercase().as_str() {
            "" | "bit/s" | "bits/s" | "b/s" | "bps" | "bit" | "bit/sec" | "bits/sec" => {
                Ok(Self(shifted(number, power)))
            }
            _ => Err(format!("unknown unit of bit rate `{unit}`; did you mean \"{number} {prefix}bit/s\"?")),
        }
    }
}

/// Splits `"1.5 ms"` into its number and its unit.
pub(super) fn split_number<'a>(text: &'a str, example: &str) -> Result<(f64, &'a str), String> {
    let text = text.trim();
    let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | '_' | '+' | '-' | 'e' | 'E');
    let (digits, unit) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    if digits.contains(',') {
        let readings: Vec<String> = without_commas(text).iter().map(|reading| format!("\"{reading}\"")).collect();
        return Err(match &readings[..] {
            [] => format!("\"{text}\" is not one number; write it like \"{example}\""),
            [only] => format!("a number has no comma; write {only}"),
            _ => format!("the comma in \"{text}\" is ambiguous; write {}", readings.join(" or ")),
        });
    }
    match digits.replace('_', "").parse::<f64>() {
        Ok(number) if number.is_finite() => Ok((number, unit.trim())),
        _ => Err(format!("\"{text}\" does not start with a number; write it like \"{example}\"")),
    }
}

/// What a number with commas may mean, each with the unit that follows it: a decimal comma, or groups of thousands.
pub(super) fn without_commas(text: &str) -> Vec<String> {
    let unsigned = text.trim_start_matches(['+', '-']);
    let end = unsigned.find(|c: char| !c.is_ascii_digit() && !matches!(c, '.' | ',')).unwrap_or(unsigned.len());
    let (sign, (digits, unit)) = (&text[..text.len() - unsigned.len()], unsigned.split_at(end));
    let reading = |(point, separator): (char, char)| {
        let (whole, fraction) = digits.split_once(point).map_or((digits, None), |(whole, rest)| (whole, Some(rest)));
        let groups: Vec<&str> = whole.split(separator).collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let is_grouped = groups.len() == 1 || leads && groups[1..].iter().all(|group| group.len() == 3);
        let is_fraction = fraction.is_none_or(|digits| !digits.is_empty() && !digits.contains(['.', ',']));
        let fraction = fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
        let whole = if whole.is_empty() { "0".into() } else { groups.concat() };
        (is_grouped && is_fraction).then(|| format!("{sign}{whole}{fraction}{unit}"))
    };
    let is_one_number = digits.contains(',') && !unit.contains(',');
    [(',', '.'), ('.', ',')].into_iter().filter(|_| is_one_number).filter_map(reading).collect()
}

/// What follows `±`, or its spelling in ASCII.
pub(super) fn either_way(text: &str) -> Option<&str> {
    ["±", "+/-", "+/−", "+-"].iter().find_map(|sign| text.trim().strip_prefix(sign))
}

/// `number` times a power of ten, done in decimal so that `2 us` and `0.002 ms` are the same value.
pub(super) fn shifted(number: f64, power: i32) -> f64 {
    let text = format!("{number:e}");
    let moved = || {
        let (mantissa, exponent) = text.split_once('e')?;
        format!("{mantissa}e{}", exponent.parse::<i32>().ok()? + power).parse().ok()
    };
    moved().unwrap_or(number)
}

/// Writes `value` in the largest of `units` that keeps it at 1 or more.
fn write_scaled(out: &mut fmt::Formatter, value: f64, units: &[(&str, i32)]) -> fmt::Result {
    let fits = |power: i32| if value == 0.0 { power == 0 } else { shifted(value, -power).abs() >= 1.0 };
    let (unit, power) = units.iter().find(|(_, power)| fits(*power)).unwrap_or(&units[units.len() - 1]);
    out.pad(&format!("{} {unit}", shifted(value, -power)))
}

impl Display for Seconds {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write_scaled(out, self.0, &TIME_UNITS)
    }
}

impl Display for BitRate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write_scaled(out, self.0, &RATE_UNITS)
    }
}

/// Reads a string or a number through `T`'s `FromStr`.
pub(super) fn from_text<'de, T, D>(deserializer: D, expected: &'static str) -> Result<T, D::Error>
where
    T: FromStr<Err = String>,
    D: Deserializer<'de>,
{
    deserializer.deserialize_any(AsText(expected))?.parse().map_err(de::Error::custom)
}

/// Takes a string or a number as text. Its field says what was expected of anything else.
struct AsText(&'static str);

impl Visitor<'_> for AsText {
    type Value = String;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.0)
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }

    fn visit_i64<E>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_u64<E>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_f64<E>(self, number: f64) -> Result<String, E> {
        Ok(number.to_string())
    }
}

impl<'de> Deserialize<'de> for Seconds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, "a time such as \"2 us\"")
    }
}

impl<'de> Deserialize<'de> for BitRate {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, "a bit rate such as \"10 Mbit/s\"")
    }
}

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Serialize for BitRate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
