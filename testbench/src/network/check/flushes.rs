//! The promises of a flush and of a lifetime: each takes the frames that it should and no others, and status 7 means that
//! no host has the frame.

use csma_cam::{Service, TxStatus};

use super::scoreboard::Frame;
use crate::network::plan::Plan;
use crate::network::stimulus::Origin;

/// The frame's host flushes its CAM.
pub(super) fn strike(frame: &mut Frame, now: u64) {
    if frame.written.is_some() {
        frame.flushed.get_or_insert(now);
    }
}

/// Whether a frame, whose story is whole, shows that a promise was broken.
pub(super) fn is_broken(frame: &Frame, plan: &Plan) -> bool {
    let has_status_7 = frame.status == Some(TxStatus::Flushed as u8);
    let lifetime = frame.source.and_then(|source| plan.sources[source].lifetime);
    // The host rounds a lifetime down, the CAM's first unit may be short, and its clock may be off.
    let error = |cycles: u64| {
        2 * Service::LIFETIME_UNIT_BITS * plan.timing.bit + (2e-6 * plan.scenario.wire.clock_ppm * cycles as f64) as u64
    };
    // A saturated source's frame counts as having arrived only when it is first in line.
    let may_have_expired = lifetime.zip(frame.done).is_some_and(|(lifetime, done)| {
        frame.origin == Origin::Saturated || done + error(lifetime) >= frame.arrival + lifetime
    });
    let expired = lifetime.zip(frame.written).map(|(lifetime, written)| written + lifetime + error(lifetime));
    let is_sent_after = |at: u64| frame.transmission.is_some_and(|(start, _)| start > at + plan.timing.host.handover);
    // A reset of the line's side gives this status too.
    let has_reason = frame.flushed.is_some() || may_have_expired || frame.is_wiped;
    has_status_7 && (frame.has_reached_any() || !has_reason)
        || frame.flushed.into_iter().chain(expired).any(is_sent_after)
}
