//! The `sliced` engine: each bit of the circuit is a vector, and each lane one bit of that vector.
//!
//! [`model`] places the gates' bits, [`compile`] turns the gates into a program, [`kernel`] runs it, and [`tune`]
//! rebuilds it to skip what the run seldom needs. [`memory`] serves the RAMs and ROMs lane by lane.

mod compile;
mod inspect;
mod kernel;
mod memory;
mod model;
mod numbers;
mod rest;
mod tune;
mod words;

use csma_cam::hdl::gates::Gates;
use csma_cam::hdl::netlist::Netlist;
use csma_cam::hdl::{Port, elaborate};
use inspect::{Lane, Signals};
pub use kernel::KernelKind;
use kernel::{Block, Kernel, Setting};
use memory::Memory;
use model::{CLOCKED, IN_USE, LATE_OUTPUTS, Model, ONES};
use rest::RestDetector;
use tune::Tuner;
use words::AlignedWords;

use super::{Engine, EngineError, Factory, Layout, SignalInfo, Workload, room};

pub(super) fn build(factory: Factory, workload: Workload) -> Result<Box<dyn Engine>, EngineError> {
    tapped(factory, &[], workload)
}

/// The engine with the signals `taps` as further outputs, which are far cheaper to read in every cycle than a peek.
/// They must not depend on an input of the same cycle.
pub(crate) fn tapped(
    factory: Factory,
    taps: &[&'static str],
    workload: Workload,
) -> Result<Box<dyn Engine>, EngineError> {
    let kind = workload.kernel.map_or_else(KernelKind::preferred, KernelKind::require)?;
    let mut netlist = elaborate(&*factory()).map_err(EngineError::build)?;
    for &name in taps {
        let signal = netlist.signal(name).ok_or_else(|| EngineError::build(format!("this build has no `{name}`")))?;
        let (node, width) = (signal.node, signal.width);
        netlist.ports.push(Port::output(name, width));
        netlist.outputs.push(node);
    }
    Ok(match kind.vector_words(workload.lanes) {
        2 => Box::new(Sliced::<2>::new(netlist, kind, workload)?),
        4 => Box::new(Sliced::<4>::new(netlist, kind, workload)?),
        _ => Box::new(Sliced::<8>::new(netlist, kind, workload)?),
    })
}

/// The programs of a [`Model`], ready to run.
struct Kernels<const W: usize> {
    usual: Kernel<W>,
    late_outputs: Kernel<W>,
    general: Kernel<W>,
    outputs: Kernel<W>,
}

/// The engine, with blocks of `W` words.
struct Sliced<const W: usize> {
    layout: Layout,
    model: Model,
    signals: Signals,
    kernels: Kernels<W>,
    tuner: Tuner<W>,
    rest: RestDetector,
    memories: Vec<Memory>,
    /// The blocks, one after the other.
    state: AlignedWords,
    inputs: AlignedWords,
    outputs: AlignedWords,
}

impl<const W: usize> Sliced<W> {
    fn new(netlist: Netlist, kind: KernelKind, workload: Workload) -> Result<Self, EngineError> {
        let layout = Layout::padded(&netlist.ports, workload.lanes, W);
        let model = Model::new(Gates::new(&netlist));
        let tuner = Tuner::new(&model, kind.instructions(), workload);
        let setting = Setting { kind, plane_words: layout.words(), is_eager: workload.waits_for_compiler };
        let straight = |targets| Kernel::new(compile::straight(&model, kind.instructions(), targets), setting);
        let kernels = Kernels {
            usual: Kernel::new(tuner.first_program(&model), setting),
            late_outputs: straight(&model.late_outputs),
            general: straight(&model.general),
            outputs: straight(&model.outputs),
        };
        let lanes = layout.lanes();
        let turn = room::reserve(lanes, room::rams(&netlist).map(|ram| lanes * memory::bytes_per_lane(ram)))?;
        let memories = netlist.memories.iter().zip(&model.memories);
        let memories = memories.map(|(memory, slots)| Memory::new(memory, slots.clone(), lanes)).collect();
        drop(turn);
        let mut engine = Self {
            kernels,
            tuner,
            rest: RestDetector::default(),
            memories,
            state: power_up(&netlist, &model, &layout, W),
            inputs: AlignedWords::zeroed(layout.input_words()),
            outputs: AlignedWords::zeroed(layout.output_words()),
            signals: Signals::new(netlist),
            model,
            layout,
        };
        engine.refresh_outputs();
        Ok(engine)
    }

    /// After the state has been set from outside.
    fn refresh_outputs(&mut self) {
        self.kernels.usual.wake_all();
        for (index, state) in self.state.as_chunks_mut().0.chunks_mut(self.model.slots).enumerate() {
            self.kernels.outputs.run(&mut block(index, state, &self.inputs, &mut self.outputs));
        }
    }

    #[cold]
    fn tune(&mut self, index: usize) {
        let (slots, words) = (self.model.slots, self.layout.words());
        let state = &mut self.state.as_chunks_mut().0[index * slots..][..slots];
        let sampled = block(index, state, &self.inputs, &mut self.outputs);
        if let Some(program) = self.tuner.sample(&self.model, &sampled, words / W, words) {
            self.kernels.usual.replace(program);
        }
    }

    fn lane(&mut self, index: usize) -> (&Signals, Lane<'_, W>) {
        assert!(index < self.layout.lanes(), "there is no lane {index}");
        let slots = self.model.slots;
        let state = &mut self.state.as_chunks_mut().0[index / (64 * W) * slots..][..slots];
        (&self.signals, Lane { model: &self.model, layout: &self.layout, inputs: &self.inputs, state, index })
    }
}

impl<const W: usize> Engine for Sliced<W> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn planes(&mut self) -> (&mut [u64], &[u64]) {
        (&mut self.inputs, &self.outputs)
    }

    fn outputs(&self) -> &[u64] {
        &self.outputs
    }

    fn step(&mut self, clocked: Option<&[u64]>) {
        if let Some(index) = self.tuner.due() {
            self.tune(index);
        }
        self.rest.before_step(&self.state);
        let mut is_whole = true;
        let (state, inputs, outputs) = (self.state.as_chunks_mut::<W>().0, &*self.inputs, &mut *self.outputs);
        let (slots, blocks) = (self.model.slots, self.layout.words() / W);
        for index in 0..blocks {
            let block = &mut block(index, &mut state[index * slots..][..slots], inputs, outputs);
            let skips = clocked.is_some_and(|plane| mark_clocked(block.state, plane, index));
            // The reset is the first input plane.
            let resets = block.inputs[..W].iter().fold(0, |any, word| any | word) != 0;
            let (step, then) = if skips || resets {
                if !skips {
                    block.state[CLOCKED] = block.state[IN_USE];
                }
                self.kernels.usual.wake(index);
                (&mut self.kernels.general, &mut self.kernels.outputs)
            } else {
                (&mut self.kernels.usual, &mut self.kernels.late_outputs)
            };
            let flags = step.run(block);
            if flags & !LATE_OUTPUTS != 0 {
                for memory in &mut self.memories {
                    is_whole &= !memory.serve(block.state, 64 * W * index, flags);
                }
            }
            if flags & LATE_OUTPUTS != 0 || self.model.outputs_read_inputs {
                then.run(block);
            }
            is_whole &= !skips;
        }
        self.rest.after_step::<W>(&self.state, self.model.slots, is_whole);
    }

    fn is_at_rest(&self) -> bool {
        self.rest.is_at_rest()
    }

    fn kernel(&self) -> Option<KernelKind> {
        Some(self.kernels.usual.kind())
    }

    fn signals(&self) -> &[SignalInfo] {
        &self.signals.list
    }

    fn peek(&mut self, lane: usize) -> Vec<u64> {
        let (signals, lane) = self.lane(lane);
        signals.peek(&lane)
    }

    fn registers(&mut self, lanes: &[usize], rows: &mut [u64], stride: usize) -> bool {
        self.signals.registers::<W>(&self.model, self.state.as_chunks().0, lanes, rows, stride);
        true
    }

    fn force(&mut self, lane: usize, name: &str, value: u64) -> Result<(), EngineError> {
        self.layout.check_lane(lane)?;
        let (signals, mut lane) = self.lane(lane);
        signals.force(&mut lane, name, value)?;
        self.rest.disturb();
        self.refresh_outputs();
        Ok(())
    }

    fn power_up(&mut self, lane: usize, _factory: Factory) -> Result<(), EngineError> {
        self.layout.check_lane(lane)?;
        self.memories.iter_mut().for_each(|memory| memory.clear(lane));
        let (signals, mut lane) = self.lane(lane);
        signals.power_up(&mut lane);
        self.rest.disturb();
        self.refresh_outputs();
        Ok(())
    }
}

/// The block at `index`, given its state and all the planes.
#[inline]
fn block<'a, const W: usize>(
    index: usize,
    state: &'a mut [[u64; W]],
    inputs: &'a [u64],
    outputs: &'a mut [u64],
) -> Block<'a, W> {
    Block { index, state, inputs: &inputs[index * W..], outputs: outputs.get_mut(index * W..).unwrap_or_default() }
}

/// Copies the block's part of `plane` to its [`CLOCKED`] slot, and returns whether one of its lanes is left out.
fn mark_clocked<const W: usize>(state: &mut [[u64; W]], plane: &[u64], index: usize) -> bool {
    let in_use = state[IN_USE];
    state[CLOCKED] = std::array::from_fn(|word| plane.get(index * W + word).unwrap_or(&0) & in_use[word]);
    state[CLOCKED] != in_use
}

/// The state of all blocks before the first step.
fn power_up(netlist: &Netlist, model: &Model, layout: &Layout, vector_words: usize) -> AlignedWords {
    let mut ones = vec![ONES];
    for (register, slots) in netlist.registers.iter().zip(&model.registers) {
        ones.extend(slots.clone().filter(|slot| register.power_up >> (slot - slots.start) & 1 == 1));
    }
    let mut state = AlignedWords::zeroed(model.slots * layout.words());
    for word in 0..layout.words() {
        let position = |slot| (word / vector_words * model.slots + slot) * vector_words + word % vector_words;
        ones.iter().for_each(|&slot| state[position(slot)] = u64::MAX);
        let lanes = layout.lanes().saturating_sub(64 * word).min(64);
        state[position(IN_USE)] = !u64::MAX.unbounded_shl(lanes as u32);
    }
    state
}
