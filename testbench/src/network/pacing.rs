//! Running a bench to its end, with pauses for progress reports and cancellation.

use std::time::{Duration, Instant};

use super::bench::Bench;
use super::{Observer, Options, Progress};
use crate::system::Result;

/// How long the cycle loop runs between pauses, within a factor of two.
const SLICE: Duration = Duration::from_millis(50);

impl Bench {
    /// Runs until every run is over. `pause` gets the sum of their progress, and says whether to go on.
    pub fn finish(
        &mut self,
        options: &Options,
        observer: &mut dyn Observer,
        mut pause: impl FnMut(Progress) -> bool,
    ) -> Result<()> {
        for run in 0..self.runs.all.len() {
            self.act(run, observer, |run, env| run.run_to_end(env));
        }
        let mut steps = 1_u64;
        while self.shared.running > 0 {
            let began = Instant::now();
            if options.is_cancelled() {
                for run in 0..self.runs.all.len() {
                    self.act(run, observer, |run, env| run.cancel(env));
                }
            }
            self.advance(u64::MAX, steps, observer)?;
            steps = if began.elapsed() < SLICE { steps * 2 } else { steps.div_ceil(2) };
            let each = self.runs.all.iter().map(|run| run.progress(self.shared.agenda.now));
            let (share, frames) = each.fold((0.0, 0), |sum, run| (sum.0 + run.0, sum.1 + run.1));
            if !pause(Progress { share, frames }) {
                break;
            }
        }
        Ok(())
    }
}
