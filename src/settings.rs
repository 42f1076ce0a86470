//! The settings that reach the blocks as signals, so that constants, which fold away, or registers can drive them.

use crate::hdl::prelude::*;

/// Each means what the [`Parameters`](crate::Parameters) field of its name means.
#[derive(LogicInterface, Default)]
pub(crate) struct Settings {
    /// While low, no frame is started, answered or handed to the host.
    pub enable: Signal<In, Bit>,
    pub multicast: Signal<In, Bit>,
    pub promiscuous: Signal<In, Bit>,
    pub attempts: Signal<In, Bits<24>>,
    pub slot_bits: Signal<In, Bits<24>>,
    pub gap_bits: Signal<In, Bits<24>>,
    pub message_bits: Signal<In, Bits<24>>,
    pub min_frame_bytes: Signal<In, Bits<24>>,
    pub ack_window_bits: Signal<In, Bits<24>>,
    pub retry_unit_bits: Signal<In, Bits<24>>,
    pub spread_unit_bits: Signal<In, Bits<24>>,
    pub w1_bits: Signal<In, Bits<24>>,
    pub w2_bits: Signal<In, Bits<24>>,
    pub w3_bits: Signal<In, Bits<24>>,
}
