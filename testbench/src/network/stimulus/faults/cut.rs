//! `cut`: the cable parts just before the stations, and both halves run on.

use super::{Act, Fault, Notice};
use crate::network::plan::TimedFault;

#[derive(Default)]
pub(super) struct Cut {
    /// By the place of a cut: how many entries part the cable there now.
    depths: Vec<u16>,
}

impl Fault for Cut {
    fn entry(&mut self, _index: u32, entry: &TimedFault, is_on: bool, act: &mut Act) {
        let cable = &act.plan.cable;
        let place = cable.cut_before(&entry.stations);
        self.depths.resize(cable.cuts(), 0);
        self.depths[place] = if is_on { self.depths[place] + 1 } else { self.depths[place] - 1 };
        if self.depths[place] == u16::from(is_on) {
            let is_open: Vec<bool> = self.depths.iter().map(|&depth| depth > 0).collect();
            act.injector.wire.set_cuts(act.injector.lanes.clone(), &is_open);
            act.tell(Notice::Cut { place, is_on });
        }
    }
}
