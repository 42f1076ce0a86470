//! The `[expect]` table: the limits by which a run passes or fails.

use serde::{Deserialize, Deserializer, Serialize};

use super::limits::within;
use super::units::{from_text, shifted, split_number};
use crate::system::Result;

/// What a run must achieve. The counts are of the whole run, summed over `runs`.
///
/// A run that collapses or gets stuck fails whatever the table holds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Expect {
    /// The most frames that may miss their source's `deadline`.
    pub late: Option<u64>,
    /// The most of those that may be between stations that no fault names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub late_healthy: Option<u64>,
    /// The most frames that may fail to arrive while their sender believes that they did.
    pub lost: Option<u64>,
    /// The most frames that may fail to arrive with their sender told.
    pub failed: Option<u64>,
    /// The most frames that may reach a host again.
    pub duplicated: Option<u64>,
    /// The most frames that may reach a host with wrong bytes, or reach the wrong host.
    pub corrupted: Option<u64>,
    /// The most frames that may still be on their way when the run ends.
    pub pending: Option<u64>,
    /// The least share of the time that must carry delivered frames.
    #[serde(deserialize_with = "share")]
    pub throughput: Option<f64>,
}

impl Expect {
    pub(super) fn check(&self) -> Result<()> {
        self.throughput.map_or(Ok(()), |share| within("expect.throughput", share, 0.0..=1.0))
    }
}

/// `0.6` or `"60%"`.
struct Share(f64);

impl std::str::FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match split_number(text, "60%")? {
            (share, "") => Ok(Self(share)),
            (percent, "%") => Ok(Self(shifted(percent, -2))),
            _ => Err(format!("`{text}` is no share of the line; write it like 0.6 or \"60%\"")),
        }
    }
}

impl<'de> Deserialize<'de> for Share {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, "a share of the line such as 0.6")
    }
}

fn share<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::deserialize(deserializer)?.map(|Share(share)| share))
}
