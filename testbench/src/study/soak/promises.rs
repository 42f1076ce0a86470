//! What must hold at the end of every run of a soak.

use csma_cam::{Ack, FrameFormat, Listen, Policy};

use super::draw::Trial;
use crate::report::{Cause, Ending, Mishap, MishapKind, Report};
use crate::scenario::{Contents, FaultKind};

impl Trial {
    fn has(&self, kind: FaultKind) -> bool {
        self.scenario.faults.iter().any(|fault| fault.kind == kind)
    }

    /// On a cable too long, an answer may come so late that it is taken for that of another frame.
    pub fn is_under_promise(&self) -> bool {
        self.design.parameters().ack == Ack::Frame && !self.has(FaultKind::LongCable)
    }

    fn shares_addresses(&self) -> bool {
        let addresses = self.scenario.wire.addresses.as_deref().unwrap_or_default();
        (1..addresses.len()).any(|index| addresses[..index].contains(&addresses[index]))
    }

    /// Whether `docs/delivery.md` lets this happen.
    pub fn excuses(&self, mishap: &Mishap) -> bool {
        use Cause::*;
        let (scenario, parameters) = (&self.scenario, self.design.parameters());
        // A flush excuses nothing.
        let has_faults = scenario.faults.iter().any(|fault| fault.kind != FaultKind::Flush);
        let is_clean = !has_faults && scenario.wire.bit_error_rate == 0.0;
        let avoids_loss = parameters.detects_collisions && scenario.cam.config.csma.listen == Listen::WhileTalk
            || scenario.cam.config.policy == Policy::CF;
        let has_traps = scenario.traffic.iter().any(|source| source.contents == Some(Contents::Traps));
        let is_promised = self.is_under_promise() && mishap.cause != NoAcks;
        match (mishap.kind, mishap.cause) {
            (MishapKind::Corrupted, CutShort | CutShortByReset) => {
                parameters.frame == FrameFormat::Ethernet && has_traps && has_faults
            }
            (MishapKind::Corrupted, _) => false,
            (MishapKind::Lost, _) if !is_promised => !(is_clean && avoids_loss),
            (_, _) if !is_promised => has_faults || scenario.wire.addresses.is_some(),
            // The receiver held the frame when it began to answer.
            (MishapKind::Lost, ReceiverResetDuringAck | ReceiverResetAfterAck) => true,
            (MishapKind::Lost, ReceiverPowerCycledDuringAck | ReceiverPowerCycledAfterAck) => true,
            (MishapKind::Duplicated, ReceiverPowerCycled) => true,
            (MishapKind::Lost, Broadcast) if !parameters.acknowledges_broadcasts => true,
            // On a sound wire every member answers.
            (MishapKind::Lost, MemberGivenUp) => !is_clean || self.shares_addresses(),
            (_, Broadcast) => self.shares_addresses() && !is_clean,
            _ => false,
        }
    }
}

/// The promises that the run has broken, each as a sentence.
pub(super) fn broken(trial: &Trial, report: &Report) -> Vec<String> {
    let (scenario, frames, statuses) = (&trial.scenario, &report.frames, &report.statuses);
    let told = statuses.sent
        + statuses.too_many_collisions
        + statuses.late_collision
        + statuses.no_ack
        + statuses.no_echo
        + statuses.deferred
        + statuses.flushed
        + statuses.reset;

    let mut broken = Vec::new();
    let mut require = |holds: bool, otherwise: String| broken.extend((!holds).then_some(otherwise));
    for mishap in &report.mishaps {
        require(trial.excuses(mishap), format!("{} frames: {:?}, {:?}", mishap.count, mishap.kind, mishap.cause));
    }
    let explained: u64 = report.mishaps.iter().map(|mishap| mishap.count).sum();
    let went_wrong = frames.lost + frames.duplicated + frames.corrupted;
    require(explained == went_wrong, format!("{went_wrong} frames went wrong, and {explained} have a cause"));
    require(statuses.spurious == 0, format!("{} statuses came for no frame", statuses.spurious));
    require(statuses.out_of_turn == 0, format!("{} frames went before an urgent one", statuses.out_of_turn));
    require(statuses.wrongly_flushed == 0, format!("{} frames were wrongly flushed", statuses.wrongly_flushed));
    if let Some(most) = trial.healthy_may_suffer {
        let late = report.late_healthy();
        require(
            late <= most,
            format!("{late} frames among healthy stations were late, lost or failed, and {most} may be"),
        );
    }
    // Slots shorter than the round trip do not part the stations, nor do draws that are alike. Their frames then fail
    // so slowly that the testbench gives up on the run.
    let is_failing = matches!(report.ended, Ending::Collapsed | Ending::Stuck) && statuses.deferred > 0;
    let may_collapse = trial.has(FaultKind::LongCable) && (is_failing || report.ended == Ending::Collapsed)
        || trial.shares_addresses() && is_failing;
    require(report.ended == Ending::TrafficEnded || may_collapse, format!("the run ended because {}", report.ended));
    if report.ended != Ending::TrafficEnded {
        return broken;
    }
    require(told == frames.offered, format!("{told} of {} frames got a fitting status", frames.offered));
    require(frames.pending == 0, format!("{} frames never left a receiver", frames.pending));
    let warmup_s = report.cycles as f64 / scenario.clock_hz() - report.measured_s;
    let was_idle_for_probes = warmup_s < trial.first_probe.0;
    // Frames that a sick station sends when it is back may meet the last ones.
    if let Some(most) = trial.healthy_may_suffer.filter(|_| was_idle_for_probes) {
        let sender = scenario.traffic[0].from.addresses(scenario.wire.stations)[0];
        let collided = report.stations[sender - 1].collisions.with_warmup;
        require(collided <= most, format!("{collided} attempts among healthy stations collided, and {most} may"));
    }
    // Frequent bit errors may use up a frame's attempts. To `ethernet`, a single one can be a late collision.
    let errors = scenario.wire.bit_error_rate;
    let repeats = trial.is_under_promise()
        && scenario.cam.config.attempts >= 16
        && scenario.cam.config.dp.absent_after.is_none()
        && scenario.cam.config.policy != Policy::ETHERNET;
    let survives_errors = errors == 0.0 || errors <= 1e-4 && repeats;
    let probes_can_arrive = survives_errors && !trial.has(FaultKind::LongCable) && scenario.wire.addresses.is_none();
    if was_idle_for_probes && probes_can_arrive {
        let (arrived, sent) = (report.access_wait_frames.count, scenario.wire.stations as u64);
        require(arrived == sent, format!("after the faults, only {arrived} of {sent} frames on an idle line arrived"));
    }
    broken
}

#[cfg(test)]
mod tests {
    use super::super::draw::Builds;
    use super::*;
    use crate::network::{Options, simulate};
    use crate::scenario::{Fault, Scenario};

    #[test]
    fn the_healthy_stations_suffer_from_a_deaf_one_that_cannot_tell() {
        let trials =
            (0..).flat_map(|number| super::super::draw::round(1, number, Policy::LOG_Q, 1, Builds::All).unwrap());
        let mut trials = trials.filter(|trial| trial.healthy_may_suffer.is_some() && trial.scenario.wire.stations <= 4);
        let trial = trials.find(|trial| trial.has(FaultKind::Deaf) && !trial.scenario.has_hub()).unwrap();
        assert_eq!(broken(&trial, &simulate(&trial.scenario, &Options::default()).unwrap()), [""; 0]);

        // The planted bug: a reset after each attempt makes the station forget that it has not heard itself.
        let mut planted = trial.scenario.clone();
        let every = planted.traffic[1].period;
        planted.faults.push(Fault { kind: FaultKind::Reset, duration: None, every, ..planted.faults[0].clone() });
        let found = broken(&trial, &simulate(&planted, &Options::default()).unwrap());
        assert!(found.iter().any(|promise| promise.contains("among healthy stations")), "{found:?}");
    }

    #[test]
    fn each_promise_can_be_broken() {
        let mut rounds =
            (0..).flat_map(|number| super::super::draw::round(1, number, Policy::DP, 1, Builds::All).unwrap());
        let is_gentle = |scenario: &Scenario| {
            scenario.faults.is_empty()
                && scenario.wire.bit_error_rate == 0.0
                && scenario.wire.addresses.is_none()
                && scenario.cam.config.ack == Some(Ack::Frame)
        };
        let trial = rounds.find(|trial| is_gentle(&trial.scenario)).unwrap();
        // As a failure would be repeated.
        let scenario = Scenario::from_toml(&trial.scenario.to_toml().unwrap(), &[]).unwrap();
        assert_eq!(scenario, trial.scenario);
        let report = simulate(&scenario, &Options::default()).unwrap();
        assert_eq!(broken(&trial, &report), [""; 0]);
        let plants: [fn(&mut Report); 10] = [
            |report| report.frames.corrupted += 1,
            |report| report.frames.duplicated += 1,
            |report| report.frames.lost += 1,
            |report| report.frames.pending += 1,
            |report| report.statuses.sent -= 1,
            |report| report.statuses.spurious += 1,
            |report| report.statuses.out_of_turn += 1,
            |report| report.statuses.wrongly_flushed += 1,
            |report| report.ended = Ending::Stuck,
            |report| (report.measured_s, report.access_wait_frames.count) = (1.0, 1),
        ];
        for plant in plants {
            let mut planted = report.clone();
            plant(&mut planted);
            assert_eq!(broken(&trial, &planted).len(), 1);
        }
        let causes = [
            Cause::FalseAck,
            Cause::MemberGivenUp,
            Cause::ReceiverResetBeforeAck,
            Cause::SenderPowerCycled,
            Cause::Broadcast,
        ];
        for (cause, breaks) in causes.map(|cause| (cause, 1)).into_iter().chain([(Cause::ReceiverResetAfterAck, 0)]) {
            let mut planted = report.clone();
            planted.frames.lost += 1;
            planted.mishaps.push(Mishap { kind: MishapKind::Lost, cause, count: 1, first: Default::default() });
            assert_eq!(broken(&trial, &planted).len(), breaks, "{cause:?}");
        }
    }
}
