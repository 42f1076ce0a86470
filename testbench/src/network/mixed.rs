//! Stations of several designs on one wire: an engine for each design, behind one set of planes.

use std::ops::Range;

use csma_cam::Design;

use super::common::plane::put;
use super::plan::Job;
use crate::engine::{Engine, EngineError, EngineKind, Factory, Layout, Pins, Workload};
use crate::system::{Error, Result};

struct Mixed {
    layout: Layout,
    inputs: Vec<u64>,
    outputs: Vec<u64>,
    parts: Vec<Part>,
    /// By lane: its place in `parts`.
    owners: Vec<usize>,
}

/// Its engine has every lane, so that lanes keep their numbers. Those of other designs lie idle in it.
struct Part {
    design: Design,
    engine: Box<dyn Engine>,
    /// The plane of its own lanes, as often as there are input or output planes.
    own: Vec<u64>,
    /// Those of its lanes that take the coming edge.
    clocked: Vec<u64>,
    inputs: Vec<Span>,
    outputs: Vec<Span>,
}

/// Words that lie together both in the common layout and in an engine's. If the two are padded alike, all do.
struct Span {
    common: Range<usize>,
    /// Where they begin in the engine's.
    start: usize,
}

/// The engine for `jobs`, which have the same designs. `engine` runs that of `[cam]`, and each group's is of this `kind`.
pub(super) fn with_groups(
    engine: Box<dyn Engine>,
    jobs: &[Job],
    kind: EngineKind,
    workload: Workload,
) -> Result<Box<dyn Engine>> {
    let plan = &jobs[0].plan;
    if plan.group_designs.is_empty() {
        return Ok(engine);
    }
    let owners: Vec<usize> = jobs.iter().flat_map(|job| job.plan.scenario.memberships()).collect();
    let layout = Layout::padded(&plan.design.ports(), owners.len(), engine.words());
    let mut planes = vec![vec![0; layout.words()]; 1 + plan.group_designs.len()];
    owners.iter().enumerate().for_each(|(lane, &owner)| put(&mut planes[owner], lane, true));
    let mut parts = vec![Part::new(&plan.design, engine, &layout, &planes[0])?];
    for (design, own) in plan.group_designs.iter().zip(&planes[1..]) {
        parts.push(Part::new(design, kind.build(&|| design.instantiate(), workload)?, &layout, own)?);
    }
    let (inputs, mut outputs) = (vec![0; layout.input_words()], vec![0; layout.output_words()]);
    parts.iter().for_each(|part| part.give_outputs(&mut outputs));
    Ok(Box::new(Mixed { layout, inputs, outputs, parts, owners }))
}

impl Part {
    fn new(design: &Design, engine: Box<dyn Engine>, common: &Layout, own: &[u64]) -> Result<Self> {
        let layout = engine.layout();
        let sides = spans(common.inputs(), layout.inputs()).zip(spans(common.outputs(), layout.outputs()));
        let (inputs, outputs) = sides
            .filter(|_| layout.lanes() == common.lanes())
            .ok_or_else(|| Error::input("the engine's lanes or ports are not those of the scenario's CAM"))?;
        let own = own.iter().copied().cycle().take(common.input_words().max(common.output_words())).collect();
        let clocked = vec![0; layout.words()];
        Ok(Self { design: design.clone(), engine, own, clocked, inputs, outputs })
    }

    fn take_inputs(&mut self, common: &[u64]) {
        let planes = self.engine.inputs();
        for span in &self.inputs {
            for ((to, from), own) in planes[span.start..].iter_mut().zip(&common[span.common.clone()]).zip(&self.own) {
                *to = from & own;
            }
        }
    }

    fn give_outputs(&self, common: &mut [u64]) {
        let planes = self.engine.outputs();
        for span in &self.outputs {
            for ((to, from), own) in common[span.common.clone()].iter_mut().zip(&planes[span.start..]).zip(&self.own) {
                *to = *to & !own | from & own;
            }
        }
    }

    fn step(&mut self, clocked: Option<&[u64]>) {
        // The sliced engine is fastest when every lane takes the edge. The others pay for each lane that does.
        if clocked.is_none() && self.engine.kernel().is_some() {
            return self.engine.step(None);
        }
        for (word, own) in self.own[..self.engine.layout().lanes().div_ceil(64)].iter().enumerate() {
            self.clocked[word] = own & clocked.map_or(u64::MAX, |plane| plane[word]);
        }
        self.engine.step(Some(&self.clocked));
    }
}

/// Matches the inputs or the outputs of the common layout with an engine's, if their widths agree.
fn spans(common: &[(&str, Pins)], engine: &[(&str, Pins)]) -> Option<Vec<Span>> {
    if !common.iter().map(|(_, pins)| pins.width()).eq(engine.iter().map(|(_, pins)| pins.width())) {
        return None;
    }
    let mut spans: Vec<Span> = Vec::new();
    for ((_, ours), (_, theirs)) in common.iter().zip(engine) {
        for (ours, theirs) in (0..ours.width()).map(|bit| (ours.plane(bit), theirs.plane(bit))) {
            let end = ours.start + ours.len().min(theirs.len());
            match spans.last_mut() {
                Some(last) if ours.len() == theirs.len() => last.common.end = end,
                _ => spans.push(Span { common: ours.start..end, start: theirs.start }),
            }
        }
    }
    Some(spans)
}

impl Mixed {
    /// Does something to the engine that has `lane`.
    fn with<T>(
        &mut self,
        lane: usize,
        act: impl FnOnce(&mut Part) -> Result<T, EngineError>,
    ) -> Result<T, EngineError> {
        self.layout.check_lane(lane)?;
        let part = &mut self.parts[self.owners[lane]];
        part.take_inputs(&self.inputs);
        let result = act(part);
        part.give_outputs(&mut self.outputs);
        result
    }
}

impl Engine for Mixed {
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
        for part in &mut self.parts {
            part.take_inputs(&self.inputs);
            part.step(clocked);
            part.give_outputs(&mut self.outputs);
        }
    }

    fn is_at_rest(&self) -> bool {
        self.parts.iter().all(|part| part.engine.is_at_rest())
    }

    /// All of `lanes` must have one design.
    fn registers(&mut self, lanes: &[usize], rows: &mut [u64], stride: usize) -> bool {
        self.parts[lanes.first().map_or(0, |&lane| self.owners[lane])].engine.registers(lanes, rows, stride)
    }

    fn read(&mut self, lane: usize, name: &str) -> Result<u64, EngineError> {
        self.with(lane, |part| part.engine.read(lane, name))
    }

    fn force(&mut self, lane: usize, name: &str, value: u64) -> Result<(), EngineError> {
        self.with(lane, |part| part.engine.force(lane, name, value))
    }

    fn power_up(&mut self, lane: usize, _factory: Factory) -> Result<(), EngineError> {
        self.with(lane, |Part { engine, design, .. }| engine.power_up(lane, &|| design.instantiate()))
    }
}
