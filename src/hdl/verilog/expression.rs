//! Expressions of an exact width.

use super::module::Module;
use super::text;
use crate::hdl::elaborate::hierarchy::EnumType;
use crate::hdl::netlist::{NodeId, Op, mask};

/// An expression that is used twice gets a wire of its own if it has more operators than this.
const LARGEST_REPEAT: usize = 5;

/// How an expression is held together, which decides where it needs parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Primary,
    Unary,
    Comparison,
    Binary(&'static str),
    Choice,
}

struct Text(String, Shape);

impl Text {
    fn primary(text: String) -> Self {
        Self(text, Shape::Primary)
    }

    fn enclosed_unless(self, is_safe: impl Fn(Shape) -> bool) -> String {
        if self.1 == Shape::Primary || is_safe(self.1) { self.0 } else { format!("({})", self.0) }
    }

    fn operand(self) -> String {
        self.enclosed_unless(|shape| shape == Shape::Unary)
    }

    /// As part of a concatenation, into which another concatenation merges.
    fn part(self) -> String {
        let inner =
            self.0.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).filter(|_| self.1 == Shape::Primary);
        inner.unwrap_or(&self.0).to_owned()
    }

    fn joined(high: Self, low: Self) -> Self {
        Self::primary(format!("{{{}, {}}}", high.part(), low.part()))
    }
}

fn zeros(width: usize) -> Text {
    Text::primary(text::number(0, width))
}

impl<'a> Module<'a> {
    /// The low `width` bits of a node, on one line. A constant is named as a variant of `states`.
    pub(super) fn expression(&mut self, node: NodeId, width: usize, states: Option<&'a EnumType>) -> String {
        self.text(node, width, states).0
    }

    /// The same for the right side of an assignment, with its leading blank. A chain of choices gets a line for each.
    pub(super) fn right_side(&mut self, node: NodeId, width: usize, states: Option<&'a EnumType>) -> String {
        let mut lines = Vec::new();
        let mut rest = node;
        while let Op::Mux(select, a, b) = self.design.graph.op(rest)
            && (rest == node || !self.is_shared(rest))
            && self.keeps_low_bits(rest, width)
        {
            lines.push(self.choice_arm(select, a, width, states));
            rest = b;
        }
        lines.push(if rest == node { self.fresh(node, width, states).0 } else { self.expression(rest, width, states) });
        let separator = if lines.len() > 2 { "\n    " } else { " " };
        format!("{separator}{}", lines.join(separator))
    }

    /// A number, or the `localparam` for it if it is a variant.
    pub(super) fn constant(&mut self, value: u64, width: usize, states: Option<&'a EnumType>) -> String {
        self.parameters.variant(&mut self.names, value, width, states)
    }

    /// The enum that a node is a value of, if it is a signal.
    pub(super) fn states_of(&self, node: NodeId) -> Option<&'a EnumType> {
        match self.design.graph.op(node) {
            Op::Input(signal) => self.design.hierarchy.signals[signal].enum_type(),
            _ => None,
        }
    }

    /// Whether a choice gives the same `width` bits when its operands are simply written at that width.
    fn keeps_low_bits(&self, node: NodeId, width: usize) -> bool {
        let graph = &self.design.graph;
        let Op::Mux(_, a, b) = graph.op(node) else { return false };
        graph.width(node) >= width.min(graph.width(a).max(graph.width(b)))
    }

    fn choice_arm(&mut self, select: NodeId, value: NodeId, width: usize, states: Option<&'a EnumType>) -> String {
        let select = self.text(select, 1, None).enclosed_unless(|shape| shape != Shape::Choice);
        format!("{select} ? {} :", self.text(value, width, states).enclosed_unless(|shape| shape != Shape::Choice))
    }

    fn is_shared(&self, node: NodeId) -> bool {
        self.uses[node.index()] > 1 && self.operators(node, LARGEST_REPEAT + 1) > LARGEST_REPEAT
    }

    /// The operators in an expression, counted up to `limit`.
    fn operators(&self, node: NodeId, limit: usize) -> usize {
        let op = self.design.graph.op(node);
        let own = usize::from(!matches!(op, Op::Const(_) | Op::Input(_) | Op::Not(_) | Op::Slice(..)));
        op.operands()
            .fold(own, |sum, operand| if sum < limit { sum + self.operators(operand, limit - sum) } else { sum })
    }

    fn text(&mut self, node: NodeId, width: usize, states: Option<&'a EnumType>) -> Text {
        let own = self.design.graph.width(node);
        match self.is_shared(node) {
            true if width > own => Text::joined(zeros(width - own), self.bits_of(node, 0, own)),
            true => self.bits_of(node, 0, width),
            false => self.fresh(node, width, states),
        }
    }

    /// Some bits of a node. Verilog can only select from a name, so anything but a signal gets a wire.
    fn bits_of(&mut self, node: NodeId, offset: usize, width: usize) -> Text {
        let net = match self.design.graph.op(node) {
            Op::Input(signal) => self.net_of(signal),
            _ => self.part_for(node),
        };
        Text::primary(self.select(net, offset, width))
    }

    /// The node written out, even if it has a wire.
    fn fresh(&mut self, node: NodeId, width: usize, states: Option<&'a EnumType>) -> Text {
        let graph = &self.design.graph;
        let own = graph.width(node);
        match graph.op(node) {
            Op::Const(value) => Text::primary(match graph.origin(node) {
                Some(signal) => self.parameters.constant(&mut self.names, signal, value, width),
                None => self.constant(value & mask(width), width, states),
            }),
            Op::Mux(select, a, b) if self.keeps_low_bits(node, width) => {
                let first = self.choice_arm(select, a, width, states);
                Text(format!("{first} {}", self.expression(b, width, states)), Shape::Choice)
            }
            _ if width > own => Text::joined(zeros(width - own), self.fresh(node, own, None)),
            Op::Slice(a, 0) => self.text(a, width, states),
            Op::Slice(a, offset) => self.bits_of(a, offset, width),
            Op::Not(a) => self.inverse(a, width),
            Op::And(a, b) => self.binary(a, if width == 1 { "&&" } else { "&" }, b, width),
            Op::Or(a, b) => self.union(a, b, width),
            // Verilator 5.006 computes `!a ^ b ^ (c && d)` with the wrong polarity, and `!=` rightly.
            Op::Xor(a, b) if width == 1 => {
                let (left, right) = (self.text(a, 1, None).operand(), self.text(b, 1, None).operand());
                Text(format!("{left} != {right}"), Shape::Comparison)
            }
            Op::Xor(a, b) => self.binary(a, "^", b, width),
            Op::Add(a, b) => self.binary(a, "+", b, width),
            Op::Sub(a, b) => self.binary(a, "-", b, width),
            Op::Mul(a, b) => self.binary(a, "*", b, width),
            Op::Shl(a, b) => match graph.as_constant(b).map(|distance| distance as usize) {
                Some(distance) if distance >= width => zeros(width),
                Some(distance) => Text::joined(self.text(a, width - distance, None), zeros(distance)),
                None => self.shift(a, "<<", b, width),
            },
            Op::Shr(a, b) if width == graph.width(a) => self.shift(a, ">>", b, width),
            Op::Eq(a, b) => self.comparison(a, "==", b),
            Op::Lt(a, b) if graph.as_constant(a).is_some() => self.comparison(b, ">", a),
            Op::Lt(a, b) => self.comparison(a, "<", b),
            Op::Parity(a) => {
                let operand = self.text(a, graph.width(a), None).enclosed_unless(|_| false);
                Text::primary(format!("(^{operand})"))
            }
            Op::Input(_) | Op::Register(_) | Op::ReadData(_) | Op::Mux(..) | Op::Shr(..) => {
                self.bits_of(node, 0, width)
            }
        }
    }

    /// The width of a wire for a node, and what it is assigned, with its leading blank.
    pub(super) fn part_value(&mut self, node: NodeId) -> (usize, String) {
        if let Op::Shr(a, b) = self.design.graph.op(node) {
            let width = self.design.graph.width(a);
            return (width, format!(" {}", self.shift(a, ">>", b, width).0));
        }
        let width = self.demand.nodes[node.index()];
        (width, self.right_side(node, width, None))
    }

    fn inverse(&mut self, node: NodeId, width: usize) -> Text {
        let graph = &self.design.graph;
        match graph.op(node) {
            Op::Eq(a, b) if width == 1 && !self.is_shared(node) => self.comparison(a, "!=", b),
            Op::Lt(a, b) if width == 1 && !self.is_shared(node) => match graph.as_constant(a) {
                Some(_) => self.comparison(b, "<=", a),
                None => self.comparison(a, ">=", b),
            },
            _ => {
                let operand = self.text(node, width, None).enclosed_unless(|_| false);
                Text(format!("{}{operand}", if width == 1 { '!' } else { '~' }), Shape::Unary)
            }
        }
    }

    /// An or, written as a concatenation where one side is shifted clear of the other.
    fn union(&mut self, a: NodeId, b: NodeId, width: usize) -> Text {
        let graph = &self.design.graph;
        for (shifted, low) in [(a, b), (b, a)] {
            if let Op::Shl(high, distance) = graph.op(shifted)
                && let Some(distance) = graph.as_constant(distance).map(|distance| distance as usize)
                && (graph.width(low)..width).contains(&distance)
                && graph.width(shifted) >= width
            {
                return Text::joined(self.text(high, width - distance, None), self.text(low, distance, None));
            }
        }
        self.binary(a, if width == 1 { "||" } else { "|" }, b, width)
    }

    fn binary(&mut self, a: NodeId, operator: &'static str, b: NodeId, width: usize) -> Text {
        let is_logical = matches!(operator, "&&" | "||");
        let is_safe = |shape, is_left: bool| match shape {
            Shape::Comparison => is_logical,
            Shape::Binary(inner) => inner == operator && (is_left || is_logical),
            shape => shape == Shape::Unary,
        };
        let is_bitwise = matches!(operator, "&" | "|" | "^");
        let [left, right] = [(a, true), (b, false)].map(|(node, is_left)| {
            let text = if is_bitwise { self.mask_or_text(node, width) } else { self.text(node, width, None) };
            text.enclosed_unless(|shape| is_safe(shape, is_left))
        });
        Text(format!("{left} {operator} {right}"), Shape::Binary(operator))
    }

    /// An operand that is used bit by bit. A constant is then hexadecimal, or its `localparam` is.
    fn mask_or_text(&mut self, node: NodeId, width: usize) -> Text {
        let graph = &self.design.graph;
        let Op::Const(value) = graph.op(node) else { return self.text(node, width, None) };
        Text::primary(match graph.origin(node).filter(|_| value <= mask(width)) {
            Some(signal) => self.parameters.mask(&mut self.names, signal, value, width),
            None => text::pattern(value & mask(width), width),
        })
    }

    fn shift(&mut self, value: NodeId, operator: &'static str, distance: NodeId, width: usize) -> Text {
        let value = self.text(value, width, None).operand();
        let distance = self.text(distance, self.design.graph.width(distance), None).operand();
        Text(format!("{value} {operator} {distance}"), Shape::Binary(operator))
    }

    fn comparison(&mut self, a: NodeId, operator: &str, b: NodeId) -> Text {
        let width = self.design.graph.width(a).max(self.design.graph.width(b));
        let (left, right) = (self.text(a, width, None).operand(), self.text(b, width, self.states_of(a)).operand());
        Text(format!("{left} {operator} {right}"), Shape::Comparison)
    }
}
