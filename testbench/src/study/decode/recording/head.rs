//! The first lines of a CSV file: where its samples begin, and the headings and settings above them.

use super::quantity::{date, is_missing, level, quantity, radix_of, seconds, volts};

/// In the order in which they are looked for: where there are semicolons or tabs, a comma is a decimal one.
const DELIMITERS: [char; 5] = [';', '\t', '|', ',', ' '];
/// Some oscilloscopes write their settings beside the first samples.
const ROWS_WITH_SETTINGS: usize = 30;
const COMMENT_MARKS: [char; 4] = ['#', '%', ';', ' '];

/// The cells of a line, without their quotes.
pub(super) fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let mut is_quoted = false;
    let cells = line.split(|character| {
        is_quoted ^= character == '"';
        character == delimiter && !is_quoted
    });
    let cells = cells.map(|cell| cell.trim().trim_matches(['"', '\'']).trim());
    cells.filter(|cell| delimiter != ' ' || !cell.is_empty()).collect()
}

pub(super) struct Head<'a> {
    pub delimiter: char,
    rows: Vec<Vec<&'a str>>,
    /// The columns with samples or times, and the first row that has them.
    pub numeric: Vec<usize>,
    pub first: usize,
    names: Option<usize>,
    units: Option<usize>,
    /// The row in which Vivado's ILA gives the radix of each column.
    pub radixes: Option<usize>,
    /// The channels that sigrok's comment names.
    pub sigrok_channels: Option<Vec<&'a str>>,
}

impl<'a> Head<'a> {
    /// `None` if there is no row of numbers.
    pub fn new(lines: &[&'a str]) -> Option<Self> {
        let last = &lines[lines.len().saturating_sub(9)..];
        let is_used =
            |&delimiter: &char| 2 * last.iter().filter(|line| cells(line, delimiter).len() > 1).count() > last.len();
        let delimiter = DELIMITERS.into_iter().find(is_used).unwrap_or(',');
        let rows: Vec<Vec<&str>> = lines.iter().map(|line| cells(line, delimiter)).collect();
        let radixes = (1..rows.len()).find(|&row| rows[row].first().is_some_and(|cell| cell.starts_with("Radix")));
        let (numeric, first) = match radixes {
            Some(row) => ((0..rows[row].len()).collect(), row + 1),
            None => samples(&rows)?,
        };
        let sigrok_channels = sigrok_channels(lines);
        let names = radixes.map(|row| row - 1);
        let mut head = Self { delimiter, rows, numeric, first, names, units: None, radixes, sigrok_channels };
        if radixes.is_none() {
            head.find_headings();
        }
        Some(head)
    }

    fn find_headings(&mut self) {
        // Channels may be called 0, 1, 2 and so on.
        let top: Vec<&str> = self.numeric.iter().map(|&column| self.cell(self.first, column)).collect();
        let counts_from = |start: usize| top.iter().zip(start..).all(|(cell, number)| cell.parse() == Ok(number));
        if self.sigrok_channels.as_ref() == Some(&top) || top.len() > 3 && (counts_from(0) || counts_from(1)) {
            (self.names, self.first) = (Some(self.first), self.first + 1);
            return;
        }
        let is_unit = |cell: &str| {
            let word = cell.trim_matches(['(', ')', '[', ']']);
            seconds(word).or(volts(word)).is_some() || word.eq_ignore_ascii_case("sequence")
        };
        let above = self.first.checked_sub(1);
        let has_units = |&row: &usize| {
            let mut given = self.numeric.iter().map(|&column| self.cell(row, column)).filter(|cell| !is_missing(cell));
            given.next().is_some_and(is_unit) && given.all(is_unit)
        };
        let units = above.filter(has_units);
        let last_column = self.numeric[self.numeric.len() - 1];
        let names = units.unwrap_or(self.first).checked_sub(1).filter(|&row| !self.cell(row, last_column).is_empty());
        (self.names, self.units) = (names.or(units), units);
    }

    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        self.rows.get(row).and_then(|cells| cells.get(column)).copied().unwrap_or_default()
    }

    /// A column's cells, from the first sample on.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &'a str> {
        (self.first..self.rows.len()).map(move |row| self.cell(row, column))
    }

    pub fn name(&self, column: usize) -> &'a str {
        self.names.map_or("", |row| self.cell(row, column)).trim_start_matches(COMMENT_MARKS).trim_end_matches(':')
    }

    pub fn is_called(&self, column: usize, beginnings: &[&str]) -> bool {
        let name = self.name(column).to_lowercase();
        beginnings.iter().any(|beginning| name.starts_with(beginning))
    }

    /// The unit in the row of units, or at the end of the name: `(ms)`, `Time [ms]`, `time_ms`.
    pub fn unit<T>(&self, column: usize, scale: fn(&str) -> Option<T>) -> Option<T> {
        let last_word =
            |cell: &'a str| cell.rsplit(|character: char| !character.is_alphabetic()).find(|word| !word.is_empty());
        [self.units, self.names].into_iter().flatten().find_map(|row| scale(last_word(self.cell(row, column))?))
    }

    pub fn has_dates(&self, column: usize) -> bool {
        date(self.cell(self.first, column)).is_some()
    }

    fn steps(&self, column: usize) -> Vec<f64> {
        let values: Vec<f64> = self.column(column).filter_map(quantity).collect();
        values.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    pub fn counts(&self, column: usize) -> bool {
        self.steps(column).iter().all(|&step| step == 1.0)
    }

    /// Times rise, where a channel falls about as often.
    pub fn rises(&self, column: usize) -> bool {
        let steps = self.steps(column);
        let count = |test: fn(&&f64) -> bool| steps.iter().filter(test).count();
        count(|step| **step > 0.0) > 1 + 4 * count(|step| **step < 0.0)
    }

    /// The first of `names` that is set. A value follows its name in the same cell, stands beside it, or stands below.
    pub fn setting(&self, names: &[&str]) -> Option<f64> {
        let rows = self.rows.iter().enumerate().take(self.first + ROWS_WITH_SETTINGS);
        let places = rows.flat_map(|(row, cells)| (0..cells.len()).map(move |column| (row, column)));
        let found = places.filter_map(|(row, column)| {
            let cell = self.cell(row, column);
            let (name, value) = cell.split_once(['=', ':']).unwrap_or((cell, ""));
            let name = name.split(['(', '[']).next()?.replace(|character: char| !character.is_alphanumeric(), "");
            let rank = names.iter().position(|known| known.eq_ignore_ascii_case(&name))?;
            let values = [value.trim(), self.cell(row, column + 1), self.cell(row + 1, column)];
            Some((rank, values.into_iter().find_map(quantity)?))
        });
        found.min_by_key(|(rank, _)| *rank).map(|(_, value)| value)
    }
}

/// Whether a heading is that of times.
pub(super) fn is_time(name: &str) -> bool {
    ["time", "zeit", "temps", "second"].iter().any(|beginning| name.to_lowercase().starts_with(beginning))
}

/// The samples are the longest run of rows with numbers in the same places. Returns those places and the first row.
fn samples(rows: &[Vec<&str>]) -> Option<(Vec<usize>, usize)> {
    let is_number = |cell: &str| level(cell).is_some() || date(cell).is_some() || radix_of(cell).is_some();
    let numbers = |row: &Vec<&str>| (0..row.len()).filter(|&column| is_number(row[column])).collect();
    let patterns: Vec<(usize, Vec<usize>)> = rows.iter().map(numbers).enumerate().collect();
    let runs = patterns.chunk_by(|one, next| one.1 == next.1).filter(|run| !run[0].1.is_empty());
    let (start, numeric) = runs.max_by_key(|run| run.len())?[0].clone();
    // Samples with a gap or a damaged time may stand above that run, and must not pass for headings.
    let is_sample = |&row: &usize| {
        let lead = rows[row].get(numeric[0]).copied().unwrap_or_default();
        let is_word = lead.trim_start_matches(COMMENT_MARKS).starts_with(char::is_alphabetic);
        let is_heading = |above: usize| {
            let names = &rows[above];
            patterns[above].1.is_empty() && names.len() > numeric[numeric.len() - 1] && is_time(names[numeric[0]])
        };
        (!is_word || is_missing(lead) || is_number(lead) || row.checked_sub(1).is_some_and(is_heading))
            && numeric.iter().any(|column| patterns[row].1.contains(column))
    };
    let first = (0..start).rev().take_while(is_sample).last().unwrap_or(start);
    Some((numeric, first))
}

/// From a line such as `; Channels (3/8): D0, D1, D2`.
fn sigrok_channels<'a>(lines: &[&'a str]) -> Option<Vec<&'a str>> {
    let list = lines.iter().find_map(|line| line.split_once("; Channels (")?.1.split_once("):"))?.1;
    let names = list.split(',').map(|name| name.trim_matches([' ', '"', ';', '\t']));
    Some(names.filter(|name| !name.is_empty()).collect())
}
