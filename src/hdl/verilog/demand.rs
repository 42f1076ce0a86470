//! How many low bits of each signal and node the Verilog needs. What no output depends on needs none.

use crate::hdl::elaborate::hierarchy::{BlockId, Role, SignalId};
use crate::hdl::elaborate::statement::Statement;
use crate::hdl::elaborate::{Folded, Source};
use crate::hdl::netlist::{NodeId, Op};
use crate::hdl::primitive::Primitive;

pub(super) struct Demand {
    /// The bits to declare for each signal. A register is kept whole or not at all, as in the netlist.
    pub signals: Vec<usize>,
    pub nodes: Vec<usize>,
    /// The primitives that are kept.
    pub primitives: Vec<bool>,
}

impl Demand {
    pub fn find(design: &Folded) -> Self {
        let mut demand = Self {
            signals: vec![0; design.sources.len()],
            nodes: vec![0; design.graph.nodes.len()],
            primitives: vec![false; design.kernels.len()],
        };
        let mut pending = Vec::new();
        for (port, signal) in &design.ports {
            demand.raise_signal(design, *signal, port.width, &mut pending);
        }
        while let Some((node, bits)) = pending.pop() {
            let bits = bits.min(design.graph.width(node));
            if bits <= demand.nodes[node.index()] {
                continue;
            }
            demand.nodes[node.index()] = bits;
            match design.graph.op(node) {
                Op::Input(signal) => demand.raise_signal(design, signal, bits, &mut pending),
                _ => pending.extend(operand_bits(design, node, bits)),
            }
        }
        demand
    }

    fn raise_signal(&mut self, design: &Folded, signal: SignalId, bits: usize, pending: &mut Vec<(NodeId, usize)>) {
        let wire = &design.hierarchy.signals[signal];
        let is_state = design.sources[signal] == Source::State;
        let bits = if is_state || wire.enum_type().is_some() { design.widths[signal] } else { bits };
        if bits <= self.signals[signal] {
            return;
        }
        self.signals[signal] = bits;
        pending.extend(design.logic(signal).map(|node| (node, bits)));
        if !is_state {
            return;
        }
        self.primitives[wire.block] = true;
        let pin = |name| design.hierarchy.pin(wire.block, name);
        let (address_bits, pins) = match design.hierarchy.primitive(wire.block) {
            Some(Primitive::Rom { words }) => (words.len().ilog2() as usize, &["read_enable", "read_address"][..]),
            Some(&Primitive::Ram { address_bits }) => {
                (address_bits, &["read_enable", "read_address", "write_enable", "write_address", "write_data"][..])
            }
            _ => {
                let kernel = &design.kernels[design.hierarchy.driving_block(pin("d"))];
                assigned_nodes(kernel, pin("d"), bits, pending);
                return;
            }
        };
        for &name in pins {
            let bits = if name.ends_with("address") { address_bits } else { bits };
            pending.extend(design.logic(pin(name)).map(|node| (node, bits)));
        }
    }

    /// Whether anything in the Verilog depends on a block that is no primitive.
    pub fn needs_block(&self, design: &Folded, block: BlockId) -> bool {
        let is_needed =
            |&signal: &SignalId| design.hierarchy.signals[signal].role == Role::Output && self.signals[signal] > 0;
        design.hierarchy.blocks[block].signals.iter().any(is_needed)
    }
}

/// Adds the values that `statements` assign to `target`, and the tests around them. Returns whether there are any.
fn assigned_nodes(statements: &[Statement], target: SignalId, bits: usize, found: &mut Vec<(NodeId, usize)>) -> bool {
    let before = found.len();
    for statement in statements {
        match statement {
            Statement::Assign { target: other, value } => found.extend((*other == target).then_some((*value, bits))),
            Statement::Choice(choice) => {
                let bodies = choice.arms.iter().map(|arm| &arm.body).chain(&choice.otherwise);
                if bodies.filter(|body| assigned_nodes(body, target, bits, found)).count() > 0 {
                    found.extend(choice.arms.iter().map(|arm| arm.test).chain(choice.subject).map(|node| (node, 64)));
                }
            }
        }
    }
    found.len() > before
}

/// The low bits of each operand on which the low `bits` of a node depend.
fn operand_bits(design: &Folded, node: NodeId, bits: usize) -> Vec<(NodeId, usize)> {
    match design.graph.op(node) {
        Op::Slice(a, offset) => vec![(a, offset + bits)],
        Op::Shl(a, b) => {
            let distance = design.graph.as_constant(b).unwrap_or(0) as usize;
            vec![(a, bits.saturating_sub(distance)), (b, 64)]
        }
        op @ (Op::Shr(..) | Op::Eq(..) | Op::Lt(..) | Op::Parity(_)) => op.operands().map(|node| (node, 64)).collect(),
        op => op.operands().map(|node| (node, bits)).collect(),
    }
}
