//! The blocks of the MII PHY, wired together.

use super::receiver::MiiReceiver;
use super::sender::MiiSender;
use crate::hdl::prelude::*;
use crate::phy::chip::Listener;
use crate::phy::dynamic::phy_block;
use crate::phy::port::{PhyPins, PhyPort};
use crate::spec::Parameters;

/// Exchanges nibbles with an Ethernet PHY on that chip's clocks, and takes the carrier and collisions from it.
#[derive(LogicBlock, Default)]
pub(crate) struct Mii {
    pub clock: Signal<In, Clocking>,
    pub tx_clock: Signal<In, Clocking>,
    pub rx_clock: Signal<In, Clocking>,
    pub port: PhyPort,
    pub pins: PhyPins,
    sender: MiiSender,
    receiver: MiiReceiver,
    listener: Listener,
    crs_metastable: Register<Bit>,
    crs: Register<Bit>,
    col_metastable: Register<Bit>,
    col: Register<Bit>,
}

phy_block!(Mii);

impl Mii {
    pub fn new(parameters: &Parameters) -> Self {
        let stage = || Register::without_reset().synchronising();
        Self {
            sender: MiiSender::new(parameters.clocks_per_bit),
            receiver: MiiReceiver::new(),
            listener: Listener::new(parameters),
            crs_metastable: stage(),
            crs: stage(),
            col_metastable: stage(),
            col: stage(),
            ..Self::default()
        }
    }
}

impl Logic for Mii {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, crs_metastable, crs, col_metastable, col);
        clock!(self, clock, sender, receiver, listener);
        self.crs_metastable.d.next = self.pins.crs.val();
        self.crs.d.next = self.crs_metastable.q.val();
        self.col_metastable.d.next = self.pins.col.val();
        self.col.d.next = self.col_metastable.q.val();

        self.sender.tx_clock.next = self.tx_clock.val();
        self.sender.run.next = self.port.run.val();
        self.sender.valid.next = self.port.valid.val();
        self.sender.value.next = self.port.value.val();
        self.sender.mark.next = self.port.mark.val();
        self.sender.crs.next = self.crs.q.val();
        self.port.taken.next = self.sender.taken.val();
        self.port.finished.next = !self.sender.sending.val();
        // The pulse of the SQE test comes after `finished`, when nobody looks.
        self.port.collision.next = self.col.q.val();
        self.port.no_echo.next = self.sender.no_echo.val();
        self.pins.txd.next = self.sender.txd.val();
        self.pins.tx_en.next = self.sender.tx_en.val();

        self.receiver.rx_clock.next = self.rx_clock.val();
        self.receiver.rxd.next = self.pins.rxd.val();
        self.receiver.rx_dv.next = self.pins.rx_dv.val();
        self.receiver.rx_er.next = self.pins.rx_er.val();
        self.receiver.beat.next = self.sender.beat.val();

        // A chip whose clock has stopped may leave `CRS` high for ever. Some raise it again for the SQE test.
        self.listener.sensed.next = self.crs.q.val()
            && !self.sender.unsound.val()
            && (self.listener.carrier.val() || !self.sender.echo_due.val());
        self.listener.flowing.next = self.receiver.flowing.val();
        self.listener.valid.next = self.receiver.valid.val();
        self.listener.value.next = self.receiver.value.val();
        self.listener.error.next = self.receiver.error.val();
        self.listener.sending.next = self.sender.sending.val();
        self.listener.taken.next = self.sender.taken.val();
        self.listener.sent_value.next = self.port.value.val();
        self.listener.no_echo.next = self.sender.no_echo.val();
        self.port.rx_valid.next = self.listener.rx_valid.val();
        self.port.rx_value.next = self.listener.rx_value.val();
        self.port.rx_end.next = self.listener.rx_end.val();
        self.port.rx_marked.next = self.listener.rx_marked.val();
        self.port.activity.next = self.listener.activity.val();
        self.port.carrier.next = self.listener.carrier.val();
        self.port.carrier_ending.next = self.listener.carrier_ending.val();
    }
}
