//! The scenarios that are built into the binary.

use crate::scenario::spelling;
use crate::system::{Error, Result};

macro_rules! embed {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../../scenarios/", $name, ".toml"))),)*]
    };
}

/// The name and text of each file in `scenarios/`.
const EMBEDDED: &[(&str, &str)] = embed! {
    "lesson/capture-effect",
    "lesson/second-collision",
    "lesson/unseen-collision",
    "machine",
    "machine-unicast",
    "mixed-segment",
    "papers/hainich",
    "papers/hainich-ethernet",
    "papers/kiesel-kuehn",
    "papers/labarre",
    "papers/mitre",
    "servos",
    "showcase",
    "starter",
    "waves/collision",
    "waves/dp-rotation",
    "waves/log-q",
    "waves/nak",
};

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    EMBEDDED.iter().map(|(name, _)| *name)
}

/// The text of the built-in scenario `name`.
pub(crate) fn embedded_text(name: &str) -> Result<&'static str> {
    let wanted = spelling::folded(name.strip_suffix(".toml").unwrap_or(name));
    let found = EMBEDDED.iter().find(|(name, _)| spelling::folded(name) == wanted);
    found
        .map(|(_, text)| *text)
        .ok_or_else(|| Error::input(spelling::unknown("built-in scenario", name, &names().collect::<Vec<_>>())))
}
