//! The tables of a report, for a terminal and for a page.

use super::facts::margin;
use super::text_table::Table;
use super::words::{counted, ethernet_address, grouped, name, percent, time};
use crate::report::{Bound, Bounds, Report, Source, Station, Summary};

/// Of more stations than this, only those served least and most are listed.
pub(super) const LISTED_STATIONS: usize = 16;
const LISTED_SOURCES: usize = 20;
/// Stands for a figure that there is none of.
pub(crate) const NONE: &str = "-";

/// At most so many of the `wanted` sources, in their order. Of more, those are chosen that fare worst.
pub(super) fn most_telling(report: &Report, wanted: fn(&Source) -> bool, most: usize) -> Vec<&Source> {
    let mut sources: Vec<(usize, &Source)> =
        report.sources.iter().enumerate().filter(|(_, source)| wanted(source)).collect();
    let badness = |source: &Source| {
        (
            source.late,
            !source.missed_by.is_empty(),
            source.deadline_s.is_some(),
            source.longest_s() / source.deadline_s.unwrap_or(1.0),
        )
    };
    sources.sort_by(|(_, a), (_, b)| badness(b).partial_cmp(&badness(a)).unwrap_or(std::cmp::Ordering::Equal));
    sources.truncate(most);
    sources.sort_by_key(|&(index, _)| index);
    sources.into_iter().map(|(_, source)| source).collect()
}

/// A source's longest latency. A frame that is still on its way counts, if it has waited longer already.
pub(crate) fn longest(source: &Source) -> String {
    match source.latency_s {
        Summary { max, .. } if source.longest_pending_s > max => format!("over {}", time(source.longest_pending_s)),
        Summary { count: 0, .. } => NONE.into(),
        Summary { max, .. } => time(max),
    }
}

/// A source's delivered frames. A broadcast that some station missed is not one, though all others may have it.
fn delivered(source: &Source, stations: usize) -> String {
    let delivered = grouped(source.frames.delivered);
    match source.broadcasts.saturating_sub(source.frames.delivered) {
        partly if partly > 0 && source.missed_by.values().sum::<u64>() < partly * (stations as u64 - 1) => {
            format!("{delivered} to all, {} in part", grouped(partly))
        }
        _ => delivered,
    }
}

pub(super) fn sources(report: &Report) -> Table {
    let has_sick = report.scenario.healthy_stations().contains(&false) && report.late() > 0;
    let row = |source: &Source| {
        let latency = |seconds| if source.latency_s.count > 0 { time(seconds) } else { NONE.into() };
        let mut cells = vec![
            name(&source.name),
            grouped(source.frames.offered),
            delivered(source, report.stations.len()),
            source.deadline_s.map_or(NONE.into(), |_| grouped(source.late)),
            source.deadline_s.map_or(NONE.into(), time),
            latency(source.latency_s.mean),
            latency(source.latency_s.p99),
            longest(source),
        ];
        if has_sick {
            cells.insert(4, source.deadline_s.map_or(NONE.into(), |_| grouped(source.late_healthy)));
        }
        (cells, source.late > 0)
    };
    let left_out = report.sources.len().checked_sub(LISTED_SOURCES).filter(|&count| count > 0);
    let rest = left_out.map(|count| (vec![format!("({} more)", grouped(count as u64))], false));
    let mut heads = vec!["Source", "frames", "delivered", "late", "deadline", "mean latency", "99%", "longest"];
    if has_sick {
        heads.insert(4, "among healthy");
    }
    Table::new(&heads, most_telling(report, |_| true, LISTED_SOURCES).into_iter().map(row).chain(rest))
}

pub(super) fn waits(report: &Report) -> Table {
    let row = |name: &str, summary: &Summary, of, show: fn(f64) -> String| {
        (
            vec![name.to_owned(), show(summary.mean) + &margin(report, of, show), show(summary.p99), show(summary.max)],
            false,
        )
    };
    let rows = [
        row(
            "Head of queue to success, in others' frames",
            &report.access_wait_frames,
            |all| all.access_wait_frames,
            frames,
        ),
        row("Head of queue to end of frame", &report.service_time_s, |all| all.service_time_s, time),
        row("Arrival to start of frame", &report.queue_wait_s, |all| all.queue_wait_s, time),
    ];
    Table::new(&["Waits", "mean", "99%", "longest"], rows)
}

/// Said in place of [`bounds`] where there are none.
pub(super) const NO_BOUND: &str =
    "No bound is proved for this network: a longest wait is only the longest that was seen.";

/// The proved bounds, below the same wait as it was measured.
pub(crate) fn bounds(report: &Report) -> Option<Table> {
    let Bounds { clean, with_retries, until_status } = report.bounds?;
    let row = |name: &str, count: f64, seconds| (vec![name.into(), frames(count), time(seconds)], false);
    let proved = |name, bound: Bound| row(name, bound.access_wait_frames as f64, bound.service_time_s);
    let rows = [
        row("Longest seen", report.access_wait_frames.max, report.service_time_s.max),
        proved("Proved bound, if no frame is repeated", clean),
        proved("Proved bound, if all others repeat, as to a dead member", with_retries),
        proved("Proved bound, if this frame takes all its attempts too", until_status),
    ];
    let head = format!("Wait at the head of a queue under {}", report.scenario.cam.config.policy.name());
    Some(Table::new(&[&head, "others' frames", "to end of frame"], rows))
}

fn frames(count: f64) -> String {
    if count.fract() == 0.0 { counted(count as u64, "frame") } else { format!("{count:.2} frames") }
}

pub(super) fn stations(report: &Report) -> Table {
    let row = |station: &Station| {
        let is_short = station.address <= u64::from(u16::MAX);
        vec![
            if is_short { station.address.to_string() } else { ethernet_address(station.address) },
            grouped(station.delivered),
            grouped(station.frames.failed),
            percent(station.throughput),
            format!("{:.2} frames", station.access_wait_frames.mean),
            frames(station.access_wait_frames.max),
        ]
    };
    let mut senders: Vec<&Station> = report.stations.iter().filter(|station| station.frames.offered > 0).collect();
    let mut rows: Vec<Vec<String>> = Vec::new();
    if senders.len() > LISTED_STATIONS {
        const AT_EACH_END: usize = 3;
        senders.sort_by_key(|station| std::cmp::Reverse(station.delivered));
        rows.extend(senders.drain(..AT_EACH_END).map(row));
        let between = senders.drain(..senders.len() - AT_EACH_END).len();
        rows.push(vec![format!("({} more)", grouped(between as u64))]);
    }
    rows.extend(senders.into_iter().map(row));
    let heads = ["Sender", "delivered", "failed", "throughput", "mean wait", "longest wait"];
    Table::new(&heads, rows.into_iter().map(|cells| (cells, false)))
}
