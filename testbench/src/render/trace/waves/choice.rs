//! Which stations, signals and times go into a waveform.

use std::ops::Range;

use csma_cam::Design;
use csma_cam::hdl::netlist::Netlist;

use super::signals::{self, DEFAULT_SIGNALS, Signal};
use super::trigger::{Found, Search, Trigger};
use crate::engine::EngineKind;
use crate::scenario::{Scenario, Seconds, Stations, limits};
use crate::system::{Error, Result};

const DEFAULT_STATIONS: usize = 4;
/// The length of a window whose end is not given, and the most that is recorded of what a trigger finds.
const DEFAULT_CYCLES: u64 = 400_000;
/// What is recorded before and after that: room for a few short frames.
const DEFAULT_MARGIN_BITS: u64 = 2000;

/// What `--vcd` records.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub(in crate::render::trace) struct WaveChoice {
    /// Stations in the waveforms, such as 3, 1-10 or all [default: four, with those that a trigger concerns]
    #[arg(long, value_name = "SET", requires = "vcd")]
    vcd_stations: Option<Stations>,
    /// Signals in the waveforms: names, patterns with *, or clk, ports, registers, all [default: clk,ports,registers]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "vcd")]
    vcd_signals: Vec<String>,
    /// When the waveforms begin, or a trigger begins to look, such as 2ms [default: when the warm-up ends]
    #[arg(long, value_name = "TIME", requires = "vcd")]
    vcd_from: Option<Seconds>,
    /// When they end, or `end` for the end of the run [default: 400,000 clock cycles after they begin]
    #[arg(long, value_name = "TIME", requires = "vcd", value_parser = time_or_end)]
    vcd_to: Option<Seconds>,
    /// Record around the first error, crc-error, runt, no-ack, overflow, oversize, duplicate, jabber, collision, failure,
    /// loss or late, or the longest-wait; EVENT:STATION looks at one station. Or frame:STATION:NUMBER
    #[arg(long, value_name = "EVENT", requires = "vcd", conflicts_with = "vcd_to")]
    vcd_trigger: Option<Trigger>,
    /// How long to record before and after that event [default: 2,000 bit times]
    #[arg(long, value_name = "TIME", requires = "vcd_trigger")]
    vcd_around: Option<Seconds>,
}

fn time_or_end(text: &str) -> Result<Seconds, String> {
    if text.eq_ignore_ascii_case("end") { Ok(Seconds(f64::INFINITY)) } else { text.parse() }
}

/// The choice, checked against a design.
pub(super) struct Chosen {
    pub netlist: Netlist,
    pub signals: Vec<Signal>,
    pub has_clock: bool,
    /// Whether the user picked signals one by one, and so wants to see each.
    pub is_picked: bool,
    /// Whether the names that one wire has in several blocks stand for one variable, which halves a file of them all.
    pub shares_variables: bool,
    pub has_default_end: bool,
    /// The first cycle, if it is known before the run.
    pub from: Option<u64>,
    pub search: Option<Search>,
    to: Option<u64>,
    margin: u64,
    stations: Option<Vec<usize>>,
    station_count: usize,
}

/// The part of a run that is recorded.
pub(super) struct Window {
    pub cycles: Range<u64>,
    /// Rising addresses.
    pub stations: Vec<usize>,
    /// What the trigger found there.
    pub found: Option<Found>,
}

impl WaveChoice {
    /// The whole run, with these signals.
    pub fn whole(signals: &[&str]) -> Self {
        let vcd_signals = signals.iter().map(|&name| name.into()).collect();
        Self { vcd_signals, vcd_to: Some(Seconds(f64::INFINITY)), ..Self::default() }
    }

    pub(super) fn resolve(&self, scenario: &Scenario, design: &Design, engine: EngineKind) -> Result<Chosen> {
        let station_count = scenario.wire.stations;
        self.vcd_stations.iter().try_for_each(|stations| stations.check("--vcd-stations", station_count))?;
        let stations = self.vcd_stations.as_ref().map(|stations| stations.addresses(station_count));
        if let Some(station) = self.vcd_trigger.and_then(|trigger| trigger.station) {
            Stations::one(station).check("--vcd-trigger", station_count)?;
        }

        let mut wanted: Vec<&str> = self.vcd_signals.iter().map(|name| name.trim()).collect();
        if wanted.is_empty() {
            wanted = DEFAULT_SIGNALS.to_vec();
        }
        let shown = common_design(stations.as_deref(), scenario, design, engine)?;
        let only_ports = match shown {
            None => Some(
                "with a [[group]], only ports show, unless --vcd-stations have one policy and the engine is sliced",
            ),
            Some(_) => (engine == EngineKind::Verilator).then_some("the verilator engine shows only ports"),
        };
        let netlist = shown.as_ref().unwrap_or(design).netlist().map_err(Error::input)?;
        let signals = signals::select(&netlist, &wanted, only_ports)?;
        let traced = stations.as_ref().map_or(DEFAULT_STATIONS.min(station_count), Vec::len);
        if traced * signals.len() > limits::TRACE_SIGNALS {
            return Err(Error::input(format!(
                "{} signals of {traced} stations are more than the {} that waveforms hold; choose fewer with \
                 --vcd-stations or --vcd-signals",
                signals.len(),
                limits::TRACE_SIGNALS
            )));
        }

        let (from, to) = self.bounds(scenario)?;
        limits::within("--vcd-around", self.vcd_around.unwrap_or_default(), Seconds(0.0)..=limits::TIME)?;
        let default_margin = DEFAULT_MARGIN_BITS * u64::from(design.config().clocks_per_bit);
        Ok(Chosen {
            netlist,
            signals,
            has_clock: wanted.iter().any(|name| matches!(*name, "clk" | "all")),
            is_picked: !wanted.iter().any(|name| matches!(*name, "registers" | "all")),
            shares_variables: wanted.contains(&"all"),
            has_default_end: self.vcd_to.is_none() && self.vcd_trigger.is_none(),
            from: from.or((scenario.warmup == 0).then_some(0)).filter(|_| self.vcd_trigger.is_none()),
            search: self.vcd_trigger.map(|trigger| Search::new(trigger, from)),
            to,
            margin: self.vcd_around.map_or(default_margin, |time| scenario.clocks(time)),
            stations,
            station_count,
        })
    }

    /// `--vcd-from` and `--vcd-to` in cycles.
    fn bounds(&self, scenario: &Scenario) -> Result<(Option<u64>, Option<u64>)> {
        let from = self.vcd_from.unwrap_or_default();
        limits::within("--vcd-from", from, Seconds(0.0)..=scenario.duration.unwrap_or(limits::TIME))?;
        match self.vcd_to {
            Some(to) if scenario.clocks(to) <= scenario.clocks(from) => {
                Err(Error::input(format!("--vcd-to {to} leaves no clock cycle after --vcd-from {from}; make it later")))
            }
            to => Ok((self.vcd_from.map(|from| scenario.clocks(from)), to.map(|to| scenario.clocks(to)))),
        }
    }
}

/// The design of all of `stations`, if they have the same and `engine` can show it. `design` is that of `[cam]`.
fn common_design(
    stations: Option<&[usize]>,
    scenario: &Scenario,
    design: &Design,
    engine: EngineKind,
) -> Result<Option<Design>> {
    if scenario.groups.is_empty() {
        return Ok(Some(design.clone()));
    }
    let (designs, memberships) =
        ([vec![design.clone()], scenario.group_designs(design)?].concat(), scenario.memberships());
    let mut groups = stations.unwrap_or_default().iter().map(|station| memberships[station - 1]);
    let common = groups.next().filter(|&first| engine == EngineKind::Sliced && groups.all(|group| group == first));
    Ok(common.map(|group| designs[group].clone()))
}

impl Chosen {
    /// The window that opens at the cycle `first`. It is empty if `--vcd-to` is no later.
    pub fn window_from(&self, first: u64) -> Window {
        Window { cycles: first..self.to.unwrap_or(first + DEFAULT_CYCLES), stations: self.with(&[]), found: None }
    }

    /// The window around what a trigger has found. Of a long wait it holds the end.
    pub fn window_around(&self, found: Found) -> Window {
        let Range { start, end } = found.cycles;
        let first = start.max(end.saturating_sub(DEFAULT_CYCLES)).saturating_sub(self.margin);
        Window { cycles: first..end + self.margin + 1, stations: self.with(&found.stations), found: Some(found) }
    }

    /// The stations that the user chose, or else those `concerned` and the first others.
    fn with(&self, concerned: &[usize]) -> Vec<usize> {
        self.stations.clone().unwrap_or_else(|| {
            let all = 1..=self.station_count;
            let first = concerned.iter().copied().filter(|station| all.contains(station));
            let others = all.clone().filter(|station| !concerned.contains(station));
            let mut stations: Vec<usize> = first.chain(others).take(DEFAULT_STATIONS).collect();
            stations.sort_unstable();
            stations
        })
    }
}
