//! Counting what each station does as a sender and as a receiver, so that a sick one can be told from its victims.

use csma_cam::TxStatus;

use super::monitor::{Content, Signal};
use super::scoreboard::Frame;
use super::sources;
use crate::network::Outcome;
use crate::network::plan::{Plan, Target};
use crate::report::Measures;

/// By station: when its last answer to another ended.
pub(super) struct Answers(Vec<u64>);

impl Answers {
    pub fn new(stations: usize) -> Self {
        Self(vec![0; stations])
    }

    /// A signal has ended. An answer counts even if it collides, as do those of two stations with one address.
    pub fn signal(&mut self, signal: &Signal, plan: &Plan, measures: &mut Measures) {
        let is_answer = !signal.is_off_wire && signal.content != Content::Data && plan.format.is_answer(&signal.bytes);
        if is_answer && plan.format.acknowledged(&signal.bytes) != Some(plan.addresses[signal.station]) {
            self.0[signal.station] = signal.end;
            measures.stations[signal.station].answers += 1;
        }
    }

    /// A frame has its status, or will never get one.
    pub fn done(&self, frame: &Frame, plan: &Plan, measures: &mut Measures) {
        if frame.status != Some(TxStatus::Unacknowledged as u8) || !frame.has_crossed || !plan.has_ack_frames {
            return;
        }
        let receivers = match frame.target {
            Target::Station(station) => station..station + 1,
            Target::AllOthers if plan.design.parameters().acknowledges_broadcasts => 0..self.0.len(),
            _ => return,
        };
        let is_silent = |&station: &usize| station != frame.station && Some(self.0[station]) <= frame.head;
        for station in receivers.filter(is_silent) {
            measures.stations[station].unanswered += frame.attempts.saturating_sub(frame.collisions);
        }
    }
}

/// Counts a frame for good.
pub(super) fn frame(measures: &mut Measures, frame: &Frame, outcome: Outcome) {
    let is_out = frame.has_crossed || frame.has_reached_any();
    let sender = &mut measures.stations[frame.station];
    sender.collided += frame.collisions;
    sender.retries += frame.attempts.saturating_sub(1);
    if outcome == Outcome::Pending {
        return;
    }
    sender.unheard += u64::from(!is_out && frame.transmission.is_some() && frame.collisions == 0);
    match frame.target {
        Target::Station(receiver) if is_out => measures.stations[receiver].missed += u64::from(!frame.is_delivered()),
        Target::AllOthers if is_out => {
            sources::counts(measures, frame.source).broadcasts += 1;
            for station in (0..measures.stations.len()).filter(|&station| station != frame.station) {
                if frame.has_reached(station) {
                    measures.stations[station].broadcasts_received += 1;
                } else {
                    measures.stations[station].broadcasts_missed += 1;
                    *sources::counts(measures, frame.source).missed_by.entry(station + 1).or_default() += 1;
                }
            }
        }
        _ => {}
    }
}
