//! What a user chooses about a CAM: the `[cam]` table of a scenario.
//!
//! A key that is `None` takes the value that suits the policy and the wire; [`Design::config`](crate::Design::config)
//! shows what it became. The table of a policy family that is not chosen is ignored, so one file can try them all.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::policy::Policy;
use crate::access::cf::CfConfig;
use crate::access::csma::CsmaConfig;
use crate::access::dp::DpConfig;
use crate::access::slotted::SlottedConfig;
use crate::frame::EthernetConfig;
use crate::spec::{Ack, DEFAULT_CLOCKS_PER_BIT, FrameFormat, Phy};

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
    /// Clock cycles in a bit: even, from 8 to 4,096. On MII any from 6; on RMII the default becomes 5.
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
    /// Whether frames pass through the registers, in place of the streams. It implies `registers`.
    #[serde(skip_serializing_if = "is_default")]
    pub frame_registers: bool,
    /// Whether the streams, the statuses and the registers run on the port `host_clk`.
    #[serde(skip_serializing_if = "is_default")]
    pub host_clock: bool,
    /// Whether it has a second transmit queue, which goes first.
    #[serde(skip_serializing_if = "is_default")]
    pub urgent_queue: bool,
    /// Whether it has the input `tx_flush`, which fails the waiting frames.
    #[serde(skip_serializing_if = "is_default")]
    pub flush: bool,
    /// Whether the host writes a [`Service`](crate::Service) before each frame: its answer, attempts and lifetime.
    #[serde(skip_serializing_if = "is_default")]
    pub frame_service: bool,
    /// Whether it only listens: its host gets every frame on the line with the whole header, and it never sends.
    #[serde(skip_serializing_if = "is_default")]
    pub monitor: bool,
    /// The interface to the line.
    #[serde(skip_serializing_if = "is_default")]
    pub phy: Phy,
    /// On RMII, whose pins do not show a missing link: whether it has the input `rmii_no_link`, which fails a frame.
    #[serde(skip_serializing_if = "is_default")]
    pub link_input: bool,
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
    /// Options of any other policy, whose [`Rules`](crate::policy::Rules) say what they are.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub options: BTreeMap<String, Value>,
}

/// A key that release 0.1.0 lacks is written only where it is used, so that stored sweeps keep their identity.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Config {
    /// The defaults of `policy`.
    pub fn new(policy: Policy) -> Self {
        Self {
            policy,
            frame: None,
            clocks_per_bit: DEFAULT_CLOCKS_PER_BIT,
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
            frame_registers: false,
            host_clock: false,
            urgent_queue: false,
            flush: false,
            frame_service: false,
            monitor: false,
            phy: Phy::default(),
            link_input: false,
            ethernet: EthernetConfig::default(),
            slotted: SlottedConfig::default(),
            dp: DpConfig::default(),
            csma: CsmaConfig::default(),
            cf: CfConfig::default(),
            options: BTreeMap::new(),
        }
    }

    /// The table `[cam.NAME]` of a policy's options.
    pub(super) fn table(&self, name: &str) -> Value {
        let table = serde_json::to_value(self).ok().and_then(|mut all| all.get_mut(name).map(Value::take));
        table.unwrap_or_else(|| serde_json::Map::new().into())
    }

    /// Replaces that table, unless the policy has no options.
    pub(super) fn set_table(&mut self, name: &str, table: Value) -> Result<(), serde_json::Error> {
        let Value::Object(mut table) = table else { return Ok(()) };
        // A scenario file cannot say "none".
        table.retain(|_, value| !value.is_null());
        let mut all = serde_json::to_value(Self { policy: Policy::LOG_Q, ..self.clone() })?;
        all[name] = table.into();
        *self = Self { policy: self.policy, ..serde_json::from_value(all)? };
        Ok(())
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new(Policy::LOG_Q)
    }
}
