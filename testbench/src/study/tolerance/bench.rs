//! `bench.v`, built by Verilator around a CAM. It shares no code with the testbench's wire.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use csma_cam::{Ack, Config, Design, Medium, Policy};
use serde::Serialize;

use crate::system::cleanup::{Process, temporary_folder};
use crate::system::tool::Tool;
use crate::system::{Error, Result, cache};

const SOURCE: &str = include_str!("bench.v");
const PROGRAM: &str = "bench";
/// The runtime is built for a quick first start: the time goes into the model.
const OPTIONS: [&str; 9] = [
    "--binary",
    "-O3",
    "-Wno-fatal",
    "-Wno-lint",
    "--top-module",
    "bench",
    "-MAKEFLAGS",
    "OPT_FAST=-O1 OPT_GLOBAL=-O0",
    "-j",
];
/// The bench has no answers, no bus master and no inverter.
const NEEDED_OPTIONS: [(&str, &str); 4] =
    [("frame", "\"compact\""), ("ack", "\"none\""), ("invert_line", "false"), ("registers", "false")];
/// Each has a phase of its own.
const SHORT_FRAMES: u32 = 100;
/// Frames that fill the buffer.
const LONG_FRAMES: u32 = 2;

/// What a line does to a signal. Stretch and jitter are shares of a bit.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Line {
    pub stretch: f64,
    pub jitter: f64,
    /// The two clocks are this far from the nominal rate, in opposite directions.
    pub clock_ppm: f64,
}

/// The bench for one build of the CAM.
pub(crate) struct Bench {
    pub clocks_per_bit: u32,
    program: PathBuf,
}

impl Bench {
    /// Builds it around the policy `csma`, which sends at once.
    pub fn new(clocks_per_bit: u32) -> Result<Self> {
        let mut config = Config::new(Policy::CSMA);
        (config.clocks_per_bit, config.ack) = (clocks_per_bit, Some(Ack::None));
        let design = Design::new(&config, &Medium::default()).map_err(Error::input)?;
        Self::around(&design.verilog("cam").map_err(Error::input)?)
    }

    /// Builds it around what `csma verilog` wrote, whose first lines give its options.
    pub fn around(cam: &str) -> Result<Self> {
        let option = |key: &str| {
            let mut pairs = cam.lines().filter_map(|line| line.trim_start_matches(['/', '|', ' ']).split_once(" = "));
            pairs.find(|(name, _)| *name == key).map(|(_, value)| value.trim())
        };
        let number = |key| option(key).and_then(|value| value.parse::<u32>().ok());
        let (Some(clocks_per_bit), Some(buffer_bytes)) = (number("clocks_per_bit"), number("buffer_bytes")) else {
            return Err(Error::input("this Verilog does not start with its options; give a file of `csma verilog`"));
        };
        if let Some((key, value)) = NEEDED_OPTIONS.into_iter().find(|&(key, value)| option(key) != Some(value)) {
            return Err(Error::input(format!("the bench needs a build with cam.{key} = {value}")));
        }
        if !cam.contains("module cam (") {
            return Err(Error::input("the bench needs the top module `cam`; write the Verilog without --name"));
        }
        let source =
            format!("`define CLOCKS_PER_BIT {clocks_per_bit}\n`define BUFFER_BYTES {buffer_bytes}\n{SOURCE}{cam}");
        let inputs = [&*source, &Tool::VERILATOR.version()?, &Tool::CXX.version()?, &OPTIONS.join(" ")];
        let folder = cache::entry("tolerance-bench", &inputs, |folder| {
            let scratch = temporary_folder()?;
            let (file, program) = (scratch.path().join("bench.v"), folder.join(PROGRAM));
            fs::write(&file, &source).map_err(|cause| Error::writing(&file, &cause))?;
            Tool::VERILATOR.run(scratch.path(), OPTIONS.into_iter().chain(["1", "--Mdir", ".", "bench.v"]))?;
            fs::copy(scratch.path().join("Vbench"), &program)
                .map(drop)
                .map_err(|cause| Error::writing(&program, &cause))
        })?;
        Ok(Self { clocks_per_bit, program: folder.join(PROGRAM) })
    }

    /// What goes wrong on this line, with either sign of the stretch and either clock the faster.
    pub fn fault(&self, line: Line) -> Result<Option<String>> {
        let millionths = |share: f64| (share * 1e6).round();
        for (seed, (stretch, apart)) in [(1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0)].into_iter().enumerate() {
            let values = [
                ("stretch", millionths(stretch * line.stretch)),
                ("jitter", millionths(line.jitter)),
                ("apart", 2.0 * apart * line.clock_ppm),
                // The number of a frame chooses its pattern, so the runs share out all four among their long frames.
                ("short", f64::from(SHORT_FRAMES + seed as u32 / 2 * LONG_FRAMES)),
                ("long", LONG_FRAMES.into()),
                ("seed", seed as f64),
            ];
            let arguments = values.map(|(name, value)| format!("+{name}={}", value as i64));
            let output = Process::output(Command::new(&self.program).args(arguments));
            let output =
                output.map_err(|cause| Error::tool(format!("cannot start {}: {cause}", self.program.display())))?;
            let text = String::from_utf8_lossy(&output.stdout);
            match text.lines().next().filter(|_| output.status.success()) {
                Some("passed") => {}
                Some(fault) => return Ok(Some(fault.into())),
                None => return Err(Error::tool(format!("the bench failed ({}): {text}", output.status))),
            }
        }
        Ok(None)
    }
}
