//! The signals inside a block, by hierarchical name: what a waveform shows and what a test reads.

use rust_hdl_core::prelude::*;

use super::clocking::CLOCKING_TYPE;
use super::netlist::NamedSignal;
use super::primitive::{Primitive, literal_value};

/// A signal or a register inside a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignalInfo {
    /// The field names from the top block down, joined by dots: `access.policy.c`. Element 0 of a list `x` is `x_0`.
    /// A register goes by its own name, without `.q`.
    pub name: String,
    /// Bits, at most 64.
    pub width: usize,
    /// For an enum, the name of each value from 0 up; otherwise empty.
    pub states: Vec<String>,
    /// Whether it is a register, and so can be forced.
    pub is_register: bool,
}

#[doc(hidden)]
impl From<&NamedSignal> for SignalInfo {
    fn from(signal: &NamedSignal) -> Self {
        let NamedSignal { name, width, states, is_register, .. } = signal.clone();
        Self { name, width, states, is_register }
    }
}

/// Lists the signals of a block, and reads them from any copy of that block.
#[derive(Clone, Debug)]
pub struct Inspector {
    signals: Vec<SignalInfo>,
    /// Whether each atom, in the order in which RustHDL visits them, is one of `signals`.
    listed: Vec<bool>,
}

impl Inspector {
    /// Finds every signal but clocks, constants and the inputs of registers.
    pub fn new<B: Block + ?Sized>(block: &B) -> Self {
        let mut lister = Lister { path: Vec::new(), found: Self { signals: Vec::new(), listed: Vec::new() } };
        block.accept("", &mut lister);
        lister.found
    }

    /// The signals, in the order of the blocks' fields.
    pub fn signals(&self) -> &[SignalInfo] {
        &self.signals
    }

    /// The present value of each of [`Self::signals`] in `block`.
    pub fn read<B: Block + ?Sized>(&self, block: &B) -> Vec<u64> {
        let mut reader = Reader { listed: self.listed.iter(), values: Vec::with_capacity(self.signals.len()) };
        block.accept("", &mut reader);
        reader.values
    }
}

struct Scope {
    name: String,
    register_width: Option<usize>,
}

struct Lister {
    path: Vec<Scope>,
    found: Inspector,
}

impl Lister {
    fn describe(&self, name: &str, atom: &dyn Atom) -> Option<SignalInfo> {
        let descriptor = atom.descriptor();
        let register_width = self.path.last().and_then(|scope| scope.register_width);
        let is_register = register_width.is_some();
        if descriptor.name == CLOCKING_TYPE || atom.kind() == AtomKind::Constant || (is_register && name != "q") {
            return None;
        }
        let scopes = self.path.iter().skip(1).map(|scope| scope.name.as_str());
        let parts: Vec<&str> = scopes.chain((!is_register).then_some(name)).collect();
        let states = match descriptor.kind {
            TypeKind::Enum(labels) => {
                labels.iter().filter_map(|label| label.rsplit(':').next()).map(Into::into).collect()
            }
            _ => Vec::new(),
        };
        let width = register_width.unwrap_or(atom.bits()).min(64);
        Some(SignalInfo { name: parts.join(".").replace('$', "_"), width, states, is_register })
    }
}

impl Probe for Lister {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let register_width = match node.hdl() {
            Verilog::Custom(text) => match serde_json::from_str(&text) {
                Ok(Primitive::Register { width, .. }) => Some(width),
                _ => None,
            },
            _ => None,
        };
        self.path.push(Scope { name: name.into(), register_width });
    }

    fn visit_start_namespace(&mut self, name: &str, _node: &dyn Block) {
        self.path.push(Scope { name: name.into(), register_width: None });
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let signal = self.describe(name, atom);
        self.found.listed.push(signal.is_some());
        self.found.signals.extend(signal);
    }

    fn visit_end_namespace(&mut self, _name: &str, _node: &dyn Block) {
        self.path.pop();
    }

    fn visit_end_scope(&mut self, _name: &str, _node: &dyn Block) {
        self.path.pop();
    }
}

struct Reader<'a> {
    listed: std::slice::Iter<'a, bool>,
    values: Vec<u64>,
}

impl Probe for Reader<'_> {
    fn visit_atom(&mut self, _name: &str, atom: &dyn Atom) {
        if self.listed.next() == Some(&true) {
            self.values.push(literal_value(&atom.verilog()));
        }
    }
}
