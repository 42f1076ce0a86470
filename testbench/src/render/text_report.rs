//! A report as text for people.

use std::fmt::{self, Display};

use super::facts::{self, Fact};
use super::text_table::{Table, table};
use super::words::{counted, grouped, percent};
use super::{tables, troubles, verdict};
use crate::report::Report;

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(title) = &self.scenario.title {
            writeln!(out, "{}\n", title.replace(char::is_control, " "))?;
        }
        let text = |table: Table| if table.rows.is_empty() { String::new() } else { table.to_string() };
        let sections = [
            lines(&facts::setting(self)),
            lines(&facts::results(self)),
            text(tables::waits(self)),
            tables::bounds(self).map_or(format!("{}\n", tables::NO_BOUND), text),
            text(troubles::stations(self, tables::LISTED_STATIONS)),
            text(tables::stations(self)),
            text(tables::sources(self)),
            lines(&troubles::broadcasts(self)),
            text(verdict::table(self)),
        ];
        out.write_str(&sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n"))
    }
}

/// A table with a row for each of several policies on one network.
pub(crate) fn comparison(reports: &[Report]) -> String {
    let row = |report: &Report| {
        vec![
            report.scenario.cam.config.policy.name().to_owned(),
            percent(report.throughput),
            format!("{:.3}", report.fairness),
            grouped(report.frames.failed),
            counted(report.access_wait_frames.max as u64, "frame"),
        ]
    };
    table(&["Policy", "throughput", "fairness", "failed", "longest wait"], reports.iter().map(row))
}

fn lines(facts: &[Fact]) -> String {
    facts.iter().map(|(name, text)| format!("{name:12}{text}\n")).collect()
}
