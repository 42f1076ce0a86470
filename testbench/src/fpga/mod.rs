//! From a design to an FPGA: the package for a build of one's own, and for an iCE40 its area, clock rate and bitstream.

mod board;
mod ethernet_board;
mod nextpnr;
mod package;
mod recipe;
mod yosys;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use csma_cam::Design;
use rayon::prelude::*;
use serde::Serialize;
use tempfile::TempDir;

pub use board::Board;
pub(crate) use package::Package;
pub use yosys::Area;

use crate::system::cleanup::{Temporary, temporary_folder};
use crate::system::tool::Tool;
use crate::system::{Error, Result};
use nextpnr::Device;

/// The serial port of both bridges.
const UART: &str = include_str!("../../boards/uart.v");

/// What a build takes, and how fast it runs.
#[derive(Debug, Serialize)]
pub struct Synthesis {
    /// The chip.
    pub device: &'static str,
    /// By Yosys.
    #[serde(flatten)]
    pub area: Area,
    /// Pairs of a LUT and a flip-flop of which nextpnr uses either.
    pub logic_cells: u64,
    /// The median of `seeds_mhz`.
    pub fmax_mhz: f64,
    /// The rate of `clk` with each seed of the placer, from 1.
    pub seeds_mhz: Vec<f64>,
    /// The rates of the other clocks, by port, in the placement of the median seed.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub other_clocks_mhz: BTreeMap<String, f64>,
    /// Empty unless they were asked for.
    pub blocks: Vec<Block>,
}

/// One block with all that it holds.
#[derive(Debug, Serialize)]
pub struct Block {
    /// Its instance path.
    pub name: String,
    /// Synthesized by itself, so more than its share of the whole.
    #[serde(flatten)]
    pub area: Area,
    /// The rate that its latest input allows, in the placement of the median seed.
    pub fmax_mhz: Option<f64>,
}

/// Fails, with what to install, unless Yosys and nextpnr are there.
pub fn find_tools() -> Result<()> {
    Tool::YOSYS.find().and(Tool::NEXTPNR_ICE40.find()).map(drop)
}

/// The area of a design, by Yosys alone.
pub fn area(design: &Design) -> Result<Area> {
    yosys::synthesize(workshop(design)?.path(), "read_verilog cam.v", "cam", "")
}

/// Synthesizes a design for the HX8K, and places it once for each of `seeds` seeds.
pub fn measure(design: &Design, seeds: u32, by_block: bool) -> Result<Synthesis> {
    let workshop = workshop(design)?;
    let folder = workshop.path();
    let whole = || -> Result<_> {
        let area = yosys::synthesize(folder, "read_verilog cam.v", "cam", "")?;
        let place = |seed| nextpnr::place(folder, Device::HX8K, seed, &["--freq", "100", "--timing-allow-fail"]);
        Ok((area, (1..=seeds.max(1)).into_par_iter().map(place).collect::<Result<Vec<_>>>()?))
    };
    let (whole, blocks) = rayon::join(whole, || if by_block { yosys::blocks(folder) } else { Ok(Vec::new()) });
    let (area, placements) = whole?;
    Ok(Synthesis::new(Device::HX8K, area, placements, blocks?))
}

impl Synthesis {
    fn new(device: Device, area: Area, mut placements: Vec<nextpnr::Placement>, blocks: Vec<(String, Area)>) -> Self {
        let seeds_mhz = placements.iter().map(|placement| placement.fmax_mhz).collect();
        placements.sort_by(|a, b| a.fmax_mhz.total_cmp(&b.fmax_mhz));
        let median = &placements[(placements.len() - 1) / 2];
        let block = |(name, area): (String, Area)| Block { fmax_mhz: median.fmax_of(&name), name, area };
        Self {
            device: device.name,
            area,
            logic_cells: median.logic_cells,
            fmax_mhz: median.fmax_mhz,
            seeds_mhz,
            other_clocks_mhz: median.other_clocks_mhz.clone(),
            blocks: blocks.into_iter().map(block).collect(),
        }
    }
}

/// A temporary folder that holds the design as `cam.v`.
fn workshop(design: &Design) -> Result<Temporary<TempDir>> {
    let folder = temporary_folder()?;
    put(folder.path(), "cam.v", &design.verilog("cam").map_err(Error::input)?)?;
    Ok(folder)
}

fn put(folder: &Path, name: &str, text: &str) -> Result<()> {
    let path = folder.join(name);
    fs::write(&path, text).map_err(|cause| Error::writing(&path, &cause))
}

/// A file that a tool has written.
fn fetch(folder: &Path, name: &str) -> Result<Vec<u8>> {
    fs::read(folder.join(name)).map_err(|cause| Error::tool(format!("cannot read the tool's {name}: {cause}")))
}

fn fetch_json<T: serde::de::DeserializeOwned>(folder: &Path, name: &str) -> Result<T> {
    serde_json::from_slice(&fetch(folder, name)?)
        .map_err(|cause| Error::tool(format!("the tool's {name} has an unknown form: {cause}")))
}
