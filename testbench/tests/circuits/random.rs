//! Random kernels. Each piece is made twice at once: as RustHDL's syntax tree, and as a closure that gives its meaning.
//!
//! Narrow ports, narrow registers and many constants give the folding much to remove.

use csma_cam::circuit_pins;
use csma_cam::hdl::prelude::ast::{
    VerilogBlockOrConditional, VerilogCase, VerilogConditional, VerilogExpression as Tree, VerilogMatch, VerilogOp,
    VerilogOpUnary, VerilogStatement,
};
use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{Circuit, Port};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

const REGISTERS: usize = 4;
const LOCALS: usize = 3;

type Word = Bits<16>;
type Meaning = Box<dyn Fn(&Random) -> u64 + Send + Sync>;
type Effect = Box<dyn Fn(&mut Random) + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Mode {
    A,
    B,
    C,
    D,
    E,
}

const MODES: [Mode; 5] = [Mode::A, Mode::B, Mode::C, Mode::D, Mode::E];

/// A block with a random kernel, which may hold another.
#[derive(LogicBlock)]
pub struct Random {
    clock: Signal<In, Clocking>,
    a: Signal<In, Word>,
    b: Signal<In, Word>,
    x: Signal<Out, Word>,
    y: Signal<Out, Word>,
    locals: [Signal<Local, Word>; LOCALS],
    registers: [Register<Word>; REGISTERS],
    mode: Register<Mode>,
    children: Vec<Random>,
    _ports: Vec<Port>,
    _tree: Vec<VerilogStatement>,
    _effect: Option<Effect>,
}

impl Random {
    pub fn boxed(seed: u64) -> Box<dyn Circuit> {
        Box::new(Self::new(&mut Pcg64::seed_from_u64(seed), 1))
    }

    fn new(random: &mut Pcg64, depth: usize) -> Self {
        let children: Vec<Self> = (0..depth).map(|_| Self::new(random, depth - 1)).collect();
        let registers = std::array::from_fn(|_| {
            let max = mask(random.random_range(1..=16));
            let reset = Register::new(bits(random.random_range(0..=max.min(5))));
            if random.random_ratio(1, 4) { Register::without_reset() } else { reset }.up_to(max)
        });
        let mut ports = ["a", "b"].map(|name| Port::input(name, random.random_range(1..=16))).to_vec();
        ports.extend([Port::output("x", 16), Port::output("y", random.random_range(4..=16))]);
        let (tree, effect) = Author { random, locals: 0, has_child: depth > 0 }.kernel();
        Self {
            clock: Signal::default(),
            a: Signal::default(),
            b: Signal::default(),
            x: Signal::default(),
            y: Signal::default(),
            locals: Default::default(),
            registers,
            mode: Register::default(),
            children,
            _ports: ports,
            _tree: tree,
            _effect: Some(effect),
        }
    }
}

impl Logic for Random {
    fn update(&mut self) {
        let effect = self._effect.take().unwrap();
        effect(self);
        self._effect = Some(effect);
    }

    fn hdl(&self) -> Verilog {
        Verilog::Combinatorial(self._tree.clone())
    }
}

impl Circuit for Random {
    fn ports(&self) -> Vec<Port> {
        self._ports.clone()
    }

    circuit_pins!(inputs: a, b; outputs: x, y);
}

type Expression = (Tree, Meaning);
type Code = (Vec<VerilogStatement>, Effect);

fn mask(width: usize) -> u64 {
    (1 << width) - 1
}

fn signal(name: impl Into<String>, read: impl Fn(&Random) -> Word + Send + Sync + 'static) -> Expression {
    (Tree::Signal(name.into()), Box::new(move |block| read(block).to_u64()))
}

fn register(n: usize) -> Expression {
    signal(format!("registers[{n}]$q"), move |block| block.registers[n].q.val())
}

fn literal(value: u64) -> Expression {
    (Tree::Literal(value.into()), Box::new(move |_| value))
}

fn cast((tree, meaning): Expression, width: usize) -> Expression {
    (Tree::Cast(tree.into(), width), Box::new(move |block| meaning(block) & mask(width)))
}

fn binary(
    left: Expression,
    (operator, apply): (VerilogOp, fn(u64, u64) -> u64),
    right: Expression,
    width: usize,
) -> Expression {
    let tree = Tree::Paren(Tree::Binary(left.0.into(), operator, right.0.into()).into());
    (tree, Box::new(move |block| apply(left.1(block), right.1(block)) & mask(width)))
}

fn assign(
    name: impl Into<String>,
    value: Expression,
    write: impl Fn(&mut Random, Word) + Send + Sync + 'static,
) -> Code {
    let statement = VerilogStatement::Assignment(Tree::Signal(name.into()), value.0);
    (vec![statement], Box::new(move |block| write(block, bits(value.1(block)))))
}

fn assign_register(n: usize, value: Expression) -> Code {
    assign(format!("registers[{n}]$d"), value, move |block, value| block.registers[n].d.next = value)
}

/// `to.next = from.val()` for signals that are no words.
fn copy(to: &str, from: &str, effect: impl Fn(&mut Random) + Send + Sync + 'static) -> Code {
    (vec![VerilogStatement::Assignment(Tree::Signal(to.into()), Tree::Signal(from.into()))], Box::new(effect))
}

fn sequence(parts: Vec<Code>) -> Code {
    let (trees, effects): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    (trees.concat(), Box::new(move |block| effects.iter().for_each(|effect| effect(block))))
}

struct Author<'a> {
    random: &'a mut Pcg64,
    /// The locals that are final, and so may be read.
    locals: usize,
    has_child: bool,
}

impl Author<'_> {
    fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    fn kernel(&mut self) -> Code {
        let mut parts = vec![
            copy("mode$clock", "clock", |block| block.mode.clock.next = block.clock.val()),
            copy("mode$d", "mode$q", |block| block.mode.d.next = block.mode.q.val()),
            assign("x", binary(register(0), (VerilogOp::BitXor, |a, b| a ^ b), register(1), 16), |block, x| {
                block.x.next = x
            }),
            assign("y", binary(register(2), (VerilogOp::Add, |a, b| a + b), register(3), 16), |block, y| {
                block.y.next = y
            }),
        ];
        for n in 0..REGISTERS {
            let name = format!("registers[{n}]$clock");
            parts.push(copy(&name, "clock", move |block| block.registers[n].clock.next = block.clock.val()));
            parts.push(assign_register(n, register(n)));
        }
        for n in 0..LOCALS {
            let local = |author: &mut Self| {
                assign(format!("locals[{n}]"), author.expression(16, 2), move |block, value| {
                    block.locals[n].next = value
                })
            };
            parts.extend([local(self), self.statements(2, &local)]);
            self.locals += 1;
        }
        if self.has_child {
            parts.push(copy("children[0]$clock", "clock", |block| block.children[0].clock.next = block.clock.val()));
            parts.push(assign("children[0]$a", self.expression(16, 1), |block, a| block.children[0].a.next = a));
            parts.push(assign("children[0]$b", self.expression(16, 2), |block, b| block.children[0].b.next = b));
        }
        parts.extend((0..6).map(|_| self.statements(2, &Self::register_assignment)));
        sequence(parts)
    }

    fn register_assignment(&mut self) -> Code {
        if self.below(4) > 0 {
            return assign_register(self.below(REGISTERS), self.expression(16, 3));
        }
        let mode = MODES[self.below(MODES.len())];
        copy("mode$d", &format!("Mode${mode:?}"), move |block| block.mode.d.next = mode)
    }

    fn statements(&mut self, depth: usize, simple: &dyn Fn(&mut Self) -> Code) -> Code {
        match if depth == 0 { self.below(4) } else { self.below(9) } {
            0 => sequence(Vec::new()),
            1..4 => simple(self),
            4..7 => {
                let (test, holds) = self.expression(1, 2);
                let [(then, if_so), (otherwise, if_not)] = [(); 2].map(|()| self.statements(depth - 1, simple));
                let otherwise = match &otherwise[..] {
                    [next @ VerilogStatement::If(_)] => VerilogBlockOrConditional::Conditional(next.clone().into()),
                    _ => VerilogBlockOrConditional::Block(otherwise),
                };
                let effect = move |block: &mut Random| if holds(block) == 1 { if_so(block) } else { if_not(block) };
                (vec![VerilogStatement::If(VerilogConditional { test, then, otherwise })], Box::new(effect))
            }
            kind => {
                let on_mode = kind == 7;
                let mode: Expression = (Tree::Signal("mode$q".into()), Box::new(|block| block.mode.q.val() as u64));
                let (test, subject) = if on_mode { mode } else { self.expression(3, 1) };
                let count = 2 + self.below(5);
                let count = if on_mode { count.min(MODES.len()) } else { count };
                let (blocks, effects): (Vec<_>, Vec<_>) =
                    (0..count).map(|_| self.statements(depth - 1, simple)).unzip();
                let pattern = |n: usize| match on_mode {
                    true if n + 1 < count || count == MODES.len() => format!("Mode${:?}", MODES[n]),
                    false if n + 1 < count => n.to_string(),
                    _ => "default".into(),
                };
                let cases =
                    blocks.into_iter().enumerate().map(|(n, block)| VerilogCase { condition: pattern(n), block });
                let effect = move |block: &mut Random| effects[(subject(block) as usize).min(count - 1)](block);
                (vec![VerilogStatement::Match(VerilogMatch { test, cases: cases.collect() })], Box::new(effect))
            }
        }
    }

    fn leaf(&mut self) -> Expression {
        match self.below(8) {
            0 | 1 => signal("a", |block| block.a.val()),
            2 => signal("b", |block| block.b.val()),
            3 if self.has_child => signal("children[0]$x", |block| block.children[0].x.val()),
            4 if self.has_child => signal("children[0]$y", |block| block.children[0].y.val()),
            5 | 6 if self.locals > 0 => {
                let n = self.below(self.locals);
                signal(format!("locals[{n}]"), move |block| block.locals[n].val())
            }
            _ => register(self.below(REGISTERS)),
        }
    }

    fn number(&mut self, width: usize) -> Expression {
        let any = self.random.random_range(0..=mask(width));
        literal([0, 1, mask(width), any & 7, any][self.below(5)])
    }

    fn expression(&mut self, width: usize, depth: usize) -> Expression {
        use VerilogOp::{Add, BitAnd, BitOr, BitXor, Eq, Ge, Gt, Le, Lt, Ne, Shl, Shr, Sub};
        type Operator = (VerilogOp, fn(u64, u64) -> u64);
        if depth == 0 {
            return cast(if self.below(6) == 0 { self.number(width) } else { self.leaf() }, width);
        }
        let other_width = 1 + self.below(16);
        let kind = self.below(if width == 1 { 16 } else { 11 });
        let operand_width = if matches!(kind, 8 | 9 | 11..) { other_width } else { width };
        let operand = self.expression(operand_width, depth - 1);
        let second =
            if self.below(3) == 0 { self.number(operand_width) } else { self.expression(operand_width, depth - 1) };
        let place = self.below(operand_width);
        match kind {
            0..5 => {
                let operators: [Operator; 5] = [
                    (Add, |a, b| a + b),
                    (Sub, u64::wrapping_sub),
                    (BitAnd, |a, b| a & b),
                    (BitOr, |a, b| a | b),
                    (BitXor, |a, b| a ^ b),
                ];
                binary(operand, operators[kind].clone(), second, width)
            }
            5 | 6 => {
                let operators: [Operator; 2] = [(Shl, |a, b| a << b), (Shr, |a, b| a >> b)];
                let distance = if self.below(3) == 0 { self.expression(3, 0) } else { literal(place as u64) };
                binary(operand, operators[kind - 5].clone(), distance, width)
            }
            7 => (
                Tree::Unary(VerilogOpUnary::Not, operand.0.into()),
                Box::new(move |block| !operand.1(block) & mask(width)),
            ),
            8 => cast(operand, width),
            9 => {
                let tree = Tree::Slice(operand.0.into(), width, Tree::Literal(place.into()).into());
                (tree, Box::new(move |block| operand.1(block) >> place & mask(width)))
            }
            10 => {
                let bit = self.expression(1, depth - 1);
                let tree = Tree::IndexReplace(operand.0.into(), Tree::Literal(place.into()).into(), bit.0.into());
                (tree, Box::new(move |block| operand.1(block) & !(1 << place) | bit.1(block) << place))
            }
            11 => {
                type Reduction = fn(u64, usize) -> bool;
                let reductions: [(_, Reduction); 3] = [
                    (VerilogOpUnary::Any, |value, _| value != 0),
                    (VerilogOpUnary::All, |value, width| value == mask(width)),
                    (VerilogOpUnary::Xor, |value, _| value.count_ones() % 2 == 1),
                ];
                let (operator, holds) = reductions[self.below(3)].clone();
                (
                    Tree::Unary(operator, operand.0.into()),
                    Box::new(move |block| holds(operand.1(block), operand_width).into()),
                )
            }
            _ => {
                let comparisons: [Operator; 6] = [
                    (Eq, |a, b| (a == b).into()),
                    (Ne, |a, b| (a != b).into()),
                    (Lt, |a, b| (a < b).into()),
                    (Le, |a, b| (a <= b).into()),
                    (Gt, |a, b| (a > b).into()),
                    (Ge, |a, b| (a >= b).into()),
                ];
                binary(operand, comparisons[self.below(6)].clone(), second, 1)
            }
        }
    }
}
