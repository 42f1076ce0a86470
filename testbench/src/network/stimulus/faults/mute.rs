//! `mute`: the stations hear the line, and their drivers do not reach it.

use super::{Act, Fault, Notice};

pub(super) struct Mute;

impl Fault for Mute {
    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.injector.set_mute(station, is_on);
        act.tell(Notice::OffWire { station, is_on });
    }
}
