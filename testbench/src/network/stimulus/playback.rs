//! A script's frames, handed to the hosts as their time comes.

use super::traffic::{Offer, Origin};
use crate::network::plan::Plan;
use crate::network::schedule::{Event, Scheduler};
use crate::network::{ScriptedFrame, ScriptedFrames};
use crate::scenario::limits;
use crate::system::{Error, Result};

/// A script is read no further while so many of its frames wait at the hosts.
const BACKLOG: usize = 16_384;

/// A script, as far as it has been read.
pub(crate) struct Playback {
    frames: ScriptedFrames,
    next: Option<ScriptedFrame>,
    /// When the last frame arrived.
    latest: u64,
}

/// What a script has next.
pub(crate) enum Cue {
    Frame {
        station: usize,
        offer: Offer,
    },
    /// Nothing before the next [`Event::ScriptDue`].
    Wait,
    End,
}

impl Playback {
    /// Opens the plan's script, if it has one.
    pub fn open(plan: &Plan, scheduler: &mut Scheduler) -> Result<Option<Self>> {
        let Some(script) = &plan.script else { return Ok(None) };
        scheduler.at(0, Event::ScriptDue);
        Ok(Some(Self { frames: (script.open)()?, next: None, latest: 0 }))
    }

    /// `waiting` of the script's frames have not been taken by their hosts.
    pub fn next(&mut self, waiting: usize, plan: &Plan, scheduler: &mut Scheduler) -> Result<Cue> {
        let Some(frame) = self.next.take().map(Ok).or_else(|| self.frames.next()) else { return Ok(Cue::End) };
        let frame = check(frame, plan.addresses.len())?;
        let (arrival, now) = (plan.scenario.clocks(frame.0).max(self.latest), scheduler.now());
        if arrival > now || waiting >= BACKLOG {
            self.next = Some(frame);
            scheduler.at(if arrival > now { arrival } else { now + plan.timing.settling }, Event::ScriptDue);
            return Ok(Cue::Wait);
        }
        self.latest = arrival;
        Ok(Cue::Frame {
            station: frame.1 - 1,
            offer: Offer { arrival, origin: Origin::Timed, source: None, bytes: frame.2.into() },
        })
    }
}

fn check(frame: Result<ScriptedFrame>, stations: usize) -> Result<ScriptedFrame> {
    match frame? {
        (_, station, _) if !(1..=stations).contains(&station) => Err(Error::input(format!(
            "the script has a frame from station {station}, but the stations are 1 to {stations}"
        ))),
        (at, _, bytes) if bytes.is_empty() => Err(Error::input(format!("the script's frame at {at} has no bytes"))),
        (at, ..) if at > limits::TIME => {
            Err(Error::input(format!("the script has a frame at {at}; the latest is {}", limits::TIME)))
        }
        frame => Ok(frame),
    }
}
