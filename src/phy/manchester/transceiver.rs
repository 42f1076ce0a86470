//! The blocks of the Manchester PHY, wired together.

use super::bit_compare::BitCompare;
use super::carrier_sense::CarrierSense;
use super::clock_recovery::ClockRecovery;
use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::blocks::Synchroniser;
use crate::hdl::prelude::*;
use crate::phy::dynamic::phy_block;
use crate::phy::port::{PhyPins, PhyPort};
use crate::spec::Parameters;

/// Codes and decodes the line, senses its carrier, and compares what it sends with what it hears.
#[derive(LogicBlock, Default)]
pub struct Manchester {
    /// The clock and reset.
    pub clock: Signal<In, Clocking>,
    /// Unused: a transceiver has no clocks.
    pub tx_clock: Signal<In, Clocking>,
    /// Likewise.
    pub rx_clock: Signal<In, Clocking>,
    /// To the rest of the CAM.
    pub port: PhyPort,
    /// To the transceiver.
    pub pins: PhyPins,
    sync: Synchroniser,
    carrier_sense: CarrierSense,
    clock_recovery: ClockRecovery,
    decoder: Decoder,
    encoder: Encoder,
    bit_compare: BitCompare,
}

phy_block!(Manchester);

impl Manchester {
    /// The PHY of a design.
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            sync: Synchroniser::new(parameters.invert_line),
            carrier_sense: CarrierSense::new(parameters.clocks_per_bit),
            clock_recovery: ClockRecovery::new(parameters.clocks_per_bit),
            decoder: Decoder::new(),
            encoder: Encoder::new(parameters.clocks_per_bit, parameters.invert_line),
            bit_compare: BitCompare::new(parameters.clocks_per_bit, parameters.echo_bits),
            ..Self::default()
        }
    }
}

impl Logic for Manchester {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sync, carrier_sense, clock_recovery, decoder, encoder, bit_compare);
        self.sync.pin.next = self.pins.line_rx.val();
        self.carrier_sense.level.next = self.sync.level.val();
        self.carrier_sense.sample.next = self.sync.sample.val();
        self.port.activity.next = self.carrier_sense.activity.val();
        self.port.carrier.next = self.carrier_sense.carrier.val();
        self.port.carrier_ending.next = self.carrier_sense.ending.val();

        self.clock_recovery.level.next = self.sync.level.val();
        self.clock_recovery.carrier.next = self.carrier_sense.carrier.val();
        self.clock_recovery.searching.next = self.decoder.searching.val();
        self.decoder.level.next = self.sync.level.val();
        self.decoder.carrier.next = self.carrier_sense.carrier.val();
        self.decoder.changing.next = self.clock_recovery.changing.val();
        self.decoder.changed.next = self.clock_recovery.changed.val();
        self.decoder.mid_bit.next = self.clock_recovery.mid_bit.val();
        self.decoder.closing.next = self.clock_recovery.closing.val();
        self.port.rx_valid.next = self.decoder.valid.val();
        self.port.rx_value.next = self.decoder.value.val();
        self.port.rx_end.next = self.decoder.stopped.val();
        self.port.rx_marked.next = self.decoder.marked.val();

        self.encoder.run.next = self.port.run.val();
        self.encoder.valid.next = self.port.valid.val();
        self.encoder.value.next = self.port.value.val();
        self.encoder.steady.next = self.port.jam.val() || self.port.mark.val();
        self.pins.txd.next = 0.into();
        self.pins.tx_en.next = false;
        self.port.taken.next = self.encoder.taken.val();
        self.pins.line_tx.next = self.encoder.line_tx.val();
        self.pins.line_tx_en.next = self.encoder.line_tx_en.val();

        self.bit_compare.run.next = self.port.run.val();
        self.bit_compare.half_bit.next = self.encoder.half_bit.val();
        self.bit_compare.active.next = self.encoder.active.val();
        self.bit_compare.enabled.next = self.encoder.line_tx_en.val();
        self.bit_compare.carrier.next = self.carrier_sense.carrier.val();
        self.bit_compare.locked.next = self.decoder.locked.val();
        self.bit_compare.stalled.next = self.decoder.stalled.val();
        self.bit_compare.sampled.next = self.decoder.sampled.val();
        self.bit_compare.sample.next = self.decoder.sample.val();
        self.port.collision.next = self.bit_compare.collision.val();
        self.port.no_echo.next = self.bit_compare.no_echo.val();
        self.port.finished.next = self.bit_compare.finished.val();
    }
}
