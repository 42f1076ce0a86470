//! Watching a run as it goes: for traces, captures and a caller's own checks.

use crate::engine::Engine;
use crate::system::Result;

/// Watches one run. Every method may be left out, and an error from any of them ends the simulation with that error.
///
/// Stations count from 1. Times are clock cycles from the end of the first reset.
pub trait Observer {
    /// A frame with a good FCS has crossed the wire without meeting another signal. ACKs and NAKs count too.
    fn wire_frame(&mut self, _frame: &WireFrame) -> Result<()> {
        Ok(())
    }

    /// A signal of any kind has left the cable. Signals come in the order of their ends.
    fn signal(&mut self, _signal: &WireSignal) -> Result<()> {
        Ok(())
    }

    /// A frame's fate is known. At the end of the run, frames that a CAM still holds come as [`Outcome::Pending`].
    fn outcome(&mut self, _frame: &FrameRecord) -> Result<()> {
        Ok(())
    }

    /// The warm-up ends in this cycle. A run without one never says so.
    fn measuring(&mut self, _cycle: u64) -> Result<()> {
        Ok(())
    }

    /// A signal that `station` sent in these cycles has met another, and has left the cable.
    fn collided(&mut self, _station: usize, _cycles: std::ops::Range<u64>) -> Result<()> {
        Ok(())
    }

    /// Whether to call [`Self::event`].
    fn watches_events(&self) -> bool {
        false
    }

    /// A station pulses a `stat_*` port, whose name comes without `stat_`.
    fn event(&mut self, _station: usize, _name: &str, _cycle: u64) -> Result<()> {
        Ok(())
    }

    /// Whether to call [`Self::cycle`]. Asked at each cycle, so that a trace can stop when its window has passed.
    fn watches_cycles(&self) -> bool {
        false
    }

    /// A clock edge is about to come. Cycles in which nothing at all changes may be left out.
    fn cycle(&mut self, _cycle: &mut Cycle) -> Result<()> {
        Ok(())
    }
}

/// Watches nothing.
impl Observer for () {}

/// Two observers of one run.
pub(crate) struct Both<'a>(pub &'a mut dyn Observer, pub &'a mut dyn Observer);

#[deny(clippy::missing_trait_methods)]
impl Observer for Both<'_> {
    fn wire_frame(&mut self, frame: &WireFrame) -> Result<()> {
        self.0.wire_frame(frame).and_then(|()| self.1.wire_frame(frame))
    }

    fn signal(&mut self, signal: &WireSignal) -> Result<()> {
        self.0.signal(signal).and_then(|()| self.1.signal(signal))
    }

    fn outcome(&mut self, frame: &FrameRecord) -> Result<()> {
        self.0.outcome(frame).and_then(|()| self.1.outcome(frame))
    }

    fn measuring(&mut self, cycle: u64) -> Result<()> {
        self.0.measuring(cycle).and_then(|()| self.1.measuring(cycle))
    }

    fn collided(&mut self, station: usize, cycles: std::ops::Range<u64>) -> Result<()> {
        self.0.collided(station, cycles.clone()).and_then(|()| self.1.collided(station, cycles))
    }

    fn watches_events(&self) -> bool {
        self.0.watches_events() || self.1.watches_events()
    }

    fn event(&mut self, station: usize, name: &str, cycle: u64) -> Result<()> {
        let mut watching = [&mut *self.0, &mut *self.1].into_iter().filter(|observer| observer.watches_events());
        watching.try_for_each(|observer| observer.event(station, name, cycle))
    }

    fn watches_cycles(&self) -> bool {
        self.0.watches_cycles() || self.1.watches_cycles()
    }

    fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
        let mut watching = [&mut *self.0, &mut *self.1].into_iter().filter(|observer| observer.watches_cycles());
        watching.try_for_each(|observer| observer.cycle(cycle))
    }
}

/// The state of the network just before a clock edge.
#[non_exhaustive]
pub struct Cycle<'a> {
    /// Edges so far.
    pub number: u64,
    /// Station `n` is lane `n - 1`. The inputs, `line_rx` among them, are those that the edge will take.
    pub engine: &'a mut dyn Engine,
    /// Stations that have `line_tx_en` high.
    pub senders: usize,
    /// Whether any station drives the line active.
    pub line_active: bool,
}

/// An intact frame, decoded from its sender's `line_tx`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct WireFrame<'a> {
    /// The sender.
    pub station: usize,
    /// When its signal began, at the sender.
    pub start: u64,
    /// When its signal ended, filler included.
    pub end: u64,
    /// Everything after the start delimiter, to the end of the FCS.
    pub bytes: &'a [u8],
    /// False for an ACK or a NAK.
    pub is_data: bool,
}

/// One station's time with `line_tx_en` high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WireSignal {
    /// The sender.
    pub station: usize,
    /// When it began, at the sender.
    pub start: u64,
    /// When it ended there.
    pub end: u64,
    /// What it carried as it left the sender.
    pub kind: SignalKind,
    /// Whether it met another signal anywhere on the cable.
    pub has_collided: bool,
    /// When the jam began, if it ends in one.
    pub jam_start: Option<u64>,
    /// If it was an attempt at a frame, that frame's [`FrameRecord::number`].
    pub number: Option<u64>,
    /// The same frame's [`FrameRecord::source`].
    pub source: Option<usize>,
}

/// What a signal carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignalKind {
    /// A whole data frame.
    Data,
    /// A whole ACK or NAK.
    Answer,
    /// A frame cut short, or a jam alone.
    Fragment,
}

/// What became of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It reached every host that it was meant for.
    Delivered,
    /// It did not, and the sender was told.
    Failed,
    /// It did not, and the sender believes that it did.
    Lost,
    /// The run ended first.
    Pending,
}

impl Outcome {
    /// The name of its count in a report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Delivered => "delivered",
            Self::Failed => "failed",
            Self::Lost => "lost",
            Self::Pending => "pending",
        }
    }
}

/// The life of one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameRecord {
    /// The sender.
    pub station: usize,
    /// Its place among the sender's frames, from 1.
    pub number: u64,
    /// The destination address; 0xFFFF in a compact broadcast.
    pub destination: u64,
    /// The bytes after the header that the host wrote.
    pub payload_bytes: usize,
    /// When it arrived at the host. A saturated source's frame arrives as it reaches the head of the queue.
    pub arrival: u64,
    /// When it was first in line and wholly in the CAM.
    pub head: Option<u64>,
    /// The start and the end of its last complete transmission.
    pub transmission: Option<(u64, u64)>,
    /// When its status came, or its CAM was reset.
    pub done: Option<u64>,
    /// Its `tx_status`.
    pub status: Option<u8>,
    /// Transmissions begun.
    pub attempts: u64,
    /// Transmissions that met another signal.
    pub collisions: u64,
    /// Frames that others sent while it was at the head of the queue.
    pub access_wait_frames: u64,
    /// What became of it.
    pub outcome: Outcome,
    /// Its `[[traffic]]` entry, from 1. `None` for a frame from a script or from the caller.
    pub source: Option<usize>,
    /// Cycles from its arrival until its last host had it; else until its status came; else until the run ended.
    pub age: u64,
    /// Whether it counts among its source's late frames.
    pub is_late: bool,
    /// Whether the warm-up was over when its status came, or else when the run ended.
    pub is_after_warmup: bool,
}

/// A frame from [`Network::send`](super::Network::send) or its like, as a host has read it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Received {
    /// The sender.
    pub from: usize,
    /// The bytes before the payload: the source of a compact frame, or an Ethernet frame's addresses and type.
    pub header: Vec<u8>,
    /// The bytes after the header, with the pad of a short Ethernet frame.
    pub payload: Vec<u8>,
    /// `m_axis_tuser`.
    pub is_broadcast: bool,
    /// When the host took the last byte.
    pub cycle: u64,
}
