//! One CAM on the sliced engine, whose `line_rx` follows a recording.

use csma_cam::Design;

use crate::engine::{self, Engine, Pins, Workload};
use crate::network::{Cycle, Observer};
use crate::system::Result;

/// The receiver's own signals, which the engine gives as further outputs.
const TAPS: [&str; 8] = [
    "mac.phy.port.carrier",
    "mac.phy.port.rx_valid",
    "mac.phy.port.rx_end",
    "mac.rx.deframer.byte_done",
    "mac.rx.deframer.newest",
    "mac.rx.signal_end",
    "mac.rx.message_end",
    "mac.rx.intact",
];
/// By then a steady level has told the receiver all that it can, and the rest of it is skipped.
const STEADY_BITS: u64 = 256;
/// More than the longest frame of any build.
const KEPT_BYTES: usize = 1 << 16;

/// What the receiver made of one carrier. Times are clock cycles.
#[derive(Default)]
pub(super) struct Heard {
    pub start: u64,
    pub end: u64,
    /// From the start delimiter on, with the FCS.
    pub bytes: Vec<u8>,
    /// Bits after the last whole byte.
    pub spare_bits: u64,
    /// When the last bit of those came.
    pub last_bit: u64,
    has_stopped: bool,
    /// The receiver's verdict, before it looks at the address.
    pub is_intact: bool,
}

pub(super) struct Listener {
    engine: Box<dyn Engine>,
    line: Pins,
    taps: Vec<Pins>,
    inverts: bool,
    steady_cycles: u64,
    now: u64,
    is_active: bool,
    hearing: Option<Heard>,
}

impl Listener {
    /// A station on a Manchester line with the address 0, which has been reset and has heard silence.
    pub fn new(design: &Design, cycles: u64) -> Result<Self> {
        let engine = engine::tapped(&|| design.instantiate(), &TAPS, Workload::new(1, cycles))?;
        let layout = engine.layout().clone();
        let mut listener = Self {
            engine,
            line: layout.input("line_rx").expect("the build has a Manchester line"),
            taps: TAPS.iter().filter_map(|name| layout.output(name)).collect(),
            inverts: design.parameters().invert_line,
            steady_cycles: STEADY_BITS * design.parameters().clocks_per_bit,
            now: 0,
            is_active: false,
            hearing: None,
        };
        let inputs = listener.engine.inputs();
        for (name, value) in [("line_rx", listener.inverts), ("claim_rx", listener.inverts), ("m_axis_tready", true)] {
            layout.input(name).iter().for_each(|pins| pins.set(inputs, 0, value.into()));
        }
        for cycle in 0..listener.steady_cycles {
            layout.reset().set(listener.engine.inputs(), 0, (cycle == 0).into());
            listener.engine.step(None);
        }
        Ok(listener)
    }

    /// Holds the line until `cycle` and then changes it. Returns the carriers that have ended meanwhile.
    pub fn toggle_at(&mut self, cycle: u64, observer: &mut dyn Observer) -> Result<Vec<Heard>> {
        let heard = self.hold_until(cycle, observer)?;
        self.is_active = !self.is_active;
        self.line.set(self.engine.inputs(), 0, (self.is_active != self.inverts).into());
        Ok(heard)
    }

    /// Holds the line until the last carrier has ended.
    pub fn finish(&mut self, observer: &mut dyn Observer) -> Result<Vec<Heard>> {
        self.hold_until(self.now + self.steady_cycles, observer)
    }

    fn hold_until(&mut self, cycle: u64, observer: &mut dyn Observer) -> Result<Vec<Heard>> {
        let mut ended = Vec::new();
        for number in self.now..cycle.min(self.now + self.steady_cycles) {
            if observer.watches_cycles() {
                let (senders, line_active) = (usize::from(self.hearing.is_some()), self.is_active);
                observer.cycle(&mut Cycle { number, engine: &mut *self.engine, senders, line_active })?;
            }
            self.engine.step(None);
            ended.extend(self.look(number));
        }
        self.now = self.now.max(cycle);
        Ok(ended)
    }

    fn look(&mut self, now: u64) -> Option<Heard> {
        let outputs = self.engine.outputs();
        let [carrier, bit, bits_end, byte_done, byte, signal_end, message_end, intact] =
            std::array::from_fn(|tap| self.taps[tap].get(outputs, 0));
        if let Some(heard) = &mut self.hearing {
            if bit == 1 && !heard.has_stopped {
                (heard.spare_bits, heard.last_bit) = (heard.spare_bits + 1, now);
            }
            if byte_done == 1 && heard.bytes.len() < KEPT_BYTES {
                heard.bytes.push(byte as u8);
                heard.spare_bits = 0;
            }
            heard.has_stopped |= bits_end == 1 && !heard.bytes.is_empty();
        }
        let ended = self.hearing.take_if(|_| signal_end == 1);
        if carrier == 1 && self.hearing.is_none() {
            self.hearing = Some(Heard { start: now, ..Heard::default() });
        }
        ended.map(|heard| Heard { end: now, is_intact: message_end == 1 && intact == 1, ..heard })
    }
}
