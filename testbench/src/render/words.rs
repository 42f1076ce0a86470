//! Figures and names as people read them.

use crate::scenario::{Seconds, Stations};

/// `1 frame`, `12,345 frames`
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `station 3`, `stations 2-9, 12`. There is at least one number, and a long list is cut.
pub(crate) fn numbered(noun: &str, numbers: impl IntoIterator<Item = usize>) -> String {
    let list = Stations::of(numbers).to_string();
    format!("{noun}{} {}", if list.contains([',', '-']) { "s" } else { "" }, printable(&list, 80))
}

/// `12,345`
pub(crate) fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}

/// A length of time, to three digits.
pub(crate) fn time(seconds: f64) -> String {
    Seconds(to_digits(seconds, 3)).to_string()
}

/// A moment of a run, with the digits that it takes to find it there.
pub(crate) fn moment(seconds: f64) -> String {
    Seconds(to_digits(seconds, 7)).to_string()
}

pub(crate) fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A user's text as one line that a terminal and XML can hold, cut to `most` characters.
pub(crate) fn printable(text: &str, most: usize) -> String {
    let is_unfit = |character: char| character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}');
    let line = text.replace(is_unfit, " ");
    if line.chars().count() <= most { line } else { line.chars().take(most - 1).chain(['…']).collect() }
}

/// A source's name within a table or a sentence.
pub(crate) fn name(text: &str) -> String {
    printable(text, 40)
}

/// Text that HTML and SVG show as it is.
pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// An Ethernet address as it is usually written.
pub(crate) fn ethernet_address(address: u64) -> String {
    address.to_be_bytes()[2..].iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(":")
}
