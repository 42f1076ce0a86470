//! A circuit's gates, and the place of every bit that they read or write.
//!
//! Lanes are stepped a *block* at a time: as many as a vector holds. A block's state is a row of *slots*, one vector
//! for each flip-flop and each pin of a memory.

use std::ops::Range;

use csma_cam::hdl::gates::{Gates, Graph, Literal, MemoryPort, RegisterGates};

/// The slot that is 0 in every lane.
pub(super) const ZEROS: usize = 0;
/// The slot that is 1 in every lane.
pub(super) const ONES: usize = 1;
/// The slot that is 1 in the lanes that exist. The last block may have more.
pub(super) const IN_USE: usize = 2;
/// The slot that is 1 in the lanes that a general step clocks.
pub(super) const CLOCKED: usize = 3;

/// Where a vector is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// A slot of the block's state.
    State(usize),
    /// The block's part of an input plane.
    Input(usize),
    /// The block's part of an output plane.
    Output(usize),
    /// A result that lasts for one step, and is written once.
    Temporary(usize),
}

/// A bit that a step writes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub place: Place,
    pub value: Literal,
}

/// Targets that are written or skipped together: a register, or a port of a memory.
#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub targets: Vec<Target>,
    pub need: Need,
    /// The [`PortSlots::flag`] of the port that it drives, or 0.
    pub flags: u32,
}

/// When a unit's targets must be written.
#[derive(Clone, Debug)]
pub(super) enum Need {
    /// When the value of one of the first targets differs from the leaf here that stands for it.
    Change(Vec<Literal>),
    /// When this is 1.
    Enable(Literal),
}

/// The slots of one port of a memory. Whoever serves the port clears `enable`.
#[derive(Clone, Debug)]
pub(super) struct PortSlots {
    pub enable: usize,
    pub address: Range<usize>,
    pub data: Range<usize>,
    /// The bit that a kernel returns if it may have set `enable`. Past 32 ports, some share one.
    pub flag: u32,
}

/// The slots of a memory's ports.
#[derive(Clone, Debug)]
pub(super) struct MemorySlots {
    pub read: PortSlots,
    pub write: Option<PortSlots>,
}

pub(super) struct Model {
    pub graph: Graph,
    /// The place of each leaf of `graph`, by node.
    pub places: Vec<Option<Place>>,
    /// Slots in a block.
    pub slots: usize,
    /// The slots of each register.
    pub registers: Vec<Range<usize>>,
    pub memories: Vec<MemorySlots>,
    /// The usual step: every lane is clocked and none is reset. It also writes the outputs that are flip-flops.
    pub usual: Vec<Unit>,
    /// The outputs that `usual` leaves to be worked out from the new state.
    pub late_outputs: Vec<Target>,
    /// Any step: it heeds `rst` and [`CLOCKED`], and writes no output.
    pub general: Vec<Target>,
    /// Every output.
    pub outputs: Vec<Target>,
}

impl Model {
    pub fn new(gates: Gates) -> Self {
        let mut model = Self {
            graph: gates.graph,
            places: vec![Some(Place::State(ZEROS))],
            slots: CLOCKED + 1,
            registers: Vec::new(),
            memories: Vec::new(),
            usual: Vec::new(),
            late_outputs: Vec::new(),
            general: Vec::new(),
            outputs: Vec::new(),
        };
        let clocked = model.graph.leaf();
        model.locate(clocked, Place::State(CLOCKED));
        let inputs = [gates.reset].into_iter().chain(gates.inputs.into_iter().flat_map(|port| port.bits));
        for (plane, leaf) in inputs.enumerate() {
            model.locate(leaf, Place::Input(plane));
        }
        for register in &gates.registers {
            model.add_register(register, gates.reset, clocked);
        }
        for (plane, value) in gates.outputs.into_iter().flat_map(|port| port.bits).enumerate() {
            model.add_output(Target { place: Place::Output(plane), value }, &gates.registers);
        }
        for memory in &gates.memories {
            let read = model.add_port(&memory.read, false, clocked);
            let write = memory.write.as_ref().map(|port| model.add_port(port, true, clocked));
            model.memories.push(MemorySlots { read, write });
        }
        model.places.resize(model.graph.gates().len(), None);
        model
    }

    /// Every bit that the usual step writes.
    pub fn usual_targets(&self) -> impl Iterator<Item = Target> {
        self.usual.iter().flat_map(|unit| unit.targets.iter().copied())
    }

    fn locate(&mut self, leaf: Literal, place: Place) {
        self.places.resize(self.places.len().max(leaf.node() + 1), None);
        self.places[leaf.node()] = Some(place);
    }

    fn allocate(&mut self, count: usize) -> Range<usize> {
        self.slots += count;
        self.slots - count..self.slots
    }

    fn add_register(&mut self, register: &RegisterGates, reset: Literal, clocked: Literal) {
        let slots = self.allocate(register.present.len());
        for (bit, (slot, &present)) in slots.clone().zip(&register.present).enumerate() {
            self.locate(present, Place::State(slot));
            let next = register.next_with_reset(bit, &mut self.graph, reset);
            self.general.push(Target { place: Place::State(slot), value: self.graph.mux(clocked, next, present) });
        }
        let targets = in_slots(slots.clone(), &register.next).collect();
        self.usual.push(Unit { targets, need: Need::Change(register.present.clone()), flags: 0 });
        self.registers.push(slots);
    }

    fn add_output(&mut self, output: Target, registers: &[RegisterGates]) {
        self.outputs.push(output);
        for (unit, register) in self.usual.iter_mut().zip(registers) {
            if let Some(bit) = register.present.iter().position(|leaf| leaf.node() == output.value.node()) {
                let value = register.next[bit].inverted_if(output.value.is_inverted());
                unit.targets.push(Target { value, ..output });
                return;
            }
        }
        if output.value.node() != Literal::FALSE.node() {
            self.late_outputs.push(output);
        }
    }

    fn add_port(&mut self, port: &MemoryPort, writes: bool, clocked: Literal) -> PortSlots {
        let slots = PortSlots {
            enable: self.allocate(1).start,
            address: self.allocate(port.address.len()),
            data: self.allocate(port.data.len()),
            flag: 1 << (self.usual.len() % 32),
        };
        let mut targets: Vec<Target> = in_slots(slots.address.clone(), &port.address).collect();
        if writes {
            targets.extend(in_slots(slots.data.clone(), &port.data));
        } else {
            slots.data.clone().zip(&port.data).for_each(|(slot, &leaf)| self.locate(leaf, Place::State(slot)));
        }
        let place = Place::State(slots.enable);
        self.general.extend(&targets);
        self.general.push(Target { place, value: self.graph.and(port.enable, clocked) });
        targets.push(Target { place, value: port.enable });
        self.usual.push(Unit { targets, need: Need::Enable(port.enable), flags: slots.flag });
        slots
    }
}

fn in_slots(slots: Range<usize>, values: &[Literal]) -> impl Iterator<Item = Target> {
    slots.zip(values).map(|(slot, &value)| Target { place: Place::State(slot), value })
}
