//! Plays a line's edges to the receiver, and pairs what it heard with them.

use std::collections::VecDeque;

use csma_cam::frame::layout;
use csma_cam::{Design, FrameFormat};

use super::listener::{Heard, Listener};
use super::recording::Extent;
use super::signal::{Signal, Timebase};
use super::summary::Summary;
use crate::network::{Observer, WireFrame};
use crate::system::Result;

/// More than the longest frame has. Of a longer signal, only the end is measured.
const KEPT_PULSES: usize = 1 << 19;
/// The receiver's carrier rises within this time of a signal's first edge.
const SENSING_BITS: f64 = 1.5;

/// Calls `report` with each signal as it ends. `observer` sees the receiver's cycles and the good frames.
pub(super) fn play(
    extent: &Extent,
    edges: impl FnOnce(&mut dyn FnMut(f64) -> Result<()>) -> Result<()>,
    design: &Design,
    clock_hz: f64,
    observer: &mut dyn Observer,
    report: &mut dyn FnMut(Signal) -> Result<()>,
) -> Result<Summary> {
    let parameters = design.parameters();
    let bit_s = parameters.clocks_per_bit as f64 / clock_hz;
    let base = Timebase { start_s: extent.start_s, end_s: extent.end_s, clock_hz, bit_s };
    let mut listener = Listener::new(design, base.cycle(base.end_s))?;
    let mut signals =
        Signals { base, format: parameters.frame, pulses: VecDeque::new(), summary: Summary::default(), report };
    let mut rise_s = None;
    edges(&mut |time_s| {
        // The carriers that ended before this edge, and so before the pulse that it may complete.
        let ended = listener.toggle_at(base.cycle(time_s), observer)?;
        ended.into_iter().try_for_each(|heard| signals.end(heard, observer))?;
        match rise_s.take() {
            Some(rise_s) => signals.add([rise_s, time_s]),
            None => rise_s = Some(time_s),
        }
        Ok(())
    })?;
    listener.finish(observer)?.into_iter().try_for_each(|heard| signals.end(heard, observer))?;
    let mut summary = signals.summary;
    summary.ignored_pulses += signals.pulses.len() as u64;
    Ok(summary)
}

/// Pairs what the receiver heard with the recording's pulses.
struct Signals<'a> {
    base: Timebase,
    format: FrameFormat,
    /// Those since the last signal.
    pulses: VecDeque<[f64; 2]>,
    summary: Summary,
    report: &'a mut dyn FnMut(Signal) -> Result<()>,
}

impl Signals<'_> {
    fn add(&mut self, pulse: [f64; 2]) {
        if self.pulses.len() == KEPT_PULSES {
            self.pulses.pop_front();
        }
        self.pulses.push_back(pulse);
    }

    fn end(&mut self, heard: Heard, observer: &mut dyn Observer) -> Result<()> {
        let earliest_s = self.base.time_s(heard.start) - SENSING_BITS * self.base.bit_s;
        let pulses = Vec::from(std::mem::take(&mut self.pulses));
        let (ignored, own) = pulses.split_at(pulses.partition_point(|pulse| pulse[1] < earliest_s));
        let signal = Signal::new(self.summary.signals + 1, heard, own, &self.base, self.format);
        self.summary.ignored_pulses += ignored.len() as u64;
        self.summary.add_signal(&signal);
        if let Some(frame) = signal.frame() {
            let is_data = self.format == FrameFormat::Ethernet || layout::KIND.read(frame) == Some(layout::DATA);
            let (start, end) = (self.base.cycle(signal.start_s), self.base.cycle(signal.end_s));
            observer.wire_frame(&WireFrame { station: 1, start, end, bytes: &signal.received, is_data })?;
        }
        (self.report)(signal)
    }
}
