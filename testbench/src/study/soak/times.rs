//! The times by which the soak lays out a run, in seconds.

use csma_cam::{Ack, Design};

use crate::scenario::{Scenario, Seconds};

/// The frames of the busiest runs.
pub(super) const FRAMES: f64 = 160.0;
/// The jabber periods for which a station that does not hear itself stays off the line, at most.
const LONGEST_REST: f64 = 16.0;

pub(super) struct Times {
    /// The longest frame with its answer and its slots.
    pub exchange: f64,
    /// That of the traffic and the faults. Runs of one round take about as long as each other, since all wait for the last.
    pub span: f64,
    jabber_period: f64,
}

impl Times {
    /// `base` has one source, with the longest payload.
    pub fn new(base: &Scenario, design: &Design) -> Self {
        let (parameters, longest) = (design.parameters(), base.traffic[0].payload_bytes.longest() as u64);
        let bits = |bits: u64| bits as f64 / base.cam.bit_rate.0;
        let answer =
            if parameters.ack == Ack::Frame { parameters.frame_bits(0) + parameters.ack_window_bits } else { 0 };
        let exchange = bits(parameters.frame_bits(longest) + answer + parameters.gap_bits + 2 * parameters.slot_bits);
        Self { exchange, span: 1.5 * FRAMES * exchange, jabber_period: bits(parameters.jabber_bits()) }
    }

    /// How long a station may go on failing its frames on a silent line, after it has not heard itself for so long.
    pub fn rest_after(&self, away: f64) -> f64 {
        (away + 2.0 * self.jabber_period).min((LONGEST_REST + 1.0) * self.jabber_period)
    }

    /// The most attempts that such a station makes within so long: two at once, and then one after 1, 2, 4, 8 and
    /// each 16 jabber periods.
    pub fn probes_within(&self, away: f64) -> u64 {
        let periods = away / self.jabber_period;
        3 + periods.clamp(1.0, LONGEST_REST).log2() as u64 + (periods / LONGEST_REST) as u64
    }
}

/// A time that reads well in a scenario file.
pub(super) fn time(seconds: f64) -> Seconds {
    Seconds(seconds.max(1e-7)).rounded()
}
