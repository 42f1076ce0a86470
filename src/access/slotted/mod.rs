//! Hainich's slotted policies. A station tries at the start of a slot with probability 2^-weight; they differ in how
//! the weight follows the collisions, idle slots and messages that every station sees.

mod contention;
mod draw;
mod log_q;
mod loglog;
mod one_weight;
mod queue;
mod slot_clock;
mod weight;

pub use draw::Draw;
pub use queue::Queue;
pub use weight::{Steps, Weight};

use super::Policy;
use crate::plan::{LONGEST_BITS, Plan, Planned, within};
use crate::{Ack, ConfigError, FrameFormat, Share};
use one_weight::OneWeight;

/// From the end of a gap or a slot to `line_tx_en`: accounting, the draw and the way to the pins.
pub(crate) const START_CLOCKS: u64 = 9;
/// Slots must stay in step for this many without a message.
const SLOTS_IN_STEP: u64 = 16;

pub(super) const BEB_GC: Policy = Policy {
    name: "beb-gc",
    summary: "Hainich: binary back-off by the collisions that all hear; fair, but log2 n collisions a message",
    table: "",
    plan,
    build: |design| Box::new(OneWeight::new(design, Steps::BEB_GC)),
};

pub(super) const CSMA_C: Policy = Policy {
    name: "csma-c",
    summary: "Hainich: the weight carries over between messages; about one collision a message, rough queueing",
    table: "",
    plan,
    build: |design| Box::new(OneWeight::new(design, Steps::CSMA_C)),
};

pub(super) const ADAPTIVE: Policy = Policy {
    name: "adaptive",
    summary: "Hainich: the weight rises at collisions and falls in idle slots; two slots a message, no queueing",
    table: "",
    plan,
    build: |design| Box::new(OneWeight::new(design, Steps::ADAPTIVE)),
};

pub(super) const CSMA_Q: Policy = Policy {
    name: "csma-q",
    summary: "Hainich: as adaptive, and weights that differ converge; two slots a message, no queueing",
    table: "",
    plan,
    build: |design| Box::new(OneWeight::new(design, Steps::CSMA_Q)),
};

pub(super) const LOGLOG: Policy = Policy {
    name: "loglog",
    summary: "Hainich: the longer a frame waits, the lower its weight; nearly first come, first served, many collisions",
    table: "slotted",
    plan: plan_queueing,
    build: |design| Box::new(loglog::Loglog::new(design)),
};

pub(super) const LOG_Q: Policy = Policy {
    name: "log-q",
    summary: "Hainich: nearly first come, first served at about two slots a message, for any number of stations",
    table: "slotted",
    plan: plan_queueing,
    build: |design| Box::new(log_q::LogQ::new(design)),
};

fn plan(plan: &mut Plan) -> Planned {
    if plan.config.slotted.share != Share::Message {
        let message = format!("{} keeps no queue to share by time; use `log-q` or `loglog`", plan.config.policy);
        return Err(ConfigError::new("cam.slotted.share", message));
    }
    plan_queueing(plan)
}

fn plan_queueing(plan: &mut Plan) -> Planned {
    plan.parameters.is_slotted = true;
    plan.frames(FrameFormat::Compact, Ack::None)?;
    let slot = plan.collision_slot(SLOTS_IN_STEP)?;
    // An answer or the next frame of a burst must be heard before the gap ends.
    let answer = if plan.parameters.ack == Ack::Frame { plan.parameters.ack_window_bits + 2 } else { 0 };
    let gap = plan.gap((slot / 5).max(answer), 6)?;
    plan.at_least("cam.gap_bits", gap, answer, "slots would begin before an answer");
    if plan.config.slotted.share != Share::Message {
        within("cam.slotted.share_slots", plan.config.slotted.share_slots.into(), 1..=(LONGEST_BITS / slot).max(1))?;
    }
    plan.parameters.longest_silence_bits = 128 * slot + gap;
    Ok(())
}
