//! The sliced engine's kernel in C, against RustHDL.

use csma_cam_testbench::engine::KernelKind;

use crate::circuits::recording::{record, replay, sliced};
use crate::circuits::traps::Traps;
use crate::circuits::worker::worker;

#[test]
fn compiled_c_agrees_with_rusthdl() {
    for (circuit, lanes) in [(worker as fn() -> _, 127), (worker, 129), (Traps::boxed, 2)] {
        let recordings: Vec<_> = (0..2).map(|seed| record(&circuit, seed, 25, 1200)).collect();
        let mut engine = sliced(&circuit, lanes, Some(KernelKind::C));
        replay(&mut *engine, &recordings, &format!("{lanes} lanes"));
        assert_eq!(engine.kernel(), Some(KernelKind::C));
    }
}
