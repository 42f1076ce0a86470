//! What the wire has shown of one frame's exchange, kept in case the frame goes wrong.

use crate::network::stimulus::Restart;

#[derive(Clone, Copy, Default)]
pub(crate) struct Story {
    /// When its first whole transmission ended.
    pub first_sent: Option<u64>,
    /// When its last one did.
    pub last_sent: u64,
    /// A receiver's ACK of its last whole transmission.
    pub ack: Option<Acknowledgment>,
    /// The last restart of a receiver that may have held it, and its cycle.
    pub emptied: Option<(Restart, u64)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Acknowledgment {
    pub start: u64,
    /// It left its sender with a good FCS.
    pub is_whole: bool,
}

impl Story {
    pub fn sent(&mut self, now: u64) {
        (self.first_sent, self.last_sent, self.ack) = (self.first_sent.or(Some(now)), now, None);
    }

    /// Of several stations with one address, one whole ACK is enough.
    pub fn acknowledged(&mut self, ack: Acknowledgment) {
        self.ack = self.ack.filter(|known| known.is_whole).or(Some(ack));
    }

    /// A receiver restarts. If it has answered and has nothing for its host, it had dropped the frame already.
    pub fn receiver_restarts(&mut self, restart: Restart, now: u64, may_hold: bool) {
        if may_hold || self.ack.is_none() {
            self.emptied = Some((restart, now));
        }
    }
}
