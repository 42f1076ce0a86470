//! Cables that are cut at some time.
//!
//! The cuts divide a cable into sections. The signals that each section's stations send travel on a copy of the whole
//! cable, and a station hears the copies of those sections that are joined to its own. So a cut acts on all receivers in
//! the same cycle, and costs a cable without one nothing.

use std::ops::Range;

use super::Cable;
use super::line::{Hearing, Line};
use super::real::RealLines;
use crate::network::common::plane::{fill, put};
use crate::network::common::random::Seed;

/// The lines of the cables of a bench that have cuts.
pub(super) struct Sections {
    sections: Vec<Section>,
    /// By lane: its section, if its cable has any.
    owners: Vec<Option<u8>>,
    /// The planes of the lanes that hear a signal on the data line, and on the claim line.
    pub heard: Vec<u64>,
    pub claimed: Vec<u64>,
}

/// What the stations of one section send.
struct Section {
    data: Line,
    real: RealLines,
    claim: Option<Line>,
    /// The plane of the lanes that it is joined to.
    joined: Vec<u64>,
}

impl Sections {
    /// `None` if none of these networks, whose stations take the lanes in order, has a cut.
    pub fn new(networks: &[(&Cable, Seed)], has_claim_line: bool) -> Option<Self> {
        let cables: &[&Cable] = &networks.iter().map(|&(cable, _)| cable).collect::<Vec<_>>();
        let cuts = cables.iter().map(|cable| cable.cuts()).max().filter(|&cuts| cuts > 0)?;
        let mut owners = Vec::new();
        for cable in cables {
            owners
                .extend((0..cable.stations()).map(|station| (cable.cuts() > 0).then(|| cable.section(station) as u8)));
        }
        let plane = vec![0; owners.len().div_ceil(64)];
        let mut joined = plane.clone();
        fill(&mut joined, 0..owners.len(), true);
        let section = |_| Section {
            data: Line::new(cables, Hearing::Everyone),
            real: RealLines::new(networks),
            claim: has_claim_line.then(|| Line::new(cables, Hearing::OnlyOthers)),
            joined: joined.clone(),
        };
        Some(Self { sections: (0..=cuts).map(section).collect(), owners, heard: plane.clone(), claimed: plane })
    }

    /// Sets what a lane drives from the cycle `now` on. Returns whether its cable has sections.
    pub fn drive(&mut self, now: u64, lane: usize, level: bool) -> bool {
        let Some(section) = self.section(lane) else { return false };
        if !section.real.drive(now, lane, level) {
            section.data.drive(now, lane, level);
        }
        true
    }

    /// The same for the claim line.
    pub fn claim(&mut self, now: u64, lane: usize, level: bool) -> bool {
        let Some(claim) = self.section(lane).and_then(|section| section.claim.as_mut()) else { return false };
        claim.drive(now, lane, level);
        true
    }

    fn section(&mut self, lane: usize) -> Option<&mut Section> {
        self.owners[lane].map(|section| &mut self.sections[usize::from(section)])
    }

    pub fn set_clock(&mut self, lane: usize, next_slip: f64, period: f64) {
        self.sections.iter_mut().for_each(|section| section.real.set_clock(lane, next_slip, period));
    }

    /// Tells, for the cable of these lanes, whether it is parted at the place of each of its cuts.
    pub fn set_cuts(&mut self, lanes: Range<usize>, is_open: &[bool]) {
        for (from, section) in self.sections.iter_mut().enumerate().take(is_open.len() + 1) {
            for lane in lanes.clone() {
                let to = usize::from(self.owners[lane].unwrap_or(0));
                put(&mut section.joined, lane, !is_open[from.min(to)..from.max(to)].contains(&true));
            }
        }
    }

    pub fn is_driven(&self) -> bool {
        self.sections.iter().any(|section| section.data.is_driven() || section.real.is_driven())
    }

    pub fn is_steady(&self, now: u64) -> bool {
        self.sections.iter().all(|Section { data, real, claim, .. }| {
            data.is_steady(now) && real.is_steady() && claim.as_ref().is_none_or(|claim| claim.is_steady(now))
        })
    }

    /// Brings the lines to the cycle `now`.
    pub fn advance(&mut self, now: u64) {
        self.heard.fill(0);
        self.claimed.fill(0);
        for Section { data, real, claim, joined } in &mut self.sections {
            for line in claim.iter_mut().chain([&mut *data]).filter(|line| !line.is_steady(now)) {
                line.advance(now);
            }
            for (word, (ideal, real)) in data.heard().zip(real.advance(now)).enumerate() {
                self.heard[word] |= (ideal | real) & joined[word];
            }
            for (word, heard) in claim.iter().flat_map(Line::heard).enumerate() {
                self.claimed[word] |= heard & joined[word];
            }
        }
    }
}
