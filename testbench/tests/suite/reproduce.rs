//! `csma reproduce`, on runs that are cut short. The whole takes minutes, and `docs/results.md` has its results.

use crate::csma::Folder;

#[test]
#[ignore = "long"]
fn a_study_that_holds_exits_with_0_and_draws_its_page() {
    let folder = Folder::new();
    let ran = folder.csma("reproduce ethernet -o out").ok();
    assert!(
        ran.out.contains("5 of 5 figures")
            && folder.read("out/index.html").contains(&folder.read("out/ethernet-collisions.svg"))
    );
    let kinds = "3 agree with the paper, 2 only with our own model, and 0 are fitted";
    assert!(ran.out.contains(kinds) && folder.read("out/index.html").contains(kinds), "{}", ran.out);
    let results: serde_json::Value = serde_json::from_str(&folder.read("out/results.json")).unwrap();
    assert_eq!(results["counts"], serde_json::json!({"paper": 3, "model": 2, "fitted": 0, "miss": 0, "none": 0}));
    folder.csma("reproduce ethernet -o out/index.html").refused(&["out/index.html"]);
    folder.csma("reproduce ethernat").refused(&["ethernet"]);
}

#[test]
#[ignore = "long"]
fn every_study_runs_and_a_miss_exits_with_1() {
    let folder = Folder::new();
    let ran = folder.csma("reproduce --json -o out --set duration=300us --set runs=2");
    assert_eq!(ran.status, Some(1), "{}", ran.err);
    let results: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let checks = results["checks"].as_array().unwrap();
    for study in ["log-q", "dp", "csma", "mitre", "cf", "ethernet"] {
        assert!(checks.iter().any(|check| check["study"] == study && check["ok"] == false), "{study}");
    }
    for check in checks {
        let has = |field| check.get(field).is_some();
        assert!(
            has("paper") && has("reference") && check["name"].is_string() && check["measured"].is_number(),
            "{check}"
        );
        assert_eq!(check["kind"] == "miss", check["ok"] == false, "{check}");
        let [least, most] = [0, 1].map(|end| check["allowed"][end].as_f64());
        assert_eq!(check["ok"], (least..=most).contains(&check["measured"].as_f64()), "{check}");
    }
    assert!(results["left_out"][0].as_str().unwrap().contains("1,000 stations"));
    assert!(folder.read("out/index.html").contains("MISS"));
}
