//! The host of a build with frame registers: a processor that has the bus and the interrupt.
//!
//! It takes its offsets and bits from the manual, as a driver's author would, and not from the hardware's own map.

use std::collections::VecDeque;

use super::host_ports::Bus;
use super::outbox::Outbox;
use super::station_io::StationIo;
use super::transfers::BusTransfer;
use crate::network::common::queue::Queue;

const STATUS: u8 = 0x0C;
const IRQ_STATUS: u8 = 0x18;
const IRQ_MASK: u8 = 0x1C;
const TX_ROOM: u8 = 0xC0;
const TX_LENGTH: u8 = 0xC4;
const TX_DATA: u8 = 0xC8;
const TX_STATUS: u8 = 0xCC;
const RX_LENGTH: u8 = 0xD4;
const RX_DATA: u8 = 0xD8;
const TX_FLUSH: u8 = 0xE4;

const STATUS_RX_WAITING: u32 = 1 << 2;
const STATUS_TX_DONE: u32 = 1 << 3;
const IRQ_RX_WAITING: u32 = 1 << 13;
const TX_STATUS_URGENT: u32 = 1 << 3;
const TX_STATUS_VALID: u32 = 1 << 4;
/// `URGENT` of TX_LENGTH, and `BROADCAST` of RX_LENGTH.
const LENGTH_FLAG: u32 = 1 << 16;
const LENGTH_BYTES: u32 = 0xFFFF;

#[derive(Clone, Copy)]
enum Access {
    /// A write that needs no more than to succeed.
    Command,
    Status,
    TxStatus,
    RxLength,
    RxData,
    TxRoom,
    TxLength(Queue),
}

/// What a processor has done that the rest of the run must know.
pub(crate) enum Deed {
    /// The frame's last word is on the bus.
    Wrote(Queue),
    /// The CAM has refused a frame's length, so it will give no status for it.
    WasRefused(Queue),
    Flushed,
    /// With whether it was a broadcast.
    Read(Vec<u8>, bool),
    /// The registers have refused a proper access, or TX_STATUS differs from the port `tx_status`.
    WasMisled,
}

/// What a processor knows of its build.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub shortest_bytes: usize,
    pub longest_bytes: usize,
    /// A frame's room is free again this many cycles after its status, at the latest.
    pub freeing_cycles: u64,
}

#[derive(Clone, Default)]
pub(super) struct Processor {
    access: Option<Access>,
    has_unmasked: bool,
    pub owes_flush: bool,
    /// It has read all its frames, and has yet to clear their interrupt.
    owes_clearing: bool,
    pub is_stalled: bool,
    /// What TX_STATUS must give, by the port `tx_status`, and whether STATUS has shown that the first is there.
    statuses: VecDeque<u32>,
    sees_status: bool,
    /// The same two for received frames.
    may_have_frame: bool,
    sees_frame: bool,
    /// The frame that is open for reading: its bytes so far, how many are left, and whether it is a broadcast.
    reading: Vec<u8>,
    unread: usize,
    is_broadcast: bool,
    /// The queue whose frame has found room, and the one whose frame is open for writing.
    admitted: Option<Queue>,
    open: Option<Queue>,
    /// By queue: its frame has found no room, and only a status can change that.
    is_waiting: [bool; 2],
    /// Until then a status may still be freeing room.
    freeing_until: u64,
}

impl Processor {
    /// Whether the CAM may hold frames for it, even while `irq` is low.
    pub fn may_have_frames(&self) -> bool {
        self.may_have_frame || self.unread > 0
    }

    /// The port `tx_status` has shown a status.
    pub fn status_shown(&mut self, queue: Queue, status: u8, now: u64, limits: Limits) {
        let urgent = if queue == Queue::Urgent { TX_STATUS_URGENT } else { 0 };
        self.statuses.push_back(TX_STATUS_VALID | urgent | u32::from(status));
        (self.is_waiting, self.freeing_until) = ([false; 2], now + limits.freeing_cycles);
    }

    /// The line's side of the CAM is reset, or has been. That leaves the mask and the received frames.
    pub fn line_reset(&mut self) {
        (self.may_have_frame, self.is_waiting) = (true, [false; 2]);
    }

    /// It is reset together with its CAM.
    pub fn restart(&mut self, bus: &Bus, station: usize, io: &mut StationIo) {
        *self = Self { is_stalled: self.is_stalled, ..Self::default() };
        for channel in [bus.write_address, bus.write_data, bus.read_address] {
            io.set(channel.valid, station, false);
        }
    }

    /// Starts the most pressing access, unless one is under way.
    pub fn proceed(
        &mut self,
        outboxes: &mut [Outbox; 2],
        limits: Limits,
        bus: &Bus,
        station: usize,
        io: &mut StationIo,
    ) -> Option<Deed> {
        if self.access.is_some() {
            return None;
        }
        let (reads, mut deed) = (!self.is_stalled, None);
        // A frame of a wrong length is tried when it is first in line, so that its refusal comes in its turn.
        let is_due = |queue: Queue| !self.is_waiting[queue] && outboxes[queue].writing.is_some();
        let is_refusable =
            |&queue: &Queue| is_due(queue) && !limits.allow(&outboxes[queue]) && outboxes[queue].in_cam == 1;
        let (access, offset, word) = if !std::mem::replace(&mut self.has_unmasked, true) {
            (Access::Command, IRQ_MASK, Some(IRQ_RX_WAITING))
        } else if std::mem::take(&mut self.owes_flush) {
            deed = Some(Deed::Flushed);
            (Access::Command, TX_FLUSH, Some(1))
        } else if std::mem::take(&mut self.sees_status) {
            (Access::TxStatus, TX_STATUS, None)
        } else if reads && self.unread > 0 {
            (Access::RxData, RX_DATA, None)
        } else if reads && std::mem::take(&mut self.sees_frame) {
            (Access::RxLength, RX_LENGTH, None)
        } else if std::mem::take(&mut self.owes_clearing) && io.is_high(bus.irq, station) {
            (Access::Command, IRQ_STATUS, Some(IRQ_RX_WAITING))
        } else if !self.statuses.is_empty() || reads && (self.may_have_frame || io.is_high(bus.irq, station)) {
            (Access::Status, STATUS, None)
        } else if let Some(queue) = self.open {
            let word = outboxes[queue].rest().iter().take(4).rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
            if outboxes[queue].advance(4) {
                (self.open, deed) = (None, Some(Deed::Wrote(queue)));
            }
            (Access::Command, TX_DATA, Some(word))
        } else if let Some(queue) = self.admitted.or_else(|| Queue::BOTH.into_iter().find(is_refusable)) {
            self.admitted = None;
            let bytes = outboxes[queue].frame.len().min(LENGTH_BYTES as usize) as u32;
            (Access::TxLength(queue), TX_LENGTH, Some(bytes | if queue == Queue::Urgent { LENGTH_FLAG } else { 0 }))
        } else if Queue::BOTH.into_iter().any(|queue| is_due(queue) && limits.allow(&outboxes[queue])) {
            (Access::TxRoom, TX_ROOM, None)
        } else {
            return None;
        };
        self.access = Some(access);
        let address = if word.is_some() { bus.write_address } else { bus.read_address };
        for (channel, value) in [(address, offset.into())].into_iter().chain(word.map(|word| (bus.write_data, word))) {
            io.write(channel.data, station, value.into());
            io.set(channel.valid, station, true);
        }
        deed
    }

    /// The last edge has carried a part of its access.
    pub fn transferred(transfer: BusTransfer, bus: &Bus, station: usize, io: &mut StationIo) {
        let channel = match transfer {
            BusTransfer::WriteAddress => bus.write_address,
            BusTransfer::WriteData => bus.write_data,
            BusTransfer::ReadAddress => bus.read_address,
            BusTransfer::Response(_) => return,
        };
        io.set(channel.valid, station, false);
    }

    /// Its access is over, with this word or with an error.
    pub fn answered(
        &mut self,
        word: Option<u32>,
        outboxes: &mut [Outbox; 2],
        limits: Limits,
        now: u64,
    ) -> Option<Deed> {
        match (self.access.take(), word) {
            (Some(Access::Command), Some(_)) => {}
            (Some(Access::Status), Some(word)) => {
                self.sees_status = word & STATUS_TX_DONE != 0 && !self.statuses.is_empty();
                self.sees_frame = word & STATUS_RX_WAITING != 0;
                (self.may_have_frame, self.owes_clearing) = (self.sees_frame, !self.sees_frame);
            }
            (Some(Access::TxStatus), _) => return (self.statuses.pop_front() != word).then_some(Deed::WasMisled),
            (Some(Access::RxLength), Some(word)) => {
                (self.unread, self.is_broadcast) = ((word & LENGTH_BYTES) as usize, word & LENGTH_FLAG != 0);
            }
            (Some(Access::RxData), _) => {
                // A word that was refused makes a frame that nobody sent.
                let bytes = self.unread.min(4);
                self.reading.extend(&word.unwrap_or(0).to_le_bytes()[..bytes]);
                self.unread -= bytes;
                return (self.unread == 0).then(|| Deed::Read(std::mem::take(&mut self.reading), self.is_broadcast));
            }
            (Some(Access::TxRoom), Some(word)) => {
                for (queue, room) in [(Queue::Ordinary, word & LENGTH_BYTES), (Queue::Urgent, word >> 16)] {
                    let outbox = &outboxes[queue];
                    if outbox.writing.is_some() && limits.allow(outbox) {
                        let fits = outbox.frame.len() <= room as usize;
                        self.admitted = fits.then_some(queue).or(self.admitted);
                        self.is_waiting[queue] = !fits && now > self.freeing_until && outbox.in_cam > 1;
                    }
                }
            }
            (Some(Access::TxLength(queue)), Some(_)) => self.open = Some(queue),
            (Some(Access::TxLength(queue)), None) if !limits.allow(&outboxes[queue]) => {
                outboxes[queue].writing = None;
                return Some(Deed::WasRefused(queue));
            }
            // A reset of the line's side may take the room away for a while.
            (Some(Access::TxLength(_)), None) => {}
            _ => return Some(Deed::WasMisled),
        }
        None
    }
}

impl Limits {
    fn allow(self, outbox: &Outbox) -> bool {
        (self.shortest_bytes..=self.longest_bytes).contains(&outbox.frame.len())
    }
}
