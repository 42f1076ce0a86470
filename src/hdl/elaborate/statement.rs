//! A kernel after translation: assignments and choices, with loops unrolled.
//!
//! A kernel reads a signal only after its last write, so every expression sees final values and the statements for
//! one signal mean the same without the others.

use std::collections::BTreeMap;

use super::graph::{Graph, UNREACHABLE};
use super::hierarchy::SignalId;
use crate::hdl::netlist::{NodeId, Op};

pub(crate) enum Statement {
    Assign { target: SignalId, value: NodeId },
    Choice(Choice),
}

/// An `if` with its `else if`s, or a `match`. The first arm whose test holds is taken.
pub(crate) struct Choice {
    /// What a `match` looks at. No two of its arms hold at once.
    pub subject: Option<NodeId>,
    pub arms: Vec<Arm>,
    /// What happens if no test holds; `None` where one always does.
    pub otherwise: Option<Vec<Statement>>,
    /// The one value of the subject that `otherwise` stands for, if it was an arm of its own.
    pub otherwise_label: Option<u64>,
}

pub(crate) struct Arm {
    pub test: NodeId,
    /// In a `match`, the value of the subject. `None` for `_`, which comes last.
    pub label: Option<u64>,
    pub body: Vec<Statement>,
}

/// The value of each signal that is assigned on every path.
pub(super) type Values = BTreeMap<SignalId, NodeId>;

/// Runs `statements` symbolically on `values`.
pub(super) fn execute(statements: &[Statement], graph: &mut Graph, values: &mut Values) {
    for statement in statements {
        match statement {
            Statement::Assign { target, value } => {
                values.insert(*target, *value);
            }
            Statement::Choice(choice) => *values = choose(choice, graph, values),
        }
    }
}

fn choose(choice: &Choice, graph: &mut Graph, before: &Values) -> Values {
    let mut after = |body: &[Statement]| {
        let mut values = before.clone();
        execute(body, graph, &mut values);
        values
    };
    let arms: Vec<Values> = choice.arms.iter().map(|arm| after(&arm.body)).collect();
    let otherwise = choice.otherwise.as_deref().map(after);
    let candidates = otherwise.as_ref().or(arms.first()).unwrap_or(before);

    let mut merged = Values::new();
    for (&signal, &candidate) in candidates {
        let Some(values) = arms.iter().map(|arm| arm.get(&signal).copied()).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let is_settled = otherwise.is_some() || values.iter().all(|&value| value == candidate);
        let fallback = if is_settled { candidate } else { graph.add(Op::Input(UNREACHABLE), 64) };
        let mut result = fallback;
        for (arm, value) in choice.arms.iter().zip(values).rev() {
            if choice.subject.is_none() || value != fallback {
                result = graph.add(Op::Mux(arm.test, value, result), 64);
            }
        }
        merged.insert(signal, result);
    }
    merged
}
