//! The receiver's tolerance, on the generated Verilog in a bench with its own wire and separate clocks.

use crate::csma::Folder;

#[test]
#[ignore = "long"]
fn the_verilog_has_its_rated_tolerance() {
    let result = Folder::new().csma("tolerance --check --json").json();
    let trials = result["trials"].as_array().unwrap();
    assert!(trials.iter().all(|trial| trial["fault"].is_null()), "{result}");
    for (clocks_per_bit, key, target) in
        [(8, "stretch", 0.2), (8, "jitter", 0.1), (16, "stretch", 0.3), (16, "jitter", 0.135)]
    {
        let reaches = |trial: &serde_json::Value| {
            trial["clocks_per_bit"] == clocks_per_bit && trial["line"][key].as_f64() >= Some(target)
        };
        assert!(trials.iter().any(reaches), "{clocks_per_bit} clocks a bit: no {key} of {target} was tried");
    }
}

#[test]
#[ignore = "long"]
fn the_bench_fails_a_receiver_that_times_each_bit_from_one_edge() {
    let released = crate::repository("testbench/tests/released/verilog/released_plain.v");
    let folder = Folder::new();
    folder.write("cam.v", std::fs::read_to_string(released).unwrap().replace("released_plain", "cam"));
    let ran = folder.csma("tolerance --check --json --verilog cam.v");
    let result: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let fails = |number: usize| !result["trials"][number]["fault"].is_null();
    // With crystals, all three lines are too much for it. The slight jitter at 1% is not.
    assert_eq!((ran.status, [0, 1, 2, 4].map(fails)), (Some(1), [true, true, true, false]), "{result}");
}
