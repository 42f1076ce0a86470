//! The samples of a VCD file.
//!
//! The `vcd` crate's parser refuses what analysers write: names with spaces, text above the header, times below zero.

use std::collections::HashMap;

use super::lines::Lines;
use super::quantity::{fits_rate, level, quantity};
use super::{Sample, Shape, Sink};
use crate::system::Result;

/// More words than any declaration has. The rest of a comment is not kept.
const KEPT_WORDS: usize = 64;

pub(super) fn is_vcd(lines: &Lines) -> bool {
    let starts = |word: &str| ["$timescale", "$var", "$scope", "$enddefinitions"].contains(&word);
    lines.head.iter().any(|line| line.text.split_whitespace().any(starts))
}

#[derive(Default)]
struct Parser {
    /// The words so far of a command that runs until `$end`.
    command: Vec<String>,
    scopes: Vec<String>,
    channels: Vec<String>,
    /// The channels of each identifier code.
    codes: HashMap<String, Vec<usize>>,
    unit_s: Option<f64>,
    /// The user's sample rate and the file's first times in steps, until the first time settles the unit.
    rate: Option<(f64, Vec<f64>)>,
    is_defined: bool,
    time_s: Option<f64>,
    /// The value of a vector or a real, whose code is the next word. It is `None` inside if it is unknown.
    pending: Option<Option<f64>>,
}

/// `sample_rate` is the user's.
pub(super) fn scan(mut lines: Lines, sample_rate: Option<f64>, sink: Sink) -> Result<Shape> {
    let steps = lines.head.iter().filter_map(|line| quantity(line.text.split_whitespace().next()?.strip_prefix('#')?));
    let mut parser = Parser { rate: sample_rate.map(|rate| (rate, steps.collect())), ..Parser::default() };
    // Values may come before the first time.
    let mut early = Vec::new();
    while let Some(line) = lines.take()? {
        for word in line.text.split_whitespace() {
            let change = parser.take(word).map_err(|reason| lines.refusal_at(line.number, reason))?;
            if let Some((code, value)) = change {
                early.extend(parser.codes.get(code).into_iter().flatten().map(|&channel| (channel, value)));
            }
            if let Some(time_s) = parser.time_s {
                early.drain(..).try_for_each(|(channel, value)| sink(Sample { time_s, channel, value }))?;
            }
        }
    }
    if parser.channels.is_empty() {
        return Err(lines.refusal("it declares no signal of one bit, and no real one"));
    }
    Ok(Shape {
        channels: parser.channels,
        end_s: parser.time_s.unwrap_or_default(),
        is_stepped: true,
        step_s: parser.unit_s,
    })
}

/// A known value of one bit, in Verilog's letters or VHDL's.
fn state(letter: &str) -> Option<f64> {
    match letter {
        "0" | "l" | "L" => Some(0.0),
        "1" | "h" | "H" => Some(1.0),
        "z" | "Z" => Some(f64::NAN),
        _ => None,
    }
}

impl Parser {
    /// Returns a code and its new value, if the word completes one.
    fn take<'a>(&mut self, word: &'a str) -> Result<Option<(&'a str, f64)>, String> {
        if let Some(value) = self.pending.take() {
            return Ok(value.map(|value| (word, value)));
        }
        if word == "$end" {
            let command = std::mem::take(&mut self.command);
            return self.declare(&command).map(|()| None);
        }
        if !self.command.is_empty() || (word.starts_with('$') && !word.starts_with("$dump")) {
            self.command.extend((self.command.len() < KEPT_WORDS).then(|| word.to_owned()));
            return Ok(None);
        }
        if !self.is_defined {
            return Ok(None);
        }
        let (kind, rest) = word.split_at(word.ceil_char_boundary(1));
        match kind {
            "b" | "B" => self.pending = Some(state(rest).or(quantity(rest))),
            "r" | "R" | "s" | "S" => self.pending = Some(level(rest)),
            "#" => self.advance(rest)?,
            // An unknown level leaves the last known one.
            "x" | "X" | "u" | "U" | "w" | "W" | "-" | "$" | "\x1a" => {}
            _ if let Some(value) = state(kind) => return Ok(Some((rest, value))),
            _ => return Err(format!("`{word:.40}` is neither a time nor a value")),
        }
        Ok(None)
    }

    fn advance(&mut self, ticks: &str) -> Result<(), String> {
        if let Some((rate, steps)) = self.rate.take() {
            // An FPGA's logic analyser writes a step for each sample, under a time scale that means nothing.
            let fits = |unit_s: &f64| {
                unit_s * rate <= 0.5 && fits_rate(&steps.iter().map(|step| step * unit_s).collect::<Vec<_>>(), rate)
            };
            self.unit_s = self.unit_s.filter(fits).or(Some(rate.recip()));
        }
        let unit_s = self.unit_s.ok_or("there is no `$timescale`; add one, such as `$timescale 1 ns $end`")?;
        let time_s = unit_s * quantity(ticks).ok_or_else(|| format!("`#{ticks:.40}` is not a time"))?;
        match self.time_s.replace(time_s) {
            Some(before) if before > time_s => Err("the time falls; is the file cut short?".into()),
            _ => Ok(()),
        }
    }

    fn declare(&mut self, command: &[String]) -> Result<(), String> {
        let words: Vec<&str> = command.iter().map(String::as_str).collect();
        match words[..] {
            ["$timescale", ref unit @ ..] => {
                let unit_s = quantity(&unit.concat()).filter(|&unit_s| unit_s > 0.0);
                self.unit_s = Some(unit_s.ok_or_else(|| format!("`{}` is not a time scale", unit.join(" ")))?);
            }
            ["$scope", _, ref name @ ..] => self.scopes.push(name.join(" ")),
            ["$upscope"] => drop(self.scopes.pop()),
            ["$var", kind, width, code, ref name @ ..] if width == "1" || kind == "real" => {
                self.codes.entry(code.into()).or_default().push(self.channels.len());
                self.channels.push([&self.scopes[..], &[name.join(" ")]].concat().join("."));
            }
            ["$enddefinitions"] => self.is_defined = true,
            _ => {}
        }
        Ok(())
    }
}
