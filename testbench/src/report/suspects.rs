//! The stations whose counts show a fault of their own. Only what the run counted is evidence: never its `[[fault]]`s.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::{Report, Station};

/// So many frames may be on their way from a CAM to its host when a run ends.
const FEW_UNREAD: u64 = 4;
/// Fewer attempts than these may go unanswered by chance.
const MANY_UNANSWERED: u64 = 3;
/// So many stations show by how much the counts of sound ones differ.
const ENOUGH_OTHERS: usize = 4;

/// A station, and one thing that is wrong with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suspect {
    /// Which, from 1.
    pub station: usize,
    /// What shows.
    pub symptom: Symptom,
    /// How often, in what the symptom counts.
    pub count: u64,
}

/// What a station's counts show. One that may be the cause of another comes before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Symptom {
    /// Its carrier outlasts any frame, and that of most others does not. Counts `jabber` events.
    StuckCarrier,
    /// It does not hear itself. Counts frames with status 5.
    NoEcho,
    /// Its frames do not get onto the line, and it is not told. Counts those.
    Unheard,
    /// It hears far more CRC errors or runts than the others. Counts both.
    HearsErrors,
    /// Its buffer overflows, or its host leaves frames unread. Counts both.
    DoesNotRead,
    /// Its host reads a frame later than a missed deadline allows. Counts 1.
    ReadsLate,
    /// It does not answer. Counts the attempts.
    DoesNotAnswer,
    /// It gets no frame at all, or misses far more broadcasts than the others. Counts the frames that it missed.
    MissesFrames,
}

/// The count that is usual among stations: the lower median.
pub(crate) fn usual(stations: &[Station], count: fn(&Station) -> u64) -> u64 {
    let mut counts: Vec<u64> = stations.iter().map(count).collect();
    counts.sort_unstable();
    counts.get(counts.len().saturating_sub(1) / 2).copied().unwrap_or(0)
}

/// Tells whether a station's count is more than chance and its place on the cable explain.
fn stands_out(stations: &[Station], count: fn(&Station) -> u64) -> impl Fn(&Station) -> bool {
    let mut counts: Vec<u64> = stations.iter().map(count).collect();
    counts.sort_unstable();
    let (median, sum) = (usual(stations, count) as f64, counts.iter().sum::<u64>());
    let (others, second) = (counts.len().saturating_sub(1), counts.iter().rev().nth(1).copied().unwrap_or(0) as f64);
    move |station| {
        let own = count(station);
        // Of rare errors the median is 0, however many stations hear one.
        let rate = median.max(((sum - own) as f64 / others as f64).min(1.0));
        // At the ends of a cable a collision may pass as two runts, where the middle hears one.
        let far_above_most = 2.0 + 2.0 * rate + 4.0 * rate.sqrt();
        let above_all = 2.0 + second + 2.0 * (second - median) + 1.5 * second.sqrt();
        others > 0 && own as f64 > far_above_most || others >= ENOUGH_OTHERS && own as f64 > above_all
    }
}

/// The suspects of a report that is whole but for them.
pub(super) fn find(report: &Report) -> Vec<Suspect> {
    let stations = &report.stations[..];
    let hears_crc_errors = stands_out(stations, |station| station.events.crc_error);
    let hears_runts = stands_out(stations, |station| station.events.runt);
    let misses_broadcasts = stands_out(stations, |station| station.broadcasts_missed);
    let is_line_stuck = usual(stations, |station| station.events.jabber) > 0;
    let is_line_clean = usual(stations, |station| station.events.crc_error) == 0;
    let missed_deadlines =
        report.sources.iter().filter(|source| source.late > 0).filter_map(|source| source.deadline_s);
    let deadline = missed_deadlines.fold(f64::INFINITY, f64::min);

    let mut suspects = Vec::new();
    for (station, number) in stations.iter().zip(1..) {
        let Station { events, statuses, unanswered, .. } = *station;
        let unread = Some(events.rx_frame.saturating_sub(station.received)).filter(|&unread| unread > FEW_UNREAD);
        let unread = unread.unwrap_or(0) + events.overflow;
        let hears_errors = hears_crc_errors(station) || hears_runts(station);
        let is_silent = station.answers == 0 || is_line_clean && unanswered >= MANY_UNANSWERED;
        let symptoms = [
            (Symptom::StuckCarrier, !is_line_stuck, events.jabber),
            (Symptom::NoEcho, true, statuses.no_echo),
            (Symptom::Unheard, statuses.no_echo == 0, station.unheard),
            (Symptom::HearsErrors, hears_errors, events.crc_error + events.runt),
            (Symptom::DoesNotRead, true, unread),
            // A carrier that does not end holds a frame up in the CAM.
            (
                Symptom::ReadsLate,
                unread + events.jabber == 0 && !hears_errors,
                (station.longest_read_s > deadline).into(),
            ),
            (Symptom::DoesNotAnswer, is_silent, unanswered),
        ];
        let before = suspects.len();
        let shown = symptoms.into_iter().filter(|&(_, holds, count)| holds && count > 0);
        suspects.extend(shown.map(|(symptom, _, count)| Suspect { station: number, symptom, count }));
        let count = station.missed + station.broadcasts_missed;
        if suspects.len() == before && (count > 0 && station.received == 0 || misses_broadcasts(station)) {
            suspects.push(Suspect { station: number, symptom: Symptom::MissesFrames, count });
        }
    }
    suspects.sort_by_key(|suspect| (suspect.symptom, Reverse(suspect.count), suspect.station));
    suspects
}
