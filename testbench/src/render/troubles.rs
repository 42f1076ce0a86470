//! Each station's errors, retries and failures, and who got each source's broadcasts.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::facts::Fact;
use super::tables::most_telling;
use super::text_table::Table;
use super::words::{counted, grouped, name, numbered};
use crate::report::{Report, Source, Station};

const LISTED_SOURCES: usize = 20;
/// Stations that have missed different numbers of one source's broadcasts are listed in so many groups.
const LISTED_GROUPS: usize = 4;

/// A head, whether the column shows while it has only zeros, and its count.
type Column = (&'static str, bool, fn(&Station) -> u64);

const COLUMNS: [Column; 10] = [
    ("CRC errors", true, |station| station.events.crc_error),
    ("runts", true, |station| station.events.runt),
    ("jabbers", false, |station| station.events.jabber),
    ("overflows", false, |station| station.events.overflow),
    ("retries", true, |station| station.retries),
    ("failed", true, |station| station.frames.failed),
    ("lost", false, |station| station.frames.lost),
    ("unanswered", false, |station| station.unanswered),
    ("missed", false, |station| station.missed),
    ("missed broadcasts", false, |station| station.broadcasts_missed),
];

/// At most so many stations, the worst first: the suspects in their order, and then by the harm that they saw. It has
/// no rows if nothing at all went wrong.
pub(super) fn stations(report: &Report, most: usize) -> Table {
    let has_any = |count: fn(&Station) -> u64| report.stations.iter().any(|station| count(station) > 0);
    let columns: Vec<&Column> = COLUMNS.iter().filter(|&&(_, always, count)| always || has_any(count)).collect();
    let heads: Vec<&str> = ["Station, worst first"].into_iter().chain(columns.iter().map(|(head, ..)| *head)).collect();
    if report.suspects.is_empty() && !COLUMNS.iter().any(|&(.., count)| has_any(count)) {
        return Table::new(&heads, []);
    }
    let ranks: BTreeMap<usize, usize> =
        report.suspects.iter().enumerate().rev().map(|(rank, suspect)| (suspect.station, rank)).collect();
    let mut stations: Vec<(&Station, usize)> = report.stations.iter().zip(1..).collect();
    stations.sort_by_key(|&(station, number)| {
        let Station { frames, events, .. } = station;
        let harm = (
            frames.failed + frames.lost + station.missed + station.broadcasts_missed,
            events.crc_error,
            events.runt,
            station.retries,
        );
        (ranks.get(&number).copied().unwrap_or(usize::MAX), Reverse(harm))
    });
    let row = |&(station, number): &(&Station, usize)| {
        let counts = columns.iter().map(|(.., count)| grouped(count(station)));
        ([number.to_string()].into_iter().chain(counts).collect(), ranks.contains_key(&number))
    };
    let rest =
        (stations.len() > most).then(|| (vec![format!("({} more)", grouped((stations.len() - most) as u64))], false));
    Table::new(&heads, stations.iter().take(most).map(row).chain(rest))
}

/// A line for each source of broadcasts.
pub(super) fn broadcasts(report: &Report) -> Vec<Fact> {
    let sources = most_telling(report, |source| source.broadcasts > 0, LISTED_SOURCES).into_iter().enumerate();
    sources.map(|(index, source)| (if index == 0 { "Broadcasts" } else { "" }, receivers(source, report))).collect()
}

fn receivers(source: &Source, report: &Report) -> String {
    let (all, stations) = (grouped(source.broadcasts), report.stations.len());
    let mut groups: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    source.missed_by.iter().for_each(|(&station, &count)| groups.entry(count).or_default().push(station));
    let missed = |(&count, stations): (&u64, &Vec<usize>)| {
        format!("{} missed {}", numbered("station", stations.iter().copied()), grouped(count))
    };
    let mut parts: Vec<String> = groups.iter().rev().take(LISTED_GROUPS).map(missed).collect();
    let fewer: usize = groups.values().rev().skip(LISTED_GROUPS).map(Vec::len).sum();
    parts.extend((fewer > 0).then(|| format!("{} missed fewer", counted(fewer as u64, "more station"))));

    let entry = report.sources.iter().zip(&report.scenario.traffic).find(|(other, _)| std::ptr::eq(*other, source));
    let senders = entry.map(|(_, entry)| entry.from.addresses(stations)).unwrap_or_default();
    let whole: Vec<usize> =
        (1..=stations).filter(|station| !source.missed_by.contains_key(station) && senders != [*station]).collect();
    parts.extend((!whole.is_empty()).then(|| format!("{} got every one", numbered("station", whole))));
    format!(
        "{}: of {all} on the wire, {}",
        name(&source.name),
        if parts.is_empty() { "none had a receiver".into() } else { parts.join("; ") }
    )
}
