//! Input at and past the limits that the manual states.

use csma_cam_testbench::{Error, Options, Scenario, simulate};

#[cfg(target_os = "linux")]
#[test]
fn a_network_that_does_not_fit_in_memory_is_refused() {
    let capped =
        |flags| crate::csma::Folder::new().shell(&format!("ulimit -v 2000000; csma sim --duration 100ns {flags}"));
    for engine in ["sliced", "rusthdl", "verilator"] {
        capped(format!("--stations 16384 --set cam.buffer_bytes=32768 --engine {engine}")).refused(&[
            "16384 stations need about",
            "MB of memory",
            "cam.buffer_bytes",
        ]);
    }
    capped("--stations 8192 --set cam.buffer_bytes=32768".into()).ok();
}

#[test]
fn deep_nesting_is_refused_with_its_line() {
    for depth in [80, 81, 500] {
        let (dots, lists) = ("a.".repeat(depth), "[".repeat(depth + 1) + &"]".repeat(depth + 1));
        for line in
            [format!("{dots}a = 1"), format!("[{dots}a]"), format!("a = {{ {dots}a = 1 }}"), format!("a = {lists}")]
        {
            let error =
                Scenario::from_toml(&format!("seed = 1 # {dots}{dots}\n\n{line}\n"), &[]).unwrap_err().to_string();
            assert!(error.contains("nested") && error.contains("scenario:3"), "{error}");
        }
    }
}

#[test]
fn entries_that_name_too_many_stations_are_refused_by_a_documented_limit() {
    assert!(include_str!("../../../docs/scenarios.md").contains("| 1,048,576 each"));
    for (key, entry) in [("traffic", "[[traffic]]\nload = 0.001\n"), ("fault", "[[fault]]\nkind = 'reset'\n")] {
        let run = Scenario::from_toml(&entry.repeat(65), &["stations=16384"])
            .and_then(|scenario| simulate(&scenario, &Options::default()));
        let error: Error = run.unwrap_err();
        assert!(error.to_string().starts_with(&format!("{key}: the entries name more than 1048576")), "{error}");
    }
}
