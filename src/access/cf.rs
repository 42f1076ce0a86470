//! Collision-free CSMA: stations contend on a claim line while the data line is busy.

use serde::{Deserialize, Serialize};

use super::backoff::{Backoff, Persistence, RETRY_UNIT, most_units, plan_delay};
use super::gap::Gap;
use super::plan::Plan;
use super::port::{AccessPort, access_policy};
use super::rules::Rules;
use crate::blocks::{Synchroniser, Timer};
use crate::hdl::prelude::*;
use crate::spec::{Ack, ConfigError, FrameFormat, LONGEST_BITS, Parameters, Planned, PolicyRegister, settle, within};

pub(crate) const RULES: Rules<CfConfig> = Rules::<CfConfig>::new(
    "cf",
    "CSMA/CF: stations contend on a second line, so data never collides; needs a level-sensing claim receiver",
    plan,
    |parameters, options| Box::new(CollisionFree::new(parameters, options)),
)
.id(12)
.table("cf")
.registers(&[RETRY_UNIT, W1, W2, W3]);

const W1: PolicyRegister =
    PolicyRegister::setting(2, "W1_BITS", 1, "`cf`: from an idle claim line to raising the claim");
const W2: PolicyRegister =
    PolicyRegister::setting(3, "W2_BITS", 1, "`cf`: from raising the claim to looking for others");
const W3: PolicyRegister = PolicyRegister::setting(4, "W3_BITS", 0, "`cf`: how long a loser holds its claim");

/// `[cam.cf]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CfConfig {
    /// What a station does when the claim line is busy: `one` or `non`.
    pub persistence: Persistence,
    /// W1: from finding the claim line idle to raising the claim.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub w1_bits: Option<u32>,
    /// W2: from raising the claim to looking for others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub w2_bits: Option<u32>,
    /// W3: how long a loser holds its claim.
    pub w3_bits: u32,
    /// The mean of the retry delay, which is uniform from 0 to twice this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retry_bits: Option<u32>,
}

fn plan(plan: &mut Plan, options: &mut CfConfig) -> Planned {
    (plan.parameters.has_claim_line, plan.parameters.has_gap) = (true, true);
    plan.frames(FrameFormat::Compact, Ack::None)?;
    if options.persistence == Persistence::P {
        return Err(ConfigError::new("cam.cf.persistence", "`cf` has no p-persistent form; use \"one\" or \"non\""));
    }
    // The paper's a: the wire, the synchroniser, and a clock each for the pin and the decision.
    let a = plan.drifting(plan.bits(plan.medium.one_way_clocks + Synchroniser::DELAY_CLOCKS + 3), 1)?;
    let w1 = settle("cam.cf.w1_bits", &mut options.w1_bits, a, 1..=LONGEST_BITS)?;
    let w2 = settle("cam.cf.w2_bits", &mut options.w2_bits, w1 + 2 * a + 1, 1..=LONGEST_BITS)?;
    let w3 = within("cam.cf.w3_bits", options.w3_bits.into(), 0..=LONGEST_BITS)?;
    plan.at_least("cam.cf.w2_bits", w2, a + 1, "two stations could win unseen, and their data collide");
    if w3 >= w1 {
        let message = format!("a contention that several stations open would never succeed; use less than W1, {w1}");
        plan.hazard("cam.cf.w3_bits", message);
    }
    for (register, bits) in [(W1, w1), (W2, w2), (W3, w3)] {
        plan.set(&register, bits)?;
    }
    let gap = plan.gap(0, 0)?;

    let stations = plan.medium.stations.max(2);
    let default = stations * (w1 + w2) + stations.min(32) * plan.longest_exchange_bits();
    let mean = plan_delay(plan, &RETRY_UNIT, "cam.cf.retry_bits", &mut options.retry_bits, default)?;
    plan.parameters.longest_silence_bits = (3 * mean + w1 + w2 + w3) * plan.parameters.attempts + gap;
    Ok(())
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Contention {
    Idle,
    W1,
    W2,
    W3,
    Won,
    Handover,
}

/// Waits W1 on an idle claim line, raises its claim, and sends if it is still alone after W2. The settings 2 to 4 are
/// W1 to W3.
#[derive(LogicBlock, Default)]
struct CollisionFree {
    pub clock: Signal<In, Clocking>,
    pub port: AccessPort,
    non_persistent: Constant<Bit>,
    active_low: Constant<Bit>,
    range: Constant<Bits<16>>,
    others: Synchroniser,
    timer: Timer,
    gap: Gap,
    retry: Backoff,
    state: Register<Contention>,
    claim_pin: Register<Bit>,
    starting: Register<Bit>,
    giving_up: Register<Bit>,
    /// The carrier has outlasted any frame. Only this station may hear it, and its claim would then shut all others out.
    line_stuck: Register<Bit>,
}

access_policy!(CollisionFree);

impl CollisionFree {
    fn new(parameters: &Parameters, options: &CfConfig) -> Self {
        let range = most_units(options.retry_bits);
        let longest_wait = [W1, W2, W3].iter().map(|wait| parameters.setting(wait)).fold(0, u64::max);
        Self {
            non_persistent: (options.persistence == Persistence::Non).into(),
            range: range.into(),
            active_low: parameters.invert_line.into(),
            others: Synchroniser::new(parameters.invert_line),
            claim_pin: Register::new(parameters.invert_line),
            timer: parameters.timer(longest_wait),
            gap: Gap::new(parameters),
            retry: Backoff::new(parameters, parameters.setting(&RETRY_UNIT), range),
            ..Self::default()
        }
    }
}

impl Logic for CollisionFree {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, claim_pin, starting, giving_up, line_stuck);
        clock!(self, clock, others, timer, gap, retry);
        self.others.pin.next = self.port.claim_rx.val();
        self.retry.start.next = self.port.collided.val() || self.port.unacknowledged.val() || self.giving_up.q.val();
        self.retry.cancel.next = !self.port.has_frame.val();
        self.retry.units.next = self.port.random.val().get_bits::<16>(0) & self.range.val();
        self.retry.unit_bits.next = self.port.setting_0.val();
        self.gap.gap_bits.next = self.port.gap_bits.val();
        self.gap.busy.next = self.port.busy.val();

        self.line_stuck.d.next = self.port.carrier.val() && (self.line_stuck.q.val() || self.port.jabber.val());
        self.timer.restart.next = false;
        self.timer.period.next = self.port.setting_2.val();
        self.starting.d.next = false;
        self.giving_up.d.next = false;
        match self.state.q.val() {
            Contention::Idle => {
                self.timer.restart.next = true;
                if self.port.frame_ready.val() && !self.retry.waiting.val() && !self.line_stuck.q.val() {
                    if self.others.level.val() {
                        self.giving_up.d.next = self.non_persistent.val();
                    } else {
                        self.state.d.next = Contention::W1;
                    }
                }
            }
            Contention::W1 => {
                if self.timer.expired.val() {
                    self.state.d.next = Contention::W2;
                    self.claim_pin.d.next = !self.active_low.val();
                }
            }
            Contention::W2 => {
                self.timer.period.next = self.port.setting_3.val();
                if self.timer.expired.val() {
                    self.state.d.next = Contention::Won;
                    if self.others.level.val() {
                        self.state.d.next = Contention::W3;
                    }
                }
            }
            Contention::W3 => {
                self.timer.period.next = self.port.setting_4.val();
                if self.timer.expired.val() || (self.port.setting_4.val() == 0) {
                    self.state.d.next = Contention::Idle;
                    self.claim_pin.d.next = self.active_low.val();
                    self.giving_up.d.next = true;
                }
            }
            Contention::Won => {
                self.timer.restart.next = true;
                self.starting.d.next = self.gap.clear.val();
                if !self.port.frame_ready.val() {
                    self.state.d.next = Contention::Handover;
                }
            }
            _ => {
                // The claim stays until the data is audible, so that the next winner cannot miss both.
                self.timer.restart.next = true;
                if self.port.carrier.val() || !self.port.sending.val() {
                    self.state.d.next = Contention::Idle;
                    self.claim_pin.d.next = self.active_low.val();
                }
            }
        }
        self.port.claim_tx.next = self.claim_pin.q.val();
        self.port.go.next = self.starting.q.val();
        self.port.forfeit.next = self.giving_up.q.val();
    }
}
