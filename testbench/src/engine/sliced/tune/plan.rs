//! Groups the units that wake at the same moments, so that one test can skip each group.

use fixedbitset::FixedBitSet;

use super::profile::{Moments, Profile};
use super::wakers::{Search, Wakers};
use crate::engine::sliced::compile::{Mapping, Region};
use crate::engine::sliced::model::Model;

// Costs are in vector operations.
const STORE_COST: f32 = 2.0;
const TEST_COST: f32 = 8.0;
const WAKER_COST: f32 = 0.8;
/// For a guard that differs from its last value, which the processor often fails to predict.
const FLICKER_COST: f32 = 30.0;
/// What a bit is charged for being woken when its unit is first looked at.
const WAKING_COST: f32 = 10.0;
/// The charges that are tried on a whole group, as shares of its work.
const WAKING_SHARES: [f32; 3] = [0.02, 0.1, 0.5];
/// A unit that is awake for more than this share of the steps is not worth a test.
const BUSY_SHARE: f32 = 0.85;

/// Units that are written together.
#[derive(Clone, Default)]
struct Group {
    units: Vec<usize>,
    wakers: Wakers,
    /// The nodes that the units need.
    nodes: FixedBitSet,
    stores: usize,
}

impl Group {
    fn absorb(&mut self, other: &Self) {
        self.units.extend(&other.units);
        self.wakers = self.wakers.union(&other.wakers);
        self.nodes.union_with(&other.nodes);
        self.stores += other.stores;
    }

    /// The operations of a step in which it is awake, if the nodes in `known` are there.
    fn work(&self, known: &FixedBitSet) -> f32 {
        self.nodes.difference_count(known) as f32 + STORE_COST * self.stores as f32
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

/// The mean operations a step for `work` behind a test, without those that compute the wakers.
fn guarded_cost(wakers: usize, awake: Moments, work: f32) -> f32 {
    TEST_COST + WAKER_COST * wakers as f32 + FLICKER_COST * awake.flicker() + awake.share() * work
}

/// The region that every step writes, and those that wait for their wakers.
pub fn plan(model: &Model, mapping: &Mapping, profile: &Profile) -> (Region, Vec<Region>) {
    let mut search = Search::new(model, mapping, profile);
    let mut plan = Plan { model, mapping, always: Group::default(), groups: Vec::new() };
    // The first round finds the logic that is always needed, whose bits the second can take as wakers for free.
    for _ in 0..2 {
        plan.separate_units(&mut search);
    }
    for _ in 0..2 {
        plan.merge();
        plan.refine_wakers(&mut search);
        plan.drop_futile_guards();
    }
    (plan.always.into_region(model), plan.groups.into_iter().map(|group| group.into_region(model)).collect())
}

#[derive(Clone)]
struct Plan<'a> {
    model: &'a Model,
    mapping: &'a Mapping,
    always: Group,
    groups: Vec<Group>,
}

impl Plan<'_> {
    /// The nodes that every step computes, if the group at `without` has no wakers.
    fn known(&self, without: Option<usize>) -> FixedBitSet {
        let groups = self.groups.iter().enumerate().filter(|&(index, _)| Some(index) != without);
        let wakers = groups.flat_map(|(_, group)| &group.wakers.literals);
        with_cones(self.always.nodes.clone(), self.mapping, wakers.map(|literal| literal.node()))
    }

    /// The mean operations a step.
    fn cost(&self) -> f32 {
        let known = self.known(None);
        let cost = |group: &Group| guarded_cost(group.wakers.literals.len(), group.wakers.awake, group.work(&known));
        known.count_ones(..) as f32 + STORE_COST * self.always.stores as f32 + self.groups.iter().map(cost).sum::<f32>()
    }

    /// Starts over, with a group for each unit that is not always busy.
    fn separate_units(&mut self, search: &mut Search) {
        search.set_free_nodes(&std::mem::take(&mut self.always).nodes);
        self.groups.clear();
        for (index, unit) in self.model.usual.iter().enumerate() {
            let roots = unit.targets.iter().map(|target| target.value.node());
            let nodes = with_cones(FixedBitSet::new(), self.mapping, roots);
            // Each bit first looks for the rarest wakers. Once it is known when the others wake, fewer will do.
            let awake = search.wakers_of([unit].into_iter(), Moments::default(), WAKING_COST).awake;
            let wakers = search.wakers_of([unit].into_iter(), awake, 4.0 * WAKING_COST);
            let group = Group { units: vec![index], wakers, nodes, stores: unit.targets.len() };
            if awake.share() > BUSY_SHARE { self.always.absorb(&group) } else { self.groups.push(group) }
        }
    }

    /// Joins the two groups that gain most by it, for as long as any gain.
    fn merge(&mut self) {
        let known = self.known(None);
        let groups = &mut self.groups;
        let own_nodes = |group: &Group| group.nodes.difference(&known).collect::<FixedBitSet>();
        let mut nodes: Vec<FixedBitSet> = groups.iter().map(own_nodes).collect();
        let joint_cost = |groups: &[Group], nodes: &[FixedBitSet], a: usize, b: usize| {
            let wakers = groups[a].wakers.union(&groups[b].wakers);
            let stores = groups[a].stores + if a == b { 0 } else { groups[b].stores };
            let work = nodes[a].union_count(&nodes[b]) as f32 + STORE_COST * stores as f32;
            guarded_cost(wakers.literals.len(), wakers.awake, work)
        };
        let mut costs: Vec<f32> = (0..groups.len()).map(|index| joint_cost(groups, &nodes, index, index)).collect();
        let mut gains = Vec::new();
        let mut pairs: Vec<_> = (0..groups.len()).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
        loop {
            let priced = pairs.drain(..).map(|(a, b)| (costs[a] + costs[b] - joint_cost(groups, &nodes, a, b), a, b));
            gains.extend(priced.filter(|pair| pair.0 > 0.0));
            let Some(&(_, kept, gone)) = gains.iter().max_by(|x, y| x.0.total_cmp(&y.0)) else { break };
            let absorbed = std::mem::take(&mut groups[gone]);
            groups[kept].absorb(&absorbed);
            nodes[kept] = &nodes[kept] | &nodes[gone];
            costs[kept] = joint_cost(groups, &nodes, kept, kept);
            gains.retain(|&(_, a, b)| ![kept, gone].contains(&a) && ![kept, gone].contains(&b));
            let others = (0..groups.len()).filter(|&other| other != kept && !groups[other].units.is_empty());
            pairs.extend(others.map(|other| (kept, other)));
        }
        groups.retain(|group| !group.units.is_empty());
    }

    /// Looks for each group's wakers again, now that it is known when the group wakes and what the others compute.
    fn refine_wakers(&mut self, search: &mut Search) {
        for index in 0..self.groups.len() {
            let known = self.known(Some(index));
            search.set_free_nodes(&known);
            for share in WAKING_SHARES {
                let group = &self.groups[index];
                let units = group.units.iter().map(|&unit| &self.model.usual[unit]);
                let wakers = search.wakers_of(units, group.wakers.awake, share * group.work(&known));
                self.try_out(|plan| plan.groups[index].wakers = wakers);
            }
        }
    }

    fn drop_futile_guards(&mut self) {
        for index in (0..self.groups.len()).rev() {
            self.try_out(|plan| plan.always.absorb(&plan.groups.remove(index)));
        }
    }

    /// Keeps a change if it lowers the cost.
    fn try_out(&mut self, change: impl FnOnce(&mut Self)) {
        let mut changed = self.clone();
        change(&mut changed);
        if changed.cost() < self.cost() {
            *self = changed;
        }
    }
}

/// Adds to `nodes`, which hold all that they need, what must be computed or loaded to get `roots`.
fn with_cones(mut nodes: FixedBitSet, mapping: &Mapping, roots: impl Iterator<Item = usize>) -> FixedBitSet {
    nodes.grow(mapping.uses.len());
    let mut waiting: Vec<usize> = roots.collect();
    while let Some(node) = waiting.pop() {
        if !nodes.put(node) {
            waiting.extend(mapping.cut(node).map_or(&[][..], |cut| cut.operands()));
        }
    }
    nodes
}
