//! From scenarios to reports.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::bench::Bench;
use super::mixed::with_groups;
use super::packing::pack;
use super::plan::{Job, Plan};
use super::{Observer, Options, Progress};
use crate::engine::Workload;
use crate::report::{Bounds, Effort, Measures, Pool, Report};
use crate::scenario::Scenario;
use crate::system::{Error, Result};

/// Runs a scenario, as often as its `runs` asks, and reports.
///
/// ```
/// use csma_cam_testbench::{Options, Scenario, simulate};
///
/// let mut scenario = Scenario::default();
/// scenario.frames = Some(50);
/// let report = simulate(&scenario, &Options::default())?;
/// assert_eq!(report.frames.delivered, 50);
/// # Ok::<(), csma_cam_testbench::Error>(())
/// ```
pub fn simulate(scenario: &Scenario, options: &Options) -> Result<Report> {
    only(gather(std::slice::from_ref(scenario), options, None)?)
}

/// As [`simulate`], while `observer` watches the first run.
pub fn simulate_observed(scenario: &Scenario, options: &Options, observer: &mut dyn Observer) -> Result<Report> {
    only(gather(std::slice::from_ref(scenario), options, Some(observer))?)
}

/// Runs many scenarios, and returns their reports in order. Each is what [`simulate`] would give, but runs with the
/// same design share an engine's lanes, and engines share the threads.
pub fn simulate_many(scenarios: &[Scenario], options: &Options) -> Result<Vec<Report>> {
    gather(scenarios, options, None)
}

/// As [`simulate_many`], but hands each report to `take`, with its scenario's index, as soon as it is whole. An
/// error from `take` ends the work. After a cancellation the remaining reports say
/// [`Cancelled`](crate::report::Ending::Cancelled).
pub fn simulate_each(
    scenarios: &[Scenario],
    options: &Options,
    take: &(dyn Fn(usize, Report) -> Result<()> + Sync),
) -> Result<()> {
    work(scenarios, options, None, take)
}

fn only(mut reports: Vec<Report>) -> Result<Report> {
    reports.pop().ok_or_else(|| Error::check("the simulation gave no report"))
}

fn gather(scenarios: &[Scenario], options: &Options, observer: Option<&mut dyn Observer>) -> Result<Vec<Report>> {
    let reports = Mutex::new(Vec::new());
    work(scenarios, options, observer, &|index, report| {
        lock(&reports).push((index, report));
        Ok(())
    })?;
    let mut reports = std::mem::take(&mut *lock(&reports));
    reports.sort_by_key(|&(index, _)| index);
    Ok(reports.into_iter().map(|(_, report)| report).collect())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A scenario some of whose runs are over.
struct Unfinished {
    pool: Pool,
    began: Instant,
    first_cycle: Instant,
}

/// What the threads share.
struct Work<'a> {
    options: &'a Options,
    take: &'a (dyn Fn(usize, Report) -> Result<()> + Sync),
    runs: usize,
    unfinished: Mutex<Vec<Option<Box<Unfinished>>>>,
    /// The sum over all runs.
    progress: Mutex<Progress>,
    has_failed: AtomicBool,
}

fn work(
    scenarios: &[Scenario],
    options: &Options,
    observer: Option<&mut dyn Observer>,
    take: &(dyn Fn(usize, Report) -> Result<()> + Sync),
) -> Result<()> {
    let mut jobs = Vec::new();
    for (index, scenario) in scenarios.iter().enumerate() {
        let plan = Arc::new(Plan::new(scenario, options.script.clone())?);
        jobs.extend((0..scenario.runs).map(|number| (index, Job { plan: plan.clone(), number })));
    }
    let unfinished = Mutex::new(scenarios.iter().map(|_| None).collect());
    let (progress, has_failed) = (Mutex::default(), AtomicBool::new(false));
    let work = Work { options, take, runs: jobs.len(), unfinished, progress, has_failed };
    let observed = observer.map(|observer| (jobs.remove(0), observer));
    let threads = options.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)).max(1);
    let benches = pack(jobs, options, threads);
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let mut mine = std::iter::from_fn(|| benches.get(next.fetch_add(1, Ordering::Relaxed)));
        mine.try_for_each(|jobs| work.run(jobs, &mut ()))
    };
    let helpers = threads.min(benches.len() + usize::from(observed.is_some())).saturating_sub(1);
    std::thread::scope(|scope| {
        // With fewer threads than were asked for, the work only takes longer.
        let spawn = |_| std::thread::Builder::new().stack_size(16 << 20).spawn_scoped(scope, take_turns).ok();
        let helpers: Vec<_> = (0..helpers).map_while(spawn).collect();
        let own = observed.map_or(Ok(()), |(job, observer)| work.run(&[job], observer)).and_then(|()| take_turns());
        let joined =
            helpers.into_iter().map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.fold(own, Result::and)
    })
}

impl Work<'_> {
    /// Runs one bench, unless another has failed.
    fn run(&self, jobs: &[(usize, Job)], observer: &mut dyn Observer) -> Result<()> {
        if self.has_failed.load(Ordering::Relaxed) {
            return Ok(());
        }
        self.try_to_run(jobs, observer).inspect_err(|_| self.has_failed.store(true, Ordering::Relaxed))
    }

    fn try_to_run(&self, numbered: &[(usize, Job)], observer: &mut dyn Observer) -> Result<()> {
        let began = Instant::now();
        let jobs: Vec<Job> = numbered.iter().map(|(_, job)| job.clone()).collect();
        if self.options.is_cancelled() {
            return numbered.iter().try_for_each(|(index, job)| self.pool(*index, job, &job.not_begun(), began, began));
        }
        let engine = self.options.engine.build(&|| jobs[0].plan.design.instantiate(), workload(&jobs))?;
        let mut bench = Bench::new(&jobs, with_groups(engine, &jobs, self.options.engine, workload(&jobs))?)?;
        let (first_cycle, mut before) = (Instant::now(), Progress::default());
        bench.finish(self.options, observer, |now| {
            self.note(std::mem::replace(&mut before, now), now);
            !self.has_failed.load(Ordering::Relaxed)
        })?;
        let mut over = numbered.iter().zip(&bench.runs.all).filter(|(_, run)| run.is_over());
        over.try_for_each(|((index, job), run)| {
            self.pool(*index, job, &run.measures(&bench.shared), began, first_cycle)
        })
    }

    fn note(&self, before: Progress, now: Progress) {
        let Some(hook) = &self.options.progress else { return };
        let mut sum = lock(&self.progress);
        sum.share += now.share - before.share;
        sum.frames += now.frames - before.frames;
        hook(Progress { share: (sum.share / self.runs as f64).min(1.0), frames: sum.frames });
    }

    /// Adds a run to its scenario's pool, and hands on the report if it was the last.
    fn pool(&self, index: usize, job: &Job, run: &Measures, began: Instant, first_cycle: Instant) -> Result<()> {
        let plan = &job.plan;
        let mut all = lock(&self.unfinished);
        let new = || Box::new(Unfinished { pool: Pool::new(&plan.scenario, plan.timing.frame), began, first_cycle });
        let scenario = all[index].get_or_insert_with(new);
        (scenario.began, scenario.first_cycle) = (scenario.began.min(began), scenario.first_cycle.min(first_cycle));
        scenario.pool.add(job.number, run);
        let Some(whole) = all[index].take_if(|scenario| scenario.pool.runs() == plan.scenario.runs) else {
            return Ok(());
        };
        drop(all);
        let setup_s = (whole.first_cycle - whole.began).as_secs_f64();
        (self.take)(index, report(&whole.pool, plan, self.options, setup_s, whole.first_cycle.elapsed().as_secs_f64()))
    }
}

/// What an engine for these runs is built for.
pub(super) fn workload(jobs: &[Job]) -> Workload {
    let cycles = jobs.iter().map(|job| job.plan.expected_cycles()).max().unwrap_or(0);
    Workload::new(jobs.iter().map(|job| job.plan.addresses.len()).sum(), cycles)
}

/// The report of runs whose cycles took `stepping_s`.
pub(super) fn report(pool: &Pool, plan: &Plan, options: &Options, setup_s: f64, stepping_s: f64) -> Report {
    let mut report = pool.report(&plan.scenario, &plan.addresses);
    report.bounds = Bounds::of(&plan.scenario, &plan.design, plan.script.is_some());
    let station_cycles_per_s = report.cycles as f64 * plan.addresses.len() as f64 / stepping_s.max(1e-9);
    report.run =
        Effort { engine: options.engine.name().into(), wall_s: setup_s + stepping_s, setup_s, station_cycles_per_s };
    report
}
