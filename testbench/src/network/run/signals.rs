//! What the stations put on the line: decoding it, and measuring contention from it.

use super::Run;
use crate::network::WireFrame;
use crate::network::agenda::Event;
use crate::network::decoder::Decoder;
use crate::network::format::{after_preamble, has_good_fcs};
use crate::network::monitor::Content;
use crate::network::random::mix;
use crate::network::rig::Env;

/// A station's line outputs, true for active.
#[derive(Clone, Copy)]
pub(crate) struct LineLevels {
    pub data: bool,
    pub enable: bool,
    pub claim: bool,
}

#[derive(Clone, Default)]
pub(super) struct Transmitter {
    decoder: Decoder,
    level: bool,
    /// Its signal among the monitor's.
    pub signal: Option<usize>,
}

/// The recent history of the line.
#[derive(Default)]
pub(super) struct Channel {
    /// The last frame that crossed the wire intact: its sender, its start and its end.
    last_frame: Option<(usize, u64, u64)>,
    collisions_since_message: u64,
    /// When the last signal left the cable.
    emptied: u64,
    is_quiet_due: bool,
}

impl Run {
    /// `line_tx` alone has changed.
    #[inline]
    pub fn data_changes(&mut self, station: usize, levels: LineLevels, env: &mut Env) {
        if self.is_over() {
            return;
        }
        let now = env.now();
        self.digest(station, levels, now);
        env.rig.wire.drive(now, self.first_lane + station, levels.data);
        let transmitter = &mut self.transmitters[station];
        transmitter.level = levels.data;
        transmitter.decoder.edge(now, levels.data, self.plan.timing.bit);
    }

    /// Any of the line outputs have changed.
    pub fn line_changes(&mut self, station: usize, levels: LineLevels, env: &mut Env) {
        if self.is_over() {
            return;
        }
        env.rig.wire.claim(env.now(), self.first_lane + station, levels.claim);
        match (levels.enable, self.transmitters[station].signal) {
            (true, None) => self.signal_begins(station, env.now()),
            (false, Some(id)) => self.signal_ends(id, env),
            _ => {}
        }
        if levels.data == self.transmitters[station].level {
            self.digest(station, levels, env.now());
        } else {
            self.data_changes(station, levels, env);
        }
    }

    /// A sum, so that the changes of one cycle may come in any order.
    #[inline]
    fn digest(&mut self, station: usize, levels: LineLevels, now: u64) {
        let levels = u64::from(levels.data) | u64::from(levels.enable) << 1 | u64::from(levels.claim) << 2;
        let change = now.rotate_left(20) ^ (station as u64) << 3 ^ levels;
        self.measures.digest = self.measures.digest.wrapping_add(mix(change));
    }

    fn signal_begins(&mut self, station: usize, now: u64) {
        let frame = self.hosts[station].in_cam.front().copied().filter(|&id| self.board.frames[id].is_written);
        frame.inspect(|&id| self.board.hold(id));
        let transmitter = &mut self.transmitters[station];
        transmitter.signal = Some(self.monitor.begin(station, now, frame, self.faults.is_unplugged(station)));
        transmitter.decoder.begin();
    }

    fn signal_ends(&mut self, id: usize, env: &mut Env) {
        self.read_signal(id, env);
        self.monitor.end(id, env.now());
        let signal = &self.monitor.signals[id];
        self.transmitters[signal.station].signal = None;
        if let Some(frame) = signal.frame {
            let frame = &mut self.board.frames[frame];
            frame.attempts += 1;
            if signal.content == Content::Data {
                frame.transmission = Some((signal.start, signal.end));
            }
        }
        self.after(self.plan.cable.longest().max(1), Event::SignalGone, env);
    }

    /// Finds out what a signal carries, once its last bit is sent.
    fn read_signal(&mut self, id: usize, env: &mut Env) {
        let signal = &mut self.monitor.signals[id];
        if signal.content != Content::Unknown {
            return;
        }
        let bytes = after_preamble(self.transmitters[signal.station].decoder.bytes());
        let is_answer = self.plan.format.is_answer(bytes);
        signal.content = match (has_good_fcs(bytes), is_answer) {
            (false, _) => Content::Fragment,
            (true, false) => Content::Data,
            (true, true) => Content::Answer,
        };
        bytes.clone_into(&mut signal.bytes);
        // Before the first bit of a frame there is a preamble; a receiver's jam has none.
        let is_jam = self.transmitters[signal.station].decoder.bytes().is_empty() && self.plan.has_tail;
        if let Some(frame) = signal.frame.take_if(|_| is_answer || is_jam) {
            self.board.release(frame);
        } else if let (Content::Data, Some(frame)) = (signal.content, signal.frame) {
            let may_hold = Self::may_hold(&self.hosts, &self.faults, self.first_lane, env.now(), env);
            self.board.expect(frame, env.now(), &self.plan, may_hold);
        }
    }

    /// Reads the signals whose frames are over though they last. Returns whether there were any.
    pub(super) fn read_unfinished_signals(&mut self, env: &mut Env) -> bool {
        let has_ended = |station: usize| self.transmitters[station].decoder.has_ended(env.now(), self.plan.timing.bit);
        let unread = self.monitor.signals.iter().filter(|(_, signal)| signal.content == Content::Unknown);
        let ids: Vec<usize> = unread.filter(|(_, signal)| has_ended(signal.station)).map(|(id, _)| id).collect();
        ids.iter().for_each(|&id| self.read_signal(id, env));
        !ids.is_empty()
    }

    pub(super) fn signal_gone(&mut self, env: &mut Env) {
        let Some((id, is_new_collision)) = self.monitor.retire(&self.plan.cable) else { return };
        let signal = &self.monitor.signals[id];
        let (frame, has_collided) = (signal.frame, signal.has_collided);
        let is_intact = !has_collided && !signal.is_cut && signal.content != Content::Fragment;
        if self.was_open_at(signal.start) {
            let window = &mut self.measures.window;
            window.attempts += u64::from(frame.is_some());
            window.collisions += u64::from(is_new_collision);
            self.measures.collisions += u64::from(is_new_collision);
            self.channel.collisions_since_message += u64::from(is_new_collision);
            self.counts.collided_signals += u64::from(has_collided);
            if signal.content == Content::Data {
                window.frame_cycles.record(signal.end - signal.start);
            }
            if is_intact {
                self.frame_crossed(id, env);
            }
        }
        if let Some(id) = frame {
            let frame = &mut self.board.frames[id];
            frame.collisions += u64::from(has_collided);
            frame.has_crossed |= is_intact;
            self.board.release(id);
        }
        self.channel.emptied = env.now();
        self.await_quiet(env);
        self.record_finished(env);
    }

    fn frame_crossed(&mut self, id: usize, env: &mut Env) {
        let signal = &self.monitor.signals[id];
        let (station, start, end, is_data) =
            (signal.station, signal.start, signal.end, signal.content == Content::Data);
        let shown =
            env.observer.wire_frame(&WireFrame { station: station + 1, start, end, bytes: &signal.bytes, is_data });
        env.check(shown);
        let (window, before) = (&mut self.measures.window, self.channel.last_frame.replace((station, start, end)));
        if is_data {
            window.collisions_per_message.record(std::mem::take(&mut self.channel.collisions_since_message));
        } else {
            window.answer_cycles += end - start;
        }
        let Some((sender_before, start_before, end_before)) = before else { return };
        if let (true, Some(slots)) = (is_data, self.plan.timing.slots) {
            let first_slot = end_before + self.plan.cable.delay(sender_before, station) + slots.first;
            // To the nearest, since clocks drift either way.
            window.slots_per_message.record((start + slots.length / 2).saturating_sub(first_slot) / slots.length);
        }
        // Two frames have passed since, so every carrier from before them has ended.
        self.settle(start_before, env);
    }

    pub(super) fn settle(&mut self, horizon: u64, env: &mut Env) {
        self.board.settle(horizon, Self::may_hold(&self.hosts, &self.faults, self.first_lane, horizon, env));
    }

    fn await_quiet(&mut self, env: &mut Env) {
        if self.board.is_expecting() && self.monitor.signals.len() == 0 && !self.channel.is_quiet_due {
            self.channel.is_quiet_due = true;
            self.after(self.plan.timing.settling, Event::Quiet, env);
        }
    }

    pub(super) fn quiet(&mut self, env: &mut Env) {
        self.channel.is_quiet_due = false;
        let horizon = env.now() - self.plan.timing.settling;
        if self.monitor.signals.len() == 0 && self.channel.emptied <= horizon {
            self.settle(horizon + 1, env);
            self.record_finished(env);
        }
        self.await_quiet(env);
    }
}
