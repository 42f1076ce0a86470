//! Engines step many copies of one circuit together. All give the same outputs, cycle for cycle.
//!
//! A copy is a *lane*. A *plane* holds one bit of one port for every lane: lane `i` is bit `i % 64` of word `i / 64`.
//! The testbench works on whole planes and touches a single lane only when one of its handshakes fires.

mod error;
mod kind;
mod layout;
mod room;
mod rusthdl;
mod sliced;
pub(crate) mod transpose;
#[cfg(feature = "verilated")]
pub mod verilated;
pub(crate) mod verilator;

use csma_cam::hdl::Circuit;
pub use csma_cam::hdl::SignalInfo;
pub use error::EngineError;
pub use kind::EngineKind;
pub(crate) use layout::lanes_of;
pub use layout::{Layout, Pins};
pub use sliced::KernelKind;
pub(crate) use sliced::tapped;
#[doc(hidden)]
pub use verilator::verilog_file;

/// Many copies of one circuit, which start in their power-up state with every input low.
pub trait Engine: Send {
    /// Where each port lies among the planes.
    fn layout(&self) -> &Layout;

    /// [`Self::inputs`] and [`Self::outputs`] at once.
    fn planes(&mut self) -> (&mut [u64], &[u64]);

    /// The output planes after the last step, in port order, least significant bit first.
    fn outputs(&self) -> &[u64];

    /// One clock edge for the lanes set in the plane `clocked`, or for all of them.
    fn step(&mut self, clocked: Option<&[u64]>);

    /// Words in a plane: at least one bit a lane, and often more. Input bits past the last lane stay 0; such output
    /// bits mean nothing.
    fn words(&self) -> usize {
        self.layout().words()
    }

    /// The input planes, one after the other: `rst`, then the circuit's inputs in port order, least significant bit
    /// first. They keep their values from step to step.
    fn inputs(&mut self) -> &mut [u64] {
        self.planes().0
    }

    /// Whether the last step clocked every lane and changed nothing, so that further steps with the same inputs can
    /// be skipped. An engine that cannot tell says no.
    fn is_at_rest(&self) -> bool {
        false
    }

    /// How the sliced engine runs its gates at present: an interpreter while the chosen kernel is not yet compiled, or
    /// cannot be.
    fn kernel(&self) -> Option<KernelKind> {
        None
    }

    /// The signals that [`Self::peek`] reads: none on `verilator`, and on `sliced` those that the build uses.
    fn signals(&self) -> &[SignalInfo] {
        &[]
    }

    /// The value of each of [`Self::signals`] in one lane, from its registers and its inputs as they stand.
    ///
    /// # Panics
    /// If there is no such lane.
    fn peek(&mut self, _lane: usize) -> Vec<u64> {
        Vec::new()
    }

    /// For waveforms, what [`Self::peek`] works from. For each of `lanes` it fills the start of a row of `stride`
    /// words with the bits of the netlist's registers and then of its memories' read data, least significant first and
    /// without gaps. An engine that does not run the netlist returns `false`.
    #[doc(hidden)]
    fn registers(&mut self, _lanes: &[usize], _rows: &mut [u64], _stride: usize) -> bool {
        false
    }

    /// The value of the signal `name` in one lane.
    fn read(&mut self, lane: usize, name: &str) -> Result<u64, EngineError> {
        self.layout().check_lane(lane)?;
        let index = find_signal(self.signals(), name)?;
        Ok(self.peek(lane)[index])
    }

    /// Puts `value` into the register `name` of one lane, once: the circuit goes on from there.
    fn force(&mut self, _lane: usize, name: &str, _value: u64) -> Result<(), EngineError> {
        Err(EngineError::CannotForce { name: name.into(), reason: "only the sliced engine forces registers".into() })
    }

    /// Returns every register and memory of one lane to its power-up state. Its inputs stay as they are. `factory`
    /// is the one that the engine was built from.
    fn power_up(&mut self, _lane: usize, _factory: Factory) -> Result<(), EngineError> {
        Err(EngineError::CannotPowerUp)
    }
}

/// Makes a fresh copy of the circuit at each call: `&|| design.instantiate()`.
pub type Factory<'a> = &'a dyn Fn() -> Box<dyn Circuit>;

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

/// The place in `signals` of the one called `name`. The end of a name will do (`policy.c`, or `c`) if only one has it.
pub fn find_signal(signals: &[SignalInfo], name: &str) -> Result<usize, EngineError> {
    if let Some(index) = signals.iter().position(|signal| signal.name == name) {
        return Ok(index);
    }
    let ending = format!(".{name}");
    let fits = |known: &str| known == name || known.ends_with(&ending);
    let mut matches: Vec<usize> = (0..signals.len()).filter(|&index| fits(&signals[index].name)).collect();
    if matches.is_empty() {
        let was_called_so = |&index: &usize| csma_cam::former_name(&signals[index].name).is_some_and(|was| fits(&was));
        matches = (0..signals.len()).filter(was_called_so).collect();
    }
    match matches[..] {
        [index] => Ok(index),
        [] => {
            let names = signals.iter().map(|signal| &signal.name);
            let depth = name.split('.').count();
            let nearest = names.min_by_key(|known| strsim::levenshtein(last_parts(known, depth), name));
            Err(match nearest {
                Some(nearest) => EngineError::UnknownSignal { name: name.into(), nearest: nearest.clone() },
                None => EngineError::NoSignals,
            })
        }
        _ => Err(EngineError::AmbiguousSignal {
            name: name.into(),
            matches: matches.iter().map(|&index| signals[index].name.clone()).collect(),
        }),
    }
}

/// The last `count` parts of a dotted name.
fn last_parts(name: &str, count: usize) -> &str {
    name.rmatch_indices('.').nth(count - 1).map_or(name, |(dot, _)| &name[dot + 1..])
}
