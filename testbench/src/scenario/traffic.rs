//! A `[[traffic]]` entry: who sends what to whom, and when.

use std::collections::HashMap;
use std::str::FromStr;

use csma_cam::Service;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::limits::{self, within};
use super::units::{from_text, shifted, split_number};
use super::{Destination, Payload, Scenario, Seconds, Stations, spelling};
use crate::system::{Error, Result};

/// The load of a source that says nothing of its arrivals.
const DEFAULT_LOAD: f64 = 0.5;
const LONGEST_NAME: usize = 1000;

/// How much a source offers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Load {
    /// Poisson arrivals whose data frames would fill this share of the line, all senders together.
    Share(f64),
    /// Each sender always has a frame.
    Saturated,
}

/// When a source's frames arrive: the one of its keys `load`, `rate`, `active`, `period` and `at` that is set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Arrivals {
    /// Poisson, with this share of the line for all senders together, counting whole data frames.
    Load(f64),
    /// Poisson, with this many frames a second from each sender.
    Rate(f64),
    /// Each sender always has a frame.
    Saturated,
    /// About this many of the senders have a frame at any time.
    Controlled(usize),
    /// Each sender gets a frame at `start`, and then one each period.
    Periodic(Seconds),
    /// Each sender gets `count` frames, or else one, at this time.
    Once(Seconds),
}

/// Where in its period each sender of a periodic source gets its frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Phase {
    /// All at its beginning: the worst case.
    #[default]
    Together,
    /// Evenly over it, in the order of their addresses.
    Spread,
    /// Each at a place of its own, which is drawn once in a run.
    Random,
}

/// What a source's payloads hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Contents {
    /// A count, and then random bytes.
    #[default]
    Random,
    /// What a receiver could mistake for a frame or its end: preambles, headers and CRCs.
    Traps,
}

/// One source of frames.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Traffic {
    /// What reports call it.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "name")]
    pub name: Option<String>,
    /// The senders.
    pub from: Stations,
    /// The receivers.
    pub to: Destination,
    /// See [`Arrivals::Load`] and [`Arrivals::Saturated`].
    pub load: Option<Load>,
    /// See [`Arrivals::Rate`].
    pub rate: Option<f64>,
    /// See [`Arrivals::Controlled`].
    pub active: Option<usize>,
    /// See [`Arrivals::Periodic`].
    pub period: Option<Seconds>,
    /// With `period`: where in it each sender gets its frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phase: Option<Phase>,
    /// With `period`: each frame arrives later by a time that is drawn evenly from 0 to this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jitter: Option<Seconds>,
    /// See [`Arrivals::Once`].
    pub at: Option<Seconds>,
    /// The most frames that each sender gets from this source.
    pub count: Option<u64>,
    /// No frame arrives before this time.
    pub start: Seconds,
    /// No frame arrives from this time on.
    pub stop: Option<Seconds>,
    /// The length of each payload.
    pub payload_bytes: Payload,
    /// What each payload holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contents: Option<Contents>,
    /// The longest that a frame may take from its arrival at the sender's host to its delivery at the receiver's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<Seconds>,
    /// Whether its frames go to the urgent queue of a CAM with `cam.urgent_queue`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub urgent: bool,
    /// `false`: its frames want no answer, on a wire where others get one. This and the next two imply
    /// `cam.frame_service`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acknowledged: Option<bool>,
    /// The attempts of each frame, in place of `cam.attempts`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attempts: Option<u32>,
    /// The time from a frame's arrival after which it is no longer worth sending.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lifetime: Option<Seconds>,
}

impl Traffic {
    /// The keys of which a source has one.
    pub(super) const ARRIVAL_KEYS: [&str; 5] = ["load", "rate", "active", "period", "at"];

    /// The keys that only a source with a `period` has.
    pub(super) const PERIOD_KEYS: [&str; 2] = ["phase", "jitter"];

    /// Its name, or one made from its `number`.
    pub(crate) fn label(&self, number: usize) -> String {
        self.name.clone().unwrap_or_else(|| format!("source {number}"))
    }

    /// When the frames arrive.
    pub fn arrivals(&self) -> Arrivals {
        self.stated_arrivals().into_iter().flatten().next().unwrap_or(Arrivals::Load(DEFAULT_LOAD))
    }

    /// What each of [`Self::ARRIVAL_KEYS`] says.
    fn stated_arrivals(&self) -> [Option<Arrivals>; 5] {
        let load = self.load.map(|load| match load {
            Load::Share(share) => Arrivals::Load(share),
            Load::Saturated => Arrivals::Saturated,
        });
        [
            load,
            self.rate.map(Arrivals::Rate),
            self.active.map(Arrivals::Controlled),
            self.period.map(Arrivals::Periodic),
            self.at.map(Arrivals::Once),
        ]
    }

    /// Whether its host must tell the CAM what service each frame needs.
    pub(crate) fn has_service(&self) -> bool {
        self.acknowledged == Some(false) || self.attempts.is_some() || self.lifetime.is_some()
    }

    pub(super) fn resolve(&mut self) {
        match self.arrivals() {
            Arrivals::Load(share) => self.load = Some(Load::Share(share)),
            Arrivals::Once(_) => self.count = self.count.or(Some(1)),
            _ => {}
        }
    }

    pub(super) fn check(&self, table: &str, scenario: &Scenario) -> Result<()> {
        let key = |name: &str| format!("{table}.{name}");
        let stations = scenario.wire.stations;
        self.from.check(&key("from"), stations)?;
        if let Destination::Stations(to) = &self.to {
            to.check(&key("to"), stations)?;
        }
        self.payload_bytes.check(&key("payload_bytes"))?;
        if let Some(count) = self.count {
            within(key("count"), count, 1..=limits::FRAMES)?;
        }
        scenario.check_time(&key("start"), self.start)?;
        if let Some(stop) = self.stop {
            within(key("stop"), stop, self.start..=limits::TIME)?;
        }
        let mut stated = Self::ARRIVAL_KEYS.iter().zip(self.stated_arrivals()).filter(|(_, value)| value.is_some());
        if let (Some((first, _)), Some((second, _))) = (stated.next(), stated.next()) {
            let message = format!("`{first}` already says when frames arrive; keep one, or add another [[traffic]]");
            return Err(Error::key(key(second), message));
        }
        if self.urgent && !scenario.cam.config.urgent_queue {
            let message = "the CAM has no urgent queue; set `cam.urgent_queue = true`, or remove this";
            return Err(Error::key(key("urgent"), message));
        }
        if let Some(deadline) = self.deadline {
            scenario.check_span(&key("deadline"), deadline)?;
        }
        if let Some(attempts) = self.attempts {
            within(key("attempts"), attempts, 1..=Service::MOST_ATTEMPTS.into())?;
        }
        if let Some(lifetime) = self.lifetime {
            let time = |bits: u64| Seconds(bits as f64 / scenario.cam.bit_rate.0).rounded();
            // The CAM rounds down, and its first unit may be short.
            let range = time(2 * Service::LIFETIME_UNIT_BITS)..=time(Service::LONGEST_LIFETIME_BITS / 100 * 99);
            within(key("lifetime"), lifetime, range)?;
        }
        let mut of_period = Self::PERIOD_KEYS.into_iter().zip([self.phase.is_some(), self.jitter.is_some()]);
        if let Some((name, _)) = of_period.find(|&(_, is_given)| is_given && self.period.is_none()) {
            return Err(Error::key(key(name), "only a source with a `period` has one; add that, or remove this"));
        }
        match self.arrivals() {
            Arrivals::Load(share) => within(key("load"), share, 0.0..=limits::LOAD),
            Arrivals::Rate(rate) => within(key("rate"), rate, 0.0..=scenario.cam.bit_rate.0),
            Arrivals::Saturated => Ok(()),
            Arrivals::Controlled(active) => within(key("active"), active, 1..=self.from.addresses(stations).len()),
            Arrivals::Periodic(period) => {
                scenario.check_span(&key("period"), period)?;
                within(key("jitter"), self.jitter.unwrap_or_default(), Seconds(0.0)..=period)
            }
            Arrivals::Once(at) => within(key("at"), at, self.start..=self.stop.unwrap_or(limits::TIME)),
        }
    }
}

/// Refuses names by which a report's rows could not be told apart.
pub(super) fn check_names(traffic: &[Traffic]) -> Result<()> {
    let mut numbers = HashMap::new();
    for (name, number) in traffic.iter().zip(1..).filter_map(|(source, number)| Some((source.name.as_ref()?, number))) {
        let message = match (name.chars().count(), numbers.insert(name, number)) {
            (0, _) => "it is empty; give a name, or leave the key out".into(),
            (length, _) if length > LONGEST_NAME => format!("{length} characters are more than {LONGEST_NAME}"),
            (_, Some(other)) => format!("source {other} has this name already; give each its own"),
            (_, None) => continue,
        };
        return Err(Error::key(format!("traffic.{number}.name"), message));
    }
    Ok(())
}

/// Text, or a number such as that of an axis.
struct Name(String);

impl FromStr for Name {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self(text.into()))
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, "a name such as \"servo\"")
    }
}

fn name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Option::deserialize(deserializer)?.map(|Name(name)| name))
}

impl FromStr for Load {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if spelling::same(text, &["saturated"]).is_some() {
            return Ok(Self::Saturated);
        }
        if spelling::nearest(text, &["saturated"]).is_some() {
            return Err(format!("unknown load `{text}`; did you mean \"saturated\"?"));
        }
        match split_number(text, "0.6\" or \"saturated")? {
            (share, "") => Ok(Self::Share(share)),
            (percent, "%") => Ok(Self::Share(shifted(percent, -2))),
            _ => Err(format!("unknown load `{text}`; write a share of the line such as 0.6, or \"saturated\"")),
        }
    }
}

impl<'de> Deserialize<'de> for Load {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, "a share of the line such as 0.6, or \"saturated\"")
    }
}

impl Serialize for Load {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Share(share) => serializer.serialize_f64(*share),
            Self::Saturated => serializer.serialize_str("saturated"),
        }
    }
}
