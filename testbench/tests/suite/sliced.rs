//! The sliced engine against RustHDL: on every kernel, around each word and vector boundary, and while it skips.

use csma_cam::circuit_pins;
use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{Circuit, Port};
use csma_cam_testbench::engine::{Engine, EngineError, EngineKind, Factory, KernelKind, Workload, find_signal};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::circuits::random::Random;
use crate::circuits::traps::Traps;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Count,
    Store,
}

/// Mostly idle. One `data` in four starts a job, whose result goes through a RAM of wide words and a ROM.
#[derive(LogicBlock)]
struct Worker {
    clock: Signal<In, Clocking>,
    data: Signal<In, Bits<8>>,
    word: Signal<Out, Bits<24>>,
    square: Signal<Out, Bits<16>>,
    idle: Signal<Out, Bit>,
    mixed: Signal<Out, Bits<24>>,
    starts: Signal<Local, Bit>,
    phase: Register<Phase>,
    last: Register<Bits<8>>,
    count: Register<Bits<8>>,
    sum: Register<Bits<24>>,
    swapped: Register<Bits<24>>,
    ram: Ram<24>,
    rom: Rom<16>,
}

impl Logic for Worker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, last, count, sum, swapped);
        clock!(self, clock, ram, rom);
        self.last.d.next = self.data.val();
        self.starts.next = (self.data.val() != self.last.q.val()) & self.data.val().get_bits::<2>(0).all();
        self.ram.write_enable.next = self.phase.q.val() == Phase::Store;
        self.ram.write_address.next = bit_cast::<16, 8>(self.last.q.val());
        self.ram.write_data.next = self.sum.q.val();
        self.ram.read_enable.next = self.count.q.val().get_bit(0);
        self.ram.read_address.next = bit_cast::<16, 24>(self.sum.q.val());
        self.rom.read_enable.next = self.starts.val();
        self.rom.read_address.next = bit_cast::<16, 8>(self.data.val());
        match self.phase.q.val() {
            Phase::Idle => {
                if self.starts.val() {
                    self.count.d.next = bit_cast::<8, 3>(self.data.val().get_bits::<3>(2));
                    self.phase.d.next = Phase::Count;
                }
            }
            Phase::Count => {
                if self.count.q.val().any() {
                    self.count.d.next = self.count.q.val() - 1;
                    self.sum.d.next = self.sum.q.val() + self.swapped.q.val() + self.ram.read_data.val();
                } else {
                    self.phase.d.next = Phase::Store;
                }
            }
            _ => self.phase.d.next = Phase::Idle,
        }
        if self.data.val() == 2 {
            self.swapped.d.next = self.sum.q.val() ^ bit_cast::<24, 16>(self.rom.read_data.val());
        }
        self.word.next = self.ram.read_data.val();
        self.square.next = self.rom.read_data.val();
        self.idle.next = self.phase.q.val() == Phase::Idle;
        self.mixed.next = self.swapped.q.val();
    }
}

impl Circuit for Worker {
    fn ports(&self) -> Vec<Port> {
        let outputs = [("word", 24), ("square", 16), ("idle", 1), ("mixed", 24)];
        [Port::input("data", 8)].into_iter().chain(outputs.map(|(name, width)| Port::output(name, width))).collect()
    }

    circuit_pins!(inputs: data; outputs: word, square, idle, mixed);
}

fn worker() -> Box<dyn Circuit> {
    let (clock, data, word, square, idle, mixed, starts) = Default::default();
    let (phase, last, sum) = Default::default();
    let (count, swapped) = (Register::default().up_to(7), Register::new(bits(0xA5_1234)));
    let (ram, rom) = (Ram::new(8), Rom::new((0..256).map(|n| n * n)));
    Box::new(Worker { clock, data, word, square, idle, mixed, starts, phase, last, count, sum, swapped, ram, rom })
}

fn sliced(factory: Factory, lanes: usize, kernel: Option<KernelKind>) -> Box<dyn Engine> {
    let mut workload = Workload::new(lanes, 0);
    (workload.kernel, workload.tunes_at_once) = (kernel, true);
    EngineKind::Sliced.build(factory, workload).unwrap()
}

/// What one lane of RustHDL was given in one step, and what it answered.
struct Moment {
    inputs: Vec<u64>,
    is_clocked: bool,
    outputs: Vec<u64>,
}

fn outputs_of(engine: &dyn Engine, lane: usize) -> Vec<u64> {
    engine.layout().outputs().iter().map(|(_, pins)| pins.get(engine.outputs(), lane)).collect()
}

/// A run of RustHDL whose inputs change once in `calm` steps. It is seldom reset, and seldom misses a clock.
fn record(factory: Factory, seed: u64, calm: u32, steps: usize) -> Vec<Moment> {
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
fn replay(engine: &mut dyn Engine, recordings: &[Vec<Moment>], what: &str) {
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

#[test]
fn every_kernel_agrees_with_rusthdl_around_each_boundary() {
    let recordings: Vec<_> = (0..3).map(|seed| record(&worker, seed, 25, 1200)).collect();
    assert!(recordings.iter().flatten().any(|moment| moment.outputs[0] >> 16 != 0), "the RAM's upper bits are unused");
    for kernel in KernelKind::available() {
        for lanes in [1, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513, 1025] {
            replay(&mut *sliced(&worker, lanes, Some(kernel)), &recordings, &format!("{kernel:?}, {lanes} lanes"));
        }
    }
}

#[test]
fn skipping_changes_nothing_in_random_circuits() {
    let kernels: Vec<KernelKind> = KernelKind::available().collect();
    for seed in 0..120 {
        let factory = || if seed < 8 { Traps::boxed() } else { Random::boxed(seed) };
        let recordings = [record(&factory, seed, 40, 1500), record(&factory, !seed, 200, 1500)];
        let kernel = kernels[seed as usize % kernels.len()];
        replay(&mut *sliced(&factory, 2, Some(kernel)), &recordings, &format!("{kernel:?}, seed {seed}"));
    }
}

#[test]
fn both_engines_show_the_same_signals() {
    let mut engines = [EngineKind::RustHdl.build(&worker, Workload::new(70, 0)).unwrap(), sliced(&worker, 70, None)];
    let signals = engines[1].signals().to_vec();
    assert_eq!(signals[find_signal(&signals, "phase").unwrap()].states, ["Idle", "Count", "Store"]);
    assert_eq!(signals[find_signal(&signals, "count").unwrap()].width, 3);
    for step in 0..60_u64 {
        for engine in &mut engines {
            engine.step(None);
            engine.layout().input("data").unwrap().set(engine.inputs(), 69, step / 5 * 93);
        }
        let [source, gates] = engines.each_mut().map(|engine| engine.peek(69));
        for (signal, value) in signals.iter().zip(gates) {
            let index = find_signal(engines[0].signals(), &signal.name).unwrap();
            assert_eq!((&engines[0].signals()[index], source[index]), (signal, value), "step {step}");
        }
    }
    assert_ne!(engines[1].read(69, "sum").unwrap(), 0);
}

#[test]
fn a_forced_register_goes_on_from_its_value() {
    let mut engine = sliced(&worker, 600, None);
    (0..1000).for_each(|_| engine.step(None));
    for (name, value) in [("swapped", 7), ("count", 3), ("phase", 1)] {
        engine.force(599, name, value).unwrap();
    }
    assert!(!engine.is_at_rest());
    assert_eq!(outputs_of(&*engine, 599), [0, 0, 0, 7]);
    (0..10).for_each(|_| engine.step(None));
    assert_eq!([598, 599].map(|lane| engine.read(lane, "sum").unwrap()), [0, 21]);
}

#[test]
fn what_cannot_be_read_or_forced_is_refused() {
    let mut engine = sliced(&worker, 2, None);
    let mut refusal = |lane, name, value| engine.force(lane, name, value).unwrap_err().to_string();
    assert_eq!(refusal(0, "count", 9), "cannot force `count`: in this build it cannot hold 9");
    assert_eq!(refusal(0, "phase", 3), "cannot force `phase`: it has only 3 states, counted from 0");
    assert_eq!(refusal(0, "starts", 1), "cannot force `starts`: it is not a register");
    assert_eq!(refusal(0, "cuont", 1), "there is no signal `cuont`; the nearest is `count`");
    assert_eq!(refusal(2, "count", 1), "there is no lane 2; the engine has 2, counted from 0");
    assert!(matches!(engine.read(0, "read_data"), Err(EngineError::AmbiguousSignal { .. })));
    assert_eq!(engine.read(0, "count").unwrap(), 0);
}

#[test]
fn rest_is_noticed_and_never_claimed_while_anything_moves() {
    let mut engine = sliced(&worker, 513, None);
    let data = engine.layout().input("data").unwrap();
    for job in 0..20 {
        data.set(engine.inputs(), 512, 0x1F + 0x20 * (job % 2));
        let mut quiet_steps = 0;
        while quiet_steps == 0 || !engine.is_at_rest() {
            let before = engine.peek(512);
            engine.step(None);
            let is_quiet = engine.peek(512) == before;
            assert!(is_quiet || !engine.is_at_rest());
            quiet_steps += u32::from(is_quiet);
            assert!(quiet_steps < 100, "no rest in job {job}");
        }
        if job % 3 == 0 {
            engine.step(Some(&[u64::MAX; 8]));
            assert!(!engine.is_at_rest(), "the last lane was not clocked");
        }
    }
}
