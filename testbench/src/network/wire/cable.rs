//! Where the stations stand, and the delays that follow from it.

use std::ops::Range;

use crate::scenario::{FaultKind, Scenario, Topology};

/// With Ethernet PHYs: from `TX_EN` to the cable, through the hub, and at most from the cable to `RXD`.
pub(super) const SEND_BITS: u64 = 8;
pub(super) const HUB_BITS: u64 = 20;
const RECEIVE_BITS: u64 = 20;

/// The geometry of one network, in clock cycles. Stations count from 0.
#[derive(Clone, Debug)]
pub(crate) struct Cable {
    pub(super) topology: Topology,
    /// From the end of a bus, or from a head end or a hub, to each station.
    pub(super) places: Vec<u64>,
    /// The delay that every path has besides: all of it on `equal`, the head end's own on `headend`.
    pub(super) lag: u64,
    /// On a real line, what the transceivers do.
    pub(super) transceivers: Option<Transceivers>,
    /// The whole cycles that they add to every path.
    pub(super) latency: u64,
    longest: u64,
    /// By station: how many of the places at which the cable is ever cut lie before it. Empty if there are none.
    sections: Vec<u8>,
    cuts: usize,
    /// If the stations have Ethernet PHYs and a hub, their clocks.
    pub(super) phys: Option<PhyClocks>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PhyClocks {
    pub bit_cycles: u64,
    /// The most by which a rate is off, as a share.
    pub error: f64,
}

/// What a real line does to an edge, in clock cycles.
#[derive(Clone, Debug)]
pub(super) struct Transceivers {
    /// So long that no edge arrives within a cycle of leaving.
    pub loop_delay: f64,
    /// By sender: how much later than that a falling edge comes.
    pub stretches: Vec<f64>,
    pub jitter: f64,
}

impl Transceivers {
    fn new(scenario: &Scenario) -> Option<Self> {
        let (line, hz, stations) = (scenario.wire.real_line()?, scenario.clock_hz(), scenario.wire.stations);
        let stretches = (1..=stations).map(|number| line.stretch.of(number, stations).0 * hz).collect();
        Some(Self { loop_delay: line.loop_clocks(hz), stretches, jitter: line.jitter.0 * hz })
    }

    /// No edge is sampled more cycles later than on an ideal wire.
    fn latest(&self) -> u64 {
        (self.loop_delay + self.stretches.iter().copied().fold(0.0, f64::max) + self.jitter).ceil() as u64 + 1
    }
}

impl Cable {
    /// The cable as it really is, which a `long-cable` fault makes longer than the CAM expects.
    pub fn new(scenario: &Scenario) -> Self {
        let wire = &scenario.wire;
        let too_long = scenario.faults.iter().filter(|fault| fault.kind == FaultKind::LongCable);
        let delays = too_long.filter_map(|fault| fault.delay).map(|delay| scenario.clocks(delay));
        let longest = delays.fold(scenario.clocks(wire.longest_delay()), u64::max);
        if scenario.has_hub() {
            return Self::to_hub(scenario, longest);
        }
        let (lag, length) = match wire.topology {
            Topology::Bus => (0, longest),
            Topology::Equal => (longest, 0),
            Topology::Headend => {
                let nearest = scenario.clocks(wire.nearest_delay);
                (nearest, (longest - nearest) / 2)
            }
        };
        let places = (1..=wire.stations).map(|number| (wire.position(number) * length as f64).round() as u64);
        let (transceivers, cuts) = (Transceivers::new(scenario), scenario.cuts());
        let (latency, latest) = transceivers.as_ref().map_or((0, 0), |real| (real.loop_delay as u64, real.latest()));
        Self {
            topology: wire.topology,
            places: places.collect(),
            lag,
            transceivers,
            latency,
            longest: longest + latest,
            sections: sections(scenario, &cuts),
            cuts: cuts.len(),
            phys: None,
        }
    }

    /// Each station has half of the `longest` way to itself, or the share of that which `positions` gives it.
    fn to_hub(scenario: &Scenario, longest: u64) -> Self {
        let (wire, bit_cycles) = (&scenario.wire, u64::from(scenario.clocks_per_bit()));
        let shares = wire.positions.clone().unwrap_or_else(|| vec![1.0; wire.stations]);
        let lag = (SEND_BITS + HUB_BITS) * bit_cycles;
        Self {
            topology: wire.topology,
            places: shares.iter().map(|share| (share * (longest / 2) as f64).round() as u64).collect(),
            lag,
            transceivers: None,
            latency: 0,
            longest: longest + lag + RECEIVE_BITS * bit_cycles,
            sections: Vec::new(),
            cuts: 0,
            phys: Some(PhyClocks { bit_cycles, error: wire.clock_ppm * 1e-6 }),
        }
    }

    pub fn stations(&self) -> usize {
        self.places.len()
    }

    /// No delay is longer.
    pub fn longest(&self) -> u64 {
        self.longest
    }

    /// The number of places at which it is ever cut. They count from the near end, and divide it into sections.
    pub fn cuts(&self) -> usize {
        self.cuts
    }

    /// The section in which a station stands.
    pub(super) fn section(&self, station: usize) -> usize {
        self.sections.get(station).map_or(0, |&section| section.into())
    }

    /// The place of the cut that has these stations beyond it.
    pub fn cut_before(&self, stations: &[usize]) -> usize {
        stations.iter().map(|&station| self.section(station)).min().unwrap_or(1) - 1
    }

    /// The places of the cuts between two stations.
    pub fn cuts_between(&self, a: usize, b: usize) -> Range<usize> {
        let (a, b) = (self.section(a), self.section(b));
        a.min(b)..a.max(b)
    }

    /// From one station's `line_tx` to another's `line_rx`, or to its own. On a real line an edge may be a little off.
    /// With a hub, from one station's `TX_EN` to the cable's end at another's PHY.
    pub fn delay(&self, from: usize, to: usize) -> u64 {
        self.way(from, to) + self.latency
    }

    /// The part of that delay that is on the cable.
    pub(super) fn way(&self, from: usize, to: usize) -> u64 {
        match self.topology {
            _ if self.phys.is_some() && from == to => 0,
            _ if self.phys.is_some() => self.places[from] + self.lag + self.places[to],
            Topology::Bus => self.places[from].abs_diff(self.places[to]),
            Topology::Equal if from == to => 0,
            Topology::Equal => self.lag,
            Topology::Headend => self.places[from] + self.lag + self.places[to],
        }
    }

    /// Whether two stations' signals, sent in these cycles, are present together anywhere on the cable.
    pub fn overlap(&self, (a, a_sent): (usize, Range<u64>), (b, b_sent): (usize, Range<u64>)) -> bool {
        if self.topology == Topology::Headend {
            // Both take the same way from the head end on, so they meet there or nowhere.
            let (a_up, b_up) = (self.places[a], self.places[b]);
            return a_sent.start + a_up < b_sent.end + b_up && b_sent.start + b_up < a_sent.end + a_up;
        }
        let delay = self.way(a, b);
        a_sent.start < b_sent.end + delay && b_sent.start < a_sent.end + delay
    }
}

/// `cuts` has the number of stations beyond each.
fn sections(scenario: &Scenario, cuts: &[usize]) -> Vec<u8> {
    if cuts.is_empty() {
        return Vec::new();
    }
    let mut sections = vec![0; scenario.wire.stations];
    for (from_far_end, number) in scenario.wire.along_cable().into_iter().rev().enumerate() {
        sections[number - 1] = cuts.partition_point(|&beyond| beyond > from_far_end) as u8;
    }
    sections
}
