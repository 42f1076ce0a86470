//! `reset`, and `late-join`: the stations are held in reset.

use super::{Act, Fault, Notice};
use crate::network::stimulus::injector::Restart;

pub(super) struct Reset;

impl Fault for Reset {
    fn switch(&mut self, station: usize, is_on: bool, act: &mut Act) {
        act.tell(if is_on { Notice::Held { station, restart: Restart::Reset } } else { Notice::Released { station } });
    }
}
