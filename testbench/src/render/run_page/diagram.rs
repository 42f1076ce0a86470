//! A space-time diagram: the cable runs across, time runs down, and each signal is a band that spreads from its sender.

use std::ops::Range;

use super::charts::round_numbers;
use super::recorder::Excerpt;
use super::sketch::{Point, Sketch, WIDTH, without_overlap};
use crate::network::{Cable, FrameRecord, Outcome, SignalKind, WireSignal};
use crate::render::present::{Axis, Scale};
use crate::render::words::{moment, printable, time};
use crate::report::Report;

const HEIGHT: f64 = 440.0;
const X: Range<f64> = 66.0..WIDTH - 14.0;
const Y: Range<f64> = 38.0..HEIGHT - 8.0;
/// A band must be this high to hold a line of text.
const LABEL_HEIGHT: f64 = 14.0;

/// With a hub, how far from its sender a band has its full delay.
const HUB_STEP: f64 = 12.0;

/// The classes of the bands, and what each means.
pub(super) const LEGEND: [(&str, &str); 6] = [
    ("frame", "frame"),
    ("answer", "ACK or NAK"),
    ("collided", "collided"),
    ("jam", "jam"),
    ("cut", "cut short"),
    ("own", "the frame that waited"),
];

/// The frame whose wait a diagram follows, and its deadline in cycles.
pub(super) type Subject<'a> = (&'a FrameRecord, Option<u64>);

/// Draws the excerpts of one run.
pub(super) struct Diagrams<'a> {
    report: &'a Report,
    pub cable: Cable,
    /// The stations at the two ends of the cable, from 0.
    ends: [usize; 2],
}

impl<'a> Diagrams<'a> {
    pub fn new(report: &'a Report) -> Self {
        let wire = &report.scenario.wire;
        let by_place = |a: &usize, b: &usize| wire.position(a + 1).total_cmp(&wire.position(b + 1));
        let ends = [(0..wire.stations).min_by(by_place), (0..wire.stations).max_by(by_place)];
        Self { report, cable: Cable::new(&report.scenario), ends: ends.map(Option::unwrap_or_default) }
    }

    fn seconds(&self, cycles: u64) -> f64 {
        cycles as f64 / self.report.scenario.clock_hz()
    }

    /// Where a station, from 0, stands.
    fn x(&self, station: usize) -> f64 {
        let place = |station: usize| self.report.scenario.wire.position(station + 1);
        let (first, last) = (place(self.ends[0]), place(self.ends[1]));
        let share = if last > first { (place(station) - first) / (last - first) } else { 0.5 };
        X.start + share * (X.end - X.start)
    }

    /// `id` is unique on the page.
    pub fn draw(&self, id: &str, excerpt: &Excerpt, subject: Option<Subject>) -> String {
        let Range { start, end } = excerpt.cycles;
        let y = |cycle: u64| Y.start + (cycle as f64 - start as f64) / (end - start) as f64 * (Y.end - Y.start);
        let (from, span) = (moment(self.seconds(start)), self.seconds(end - start));
        let mut sketch = Sketch::new(HEIGHT, &format!("The signals on the cable for {} from {from}", time(span)));
        let title = if self.report.scenario.has_hub() { "stations on the hub" } else { "stations along the cable" };
        sketch.text("middle", (X.start.midpoint(X.end), 12.0), title);
        let own = subject.map(|(frame, _)| frame.station);
        let numbers = own.into_iter().chain(round_numbers(self.report.scenario.wire.stations));
        for (x, label) in without_overlap(numbers.map(|number| (self.x(number - 1), number.to_string()))) {
            sketch.line("grid", (x, Y.start - 5.0), (x, Y.end));
            sketch.text("middle", (x, Y.start - 9.0), &label);
        }
        for tick in Scale::new(&Axis::linear(""), [span].into_iter()).ticks().filter(|&tick| tick <= span) {
            let at = Y.start + tick / span * (Y.end - Y.start);
            sketch.line("grid", (X.start - 6.0, at), (X.end, at));
            sketch.text(
                "end",
                (X.start - 9.0, at + 4.0),
                &if tick > 0.0 { format!("+{}", time(tick)) } else { "0".into() },
            );
        }
        sketch.clipped(id, X.start - 4.0..X.end + 4.0, Y, |sketch| {
            // A signal may last far beyond a close-up.
            let within = |cycle: u64| cycle.clamp(start.saturating_sub(self.cable.longest() + 1), end);
            for signal in &excerpt.signals {
                let is_own = subject
                    .is_some_and(|(frame, _)| (signal.station, signal.number) == (frame.station, Some(frame.number)));
                let (class, jam) =
                    (if is_own && !signal.has_collided { "own" } else { class(signal) }, signal.jam_start);
                let parts =
                    [(class, signal.start, jam.unwrap_or(signal.end)), ("jam", jam.unwrap_or(signal.end), signal.end)];
                for (class, from, to) in parts.into_iter().filter(|&(_, from, to)| within(from) < within(to)) {
                    sketch.shape(class, self.band(signal.station - 1, within(from)..within(to), y), &self.hint(signal));
                }
            }
            for signal in &excerpt.signals {
                let (x, top, bottom) = (self.x(signal.station - 1), y(within(signal.start)), y(within(signal.end)));
                sketch.line("sender", (x, top), (x, bottom.max(top + 1.0)));
                let clear = y(within(signal.start + self.cable.longest())).max(Y.start)..bottom;
                if clear.end - clear.start >= LABEL_HEIGHT && !signal.has_collided {
                    let (class, x) = if x < X.start.midpoint(X.end) {
                        ("end note", X.end - 8.0)
                    } else {
                        ("start note", X.start + 8.0)
                    };
                    sketch.text(class, (x, clear.start.midpoint(clear.end) + 4.0), &self.label(signal));
                }
            }
        });
        if let Some(subject) = subject {
            self.mark_wait(&mut sketch, subject, &excerpt.cycles, y);
        }
        sketch.finish()
    }

    /// The outline of what a station sends in `sent`, as it passes both ends of the cable.
    fn band(&self, sender: usize, sent: Range<u64>, y: impl Fn(u64) -> f64) -> Vec<Point> {
        let [first, last] = self.ends.map(|end| self.cable.delay(sender, end));
        let mut places = vec![(X.start, first), (self.x(sender), self.cable.delay(sender, sender)), (X.end, last)];
        if self.report.scenario.has_hub() {
            // A signal takes the whole way through the hub even to the sender's neighbours.
            let step = HUB_STEP.min((X.end - X.start) / self.report.scenario.wire.stations as f64);
            places.insert(2, (X.end.min(self.x(sender) + step), last));
            places.insert(1, (X.start.max(self.x(sender) - step), first));
        }
        let front = places.iter().copied().map(|(x, delay)| (x, y(sent.start + delay)));
        front.chain(places.iter().copied().rev().map(|(x, delay)| (x, y(sent.end + delay)))).collect()
    }

    fn label(&self, signal: &WireSignal) -> String {
        let source = signal.source.and_then(|number| self.report.sources.get(number - 1));
        let what = match (signal.kind, source.filter(|_| self.report.sources.len() > 1)) {
            (SignalKind::Answer, _) => "answer".into(),
            (_, Some(source)) => printable(&source.name, 20),
            (_, None) => if signal.number.is_some() { "frame" } else { "signal" }.into(),
        };
        format!("{what} from {}", signal.station)
    }

    fn hint(&self, signal: &WireSignal) -> String {
        let (start, length) = (moment(self.seconds(signal.start)), time(self.seconds(signal.end - signal.start)));
        format!("{} at {start}, for {length}", self.label(signal))
    }

    fn mark_wait(&self, sketch: &mut Sketch, (frame, deadline): Subject, shown: &Range<u64>, y: impl Fn(u64) -> f64) {
        let (x, end) = (self.x(frame.station - 1), frame.arrival + frame.age);
        let within = |cycle: u64| y(cycle.clamp(shown.start, shown.end));
        sketch.line("wait", (x, within(frame.arrival)), (x, within(end)));
        let fate = match frame.outcome {
            Outcome::Pending => "still waits",
            Outcome::Lost => "reported as sent",
            outcome => outcome.name(),
        };
        let (side, other, step) =
            if x < X.start.midpoint(X.end) { ("start", "end", 9.0) } else { ("end", "start", -9.0) };
        for (cycle, label, below) in [(frame.arrival, "arrives", -4.0), (end, fate, 12.0)] {
            if shown.contains(&cycle) {
                sketch.line("sender", (x - 6.0, y(cycle)), (x + 6.0, y(cycle)));
                let at = (y(cycle) + below).clamp(Y.start + 10.0, HEIGHT - 2.0);
                sketch.text(&format!("{side} note strong"), (x + step, at), label);
            }
        }
        if let Some(due) = deadline.map(|deadline| frame.arrival + deadline).filter(|due| shown.contains(due)) {
            sketch.line("deadline", (X.start, y(due)), (X.end, y(due)));
            let far_side = if step > 0.0 { X.end - 4.0 } else { X.start + 4.0 };
            sketch.text(&format!("{other} note alarm"), (far_side, (y(due) - 4.0).max(Y.start + 10.0)), "deadline");
        }
    }
}

fn class(signal: &WireSignal) -> &'static str {
    match signal.kind {
        _ if signal.has_collided => "collided",
        SignalKind::Data => "frame",
        SignalKind::Answer => "answer",
        SignalKind::Fragment => "cut",
    }
}
