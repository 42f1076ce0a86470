//! Expressions, with the widths that Rust gives them.
//!
//! The syntax tree has no types, and `.val()`, `.into()`, `.index()` and `.to_bits()` leave no trace in it. So a
//! signal brings its width, and a literal or an enum's variant waits for the operand or target beside it.

use rust_hdl_core::ast::{VerilogExpression as Expression, VerilogOp, VerilogOpUnary};

use super::hierarchy::{EnumType, Wire};
use super::index::loop_value;
use super::kernel::Kernel;
use crate::hdl::error::HdlError;
use crate::hdl::netlist::{NodeId, Op, mask};
use crate::hdl::primitive::literal_value;

/// A value whose width is known.
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub node: NodeId,
    /// The width of its Rust type. The node may be narrower.
    pub width: usize,
    pub enum_type: Option<&'a EnumType>,
    /// Whether it comes from an operator whose result depends on that width.
    wraps: bool,
}

enum Value<'a> {
    Typed(Typed<'a>),
    Integer(u64),
    /// A path that is no signal, so it had better be a variant.
    Path(String),
}

const SIGNED: &str = "signed arithmetic is not supported; keep the value in `Bits` with a bias";
const INDEX_ARITHMETIC: &str = "it does arithmetic on an `.index()`, whose width RustHDL does not record; compute in \
                                `Bits`, with `bit_cast` where widths differ";

impl<'a> Kernel<'a> {
    /// An expression that is stored in `target`.
    pub(super) fn value_for(&mut self, target: &'a Wire, expression: &Expression) -> Result<NodeId, HdlError> {
        let value = self.value(expression)?;
        let value = self.beside(value, target.width, target.enum_type())?;
        if value.width != target.width && value.wraps {
            return Err(self.error(INDEX_ARITHMETIC));
        }
        Ok(self.graph.cut(value.node, target.width))
    }

    /// An expression with nothing beside it to give it a width.
    pub(super) fn alone(&mut self, expression: &Expression) -> Result<Typed<'a>, HdlError> {
        let value = self.value(expression)?;
        self.beside(value, 64, None)
    }

    /// The number of a variant, which is looked for in `expected` or else in every enum of the design.
    pub(super) fn variant(&self, path: &str, expected: Option<&EnumType>) -> Result<u64, HdlError> {
        let mut segments = path.rsplit('$');
        let (name, type_name) = (segments.next().unwrap_or_default(), segments.next());
        let position = |enum_type: &EnumType| enum_type.variants.iter().position(|variant| variant == name);
        let found = if let Some(expected) = expected {
            position(expected)
        } else {
            let all = self.hierarchy.signals.iter().filter_map(Wire::enum_type);
            let mut positions = all.filter(|candidate| Some(&*candidate.name) == type_name).filter_map(position);
            positions.next().filter(|&first| positions.all(|other| other == first))
        };
        found.map(|position| position as u64).ok_or_else(|| {
            self.error(format!(
                "`{}` is neither a signal of this block or a child, nor a variant of a signal's enum; pass a Rust \
                 constant in a `Constant` field",
                path.replace('$', "::")
            ))
        })
    }

    fn beside(&mut self, value: Value<'a>, width: usize, states: Option<&'a EnumType>) -> Result<Typed<'a>, HdlError> {
        let number = match value {
            Value::Typed(typed) => return Ok(typed),
            Value::Integer(number) => number,
            Value::Path(path) => self.variant(&path, states)?,
        };
        if number > mask(width) {
            return Err(self.error(format!("the literal {number} does not fit in {width} bits")));
        }
        Ok(Typed { node: self.graph.constant(number), width, enum_type: states, wraps: false })
    }

    fn typed(&mut self, op: Op, width: usize) -> Value<'a> {
        let wraps = matches!(op, Op::Add(..) | Op::Sub(..) | Op::Mul(..) | Op::Shl(..) | Op::Not(_));
        Value::Typed(Typed { node: self.graph.add(op, width), width, enum_type: None, wraps })
    }

    fn value(&mut self, expression: &Expression) -> Result<Value<'a>, HdlError> {
        Ok(match expression {
            Expression::Signal(name) => self.named(name)?,
            Expression::Literal(literal) => {
                let (text, number) = (format!("{literal:x}"), literal_value(literal));
                match text.split_once("'h") {
                    Some(("1", _)) => self.typed(Op::Const(number), 1),
                    Some((_, digits)) if digits.len() <= 16 && !digits.starts_with('-') => Value::Integer(number),
                    _ => return Err(self.error("a literal must fit in 64 bits without a sign")),
                }
            }
            Expression::Paren(inner) => self.value(inner)?,
            Expression::Cast(_, width) | Expression::Slice(_, width, _) if !(1..=64).contains(width) => {
                return Err(self.error(format!("a value has {width} bits, and only 1 to 64 are supported")));
            }
            Expression::Cast(inner, width) => {
                let inner = self.value(inner)?;
                let inner = self.beside(inner, *width, None)?;
                self.typed(Op::Slice(inner.node, 0), *width)
            }
            Expression::Signed(_) | Expression::Unsigned(_) => return Err(self.error(SIGNED)),
            Expression::Unary(operator, operand) => self.unary(operator, operand)?,
            Expression::Binary(left, operator, right) => self.binary(left, operator, right)?,
            Expression::Index(base, position) => {
                let base = self.sized(base)?;
                let position = self.position(position, base.width)?;
                self.typed(Op::Shr(base.node, position), 1)
            }
            Expression::Slice(base, width, position) => {
                let base = self.sized(base)?;
                let position = self.position(position, base.width + 1)?;
                self.typed(Op::Shr(base.node, position), *width)
            }
            Expression::IndexReplace(base, position, bit) => {
                let base = self.sized(base)?;
                let position = self.position(position, base.width)?;
                let (bit, one) = (self.alone(bit)?.node, self.graph.constant(1));
                let hole = self.graph.add(Op::Shl(one, position), base.width);
                let others = self.graph.add(Op::Not(hole), base.width);
                let kept = self.graph.add(Op::And(base.node, others), base.width);
                let placed = self.graph.add(Op::Shl(bit, position), base.width);
                self.typed(Op::Or(kept, placed), base.width)
            }
        })
    }

    fn named(&mut self, name: &str) -> Result<Value<'a>, HdlError> {
        if let Some(number) = loop_value(&self.loops, name) {
            return Ok(Value::Integer(number));
        }
        let name = self.resolve(name)?;
        let Some(signal) = self.signal_named(&name) else { return Ok(Value::Path(name)) };
        let wire = &self.hierarchy.signals[signal];
        Ok(Value::Typed(Typed {
            node: self.read(signal)?,
            width: wire.width,
            enum_type: wire.enum_type(),
            wraps: false,
        }))
    }

    /// An operand whose width decides the result.
    fn sized(&mut self, expression: &Expression) -> Result<Typed<'a>, HdlError> {
        let value = self.value(expression)?;
        self.with_own_width(value)
    }

    fn with_own_width(&self, value: Value<'a>) -> Result<Typed<'a>, HdlError> {
        let what = match value {
            Value::Typed(typed) => return Ok(typed),
            Value::Integer(number) => number,
            Value::Path(path) => self.variant(&path, None)?,
        };
        Err(self.error(format!("the width of the literal {what} cannot be told; write `bits::<N>({what})`")))
    }

    /// A `usize` argument, which must be below `limit`.
    fn position(&mut self, expression: &Expression, limit: usize) -> Result<NodeId, HdlError> {
        match self.value(expression)? {
            // `(a + b).index()` keeps its parentheses in the tree, so a bare sum was a sum of `usize`s.
            Value::Typed(typed) if typed.wraps && matches!(expression, Expression::Binary(..)) => {
                Err(self.error(INDEX_ARITHMETIC))
            }
            Value::Integer(number) if number >= limit as u64 => Err(self.error(format!("there is no bit {number}"))),
            value => Ok(self.beside(value, 64, None)?.node),
        }
    }

    fn unary(&mut self, operator: &VerilogOpUnary, operand: &Expression) -> Result<Value<'a>, HdlError> {
        let Typed { node, width, .. } = self.sized(operand)?;
        Ok(match operator {
            VerilogOpUnary::Not => self.typed(Op::Not(node), width),
            VerilogOpUnary::Neg => return Err(self.error(SIGNED)),
            VerilogOpUnary::Xor => self.typed(Op::Parity(node), 1),
            VerilogOpUnary::All => {
                let ones = self.graph.constant(mask(width));
                self.typed(Op::Eq(node, ones), 1)
            }
            VerilogOpUnary::Any => {
                let zero = self.graph.constant(0);
                self.opposite(Op::Eq(node, zero))
            }
        })
    }

    fn opposite(&mut self, comparison: Op) -> Value<'a> {
        let holds = self.graph.add(comparison, 1);
        self.typed(Op::Not(holds), 1)
    }

    fn binary(&mut self, left: &Expression, operator: &VerilogOp, right: &Expression) -> Result<Value<'a>, HdlError> {
        use VerilogOp::{
            Add, BitAnd, BitOr, BitXor, Eq, Ge, Gt, Le, LogicalAnd, LogicalOr, Lt, Mul, Ne, Shl, Shr, Sub,
        };
        let is_comparison = matches!(operator, Eq | Ne | Lt | Le | Gt | Ge);
        let (left, right) = match (self.value(left)?, self.value(right)?) {
            (Value::Integer(a), Value::Integer(b)) if !is_comparison => {
                let result = integer_result(a, operator, b);
                return result.map(Value::Integer).ok_or_else(|| self.error("arithmetic on literals overflows"));
            }
            (left, right) if matches!(operator, Shl | Shr) => {
                (self.with_own_width(left)?, self.beside(right, 64, None)?)
            }
            (Value::Typed(left), right) => (left, self.beside(right, left.width, left.enum_type)?),
            (left, Value::Typed(right)) => (self.beside(left, right.width, right.enum_type)?, right),
            (left, right) => (self.beside(left, 64, None)?, self.beside(right, 64, None)?),
        };
        let widths_agree = match operator {
            Shl | Shr => true,
            Add if right.width == 1 => true,
            Mul => left.width == 16 && right.width == 16,
            _ => left.width == right.width || is_comparison && !left.wraps && !right.wraps,
        };
        if !widths_agree {
            return Err(self.error(INDEX_ARITHMETIC));
        }
        let (a, b, width) = (left.node, right.node, left.width);
        Ok(match operator {
            Add => self.typed(Op::Add(a, b), width),
            Sub => self.typed(Op::Sub(a, b), width),
            Mul => self.typed(Op::Mul(a, b), 32),
            BitAnd | LogicalAnd => self.typed(Op::And(a, b), width),
            BitOr | LogicalOr => self.typed(Op::Or(a, b), width),
            BitXor => self.typed(Op::Xor(a, b), width),
            Shl => self.typed(Op::Shl(a, b), width),
            Shr => self.typed(Op::Shr(a, b), width),
            Eq => self.typed(Op::Eq(a, b), 1),
            Lt => self.typed(Op::Lt(a, b), 1),
            Gt => self.typed(Op::Lt(b, a), 1),
            Ne => self.opposite(Op::Eq(a, b)),
            Ge => self.opposite(Op::Lt(a, b)),
            Le => self.opposite(Op::Lt(b, a)),
        })
    }
}

/// Arithmetic on literals and loop variables, which are plain integers.
fn integer_result(a: u64, operator: &VerilogOp, b: u64) -> Option<u64> {
    match operator {
        VerilogOp::Add => a.checked_add(b),
        VerilogOp::Sub => a.checked_sub(b),
        VerilogOp::Mul => a.checked_mul(b),
        VerilogOp::BitAnd => Some(a & b),
        VerilogOp::BitOr => Some(a | b),
        VerilogOp::BitXor => Some(a ^ b),
        VerilogOp::Shl => a.checked_shl(b.try_into().ok()?),
        VerilogOp::Shr => a.checked_shr(b.try_into().ok()?),
        _ => None,
    }
}
