//! Scenarios that can be built and run, and cannot work.

use csma_cam::{Design, Policy};

use super::{Arrivals, Group, Scenario, Seconds, Traffic};
use crate::system::Error;

/// The addresses that a message lists.
const LISTED: usize = 8;

impl Scenario {
    /// Why it cannot work with `design`, its own from [`Self::design`]. Each error names its key.
    pub(crate) fn hazards(&self, design: &Design) -> Vec<Error> {
        let deadlines =
            self.traffic.iter().zip(1..).filter_map(|(source, number)| self.short_deadline(source, number, design));
        self.network_hazards(design).into_iter().chain(deadlines).chain(self.short_periods(design)).collect()
    }

    /// Those of them that hold for any traffic.
    pub(crate) fn network_hazards(&self, design: &Design) -> Vec<Error> {
        let groups = self.group_designs(design).unwrap_or_default();
        let mut hazards: Vec<Error> = design.hazards().iter().cloned().map(Error::from).collect();
        for (design, number) in groups.iter().zip(1..) {
            hazards.extend(design.hazards().iter().map(|hazard| Group::blame(number, hazard)));
        }
        hazards.extend(self.non_members(&[design].into_iter().chain(&groups).collect::<Vec<_>>()));
        hazards
    }

    /// `designs` are that of `[cam]`, and then those of the groups.
    fn non_members(&self, designs: &[&Design]) -> Option<Error> {
        let members = designs.iter().find(|design| design.config().policy == Policy::DP)?.config().dp.members?;
        let stations = self.wire.addresses.as_ref()?.iter().zip(self.memberships());
        let under_dp = stations.filter(|&(_, group)| designs[group].config().policy == Policy::DP);
        let outside: Vec<u64> =
            under_dp.map(|(&address, _)| address).filter(|address| !(1..=members.into()).contains(address)).collect();
        let (least, most) = (outside.iter().min()?, outside.iter().max()?);
        let mut list: Vec<String> = outside.iter().take(LISTED).map(u64::to_string).collect();
        list.extend((outside.len() > LISTED).then(|| "...".into()));
        let or_more =
            if *least > 0 && *most <= 255 { format!(", or set cam.dp.members = {most}") } else { String::new() };
        let message = format!(
            "`dp` gives turns only to the addresses from 1 to cam.dp.members = {members}, so every frame from {} fails; \
             use addresses in that range{or_more}",
            list.join(", ")
        );
        Some(Error::key("wire.addresses", message))
    }

    /// The time on the wire of a frame with this payload.
    fn frame_time(&self, payload_bytes: usize, design: &Design) -> f64 {
        design.parameters().frame_bits(payload_bytes as u64) as f64 / self.cam.bit_rate.0
    }

    fn short_deadline(&self, source: &Traffic, number: usize, design: &Design) -> Option<Error> {
        let bytes = source.payload_bytes.longest();
        let frame = Seconds(self.frame_time(bytes, design));
        let deadline = source.deadline.filter(|&deadline| deadline < frame)?;
        let message = format!(
            "{deadline} is shorter than a frame of {bytes} bytes, which takes {} on an idle line; \
             allow more time, send less, or raise cam.bit_rate",
            frame.rounded()
        );
        Some(Error::key(format!("traffic.{number}.deadline"), message))
    }

    /// Periodic sources that never stop cannot keep any deadline if they need more than the whole line.
    fn short_periods(&self, design: &Design) -> Option<Error> {
        let share = |(source, number): (&Traffic, usize)| {
            let Arrivals::Periodic(period) = source.arrivals() else { return None };
            let frame = source.payload_bytes.mean_of(|bytes| self.frame_time(bytes, design));
            let share = frame * source.from.addresses(self.wire.stations).len() as f64 / period.0;
            (source.deadline.is_some() && source.count.is_none() && source.stop.is_none()).then_some((share, number))
        };
        let shares: Vec<(f64, usize)> = self.traffic.iter().zip(1..).filter_map(share).collect();
        let total = Some(shares.iter().map(|(share, _)| share).sum::<f64>()).filter(|&total| total > 1.0)?;
        let (_, number) = shares.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let message = format!(
            "the periodic sources with deadlines need {:.0}% of the line for their frames alone, and this one the most; \
             use longer periods, send less, or raise cam.bit_rate",
            (total * 100.0).ceil()
        );
        Some(Error::key(format!("traffic.{number}.period"), message))
    }
}
