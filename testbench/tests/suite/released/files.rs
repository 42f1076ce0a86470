//! Stored scenarios, reports and sweeps open whole.

use std::collections::HashMap;
use std::fs;

use csma_cam_testbench::{Report, Scenario};
use serde_json::Value;

use crate::csma::Folder;
use crate::releases::Release;

/// A release, a scenario, and the report that the release gave for it.
const RUNS: [(Release, &str, &str); 4] = [
    (Release::V0_1, "every-key.toml", "report.json"),
    (Release::V0_2, "every-key.toml", "report.json"),
    (Release::V0_2, "segment.toml", "segment.json"),
    (Release::V0_2, "bounded.toml", "bounded.json"),
];

/// The command that made the release's sweep, without its loads.
fn sweep_command(release: Release) -> String {
    let keys = match release {
        Release::V0_1 => "",
        Release::V0_2 => "--set traffic.deadline=30us --set wire.length=20m --set cam.urgent_queue=true",
    };
    format!("sweep --vary policy=log-q,dp --stations 2 --frames 10 --runs 2 --payload 8 {keys} --json -o sweep")
}

/// Asserts that `new` has every field of `old`, at any depth, and that `agree` accepts each pair of plain values.
fn keeps(path: &str, old: &Value, new: &Value, agree: fn(&Value, &Value) -> bool) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let path = format!("{path}.{key}");
                keeps(&path, old, new.get(key).unwrap_or_else(|| panic!("{path} is gone")), agree);
            }
        }
        (Value::Array(olds), Value::Array(news)) => {
            assert!(agree(&olds.len().into(), &news.len().into()), "{path} has another length");
            olds.iter().zip(news).for_each(|(old, new)| keeps(&format!("{path}[]"), old, new, agree));
        }
        _ => assert!(agree(old, new), "{path} was {old}, and is {new}"),
    }
}

fn equal(old: &Value, new: &Value) -> bool {
    old == new
}

fn of_one_type(old: &Value, new: &Value) -> bool {
    std::mem::discriminant(old) == std::mem::discriminant(new)
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_report_opens_whole() {
    for (release, _, name) in RUNS {
        let report: Report = serde_json::from_str(&release.text(name)).unwrap();
        keeps(
            &format!("{name} of {release:?}"),
            &json(&release.text(name)),
            &serde_json::to_value(&report).unwrap(),
            equal,
        );
        report.scenario.design().expect("its scenario repeats the run");
    }
}

#[test]
fn every_key_of_a_scenario_keeps_its_meaning() {
    for (release, name, report) in RUNS {
        let scenario = Scenario::from_toml(&release.text(name), &[] as &[&str]).unwrap();
        let resolved = serde_json::to_value(scenario.resolved(&scenario.design().unwrap())).unwrap();
        keeps(&format!("{name} of {release:?}"), &json(&release.text(report))["scenario"], &resolved, equal);
    }
}

#[test]
fn a_run_writes_every_field_and_column() {
    for (release, scenario, name) in RUNS {
        let (folder, stored) = (Folder::new(), json(&release.text(name)));
        folder.write("run.toml", release.text(scenario).replace("8 ms", "3 ms"));
        let ran = folder.csma("sim run.toml --json --frames-csv frames.csv");
        // Only a limit that is not met shows the fields of its first frame.
        assert_eq!(ran.status, Some(i32::from(stored["expectations"][0]["ok"] == false)), "{}", ran.err);
        let report = json(&ran.out);
        keeps(&format!("{name} of {release:?}"), &stored, &report, of_one_type);
        assert_eq!(report["schema"], 1);
        assert!(folder.read("frames.csv").starts_with(release.text("frames-head.csv").trim_end()));
    }
}

fn copy_sweep(release: Release, folder: &Folder, name: &str) {
    fs::create_dir_all(folder.path(name).join("points")).unwrap();
    fs::copy(release.path("sweep/sweep.json"), folder.path(name).join("sweep.json")).unwrap();
    for point in fs::read_dir(release.path("sweep/points")).unwrap().map(Result::unwrap) {
        fs::copy(point.path(), folder.path(name).join("points").join(point.file_name())).unwrap();
    }
}

/// Asserts that `results.csv` has each stored row, with the same value in each stored column.
fn has_the_stored_rows(release: Release, results: &str) {
    let rows = |text: &str| -> Vec<HashMap<String, String>> {
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
    };
    let written = rows(results);
    for stored in rows(&release.text("sweep/results.csv")) {
        let is_same = |row: &HashMap<_, _>| stored.iter().all(|(column, value)| row.get(column) == Some(value));
        assert!(written.iter().any(is_same), "no row is {stored:?} in\n{results}");
    }
}

#[test]
fn a_sweep_resumes_and_runs_only_its_new_points() {
    for release in Release::ALL {
        let folder = Folder::new();
        copy_sweep(release, &folder, "sweep");
        let ran = folder.csma(&format!("{} --vary load=0.2,0.4,0.5", sweep_command(release))).ok();
        assert_eq!(fs::read_dir(folder.path("sweep/points")).unwrap().count(), 6, "{}{}", ran.out, ran.err);
        has_the_stored_rows(release, &folder.read("sweep/results.csv"));
    }
}

#[test]
fn a_sweep_merges_in_its_own_folder_and_with_a_shard_of_this_version() {
    for release in Release::ALL {
        let folder = Folder::new();
        copy_sweep(release, &folder, "stored");
        folder.csma("sweep --merge -o stored").ok();
        has_the_stored_rows(release, &folder.read("stored/results.csv"));

        folder.csma(&format!("{} --vary load=0.2,0.4 --shard 1/4", sweep_command(release))).ok();
        // A point that two folders hold is taken from the later one.
        folder.csma("sweep --merge sweep stored -o merged").ok();
        has_the_stored_rows(release, &folder.read("merged/results.csv"));
    }
}
