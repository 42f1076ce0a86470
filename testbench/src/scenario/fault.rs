//! A `[[fault]]` entry: what goes wrong, where and when.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::length;
use super::limits::{self, within};
use super::{Scenario, Seconds, Stations, Topology};
use crate::system::{Error, Result};

/// What goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FaultKind {
    /// The stations hear random levels in place of the line.
    Noise,
    /// The stations are held in reset; without a `duration`, for one clock cycle.
    Reset,
    /// The stations run on, but neither hear the line nor reach it.
    Unplugged,
    /// The stations are switched off until `at`, and their hosts offer nothing until then.
    LateJoin,
    /// The stations hear the line as active.
    StuckActive,
    /// The stations' hosts take no bytes from their receive streams.
    StalledHost,
    /// For the whole run the cable has this fault's `delay`, while the CAM is built for `wire.delay`.
    LongCable,
    /// The stations lose power, so that every register and memory returns to its initial value; without a `duration`,
    /// for one clock cycle. Then they start as at the beginning of the run, with one cycle of reset.
    PowerCycle,
    /// The stations hear short active pulses of this fault's `width`, at random times.
    Glitches,
    /// The stations' hosts flush their CAMs, which need `cam.flush`.
    Flush,
    /// The stations reach the line and hear nothing, not even themselves.
    Deaf,
    /// The stations hear the line, and their drivers do not reach it.
    Mute,
    /// The cable parts just before the first of the stations, which must be its far end. Both halves run on.
    Cut,
}

impl FaultKind {
    /// Whether, without a `duration`, it lasts one clock cycle and not to the end of the run.
    pub(crate) fn is_momentary(self) -> bool {
        matches!(self, Self::Reset | Self::PowerCycle | Self::Flush)
    }
}

/// One fault.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Fault {
    /// What goes wrong.
    pub kind: FaultKind,
    /// Whom it strikes.
    #[serde(default)]
    pub stations: Stations,
    /// When it begins.
    #[serde(default)]
    pub at: Seconds,
    /// How long it lasts. Left out: to the end of the run, except for a reset and a power cycle.
    pub duration: Option<Seconds>,
    /// It begins again this long after each beginning.
    pub every: Option<Seconds>,
    /// The true delay of a `long-cable`.
    #[serde(default, deserialize_with = "length::optional_delay")]
    pub delay: Option<Seconds>,
    /// How long each of the `glitches` lasts. It may be shorter than a clock cycle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<Seconds>,
    /// How many `glitches` come in a second, on average.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
}

impl Fault {
    /// A fault of every station, from the start of the run on.
    pub fn new(kind: FaultKind) -> Self {
        Self {
            kind,
            stations: Stations::all(),
            at: Seconds(0.0),
            duration: None,
            every: None,
            delay: None,
            width: None,
            rate: None,
        }
    }

    pub(super) fn check(&self, table: &str, scenario: &Scenario) -> Result<()> {
        let key = |name: &str| format!("{table}.{name}");
        self.stations.check(&key("stations"), scenario.wire.stations)?;
        scenario.check_time(&key("at"), self.at)?;
        let given = [
            ("stations", self.stations != Stations::all()),
            ("at", self.at.0 != 0.0),
            ("duration", self.duration.is_some()),
            ("every", self.every.is_some()),
            ("delay", self.delay.is_some()),
            ("width", self.width.is_some()),
            ("rate", self.rate.is_some()),
        ];
        let taken: &[&str] = match self.kind {
            FaultKind::LongCable => &["delay"],
            FaultKind::LateJoin => &["stations", "at"],
            FaultKind::Flush => &["stations", "at", "every"],
            FaultKind::Glitches => &["stations", "at", "duration", "every", "width", "rate"],
            _ => &["stations", "at", "duration", "every"],
        };
        if let Some((name, _)) = given.iter().find(|(name, is_given)| *is_given && !taken.contains(name)) {
            return Err(Error::key(key(name), format!("this kind of fault takes only {}", taken.join(", "))));
        }
        if let Some(duration) = self.duration {
            scenario.check_span(&key("duration"), duration)?;
        }
        if let Some(every) = self.every {
            scenario.check_span(&key("every"), every)?;
            if self.duration.is_none() && !self.kind.is_momentary() {
                return Err(Error::key(key("every"), "a fault that never ends cannot repeat; give it a `duration`"));
            }
            within(key("every"), every, self.duration.unwrap_or_default()..=limits::TIME)?;
        }
        if self.kind == FaultKind::Flush && !scenario.cam.config.flush {
            return Err(Error::key(key("kind"), "the CAM cannot be flushed; set `cam.flush = true`"));
        }
        if self.kind == FaultKind::Cut {
            self.check_cut(table, scenario)?;
        }
        if self.kind == FaultKind::Glitches {
            let (Some(width), Some(rate)) = (self.width, self.rate) else {
                let message = "glitches need a `width`, such as \"25 ns\", and a `rate` a second, such as 10000";
                return Err(Error::key(key("kind"), message));
            };
            within(key("width"), width, Seconds(1e-12)..=limits::TIME)?;
            within(key("rate"), rate, 0.0..=scenario.clock_hz())?;
        }
        match (self.kind, self.delay) {
            (FaultKind::LongCable, None) => Err(Error::key(key("kind"), "a long cable needs its `delay`")),
            (_, Some(delay)) => {
                within(key("delay"), delay, scenario.wire.longest_delay()..=limits::TIME)?;
                scenario.check_delay(&key("delay"), delay)
            }
            _ => Ok(()),
        }
    }

    fn check_cut(&self, table: &str, scenario: &Scenario) -> Result<()> {
        if scenario.has_hub() || scenario.wire.topology != Topology::Bus {
            let message = "only a bus can part into two halves that run on, and these stations meet in a hub, a star \
                           or a head end; use `unplugged` for those that lose their cable";
            return Err(Error::key(format!("{table}.kind"), message));
        }
        let (order, named) = (scenario.wire.along_cable(), self.stations.addresses(scenario.wire.stations));
        let is_named = |number: &usize| named.binary_search(number).is_ok();
        let (near, far) = order.split_at(order.iter().position(is_named).unwrap_or(0));
        if !near.is_empty() && far.len() == named.len() {
            return Ok(());
        }
        let beyond = if near.is_empty() { &order[named.len().min(order.len() - 1)..] } else { far };
        let message = match order.len() {
            1 => "a cable with one station has no two halves; use `unplugged`".into(),
            _ => format!(
                "a cut names the far end of the cable: every station beyond it, and not the nearest. \
                 Write stations = \"{}\", or use `unplugged` for single stations",
                Stations::of(beyond.iter().copied())
            ),
        };
        Err(Error::key(format!("{table}.stations"), message))
    }
}

impl Scenario {
    /// By station, from 0: whether no fault names it. A fault of the whole line names none.
    pub(crate) fn healthy_stations(&self) -> Vec<bool> {
        let mut is_healthy = vec![true; self.wire.stations];
        for fault in self.faults.iter().filter(|fault| fault.stations != Stations::all()) {
            fault.stations.addresses(self.wire.stations).into_iter().for_each(|number| is_healthy[number - 1] = false);
        }
        is_healthy
    }

    /// The places at which the cable is ever cut, from the near end on: each as the number of stations beyond it.
    pub(crate) fn cuts(&self) -> Vec<usize> {
        let cuts = self.faults.iter().filter(|fault| fault.kind == FaultKind::Cut);
        let beyond: BTreeSet<usize> = cuts.map(|fault| fault.stations.addresses(self.wire.stations).len()).collect();
        beyond.into_iter().rev().collect()
    }
}
