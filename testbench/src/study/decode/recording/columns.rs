//! What the columns of a CSV file hold, told from its first lines.

use super::clock::Clock;
use super::head::{Head, is_time};
use super::quantity::{level, radix_called, radix_of, volts, word};

/// The channels in a word that does not say how wide it is, unless its values show more. Saleae's have up to 16.
const WORD_BITS: u32 = 16;

/// A column of samples, or one bit of a column of words.
pub(super) struct Channel {
    pub column: usize,
    pub name: String,
    coding: Coding,
}

enum Coding {
    Level { volts: f64 },
    Bit { radix: u32, place: u32 },
}

impl Channel {
    pub fn read(&self, cell: &str) -> Option<f64> {
        match self.coding {
            Coding::Level { volts } => Some(level(cell)? * volts),
            Coding::Bit { radix, place } => Some((word(cell, radix)? >> place & 1) as f64),
        }
    }
}

pub(super) struct Columns {
    pub delimiter: char,
    /// The lines of settings and headings above the samples.
    pub lines_above: usize,
    pub clock: Clock,
    pub channels: Vec<Channel>,
}

impl Columns {
    /// `sample_rate` is the user's.
    pub fn of(lines: &[&str], sample_rate: Option<f64>) -> Result<Self, String> {
        let head = Head::new(lines).ok_or("it is neither a VCD file nor a CSV file with rows of numbers")?;
        let time = time_column(&head);
        let is_channel = |&column: &usize| {
            let is_of_ila = head.radixes.is_some() && ["Sample in Window", "TRIGGER"].contains(&head.name(column));
            let is_index = head.counts(column) && head.rises(column);
            Some(column) != time && !is_of_ila && !is_index && !head.has_dates(column)
        };
        let sampled: Vec<usize> = head.numeric.iter().copied().filter(is_channel).collect();
        let mut channels: Vec<Channel> = sampled.iter().flat_map(|&column| channels(&head, column)).collect();
        if let Some(names) = head.sigrok_channels.as_ref().filter(|names| names.len() <= channels.len()) {
            channels.iter_mut().zip(names).for_each(|(channel, name)| channel.name = (*name).into());
        }
        if channels.is_empty() {
            return Err("it has times, but no column of samples".into());
        }
        let clock = Clock::of(&head, time, &sampled, sample_rate)?;
        Ok(Self { delimiter: head.delimiter, lines_above: head.first, clock, channels })
    }
}

/// The column of times, or else that of the samples' numbers.
fn time_column(head: &Head) -> Option<usize> {
    if head.radixes.is_some() {
        return Some(0);
    }
    let named = head.numeric.iter().copied().find(|&column| head.has_dates(column) || is_time(head.name(column)));
    named.or(match head.numeric[..] {
        [index, time, _, ..] if head.counts(index) && head.rises(time) && !head.counts(time) => Some(time),
        [time, _, ..] if head.rises(time) => Some(time),
        _ => None,
    })
}

fn channels(head: &Head, column: usize) -> Vec<Channel> {
    let name = Some(head.name(column).to_owned()).filter(|name| !name.is_empty());
    let name = name.unwrap_or(format!("column {}", column + 1));
    let radix = match head.radixes {
        Some(row) => radix_called(head.cell(row, column)),
        None => {
            radix_of(head.cell(head.first, column)).or(head.unit(column, radix_called).filter(|_| name.ends_with(']')))
        }
    };
    let Some(radix) = radix else {
        let level = Channel { column, name, coding: Coding::Level { volts: head.unit(column, volts).unwrap_or(1.0) } };
        // The ILA's other columns hold text.
        return head.radixes.is_none().then_some(level).into_iter().collect();
    };
    let (stem, range) = name.rsplit_once('[').unwrap_or((&name, ""));
    let ends = range.trim_end_matches(']').split_once(':');
    let (lowest, width) = match ends.map(|(one, other)| (one.parse::<u16>(), other.parse::<u16>())) {
        Some((Ok(one), Ok(other))) => (one.min(other).into(), u32::from(one.abs_diff(other)) + 1),
        _ => {
            let widest = head.column(column).filter_map(|cell| word(cell, radix)?.checked_ilog2()).max().unwrap_or(0);
            (0, (widest + 1).max(if head.radixes.is_some() { 1 } else { WORD_BITS }))
        }
    };
    let bit = |place| Channel {
        column,
        name: if width == 1 { name.clone() } else { format!("{}[{}]", stem.trim_end(), lowest + place) },
        coding: Coding::Bit { radix, place },
    };
    (0..width.min(u128::BITS)).map(bit).collect()
}
