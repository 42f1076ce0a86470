//! Engines step many copies of one circuit together. All give the same outputs, cycle for cycle.
//!
//! A copy is a *lane*. A *plane* holds one bit of one port for every lane: lane `i` is bit `i % 64` of word `i / 64`.
//! The testbench works on whole planes and touches a single lane only when one of its handshakes fires.

/// Many copies of one circuit, which start in their power-up state with every input low.
pub trait Engine: Send {
    /// Words in a plane: at least one bit a lane. Input bits past the last lane stay 0; such output bits mean nothing.
    fn words(&self) -> usize;

    /// The input planes, one after the other: `rst`, then the circuit's inputs in port order, least significant bit
    /// first. They keep their values from step to step.
    fn inputs(&mut self) -> &mut [u64];

    /// The output planes after the last step, in port order, least significant bit first.
    fn outputs(&self) -> &[u64];

    /// One clock edge for the lanes set in the plane `clocked`, or for all of them.
    fn step(&mut self, clocked: Option<&[u64]>);

    /// Whether the last step clocked every lane and changed nothing, so that further steps with the same inputs can
    /// be skipped. An engine that cannot tell says no.
    fn is_at_rest(&self) -> bool {
        false
    }
}
