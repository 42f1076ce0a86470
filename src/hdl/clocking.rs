//! The clock and the reset, carried together.

use rust_hdl_core::prelude::*;

/// The type name by which the elaborator knows a [`Clocking`] signal.
pub(crate) const CLOCKING_TYPE: &str = "Clocking";

/// The design's one clock and its synchronous reset.
///
/// Every block takes them as one input named `clock`, so that RustHDL's `clock!` and `dff_setup!` hand both on.
/// A kernel may only pass this signal to its children; in Verilog it becomes the ports `clk` and `rst`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clocking {
    pub(crate) high: bool,
    pub(crate) reset: bool,
}

impl Clocking {
    fn packed(self) -> Bits<2> {
        bits(u64::from(self.high) | u64::from(self.reset) << 1)
    }
}

impl Synth for Clocking {
    const BITS: usize = 2;

    fn descriptor() -> TypeDescriptor {
        TypeDescriptor { name: CLOCKING_TYPE.into(), kind: TypeKind::Bits(Self::BITS) }
    }

    fn vcd(self) -> VCDValue {
        self.packed().vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.packed().verilog()
    }
}

/// Whether the clock has just risen. The reset may only change while the clock is low.
pub(crate) fn rose(clock: &Signal<In, Clocking>) -> bool {
    clock.changed && clock.val().high
}

/// Runs RustHDL's update loop until no signal of `block` changes.
pub fn settle<B: Block + ?Sized>(block: &mut B) {
    block.update_all();
    // A block's first pass may only move its inputs, so one quiet pass is the earliest proof of rest.
    while block.has_changed() {
        block.update_all();
    }
}

/// Gives `block` one clock edge with its inputs as they stand, and settles it. `clock` finds its clock input.
pub fn tick<B: Block + ?Sized>(block: &mut B, clock: impl Fn(&mut B) -> &mut Signal<In, Clocking>, reset: bool) {
    for high in [false, true] {
        clock(block).next = Clocking { high, reset };
        settle(block);
    }
}
