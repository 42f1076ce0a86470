//! `csma bench` on very short runs: what it reports, and never how fast anything is.

use serde_json::Value;

use crate::csma::Folder;

fn column<'a>(results: &'a Value, list: &str, key: &str) -> Vec<&'a str> {
    results[list].as_array().unwrap().iter().map(|entry| entry[key].as_str().unwrap()).collect()
}

#[test]
#[ignore = "long"]
fn chosen_rows_come_in_order_with_their_targets_and_equal_digests() {
    let results = Folder::new().csma("bench peers threads real-line four start --scale 0.01 --json").json();
    let four = "log-q, 4 stations at load 0.7";
    assert_eq!(
        column(&results, "checks", "work"),
        ["Start of a small run, cold", four, "A real line at 1,024 stations", "Two threads on 64 runs"]
    );
    for check in results["checks"].as_array().unwrap() {
        let (measured, target) = (check["measured"].as_f64().unwrap(), &check["target"]);
        let is_met = target["at_least"]
            .as_f64()
            .map_or_else(|| Some(measured) <= target["at_most"].as_f64(), |least| measured >= least);
        assert!(measured > 0.0 && check["ok"] == is_met, "{check}");
    }
    assert_eq!(
        column(&results, "rates", "engine"),
        ["sliced", "verilator", "verilator, bare", "sliced", "rusthdl", "icarus"]
    );
    let rate = |index: usize| results["rates"][index]["station_cycles_per_s"].as_f64().unwrap();
    assert_eq!(results["checks"][1]["measured"], rate(0) / rate(1));

    assert_eq!(
        column(&results, "digests", "on"),
        ["verilator", "sliced", "one thread", "two threads", "rusthdl", "sliced"]
    );
    let digests = column(&results, "digests", "wire_digest");
    assert!(digests.chunks(2).all(|pair| pair[0] == pair[1]), "{digests:?}");
    let sim = "sim --json --policy log-q --load 0.7 --stations 4 --warmup 0 --duration 0.5ms";
    assert_eq!(Folder::new().csma(sim).json()["wire_digest"], digests[0]);
    assert!(digests[0] != digests[2] && digests[0] != digests[4], "the digests tell nothing: {digests:?}");
}

#[test]
fn the_text_has_a_table_of_targets_and_one_of_rates() {
    let text = Folder::new().csma("bench memory sizes --length 0.001").ok().out;
    for words in
        ["Memory at 4,096 stations", "at most 200", "x one at 512", "Million station-cycles", "log-q, 50 stations"]
    {
        assert!(text.contains(words), "no `{words}` in:\n{text}");
    }
}

#[test]
fn an_unknown_row_and_a_wrong_scale_are_refused() {
    Folder::new().csma("bench fuor").refused(&["four"]);
    for scale in ["0", "-1", "1001", "NaN"] {
        Folder::new().csma(&format!("bench four --scale {scale}")).refused(&["from 0.001 to 1000"]);
    }
}
