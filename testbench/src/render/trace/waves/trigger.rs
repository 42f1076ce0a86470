//! `--vcd-trigger`: finding the place in a run that is worth a look.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::network::{FrameRecord, Outcome};
use crate::scenario::spelling;

/// What to look for, and at which station if not at any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Trigger {
    kind: Kind,
    pub station: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A failure, a loss, or a pulse that [`Pulse::is_error`].
    Error,
    Pulse(&'static Pulse),
    Collision,
    Failure,
    Loss,
    Late,
    /// At the head of a queue, whether the frame was sent in the end or not.
    LongestWait,
    Frame(u64),
}

/// A pulse of a `stat_*` port.
#[derive(Debug, PartialEq, Eq)]
struct Pulse {
    /// Its name as a trigger, which is that of the port but for the spelling.
    name: &'static str,
    /// What a station does when it pulses.
    deed: &'static str,
    /// Collisions and lost ACKs do not bring it about on a sound line.
    is_error: bool,
}

static PULSES: [Pulse; 7] = [
    Pulse { name: "crc-error", deed: "has heard a damaged frame", is_error: true },
    Pulse { name: "runt", deed: "has heard a signal too short for a frame", is_error: false },
    Pulse { name: "no-ack", deed: "gets no ACK", is_error: true },
    Pulse { name: "overflow", deed: "has no room for a frame", is_error: true },
    Pulse { name: "oversize", deed: "has heard a frame that is too long", is_error: true },
    Pulse { name: "duplicate", deed: "drops a repeat", is_error: false },
    Pulse { name: "jabber", deed: "hears a carrier that has outlasted any frame", is_error: true },
];

const NAMES: [(&str, Kind); 6] = [
    ("error", Kind::Error),
    ("collision", Kind::Collision),
    ("failure", Kind::Failure),
    ("loss", Kind::Loss),
    ("late", Kind::Late),
    ("longest-wait", Kind::LongestWait),
];

impl FromStr for Trigger {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FRAME: &str = "frame:STATION:NUMBER";
        if let Some(numbers) = text.trim().to_lowercase().strip_prefix("frame") {
            let frame = numbers.strip_prefix(':').and_then(|numbers| {
                let (station, number) = numbers.split_once(':')?;
                let (station, number) = (station.parse().ok()?, number.parse().ok()?);
                (station > 0 && number > 0).then_some(Self { kind: Kind::Frame(number), station: Some(station) })
            });
            return frame.ok_or(format!("write {FRAME}, such as frame:3:17; both count from 1"));
        }
        let (word, station) = text.split_once(':').map_or((text, None), |(word, station)| (word, Some(station)));
        let all = || NAMES.into_iter().chain(PULSES.iter().map(|pulse| (pulse.name, Kind::Pulse(pulse))));
        let Some((name, kind)) = all().find(|(name, _)| spelling::folded(name) == spelling::folded(word)) else {
            let names: Vec<&str> = all().map(|(name, _)| name).chain([FRAME]).collect();
            return Err(spelling::unknown("trigger", word, &names));
        };
        let number = |text: &str| text.trim().parse().ok().filter(|&station| station > 0);
        let wrong = || format!("write {name} or {name}:STATION, such as {name}:3; stations count from 1");
        Ok(Self { kind, station: station.map(|text| number(text).ok_or_else(wrong)).transpose()? })
    }
}

impl fmt::Display for Trigger {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.kind {
            Kind::Error => write!(formatter, "error"),
            Kind::Pulse(pulse) => write!(formatter, "{}", pulse.name),
            Kind::Collision => write!(formatter, "collision"),
            Kind::Failure => write!(formatter, "failed frame"),
            Kind::Loss => write!(formatter, "lost frame"),
            Kind::Late => write!(formatter, "late frame"),
            Kind::LongestWait => write!(formatter, "waiting frame"),
            Kind::Frame(number) => write!(formatter, "frame {number}"),
        }?;
        self.station.map_or(Ok(()), |station| write!(formatter, " of station {station}"))
    }
}

/// What a trigger has found.
#[derive(Clone, Debug)]
pub(super) struct Found {
    /// The time that it took.
    pub cycles: Range<u64>,
    /// The moment to mark.
    pub mark: u64,
    /// Those that it concerns, each once. A destination need not be a station.
    pub stations: Vec<usize>,
    /// What happens at the mark, as the start of a sentence.
    pub event: String,
}

/// Watches a run for a trigger's event.
pub(in crate::render::trace) struct Search {
    pub(super) trigger: Trigger,
    /// Nothing earlier counts.
    from: u64,
    /// Whether it has yet to forget the warm-up. The report counts failures and losses in that time too.
    skips_warm_up: bool,
    /// The sender and the cycles of each signal of the first collision.
    signals: Vec<(usize, Range<u64>)>,
    frame: Option<FrameRecord>,
    /// The first pulse that it looks for: its cycle and its station.
    pulse: Option<(u64, usize, &'static Pulse)>,
    /// Of the frames that still waited when the run ended, the one that had waited longest.
    starved: Option<FrameRecord>,
    /// The last cycle in which something is known to have happened.
    pub(super) latest: u64,
}

impl Search {
    pub(super) fn new(trigger: Trigger, from: Option<u64>) -> Self {
        let skips_warm_up = from.is_none() && matches!(trigger.kind, Kind::Collision | Kind::LongestWait);
        let from = from.unwrap_or(0);
        Self {
            trigger,
            from,
            skips_warm_up,
            signals: Vec::new(),
            frame: None,
            pulse: None,
            starved: None,
            latest: from,
        }
    }

    pub(super) fn measuring(&mut self, cycle: u64) {
        if self.skips_warm_up {
            *self = Self::new(self.trigger, Some(cycle));
        }
    }

    /// A signal that met another has left the cable.
    pub fn collided(&mut self, station: usize, cycles: Range<u64>) {
        self.latest = self.latest.max(cycles.end);
        if self.trigger.kind != Kind::Collision || cycles.start < self.from {
            return;
        }
        // On a long cable the second signal may begin after the first has ended.
        if self.signals.len() < 2 || cycles.start < self.signals[0].1.end {
            self.signals.push((station, cycles));
        } else if !self.has_collision() {
            self.signals = vec![(station, cycles)];
        }
    }

    fn looks_at(&self, station: usize) -> bool {
        self.trigger.station.is_none_or(|wanted| wanted == station)
    }

    fn has_collision(&self) -> bool {
        self.signals.iter().any(|&(station, _)| self.looks_at(station))
    }

    pub(super) fn awaits_event(&self) -> bool {
        matches!(self.trigger.kind, Kind::Error | Kind::Pulse(_)) && self.pulse.is_none()
    }

    /// A station pulses the `stat_*` port of this name.
    pub fn event(&mut self, station: usize, name: &str, cycle: u64) {
        if self.awaits_event() && cycle >= self.from && self.looks_at(station) {
            let is_wanted = |pulse: &&'static Pulse| {
                (self.trigger.kind == Kind::Pulse(pulse) || self.trigger.kind == Kind::Error && pulse.is_error)
                    && pulse.name.split('-').eq(name.split('_'))
            };
            self.pulse = PULSES.iter().find(is_wanted).map(|pulse| (cycle, station, pulse));
            self.latest = self.latest.max(cycle);
        }
    }

    pub fn frame(&mut self, frame: &FrameRecord) {
        self.latest = self.latest.max(frame.done.or(frame.head).unwrap_or(frame.arrival));
        // Fates are not settled in the order of the frames' ends.
        let is_first = |outcome| frame.outcome == outcome && self.frame.is_none_or(|known| frame.done < known.done);
        let wait = |frame: &FrameRecord| Some(frame.done?.saturating_sub(frame.head?));
        let is_better = match self.trigger.kind {
            _ if !self.looks_at(frame.station) => false,
            Kind::Frame(number) => frame.number == number,
            _ if frame.done.is_some_and(|done| done < self.from) => false,
            Kind::Collision | Kind::Pulse(_) => false,
            Kind::Error => is_first(Outcome::Failed) || is_first(Outcome::Lost),
            Kind::Failure => is_first(Outcome::Failed),
            Kind::Loss => is_first(Outcome::Lost),
            Kind::Late => frame.is_late && self.frame.is_none_or(|known| frame.arrival < known.arrival),
            Kind::LongestWait => {
                let waits = frame.done.is_none() && frame.head.is_some();
                if waits && self.starved.is_none_or(|known| frame.head < known.head) {
                    self.starved = Some(*frame);
                }
                wait(frame) > self.frame.as_ref().and_then(wait)
            }
        };
        if is_better {
            self.frame = Some(*frame);
        }
    }

    /// The event, once the run has ended with the cycle `end`.
    pub(super) fn found(&self, end: u64) -> Option<Found> {
        if self.trigger.kind == Kind::Collision {
            return self.collision().filter(|_| self.has_collision());
        }
        let pulse = self.pulse.map(|(mark, station, pulse)| {
            let event = format!("Station {station} {}", pulse.deed);
            Found { cycles: mark..mark, mark, stations: vec![station], event }
        });
        pulse.into_iter().chain(self.found_frame(end)).min_by_key(|found| found.mark)
    }

    fn found_frame(&self, end: u64) -> Option<Found> {
        let cycles = |frame: &FrameRecord| {
            let start = frame.head.filter(|_| !matches!(self.trigger.kind, Kind::Frame(_) | Kind::Late));
            let last = frame.done.unwrap_or(end.saturating_sub(1));
            start.unwrap_or(frame.arrival).min(last)..last
        };
        let frame =
            self.starved.iter().chain(&self.frame).max_by_key(|frame| cycles(frame).end - cycles(frame).start)?;
        // An Ethernet address holds the station's number in its last two bytes.
        let mut stations = vec![frame.station, (frame.destination & 0xffff) as usize];
        stations.dedup();
        let fate = match frame.outcome {
            _ if frame.done.is_none() => "still waits",
            Outcome::Failed => "fails",
            Outcome::Lost => "is lost, though reported as sent,",
            Outcome::Delivered | Outcome::Pending => "gets its status",
        };
        let event = format!("Frame {} of station {} {fate}", frame.number, frame.station);
        Some(Found { mark: cycles(frame).end, cycles: cycles(frame), stations, event })
    }

    /// It is marked where its second signal begins.
    fn collision(&self) -> Option<Found> {
        let mut signals = self.signals.clone();
        signals.sort_by_key(|(station, cycles)| (cycles.start, *station));
        let (first, second) = (signals.first()?, signals.get(1).or(signals.first())?);
        let end = signals.iter().map(|(_, cycles)| cycles.end).max()?;
        let mut stations = Vec::from_iter(self.trigger.station);
        for (station, _) in &signals {
            if !stations.contains(station) {
                stations.push(*station);
            }
        }
        let event = format!("Station {} starts into a collision", second.0);
        Some(Found { cycles: first.1.start..end, mark: second.1.start, stations, event })
    }
}
