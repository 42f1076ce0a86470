//! The map of the registers. Offsets and bit positions never change; new registers take free offsets.

use super::description::{Access, COUNTERS, Description, FIRST_COUNTER, Field, Fitted, Role, field, register};
use super::optional::{self, OPTIONAL};
use crate::hdl::bits_for;
use crate::spec::{FrameFormat, Parameters, PolicyRegister, PolicyRegisterKind};

/// "CSMA" in ASCII.
const IDENTITY: u64 = 0x4353_4D41;
const MAP_VERSION: u64 = 1;

/// What a read gives that has timed out. It misleads a driver that knows nothing of time-outs as little as can be: as
/// STATUS nothing waits, as TX_ROOM no frame fits, as TX_STATUS the frame has failed, and as MDIO_STATUS it is busy.
/// The driver tells it from STATUS and IRQ_STATUS by bit 16, which they must never use.
pub(super) const NO_ANSWER: u64 = 0x1_0002;

const VERSION: &[Field] = &[
    field("MAP", 0, 8, "The version of this map: 1"),
    field("POLICY", 8, 8, "The policy's fixed ID, which `csma policies` lists; 0 for one of your own that has none"),
];

const CONTROL: &[Field] = &[
    field("ENABLE", 0, 1, "Set at reset. While clear, no frame is started, answered or handed to the host"),
    field("MULTICAST", 1, 1, "Ethernet frames: take those to any group"),
    field("PROMISCUOUS", 2, 1, "Ethernet frames: take all"),
];

const STATUS: &[Field] = &[
    field("CARRIER", 0, 1, "There is a signal on the line"),
    field("TX_WAITING", 1, 1, "A frame is at the head of the transmit queue"),
    field("RX_WAITING", 2, 1, "A received frame waits for the host"),
    field("TX_DONE", 3, 1, "Frame registers: a status waits in TX_STATUS"),
    field("LAST_TX", 4, 3, "The last `tx_status`"),
    field("TX_OPEN", 7, 1, "Frame registers: a frame is half written"),
    field("RX_OPEN", 8, 1, "Frame registers: RX_DATA has more of the open frame"),
    field("TX_PENDING", 9, 1, "Frame registers: the status of a queued frame has not been read yet"),
    field("TX_TURN", 17, 1, "Frame registers and a host clock: changes with each read that takes a status"),
    field("RX_TURN", 18, 1, "Likewise with each read that opens a frame or takes a word of it"),
    field("TIME_OUTS", 20, 4, "With a host clock: counts the times that accesses have timed out, and wraps around"),
];

const HEALTH: &[Field] =
    &[field("DEAF", 0, 1, "The station did not hear its last transmission, and has heard nothing since")];

const EVENTS: &[Field] = &[
    field("TX_SENT", 0, 1, "A frame was sent"),
    field("TX_FAILED", 1, 1, "A frame got any other status"),
    field("COLLISION", 2, 1, "An attempt collided"),
    field("NO_ACK", 3, 1, "An attempt got a NAK or no answer"),
    field("RX_FRAME", 4, 1, "A frame was received for the host"),
    field("CRC_ERROR", 5, 1, "A frame with a bad CRC was heard"),
    field("RUNT", 6, 1, "A signal too short for a frame was heard"),
    field("OVERSIZE", 7, 1, "An Ethernet frame of more than 1,522 bytes was heard"),
    field("OVERFLOW", 8, 1, "A frame found no room in the receive buffer"),
    field("DUPLICATE", 9, 1, "A repeat of a received frame was dropped"),
    field("JABBER", 10, 1, "The carrier has outlasted any frame"),
    field("BUS_ERROR", 11, 1, "Frame registers: an access was refused"),
    field("TX_DONE", 12, 1, "Frame registers: a status waits. It is set again for as long as one does"),
    field("RX_WAITING", 13, 1, "Frame registers: a frame waits. Likewise"),
    field(
        "WAS_RESET",
        14,
        1,
        "With a host clock: `rst` has ended, and the address and settings are the built ones again",
    ),
];

const fn counter(name: &'static str, event: usize) -> Description {
    register(FIRST_COUNTER + 4 * event as u8, name, Access::Counter, Role::Count, EVENTS[event].summary)
}

/// The registers that belong to no policy.
#[rustfmt::skip]
const COMMON: &[Description] = {
    use Access::*;
    &[
        register(0x00, "ID", Constant, Role::Identity, "0x43534D41, which is \"CSMA\""),
        register(0x04, "VERSION", Constant, Role::Version, "The map and the policy").with(VERSION),
        register(0x08, "CONTROL", Setting, Role::Control, "Enable and filter").with(CONTROL),
        register(0x0C, "STATUS", Live, Role::Status, "The line and the buffers").with(STATUS),
        register(0x10, "ADDRESS_LOW", Deferred, Role::AddressLow,
            "The last two bytes of the address; those of the port `address` until it is written"),
        register(0x14, "ADDRESS_HIGH", Deferred, Role::AddressHigh,
            "Ethernet frames: the first four bytes, likewise"),
        register(0x18, "IRQ_STATUS", Flags, Role::IrqStatus, "Events since they were last cleared").with(EVENTS),
        register(0x1C, "IRQ_MASK", Setting, Role::IrqMask, "The bits of IRQ_STATUS that raise `irq`"),
        register(0x20, "ATTEMPTS", Setting, Role::Attempts, "Tries before a frame fails"),
        register(0x24, "SLOT_BITS", Deferred, Role::Slot,
            "Policies with a slot: its length. The shortest frame follows it"),
        register(0x28, "GAP_BITS", Setting, Role::Gap, "Policies with a gap: the silence after a frame"),
        register(0x2C, "ACK_WINDOW_BITS", Setting, Role::AckWindow,
            "With ACK frames: how long the line is kept free for one"),
        register(0x70, "HEALTH", Live, Role::Health, "Faults of the station itself").with(HEALTH),
        counter("COUNT_TX_SENT", 0),
        counter("COUNT_TX_FAILED", 1),
        counter("COUNT_COLLISION", 2),
        counter("COUNT_NO_ACK", 3),
        counter("COUNT_RX_FRAME", 4),
        counter("COUNT_CRC_ERROR", 5),
        counter("COUNT_RUNT", 6),
        counter("COUNT_OVERSIZE", 7),
        counter("COUNT_OVERFLOW", 8),
        counter("COUNT_DUPLICATE", 9),
        counter("COUNT_JABBER", 10),
    ]
};

/// The offsets of a policy's first setting and of the first value that it shows.
const FIRST_SETTING: u8 = 0x30;
const FIRST_SHOWN: u8 = 0x60;

fn describe(own: &PolicyRegister) -> Description {
    use Role::*;
    let (first, access, role) = match own.kind {
        PolicyRegisterKind::Setting { .. } => {
            (FIRST_SETTING, Access::Setting, [Setting0, Setting1, Setting2, Setting3, Setting4][own.number])
        }
        PolicyRegisterKind::Shown { .. } => (FIRST_SHOWN, Access::Live, [Shown0, Shown1, Shown2, Shown3][own.number]),
    };
    register(first + 4 * own.number as u8, own.name, access, role, own.summary)
}

/// The common registers and those of some policies, by offset.
pub fn map<'a>(of_policies: impl IntoIterator<Item = &'a PolicyRegister>) -> Vec<Description> {
    let mut map: Vec<_> =
        [COMMON, OPTIONAL].concat().into_iter().chain(of_policies.into_iter().map(describe)).collect();
    map.sort_by_key(|register| (register.offset, register.name));
    map.dedup_by_key(|register| register.name);
    map
}

/// The registers that a design has, if it has any.
pub fn fitted(parameters: &Parameters) -> Vec<Fitted> {
    let map = map(parameters.policy.list).into_iter().filter(|_| parameters.adjustable);
    map.filter_map(|description| fit(description, parameters)).collect()
}

fn fit(description: Description, parameters: &Parameters) -> Option<Fitted> {
    let ones = |width: usize| (1 << width) - 1;
    let stored = |mask, reset| Some(Fitted { description, mask, reset: Some(reset), least: 0 });
    let supplied = |mask, is_present: bool| is_present.then_some(Fitted { description, mask, reset: None, least: 0 });
    let time = |reset: u64, least: u64, is_present: bool| {
        let mask = ones(bits_for(parameters.limit(reset)));
        is_present.then_some(Fitted { description, mask, reset: Some(reset), least })
    };
    let time_if_used = |reset: u64, least| time(reset, least, reset > 0);
    let is_ethernet = parameters.frame == FrameFormat::Ethernet;
    let (has_frames, has_host_clock) = (parameters.frame_registers, parameters.host_clock);
    let only = |is_present: bool, bits: u64| if is_present { bits } else { 0 };
    match description.role {
        Role::Identity => stored(ones(32), IDENTITY),
        Role::Version => stored(ones(16), MAP_VERSION | u64::from(parameters.policy.id) << 8),
        Role::Control if is_ethernet => {
            stored(0b111, 1 | u64::from(parameters.multicast) << 1 | u64::from(parameters.promiscuous) << 2)
        }
        Role::Control => stored(1, 1),
        Role::Status => {
            let of_frames = only(has_frames, 0x388 | only(has_host_clock, 0x6_0000));
            supplied(0x77 | of_frames | only(has_host_clock, 0xF0_0000), true)
        }
        Role::Health => supplied(1, true),
        Role::AddressLow => supplied(ones(16), true),
        Role::AddressHigh => supplied(ones(32), is_ethernet),
        Role::IrqStatus | Role::IrqMask => {
            stored(ones(COUNTERS) | only(has_frames, 0x3800) | only(has_host_clock, 0x4000), 0)
        }
        Role::Frames | Role::Mdio => supplied(optional::mask(&description, parameters)?, true),
        Role::Attempts => time(parameters.attempts, 1, true),
        Role::Slot => time_if_used(parameters.slot_bits, 2),
        Role::Gap => time(parameters.gap_bits, parameters.shortest_gap_bits, parameters.has_gap),
        Role::AckWindow => time_if_used(parameters.ack_window_bits, 1),
        Role::Count => stored(ones(16), 0),
        _ => {
            let own = parameters.policy.list.iter().find(|own| own.name == description.name)?;
            match own.kind {
                PolicyRegisterKind::Setting { least } => time(parameters.policy.values[own.number]?, least, true),
                PolicyRegisterKind::Shown { width } => supplied(ones(width), true),
            }
        }
    }
}
