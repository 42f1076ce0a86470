//! The soak's runs in which one station is sick for long, and the frames among the others must not suffer.

use csma_cam::{Ack, Design, Phy, Policy};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::times::{Times, time};
use crate::scenario::{Destination, Fault, FaultKind, Scenario, Stations, Topology, Traffic};

/// The sick station's frames, one in each exchange.
const SICK_FRAMES: u64 = 120;
/// The healthy sender's frames, which leave the line idle for most of the time.
const HEALTHY_FRAMES: u64 = 36;

/// A far end of the cable with at most so many stations, if it can be cut.
pub(super) fn far_end(scenario: &Scenario, most: usize, random: &mut impl Rng) -> Option<Stations> {
    let beyond = random.random_range(1..=most as u32) as usize;
    let can_be_cut = scenario.wire.topology == Topology::Bus && !scenario.has_hub();
    can_be_cut.then(|| Stations::of(scenario.wire.along_cable().into_iter().rev().take(beyond)))
}

/// Gives a network of three or more stations its fault and its traffic. Returns how many of the frames among the
/// healthy stations may be late, lost or failed, and how many of their attempts may collide.
///
/// One healthy station sends, and the sick one only while it is sick. So no frame has to contend for the line, and the
/// same holds under every policy.
pub(super) fn make_one_sick(scenario: &mut Scenario, design: &Design, times: &Times, random: &mut impl Rng) -> u64 {
    use FaultKind::*;
    let (stations, config) = (scenario.wire.stations, design.config());
    let mut kind =
        *[Deaf, Deaf, Deaf, Mute, Unplugged, Cut, PowerCycle, StalledHost, StuckActive].choose(random).unwrap_or(&Deaf);
    let far_end = far_end(scenario, stations - 2, random).filter(|_| kind == Cut);
    // Behind an Ethernet PHY that keeps its link, a deaf station is not held back.
    let cannot_know = kind == Deaf && config.phy != Phy::Manchester;
    let ignores_carrier = kind == StuckActive && [Policy::ALOHA, Policy::SLOTTED_ALOHA].contains(&config.policy);
    // It holds its claim until the carrier has outlasted any frame, which is longer than these runs' deadlines.
    let holds_claim = kind == StuckActive && config.policy == Policy::CF;
    if kind == Cut && far_end.is_none() || cannot_know || ignores_carrier || holds_claim {
        kind = Unplugged;
    }
    let sick = far_end.unwrap_or_else(|| Stations::one(random.random_range(1..=stations as u32) as usize));
    let (at, duration) = (0.1 * times.span * random.random::<f64>(), 0.8 * times.span);
    scenario.faults =
        vec![Fault { stations: sick.clone(), at: time(at), duration: Some(time(duration)), ..Fault::new(kind) }];

    let numbers = sick.addresses(stations);
    let healthy: Vec<usize> = (1..=stations).filter(|station| !numbers.contains(station)).collect();
    let sender = *healthy.choose(random).unwrap_or(&1);
    // Where broadcasts are answered, one waits for the sick station unless the sender can give that up.
    let is_answered = config.policy == Policy::DP && config.ack == Some(Ack::Frame);
    let can_broadcast = match is_answered {
        true => config.dp.absent_after.is_some() && !config.dp.receiver_overload,
        false => config.ack != Some(Ack::Tail),
    };
    let (to, count) = match can_broadcast && random.random_bool(0.4) {
        true => (Destination::Broadcast, HEALTHY_FRAMES / if is_answered { stations as u64 } else { 1 }),
        false => (Destination::Stations(Stations::of(healthy)), HEALTHY_FRAMES),
    };
    let payload_bytes = scenario.traffic[0].payload_bytes.clone();
    let periodic = |from, count: u64, share: f64| Traffic {
        from,
        start: time(at + times.exchange),
        period: Some(time(share * duration / count as f64)),
        count: Some(count),
        payload_bytes: payload_bytes.clone(),
        ..Traffic::default()
    };
    // Its last frame is due before the sick station is back.
    let rounds = if to == Destination::Broadcast && is_answered { config.dp.absent_after.unwrap_or(0) + 1 } else { 0 };
    let deadline = (0.2 * duration).max(f64::from(rounds) * stations as f64 * times.exchange);
    scenario.traffic =
        vec![Traffic { to, deadline: Some(time(deadline)), ..periodic(Stations::one(sender), count, 0.7) }];
    // These would send like any other station, the one at once and the other when it is back.
    if ![StalledHost, PowerCycle].contains(&kind) {
        scenario.traffic.push(periodic(Stations::one(numbers[0]), SICK_FRAMES, 0.8));
    }
    // Each attempt with which a deaf station tries the line may hit one frame.
    if kind == Deaf { times.probes_within(duration) } else { 0 }
}
