//! Collision-free CSMA keeps its name exactly as far as its timing rules go.

use csma_cam_testbench::{Options, simulate};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{run, scenario};

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(4), failure_persistence: None, max_shrink_iters: 30, ..Default::default() })]

    #[test]
    fn data_never_collides_within_the_timing_rules(
        (stations, topology, delay_ns, ppm) in (2..12_usize, select(vec!["bus", "equal", "headend"]), 0..3000_u32, select(vec![0, 1000])),
        (w1_share, w2_more, w3_share, inverts) in (0.1..2.0_f64, 1..40_u32, 0.0..1.0_f64, any::<bool>()),
        (persistence, ack, load) in (select(vec!["one", "non"]), select(vec!["none", "frame"]), select(vec!["0.7", "3", "saturated"])),
    ) {
        let settings = format!(
            "policy=cf stations={stations} wire.topology={topology} wire.delay={delay_ns}ns wire.clock_ppm={ppm} \
             cam.cf.persistence={persistence} cam.ack={ack} load={load} payload={{uniform=[1,12]}} cam.cf.retry_bits=150 \
             cam.invert_line={inverts} duration=600us runs=8"
        );
        let mut scenario = scenario("", &settings);
        // By default W1 is a.
        let a = scenario.design()?.config().cf.w1_bits.unwrap();
        let (w1, times) = ((w1_share * f64::from(a)).ceil(), &mut scenario.cam.config.cf);
        (times.w1_bits, times.w2_bits, times.w3_bits) = (Some(w1 as u32), Some(a + w2_more), (w3_share * w1) as u32);
        prop_assert_eq!(scenario.design()?.hazards().len(), 0);
        let report = simulate(&scenario, &Options::default())?;
        prop_assert_eq!((report.collisions.total, report.frames.lost), (0, 0));
        prop_assert!(report.frames.delivered > 0);
    }
}

#[test]
fn data_collides_when_w2_is_shorter_than_the_delay() {
    let settings = "policy=cf stations=8 wire.topology=equal wire.delay=2us load=2 payload=8 frames=200";
    assert_eq!(run("", settings).collisions.total, 0);
    let hasty = format!("{settings} cam.cf.w2_bits=10");
    assert_eq!(scenario("", &hasty).design().unwrap().hazards()[0].key, "cam.cf.w2_bits");
    assert!(run("", &hasty).collisions.total > 10);
}
