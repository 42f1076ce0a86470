//! A Wireshark dissector for compact frames, generated from the layout that the hardware is built from.

use std::path::{Path, PathBuf};

use csma_cam::frame::layout::{FIELDS, Field, HEADER_BYTES};
use csma_cam::{Design, FrameFormat};

use super::companion::Companion;
use crate::system::Result;
use crate::system::output::{self, OutputFile};

/// All that does not depend on the layout.
const BODY: &str = include_str!("dissector.lua");

/// Where the dissector of the capture `pcap` goes. A device or pipe gets none, nor does a capture that has its name.
pub(super) fn path(pcap: &Path) -> Option<PathBuf> {
    (!output::is_stream(pcap)).then(|| pcap.with_extension("lua")).filter(|path| path != pcap)
}

/// The dissector's file, if there is a capture and its frames need one.
pub(super) fn start(pcap: Option<&Path>, design: &Design) -> Result<Option<OutputFile>> {
    let path = pcap.and_then(path).filter(|_| design.parameters().frame == FrameFormat::Compact);
    let Some(path) = path else { return Ok(None) };
    Companion::create(&path, "--")?.map(|file| file.with_text(&text())).transpose()
}

fn text() -> String {
    format!(
        "-- Compact frames of csma-cam {}, in a capture of the link type USER0.\n\
         -- Open one with: wireshark -X lua_script:THIS_FILE CAPTURE\n\n\
         local HEADER_BYTES = {HEADER_BYTES}\n\
         local LAYOUT = {{\n{}}}\n\n{BODY}",
        env!("CARGO_PKG_VERSION"),
        FIELDS.iter().map(entry).collect::<String>()
    )
}

fn entry(field: &Field) -> String {
    let Field { name, summary, offset, bytes, mask, values, .. } = field;
    let (bits, first_bit) = (mask.count_ones(), 8 * *bytes as u32 - 1 - mask.ilog2());
    let values: Vec<String> = values.iter().map(|(value, name)| format!("[{value}] = {name:?}")).collect();
    format!(
        "    {{ name = {name:?}, summary = {summary:?}, offset = {offset}, bytes = {bytes}, mask = {mask:#x}, \
         first_bit = {first_bit}, bits = {bits}, values = {{{}}} }},\n",
        values.join(", ")
    )
}
