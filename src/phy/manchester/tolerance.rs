//! How far a line may move the edges.

use crate::spec::{ConfigError, Medium, Parameters};

/// The stretch and the jitter that the receiver is sure to follow, each alone, as shares of a bit.
///
/// Together they share the room: half of one leaves half of the other. The figures lie just within what
/// `csma tolerance` measures, and a test holds the generated Verilog to them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tolerance {
    /// Active pulses may be longer or shorter by this.
    pub stretch: f64,
    /// Each edge may move by this, either way.
    pub jitter: f64,
}

/// From this many clocks a bit on, the receiver has its full tolerance.
const FINE_CLOCKS_PER_BIT: u64 = 16;

impl Tolerance {
    /// The tolerance when no clock is further than `clock_ppm` from the nominal rate.
    pub fn new(clocks_per_bit: u64, clock_ppm: f64) -> Self {
        let (stretch, jitter) = if clocks_per_bit < FINE_CLOCKS_PER_BIT { (0.23, 0.11) } else { (0.32, 0.1375) };
        let apart = 2e-6 * clock_ppm;
        // An edge of each kind comes every two bits. But jitter hides a drift until an edge happens to show it.
        Self { stretch: (stretch - 2.0 * apart).max(0.0), jitter: (jitter * (1.0 - 60.0 * apart)).max(0.0) }
    }

    /// How much of the tolerance a line takes: at most 1 if the receiver follows it.
    pub fn load(&self, stretch: f64, jitter: f64) -> f64 {
        let share = |value: f64, limit: f64| if value == 0.0 { 0.0 } else { value.abs() / limit };
        share(stretch, self.stretch) + share(jitter, self.jitter)
    }
}

/// The hazard of a line that the receiver cannot follow.
pub(super) fn hazard(clocks_per_bit: u64, medium: &Medium) -> Option<ConfigError> {
    let [stretch, jitter] =
        [medium.widest_stretch_clocks(), medium.jitter_clocks].map(|clocks| clocks / clocks_per_bit as f64);
    let tolerance = Tolerance::new(clocks_per_bit, medium.clock_ppm);
    let load = tolerance.load(stretch, jitter);
    // A line right at the limit must not fail by a rounding error.
    if load <= 1.0 + 1e-9 {
        return None;
    }
    if load.is_infinite() {
        let message = "clocks this far apart leave the receiver no room for stretch or jitter; use at most 5,000 ppm";
        return Some(ConfigError::new("wire.clock_ppm", message));
    }
    let percent = |share: f64| format!("{:.1}%", 100.0 * share);
    let mut fix = match medium.bit_rate {
        Some(rate) => format!("use cam.bit_rate = \"{}\" or less", rate_text(rate / load)),
        None => format!("divide the bit rate by at least {}", (100.0 * load).ceil() / 100.0),
    };
    if Tolerance::new(FINE_CLOCKS_PER_BIT, medium.clock_ppm).load(stretch, jitter) <= 1.0 {
        fix += &format!(", or cam.clocks_per_bit = {FINE_CLOCKS_PER_BIT}");
    }
    let message = format!(
        "the receiver cannot follow this line: its stretch is {} of a bit and its jitter {}, and at {clocks_per_bit} \
         clocks a bit the limit is {} of stretch, {} of jitter, or a share of each; {fix}",
        percent(stretch),
        percent(jitter),
        percent(tolerance.stretch),
        percent(tolerance.jitter),
    );
    Some(ConfigError::new("cam.bit_rate", message))
}

/// The warning that a transceiver may release the line within a jam, which an active bit may precede.
pub(crate) fn time_out_warning(parameters: &Parameters, medium: &Medium) -> Option<ConfigError> {
    let time_out_bits = medium.time_out_clocks? as f64 / parameters.clocks_per_bit as f64;
    let active_bits = (parameters.jam_bits + 1) as f64;
    (active_bits > time_out_bits).then(|| {
        let mut fix = String::from("use a part with a longer time-out");
        if let Some(rate) = medium.bit_rate.filter(|_| time_out_bits > 0.0) {
            // The text is rounded down, by up to a tenth.
            fix += &format!(", or cam.bit_rate = \"{}\" or more", rate_text(1.1 * rate * active_bits / time_out_bits));
        }
        let message = format!(
            "a jam holds the line active for up to {active_bits} bits, and the transceiver's dominant time-out may \
             release it after {time_out_bits:.1}; {fix}"
        );
        ConfigError::new("cam.jam_bits", message)
    })
}

/// A rate as a scenario spells it, rounded down to two digits.
fn rate_text(rate: f64) -> String {
    let (scale, unit) =
        [(1e6, "Mbit/s"), (1e3, "kbit/s")].into_iter().find(|&(scale, _)| rate >= scale).unwrap_or((1.0, "bit/s"));
    let decimals = 1 - (rate / scale).log10().floor() as i32;
    let rounded = (rate / scale * 10_f64.powi(decimals)).floor() / 10_f64.powi(decimals);
    format!("{rounded:.*} {unit}", decimals.max(0) as usize)
}
