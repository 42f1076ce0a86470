//! The cycle loop: one engine, whose lanes are the stations of one or more runs.
//!
//! A cycle looks at whole planes for what has happened, and calls a run only for a lane in which something has. Each
//! kind of happening is dealt with in all lanes before the next, so a run cannot tell where its lanes lie.

use std::sync::Arc;

use super::common::plane::{fill, lanes_of, masks_of, meet};
use super::common::queue::Queue;
use super::harness::{Clocks, Edge, HostPorts, LineLevels, Ports, Transfer};
use super::plan::{Job, Plan};
use super::run::Run;
use super::schedule::Agenda;
use super::shared::{Env, Shared};
use super::wire::Wire;
use super::{Cycle, Observer};
use crate::engine::{Engine, Pins};
use crate::system::{Error, Result};

pub(super) struct Bench {
    pub engine: Box<dyn Engine>,
    pub shared: Shared,
    pub runs: Runs,
    /// That of the first run. All have the same design.
    plan: Arc<Plan>,
}

/// The runs, and what their lanes did last.
pub(super) struct Runs {
    pub all: Vec<Run>,
    /// For each lane, its run and its station in that run.
    owners: Vec<(u32, u32)>,
    /// The line outputs as last seen, as they are on the pins.
    line_tx: Vec<u64>,
    line_tx_en: Vec<u64>,
    claim_tx: Vec<u64>,
    irq: Vec<u64>,
    /// What passes between hosts and CAMs at this edge, by lane, but for the bytes that hosts read from streams.
    taken: Vec<(usize, Transfer)>,
}

impl Bench {
    /// Resets the engine, which must have a lane for each station of `jobs`, and starts the runs.
    pub fn new(jobs: &[Job], mut engine: Box<dyn Engine>) -> Result<Self> {
        let cables: Vec<_> = jobs.iter().map(|job| (&job.plan.cable, job.seed())).collect();
        let lanes: usize = cables.iter().map(|(cable, _)| cable.stations()).sum();
        if engine.layout().lanes() != lanes {
            let message = format!("the engine has {} lanes for {lanes} stations", engine.layout().lanes());
            return Err(Error::input(message));
        }
        let ports = Ports::new(engine.layout())?;
        if ports.line.is_none() != jobs[0].plan.scenario.has_hub() {
            return Err(Error::key("cam.phy", "the engine's circuit has the ports of another PHY"));
        }
        let mut wire = match ports.line {
            Some(_) => Wire::new(&cables, ports.claim_tx.is_some(), jobs[0].plan.design.config().invert_line),
            None => Wire::with_phys(&cables, engine.layout())?,
        };
        let clocks = Clocks::new(lanes, engine.words(), ports.host_clock);

        let inputs = engine.inputs();
        for (lane, &address) in jobs.iter().flat_map(|job| &job.plan.addresses).enumerate() {
            ports.address.set(inputs, lane, address);
        }
        if let Some(line) = ports.line {
            wire.advance(0, inputs, line.rx.offset(), ports.claim_rx.map(Pins::offset));
        }
        for pins in ports.host.tied_high() {
            (0..pins.width()).for_each(|bit| fill(&mut inputs[pins.plane(bit)], 0..lanes, true));
        }
        let resets = || ports.host_clock.iter().flat_map(|host| [host.clock, host.reset]).chain([ports.reset]);
        resets().for_each(|pins| fill(&mut inputs[pins.offset()..], 0..lanes, true));
        engine.step(None);
        resets().for_each(|pins| fill(&mut engine.inputs()[pins.offset()..], 0..lanes, false));

        let idle = wire.polarity().to_vec();
        let (line_tx, line_tx_en, irq) = (idle.clone(), vec![0; idle.len()], vec![0; idle.len()]);
        let mut runs = Runs { all: vec![], owners: vec![], line_tx, line_tx_en, claim_tx: idle, irq, taken: vec![] };
        let mut shared = Shared {
            ports,
            wire,
            agenda: Agenda::default(),
            clocks,
            power_ups: vec![],
            running: jobs.len(),
            failure: None,
        };
        for (index, job) in jobs.iter().enumerate() {
            runs.all.push(Run::new(job, index, runs.owners.len(), &mut shared)?);
            runs.owners.extend((0..job.plan.cable.stations()).map(|station| (index as u32, station as u32)));
        }
        let mut bench = Self { engine, shared, runs, plan: jobs[0].plan.clone() };
        for run in 0..jobs.len() {
            bench.act(run, &mut (), |run, env| (0..run.lanes().len()).for_each(|station| run.attend(station, env)));
        }
        Ok(bench)
    }

    /// Does something to a run between two cycles.
    pub fn act<T>(&mut self, run: usize, observer: &mut dyn Observer, act: impl FnOnce(&mut Run, &mut Env) -> T) -> T {
        let (inputs, outputs) = self.engine.planes();
        act(&mut self.runs.all[run], &mut Env { shared: &mut self.shared, inputs, outputs, observer })
    }

    /// Goes on until the cycle `until`, or until every run is over, with at most `steps` steps of the engine.
    pub fn advance(&mut self, until: u64, steps: u64, observer: &mut dyn Observer) -> Result<()> {
        for _ in 0..steps {
            if self.shared.agenda.now >= until || self.shared.running == 0 || self.shared.failure.is_some() {
                break;
            }
            let was_busy = self.cycle(observer);
            if !was_busy
                && self.shared.wire.is_steady(self.shared.agenda.now)
                && self.shared.running > 0
                && self.shared.clocks.hosts.as_ref().is_none_or(|hosts| hosts.all_rise)
                && self.engine.is_at_rest()
            {
                self.shared.agenda.now = self.shared.agenda.next().clamp(self.shared.agenda.now, until);
            }
        }
        self.shared.failure.clone().map_or(Ok(()), Err)
    }

    /// One clock edge. Returns whether there was a handshake or a pulse, which would count again in the next cycle
    /// even if the engine stood still.
    #[inline]
    fn cycle(&mut self, observer: &mut dyn Observer) -> bool {
        // What is due: faults, arrivals, and the checks' own timers.
        while let Some((run, event)) = self.shared.agenda.take() {
            self.act(run, observer, |run, env| run.handle(event, env));
            if !self.shared.power_ups.is_empty() {
                self.power_up();
            }
        }

        // What the stations show since the last edge goes to their hosts, the wire and the checks.
        let (inputs, outputs) = self.engine.planes();
        self.shared.clocks.advance_hosts(self.shared.agenda.now, inputs);
        let env = &mut Env { shared: &mut self.shared, inputs, outputs, observer };
        let has_news = env.shared.ports.has_news(outputs);
        let mut was_busy = has_news && self.runs.statuses(env);
        match env.shared.ports.line {
            Some(line) => self.runs.line_changes(line.tx, env),
            None => self.runs.enable_changes(env),
        }
        was_busy |= has_news && self.runs.pulses(env) | self.runs.bytes_given(env);
        was_busy |= self.runs.transfers(env);

        // The wire tells each station what it hears.
        let Shared { wire, agenda, ports, clocks, .. } = &mut *env.shared;
        if let Some(line) = ports.line {
            wire.advance(agenda.now, env.inputs, line.rx.offset(), ports.claim_rx.map(Pins::offset));
        } else if let Some(segments) = &mut wire.segments {
            segments.advance(agenda.now, env.inputs, env.outputs, clocks.clocked());
        }
        if observer.watches_cycles() {
            self.show(observer);
        }

        // The stations take the edge.
        self.engine.step(self.shared.clocks.clocked());
        self.shared.agenda.now += 1;

        // The hosts whose bytes or accesses it took go on to the next.
        if self.shared.clocks.clocked().is_some() || !self.runs.taken.is_empty() {
            let (inputs, outputs) = self.engine.planes();
            self.shared.clocks.restore(&inputs[self.shared.ports.reset.offset()..]);
            let env = &mut Env { shared: &mut self.shared, inputs, outputs, observer };
            for (lane, transfer) in self.runs.taken.drain(..) {
                let (run, station) = self.runs.owners[lane];
                self.runs.all[run as usize].transfer(station as usize, transfer, env);
            }
        }
        was_busy
    }

    #[cold]
    fn power_up(&mut self) {
        while let Some(lane) = self.shared.power_ups.pop() {
            if let Err(error) = self.engine.power_up(lane, &|| self.plan.design.instantiate()) {
                self.shared.fail(error.into());
            }
        }
    }

    fn show(&mut self, observer: &mut dyn Observer) {
        let senders = self.runs.line_tx_en.iter().map(|word| word.count_ones() as usize).sum();
        let line_active = self.shared.wire.is_driven();
        let cycle = &mut Cycle { number: self.shared.agenda.now, engine: &mut *self.engine, senders, line_active };
        if let Err(error) = observer.cycle(cycle) {
            self.shared.fail(error);
        }
    }
}

impl Runs {
    #[inline]
    fn owner(&mut self, lane: usize) -> (&mut Run, usize) {
        let (run, station) = self.owners[lane];
        (&mut self.all[run as usize], station as usize)
    }

    #[inline(never)]
    fn statuses(&mut self, env: &mut Env) -> bool {
        let valid = &env.outputs[env.shared.ports.status_valid.offset()..];
        if !meet(valid, env.shared.clocks.hosting()) {
            return false;
        }
        for (word, valid) in valid[..self.line_tx.len()].iter().enumerate() {
            for lane in lanes_of(word, valid & env.shared.clocks.hosting()[word]) {
                let ((run, station), Ports { status, status_urgent, .. }) = (self.owner(lane), &env.shared.ports);
                let queue = Queue::of(status_urgent.is_some_and(|pins| pins.get(env.outputs, lane) == 1));
                run.status(station, queue, status.get(env.outputs, lane) as u8, env);
            }
        }
        true
    }

    #[inline]
    fn line_changes(&mut self, data_pins: Pins, env: &mut Env) {
        let words = self.line_tx.len();
        let plane = |pins: Pins| &env.outputs[pins.offset()..][..words];
        let ports = &env.shared.ports;
        let (line_tx, line_tx_en, claim_tx) = (plane(data_pins), plane(ports.line_tx_en), ports.claim_tx.map(plane));
        for word in 0..words {
            let (data, enable) = (line_tx[word], line_tx_en[word]);
            let claim = claim_tx.map_or(self.claim_tx[word], |plane| plane[word]);
            let rare = enable ^ self.line_tx_en[word] | claim ^ self.claim_tx[word];
            let changed = data ^ self.line_tx[word] | rare;
            if changed == 0 {
                continue;
            }
            let real = u64::MAX >> (64 * (word + 1)).saturating_sub(self.owners.len());
            (self.line_tx[word], self.line_tx_en[word], self.claim_tx[word]) = (data, enable & real, claim);
            let polarity = env.shared.wire.polarity()[word];
            for lane in lanes_of(word, changed & real) {
                let bit = |bits: u64| bits >> (lane % 64) & 1 == 1;
                let (run, station) = self.owner(lane);
                let levels =
                    LineLevels { data: bit(data ^ polarity), enable: bit(enable), claim: bit(claim ^ polarity) };
                if bit(rare) {
                    run.line_changes(station, levels, env);
                } else {
                    run.data_changes(station, levels, env);
                }
            }
        }
    }

    /// The same for the `TX_EN` of Ethernet PHYs, which sample the data themselves.
    #[inline(never)]
    fn enable_changes(&mut self, env: &mut Env) {
        for (word, real) in masks_of(0..self.owners.len()) {
            let enable = env.outputs[env.shared.ports.line_tx_en.offset() + word] & real;
            for lane in lanes_of(word, enable ^ std::mem::replace(&mut self.line_tx_en[word], enable)) {
                let (run, station) = self.owner(lane);
                run.enable_changes(station, enable >> (lane % 64) & 1 == 1, env);
            }
        }
    }

    #[inline(never)]
    fn pulses(&mut self, env: &mut Env) -> bool {
        let working = &env.shared.clocks.working;
        let mut any = false;
        for (port, (name, pins)) in env.shared.ports.pulses.iter().enumerate() {
            let plane = &env.outputs[pins.offset()..];
            if !meet(plane, working) {
                continue;
            }
            any = true;
            for (word, (pulses, working)) in plane.iter().zip(working).enumerate() {
                // A collision makes every station pulse at once, so count a run's lanes together.
                let mut left = pulses & working;
                while let Some(lane) = lanes_of(word, left).next() {
                    let (run, _) = self.owner(lane);
                    let later = left & u64::MAX.unbounded_shl((run.lanes().end - word * 64) as u32);
                    run.pulsed(port, lanes_of(word, left ^ later));
                    if env.observer.watches_events() {
                        let mut stations = lanes_of(word, left ^ later).map(|lane| lane - run.lanes().start + 1);
                        let shown =
                            stations.try_for_each(|station| env.observer.event(station, name, env.shared.agenda.now));
                        env.shared.failure = env.shared.failure.take().or(shown.err());
                    }
                    left = later;
                }
            }
        }
        any
    }

    #[inline(never)]
    fn bytes_given(&mut self, env: &mut Env) -> bool {
        let HostPorts::Streams(streams) = &env.shared.ports.host else { return false };
        let from_cam = streams.from_cam.bytes;
        let (given, wanted) = (&env.outputs[from_cam.valid.offset()..][..self.line_tx.len()], from_cam.ready.offset());
        let mut any = false;
        for (word, given) in given.iter().enumerate() {
            for lane in lanes_of(word, given & env.inputs[wanted + word] & env.shared.clocks.hosting()[word]) {
                let (run, station) = self.owner(lane);
                run.byte_given(station, env);
                any = true;
            }
        }
        any
    }

    /// Wakes the processors whose interrupt has risen.
    #[inline(never)]
    fn interrupts(&mut self, env: &mut Env) {
        for (word, real) in masks_of(0..self.owners.len()) {
            let irq = env.outputs[env.shared.ports.offering.offset() + word] & real;
            for lane in lanes_of(word, irq & !std::mem::replace(&mut self.irq[word], irq)) {
                let (run, station) = self.owner(lane);
                run.attend(station, env);
            }
        }
    }

    #[inline]
    fn transfers(&mut self, env: &mut Env) -> bool {
        if matches!(env.shared.ports.host, HostPorts::Bus(_)) {
            self.interrupts(env);
        }
        let edge = Edge { inputs: env.inputs, outputs: env.outputs, hosting: env.shared.clocks.hosting() };
        match &env.shared.ports.host {
            HostPorts::Streams(streams) => {
                edge.of_streams(streams, env.shared.ports.host_clock.is_some(), &mut self.taken)
            }
            HostPorts::Bus(bus) => edge.of_bus(bus, &mut self.taken),
        }
        !self.taken.is_empty()
    }
}
