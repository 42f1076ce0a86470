//! `--frames-csv`: one row for each frame, written when its fate is known.

use std::path::Path;

use csma_cam::FrameFormat;

use crate::network::{FrameRecord, Outcome};
use crate::render::words::ethernet_address;
use crate::scenario::Scenario;
use crate::system::Result;
use crate::system::output::OutputFile;

/// No field holds a user's text, so none needs quoting.
const HEADER: &str = "station,number,destination,payload_bytes,outcome,status,attempts,collisions,access_wait_frames,\
                      arrival_s,head_s,start_s,end_s,done_s,source,latency_s,late\n";

pub(super) struct FramesCsv {
    file: OutputFile,
    clock_hz: f64,
    is_ethernet: bool,
}

impl FramesCsv {
    /// `scenario` is resolved.
    pub fn create(path: &Path, scenario: &Scenario) -> Result<Self> {
        let mut file = OutputFile::create(path)?;
        file.put(HEADER)?;
        let is_ethernet = scenario.cam.config.frame == Some(FrameFormat::Ethernet);
        Ok(Self { file, clock_hz: scenario.clock_hz(), is_ethernet })
    }

    pub fn add(&mut self, frame: &FrameRecord) -> Result<()> {
        let time =
            |cycle: Option<u64>| cycle.map(|cycle| (cycle as f64 / self.clock_hz).to_string()).unwrap_or_default();
        let row = [
            frame.station.to_string(),
            frame.number.to_string(),
            if self.is_ethernet { ethernet_address(frame.destination) } else { frame.destination.to_string() },
            frame.payload_bytes.to_string(),
            frame.outcome.name().to_owned(),
            frame.status.map(|status| status.to_string()).unwrap_or_default(),
            frame.attempts.to_string(),
            frame.collisions.to_string(),
            frame.access_wait_frames.to_string(),
            time(Some(frame.arrival)),
            time(frame.head),
            time(frame.transmission.map(|(start, _)| start)),
            time(frame.transmission.map(|(_, end)| end)),
            time(frame.done),
            frame.source.map(|number| number.to_string()).unwrap_or_default(),
            time((frame.outcome == Outcome::Delivered).then_some(frame.age)),
            u8::from(frame.is_late).to_string(),
        ];
        self.file.put(row.join(",") + "\n")
    }

    pub fn into_file(self) -> OutputFile {
        self.file
    }
}
