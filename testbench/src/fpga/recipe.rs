//! How one bitstream is made: carried out here, and written down so that a user can go on from it.

use super::nextpnr::{self, Device};
use super::{Synthesis, fetch, put, yosys};
use crate::system::Result;
use crate::system::cleanup::temporary_folder;
use crate::system::tool::Tool;

/// Names and contents.
pub(super) type Files = Vec<(String, Vec<u8>)>;

/// All its names and commands reach a shell as they are, so none may come from a user.
pub(super) struct Recipe<'a> {
    /// The board's name, which begins every file's, so that boards can share a folder with each other and a design.
    pub board: &'a str,
    pub address: u16,
    pub device: Device,
    /// Verilog, by the end of each file's name.
    pub sources: &'a [(&'a str, &'a str)],
    pub pins: &'a str,
    pub top: &'a str,
    /// Options of `read_verilog`, of `chparam` and of `synth_ice40`.
    pub defines: &'a str,
    pub parameters: &'a str,
    pub options: &'a str,
}

impl Recipe<'_> {
    /// The files are the bitstream, its netlist of iCE40 cells, a script that makes it again, and what that reads.
    pub fn build(&self) -> Result<(Synthesis, Files)> {
        let Self { board, address, device, top, defines, parameters, options, .. } = *self;
        let (stem, pin_file) = (format!("{board}-{address}"), format!("{board}.pcf"));
        let mut inputs: Vec<_> = self.sources.iter().map(|&(end, text)| (format!("{board}.{end}"), text)).collect();
        let names: Vec<&str> = inputs.iter().map(|(name, _)| name.as_str()).collect();
        let read = format!("read_verilog {defines} {}; chparam {parameters} {top}", names.join(" "));
        inputs.push((pin_file.clone(), self.pins));

        let workshop = temporary_folder()?;
        let folder = workshop.path();
        inputs.iter().try_for_each(|(name, text)| put(folder, name, text))?;
        let area = yosys::synthesize(folder, &read, top, options)?;
        let placement = nextpnr::place(folder, device, 1, &["--pcf", &pin_file, "--asc", "placed.asc"])?;
        Tool::ICEPACK.run(folder, ["placed.asc", "packed.bin"])?;

        let script = format!(
            "# Makes {stem}.bin from the sources beside it: sh {stem}.sh\n\
             set -e\n\
             cd \"$(dirname \"$0\")\"\n\
             yosys -q -p '{}'\n\
             nextpnr-ice40 {} --quiet --seed 1 --json {stem}.netlist.json --pcf {pin_file} --asc {stem}.asc\n\
             icepack {stem}.asc {stem}.bin\n",
            yosys::script(&read, top, options, &format!("{stem}.netlist")),
            device.arguments.join(" "),
        );
        let mut files = vec![
            (format!("{stem}.bin"), fetch(folder, "packed.bin")?),
            (format!("{stem}.netlist.v"), fetch(folder, "netlist.v")?),
            (format!("{stem}.sh"), script.into()),
        ];
        files.extend(inputs.into_iter().map(|(name, text)| (name, text.into())));
        Ok((Synthesis::new(device, area, vec![placement], Vec::new()), files))
    }
}
