//! Choosing and building an engine.

use std::fmt;
use std::str::FromStr;

use csma_cam::hdl::elaborate;
use serde::{Deserialize, Serialize};

use super::rusthdl::RustHdl;
use super::{Engine, EngineError, Factory, Workload, room};

/// Fewer models than this take less memory than the program itself, so their size is not worked out.
const MANY_MODELS: usize = 64;

/// The ways to run a circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EngineKind {
    /// The design lowered to gates, with a station in each bit of a vector: the fastest
    #[default]
    Sliced,
    /// RustHDL's own update loop: the meaning of the source
    #[cfg_attr(feature = "cli", value(name = "rusthdl"))]
    RustHdl,
    /// The generated Verilog under Verilator: what ships
    Verilator,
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
            Self::RustHdl => {
                check_room(factory, workload.lanes, 128 << 10, |_| 8)?;
                Ok(Box::new(RustHdl::new(factory, workload.lanes)))
            }
            Self::Verilator => {
                check_room(factory, workload.lanes, 8 << 10, |bits| bits.div_ceil(8).next_power_of_two())?;
                super::verilator::generated(&*factory(), workload.lanes).map_err(EngineError::build)
            }
        }
    }
}

/// For an engine with a model in each lane, whose logic takes about `logic_bytes`.
fn check_room(
    factory: Factory,
    lanes: usize,
    logic_bytes: usize,
    word_bytes: fn(usize) -> usize,
) -> Result<(), EngineError> {
    // RustHDL also runs circuits that have no netlist.
    let Some(netlist) = (lanes >= MANY_MODELS).then(|| elaborate(&*factory()).ok()).flatten() else { return Ok(()) };
    let rams = room::rams(&netlist).map(|ram| word_bytes(ram.width) << ram.address_bits);
    room::reserve(lanes, rams.chain([logic_bytes]).map(|bytes| bytes * lanes)).map(drop)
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
