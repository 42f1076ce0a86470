//! The model of the exchange against the Verilog of release 0.1.0, alone and on one wire with today's CAM.

use csma_cam_testbench::engine::{Engine, verilog_file};

use crate::exchange::model::Release;
use crate::exchange::replay::{Bench, design, engine_with_services, todays_engine};
use crate::exchange::search::{search, traces};
use crate::exchange::{FIRST_BREACHES, FROM_FIRST, TO_FIRST, on_bench, with_services};

fn engine(release: Release) -> Box<dyn Engine> {
    let file = crate::repository("testbench/tests/released/verilog/released_paced.v");
    if release == Release::First { verilog_file(&file, &design().ports()).unwrap() } else { todays_engine() }
}

#[test]
fn the_losses_that_the_search_finds_happen_in_the_first_release() {
    let mut bench = Bench::new([Release::First; 3].map(engine));
    // The last takes 127 frames with the hardware's numbers.
    for (setup, _) in &FIRST_BREACHES[..4] {
        let setup = on_bench(*setup);
        bench.replay(&setup, &search(&setup).breach.unwrap().1);
    }
}

#[test]
fn stations_of_both_releases_do_together_what_the_model_does() {
    for setup in [TO_FIRST, FROM_FIRST].map(on_bench) {
        let mut bench = Bench::new([setup.senders, setup.senders, setup.receiver].map(engine));
        traces(&setup).iter().for_each(|trace| bench.replay(&setup, trace));
    }
}

#[test]
fn senders_with_services_and_a_receiver_of_the_first_release_do_what_the_model_does() {
    let setup = on_bench(with_services(TO_FIRST));
    let mut bench = Bench::new([engine_with_services(), engine_with_services(), engine(Release::First)]);
    traces(&setup).iter().for_each(|trace| bench.replay(&setup, trace));
}
