//! Groups the units that wake at the same moments, so that one test can skip each group.

use fixedbitset::FixedBitSet;

use super::profile::Profile;
use super::wakers::{Search, Wakers};
use crate::engine::sliced::compile::{Mapping, Region};
use crate::engine::sliced::model::Model;

// Costs are in vector operations.
const STORE_COST: f32 = 2.0;
const TEST_COST: f32 = 8.0;
const WAKER_COST: f32 = 0.8;
/// For a guard that differs from its last value, which the processor often fails to predict.
const FLICKER_COST: f32 = 30.0;
/// A unit that is awake for more than this share of the steps is not worth a test.
const BUSY_SHARE: f32 = 0.8;

#[derive(Clone, Default)]
struct Group {
    units: Vec<usize>,
    wakers: Wakers,
    /// The nodes that it needs and that not every step has.
    nodes: FixedBitSet,
    stores: usize,
}

impl Group {
    fn cost_unguarded(&self) -> f32 {
        self.nodes.count_ones(..) as f32 + STORE_COST * self.stores as f32
    }

    fn cost(&self) -> f32 {
        guarded_cost(&self.wakers, self.cost_unguarded())
    }

    fn cost_with(&self, other: &Self) -> f32 {
        let work = self.nodes.union_count(&other.nodes) as f32 + STORE_COST * (self.stores + other.stores) as f32;
        guarded_cost(&self.wakers.union(&other.wakers), work)
    }

    fn absorb(&mut self, other: Self) {
        self.units.extend(other.units);
        self.wakers = self.wakers.union(&other.wakers);
        self.nodes.union_with(&other.nodes);
        self.stores += other.stores;
    }

    fn into_region(mut self, model: &Model) -> Region {
        self.units.sort_unstable();
        let units = self.units.iter().map(|&unit| &model.usual[unit]);
        Region {
            targets: units.clone().flat_map(|unit| unit.targets.iter().copied()).collect(),
            wakers: self.wakers.literals,
            flags: units.fold(0, |flags, unit| flags | unit.flags),
        }
    }
}

fn guarded_cost(wakers: &Wakers, work: f32) -> f32 {
    let test = TEST_COST + WAKER_COST * wakers.literals.len() as f32 + FLICKER_COST * wakers.awake.flicker();
    test + wakers.awake.share() * work
}

/// The region that every step writes, and those that wait for their wakers.
pub fn plan(model: &Model, mapping: &Mapping, profile: &Profile) -> (Region, Vec<Region>) {
    // The first round finds the logic that is always needed, whose bits the second can take as wakers for free.
    let first = round(model, mapping, profile, &FixedBitSet::new()).0;
    let (always, guarded) = round(model, mapping, profile, &first.nodes);
    (always.into_region(model), guarded.into_iter().map(|group| group.into_region(model)).collect())
}

fn round(model: &Model, mapping: &Mapping, profile: &Profile, free: &FixedBitSet) -> (Group, Vec<Group>) {
    let mut search = Search::new(model, mapping, profile, free);
    let mut always = Group::default();
    let mut groups = Vec::new();
    for (index, unit) in model.usual.iter().enumerate() {
        let nodes = cone(mapping, unit.targets.iter().map(|target| target.value.node()));
        let group = Group { units: vec![index], wakers: search.wakers_of(unit), nodes, stores: unit.targets.len() };
        if group.wakers.awake.share() > BUSY_SHARE { always.absorb(group) } else { groups.push(group) }
    }
    loop {
        let wakers = groups.iter().flat_map(|group| &group.wakers.literals);
        always.nodes.union_with(&cone(mapping, wakers.map(|literal| literal.node())));
        groups.iter_mut().for_each(|group| group.nodes.difference_with(&always.nodes));
        merge(&mut groups);
        let futile: Vec<Group> = groups.extract_if(.., |group| group.cost() >= group.cost_unguarded()).collect();
        if futile.is_empty() {
            return (always, groups);
        }
        futile.into_iter().for_each(|group| always.absorb(group));
    }
}

/// Joins the two groups that gain most by it, for as long as any gain.
fn merge(groups: &mut Vec<Group>) {
    let alone = |group: &Group| group.cost().min(group.cost_unguarded());
    let mut costs: Vec<f32> = groups.iter().map(alone).collect();
    // Units too small to pay for a test alone may do so together, so a loss below a test's cost is no obstacle.
    let gain = |groups: &[Group], costs: &[f32], a: usize, b: usize| {
        let both_guarded = groups[a].cost() + groups[b].cost();
        both_guarded.min(costs[a] + costs[b] + TEST_COST) - groups[a].cost_with(&groups[b])
    };
    let pairs = (0..groups.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let mut gains: Vec<_> =
        pairs.map(|(a, b)| (gain(groups, &costs, a, b), a, b)).filter(|pair| pair.0 > 0.0).collect();
    while let Some(&(_, kept, gone)) = gains.iter().max_by(|x, y| x.0.total_cmp(&y.0)) {
        let absorbed = std::mem::take(&mut groups[gone]);
        groups[kept].absorb(absorbed);
        costs[kept] = alone(&groups[kept]);
        gains.retain(|&(_, a, b)| ![kept, gone].contains(&a) && ![kept, gone].contains(&b));
        let others = (0..groups.len()).filter(|&other| other != kept && !groups[other].units.is_empty());
        gains.extend(others.map(|other| (gain(groups, &costs, kept, other), kept, other)).filter(|pair| pair.0 > 0.0));
    }
    groups.retain(|group| !group.units.is_empty());
}

/// The nodes that must be computed or loaded to get `roots`.
fn cone(mapping: &Mapping, roots: impl Iterator<Item = usize>) -> FixedBitSet {
    let mut nodes = FixedBitSet::with_capacity(mapping.uses.len());
    let mut waiting: Vec<usize> = roots.collect();
    while let Some(node) = waiting.pop() {
        if !nodes.put(node) {
            waiting.extend(mapping.cut(node).map_or(&[][..], |cut| cut.operands()));
        }
    }
    nodes
}
