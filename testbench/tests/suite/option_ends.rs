//! Every numeric option of the CAM, at both ends of its range, builds or is refused by name.

use csma_cam::Design;
use csma_cam_testbench::{Error, Scenario};
use serde_json::Value;

/// Builds that between them use every option, each with the table of its policy.
const BUILDS: [(&str, &str); 5] = [
    ("policy=ethernet", "ethernet"),
    ("policy=log-q cam.ack=frame cam.slotted.share=burst", "slotted"),
    ("policy=dp cam.dp.q1=4 cam.dp.receiver_overload=true cam.registers=true", "dp"),
    ("policy=csma cam.csma.persistence=p cam.csma.adaptive=true", "csma"),
    ("policy=cf", "cf"),
];

fn scenario(keys: &str) -> Result<Scenario, Error> {
    Scenario::from_toml("traffic = []", &keys.split_whitespace().collect::<Vec<_>>())
}

/// The keys that hold a whole number, taken from the scenario itself so that a new option joins by itself.
fn numeric_keys(build: &str, table: &str) -> Vec<String> {
    let scenario = scenario(build).unwrap();
    let cam = &serde_json::to_value(scenario.resolved(&scenario.design().unwrap())).unwrap()["cam"];
    let numbers = |prefix: String, table: &Value| -> Vec<String> {
        let entries = table.as_object().into_iter().flatten();
        entries.filter(|(_, value)| value.is_u64()).map(|(key, _)| format!("{prefix}.{key}")).collect()
    };
    [numbers("cam".into(), cam), numbers(format!("cam.{table}"), &cam[table])].concat()
}

/// The range that the refusal of a huge value names.
fn ends(build: &str, key: &str) -> [u64; 2] {
    let refusal = scenario(&format!("{build} wire.delay=0 {key}={}", u32::MAX - 1)).expect_err(key).to_string();
    let range = refusal.split_once("use ").and_then(|(_, rest)| rest.lines().next()?.split_once(" to "));
    <[&str; 2]>::from(range.expect(&refusal)).map(|end| end.parse().expect(&refusal))
}

/// Whether it built.
fn builds_or_is_refused(keys: &str) -> bool {
    match scenario(keys).and_then(|scenario| scenario.design()) {
        Ok(design) => translates(&design, keys),
        Err(error) => {
            assert!(error.exit_status() == 2 && error.to_string().starts_with("cam."), "{keys}: {error}");
            false
        }
    }
}

fn translates(design: &Design, keys: &str) -> bool {
    design.verilog("cam").unwrap_or_else(|error| panic!("{keys}: {error}")).contains("endmodule")
}

#[test]
fn every_option_builds_or_is_refused_by_name_at_both_ends() {
    for (build, table) in BUILDS {
        let keys = numeric_keys(build, table);
        assert!(keys.len() >= 7, "{build}: {keys:?}");
        for key in keys {
            // Another option may rule out one end.
            let built = ends(build, &key).map(|end| builds_or_is_refused(&format!("{build} {key}={end}")));
            assert!(built.contains(&true), "{build}: {key} is refused at both ends");
        }
    }
}

#[test]
fn the_echo_builds_at_both_ends_with_any_number_of_clocks() {
    for clocks in [8, 16, 18, 20, 4096] {
        for echo in ends("", "cam.echo_bits") {
            let keys = format!("cam.clocks_per_bit={clocks} cam.echo_bits={echo}");
            assert!(builds_or_is_refused(&keys), "{keys} is refused");
        }
    }
}
