//! Whether a CAM may still have frames for its host, as far as can be told from outside.

use super::probe::Probe;

#[derive(Clone, Default)]
struct Buffer {
    /// It may hand on a frame that it already holds until this cycle.
    may_read_until: u64,
    /// Its host is a processor that has not yet found it empty.
    is_being_read: bool,
    /// The faults that hide the end of carriers from it, and when the last of them began or ended.
    jams: u32,
    jammed_until: u64,
}

pub(super) struct Buffers(Vec<Buffer>);

impl Buffers {
    pub fn new(stations: usize) -> Self {
        Self(vec![Buffer::default(); stations])
    }

    /// A host has read a byte, and another that the CAM holds will be offered by the cycle `until`.
    #[inline]
    pub fn byte_read(&mut self, station: usize, until: u64) {
        self.0[station].may_read_until = until;
    }

    pub fn set_being_read(&mut self, station: usize, is_on: bool) {
        self.0[station].is_being_read = is_on;
    }

    pub fn jammed(&mut self, station: usize, is_on: bool, now: u64) {
        let buffer = &mut self.0[station];
        (buffer.jams, buffer.jammed_until) = (if is_on { buffer.jams + 1 } else { buffer.jams - 1 }, now);
    }

    /// Tells whether a station's CAM may hold frames for its host that passed it before `horizon`.
    pub fn may_hold(&self, horizon: u64, probe: &Probe) -> impl Fn(usize) -> bool {
        move |station| {
            let Buffer { may_read_until, is_being_read, jams, jammed_until } = self.0[station];
            probe.is_offering(station)
                || is_being_read
                || probe.now() < may_read_until
                || jams > 0
                || jammed_until > horizon
        }
    }
}
