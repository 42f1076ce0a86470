//! What a user chooses about a CAM: the `[cam]` table of a scenario.
//!
//! A key that is `None` takes the value that suits the policy and the wire; [`Design::config`](crate::Design::config)
//! shows what it became. The table of a policy family that is not chosen is ignored, so one file can try them all.

use serde::{Deserialize, Serialize};

use crate::Policy;

/// The options of one CAM. Start from [`Config::default`] or [`Config::new`] and set fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// Who may send when.
    pub policy: Policy,
    /// The frame on the wire.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<FrameFormat>,
    /// Clock cycles in a bit: even, from 8 to 4,096.
    pub clocks_per_bit: u32,
    /// The slot; t0 for `dp`. By default the shortest that is safe on the wire.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot_bits: Option<u32>,
    /// The silence after a frame, for `ethernet`, `cf` and the slotted policies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap_bits: Option<u32>,
    /// How long a sender jams after a collision.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jam_bits: Option<u32>,
    /// The longest delay from `line_tx` back to the same station's `line_rx`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub echo_bits: Option<u32>,
    /// How a sender learns that its frame arrived.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ack: Option<Ack>,
    /// With [`Ack::Frame`]: how long after a frame the line is kept free for its answer to begin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ack_window_bits: Option<u32>,
    /// Tries before a frame fails.
    pub attempts: u32,
    /// Bytes in each of the two frame buffers: a power of two.
    pub buffer_bytes: u32,
    /// Whether the line pins are active low.
    pub invert_line: bool,
    /// Whether it has AXI4-Lite registers and an interrupt.
    pub registers: bool,
    /// The address filter for Ethernet frames.
    pub ethernet: EthernetConfig,
    /// Options of `loglog` and `log-q`.
    pub slotted: SlottedConfig,
    /// Options of `dp`.
    pub dp: DpConfig,
    /// Options of `csma` and the ALOHAs.
    pub csma: CsmaConfig,
    /// Options of `cf`.
    pub cf: CfConfig,
}

impl Config {
    /// The defaults of `policy`.
    pub fn new(policy: Policy) -> Self {
        Self {
            policy,
            frame: None,
            clocks_per_bit: 8,
            slot_bits: None,
            gap_bits: None,
            jam_bits: None,
            echo_bits: None,
            ack: None,
            ack_window_bits: None,
            attempts: 16,
            buffer_bytes: 2048,
            invert_line: false,
            registers: false,
            ethernet: EthernetConfig::default(),
            slotted: SlottedConfig::default(),
            dp: DpConfig::default(),
            csma: CsmaConfig::default(),
            cf: CfConfig::default(),
        }
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new(Policy::LOG_Q)
    }
}

/// Declares an enum whose variants are spelt in kebab case in files.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$attribute:meta])* $variant:ident),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name { $($(#[$attribute])* $variant),+ }
    };
}

choice! {
    /// The layout of a frame on the wire.
    FrameFormat {
        /// Two-byte addresses and 13 bytes of overhead.
        #[default]
        Compact,
        /// IEEE 802.3.
        Ethernet,
    }
}

choice! {
    /// How a sender learns that its frame arrived.
    Ack {
        /// It does not: a frame without a collision counts as sent.
        #[default]
        None,
        /// The receiver answers with an ACK or NAK frame.
        Frame,
        /// The frame ends with a slot of filler, which a receiver that could not take it jams.
        Tail,
    }
}

choice! {
    /// What the queueing policies share out evenly.
    Share {
        /// Messages, whatever their length.
        #[default]
        Message,
        /// Time: Q counts intervals of `share_slots` slots.
        Interval,
        /// Time: a winner may start further frames for `share_slots` slots.
        Burst,
    }
}

choice! {
    /// How the priorities of `dp` change after each frame.
    Schedule {
        /// Every priority goes up by one, and the last becomes the first.
        #[default]
        Cyclic,
        /// They stay.
        Static,
        /// The order is reversed.
        Complementary,
        /// The station that has just sent goes last.
        RoundRobin,
    }
}

choice! {
    /// When a `csma` sender listens.
    Listen {
        /// Also during its frame: it stops at a collision.
        #[default]
        WhileTalk,
        /// Only before its frame: a missing ACK tells it of a collision.
        BeforeTalk,
    }
}

choice! {
    /// What a station does when it finds the line busy.
    Persistence {
        /// It spends an attempt and looks again after the retry delay.
        Non,
        /// It goes as soon as the line is clear.
        #[default]
        One,
        /// When the line is clear it waits a random time, and goes if the line is still clear.
        P,
    }
}

/// `[cam.ethernet]`: which Ethernet frames reach the host, besides those to its address and broadcasts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EthernetConfig {
    /// Frames to any group address.
    pub multicast: bool,
    /// Every frame of another station.
    pub promiscuous: bool,
}

impl Default for EthernetConfig {
    fn default() -> Self {
        Self { multicast: true, promiscuous: false }
    }
}

/// `[cam.slotted]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SlottedConfig {
    /// What is shared out evenly.
    pub share: Share,
    /// The length of an interval or a burst.
    pub share_slots: u32,
}

impl Default for SlottedConfig {
    fn default() -> Self {
        Self { share: Share::Message, share_slots: 24 }
    }
}

/// `[cam.dp]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DpConfig {
    /// N: the members have the addresses 1 to N. By default the number of stations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub members: Option<u32>,
    /// How the priorities change.
    pub schedule: Schedule,
    /// The sizes of the priority classes, from address 1 up. Empty: one class.
    pub classes: Vec<u32>,
    /// Sender overload begins when the host's backlog exceeds this. Setting it adds the port `tx_backlog`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub q1: Option<u32>,
    /// Sender overload lasts while more frames than this wait behind the current one. By default half of `q1`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub q2: Option<u32>,
    /// Whether a receiver whose buffer is half full asks the senders to pause.
    pub receiver_overload: bool,
    /// How long senders pause for such a receiver at most.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pause_slots: Option<u32>,
}

/// `[cam.csma]`. The ALOHAs use `retry_bits` and `adaptive`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CsmaConfig {
    /// When a sender listens.
    pub listen: Listen,
    /// What it does on a busy line.
    pub persistence: Persistence,
    /// The mean of the retry delay, which is uniform from 0 to twice this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retry_bits: Option<u32>,
    /// Whether the mean doubles with each collision heard, up to 64 times, and halves with each good frame.
    pub adaptive: bool,
    /// With [`Persistence::P`]: the mean wait after the line clears.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread_bits: Option<u32>,
}

/// `[cam.cf]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CfConfig {
    /// What a station does when the claim line is busy: `one` or `non`.
    pub persistence: Persistence,
    /// W1: from finding the claim line idle to raising the claim.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub w1_bits: Option<u32>,
    /// W2: from raising the claim to looking for others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub w2_bits: Option<u32>,
    /// W3: how long a loser holds its claim.
    pub w3_bits: u32,
    /// The mean of the retry delay, which is uniform from 0 to twice this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retry_bits: Option<u32>,
}

/// A setting that is refused, or one that builds but cannot work on the wire.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{key}: {message}")]
#[non_exhaustive]
pub struct ConfigError {
    /// The scenario key at fault, such as `cam.slot_bits`.
    pub key: &'static str,
    /// The cause and the mend.
    pub message: String,
}

impl ConfigError {
    pub(crate) fn new(key: &'static str, message: impl Into<String>) -> Self {
        Self { key, message: message.into() }
    }
}
