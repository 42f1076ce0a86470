//! The top block: the ports of the Verilog module.

use crate::hdl::prelude::*;
use crate::hdl::{Circuit, Port};
use crate::mac::Mac;
use crate::{Design, Parameters, circuit_pins};

/// A channel access module. `docs/ports.md` describes the ports; [`ports`] says which a build has.
#[derive(LogicBlock, Default)]
pub(crate) struct Cam {
    pub clock: Signal<In, Clocking>,
    pub address: Signal<In, Bits<48>>,
    pub line_rx: Signal<In, Bit>,
    pub line_tx: Signal<Out, Bit>,
    pub line_tx_en: Signal<Out, Bit>,
    pub claim_rx: Signal<In, Bit>,
    pub claim_tx: Signal<Out, Bit>,
    pub s_axis_tdata: Signal<In, Bits<8>>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tuser: Signal<Out, Bit>,
    pub tx_backlog: Signal<In, Bits<8>>,
    pub tx_status_valid: Signal<Out, Bit>,
    pub tx_status: Signal<Out, Bits<3>>,
    pub stat_collision: Signal<Out, Bit>,
    pub stat_no_ack: Signal<Out, Bit>,
    pub stat_rx_frame: Signal<Out, Bit>,
    pub stat_crc_error: Signal<Out, Bit>,
    pub stat_runt: Signal<Out, Bit>,
    pub stat_oversize: Signal<Out, Bit>,
    pub stat_overflow: Signal<Out, Bit>,
    pub stat_duplicate: Signal<Out, Bit>,
    pub stat_jabber: Signal<Out, Bit>,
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
    mac: Mac,
    _ports: Vec<Port>,
}

/// The ports of a build with these parameters, without `clk` and `rst`.
pub(crate) fn ports(parameters: &Parameters) -> Vec<Port> {
    let mut ports = vec![
        Port::input("address", parameters.frame.address_bits()),
        Port::input("line_rx", 1),
        Port::output("line_tx", 1),
        Port::output("line_tx_en", 1),
        Port::input("claim_rx", 1),
        Port::output("claim_tx", 1),
        Port::input("s_axis_tdata", 8),
        Port::input("s_axis_tvalid", 1),
        Port::output("s_axis_tready", 1),
        Port::input("s_axis_tlast", 1),
        Port::output("m_axis_tdata", 8),
        Port::output("m_axis_tvalid", 1),
        Port::input("m_axis_tready", 1),
        Port::output("m_axis_tlast", 1),
        Port::output("m_axis_tuser", 1),
        Port::input("tx_backlog", 8),
        Port::output("tx_status_valid", 1),
        Port::output("tx_status", 3),
        Port::output("stat_collision", 1),
        Port::output("stat_no_ack", 1),
        Port::output("stat_rx_frame", 1),
        Port::output("stat_crc_error", 1),
        Port::output("stat_runt", 1),
        Port::output("stat_oversize", 1),
        Port::output("stat_overflow", 1),
        Port::output("stat_duplicate", 1),
        Port::output("stat_jabber", 1),
    ];
    ports.retain(|port| match port.name {
        "claim_rx" | "claim_tx" => parameters.has_claim_line,
        "tx_backlog" => parameters.has_backlog,
        _ => true,
    });
    ports
}

impl Cam {
    pub fn new(design: &Design) -> Self {
        let parameters = design.parameters();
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
            mac: Mac::new(design),
            _ports: ports(parameters),
            ..Self::default()
        }
    }
}

impl Logic for Cam {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mac);
        self.mac.address.next = self.address.val().get_bits::<16>(0);
        self.mac.address_high.next = self.address.val().get_bits::<32>(16);
        self.mac.settings.enable.next = true;
        self.mac.settings.multicast.next = self.multicast.val();
        self.mac.settings.promiscuous.next = self.promiscuous.val();
        self.mac.settings.attempts.next = self.attempts.val();
        self.mac.settings.slot_bits.next = self.slot_bits.val();
        self.mac.settings.gap_bits.next = self.gap_bits.val();
        self.mac.settings.message_bits.next = self.message_bits.val();
        self.mac.settings.min_frame_bytes.next = self.min_frame_bytes.val();
        self.mac.settings.ack_window_bits.next = self.ack_window_bits.val();
        self.mac.settings.retry_unit_bits.next = self.retry_unit_bits.val();
        self.mac.settings.spread_unit_bits.next = self.spread_unit_bits.val();
        self.mac.settings.w1_bits.next = self.w1_bits.val();
        self.mac.settings.w2_bits.next = self.w2_bits.val();
        self.mac.settings.w3_bits.next = self.w3_bits.val();

        self.mac.pins.line_rx.next = self.line_rx.val();
        self.mac.pins.claim_rx.next = self.claim_rx.val();
        self.mac.pins.s_axis_tdata.next = self.s_axis_tdata.val();
        self.mac.pins.s_axis_tvalid.next = self.s_axis_tvalid.val();
        self.mac.pins.s_axis_tlast.next = self.s_axis_tlast.val();
        self.mac.pins.m_axis_tready.next = self.m_axis_tready.val();
        self.mac.pins.tx_backlog.next = self.tx_backlog.val();
        self.line_tx.next = self.mac.pins.line_tx.val();
        self.line_tx_en.next = self.mac.pins.line_tx_en.val();
        self.claim_tx.next = self.mac.pins.claim_tx.val();
        self.s_axis_tready.next = self.mac.pins.s_axis_tready.val();
        self.m_axis_tdata.next = self.mac.pins.m_axis_tdata.val();
        self.m_axis_tvalid.next = self.mac.pins.m_axis_tvalid.val();
        self.m_axis_tlast.next = self.mac.pins.m_axis_tlast.val();
        self.m_axis_tuser.next = self.mac.pins.m_axis_tuser.val();
        self.tx_status_valid.next = self.mac.pins.tx_status_valid.val();
        self.tx_status.next = self.mac.pins.tx_status.val();
        self.stat_collision.next = self.mac.pins.stat_collision.val();
        self.stat_no_ack.next = self.mac.pins.stat_no_ack.val();
        self.stat_rx_frame.next = self.mac.pins.stat_rx_frame.val();
        self.stat_crc_error.next = self.mac.pins.stat_crc_error.val();
        self.stat_runt.next = self.mac.pins.stat_runt.val();
        self.stat_oversize.next = self.mac.pins.stat_oversize.val();
        self.stat_overflow.next = self.mac.pins.stat_overflow.val();
        self.stat_duplicate.next = self.mac.pins.stat_duplicate.val();
        self.stat_jabber.next = self.mac.pins.stat_jabber.val();
    }
}

impl Circuit for Cam {
    fn ports(&self) -> Vec<Port> {
        self._ports.clone()
    }

    circuit_pins! {
        inputs: address, line_rx, claim_rx, s_axis_tdata, s_axis_tvalid, s_axis_tlast, m_axis_tready, tx_backlog;
        outputs: line_tx, line_tx_en, claim_tx, s_axis_tready, m_axis_tdata, m_axis_tvalid, m_axis_tlast, m_axis_tuser,
            tx_status_valid, tx_status, stat_collision, stat_no_ack, stat_rx_frame, stat_crc_error, stat_runt,
            stat_oversize, stat_overflow, stat_duplicate, stat_jabber;
    }
}
