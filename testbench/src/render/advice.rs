//! What is wrong with a network, and the likely cause, as far as its report tells.

use csma_cam::Ack;

use super::words::{counted, grouped, name, percent};
use crate::report::{Cause, Ending, MishapKind, Report, Source};
use crate::scenario::{Arrivals, FaultKind, Traffic};

/// A source is not keeping up if more than so many of its frames wait at the end ...
const FEW_PENDING: u64 = 20;
/// ... and they are more than one in so many of those that it offered.
const PENDING_ONE_IN: u64 = 10;

/// One sentence or two for each thing that the reader of `report` should not overlook.
pub(crate) fn warnings(report: &Report) -> Vec<String> {
    let warmup = "the run ended within its warm-up, so the statistics include the warm-up";
    let all = [
        ending(report),
        (!report.warmed_up).then(|| warmup.into()),
        overload(report),
        mishap(MishapKind::Lost, report.frames.lost, "lost: reported as sent, and never delivered", report),
        failed(report),
        mishap(MishapKind::Duplicated, report.frames.duplicated, "duplicated", report),
        mishap(MishapKind::Corrupted, report.frames.corrupted, "corrupted", report),
        deadlines(report),
        broken_promise(report.statuses.out_of_turn, "went before an urgent frame that was waiting"),
        broken_promise(report.statuses.wrongly_flushed, "did not fare as a flush demands"),
    ];
    all.into_iter().flatten().collect()
}

fn broken_promise(frames: u64, what: &str) -> Option<String> {
    (frames > 0).then(|| format!("{} {what}, which is a fault of the CAM", counted(frames, "frame")))
}

fn has_fault(report: &Report, kind: FaultKind) -> bool {
    report.scenario.faults.iter().any(|fault| fault.kind == kind)
}

fn has_bad_timing(report: &Report) -> bool {
    has_fault(report, FaultKind::LongCable) || report.scenario.design().is_ok_and(|design| !design.hazards().is_empty())
}

fn is_noisy(report: &Report) -> bool {
    report.scenario.wire.bit_error_rate > 0.0
        || has_fault(report, FaultKind::Noise)
        || has_fault(report, FaultKind::Glitches)
}

fn restarts(report: &Report) -> bool {
    has_fault(report, FaultKind::Reset) || has_fault(report, FaultKind::PowerCycle)
}

fn bad_timing(report: &Report) -> &'static str {
    if report.scenario.design().is_ok_and(|design| design.hazards().iter().any(|hazard| hazard.key == "cam.bit_rate")) {
        "the line moves its edges further than the receiver can follow; lower cam.bit_rate"
    } else {
        "the CAM's times are too short for this cable; build it for the true cable, and leave them out"
    }
}

fn ending(report: &Report) -> Option<String> {
    let cause = match report.ended {
        ended if ended.is_complete() => return None,
        Ending::Stuck if has_fault(report, FaultKind::StuckActive) || has_fault(report, FaultKind::Noise) => {
            "a station hears a line that never falls silent, and waits for it"
        }
        Ending::Stuck if restarts(report) => "a station with frames is held in reset",
        Ending::Stuck | Ending::Collapsed if has_bad_timing(report) => bad_timing(report),
        Ending::Stuck | Ending::Collapsed if is_noisy(report) => "noise damages nearly every frame",
        Ending::Collapsed => "the load is past what this policy carries; lower it, or try `csma compare`",
        Ending::Stuck => "the policy's options let no station win the line; `--vcd` shows what they wait for",
        ended => return Some(format!("the run ended early, because {ended}")),
    };
    Some(format!("the run ended early, because {}. Likely cause: {cause}", report.ended))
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
    let cause = if report.arrival_load > 1.0 {
        format!("the traffic asks for {asked} of the line; lower the load, or raise cam.bit_rate")
    } else {
        format!(
            "the traffic asks for {asked} of the line, and this policy carries {carried} or serves others first; \
             lower the load, or try `csma compare`"
        )
    };
    Some(format!(
        "overload: {} of the {} of \"{}\" still wait, so the waits grow with the length of the run. Likely cause: {cause}",
        grouped(source.frames.pending),
        counted(source.frames.offered, "frame"),
        name(&source.name)
    ))
}

/// The commonest cause of the mishaps of one kind.
fn cause_of(kind: MishapKind, report: &Report) -> &'static str {
    let commonest = report.mishaps.iter().filter(|mishap| mishap.kind == kind).max_by_key(|mishap| mishap.count);
    let overflows = report.events.get("overflow").copied().unwrap_or(0);
    match commonest.map_or(Cause::Unknown, |mishap| mishap.cause) {
        Cause::Broadcast => "a station missed a broadcast, and only `dp` with cam.ack = \"frame\" acknowledges those",
        Cause::ReceiverResetAfterAck | Cause::ReceiverPowerCycledAfterAck => {
            "a receiver was reset, or lost power, before its host had read them"
        }
        Cause::ReceiverPowerCycled => "a receiver lost power, and with it the memory of what it had received",
        Cause::SharedAddress => "two stations have the same address",
        _ if has_bad_timing(report) => bad_timing(report),
        Cause::NoAcks if report.scenario.cam.config.ack == Some(Ack::Tail) => {
            "a tail cannot tell a sender of every damaged frame; set cam.ack = \"frame\""
        }
        Cause::NoAcks if 2 * overflows > report.frames.lost => {
            "a receiver's buffer was full, and without acknowledgments the sender cannot know; set cam.ack = \"frame\""
        }
        Cause::NoAcks => {
            "without acknowledgments, status 0 says only that the sender saw no collision; set cam.ack = \"frame\""
        }
        _ if has_fault(report, FaultKind::StalledHost) => "a receiver's host did not read them before the run ended",
        _ => "none that is usual; `mishaps` in the report of --json has the circumstances",
    }
}

fn mishap(kind: MishapKind, count: u64, what: &str, report: &Report) -> Option<String> {
    (count > 0).then(|| format!("{} {what}. Likely cause: {}", counted(count, "frame"), cause_of(kind, report)))
}

fn failed(report: &Report) -> Option<String> {
    let statuses = &report.statuses;
    let overflows = report.events.get("overflow").copied().unwrap_or(0);
    let collisions = match (has_bad_timing(report), is_noisy(report)) {
        (true, _) => bad_timing(report),
        (_, true) => "noise, or too many collisions; raise cam.attempts",
        _ => "they collided in every attempt; raise cam.attempts, lower the load, or try `csma compare`",
    };
    let silence = match (overflows > 0, is_noisy(report) || report.collisions.with_warmup > statuses.no_ack) {
        (true, _) => "a receiver's buffer was full; its host must read faster",
        _ if has_fault(report, FaultKind::Unplugged) || restarts(report) => "their receiver was unplugged or in reset",
        (_, true) => "collisions or noise damaged every attempt or its ACK; raise cam.attempts, or lower the load",
        _ => "no ACK came, as from a receiver that is off or absent",
    };
    let busy = match has_fault(report, FaultKind::StuckActive) || is_noisy(report) {
        true => "their sender heard a line that was stuck or noisy, and gave up waiting for it",
        false => "the line was busy at every attempt; raise cam.attempts, or lower the load",
    };
    let reset = "their sender was reset while it held them";
    let causes = [
        (statuses.too_many_collisions, collisions),
        (statuses.late_collision, "collisions came after the slot, from noise or a cable too long for it"),
        (statuses.no_ack, silence),
        (statuses.bad_length, "they are too short or too long for the frame format and cam.buffer_bytes"),
        (statuses.no_echo, "a sender did not hear its own signal: it is unplugged, or cam.echo_bits is too short"),
        (statuses.deferred, busy),
        (statuses.flushed, if has_fault(report, FaultKind::Flush) { "their host flushed them" } else { reset }),
        (statuses.reset, reset),
        (statuses.other, "their CAM gave them up; `--frames-csv` lists each status"),
    ];
    let (_, cause) = causes.into_iter().max_by_key(|&(count, _)| count).filter(|_| report.frames.failed > 0)?;
    Some(format!("{} failed. Likely cause: {cause}", counted(report.frames.failed, "frame")))
}

fn deadlines(report: &Report) -> Option<String> {
    let is_judged = report.scenario.expect.as_ref().is_some_and(|expect| expect.late.or(expect.late_healthy).is_some());
    if is_judged && report.sources.iter().all(|source| source.deadline_s.is_none()) {
        return Some("expect.late checks nothing, since no [[traffic]] has a `deadline`".into());
    }
    let late = report.late();
    (late > 0 && !is_judged)
        .then(|| format!("{} late; `late = 0` under [expect] makes that fail the run", counted(late, "frame")))
}
