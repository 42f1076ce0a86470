//! The list of PHYs.

use super::chip::{self, Options};
use super::dynamic::DynPhy;
use super::manchester::{self, Manchester};
use super::mii::{self, Mii};
use super::rmii::{self, Rmii};
use crate::spec::{ConfigError, Medium, Parameters, Phy, Planned};

/// Fills in the clock and the PHY's part of `parameters`, settles its options, and adds what lies outside the pins to
/// `medium`. Returns what cannot work on this wire.
pub(crate) fn plan(parameters: &mut Parameters, options: Options, medium: &mut Medium) -> Planned<Vec<ConfigError>> {
    if parameters.link_input && parameters.phy != Phy::Rmii {
        let message =
            "only RMII needs it, since elsewhere a station hears itself; leave it out, or set cam.phy = \"rmii\"";
        return Err(ConfigError::new("cam.link_input", message));
    }
    match parameters.phy {
        Phy::Manchester => return manchester::plan(parameters, *options.clocks_per_bit, options.echo_bits, medium),
        Phy::Mii => mii::plan(parameters, *options.clocks_per_bit)?,
        Phy::Rmii => rmii::plan(parameters, options.clocks_per_bit)?,
    }
    chip::plan(parameters, options, medium)
}

/// Refuses a slot that the PHY cannot keep. `is_given` is whether the user has set it.
pub(crate) fn check_slot(parameters: &Parameters, is_given: bool) -> Planned {
    if parameters.phy.is_ethernet() { chip::check_slot(parameters.slot_bits, is_given) } else { Ok(()) }
}

/// The PHY of a design.
pub(crate) fn build(parameters: &Parameters) -> DynPhy {
    match parameters.phy {
        Phy::Manchester => DynPhy::new(Manchester::new(parameters)),
        Phy::Mii => DynPhy::new(Mii::new(parameters)),
        Phy::Rmii => DynPhy::new(Rmii::new(parameters)),
    }
}
