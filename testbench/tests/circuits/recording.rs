//! Runs of RustHDL, recorded once and then played to any number of lanes of the sliced engine.

use csma_cam_testbench::engine::{Engine, EngineKind, Factory, KernelKind, Workload};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// An engine that skips and compiles within a short test.
pub fn sliced(factory: Factory, lanes: usize, kernel: Option<KernelKind>) -> Box<dyn Engine> {
    let mut workload = Workload::new(lanes, 0);
    (workload.kernel, workload.tunes_at_once, workload.waits_for_compiler) = (kernel, true, true);
    EngineKind::Sliced.build(factory, workload).unwrap()
}

/// What one lane of RustHDL was given in one step, and what it answered.
pub struct Moment {
    inputs: Vec<u64>,
    is_clocked: bool,
    pub outputs: Vec<u64>,
}

pub fn outputs_of(engine: &dyn Engine, lane: usize) -> Vec<u64> {
    engine.layout().outputs().iter().map(|(_, pins)| pins.get(engine.outputs(), lane)).collect()
}

/// A run of RustHDL whose inputs change once in `calm` steps. It is seldom reset, and seldom misses a clock.
pub fn record(factory: Factory, seed: u64, calm: u32, steps: usize) -> Vec<Moment> {
    let mut engine = EngineKind::RustHdl.build(factory, Workload::new(1, 0)).unwrap();
    let mut random = Pcg64::seed_from_u64(seed);
    let ports = engine.layout().inputs().to_vec();
    let mut inputs = vec![0; ports.len()];
    let step = |_| {
        for input in &mut inputs {
            if random.random_ratio(1, calm) {
                *input = if random.random() { random.random() } else { random.random_range(0..4) };
            }
        }
        inputs[0] = random.random_ratio(1, 300).into();
        ports.iter().zip(&inputs).for_each(|((_, pins), &value)| pins.set(engine.inputs(), 0, value));
        let is_clocked = !random.random_ratio(1, 100);
        engine.step(Some(&[is_clocked.into()]));
        Moment { inputs: inputs.clone(), is_clocked, outputs: outputs_of(&*engine, 0) }
    };
    (0..steps).map(step).collect()
}

/// Plays `recordings` to the lanes in turn, and checks every output of every lane after every step.
pub fn replay(engine: &mut dyn Engine, recordings: &[Vec<Moment>], what: &str) {
    let layout = engine.layout().clone();
    let mut players = vec![vec![0_u64; layout.words()]; recordings.len()];
    (0..layout.lanes()).for_each(|lane| players[lane % recordings.len()][lane / 64] |= 1 << (lane % 64));
    let plane = |step: usize, bit: &dyn Fn(&Moment) -> bool| {
        let ones = players.iter().zip(recordings).filter(|(_, recording)| bit(&recording[step]));
        ones.fold(vec![0; layout.words()], |plane, (lanes, _)| plane.iter().zip(lanes).map(|(a, b)| a | b).collect())
    };
    let in_use: Vec<u64> = plane(0, &|_| true);
    for step in 0..recordings[0].len() {
        for (port, (_, pins)) in layout.inputs().iter().enumerate() {
            for bit in 0..pins.width() {
                engine.inputs()[pins.plane(bit)].copy_from_slice(&plane(step, &|at| at.inputs[port] >> bit & 1 == 1));
            }
        }
        let clocked = plane(step, &|at| at.is_clocked);
        engine.step((clocked != in_use || step % 2 == 0).then_some(&clocked));
        for (port, (name, pins)) in layout.outputs().iter().enumerate() {
            for bit in 0..pins.width() {
                let found: Vec<u64> =
                    engine.outputs()[pins.plane(bit)].iter().zip(&in_use).map(|(a, b)| a & b).collect();
                let expected = plane(step, &|at| at.outputs[port] >> bit & 1 == 1);
                assert_eq!(found, expected, "{what}: step {step}, {name}[{bit}]");
            }
        }
    }
}
