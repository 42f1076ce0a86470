//! Refusing an option, with the cause and the fix.

use std::ops::RangeInclusive;

/// No time in a design is longer than this.
pub(crate) const LONGEST_BITS: u64 = 1_000_000;

pub(crate) type Planned<T = ()> = Result<T, ConfigError>;

/// A setting that is refused, or one that builds but cannot work on the wire.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{key}: {message}")]
#[non_exhaustive]
pub struct ConfigError {
    /// The scenario key at fault, such as `cam.slot_bits`.
    pub key: &'static str,
    /// The cause and the fix.
    pub message: String,
}

impl ConfigError {
    /// An error about the scenario key `key`.
    pub fn new(key: &'static str, message: impl Into<String>) -> Self {
        Self { key, message: message.into() }
    }

    /// The hazard of a time in bits that is below `safe`, if it is. `trouble` is what it causes.
    pub(crate) fn too_short(key: &'static str, bits: u64, safe: u64, trouble: &str) -> Option<Self> {
        let message = || format!("{bits} bits is too short for this wire: {trouble}; use at least {safe}");
        (bits < safe).then(|| Self::new(key, message()))
    }
}

/// Checks a value against its range.
///
/// # Errors
/// It is outside; the error names `key` and the range.
pub fn within(key: &'static str, value: u64, range: RangeInclusive<u64>) -> Result<u64, ConfigError> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(ConfigError::new(key, format!("{value} is out of range; use {} to {}", range.start(), range.end())))
}

/// The value of an optional key, which becomes `default` if it was left out.
///
/// # Errors
/// It is outside `range`.
pub fn settle(
    key: &'static str,
    given: &mut Option<u32>,
    default: u64,
    range: RangeInclusive<u64>,
) -> Result<u64, ConfigError> {
    if given.is_none() && default > *range.end() {
        let message = format!(
            "this network needs {default}, and the limit is {}; use a shorter wire, a lower bit rate or better clocks",
            range.end()
        );
        return Err(ConfigError::new(key, message));
    }
    let value = within(key, given.map_or(default.max(*range.start()), u64::from), range)?;
    *given = Some(value as u32);
    Ok(value)
}
