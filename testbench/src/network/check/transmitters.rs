//! What each station puts on its line pins: the digest of it all, and what each signal carries.

use super::decoder::Decoder;
use super::monitor::{Content, Signal};
use crate::network::common::format::{after_preamble, has_good_fcs};
use crate::network::common::random::mix;
use crate::network::harness::LineLevels;
use crate::network::plan::Plan;
use crate::network::wire::Transmission;

#[derive(Clone, Default)]
struct Transmitter {
    decoder: Decoder,
    level: bool,
    level_since: u64,
    /// Its signal among the monitor's.
    signal: Option<usize>,
    /// When that began, and whether the line was active from that very cycle on.
    began: u64,
    opened_active: bool,
    /// The kinds of fault that keep its signals off the wire.
    silencers: u8,
    /// With an Ethernet PHY, in place of the decoder: the bytes of its last signal, and when the jam in it began.
    sampled: Option<(Vec<u8>, Option<u64>)>,
}

pub(super) struct Transmitters {
    each: Vec<Transmitter>,
    bit_cycles: u64,
    jam_cycles: u64,
    digest: u64,
}

impl Transmitters {
    pub fn new(plan: &Plan) -> Self {
        let (bit_cycles, jam_cycles) = (plan.timing.bit, plan.design.parameters().jam_bits * plan.timing.bit);
        Self { each: vec![Transmitter::default(); plan.addresses.len()], bit_cycles, jam_cycles, digest: 0 }
    }

    /// A station's line outputs have changed.
    #[inline]
    pub fn change(&mut self, station: usize, levels: LineLevels, now: u64) {
        let bits = u64::from(levels.data) | u64::from(levels.enable) << 1 | u64::from(levels.claim) << 2;
        // A sum, so that the changes of one cycle may come in any order.
        self.digest = self.digest.wrapping_add(mix(now.rotate_left(20) ^ (station as u64) << 3 ^ bits));
        let transmitter = &mut self.each[station];
        transmitter.opened_active |= levels.data && now == transmitter.began;
        if std::mem::replace(&mut transmitter.level, levels.data) != levels.data {
            transmitter.level_since = now;
            transmitter.decoder.edge(now, levels.data, self.bit_cycles);
        }
    }

    /// A station's Ethernet PHY has sampled a whole signal.
    pub fn sampled(&mut self, station: usize, Transmission { nibbles, has_collided }: Transmission, now: u64) {
        let seed = now.rotate_left(20) ^ station as u64;
        let hash = nibbles.iter().fold(seed, |hash, &nibble| mix(hash ^ u64::from(nibble)));
        self.digest = self.digest.wrapping_add(hash);
        let bytes: Vec<u8> = nibbles.as_chunks().0.iter().map(|[low, high]| high << 4 | low).collect();
        // A jam is data like any other, so only the collision before it tells it from a frame that was cut short.
        let is_jammed = has_collided && !has_good_fcs(after_preamble(&bytes));
        self.each[station].sampled = Some((bytes, is_jammed.then(|| now.saturating_sub(self.jam_cycles))));
    }

    pub fn digest(&self) -> u64 {
        self.digest
    }

    /// The signal that a station is sending.
    pub fn signal(&self, station: usize) -> Option<usize> {
        self.each[station].signal
    }

    pub fn begin(&mut self, station: usize, signal: usize, now: u64) {
        let transmitter = &mut self.each[station];
        (transmitter.signal, transmitter.began, transmitter.opened_active) = (Some(signal), now, false);
        transmitter.decoder.begin();
    }

    pub fn end(&mut self, station: usize) {
        self.each[station].signal = None;
    }

    /// When a station began to jam, if it does so now. No frame keeps the line active for two bits.
    pub fn jam_start(&self, station: usize, now: u64) -> Option<u64> {
        let Transmitter { level, level_since, ref sampled, .. } = self.each[station];
        if let Some((_, jam_start)) = sampled {
            return *jam_start;
        }
        (level && now - level_since >= 2 * self.bit_cycles).then_some(level_since)
    }

    pub fn is_off_wire(&self, station: usize) -> bool {
        self.each[station].silencers > 0
    }

    /// A kind of fault begins or ceases to keep a station off the wire. Returns whether no other does.
    pub fn set_off_wire(&mut self, station: usize, is_on: bool) -> bool {
        let silencers = &mut self.each[station].silencers;
        *silencers = if is_on { *silencers + 1 } else { *silencers - 1 };
        *silencers == u8::from(is_on)
    }

    /// Whether no further bit can come of the signal that a station is sending.
    pub fn has_sent_last_bit(&self, station: usize, now: u64) -> bool {
        self.each[station].decoder.has_ended(now, self.bit_cycles)
    }

    /// Fills in what a signal carries, once its last bit is sent. Returns whether it was an attempt at a data frame.
    pub fn read(&self, signal: &mut Signal, plan: &Plan) -> bool {
        let Transmitter { decoder, sampled, opened_active, .. } = &self.each[signal.station];
        let sent = sampled.as_ref().map_or(decoder.bytes(), |(bytes, _)| bytes);
        let bytes = after_preamble(sent);
        let is_answer = plan.format.is_answer(bytes);
        signal.content = match (has_good_fcs(bytes), is_answer) {
            (false, _) => Content::Fragment,
            (true, false) => Content::Data,
            (true, true) => Content::Answer,
        };
        bytes.clone_into(&mut signal.bytes);
        // A frame opens with an inactive half bit, however soon it breaks off. A receiver's jam does not.
        let is_jam = *opened_active && plan.has_tail;
        !(is_answer || is_jam)
    }
}
