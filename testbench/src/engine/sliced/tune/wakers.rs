//! Finds the *wakers* of a unit: a few bits, cheap to get and seldom 1, of which one is 1 whenever it has work.
//!
//! That rests on the gates alone: an AND is 0 while either operand is, and an OR while both are. The profile only
//! chooses among the sets that this allows, so a poor profile costs time and never changes a result.

use std::rc::Rc;

use csma_cam::hdl::gates::{Gate, Literal};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::profile::{Moments, Profile};
use crate::engine::sliced::compile::Mapping;
use crate::engine::sliced::model::{Model, Need, Unit};

/// Bits of which at least one is 1 whenever something else is.
#[derive(Clone, Debug, Default)]
pub struct Wakers {
    /// In ascending order.
    pub literals: Vec<Literal>,
    /// When any was 1.
    pub awake: Moments,
}

impl Wakers {
    pub fn union(&self, other: &Self) -> Self {
        let mut literals = [&self.literals[..], &other.literals].concat();
        literals.sort_unstable();
        literals.dedup();
        Self { literals, awake: self.awake | other.awake }
    }
}

/// Wakers with their cost in operations a step.
#[derive(Default)]
struct Priced {
    wakers: Wakers,
    cost: f32,
}

pub struct Search<'a> {
    gates: &'a [Gate],
    mapping: &'a Mapping,
    profile: &'a Profile,
    /// The leaves that each node depends on.
    leaves: Vec<FixedBitSet>,
    /// What it costs to have each node at every step, as the share of one of its readers.
    prices: Vec<f32>,
    free_moments: Moments,
    waking_cost: f32,
    /// The wakers that earlier bits have taken, which later ones get for free.
    taken: Wakers,
    /// A leaf that is taken to be 0, or its inverse.
    assumed_false: Literal,
    found: FxHashMap<Literal, Rc<Priced>>,
    /// What holds only under the assumption.
    found_assuming: FxHashMap<Literal, Rc<Priced>>,
}

impl<'a> Search<'a> {
    pub fn new(model: &'a Model, mapping: &'a Mapping, profile: &'a Profile) -> Self {
        let gates = model.graph.gates();
        let mut leaves = vec![FixedBitSet::new(); gates.len()];
        for (node, gate) in gates.iter().enumerate().filter(|&(node, _)| mapping.uses[node] > 0) {
            match gate.operands() {
                Some([a, b]) => leaves[node] = &leaves[a.node()] | &leaves[b.node()],
                None => leaves[node].grow_and_insert(node),
            }
        }
        let (prices, free_moments, waking_cost, taken, found, found_assuming) = Default::default();
        let assumed_false = Literal::FALSE;
        Self {
            gates,
            mapping,
            profile,
            leaves,
            prices,
            free_moments,
            waking_cost,
            taken,
            assumed_false,
            found,
            found_assuming,
        }
    }

    /// Prices the nodes. `free` are those that every step computes anyway.
    pub fn set_free_nodes(&mut self, free: &FixedBitSet) {
        let uses = &self.mapping.uses;
        let mut shares = vec![0.0; uses.len()];
        for node in (0..uses.len()).filter(|&node| !free.contains(node)) {
            if let Some(cut) = self.mapping.cut(node) {
                let operands: f32 = cut.operands().iter().map(|&operand| shares[operand]).sum();
                shares[node] = (self.mapping.cost(cut) as f32 + operands) / (uses[node] as f32).sqrt();
            }
        }
        self.prices = shares.iter().zip(uses).map(|(share, &uses)| share + 0.5 + 1.0 / uses as f32).collect();
    }

    /// The wakers of `units` together. They are woken anyway at `free_moments`, and a bit is charged `waking_cost`
    /// operations for any other step.
    pub fn wakers_of<'u>(
        &mut self,
        units: impl Iterator<Item = &'u Unit>,
        free_moments: Moments,
        waking_cost: f32,
    ) -> Wakers {
        (self.free_moments, self.waking_cost) = (free_moments, waking_cost);
        for unit in units {
            self.found.clear();
            match &unit.need {
                Need::Enable(enable) => self.take(Literal::FALSE, *enable),
                Need::Change(present) => {
                    for (&present, target) in present.iter().zip(&unit.targets) {
                        // A bit rises only if it is 0 and its next value is 1, and falls only the other way round.
                        self.take(present, target.value);
                        self.take(!present, !target.value);
                    }
                }
            }
        }
        std::mem::take(&mut self.taken)
    }

    /// Adds wakers for `literal` being 1 while `assumed_false` is 0.
    fn take(&mut self, assumed_false: Literal, literal: Literal) {
        self.assumed_false = assumed_false;
        self.found_assuming.clear();
        let mut best = self.search(literal);
        if assumed_false != Literal::FALSE {
            best = cheapest([best, self.alone(!assumed_false)]);
        }
        self.taken = self.taken.union(&best.wakers);
    }

    /// The cheapest wakers found for `literal` being 1.
    fn search(&mut self, literal: Literal) -> Rc<Priced> {
        if literal == Literal::FALSE || literal == self.assumed_false {
            return Rc::default();
        }
        let depends = self.leaves[literal.node()].contains(self.assumed_false.node());
        if let Some(known) = if depends { &self.found_assuming } else { &self.found }.get(&literal) {
            return known.clone();
        }
        let mut options = vec![self.alone(literal)];
        match self.gates[literal.node()] {
            Gate::And(a, b) if literal.is_inverted() => options.push(self.either([!a], [!b])),
            Gate::And(a, b) => {
                options.extend([self.search(a), self.search(b)]);
                if let Some((select, high, low)) = self.as_multiplexer(a, b) {
                    options.push(self.either([select, high], [!select, low]));
                }
            }
            Gate::Xor(a, b) => {
                let b = b.inverted_if(literal.is_inverted());
                options.push(self.either([a, !b], [!a, b]));
            }
            Gate::False | Gate::Leaf => {}
        }
        let best = cheapest(options);
        if depends { &mut self.found_assuming } else { &mut self.found }.insert(literal, best.clone());
        best
    }

    /// The wakers of an OR of two ANDs.
    fn either<const N: usize>(&mut self, first: [Literal; N], second: [Literal; N]) -> Rc<Priced> {
        let [first, second] = [first, second].map(|term| cheapest(term.map(|literal| self.search(literal))));
        self.priced(first.wakers.union(&second.wakers))
    }

    /// `a & b` as a select and the values that it chooses between, if it has that form.
    fn as_multiplexer(&self, a: Literal, b: Literal) -> Option<(Literal, Literal, Literal)> {
        let [Gate::And(w, x), Gate::And(y, z)] = [a, b].map(|literal| self.gates[literal.node()]) else { return None };
        let pairings = [(w, x, y, z), (w, x, z, y), (x, w, y, z), (x, w, z, y)];
        let (select, high, _, low) = pairings.into_iter().find(|pairing| pairing.0 == !pairing.2)?;
        (a.is_inverted() && b.is_inverted()).then_some((select, !high, !low))
    }

    fn alone(&self, literal: Literal) -> Rc<Priced> {
        self.priced(Wakers { literals: vec![literal], awake: self.profile.moments(literal) })
    }

    fn priced(&self, wakers: Wakers) -> Rc<Priced> {
        let new = wakers.literals.iter().filter(|literal| self.taken.literals.binary_search(literal).is_err());
        let fixed: f32 = new.map(|literal| self.prices[literal.node()]).sum();
        let wakings = wakers.awake.without(self.free_moments | self.taken.awake).share();
        Rc::new(Priced { cost: fixed + self.waking_cost * wakings, wakers })
    }
}

fn cheapest(options: impl IntoIterator<Item = Rc<Priced>>) -> Rc<Priced> {
    options.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("every caller gives an option")
}
