//! Whole networks: the testbench's own rules, and what every policy promises on a wire.

mod addresses;
mod causes;
mod csma_cf;
mod dp_bound;
mod dp_options;
mod dp_recovery;
mod endings;
mod faults;
mod field_faults;
mod flush;
mod groups;
mod host_options;
mod invariance;
mod machine;
mod power_cycles;
mod promises;
mod properties;
mod real_line;
mod resets;
mod scoreboard;
mod segment;
mod sick_stations;
mod slotted;
mod soak;
mod statuses;
mod traffic;
mod transceivers;
mod urgent;

use csma_cam::Policy;
use csma_cam_testbench::engine::{Engine, EngineError, Factory, Layout};
use csma_cam_testbench::network::{FrameRecord, Outcome, WireFrame};
use csma_cam_testbench::{Network, Observer, Options, Report, Result, Scenario, simulate, simulate_observed};

/// A scenario from a file's text and from `KEY=VALUE` settings with spaces between them.
fn scenario(text: &str, settings: &str) -> Scenario {
    Scenario::from_toml(text, &settings.split_whitespace().collect::<Vec<_>>())
        .unwrap_or_else(|error| panic!("{error}"))
}

fn run(text: &str, settings: &str) -> Report {
    simulate(&scenario(text, settings), &Options::default()).unwrap()
}

/// A network with no traffic of its own.
fn quiet_network(text: &str, settings: &str) -> Network {
    let mut scenario = scenario(text, settings);
    scenario.traffic.clear();
    Network::new(&scenario, &Options::default()).unwrap()
}

/// Every policy that listens before it sends, and so keeps order without acknowledgments or luck.
fn sensing_policies() -> impl Iterator<Item = Policy> {
    Policy::ALL.iter().copied().filter(|policy| ![Policy::ALOHA, Policy::SLOTTED_ALOHA].contains(policy))
}

/// Asserts that exactly `count` frames were offered, and that each arrived once and intact.
#[track_caller]
fn assert_all_delivered(report: &Report, count: u64) {
    let (frames, policy) = (&report.frames, report.scenario.cam.config.policy);
    let found = (frames.offered, frames.delivered, frames.duplicated, frames.corrupted, report.statuses.spurious);
    assert_eq!(found, (count, count, 0, 0, 0), "{policy}: {frames:?} {:?} {:?}", report.statuses, report.ended);
}

/// The report without the part that differs between repeats.
fn repeatable(mut report: Report) -> Report {
    report.run = Default::default();
    report
}

/// Keeps the record of every frame.
#[derive(Default)]
struct Records(Vec<FrameRecord>);

impl Observer for Records {
    fn outcome(&mut self, frame: &FrameRecord) -> Result<()> {
        self.0.push(*frame);
        Ok(())
    }
}

fn run_recorded(text: &str, settings: &str) -> (Report, Vec<FrameRecord>) {
    let mut records = Records::default();
    let report = simulate_observed(&scenario(text, settings), &Options::default(), &mut records).unwrap();
    let count = |outcome| records.0.iter().filter(|frame| frame.outcome == outcome).count() as u64;
    let frames = report.frames;
    assert_eq!(
        [Outcome::Delivered, Outcome::Failed, Outcome::Lost].map(count),
        [frames.delivered, frames.failed, frames.lost]
    );
    (report, records.0)
}

/// An intact compact frame on the wire.
#[derive(Clone, Copy, Debug)]
struct Heard {
    station: usize,
    start: u64,
    end: u64,
    flags: u8,
}

impl Heard {
    const ACK: u8 = 1;
    const NAK: u8 = 2;
    const SOI: u8 = 8;
    const ROI: u8 = 16;

    /// Its sender, and 0 for data, [`Self::ACK`] or [`Self::NAK`].
    fn kind(&self) -> (usize, u8) {
        (self.station, self.flags & 3)
    }
}

#[derive(Default)]
struct Log(Vec<Heard>);

impl Observer for Log {
    fn wire_frame(&mut self, frame: &WireFrame) -> Result<()> {
        self.0.push(Heard { station: frame.station, start: frame.start, end: frame.end, flags: frame.bytes[4] });
        Ok(())
    }
}

fn run_logged(text: &str, settings: &str) -> (Report, Vec<Heard>) {
    let mut log = Log::default();
    (simulate_observed(&scenario(text, settings), &Options::default(), &mut log).unwrap(), log.0)
}

/// An engine whose inputs pass through `rewire` before each step, and its outputs through `tamper` after it. It is never
/// at rest.
struct Tampered<R, F> {
    engine: Box<dyn Engine>,
    rewire: R,
    outputs: Vec<u64>,
    tamper: F,
}

trait Change: FnMut(&Layout, &mut [u64]) + Send + 'static {}

impl<F: FnMut(&Layout, &mut [u64]) + Send + 'static> Change for F {}

impl<R: Change, F: Change> Engine for Tampered<R, F> {
    fn layout(&self) -> &Layout {
        self.engine.layout()
    }

    fn planes(&mut self) -> (&mut [u64], &[u64]) {
        (self.engine.inputs(), &self.outputs)
    }

    fn outputs(&self) -> &[u64] {
        &self.outputs
    }

    fn step(&mut self, clocked: Option<&[u64]>) {
        let given = self.engine.inputs().to_vec();
        let mut rewired = given.clone();
        (self.rewire)(self.engine.layout(), &mut rewired);
        self.engine.inputs().copy_from_slice(&rewired);
        self.engine.step(clocked);
        self.engine.inputs().copy_from_slice(&given);
        self.outputs.copy_from_slice(self.engine.outputs());
        (self.tamper)(self.engine.layout(), &mut self.outputs);
    }

    fn power_up(&mut self, lane: usize, factory: Factory) -> Result<(), EngineError> {
        self.engine.power_up(lane, factory)?;
        self.outputs.copy_from_slice(self.engine.outputs());
        Ok(())
    }
}

fn run_tampered(scenario: &Scenario, tamper: impl Change) -> Report {
    run_rewired(scenario, |_, _| {}, tamper)
}

fn run_rewired(scenario: &Scenario, rewire: impl Change, tamper: impl Change) -> Report {
    let options = Options::default();
    let network = Network::on_engine(scenario, &options, |design, workload| {
        let engine = options.engine.build(&|| design.instantiate(), workload)?;
        Ok(Box::new(Tampered { outputs: engine.outputs().to_vec(), engine, rewire, tamper }))
    });
    network.unwrap().run(&mut ()).unwrap()
}
