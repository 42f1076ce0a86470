//! Verilog as Yosys reads it: AND and NOT gates, flip-flops and memories.

use std::collections::HashMap;
use std::path::Path;

use csma_cam::hdl::gates::{Graph, Literal};
use csma_cam_testbench::tool::Tool;
use serde::Deserialize;

/// No pass here optimises across a flip-flop, so every register and memory keeps its name and its meaning.
const SCRIPT: &str = "read_verilog -nomem2reg cam.v; hierarchy -check -top cam; proc -norom; flatten; \
                      memory_collect; techmap; aigmap; write_json cam.json";

/// A numbered wire, or one of the constants "0", "1" and "x".
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(untagged)]
pub enum Bit {
    Wire(u32),
    Constant(String),
}

#[derive(Deserialize)]
pub struct Net {
    pub bits: Vec<Bit>,
    #[serde(default)]
    pub attributes: HashMap<String, String>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: HashMap<String, String>,
    pub connections: HashMap<String, Vec<Bit>>,
}

impl Cell {
    pub fn number(&self, parameter: &str) -> usize {
        usize::from_str_radix(&self.parameters[parameter], 2).unwrap_or(0)
    }
}

#[derive(Deserialize)]
pub struct Module {
    pub ports: HashMap<String, Net>,
    pub netnames: HashMap<String, Net>,
    pub cells: HashMap<String, Cell>,
}

impl Module {
    /// Reads `cam.v` in `folder`, whose top module is `cam`.
    pub fn read(folder: &Path) -> Self {
        #[derive(Deserialize)]
        struct File {
            modules: HashMap<String, Module>,
        }
        Tool::YOSYS.run(folder, ["-q", "-p", SCRIPT]).unwrap();
        let mut file: File = serde_json::from_slice(&std::fs::read(folder.join("cam.json")).unwrap()).unwrap();
        file.modules.remove("cam").unwrap()
    }

    /// The cells of these kinds, by the bit at their `output`.
    pub fn drivers(&self, kinds: &[&str], output: &str) -> HashMap<&Bit, &Cell> {
        let cells = self.cells.values().filter(|cell| kinds.contains(&&*cell.kind));
        cells.map(|cell| (&cell.connections[output][0], cell)).collect()
    }
}

/// Copies a module's gates into a graph.
pub struct Importer<'a> {
    gates: HashMap<&'a Bit, &'a Cell>,
    /// The literals of the bits so far. Inputs and state go in first.
    pub known: HashMap<&'a Bit, Literal>,
}

impl<'a> Importer<'a> {
    pub fn new(module: &'a Module) -> Self {
        Self { gates: module.drivers(&["$_AND_", "$_NOT_"], "Y"), known: HashMap::new() }
    }

    /// An X, or a bit that is neither known nor a gate's, may have any value.
    pub fn literal(&mut self, bit: &'a Bit, graph: &mut Graph) -> Literal {
        if let Some(&literal) = self.known.get(bit) {
            return literal;
        }
        let literal = match (bit, self.gates.get(bit).copied()) {
            (Bit::Constant(value), _) if value == "0" || value == "1" => (value == "1").into(),
            (Bit::Constant(_), _) => return graph.leaf(),
            (_, None) => graph.leaf(),
            (_, Some(cell)) if cell.kind == "$_NOT_" => !self.literal(&cell.connections["A"][0], graph),
            (_, Some(cell)) => {
                let [a, b] = ["A", "B"].map(|pin| self.literal(&cell.connections[pin][0], graph));
                graph.and(a, b)
            }
        };
        self.known.insert(bit, literal);
        literal
    }
}
