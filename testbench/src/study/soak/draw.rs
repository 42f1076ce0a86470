//! Random scenarios that a sound CAM must survive.

use csma_cam::{Ack, Config, Design, FrameFormat, Listen, Persistence, Policy, Schedule, Service, Share};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg as Random;

use super::segment::put_on_a_hub;
use super::sick::{far_end, make_one_sick};
use super::times::{FRAMES, Times, time};
use crate::scenario::{
    Contents, Destination, Fault, FaultKind, Load, Payload, Scenario, Seconds, Stations, Stretch, Topology, Traffic,
};
use crate::system::Result;

/// The stations of one round: enough to fill the sliced engine's vectors.
const LANES: usize = 256;

/// What a soak draws from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builds {
    All,
    /// With ACK frames, on a wire that they were designed for: there every loss breaks the promise.
    Acknowledged,
}

/// A scenario, and what is known about it.
pub(super) struct Trial {
    pub scenario: Scenario,
    pub design: Design,
    /// After traffic and faults, each station sends one frame on an idle line. This is the time of the first.
    pub first_probe: Seconds,
    /// If only one station or the far end is sick: how many frames among the others may be late, lost or failed.
    pub healthy_may_suffer: Option<u64>,
}

impl Trial {
    /// The frames that it offers.
    pub fn frames(&self) -> u64 {
        self.scenario.warmup + self.scenario.wire.stations as u64
    }
}

/// The scenarios of one round, about `frames` frames or fewer. They share a design, and so an engine.
pub(super) fn round(seed: u64, number: u64, policy: Policy, frames: u64, builds: Builds) -> Result<Vec<Trial>> {
    let random = &mut Random::seed_from_u64(seed ^ number.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let (base, design) = loop {
        let base = network(random, policy, builds);
        // Some options do not go together.
        match base.design() {
            Ok(design) if design.hazards().is_empty() => break (base, design),
            Err(error) if Design::new(&Config::new(policy), &Default::default()).is_err() => return Err(error),
            _ => {}
        }
    };
    let count = (LANES / base.wire.stations).min((frames as f64 / FRAMES).ceil() as usize);
    Ok((0..count).map(|_| trial(random, &base, &design, builds)).collect())
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    *choices.choose(random).unwrap_or(&choices[0])
}

/// The CAM, the wire and the longest payload: all that decides the design.
fn network(random: &mut Random, policy: Policy, builds: Builds) -> Scenario {
    let mut scenario = Scenario::default();
    let config = &mut scenario.cam.config;
    config.policy = policy;
    config.ack = pick(random, &[None, None, Some(Ack::Frame), Some(Ack::Frame), Some(Ack::None), Some(Ack::Tail)]);
    config.frame = pick(random, &[None, None, None, Some(FrameFormat::Compact), Some(FrameFormat::Ethernet)]);
    if builds == Builds::Acknowledged {
        (config.ack, config.frame) = (Some(Ack::Frame), Some(FrameFormat::Compact));
    }
    config.clocks_per_bit = pick(random, &[8, 8, 8, 8, 8, 8, 10, 16]);
    config.buffer_bytes = pick(random, &[128, 256, 2048]);
    config.attempts = pick(random, &[3, 5, 5, 8, 16]);
    config.invert_line = random.random_bool(0.2);
    config.registers = random.random_bool(0.1);
    config.ethernet.promiscuous = random.random_bool(0.1);
    config.slotted.share = pick(random, &[Share::Message, Share::Message, Share::Interval, Share::Burst]);
    let schedules =
        [Schedule::Cyclic, Schedule::Cyclic, Schedule::RoundRobin, Schedule::Static, Schedule::Complementary];
    config.dp.schedule = pick(random, &schedules);
    config.dp.attempts_per_turn = pick(random, &[None, None, Some(1), Some(2)]);
    config.dp.q1 = pick(random, &[None, None, Some(3)]);
    config.dp.receiver_overload = random.random_bool(0.3);
    config.csma.listen = pick(random, &[Listen::WhileTalk, Listen::WhileTalk, Listen::BeforeTalk]);
    config.csma.persistence = pick(random, &[Persistence::One, Persistence::Non, Persistence::P]);
    config.csma.adaptive = random.random_bool(0.3);
    // A round lasts as long as the back-offs of its unluckiest station, which may get no ACK at all. So they are short.
    let is_aloha = [Policy::ALOHA, Policy::SLOTTED_ALOHA].contains(&policy);
    config.csma.retry_bits = Some(if config.csma.adaptive {
        20
    } else if is_aloha {
        1200
    } else {
        400
    });
    config.cf.retry_bits = Some(400);
    if is_aloha || policy == Policy::ETHERNET && config.ack == Some(Ack::Frame) {
        config.attempts = config.attempts.min(5);
    }
    config.gap_bits = pick(random, &[None, Some(12)]).filter(|_| [Policy::CSMA, Policy::CF].contains(&policy));
    config.cf.persistence = pick(random, &[Persistence::One, Persistence::Non]);
    let wire = &mut scenario.wire;
    wire.stations = pick(random, &[2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 11, 24]);
    wire.topology = pick(random, &[Topology::Bus, Topology::Bus, Topology::Equal, Topology::Headend]);
    wire.delay = Seconds(f64::from(pick(random, &[0, 50, 300, 1000, 1000, 2500])) / 1e9);
    wire.clock_ppm = pick(random, &[0.0, 0.0, 0.0, 0.0, 0.0, 50.0, 100.0, 500.0]);
    if random.random_bool(0.15) {
        // In bits, near the edge of what the receiver follows.
        let (stretch, jitter) = pick(random, &[(0.2, 0.0), (0.0, 0.1), (0.1, 0.05)]);
        let bits = |share: f64| Seconds(share / scenario.cam.bit_rate.0).rounded();
        (wire.stretch, wire.jitter) = (Some(Stretch::Range(bits(-stretch), bits(stretch))), Some(bits(jitter)));
        wire.loop_delay = Some(bits(pick(random, &[0.15, 0.6, 1.3])));
    }
    scenario.traffic[0].payload_bytes = Payload::Constant(pick(random, &[1, 1, 4, 4, 8, 16, 16, 16, 40, 100]));
    let config = &mut scenario.cam.config;
    [config.urgent_queue, config.flush] = [(); 2].map(|()| random.random_bool(0.25));
    [config.frame_registers, config.host_clock] = [(); 2].map(|()| random.random_bool(0.12));
    scenario.host_clock_ratio = pick(random, &[None, Some(0.73), Some(0.25)]).filter(|_| config.host_clock);
    config.frame_service = random.random_bool(0.3);
    config.dp.absent_after = pick(random, &[None, None, Some(1), Some(2), Some(5)]).filter(|_| policy == Policy::DP);
    // Where the policy does not suit, the network is drawn again.
    if builds == Builds::All && random.random_bool(0.2) {
        put_on_a_hub(&mut scenario, random);
    }
    scenario
}

fn trial(random: &mut Random, base: &Scenario, design: &Design, builds: Builds) -> Trial {
    let mut scenario = base.clone();
    let (stations, longest) = (base.wire.stations, base.traffic[0].payload_bytes.longest());
    let times = &Times::new(base, design);
    let &Times { exchange, span, .. } = times;

    scenario.seed = u64::from(random.random::<u32>());
    if base.wire.topology != Topology::Equal && random.random_bool(0.5) {
        let place = |_| f64::from(random.random_range(0..=8)) / 8.0;
        scenario.wire.positions = Some((0..stations).map(place).collect());
    }
    let has_one_sick = stations >= 3 && random.random_bool(0.2);
    let healthy_may_suffer = has_one_sick.then(|| make_one_sick(&mut scenario, design, times, random));
    if !has_one_sick {
        add_anything(random, &mut scenario, design, times, builds);
    }
    let frames = |source: &Traffic| source.count.unwrap_or(0) * source.from.addresses(stations).len() as u64;
    scenario.warmup = scenario.traffic.iter().map(frames).sum();
    // The warm-up leaves the probes alone in the statistics, and the run goes on until the traffic ends.
    scenario.frames = Some(2 * stations as u64);

    // The traffic of a station that joins late ends as much later.
    let joins = scenario.faults.iter().filter(|fault| fault.kind == FaultKind::LateJoin).map(|fault| fault.at.0);
    let (quiet, spacing) = (1.3 * span + joins.fold(0.0, f64::max), 3.0 * exchange);
    // Faults that overlap keep a station from its echo for as long as all of them together.
    let without_echo = || scenario.faults.iter().filter(|fault| takes_echo(fault.kind));
    let duration = |fault: &Fault| fault.duration.unwrap_or_default().0;
    let rest = times.rest_after(without_echo().map(duration).sum());
    let quiet = without_echo().map(|fault| fault.at.0 + duration(fault) + rest).fold(quiet, f64::max);
    scenario.traffic.extend((1..=stations).map(|station| Traffic {
        from: Stations::one(station),
        to: Destination::Stations(Stations::one(station % stations + 1)),
        at: Some(time(quiet + station as f64 * spacing)),
        payload_bytes: Payload::Constant(longest),
        ..Traffic::default()
    }));
    Trial { scenario, design: design.clone(), first_probe: time(quiet + spacing), healthy_may_suffer }
}

fn takes_echo(kind: FaultKind) -> bool {
    matches!(kind, FaultKind::Unplugged | FaultKind::Deaf | FaultKind::Mute)
}

/// Draws any addresses, bit errors, traffic and faults.
fn add_anything(random: &mut Random, scenario: &mut Scenario, design: &Design, times: &Times, builds: Builds) {
    let (stations, longest) = (scenario.wire.stations, scenario.traffic[0].payload_bytes.longest());
    let (parameters, &Times { exchange, span, .. }) = (design.parameters(), times);
    if random.random_bool(0.25) {
        scenario.wire.addresses = Some(addresses(random, stations, design));
    }
    scenario.wire.bit_error_rate = pick(random, &[0.0, 0.0, 0.0, 1e-5, 1e-4, 1e-3]);
    let sources = random.random_range(1..=3);
    scenario.traffic =
        (0..sources).map(|_| source(random, stations, longest, FRAMES / f64::from(sources), span)).collect();
    scenario.faults = (0..pick(random, &[0, 1, 1, 2, 4])).map(|_| fault(random, scenario, exchange, span)).collect();
    scenario.faults.retain(|fault| fault.kind != FaultKind::LongCable || builds == Builds::All);
    scenario.traffic.iter_mut().for_each(|source| source.urgent = parameters.urgent_queue && random.random_bool(0.4));
    if parameters.frame_service {
        let shortest = 3.0 * Service::LIFETIME_UNIT_BITS as f64 / scenario.cam.bit_rate.0;
        for source in &mut scenario.traffic {
            source.acknowledged = random.random_bool(0.35).then_some(false);
            source.attempts = pick(random, &[None, None, Some(1), Some(2), Some(5)]);
            let exchanges = pick(random, &[None, None, Some(0.5), Some(3.0), Some(20.0)]);
            source.lifetime = exchanges.map(|exchanges| time(shortest.max(exchanges * exchange)));
        }
    }
    if parameters.flush {
        for _ in 0..pick(random, &[0, 2, 8, 24]) {
            let (stations, at) = (some_stations(random, stations), time(random.random::<f64>() * span));
            scenario.faults.push(Fault { stations, at, ..Fault::new(FaultKind::Flush) });
        }
    }
}

/// The stations' numbers, of which a few give way to a neighbour's, one with the same low byte, or an odd one.
fn addresses(random: &mut Random, stations: usize, design: &Design) -> Vec<u64> {
    let mut addresses: Vec<u64> = (1..=stations as u64).collect();
    for _ in 0..random.random_range(1..=stations.div_ceil(3)) {
        let other = pick(random, &addresses);
        let odd = pick(random, &[other, other, other ^ 0x100, other ^ 0x100, 0, 0x00FF, 0x55D5, 0xFFFF]);
        // Only the addresses 1 to N can be members of `dp`.
        addresses[random.random_range(0..stations)] = if design.config().policy == Policy::DP { other } else { odd };
    }
    addresses
}

fn some_stations(random: &mut Random, stations: usize) -> Stations {
    let first = random.random_range(1..=stations as u32);
    let last = random.random_range(first..=stations as u32);
    [Stations::all(), Stations::one(first as usize), Stations::range(first as usize..=last as usize)]
        [random.random_range(0..3_u32) as usize]
        .clone()
}

/// A source of about `frames` frames within `span` seconds.
fn source(random: &mut Random, stations: usize, longest: usize, frames: f64, span: f64) -> Traffic {
    let from = if random.random_bool(0.6) { Stations::all() } else { some_stations(random, stations) };
    let senders = from.addresses(stations).len();
    let (to, frames) = match random.random_range(0..8) {
        // Every member may answer a broadcast.
        0 => (Destination::Broadcast, frames / stations as f64),
        1 | 2 => (Destination::Stations(some_stations(random, stations)), frames),
        _ => (Destination::Random, frames),
    };
    let count = (frames / senders as f64).ceil();
    let payload_bytes = if random.random_bool(0.3) { Payload::Constant(longest) } else { Payload::Uniform(1, longest) };
    let mut source = Traffic { from, to, count: Some(count as u64), payload_bytes, ..Traffic::default() };
    source.contents = random.random_bool(0.3).then_some(Contents::Traps);
    match random.random_range(0..7) {
        0 => source.load = Some(Load::Saturated),
        1 => source.at = Some(time(random.random::<f64>() * span / 4.0)),
        2 => source.period = Some(time(span / count)),
        3 => source.active = Some(senders.div_ceil(2)),
        _ => source.rate = Some(((count + 2.0 * count.sqrt() + 2.0) / span).round()),
    }
    source
}

/// A fault that is over within `span` seconds, or a cable that is too long.
fn fault(random: &mut Random, base: &Scenario, exchange: f64, span: f64) -> Fault {
    use FaultKind::*;
    let kinds = [
        Noise,
        Noise,
        Reset,
        Reset,
        PowerCycle,
        PowerCycle,
        Glitches,
        Unplugged,
        Unplugged,
        Deaf,
        Deaf,
        Mute,
        Mute,
        Cut,
        Cut,
        LateJoin,
        StuckActive,
        StuckActive,
        StalledHost,
        StalledHost,
        LongCable,
    ];
    let mut fault = Fault::new(pick(random, &kinds));
    if fault.kind == LongCable {
        fault.delay = Some(time(base.wire.delay.0 + random.random::<f64>() * 2e-5 + 1e-7));
        return fault;
    }
    fault.stations = some_stations(random, base.wire.stations);
    if fault.kind == Cut {
        match far_end(base, base.wire.stations - 1, random) {
            Some(stations) => fault.stations = stations,
            None => fault.kind = Unplugged,
        }
    }
    fault.at = time(random.random::<f64>() * span * 0.7);
    // From a bit or two to many frames, as often in one decade as in another.
    let duration = exchange * pick(random, &[0.005, 0.05, 0.5, 5.0, 40.0]) * random.random_range(0.2..1.5);
    if fault.kind != LateJoin && (!fault.kind.is_momentary() || random.random_bool(0.5)) {
        fault.duration = Some(time(duration));
    }
    if fault.kind == Glitches {
        let bit = 1.0 / base.cam.bit_rate.0;
        fault.width = Some(Seconds(bit * pick(random, &[0.1, 0.25, 0.5, 1.0])).rounded());
        fault.rate = Some((pick(random, &[0.3, 3.0]) / exchange).round());
    }
    fault
}
