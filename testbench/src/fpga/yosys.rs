//! Synthesis, and the count of its cells.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::fetch_json;
use crate::system::Result;
use crate::system::tool::Tool;

/// Blocks are listed down to this depth, that of `mac.rx.deframer`. Single registers are not.
const DEEPEST: usize = 3;

/// Cells of an iCE40.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Area {
    /// `SB_LUT4`.
    pub lut4: u64,
    /// `SB_DFF` of every kind.
    pub flip_flops: u64,
    /// `SB_RAM40_4K`.
    pub block_rams: u64,
}

#[derive(Deserialize)]
struct Netlist {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
}

/// Runs the commands `read`, and writes the module `top` to `netlist.json` and `netlist.v`. `options` are those of
/// `synth_ice40`.
pub(super) fn synthesize(folder: &Path, read: &str, top: &str, options: &str) -> Result<Area> {
    Tool::YOSYS.run(folder, ["-q", "-p", &script(read, top, options, "netlist")])?;
    Ok(fetch_json::<Netlist>(folder, "netlist.json")?.area(top, "", &mut Vec::new()))
}

/// The commands of [`synthesize`], for files whose names begin with `stem`.
pub(super) fn script(read: &str, top: &str, options: &str, stem: &str) -> String {
    // Later versions of Yosys leave a cell for each flattened block, which earlier versions of nextpnr refuse.
    let for_nextpnr = format!("delete t:$scopeinfo; write_json {stem}.json");
    // nextpnr puts a tristate buffer into its pin. The iCE40's models have none, so a simulation gets it as logic.
    let write = format!("{for_nextpnr}; techmap -map +/simcells.v t:$_TBUF_; write_verilog -noattr {stem}.v");
    format!("{read}; synth_ice40 {options} -top {top}; {write}")
}

/// The area of each block of `cam.v`, parents first.
pub(super) fn blocks(folder: &Path) -> Result<Vec<(String, Area)>> {
    Tool::YOSYS.run(folder, ["-q", "-p", "read_verilog cam.v; synth_ice40 -noflatten -top cam -json blocks.json"])?;
    let mut blocks = Vec::new();
    fetch_json::<Netlist>(folder, "blocks.json")?.area("cam", "", &mut blocks);
    blocks.retain(|(name, area)| {
        name.split('.').count() <= DEEPEST && !name.contains(".cells_") && *area != Area::default()
    });
    blocks.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(blocks)
}

impl Netlist {
    /// The area of `module`, whose instances' paths begin with `prefix`. Adds each instance to `blocks`.
    fn area(&self, module: &str, prefix: &str, blocks: &mut Vec<(String, Area)>) -> Area {
        let mut total = Area::default();
        for (name, Cell { kind }) in self.modules.get(module).iter().flat_map(|module| &module.cells) {
            total.lut4 += u64::from(kind == "SB_LUT4");
            total.flip_flops += u64::from(kind.starts_with("SB_DFF"));
            total.block_rams += u64::from(kind.starts_with("SB_RAM40"));
            if !kind.starts_with("SB_") {
                let inner = self.area(kind, &format!("{prefix}{name}."), blocks);
                blocks.push((format!("{prefix}{name}"), inner));
                total.lut4 += inner.lut4;
                total.flip_flops += inner.flip_flops;
                total.block_rams += inner.block_rams;
            }
        }
        total
    }
}
