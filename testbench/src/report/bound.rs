//! What a policy promises, in the terms in which a report measures.

use csma_cam::{Design, Wait};
use serde::{Deserialize, Serialize};

use crate::scenario::{Destination, FaultKind, Scenario};

/// The proved bounds on the wait of a frame at the head of its queue, for any traffic with frames no longer than the
/// scenario's. Frames before it in that queue come on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Bounds {
    /// If no frame has to be repeated.
    pub clean: Bound,
    /// If every other frame takes all its attempts, as one to a dead member or a full buffer does.
    pub with_retries: Bound,
    /// If the frame itself takes all its attempts as well. By then it has its status.
    pub until_status: Bound,
}

/// One bound, on the report's fields of the same names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Bound {
    /// Frames of others until it succeeds.
    pub access_wait_frames: u64,
    /// Until the end of its transmission.
    pub service_time_s: f64,
}

impl Bounds {
    /// `None` if the policy has none, or if the wire is noisy, beyond the design or shared with another policy.
    /// Nor with urgent traffic, since a station's two queues share its turns. Nor if a source asks for more attempts than the design has. A script's frames may be broadcasts.
    pub(crate) fn of(scenario: &Scenario, design: &Design, has_script: bool) -> Option<Self> {
        use FaultKind::{Cut, Deaf, Glitches, LongCable, Mute, Noise, StuckActive};
        let is_disturbed = scenario
            .faults
            .iter()
            .any(|fault| matches!(fault.kind, Cut | Deaf | Glitches | LongCable | Mute | Noise | StuckActive));
        if is_disturbed
            || scenario.wire.bit_error_rate > 0.0
            || !design.hazards().is_empty()
            || !scenario.groups.is_empty()
            || scenario.traffic.iter().any(|source| source.urgent || source.attempts > Some(design.config().attempts))
        {
            return None;
        }
        let longest = scenario.traffic.iter().map(|source| source.payload_bytes.longest() as u64).max();
        let payload_bytes = longest.unwrap_or(design.parameters().max_payload_bytes());
        let has_broadcasts = has_script || scenario.traffic.iter().any(|source| source.to == Destination::Broadcast);
        let waits = design.longest_wait(payload_bytes, has_broadcasts)?;
        let own_bits = design.parameters().frame_bits(payload_bytes) as f64 * (1.0 + 1e-6 * scenario.wire.clock_ppm);
        let bound = |wait: Wait, more_bits: f64| Bound {
            access_wait_frames: wait.frames,
            service_time_s: (wait.bits as f64 + more_bits) / scenario.cam.bit_rate.0,
        };
        Some(Self {
            clean: bound(waits.clean, own_bits),
            with_retries: bound(waits.with_retries, own_bits),
            until_status: bound(waits.until_status, 0.0),
        })
    }
}
