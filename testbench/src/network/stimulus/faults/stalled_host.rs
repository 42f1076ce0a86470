//! `stalled-host`: the stations' hosts take no bytes from their receive streams.

use super::{Act, Fault, Notice};
use crate::network::plan::TimedFault;

pub(super) struct StalledHost;

impl Fault for StalledHost {
    fn entry(&mut self, _index: u32, entry: &TimedFault, is_on: bool, act: &mut Act) {
        if let (true, Some(duration)) = (is_on, entry.duration) {
            act.tell(Notice::Stalled { until: act.injector.scheduler.now() + duration });
        }
    }

    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.tell(Notice::Stall { station, is_on });
    }
}
