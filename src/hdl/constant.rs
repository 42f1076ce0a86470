//! A parameter that a kernel can read.

use rust_hdl_core::prelude::{self as rust_hdl, Bit, Bits, Block, Logic, Probe, Synth, bits};

/// RustHDL's constant, with a default, so that a block's constructor need name only what differs from it.
#[derive(Clone, Copy, Debug)]
pub struct Constant<T: Synth>(rust_hdl::Constant<T>);

impl<T: Synth> Constant<T> {
    /// A constant of this value.
    pub fn new(value: T) -> Self {
        Self(rust_hdl::Constant::new(value))
    }

    /// The value.
    pub fn val(&self) -> T {
        self.0.val()
    }
}

impl<T: Synth> Default for Constant<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl From<bool> for Constant<Bit> {
    fn from(value: bool) -> Self {
        Self::new(value)
    }
}

impl<const N: usize> From<u64> for Constant<Bits<N>> {
    fn from(value: u64) -> Self {
        Self::new(bits(value))
    }
}

impl<T: Synth> Logic for Constant<T> {
    fn update(&mut self) {}
}

impl<T: Synth> Block for Constant<T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}
