//! Finding the lanes in which something passes between a host and its CAM at the coming edge.

use super::host_ports::{Bus, Channel, Streams};
use crate::engine::Pins;
use crate::network::common::plane::{has, lanes_of, meet};
use crate::network::common::queue::Queue;

/// What an edge has carried.
#[derive(Clone, Copy)]
pub(crate) enum Transfer {
    Flush,
    Byte(Queue),
    Bus(BusTransfer),
}

#[derive(Clone, Copy)]
pub(crate) enum BusTransfer {
    WriteAddress,
    WriteData,
    ReadAddress,
    /// The access is over, with the word that was read or 0, or with `None` for an error.
    Response(Option<u32>),
}

/// The planes before an edge, and the lanes whose hosts take it.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'a> {
    pub inputs: &'a [u64],
    pub outputs: &'a [u64],
    pub hosting: &'a [u64],
}

impl Edge<'_> {
    #[inline]
    fn each(self, a: &[u64], b: &[u64], mut visit: impl FnMut(usize)) {
        if meet(&a[..self.hosting.len()], b) {
            for (word, hosting) in self.hosting.iter().enumerate() {
                lanes_of(word, a[word] & b[word] & hosting).for_each(&mut visit);
            }
        }
    }

    /// The lanes whose CAM takes a word from `channel`.
    #[inline]
    fn taken(self, channel: Channel, visit: impl FnMut(usize)) {
        self.each(&self.inputs[channel.valid.offset()..], &self.outputs[channel.ready.offset()..], visit);
    }

    /// Adds the bytes and flushes that the CAMs take, in the order in which they act: a flush spares a frame that ends
    /// with it, unless the two cross over from a host clock.
    #[inline]
    pub fn of_streams(self, streams: &Streams, has_host_clock: bool, found: &mut Vec<(usize, Transfer)>) {
        let flushes = |found: &mut Vec<_>| {
            if let Some(flush) = streams.flush {
                self.each(&self.inputs[flush.offset()..], self.hosting, |lane| found.push((lane, Transfer::Flush)));
            }
        };
        if !has_host_clock {
            flushes(found);
        }
        for queue in Queue::BOTH {
            if let Some(stream) = streams.to_cam[queue] {
                self.taken(stream.bytes, |lane| found.push((lane, Transfer::Byte(queue))));
            }
        }
        if has_host_clock {
            flushes(found);
        }
    }

    /// Adds the handshakes on the bus, whose master is always ready for a response.
    pub fn of_bus(self, bus: &Bus, found: &mut Vec<(usize, Transfer)>) {
        use BusTransfer::*;
        let mut note = |lane, transfer| found.push((lane, Transfer::Bus(transfer)));
        self.taken(bus.write_address, |lane| note(lane, WriteAddress));
        self.taken(bus.write_data, |lane| note(lane, WriteData));
        self.taken(bus.read_address, |lane| note(lane, ReadAddress));
        let is_okay = |response: Pins, lane| !has(&self.outputs[response.plane(1)], lane);
        self.each(&self.outputs[bus.write_response.valid.offset()..], self.hosting, |lane| {
            note(lane, Response(is_okay(bus.write_response.data, lane).then_some(0)));
        });
        self.each(&self.outputs[bus.read_data.valid.offset()..], self.hosting, |lane| {
            let word = bus.read_data.data.get(self.outputs, lane) as u32;
            note(lane, Response(is_okay(bus.read_response, lane).then_some(word)));
        });
    }
}
