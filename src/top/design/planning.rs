//! From options and a wire to a design: the checks that every build shares, then the PHY's, then the policy's.

use super::Design;
use super::config::Config;
use super::policy::Policy;
use crate::access::{Plan, SharedOptions};
use crate::phy;
use crate::spec::{ConfigError, LONGEST_BITS, Medium, Parameters, Planned, PolicyRegisters, within};

pub(super) fn plan(given: &Config, medium: &Medium) -> Planned<Design> {
    let (mut config, label) = (given.clone(), given.policy.label());
    config.registers |= config.frame_registers;
    let mut medium = medium.pin_to_pin()?;
    let mut parameters = common(&config, &medium)?;
    let hazards = phy::plan(&mut parameters, phy_options(&mut config), &mut medium)?;
    let medium = &medium;

    parameters.policy = PolicyRegisters { id: label.id, list: label.registers, ..PolicyRegisters::default() };
    let Config { frame, ack, slot_bits, gap_bits, jam_bits, ack_window_bits, .. } = config;
    let shared = SharedOptions { frame, ack, slot_bits, gap_bits, jam_bits, ack_window_bits };
    let mut plan = Plan { medium, parameters, policy: label.name, config: shared, hazards, warnings: Vec::new() };
    let policy_options = given.policy.plan(&mut plan, given.table(label.table))?;
    phy::check_slot(&plan.parameters, given.slot_bits.is_some())?;
    plan.warnings.extend(phy::manchester::time_out_warning(&plan.parameters, medium));

    let SharedOptions { frame, ack, slot_bits, gap_bits, jam_bits, ack_window_bits } = plan.config;
    if frame.is_none() {
        return Err(ConfigError::new("cam.policy", format!("the plan of `{}` must call `Plan::frames`", label.name)));
    }
    let mut config = Config { frame, ack, slot_bits, gap_bits, jam_bits, ack_window_bits, ..config };
    let stored = config.set_table(label.table, policy_options.clone());
    stored.map_err(|error| ConfigError::new("cam.options", error.to_string()))?;
    let clock_hz = medium.bit_rate.map(|rate| (rate * f64::from(config.clocks_per_bit)).round() as u64);
    let Plan { parameters, hazards, warnings, .. } = plan;
    Ok(Design { config, parameters, policy_options, clock_hz, hazards, warnings })
}

fn phy_options(config: &mut Config) -> phy::Options<'_> {
    let label = config.policy.label();
    phy::Options {
        policy: label.name,
        policy_suits_ethernet: config.policy == Policy::ETHERNET || label.table == "slotted",
        frame: &mut config.frame,
        ack: config.ack,
        clocks_per_bit: &mut config.clocks_per_bit,
        gap_bits: &mut config.gap_bits,
        jam_bits: config.jam_bits,
        echo_bits: &mut config.echo_bits,
    }
}

/// Checks the options that mean the same in every build.
fn common(config: &Config, medium: &Medium) -> Planned<Parameters> {
    let buffer_bytes = within("cam.buffer_bytes", config.buffer_bytes.into(), 8..=32768)?;
    if !buffer_bytes.is_power_of_two() {
        let message = format!("{buffer_bytes} is not a power of two; use {}", buffer_bytes.next_power_of_two());
        return Err(ConfigError::new("cam.buffer_bytes", message));
    }
    if !(0.0..=100_000.0).contains(&medium.clock_ppm) {
        return Err(ConfigError::new("wire.clock_ppm", "the clock error must be from 0 to 100,000 ppm"));
    }
    let longest_delay = medium.round_trip_clocks.max(medium.one_way_clocks).max(medium.echo_clocks);
    // The PHY checks the clock.
    if longest_delay / u64::from(config.clocks_per_bit.max(1)) > LONGEST_BITS {
        let message = format!("the round trip exceeds {LONGEST_BITS} bits; use a shorter wire or a lower bit rate");
        return Err(ConfigError::new("wire.delay", message));
    }
    within("wire.stations", medium.stations, 1..=1 << 20)?;
    Ok(Parameters {
        buffer_bytes,
        invert_line: config.invert_line,
        adjustable: config.registers,
        frame_registers: config.frame_registers,
        host_clock: config.host_clock,
        urgent_queue: config.urgent_queue,
        flush: config.flush,
        frame_service: config.frame_service,
        monitor: config.monitor,
        phy: config.phy,
        link_input: config.link_input,
        attempts: within("cam.attempts", config.attempts.into(), 1..=65535)?,
        multicast: config.ethernet.multicast,
        promiscuous: config.ethernet.promiscuous || config.monitor,
        detects_collisions: true,
        stuck_line_fails: true,
        message_bits: 8,
        ..Parameters::default()
    })
}
