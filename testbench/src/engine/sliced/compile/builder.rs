//! Lists the operations behind each target, each just before its first use so that few results wait at a time.

use csma_cam::hdl::gates::Literal;

use super::formula::{Formula, OPERAND_TABLES, compose};
use super::hazards;
use super::mapping::Mapping;
use super::program::{Function, Program, Section, Step};
use crate::engine::sliced::model::{Model, ONES, Place, Target, ZEROS};

/// Targets that are written together.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub targets: Vec<Target>,
    /// If all of these are 0 in a lane, that lane does not need the targets written.
    pub wakers: Vec<Literal>,
    /// See [`Section::flags`].
    pub flags: u32,
}

/// A program that writes `always` at every call, and each of `guarded` if one of its wakers is 1 in some lane.
pub fn build(model: &Model, mapping: &Mapping, always: &Region, guarded: Vec<Region>) -> Program {
    let values = model.places.iter().map(|place| place.map(|place| Value { place, inverted: false })).collect();
    let mut builder = Builder { mapping, values, steps: Vec::new(), program: Program::default() };
    // The guards come first, so that they are known by the time the processor reaches their branches.
    let guards: Vec<Place> = guarded.iter().map(|region| builder.any(&region.wakers)).collect();
    builder.section(None, always);
    let known = builder.values.clone();
    for (region, guard) in guarded.iter().zip(guards) {
        builder.section(Some(guard), region);
        builder.values.clone_from(&known);
    }
    hazards::resolve(builder.program)
}

/// Where a bit is, or its inverse.
#[derive(Clone, Copy, Debug)]
struct Value {
    place: Place,
    inverted: bool,
}

struct Builder<'a> {
    mapping: &'a Mapping,
    /// The nodes that have been computed.
    values: Vec<Option<Value>>,
    steps: Vec<Step>,
    program: Program,
}

impl Builder<'_> {
    fn section(&mut self, guard: Option<Place>, region: &Region) {
        for target in &region.targets {
            let value = self.literal(target.value, Some(false));
            let source = self.apply(OPERAND_TABLES[0], &[value], Some(false)).place;
            if source != target.place {
                self.steps.push(Step::copy(target.place, source));
            }
        }
        self.program.sections.push(Section { guard, steps: std::mem::take(&mut self.steps), flags: region.flags });
    }

    /// A temporary that is 1 where any of `literals` is.
    fn any(&mut self, literals: &[Literal]) -> Place {
        let mut any = None;
        let mut rest = literals;
        while !rest.is_empty() {
            let mut operands = Vec::from_iter(any);
            let taken = rest.split_off(..rest.len().min(3 - operands.len())).unwrap_or_default();
            operands.extend(taken.iter().map(|&literal| self.literal(literal, None)));
            let table = OPERAND_TABLES[..operands.len()].iter().fold(0, |table, operand| table | operand);
            any = Some(self.apply(table, &operands, rest.is_empty().then_some(false)));
        }
        match any.map_or(Place::State(ZEROS), |value| value.place) {
            place @ Place::Temporary(_) => place,
            place => self.step(Function::Copy, &[place]),
        }
    }

    /// Computes a literal, unless that is done. `inverted` is the form wanted, if it matters; it is not promised.
    fn literal(&mut self, literal: Literal, inverted: Option<bool>) -> Value {
        let value = self.node(literal.node(), inverted.map(|inverted| inverted != literal.is_inverted()));
        Value { inverted: value.inverted != literal.is_inverted(), ..value }
    }

    fn node(&mut self, node: usize, inverted: Option<bool>) -> Value {
        if let Some(value) = self.values[node] {
            return value;
        }
        let cut = self.mapping.cut(node).expect("leaves have places, and the mapping covers every gate in use");
        // The later operand tends to be the deeper one.
        let mut operands: Vec<Value> = cut.operands().iter().rev().map(|&operand| self.node(operand, None)).collect();
        operands.reverse();
        let value = self.apply(cut.table, &operands, inverted);
        *self.values[node].insert(value)
    }

    /// Computes a function of `operands`, inverted as asked or as is cheaper.
    fn apply(&mut self, table: u8, operands: &[Value], inverted: Option<bool>) -> Value {
        let mut places = [operands.first().map_or(Place::State(ZEROS), |value| value.place); 3];
        let mut tables = OPERAND_TABLES;
        for (index, operand) in operands.iter().enumerate() {
            places[index] = operand.place;
            tables[index] ^= u8::from(operand.inverted).wrapping_neg();
        }
        let table = compose(table, tables);
        let instructions = self.mapping.instructions;
        let effort = |table| (instructions.cost(table), matches!(instructions.formula(table), Formula::Ternary));
        let inverted = inverted.unwrap_or_else(|| effort(!table) < effort(table));
        Value { place: self.formula(if inverted { !table } else { table }, places), inverted }
    }

    fn formula(&mut self, table: u8, operands: [Place; 3]) -> Place {
        match self.mapping.instructions.formula(table) {
            Formula::Constant(value) => Place::State(if value { ONES } else { ZEROS }),
            Formula::Operand(index) => operands[index],
            Formula::Binary(function, a, b) => {
                let operands = [self.formula(a, operands), self.formula(b, operands)];
                self.step(function, &operands)
            }
            Formula::Ternary => self.step(Function::Table(table), &operands),
        }
    }

    fn step(&mut self, function: Function, operands: &[Place]) -> Place {
        let result = self.program.new_temporary();
        self.steps.push(Step::new(result, function, operands));
        result
    }
}
