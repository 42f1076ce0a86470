//! A scenario worked out for the cycle loop: times in cycles, stations from 0.

mod host_timing;
mod timing;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use csma_cam::{Ack, Design, Service};

use super::Script;
use super::common::format::Format;
use super::common::queue::Queue;
use super::common::random::Seed;
use super::wire::Cable;
use crate::report::{Ending, Measures};
use crate::scenario::limits::NAMED_STATIONS;
use crate::scenario::{Arrivals, Contents, Destination, Fault, FaultKind, Payload, Phase, Scenario, Stations, Traffic};
use crate::system::{Error, Result};
use timing::Timing;

/// What all runs of a scenario have in common.
pub(crate) struct Plan {
    /// As resolved.
    pub scenario: Scenario,
    pub design: Design,
    /// One for each of the scenario's groups.
    pub group_designs: Vec<Design>,
    pub script: Option<Arc<Script>>,
    pub format: Format,
    pub timing: Timing,
    pub cable: Cable,
    pub addresses: Vec<u64>,
    /// The stations that have each address, in order.
    holders: HashMap<u64, Vec<usize>>,
    pub sources: Vec<Source>,
    pub faults: Vec<TimedFault>,
    /// By station: no fault names it.
    pub is_healthy: Vec<bool>,
    /// How many such stations there are.
    pub healthy: usize,
    /// When each station is switched on.
    pub joins: Vec<u64>,
    pub duration: Option<u64>,
    /// About how many frames a run sends, if a number of them ends it.
    pub expected_frames: Option<u64>,
    /// The frames that a saturated host keeps in its CAM.
    pub saturated_depth: usize,
    pub buffer_bytes: usize,
    /// The lengths of the frames that a CAM takes from its host.
    pub frame_bytes: RangeInclusive<usize>,
    /// The transmit queues that some frame may go to.
    pub queues: &'static [Queue],
    pub is_promiscuous: bool,
    pub has_tail: bool,
    pub has_ack_frames: bool,
}

/// A `[[traffic]]` entry.
pub(crate) struct Source {
    pub senders: Vec<usize>,
    /// In rising order; `None` for broadcasts.
    pub receivers: Option<Vec<usize>>,
    pub payload: Payload,
    pub has_traps: bool,
    pub queue: Queue,
    pub pace: Pace,
    pub start: u64,
    pub stop: u64,
    /// The most frames for each sender.
    pub count: u64,
    /// The mean time of its frames on the wire.
    pub frame_cycles: f64,
    pub deadline: Option<u64>,
    /// What its frames ask for, but for their lifetime, which is in cycles here.
    pub service: Service,
    pub lifetime: Option<u64>,
}

/// When frames arrive at each sender of a source.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pace {
    Poisson { mean: f64 },
    Periodic { period: f64, phase: Phase, jitter: f64 },
    Once,
    Saturated,
    Controlled { active: usize },
}

/// A `[[fault]]` entry that comes and goes.
pub(crate) struct TimedFault {
    /// As written, but that a late join is a reset from the start.
    pub entry: Fault,
    pub stations: Vec<usize>,
    pub at: u64,
    pub duration: Option<u64>,
    pub every: Option<u64>,
}

/// Who must receive a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Target {
    /// No station has the address. The frame is delivered when it has crossed the wire intact.
    #[default]
    Nobody,
    /// This station, or a later one with the same address: any of them will do.
    Station(usize),
    AllOthers,
}

/// One run of a scenario.
#[derive(Clone)]
pub(crate) struct Job {
    pub plan: Arc<Plan>,
    /// Which of the scenario's `runs`, from 0.
    pub number: usize,
}

impl Job {
    pub fn seed(&self) -> Seed {
        Seed::new(self.plan.scenario.seed, self.run() - 1)
    }

    /// Its number as the scenario's `first_run` counts.
    pub fn run(&self) -> usize {
        self.plan.scenario.first_run + self.number
    }

    /// The counts of a run that was cancelled before its first cycle.
    pub fn not_begun(&self) -> Measures {
        Measures { ended: Ending::Cancelled, ..Measures::new(self.plan.addresses.len()) }
    }
}

impl Plan {
    pub fn new(given: &Scenario, script: Option<Arc<Script>>) -> Result<Self> {
        let design = given.design()?;
        let mut scenario = given.resolved(&design);
        let config = design.config();
        if config.monitor {
            let message =
                "a monitor never sends, so a network of them carries nothing; use this with `csma verilog` only";
            return Err(Error::key("cam.monitor", message));
        }
        let format = Format::new(config.frame);
        let addresses = addresses(&scenario, script.as_deref(), format)?;
        let mut sources = within_pairs(
            "traffic",
            scenario.traffic.iter().map(|entry| source(entry, &scenario, &design)),
            |source| source.senders.len(),
        )?;
        let faults = scenario.faults.iter().filter_map(|fault| timed_fault(fault, &scenario));
        let faults = within_pairs("fault", faults, |fault| fault.stations.len())?;
        let mut joins = vec![0; addresses.len()];
        for fault in scenario.faults.iter().filter(|fault| fault.kind == FaultKind::LateJoin) {
            for station in indices(&fault.stations, &scenario) {
                joins[station] = scenario.clocks(fault.at).max(joins[station]);
            }
        }
        let (cable, is_healthy) = (Cable::new(&scenario), scenario.healthy_stations());
        let longest_fault = faults.iter().filter_map(|fault| fault.duration).max().unwrap_or(0);
        let group_designs = given.group_designs(&design)?;
        let timing_of = |design| Timing::new(design, &scenario, &cable, longest_fault);
        let timing = group_designs.iter().map(timing_of).fold(timing_of(&design), Timing::with_group);
        // A saturated host takes time to write a frame, and those that it has written must last until it has finished.
        let longest_write = sources.iter().map(|source| source.payload.longest()).max();
        let longest_write =
            longest_write.map(|bytes| bytes + format.header_bytes() + design.parameters().service_bytes() as usize);
        let saturated_depth =
            2 + longest_write.unwrap_or(0) * timing.host.byte as usize / Timing::signal_cycles(&design, 1) as usize;
        if script.is_some() {
            scenario.frames = given.frames;
            sources.clear();
        }
        let supply = script.as_ref().map(|script| script.frames).or_else(|| {
            let frames = |source: &Source| source.count.checked_mul(source.senders.len() as u64);
            sources.iter().try_fold(0_u64, |sum, source| sum.checked_add(frames(source)?)).filter(|&sum| sum < u64::MAX)
        });
        let mut holders: HashMap<u64, Vec<usize>> = HashMap::new();
        addresses.iter().enumerate().for_each(|(station, &address)| holders.entry(address).or_default().push(station));
        let has_urgent = sources.iter().any(|source| source.queue == Queue::Urgent);
        let parameters = design.parameters();
        let shortest_frame = format.header_bytes() + usize::from(format == Format::Compact);
        let longest_frame = format.header_bytes() + parameters.max_payload_bytes() as usize;
        Ok(Self {
            holders,
            healthy: is_healthy.iter().filter(|&&is_healthy| is_healthy).count(),
            is_healthy,
            frame_bytes: shortest_frame..=longest_frame,
            queues: if has_urgent { &Queue::BOTH } else { &[Queue::Ordinary] },
            duration: scenario.duration.map(|duration| scenario.clocks(duration)),
            expected_frames: scenario.frames.map(|frames| frames + scenario.warmup).into_iter().chain(supply).min(),
            buffer_bytes: config.buffer_bytes as usize,
            is_promiscuous: format == Format::Ethernet && config.ethernet.promiscuous,
            has_tail: config.ack == Some(Ack::Tail),
            has_ack_frames: config.ack == Some(Ack::Frame),
            scenario,
            design,
            group_designs,
            script,
            format,
            timing,
            cable,
            addresses,
            sources,
            faults,
            joins,
            saturated_depth,
        })
    }

    /// Who must receive the frame that a host writes as `bytes`.
    pub fn target(&self, bytes: &[u8]) -> Target {
        let destination = self.format.destination(bytes);
        let takes_groups = self.is_promiscuous || self.design.config().ethernet.multicast;
        if destination == self.format.broadcast() || takes_groups && self.format.is_group(destination) {
            return Target::AllOthers;
        }
        self.holders.get(&destination).map_or(Target::Nobody, |holders| Target::Station(holders[0]))
    }

    /// What a host writes before a frame of `source` that has waited for so many cycles, in a build that asks for it.
    pub fn service(&self, source: Option<usize>, waited: u64) -> Option<Service> {
        let source = source.map(|source| &self.sources[source]);
        let mut service = source.map_or_else(Service::default, |source| source.service);
        let lifetime = source.and_then(|source| source.lifetime);
        service.lifetime_bits = lifetime.map(|cycles| cycles.saturating_sub(waited) / self.timing.bit);
        self.design.parameters().frame_service.then_some(service)
    }

    /// Whether the receiver of a frame of `source` is to answer it with an ACK frame.
    pub fn is_answered(&self, source: Option<usize>) -> bool {
        self.has_ack_frames && !source.is_some_and(|source| self.sources[source].service.no_answer)
    }

    /// The stations that have the address of `station`, itself among them.
    pub fn namesakes(&self, station: usize) -> &[usize] {
        &self.holders[&self.addresses[station]]
    }

    /// A guess at the length of a run, for choosing engines and grouping runs.
    pub fn expected_cycles(&self) -> u64 {
        let per_cycle = |source: &Source| match source.pace {
            Pace::Poisson { mean: gap } | Pace::Periodic { period: gap, .. } => source.senders.len() as f64 / gap,
            Pace::Once | Pace::Saturated | Pace::Controlled { .. } => 1.0,
        };
        let arrivals: f64 = if self.sources.is_empty() { 1.0 } else { self.sources.iter().map(per_cycle).sum() };
        let by_frames =
            self.expected_frames.map(|frames| frames as f64 * (1.5 * self.timing.frame).max(1.0 / arrivals));
        by_frames.map(|cycles| cycles as u64).into_iter().chain(self.duration).min().unwrap_or(u64::MAX)
    }
}

/// Collects `entries`, and stops at the limit of pairs.
fn within_pairs<T>(key: &str, entries: impl Iterator<Item = T>, pairs: impl Fn(&T) -> usize) -> Result<Vec<T>> {
    let mut total = 0;
    let counted = |entry| {
        total += pairs(&entry);
        let message =
            || format!("the entries name more than {NAMED_STATIONS} stations in all; join entries that are alike");
        if total > NAMED_STATIONS { Err(Error::key(key, message())) } else { Ok(entry) }
    };
    entries.map(counted).collect()
}

fn addresses(scenario: &Scenario, script: Option<&Script>, format: Format) -> Result<Vec<u64>> {
    let stations = scenario.wire.stations;
    let Some(given) = script.map(|script| &script.addresses).filter(|given| !given.is_empty()) else {
        return Ok(scenario.wire.addresses.clone().unwrap_or_else(|| (1..=stations as u64).collect()));
    };
    if scenario.wire.addresses.as_ref().is_some_and(|own| own != given) {
        return Err(Error::key("wire.addresses", "the script or capture has addresses of its own; leave this key out"));
    }
    if given.len() != stations {
        return Err(Error::key("wire.stations", format!("{stations}, but the script has {} addresses", given.len())));
    }
    let mut seen = std::collections::HashSet::new();
    for &address in given {
        if address > format.broadcast() || format.is_group(address) {
            return Err(Error::input(format!("{address:#x} is no address for one station in this frame format")));
        }
        if !seen.insert(address) {
            return Err(Error::input(format!("the script gives two stations the address {address:#x}")));
        }
    }
    Ok(given.clone())
}

fn indices(stations: &Stations, scenario: &Scenario) -> Vec<usize> {
    stations.addresses(scenario.wire.stations).into_iter().map(|number| number - 1).collect()
}

fn source(entry: &Traffic, scenario: &Scenario, design: &Design) -> Source {
    let senders = indices(&entry.from, scenario);
    let frame_cycles = entry.payload_bytes.mean_of(|bytes| Timing::signal_cycles(design, bytes) as f64);
    let mut start = scenario.clocks(entry.start);
    let pace = match entry.arrivals() {
        Arrivals::Load(share) => Pace::Poisson { mean: frame_cycles * senders.len() as f64 / share },
        Arrivals::Rate(rate) => Pace::Poisson { mean: scenario.clock_hz() / rate },
        Arrivals::Saturated => Pace::Saturated,
        Arrivals::Controlled(active) => Pace::Controlled { active },
        Arrivals::Periodic(period) => Pace::Periodic {
            period: (period.0 * scenario.clock_hz()).max(1.0),
            phase: entry.phase.unwrap_or_default(),
            jitter: entry.jitter.unwrap_or_default().0 * scenario.clock_hz(),
        },
        Arrivals::Once(at) => {
            start = scenario.clocks(at);
            Pace::Once
        }
    };
    let receivers = match &entry.to {
        Destination::Random => Some(indices(&Stations::all(), scenario)),
        Destination::Stations(stations) => Some(indices(stations, scenario)),
        Destination::Broadcast => None,
    };
    // With no `stop`, one that leaves room to add to any cycle before it.
    let stop = entry.stop.map_or(1 << 62, |stop| scenario.clocks(stop));
    let count = entry.count.unwrap_or(u64::MAX);
    let deadline = entry.deadline.map(|deadline| scenario.clocks(deadline));
    let mut service = Service::default();
    service.no_answer = entry.acknowledged == Some(false);
    service.attempts = entry.attempts.unwrap_or(0) as u8;
    Source {
        senders,
        receivers,
        payload: entry.payload_bytes.clone(),
        has_traps: entry.contents == Some(Contents::Traps),
        queue: Queue::of(entry.urgent),
        pace,
        start,
        stop,
        count,
        frame_cycles,
        deadline,
        service,
        lifetime: entry.lifetime.map(|lifetime| scenario.clocks(lifetime)),
    }
}

fn timed_fault(fault: &Fault, scenario: &Scenario) -> Option<TimedFault> {
    let (at, duration) = (scenario.clocks(fault.at), fault.duration.map(|duration| scenario.clocks(duration)));
    let (kind, at, duration) = match fault.kind {
        FaultKind::LateJoin if at > 0 => (FaultKind::Reset, 0, Some(at)),
        FaultKind::LateJoin | FaultKind::LongCable => return None,
        kind => (kind, at, duration.or(kind.is_momentary().then_some(1))),
    };
    let (entry, every) = (Fault { kind, ..fault.clone() }, fault.every.map(|every| scenario.clocks(every)));
    Some(TimedFault { entry, stations: indices(&fault.stations, scenario), at, duration, every })
}
