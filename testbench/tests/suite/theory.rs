//! The formulas against the figures of the papers, and of independent models where the papers' own are lost.

use std::f64::consts::E;

use csma_cam_testbench::theory::labarre::NonPersistent;
use csma_cam_testbench::theory::{csma_cf, hainich, kiesel_kuehn, labarre};

#[track_caller]
fn assert_near(computed: f64, expected: f64, margin: f64) {
    assert!((computed - expected).abs() <= margin, "{computed} is not {expected}");
}

#[test]
fn the_constants_of_hainich_are_those_of_the_paper() {
    assert_near(hainich::contention_slots(1.0), E - 1.0, 1e-12);
    assert_near(hainich::collisions(1.0), E - 2.0, 1e-12);
    assert!([0.9, 1.1].iter().all(|&attempts| hainich::contention_slots(attempts) > E - 1.0));
    for stations in [16.0_f64, 50.0, 1000.0] {
        let (mean, deviation) = hainich::backoff_collisions(stations, 2.0);
        assert_near(mean, stations.log2() - 0.112, 1e-3);
        assert_near(deviation, 1.042, 1e-3);
        assert_near(hainich::collision_distribution(stations, 2.0).iter().sum(), 1.0, 1e-9);
    }
    assert_near(hainich::best_radix(), 2.167, 2e-3);
    assert_near(1000.0 * hainich::slots_per_message(24.0, 0.0) * 50e-6, 1.2, 0.05);
}

#[test]
fn the_model_of_kiesel_and_kuehn_follows_their_equation_9() {
    let rows = [
        (20, 0.01, 0.0, [0.312, 1.124, 3.19]),
        (20, 0.01, 1.0, [0.542, 2.03, 5.96]),
        (100, 0.01, 1.0, [1.214, 5.16, 17.2]),
        (20, 0.1, 0.0, [2.25, 9.06, 32.2]),
    ];
    for (stations, slot, variance, waits) in rows {
        let mut model = kiesel_kuehn::Model::new(stations, slot);
        model.frame_variance = variance;
        for (load, wait) in [0.3, 0.6, 0.8].into_iter().zip(waits) {
            assert_near(model.mean_wait(load).unwrap() / wait, 1.0, 3e-3);
        }
        assert_near(model.tx_delay(0.0).0, f64::from(stations) * slot, 1e-9);
        assert_near(model.tx_delay(1.0 - 1e-9).0, slot, 1e-6);
        assert_eq!((model.capacity(), model.mean_wait(model.capacity())), (1.0 / (1.0 + slot), None));
    }
}

#[test]
fn a_token_takes_half_a_round_on_an_idle_line_and_without_delay_leaves_one_queue() {
    assert_near(kiesel_kuehn::Model::new(20, 0.01).token_wait(0.0).unwrap(), 0.1, 1e-12);
    // M/D/1.
    assert_near(kiesel_kuehn::Model::new(20, 0.0).token_wait(0.8).unwrap(), 2.0, 1e-12);
    assert_eq!(kiesel_kuehn::Model::new(20, 0.1).token_wait(0.91), None);
}

#[test]
fn the_throughputs_of_labarre_are_those_of_the_paper() {
    use NonPersistent::*;
    let points = [0.01, 0.05].into_iter().flat_map(|a| [1.0, 5.0, 20.0].map(|g| (g, a)));
    let while_talk = [0.495, 0.819, 0.929, 0.475, 0.745, 0.718];
    let before_talk = [0.493, 0.786, 0.772, 0.464, 0.620, 0.329];
    let one_persistent = [0.529, 0.038, 0.0, 0.493, 0.029, 0.0];
    for (index, (g, a)) in points.enumerate() {
        assert_near(WhileTalk.throughput(g, a), while_talk[index], 6e-4);
        assert_near(BeforeTalk.throughput(g, a), before_talk[index], 6e-4);
        assert_near(labarre::one_persistent(g, a), one_persistent[index], 6e-4);
        for (reported, exact) in [(WhileTalkReported, WhileTalk), (BeforeTalkReported, BeforeTalk)] {
            assert_near(reported.throughput(g, a) / exact.throughput(g, a), 1.005, 0.005);
        }
    }
    assert_near(labarre::pure_aloha(0.5), 0.5 / E, 1e-12);
    assert_near(labarre::slotted_aloha(1.0), 1.0 / E, 1e-12);
}

#[test]
fn the_delay_of_labarre_follows_the_formula_of_the_paper() {
    // Alone on the line; and with no delay, where each frame finds it busy G times.
    assert_near(NonPersistent::WhileTalk.delay(1e-9, 0.05, 10.0, 0.0), 1.05, 1e-6);
    assert_near(NonPersistent::WhileTalk.delay(3.0, 0.0, 10.0, 0.0), 31.0, 1e-9);
    // The report finds listening while talking 30% to 100% quicker with these values.
    let [during, before] = [NonPersistent::WhileTalkReported, NonPersistent::BeforeTalkReported];
    assert!((1.3..2.0).contains(&(before.delay(5.0, 0.05, 0.12, 0.01) / during.delay(2.0, 0.05, 0.12, 0.01))));
}

#[test]
fn the_throughput_of_csma_cf_follows_an_independent_model() {
    let rows = [
        (0.01, true, [0.466, 0.769, 0.936, 0.988, 0.990, 0.990]),
        (0.01, false, [0.439, 0.718, 0.918, 0.988, 0.990, 0.990]),
        (0.05, true, [0.440, 0.705, 0.860, 0.907, 0.845, 0.650]),
    ];
    for (a, is_persistent, throughputs) in rows {
        let mut model = csma_cf::Model::new(a);
        model.is_persistent = is_persistent;
        for (g, throughput) in [0.5, 1.0, 2.0, 5.0, 10.0, 20.0].into_iter().zip(throughputs) {
            assert_near(model.throughput(g), throughput, 0.008);
        }
        assert_near(model.contention_success(10.0), (-10.0 * a).exp(), 1e-12);
        assert_near(model.throughput(0.001), 0.001, 1e-5);
    }
}
