//! Plays a recording of a real line through the CAM's own receiver, and says what it made of each signal.

mod hints;
mod listener;
mod player;
mod recording;
mod signal;
mod summary;
pub(crate) mod text;
mod timing;

pub(crate) use recording::{Probe, Recording};
pub(crate) use signal::Signal;
pub(crate) use summary::{Listing, Summary};

use crate::network::Observer;
use crate::scenario::Draft;
use crate::system::Result;
use hints::{Advice, advise};
use player::play;

/// Calls `report` with each signal as it ends. `observer` sees the receiver's cycles and the good frames.
pub(crate) fn decode(
    recording: &Recording,
    draft: &Draft,
    observer: &mut dyn Observer,
    report: &mut dyn FnMut(Signal) -> Result<()>,
) -> Result<Summary> {
    let scenario = draft.scenario()?;
    let (design, clock_hz) = (scenario.design()?, scenario.clock_hz());
    let mut summary = play(&recording.extent, |take| recording.edges(take), &design, clock_hz, observer, report)?;
    if summary.frames == 0 {
        match advise(recording, draft, &design, scenario.cam.bit_rate.0.recip())? {
            Advice::Hint(hint) => summary.hints.push(hint),
            Advice::Remarks(remarks) => summary.remarks = remarks,
        }
    }
    Ok(summary)
}
