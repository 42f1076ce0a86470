//! The boundary between the bus and the frame registers.

use crate::hdl::prelude::*;

/// Every access, whichever register it is for, as the frame registers see it. They may make it wait.
#[derive(LogicInterface, Default)]
pub(crate) struct FrameAccess {
    /// The access, from the cycle before `start` until the one after `done`.
    pub offset: Signal<In, Bits<8>>,
    pub data: Signal<In, Bits<32>>,
    /// It is a read.
    pub is_read: Signal<In, Bit>,
    /// It is a write of a whole word.
    pub is_write: Signal<In, Bit>,
    /// High for one cycle.
    pub start: Signal<In, Bit>,
    /// High for one cycle between two accesses: some have timed out, and may never have come.
    pub timed_out: Signal<In, Bit>,
    /// High for one cycle, at the earliest that after `start`. The three below are valid in the cycle after it.
    pub done: Signal<Out, Bit>,
    /// A frame register has carried the write out.
    pub accepted: Signal<Out, Bit>,
    /// A frame register has refused the access.
    pub refused: Signal<Out, Bit>,
    pub answer: Signal<Out, Bits<32>>,
    /// Bits of STATUS.
    pub tx_done: Signal<Out, Bit>,
    pub tx_open: Signal<Out, Bit>,
    pub tx_pending: Signal<Out, Bit>,
    pub rx_waiting: Signal<Out, Bit>,
    pub rx_open: Signal<Out, Bit>,
    /// TX_TURN, and above it RX_TURN.
    pub turns: Signal<Out, Bits<2>>,
}

/// The other end of [`FrameAccess`].
#[derive(LogicInterface, Default)]
#[join = "FrameAccess"]
pub(crate) struct FrameAccessSource {
    pub offset: Signal<Out, Bits<8>>,
    pub data: Signal<Out, Bits<32>>,
    pub is_read: Signal<Out, Bit>,
    pub is_write: Signal<Out, Bit>,
    pub start: Signal<Out, Bit>,
    pub timed_out: Signal<Out, Bit>,
    pub done: Signal<In, Bit>,
    pub accepted: Signal<In, Bit>,
    pub refused: Signal<In, Bit>,
    pub answer: Signal<In, Bits<32>>,
    pub tx_done: Signal<In, Bit>,
    pub tx_open: Signal<In, Bit>,
    pub tx_pending: Signal<In, Bit>,
    pub rx_waiting: Signal<In, Bit>,
    pub rx_open: Signal<In, Bit>,
    pub turns: Signal<In, Bits<2>>,
}
