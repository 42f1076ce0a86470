//! The cheapest way to compute each of the 256 functions of three bits.

use std::sync::LazyLock;

use super::program::Function;

/// The truth tables of the first, second and third operand.
pub const OPERAND_TABLES: [u8; 3] = [0xAA, 0xCC, 0xF0];

/// The truth table of `table` applied to three other functions.
pub fn compose(table: u8, operands: [u8; 3]) -> u8 {
    let choose = |select: u8, high: u8, low: u8| select & high | !select & low;
    let row = |index: usize| (table >> index & 1).wrapping_neg();
    let pair = |index| choose(operands[0], row(index + 1), row(index));
    let half = |index| choose(operands[1], pair(index + 2), pair(index));
    choose(operands[2], half(4), half(0))
}

/// The operations that a kernel has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    /// AND, AND NOT, OR and XOR.
    Binary,
    /// Also any function of three operands.
    Ternary,
}

/// How to compute a truth table.
#[derive(Clone, Copy, Debug)]
pub enum Formula {
    Constant(bool),
    Operand(usize),
    /// A function of two other truth tables.
    Binary(Function, u8, u8),
    /// One [`Function::Table`].
    Ternary,
}

impl InstructionSet {
    /// The operations that `table` takes.
    pub fn cost(self, table: u8) -> u8 {
        match self {
            Self::Binary => CHEAPEST[usize::from(table)].0,
            Self::Ternary => CHEAPEST[usize::from(table)].0.min(1),
        }
    }

    pub fn formula(self, table: u8) -> Formula {
        match CHEAPEST[usize::from(table)] {
            (2.., _) if self == Self::Ternary => Formula::Ternary,
            (_, formula) => formula,
        }
    }
}

/// The shortest formula of binary operations for each table, with its length, found shortest first.
static CHEAPEST: LazyLock<[(u8, Formula); 256]> = LazyLock::new(|| {
    let mut best = [(u8::MAX, Formula::Ternary); 256];
    best[0x00] = (0, Formula::Constant(false));
    best[0xFF] = (0, Formula::Constant(true));
    for (index, table) in OPERAND_TABLES.into_iter().enumerate() {
        best[usize::from(table)] = (0, Formula::Operand(index));
    }
    let mut length = 0;
    while best.iter().any(|entry| entry.0 == u8::MAX) {
        length += 1;
        let known: Vec<(u8, u8)> = (0..=255).zip(best.map(|entry| entry.0)).filter(|entry| entry.1 < length).collect();
        for &(a, a_length) in &known {
            for &(b, _) in known.iter().filter(|entry| a_length + entry.1 + 1 == length) {
                let results =
                    [(Function::And, a & b), (Function::AndNot, !a & b), (Function::Or, a | b), (Function::Xor, a ^ b)];
                for (function, table) in results {
                    if best[usize::from(table)].0 > length {
                        best[usize::from(table)] = (length, Formula::Binary(function, a, b));
                    }
                }
            }
        }
    }
    best
});
