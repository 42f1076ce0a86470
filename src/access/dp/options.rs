//! What a user chooses about `dp`.

use serde::{Deserialize, Serialize};

use crate::spec::choice;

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
    /// How many attempts a sender makes in a row before others get their turn. By default all of a frame's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attempts_per_turn: Option<u32>,
    /// A member that leaves so many attempts in a row without an ACK gets one attempt a frame from then on, and a
    /// broadcast's status leaves it out while it is silent. By default every member always counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub absent_after: Option<u32>,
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
