//! One scenario under every policy that can run it, from the best to the worst.

use csma_cam::Policy;

use crate::network::{Options, simulate_many};
use crate::report::{Report, Source};
use crate::scenario::{Draft, Scenario};
use crate::system::{Error, Result};

/// The policies that ran, best first, and those that could not, each with the reason.
pub(crate) struct Comparison {
    pub ranking: Vec<Report>,
    pub skipped: Vec<(Policy, String)>,
}

/// Runs `draft` under each of `policies`. A policy is skipped if it cannot work on this network.
pub(crate) fn compare(draft: &Draft, policies: &[Policy], options: &Options) -> Result<Comparison> {
    let (mut scenarios, mut skipped, mut first_refusal) = (Vec::new(), Vec::new(), None);
    for &policy in policies {
        let mut draft = draft.clone();
        draft.set_by_flag(&format!("the policy {policy}"), "policy", policy.name())?;
        match buildable(draft.unchecked()?) {
            Ok(scenario) => scenarios.push(scenario),
            Err(error) => {
                skipped.push((policy, error.to_string()));
                first_refusal.get_or_insert(draft.locate(error));
            }
        }
    }
    if let Some(error) = first_refusal.filter(|_| scenarios.is_empty()) {
        return Err(Error::input(format!("no policy can run this scenario. {}: {error}", skipped[0].0)));
    }
    let mut ranking = simulate_many(&scenarios, options)?;
    ranking.sort_by(|a, b| {
        demerits(a)
            .iter()
            .zip(demerits(b))
            .map(|(a, b)| a.total_cmp(&b))
            .fold(std::cmp::Ordering::Equal, std::cmp::Ordering::then)
    });
    Ok(Comparison { ranking, skipped })
}

fn buildable(scenario: Scenario) -> Result<Scenario> {
    let design = scenario.design()?;
    scenario.check_payloads(&design)?;
    scenario.network_hazards(&design).into_iter().next().map_or(Ok(scenario), Err)
}

/// The source that comes nearest to its deadline, or passes it furthest. Without deadlines, the slowest.
pub(crate) fn tightest(report: &Report) -> Option<&Source> {
    let has_deadlines = report.sources.iter().any(|source| source.deadline_s.is_some());
    let judged = report.sources.iter().filter(|source| source.deadline_s.is_some() == has_deadlines);
    judged.max_by(|a, b| tightness(a).total_cmp(&tightness(b)))
}

fn tightness(source: &Source) -> f64 {
    source.longest_s() / source.deadline_s.unwrap_or(1.0)
}

/// What counts against a policy, the gravest first.
fn demerits(report: &Report) -> [f64; 6] {
    let frames = &report.frames;
    let timed = report.sources.iter().filter(|source| source.deadline_s.is_some());
    let timed: f64 = timed.map(|source| source.frames.offered as f64).sum();
    [
        f64::from(!report.ended.is_complete()),
        report.expectations.iter().filter(|expectation| !expectation.ok).count() as f64,
        report.late() as f64 / timed.max(1.0),
        (frames.lost + frames.failed) as f64 / frames.offered.max(1) as f64,
        tightest(report).map_or(0.0, tightness),
        -report.throughput,
    ]
}
