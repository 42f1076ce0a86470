//! A page of HTML that needs no other file.

use std::fmt::Write;

use super::plot::Plot;
use crate::render::text_table::Table;
use crate::render::words::{escaped, printable};
use crate::system::Result;

const STYLE: &str = include_str!("page.css");
/// On a narrow screen, the cells of a table with no more rows wrap, each under its head. A longer table scrolls.
const MOST_STACKED_ROWS: usize = 24;
const LONGEST_TITLE: usize = 300;

/// A page in the making, with the files of its plots. Every text is escaped.
pub(crate) struct Page {
    html: String,
    files: Vec<(String, String)>,
}

/// A small drawing with a line above and below it.
pub(crate) struct Figure {
    pub title: String,
    pub svg: String,
    pub caption: String,
}

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escaped(&printable(title, LONGEST_TITLE));
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n"
        );
        Self { html, files: Vec::new() }
    }

    /// One element, such as `h2`, `p` or `pre`.
    pub fn add(&mut self, tag: &str, text: &str) {
        let _ = writeln!(self.html, "<{tag}>{}</{tag}>", escaped(text));
    }

    /// A paragraph that stands out, as `pass`, `fail`, `open` or `warning`.
    pub fn banner(&mut self, class: &str, text: &str) {
        let _ = writeln!(self.html, "<p class=\"{class}\">{}</p>", escaped(text));
    }

    /// Names, each with its text, if there are any.
    pub fn facts(&mut self, facts: &[(&str, String)]) {
        if facts.is_empty() {
            return;
        }
        self.html += "<dl>\n";
        for (name, text) in facts {
            self.add("dt", name);
            self.add("dd", text);
        }
        self.html += "</dl>\n";
    }

    /// Text that shows when `summary` is clicked.
    pub fn folded(&mut self, summary: &str, text: &str) {
        self.html += "<details>";
        self.add("summary", summary);
        self.add("pre", text);
        self.html += "</details>\n";
    }

    /// Adds a table, unless it has no rows.
    pub fn table(&mut self, table: &Table) {
        if table.rows.is_empty() {
            return;
        }
        let is_short = table.rows.len() <= MOST_STACKED_ROWS;
        let _ = write!(self.html, "<div class=\"wide{}\"><table>\n<tr>", if is_short { " stacked" } else { "" });
        table.heads.iter().for_each(|head| self.add("th", head));
        for (cells, is_marked) in &table.rows {
            self.html += if *is_marked { "</tr><tr class=\"marked\">" } else { "</tr><tr>" };
            for (head, cell) in table.heads.iter().zip(cells) {
                let label = if is_short { format!(" data-head=\"{}\"", escaped(head)) } else { String::new() };
                let _ = writeln!(self.html, "<td{label}>{}</td>", escaped(cell));
            }
        }
        self.html += "</tr></table></div>\n";
    }

    /// Drawings that stand side by side where there is room.
    pub(crate) fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        self.html += "<div class=\"figures\">\n";
        for Figure { title, svg, caption } in figures {
            let (title, caption) = (escaped(&title), escaped(&caption));
            let _ = writeln!(self.html, "<figure><b>{title}</b>\n{svg}\n<figcaption>{caption}</figcaption></figure>");
        }
        self.html += "</div>\n";
    }

    /// A sample of each class of shape, with what it means.
    pub(crate) fn legend(&mut self, entries: &[(&str, &str)]) {
        self.html += "<p class=\"legend\">\n";
        for (class, meaning) in entries {
            let sample = format!("<svg viewBox=\"0 0 9 9\"><path class=\"{class}\" d=\"M0 0H9V9H0Z\"/></svg>");
            let _ = writeln!(self.html, "<span>{sample}{}</span>", escaped(meaning));
        }
        self.html += "</p>\n";
    }

    pub fn plot(&mut self, plot: &Plot) -> Result<()> {
        let (name, svg) = plot.file()?;
        self.html += &svg;
        self.files.push((name, svg));
        Ok(())
    }

    /// The page's text.
    pub fn finish(self) -> String {
        self.html + "</html>\n"
    }

    /// The name and text of each plot, and last of the page.
    pub fn into_files(mut self) -> Vec<(String, String)> {
        let mut files = std::mem::take(&mut self.files);
        files.push(("index.html".into(), self.finish()));
        files
    }
}
