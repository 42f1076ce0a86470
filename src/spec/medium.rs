//! What a CAM must know of the network that it will join.

use super::check::{ConfigError, Planned};

/// The wire and its users, as far as they decide a CAM's default timing and whether given timing is safe.
///
/// Start from [`Medium::default`], eight stations on a bus of 80 clocks, and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Medium {
    /// Stations on the wire.
    pub stations: u64,
    /// The longest delay from one station to another.
    pub one_way_clocks: u64,
    /// What a slot must cover: twice `one_way_clocks` on a cable, three times where all pairs are equally far apart.
    pub round_trip_clocks: u64,
    /// The longest delay from a station back to itself.
    pub echo_clocks: u64,
    /// No clock is further than this from the nominal rate.
    pub clock_ppm: f64,
    /// The longest payload that hosts send. It sizes retry delays and the slot of `slotted-aloha`.
    pub longest_payload_bytes: u64,
    /// What the transceivers add to every path, a station's echo too. The three delays above leave it out.
    pub loop_delay_clocks: f64,
    /// How much longer than it was sent an active pulse arrives, on the path where that is least. Shorter if negative.
    pub least_stretch_clocks: f64,
    /// The same on the path where it is most.
    pub most_stretch_clocks: f64,
    /// Each edge moves by up to this, either way.
    pub jitter_clocks: f64,
    /// The transceivers may release a line that has been active for longer, as those for CAN do.
    pub time_out_clocks: Option<u64>,
    /// Bits a second. Only messages use it, to name a rate that works.
    pub bit_rate: Option<f64>,
}

impl Default for Medium {
    fn default() -> Self {
        Self {
            stations: 8,
            one_way_clocks: 80,
            round_trip_clocks: 160,
            echo_clocks: 0,
            clock_ppm: 0.0,
            longest_payload_bytes: 64,
            loop_delay_clocks: 0.0,
            least_stretch_clocks: 0.0,
            most_stretch_clocks: 0.0,
            jitter_clocks: 0.0,
            time_out_clocks: None,
            bit_rate: None,
        }
    }
}

impl Medium {
    /// The most by which any path changes the width of a pulse.
    pub(crate) fn widest_stretch_clocks(&self) -> f64 {
        self.least_stretch_clocks.abs().max(self.most_stretch_clocks.abs())
    }

    /// The same medium with delays that run from pin to pin, for the edge that the transceivers delay most.
    pub(crate) fn pin_to_pin(&self) -> Planned<Self> {
        let times = [
            ("wire.loop_delay", self.loop_delay_clocks),
            ("wire.stretch", self.least_stretch_clocks.abs()),
            ("wire.stretch", self.most_stretch_clocks.abs()),
            ("wire.jitter", self.jitter_clocks),
        ];
        if let Some((key, clocks)) = times.into_iter().find(|(_, clocks)| !(0.0..=1e12).contains(clocks)) {
            return Err(ConfigError::new(key, format!("{clocks} clocks is out of range; use 0 to 10^12")));
        }
        if self.bit_rate.is_some_and(|rate| !(rate.is_finite() && rate > 0.0)) {
            return Err(ConfigError::new("cam.bit_rate", "the bit rate must be more than 0"));
        }
        let added = (self.loop_delay_clocks + self.widest_stretch_clocks() + self.jitter_clocks).ceil() as u64;
        Ok(Self {
            one_way_clocks: self.one_way_clocks.saturating_add(added),
            // Twice even where the cable counts three times: a sender's own echo is as late as what the others hear.
            round_trip_clocks: self.round_trip_clocks.saturating_add(2 * added),
            echo_clocks: self.echo_clocks.saturating_add(added),
            loop_delay_clocks: 0.0,
            ..self.clone()
        })
    }
}
