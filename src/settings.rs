//! The settings reach the blocks as signals, so that constants, which fold away, or registers can drive them.

use crate::Parameters;
use crate::hdl::prelude::*;

/// A time or count means what the [`Parameters`] field of its name means.
#[derive(LogicInterface, Default)]
pub(crate) struct Settings {
    /// While low, no frame is started, answered or handed to the host.
    pub enable: Signal<In, Bit>,
    /// The last two bytes of the address.
    pub address: Signal<In, Bits<16>>,
    /// The first four of an Ethernet address.
    pub address_high: Signal<In, Bits<32>>,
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

/// The other end of [`Settings`].
#[derive(LogicInterface, Default)]
#[join = "Settings"]
pub(crate) struct SettingsSource {
    pub enable: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<16>>,
    pub address_high: Signal<Out, Bits<32>>,
    pub multicast: Signal<Out, Bit>,
    pub promiscuous: Signal<Out, Bit>,
    pub attempts: Signal<Out, Bits<24>>,
    pub slot_bits: Signal<Out, Bits<24>>,
    pub gap_bits: Signal<Out, Bits<24>>,
    pub message_bits: Signal<Out, Bits<24>>,
    pub min_frame_bytes: Signal<Out, Bits<24>>,
    pub ack_window_bits: Signal<Out, Bits<24>>,
    pub retry_unit_bits: Signal<Out, Bits<24>>,
    pub spread_unit_bits: Signal<Out, Bits<24>>,
    pub w1_bits: Signal<Out, Bits<24>>,
    pub w2_bits: Signal<Out, Bits<24>>,
    pub w3_bits: Signal<Out, Bits<24>>,
}

/// The settings of a build without registers.
#[derive(LogicBlock, Default)]
pub(crate) struct FixedSettings {
    pub address: Signal<In, Bits<16>>,
    pub address_high: Signal<In, Bits<32>>,
    pub settings: SettingsSource,
    multicast: Constant<Bit>,
    promiscuous: Constant<Bit>,
    attempts: Constant<Bits<24>>,
    slot_bits: Constant<Bits<24>>,
    gap_bits: Constant<Bits<24>>,
    message_bits: Constant<Bits<24>>,
    min_frame_bytes: Constant<Bits<24>>,
    ack_window_bits: Constant<Bits<24>>,
    retry_unit_bits: Constant<Bits<24>>,
    spread_unit_bits: Constant<Bits<24>>,
    w1_bits: Constant<Bits<24>>,
    w2_bits: Constant<Bits<24>>,
    w3_bits: Constant<Bits<24>>,
}

impl FixedSettings {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            multicast: parameters.multicast.into(),
            promiscuous: parameters.promiscuous.into(),
            attempts: parameters.attempts.into(),
            slot_bits: parameters.slot_bits.into(),
            gap_bits: parameters.gap_bits.into(),
            message_bits: parameters.message_bits.into(),
            min_frame_bytes: parameters.min_frame_bytes.into(),
            ack_window_bits: parameters.ack_window_bits.into(),
            retry_unit_bits: parameters.retry_unit_bits.into(),
            spread_unit_bits: parameters.spread_unit_bits.into(),
            w1_bits: parameters.w1_bits.into(),
            w2_bits: parameters.w2_bits.into(),
            w3_bits: parameters.w3_bits.into(),
            ..Self::default()
        }
    }
}

impl Logic for FixedSettings {
    #[hdl_gen]
    fn update(&mut self) {
        self.settings.enable.next = true;
        self.settings.address.next = self.address.val();
        self.settings.address_high.next = self.address_high.val();
        self.settings.multicast.next = self.multicast.val();
        self.settings.promiscuous.next = self.promiscuous.val();
        self.settings.attempts.next = self.attempts.val();
        self.settings.slot_bits.next = self.slot_bits.val();
        self.settings.gap_bits.next = self.gap_bits.val();
        self.settings.message_bits.next = self.message_bits.val();
        self.settings.min_frame_bytes.next = self.min_frame_bytes.val();
        self.settings.ack_window_bits.next = self.ack_window_bits.val();
        self.settings.retry_unit_bits.next = self.retry_unit_bits.val();
        self.settings.spread_unit_bits.next = self.spread_unit_bits.val();
        self.settings.w1_bits.next = self.w1_bits.val();
        self.settings.w2_bits.next = self.w2_bits.val();
        self.settings.w3_bits.next = self.w3_bits.val();
    }
}
