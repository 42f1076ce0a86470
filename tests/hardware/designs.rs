//! Options: their defaults, what is refused, and what is only a hazard.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use csma_cam::{Ack, Config, Design, FrameFormat, Medium, Persistence, Policy, Schedule, Share};
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use crate::seeded;

type Change = fn(&mut Config);

fn design(policy: Policy, change: Change) -> Result<Design, csma_cam::ConfigError> {
    let mut config = Config::new(policy);
    change(&mut config);
    Design::new(&config, &Medium::default())
}

#[test]
fn defaults_are_safe_and_resolve_to_themselves() {
    for &policy in Policy::ALL {
        let design = design(policy, |_| ()).unwrap();
        assert_eq!(design.hazards(), [], "{policy}");
        assert_eq!(Design::new(design.config(), &Medium::default()).unwrap(), design, "{policy}");
    }
}

#[test]
fn what_cannot_work_is_refused_by_its_key() {
    let cases: [(Policy, Change, &str); 14] = [
        (Policy::LOG_Q, |config| config.clocks_per_bit = 9, "cam.clocks_per_bit"),
        (Policy::LOG_Q, |config| config.buffer_bytes = 1500, "cam.buffer_bytes"),
        (Policy::LOG_Q, |config| config.attempts = 0, "cam.attempts"),
        (Policy::ETHERNET, |config| config.buffer_bytes = 32, "cam.buffer_bytes"),
        (Policy::ETHERNET, |config| config.ack = Some(Ack::Frame), "cam.ack"),
        (Policy::CSMA, |config| config.ack = Some(Ack::Tail), "cam.ack"),
        (Policy::CSMA_Q, |config| config.slotted.share = Share::Burst, "cam.slotted.share"),
        (Policy::CF, |config| config.cf.persistence = Persistence::P, "cam.cf.persistence"),
        (Policy::DP, |config| config.frame = Some(FrameFormat::Ethernet), "cam.frame"),
        (Policy::DP, |config| config.dp.members = Some(7), "cam.dp.members"),
        (Policy::DP, |config| config.dp.classes = vec![3, 3], "cam.dp.classes"),
        (Policy::DP, |config| (config.dp.q1, config.dp.q2) = (Some(2), Some(2)), "cam.dp.q2"),
        (
            Policy::DP,
            |config| (config.dp.classes, config.dp.schedule) = (vec![4, 4], Schedule::RoundRobin),
            "cam.dp.classes",
        ),
        (
            Policy::DP,
            |config| (config.dp.receiver_overload, config.ack) = (true, Some(Ack::None)),
            "cam.dp.receiver_overload",
        ),
    ];
    for (policy, change, key) in cases {
        assert_eq!(design(policy, change).unwrap_err().key, key, "{policy}");
    }
}

#[test]
fn timing_too_short_for_the_wire_is_a_hazard() {
    let cases: [(Policy, Change, &str); 7] = [
        (Policy::LOG_Q, |config| config.slot_bits = Some(20), "cam.slot_bits"),
        (Policy::ETHERNET, |config| config.slot_bits = Some(128), "cam.slot_bits"),
        (Policy::DP, |config| config.slot_bits = Some(20), "cam.slot_bits"),
        (Policy::CSMA, |config| config.ack_window_bits = Some(20), "cam.ack_window_bits"),
        (Policy::LOG_Q, |config| (config.ack, config.gap_bits) = (Some(Ack::Frame), Some(10)), "cam.gap_bits"),
        (Policy::CF, |config| config.cf.w2_bits = Some(10), "cam.cf.w2_bits"),
        (Policy::CF, |config| config.cf.w3_bits = 20, "cam.cf.w3_bits"),
    ];
    for (policy, change, key) in cases {
        let keys: Vec<_> = design(policy, change).unwrap().hazards().iter().map(|hazard| hazard.key).collect();
        assert_eq!(keys, [key], "{policy}");
    }
}

fn extreme() -> impl Strategy<Value = u32> + Clone {
    select(vec![0, 1, 2, 8, 9, 255, 256, 4096, 32768, 65535, 1_000_000, 500_000_000, u32::MAX])
}

static BUILT: AtomicU32 = AtomicU32::new(0);

#[test]
fn any_options_are_refused_or_build() {
    try_options();
    assert!((100..500).contains(&BUILT.load(Relaxed)), "{BUILT:?} of 600 were built");
}

proptest! {
    #![proptest_config(seeded(600))]

    fn try_options(
        policy in select(Policy::ALL),
        keys in proptest::array::uniform16(weighted(0.12, extreme())),
        wire in proptest::array::uniform4(weighted(0.2, extreme())),
        ack in select(vec![None, Some(Ack::None), Some(Ack::Frame), Some(Ack::Tail)]),
        options: bool,
    ) {
        let (mut config, mut medium) = (Config::new(policy), Medium::default());
        [config.slot_bits, config.gap_bits, config.jam_bits, config.echo_bits, config.ack_window_bits, ..] = keys;
        [.., config.dp.members, config.dp.q1, config.dp.pause_slots, config.cf.w1_bits, config.cf.retry_bits] = keys;
        (config.csma.retry_bits, config.csma.spread_bits, config.ack) = (keys[5], keys[6], ack);
        config.clocks_per_bit = keys[7].unwrap_or(8);
        config.buffer_bytes = keys[8].unwrap_or(64);
        config.attempts = keys[9].unwrap_or(16);
        config.slotted.share_slots = keys[10].unwrap_or(24);
        if options {
            (config.csma.adaptive, config.csma.persistence) = (true, Persistence::P);
            (config.dp.receiver_overload, config.slotted.share) = (true, Share::Burst);
        }
        medium.stations = wire[0].unwrap_or(8).into();
        medium.round_trip_clocks = wire[1].unwrap_or(160).into();
        medium.clock_ppm = wire[2].unwrap_or(0).into();
        medium.longest_payload_bytes = wire[3].unwrap_or(64).into();
        match Design::new(&config, &medium) {
            Ok(design) => {
                prop_assert_eq!(design.netlist().map(|netlist| netlist.ports), Ok(design.ports()));
                BUILT.fetch_add(1, Relaxed);
            }
            Err(error) => prop_assert!(error.key.contains('.') && !error.message.is_empty()),
        }
    }
}
