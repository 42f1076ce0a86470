//! dp's TX-delay counter and its rotation of priorities.

use csma_cam::access::dp::{Rotation, TxDelay};
use csma_cam::{DpConfig, Schedule};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{seeded, tick};

fn options(schedule: Schedule, classes: &[u32]) -> DpConfig {
    let mut options = DpConfig::default();
    (options.schedule, options.members, options.classes) = (schedule, Some(classes.iter().sum()), classes.to_vec());
    options
}

/// A member's priority once it has heard `phase`, and the phase that its own next frame carries.
fn after_hearing(block: &mut Rotation, address: u64, phase: u64) -> (u64, u64) {
    (block.address.next, block.heard_phase.next) = (address.into(), phase.into());
    for cycle in 0..8 {
        block.load.next = cycle == 1;
        tick!(*block);
    }
    (block.own_priority.val().to_u64(), block.next_phase.val().to_u64())
}

/// The priorities of all members in address order: at first, and after a frame of each of `senders`.
fn orders(options: &DpConfig, senders: &[u64]) -> Vec<Vec<u64>> {
    let mut block = Rotation::new(options);
    let members = 1..=options.members.unwrap().into();
    let mut phases = vec![0];
    for &sender in senders {
        phases.push(after_hearing(&mut block, sender, phases[phases.len() - 1]).1);
    }
    let order = |phase| members.clone().map(|address| after_hearing(&mut block, address, phase).0).collect();
    phases.into_iter().map(order).collect()
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn slot_p_comes_after_p_slots_of_silence_whatever_went_before(
        (members, priority) in (1..24_u64).prop_flat_map(|members| (Just(members), 1..=members)),
        slot_bits in 2..7_u64,
        interruptions in vec(1..200_u64, 0..3),
    ) {
        let mut block = TxDelay::new(members, 8, slot_bits);
        (block.slot_bits.next, block.own_slot.next) = (slot_bits.into(), priority.into());
        let (slot, mut seen) = (8 * slot_bits, Vec::new());
        for silence in interruptions.into_iter().chain([(members + 1) * slot + 3]) {
            seen.clear();
            for cycle in 0..3 + silence {
                (block.pause.next, block.clear.next) = (cycle < 3, cycle < 3);
                tick!(block);
                seen.push((block.due.val(), block.late.val(), block.finished.val()));
            }
        }
        let cycles = |pick: fn(&(bool, bool, bool)) -> bool| {
            (0..).zip(&seen[3..]).filter(|(_, outputs)| pick(outputs)).map(|(cycle, _)| cycle).collect::<Vec<u64>>()
        };
        prop_assert_eq!(cycles(|outputs| outputs.0), [priority * slot + 1]);
        prop_assert_eq!(cycles(|outputs| outputs.1)[0], members * slot + slot / 2 + 1);
        prop_assert_eq!(cycles(|outputs| outputs.2), [(members + 1) * slot]);
    }

    #[test]
    fn classes_rotate_or_mirror_within_themselves(classes in vec(1..6_u32, 1..4), mirrors: bool) {
        let schedule = if mirrors { Schedule::Complementary } else { Schedule::Cyclic };
        for (frames, order) in orders(&options(schedule, &classes), &[1; 7]).into_iter().enumerate() {
            let mut expected: Vec<u64> = Vec::new();
            for &size in &classes {
                let mut class: Vec<_> = (1..=size).map(|place| expected.len() as u64 + u64::from(place)).collect();
                if !mirrors {
                    class.rotate_left(frames % size as usize);
                } else if frames % 2 == 1 {
                    class.reverse();
                }
                expected.extend(class);
            }
            prop_assert_eq!(order, expected, "after {} frames", frames);
        }
    }

    #[test]
    fn under_round_robin_the_last_sender_goes_last(senders in vec(1..=7_u64, 1..6)) {
        for (order, sender) in orders(&options(Schedule::RoundRobin, &[7]), &senders)[1..].iter().zip(senders) {
            let mut from_next = order.clone();
            from_next.rotate_left(sender as usize % 7);
            prop_assert_eq!(from_next, [1, 2, 3, 4, 5, 6, 7]);
        }
    }
}

#[test]
fn static_priorities_stay() {
    assert_eq!(orders(&options(Schedule::Static, &[3]), &[2, 3]), [[1, 2, 3]; 3]);
}

#[test]
fn the_largest_network_wraps_and_a_foreign_phase_is_ignored() {
    let mut block = Rotation::new(&options(Schedule::Cyclic, &[255]));
    assert_eq!(after_hearing(&mut block, 255, 254), (254, 0));
    assert_eq!(after_hearing(&mut block, 255, 255), (254, 0));
    assert_eq!(after_hearing(&mut Rotation::new(&options(Schedule::Complementary, &[255])), 1, 1), (255, 0));
}
