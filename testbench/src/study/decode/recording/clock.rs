//! The time of each row of a CSV file.

use super::head::Head;
use super::quantity::{date, exact, fits_rate, quantity, seconds};

const INCREMENT: [&str; 13] = [
    "increment",
    "xincrement",
    "xinc",
    "tinc",
    "sampleinterval",
    "samplinginterval",
    "timeinterval",
    "sampleperiod",
    "samplingperiod",
    "hresolution",
    "deltat",
    "deltax",
    "dt",
];
const RATE: [&str; 4] = ["samplerate", "samplingrate", "samplefrequency", "samplingfrequency"];
/// Beside `XOrg`, Keysight's `Start` is a sample's number.
const START: [&str; 4] = ["xorigin", "xorg", "t0", "start"];
/// Times that begin later than this are the calendar's, and an `f64` of them would lose the nanoseconds.
const LATE_S: f64 = 1e6;

pub(super) struct Clock {
    /// The column of times or sample numbers. Without one, the rows are counted.
    pub column: Option<usize>,
    /// The whole number from which the calendar's times are counted.
    origin: Option<i128>,
    /// The time of a 0 in that column, and of a step of 1.
    start_s: f64,
    step_s: f64,
}

impl Clock {
    /// `sampled` are the columns of samples, and `sample_rate` is the user's.
    pub fn of(head: &Head, time: Option<usize>, sampled: &[usize], sample_rate: Option<f64>) -> Result<Self, String> {
        let numbered = |column, lack: &str| {
            let stated = || head.setting(&INCREMENT).or(head.setting(&RATE).map(f64::recip));
            let step_s = sample_rate.map(f64::recip).or_else(stated).filter(|step| step.is_normal() && *step > 0.0);
            let step_s = step_s.ok_or(lack)?;
            Ok(Self { column, origin: None, start_s: head.setting(&START).unwrap_or(0.0), step_s })
        };
        let no_times =
            "it has no column of times, and no `Increment` or sample rate above its samples; pass --sample-rate";
        let Some(column) = time else { return numbered(None, no_times) };
        let unit = match head.has_dates(column) {
            true => Some(1.0),
            false => sigrok_unit(head, column).or(head.unit(column, seconds)),
        };
        if unit.is_none() && (head.counts(column) || head.is_called(column, &["sample", "index"])) {
            return numbered(time, no_times);
        }

        let (first, step_s) = (head.cell(head.first, column), unit.unwrap_or(1.0));
        let origin = date(first).or(exact(first).filter(|(whole, _)| *whole as f64 * step_s > LATE_S));
        let own = Self { column: time, origin: origin.map(|(whole, _)| whole), start_s: 0.0, step_s };
        let times_s: Vec<f64> = head.column(column).filter_map(|cell| own.time_s(cell, 0.0)).collect();
        let is_even = has_row_for_each_sample(head, sampled, &times_s);
        if unit.is_none() && times_s.iter().all(|time_s| time_s.fract() == 0.0) {
            let no_unit = "its times are whole numbers without a unit; name it in their heading, as in `Time (ns)`, or \
                           if they count samples pass --sample-rate";
            return if is_even || sample_rate.is_some() {
                numbered(time.filter(|_| !is_even), no_unit)
            } else {
                Err(no_unit.into())
            };
        }
        match sample_rate {
            Some(rate) if is_even => Ok(Self { column: None, origin: None, start_s: times_s[0], step_s: rate.recip() }),
            Some(rate) if !fits_rate(&times_s, rate) => Err("its rows are not one for each sample, and their times \
                                                             contradict --sample-rate; leave that flag out"
                .into()),
            _ => Ok(own),
        }
    }

    /// `cell` is that of [`Self::column`], and `row` counts from 0.
    pub fn time_s(&self, cell: &str, row: f64) -> Option<f64> {
        let steps = match (self.column, self.origin) {
            (None, _) => row,
            (_, None) => quantity(cell)?,
            (_, Some(origin)) => {
                let (whole, fraction) = date(cell).or_else(|| exact(cell))?;
                whole.saturating_sub(origin) as f64 + fraction
            }
        };
        Some(self.start_s + self.step_s * steps)
    }
}

/// sigrok counts in the largest unit that a sample fills, and may not name it. Its version 0.5 also rounds the period
/// down to a whole number of those before it adds it up, so at 24 MHz a sample is 41 of its "nanoseconds".
fn sigrok_unit(head: &Head, column: usize) -> Option<f64> {
    let rate = head.sigrok_channels.as_ref().and_then(|_| head.setting(&RATE)).filter(|&rate| rate >= 1.0)?;
    let per_second = [1.0, 1e3, 1e6, 1e9, 1e12].into_iter().find(|&per_second| per_second >= rate)?;
    let period = (per_second / rate).floor();
    let all = |step: f64| head.column(column).filter_map(quantity).all(|time| time % step == 0.0);
    let is_sigroks = all(1.0) && head.unit(column, seconds).is_none_or(|unit| (unit * per_second - 1.0).abs() < 1e-9);
    is_sigroks.then(|| if all(period) { 1.0 / (rate * period) } else { per_second.recip() })
}

/// And not one for each change, or for each of a circuit simulator's steps.
fn has_row_for_each_sample(head: &Head, sampled: &[usize], times_s: &[f64]) -> bool {
    let mut steps: Vec<f64> = times_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    let is_level = |&column: &usize| head.column(column).all(|cell| cell.len() == 1 || cell.starts_with("0x"));
    let differs = |row: usize| sampled.iter().any(|&column| head.cell(row, column) != head.cell(row + 1, column));
    // The last row may only mark the end.
    let has_only_changes =
        sampled.iter().all(is_level) && (head.first..).take(steps.len().saturating_sub(1)).all(differs);
    // Rounded times repeat, or go by one or two steps.
    !has_only_changes && matches!(steps[..], [least, .., most] if least == 0.0 || most < 2.5 * least)
}
