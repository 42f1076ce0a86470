//! Random scenarios with random faults, and the promises that each must keep. `docs/soak.md` lists them.

mod draw;
mod promises;
mod segment;
mod sick;
mod times;

use std::collections::BTreeMap;

use csma_cam::Policy;
use rayon::prelude::*;
use serde::Serialize;

use crate::network::{Options, simulate_many};
use crate::report::{Cause, Ending, MishapKind, Report};
use crate::scenario::Scenario;
use crate::system::{Error, Result};
pub(crate) use draw::Builds;
use draw::Trial;

/// The failures whose scenarios are kept.
const FAILURES_KEPT: usize = 100;
/// Rounds that the threads share out among themselves between two progress reports.
const ROUNDS_AT_ONCE: usize = 12;

/// What a soak found.
#[derive(Default, Serialize)]
pub(crate) struct Soak {
    pub total: Totals,
    pub policies: BTreeMap<&'static str, Totals>,
    /// The part of the total that is under the promise of `docs/delivery.md`.
    pub under_promise: Totals,
    /// Every frame that was lost, doubled or damaged.
    pub causes: Vec<CauseCount>,
    /// The first few.
    pub failures: Vec<Failure>,
}

/// Sums over scenarios.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Totals {
    pub scenarios: u64,
    pub faults: u64,
    pub offered: u64,
    pub delivered: u64,
    pub failed: u64,
    pub lost: u64,
    pub duplicated: u64,
    pub corrupted: u64,
    /// Scenarios that broke a promise.
    pub broken: u64,
}

/// The frames that went wrong in one way.
#[derive(Serialize)]
pub(crate) struct CauseCount {
    pub kind: MishapKind,
    pub cause: Cause,
    /// In builds with ACK frames on a wire that they were designed for, and in all others.
    pub with_acks: u64,
    pub otherwise: u64,
    /// Those of both that broke a promise.
    pub broken: u64,
}

/// A scenario that broke promises.
#[derive(Serialize)]
pub(crate) struct Failure {
    pub policy: &'static str,
    pub broken: Vec<String>,
    /// A file that repeats it.
    pub scenario: String,
}

impl Totals {
    fn add(&mut self, scenario: &Scenario, report: &Report, is_broken: bool) {
        let frames = &report.frames;
        self.scenarios += 1;
        self.faults += scenario.faults.len() as u64;
        self.offered += frames.offered;
        self.delivered += frames.delivered;
        self.failed += frames.failed;
        self.lost += frames.lost;
        self.duplicated += frames.duplicated;
        self.corrupted += frames.corrupted;
        self.broken += u64::from(is_broken);
    }
}

/// Runs rounds of scenarios, for `policies` in turn, until each has been offered its share of `frames` frames. What is
/// run depends on `seed` alone. `progress` gets the share that is done.
pub(crate) fn soak(
    policies: &[Policy],
    builds: Builds,
    frames: u64,
    seed: u64,
    options: &Options,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Soak> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).stack_size(16 << 20).build();
    let pool = pool.map_err(|cause| Error::tool(format!("cannot start the threads: {cause}")))?;
    let options = &Options { threads: Some(1), progress: None, ..options.clone() };
    let share = frames.div_ceil(policies.len() as u64);
    let (mut soak, mut offered) = (Soak::default(), vec![0; policies.len()]);
    let mut number = 0;
    while offered.iter().any(|&offered| offered < share) && !options.is_cancelled() {
        let mut rounds = Vec::new();
        for turn in (0..policies.len()).cycle().take(ROUNDS_AT_ONCE.next_multiple_of(policies.len())) {
            let (policy, offered) = (policies[turn], &mut offered[turn]);
            number += 1;
            let trials = draw::round(seed, number, policy, share.saturating_sub(*offered), builds)?;
            *offered += trials.iter().map(Trial::frames).sum::<u64>();
            rounds.push(trials);
        }
        let run = |trials: &Vec<Trial>| {
            simulate_many(&trials.iter().map(|trial| trial.scenario.clone()).collect::<Vec<_>>(), options)
        };
        let reports: Vec<Vec<Report>> =
            pool.install(|| rounds.par_iter().with_max_len(1).map(run).collect::<Result<_>>())?;
        for (trial, report) in rounds.iter().flatten().zip(reports.iter().flatten()) {
            soak.judge(trial, report)?;
        }
        // A run may end before it has offered all that was planned.
        offered = policies.iter().map(|policy| soak.policies.get(policy.name()).map_or(0, |sum| sum.offered)).collect();
        progress(soak.total.offered as f64 / frames as f64);
    }
    Ok(soak)
}

impl Soak {
    fn judge(&mut self, trial: &Trial, report: &Report) -> Result<()> {
        if report.ended == Ending::Cancelled {
            return Ok(());
        }
        let (broken, policy) = (promises::broken(trial, report), trial.scenario.cam.config.policy.name());
        let promised = trial.is_under_promise().then_some(&mut self.under_promise);
        for totals in [&mut self.total, self.policies.entry(policy).or_default()].into_iter().chain(promised) {
            totals.add(&trial.scenario, report, !broken.is_empty());
        }
        for mishap in &report.mishaps {
            let (kind, cause) = (mishap.kind, mishap.cause);
            let found = self.causes.binary_search_by_key(&(kind, cause), |row| (row.kind, row.cause));
            let place = found.unwrap_or_else(|place| {
                self.causes.insert(place, CauseCount { kind, cause, with_acks: 0, otherwise: 0, broken: 0 });
                place
            });
            let row = &mut self.causes[place];
            *if trial.is_under_promise() { &mut row.with_acks } else { &mut row.otherwise } += mishap.count;
            row.broken += if trial.excuses(mishap) { 0 } else { mishap.count };
        }
        if !broken.is_empty() && self.failures.len() < FAILURES_KEPT {
            self.failures.push(Failure { policy, broken, scenario: trial.scenario.to_toml()? });
        }
        Ok(())
    }
}
