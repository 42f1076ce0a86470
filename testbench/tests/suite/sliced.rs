//! The sliced engine against RustHDL: on every kernel, around each word and vector boundary, and while it skips.

use std::io::Write;

use csma_cam_testbench::engine::{EngineError, EngineKind, KernelKind, Workload, find_signal};

use crate::circuits::random::Random;
use crate::circuits::recording::{outputs_of, record, replay, sliced};
use crate::circuits::traps::Traps;
use crate::circuits::worker::worker;

/// The kernels that need no C compiler.
fn kernels() -> Vec<KernelKind> {
    KernelKind::available().filter(|&kernel| kernel != KernelKind::C).collect()
}

/// The unit tests in `kernel/x86` check the machine code that this processor cannot run.
#[test]
fn every_kernel_agrees_with_rusthdl_around_each_boundary() {
    let lacking: Vec<_> =
        KernelKind::ALL.iter().filter(|&kind| *kind != KernelKind::C && !kernels().contains(kind)).collect();
    if !lacking.is_empty() {
        // Not `eprintln!`, whose text the harness hides.
        writeln!(std::io::stderr(), "skipped: only the kernels {lacking:?}, which this processor cannot run").unwrap();
    }
    let recordings: Vec<_> = (0..3).map(|seed| record(&worker, seed, 25, 1200)).collect();
    assert!(recordings.iter().flatten().any(|moment| moment.outputs[0] >> 16 != 0), "the RAM's upper bits are unused");
    for kernel in kernels() {
        for lanes in [1, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513, 1025] {
            let mut engine = sliced(&worker, lanes, Some(kernel));
            replay(&mut *engine, &recordings, &format!("{kernel:?}, {lanes} lanes"));
            assert_eq!(engine.kernel(), Some(kernel));
        }
    }
}

#[test]
fn skipping_changes_nothing_in_random_circuits() {
    let kernels = kernels();
    for seed in 0..80 {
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

#[test]
fn settled_logic_follows_a_forced_register() {
    let design = csma_cam_testbench::Scenario::default().design().unwrap();
    let factory = || design.instantiate();
    let mut engines = [sliced(&factory, 1, None), EngineKind::Sliced.build(&factory, Workload::new(1, 0)).unwrap()];
    // The first engine has planned by now, and the second skips nothing.
    (0..1000).for_each(|_| engines.iter_mut().for_each(|engine| engine.step(None)));
    let signals = engines[0].signals().to_vec();
    let registers: Vec<_> = signals.iter().filter(|signal| signal.is_register).collect();
    let mut forced = 0;
    for register in &registers {
        let [skipping, whole] = engines.each_mut().map(|engine| {
            let value = engine.read(0, &register.name).unwrap();
            // A constant register refuses, in both.
            let is_forced = engine.force(0, &register.name, value ^ 1).is_ok();
            assert_eq!(engine.read(0, &register.name).unwrap(), value ^ u64::from(is_forced), "{}", register.name);
            (0..6).for_each(|_| engine.step(None));
            (is_forced, engine.peek(0))
        });
        assert!(skipping == whole, "after {} was forced", register.name);
        forced += usize::from(whole.0);
    }
    assert!(forced > 100 && 4 * forced > 3 * registers.len(), "{forced} of {} were forced", registers.len());
}
