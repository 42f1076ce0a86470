//! The samples of a CSV file.

use super::columns::Columns;
use super::head::cells;
use super::lines::Lines;
use super::quantity::is_missing;
use super::{Sample, Shape, Sink};
use crate::system::Result;

pub(super) fn scan(mut lines: Lines, sample_rate: Option<f64>, sink: Sink) -> Result<Shape> {
    let head: Vec<&str> = lines.head.iter().map(|line| line.text.as_str()).collect();
    let columns = Columns::of(&head, sample_rate).map_err(|reason| lines.refusal(reason))?;
    lines.head.drain(..columns.lines_above);

    let (mut row, mut end_s) = (0.0, f64::NEG_INFINITY);
    // A footer, or a last line that was cut short, is no error. It becomes one when samples follow it.
    let mut doubt = None;
    while let Some(line) = lines.take()? {
        let cells = cells(&line.text, columns.delimiter);
        match read_row(&columns, &cells, row, end_s) {
            Ok(samples) if samples.is_empty() => {}
            Ok(samples) => {
                doubt.take().map_or(Ok(()), Err)?;
                end_s = samples[0].time_s;
                samples.into_iter().try_for_each(&mut *sink)?;
            }
            Err(Flaw::Text(cell)) => {
                let reason = match cell {
                    "" => "it has no time; remove the line".into(),
                    _ => format!("`{cell:.40}` is not a number; remove the line"),
                };
                doubt = doubt.or_else(|| Some(lines.refusal_at(line.number, reason)));
            }
            Err(Flaw::Earlier) => {
                let reason = "the time falls; save one acquisition in a file, and with decimal commas use semicolons";
                return Err(lines.refusal_at(line.number, reason));
            }
        }
        row += 1.0;
    }
    Ok(Shape {
        channels: columns.channels.into_iter().map(|channel| channel.name).collect(),
        end_s,
        is_stepped: false,
        step_s: None,
    })
}

enum Flaw<'a> {
    Text(&'a str),
    Earlier,
}

fn read_row<'a>(columns: &Columns, cells: &[&'a str], row: f64, last_s: f64) -> Result<Vec<Sample>, Flaw<'a>> {
    let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
    let time = columns.clock.column.map_or("", cell);
    let time_s = columns.clock.time_s(time, row).ok_or(Flaw::Text(time))?;
    let mut samples = Vec::new();
    for (channel, place) in columns.channels.iter().enumerate() {
        let text = cell(place.column);
        if !is_missing(text) {
            samples.push(Sample { time_s, channel, value: place.read(text).ok_or(Flaw::Text(text))? });
        }
    }
    if time_s < last_s && !samples.is_empty() { Err(Flaw::Earlier) } else { Ok(samples) }
}
