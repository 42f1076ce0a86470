//! What the reference of `csma-cam` 0.2.0 shows beyond that of 0.1.0.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::RangeInclusive;

use csma_cam::hdl::VerilogError;
use csma_cam::hdl::prelude::*;
use csma_cam::policy::{Plan, PolicyRegister, Rules, Turns, settle, within};
use csma_cam::{
    AccessPolicy, AccessPort, Ack, CDriver, Config, ConfigError, Design, DpConfig, FrameFormat, Latencies, LongestWait,
    Medium, Parameters, Phy, Policy, TxStatus, Wait,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

fn policy_register() {
    implements!(PolicyRegister, Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync);
    const SETTING: PolicyRegister = PolicyRegister::setting(0_usize, "A", 1_u64, "");
    const SHOWN: PolicyRegister = PolicyRegister::shown(0_usize, "B", 1_usize, "");
}

fn turns() {
    implements!(Turns, Clone + Copy + Debug + Default + Eq + Hash + PartialEq + Send + Sync);
    field!(Turns, members, u64);
    field!(Turns, attempts_per_turn, u64);
    field!(Turns, attempts, u64);
    field!(Turns, answer_bits, u64);
    field!(Turns, pause_bits, u64);
    field!(Turns, collision_bits, u64);
    field!(Turns, clock_ppm, u64);
}

fn latencies() {
    implements!(Latencies, Clone + Copy + Debug + Default + Eq + Hash + PartialEq + Send + Sync);
    field!(Latencies, send_clocks, u64);
    field!(Latencies, carrier_on_clocks, u64);
    field!(Latencies, carrier_off_clocks, u64);
    field!(Latencies, spare_clocks, u64);
    field!(Latencies, turnaround_clocks, u64);
}

fn longest_wait() {
    implements!(LongestWait, Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    field!(LongestWait, clean, Wait);
    field!(LongestWait, with_retries, Wait);
    field!(LongestWait, until_status, Wait);
}

fn medium() {
    field!(Medium, loop_delay_clocks, f64);
    field!(Medium, least_stretch_clocks, f64);
    field!(Medium, most_stretch_clocks, f64);
    field!(Medium, jitter_clocks, f64);
    field!(Medium, bit_rate, Option<f64>);
}

fn parameters() {
    let _: fn(&Parameters, &PolicyRegister) -> u64 = Parameters::setting;
    let _: fn(&Parameters, u64) -> u64 = Parameters::limit;
    field!(Parameters, phy, Phy);
    field!(Parameters, link_input, bool);
    field!(Parameters, urgent_queue, bool);
    field!(Parameters, flush, bool);
    field!(Parameters, frame_registers, bool);
    field!(Parameters, host_clock, bool);
    field!(Parameters, late_collisions_fail, bool);
    field!(Parameters, stuck_line_fails, bool);
    field!(Parameters, turns, Option<Turns>);
    field!(Parameters, has_claim_line, bool);
    field!(Parameters, has_backlog, bool);
    field!(Parameters, peeks_destination, bool);
    field!(Parameters, latencies, Latencies);
    field!(Parameters, has_gap, bool);
}

fn phy() {
    implements!(
        Phy,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Hash + PartialEq + Send + Serialize + Sync
    );
    let _: fn(Phy) -> bool = Phy::is_ethernet;
    let _ = [Phy::Manchester, Phy::Mii, Phy::Rmii];
}

fn wait() {
    implements!(Wait, Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    field!(Wait, frames, u64);
    field!(Wait, bits, u64);
}

fn config() {
    field!(Config, frame_registers, bool);
    field!(Config, host_clock, bool);
    field!(Config, urgent_queue, bool);
    field!(Config, flush, bool);
    field!(Config, phy, Phy);
    field!(Config, link_input, bool);
    field!(Config, options, BTreeMap<String, Value>);
}

fn design() {
    let _: fn(&Design) -> &[ConfigError] = Design::warnings;
    let _: fn(&Design, u64, bool) -> Option<LongestWait> = Design::longest_wait;
    let _: fn(&Design, &str) -> Result<Option<CDriver>, VerilogError> = Design::c_driver;
}

fn access_port() {
    field!(AccessPort, line_is_open, Signal<Out, Bit>);
    field!(AccessPort, setting_0, Signal<In, Bits<24>>);
    field!(AccessPort, setting_1, Signal<In, Bits<24>>);
    field!(AccessPort, setting_2, Signal<In, Bits<24>>);
    field!(AccessPort, setting_3, Signal<In, Bits<24>>);
    field!(AccessPort, setting_4, Signal<In, Bits<24>>);
    field!(AccessPort, shown_0, Signal<Out, Bits<24>>);
    field!(AccessPort, shown_1, Signal<Out, Bits<24>>);
    field!(AccessPort, shown_2, Signal<Out, Bits<24>>);
    field!(AccessPort, shown_3, Signal<Out, Bits<24>>);
    field!(AccessPort, claim_rx, Signal<In, Bit>);
    field!(AccessPort, claim_tx, Signal<Out, Bit>);
    field!(AccessPort, backlog, Signal<In, Bits<8>>);
    field!(AccessPort, destination, Signal<In, Bits<8>>);
    field!(AccessPort, crowded, Signal<In, Bit>);
    field!(AccessPort, heard_received, Signal<In, Bit>);
    field!(AccessPort, heard_unicast, Signal<In, Bit>);
    field!(AccessPort, heard_data, Signal<In, Bit>);
    field!(AccessPort, heard_ack, Signal<In, Bit>);
    field!(AccessPort, heard_own_ack, Signal<In, Bit>);
    field!(AccessPort, heard_broadcast, Signal<In, Bit>);
    field!(AccessPort, heard_soi, Signal<In, Bit>);
    field!(AccessPort, heard_roi, Signal<In, Bit>);
    field!(AccessPort, heard_source, Signal<In, Bits<16>>);
    field!(AccessPort, heard_phase, Signal<In, Bits<8>>);
    field!(AccessPort, soi, Signal<Out, Bit>);
    field!(AccessPort, roi, Signal<Out, Bit>);
    field!(AccessPort, phase, Signal<Out, Bits<8>>);
    field!(AccessPort, replying, Signal<In, Bit>);
    field!(AccessPort, answering, Signal<In, Bit>);
    field!(AccessPort, announce, Signal<Out, Bit>);
    field!(AccessPort, answer_broadcast, Signal<Out, Bit>);
    field!(AccessPort, awaiting_round, Signal<In, Bit>);
    field!(AccessPort, round_over, Signal<Out, Bit>);
    field!(AccessPort, round_passed, Signal<Out, Bit>);
}

fn c_driver() {
    implements!(CDriver, Clone + Debug + Eq + PartialEq + Send + Sync);
    field!(CDriver, header, String);
    field!(CDriver, source, String);
}

fn config_error(message: impl Into<String>) -> ConfigError {
    ConfigError::new("key", message)
}

fn dp_config() {
    field!(DpConfig, attempts_per_turn, Option<u32>);
}

fn register<T: Synth>(this: Register<T>) -> Register<T> {
    Register::synchronising(this)
}

fn plan(plan: &mut Plan<'_>, register: &PolicyRegister, message: impl Into<String> + Copy) -> Result<(), ConfigError> {
    let _: (&Medium, &mut Parameters) = (plan.medium, &mut plan.parameters);
    plan.usual()?;
    plan.frames(FrameFormat::Compact, Ack::None)?;
    let bits: u64 = plan.reaction_clocks();
    let _: [u64; 5] = [
        plan.slot(bits, "")?,
        plan.slot_or(bits, bits, "")?,
        plan.gap(bits, bits)?,
        plan.collision_slot(bits)?,
        plan.drifting(bits, bits)?,
    ];
    let _: [u64; 3] = [plan.longest_collision_bits(bits), plan.longest_exchange_bits(), plan.bits(bits)];
    let _: &'static str = plan.policy();
    plan.messages_outlast(bits);
    plan.at_least("key", bits, bits, "");
    plan.hazard("key", message);
    plan.warn("key", message);
    plan.define("NAME", bits, "");
    plan.set(register, bits)
}

fn policy() {
    const fn rules<O>(
        plan: fn(&mut Plan, &mut O) -> Result<(), ConfigError>,
        build: fn(&Parameters, &O) -> Box<dyn AccessPolicy>,
        id: u8,
        registers: &'static [PolicyRegister],
    ) -> Rules<O> {
        Rules::new("name", "summary", plan, build).id(id).registers(registers)
    }
    const fn of<O: Default + Serialize + DeserializeOwned>(rules: &'static Rules<O>) -> Policy {
        Policy::of(rules)
    }
    let _: fn(&Policy) -> u8 = Policy::id;
    let _: fn(&Policy) -> &'static [PolicyRegister] = Policy::registers;
    let _: fn(&'static str, u64, RangeInclusive<u64>) -> Result<u64, ConfigError> = within;
    let _: fn(&'static str, &mut Option<u32>, u64, RangeInclusive<u64>) -> Result<u64, ConfigError> = settle;
}

#[test]
fn the_status_of_a_flushed_frame_keeps_its_code() {
    assert_eq!((TxStatus::Flushed as u64, TxStatus::from_code(7)), (7, Some(TxStatus::Flushed)));
}
