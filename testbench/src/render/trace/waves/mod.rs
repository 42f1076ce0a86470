//! `--vcd`: waveforms of chosen stations, written as the run goes, and their GTKWave save file.
//!
//! [`choice`] and [`trigger`] settle the window. In it [`recorder`] has [`sampler`] take each cycle's bits, [`dump`]
//! finds the changes among them, and a [`sink`] writes those in the file's format.

mod choice;
mod derived;
mod dump;
mod recorder;
mod sampler;
mod save_file;
mod signals;
mod sink;
mod trigger;
mod variables;

use std::path::{Path, PathBuf};

use csma_cam::Design;

pub(super) use choice::WaveChoice;

use super::companion::Companion;
use crate::engine::EngineKind;
use crate::network::{Cycle, Observer, Options, simulate_observed};
use crate::scenario::{Scenario, Seconds, limits};
use crate::system::output::{self, Failures, OutputFile};
use crate::system::{Error, Result};
use choice::{Chosen, Window};
use dump::Clock;
use recorder::{Recorded, Recorder};
use sink::Format;
use trigger::Search;

/// Where the save file of the waveforms `vcd` goes: `run.gtkw` for `run.vcd.gz` too. A device or pipe gets none.
pub(super) fn save_file_path(vcd: &Path) -> Option<PathBuf> {
    let inner = vcd.with_extension("");
    let has_two_endings = Format::of(vcd) == Format::CompressedVcd && ends_in(&inner, "vcd");
    (!output::is_stream(vcd)).then(|| if has_two_endings { &inner } else { vcd }.with_extension("gtkw"))
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// Waveforms while they are being written.
pub(super) struct Waves {
    scenario: Scenario,
    chosen: Chosen,
    /// Until the window is known. Then the recorder has it.
    file: Option<OutputFile>,
    recorder: Option<Recorder>,
    save_file: Option<Companion>,
}

impl Waves {
    pub fn create(
        path: &Path,
        choice: &WaveChoice,
        scenario: &Scenario,
        design: &Design,
        engine: EngineKind,
    ) -> Result<Self> {
        let chosen = choice.resolve(scenario, design, engine)?;
        let problem = match Format::of(path) {
            Format::Fst if output::is_stream(path) => Some("FST cannot go to a pipe or a device; use a file"),
            Format::CompressedVcd if ends_in(&path.with_extension(""), "fst") => {
                Some("FST is compressed already; end the name in .fst or .vcd.gz")
            }
            _ => None,
        };
        if let Some(problem) = problem {
            return Err(Error::input(format!("--vcd {}: {problem}", path.display())));
        }
        let mut waves = Self {
            file: Some(OutputFile::create(path)?),
            save_file: save_file_path(path).map_or(Ok(None), |path| Companion::create(&path, "[*]"))?,
            scenario: scenario.clone(),
            chosen,
            recorder: None,
        };
        if let Some(first) = waves.chosen.from {
            waves.begin(waves.chosen.window_from(first))?;
        }
        Ok(waves)
    }

    fn clock(&self) -> Clock {
        Clock { hertz: self.scenario.clock_hz() }
    }

    fn time(&self, cycle: u64) -> Seconds {
        Seconds(cycle as f64 / self.scenario.clock_hz())
    }

    /// Settles the window, unless that has been done.
    fn begin(&mut self, window: Window) -> Result<()> {
        if let Some(file) = self.file.take() {
            self.recorder = Some(Recorder::new(file, &self.chosen, window, self.clock())?);
        }
        Ok(())
    }

    /// What looks for the trigger's event, if there is a trigger.
    pub fn search(&mut self) -> Option<&mut Search> {
        self.chosen.search.as_mut()
    }

    /// Whether the trigger looks for a pulse of a `stat_*` port, and has not found it.
    pub fn awaits_event(&self) -> bool {
        self.chosen.search.as_ref().is_some_and(Search::awaits_event)
    }

    /// The warm-up ends in this cycle.
    pub fn measuring(&mut self, cycle: u64) -> Result<()> {
        let window = self.chosen.window_from(cycle);
        match self.search() {
            Some(search) => search.measuring(cycle),
            None if window.cycles.is_empty() => {}
            None => self.begin(window)?,
        }
        Ok(())
    }

    /// Whether there is a window that has yet to end.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.recorder.as_ref().is_some_and(Recorder::is_open)
    }

    #[inline]
    pub fn add(&mut self, cycle: &mut Cycle) -> Result<()> {
        self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.add(cycle, &self.chosen))
    }

    /// After a run of `cycles` that left the window open to question: around a trigger's event, or from the start if
    /// the warm-up never ended. A run is the same every time, so a second one records that window.
    pub fn revisit(&mut self, options: &Options, cycles: u64) -> Result<()> {
        let window = match &self.chosen.search {
            _ if self.recorder.is_some() || options.is_cancelled() => None,
            Some(search) => {
                // The cycles of several runs are known only as a sum.
                let end = if self.scenario.runs == 1 { cycles } else { search.latest + 1 };
                search.found(end).map(|found| self.chosen.window_around(found))
            }
            None => Some(self.chosen.window_from(0)),
        };
        let Some(window) = window else { return Ok(()) };
        self.begin(window)?;
        let mut first_run = self.scenario.clone();
        first_run.runs = 1;
        let mut visit = Visit { waves: self, is_over: false };
        match simulate_observed(&first_run, options, &mut visit) {
            Err(error) if !visit.is_over => Err(error),
            _ => Ok(()),
        }
    }

    /// Ends the waveforms, and says so if they do not hold what the user may expect. Returns them and their save
    /// file, whose failure goes to `failures`.
    pub fn into_files(mut self, failures: &mut Failures) -> Result<Option<(OutputFile, Option<OutputFile>)>> {
        let had_window = self.recorder.is_some();
        self.begin(self.chosen.window_from(0))?;
        let Some(recorded) = self.recorder.take().map(Recorder::end).transpose()? else { return Ok(None) };
        match &self.chosen.search {
            _ if had_window => self.remark_on(&recorded),
            Some(search) if search.found(0).is_none() => {
                output::warn(format_args!("--vcd-trigger found no {}, so the waveforms are empty", search.trigger));
            }
            _ => output::warn("the run ended before their window was recorded, so the waveforms are empty"),
        }
        let Recorded { file, window, end, .. } = recorded;
        let clock = self.clock();
        let Some(save_file) = self.save_file else { return Ok(Some((file, None))) };
        let text = save_file::text(file.path(), save_file.path(), &self.chosen, &window, end, clock);
        Ok(Some((file, failures.defer(save_file.with_text(&text))?)))
    }

    fn remark_on(&self, &Recorded { ref window, end, is_past, is_full, .. }: &Recorded) {
        let time = self.time(end).rounded();
        if end == window.cycles.start {
            output::warn(format_args!("the run ended before {time}, so the waveforms are empty"));
        } else if is_full {
            let limit = limits::TRACE_BYTES >> 30;
            output::warn(format_args!(
                "the waveforms end at {time}, at their limit of {limit} GiB; choose fewer signals"
            ));
        } else if is_past && self.chosen.has_default_end {
            output::warn(format_args!("the waveforms end at {time}; `--vcd-to end` records the rest of the run"));
        }
        if let Some(found) = &window.found {
            output::note(format_args!(
                "{} at {}, where the marker stands.",
                found.event,
                self.time(found.mark).rounded()
            ));
            if found.cycles.start < window.cycles.start {
                let since = self.time(found.cycles.start).rounded();
                output::note(format_args!("It has waited since {since}; a longer --vcd-around reaches further back."));
            }
        }
    }
}

/// Watches the second run, and ends it with the window.
struct Visit<'a> {
    waves: &'a mut Waves,
    is_over: bool,
}

impl Observer for Visit<'_> {
    fn watches_cycles(&self) -> bool {
        true
    }

    fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
        self.waves.add(cycle)?;
        self.is_over = !self.waves.is_open();
        if self.is_over { Err(Error::check("the waveforms are complete")) } else { Ok(()) }
    }
}
