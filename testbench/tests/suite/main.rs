//! The tests that need Rust alone.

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

mod cache;
mod command_line;
mod deadlines;
mod decode;
mod delivery;
mod diagnosis;
mod elaboration;
mod layers;
mod lesson;
mod limits;
mod network;
mod option_ends;
mod outputs;
mod page;
mod phy_files;
mod readable_verilog;
mod refusals;
mod released;
mod replay;
mod reproduce;
mod scenario_files;
mod sliced;
mod sweep;
mod theory;
mod verilog_files;
mod wave_windows;
mod waveforms;
