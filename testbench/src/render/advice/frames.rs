//! Warnings about frames that failed, or were lost, duplicated or corrupted.

use csma_cam::{Ack, FrameFormat, Policy};

use super::{COMPARE, collided_signals, events, has_false_collisions, if_only_busy, takes};
use crate::render::words::{counted, grouped, numbered};
use crate::report::{Cause, MishapKind, Report};
use crate::scenario::FaultKind;

pub(super) fn warnings(report: &Report) -> [Option<String>; 4] {
    [
        mishap(MishapKind::Lost, report.frames.lost, "lost: reported as sent, and missed by a receiver", report),
        failed(report),
        mishap(MishapKind::Duplicated, report.frames.duplicated, "duplicated", report),
        mishap(MishapKind::Corrupted, report.frames.corrupted, "corrupted", report),
    ]
}

fn mishap(kind: MishapKind, count: u64, what: &str, report: &Report) -> Option<String> {
    (count > 0).then(|| format!("{} {what}. {}", counted(count, "frame"), circumstance(kind, report)))
}

/// What the run showed of most mishaps of one kind.
fn circumstance(kind: MishapKind, report: &Report) -> String {
    let commonest = report.mishaps.iter().filter(|mishap| mishap.kind == kind).max_by_key(|mishap| mishap.count);
    match (kind, commonest.map_or(Cause::Unknown, |mishap| mishap.cause)) {
        (MishapKind::Lost, Cause::Broadcast | Cause::MemberGivenUp) => missed_broadcasts(report),
        (MishapKind::Lost, Cause::NoAcks) if 2 * report.frames.lost_broadcasts > report.frames.lost => {
            missed_broadcasts(report)
        }
        (MishapKind::Lost, Cause::NoAcks) => without_acks(report),
        (_, Cause::ReceiverResetAfterAck | Cause::ReceiverPowerCycledAfterAck) => {
            "A receiver was reset, or lost power, before its host had read them".into()
        }
        (_, Cause::ReceiverPowerCycled) => {
            "A receiver lost power, and with it the memory of what it had received".into()
        }
        (_, Cause::SharedAddress) => "Two stations have their sender's address".into(),
        _ => "`mishaps` in the report of --json has the circumstances".into(),
    }
}

fn missed_broadcasts(report: &Report) -> String {
    let stations = report.stations.iter().zip(1..).filter(|(station, _)| station.broadcasts_missed > 0);
    let stations: Vec<usize> = stations.map(|(_, number)| number).collect();
    let who = if stations.is_empty() { "every station".into() } else { numbered("station", stations) };
    let config = &report.scenario.cam.config;
    let is_answered = config.policy == Policy::DP && config.ack == Some(Ack::Frame);
    let can_be = !is_answered && takes(report, |config| (config.policy, config.ack) = (Policy::DP, Some(Ack::Frame)));
    let advice = if can_be { "; only `dp` with cam.ack = \"frame\" acknowledges those" } else { "" };
    format!("Broadcasts did not reach {who}{advice}")
}

fn without_acks(report: &Report) -> String {
    let config = &report.scenario.cam.config;
    let with_acks = |frame| takes(report, |config| (config.ack, config.frame) = (Some(Ack::Frame), frame));
    let advice = match config.ack {
        Some(Ack::Frame) => "their source asks for none",
        _ if with_acks(config.frame) => "set cam.ack = \"frame\"",
        _ if with_acks(Some(FrameFormat::Compact)) => "set cam.ack = \"frame\" and cam.frame = \"compact\"",
        _ => "this build can have none, so a protocol above the CAM must repeat what is lost",
    };
    let seen = [(events(report, "crc_error"), "CRC error"), (events(report, "overflow"), "overflow")];
    let seen: Vec<String> =
        seen.iter().filter(|(count, _)| *count > 0).map(|&(count, what)| counted(count, what)).collect();
    let seen = if seen.is_empty() { String::new() } else { format!("The stations counted {}. ", seen.join(" and ")) };
    format!("{seen}Without ACK frames a sender cannot know what has arrived; {advice}")
}

fn failed(report: &Report) -> Option<String> {
    let statuses = &report.statuses;
    let counts = [
        statuses.too_many_collisions,
        statuses.late_collision,
        statuses.no_ack,
        statuses.bad_length,
        statuses.no_echo,
        statuses.deferred,
        statuses.flushed,
        statuses.reset,
        statuses.other,
    ];
    let (count, status) =
        counts.into_iter().zip(1..).max_by_key(|&(count, _)| count).filter(|_| report.frames.failed > 0)?;
    let jabbering = report.stations.iter().filter(|station| station.events.jabber > 0);
    let deferred_at_stuck_line: u64 = jabbering.map(|station| station.statuses.deferred).sum();
    let meaning = match status {
        1 | 2 if has_false_collisions(report) => format!(
            "a collision. But the senders saw {}, and only {} of their signals met another: something disturbs their echo",
            counted(events(report, "collision"), "collision"),
            grouped(collided_signals(report))
        ),
        1 => if_only_busy("the last attempt collided".into(), &format!("raise cam.attempts, or {COMPARE}"), report),
        2 if report.scenario.faults.iter().any(|fault| fault.kind == FaultKind::LongCable) => {
            "signals met after the slot, on a cable that is longer than the CAM is built for".into()
        }
        2 => "a collision after the slot".into(),
        3 if events(report, "crc_error") > 0 && report.suspects.is_empty() => {
            format!("no ACK came, on a line with {}", counted(events(report, "crc_error"), "CRC error"))
        }
        3 => "no ACK came".into(),
        4 => "too short or too long for the frame format and cam.buffer_bytes".into(),
        5 => "the sender did not hear itself".into(),
        6 if 2 * deferred_at_stuck_line > count => {
            "the sender gave up waiting for a line that never fell silent".into()
        }
        6 => "the sender gave up without another attempt".into(),
        7 => "a flush, a reset or the end of their lifetime dropped them".into(),
        _ => {
            let why =
                if status == 8 { "were in a CAM that was reset" } else { "got a status that `--frames-csv` lists" };
            return Some(format!("{} failed. {} {why}", counted(report.frames.failed, "frame"), grouped(count)));
        }
    };
    Some(format!(
        "{} failed. Status {status} came {}: {meaning}",
        counted(report.frames.failed, "frame"),
        counted(count, "time")
    ))
}
