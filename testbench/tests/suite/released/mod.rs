//! What a release wrote or offered keeps working.
//!
//! Each release's own binary made its files in `tests/released`. They are never regenerated: a test that fails here
//! shows a break for its users. `tests/tools/mixed_wire` puts their Verilog on a wire with the present one, and
//! `tests/tools/released_driver.rs` their C driver on the present hardware.

mod client;
mod commands;
mod files;
mod frames;
mod hardware;
mod signals;

/// The scenario of `KEY=VALUE` settings with spaces between them.
fn scenario(toml: &str, keys: &str) -> csma_cam_testbench::Scenario {
    csma_cam_testbench::Scenario::from_toml(toml, &keys.split_whitespace().collect::<Vec<_>>()).expect(keys)
}
