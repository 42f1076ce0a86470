//! Follows each signal from its sender's pins until it has left the cable.

use super::monitor::{Content, Signal};
use super::scoreboard::FrameId;
use super::story::Acknowledgment;
use super::{Checks, Probe};
use crate::network::WireFrame;
use crate::network::harness::LineLevels;
use crate::network::schedule::Event;
use crate::network::wire::Transmission;

impl Checks {
    /// `line_tx` alone has changed.
    #[inline]
    pub fn data_changes(&mut self, station: usize, levels: LineLevels, now: u64) {
        self.transmitters.change(station, levels, now);
    }

    /// Any of the line outputs have changed.
    pub fn line_changes(&mut self, station: usize, levels: LineLevels, probe: &mut Probe) {
        match (levels.enable, self.transmitters.signal(station)) {
            (true, None) => self.signal_begins(station, probe.now()),
            (false, Some(id)) => self.signal_ends(id, probe),
            _ => {}
        }
        self.transmitters.change(station, levels, probe.now());
    }

    /// What an Ethernet PHY has taken from a station, just before [`Self::line_changes`] tells of the signal's end.
    pub fn phy_sampled(&mut self, station: usize, transmission: Transmission, now: u64) {
        self.transmitters.sampled(station, transmission, now);
    }

    fn signal_begins(&mut self, station: usize, now: u64) {
        let (frame, rival) = self.queues.candidates(station, &self.board);
        frame.into_iter().chain(rival).for_each(|id| self.board.hold(id));
        let id = self.monitor.begin(station, now, frame, self.transmitters.is_off_wire(station));
        self.monitor.signals[id].rival = rival;
        self.monitor.signals[id].contended_since = self.queues.waiting_since();
        self.transmitters.begin(station, id, now);
    }

    fn signal_ends(&mut self, id: usize, probe: &mut Probe) {
        self.read_signal(id, probe);
        self.monitor.end(id, probe.now());
        let signal = &mut self.monitor.signals[id];
        signal.jam_start = self.transmitters.jam_start(signal.station, probe.now()).map(|at| at.max(signal.start));
        self.transmitters.end(signal.station);
        self.answers.signal(signal, &self.plan, &mut self.accounts.measures);
        if let Some(frame) = signal.frame {
            let frame = &mut self.board.frames[frame];
            frame.attempts += 1;
            if signal.content == Content::Data {
                frame.transmission = Some((signal.start, signal.end));
            }
        }
        probe.scheduler.after(self.plan.cable.longest().max(1), Event::SignalGone);
    }

    /// Finds out what a signal carries, once its last bit is sent.
    fn read_signal(&mut self, id: usize, probe: &Probe) {
        let signal = &mut self.monitor.signals[id];
        if signal.content != Content::Unknown {
            return;
        }
        let is_attempt = self.transmitters.read(signal, &self.plan);
        if is_attempt {
            self.precedence.attempt(signal.station, signal.start);
        }
        if let (Some(frame), Some(mut rival)) = (&mut signal.frame, signal.rival.take()) {
            let agreement = |id: FrameId| self.plan.format.agreement(&signal.bytes, &self.board.frames[id].bytes);
            // The jam of a fragment may look like anything.
            if signal.content == Content::Data && agreement(rival) > agreement(*frame) {
                std::mem::swap(frame, &mut rival);
            }
            self.board.release(rival);
        }
        if let Some(address) = self.plan.format.acknowledged(&signal.bytes) {
            let ack = Acknowledgment { start: signal.start, is_whole: signal.content == Content::Answer };
            self.board.for_expected(signal.station, |frame| {
                // On a cable too long, the answer to an earlier frame may still be going out when this one ends.
                let delay = self.plan.cable.delay(frame.station, signal.station);
                let had_arrived = frame.story.last_sent + delay <= ack.start;
                if had_arrived && frame.done.is_none() && self.plan.addresses[frame.station] == address {
                    frame.story.acknowledged(ack);
                }
            });
        }
        if let Some(frame) = signal.frame.take_if(|_| !is_attempt) {
            self.board.release(frame);
        } else if let (Content::Data, Some(frame)) = (signal.content, signal.frame) {
            self.board.expect(frame, probe.now(), &self.plan, self.buffers.may_hold(probe.now(), probe));
        }
    }

    /// Reads the signals whose frames are over though they last. Returns whether there were any.
    pub(super) fn read_unfinished_signals(&mut self, probe: &Probe) -> bool {
        let is_due = |(_, signal): &(usize, &Signal)| {
            signal.content == Content::Unknown && self.transmitters.has_sent_last_bit(signal.station, probe.now())
        };
        let ids: Vec<usize> = self.monitor.signals.iter().filter(is_due).map(|(id, _)| id).collect();
        ids.iter().for_each(|&id| self.read_signal(id, probe));
        !ids.is_empty()
    }

    /// `TX_EN` stays high while a PHY's clock stands still. Such a signal no longer keeps a frame with a status pending.
    pub(super) fn abandon_stalled_signals(&mut self) {
        for station in 0..self.plan.addresses.len() {
            let Some(id) = self.transmitters.signal(station) else { continue };
            let Signal { frame, rival, .. } = &mut self.monitor.signals[id];
            for held in [frame, rival] {
                if let Some(frame) = held.take_if(|frame| self.board.frames[*frame].done.is_some()) {
                    self.board.release(frame);
                }
            }
        }
    }

    /// Deals with an [`Event::SignalGone`].
    pub fn signal_gone(&mut self, probe: &mut Probe) {
        let Some((id, is_new_collision)) = self.monitor.retire(&self.plan.cable) else { return };
        let signal = &self.monitor.signals[id];
        let is_intact = !signal.has_collided && !signal.is_cut && signal.content != Content::Fragment;
        if !signal.is_off_wire {
            probe.show(|observer| observer.signal(&signal.shown(signal.frame.map(|id| &self.board.frames[id]))));
        }
        if self.accounts.covers(signal.start) {
            self.contention.signal(signal, is_new_collision, &mut self.accounts.measures);
            self.accounts.counts.collided_signals += u64::from(signal.has_collided);
            if signal.has_collided {
                probe.show(|observer| observer.collided(signal.station + 1, signal.start..signal.end));
            }
            if is_intact {
                let (&Signal { station, start, end, .. }, is_data) = (signal, signal.content == Content::Data);
                let frame = WireFrame { station: station + 1, start, end, bytes: &signal.bytes, is_data };
                probe.show(|observer| observer.wire_frame(&frame));
                if let Some(horizon) = self.contention.frame(signal, &self.plan, &mut self.accounts.measures)
                    && self.monitor.is_whole_since(horizon)
                {
                    // Two frames have passed every station since, so every carrier from before them has ended.
                    self.board.settle(horizon, self.buffers.may_hold(horizon, probe));
                }
            }
        }
        if let Some(id) = signal.frame {
            let frame = &mut self.board.frames[id];
            frame.collisions += u64::from(signal.has_collided);
            frame.has_crossed |= is_intact;
            self.board.release(id);
        }
        self.emptied = probe.now();
        self.await_quiet(probe);
        self.record_finished(probe);
    }

    fn await_quiet(&mut self, probe: &mut Probe) {
        if self.board.is_expecting() && self.monitor.signals.len() == 0 && !self.is_quiet_due {
            self.is_quiet_due = true;
            probe.scheduler.after(self.plan.timing.settling, Event::Quiet);
        }
    }

    /// Deals with an [`Event::Quiet`].
    pub fn quiet(&mut self, probe: &mut Probe) {
        self.is_quiet_due = false;
        let horizon = probe.now() - self.plan.timing.settling;
        if self.monitor.signals.len() == 0 && self.emptied <= horizon {
            self.board.settle(horizon + 1, self.buffers.may_hold(horizon + 1, probe));
            self.record_finished(probe);
        }
        self.await_quiet(probe);
    }

    /// The signals that `station` hears now: the sender of each, and the cycle at which it began to arrive.
    pub fn heard(&self, station: usize, now: u64) -> impl Iterator<Item = (usize, u64)> {
        self.monitor.heard(&self.plan.cable, station, now)
    }
}
