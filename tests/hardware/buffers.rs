//! The two buffers under any stalls.

use csma_cam::{Policy, TxStatus};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::seeded;
use crate::station::{ADDRESS, Station, alone};
use crate::waveform::{clocked, pattern};

const BYTES: usize = 32;

fn small() -> Station {
    let mut config = alone(Policy::CSMA);
    config.buffer_bytes = BYTES as u32;
    Station::new(&config)
}

proptest! {
    #![proptest_config(seeded(32))]

    /// Frames to the station itself pass both buffers. Only a full receive buffer may drop one, and it says so.
    #[test]
    fn frames_come_back_whole_and_in_order_under_any_stalls(
        lengths in vec(1..BYTES + 6, 1..14),
        phases in vec((any::<bool>(), any::<bool>(), prop_oneof![3 => 1..4_u64, 1 => 1..3000_u64]), 1..40),
    ) {
        let mut station = small();
        let frames: Vec<_> = (0..).zip(&lengths).map(|(seed, &length)| {
            [&ADDRESS.to_be_bytes()[..], &pattern(seed, length)].concat()[..length].to_vec()
        }).collect();
        frames.iter().for_each(|frame| station.offer(frame));
        for &(writes, reads, cycles) in phases.iter().chain([&(true, true, 1)]).cycle() {
            (station.host_writes, station.host_reads) = (writes, reads);
            station.hold(false, cycles);
            if station.statuses.len() == frames.len() || station.cycle > 3_000_000 {
                break;
            }
        }
        station.host_reads = true;
        station.hold(false, 200);

        let fits = |frame: &&Vec<u8>| (3..=BYTES).contains(&frame.len());
        let statuses = frames.iter().map(|frame| if fits(&frame) { TxStatus::Sent } else { TxStatus::BadLength });
        prop_assert_eq!(&station.statuses, &statuses.collect::<Vec<_>>());
        let mut sent = frames.iter().filter(fits);
        prop_assert_eq!(station.received.len() + station.count("stat_overflow"), sent.clone().count());
        for frame in station.frames() {
            prop_assert!(sent.any(|candidate| *candidate == frame), "{:?}", frame);
        }
    }
}

#[test]
fn a_buffer_freed_at_any_byte_of_the_next_frame_gives_whole_frames_only() {
    let mut station = small();
    let (first, second) = (station.incoming(&pattern(1, BYTES - 6)), station.incoming(&pattern(2, 20)));
    let samples = clocked(&second.0);
    let mut outcomes = [0; 2];
    for freed_at in (0..samples.len() + 40).step_by(7) {
        station.host_reads = false;
        station.hear(&clocked(&first.0));
        let overflows = station.count("stat_overflow");
        for cycle in 0..samples.len() + 200 {
            station.host_reads = cycle >= freed_at;
            station.step(samples.get(cycle) == Some(&true));
        }
        let dropped = station.count("stat_overflow") - overflows;
        assert_eq!(station.frames(), [first.1.clone(), second.1.clone()][..2 - dropped], "freed at {freed_at}");
        outcomes[dropped] += 1;
        station.received.clear();
    }
    assert!(outcomes.iter().all(|&count| count > 10), "{outcomes:?}");
}

#[test]
fn the_receiver_recovers_from_an_overflow_and_takes_a_frame_as_large_as_its_buffer() {
    let mut station = small();
    let (halves, bytes) = station.incoming(&pattern(3, BYTES - 2));
    for round in 1..=3 {
        station.host_reads = false;
        (0..3).for_each(|_| station.hear(&clocked(&halves)));
        station.host_reads = true;
        station.hear(&clocked(&station.incoming(&pattern(4, BYTES - 1)).0));
        assert_eq!((station.frames(), station.count("stat_overflow")), (vec![bytes.clone(); round], 3 * round));
    }
}
