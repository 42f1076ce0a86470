//! The AXI4-Lite ports on the host's clock.

use super::axi_lite::{AxiLiteMaster, AxiLitePins};
use super::map::NO_ANSWER;
use super::watchdog::Watchdog;
use crate::blocks::Crossing;
use crate::hdl::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum BridgeState {
    Idle,
    Accepting,
    Waiting,
    Answering,
}

/// Carries one access at a time to the registers, which run on `clk`, and brings back the answer and the interrupt.
///
/// When `clk` stands still it answers an access itself, with an error. One that has been sent cannot be called back, and
/// is carried out when `clk` returns; a notice of the time-out follows it. Those that come meanwhile are never sent.
#[derive(LogicBlock, Default)]
pub(crate) struct Bridge {
    pub host_clock: Signal<In, Clocking>,
    /// `clk` without `rst`.
    pub clock: Signal<In, Clocking>,
    /// # On the host's clock
    pub host: AxiLitePins,
    pub host_rresp: Signal<Out, Bits<2>>,
    pub host_wdata: Signal<In, Bits<32>>,
    pub host_irq: Signal<Out, Bit>,
    /// # On `clk`
    pub bus: AxiLiteMaster,
    pub wdata: Signal<Out, Bits<32>>,
    pub irq: Signal<In, Bit>,
    /// High for one cycle, between two accesses, after the host has been reset.
    pub restarted: Signal<Out, Bit>,
    /// Likewise, after an access has timed out.
    pub timed_out: Signal<Out, Bit>,
    refuses_reads: Constant<Bit>,
    no_answer: Constant<Bits<32>>,
    /// From the lowest bit: the data, the two offsets, a write, of a whole word, a notice, of a reset.
    commands: Crossing<52>,
    watchdog: Watchdog,
    state: Register<BridgeState>,
    is_write: Register<Bit>,
    /// The access has been sent, and the registers' answer is still wanted.
    sent: Register<Bit>,
    in_reset: Register<Bit>,
    owes_notice: Register<Bit>,
    /// From a reset until the registers have taken its notice.
    restarting: Register<Bit>,
    /// The registers hold their answer still until the next access.
    answer_landed: Register<Bits<32>>,
    refusal_landed: Register<Bits<2>>,
    irq_metastable: Register<Bit>,
    irq_seen: Register<Bit>,
    noticing: Register<Bit>,
    resetting: Register<Bit>,
    asked: Signal<Local, Bit>,
    is_free: Signal<Local, Bit>,
    lands: Signal<Local, Bit>,
    takes_notice: Signal<Local, Bit>,
    writes_next: Signal<Local, Bit>,
    is_access: Signal<Local, Bit>,
}

impl Bridge {
    pub fn new(refuses_reads: bool) -> Self {
        Self {
            refuses_reads: refuses_reads.into(),
            no_answer: NO_ANSWER.into(),
            watchdog: Watchdog::new(),
            in_reset: Register::new(true),
            owes_notice: Register::new(true),
            restarting: Register::new(true),
            answer_landed: Register::without_reset(),
            refusal_landed: Register::without_reset(),
            irq_metastable: Register::without_reset().synchronising(),
            irq_seen: Register::without_reset().synchronising(),
            ..Self::default()
        }
    }
}

impl Logic for Bridge {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, host_clock, state, is_write, answer_landed, refusal_landed, irq_metastable, irq_seen);
        dff_setup!(self, host_clock, sent, in_reset, owes_notice, restarting);
        dff_setup!(self, clock, noticing, resetting);
        self.watchdog.host_clock.next = self.host_clock.val();
        self.watchdog.clock.next = self.clock.val();
        self.watchdog.waiting.next = self.commands.busy.val();
        self.commands.from_clock.next = self.host_clock.val();
        self.commands.to_clock.next = self.clock.val();
        self.irq_metastable.d.next = self.irq.val();
        self.irq_seen.d.next = self.irq_metastable.q.val();

        self.writes_next.next =
            self.host.awvalid.val() && self.host.wvalid.val() && !(self.host.arvalid.val() && self.is_write.q.val());
        self.commands.word.next = (bit_cast::<52, 32>(self.host_wdata.val())
            | (bit_cast::<52, 8>(self.host.awaddr.val() & 0xFC) << 32)
            | (bit_cast::<52, 8>(self.host.araddr.val() & 0xFC) << 40))
            .replace_bit(48, self.writes_next.val())
            .replace_bit(49, self.host.wstrb.val().all())
            .replace_bit(50, self.owes_notice.q.val())
            .replace_bit(51, self.restarting.q.val());
        self.in_reset.d.next = false;
        self.asked.next =
            (self.state.q.val() == BridgeState::Idle) && (self.writes_next.val() || self.host.arvalid.val());
        self.commands.send.next = !self.in_reset.q.val() && (self.owes_notice.q.val() || self.asked.val());
        self.owes_notice.d.next = self.owes_notice.q.val() && (self.in_reset.q.val() || self.commands.busy.val());
        self.is_free.next = !self.owes_notice.q.val() && !self.commands.busy.val();
        self.restarting.d.next = self.restarting.q.val() && !self.is_free.val();
        // A handler could neither clear nor mask an interrupt while nothing answers, and would be entered for ever.
        self.host_irq.next = self.irq_seen.q.val() && !self.restarting.q.val() && !self.watchdog.expired.val();

        self.lands.next =
            (self.state.q.val() == BridgeState::Waiting) && self.sent.q.val() && !self.commands.busy.val();
        if self.lands.val() {
            self.answer_landed.d.next = self.bus.rdata.val();
            self.refusal_landed.d.next = self.bus.bresp.val();
        }
        if !self.sent.q.val() {
            self.answer_landed.d.next = self.no_answer.val();
        }
        match self.state.q.val() {
            BridgeState::Idle => {
                if self.asked.val() && (self.is_free.val() || (self.watchdog.expired.val() && !self.in_reset.q.val())) {
                    self.sent.d.next = self.is_free.val();
                    self.is_write.d.next = self.writes_next.val();
                    self.state.d.next = BridgeState::Accepting;
                }
            }
            BridgeState::Accepting => self.state.d.next = BridgeState::Waiting,
            BridgeState::Waiting => {
                if !self.sent.q.val() || self.lands.val() {
                    self.state.d.next = BridgeState::Answering;
                } else if self.watchdog.expired.val() {
                    self.sent.d.next = false;
                    self.owes_notice.d.next = true;
                }
            }
            _ => {
                if (self.is_write.q.val() && self.host.bready.val())
                    || (!self.is_write.q.val() && self.host.rready.val())
                {
                    self.state.d.next = BridgeState::Idle;
                }
            }
        }
        self.host.write_ready.next = (self.state.q.val() == BridgeState::Accepting) && self.is_write.q.val();
        self.host.arready.next = (self.state.q.val() == BridgeState::Accepting) && !self.is_write.q.val();
        self.host.bvalid.next = (self.state.q.val() == BridgeState::Answering) && self.is_write.q.val();
        self.host.rvalid.next = (self.state.q.val() == BridgeState::Answering) && !self.is_write.q.val();
        self.host.bresp.next = self.refusal_landed.q.val();
        self.host_rresp.next = 0.into();
        if self.refuses_reads.val() {
            self.host_rresp.next = self.refusal_landed.q.val();
        }
        if !self.sent.q.val() {
            self.host.bresp.next = 2.into();
            self.host_rresp.next = 2.into();
        }
        self.host.rdata.next = self.answer_landed.q.val();

        self.is_access.next = self.commands.valid.val() && !self.commands.arrived.val().get_bit(50);
        self.wdata.next = self.commands.arrived.val().get_bits::<32>(0);
        self.bus.awaddr.next = self.commands.arrived.val().get_bits::<8>(32);
        self.bus.araddr.next = self.commands.arrived.val().get_bits::<8>(40);
        self.bus.awvalid.next = self.is_access.val() && self.commands.arrived.val().get_bit(48);
        self.bus.wvalid.next = true;
        self.bus.wstrb.next = bits::<4>(0xE).replace_bit(0, self.commands.arrived.val().get_bit(49));
        self.bus.arvalid.next = self.is_access.val() && !self.commands.arrived.val().get_bit(48);
        self.bus.bready.next = true;
        self.bus.rready.next = true;
        self.takes_notice.next = self.commands.valid.val() && !self.is_access.val() && !self.noticing.q.val();
        self.noticing.d.next = self.takes_notice.val();
        self.resetting.d.next = self.takes_notice.val() && self.commands.arrived.val().get_bit(51);
        self.commands.take.next = self.noticing.q.val() || self.bus.bvalid.val() || self.bus.rvalid.val();
        self.restarted.next = self.resetting.q.val();
        self.timed_out.next = self.noticing.q.val() && !self.resetting.q.val();
    }
}
