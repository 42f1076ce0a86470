//! Warnings that name stations.

use csma_cam::{Ack, Policy};

use super::{events, takes};
use crate::render::words::{counted, grouped, numbered, time};
use crate::report::{Report, Station, Suspect, Symptom, usual};

/// One for each symptom that shows, and one for members that no station is.
pub(super) fn warnings(report: &Report) -> Vec<String> {
    let mut warnings: Vec<String> =
        report.suspects.chunk_by(|a, b| a.symptom == b.symptom).map(|alike| symptom(alike, report)).collect();
    let spare = spare_members(report);
    if !spare.is_empty() {
        let (answer, address) =
            if spare.len() == 1 { ("answers", "that address") } else { ("answer", "those addresses") };
        warnings.push(format!(
            "{} never {answer}: no station has {address}, so every broadcast takes all its attempts{}",
            numbered("member", spare),
            giving_up(report)
        ));
    }
    warnings
}

/// The members of `dp` that no station is, if broadcasts have failed for want of their answers.
pub(super) fn spare_members(report: &Report) -> Vec<usize> {
    let config = &report.scenario.cam.config;
    let mut sources = report.sources.iter().zip(&report.scenario.traffic);
    let has_broadcasts = sources.any(|(source, entry)| source.broadcasts > 0 && entry.acknowledged != Some(false));
    let has_waited = config.policy == Policy::DP && has_broadcasts && events(report, "no_ack") > 0;
    let members = config.dp.members.filter(|_| has_waited && config.dp.absent_after.is_none()).unwrap_or(0) as usize;
    (1..=members).filter(|&member| report.stations.iter().all(|station| station.address != member as u64)).collect()
}

/// The advice for senders that wait for a member.
fn giving_up(report: &Report) -> &'static str {
    let config = &report.scenario.cam.config;
    let can = config.policy == Policy::DP && config.ack == Some(Ack::Frame) && config.dp.absent_after.is_none();
    match can && takes(report, |config| config.dp.absent_after = Some(2)) {
        true => "; with cam.dp.absent_after = 2, a sender stops waiting for a member that does not answer",
        false => "",
    }
}

/// `alike` are one or more suspects with one symptom.
fn symptom(alike: &[Suspect], report: &Report) -> String {
    let stations = || alike.iter().filter_map(|suspect| report.stations.get(suspect.station - 1));
    let sum = |count: fn(&Station) -> u64| stations().map(count).sum::<u64>();
    let (who, count) = (
        numbered("station", alike.iter().map(|suspect| suspect.station)),
        alike.iter().map(|suspect| suspect.count).sum(),
    );
    let word = |one: &'static str, many: &'static str| if alike.len() == 1 { one } else { many };
    let trace = |event| format!("`--vcd FILE --vcd-trigger {event}:{}` shows the first", alike[0].station);
    let (does, frames) = (word("does", "do"), counted(count, "frame"));
    match alike[0].symptom {
        Symptom::StuckCarrier => {
            format!(
                "{who} {} a line that never falls silent, and the others do not; {}",
                word("hears", "hear"),
                trace("jabber")
            )
        }
        Symptom::NoEcho => {
            let how = if sum(|station| station.statuses.sent) == 0 {
                word("never hears", "never hear")
            } else {
                word("at times does not hear", "at times do not hear")
            };
            format!("{who} {how} {}: {frames} got status 5", word("itself", "themselves"))
        }
        Symptom::Unheard => {
            format!("{who} {does} not reach the line: {frames} left the CAM whole, and nobody could hear that")
        }
        Symptom::HearsErrors => {
            let (crc_errors, runts) =
                (|station: &Station| station.events.crc_error, |station: &Station| station.events.runt);
            let (usual_errors, usual_runts) = (usual(&report.stations, crc_errors), usual(&report.stations, runts));
            format!(
                "{who} {} errors that {}: {} and {}, where {} and {} are usual for a station; {}",
                word("hears", "hear"),
                word("nobody else does", "the others do not"),
                counted(sum(crc_errors), "CRC error"),
                counted(sum(runts), "runt"),
                grouped(usual_errors),
                grouped(usual_runts),
                trace(if sum(crc_errors) > usual_errors * alike.len() as u64 { "crc-error" } else { "runt" })
            )
        }
        Symptom::DoesNotRead => {
            let (read, taken) = (sum(|station| station.received), sum(|station| station.events.rx_frame));
            let refused = sum(|station| station.events.overflow);
            format!(
                "the {} of {who} {does} not read in time: {} of {} in the buffer were read, and {} found it full{}",
                word("host", "hosts"),
                grouped(read),
                counted(taken, "frame"),
                grouped(refused),
                if refused > 0 && events(report, "no_ack") > 0 { giving_up(report) } else { "" }
            )
        }
        Symptom::ReadsLate => {
            let longest = time(stations().map(|station| station.longest_read_s).fold(0.0, f64::max));
            format!(
                "the {} of {who} {does} not read in time: a frame was read {longest} after it had come",
                word("host", "hosts")
            )
        }
        Symptom::DoesNotAnswer => {
            let how = if sum(|station| station.answers) == 0 {
                word("never answers", "never answer")
            } else {
                word("at times does not answer", "at times do not answer")
            };
            format!("{who} {how}: {} went unanswered{}", counted(count, "attempt"), giving_up(report))
        }
        Symptom::MissesFrames => {
            format!("{who} missed {frames} that crossed the wire, and got {}", grouped(sum(|station| station.received)))
        }
    }
}
