//! Sets of stations, as `from`, `to` and a fault's `stations` name them.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{limits, spelling};
use crate::system::Error;

/// A set of stations: `"all"`, `3`, `"1-10"`, `"1-3, 7"` or a list of those.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stations {
    /// Rising ranges of addresses with gaps between them. None at all stands for every station.
    ranges: Vec<RangeInclusive<usize>>,
}

/// Where a source's frames go.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// To any other station, drawn for each frame. The only station of a wire sends to itself.
    #[default]
    Random,
    /// To all others at once.
    Broadcast,
    /// To one of these, drawn for each frame; to the sender itself only if the set holds no other.
    Stations(Stations),
}

impl Stations {
    /// Every station.
    pub fn all() -> Self {
        Self::default()
    }

    /// The station with this address.
    pub fn one(address: usize) -> Self {
        Self::range(address..=address)
    }

    /// The stations with these addresses.
    pub fn range(addresses: RangeInclusive<usize>) -> Self {
        Self { ranges: vec![addresses] }
    }

    /// The stations with these addresses, of which there is at least one, in any order.
    pub(crate) fn of(addresses: impl IntoIterator<Item = usize>) -> Self {
        Self::joined(addresses.into_iter().map(|address| address..=address).collect())
    }

    /// The addresses in the set, rising and each once, on a wire of `stations`.
    pub fn addresses(&self, stations: usize) -> Vec<usize> {
        if self.ranges.is_empty() {
            return (1..=stations).collect();
        }
        self.ranges.iter().flat_map(|range| *range.start()..=stations.min(*range.end())).collect()
    }

    /// Refuses an address that a wire of `stations` does not have.
    pub(crate) fn check(&self, key: &str, stations: usize) -> crate::system::Result<()> {
        let ends = self.ranges.iter().flat_map(|range| [*range.start(), *range.end()]);
        if let Some(address) = ends.into_iter().find(|address| !(1..=stations).contains(address)) {
            let nearest = address.clamp(1, stations);
            let message =
                format!("there is no station {address}: they count from 1 to {stations}; the nearest is {nearest}");
            return Err(Error::key(key, message));
        }
        match self.ranges.iter().any(RangeInclusive::is_empty) {
            true => Err(Error::key(key, "the range holds no station; put the lower address first")),
            false => Ok(()),
        }
    }

    fn parse(text: &str, words: &[&str]) -> Result<Self, String> {
        let mut ranges = Vec::new();
        for part in text.split(',').map(str::trim) {
            if spelling::same(part, &["all"]).is_some() {
                return Ok(Self::all());
            }
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            match (first.trim().parse::<usize>(), last.trim().parse::<usize>()) {
                (Ok(first), Ok(last)) if first > last => {
                    return Err(format!("\"{part}\" falls; write \"{last}-{first}\""));
                }
                (Ok(first), Ok(last)) => ranges.push(first..=last),
                _ => {
                    let hint = spelling::nearest(part, words).map(|word| format!("did you mean \"{word}\"? "));
                    let (hint, words, most) = (hint.unwrap_or_default(), words.join("\", \""), limits::STATIONS);
                    return Err(format!(
                        "\"{part}\" names no station; {hint}The forms are \"{words}\", 3, \"1-10\" and [1, 4], \
                         with addresses from 1 to {most}"
                    ));
                }
            }
        }
        Ok(Self::joined(ranges))
    }

    fn joined(mut ranges: Vec<RangeInclusive<usize>>) -> Self {
        ranges.sort_by_key(|range| *range.start());
        ranges.dedup_by(|next, kept| {
            let touches = *next.start() <= kept.end().saturating_add(1);
            if touches {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            touches
        });
        Self { ranges }
    }
}

impl FromStr for Stations {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text, &["all"])
    }
}

impl FromStr for Destination {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const WORDS: [&str; 3] = ["random", "broadcast", "all"];
        match spelling::same(text, &WORDS) {
            Some("random") => Ok(Self::Random),
            Some("broadcast") => Ok(Self::Broadcast),
            _ => Stations::parse(text, &WORDS).map(Self::Stations),
        }
    }
}

impl Display for Stations {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let part = |range: &RangeInclusive<usize>| match (range.start(), range.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        let parts: Vec<String> = self.ranges.iter().map(part).collect();
        if parts.is_empty() { out.write_str("all") } else { out.write_str(&parts.join(", ")) }
    }
}

impl Display for Destination {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Random => out.write_str("random"),
            Self::Broadcast => out.write_str("broadcast"),
            Self::Stations(stations) => stations.fmt(out),
        }
    }
}

/// Any way of writing a set, as text with commas.
struct Listed(String);

impl<'de> Deserialize<'de> for Listed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ListedVisitor).map(Self)
    }
}

struct ListedVisitor;

impl<'de> Visitor<'de> for ListedVisitor {
    type Value = String;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("stations such as \"all\", 3, \"1-10\" or [1, 4]")
    }

    fn visit_str<E>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }

    fn visit_i64<E>(self, address: i64) -> Result<String, E> {
        Ok(address.to_string())
    }

    fn visit_u64<E>(self, address: u64) -> Result<String, E> {
        Ok(address.to_string())
    }

    fn visit_f64<E>(self, address: f64) -> Result<String, E> {
        Ok(address.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<String, A::Error> {
        let mut parts = Vec::new();
        while let Some(Listed(part)) = list.next_element()? {
            parts.push(part);
        }
        if parts.is_empty() {
            return Err(de::Error::custom("the list is empty; name at least one station"));
        }
        Ok(parts.join(","))
    }
}

impl<'de> Deserialize<'de> for Stations {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Listed::deserialize(deserializer)?.0.parse().map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Destination {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Listed::deserialize(deserializer)?.0.parse().map_err(de::Error::custom)
    }
}

impl Serialize for Stations {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Serialize for Destination {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
