//! `deaf`: the stations reach the line and hear nothing, not even themselves.

use super::{Act, Fault};

pub(super) struct Deaf;

impl Fault for Deaf {
    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.injector.wire.set_deaf(act.injector.lane(station), is_on);
    }
}
