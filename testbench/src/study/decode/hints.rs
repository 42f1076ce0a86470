//! What to try when a recording holds no frame.
//!
//! Each guess is played through the receiver, and a hint names only flags that then gave a frame.

use std::rc::Rc;

use csma_cam::{Design, FrameFormat};

use super::player::play;
use super::recording::{Extent, Reading, Recording};
use super::signal::{RATE_ERROR, Signal};
use super::text;
use super::timing::apparent_bit_s;
use crate::scenario::Draft;
use crate::system::{Error, Result};

/// The edges on which a guess is tried: more than two of Ethernet's longest frames have.
const TRIED_EDGES: usize = 1 << 16;
/// Edges that suggest a bit rate outside this more likely have their times in another unit.
const LIKELY_RATES: std::ops::RangeInclusive<f64> = 5e3..=2e8;
/// With fewer samples a bit, the steps alone move an edge further than any receiver allows.
const FEWEST_SAMPLES: f64 = 6.0;
/// A receiver with so many clocks a bit takes more stretch and jitter.
const FINE_CLOCKS: u64 = 16;

/// One difference from the user's command.
#[derive(Clone)]
struct Change {
    reason: String,
    /// The flag to pass, or without `is_added` to leave out.
    flag: String,
    is_added: bool,
    /// The key of the scenario that it sets, and the value.
    setting: Option<(&'static str, String)>,
}

impl Change {
    fn pass(reason: impl Into<String>, flag: impl Into<String>) -> Self {
        Self { reason: reason.into(), flag: flag.into(), is_added: true, setting: None }
    }

    fn leave_out(reason: &str, flag: &str) -> Self {
        Self { is_added: false, ..Self::pass(reason, flag) }
    }

    fn set(reason: impl Into<String>, key: &'static str, value: &str) -> Self {
        Self { setting: Some((key, value.into())), ..Self::pass(reason, format!("--set {key}={value}")) }
    }
}

#[derive(Clone)]
struct Guess {
    changes: Vec<Change>,
    /// The first edges, as those changes read them.
    line: Rc<(Extent, Vec<f64>)>,
}

/// What is said of a recording without a frame.
pub(super) enum Advice {
    Hint(String),
    /// Nothing helped. These sentences say what is known.
    Remarks(Vec<String>),
}

pub(super) fn advise(recording: &Recording, draft: &Draft, design: &Design, bit_s: f64) -> Result<Advice> {
    let mut guesses = readings(recording, None)?;
    let apparent_s = apparent_bit_s(guesses[0].line.1.as_chunks().0);
    if let Some((counted, change)) = with_sample_rate(recording, apparent_s, bit_s) {
        guesses.splice(..0, readings(&counted, Some(change))?);
    }
    let mut guesses: Vec<Guess> = guesses.into_iter().flat_map(|guess| with_bit_rate(guess, bit_s)).collect();
    for change in other_builds(draft, design) {
        let changed: Vec<Guess> = guesses.iter().map(|guess| guess.with(change.clone())).collect();
        guesses.extend(changed);
    }
    guesses.retain(|guess| !guess.changes.is_empty());
    guesses.sort_by_key(|guess| guess.changes.len());
    if let Some(guess) = guesses.iter().find(|guess| guess.gives_a_frame(draft)) {
        return Ok(Advice::Hint(guess.hint()));
    }

    let mut remarks =
        vec!["No other polarity, threshold, bit rate or frame format that was tried gives a frame.".to_owned()];
    if let Some(apparent_s) = apparent_s.filter(|apparent_s| !(0.8..1.25).contains(&(apparent_s / bit_s))) {
        let doubt = if LIKELY_RATES.contains(&apparent_s.recip()) { "" } else { " Are the times in another unit?" };
        remarks.push(format!("Note that {}.{doubt}", rates(apparent_s, bit_s)));
    } else if let Some(samples) = recording.step_s.map(|step_s| bit_s / step_s).filter(|&count| count < FEWEST_SAMPLES)
    {
        remarks.push(format!("The recording has only {samples:.1} samples a bit."));
    }
    Ok(Advice::Remarks(remarks))
}

/// The recording as the user reads it, and then with the other polarity and other thresholds.
fn readings(recording: &Recording, first: Option<Change>) -> Result<Vec<Guess>> {
    let own = recording.reading();
    let all = recording.readings();
    let guess = |(reading, edges): (&Reading, Vec<f64>)| {
        let polarity = (reading.invert != own.invert).then(|| match reading.invert {
            true => Change::pass("the line is active when it is low", "--invert"),
            false => Change::leave_out("the line is active when it is high", "--invert"),
        });
        let reason = "the threshold does not suit the signal";
        let threshold = (reading.threshold != own.threshold).then(|| match reading.threshold {
            Some(volts) => Change::pass(reason, format!("--threshold {volts}")),
            None => Change::leave_out(reason, "--threshold"),
        });
        let changes = [first.clone(), polarity, threshold].into_iter().flatten().collect();
        Guess { changes, line: Rc::new((recording.extent.clone(), edges)) }
    };
    Ok(all.iter().zip(recording.first_edges(&all, TRIED_EDGES)?).map(guess).collect())
}

/// The recording with its samples counted, if its own times are in doubt.
fn with_sample_rate(recording: &Recording, apparent_s: Option<f64>, bit_s: f64) -> Option<(Recording, Change)> {
    let (reason, rate) = match apparent_s {
        _ if recording.doubt.is_some() => ("the file's times have too few digits", recording.step_s?.recip()),
        Some(apparent_s) if !LIKELY_RATES.contains(&apparent_s.recip()) => {
            ("the file's times count samples, or are in another unit", apparent_s / (recording.step_s? * bit_s))
        }
        _ => return None,
    };
    let rate: f64 = format!("{rate:.2e}").parse().ok().filter(|&rate| rate >= 1.0)?;
    let flag = format!("--sample-rate {}", text::rate(rate, 3).replace(' ', "").replace("bit/s", "Hz"));
    Some((recording.at_rate(rate).ok()?, Change::pass(reason, flag)))
}

fn rates(apparent_s: f64, bit_s: f64) -> String {
    let (found, expected) = (text::rate(apparent_s.recip(), 3), text::rate(bit_s.recip(), 3));
    format!("the edges suggest about {found}, where the receiver runs at {expected}")
}

/// The guess at the user's bit rate, and at the one that its edges suggest, as far as each can be right.
fn with_bit_rate(guess: Guess, bit_s: f64) -> Vec<Guess> {
    // Any frame has enough edges to suggest one.
    let Some(apparent_s) = apparent_bit_s(guess.line.1.as_chunks().0) else { return Vec::new() };
    let is_other = (apparent_s / bit_s - 1.0).abs() > RATE_ERROR && apparent_s.recip() <= *LIKELY_RATES.end();
    let rate = text::rate(apparent_s.recip(), 3).replace(' ', "");
    let other = is_other.then(|| guess.with(Change::set(rates(apparent_s, bit_s), "cam.bit_rate", &rate)));
    // Glitches make the bits seem shorter, but nothing makes them seem much longer.
    (apparent_s < 1.5 * bit_s).then_some(guess).into_iter().chain(other).collect()
}

fn other_builds(draft: &Draft, design: &Design) -> Vec<Change> {
    let (reason, frame, policy) = match design.parameters().frame {
        FrameFormat::Ethernet => ("the frames are compact ones", "compact", "log-q"),
        _ => ("the frames are Ethernet's", "ethernet", "ethernet"),
    };
    let mut format = Change::set(reason, "cam.policy", policy);
    if draft.states("cam.frame") {
        format = Change::set(reason, "cam.frame", frame);
    } else if !draft.is_overridden("cam.policy") {
        format.flag = format!("--policy {policy}");
    }
    let reason = format!("the edges are too uneven for {} clocks a bit", design.parameters().clocks_per_bit);
    let finer = Change::set(reason, "cam.clocks_per_bit", &FINE_CLOCKS.to_string());
    [format].into_iter().chain((design.parameters().clocks_per_bit < FINE_CLOCKS).then_some(finer)).collect()
}

impl Guess {
    fn with(&self, change: Change) -> Self {
        Self { changes: [&self.changes[..], &[change]].concat(), line: Rc::clone(&self.line) }
    }

    /// A build that is refused gives none.
    fn gives_a_frame(&self, draft: &Draft) -> bool {
        let ((extent, edges), mut draft) = (&*self.line, draft.clone());
        let mut settings = self.changes.iter().filter_map(|change| change.setting.as_ref());
        let played = settings.try_for_each(|(key, value)| draft.set(key, value)).and_then(|()| {
            let scenario = draft.scenario()?;
            let mut stop = |signal: Signal| signal.frame().map_or(Ok(()), |_| Err(Error::Closed));
            let edges = |take: &mut dyn FnMut(f64) -> Result<()>| edges.iter().copied().try_for_each(take);
            play(extent, edges, &scenario.design()?, scenario.clock_hz(), &mut (), &mut stop)
        });
        matches!(played, Err(Error::Closed))
    }

    fn hint(&self) -> String {
        let reasons: Vec<&str> = self.changes.iter().map(|change| &*change.reason).collect();
        let steps = [(false, "leave out"), (true, "pass")].into_iter().filter_map(|(is_added, verb)| {
            let those = self.changes.iter().filter(|change| change.is_added == is_added);
            let flags: Vec<&str> = those.map(|change| &*change.flag).collect();
            (!flags.is_empty()).then(|| format!("{verb} {}", flags.join(" ")))
        });
        format!("{}; {}", reasons.join(", and "), steps.collect::<Vec<_>>().join(", and "))
    }
}
