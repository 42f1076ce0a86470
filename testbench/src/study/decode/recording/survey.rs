//! The range of each channel, and from that the channel to decode.

use std::collections::BTreeMap;

use super::range::Range;

/// A channel whose swing is less than this share of the largest shows only noise.
const NOISE: f64 = 0.2;
/// A channel with fewer changes than a preamble has, such as a trigger, gives way to one with more.
const FEWEST_CHANGES: u64 = 16;
const NAMES_SHOWN: usize = 12;

#[derive(Default)]
pub(super) struct Survey(BTreeMap<usize, Range>);

impl Survey {
    pub fn add(&mut self, channel: usize, time_s: f64, value: f64) {
        self.0.entry(channel).and_modify(|range| range.add(time_s, value)).or_insert_with(|| Range::new(time_s, value));
    }

    /// A channel and its range.
    pub fn choose(
        &self,
        names: &[String],
        wanted: Option<&str>,
        threshold: Option<f64>,
    ) -> Result<(usize, Range), String> {
        let candidates = wanted.map_or_else(|| Ok((0..names.len()).collect()), |wanted| called(names, wanted))?;
        let ranges: Vec<(usize, Range)> =
            candidates.iter().filter_map(|channel| Some((*channel, *self.0.get(channel)?))).collect();
        let largest = ranges.iter().map(|(_, range)| range.swing()).fold(0.0, f64::max);
        let is_signal = |range: &Range| range.swing() > NOISE * largest || range.is_clipped() && range.changes > 0;
        let has_edges = |range: &Range| threshold.map_or(is_signal(range), |level| range.crosses(level));
        let mut moving: Vec<&(usize, Range)> = ranges.iter().filter(|(_, range)| has_edges(range)).collect();
        if moving.iter().any(|(_, range)| range.changes >= FEWEST_CHANGES) {
            moving.retain(|(_, range)| range.changes >= FEWEST_CHANGES);
        }
        match (&moving[..], threshold) {
            ([only], _) => Ok(**only),
            ([], Some(level)) if largest > 0.0 => {
                let spans = ranges.iter().map(|(channel, range)| {
                    let (least, most) = range.ends();
                    format!("`{}` runs from {least} to {most}", names[*channel])
                });
                Err(format!(
                    "it has no edges at a threshold of {level}: {}; choose a --threshold between",
                    listed(spans)
                ))
            }
            ([], _) => {
                let names = listed(candidates.iter().map(|&channel| format!("`{}`", names[channel])));
                Err(format!("it has no edges: the level of {names} never changes; check the probe and the trigger"))
            }
            _ => {
                let names = numbered(names, moving.iter().map(|(channel, _)| *channel));
                Err(format!("several channels have edges: {names}; choose one with --channel"))
            }
        }
    }
}

/// The channels of this name, or else with this ending, or else the one of this number.
fn called(names: &[String], wanted: &str) -> Result<Vec<usize>, String> {
    let plain = wanted.trim().to_lowercase();
    let those = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&channel| test(&names[channel].to_lowercase())).collect()
    };
    let ends_so =
        |name: &str| name.strip_suffix(&plain).is_some_and(|path| path.is_empty() || path.ends_with(['.', '/']));
    let without_unit = |name: &str| ends_so(name.split(['(', '[']).next().unwrap_or_default().trim());
    let by_number = plain.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    let readings = [
        those(&|name| name == plain),
        those(&|name| ends_so(name) || without_unit(name)),
        by_number.map(|number| number - 1).into_iter().collect(),
    ];
    let found = readings.into_iter().find(|channels| !channels.is_empty());
    found.ok_or_else(|| format!("it has no channel `{wanted}`; its channels are {}", numbered(names, 0..names.len())))
}

fn numbered(names: &[String], channels: impl Iterator<Item = usize>) -> String {
    listed(channels.map(|channel| format!("`{}` ({})", names[channel], channel + 1)))
}

fn listed(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(NAMES_SHOWN).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
