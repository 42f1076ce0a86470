//! Why frames were lost, duplicated or corrupted, as far as the wire and the ports show it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The frames that went wrong in one way, for one cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mishap {
    /// The count in [`Frames`](super::Frames) that they are a part of.
    pub kind: MishapKind,
    /// Why.
    pub cause: Cause,
    /// How many.
    pub count: u64,
    /// Where to find the first.
    pub first: Sighting,
}

/// What went wrong with a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MishapKind {
    /// It was reported as sent, and did not arrive.
    Lost,
    /// It reached a host again.
    Duplicated,
    /// A host got a frame that nobody had sent to it.
    Corrupted,
}

/// The circumstance that explains a mishap. Where several apply, the first here is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// Lost or duplicated: it was for many stations. Under `dp`, a receiver's restart is given in preference.
    Broadcast,
    /// Lost or duplicated: the build has no ACK frames, or the frame asked for none, so the sender cannot know what arrived.
    NoAcks,
    /// Lost: no holder of the destination address sent an ACK for its last transmission.
    FalseAck,
    /// Lost: the receiver was reset before it began its ACK, so it answered for a frame that it did not hold.
    ReceiverResetBeforeAck,
    /// The same, with a loss of power.
    ReceiverPowerCycledBeforeAck,
    /// Lost: a reset of the receiver cut its ACK short, and the sender took that for an ACK.
    ReceiverResetDuringAck,
    /// The same, with a loss of power.
    ReceiverPowerCycledDuringAck,
    /// Lost: the receiver was reset after its ACK had left whole, while it still had frames for its host.
    ReceiverResetAfterAck,
    /// The same, with a loss of power.
    ReceiverPowerCycledAfterAck,
    /// Duplicated: the receiver lost power after the frame's first transmission.
    ReceiverPowerCycled,
    /// Duplicated: the receiver was reset after the frame's first transmission.
    ReceiverReset,
    /// Lost or duplicated: another station has the sender's address.
    SharedAddress,
    /// Lost: it was acknowledged and dropped, and none of the sender's frames had reached that host since the sender
    /// lost power.
    SenderPowerCycled,
    /// The same, with a reset.
    SenderReset,
    /// Lost: it was acknowledged and dropped, for no reason that shows.
    AcknowledgedAndDropped,
    /// Duplicated: the receiver took a repeat for a new frame, for no reason that shows.
    RepeatTaken,
    /// Corrupted: it is a whole frame, but one that this host should not have had then, or with the wrong `tuser`.
    Misdelivered,
    /// Corrupted: it is the beginning of a frame whose sender was reset or lost power.
    CutShortByReset,
    /// Corrupted: it is the beginning of a longer frame.
    CutShort,
    /// Corrupted: its payload is a later part of a longer frame's.
    InsidePayload,
    /// None of these.
    Unknown,
    /// Lost: a broadcast that only such members missed as its sender may have given up, with `cam.dp.absent_after`.
    MemberGivenUp,
}

/// Where one mishap was seen. Stations count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sighting {
    /// Its run, counted as `first_run` is.
    pub run: usize,
    /// When the sender got its status, or the host the last byte.
    pub cycle: u64,
    /// The sender, if the frame can be told.
    pub sender: Option<usize>,
    /// The frame's place among the sender's, from 1.
    pub number: Option<u64>,
    /// The station whose host got it, or should have.
    pub receiver: Option<usize>,
}

/// The mishaps of one or more runs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mishaps(BTreeMap<(MishapKind, Cause), Mishap>);

impl Mishaps {
    pub fn note(&mut self, kind: MishapKind, cause: Cause, sighting: Sighting) {
        self.add(Mishap { kind, cause, count: 1, first: sighting });
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.values().for_each(|&mishap| self.add(mishap));
    }

    fn add(&mut self, mishap: Mishap) {
        let known = self.0.entry((mishap.kind, mishap.cause)).or_insert(Mishap { count: 0, ..mishap });
        (known.count, known.first) = (known.count + mishap.count, known.first.min(mishap.first));
    }

    pub fn list(&self) -> Vec<Mishap> {
        self.0.values().copied().collect()
    }
}
