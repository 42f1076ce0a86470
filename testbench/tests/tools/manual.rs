//! The commands of the README, the tutorial and the programmer's guide, word for word, through a shell.
//!
//! `CSMA_UPDATE=1` brings the figures that a page shows up to date, as long as the words around them stay.

use crate::csma::Folder;
use crate::repository;

/// Commands that are not run here, by how they begin. `tests/check-install` installs, `fpga.rs` makes the bitstreams,
/// and the last is what runs this test.
const LEFT_OUT: [&str; 3] = ["cargo install ", "csma synth --board ", "tests/run"];

/// Each fenced block of a page, with its language.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(repository(page)).unwrap();
    let fenced = text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(language, body)| (language.into(), body.into())).collect()
}

/// Gives each line of a `text` block the figures of the printed line with the same words, and returns the block.
fn update(page: &str, block: &str, printed: &str) -> String {
    let is_word =
        |word: &&str| !word.starts_with(char::is_numeric) && !["s", "ms", "us", "frame", "frames"].contains(word);
    let words = |line: &str| line.split_whitespace().filter(is_word).collect::<String>();
    let updated = |shown| printed.lines().find(|&real| words(real) == words(shown)).unwrap_or(shown).to_owned() + "\n";
    let updated: String = block.lines().map(updated).collect();
    let text = std::fs::read_to_string(repository(page)).unwrap();
    std::fs::write(repository(page), text.replacen(block, &updated, 1)).unwrap();
    updated
}

/// Runs a page's `sh` blocks in order, and returns how many commands that was. A command must succeed, unless its
/// comment says "exits with 1". Each line of a `text` block must be in what the commands before it printed.
fn follow(page: &str, folder: &Folder) -> usize {
    let (mut printed, mut commands) = (String::new(), 0);
    for (language, mut body) in blocks(page) {
        if language == "sh" {
            printed.clear();
            for line in body.lines().filter(|line| !LEFT_OUT.iter().any(|start| line.starts_with(start))) {
                // The binary under test is what that command would build.
                let ran = folder.shell(&line.replace("cargo run --release --", "csma"));
                assert_eq!(ran.status, Some(line.contains("exits with 1").into()), "{page}: {line}\n{}", ran.err);
                printed += &(ran.out + &ran.err);
                commands += 1;
            }
        } else if language == "text" {
            if std::env::var_os("CSMA_UPDATE").is_some() {
                body = update(page, &body, &printed);
            }
            for line in body.lines().filter(|&line| line != "...") {
                assert!(printed.lines().any(|real| real == line), "{page} shows\n{line}\nbut it printed\n{printed}");
            }
        }
    }
    commands
}

#[test]
fn the_readme_runs() {
    let folder = Folder::new();
    assert!(follow("README.md", &folder) >= 6);
    assert!(folder.read("rtl/cam.v").contains("module cam"));
}

#[test]
fn the_tutorial_runs_and_prints_what_it_shows() {
    let folder = Folder::new();
    assert!(follow("docs/tutorial.md", &folder) >= 6);
    let shown = blocks("docs/tutorial.md").into_iter().find(|(language, _)| language == "toml").unwrap().1;
    assert_eq!(shown, folder.csma("init --from servos -").ok().out);
    assert!(
        folder.read("rtl/cam.v").contains("policy = \"dp\"") && folder.read("late.vcd").contains("$enddefinitions")
    );
}

#[test]
fn the_guide_to_a_machine_runs() {
    let folder = Folder::new();
    assert_eq!(follow("docs/machine.md", &folder) + follow("docs/sick-stations.md", &folder), 6);
    assert!(folder.read("node/cam_driver.h").contains("#define CAM_HAS_FRAME_SERVICE 1"));
    assert_eq!(folder.read("sick/results.csv").matches(",met").count(), 9);
}

#[test]
fn the_programmers_guide_leads_to_a_first_frame() {
    let folder = Folder::with_files_of(&repository("examples/first-frame"));
    assert_eq!(follow("docs/programming.md", &folder), 6);
    let shown = blocks("docs/programming.md").into_iter().filter(|(language, _)| language == "c");
    let [sender, receiver, interrupts, restart, phy] = &shown.map(|(_, body)| body).collect::<Vec<_>>()[..] else {
        panic!()
    };
    assert!(folder.read("first.c").contains(sender) && folder.read("first.c").contains(receiver));

    // The others are fragments. GNU C takes a function inside another.
    let around = "struct cam_device cam; struct cam_sent sent; struct cam_received received; uint8_t frame[64], *base;
                  void note(struct cam_sent *), deliver(uint8_t *, size_t);";
    folder.write(
        "fragments.c",
        format!("{around} void fragments(void) {{ {interrupts} {phy} {restart} on_interrupt(); }}"),
    );
    folder
        .csma("verilog --policy ethernet --set cam.phy=mii --set cam.frame_registers=true --set cam.flush=true -o mii")
        .ok();
    folder.tool("gcc", "-Wall -Werror -fsyntax-only -include mii/cam_driver.h fragments.c").ok();
}
