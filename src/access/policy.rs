//! The list of policies, and their names in files.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{AccessPolicy, cf, csma, dp, ethernet, slotted};
use crate::plan::{Plan, Planned};
use crate::{Ack, ConfigError, Design, FrameFormat};

/// A rule for who may send when: a name, and a way to build its hardware. Policies of one name are equal.
#[derive(Clone, Copy)]
pub struct Policy {
    pub(super) name: &'static str,
    pub(super) summary: &'static str,
    /// The table under `[cam]` that it reads.
    pub(super) table: &'static str,
    pub(super) plan: fn(&mut Plan) -> Planned,
    pub(super) build: fn(&Design) -> Box<dyn AccessPolicy>,
}

impl Policy {
    /// IEEE 802.3 half duplex.
    pub const ETHERNET: Self = ethernet::POLICY;
    /// Binary exponential back-off with a global count of collisions.
    pub const BEB_GC: Self = slotted::BEB_GC;
    /// Hainich's CSMA-C.
    pub const CSMA_C: Self = slotted::CSMA_C;
    /// Hainich's adaptive weight.
    pub const ADAPTIVE: Self = slotted::ADAPTIVE;
    /// Hainich's CSMA-Q.
    pub const CSMA_Q: Self = slotted::CSMA_Q;
    /// Hainich's Loglog.
    pub const LOGLOG: Self = slotted::LOGLOG;
    /// Hainich's Log-Q.
    pub const LOG_Q: Self = slotted::LOG_Q;
    /// Kiesel and Kuehn's CSMA-CD with dynamic priorities.
    pub const DP: Self = dp::POLICY;
    /// LaBarre's listen-before-talk and listen-while-talk.
    pub const CSMA: Self = csma::CSMA;
    /// Pure ALOHA.
    pub const ALOHA: Self = csma::ALOHA;
    /// Slotted ALOHA.
    pub const SLOTTED_ALOHA: Self = csma::SLOTTED_ALOHA;
    /// Collision-free CSMA.
    pub const CF: Self = cf::POLICY;

    /// Every policy of this library.
    pub const ALL: &[Self] = &[
        Self::ETHERNET,
        Self::BEB_GC,
        Self::CSMA_C,
        Self::ADAPTIVE,
        Self::CSMA_Q,
        Self::LOGLOG,
        Self::LOG_Q,
        Self::DP,
        Self::CSMA,
        Self::ALOHA,
        Self::SLOTTED_ALOHA,
        Self::CF,
    ];

    /// A policy of your own. By default it gets compact frames without acknowledgment, collision detection, and the
    /// shortest slot that outlasts every collision. Give it a name that no other policy has.
    pub const fn new(name: &'static str, summary: &'static str, build: fn(&Design) -> Box<dyn AccessPolicy>) -> Self {
        Self { name, summary, table: "", plan: plan_custom, build }
    }

    /// Its name in scenarios.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    pub(crate) fn plan(&self, plan: &mut Plan) -> Planned {
        (self.plan)(plan)
    }

    pub(crate) fn build(&self, design: &Design) -> Box<dyn AccessPolicy> {
        (self.build)(design)
    }

    /// Whether the options in `[cam.TABLE]` have an effect.
    pub(crate) fn reads_table(&self, table: &str, frame: FrameFormat) -> bool {
        table == self.table || (table == "ethernet" && frame == FrameFormat::Ethernet)
    }
}

fn plan_custom(plan: &mut Plan) -> Planned {
    plan.frames(FrameFormat::Compact, Ack::None)?;
    let slot = plan.collision_slot(1)?;
    plan.gap(slot / 5, 1)?;
    plan.parameters.longest_silence_bits = 4096 * slot;
    Ok(())
}

impl PartialEq for Policy {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Policy {}

impl fmt::Display for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name)
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name)
    }
}

/// Finds one of [`Policy::ALL`], whatever the case and the marks between the words.
impl FromStr for Policy {
    type Err = ConfigError;

    fn from_str(text: &str) -> Result<Self, ConfigError> {
        let bare = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
        let wanted = bare(text);
        if let Some(policy) = Self::ALL.iter().find(|policy| bare(policy.name) == wanted) {
            return Ok(*policy);
        }
        let shown: String = text.chars().take(40).collect();
        let likeness = |policy: &&Self| strsim::jaro_winkler(&bare(policy.name), &bare(&shown));
        let nearest = Self::ALL.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let hint = nearest.filter(|policy| likeness(policy) > 0.7).map(|policy| format!("did you mean `{policy}`? "));
        let names: Vec<_> = Self::ALL.iter().map(Self::name).collect();
        let message = format!(
            "unknown policy `{}`; {}the policies are {}",
            shown.escape_debug(),
            hint.unwrap_or_default(),
            names.join(", ")
        );
        Err(ConfigError::new("cam.policy", message))
    }
}

impl Serialize for Policy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}

impl<'de> Deserialize<'de> for Policy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(|error: ConfigError| serde::de::Error::custom(error.message))
    }
}
