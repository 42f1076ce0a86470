//! The releases, and the fixtures in `tests/released` that each one's own `csma` wrote.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Release {
    V0_1,
    V0_2,
}

impl Release {
    pub const ALL: [Self; 2] = [Self::V0_1, Self::V0_2];

    pub fn path(self, name: &str) -> PathBuf {
        let folder = match self {
            Self::V0_1 => "tests/released",
            Self::V0_2 => "tests/released/0.2.0",
        };
        Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name)
    }

    pub fn text(self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name} of {self:?}: {cause}"))
    }
}
