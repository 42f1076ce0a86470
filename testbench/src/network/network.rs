//! One network that the caller steps.

use std::sync::Arc;
use std::time::{Duration, Instant};

use csma_cam::Design;

use super::bench::Bench;
use super::mixed::with_groups;
use super::plan::{Job, Plan};
use super::simulate::{report, workload};
use super::stimulus::{Offer, Origin};
use super::{Observer, Options, Received};
use crate::engine::{Engine, Workload};
use crate::report::{Pool, Report};
use crate::scenario::Scenario;
use crate::system::{Error, Result};

/// The first run of a scenario, under the caller's control. Stations count from 1.
///
/// The scenario's traffic and faults take their course as it is stepped. Its `frames` and `duration` matter only to
/// [`Self::run`].
///
/// ```
/// use csma_cam_testbench::{Network, Options, Scenario};
///
/// let mut scenario = Scenario::default();
/// scenario.traffic.clear();
/// let mut network = Network::new(&scenario, &Options::default())?;
/// network.send(1, 2, b"hello")?;
/// assert!(network.settle(100_000)?);
/// let frame = network.receive(2)?.expect("a frame");
/// assert_eq!((frame.from, &frame.payload[..]), (1, &b"hello"[..]));
/// # Ok::<(), csma_cam_testbench::Error>(())
/// ```
pub struct Network {
    bench: Bench,
    plan: Arc<Plan>,
    options: Options,
    setup: Duration,
    stepping: Duration,
}

impl Network {
    /// Builds the network and resets it.
    pub fn new(scenario: &Scenario, options: &Options) -> Result<Self> {
        Self::on_engine(scenario, options, |design, workload| {
            Ok(options.engine.build(&|| design.instantiate(), workload)?)
        })
    }

    /// The same on the caller's own engine, which `build` makes in its power-up state. Station `n` is lane `n - 1`.
    /// The stations of a `[[group]]` run beside it, on the engine of `options`.
    pub fn on_engine(
        scenario: &Scenario,
        options: &Options,
        build: impl FnOnce(&Design, Workload) -> Result<Box<dyn Engine>>,
    ) -> Result<Self> {
        let began = Instant::now();
        let plan = Arc::new(Plan::new(scenario, options.script.clone())?);
        let jobs = [Job { plan: plan.clone(), number: 0 }];
        let engine = build(&plan.design, workload(&jobs))?;
        let bench = Bench::new(&jobs, with_groups(engine, &jobs, options.engine, workload(&jobs))?)?;
        Ok(Self { bench, plan, options: options.clone(), setup: began.elapsed(), stepping: Duration::ZERO })
    }

    /// The CAM of every station that is in no `[[group]]`.
    pub fn design(&self) -> &Design {
        &self.plan.design
    }

    /// Clock edges since the first reset.
    pub fn cycle(&self) -> u64 {
        self.bench.shared.agenda.now
    }

    /// Goes on for so many cycles.
    pub fn step(&mut self, cycles: u64) -> Result<()> {
        self.step_observed(cycles, &mut ())
    }

    /// The same, while `observer` watches.
    pub fn step_observed(&mut self, cycles: u64, observer: &mut dyn Observer) -> Result<()> {
        let (began, until) = (Instant::now(), self.cycle().saturating_add(cycles).min(1 << 62));
        let result = self.bench.advance(until, u64::MAX, observer);
        self.stepping += began.elapsed();
        result
    }

    /// Goes on until the fate of every frame so far is known, for at most `cycles`. Returns whether it is.
    pub fn settle(&mut self, cycles: u64) -> Result<bool> {
        let until = self.cycle().saturating_add(cycles);
        while self.cycle() < until {
            self.step(self.plan.timing.settling.min(until - self.cycle()))?;
            if self.bench.runs.all[0].is_settled() {
                break;
            }
        }
        Ok(self.bench.runs.all[0].is_settled())
    }

    /// Goes on until the scenario says to stop, while `observer` watches, and reports.
    pub fn run(mut self, observer: &mut dyn Observer) -> Result<Report> {
        let began = Instant::now();
        self.bench.finish(&self.options, observer, |progress| {
            self.options.progress.iter().for_each(|hook| hook(progress));
            true
        })?;
        self.stepping += began.elapsed();
        Ok(self.report())
    }

    /// Gives the host of `from` a frame for `to`.
    pub fn send(&mut self, from: usize, to: usize, payload: &[u8]) -> Result<()> {
        self.give(from, self.plan.addresses[self.lane(to)?], payload)
    }

    /// Gives the host of `from` a frame for all others.
    pub fn broadcast(&mut self, from: usize, payload: &[u8]) -> Result<()> {
        self.give(from, self.plan.format.broadcast(), payload)
    }

    /// Gives the host of `from` a frame with its header, as a protocol stack makes it: all that goes to `s_axis`.
    pub fn send_frame(&mut self, from: usize, frame: &[u8]) -> Result<()> {
        let (station, header_bytes) = (self.lane(from)?, self.plan.format.header_bytes());
        if frame.len() < header_bytes {
            return Err(Error::input(format!("a frame of {} bytes lacks its header of {header_bytes}", frame.len())));
        }
        let offer = Offer { arrival: self.cycle(), origin: Origin::Caller, source: None, bytes: frame.into() };
        self.bench.act(0, &mut (), |run, env| run.give(station, offer, env));
        Ok(())
    }

    /// The value on a station's port `address`.
    pub fn address(&self, station: usize) -> Result<u64> {
        Ok(self.plan.addresses[self.lane(station)?])
    }

    fn give(&mut self, from: usize, destination: u64, payload: &[u8]) -> Result<()> {
        let mut bytes = Vec::new();
        self.plan.format.write_header(self.address(from)?, destination, &mut bytes);
        bytes.extend(payload);
        self.send_frame(from, &bytes)
    }

    /// Takes the oldest of the caller's frames that the host of `station` has read.
    pub fn receive(&mut self, station: usize) -> Result<Option<Received>> {
        let lane = self.lane(station)?;
        Ok(self.bench.runs.all[0].take_received(lane))
    }

    /// The value of a register, or of any other signal, in one station. The end of its name will do if it is unique.
    pub fn read(&mut self, station: usize, name: &str) -> Result<u64> {
        let lane = self.lane(station)?;
        Ok(self.bench.engine.read(lane, name)?)
    }

    /// Puts a value into a register of one station, once.
    pub fn force(&mut self, station: usize, name: &str, value: u64) -> Result<()> {
        let lane = self.lane(station)?;
        Ok(self.bench.engine.force(lane, name, value)?)
    }

    /// What has been measured so far.
    pub fn report(&self) -> Report {
        let mut pool = Pool::new(&self.plan.scenario, self.plan.timing.frame);
        pool.add(0, &self.bench.runs.all[0].measures(&self.bench.shared));
        report(&pool, &self.plan, &self.options, self.setup.as_secs_f64(), self.stepping.as_secs_f64())
    }

    fn lane(&self, station: usize) -> Result<usize> {
        let stations = self.plan.addresses.len();
        let lane = station.checked_sub(1).filter(|&lane| lane < stations);
        lane.ok_or_else(|| Error::input(format!("there is no station {station}; they are 1 to {stations}")))
    }
}
