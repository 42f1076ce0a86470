//! Choosing and building an engine.

use std::fmt;
use std::str::FromStr;

use csma_cam::hdl::Circuit;
use serde::{Deserialize, Serialize};

use super::rusthdl::RustHdl;
use super::{Engine, EngineError, KernelKind};

/// Makes a fresh copy of the circuit at each call: `&|| design.instantiate()`.
pub type Factory<'a> = &'a dyn Fn() -> Box<dyn Circuit>;

/// The ways to run a circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EngineKind {
    /// The design lowered to gates, with a station in each bit of a vector: the fastest
    #[default]
    Sliced,
    /// RustHDL's own update loop: the meaning of the source
    #[value(name = "rusthdl")]
    RustHdl,
    /// The generated Verilog under Verilator: what ships
    Verilator,
}

/// What an engine is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Workload {
    /// Copies of the circuit.
    pub lanes: usize,
    /// A rough guess at the number of steps. It decides how much preparation pays, and never changes a result.
    pub cycles: u64,
    /// How the sliced engine runs its gates. Without one, [`KernelKind::preferred`].
    pub kernel: Option<KernelKind>,
    /// Makes the sliced engine skip idle logic after a few hundred steps, so that short tests meet that too.
    #[doc(hidden)]
    pub tunes_at_once: bool,
    /// Makes [`KernelKind::C`] wait for the compiler instead of interpreting meanwhile.
    #[doc(hidden)]
    pub waits_for_compiler: bool,
}

impl Workload {
    /// `lanes` copies, for about `cycles` steps.
    pub fn new(lanes: usize, cycles: u64) -> Self {
        Self { lanes, cycles, kernel: None, tunes_at_once: false, waits_for_compiler: false }
    }
}

impl EngineKind {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Sliced, Self::RustHdl, Self::Verilator];

    /// The name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sliced => "sliced",
            Self::RustHdl => "rusthdl",
            Self::Verilator => "verilator",
        }
    }

    /// Builds the engine, with every lane in its power-up state.
    pub fn build(self, factory: Factory, workload: Workload) -> Result<Box<dyn Engine>, EngineError> {
        match self {
            Self::Sliced => super::sliced::build(factory, workload),
            Self::RustHdl => Ok(Box::new(RustHdl::new(factory, workload.lanes))),
            Self::Verilator => super::verilator::generated(&*factory(), workload.lanes).map_err(EngineError::build),
        }
    }
}

impl fmt::Display for EngineKind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for EngineKind {
    type Err = EngineError;

    fn from_str(name: &str) -> Result<Self, EngineError> {
        let kind = Self::ALL.iter().find(|kind| kind.name().eq_ignore_ascii_case(name));
        kind.copied().ok_or_else(|| EngineError::UnknownEngine(name.into()))
    }
}
