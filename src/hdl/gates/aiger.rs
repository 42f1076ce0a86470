//! Writes gates in the binary AIGER format, which ABC and Yosys read.

use super::{Gate, Gates, Graph, Literal};

/// A bit with its symbol.
type Named = (String, Literal);

struct Latch {
    name: String,
    present: Literal,
    next: Literal,
    power_up: bool,
}

pub(super) fn write(gates: &Gates) -> Vec<u8> {
    let (inputs, outputs) = boundary(gates);
    let mut graph = gates.graph.clone();
    let mut latches = Vec::new();
    for register in &gates.registers {
        for (bit, (name, present)) in named(&register.name, &register.present).enumerate() {
            let next = register.next_with_reset(bit, &mut graph, gates.reset);
            latches.push(Latch { name, present, next, power_up: register.power_up(bit) });
        }
    }
    let leaves = inputs.iter().map(|input| input.1).chain(latches.iter().map(|latch| latch.present));
    let roots = outputs.iter().map(|output| output.1).chain(latches.iter().map(|latch| latch.next));
    let ands = Ands::new(&graph, leaves, roots);

    let (variables, leaf_count) = (ands.variables, inputs.len() + latches.len());
    let counts = format!("{} {} {} {}", inputs.len(), latches.len(), outputs.len(), variables - leaf_count);
    let mut text = format!("aig {variables} {counts}\n");
    text.extend(latches.iter().map(|latch| format!("{} {}\n", ands.number(latch.next), u8::from(latch.power_up))));
    text.extend(outputs.iter().map(|output| format!("{}\n", ands.number(output.1))));

    let mut symbols = String::new();
    symbols.extend(inputs.iter().enumerate().map(|(index, input)| format!("i{index} {}\n", input.0)));
    symbols.extend(latches.iter().enumerate().map(|(index, latch)| format!("l{index} {}\n", latch.name)));
    symbols.extend(outputs.iter().enumerate().map(|(index, output)| format!("o{index} {}\n", output.0)));
    [text.as_bytes(), &ands.bytes, symbols.as_bytes()].concat()
}

/// The file's inputs and outputs: the circuit's ports, then those of its memories.
fn boundary(gates: &Gates) -> (Vec<Named>, Vec<Named>) {
    let mut inputs = vec![("rst".to_owned(), gates.reset)];
    inputs.extend(gates.inputs.iter().flat_map(|port| named(port.name, &port.bits)));
    let mut outputs: Vec<Named> = gates.outputs.iter().flat_map(|port| named(port.name, &port.bits)).collect();
    for memory in &gates.memories {
        let pin = |pin: &str, bits: &[Literal]| named(&format!("{}.{pin}", memory.name), bits).collect::<Vec<_>>();
        inputs.extend(pin("read_data", &memory.read.data));
        outputs.extend(pin("read_enable", &[memory.read.enable]));
        outputs.extend(pin("read_address", &memory.read.address));
        if let Some(write) = &memory.write {
            outputs.extend(pin("write_enable", &[write.enable]));
            outputs.extend(pin("write_address", &write.address));
            outputs.extend(pin("write_data", &write.data));
        }
    }
    (inputs, outputs)
}

fn named(name: &str, bits: &[Literal]) -> impl Iterator<Item = Named> {
    bits.iter().enumerate().map(move |(index, &bit)| (format!("{name}[{index}]"), bit))
}

/// The graph as AND gates alone, numbered and encoded as the format wants them.
struct Ands {
    /// The file's literal for each node.
    numbers: Vec<usize>,
    variables: usize,
    bytes: Vec<u8>,
}

impl Ands {
    fn new(graph: &Graph, leaves: impl Iterator<Item = Literal>, roots: impl Iterator<Item = Literal>) -> Self {
        let mut ands = Self { numbers: vec![0; graph.gates().len()], variables: 0, bytes: Vec::new() };
        for leaf in leaves {
            ands.variables += 1;
            ands.numbers[leaf.node()] = 2 * ands.variables;
        }
        let uses = graph.uses(roots);
        for (node, &gate) in graph.gates().iter().enumerate().filter(|&(node, _)| uses[node] > 0) {
            let Some([a, b]) = gate.operands().map(|operands| operands.map(|bit| ands.number(bit))) else { continue };
            ands.numbers[node] = if let Gate::Xor(..) = gate {
                let (both, neither) = (ands.and(a, b), ands.and(a ^ 1, b ^ 1));
                ands.and(both ^ 1, neither ^ 1)
            } else {
                ands.and(a, b)
            };
        }
        ands
    }

    fn number(&self, literal: Literal) -> usize {
        self.numbers[literal.node()] ^ usize::from(literal.is_inverted())
    }

    /// Appends a gate as two differences, each seven bits to a byte.
    fn and(&mut self, a: usize, b: usize) -> usize {
        self.variables += 1;
        let result = 2 * self.variables;
        for mut difference in [result - a.max(b), a.abs_diff(b)] {
            while difference >= 0x80 {
                self.bytes.push(difference as u8 | 0x80);
                difference >>= 7;
            }
            self.bytes.push(difference as u8);
        }
        result
    }
}
