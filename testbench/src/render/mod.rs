//! Runs and reports for the eye and for other programs: text, pages, plots, waveforms and captures.

pub(crate) mod advice;
mod facts;
#[cfg(feature = "cli")]
pub(crate) mod present;
#[cfg(feature = "cli")]
pub(crate) mod run_page;
pub(crate) mod tables;
pub(crate) mod text_report;
pub(crate) mod text_table;
#[cfg(feature = "cli")]
pub(crate) mod trace;
mod troubles;
pub(crate) mod verdict;
pub(crate) mod words;
