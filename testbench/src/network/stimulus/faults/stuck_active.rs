//! `stuck-active`: the stations hear the line as active.

use super::{Act, Fault, Notice};

pub(super) struct StuckActive;

impl Fault for StuckActive {
    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.injector.wire.set_stuck(act.injector.lane(station), is_on);
        act.tell(Notice::Jammed { station, is_on });
    }
}
