//! `unplugged`: the stations run on, but neither hear the line nor reach it.

use super::{Act, Fault, Notice};

pub(super) struct Unplugged;

impl Fault for Unplugged {
    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.injector.set_unplugged(station, is_on);
        act.tell(Notice::OffWire { station, is_on });
    }
}
