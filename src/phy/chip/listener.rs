//! The carrier and the received bits, as the rest of the CAM expects them.

use crate::blocks::{Timer, only_if};
use crate::hdl::prelude::*;
use crate::spec::Parameters;

/// Longer than the others may take to notice the end of a signal.
const LINGER_BITS: u64 = 32;

/// Joins what the chip hears and what the station sends into one signal.
///
/// Some chips hand a station its own frame back and others do not. So the station always hears its own bits from here,
/// and the chip's are ignored until that signal is over: they are its echo, or a collision. Its own bits stop once they
/// miss the wire, so a station without a link gets no frame from itself.
///
/// A chip is slower to show a signal's end than its start. So under a slotted policy the last sender could be heard again
/// before the others' first slot, and would keep the line for ever. There the station's own carrier lingers.
#[derive(LogicBlock, Default)]
pub(crate) struct Listener {
    pub clock: Signal<In, Clocking>,
    /// # From the chip
    /// It senses a carrier.
    pub sensed: Signal<In, Bit>,
    /// It hands over data, which may outlast its carrier.
    pub flowing: Signal<In, Bit>,
    /// High for one cycle with each bit. At most every other cycle.
    pub valid: Signal<In, Bit>,
    pub value: Signal<In, Bit>,
    /// The data is damaged.
    pub error: Signal<In, Bit>,
    /// # From the station's transmission
    pub sending: Signal<In, Bit>,
    pub taken: Signal<In, Bit>,
    pub sent_value: Signal<In, Bit>,
    /// It does not reach the wire.
    pub no_echo: Signal<In, Bit>,
    /// # To the rest of the CAM
    pub rx_valid: Signal<Out, Bit>,
    pub rx_value: Signal<Out, Bit>,
    pub rx_end: Signal<Out, Bit>,
    pub rx_marked: Signal<Out, Bit>,
    pub activity: Signal<Out, Bit>,
    pub carrier: Signal<Out, Bit>,
    pub carrier_ending: Signal<Out, Bit>,
    linger_bits: Constant<Bits<24>>,
    linger: Vec<Timer>,
    lingering: Register<Bit>,
    /// The station has sent during this signal.
    own: Register<Bit>,
    present: Register<Bit>,
    /// Empties from the top once the signal is over. The receiver needs that long to judge the last byte.
    fading: Register<Bits<6>>,
    strobe: Register<Bit>,
    symbol: Register<Bit>,
    stopped: Register<Bit>,
    damaged: Register<Bit>,
}

impl Listener {
    /// How long `carrier` outlasts the inputs.
    pub const HOLD_CLOCKS: u64 = 7;

    pub fn new(parameters: &Parameters) -> Self {
        Self {
            linger_bits: LINGER_BITS.into(),
            linger: only_if(parameters.is_slotted, || Timer::new(parameters.clocks_per_bit, LINGER_BITS)),
            own: Register::without_reset(),
            // The carrier outlives a reset, so a frame that the reset cuts off is followed by a gap.
            fading: Register::without_reset(),
            present: Register::without_reset(),
            symbol: Register::without_reset(),
            stopped: Register::without_reset(),
            damaged: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Listener {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, own, present, fading, strobe, symbol, stopped, damaged, lingering);
        self.lingering.d.next = false;
        for i in 0..self.linger.len() {
            self.linger[i].clock.next = self.clock.val();
            self.linger[i].period.next = self.linger_bits.val();
            self.linger[i].restart.next = self.sending.val() || !self.lingering.q.val();
            self.lingering.d.next = self.sending.val() || (self.lingering.q.val() && !self.linger[i].expired.val());
        }
        self.carrier.next = self.fading.q.val().get_bit(0);
        self.own.d.next = self.sending.val() || (self.own.q.val() && (self.carrier.val() || self.flowing.val()));
        self.present.d.next = self.sending.val()
            || self.lingering.q.val()
            || self.sensed.val()
            || (self.flowing.val() && !self.own.q.val());
        self.fading.d.next = self.fading.q.val() >> 1;
        if self.present.q.val() {
            self.fading.d.next = 0x3F.into();
        }

        self.strobe.d.next = self.valid.val();
        self.symbol.d.next = self.value.val();
        self.stopped.d.next = !self.flowing.val();
        self.damaged.d.next = self.error.val();
        if self.own.q.val() {
            self.strobe.d.next = self.taken.val() && !self.no_echo.val();
            self.symbol.d.next = self.sent_value.val();
            self.stopped.d.next = !self.sending.val();
            self.damaged.d.next = self.no_echo.val();
        }
        if self.damaged.q.val() && self.carrier.val() {
            self.damaged.d.next = true;
        }

        self.rx_valid.next = self.strobe.q.val();
        self.rx_value.next = self.symbol.q.val();
        self.rx_end.next = self.stopped.q.val();
        self.rx_marked.next = self.damaged.q.val();
        self.activity.next = self.present.q.val();
        self.carrier_ending.next = self.carrier.val() && !self.fading.q.val().get_bit(1) && !self.present.q.val();
    }
}
