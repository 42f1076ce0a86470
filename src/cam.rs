//! The top block: the ports of the Verilog module.

use crate::hdl::prelude::*;
use crate::hdl::{Circuit, Port};
use crate::mac::Mac;
use crate::registers::{Registers, Shown};
use crate::settings::{FixedSettings, SettingsSource};
use crate::{Design, Parameters, circuit_pins, only_if};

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
    pub s_axil_awaddr: Signal<In, Bits<8>>,
    pub s_axil_awvalid: Signal<In, Bit>,
    pub s_axil_awready: Signal<Out, Bit>,
    pub s_axil_wdata: Signal<In, Bits<32>>,
    pub s_axil_wstrb: Signal<In, Bits<4>>,
    pub s_axil_wvalid: Signal<In, Bit>,
    pub s_axil_wready: Signal<Out, Bit>,
    pub s_axil_bresp: Signal<Out, Bits<2>>,
    pub s_axil_bvalid: Signal<Out, Bit>,
    pub s_axil_bready: Signal<In, Bit>,
    pub s_axil_araddr: Signal<In, Bits<8>>,
    pub s_axil_arvalid: Signal<In, Bit>,
    pub s_axil_arready: Signal<Out, Bit>,
    pub s_axil_rdata: Signal<Out, Bits<32>>,
    pub s_axil_rresp: Signal<Out, Bits<2>>,
    pub s_axil_rvalid: Signal<Out, Bit>,
    pub s_axil_rready: Signal<In, Bit>,
    pub irq: Signal<Out, Bit>,
    fixed: Vec<FixedSettings>,
    registers: Vec<Registers>,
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
        Port::input("s_axil_awaddr", 8),
        Port::input("s_axil_awvalid", 1),
        Port::output("s_axil_awready", 1),
        Port::input("s_axil_wdata", 32),
        Port::input("s_axil_wstrb", 4),
        Port::input("s_axil_wvalid", 1),
        Port::output("s_axil_wready", 1),
        Port::output("s_axil_bresp", 2),
        Port::output("s_axil_bvalid", 1),
        Port::input("s_axil_bready", 1),
        Port::input("s_axil_araddr", 8),
        Port::input("s_axil_arvalid", 1),
        Port::output("s_axil_arready", 1),
        Port::output("s_axil_rdata", 32),
        Port::output("s_axil_rresp", 2),
        Port::output("s_axil_rvalid", 1),
        Port::input("s_axil_rready", 1),
        Port::output("irq", 1),
    ];
    ports.retain(|port| match port.name {
        "claim_rx" | "claim_tx" => parameters.has_claim_line,
        "tx_backlog" => parameters.has_backlog,
        name if name == "irq" || name.starts_with("s_axil_") => parameters.adjustable,
        _ => true,
    });
    ports
}

impl Cam {
    pub fn new(design: &Design) -> Self {
        let parameters = design.parameters();
        Self {
            fixed: only_if(!parameters.adjustable, || FixedSettings::new(parameters)),
            registers: only_if(parameters.adjustable, || Registers::new(design)),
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
        for i in 0..self.fixed.len() {
            self.fixed[i].address.next = self.address.val().get_bits::<16>(0);
            self.fixed[i].address_high.next = self.address.val().get_bits::<32>(16);
            SettingsSource::join(&mut self.fixed[i].settings, &mut self.mac.settings);
        }
        self.s_axil_awready.next = false;
        self.s_axil_wready.next = false;
        self.s_axil_bresp.next = 0.into();
        self.s_axil_bvalid.next = false;
        self.s_axil_arready.next = false;
        self.s_axil_rdata.next = 0.into();
        self.s_axil_rresp.next = 0.into();
        self.s_axil_rvalid.next = false;
        self.irq.next = false;
        for i in 0..self.registers.len() {
            self.registers[i].clock.next = self.clock.val();
            self.registers[i].default_address.next = self.address.val().get_bits::<16>(0);
            self.registers[i].default_address_high.next = self.address.val().get_bits::<32>(16);
            SettingsSource::join(&mut self.registers[i].settings, &mut self.mac.settings);
            Shown::join(&mut self.mac.state, &mut self.registers[i].observed);
            self.registers[i].bus.awaddr.next = self.s_axil_awaddr.val();
            self.registers[i].bus.awvalid.next = self.s_axil_awvalid.val();
            self.registers[i].wdata.next = self.s_axil_wdata.val();
            self.registers[i].bus.wstrb.next = self.s_axil_wstrb.val();
            self.registers[i].bus.wvalid.next = self.s_axil_wvalid.val();
            self.registers[i].bus.bready.next = self.s_axil_bready.val();
            self.registers[i].bus.araddr.next = self.s_axil_araddr.val();
            self.registers[i].bus.arvalid.next = self.s_axil_arvalid.val();
            self.registers[i].bus.rready.next = self.s_axil_rready.val();
            self.s_axil_awready.next = self.registers[i].bus.write_ready.val();
            self.s_axil_wready.next = self.registers[i].bus.write_ready.val();
            self.s_axil_bresp.next = self.registers[i].bus.bresp.val();
            self.s_axil_bvalid.next = self.registers[i].bus.bvalid.val();
            self.s_axil_arready.next = self.registers[i].bus.arready.val();
            self.s_axil_rdata.next = self.registers[i].bus.rdata.val();
            self.s_axil_rvalid.next = self.registers[i].bus.rvalid.val();
            self.irq.next = self.registers[i].irq.val();
        }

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
        inputs: address, line_rx, claim_rx, s_axis_tdata, s_axis_tvalid, s_axis_tlast, m_axis_tready, tx_backlog,
            s_axil_awaddr, s_axil_awvalid, s_axil_wdata, s_axil_wstrb, s_axil_wvalid, s_axil_bready, s_axil_araddr,
            s_axil_arvalid, s_axil_rready;
        outputs: line_tx, line_tx_en, claim_tx, s_axis_tready, m_axis_tdata, m_axis_tvalid, m_axis_tlast, m_axis_tuser,
            tx_status_valid, tx_status, stat_collision, stat_no_ack, stat_rx_frame, stat_crc_error, stat_runt,
            stat_oversize, stat_overflow, stat_duplicate, stat_jabber, s_axil_awready, s_axil_wready, s_axil_bresp,
            s_axil_bvalid, s_axil_arready, s_axil_rdata, s_axil_rresp, s_axil_rvalid, irq;
    }
}
