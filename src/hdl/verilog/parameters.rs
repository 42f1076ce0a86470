//! The `localparam`s of a module: the states of its enums, and the constants that it reads.

use std::collections::BTreeMap;

use super::names::{Names, upper_snake_case};
use super::text;
use crate::hdl::elaborate::hierarchy::{BlockId, EnumType, Hierarchy, SignalId};
use crate::hdl::netlist::mask;

/// Those that the module's logic has named so far.
pub(super) struct Parameters<'a> {
    hierarchy: &'a Hierarchy,
    block: BlockId,
    /// The name for each enum, width and value.
    variants: BTreeMap<(&'a EnumType, usize, u64), String>,
    constants: BTreeMap<SignalId, Constant>,
}

struct Constant {
    name: String,
    /// The width at which it was first wanted.
    width: usize,
    value: u64,
    is_mask: bool,
}

impl<'a> Parameters<'a> {
    pub fn new(hierarchy: &'a Hierarchy, block: BlockId) -> Self {
        Self { hierarchy, block, variants: BTreeMap::new(), constants: BTreeMap::new() }
    }

    /// A number, or the `localparam` for it if it is a variant.
    pub fn variant(&mut self, names: &mut Names, value: u64, width: usize, states: Option<&'a EnumType>) -> String {
        let Some((states, variant)) = states.and_then(|states| Some((states, states.variants.get(value as usize)?)))
        else {
            return text::number(value, width);
        };
        let wanted = || upper_snake_case(&format!("{}_{variant}", states.name));
        self.variants.entry((states, width, value)).or_insert_with(|| names.claim(&wanted())).clone()
    }

    /// The low `width` bits of `signal`, which has this value throughout, by its name.
    pub fn constant(&mut self, names: &mut Names, signal: SignalId, value: u64, width: usize) -> String {
        if value > mask(width) {
            return text::number(value & mask(width), width);
        }
        let hierarchy = self.hierarchy;
        let constant = self.constants.entry(signal).or_insert_with(|| {
            let wire = &hierarchy.signals[signal];
            let owner = &hierarchy.blocks[wire.block].name;
            let wanted = if wire.block == self.block { wire.name.clone() } else { format!("{owner}_{}", wire.name) };
            Constant {
                name: names.claim(&upper_snake_case(wanted.trim_start_matches("r#"))),
                width,
                value,
                is_mask: false,
            }
        });
        if width > constant.width {
            format!("{{{}, {}}}", text::number(0, width - constant.width), constant.name)
        } else {
            text::select(&constant.name, constant.width, 0, width)
        }
    }

    /// The same for a constant that is used bit by bit, and fits `width`.
    pub fn mask(&mut self, names: &mut Names, signal: SignalId, value: u64, width: usize) -> String {
        let text = self.constant(names, signal, value, width);
        self.constants.entry(signal).and_modify(|constant| constant.is_mask = true);
        text
    }

    /// The declarations of the constants, and those of the states.
    pub fn declarations(&self) -> [Vec<String>; 2] {
        let declare =
            |name: &str, width, number: String| format!("localparam {}{name} = {number};", text::range(width));
        let constants = self.constants.iter().map(|(&signal, Constant { name, width, value, is_mask })| {
            let number = if *is_mask { text::pattern(*value, *width) } else { text::number(*value, *width) };
            text::commented(&self.hierarchy.signals[signal].comment.text, &declare(name, *width, number))
        });
        let variants =
            self.variants.iter().map(|(&(_, width, value), name)| declare(name, width, text::number(value, width)));
        [constants.collect(), variants.collect()]
    }
}
