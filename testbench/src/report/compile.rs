//! From the counts of runs to a report.

use std::collections::BTreeMap;

use super::measures::{Measures, Sender};
use super::tally::COARSE;
use super::{
    Collisions, Confidence, Contention, Effort, Events, Frames, Histograms, Report, SCHEMA, Station, expectation,
    source, suspects,
};
use crate::scenario::Scenario;

/// The runs of one scenario that have ended so far.
pub(crate) struct Pool {
    total: Measures,
    /// By the run's number, so that the order in which they end makes no difference.
    runs: BTreeMap<usize, (u64, Means)>,
    first_run: usize,
    basis: Basis,
}

/// What turns counts into figures.
#[derive(Clone, Copy)]
struct Basis {
    clock_hz: f64,
    /// Stands in for the mean frame time when no frame was sent whole.
    expected_frame_cycles: f64,
}

/// The figures that get confidence intervals.
#[derive(Clone, Copy)]
struct Means {
    throughput: f64,
    throughput_with_acks: f64,
    offered_load: f64,
    contention: Contention,
    access_wait_frames: f64,
    queue_wait_s: f64,
    service_time_s: f64,
    fairness: f64,
}

impl Pool {
    pub fn new(scenario: &Scenario, expected_frame_cycles: f64) -> Self {
        let basis = Basis { clock_hz: scenario.clock_hz(), expected_frame_cycles };
        Self {
            total: Measures::new(scenario.wire.stations),
            runs: BTreeMap::new(),
            first_run: scenario.first_run,
            basis,
        }
    }

    pub fn add(&mut self, number: usize, run: &Measures) {
        self.runs.insert(number, (run.digest, self.basis.means(run, &all_senders(run))));
        self.total.merge(run, self.first_run + number);
    }

    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    /// The report, given the scenario as resolved and each station's address.
    pub fn report(&self, scenario: &Scenario, addresses: &[u64]) -> Report {
        let (total, window, hz) = (&self.total, &self.total.window, self.basis.clock_hz);
        let all = all_senders(total);
        let means = self.basis.means(total, &all);
        let stations: Vec<Station> =
            addresses.iter().enumerate().map(|(at, &address)| self.station(at, address)).collect();
        let mut frames = Frames::default();
        stations.iter().for_each(|station| frames.merge(&station.frames));
        let frame_cycles = self.basis.frame_cycles(total);
        let digest = self.runs.values().fold(0_u64, |all, (one, _)| all.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ one);
        let report = Report {
            schema: SCHEMA,
            scenario: scenario.clone(),
            ended: total.ended,
            warmed_up: !total.is_warming_up,
            cycles: total.cycles,
            measured_s: window.cycles as f64 / hz,
            frames,
            mishaps: total.mishaps.list(),
            statuses: total.statuses,
            throughput: means.throughput,
            throughput_with_acks: means.throughput_with_acks,
            goodput_bit_s: per_cycle(total, 8.0 * window.payload_bytes as f64) * hz,
            arrival_load: per_cycle(total, window.arrivals as f64 * frame_cycles),
            offered_load: means.offered_load,
            frame_time_s: frame_cycles / hz,
            collisions: Collisions {
                total: window.collisions,
                with_warmup: total.collisions,
                max_per_frame: all.collisions.max(),
            },
            contention: means.contention,
            access_wait_frames: all.access_wait.summary(1.0),
            queue_wait_s: all.queue_wait.summary(hz),
            service_time_s: all.service_time.summary(hz),
            fairness: means.fairness,
            events: total.events.iter().map(|(name, counts)| (name.clone(), counts.iter().sum())).collect(),
            histograms: Histograms {
                access_wait_frames: all.access_wait.bins(),
                queue_wait_s: all.queue_wait.scaled_bins(COARSE, hz),
                service_time_s: all.service_time.scaled_bins(COARSE, hz),
                slots_per_message: window.slots_per_message.bins(),
                collisions_per_message: window.collisions_per_message.bins(),
                collisions_per_frame: all.collisions.bins(),
            },
            sources: source::sources(&total.sources, scenario, window.cycles),
            expectations: Vec::new(),
            bounds: None,
            stations,
            suspects: Vec::new(),
            confidence: (self.runs.len() > 1).then(|| self.confidence()),
            wire_digest: format!("{digest:016x}"),
            run: Effort::default(),
        };
        Report {
            expectations: expectation::judge(&report, &total.first_cases),
            suspects: suspects::find(&report),
            ..report
        }
    }

    fn station(&self, index: usize, address: u64) -> Station {
        let (frames, sender) = (self.total.frames[index].with_pending(), &self.total.window.stations[index]);
        let counts = &self.total.stations[index];
        Station {
            address,
            delivered: frames.delivered,
            frames,
            throughput: per_cycle(&self.total, sender.delivered_cycles as f64),
            collisions: Collisions {
                total: sender.collisions.sum() as u64,
                with_warmup: counts.collided,
                max_per_frame: sender.collisions.max(),
            },
            access_wait_frames: sender.access_wait.summary(1.0),
            queue_wait_s: sender.queue_wait.summary(self.basis.clock_hz),
            service_time_s: sender.service_time.summary(self.basis.clock_hz),
            events: Events::new(|name| self.total.events.get(name).map_or(0, |counts| counts[index])),
            statuses: counts.statuses,
            retries: counts.retries,
            unheard: counts.unheard,
            answers: counts.answers,
            unanswered: counts.unanswered,
            received: counts.received,
            longest_read_s: counts.longest_read_cycles as f64 / self.basis.clock_hz,
            missed: counts.missed,
            broadcasts_received: counts.broadcasts_received,
            broadcasts_missed: counts.broadcasts_missed,
        }
    }

    fn confidence(&self) -> Confidence {
        let of = |figure: fn(&Means) -> f64| {
            half_width(&self.runs.values().map(|(_, means)| figure(means)).collect::<Vec<_>>())
        };
        Confidence {
            runs: self.runs.len(),
            throughput: of(|means| means.throughput),
            throughput_with_acks: of(|means| means.throughput_with_acks),
            offered_load: of(|means| means.offered_load),
            slots_mean: of(|means| means.contention.slots_mean),
            collisions_mean: of(|means| means.contention.collisions_mean),
            access_wait_frames: of(|means| means.access_wait_frames),
            queue_wait_s: of(|means| means.queue_wait_s),
            service_time_s: of(|means| means.service_time_s),
            fairness: of(|means| means.fairness),
        }
    }
}

impl Basis {
    fn frame_cycles(&self, run: &Measures) -> f64 {
        let seen = &run.window.frame_cycles;
        if seen.count() > 0 { seen.mean() } else { self.expected_frame_cycles }
    }

    fn means(&self, run: &Measures, all: &Sender) -> Means {
        let window = &run.window;
        Means {
            throughput: per_cycle(run, all.delivered_cycles as f64),
            throughput_with_acks: per_cycle(run, (all.delivered_cycles + window.answer_cycles) as f64),
            offered_load: per_cycle(run, window.attempts as f64 * self.frame_cycles(run)),
            contention: Contention {
                slots_mean: window.slots_per_message.mean(),
                collisions_mean: window.collisions_per_message.mean(),
            },
            access_wait_frames: all.access_wait.mean(),
            queue_wait_s: all.queue_wait.mean() / self.clock_hz,
            service_time_s: all.service_time.mean() / self.clock_hz,
            fairness: fairness(run),
        }
    }
}

fn all_senders(run: &Measures) -> Sender {
    let mut all = Sender::default();
    run.window.stations.iter().for_each(|sender| all.merge(sender));
    all
}

fn per_cycle(run: &Measures, amount: f64) -> f64 {
    amount / run.window.cycles.max(1) as f64
}

/// Jain's index. It is 1 when nothing was delivered: all got the same.
fn fairness(run: &Measures) -> f64 {
    let offering = run.frames.iter().zip(&run.window.stations).filter(|(frames, _)| frames.offered > 0);
    let shares: Vec<f64> = offering.map(|(_, sender)| sender.delivered as f64).collect();
    let squares: f64 = shares.iter().map(|share| share * share).sum();
    if squares == 0.0 { 1.0 } else { shares.iter().sum::<f64>().powi(2) / (shares.len() as f64 * squares) }
}

/// Half the width of the 95% confidence interval of the mean of two or more samples.
fn half_width(samples: &[f64]) -> f64 {
    let count = samples.len() as f64;
    let mean = samples.iter().sum::<f64>() / count;
    let variance = samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / (count - 1.0);
    student_t(samples.len() - 1) * (variance / count).sqrt()
}

/// The 97.5% point of Student's t: from a table while Fisher's expansion about the normal one is too rough.
fn student_t(freedom: usize) -> f64 {
    const FIRST: [f64; 8] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306];
    let inverse = 1.0 / freedom as f64;
    let expansion = 1.959_964 + inverse * (2.372_27 + inverse * (2.822_5 + inverse * 2.555_8));
    FIRST.get(freedom - 1).copied().unwrap_or(expansion)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_the_published_t_table() {
        for (freedom, expected) in [(9, 2.262), (15, 2.131), (30, 2.042), (120, 1.980)] {
            assert!((student_t(freedom) - expected).abs() < 1e-3, "{freedom}");
        }
        assert!((half_width(&[1.0, 2.0, 3.0]) - 4.303 / 3_f64.sqrt()).abs() < 1e-12);
    }
}
