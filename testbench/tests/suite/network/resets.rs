//! Many registers have no reset of their own, and settle while the others have theirs. One cycle must do all the same.

use csma_cam_testbench::scenario::Seconds;
use csma_cam_testbench::{Options, Report, simulate_many};

use super::scenario;

/// Two stations start together, are reset, and later send each other a frame.
const NETWORK: &str = "[[traffic]]\nat = '0 s'\npayload_bytes = 2\n\
                       [[traffic]]\nfrom = 1\nat = '80 us'\npayload_bytes = 3\n\
                       [[traffic]]\nfrom = 2\nat = '150 us'\npayload_bytes = 3\n\
                       [[fault]]\nkind = 'reset'\nat = '1 us'";
const CYCLE_S: f64 = 12.5e-9;

fn effects(report: &Report) -> String {
    format!("{:?} {:?} {:?}", report.frames, report.statuses, report.events)
}

#[test]
fn a_reset_of_one_cycle_at_any_time_does_what_a_long_one_does() {
    let builds = [
        ("policy=ethernet traffic.1.from=1", 4800),
        ("policy=log-q cam.ack=tail traffic.1.from=1", 2200),
        ("policy=dp", 2800),
        ("policy=cf cam.ack=frame traffic.1.from=1", 2200),
    ];
    let mut failures = String::new();
    for (keys, cycles) in builds {
        let base = scenario(NETWORK, &format!("{keys} stations=2 wire.delay=0s cam.buffer_bytes=64"));
        let [short, long] = [1.0, 8.0].map(|length| {
            let reset_at = |cycle| {
                let mut scenario = base.clone();
                scenario.faults[0].at = Seconds(f64::from(cycle) * CYCLE_S);
                scenario.faults[0].duration = Some(Seconds(length * CYCLE_S));
                scenario
            };
            simulate_many(&(1..cycles).map(reset_at).collect::<Vec<_>>(), &Options::default()).unwrap()
        });
        let differing: Vec<_> = (0..short.len()).filter(|&at| effects(&short[at]) != effects(&long[at])).collect();
        if let Some(&at) = differing.last() {
            failures +=
                &format!("{keys}: at {differing:?}, such as\n{}\n{}\n", effects(&short[at]), effects(&long[at]));
        }
        assert!(long.iter().all(|report| report.frames.corrupted == 0 && report.frames.delivered >= 2), "{keys}");
        assert!(long.last().unwrap().frames.delivered > 2, "{keys}: the resets must outlast a first frame");
    }
    assert!(failures.is_empty(), "{failures}");
}
