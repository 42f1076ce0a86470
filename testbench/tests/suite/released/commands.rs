//! The commands, their flags and the names that they take.

use crate::csma::Folder;
use crate::releases::Release;

#[test]
fn every_command_keeps_its_flags_and_choices() {
    let folder = Folder::new();
    for line in Release::ALL.map(|release| release.text("commands.txt")).concat().lines() {
        let (command, words) = line.split_once(' ').unwrap();
        let help = folder.csma(&format!("{command} -h")).ok().out;
        // The examples at the end also name flags, but do not show that they exist.
        let entries = help.lines().filter(|line| line.trim_start().starts_with(['-', '[', '<']));
        let offered: Vec<&str> = entries.flat_map(|line| line.split([' ', ',', '[', ']'])).collect();
        for word in words.split(' ') {
            assert!(offered.contains(&word), "`csma {command}` has lost `{word}`");
        }
    }
}

#[test]
fn the_built_in_scenarios_keep_their_names() {
    let names = "lesson/capture-effect lesson/second-collision lesson/unseen-collision papers/hainich \
        papers/hainich-ethernet papers/kiesel-kuehn papers/labarre papers/mitre showcase starter waves/collision \
        waves/dp-rotation waves/log-q waves/nak mixed-segment servos";
    for name in names.split(' ') {
        csma_cam_testbench::Scenario::load(name, &[] as &[&str]).expect(name);
    }
}
