//! The model's steps on three whole CAMs, which are seen at their pins only.
//!
//! Each has a clock of its own that the bench can stop, and keeps a long gap after every signal. So the bench can take
//! its time over carrying a signal from one to the next, and chooses who sends.

use csma_cam::{Config, Design, Medium, Policy, Service, TxStatus};
use csma_cam_testbench::engine::{Engine, EngineKind, Pins, Workload};

use super::model::{ABSENT, Fate, RECEIVER, Seen, Setup, State, Step};

pub const ATTEMPTS: u8 = 3;
const CLOCKS_PER_BIT: usize = 8;
/// Longer than an answer or a sweep, and shorter than the gap.
const PAUSE: [bool; 125 * CLOCKS_PER_BIT] = [false; _];

/// As `released/verilog/released_paced.v`.
pub fn design() -> Design {
    let mut config = Config::new(Policy::CSMA);
    (config.gap_bits, config.csma.retry_bits) = (Some(200), Some(1));
    (config.attempts, config.buffer_bytes) = (ATTEMPTS.into(), 8);
    Design::new(&config, &Medium::default()).unwrap()
}

/// The same with a service for each frame. A flush stands in for a lifetime, since the bench can choose its moment.
fn design_with_services() -> Design {
    let mut config = design().config().clone();
    (config.frame_service, config.flush) = (true, true);
    Design::new(&config, &Medium::default()).unwrap()
}

pub fn todays_engine() -> Box<dyn Engine> {
    engine(&design())
}

pub fn engine_with_services() -> Box<dyn Engine> {
    engine(&design_with_services())
}

fn engine(design: &Design) -> Box<dyn Engine> {
    EngineKind::Sliced.build(&|| design.instantiate(), Workload::new(1, 1 << 20)).unwrap()
}

struct Node {
    engine: Box<dyn Engine>,
    line_rx: Pins,
    outputs: [Pins; 6],
    has_frame: bool,
    has_services: bool,
    status: Option<u64>,
    deliveries: usize,
}

impl Node {
    fn new(engine: Box<dyn Engine>) -> Self {
        let layout = engine.layout();
        let outputs = ["line_tx", "line_tx_en", "tx_status_valid", "tx_status", "m_axis_tvalid", "m_axis_tlast"];
        let (line_rx, outputs) = (layout.input("line_rx").unwrap(), outputs.map(|name| layout.output(name).unwrap()));
        let has_services = layout.input("tx_flush").is_some();
        Self { engine, line_rx, outputs, has_frame: false, has_services, status: None, deliveries: 0 }
    }

    fn set(&mut self, port: &str, value: u64) {
        self.engine.layout().input(port).unwrap().set(self.engine.inputs(), 0, value);
    }

    /// One cycle. Returns the level of its line, while it sends.
    fn cycle(&mut self, others: bool) -> Option<bool> {
        let (inputs, outputs) = self.engine.planes();
        let is_high = |index: usize| self.outputs[index].get(outputs, 0) != 0;
        let sent = is_high(1).then(|| is_high(0));
        if is_high(2) {
            assert!(self.has_frame, "a status for no frame");
            (self.status, self.has_frame) = (Some(self.outputs[3].get(outputs, 0)), false);
        }
        self.deliveries += usize::from(is_high(4) && is_high(5));
        self.line_rx.set(inputs, 0, u64::from(others || sent == Some(true)));
        self.engine.step(None);
        sent
    }

    /// Hears `signal` and a pause. Returns what it sends meanwhile.
    fn hear(&mut self, signal: &[bool]) -> Vec<bool> {
        signal.iter().chain(&PAUSE).filter_map(|&level| self.cycle(level)).collect()
    }

    /// Hears `answer` in the time of a pause.
    fn await_answer(&mut self, answer: &[bool]) {
        let levels = [false; 4 * CLOCKS_PER_BIT].iter().chain(answer).chain(&PAUSE).take(PAUSE.len());
        levels.for_each(|&level| assert_eq!(self.cycle(level), None));
    }

    fn attempt(&mut self, destination: u16, no_answer: bool) -> Vec<bool> {
        if !std::mem::replace(&mut self.has_frame, true) {
            let [high, low] = destination.to_be_bytes();
            let mut service = Service::default();
            service.no_answer = no_answer;
            let service = service.bytes().into_iter().filter(|_| self.has_services).map(|byte| (byte, false));
            for (byte, is_last) in service.chain([(high, false), (low, false), (0x5A, true)]).collect::<Vec<_>>() {
                let ports = [("s_axis_tdata", byte), ("s_axis_tlast", is_last.into()), ("s_axis_tvalid", 1)];
                ports.into_iter().for_each(|(port, value)| self.set(port, value.into()));
                self.cycle(false);
            }
            self.set("s_axis_tvalid", 0);
        }
        let levels = (0..100_000).map(|_| self.cycle(false));
        levels.skip_while(Option::is_none).map_while(|level| level).collect()
    }

    fn restart(&mut self, loses_power: bool) {
        if loses_power {
            let design = if self.has_services { design_with_services } else { design };
            self.engine.power_up(0, &|| design().instantiate()).unwrap();
        }
        self.has_frame = false;
        self.set("rst", 1);
        self.engine.step(None);
        self.set("rst", 0);
        self.hear(&[]);
    }
}

/// The flags and the sequence byte of a frame: a bit is the level of its second half.
fn header(signal: &[bool]) -> Option<[u8; 2]> {
    let bit = |place: usize| u8::from(signal[(place + 1) * CLOCKS_PER_BIT - 1]);
    (!signal.is_empty()).then(|| [6, 7].map(|byte| (0..8).map(|place| bit(8 * byte + place) << place).sum()))
}

fn carried(signal: &[bool], fate: Fate) -> Vec<bool> {
    // A bit of the FCS of any frame here.
    let is_hit = |cycle: usize| fate == Fate::Damaged && cycle / CLOCKS_PER_BIT == 90;
    signal.iter().enumerate().map(|(cycle, &level)| level != is_hit(cycle)).filter(|_| fate != Fate::Lost).collect()
}

/// Two senders and the receiver.
pub struct Bench([Node; 3]);

impl Bench {
    pub fn new(engines: [Box<dyn Engine>; 3]) -> Self {
        Self(engines.map(Node::new))
    }

    /// Asserts that the hardware, from power-up, shows in each step of `trace` what the model shows.
    pub fn replay(&mut self, setup: &Setup, trace: &[Step]) {
        let (setup, mut state) = (Setup { number_bits: 6, ..*setup }, State::default());
        for (node, address) in self.0.iter_mut().zip(setup.addresses.into_iter().chain([RECEIVER])) {
            node.set("address", address.into());
            node.set("m_axis_tready", 1);
            node.restart(true);
        }
        for (place, &step) in trace.iter().enumerate() {
            // With longer numbers a trace may take another turn, and then the next step may not be possible.
            if !setup.steps(&state).contains(&step) {
                break;
            }
            assert_eq!(self.take(step), setup.take(&mut state, step).0, "{setup:?}: {:#?}", &trace[..=place]);
        }
    }

    fn take(&mut self, step: Step) -> Seen {
        let (nodes, mut seen) = (&mut self.0, Seen::default());
        match step {
            Step::Attempt { sender, frame, answer, overheard, .. } => {
                let signal = nodes[sender].attempt(RECEIVER, false);
                let reply = nodes[2].hear(&carried(&signal, frame));
                nodes[sender].await_answer(&carried(&reply, answer));
                if overheard {
                    assert_eq!(nodes[1 - sender].hear(&signal), [false; 0]);
                }
                (seen.frame, seen.answer) = (header(&signal), header(&reply));
            }
            Step::Elsewhere { sender, is_heard } => {
                for _ in 0..ATTEMPTS {
                    let signal = nodes[sender].attempt(ABSENT, false);
                    nodes[sender].await_answer(&[]);
                    if is_heard && seen.frame.is_none() {
                        seen.answer = header(&nodes[2].hear(&signal));
                    }
                    seen.frame = seen.frame.or(header(&signal));
                }
            }
            Step::Unanswered { sender, is_heard } => {
                let signal = nodes[sender].attempt(RECEIVER, true);
                let reply = nodes[2].hear(if is_heard { &signal } else { &[] });
                nodes[sender].await_answer(&reply);
                (seen.frame, seen.answer) = (header(&signal), header(&reply));
            }
            Step::Expire(sender) => {
                for level in [1, 0] {
                    nodes[sender].set("tx_flush", level);
                    nodes[sender].cycle(false);
                }
                (0..30).for_each(|_| assert_eq!(nodes[sender].cycle(false), None));
            }
            Step::Reset(node) => nodes[node].restart(false),
            Step::PowerCycle(node) => nodes[node].restart(true),
        }
        let deliveries = nodes.each_mut().map(|node| std::mem::take(&mut node.deliveries));
        assert!(matches!(deliveries, [0, 0, 0 | 1]), "{deliveries:?}");
        let codes = [0, 1].map(|node| nodes[node].status.take());
        let is_withdrawn = codes.contains(&Some(TxStatus::Flushed as u64));
        Seen { is_delivered: deliveries[2] == 1, statuses: codes.map(|code| Some(code? == 0)), is_withdrawn, ..seen }
    }
}
