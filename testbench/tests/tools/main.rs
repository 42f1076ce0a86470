//! The tests that need tools from outside. Each fails if its tool is missing; `tests/run` installs them.

#[path = "../support/captures.rs"]
mod captures;
#[path = "../circuits/mod.rs"]
mod circuits;
#[path = "../support/csma.rs"]
mod csma;
#[path = "../exchange/mod.rs"]
mod exchange;
#[path = "../support/policies.rs"]
mod policies;
#[path = "../support/releases.rs"]
mod releases;
#[path = "../support/waves.rs"]
mod waves;

mod bench;
mod builds;
mod companions;
mod cosim;
mod delivery;
mod dissector;
mod driver;
mod equivalence;
mod ethernet_phy;
mod formal;
mod fpga;
mod host_clock;
mod icarus;
mod initial_values;
mod kernels;
mod manual;
mod mixed_wire;
mod outside_client;
mod package;
mod planted;
mod readers;
mod reference;
mod released_driver;
mod segment;
mod tolerance;
#[cfg(feature = "verilated")]
mod verilated;
mod verilator;
mod verilog;

/// A path below the repository's root.
fn repository(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
