//! What happens when.

mod agenda;
mod course;

pub(crate) use agenda::{Agenda, Event, Scheduler};
pub(crate) use course::{Counts, Course, Drain};
