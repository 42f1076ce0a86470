//! The members that a broadcast's status 0 may leave out, with `cam.dp.absent_after`.
//!
//! The checks cannot know which ACKs a sender has heard. So they count every attempt that may have gone without a member's
//! ACK, and a member that has fewer of those than the option says must have the broadcast.

use super::scoreboard::Frame;
use crate::network::plan::{Plan, Target};

pub(super) struct Absence {
    absent_after: u8,
    /// By sender and then by member: the attempts since the last that it is known to have acknowledged. Empty without the option.
    doubts: Vec<Vec<u8>>,
}

impl Absence {
    pub fn new(plan: &Plan) -> Self {
        let is_answered = plan.design.parameters().acknowledges_broadcasts;
        let absent_after = plan.design.config().dp.absent_after.filter(|_| is_answered);
        let stations = absent_after.map_or(0, |_| plan.addresses.len());
        Self { absent_after: absent_after.unwrap_or(0) as u8, doubts: vec![vec![0; stations]; stations] }
    }

    /// A frame has its status, or will never get one. Notes in a broadcast whom its sender may have given up.
    pub fn done(&mut self, frame: &mut Frame, plan: &Plan) {
        let Some(doubts) = self.doubts.get_mut(frame.station).filter(|_| plan.is_answered(frame.source)) else {
            return;
        };
        let (attempts, is_sent) = (frame.attempts.try_into().unwrap_or(u8::MAX), frame.status == Some(0));
        match frame.target {
            Target::Nobody => {}
            Target::Station(station) => {
                for &member in plan.namesakes(station) {
                    doubts[member] = if is_sent { 0 } else { doubts[member].saturating_add(attempts) };
                }
            }
            Target::AllOthers => {
                for (member, doubts) in doubts.iter_mut().enumerate() {
                    *doubts = doubts.saturating_add(attempts);
                    if *doubts >= self.absent_after {
                        frame.maybe_absent.push(member);
                    } else if is_sent {
                        *doubts = 0;
                    }
                }
            }
        }
    }
}

/// Whether a broadcast has reached every member that its sender cannot have given up.
pub(super) fn explains_loss(frame: &Frame, plan: &Plan) -> bool {
    let mut missing = (0..plan.addresses.len()).filter(|&member| member != frame.station && !frame.has_reached(member));
    missing.all(|member| frame.maybe_absent.binary_search(&member).is_ok())
}
