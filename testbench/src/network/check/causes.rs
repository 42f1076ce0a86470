//! Why a frame was lost, duplicated or corrupted, as far as the wire and the ports show it.

use std::collections::BTreeSet;

use super::absence;
use super::scoreboard::Frame;
use crate::network::common::format::Format;
use crate::network::plan::{Plan, Target};
use crate::network::stimulus::Restart;
use crate::report::{Cause, MishapKind, Mishaps, Sighting};

/// A shorter payload may be found in another by chance.
const SHORTEST_TELLING_PAYLOAD: usize = 3;

/// What a station has been through.
#[derive(Clone, Default)]
struct Past {
    reset: Option<u64>,
    power_cycle: Option<u64>,
    /// The stations that have had a frame of its since its last reset, and since its last power cycle.
    reached_since_reset: BTreeSet<usize>,
    reached_since_power_cycle: BTreeSet<usize>,
    /// The frame that it had first in each queue at its last restart: its number and its bytes.
    interrupted: [(u64, Vec<u8>); 2],
}

pub(super) struct Causes {
    /// As reports count.
    run: usize,
    stations: Vec<Past>,
    pub found: Mishaps,
}

impl Causes {
    pub fn new(stations: usize, run: usize) -> Self {
        Self { run, stations: vec![Past::default(); stations], found: Mishaps::default() }
    }

    pub fn restart<'a>(&mut self, station: usize, restart: Restart, now: u64, heads: impl Iterator<Item = &'a Frame>) {
        let past = &mut self.stations[station];
        match restart {
            Restart::Reset => (past.reset, past.reached_since_reset) = (Some(now), BTreeSet::new()),
            Restart::PowerCycle => (past.power_cycle, past.reached_since_power_cycle) = (Some(now), BTreeSet::new()),
        }
        for frame in heads {
            past.interrupted[frame.queue] = (frame.number, frame.bytes.clone());
        }
    }

    pub fn delivered(&mut self, frame: &Frame) {
        let (past, Target::Station(receiver)) = (&mut self.stations[frame.station], frame.target) else { return };
        let is_since = |restart: Option<u64>| restart.is_some() && frame.story.first_sent > restart;
        if is_since(past.reset) {
            past.reached_since_reset.insert(receiver);
        }
        if is_since(past.power_cycle) {
            past.reached_since_power_cycle.insert(receiver);
        }
    }

    pub fn lost(&mut self, frame: &Frame, plan: &Plan) {
        let receiver = if let Target::Station(station) = frame.target { Some(station) } else { None };
        let sighting = self.sighting(frame.done.unwrap_or(0), Some((frame.station, frame.number)), receiver);
        self.found.note(MishapKind::Lost, self.why_lost(frame, plan), sighting);
    }

    fn why_lost(&self, frame: &Frame, plan: &Plan) -> Cause {
        let (receiver, ack) = match (frame.target, frame.story.ack) {
            _ if plan.has_ack_frames && !plan.is_answered(frame.source) => return Cause::NoAcks,
            (Target::AllOthers, _) => {
                let is_answered = plan.design.parameters().acknowledges_broadcasts && plan.is_answered(frame.source);
                return match frame.story.emptied {
                    Some((Restart::Reset, _)) if is_answered => Cause::ReceiverResetAfterAck,
                    Some((Restart::PowerCycle, _)) if is_answered => Cause::ReceiverPowerCycledAfterAck,
                    _ if absence::explains_loss(frame, plan) => Cause::MemberGivenUp,
                    _ => Cause::Broadcast,
                };
            }
            _ if !plan.is_answered(frame.source) => return Cause::NoAcks,
            (Target::Station(receiver), Some(ack)) => (receiver, ack),
            _ => return Cause::FalseAck,
        };
        if let Some((restart, at)) = frame.story.emptied {
            let (reset, power_cycle) = match (at <= ack.start, ack.is_whole) {
                (true, _) => (Cause::ReceiverResetBeforeAck, Cause::ReceiverPowerCycledBeforeAck),
                (false, false) => (Cause::ReceiverResetDuringAck, Cause::ReceiverPowerCycledDuringAck),
                (false, true) => (Cause::ReceiverResetAfterAck, Cause::ReceiverPowerCycledAfterAck),
            };
            return if restart == Restart::Reset { reset } else { power_cycle };
        }
        let sender = &self.stations[frame.station];
        let is_before = |restart: Option<u64>| restart.is_some() && restart < frame.story.first_sent;
        if plan.namesakes(frame.station).len() > 1 {
            Cause::SharedAddress
        } else if is_before(sender.power_cycle) && !sender.reached_since_power_cycle.contains(&receiver) {
            Cause::SenderPowerCycled
        } else if is_before(sender.reset) && !sender.reached_since_reset.contains(&receiver) {
            Cause::SenderReset
        } else {
            Cause::AcknowledgedAndDropped
        }
    }

    /// The host of `station` has read a frame again.
    pub fn duplicated(&mut self, station: usize, frame: Option<&Frame>, now: u64, plan: &Plan) {
        let receiver = &self.stations[station];
        let cause = match frame {
            Some(frame) if plan.has_ack_frames && !plan.is_answered(frame.source) => Cause::NoAcks,
            Some(frame) if plan.is_answered(frame.source) && receiver.power_cycle >= frame.story.first_sent => {
                Cause::ReceiverPowerCycled
            }
            Some(frame) if frame.target == Target::AllOthers => Cause::Broadcast,
            _ if !plan.is_answered(frame.and_then(|frame| frame.source)) => Cause::NoAcks,
            Some(frame) if receiver.reset >= frame.story.first_sent => Cause::ReceiverReset,
            Some(frame) if plan.namesakes(frame.station).len() > 1 => Cause::SharedAddress,
            Some(_) => Cause::RepeatTaken,
            None => Cause::Unknown,
        };
        let sighting = self.sighting(now, frame.map(|frame| (frame.station, frame.number)), Some(station));
        self.found.note(MishapKind::Duplicated, cause, sighting);
    }

    /// The host of `station` has read `bytes`, which it did not expect. `frames` are those still being followed.
    pub fn corrupted<'a>(
        &mut self,
        station: usize,
        bytes: &[u8],
        frames: impl Iterator<Item = &'a Frame>,
        now: u64,
        plan: &Plan,
    ) {
        let kin = |sender: usize, number, written: &[u8], if_prefix| {
            Some((kinship(bytes, plan.addresses[sender], written, plan.format, if_prefix)?, sender, number))
        };
        let followed = frames.filter_map(|frame| kin(frame.station, frame.number, &frame.bytes, Cause::CutShort));
        let interrupted = self.stations.iter().enumerate();
        let interrupted =
            interrupted.flat_map(|(sender, past)| past.interrupted.iter().map(move |head| (sender, head)));
        let interrupted =
            interrupted.filter_map(|(sender, (number, written))| kin(sender, *number, written, Cause::CutShortByReset));
        let nearest = followed.chain(interrupted).min();
        let sighting = self.sighting(now, nearest.map(|(_, sender, number)| (sender, number)), Some(station));
        self.found.note(MishapKind::Corrupted, nearest.map_or(Cause::Unknown, |(cause, ..)| cause), sighting);
    }

    fn sighting(&self, cycle: u64, frame: Option<(usize, u64)>, receiver: Option<usize>) -> Sighting {
        let (sender, number) = frame.map(|(sender, number)| (sender + 1, number)).unzip();
        Sighting { run: self.run, cycle, sender, number, receiver: receiver.map(|station| station + 1) }
    }
}

/// How what a host has `received` comes of what the host of `source` has `written`, if it does.
fn kinship(received: &[u8], source: u64, written: &[u8], format: Format, if_prefix: Cause) -> Option<Cause> {
    let header = format.header_bytes();
    let (inner, outer) = (received.get(header..)?, written.get(header..)?);
    if format.is_copy(received, source, written) {
        Some(Cause::Misdelivered)
    } else if written.get(..received.len()).is_some_and(|start| format.is_copy(received, source, start)) {
        Some(if_prefix)
    } else {
        let is_inside =
            inner.len() >= SHORTEST_TELLING_PAYLOAD && outer.windows(inner.len()).skip(1).any(|part| part == inner);
        is_inside.then_some(Cause::InsidePayload)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::check::story::Acknowledgment;
    use crate::scenario::Scenario;

    fn exchange() -> (Plan, Causes, Frame) {
        let plan = Plan::new(&Scenario::from_toml("cam.ack = 'frame'", &[]).unwrap(), None).unwrap();
        let mut frame = Frame { target: Target::Station(1), ..Frame::default() };
        frame.story.sent(100);
        (plan, Causes::new(8, 1), frame)
    }

    #[test]
    fn a_reset_of_the_receiver_is_placed_against_its_ack() {
        let cases = [
            (105, true, Cause::ReceiverResetBeforeAck),
            (150, false, Cause::ReceiverResetDuringAck),
            (150, true, Cause::ReceiverResetAfterAck),
        ];
        for (reset, is_whole, cause) in cases {
            let (plan, causes, mut frame) = exchange();
            frame.story.receiver_restarts(Restart::Reset, reset, true);
            frame.story.acknowledged(Acknowledgment { start: 110, is_whole });
            // One that finds the buffer empty excuses nothing.
            frame.story.receiver_restarts(Restart::PowerCycle, 300, false);
            assert_eq!(causes.why_lost(&frame, &plan), cause);
        }
    }

    #[test]
    fn only_a_restart_between_the_copies_explains_a_duplicate() {
        for (at, cause) in [(50, Cause::RepeatTaken), (150, Cause::ReceiverPowerCycled)] {
            let (plan, mut causes, frame) = exchange();
            causes.restart(1, Restart::PowerCycle, at, [].into_iter());
            causes.duplicated(1, Some(&frame), 500, &plan);
            assert_eq!(causes.found.list()[0].cause, cause);
        }
    }

    #[test]
    fn a_corrupted_frame_is_traced_to_the_frame_that_it_came_of() {
        let cause = |received: &[u8]| kinship(received, 7, b"\0\x02abcdefgh", Format::Compact, Cause::CutShort);
        assert_eq!(cause(b"\0\x07abcdefgh"), Some(Cause::Misdelivered));
        assert_eq!(cause(b"\0\x07abc"), Some(Cause::CutShort));
        assert_eq!(cause(b"\0\x09def"), Some(Cause::InsidePayload));
        assert_eq!([cause(b"\0\x09abc"), cause(b"\0\x07abcdefgX"), cause(b"\0")], [None; 3]);
    }
}
