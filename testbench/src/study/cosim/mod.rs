//! Co-simulation: the source and the Verilog in one network, fed the same inputs and compared on every cycle.

mod header;
mod lockstep;
mod stages;
mod waves;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use csma_cam::Design;
use csma_cam::hdl::Port;
use serde::Serialize;

pub use self::lockstep::{Difference, Lockstep};
pub(crate) use self::stages::{Stage, stages};
use crate::engine::{Engine, EngineKind, Workload, verilator};
use crate::network::{Cycle, FrameRecord, Network, Observer, Options};
use crate::report::Report;
use crate::system::output::{self, OutputFile};
use crate::system::{Error, Result};

/// Generated files have some 50 kB.
const LARGEST_FILE: u64 = 16 << 20;

/// A Verilog file that a user has generated or edited.
pub struct VerilogFile {
    path: PathBuf,
    text: String,
    top: Option<String>,
}

impl VerilogFile {
    /// Reads the file. Without `top`, it must hold just one module that no other instantiates.
    pub fn read(path: &Path, top: Option<&str>) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
        if read.map_err(|cause| Error::reading(path, &cause))? as u64 > LARGEST_FILE {
            return Err(Error::input(format!("{} is larger than {} MiB", path.display(), LARGEST_FILE >> 20)));
        }
        // This drops a byte-order mark and follows it to UTF-16. Other encodings differ only within comments.
        let text = encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { path: path.into(), text, top: top.map(Into::into) })
    }

    /// Refuses a file whose header lists other options than those of `design`, and warns if it lists none.
    pub(crate) fn check_options(&self, design: &Design) -> Result<()> {
        let path = self.path.display();
        match header::differences(&self.text, self.top.as_deref(), design)? {
            Some(differences) if differences.is_empty() => {}
            Some(differences) => {
                return Err(Error::input(format!(
                    "{path} was generated with other options than the scenario's:\n  {}\n\
                     give `cosim` the scenario and flags that the file was generated with, or generate it again",
                    differences.join("\n  ")
                )));
            }
            None => output::warn(format_args!("{path} does not list its options, so only its behaviour is compared")),
        }
        Ok(())
    }

    /// Verilates it. Its ports must be `clk`, `rst` and `ports`.
    pub fn engine(&self, ports: &[Port], lanes: usize) -> Result<Box<dyn Engine>> {
        verilator::from_file(&self.path, self.text.clone(), self.top.as_deref(), ports, lanes)
    }
}

/// How a run in lockstep ended.
pub(crate) enum Verdict {
    Equal(Box<Report>, Exercised),
    Different(Difference),
}

/// How often the things happened that a quiet network never does.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Exercised {
    pub collisions: u64,
    /// Transmissions of a frame after its first.
    pub retries: u64,
    pub crc_errors: u64,
    /// Frames that found no room in their receiver's buffer.
    pub overflows: u64,
    /// Frames whose sender was told of a failure.
    pub failures: u64,
}

impl Exercised {
    pub fn add(&mut self, other: Self) {
        self.collisions += other.collisions;
        self.retries += other.retries;
        self.crc_errors += other.crc_errors;
        self.overflows += other.overflows;
        self.failures += other.failures;
    }
}

/// The Verilog of `design`: `file`, or else as it is generated. Only the first call of a process compiles it.
pub(crate) fn candidate(design: &Design, file: Option<&VerilogFile>, workload: Workload) -> Result<Box<dyn Engine>> {
    match file {
        Some(file) => file.engine(&design.ports(), workload.lanes),
        None => Ok(EngineKind::Verilator.build(&|| design.instantiate(), workload)?),
    }
}

/// Runs one network of `design` on the stage's engine and, beside it, on the [`candidate`].
pub(crate) fn run(stage: &Stage, design: &Design, mut options: Options, file: Option<&VerilogFile>) -> Result<Verdict> {
    (options.engine, options.script) = (stage.engine, stage.script.clone());
    let mut monitor = Monitor::default();
    let lockstep = |_: &Design, workload: Workload| -> Result<Box<dyn Engine>> {
        let reference = stage.engine.build(&|| design.instantiate(), workload)?;
        Ok(Box::new(Lockstep::new(reference, candidate(design, file, workload)?, monitor.difference.clone())))
    };
    let report = Network::on_engine(&stage.scenario, &options, lockstep)?.run(&mut monitor);
    if let Some(difference) = monitor.difference.get() {
        return Ok(Verdict::Different(difference.clone()));
    }
    let report = report?;
    let events = |name: &str| report.events.get(name).copied().unwrap_or(0);
    let exercised = Exercised {
        collisions: report.collisions.with_warmup,
        retries: monitor.retries,
        crc_errors: events("crc_error"),
        overflows: events("overflow"),
        failures: report.frames.failed,
    };
    Ok(Verdict::Equal(Box::new(report), exercised))
}

/// Counts retries, and ends a run at the first difference.
#[derive(Default)]
struct Monitor {
    difference: Arc<OnceLock<Difference>>,
    retries: u64,
}

impl Observer for Monitor {
    fn outcome(&mut self, frame: &FrameRecord) -> Result<()> {
        self.retries += frame.attempts.saturating_sub(1);
        Ok(())
    }

    fn watches_cycles(&self) -> bool {
        self.difference.get().is_some()
    }

    fn cycle(&mut self, _cycle: &mut Cycle) -> Result<()> {
        Err(Error::check("the two sides differ"))
    }
}

impl Difference {
    /// The cycle whose edge brought it about, counted as a network does. `None` before the first reset has ended.
    pub(crate) fn cycle(&self) -> Option<u64> {
        self.steps.checked_sub(2)
    }

    /// Writes the station's ports over the last cycles, with the outputs of both sides.
    pub(crate) fn write_vcd(&self, mut file: OutputFile, reference: EngineKind, clock_hz: f64) -> Result<()> {
        let written = waves::write(&mut file, self, [reference.name(), "verilog"], clock_hz);
        written.map_err(|cause| Error::writing(file.path(), &cause))?;
        file.finish()
    }
}
