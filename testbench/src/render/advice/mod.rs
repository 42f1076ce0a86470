//! What is wrong with a network. A warning names a cause only if the run's counts show it, and gives only advice that
//! the build takes. [`suspects`] is about single stations, and [`frames`] about those that did not arrive as they should.

mod frames;
mod suspects;

use csma_cam::Config;

use super::words::{counted, grouped, name, percent};
use crate::report::{Ending, Report, Source};
use crate::scenario::{Arrivals, Traffic};

/// A source is not keeping up if more than so many of its frames wait at the end ...
const FEW_PENDING: u64 = 20;
/// ... and they are more than one in so many of those that it offered.
const PENDING_ONE_IN: u64 = 10;

/// One sentence or two for each thing that the reader of `report` should not overlook. Causes come before effects.
pub(crate) fn warnings(report: &Report) -> Vec<String> {
    let warmup = "the run ended within its warm-up, so the statistics include the warm-up";
    let effects = [ending(report), (!report.warmed_up).then(|| warmup.into()), overload(report)];
    let rest = [
        deadlines(report),
        broken_promise(report.statuses.out_of_turn, "went before an urgent frame that was waiting"),
        broken_promise(report.statuses.wrongly_flushed, "did not fare as a flush demands"),
    ];
    let others = effects.into_iter().chain(frames::warnings(report)).chain(rest).flatten();
    suspects::warnings(report).into_iter().chain(others).collect()
}

/// Whether the scenario could be built with this change, and would have no hazard that it has not now.
fn takes(report: &Report, change: impl FnOnce(&mut Config)) -> bool {
    let mut scenario = report.scenario.clone();
    let config = &mut scenario.cam.config;
    // A report has written out the defaults, which would follow the change.
    (config.slot_bits, config.gap_bits, config.jam_bits, config.ack_window_bits) = (None, None, None, None);
    change(config);
    scenario.design().is_ok_and(|design| scenario.network_hazards(&design).is_empty())
}

/// Whether the network is known not to work, whatever its traffic. Then no other advice would help.
fn has_hazard(report: &Report) -> bool {
    report.scenario.design().is_ok_and(|design| !report.scenario.network_hazards(&design).is_empty())
}

/// The pulses of one `stat_*` port.
fn events(report: &Report, name: &str) -> u64 {
    report.events.get(name).copied().unwrap_or(0)
}

/// Whether the stations saw many more collisions than there were signals that met.
fn has_false_collisions(report: &Report) -> bool {
    events(report, "collision") > 2 * collided_signals(report)
}

fn collided_signals(report: &Report) -> u64 {
    report.stations.iter().map(|station| station.collisions.with_warmup).sum()
}

/// Whether nothing shows but stations that contend for the line.
fn is_only_busy(report: &Report) -> bool {
    report.suspects.is_empty() && suspects::spare_members(report).is_empty() && !has_hazard(report)
}

/// A finding, and advice that suits only such a network.
fn if_only_busy(finding: String, advice: &str, report: &Report) -> String {
    if is_only_busy(report) { format!("{finding}; {advice}") } else { finding }
}

const COMPARE: &str = "`csma compare` shows whether another policy does better";

fn broken_promise(frames: u64, what: &str) -> Option<String> {
    (frames > 0).then(|| format!("{} {what}, which is a fault of the CAM", counted(frames, "frame")))
}

fn ending(report: &Report) -> Option<String> {
    let jabbering = report.stations.iter().filter(|station| station.events.jabber > 0).count() as u64;
    let evidence = match report.ended {
        ended if ended.is_complete() => return None,
        Ending::Stuck if jabbering > 0 => format!("At {}, the line never falls silent", counted(jabbering, "station")),
        Ending::Stuck => "`--vcd FILE --vcd-trigger longest-wait` shows what they wait for".into(),
        Ending::Collapsed => {
            let (collisions, asked) =
                (counted(report.collisions.with_warmup, "collision"), percent(report.arrival_load));
            if_only_busy(format!("There were {collisions}, with traffic for {asked} of the line"), COMPARE, report)
        }
        ended => return Some(format!("the run ended early, because {ended}")),
    };
    Some(format!("the run ended early, because {}. {evidence}", report.ended))
}

fn overload(report: &Report) -> Option<String> {
    let falls_behind = |(source, entry): &(&Source, &Traffic)| {
        let at_once = match entry.arrivals() {
            Arrivals::Load(_) | Arrivals::Rate(_) => 0,
            Arrivals::Periodic(_) => entry.from.addresses(report.scenario.wire.stations).len() as u64,
            _ => return false,
        };
        let backlog = source.frames.pending.saturating_sub(at_once);
        backlog > FEW_PENDING && backlog > source.frames.offered / PENDING_ONE_IN
    };
    let behind = report.sources.iter().zip(&report.scenario.traffic).filter(falls_behind);
    let (source, _) = behind.max_by_key(|(source, _)| source.frames.pending).filter(|_| report.ended.is_complete())?;
    let (asked, carried) = (percent(report.arrival_load), percent(report.throughput));
    let (unanswered, collided) = (events(report, "no_ack"), events(report, "collision"));
    let evidence = if report.arrival_load > 1.0 {
        let faster = if report.scenario.has_hub() { "" } else { ", or raise cam.bit_rate" };
        format!("The traffic asks for {asked} of the line; lower the load{faster}")
    } else if unanswered > collided.max(report.frames.delivered) {
        let (attempts, delivered) = (counted(unanswered, "attempt"), counted(report.frames.delivered, "frame"));
        format!("The line was taken by {attempts} that got no ACK, beside {delivered} delivered")
    } else {
        let collisions = counted(report.collisions.total, "collision");
        if_only_busy(
            format!("The traffic asks for {asked} of the line, which carried {carried} with {collisions}"),
            COMPARE,
            report,
        )
    };
    Some(format!(
        "overload: {} of the {} of \"{}\" still wait, so the waits grow with the length of the run. {evidence}",
        grouped(source.frames.pending),
        counted(source.frames.offered, "frame"),
        name(&source.name)
    ))
}

fn deadlines(report: &Report) -> Option<String> {
    let expect = report.scenario.expect.as_ref();
    let key = expect.and_then(|expect| expect.late.map(|_| "late").or(expect.late_healthy.map(|_| "late_healthy")));
    match (key, report.late(), report.late_healthy()) {
        (Some(key), ..) if report.sources.iter().all(|source| source.deadline_s.is_none()) => {
            Some(format!("expect.{key} checks nothing, since no [[traffic]] has a `deadline`"))
        }
        (Some(_), ..) | (_, 0, _) => None,
        (None, late, healthy) if healthy == late => {
            Some(format!("{} late; `late = 0` under [expect] makes that fail the run", counted(late, "frame")))
        }
        (None, late, healthy) => Some(format!(
            "{} late, {} of them between stations that no fault names; `late` and `late_healthy` under [expect] limit both",
            counted(late, "frame"),
            grouped(healthy)
        )),
    }
}
