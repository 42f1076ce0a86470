//! The edges of one channel of a recording.
//!
//! The file is read twice and never held in memory: once to find the channel, its threshold and any flaw, and again
//! for the edges.

mod clock;
mod columns;
mod csv;
#[cfg(test)]
mod fuzz;
mod head;
mod lines;
mod quantity;
mod range;
mod session;
mod slicer;
mod survey;
mod vcd;

use std::path::Path;
use std::rc::Rc;

use serde::Serialize;

use crate::scenario::limits;
use crate::system::input::Input;
use crate::system::{Error, Result};
use lines::{Lines, refusal};
use range::Range;
use slicer::Slicer;
use survey::Survey;

/// The thresholds that are worth a try, as shares of the way from the least value to the most.
const OTHER_THRESHOLDS: [f64; 5] = [0.5, 0.625, 0.375, 0.75, 0.25];

/// How to read a recording.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Recording")]
pub(crate) struct Probe {
    /// The line is active above this level [default: from the recording's range]
    #[arg(long, value_name = "VOLTS", allow_hyphen_values = true, value_parser = level)]
    threshold: Option<f64>,
    /// The line is active below the threshold, or low
    #[arg(long)]
    invert: bool,
    /// The channel's name, or its number from 1 [default: the only one with edges]
    #[arg(long, value_name = "NAME")]
    channel: Option<String>,
    /// Samples a second, such as 24MHz: the file's rows or steps are then counted as samples
    #[arg(long, value_name = "RATE", value_parser = rate)]
    sample_rate: Option<f64>,
}

fn level(text: &str) -> Result<f64, &'static str> {
    quantity::quantity(text).ok_or("write a number of volts, such as 1.65 or 700mV")
}

fn rate(text: &str) -> Result<f64, &'static str> {
    quantity::quantity(text).filter(|&rate| rate >= 1.0).ok_or("write a rate, such as 24MHz or 24e6")
}

#[derive(Clone, Copy)]
struct Sample {
    time_s: f64,
    channel: usize,
    /// Infinite off the scale, and NaN while the line floats.
    value: f64,
}

type Sink<'a> = &'a mut dyn FnMut(Sample) -> Result<()>;

/// What is known of a file when it has been read through.
struct Shape {
    channels: Vec<String>,
    end_s: f64,
    /// A value holds until the next, so an edge lies at a sample and not between two.
    is_stepped: bool,
    /// The unit in which the file counts its time, if it has one.
    step_s: Option<f64>,
}

fn scan(input: &Input, probe: &Probe, sink: Sink) -> Result<Shape> {
    if session::is_zip(input) {
        return session::scan(input, probe.sample_rate, sink);
    }
    match Lines::open(input)? {
        lines if lines.head.is_empty() => Err(lines.refusal("the file is empty")),
        lines if vcd::is_vcd(&lines) => vcd::scan(lines, probe.sample_rate, sink),
        lines => csv::scan(lines, probe.sample_rate, sink),
    }
}

/// The part of a file that is decoded.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Extent {
    pub channel: String,
    /// None for a logic level.
    pub threshold_v: Option<f64>,
    pub invert: bool,
    pub start_s: f64,
    pub end_s: f64,
}

/// The flags that turn a channel's values into a line.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Reading {
    pub threshold: Option<f64>,
    pub invert: bool,
}

/// A recording that has been read once and found sound.
pub(crate) struct Recording {
    input: Rc<Input>,
    probe: Probe,
    channel: usize,
    range: Range,
    is_stepped: bool,
    /// How long a sample or a step of the file lasts, if it has such.
    pub(super) step_s: Option<f64>,
    /// A warning about the file's times.
    pub doubt: Option<String>,
    pub extent: Extent,
}

impl Recording {
    pub fn open(path: &Path, probe: &Probe) -> Result<Self> {
        Self::survey(Rc::new(Input::open(path)?), probe.clone())
    }

    /// The same file, as `--sample-rate` would read it.
    pub(super) fn at_rate(&self, rate: f64) -> Result<Self> {
        Self::survey(Rc::clone(&self.input), Probe { sample_rate: Some(rate), ..self.probe.clone() })
    }

    fn survey(input: Rc<Input>, probe: Probe) -> Result<Self> {
        let (path, mut survey) = (input.path(), Survey::default());
        let shape = scan(&input, &probe, &mut |sample| {
            survey.add(sample.channel, sample.time_s, sample.value);
            Ok(())
        })?;
        let chosen = survey.choose(&shape.channels, probe.channel.as_deref(), probe.threshold);
        let (channel, range) = chosen.map_err(|reason| refusal(path, reason))?;
        let span_s = shape.end_s - range.start_s;
        if !(0.0..=limits::TIME.0).contains(&span_s) {
            let fix = match shape.step_s {
                Some(_) => "if its steps are samples, pass their --sample-rate",
                None => "name the times' unit, as in `time (ns)`",
            };
            return Err(refusal(path, format!("it lasts {span_s:e} s, and the limit is 1e6 s; {fix}")));
        }
        let doubt = range.rounded_times().filter(|_| !shape.is_stepped).map(|repeats| {
            format!(
                "the times in {} are rounded to too few digits, which moves the edges: {repeats} of its {} rows have \
                 the time of the row before. A spreadsheet saves only the digits that it shows; use the instrument's \
                 own file",
                path.display(),
                range.samples
            )
        });
        let extent = Extent {
            channel: shape.channels[channel].clone(),
            threshold_v: (!range.is_logic()).then(|| probe.threshold.unwrap_or(range.threshold(probe.invert))),
            invert: probe.invert,
            start_s: range.start_s,
            end_s: shape.end_s,
        };
        let (is_stepped, step_s) = (shape.is_stepped || range.has_two_levels, shape.step_s.or(range.step_s()));
        Ok(Self { input, probe, channel, range, is_stepped, step_s, doubt, extent })
    }

    /// The user's.
    pub(super) fn reading(&self) -> Reading {
        Reading { threshold: self.probe.threshold, invert: self.probe.invert }
    }

    /// The user's reading, and then the others that are worth a try.
    pub(super) fn readings(&self) -> Vec<Reading> {
        let (own, mut thresholds) = (self.reading(), vec![self.probe.threshold]);
        if !self.range.has_two_levels {
            let (least, swing) = (self.range.ends().0, self.range.swing());
            let decimals = (2.0 - swing.log10().floor()) as usize;
            thresholds.extend(own.threshold.map(|_| None));
            let rounded = |share: &f64| format!("{:.decimals$}", least + share * swing).parse().ok();
            thresholds.extend(OTHER_THRESHOLDS.iter().map(rounded));
        }
        let both = |threshold| [own.invert, !own.invert].map(|invert| Reading { threshold, invert });
        thresholds.into_iter().flat_map(both).collect()
    }

    fn slicer(&self, Reading { threshold, invert }: Reading) -> Slicer {
        let threshold = threshold.unwrap_or(self.range.threshold(invert));
        Slicer::new(threshold, invert, self.is_stepped, self.range.floating_level())
    }

    fn samples(&self, mut take: impl FnMut(Sample) -> Result<()>) -> Result<()> {
        let mut sink = |sample: Sample| if sample.channel == self.channel { take(sample) } else { Ok(()) };
        scan(&self.input, &self.probe, &mut sink).map(drop)
    }

    /// Calls `take` with the time of each edge. The line is inactive before and after the recording, so the first
    /// edge makes it active and their number is even.
    pub(super) fn edges(&self, mut take: impl FnMut(f64) -> Result<()>) -> Result<()> {
        let mut slicer = self.slicer(self.reading());
        self.samples(|sample| slicer.edge(sample).map_or(Ok(()), &mut take))?;
        if slicer.is_active { take(self.extent.end_s) } else { Ok(()) }
    }

    /// The same for each of several readings, in one pass, up to an even count of edges.
    pub(super) fn first_edges(&self, readings: &[Reading], most: usize) -> Result<Vec<Vec<f64>>> {
        let mut lines: Vec<_> = readings.iter().map(|&reading| (self.slicer(reading), Vec::new())).collect();
        let read = self.samples(|sample| {
            for (slicer, edges) in lines.iter_mut().filter(|(_, edges)| edges.len() < most) {
                edges.extend(slicer.edge(sample));
            }
            if lines.iter().all(|(_, edges)| edges.len() >= most) { Err(Error::Closed) } else { Ok(()) }
        });
        read.or_else(|error| if error == Error::Closed { Ok(()) } else { Err(error) })?;
        let ended = |(slicer, mut edges): (Slicer, Vec<f64>)| {
            edges.extend(slicer.is_active.then_some(self.extent.end_s));
            edges
        };
        Ok(lines.into_iter().map(ended).collect())
    }
}
