//! The files that record a run: waveforms, a capture and a table of frames.

mod companion;
mod dissector;
mod frames_csv;
mod pcap;
mod waves;

use std::ops::Range;
use std::path::{Path, PathBuf};

use csma_cam::Design;

use crate::engine::EngineKind;
use crate::network::{Cycle, FrameRecord, Observer, Options, WireFrame};
use crate::scenario::Scenario;
use crate::system::output::{self, Failures, OutputFile};
use crate::system::{Error, Result};
use frames_csv::FramesCsv;
use pcap::Pcap;
use waves::{WaveChoice, Waves};

/// The files to write.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Files")]
pub(crate) struct TraceArgs {
    /// Write one page with the verdict, the latencies and the signals on the cable
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write each intact frame on the wire, with its FCS, for Wireshark; for compact frames also a .lua dissector
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Write one row for each frame
    #[arg(long, value_name = "FILE")]
    frames_csv: Option<PathBuf>,
    /// Write waveforms as .vcd, .vcd.gz or .fst, and beside them a .gtkw for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    choice: WaveChoice,
}

impl TraceArgs {
    /// Waveforms of a whole run and nothing else, with `signals` as `--vcd-signals` takes them.
    pub fn waves(path: PathBuf, signals: &[&str]) -> Self {
        Self { vcd: Some(path), choice: WaveChoice::whole(signals), ..Self::default() }
    }

    /// Whether no file is asked for.
    pub fn is_empty(&self) -> bool {
        self.paths().is_empty()
    }

    fn paths(&self) -> Vec<PathBuf> {
        let save_file = self.vcd.as_deref().and_then(waves::save_file_path);
        let dissector = self.pcap.as_deref().and_then(dissector::path);
        [self.html.clone(), self.pcap.clone(), dissector, self.frames_csv.clone(), self.vcd.clone(), save_file]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Refuses to write two files to one path, or over one of the run's `inputs`.
    pub fn check_paths<'a>(&self, inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
        let mut taken: Vec<PathBuf> = inputs.filter_map(|path| path.canonicalize().ok()).collect();
        for path in self.paths().iter().filter(|path| !output::is_stream(path) && !path.is_dir()) {
            let target = output::target(path).map_err(|cause| Error::writing(path, &cause))?;
            if taken.contains(&target) {
                let path = path.display();
                return Err(Error::input(format!(
                    "{path} is already an input or output of this run; use another name"
                )));
            }
            taken.push(target);
        }
        Ok(())
    }
}

/// The files of one run, while it goes. One that cannot be written is given up, and the others go on.
pub(crate) struct Traces {
    pcap: Option<Pcap>,
    dissector: Option<OutputFile>,
    whole: Vec<OutputFile>,
    frames_csv: Option<FramesCsv>,
    waves: Option<Waves>,
    failures: Failures,
}

impl Traces {
    /// Starts the files. None takes its name before [`Self::finish`].
    pub fn create(args: &TraceArgs, scenario: &Scenario, design: &Design, engine: EngineKind) -> Result<Self> {
        let scenario = &scenario.resolved(design);
        Ok(Self {
            pcap: args.pcap.as_ref().map(|path| Pcap::create(path, scenario)).transpose()?,
            dissector: dissector::start(args.pcap.as_deref(), design)?,
            whole: Vec::new(),
            failures: Failures::default(),
            frames_csv: args.frames_csv.as_ref().map(|path| FramesCsv::create(path, scenario)).transpose()?,
            waves: args
                .vcd
                .as_ref()
                .map(|path| Waves::create(path, &args.choice, scenario, design, engine))
                .transpose()?,
        })
    }

    /// Call this after a run of `cycles`. If only the whole run could tell where the waveforms belong, it steps that
    /// run again as far as they reach.
    pub fn revisit(&mut self, options: &Options, cycles: u64) -> Result<()> {
        write_to(&mut self.waves, &mut self.failures, |waves| waves.revisit(options, cycles))
    }

    /// Fills a file that is to get its name together with the others.
    pub fn include(&mut self, mut file: OutputFile, text: &str) -> Result<()> {
        self.whole.extend(self.failures.defer(file.put(text))?.map(|()| file));
        Ok(())
    }

    /// Gives its name to each file that could be written, and returns what went wrong with the others.
    pub fn finish(self) -> Result<Failures> {
        let Self { pcap, dissector, whole, frames_csv, waves, mut failures } = self;
        // Each file, with the companion that is of no use without it.
        let mut pairs = Vec::from_iter(whole.into_iter().map(|file| (file, None)));
        pairs.extend(pcap.map(|pcap| (pcap.into_file(), dissector)));
        pairs.extend(frames_csv.map(|table| (table.into_file(), None)));
        if let Some(waves) = waves {
            let files = waves.into_files(&mut failures);
            pairs.extend(failures.defer(files)?.flatten());
        }
        let mut written = Vec::new();
        for (mut file, companion) in pairs {
            written.extend(failures.defer(file.write_out())?.map(|()| (file, companion)));
        }
        for (file, companion) in written {
            failures.defer(file.finish().and_then(|()| companion.map_or(Ok(()), OutputFile::finish)))?;
        }
        Ok(failures)
    }
}

/// Writes to a file, if there is one. If that fails the file goes at once, which frees its room on a full disk.
#[inline]
fn write_to<T>(file: &mut Option<T>, failures: &mut Failures, write: impl FnOnce(&mut T) -> Result<()>) -> Result<()> {
    let Some(Err(error)) = file.as_mut().map(write) else { return Ok(()) };
    *file = None;
    failures.defer::<()>(Err(error)).map(drop)
}

impl Observer for Traces {
    fn wire_frame(&mut self, frame: &WireFrame) -> Result<()> {
        write_to(&mut self.pcap, &mut self.failures, |pcap| pcap.add(frame))
    }

    fn outcome(&mut self, frame: &FrameRecord) -> Result<()> {
        if let Some(search) = self.waves.as_mut().and_then(Waves::search) {
            search.frame(frame);
        }
        write_to(&mut self.frames_csv, &mut self.failures, |table| table.add(frame))
    }

    fn collided(&mut self, station: usize, cycles: Range<u64>) -> Result<()> {
        if let Some(search) = self.waves.as_mut().and_then(Waves::search) {
            search.collided(station, cycles);
        }
        Ok(())
    }

    fn watches_events(&self) -> bool {
        self.waves.as_ref().is_some_and(Waves::awaits_event)
    }

    fn event(&mut self, station: usize, name: &str, cycle: u64) -> Result<()> {
        if let Some(search) = self.waves.as_mut().and_then(Waves::search) {
            search.event(station, name, cycle);
        }
        Ok(())
    }

    fn measuring(&mut self, cycle: u64) -> Result<()> {
        write_to(&mut self.waves, &mut self.failures, |waves| waves.measuring(cycle))
    }

    fn watches_cycles(&self) -> bool {
        self.waves.as_ref().is_some_and(Waves::is_open)
    }

    fn cycle(&mut self, cycle: &mut Cycle) -> Result<()> {
        write_to(&mut self.waves, &mut self.failures, |waves| waves.add(cycle))
    }
}
