//! The blocks of a CAM, wired together.

use crate::access::{AccessPolicy, DynPolicy};
use crate::blocks::{Random, only_if};
use crate::hdl::prelude::*;
use crate::host::ArrivalsSource;
use crate::link::{AckWindow, Deafness, Receiver, Responder, Sender, Settings, SignalTimer, TableClear, Transmitter};
use crate::phy::{self, DynPhy, PhyPins};
use crate::registers::Shown;
use crate::spec::{Ack, Parameters, Phy};

/// Everything but the source of the settings. Ports without a comment are those of the Verilog module.
#[derive(LogicBlock, Default)]
pub(crate) struct Mac {
    pub clock: Signal<In, Clocking>,
    /// For what outlasts `rst` in a build with a host clock.
    pub kept_clock: Signal<In, Clocking>,
    /// The clocks of an MII.
    pub tx_clock: Signal<In, Clocking>,
    pub rx_clock: Signal<In, Clocking>,
    pub settings: Settings,
    pub line: PhyPins,
    pub pins: Pins,
    pub state: Shown,
    pub arrivals: ArrivalsSource,
    phy: DynPhy,
    signal_timer: SignalTimer,
    rx: Receiver,
    tx: Transmitter,
    sender: Sender,
    responder: Responder,
    deafness: Vec<Deafness>,
    ack_window: Vec<AckWindow>,
    sweep: Vec<TableClear>,
    random: Random,
    policy: DynPolicy,
    monitors: Constant<Bit>,
    occupied: Register<Bit>,
    collision_event: Register<Bit>,
    deaf: Signal<Local, Bit>,
    reserved: Signal<Local, Bit>,
    heard_twin: Signal<Local, Bit>,
    sweeping: Signal<Local, Bit>,
    sweep_index: Signal<Local, Bits<16>>,
}

/// What passes straight between the [`Mac`] and the outside.
#[derive(LogicInterface, Default)]
pub(crate) struct Pins {
    pub claim_rx: Signal<In, Bit>,
    pub claim_tx: Signal<Out, Bit>,
    pub s_axis_tdata: Signal<In, Bits<8>>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub s_axis_urgent_tdata: Signal<In, Bits<8>>,
    pub s_axis_urgent_tvalid: Signal<In, Bit>,
    pub s_axis_urgent_tready: Signal<Out, Bit>,
    pub s_axis_urgent_tlast: Signal<In, Bit>,
    pub tx_flush: Signal<In, Bit>,
    /// While high, both queues forget a half-written frame, with no status. No byte is offered meanwhile.
    pub tx_abandon: Signal<In, Bit>,
    /// The free bytes of each queue, at most three cycles ago.
    pub tx_room: Signal<Out, Bits<17>>,
    pub tx_urgent_room: Signal<Out, Bits<17>>,
    /// High for one cycle when an attempt at a host's frame starts.
    pub tx_started: Signal<Out, Bit>,
    /// While high, no frame is taken up, refused or flushed. It rises in the cycle after a status.
    pub status_blocked: Signal<In, Bit>,
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tuser: Signal<Out, Bit>,
    pub tx_backlog: Signal<In, Bits<8>>,
    pub tx_status_valid: Signal<Out, Bit>,
    pub tx_status: Signal<Out, Bits<3>>,
    pub tx_status_urgent: Signal<Out, Bit>,
    pub stat_collision: Signal<Out, Bit>,
    pub stat_no_ack: Signal<Out, Bit>,
    pub stat_rx_frame: Signal<Out, Bit>,
    pub stat_crc_error: Signal<Out, Bit>,
    pub stat_runt: Signal<Out, Bit>,
    pub stat_oversize: Signal<Out, Bit>,
    pub stat_overflow: Signal<Out, Bit>,
    pub stat_duplicate: Signal<Out, Bit>,
    pub stat_jabber: Signal<Out, Bit>,
}

impl Mac {
    pub fn new(parameters: &Parameters, policy: Box<dyn AccessPolicy>) -> Self {
        Self {
            phy: phy::build(parameters),
            signal_timer: SignalTimer::new(parameters),
            rx: Receiver::new(parameters),
            tx: Transmitter::new(parameters),
            sender: Sender::new(parameters),
            responder: Responder::new(parameters),
            monitors: parameters.monitor.into(),
            // An Ethernet PHY that hears nothing loses its link and sends nothing, and traffic must resume when that is back.
            deafness: only_if(parameters.phy == Phy::Manchester && !parameters.monitor, Deafness::new),
            ack_window: only_if(parameters.ack == Ack::Frame, || AckWindow::new(parameters)),
            sweep: only_if(parameters.ack == Ack::Frame, || TableClear::new(parameters)),
            policy: DynPolicy::new(policy),
            ..Self::default()
        }
    }
}

impl Logic for Mac {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, occupied, collision_event);
        clock!(self, clock, phy, signal_timer, rx, tx, sender, responder, random, policy);
        self.phy.tx_clock.next = self.tx_clock.val();
        self.phy.rx_clock.next = self.rx_clock.val();
        PhyPins::link(&mut self.line, &mut self.phy.pins);
        self.phy.port.run.next = self.tx.busy.val();
        self.phy.port.valid.next = self.tx.valid.val();
        self.phy.port.value.next = self.tx.value.val();
        self.phy.port.jam.next = self.tx.jam.val();
        self.phy.port.mark.next = self.tx.mark.val();
        self.signal_timer.carrier.next = self.phy.port.carrier.val();
        self.signal_timer.ending.next = self.phy.port.carrier_ending.val();
        self.signal_timer.message_bits.next = self.settings.message_bits.val();

        self.deaf.next = false;
        self.signal_timer.run.next = false;
        self.sender.held.next = self.monitors.val();
        for i in 0..self.deafness.len() {
            self.deafness[i].clock.next = self.clock.val();
            self.deafness[i].transmitted.next = self.tx.done.val();
            self.deafness[i].no_echo.next = self.phy.port.no_echo.val();
            self.deafness[i].activity.next = self.phy.port.activity.val();
            self.deafness[i].carrier.next = self.phy.port.carrier.val();
            self.deafness[i].period_over.next = self.signal_timer.period_over.val();
            self.deaf.next = self.deafness[i].deaf.val();
            self.signal_timer.run.next = self.deafness[i].timing.val();
            self.sender.held.next = self.deafness[i].held.val();
        }

        self.heard_twin.next = self.signal_timer.message_end.val() && self.rx.intact.val() && self.rx.from_twin.val();
        self.sweeping.next = false;
        self.sweep_index.next = 0.into();
        for i in 0..self.sweep.len() {
            self.sweep[i].clock.next = self.clock.val();
            self.sweep[i].forget.next = self.heard_twin.val() || self.settings.readdressed.val();
            self.sweep[i].written.next = self.rx.table_written.val() || self.sender.table_written.val();
            self.sweeping.next = self.sweep[i].busy.val();
            self.sweep_index.next = self.sweep[i].index.val();
        }

        Settings::link(&mut self.settings, &mut self.rx.settings);
        ArrivalsSource::link(&mut self.arrivals, &mut self.rx.arrivals);
        self.rx.kept_clock.next = self.kept_clock.val();
        self.rx.valid.next = self.phy.port.rx_valid.val();
        self.rx.value.next = self.phy.port.rx_value.val();
        self.rx.bits_end.next = self.phy.port.rx_end.val();
        self.rx.marked.next = self.phy.port.rx_marked.val();
        self.rx.past_preamble.next = self.signal_timer.past_preamble.val();
        self.rx.sweeping.next = self.sweeping.val();
        self.rx.sweep_index.next = self.sweep_index.val();
        self.rx.signal_end.next = self.signal_timer.signal_end.val();
        self.rx.message_end.next = self.signal_timer.message_end.val();
        self.rx.sending.next = self.tx.busy.val();
        self.rx.tready.next = self.pins.m_axis_tready.val();

        self.reserved.next = false;
        for i in 0..self.ack_window.len() {
            self.ack_window[i].clock.next = self.clock.val();
            self.ack_window[i].window_bits.next = self.settings.ack_window_bits.val();
            self.ack_window[i].carrier.next = self.phy.port.carrier.val();
            self.ack_window[i].open.next = self.signal_timer.message_end.val()
                && !(self.rx.intact.val() && (self.rx.is_ack.val() || self.rx.broadcast.val()));
            self.reserved.next = self.ack_window[i].reserved.val();
        }
        self.occupied.d.next = self.phy.port.activity.val()
            || self.phy.port.carrier.val()
            || self.signal_timer.signal_end.val()
            || self.reserved.val()
            || self.tx.busy.val();

        self.responder.message_end.next = self.signal_timer.message_end.val();
        self.responder.stopped.next = self.rx.stopped.val();
        self.responder.complete.next = self.rx.complete.val();
        self.responder.unicast.next = self.rx.unicast.val();
        self.responder.addressed.next = self.rx.addressed.val();
        self.responder.received.next = self.rx.received.val();
        self.responder.is_data.next = self.rx.is_data.val();
        self.responder.no_answer.next = self.rx.unsure.val();
        self.responder.source.next = self.rx.source.val();
        self.responder.doubted.next = self.rx.doubted.val();
        self.responder.renumbered.next = self.rx.renumbered.val();
        self.responder.answer_number.next = self.rx.answer_number.val();
        self.responder.answer_broadcast.next = self.policy.port.answer_broadcast.val();
        self.responder.announce.next = self.policy.port.announce.val();
        self.responder.sending.next = self.tx.busy.val();

        self.sender.attempts.next = self.settings.attempts.val();
        self.sender.buffered.next = self.tx.has_frame.val();
        self.sender.retired.next = self.tx.retired.val();
        self.sender.refused.next = self.tx.refused.val();
        self.sender.condemned.next = self.tx.condemned.val();
        self.sender.no_answer.next = self.tx.no_answer.val();
        self.sender.own_attempts.next = self.tx.own_attempts.val();
        self.sender.deaf.next = self.deaf.val();
        self.sender.give_up.next = self.policy.port.give_up.val();
        // A `go` may be left over from a frame that an urgent one has displaced.
        self.sender.go.next = self.policy.port.go.val() && self.tx.may_start.val();
        self.sender.forfeit.next = self.policy.port.forfeit.val();
        self.sender.collision_counts.next = !self.policy.port.collision_is_free.val();
        self.sender.line_is_open.next = self.policy.port.line_is_open.val();
        self.sender.round_over.next = self.policy.port.round_over.val();
        self.sender.round_passed.next = self.policy.port.round_passed.val();
        self.sender.transmitter_free.next = !self.tx.busy.val() && !self.responder.start.val();
        self.sender.transmitted.next = self.tx.done.val();
        self.sender.met_collision.next = self.tx.collided.val();
        self.sender.late.next = self.tx.late.val();
        self.sender.whole.next = self.tx.whole.val();
        self.sender.no_echo.next = self.phy.port.no_echo.val();
        self.sender.was_broadcast.next = self.tx.broadcast.val();
        self.sender.tail_jam.next = self.responder.jam.val();
        self.sender.busy.next = self.occupied.q.val();
        self.sender.carrier.next = self.phy.port.carrier.val();
        self.sender.differs.next = self.phy.port.collision.val();
        self.sender.signal_end.next = self.signal_timer.signal_end.val();
        self.sender.jabber.next = self.signal_timer.jabber.val();
        self.sender.in_frame.next = self.rx.in_frame.val();
        self.sender.destination.next = self.tx.peer.val();
        self.sender.destination_known.next = self.tx.peer_known.val();
        self.sender.heard_intact.next = self.rx.intact.val();
        self.sender.heard_answer.next = !self.rx.is_data.val() && self.rx.unicast.val();
        self.sender.heard_ack.next = self.rx.is_ack.val();
        self.sender.heard_renumber.next = self.rx.renumber.val();
        self.sender.heard_unsure.next = self.rx.unsure.val();
        self.sender.heard_source.next = self.rx.source.val();
        self.sender.heard_twin.next = self.heard_twin.val();
        self.sender.sweeping.next = self.sweeping.val();
        self.sender.sweep_index.next = self.sweep_index.val();
        self.sender.heard_sequence.next = self.rx.sequence_number.val();

        self.tx.min_frame_bytes.next = self.settings.min_frame_bytes.val();
        self.tx.commit_byte.next = self.settings.commit_byte.val();
        self.tx.address.next = self.settings.address.val();
        self.tx.tdata.next = self.pins.s_axis_tdata.val();
        self.tx.tvalid.next = self.pins.s_axis_tvalid.val();
        self.tx.tlast.next = self.pins.s_axis_tlast.val();
        self.tx.urgent_tdata.next = self.pins.s_axis_urgent_tdata.val();
        self.tx.urgent_tvalid.next = self.pins.s_axis_urgent_tvalid.val();
        self.tx.urgent_tlast.next = self.pins.s_axis_urgent_tlast.val();
        self.tx.abandon.next = self.pins.tx_abandon.val();
        self.tx.flush.next = self.pins.tx_flush.val();
        self.tx.status_blocked.next = self.pins.status_blocked.val();
        self.tx.taken.next = self.phy.port.taken.val();
        self.tx.finished.next = self.phy.port.finished.val();
        self.tx.collision.next = self.phy.port.collision.val();
        self.tx.message.next = self.signal_timer.message.val();
        self.tx.start_frame.next = self.sender.start.val();
        self.tx.new_frame.next = self.sender.new_frame.val();
        self.tx.retire.next = self.sender.done.val();
        self.tx.drop_frame.next = self.sender.dropped.val();
        self.tx.vacant.next = self.sender.vacant.val();
        self.tx.may_yield.next = self.sender.may_yield.val();
        self.tx.sequence_field.next = self.sender.sequence_field.val();
        self.tx.in_step.next = self.sender.in_step.val();
        self.tx.start_reply.next = self.responder.start.val();
        self.tx.jam_only.next = self.responder.jam.val();
        self.tx.reply.next = self.responder.replying.val();
        self.tx.negative.next = self.responder.negative.val();
        self.tx.in_round.next = self.responder.in_round.val();
        self.tx.announcement.next = self.responder.announcement.val();
        self.tx.reply_to.next = self.responder.reply_to.val();
        self.tx.reply_number.next = self.responder.number.val();
        self.tx.renumbered.next = self.responder.renumber.val();
        self.tx.unsure.next = self.responder.unsure.val();
        self.tx.soi.next = self.policy.port.soi.val();
        self.tx.roi.next = self.policy.port.roi.val();
        self.tx.phase.next = self.policy.port.phase.val();
        self.collision_event.d.next = self.tx.done.val() && self.tx.collided.val() && !self.phy.port.no_echo.val();

        // It rests on a quiet line, and so does a simulation; traffic has stirred it by the time a frame comes.
        self.random.step.next = self.sender.has_frame.val() || self.phy.port.carrier.val();
        self.random.key.next = self.settings.address_high.val().get_bits::<24>(8)
            ^ ((bit_cast::<24, 32>(self.settings.address_high.val()) << 16)
                | bit_cast::<24, 16>(self.settings.address.val()));

        self.policy.port.address.next = self.settings.address.val();
        self.policy.port.random.next = self.random.value.val();
        self.policy.port.slot_bits.next = self.settings.slot_bits.val();
        self.policy.port.gap_bits.next = self.settings.gap_bits.val();
        self.policy.port.setting_0.next = self.settings.policy_0.val();
        self.policy.port.setting_1.next = self.settings.policy_1.val();
        self.policy.port.setting_2.next = self.settings.policy_2.val();
        self.policy.port.setting_3.next = self.settings.policy_3.val();
        self.policy.port.setting_4.next = self.settings.policy_4.val();
        self.policy.port.carrier.next = self.phy.port.carrier.val();
        self.policy.port.message.next = self.signal_timer.message.val();
        self.policy.port.signal_end.next = self.signal_timer.signal_end.val();
        self.policy.port.message_end.next = self.signal_timer.message_end.val();
        self.policy.port.jabber.next = self.signal_timer.jabber.val();
        self.policy.port.busy.next = self.occupied.q.val();
        self.policy.port.sending.next = self.tx.busy.val();
        self.policy.port.replying.next = self.responder.replying.val();
        self.policy.port.answering.next = self.responder.replying.val() && !self.responder.announcement.val();
        self.policy.port.has_frame.next = self.sender.has_frame.val();
        self.policy.port.frame_ready.next =
            self.sender.ready.val() && self.tx.may_start.val() && self.settings.enable.val();
        self.policy.port.new_frame.next = self.sender.new_frame.val();
        self.policy.port.collided.next = self.sender.collided.val();
        self.policy.port.unacknowledged.next = self.sender.unacknowledged.val();
        self.policy.port.done.next = self.sender.done.val();
        self.policy.port.awaiting_round.next = self.sender.awaiting_round.val();
        self.policy.port.destination.next = self.tx.destination.val();
        self.policy.port.addressee.next = self.tx.peer.val();
        self.policy.port.is_repeat.next = self.sender.is_repeat.val();
        self.policy.port.in_step.next = self.sender.in_step.val();
        self.policy.port.heard_no_answer.next = self.rx.is_data.val() && self.rx.unsure.val();
        self.policy.port.backlog.next = self.pins.tx_backlog.val();
        self.policy.port.crowded.next = self.rx.crowded.val();
        self.policy.port.claim_rx.next = self.pins.claim_rx.val();
        self.policy.port.heard_intact.next = self.rx.intact.val();
        self.policy.port.heard_received.next = self.rx.received.val();
        self.policy.port.heard_unicast.next = self.rx.unicast.val();
        self.policy.port.heard_data.next = self.rx.is_data.val();
        self.policy.port.heard_ack.next = self.rx.is_ack.val();
        self.policy.port.heard_own_ack.next = self.sender.own_ack.val();
        self.policy.port.heard_broadcast.next = self.rx.broadcast.val();
        self.policy.port.heard_soi.next = self.rx.soi.val();
        self.policy.port.heard_roi.next = self.rx.roi.val();
        self.policy.port.heard_source.next = self.rx.source.val();
        self.policy.port.heard_phase.next = self.rx.phase.val();

        self.pins.s_axis_urgent_tready.next = self.tx.urgent_tready.val();
        self.pins.tx_status_urgent.next = self.tx.is_urgent.val();
        self.pins.tx_room.next = bit_cast::<17, 16>(self.tx.room.val());
        self.pins.tx_urgent_room.next = bit_cast::<17, 16>(self.tx.urgent_room.val());
        self.pins.tx_started.next = self.tx.started.val();
        self.pins.claim_tx.next = self.policy.port.claim_tx.val();
        self.pins.s_axis_tready.next = self.tx.tready.val();
        self.pins.m_axis_tdata.next = self.rx.tdata.val();
        self.pins.m_axis_tvalid.next = self.rx.tvalid.val();
        self.pins.m_axis_tlast.next = self.rx.tlast.val();
        self.pins.m_axis_tuser.next = self.rx.tuser.val();
        self.pins.tx_status_valid.next = self.sender.status_valid.val();
        self.pins.tx_status.next = self.sender.status.val();
        self.pins.stat_collision.next = self.collision_event.q.val();
        self.pins.stat_no_ack.next = self.sender.unacknowledged.val();
        self.pins.stat_rx_frame.next = self.rx.stat_rx_frame.val();
        self.pins.stat_crc_error.next = self.rx.stat_crc_error.val();
        self.pins.stat_runt.next = self.rx.stat_runt.val();
        self.pins.stat_oversize.next = self.rx.stat_oversize.val();
        self.pins.stat_overflow.next = self.rx.stat_overflow.val();
        self.pins.stat_duplicate.next = self.rx.stat_duplicate.val();
        self.pins.stat_jabber.next = self.signal_timer.jabber.val();

        self.state.carrier.next = self.phy.port.carrier.val();
        self.state.busy.next = self.occupied.q.val();
        self.state.deaf.next = self.deaf.val();
        self.state.tx_waiting.next = self.sender.has_frame.val();
        self.state.rx_waiting.next = self.rx.tvalid.val();
        self.state.may_readdress.next = self.sender.unheard.val() && !self.tx.busy.val();
        self.state.status_valid.next = self.sender.status_valid.val();
        self.state.status.next = self.sender.status.val();
        self.state.events.next = bits::<9>(0)
            .replace_bit(0, self.pins.stat_collision.val())
            .replace_bit(1, self.pins.stat_no_ack.val())
            .replace_bit(2, self.pins.stat_rx_frame.val())
            .replace_bit(3, self.pins.stat_crc_error.val())
            .replace_bit(4, self.pins.stat_runt.val())
            .replace_bit(5, self.pins.stat_oversize.val())
            .replace_bit(6, self.pins.stat_overflow.val())
            .replace_bit(7, self.pins.stat_duplicate.val())
            .replace_bit(8, self.pins.stat_jabber.val());
        self.state.policy_0.next = self.policy.port.shown_0.val();
        self.state.policy_1.next = self.policy.port.shown_1.val();
        self.state.policy_2.next = self.policy.port.shown_2.val();
        self.state.policy_3.next = self.policy.port.shown_3.val();
    }
}
