//! Counting each source's frames from host to host, against their deadline.

use super::scoreboard::{Frame, Sent};
use crate::network::Outcome;
use crate::network::plan::{Plan, Target};
use crate::network::stimulus::{Backlog, Origin};
use crate::report::{Case, Fate, Measures, SourceCounts};

/// How long a frame took, and whether that was too long.
#[derive(Clone, Copy)]
pub(super) struct Age {
    pub cycles: u64,
    pub is_late: bool,
}

/// The counts of a source, or of the frames that a script or the caller gave.
pub(super) fn counts(measures: &mut Measures, source: Option<usize>) -> &mut SourceCounts {
    let given = measures.sources.len() - 1;
    &mut measures.sources[source.unwrap_or(given)]
}

/// Counts a frame's time. One that is pending has waited `until` this cycle.
pub(super) fn frame(measures: &mut Measures, frame: &Frame, outcome: Outcome, until: u64, plan: &Plan) -> Age {
    let (fate, end) = match outcome {
        Outcome::Delivered => (Fate::Delivered, frame.delivered_at()),
        Outcome::Lost => (Fate::Lost, frame.done),
        Outcome::Failed => (Fate::Failed, frame.done),
        Outcome::Pending => (Fate::Pending, frame.delivered_at().filter(|&at| at < until)),
    };
    let end = end.unwrap_or(until);
    // A saturated source's frame arrives only as it comes to the head of the queue.
    let arrival = if frame.origin == Origin::Saturated && frame.head.is_none() { end } else { frame.arrival };
    let cycles = end.saturating_sub(arrival);
    let deadline = frame.source.and_then(|source| plan.sources[source].deadline);
    let is_late = deadline.is_some_and(|deadline| cycles > deadline || matches!(fate, Fate::Lost | Fate::Failed));
    let to = if let Target::Station(station) = frame.target { Some(station) } else { None };
    let (from, number, source) = (Some(frame.station), Some(frame.number), frame.source);
    let case = Case { run: 0, arrival, from, number, end, source, to, fate };
    measures.first_cases.note(case, is_late);
    if let Some(case) = deadline.filter(|_| is_late).and_then(|deadline| late_healthy(frame, case, deadline, plan)) {
        measures.first_cases.note_late_healthy(case);
        counts(measures, source).late_healthy += 1;
    }

    let is_measured = frame.is_after_warmup || measures.is_warming_up;
    let counts = counts(measures, source);
    counts.late += u64::from(is_late);
    match (fate, frame.transmission) {
        (Fate::Delivered, Some((start, end))) if is_measured => {
            counts.latency.record(cycles);
            counts.delivered_cycles += end - start;
        }
        (Fate::Pending, _) => counts.longest_pending = counts.longest_pending.max(cycles),
        _ => {}
    }
    Age { cycles, is_late }
}

/// The `case` of a late frame as the stations that no fault names see it, if it is late between those.
fn late_healthy(frame: &Frame, case: Case, deadline: u64, plan: &Plan) -> Option<Case> {
    if !plan.is_healthy[frame.station] {
        return None;
    }
    match frame.target {
        Target::Nobody => Some(case),
        Target::Station(station) => has_healthy_holder(station, plan).then_some(case),
        Target::AllOthers => match frame.reached_healthy_at(plan.healthy - 1) {
            // As for `late`, a run that has closed first ends the wait.
            Some(end) if case.fate != Fate::Pending || end < case.end => {
                (end > case.arrival + deadline).then_some(Case { end, fate: Fate::Delivered, ..case })
            }
            _ => Some(case),
        },
    }
}

fn has_healthy_holder(station: usize, plan: &Plan) -> bool {
    plan.namesakes(station).iter().any(|&holder| plan.is_healthy[holder])
}

/// Whether a source's frames from `sender` may be between stations that no fault names.
fn may_be_healthy(source: usize, sender: usize, plan: &Plan) -> bool {
    plan.is_healthy[sender]
        && match plan.sources[source].receivers.as_deref() {
            None => plan.healthy > 1,
            Some(&[only]) => has_healthy_holder(only, plan),
            Some(receivers) => receivers.iter().any(|&station| station != sender && has_healthy_holder(station, plan)),
        }
}

/// Counts frames that their host had not begun to write by the cycle `until`.
pub(super) fn backlog(measures: &mut Measures, backlog: Backlog, until: u64, plan: &Plan) {
    let Backlog { station, source, oldest, late } = backlog;
    let case =
        Case { arrival: oldest, from: Some(station), end: until, source, fate: Fate::Pending, ..Case::default() };
    measures.first_cases.note(case, late > 0);
    // Such a frame has no receiver yet, so it counts if any that it may get is healthy.
    if late > 0 && source.is_some_and(|source| may_be_healthy(source, station, plan)) {
        measures.first_cases.note_late_healthy(case);
        counts(measures, source).late_healthy += late;
    }
    let counts = counts(measures, source);
    counts.late += late;
    counts.longest_pending = counts.longest_pending.max(until.saturating_sub(oldest));
}

/// Counts a frame that a host has read again, as `original` was sent, or that no station sent to it.
pub(super) fn misdelivered(measures: &mut Measures, station: usize, original: Option<Sent>, now: u64) {
    let case = Case { arrival: now, end: now, to: Some(station), fate: Fate::Corrupted, ..Case::default() };
    let case = match original {
        Some(Sent { station: sender, number, source }) => {
            measures.frames[station].duplicated += 1;
            counts(measures, source).frames.duplicated += 1;
            Case { from: Some(sender), number: Some(number), source, fate: Fate::Duplicated, ..case }
        }
        None => {
            measures.frames[station].corrupted += 1;
            case
        }
    };
    measures.first_cases.note(case, false);
}
