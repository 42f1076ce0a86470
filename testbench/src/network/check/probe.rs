//! What the checks see of a bench, and whom they tell.

use crate::network::Observer;
use crate::network::common::plane::has;
use crate::network::schedule::Scheduler;
use crate::system::{Error, Result};

/// The checks' means, for the length of one event. They can change no pin.
pub(crate) struct Probe<'a> {
    /// The plane of `m_axis_tvalid`, or of `irq` in a build with frame registers.
    pub offering: &'a [u64],
    pub first_lane: usize,
    pub scheduler: Scheduler<'a>,
    pub observer: &'a mut dyn Observer,
    pub failure: &'a mut Option<Error>,
}

impl Probe<'_> {
    #[inline]
    pub(super) fn now(&self) -> u64 {
        self.scheduler.now()
    }

    /// Whether a station's CAM has a byte for its host.
    pub(super) fn is_offering(&self, station: usize) -> bool {
        has(self.offering, self.first_lane + station)
    }

    /// Shows the observer something. Its error ends the simulation after this cycle.
    pub(super) fn show(&mut self, show: impl FnOnce(&mut dyn Observer) -> Result<()>) {
        if let Err(error) = show(self.observer) {
            self.failure.get_or_insert(error);
        }
    }
}
