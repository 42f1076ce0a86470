//! The registers of a build, wired to the bus on one side and to the CAM on the other.

use super::axi_lite::{AxiLite, AxiLitePins};
use super::cell::Cell;
use super::counters::Counters;
use super::description::Role;
use super::frames::FrameAccessSource;
use super::map::fitted;
use super::mdio::{Mdio, MdioPins};
use super::observed::Observed;
use crate::blocks::only_if;
use crate::hdl::prelude::*;
use crate::link::SettingsSource;
use crate::spec::Parameters;

/// The AXI4-Lite slave and a cell for each register.
#[derive(LogicBlock, Default)]
pub(crate) struct Registers {
    pub clock: Signal<In, Clocking>,
    /// For the bus and MDIO, which with a host clock outlast `rst`.
    pub kept_clock: Signal<In, Clocking>,
    /// For the interrupt, which with a host clock is reset with the host.
    pub irq_clock: Signal<In, Clocking>,
    pub bus: AxiLitePins,
    pub wdata: Signal<In, Bits<32>>,
    pub irq: Signal<Out, Bit>,
    /// High for one cycle between two accesses: some have timed out on the host's clock.
    pub timed_out: Signal<In, Bit>,
    /// The port `address`.
    pub default_address: Signal<In, Bits<16>>,
    pub default_address_high: Signal<In, Bits<32>>,
    pub observed: Observed,
    pub settings: SettingsSource,
    pub frames: FrameAccessSource,
    pub management: MdioPins,
    has_frames: Constant<Bit>,
    has_host_clock: Constant<Bit>,
    /// How much longer than the slot a message is, unless `fixed_message_bits` says how long it is.
    message_margin_bits: Constant<Bits<24>>,
    fixed_message_bits: Constant<Bits<24>>,
    commit_margin_bits: Constant<Bits<24>>,
    slave: AxiLite,
    roles: Vec<Constant<Role>>,
    cells: Vec<Cell>,
    answers: Vec<Signal<Local, Bits<32>>>,
    counters: Vec<Counters>,
    mdio: Vec<Mdio>,
    last_status: Register<Bits<3>>,
    events: Register<Bits<15>>,
    time_outs: Register<Bits<4>>,
    in_reset: Register<Bit>,
    /// The host has made an access since its own reset. Before that, `rst` undoes nothing that it knows of.
    attended: Register<Bit>,
    /// `rst` has come since then. It is told when it ends, since it would undo what a handler writes before.
    undone: Register<Bit>,
    message_bits: Register<Bits<24>>,
    min_frame_bytes: Register<Bits<24>>,
    commit_byte: Register<Bits<24>>,
    interrupt: Register<Bit>,
    pending: Signal<Local, Bits<32>>,
    unmasked: Signal<Local, Bits<32>>,
    counters_answer: Signal<Local, Bits<32>>,
    mdio_answer: Signal<Local, Bits<32>>,
    /// The cell of IRQ_STATUS, which that of IRQ_MASK follows.
    _first_irq: usize,
    _past_irq: usize,
}

impl Registers {
    pub fn new(parameters: &Parameters) -> Self {
        let mut registers = fitted(parameters);
        registers.retain(|register| match register.description.role {
            Role::Frames | Role::Mdio => false,
            Role::Count => !parameters.frame_registers,
            _ => true,
        });
        let first_irq = registers.iter().take_while(|register| register.description.role != Role::IrqStatus).count();
        let follows_slot = parameters.message_bits >= parameters.slot_bits && parameters.slot_bits > 0;
        let longest = parameters.longest_message_bits();
        Self {
            message_margin_bits: parameters.message_bits.saturating_sub(parameters.slot_bits).into(),
            fixed_message_bits: if follows_slot { 0 } else { parameters.message_bits }.into(),
            commit_margin_bits: parameters.commit_margin_bits().into(),
            has_frames: parameters.frame_registers.into(),
            has_host_clock: parameters.host_clock.into(),
            in_reset: Register::new(true),
            slave: AxiLite::new(parameters.frame_registers),
            counters: only_if(parameters.frame_registers, Counters::new),
            mdio: only_if(parameters.has_mdio(), || Mdio::new(parameters.clocks_per_bit)),
            _first_irq: first_irq,
            _past_irq: first_irq + 2,
            commit_byte: Register::without_reset().up_to(longest / 8),
            roles: registers.iter().map(|register| Constant::new(register.description.role)).collect(),
            cells: registers.iter().map(Cell::new).collect(),
            answers: (0..=registers.len()).map(|_| Signal::default()).collect(),
            message_bits: Register::without_reset().up_to(longest),
            min_frame_bytes: Register::without_reset().up_to(parameters.most_min_frame_bytes()),
            ..Self::default()
        }
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last_status, message_bits, min_frame_bytes, commit_byte, in_reset);
        dff_setup!(self, kept_clock, events, time_outs);
        dff_setup!(self, irq_clock, interrupt, attended, undone);
        clock!(self, kept_clock, slave);
        AxiLitePins::link(&mut self.bus, &mut self.slave.pins);
        self.in_reset.d.next = false;
        self.attended.d.next = self.has_host_clock.val() && (self.attended.q.val() || self.slave.start.val());
        self.undone.d.next = self.attended.q.val() && self.in_reset.q.val();
        self.time_outs.d.next = self.time_outs.q.val() + self.timed_out.val();
        self.events.d.next = (bit_cast::<15, 9>(self.observed.events.val()) << 2)
            .replace_bit(0, self.observed.status_valid.val() && !self.observed.status.val().any())
            .replace_bit(1, self.observed.status_valid.val() && self.observed.status.val().any())
            .replace_bit(11, self.has_frames.val() && (self.slave.erred.val() || self.timed_out.val()))
            .replace_bit(12, self.frames.tx_done.val())
            .replace_bit(13, self.frames.rx_waiting.val())
            .replace_bit(14, self.undone.q.val() && !self.in_reset.q.val());
        if self.observed.status_valid.val() {
            self.last_status.d.next = self.observed.status.val();
        }

        // A setting without a register is one that the build does not use.
        self.settings.enable.next = false;
        self.settings.multicast.next = false;
        self.settings.promiscuous.next = false;
        self.settings.address.next = 0.into();
        self.settings.readdressed.next = false;
        self.settings.address_high.next = 0.into();
        self.settings.attempts.next = 0.into();
        self.settings.slot_bits.next = 0.into();
        self.settings.gap_bits.next = 0.into();
        self.settings.ack_window_bits.next = 0.into();
        self.settings.policy_0.next = 0.into();
        self.settings.policy_1.next = 0.into();
        self.settings.policy_2.next = 0.into();
        self.settings.policy_3.next = 0.into();
        self.settings.policy_4.next = 0.into();

        self.frames.offset.next = self.slave.offset.val();
        self.frames.data.next = self.wdata.val();
        self.frames.is_read.next = self.slave.reads.val();
        self.frames.is_write.next = self.slave.writes_word.val();
        self.frames.start.next = false;
        self.frames.timed_out.next = self.timed_out.val();
        self.slave.done.next = self.frames.done.val();
        self.slave.read_refused.next = self.frames.refused.val();
        self.slave.accepted.next = self.frames.accepted.val();
        self.counters_answer.next = 0.into();
        for i in 0..self.counters.len() {
            self.counters[i].clock.next = self.clock.val();
            self.counters[i].kept_clock.next = self.kept_clock.val();
            self.counters[i].events.next = self.events.q.val().get_bits::<11>(0);
            self.counters[i].offset.next = self.slave.offset.val();
            self.counters[i].is_write.next = self.slave.writes_word.val();
            self.counters[i].start.next = self.slave.start.val();
            self.frames.start.next = self.counters[i].done.val();
            self.counters_answer.next = self.counters[i].answer.val();
            if self.counters[i].accepts.val() {
                self.slave.accepted.next = true;
            }
        }
        self.mdio_answer.next = 0.into();
        for i in 0..self.mdio.len() {
            // A frame that `rst` cut short would be ended by the next one's preamble, which the PHY takes for data.
            self.mdio[i].clock.next = self.kept_clock.val();
            MdioPins::link(&mut self.management, &mut self.mdio[i].pins);
            self.mdio[i].offset.next = self.slave.offset.val();
            self.mdio[i].data.next = self.wdata.val();
            self.mdio[i].write.next = self.slave.write.val();
            self.mdio_answer.next = self.mdio[i].answer.val();
            if self.mdio[i].accepts.val() {
                self.slave.accepted.next = true;
            }
        }

        for i in 0..self._first_irq {
            self.cells[i].clock.next = self.clock.val();
        }
        for i in self._first_irq..self._past_irq {
            self.cells[i].clock.next = self.irq_clock.val();
        }
        for i in self._past_irq..self.cells.len() {
            self.cells[i].clock.next = self.clock.val();
        }
        self.answers[0].next = self.frames.answer.val() | self.counters_answer.val() | self.mdio_answer.val();
        self.pending.next = 0.into();
        self.unmasked.next = 0.into();
        for i in 0..self.cells.len() {
            self.cells[i].offset.next = self.slave.offset.val();
            self.cells[i].data.next = self.wdata.val();
            self.cells[i].write.next = self.slave.write.val();
            self.cells[i].supplied.next = bit_cast::<32, 15>(self.events.q.val());
            self.cells[i].may_change.next = self.observed.may_readdress.val();
            self.answers[i + 1].next = self.answers[i].val() | self.cells[i].answer.val();
            if self.cells[i].accepts.val() {
                self.slave.accepted.next = true;
            }
            match self.roles[i].val() {
                Role::Control => {
                    self.settings.enable.next = self.cells[i].value.val().get_bit(0);
                    self.settings.multicast.next = self.cells[i].value.val().get_bit(1);
                    self.settings.promiscuous.next = self.cells[i].value.val().get_bit(2);
                }
                Role::Status => {
                    self.cells[i].supplied.next = ((bit_cast::<32, 3>(self.last_status.q.val()) << 4)
                        | (bit_cast::<32, 2>(self.frames.turns.val()) << 17)
                        | (bit_cast::<32, 4>(self.time_outs.q.val()) << 20))
                        .replace_bit(0, self.observed.carrier.val())
                        .replace_bit(1, self.observed.tx_waiting.val())
                        .replace_bit(
                            2,
                            self.frames.rx_waiting.val() || (self.observed.rx_waiting.val() && !self.has_frames.val()),
                        )
                        .replace_bit(3, self.frames.tx_done.val())
                        .replace_bit(7, self.frames.tx_open.val())
                        .replace_bit(8, self.frames.rx_open.val())
                        .replace_bit(9, self.frames.tx_pending.val());
                }
                Role::Health => self.cells[i].supplied.next = bits::<32>(0).replace_bit(0, self.observed.deaf.val()),
                Role::AddressLow => {
                    self.cells[i].supplied.next = bit_cast::<32, 16>(self.default_address.val());
                    self.settings.readdressed.next = self.cells[i].applied.val();
                    self.settings.address.next = self.cells[i].value.val().get_bits::<16>(0);
                }
                Role::AddressHigh => {
                    self.cells[i].supplied.next = self.default_address_high.val();
                    self.settings.address_high.next = self.cells[i].value.val();
                }
                Role::IrqStatus => self.pending.next = self.cells[i].value.val(),
                Role::IrqMask => self.unmasked.next = self.cells[i].value.val(),
                Role::Attempts => self.settings.attempts.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::Slot => {
                    // A signal is judged by one length from its start to its end.
                    self.cells[i].may_change.next = !self.observed.busy.val();
                    self.settings.slot_bits.next = self.cells[i].value.val().get_bits::<24>(0);
                    self.message_bits.d.next =
                        self.cells[i].value.val().get_bits::<24>(0) + self.message_margin_bits.val();
                }
                Role::Gap => self.settings.gap_bits.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::AckWindow => self.settings.ack_window_bits.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::Setting0 => self.settings.policy_0.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::Setting1 => self.settings.policy_1.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::Setting2 => self.settings.policy_2.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::Setting3 => self.settings.policy_3.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::Setting4 => self.settings.policy_4.next = self.cells[i].value.val().get_bits::<24>(0),
                Role::Shown0 => self.cells[i].supplied.next = bit_cast::<32, 24>(self.observed.policy_0.val()),
                Role::Shown1 => self.cells[i].supplied.next = bit_cast::<32, 24>(self.observed.policy_1.val()),
                Role::Shown2 => self.cells[i].supplied.next = bit_cast::<32, 24>(self.observed.policy_2.val()),
                Role::Shown3 => self.cells[i].supplied.next = bit_cast::<32, 24>(self.observed.policy_3.val()),
                _ => {}
            }
        }
        for i in self.cells.len()..self.answers.len() {
            self.slave.answer.next = self.answers[i].val();
        }
        self.interrupt.d.next = (self.pending.val() & self.unmasked.val()).any();
        self.irq.next = self.interrupt.q.val();

        // `Parameters::frame_bytes_outlasting`, in hardware.
        self.min_frame_bytes.d.next = (self.message_bits.q.val() + (self.message_bits.q.val() >> 5) + 9) >> 3;
        // `Parameters::commit_byte`, likewise.
        self.commit_byte.d.next = (self.message_bits.q.val() - self.commit_margin_bits.val()) >> 3;
        self.settings.commit_byte.next = self.commit_byte.q.val();
        self.settings.message_bits.next = self.message_bits.q.val();
        self.settings.min_frame_bytes.next = self.min_frame_bytes.q.val();
        if self.fixed_message_bits.val().any() {
            self.settings.message_bits.next = self.fixed_message_bits.val();
            self.settings.min_frame_bytes.next = 0.into();
            self.settings.commit_byte.next = 0.into();
        }
    }
}
