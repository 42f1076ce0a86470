//! CSMA-CD with dynamic priorities, after Kiesel and Kuehn: free access to an idle line, reserved slots on a busy one.

mod member;
mod options;
mod overload;
mod roster;
mod rotation;
mod station;
mod stranger;
mod tx_delay;

pub use options::{DpConfig, Schedule};
pub use rotation::Rotation;
pub use tx_delay::TxDelay;

use super::plan::Plan;
use super::rules::Rules;
use crate::spec::{Ack, ConfigError, FrameFormat, LONGEST_BITS, Planned, PolicyRegister, Turns, settle, within};

pub(crate) const RULES: Rules<DpConfig> = Rules::<DpConfig>::new(
    "dp",
    "Kiesel and Kuehn: reserved slots by rotating priority; one collision and N turns of wait at most",
    plan,
    |parameters, options| Box::new(station::DynamicPriorities::new(parameters, options)),
)
.id(8)
.table("dp")
.registers(REGISTERS);

/// The first two are in every build, and the others in those with a roster.
const REGISTERS: &[PolicyRegister] = &[
    PolicyRegister::shown(3, "PRIORITY", 8, "`dp`: the present priority, from 1"),
    PolicyRegister::shown(
        0,
        "MEMBERS",
        17,
        "`dp`: N in bits 7:0. Bit 16: a station of another design was heard; bits 15:8 are the end of its address",
    ),
    PolicyRegister::shown(1, "ALIVE", 16, "`dp.absent_after`: a bit for each member that is alive, the first lowest"),
    PolicyRegister::shown(2, "MISSED", 16, "`dp.absent_after`: those that did not confirm the last broadcast"),
    MEMBER_PAGE,
];
const MEMBER_PAGE: PolicyRegister = PolicyRegister::setting(
    0,
    "MEMBER_PAGE",
    0,
    "`dp.absent_after` with over 16 members: ALIVE and MISSED begin at member 16 times this, plus 1",
);

/// The phase must fit one byte of the header.
const MOST_PHASES: u64 = 256;
const MOST_CLASSES: usize = 8;

fn plan(plan: &mut Plan, options: &mut DpConfig) -> Planned {
    plan.frames(FrameFormat::Compact, Ack::Frame)?;
    if plan.parameters.frame == FrameFormat::Ethernet {
        let message = "`dp` sends the phase of its rotation in the compact header; use \"compact\"";
        return Err(ConfigError::new("cam.frame", message));
    }
    let members = plan_members(plan, options)?;

    // Slot p + 1 must hear slot p's frame, which an answer may have delayed by a few clocks more.
    let clocks = plan.medium.round_trip_clocks + plan.reaction_clocks() + 8;
    let safe = plan.drifting(plan.bits(clocks), members + 2)?;
    let slot = plan.slot(safe, "frames in reserved slots could collide")?;
    let longest_collision = plan.longest_collision_bits(slot * plan.parameters.clocks_per_bit);
    plan.messages_outlast(longest_collision);
    plan.parameters.acknowledges_broadcasts = plan.parameters.ack == Ack::Frame;
    plan.parameters.longest_silence_bits = 2 * (members + 3) * slot + plan.parameters.ack_window_bits;
    plan_overload(plan, options, members)?;
    plan_roster(plan, options, members)?;
    plan_turns(plan, options, members)
}

fn plan_roster(plan: &mut Plan, options: &DpConfig, members: u64) -> Planned {
    plan.define("MEMBER_COUNT", members, "The members of `dp`, which have the addresses from 1 to this");
    let Some(absent_after) = options.absent_after else {
        plan.parameters.policy.list = &REGISTERS[..2];
        return Ok(());
    };
    within("cam.dp.absent_after", absent_after.into(), 1..=8)?;
    if plan.parameters.ack != Ack::Frame {
        let message = "a member is known to be absent by its missing ACKs; set cam.ack = \"frame\", or leave this out";
        return Err(ConfigError::new("cam.dp.absent_after", message));
    }
    if options.receiver_overload {
        let message = "a member whose host has stalled keeps asking for a pause, and each holds up its senders' frames to \
                       others; leave this out if that must not happen";
        plan.warn("cam.dp.receiver_overload", message);
    }
    if roster::Roster::has_pages(members) { plan.set(&MEMBER_PAGE, 0) } else { Ok(()) }
}

fn plan_turns(plan: &mut Plan, options: &DpConfig, members: u64) -> Planned {
    let parameters = &plan.parameters;
    let per_turn = options.attempts_per_turn.map_or(parameters.attempts, u64::from);
    let per_turn = within("cam.dp.attempts_per_turn", per_turn, 1..=65535)?;
    let takes_turns = matches!(options.schedule, Schedule::Cyclic | Schedule::RoundRobin)
        && options.classes.len() <= 1
        && options.q1.is_none()
        && !options.receiver_overload
        && plan.hazards.is_empty();
    let answers = parameters.ack == Ack::Frame;
    let attempts = if answers { parameters.attempts } else { 1 };
    // Each signal is followed by the end of its carrier, and then by a slot or a window in which the next begins.
    let carrier_bits = plan.bits(parameters.latencies.carrier_off_clocks + plan.reaction_clocks());
    plan.parameters.turns = takes_turns.then_some(Turns {
        members,
        attempts_per_turn: per_turn.min(attempts),
        attempts,
        answer_bits: if answers { parameters.frame_bits(0) } else { 0 },
        pause_bits: parameters.slot_bits.max(parameters.ack_window_bits) + carrier_bits,
        collision_bits: parameters.message_bits,
        clock_ppm: plan.medium.clock_ppm.ceil() as u64,
    });
    Ok(())
}

fn plan_members(plan: &mut Plan, options: &mut DpConfig) -> Planned<u64> {
    let stations = plan.medium.stations;
    if stations > 255 {
        let message = format!("`dp` has at most 255 members, not {stations}; `log-q` takes any number");
        return Err(ConfigError::new("wire.stations", message));
    }
    let members = settle("cam.dp.members", &mut options.members, stations, 1..=255)?;
    if members < stations {
        let message = format!("every station must be a member, and there are {stations}; use at least that");
        return Err(ConfigError::new("cam.dp.members", message));
    }
    let refuse = |message: String| Err(ConfigError::new("cam.dp.classes", message));
    let total: u64 = options.classes.iter().map(|&size| u64::from(size)).sum();
    if options.classes.len() > MOST_CLASSES {
        return refuse(format!("use at most {MOST_CLASSES} classes"));
    }
    if !options.classes.is_empty() && (total != members || options.classes.contains(&0)) {
        return refuse(format!("list sizes of at least 1 that add up to the {members} members; these make {total}"));
    }
    if options.classes.len() > 1 && options.schedule == Schedule::RoundRobin {
        return refuse("`round-robin` has one order for all members; use the schedule \"cyclic\" with classes".into());
    }
    let phases = rotation::phases(options);
    if phases > MOST_PHASES {
        return refuse(format!(
            "these classes repeat after {phases} frames, and the limit is {MOST_PHASES}; use sizes with common factors"
        ));
    }
    Ok(members)
}

fn plan_overload(plan: &mut Plan, options: &mut DpConfig, members: u64) -> Planned {
    let parameters = &mut plan.parameters;
    match options.q1 {
        Some(q1) => {
            let q1 = within("cam.dp.q1", q1.into(), 1..=254)?;
            settle("cam.dp.q2", &mut options.q2, q1 / 2, 0..=q1 - 1)?;
            parameters.has_backlog = true;
        }
        None if options.q2.is_some() => {
            return Err(ConfigError::new("cam.dp.q2", "this ends a sender overload, which needs cam.dp.q1 to begin"));
        }
        None => {}
    }
    if options.receiver_overload {
        if parameters.ack != Ack::Frame {
            let message = "a receiver asks for a pause in its ACK; set cam.ack = \"frame\"";
            return Err(ConfigError::new("cam.dp.receiver_overload", message));
        }
        let longest = (16 * LONGEST_BITS / parameters.slot_bits).max(1);
        let pause = settle("cam.dp.pause_slots", &mut options.pause_slots, (256 * members).min(longest), 1..=longest)?;
        parameters.peeks_destination = true;
        parameters.longest_silence_bits += pause * parameters.slot_bits;
    }
    Ok(())
}
