//! The blocks of the RMII PHY, wired together.

use super::receiver::RmiiReceiver;
use super::sender::RmiiSender;
use crate::hdl::prelude::*;
use crate::phy::chip::Listener;
use crate::phy::dynamic::phy_block;
use crate::phy::port::{PhyPins, PhyPort};
use crate::spec::Parameters;

/// Exchanges pairs of bits with an Ethernet PHY. That chip's carrier leaves out the station's own frame, so a carrier
/// while the station sends is a collision.
#[derive(LogicBlock, Default)]
pub(crate) struct Rmii {
    pub clock: Signal<In, Clocking>,
    pub tx_clock: Signal<In, Clocking>,
    pub rx_clock: Signal<In, Clocking>,
    pub port: PhyPort,
    pub pins: PhyPins,
    sender: RmiiSender,
    receiver: RmiiReceiver,
    listener: Listener,
    collided: Register<Bit>,
    no_link_metastable: Register<Bit>,
    no_link: Register<Bit>,
    /// The chip has lacked a link during the transmission, or that has an end marker, which the chip cannot send.
    missed: Register<Bit>,
}

phy_block!(Rmii);

impl Rmii {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            sender: RmiiSender::new(),
            receiver: RmiiReceiver::new(),
            listener: Listener::new(parameters),
            collided: Register::without_reset(),
            no_link_metastable: Register::without_reset().synchronising(),
            no_link: Register::without_reset().synchronising(),
            missed: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Rmii {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, collided, no_link_metastable, no_link, missed);
        clock!(self, clock, sender, receiver, listener);
        self.sender.run.next = self.port.run.val();
        self.sender.valid.next = self.port.valid.val();
        self.sender.value.next = self.port.value.val();
        self.collided.d.next = self.sender.tx_en.val() && self.receiver.sensed.val();
        self.no_link_metastable.d.next = self.pins.no_link.val();
        self.no_link.d.next = self.no_link_metastable.q.val();
        self.missed.d.next =
            self.port.run.val() && (self.missed.q.val() || self.no_link.q.val() || self.port.mark.val());
        self.port.taken.next = self.sender.taken.val();
        self.port.finished.next = !self.sender.sending.val();
        self.port.collision.next = self.collided.q.val();
        self.port.no_echo.next = self.missed.q.val();
        self.pins.txd.next = bit_cast::<4, 2>(self.sender.txd.val());
        self.pins.tx_en.next = self.sender.tx_en.val();

        self.receiver.rxd.next = self.pins.rxd.val().get_bits::<2>(0);
        self.receiver.crs_dv.next = self.pins.rx_dv.val();
        self.receiver.rx_er.next = self.pins.rx_er.val();

        self.listener.sensed.next = self.receiver.sensed.val();
        self.listener.flowing.next = self.receiver.flowing.val();
        self.listener.valid.next = self.receiver.valid.val();
        self.listener.value.next = self.receiver.value.val();
        self.listener.error.next = self.receiver.error.val();
        self.listener.sending.next = self.sender.sending.val();
        self.listener.taken.next = self.sender.taken.val();
        self.listener.sent_value.next = self.port.value.val();
        self.listener.no_echo.next = self.missed.q.val();
        self.port.rx_valid.next = self.listener.rx_valid.val();
        self.port.rx_value.next = self.listener.rx_value.val();
        self.port.rx_end.next = self.listener.rx_end.val();
        self.port.rx_marked.next = self.listener.rx_marked.val();
        self.port.activity.next = self.listener.activity.val();
        self.port.carrier.next = self.listener.carrier.val();
        self.port.carrier_ending.next = self.listener.carrier_ending.val();
    }
}
