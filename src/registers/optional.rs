//! The part of the map that only some builds have: the frame registers and MDIO.

use super::description::{Access, Description, Field, Role, field, register};
use crate::spec::Parameters;

pub(super) const TX_ROOM: u8 = 0xC0;
pub(super) const TX_LENGTH: u8 = 0xC4;
pub(super) const TX_DATA: u8 = 0xC8;
pub(super) const TX_STATUS: u8 = 0xCC;
pub(super) const TX_TIME: u8 = 0xD0;
pub(super) const RX_LENGTH: u8 = 0xD4;
pub(super) const RX_DATA: u8 = 0xD8;
pub(super) const RX_TIME: u8 = 0xDC;
pub(super) const TIME: u8 = 0xE0;
pub(super) const TX_FLUSH: u8 = 0xE4;
pub(super) const TX_STATUS_AGAIN: u8 = 0xE8;
pub(super) const RX_LENGTH_AGAIN: u8 = 0xEC;
pub(super) const MDIO_COMMAND: u8 = 0xF0;
pub(super) const MDIO_STATUS: u8 = 0xF4;
pub(super) const RX_DATA_AGAIN: u8 = 0xF8;

const ROOM_FIELDS: &[Field] = &[
    field("BYTES", 0, 16, "The free bytes of the transmit buffer; 0 while 112 statuses are unread or still to come"),
    field("URGENT_BYTES", 16, 16, "With `cam.urgent_queue`: those of the urgent one; 0 at 124 statuses"),
];

const TX_LENGTH_FIELDS: &[Field] = &[
    field("BYTES", 0, 16, "The frame's length with its header. 0 abandons a half-written frame, without a status"),
    field("URGENT", 16, 1, "With `cam.urgent_queue`: it goes into the urgent queue"),
];

const TX_STATUS_FIELDS: &[Field] = &[
    field("CODE", 0, 3, "As the port `tx_status`"),
    field("URGENT", 3, 1, "With `cam.urgent_queue`: it was an urgent frame. The order holds within each queue"),
    field("VALID", 4, 1, "Always set, to tell a status from the 0 of a refused read"),
];

const RX_LENGTH_FIELDS: &[Field] =
    &[field("BYTES", 0, 16, "The frame's length with its header"), field("BROADCAST", 16, 1, "It was a broadcast")];

const COMMAND_FIELDS: &[Field] = &[
    field("DATA", 0, 16, "The value to write"),
    field("REGISTER", 16, 5, "The PHY's register"),
    field("PHY", 21, 5, "The PHY's address"),
    field("READ", 26, 1, "Set to read, clear to write"),
];

const ANSWER_FIELDS: &[Field] = &[
    field("DATA", 0, 16, "The value read, once BUSY is clear"),
    field("BUSY", 16, 1, "A command is under way"),
    field("NO_ANSWER", 17, 1, "No PHY answered the last read"),
];

#[rustfmt::skip]
pub(super) const OPTIONAL: &[Description] = {
    use Access::*;
    use Role::{Frames, Mdio};
    &[
        register(TX_ROOM, "TX_ROOM", Live, Frames, "Frame registers: the room for frames to send").with(ROOM_FIELDS),
        register(TX_LENGTH, "TX_LENGTH", Command, Frames,
            "Opens a frame to send. Refused if one is open, or the length is illegal or has no room")
            .with(TX_LENGTH_FIELDS),
        register(TX_DATA, "TX_DATA", Command, Frames,
            "Its next four bytes, the first lowest. The last byte queues the frame. Refused if none is open"),
        register(TX_STATUS, "TX_STATUS", Queue, Frames, "The oldest unread status. Refused if there is none")
            .with(TX_STATUS_FIELDS),
        register(TX_TIME, "TX_TIME", Live, Frames,
            "TIME at the start of the last attempt of that status's frame, or at the status if there was no attempt"),
        register(RX_LENGTH, "RX_LENGTH", Queue, Frames,
            "Opens the oldest received frame, and drops the rest of an open one. Refused if none waits")
            .with(RX_LENGTH_FIELDS),
        register(RX_DATA, "RX_DATA", Queue, Frames,
            "Its next four bytes, the first lowest, and zeros after the last. Refused if none are left"),
        register(RX_TIME, "RX_TIME", Live, Frames, "TIME when the carrier of that frame began"),
        register(TIME, "TIME", Live, Frames, "Counts the cycles of `clk`, and wraps around"),
        register(TX_FLUSH, "TX_FLUSH", Command, Frames, "With `cam.flush`: any write fails the frames that wait"),
        register(TX_STATUS_AGAIN, "TX_STATUS_AGAIN", Live, Frames, "With a host clock: what TX_STATUS last took"),
        register(RX_LENGTH_AGAIN, "RX_LENGTH_AGAIN", Live, Frames, "With a host clock: what RX_LENGTH last took"),
        register(RX_DATA_AGAIN, "RX_DATA_AGAIN", Live, Frames, "With a host clock: what RX_DATA last gave"),
        register(MDIO_COMMAND, "MDIO_COMMAND", Command, Mdio,
            "MII and RMII: starts an access to a PHY's register. Refused while one is under way").with(COMMAND_FIELDS),
        register(MDIO_STATUS, "MDIO_STATUS", Live, Mdio, "MII and RMII: its outcome").with(ANSWER_FIELDS),
    ]
};

/// The bits of one of these registers in a build, or `None` if the build lacks it.
pub(super) fn mask(description: &Description, parameters: &Parameters) -> Option<u64> {
    let is_present = match description.offset {
        MDIO_COMMAND | MDIO_STATUS => parameters.has_mdio(),
        TX_FLUSH => parameters.frame_registers && parameters.flush,
        TX_STATUS_AGAIN | RX_LENGTH_AGAIN | RX_DATA_AGAIN => parameters.frame_registers && parameters.host_clock,
        _ => parameters.frame_registers,
    };
    let fields = description.fields.iter().filter(|field| parameters.urgent_queue || !field.name.starts_with("URGENT"));
    is_present.then(|| fields.map(Field::mask).reduce(|all, one| all | one).unwrap_or(u32::MAX.into()))
}
