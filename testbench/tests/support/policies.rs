//! Splits a slow check of every policy in two. `tests/run` tries the main ones, and `tests/run long` the others.

use csma_cam::Policy;

/// Between them they have both frame formats, ACKs, and most of the CAM's blocks.
pub const MAIN: [Policy; 3] = [Policy::ETHERNET, Policy::LOG_Q, Policy::DP];

pub fn others() -> Vec<Policy> {
    Policy::ALL.iter().copied().filter(|policy| !MAIN.contains(policy)).collect()
}
