//! The policy of the release's example, as a user would have copied it.

use csma_cam::hdl::prelude::*;
use csma_cam::policy::{Plan, PolicyRegister, Rules, within};
use csma_cam::{AccessPolicy, AccessPort, ConfigError, Parameters, Policy, Timer, access_policy};
use csma_cam_testbench::{Options, Scenario, simulate};
use serde::{Deserialize, Serialize};

const ONE_IN_N: Policy =
    Policy::of(&Rules::new("one-in-n", "Tries in one slot of n", plan, build).id(128).registers(&[CHANCE]));

/// A processor may change the chance while the station runs. It reaches the block as `port.setting_0`.
const CHANCE: PolicyRegister = PolicyRegister::setting(0, "CHANCE", 1, "The chance of trying in a slot, in 256ths");

/// The table `[cam.options]`.
#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct OneInNOptions {
    /// A waiting frame tries in one of so many slots.
    one_in: u32,
}

impl Default for OneInNOptions {
    fn default() -> Self {
        Self { one_in: 8 }
    }
}

fn plan(plan: &mut Plan, options: &mut OneInNOptions) -> Result<(), ConfigError> {
    let one_in = within("cam.options.one_in", options.one_in.into(), 2..=256)?;
    plan.usual()?;
    plan.set(&CHANCE, 256 / one_in)
}

fn build(parameters: &Parameters, _: &OneInNOptions) -> Box<dyn AccessPolicy> {
    Box::new(OneInN { slots: parameters.timer(parameters.slot_bits), ..OneInN::default() })
}

/// p-persistent slots: after each slot of silence, a waiting frame goes by chance.
#[derive(LogicBlock, Default)]
struct OneInN {
    pub clock: Signal<In, Clocking>,
    pub port: AccessPort,
    slots: Timer,
    starting: Register<Bit>,
}

access_policy!(OneInN);

impl Logic for OneInN {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, starting);
        clock!(self, clock, slots);
        self.slots.period.next = self.port.slot_bits.val();
        self.slots.restart.next = self.port.busy.val();
        self.starting.d.next = self.slots.expired.val()
            && !self.port.busy.val()
            && (bit_cast::<24, 8>(self.port.random.val().get_bits::<8>(0)) < self.port.setting_0.val());
        self.port.go.next = self.starting.q.val();
    }
}

fn scenario(keys: &[&str]) -> Result<Scenario, csma_cam_testbench::Error> {
    let keys = [&["stations=8", "load=saturated", "payload=16"], keys].concat();
    let mut scenario = Scenario::from_toml("frames = 200", &keys)?;
    scenario.cam.config.policy = ONE_IN_N;
    Ok(scenario)
}

#[test]
fn a_policy_with_options_and_a_register_is_simulated_and_generated() -> Result<(), Box<dyn std::error::Error>> {
    let report = simulate(&scenario(&[])?, &Options::default())?;
    assert!(report.frames.delivered > 190 && report.frames.lost == 0 && report.fairness > 0.9);

    for wrong in ["cam.options.one_in=1", "cam.options.on_in=8"] {
        assert!(scenario(&[wrong])?.design().is_err_and(|error| error.to_string().contains("one_in")));
    }

    let design = scenario(&["cam.registers=true", "cam.options.one_in=16"])?.design()?;
    let header = design.c_header("one_in_n")?.unwrap_or_default();
    assert!(header.contains("ONE_IN_N_CHANCE_OFFSET UINT32_C(0x30)"));
    assert!(header.contains("ONE_IN_N_CHANCE_RESET UINT32_C(0x10)"));
    let verilog = design.verilog("one_in_n")?;
    assert!(verilog.contains("module one_in_n__mac_policy"));
    Ok(())
}
