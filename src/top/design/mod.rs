//! One CAM, ready to be simulated or written as Verilog.

mod config;
mod planning;
mod policy;

use std::fmt::Write;

pub use config::Config;
pub use policy::Policy;

use super::cam::Cam;
use super::ports;
use crate::hdl::netlist::Netlist;
use crate::hdl::{self, Circuit, HdlError, Port, VerilogError};
use crate::registers::CDriver;
use crate::spec::{ConfigError, FrameFormat, LongestWait, Medium, Parameters};

/// Options that have been checked and fitted to a wire. Equal designs are the same circuit.
///
/// ```
/// use csma_cam::{Config, Design, Medium, Policy};
///
/// let design = Design::new(&Config::new(Policy::LOG_Q), &Medium::default())?;
/// assert!(design.hazards().is_empty());
/// assert!(design.verilog("cam")?.contains("module cam"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Design {
    config: Config,
    parameters: Parameters,
    /// As the policy has left them.
    policy_options: serde_json::Value,
    /// For the C header, if the medium has a bit rate.
    clock_hz: Option<u64>,
    hazards: Vec<ConfigError>,
    warnings: Vec<ConfigError>,
}

impl PartialEq for Design {
    fn eq(&self, other: &Self) -> bool {
        self.config == other.config && self.parameters == other.parameters
    }
}

impl Design {
    /// Checks `config`, and fills in what it leaves out with what suits `medium`.
    ///
    /// # Errors
    /// A value is out of range, or the options cannot work together.
    pub fn new(config: &Config, medium: &Medium) -> Result<Self, ConfigError> {
        planning::plan(config, medium)
    }

    /// The options, with every default that the policy uses filled in.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The numbers that the hardware is built from.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// Timing that builds but cannot work on the wire: worth simulating, not shipping.
    pub fn hazards(&self) -> &[ConfigError] {
        &self.hazards
    }

    /// Choices that work, but perhaps not as the user expects.
    pub fn warnings(&self) -> &[ConfigError] {
        &self.warnings
    }

    /// The longest that a frame at the head of its queue can wait, if the policy bounds that. No station sends more
    /// than `payload_bytes` in a frame, or a broadcast unless `has_broadcasts`.
    pub fn longest_wait(&self, payload_bytes: u64, has_broadcasts: bool) -> Option<LongestWait> {
        let parameters = &self.parameters;
        let frame_bits = parameters.frame_bits(payload_bytes.min(parameters.max_payload_bytes()));
        let has_rounds = has_broadcasts && parameters.acknowledges_broadcasts;
        Some(parameters.turns?.longest_wait(frame_bits, has_rounds))
    }

    /// The ports of the Verilog module, without `clk` and `rst`.
    pub fn ports(&self) -> Vec<Port> {
        ports::of(&self.parameters)
    }

    /// A CAM as RustHDL blocks, in its power-up state.
    pub fn instantiate(&self) -> Box<dyn Circuit> {
        Box::new(Cam::new(&self.parameters, self.config.policy.build(self)))
    }

    /// The CAM as a netlist.
    ///
    /// # Errors
    /// A policy of the user's holds something that cannot be translated faithfully.
    #[doc(hidden)]
    pub fn netlist(&self) -> Result<Netlist, HdlError> {
        hdl::elaborate(&*self.instantiate())
    }

    /// Verilog-2005 whose top module is `name`. The same design always gives the same text.
    ///
    /// # Errors
    /// `name` is no Verilog name, or a policy of the user's holds something that cannot be translated faithfully.
    pub fn verilog(&self, name: &str) -> Result<String, VerilogError> {
        hdl::verilog(&*self.instantiate(), name, &self.header())
    }

    /// A header for C99 and C++ with the registers of the module `name`, or `None` if the design has no registers.
    ///
    /// # Errors
    /// `name` is no Verilog name.
    pub fn c_header(&self, name: &str) -> Result<Option<String>, VerilogError> {
        hdl::check_module_name(name)?;
        Ok(self.config.registers.then(|| crate::registers::c_header(&self.parameters, self.clock_hz, name)))
    }

    /// The driver that goes with [`Self::c_header`], or `None` if the design has no registers.
    ///
    /// # Errors
    /// `name` is no Verilog name.
    pub fn c_driver(&self, name: &str) -> Result<Option<CDriver>, VerilogError> {
        hdl::check_module_name(name)?;
        Ok(self.config.registers.then(|| CDriver::new(&self.parameters, name)))
    }

    /// Whether the options in `[cam.TABLE]` have an effect.
    fn reads_table(&self, table: &str) -> bool {
        let is_policys = table == self.config.policy.label().table && !self.policy_options.is_null();
        is_policys || (table == "ethernet" && self.parameters.frame == FrameFormat::Ethernet)
    }

    /// The options as the lines of a scenario's `[cam]` table.
    fn header(&self) -> String {
        let mut header = format!("A channel access module, generated by csma-cam {}.\n", env!("CARGO_PKG_VERSION"));
        header.push_str("Licence: MIT or Apache-2.0, at your choice.\n\nParameters:\n");
        let options = serde_json::to_value(&self.config).unwrap_or_default();
        let entries = |table: &serde_json::Value| table.as_object().cloned().unwrap_or_default();
        for (key, value) in entries(&options) {
            if !value.is_object() {
                let _ = writeln!(header, "  {key} = {value}");
            } else if self.reads_table(&key) {
                for (inner, value) in entries(&value) {
                    let _ = writeln!(header, "  {key}.{inner} = {value}");
                }
            }
        }
        header
    }
}
