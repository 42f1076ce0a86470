//! Counting what becomes of each frame.

use csma_cam::TxStatus;

use super::scoreboard::Frame;
use super::{sources, stations};
use crate::network::plan::{Plan, Target};
use crate::network::schedule::Counts;
use crate::network::{FrameRecord, Outcome};
use crate::report::{Ending, Frames, Measures, SourceCounts, Window};

pub(super) struct Accounts {
    pub counts: Counts,
    pub measures: Measures,
    /// The cycle at which the warm-up ended.
    window_start: u64,
    closed_at: Option<u64>,
}

impl Accounts {
    pub fn new(plan: &Plan) -> Self {
        let sources = vec![SourceCounts::default(); plan.sources.len() + 1];
        let measures =
            Measures { sources, is_warming_up: plan.scenario.warmup > 0, ..Measures::new(plan.addresses.len()) };
        Self { counts: Counts::default(), measures, window_start: 0, closed_at: None }
    }

    pub fn is_open(&self) -> bool {
        self.closed_at.is_none()
    }

    /// Whether a signal that began in this cycle belongs in the statistics.
    pub fn covers(&self, cycle: u64) -> bool {
        self.closed_at.is_none_or(|closed_at| cycle < closed_at) || self.measures.ended == Ending::TrafficEnded
    }

    /// The cycle until which a frame that is pending has waited.
    pub fn end(&self, now: u64) -> u64 {
        self.closed_at.unwrap_or(now)
    }

    pub fn offered(&mut self, station: usize, source: Option<usize>, count: u64) {
        sources::counts(&mut self.measures, source).frames.offered += count;
        self.counts.offered += count;
        self.measures.frames[station].offered += count;
        self.measures.window.arrivals += count;
    }

    /// A frame has its status, or will never get one.
    pub fn done(&mut self, frame: &mut Frame, status: Option<u8>, now: u64, plan: &Plan) {
        let measures = &mut self.measures;
        (frame.done, frame.status, frame.is_after_warmup) = (Some(now), status, !measures.is_warming_up);
        frame.access_wait = access_wait(frame, measures);
        for statuses in [&mut measures.statuses, &mut measures.stations[frame.station].statuses] {
            match status {
                Some(status) => statuses.count(status),
                None => statuses.reset += 1,
            }
        }
        let deferred = u64::from(status == Some(TxStatus::Deferred as u8));
        measures.window.attempts += deferred;
        self.counts.deferred += deferred;
        self.counts.done += 1;
        if self.counts.done == plan.scenario.warmup {
            (measures.is_warming_up, measures.window) = (false, Window::new(plan.addresses.len()));
            measures.sources.iter_mut().for_each(SourceCounts::end_warmup);
            self.window_start = now;
        }
    }

    /// Counts a frame for good. Unless its story `is_whole`, it can only be delivered or pending.
    pub fn record(&mut self, frame: &Frame, is_whole: bool, now: u64, plan: &Plan) -> FrameRecord {
        // A frame for nobody has done its job once it has crossed the wire, unless somebody claims to have it.
        let is_claimed = frame.target == Target::Nobody && frame.status == Some(0) && plan.is_answered(frame.source);
        let outcome = match frame.done {
            Some(_) if is_claimed => Outcome::Lost,
            Some(_) if frame.is_delivered() => Outcome::Delivered,
            Some(_) if is_whole && frame.status == Some(0) => Outcome::Lost,
            Some(_) if is_whole => Outcome::Failed,
            _ => Outcome::Pending,
        };
        self.counts.settled += u64::from(frame.done.is_some());
        self.counts.delivered += u64::from(outcome == Outcome::Delivered);
        let payload_bytes = frame.bytes.len().saturating_sub(plan.format.header_bytes());
        tally(&mut self.measures, frame, outcome, payload_bytes);
        let until = self.end(now);
        let age = sources::frame(&mut self.measures, frame, outcome, until, plan);
        FrameRecord {
            station: frame.station + 1,
            number: frame.number,
            destination: plan.format.destination(&frame.bytes),
            payload_bytes,
            arrival: frame.arrival,
            head: frame.head,
            transmission: frame.transmission,
            done: frame.done,
            status: frame.status,
            attempts: frame.attempts,
            collisions: frame.collisions,
            access_wait_frames: frame.done.map_or_else(|| access_wait(frame, &self.measures), |_| frame.access_wait),
            outcome,
            source: frame.source.map(|source| source + 1),
            age: age.cycles,
            is_late: age.is_late,
            is_after_warmup: frame.is_after_warmup || frame.done.is_none() && !self.measures.is_warming_up,
        }
    }

    /// Ends the statistics. `waiting` are the frames that are first in line.
    pub fn close<'a>(&mut self, ending: Ending, now: u64, waiting: impl Iterator<Item = &'a Frame>) {
        self.closed_at = Some(now);
        end_window(&mut self.measures, ending, now - self.window_start, waiting);
    }

    /// What has been counted so far.
    pub fn so_far<'a>(&self, now: u64, waiting: impl Iterator<Item = &'a Frame>) -> Measures {
        let mut measures = self.measures.clone();
        if self.is_open() {
            end_window(&mut measures, Ending::Running, now - self.window_start, waiting);
        }
        measures
    }
}

fn end_window<'a>(measures: &mut Measures, ending: Ending, cycles: u64, waiting: impl Iterator<Item = &'a Frame>) {
    (measures.ended, measures.window.cycles) = (ending, cycles);
    for frame in waiting {
        let wait = access_wait(frame, measures);
        measures.window.stations[frame.station].access_wait.raise_max(wait);
    }
}

fn access_wait(frame: &Frame, measures: &Measures) -> u64 {
    frame.head.map_or(0, |_| measures.statuses.sent - frame.successes_before)
}

fn count(counts: &mut Frames, frame: &Frame, outcome: Outcome) {
    match outcome {
        Outcome::Delivered => {
            counts.delivered += 1;
            counts.delivered_unconfirmed += u64::from(frame.status != Some(0));
        }
        Outcome::Lost => {
            counts.lost += 1;
            counts.lost_broadcasts += u64::from(frame.target == Target::AllOthers);
            counts.lost_in_reset += u64::from(frame.target != Target::AllOthers && frame.met_reset);
        }
        Outcome::Failed => counts.failed += 1,
        Outcome::Pending => {}
    }
}

fn tally(measures: &mut Measures, frame: &Frame, outcome: Outcome, payload_bytes: usize) {
    count(&mut measures.frames[frame.station], frame, outcome);
    count(&mut sources::counts(measures, frame.source).frames, frame, outcome);
    stations::frame(measures, frame, outcome);
    if frame.done.is_none() || !(frame.is_after_warmup || measures.is_warming_up) {
        return;
    }
    let sender = &mut measures.window.stations[frame.station];
    sender.collisions.record(frame.collisions);
    if let (Outcome::Delivered, Some(head), Some((start, end))) = (outcome, frame.head, frame.transmission) {
        measures.window.payload_bytes += payload_bytes as u64;
        sender.delivered += 1;
        sender.delivered_cycles += end - start;
        sender.access_wait.record(frame.access_wait);
        sender.queue_wait.record(start.saturating_sub(frame.arrival));
        sender.service_time.record(end.saturating_sub(head));
    }
}
