//! One station's pulses on its `stat_*` ports.

use serde::{Deserialize, Serialize};

/// The pulses of each `stat_*` port of one station, under the names of [`Report::events`](super::Report::events).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Events {
    /// Its attempts that collided.
    pub collision: u64,
    /// Frames that it heard with a bad CRC or a broken end.
    pub crc_error: u64,
    /// Repeats that it dropped.
    pub duplicate: u64,
    /// Times that its carrier outlasted any frame.
    pub jabber: u64,
    /// Its attempts that got a NAK or no answer.
    pub no_ack: u64,
    /// Frames for it that found no room.
    pub overflow: u64,
    /// Ethernet frames that it heard and that were too long.
    pub oversize: u64,
    /// Signals that it heard and that were too short for a frame.
    pub runt: u64,
    /// Frames that went into its receive buffer.
    pub rx_frame: u64,
}

impl Events {
    /// From the count of the port with each name.
    pub(super) fn new(count: impl Fn(&str) -> u64) -> Self {
        Self {
            collision: count("collision"),
            crc_error: count("crc_error"),
            duplicate: count("duplicate"),
            jabber: count("jabber"),
            no_ack: count("no_ack"),
            overflow: count("overflow"),
            oversize: count("oversize"),
            runt: count("runt"),
            rx_frame: count("rx_frame"),
        }
    }
}
