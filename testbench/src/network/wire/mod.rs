//! The wire: what each station hears, given what all of them drive.
//!
//! On an ideal wire every edge falls on a clock cycle, and a [`line`] carries it. A [`real`] one has finer times.
//! A cable that is cut has [`sections`]. Stations with Ethernet PHYs share a [`segment`] instead.

mod cable;
mod line;
mod real;
mod sections;
mod segment;
#[cfg(test)]
mod tests;
mod wave;

use std::ops::Range;

pub(crate) use cable::Cable;
use line::{Hearing, Line};
pub(crate) use real::Levels;
use real::RealLines;
use sections::Sections;
use segment::Trouble;
pub(crate) use segment::{Segments, Transmission};

use super::common::plane::{fill, has, put, toggle};
use super::common::random::Seed;
use crate::engine::Layout;
use crate::system::Result;

/// The data line, the claim line of `cf`, and what faults do to the receivers.
pub(crate) struct Wire {
    data: Line,
    /// The data lines that are real. Their lanes never drive `data`.
    real: RealLines,
    claim: Option<Line>,
    /// The lines of the cables that have cuts. Their lanes drive none of those above.
    sections: Option<Box<Sections>>,
    /// With Ethernet PHYs, these take the place of the lines.
    pub segments: Option<Box<Segments>>,
    unplugged: Vec<u64>,
    deaf: Vec<u64>,
    mute: Vec<u64>,
    stuck: Vec<u64>,
    glitched: Vec<u64>,
    noisy: Vec<u64>,
    noise: Vec<u64>,
    inverted: Vec<u64>,
    /// Every line is ideal and whole, and no plane of faults has been touched yet.
    is_pristine: bool,
    /// One has been touched since the last cycle.
    is_stale: bool,
    /// All ones if the pins are active low.
    polarity: Vec<u64>,
}

impl Wire {
    /// The wires of these networks, whose stations take the lanes in order.
    pub fn new(networks: &[(&Cable, Seed)], has_claim_line: bool, is_active_low: bool) -> Self {
        let cables: &[&Cable] = &networks.iter().map(|&(cable, _)| cable).collect::<Vec<_>>();
        let lanes: usize = cables.iter().map(|cable| cable.stations()).sum();
        let plane = vec![0; lanes.div_ceil(64)];
        let mut polarity = plane.clone();
        fill(&mut polarity, 0..lanes, is_active_low);
        Self {
            data: Line::new(cables, Hearing::Everyone),
            real: RealLines::new(networks),
            claim: has_claim_line.then(|| Line::new(cables, Hearing::OnlyOthers)),
            sections: Sections::new(networks, has_claim_line).map(Box::new),
            segments: None,
            unplugged: plane.clone(),
            deaf: plane.clone(),
            mute: plane.clone(),
            stuck: plane.clone(),
            glitched: plane.clone(),
            noisy: plane.clone(),
            noise: plane.clone(),
            inverted: plane,
            is_pristine: cables.iter().all(|cable| cable.transceivers.is_none() && cable.cuts() == 0),
            is_stale: true,
            polarity,
        }
    }

    /// The same for stations with the PHY ports of `layout`.
    pub fn with_phys(networks: &[(&Cable, Seed)], layout: &Layout) -> Result<Self> {
        let segments = Some(Box::new(Segments::new(networks, layout)?));
        Ok(Self { segments, is_stale: false, ..Self::new(networks, false, false) })
    }

    /// The level of the line pins when they are inactive.
    pub fn polarity(&self) -> &[u64] {
        &self.polarity
    }

    /// Sets whether a lane drives the data line from the cycle `now` on.
    #[inline]
    pub fn drive(&mut self, now: u64, lane: usize, active: bool) {
        if self.is_pristine {
            return self.data.drive(now, lane, active);
        }
        let active = active && self.reaches_line(lane);
        let has_sections = self.sections.as_mut().is_some_and(|sections| sections.drive(now, lane, active));
        if !has_sections && !self.real.drive(now, lane, active) {
            self.data.drive(now, lane, active);
        }
    }

    #[inline]
    fn reaches_line(&self, lane: usize) -> bool {
        !has(&self.unplugged, lane) && !has(&self.mute, lane)
    }

    /// The same for the claim line.
    pub fn claim(&mut self, now: u64, lane: usize, active: bool) {
        let active = active && self.reaches_line(lane);
        if let Some(claim) = &mut self.claim
            && !self.sections.as_mut().is_some_and(|sections| sections.claim(now, lane, active))
        {
            claim.drive(now, lane, active);
        }
    }

    /// Whether any station drives the data line.
    pub fn is_driven(&self) -> bool {
        self.data.is_driven()
            || self.real.is_driven()
            || self.sections.as_ref().is_some_and(|all| all.is_driven())
            || self.segments.as_ref().is_some_and(|all| all.is_driven())
    }

    /// Tells when a lane's clock next misses an edge, and the cycles from one such slip to the next.
    pub fn set_clock(&mut self, lane: usize, next_slip: f64, period: f64) {
        self.real.set_clock(lane, next_slip, period);
        self.sections.iter_mut().for_each(|sections| sections.set_clock(lane, next_slip, period));
    }

    /// Which of the `levels` within the cycle `now` a lane samples. On an ideal wire, the first.
    pub fn sample(&self, lane: usize, now: u64, levels: Levels) -> bool {
        levels.at(self.real.phase(lane, now))
    }

    /// Cuts a lane off or joins it again. The caller then drives its lines anew.
    pub fn set_unplugged(&mut self, lane: usize, is_unplugged: bool) {
        put(&mut self.touch().unplugged, lane, is_unplugged);
        self.tell_phy(lane);
    }

    /// The same for its drivers alone.
    pub fn set_mute(&mut self, lane: usize, is_mute: bool) {
        put(&mut self.touch().mute, lane, is_mute);
        self.tell_phy(lane);
    }

    /// Makes a lane hear nothing, whatever other faults do to it, or ends that.
    pub fn set_deaf(&mut self, lane: usize, is_deaf: bool) {
        put(&mut self.touch().deaf, lane, is_deaf);
        self.tell_phy(lane);
    }

    /// Tells, for the cable of these lanes, whether it is parted at the place of each of its cuts.
    pub fn set_cuts(&mut self, lanes: Range<usize>, is_open: &[bool]) {
        if let Some(sections) = &mut self.touch().sections {
            sections.set_cuts(lanes, is_open);
        }
    }

    /// Makes a lane hear the data line as active, or ends that.
    pub fn set_stuck(&mut self, lane: usize, is_stuck: bool) {
        put(&mut self.touch().stuck, lane, is_stuck);
        self.tell_phy(lane);
    }

    /// The same for a glitch.
    pub fn set_glitch(&mut self, lane: usize, is_on: bool) {
        put(&mut self.touch().glitched, lane, is_on);
        self.tell_phy(lane);
    }

    /// Makes a lane hear the level of [`Self::set_noise`] in place of the data line, or ends that.
    pub fn set_noisy(&mut self, lane: usize, is_noisy: bool) {
        put(&mut self.touch().noisy, lane, is_noisy);
        self.tell_phy(lane);
    }

    pub fn set_noise(&mut self, lanes: Range<usize>, level: bool) {
        fill(&mut self.touch().noise, lanes, level);
    }

    /// Begins or ends a bit error.
    pub fn invert(&mut self, lane: usize) {
        toggle(&mut self.touch().inverted, lane);
        if let Some(segments) = self.segments.as_mut().filter(|_| has(&self.inverted, lane)) {
            segments.invert(lane);
        }
    }

    fn tell_phy(&mut self, lane: usize) {
        if let Some(segments) = &mut self.segments {
            let (is_unplugged, is_noisy) = (has(&self.unplugged, lane), has(&self.noisy, lane));
            let is_stuck = has(&self.stuck, lane) || has(&self.glitched, lane);
            let (is_deaf, is_mute) = (has(&self.deaf, lane), has(&self.mute, lane));
            segments.disturb(lane, Trouble { is_unplugged, is_deaf, is_mute, is_noisy, is_stuck });
        }
    }

    fn touch(&mut self) -> &mut Self {
        (self.is_pristine, self.is_stale) = (false, self.segments.is_none());
        self
    }

    /// Whether the receivers' levels stay as they are from `now` on, until something is driven or set.
    #[inline]
    pub fn is_steady(&self, now: u64) -> bool {
        !self.is_stale
            && self.data.is_steady(now)
            && self.real.is_steady()
            && self.claim.as_ref().is_none_or(|claim| claim.is_steady(now))
            && self.sections.as_ref().is_none_or(|sections| sections.is_steady(now))
            && self.segments.as_ref().is_none_or(|segments| segments.is_steady())
    }

    /// Brings the wire to the cycle `now`, and updates the planes of `line_rx` and `claim_rx`, which begin at these
    /// words of `inputs`.
    #[inline]
    pub fn advance(&mut self, now: u64, inputs: &mut [u64], line_rx: usize, claim_rx: Option<usize>) {
        if let Some(sections) = self.sections.as_mut().filter(|all| self.is_stale || !all.is_steady(now)) {
            sections.advance(now);
            self.is_stale = true;
        }
        let sections = self.sections.as_deref();
        if self.is_stale || !self.data.is_steady(now) || !self.real.is_steady() {
            if !self.data.is_steady(now) {
                self.data.advance(now);
            }
            let pins = inputs[line_rx..].iter_mut().zip(&self.polarity).zip(self.data.heard());
            if self.is_pristine {
                pins.for_each(|((pin, polarity), heard)| *pin = heard ^ polarity);
            } else {
                let real = self.real.advance(now);
                for (word, ((pin, polarity), heard)) in pins.enumerate() {
                    let heard = heard | real[word] | sections.map_or(0, |sections| sections.heard[word]);
                    let level = (heard ^ self.inverted[word]) & !self.noisy[word] | self.noise[word] & self.noisy[word];
                    let hearing = !(self.unplugged[word] | self.deaf[word]);
                    *pin = (level | self.stuck[word] | self.glitched[word]) & hearing ^ polarity;
                }
            }
        }
        if let (Some(claim), Some(claim_rx)) = (&mut self.claim, claim_rx)
            && (self.is_stale || !claim.is_steady(now))
        {
            claim.advance(now);
            for (word, (pin, heard)) in inputs[claim_rx..].iter_mut().zip(claim.heard()).enumerate() {
                let heard = heard | sections.map_or(0, |sections| sections.claimed[word]);
                *pin = heard & !(self.unplugged[word] | self.deaf[word]) ^ self.polarity[word];
            }
        }
        self.is_stale = false;
    }
}
