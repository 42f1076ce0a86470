//! `power-cycle`: every register and memory of the stations returns to its initial value.

use super::{Act, Fault, Notice};
use crate::network::stimulus::injector::Restart;

pub(super) struct PowerCycle;

impl Fault for PowerCycle {
    /// A station that is off is one that is held in reset. What a reset leaves running must not count that time, so
    /// the station gets its initial values again at the end.
    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.injector.power_ups.push(act.injector.lane(station));
        if is_on {
            act.tell(Notice::Held { station, restart: Restart::PowerCycle });
        } else {
            // One edge in reset, as at the start of a run.
            act.wake_after(1, station as u32);
        }
    }

    fn wake(&mut self, station: u32, act: &mut Act) {
        act.tell(Notice::Released { station: station as usize });
    }
}
