//! `csma synth`

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use csma_cam::{Design, Policy};
use rayon::prelude::*;
use serde::Serialize;

use super::args::{ScenarioArgs, safe_design};
use super::progress::Progress;
use crate::fpga::{self, Area, Board, Synthesis};
use crate::render::text_table::table;
use crate::scenario::Draft;
use crate::system::output::{self, Failures};
use crate::system::tool::Tool;
use crate::system::{Error, Result};

/// `--all` measures these with registers too.
const WITH_REGISTERS: [Policy; 2] = [Policy::LOG_Q, Policy::DP];
/// And these with one option each, unless the scenario rules it out.
const WITH_OPTION: [(Policy, &str, &str); 9] = [
    (Policy::LOG_Q, "cam.frame_registers", "true"),
    (Policy::LOG_Q, "cam.host_clock", "true"),
    (Policy::LOG_Q, "cam.urgent_queue", "true"),
    (Policy::LOG_Q, "cam.frame_service", "true"),
    (Policy::DP, "cam.dp.absent_after", "2"),
    (Policy::DP, "cam.monitor", "true"),
    (Policy::LOG_Q, "cam.phy", "mii"),
    (Policy::ETHERNET, "cam.phy", "mii"),
    (Policy::ETHERNET, "cam.phy", "rmii"),
];
/// Without `--address`, a network of more stations than this is refused: each takes a quarter of a minute.
const MOST_BITSTREAMS: usize = 16;

/// Run Yosys and nextpnr: area and clock rate on an iCE40, and for a board its bitstreams
#[derive(clap::Args)]
#[command(after_help = "Examples:
  csma synth --policy dp --registers
  csma synth --all
  csma synth --board icebreaker && iceprog icebreaker/icebreaker-1.bin
  csma synth --board icebreaker --set cam.phy=rmii")]
pub(super) struct Args {
    /// Build the UART bridge for this board: a bitstream for each station
    #[arg(long, value_enum, ignore_case = true, value_name = "NAME")]
    board: Option<Board>,
    /// Build only for these stations
    #[arg(long, value_name = "N,N", value_delimiter = ',', requires = "board")]
    address: Vec<u16>,
    /// Each board hears itself through a transceiver, as more than two must
    #[arg(long, requires = "board")]
    transceiver: bool,
    /// The folder for the bitstreams and their sources [default: the board's name]
    #[arg(short, long, value_name = "DIR", requires = "board")]
    output: Option<PathBuf>,
    /// Measure every policy, and builds with registers, the host's options and Ethernet PHYs
    #[arg(long, conflicts_with_all = ["board", "policy", "registers"])]
    all: bool,
    /// Placements, of which the median clock rate is reported
    #[arg(long, value_name = "N", default_value_t = 3, conflicts_with = "board")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=99))]
    seeds: u32,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

/// One build in `--json`.
#[derive(Serialize)]
struct Build {
    schema: u32,
    build: String,
    #[serde(flatten)]
    synthesis: Synthesis,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    files: Vec<String>,
}

impl Build {
    fn new(build: String, synthesis: Synthesis) -> Self {
        Self { schema: 1, build, synthesis, files: Vec::new() }
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let draft = args.scenario.draft()?;
    args.scenario.warn_of_run_flags("synth");
    if args.all {
        let builds = every_policy(&draft, args.seeds)?;
        let whole = serde_json::json!({ "schema": 1, "builds": builds });
        return if args.json { output::print_json(&whole) } else { output::print(totals(&builds)) };
    }
    let mut failures = Failures::default();
    let build = match args.board {
        Some(board) => bitstreams(board, draft, &args, &mut failures)?,
        None => {
            let design = safe_design(&draft)?;
            fpga::find_tools()?;
            Build::new(
                name(design.config().policy, design.config().registers),
                fpga::measure(&design, args.seeds, true)?,
            )
        }
    };
    failures.and(if args.json { output::print_json(&build) } else { output::print(text(build)) })
}

fn name(policy: Policy, has_registers: bool) -> String {
    format!("{policy}{}", if has_registers { " --registers" } else { "" })
}

/// The builds of `--all`, each with its name.
fn every_design(draft: &Draft) -> Result<Vec<(String, Design)>> {
    let design = |policy: Policy, has_registers: bool, option: Option<(&str, &str)>| {
        let mut draft = draft.clone();
        draft.set("cam.policy", policy.name())?;
        draft.set("cam.registers", &has_registers.to_string())?;
        option.map_or(Ok(()), |(key, value)| draft.set(key, value))?;
        safe_design(&draft)
    };
    let plain = Policy::ALL.iter().map(|&policy| (policy, false));
    let mut designs = Vec::new();
    for (policy, has_registers) in plain.chain(WITH_REGISTERS.map(|policy| (policy, true))) {
        designs.push((name(policy, has_registers), design(policy, has_registers, None)?));
    }
    for (policy, key, value) in WITH_OPTION {
        let name = format!("{policy} --set {key}={value}");
        match design(policy, false, Some((key, value))) {
            Ok(design) => designs.push((name, design)),
            Err(refusal) => output::warn(format_args!("`{name}` is left out: {refusal}")),
        }
    }
    Ok(designs)
}

fn every_policy(draft: &Draft, seeds: u32) -> Result<Vec<Build>> {
    let designs = every_design(draft)?;
    fpga::find_tools()?;
    let (bar, done) = (Progress::new("Synthesizing"), AtomicUsize::new(0));
    let measure = |(name, design): &(String, _)| {
        let synthesis = fpga::measure(design, seeds, false)?;
        bar.set((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / designs.len() as f64);
        Ok(Build::new(name.clone(), synthesis))
    };
    designs.par_iter().map(measure).collect()
}

/// Writes the files of every station, and reports on the slowest.
fn bitstreams(board: Board, mut draft: Draft, args: &Args, failures: &mut Failures) -> Result<Build> {
    board.fit(&mut draft)?;
    let design = safe_design(&draft)?;
    board.check(&design).map_err(|error| draft.locate(error))?;
    let stations = draft.scenario()?.wire.stations;
    let is_ethernet = design.parameters().phy.is_ethernet();
    if is_ethernet && args.transceiver {
        return Err(Error::input("an Ethernet PHY is its own transceiver; leave --transceiver out"));
    } else if stations > 2 && !args.transceiver && !is_ethernet {
        return Err(Error::input(format!("crossed wires join two boards, not {stations}; add --transceiver")));
    }
    let mut addresses = args.address.clone();
    if addresses.is_empty() && stations > MOST_BITSTREAMS {
        return Err(Error::input(format!("each of the {stations} stations needs a build; choose some with --address")));
    } else if addresses.is_empty() {
        addresses.extend(1..=stations as u16);
    } else if let Some(wrong) = addresses.iter().find(|&&address| !(1..=stations).contains(&address.into())) {
        return Err(Error::input(format!("--address {wrong}: the stations are 1 to {stations}; --stations adds more")));
    }
    addresses.sort_unstable();
    addresses.dedup();
    fpga::find_tools().and(Tool::ICEPACK.find())?;
    let folder = args.output.clone().unwrap_or_else(|| board.name().into());
    output::create_folder(&folder)?;
    let built: Vec<_> =
        addresses.par_iter().map(|&address| board.build(&design, address, args.transceiver)).collect::<Result<_>>()?;
    let (syntheses, files): (Vec<_>, Vec<_>) = built.into_iter().unzip();
    // The stations have their sources in common.
    let mut names = BTreeSet::new();
    let files = files.into_iter().flatten().filter(|(name, _)| names.insert(name.clone()));
    let files = failures.defer(output::write_folder(&folder, files))?.unwrap_or_default();
    let slowest = syntheses.into_iter().min_by(|a, b| a.fmax_mhz.total_cmp(&b.fmax_mhz));
    let build = Build::new(
        format!("{} bridge", design.config().policy),
        slowest.ok_or_else(|| Error::input("there is no station to build for"))?,
    );
    Ok(Build { files: files.iter().map(|path| path.display().to_string()).collect(), ..build })
}

fn row(name: String, area: Area, fmax_mhz: Option<f64>) -> Vec<String> {
    let counts = [area.lut4, area.flip_flops, area.block_rams].map(|count| count.to_string());
    [&[name][..], &counts, &[fmax_mhz.map(|mhz| format!("{mhz:.0}")).unwrap_or_default()]].concat()
}

fn heads(first: &str) -> [&str; 5] {
    [first, "LUT4", "flip-flops", "block RAMs", "MHz"]
}

fn totals(builds: &[Build]) -> String {
    let device = builds.first().map_or("", |build| build.synthesis.device);
    let total = |build: &Build| row(build.build.clone(), build.synthesis.area, Some(build.synthesis.fmax_mhz));
    table(&heads(device), builds.iter().map(total))
}

fn text(build: Build) -> String {
    let mut text = totals(std::slice::from_ref(&build));
    for (clock, mhz) in &build.synthesis.other_clocks_mhz {
        text += &format!("{clock} may run at {mhz:.0} MHz.\n");
    }
    if !build.synthesis.blocks.is_empty() {
        let indented = |name: &str| "  ".repeat(name.matches('.').count()) + name.rsplit('.').next().unwrap_or(name);
        let rows = build.synthesis.blocks.iter().map(|block| row(indented(&block.name), block.area, block.fmax_mhz));
        text += &format!("\n{}", table(&heads("Block"), rows));
        text += "\nBlocks are counted without optimisation across their borders, so they add up to more.\n";
    }
    build.files.iter().fold(text, |text, file| format!("{text}\n{file}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_leaves_out_the_options_that_a_scenario_rules_out() {
        let builds_on_phys = |bit_rate| {
            let mut draft = Draft::default();
            draft.set("cam.bit_rate", bit_rate).unwrap();
            let designs = every_design(&draft).unwrap();
            (designs.len(), designs.iter().filter(|(_, design)| design.config().phy.is_ethernet()).count())
        };
        assert_eq!(["10 Mbit/s", "1 Mbit/s"].map(builds_on_phys), [(23, 3), (20, 0)]);
    }
}
