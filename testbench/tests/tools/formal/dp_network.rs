//! No reserved slot of a small `dp` network sees a collision.
//!
//! This proof is bounded: an inductive one would have to explain three CRCs. But the hosts have few choices, so every
//! state up to a depth is simply visited.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::aiger::Aiger;
use super::model::Model;
use crate::builds::design;
use crate::planted::replace_once;

const NETWORK: &str =
    "policy=dp cam.ack=none stations=3 payload=6 cam.buffer_bytes=8 wire.topology=equal wire.delay=25ns";
/// Cycles from the reset: a collision, its reserved slots, a frame, a change of priority and the next reserved slots.
const DEPTH: usize = 2600;
/// Each state is stepped with every choice of the three hosts, in eight neighbouring runs.
const CHOICES: [u64; 3] = [0xAAAA_AAAA_AAAA_AAAA, 0xCCCC_CCCC_CCCC_CCCC, 0xF0F0_F0F0_F0F0_F0F0];

/// Two 64-bit hashes: among millions of states, the chance that two share them is below 10^-24.
fn fingerprint(state: &[u64]) -> [u64; 2] {
    [0_u8, 1].map(|salt| {
        let mut hasher = DefaultHasher::new();
        (salt, state).hash(&mut hasher);
        hasher.finish()
    })
}

/// The number of states and whether the cover is among them, or the depth at which the property breaks.
fn explore(aiger: &mut Aiger) -> Result<(usize, bool), usize> {
    (0..3).for_each(|host| aiger.set(&format!("offer[{host}]"), CHOICES[host]));
    let latches = aiger.next_state().len();
    let (mut frontier, mut seen, mut is_covered) = (vec![vec![0_u64; latches.div_ceil(64)]], HashSet::new(), false);
    for depth in 0..DEPTH {
        for states in std::mem::take(&mut frontier).chunks(8) {
            let mut planes = vec![0; latches];
            for (place, state) in states.iter().cycle().take(8).enumerate() {
                for (latch, plane) in planes.iter_mut().enumerate() {
                    *plane |= ((state[latch / 64] >> (latch % 64) & 1) * 0xFF) << (8 * place);
                }
            }
            aiger.load(&planes);
            aiger.evaluate();
            if aiger.get("broken_reserved") != 0 {
                return Err(depth);
            }
            is_covered |= aiger.get("covered_reserved") != 0;
            let planes = aiger.next_state();
            let differs = planes.iter().fold(0x0101_0101_0101_0101, |differs, plane| differs | plane ^ plane << 1);
            for run in (0..8 * states.len()).filter(|run| differs >> run & 1 == 1) {
                let word = |planes: &[u64]| planes.iter().rev().fold(0, |word, plane| word << 1 | plane >> run & 1);
                let state: Vec<u64> = planes.chunks(64).map(word).collect();
                if seen.insert(fingerprint(&state)) {
                    frontier.push(state);
                }
            }
        }
    }
    Ok((seen.len(), is_covered))
}

fn network(verilog: &str) -> Aiger {
    Model::new(verilog, "dp_network", &["DELAY_CLOCKS=2".into()]).graph()
}

#[test]
#[ignore = "long"]
fn no_reserved_slot_sees_a_collision() {
    let (states, is_covered) = explore(&mut network(&design(NETWORK).verilog("cam").unwrap())).unwrap();
    println!("{states} states");
    assert!(is_covered);
}

#[test]
#[ignore = "long"]
fn two_stations_of_one_priority_are_found() {
    let verilog = design(NETWORK).verilog("cam").unwrap();
    let planted = replace_once(&verilog, ".own_slot(rotation_own_priority)", ".own_slot(rotation_own_priority | 2'd1)");
    assert!(explore(&mut network(&planted)).is_err());
}
