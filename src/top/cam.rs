//! The top block: the ports of the Verilog module.

use super::host_side::HostSide;
use super::mac::Mac;
use super::ports;
use crate::access::AccessPolicy;
use crate::blocks::only_if;
use crate::circuit_pins;
use crate::hdl::prelude::*;
use crate::hdl::{Circuit, Domain, Port, tick_domains};
use crate::host::ArrivalsSource;
use crate::link::SettingsSource;
use crate::registers::{AxiLiteMaster, Bridge, FixedSettings, FrameAccessSource, Registers, Shown};
use crate::spec::Parameters;

/// A channel access module: it sends the host's frames on a shared wire, and hands the host those for its address.
#[derive(LogicBlock, Default)]
pub(crate) struct Cam {
    pub clock: Signal<In, Clocking>,
    pub tx_clock: Signal<In, Clocking>,
    pub rx_clock: Signal<In, Clocking>,
    pub host_clock: Signal<In, Clocking>,
    pub kept_clock: Signal<In, Clocking>,
    pub irq_clock: Signal<In, Clocking>,
    /// # The station
    /// Its address, which must be stable. Every station on the wire needs its own.
    pub address: Signal<In, Bits<48>>,
    /// # The line
    /// From the transceiver. Asynchronous.
    pub line_rx: Signal<In, Bit>,
    /// To the transceiver, straight from a flip-flop. With M-LVDS it is the driver's enable.
    pub line_tx: Signal<Out, Bit>,
    /// High while the station sends, in its inactive half bits too. Only a push-pull driver takes it as its enable.
    pub line_tx_en: Signal<Out, Bit>,
    /// # The PHY: MII at 10 Mbit/s
    /// The PHY's clock for sending: 2.5 MHz.
    pub mii_tx_clk: Signal<In, Bit>,
    /// A nibble to send, the low one first.
    pub mii_txd: Signal<Out, Bits<4>>,
    /// High while the station sends.
    pub mii_tx_en: Signal<Out, Bit>,
    /// The PHY's clock for receiving.
    pub mii_rx_clk: Signal<In, Bit>,
    /// A received nibble.
    pub mii_rxd: Signal<In, Bits<4>>,
    /// It is valid.
    pub mii_rx_dv: Signal<In, Bit>,
    /// It is damaged.
    pub mii_rx_er: Signal<In, Bit>,
    /// There is a carrier. Asynchronous.
    pub mii_crs: Signal<In, Bit>,
    /// There is a collision. Asynchronous.
    pub mii_col: Signal<In, Bit>,
    /// # The PHY: RMII at 10 Mbit/s, with `clk` as its 50 MHz clock
    /// Two bits to send, the low pair first.
    pub rmii_txd: Signal<Out, Bits<2>>,
    /// High while the station sends.
    pub rmii_tx_en: Signal<Out, Bit>,
    /// Two received bits.
    pub rmii_rxd: Signal<In, Bits<2>>,
    /// There is a carrier, or they are valid.
    pub rmii_crs_dv: Signal<In, Bit>,
    /// They are damaged.
    pub rmii_rx_er: Signal<In, Bit>,
    /// The PHY has no link, so a frame fails. Asynchronous.
    pub rmii_no_link: Signal<In, Bit>,
    /// # The PHY's management: MDIO
    /// Its clock.
    pub mdc: Signal<Out, Bit>,
    /// From the pin MDIO, which needs a pull-up. Asynchronous.
    pub mdio_i: Signal<In, Bit>,
    /// To that pin.
    pub mdio_o: Signal<Out, Bit>,
    /// High while the pin is to be driven.
    pub mdio_oe: Signal<Out, Bit>,
    /// High while another station claims the line. Asynchronous.
    pub claim_rx: Signal<In, Bit>,
    /// This station's claim.
    pub claim_tx: Signal<Out, Bit>,
    /// # The host's clock
    /// The streams, `tx_*`, `s_axil_*` and `irq` run on this clock.
    pub host_clk: Signal<In, Bit>,
    /// Their synchronous reset, active high.
    pub host_rst: Signal<In, Bit>,
    /// # Frames to send: AXI4-Stream
    /// A byte of the frame, which begins with its destination.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    /// The host offers a byte.
    pub s_axis_tvalid: Signal<In, Bit>,
    /// The buffer takes it.
    pub s_axis_tready: Signal<Out, Bit>,
    /// It is the frame's last.
    pub s_axis_tlast: Signal<In, Bit>,
    /// # Urgent frames to send, which go first: AXI4-Stream
    pub s_axis_urgent_tdata: Signal<In, Bits<8>>,
    pub s_axis_urgent_tvalid: Signal<In, Bit>,
    pub s_axis_urgent_tready: Signal<Out, Bit>,
    pub s_axis_urgent_tlast: Signal<In, Bit>,
    /// # Giving up
    /// High for one cycle: every whole frame that waits fails, with status 7.
    pub tx_flush: Signal<In, Bit>,
    /// # Frames received: AXI4-Stream
    /// A byte of a whole frame with a good CRC. A compact frame begins with its source.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    /// There is a byte.
    pub m_axis_tvalid: Signal<Out, Bit>,
    /// The host takes it.
    pub m_axis_tready: Signal<In, Bit>,
    /// It is the frame's last.
    pub m_axis_tlast: Signal<Out, Bit>,
    /// With the last byte: the frame was a broadcast.
    pub m_axis_tuser: Signal<Out, Bit>,
    /// # Sender overload
    /// The frames that the host holds, the current one included.
    pub tx_backlog: Signal<In, Bits<8>>,
    /// # The fate of each frame to send
    /// High for one cycle for each frame, in the order of the frames.
    pub tx_status_valid: Signal<Out, Bit>,
    /// 0 sent, 1 collided, 2 late collision, 3 unacknowledged, 4 bad length, 5 no echo, 6 deferred, 7 flushed.
    pub tx_status: Signal<Out, Bits<3>>,
    /// The frame was urgent. The order holds within each queue.
    pub tx_status_urgent: Signal<Out, Bit>,
    /// # Events, each high for one cycle
    /// An attempt collided.
    pub stat_collision: Signal<Out, Bit>,
    /// An attempt got a NAK or no answer.
    pub stat_no_ack: Signal<Out, Bit>,
    /// A frame was received for the host.
    pub stat_rx_frame: Signal<Out, Bit>,
    /// A frame with a bad CRC was heard.
    pub stat_crc_error: Signal<Out, Bit>,
    /// A signal too short for a frame was heard.
    pub stat_runt: Signal<Out, Bit>,
    /// An Ethernet frame of more than 1,522 bytes was heard.
    pub stat_oversize: Signal<Out, Bit>,
    /// A frame found no room in the receive buffer.
    pub stat_overflow: Signal<Out, Bit>,
    /// A repeat of a received frame was dropped.
    pub stat_duplicate: Signal<Out, Bit>,
    /// The carrier has outlasted any frame.
    pub stat_jabber: Signal<Out, Bit>,
    /// # Registers: AXI4-Lite
    /// The offset of a write, in bytes.
    pub s_axil_awaddr: Signal<In, Bits<8>>,
    pub s_axil_awvalid: Signal<In, Bit>,
    pub s_axil_awready: Signal<Out, Bit>,
    pub s_axil_wdata: Signal<In, Bits<32>>,
    /// A write of less than a whole word is refused.
    pub s_axil_wstrb: Signal<In, Bits<4>>,
    pub s_axil_wvalid: Signal<In, Bit>,
    pub s_axil_wready: Signal<Out, Bit>,
    /// 0, or 2 for a write that was refused.
    pub s_axil_bresp: Signal<Out, Bits<2>>,
    pub s_axil_bvalid: Signal<Out, Bit>,
    pub s_axil_bready: Signal<In, Bit>,
    /// The offset of a read, in bytes.
    pub s_axil_araddr: Signal<In, Bits<8>>,
    pub s_axil_arvalid: Signal<In, Bit>,
    pub s_axil_arready: Signal<Out, Bit>,
    pub s_axil_rdata: Signal<Out, Bits<32>>,
    pub s_axil_rresp: Signal<Out, Bits<2>>,
    pub s_axil_rvalid: Signal<Out, Bit>,
    pub s_axil_rready: Signal<In, Bit>,
    /// High while an event is set in both IRQ_STATUS and IRQ_MASK.
    pub irq: Signal<Out, Bit>,
    fixed: Vec<FixedSettings>,
    registers: Vec<Registers>,
    bridge: Vec<Bridge>,
    host: Vec<HostSide>,
    mac: Mac,
    has_frame_registers: Constant<Bit>,
    /// High for one cycle of `clk` after `host_rst`.
    host_restart: Signal<Local, Bit>,
    _has_host_clock: bool,
    /// The registers, if the bus's ports lead straight to them.
    _direct: usize,
    /// The same, if they count the statuses of `host`.
    _behind_host: usize,
    _ports: Vec<Port>,
}

impl Cam {
    pub fn new(parameters: &Parameters, policy: Box<dyn AccessPolicy>) -> Self {
        let has_host_side = parameters.host_clock || parameters.frame_registers;
        Self {
            fixed: only_if(!parameters.adjustable, || FixedSettings::new(parameters)),
            registers: only_if(parameters.adjustable, || Registers::new(parameters)),
            bridge: only_if(parameters.adjustable && parameters.host_clock, || Bridge::new(parameters.frame_registers)),
            host: only_if(has_host_side, || HostSide::new(parameters)),
            has_frame_registers: parameters.frame_registers.into(),
            _has_host_clock: parameters.host_clock,
            _direct: usize::from(parameters.adjustable && !parameters.host_clock),
            _behind_host: usize::from(parameters.adjustable && has_host_side),
            mac: Mac::new(parameters, policy),
            _ports: ports::of(parameters),
            ..Self::default()
        }
    }
}

impl Logic for Cam {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mac);
        self.mac.kept_clock.next = self.kept_clock.val();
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
        self.mdc.next = false;
        self.mdio_o.next = false;
        self.mdio_oe.next = false;
        for i in 0..self.registers.len() {
            self.registers[i].clock.next = self.clock.val();
            self.registers[i].default_address.next = self.address.val().get_bits::<16>(0);
            self.registers[i].default_address_high.next = self.address.val().get_bits::<32>(16);
            SettingsSource::join(&mut self.registers[i].settings, &mut self.mac.settings);
            Shown::join(&mut self.mac.state, &mut self.registers[i].observed);
            self.registers[i].kept_clock.next = self.kept_clock.val();
            self.registers[i].irq_clock.next = self.irq_clock.val();
            self.registers[i].timed_out.next = false;
            self.registers[i].management.mdio_i.next = self.mdio_i.val();
            self.mdc.next = self.registers[i].management.mdc.val();
            self.mdio_o.next = self.registers[i].management.mdio_o.val();
            self.mdio_oe.next = self.registers[i].management.mdio_oe.val();
            self.registers[i].frames.done.next = false;
            self.registers[i].frames.accepted.next = false;
            self.registers[i].frames.refused.next = false;
            self.registers[i].frames.answer.next = 0.into();
            self.registers[i].frames.tx_done.next = false;
            self.registers[i].frames.tx_open.next = false;
            self.registers[i].frames.tx_pending.next = false;
            self.registers[i].frames.rx_waiting.next = false;
            self.registers[i].frames.rx_open.next = false;
            self.registers[i].frames.turns.next = 0.into();
        }
        for i in 0..self._direct {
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
            if self.has_frame_registers.val() {
                self.s_axil_rresp.next = self.registers[i].bus.bresp.val();
            }
        }
        self.host_restart.next = false;
        for i in 0..self.bridge.len() {
            self.bridge[i].clock.next = self.kept_clock.val();
            self.bridge[i].host_clock.next = self.host_clock.val();
            self.registers[i].timed_out.next = self.bridge[i].timed_out.val();
            AxiLiteMaster::join(&mut self.bridge[i].bus, &mut self.registers[i].bus);
            self.registers[i].wdata.next = self.bridge[i].wdata.val();
            self.bridge[i].irq.next = self.registers[i].irq.val();
            self.host_restart.next = self.bridge[i].restarted.val();
            self.bridge[i].host.awaddr.next = self.s_axil_awaddr.val();
            self.bridge[i].host.awvalid.next = self.s_axil_awvalid.val();
            self.bridge[i].host_wdata.next = self.s_axil_wdata.val();
            self.bridge[i].host.wstrb.next = self.s_axil_wstrb.val();
            self.bridge[i].host.wvalid.next = self.s_axil_wvalid.val();
            self.bridge[i].host.bready.next = self.s_axil_bready.val();
            self.bridge[i].host.araddr.next = self.s_axil_araddr.val();
            self.bridge[i].host.arvalid.next = self.s_axil_arvalid.val();
            self.bridge[i].host.rready.next = self.s_axil_rready.val();
            self.s_axil_awready.next = self.bridge[i].host.write_ready.val();
            self.s_axil_wready.next = self.bridge[i].host.write_ready.val();
            self.s_axil_bresp.next = self.bridge[i].host.bresp.val();
            self.s_axil_bvalid.next = self.bridge[i].host.bvalid.val();
            self.s_axil_arready.next = self.bridge[i].host.arready.val();
            self.s_axil_rdata.next = self.bridge[i].host.rdata.val();
            self.s_axil_rvalid.next = self.bridge[i].host.rvalid.val();
            self.irq.next = self.bridge[i].host_irq.val();
            self.s_axil_rresp.next = self.bridge[i].host_rresp.val();
        }

        // An input that is no port of this build is 0.
        self.mac.tx_clock.next = self.tx_clock.val();
        self.mac.rx_clock.next = self.rx_clock.val();
        self.mac.line.line_rx.next = self.line_rx.val();
        self.mac.line.rxd.next = self.mii_rxd.val() | bit_cast::<4, 2>(self.rmii_rxd.val());
        self.mac.line.rx_dv.next = self.mii_rx_dv.val() || self.rmii_crs_dv.val();
        self.mac.line.rx_er.next = self.mii_rx_er.val() || self.rmii_rx_er.val();
        self.mac.line.crs.next = self.mii_crs.val();
        self.mac.line.col.next = self.mii_col.val();
        self.mac.line.no_link.next = self.rmii_no_link.val();
        self.mii_txd.next = self.mac.line.txd.val();
        self.mii_tx_en.next = self.mac.line.tx_en.val();
        self.rmii_txd.next = self.mac.line.txd.val().get_bits::<2>(0);
        self.rmii_tx_en.next = self.mac.line.tx_en.val();

        self.mac.pins.s_axis_urgent_tdata.next = self.s_axis_urgent_tdata.val();
        self.mac.pins.s_axis_urgent_tvalid.next = self.s_axis_urgent_tvalid.val();
        self.mac.pins.s_axis_urgent_tlast.next = self.s_axis_urgent_tlast.val();
        self.mac.pins.tx_flush.next = self.tx_flush.val();
        self.mac.pins.tx_abandon.next = false;
        self.mac.pins.status_blocked.next = false;
        self.s_axis_urgent_tready.next = self.mac.pins.s_axis_urgent_tready.val();
        self.tx_status_urgent.next = self.mac.pins.tx_status_urgent.val();
        self.mac.pins.claim_rx.next = self.claim_rx.val();
        self.mac.pins.s_axis_tdata.next = self.s_axis_tdata.val();
        self.mac.pins.s_axis_tvalid.next = self.s_axis_tvalid.val();
        self.mac.pins.s_axis_tlast.next = self.s_axis_tlast.val();
        self.mac.pins.m_axis_tready.next = self.m_axis_tready.val();
        self.mac.pins.tx_backlog.next = self.tx_backlog.val();
        self.line_tx.next = self.mac.line.line_tx.val();
        self.line_tx_en.next = self.mac.line.line_tx_en.val();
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

        self.mac.arrivals.no_room.next = false;
        for i in 0..self.host.len() {
            self.host[i].clock.next = self.kept_clock.val();
            self.host[i].line_clock.next = self.clock.val();
            self.host[i].host_clock.next = self.host_clock.val();
            self.host[i].restarted.next = self.host_restart.val();
            self.host[i].host.tdata.next = self.s_axis_tdata.val();
            self.host[i].host.tvalid.next = self.s_axis_tvalid.val();
            self.host[i].host.tlast.next = self.s_axis_tlast.val();
            self.s_axis_tready.next = self.host[i].host.tready.val();
            self.host[i].host_urgent.tdata.next = self.s_axis_urgent_tdata.val();
            self.host[i].host_urgent.tvalid.next = self.s_axis_urgent_tvalid.val();
            self.host[i].host_urgent.tlast.next = self.s_axis_urgent_tlast.val();
            self.s_axis_urgent_tready.next = self.host[i].host_urgent.tready.val();
            self.host[i].host_flush.next = self.tx_flush.val();
            self.host[i].host_backlog.next = self.tx_backlog.val();
            self.m_axis_tdata.next = self.host[i].host_beat.val().get_bits::<8>(0);
            self.m_axis_tlast.next = self.host[i].host_beat.val().get_bit(8);
            self.m_axis_tuser.next = self.host[i].host_beat.val().get_bit(9);
            self.m_axis_tvalid.next = self.host[i].host_beat_valid.val();
            self.host[i].host_beat_ready.next = self.m_axis_tready.val();
            self.tx_status.next = self.host[i].host_status.val().get_bits::<3>(0);
            self.tx_status_urgent.next = self.host[i].host_status.val().get_bit(3);
            self.tx_status_valid.next = self.host[i].host_status_valid.val();

            self.mac.pins.s_axis_tdata.next = self.host[i].ordinary.tdata.val();
            self.mac.pins.s_axis_tvalid.next = self.host[i].ordinary.tvalid.val();
            self.mac.pins.s_axis_tlast.next = self.host[i].ordinary.tlast.val();
            self.host[i].ordinary.tready.next = self.mac.pins.s_axis_tready.val();
            self.mac.pins.s_axis_urgent_tdata.next = self.host[i].urgent.tdata.val();
            self.mac.pins.s_axis_urgent_tvalid.next = self.host[i].urgent.tvalid.val();
            self.mac.pins.s_axis_urgent_tlast.next = self.host[i].urgent.tlast.val();
            self.host[i].urgent.tready.next = self.mac.pins.s_axis_urgent_tready.val();
            self.mac.pins.tx_flush.next = self.host[i].flush.val();
            self.mac.pins.tx_abandon.next = self.host[i].abandon.val();
            self.mac.pins.tx_backlog.next = self.host[i].backlog.val();
            self.mac.pins.status_blocked.next = self.host[i].blocked.val();
            self.host[i].room.next = self.mac.pins.tx_room.val().get_bits::<16>(0);
            self.host[i].urgent_room.next = self.mac.pins.tx_urgent_room.val().get_bits::<16>(0);
            self.host[i].started.next = self.mac.pins.tx_started.val();
            self.host[i].sender_valid.next = self.mac.pins.tx_status_valid.val();
            self.host[i].sender_status.next =
                bit_cast::<4, 3>(self.mac.pins.tx_status.val()).replace_bit(3, self.mac.pins.tx_status_urgent.val());
            self.host[i].carrier.next = self.mac.state.carrier.val();
            ArrivalsSource::join(&mut self.mac.arrivals, &mut self.host[i].arrivals);
            self.host[i].beat.next = bit_cast::<10, 8>(self.mac.pins.m_axis_tdata.val())
                .replace_bit(8, self.mac.pins.m_axis_tlast.val())
                .replace_bit(9, self.mac.pins.m_axis_tuser.val());
            self.host[i].beat_valid.next = self.mac.pins.m_axis_tvalid.val();
            self.mac.pins.m_axis_tready.next = self.host[i].beat_ready.val();
        }
        for i in 0..self._behind_host {
            FrameAccessSource::join(&mut self.registers[i].frames, &mut self.host[i].access);
            self.registers[i].observed.status.next = self.host[i].status.val().get_bits::<3>(0);
            self.registers[i].observed.status_valid.next = self.host[i].status_valid.val();
        }
    }
}

impl Circuit for Cam {
    fn ports(&self) -> Vec<Port> {
        self._ports.clone()
    }

    fn domains(&self) -> Vec<(&'static str, Domain)> {
        let mut domains = vec![
            ("tx_clock", Domain { clock: "mii_tx_clk", reset: None }),
            ("rx_clock", Domain { clock: "mii_rx_clk", reset: None }),
            ("host_clock", Domain { clock: "host_clk", reset: Some("host_rst") }),
        ];
        if self._has_host_clock {
            domains.push(("kept_clock", Domain { clock: "clk", reset: None }));
            domains.push(("irq_clock", Domain { clock: "clk", reset: Some("host_restart") }));
        }
        domains
    }

    fn tick(&mut self, reset: bool) {
        tick_domains(self, |cam, high| {
            cam.clock.next = Clocking { high, reset };
            cam.host_clock.next = Clocking { high: high && cam.host_clk.val(), reset: cam.host_rst.val() };
            cam.kept_clock.next = Clocking { high, reset: reset && !cam._has_host_clock };
            cam.irq_clock.next =
                Clocking { high, reset: if cam._has_host_clock { cam.host_restart.val() } else { reset } };
            cam.tx_clock.next = Clocking { high: high && cam.mii_tx_clk.val(), reset: false };
            cam.rx_clock.next = Clocking { high: high && cam.mii_rx_clk.val(), reset: false };
        });
    }

    circuit_pins! {
        inputs: address, line_rx, claim_rx, s_axis_tdata, s_axis_tvalid, s_axis_tlast, m_axis_tready, tx_backlog,
            s_axil_awaddr, s_axil_awvalid, s_axil_wdata, s_axil_wstrb, s_axil_wvalid, s_axil_bready, s_axil_araddr,
            s_axil_arvalid, s_axil_rready, mii_tx_clk, mii_rx_clk, mii_rxd, mii_rx_dv, mii_rx_er, mii_crs, mii_col,
            rmii_rxd, rmii_crs_dv, rmii_rx_er, mdio_i, host_clk, host_rst, s_axis_urgent_tdata, s_axis_urgent_tvalid,
            s_axis_urgent_tlast, tx_flush, rmii_no_link;
        outputs: line_tx, line_tx_en, claim_tx, s_axis_tready, m_axis_tdata, m_axis_tvalid, m_axis_tlast, m_axis_tuser,
            tx_status_valid, tx_status, stat_collision, stat_no_ack, stat_rx_frame, stat_crc_error, stat_runt,
            stat_oversize, stat_overflow, stat_duplicate, stat_jabber, s_axil_awready, s_axil_wready, s_axil_bresp,
            s_axil_bvalid, s_axil_arready, s_axil_rdata, s_axil_rresp, s_axil_rvalid, irq, mii_txd, mii_tx_en, rmii_txd,
            rmii_tx_en, mdc, mdio_o, mdio_oe, s_axis_urgent_tready, tx_status_urgent;
    }
}
