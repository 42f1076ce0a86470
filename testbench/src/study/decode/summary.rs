//! What a whole recording held, and what to try if it held no frame.

use std::fmt;

use serde::Serialize;
use serde_json::{Value, json};

use super::recording::Extent;
use super::signal::{Signal, Verdict, hex};

/// A recording of noise has millions of signals, and the JSON is held in memory.
const LISTED_BREAKS: usize = 100_000;

#[derive(Default, Serialize)]
pub(crate) struct Summary {
    pub(super) signals: u64,
    pub(super) frames: u64,
    /// Pulses that raised no carrier.
    pub(super) ignored_pulses: u64,
    #[serde(skip)]
    pub(super) hints: Vec<String>,
    /// What is known when there is neither a frame nor a hint.
    #[serde(skip)]
    pub(super) remarks: Vec<String>,
}

impl Summary {
    pub(super) fn add_signal(&mut self, signal: &Signal) {
        self.signals += 1;
        self.frames += u64::from(signal.verdict == Verdict::Frame);
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Signals: {}. Good frames: {}.", self.signals, self.frames)?;
        if self.ignored_pulses > 0 {
            write!(out, " Pulses too short for the receiver to notice: {}.", self.ignored_pulses)?;
        }
        self.remarks.iter().try_for_each(|remark| write!(out, "\n{remark}"))?;
        self.hints.iter().try_for_each(|hint| write!(out, "\nHint: {hint}."))
    }
}

/// The signals, kept for one object of JSON.
#[derive(Default)]
pub(crate) struct Listing {
    signals: Vec<Signal>,
    breaks: usize,
}

impl Listing {
    pub fn add(&mut self, signal: Signal) {
        self.breaks += usize::from(signal.frame().is_none());
        self.signals.extend((signal.frame().is_some() || self.breaks <= LISTED_BREAKS).then_some(signal));
    }

    pub fn json(&self, extent: &Extent, summary: &Summary) -> Value {
        let frame = |signal: &Signal| {
            Some(json!({ "signal": signal.number, "start_s": signal.start_s, "bytes": hex(signal.frame()?) }))
        };
        json!({
            "schema": 1,
            "recording": extent,
            "counts": summary,
            "frames": self.signals.iter().filter_map(frame).collect::<Vec<_>>(),
            "signals": self.signals,
            "hints": summary.hints,
            "remarks": summary.remarks,
        })
    }
}
