//! The promise of `docs/delivery.md`, in every state that two senders and a receiver can reach.

use crate::exchange::model::{Bug, Fate, Setup, Step};
use crate::exchange::replay::{Bench, engine_with_services, todays_engine};
use crate::exchange::search::{search, traces};
use crate::exchange::{APART, CROWDED, FIRST, FIRST_BREACHES, FROM_FIRST, TO_FIRST, TWINS, on_bench, with_services};

#[test]
fn no_state_breaks_the_promise() {
    // Services only add steps, so the search with them covers the builds without.
    for setup in [APART, CROWDED, TWINS, TO_FIRST].map(with_services).into_iter().chain([FIRST, FROM_FIRST]) {
        let findings = search(&setup);
        println!("{} states: {setup:?}", findings.states);
        assert_eq!(findings.breach, None, "{setup:?}");
        assert!(findings.states > 1000 && findings.kinds.len() > 20, "{setup:?}");
    }
}

#[test]
fn the_search_finds_the_losses_of_the_first_release() {
    for (setup, breach) in FIRST_BREACHES {
        assert_eq!(search(&setup).breach.map(|(found, _)| found), Some(breach), "{setup:?}");
    }
}

#[test]
fn the_search_finds_a_breach_when_any_rule_is_left_out() {
    let bugs = [
        (APART, Bug::VouchersOutliveReset),
        (TWINS, Bug::IgnoresSteps),
        (CROWDED, Bug::TakesAnyUnknownRepeat),
        (TWINS, Bug::VouchesForRenumbered),
        (TO_FIRST, Bug::TrustsEveryAck),
        (with_services(TO_FIRST), Bug::UnansweredTakesNextNumber),
        (with_services(APART), Bug::WithdrawsRepeats),
    ];
    for (setup, bug) in bugs {
        assert!(search(&Setup { bug: Some(bug), ..setup }).breach.is_some(), "{bug:?}");
    }
}

#[test]
fn the_limits_for_a_shared_address_are_as_the_manual_says() {
    assert!(search(&Setup { most_missed: Some(4), ..TWINS }).breach.is_some());
    assert!(search(&Setup { receiver_power: true, ..TWINS }).breach.is_some());
}

#[test]
fn the_hardware_does_what_the_model_does() {
    let mut bench = Bench::new([(); 3].map(|()| todays_engine()));
    for setup in [APART, CROWDED, TWINS].map(on_bench) {
        traces(&setup).iter().for_each(|trace| bench.replay(&setup, trace));
    }
    // Each rule where it matters: the model without it breaks the promise in these steps.
    for (setup, bug) in [(APART, Bug::VouchersOutliveReset), (TWINS, Bug::VouchesForRenumbered)] {
        let setup = on_bench(setup);
        bench.replay(&setup, &search(&Setup { bug: Some(bug), ..setup }).breach.unwrap().1);
    }
    // The numbers wrap, and every ACK is lost once.
    let attempt = |answer| Step::Attempt { sender: 0, frame: Fate::Intact, answer, overheard: false, is_last: false };
    bench.replay(&on_bench(APART), &[attempt(Fate::Lost), attempt(Fate::Intact)].repeat(66));
}

#[test]
fn senders_with_services_do_what_the_model_does_beside_a_receiver_without() {
    let mut bench = Bench::new([engine_with_services(), engine_with_services(), todays_engine()]);
    let setup = on_bench(with_services(CROWDED));
    let traces = traces(&setup);
    assert!(traces.iter().any(|trace| matches!(trace[..], [.., Step::Expire(_)])));
    traces.iter().for_each(|trace| bench.replay(&setup, trace));
}

#[test]
#[should_panic = "left == right"]
fn a_replay_notices_a_model_that_differs() {
    let setup = Setup { bug: Some(Bug::VouchersOutliveReset), ..on_bench(APART) };
    Bench::new([(); 3].map(|()| todays_engine())).replay(&setup, &search(&setup).breach.unwrap().1);
}
