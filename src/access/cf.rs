//! Collision-free CSMA: stations contend on a claim line while the data line is busy.

use super::backoff::uniform_delay;
use super::csma::LONGEST_MEAN_BITS;
use super::gap::Gap;
use super::{AccessPort, Backoff, Policy};
use crate::hdl::prelude::*;
use crate::line::Synchroniser;
use crate::plan::{LONGEST_BITS, Plan, Planned, settle, within};
use crate::{Ack, ConfigError, Design, FrameFormat, Persistence, Timer, access_policy};

pub(super) const POLICY: Policy = Policy {
    name: "cf",
    summary: "CSMA/CF: stations contend on a second line, so data never collides; needs a level-sensing claim receiver",
    table: "cf",
    plan,
    build: |design| Box::new(CollisionFree::new(design)),
};

fn plan(plan: &mut Plan) -> Planned {
    plan.parameters.has_claim_line = true;
    plan.frames(FrameFormat::Compact, Ack::None)?;
    if plan.config.cf.persistence == Persistence::P {
        return Err(ConfigError::new("cam.cf.persistence", "`cf` has no p-persistent form; use \"one\" or \"non\""));
    }
    // The paper's a: the wire, the synchroniser, and a clock each for the pin and the decision.
    let a = plan.drifting(plan.bits(plan.medium.one_way_clocks + Synchroniser::DELAY_CLOCKS + 3), 1)?;
    let options = &mut plan.config.cf;
    let w1 = settle("cam.cf.w1_bits", &mut options.w1_bits, a, 1..=LONGEST_BITS)?;
    let w2 = settle("cam.cf.w2_bits", &mut options.w2_bits, w1 + 2 * a + 1, 1..=LONGEST_BITS)?;
    let w3 = within("cam.cf.w3_bits", options.w3_bits.into(), 0..=LONGEST_BITS)?;
    plan.at_least("cam.cf.w2_bits", w2, a + 1, "two stations could win unseen, and their data collide");
    if w3 >= w1 {
        let message = format!("a contention that several stations open would never succeed; use less than W1, {w1}");
        plan.hazards.push(ConfigError::new("cam.cf.w3_bits", message));
    }
    let gap = plan.gap(0, 0)?;

    let stations = plan.medium.stations.max(2);
    let default = (stations * (w1 + w2) + stations.min(32) * plan.longest_exchange_bits()).min(LONGEST_MEAN_BITS);
    let mean = settle("cam.cf.retry_bits", &mut plan.config.cf.retry_bits, default, 1..=LONGEST_MEAN_BITS)?;
    let parameters = &mut plan.parameters;
    (parameters.retry_unit_bits, parameters.retry_width) = uniform_delay(mean);
    (parameters.w1_bits, parameters.w2_bits, parameters.w3_bits) = (w1, w2, w3);
    parameters.longest_silence_bits = (3 * mean + w1 + w2 + w3) * parameters.attempts + gap;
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
}

access_policy!(CollisionFree);

impl CollisionFree {
    fn new(design: &Design) -> Self {
        let parameters = design.parameters();
        let range = (1 << parameters.retry_width) - 1;
        Self {
            non_persistent: (design.config().cf.persistence == Persistence::Non).into(),
            range: range.into(),
            active_low: parameters.invert_line.into(),
            others: Synchroniser::new(parameters.invert_line),
            claim_pin: Register::new(parameters.invert_line),
            timer: parameters.timer(parameters.w1_bits.max(parameters.w2_bits).max(parameters.w3_bits)),
            gap: Gap::new(parameters),
            retry: Backoff::new(parameters, parameters.retry_unit_bits, range),
            ..Self::default()
        }
    }
}

impl Logic for CollisionFree {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, claim_pin, starting, giving_up);
        clock!(self, clock, others, timer, gap, retry);
        self.others.pin.next = self.port.claim_rx.val();
        self.retry.start.next = self.port.collided.val() || self.port.unacknowledged.val() || self.giving_up.q.val();
        self.retry.cancel.next = !self.port.has_frame.val();
        self.retry.units.next = self.port.random.val().get_bits::<16>(0) & self.range.val();
        self.retry.unit_bits.next = self.port.retry_unit_bits.val();
        self.gap.gap_bits.next = self.port.gap_bits.val();
        self.gap.busy.next = self.port.busy.val();

        self.timer.restart.next = false;
        self.timer.period.next = self.port.w1_bits.val();
        self.starting.d.next = false;
        self.giving_up.d.next = false;
        match self.state.q.val() {
            Contention::Idle => {
                self.timer.restart.next = true;
                if self.port.frame_ready.val() && !self.retry.waiting.val() {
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
                self.timer.period.next = self.port.w2_bits.val();
                if self.timer.expired.val() {
                    self.state.d.next = Contention::Won;
                    if self.others.level.val() {
                        self.state.d.next = Contention::W3;
                    }
                }
            }
            Contention::W3 => {
                self.timer.period.next = self.port.w3_bits.val();
                if self.timer.expired.val() || (self.port.w3_bits.val() == 0) {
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
