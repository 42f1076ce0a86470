//! The policy of the release's example, as a user would have copied it.

use csma_cam::hdl::prelude::*;
use csma_cam::{AccessPort, Design, Policy, Timer, access_policy};
use csma_cam_testbench::{Options, Scenario, simulate};

/// p-persistent slots: each slot of silence, a waiting frame goes with a chance of 1 in 8.
#[derive(LogicBlock, Default)]
struct OneInEight {
    pub clock: Signal<In, Clocking>,
    pub port: AccessPort,
    slots: Timer,
    starting: Register<Bit>,
}

access_policy!(OneInEight);

impl Logic for OneInEight {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, starting);
        clock!(self, clock, slots);
        self.slots.period.next = self.port.slot_bits.val();
        self.slots.restart.next = self.port.busy.val();
        self.starting.d.next =
            self.slots.expired.val() && !self.port.busy.val() && self.port.random.val().get_bits::<3>(0).all();
        self.port.go.next = self.starting.q.val();
    }
}

const ONE_IN_EIGHT: Policy = Policy::new("one-in-eight", "Tries in one slot of eight", |design: &Design| {
    let parameters = design.parameters();
    Box::new(OneInEight { slots: parameters.timer(parameters.slot_bits), ..OneInEight::default() })
});

#[test]
fn a_policy_without_options_is_simulated_and_generated() -> Result<(), Box<dyn std::error::Error>> {
    let mut scenario = Scenario::from_toml("frames = 200", &["stations=8", "load=saturated", "payload=16"])?;
    scenario.cam.config.policy = ONE_IN_EIGHT;
    let report = simulate(&scenario, &Options::default())?;
    assert!(report.frames.delivered > 190 && report.frames.lost == 0 && report.fairness > 0.9);

    let verilog = scenario.design()?.verilog("one_in_eight")?;
    assert!(verilog.contains("module one_in_eight__mac_policy"));
    Ok(())
}
