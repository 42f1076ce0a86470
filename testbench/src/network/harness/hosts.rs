//! The hosts: they write frames to their CAMs, take the statuses, and read what arrives.

use csma_cam::Service;

use super::host_ports::{HostPorts, Streams};
use super::outbox::Outbox;
use super::processor::{Deed, Limits, Processor};
use super::station_io::StationIo;
use super::transfers::BusTransfer;
use crate::network::common::queue::Queue;

/// No CAM hands on a longer frame; what follows is not kept.
const LONGEST_FRAME: usize = 1 << 17;

#[derive(Clone, Default)]
struct Host {
    outboxes: [Outbox; 2],
    reading: Vec<u8>,
    /// How many faults hold its CAM in reset, and whether it is in reset too.
    holds: u32,
    is_off: bool,
}

pub(crate) struct Hosts {
    hosts: Vec<Host>,
    /// One for each host of a build with frame registers, and none in other builds.
    processors: Vec<Processor>,
    limits: Limits,
    /// The last whole frame that any of them has read from a stream.
    read: Vec<u8>,
}

impl Hosts {
    pub fn new(stations: usize, ports: &HostPorts, limits: Limits) -> Self {
        let processors = vec![Processor::default(); if matches!(ports, HostPorts::Bus(_)) { stations } else { 0 }];
        Self { hosts: vec![Host::default(); stations], processors, limits, read: Vec::new() }
    }

    /// Whether a host can begin to write a frame.
    pub fn is_free(&self, station: usize, queue: Queue) -> bool {
        self.hosts[station].outboxes[queue].writing.is_none() && self.hosts[station].holds == 0
    }

    /// The frames that a host has begun to write and that have no status yet.
    pub fn in_cam(&self, station: usize, queue: Queue) -> usize {
        self.hosts[station].outboxes[queue].in_cam
    }

    pub fn write(&mut self, station: usize, queue: Queue, service: Option<Service>, frame: &[u8], io: &mut StationIo) {
        let outbox = &mut self.hosts[station].outboxes[queue];
        outbox.frame.clear();
        outbox.frame.extend(service.iter().flat_map(Service::bytes));
        outbox.frame.extend(frame);
        (outbox.in_cam, outbox.writing) = (outbox.in_cam + 1, Some(0));
        offer_byte(outbox, station, queue, io);
    }

    /// The oldest frame of a queue has its status, or will never get one. Returns whether there was such a frame.
    pub fn retire_frame(&mut self, station: usize, queue: Queue) -> bool {
        let in_cam = &mut self.hosts[station].outboxes[queue].in_cam;
        std::mem::replace(in_cam, in_cam.saturating_sub(1)) > 0
    }

    // Streams.

    /// The CAM has taken the byte on a queue's stream. Returns whether it was the last of a frame.
    #[inline]
    pub fn byte_taken(&mut self, station: usize, queue: Queue, io: &mut StationIo) -> bool {
        let outbox = &mut self.hosts[station].outboxes[queue];
        let has_ended = outbox.advance(1);
        offer_byte(outbox, station, queue, io);
        has_ended
    }

    /// The host takes the byte on `m_axis` at this edge. If it is the last, returns the frame and its `tuser`.
    #[inline]
    pub fn byte_given(&mut self, station: usize, io: &StationIo) -> Option<(&[u8], bool)> {
        let HostPorts::Streams(Streams { from_cam, is_broadcast, .. }) = io.ports.host else { return None };
        let reading = &mut self.hosts[station].reading;
        if reading.len() < LONGEST_FRAME {
            reading.push(io.read(from_cam.bytes.data, station) as u8);
        }
        if !io.is_high(from_cam.last, station) {
            return None;
        }
        std::mem::swap(reading, &mut self.read);
        reading.clear();
        Some((&self.read, io.is_high(is_broadcast, station)))
    }

    // Frame registers.

    /// Lets a processor start its next access, if it has none under way.
    #[inline]
    pub fn proceed(&mut self, station: usize, io: &mut StationIo) -> Option<Deed> {
        let (HostPorts::Bus(bus), Host { outboxes, is_off: false, .. }) = (&io.ports.host, &mut self.hosts[station])
        else {
            return None;
        };
        self.processors[station].proceed(outboxes, self.limits, bus, station, io)
    }

    pub fn bus_transfer(
        &mut self,
        station: usize,
        transfer: BusTransfer,
        now: u64,
        io: &mut StationIo,
    ) -> Option<Deed> {
        let HostPorts::Bus(bus) = &io.ports.host else { return None };
        Processor::transferred(transfer, bus, station, io);
        let BusTransfer::Response(word) = transfer else { return None };
        self.processors[station].answered(word, &mut self.hosts[station].outboxes, self.limits, now)
    }

    /// The port `tx_status` has shown a status, which a processor must find in its register too.
    pub fn status_shown(&mut self, station: usize, queue: Queue, status: u8, now: u64) {
        if let Some(processor) = self.processors.get_mut(station) {
            processor.status_shown(queue, status, now, self.limits);
        }
    }

    /// For a processor: whether its CAM may hold frames for it that no output shows.
    #[inline]
    pub fn may_have_frames(&self, station: usize) -> Option<bool> {
        self.processors.get(station).map(Processor::may_have_frames)
    }

    // Faults.

    /// Asks for a flush at the host's next edge or access, or takes the request back.
    pub fn flush(&mut self, station: usize, is_on: bool, io: &mut StationIo) {
        let is_on = is_on && !self.hosts[station].is_off;
        match &io.ports.host {
            HostPorts::Streams(streams) => streams.flush.into_iter().for_each(|pin| io.set(pin, station, is_on)),
            HostPorts::Bus(_) => self.processors[station].owes_flush = is_on,
        }
    }

    /// A host stops reading, or goes on.
    pub fn stall(&mut self, station: usize, is_on: bool, io: &mut StationIo) {
        match &io.ports.host {
            HostPorts::Streams(streams) => io.set(streams.from_cam.bytes.ready, station, !is_on),
            HostPorts::Bus(_) => self.processors[station].is_stalled = is_on,
        }
    }

    /// One more fault holds the CAM in reset. A host that is reset `with_it` drops what it has half written or half
    /// read. Any other goes on with both, and begins no frame.
    pub fn hold(&mut self, station: usize, with_it: bool, io: &mut StationIo) {
        let host = &mut self.hosts[station];
        (host.holds, host.is_off) = (host.holds + 1, host.is_off || with_it);
        io.hold_in_reset(station, true, host.is_off);
        if !host.is_off {
            return self.processors.get_mut(station).into_iter().for_each(Processor::line_reset);
        }
        host.reading.clear();
        for queue in Queue::BOTH {
            host.outboxes[queue].writing = None;
            offer_byte(&host.outboxes[queue], station, queue, io);
        }
        if let HostPorts::Bus(bus) = &io.ports.host {
            self.processors[station].restart(bus, station, io);
        }
        self.flush(station, false, io);
    }

    /// One fault fewer does.
    pub fn release(&mut self, station: usize, io: &mut StationIo) {
        let host = &mut self.hosts[station];
        host.holds -= 1;
        if !host.is_off {
            self.processors.get_mut(station).into_iter().for_each(Processor::line_reset);
        }
        host.is_off &= host.holds > 0;
        io.hold_in_reset(station, host.holds > 0, host.is_off);
    }
}

/// Puts a frame's next byte on its stream, in a build that has streams.
#[inline]
fn offer_byte(outbox: &Outbox, station: usize, queue: Queue, io: &mut StationIo) {
    let HostPorts::Streams(streams) = &io.ports.host else { return };
    let Some(stream) = &streams.to_cam[queue] else { return };
    io.set(stream.bytes.valid, station, outbox.writing.is_some());
    if let [byte, later @ ..] = outbox.rest() {
        io.write(stream.bytes.data, station, (*byte).into());
        io.set(stream.last, station, later.is_empty());
    }
}
