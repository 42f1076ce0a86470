//! What the registers see of the rest of the CAM.

use crate::hdl::prelude::*;

#[derive(LogicInterface, Default)]
pub(crate) struct Observed {
    pub carrier: Signal<In, Bit>,
    /// There is a carrier, or this station is sending, or the line is kept free for an answer.
    pub busy: Signal<In, Bit>,
    pub deaf: Signal<In, Bit>,
    pub tx_waiting: Signal<In, Bit>,
    pub rx_waiting: Signal<In, Bit>,
    /// The address may change: nothing is being sent, and no repeat would pass for another station's frame.
    pub may_readdress: Signal<In, Bit>,
    pub status_valid: Signal<In, Bit>,
    pub status: Signal<In, Bits<3>>,
    /// The ports `stat_*`, the first in bit 0.
    pub events: Signal<In, Bits<9>>,
    /// What the policy shows.
    pub policy_0: Signal<In, Bits<24>>,
    pub policy_1: Signal<In, Bits<24>>,
    pub policy_2: Signal<In, Bits<24>>,
    pub policy_3: Signal<In, Bits<24>>,
}

/// The other end of [`Observed`].
#[derive(LogicInterface, Default)]
#[join = "Observed"]
pub(crate) struct Shown {
    pub carrier: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    pub deaf: Signal<Out, Bit>,
    pub tx_waiting: Signal<Out, Bit>,
    pub rx_waiting: Signal<Out, Bit>,
    pub may_readdress: Signal<Out, Bit>,
    pub status_valid: Signal<Out, Bit>,
    pub status: Signal<Out, Bits<3>>,
    pub events: Signal<Out, Bits<9>>,
    pub policy_0: Signal<Out, Bits<24>>,
    pub policy_1: Signal<Out, Bits<24>>,
    pub policy_2: Signal<Out, Bits<24>>,
    pub policy_3: Signal<Out, Bits<24>>,
}
