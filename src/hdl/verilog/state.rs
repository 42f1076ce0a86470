//! Registers and memories, in the forms from which synthesis infers enables, resets and block RAM.

use std::collections::{BTreeMap, BTreeSet};

use super::module::Module;
use super::text::{self, indented};
use crate::hdl::clocking::Domain;
use crate::hdl::elaborate::hierarchy::{BlockId, SignalId};
use crate::hdl::elaborate::statement::{Choice, Statement};
use crate::hdl::netlist::Op;
use crate::hdl::primitive::Primitive;

/// From this many words on, a memory asks for block RAM. Below, synthesis decides.
const BLOCK_RAM_WORDS: usize = 64;

/// Quartus reads what is meant for simulations too, and refuses a loop of more than 5,000 turns.
const LONGEST_LOOP: usize = 4096;

/// The registers of one module that share a clock and a reset.
#[derive(Default)]
struct Registers {
    /// The `q` of each `d`.
    outputs: BTreeMap<SignalId, SignalId>,
    /// The `d`s that have been assigned so far.
    assigned: BTreeSet<SignalId>,
    resets: Vec<String>,
}

impl<'a> Module<'a> {
    /// The children that are primitives and are kept.
    pub(super) fn primitives(&self) -> Vec<(BlockId, &'a Primitive)> {
        let hierarchy = &self.design.hierarchy;
        let kept = hierarchy.blocks[self.block].children.iter().filter(|&&child| self.demand.primitives[child]);
        kept.filter_map(|&child| Some((child, hierarchy.primitive(child)?))).collect()
    }

    /// Declares the registers, and returns their processes: the power-up, and for each domain the kernel's statements.
    ///
    /// A value in the declaration would mean the same as the first, but Verilator's lint warns of it (`PROCASSINIT`).
    pub(super) fn registers(&mut self) -> Vec<Vec<String>> {
        let hierarchy = &self.design.hierarchy;
        let (mut domains, mut at_power_up) = (BTreeMap::<Domain, Registers>::new(), Vec::new());
        for (child, primitive) in self.primitives() {
            let Primitive::Register { reset, is_synchronising, .. } = *primitive else { continue };
            let (q, scope) = (hierarchy.pin(child, "q"), &hierarchy.blocks[child]);
            let (name, width) = self.name_and_width(q);
            let value = self.constant(reset.unwrap_or(0), width, hierarchy.signals[q].enum_type());
            let attribute = if is_synchronising { "(* ASYNC_REG = \"TRUE\" *) " } else { "" };
            let declaration = format!("{attribute}reg {}{name};", text::range(width));
            self.declarations.push(text::commented(&scope.comment.text, &declaration));
            at_power_up.push(format!("{name} = {value};"));
            let registers = domains.entry(scope.domain).or_default();
            registers.resets.extend(reset.map(|_| format!("{name} <= {value};")));
            registers.outputs.insert(hierarchy.pin(child, "d"), q);
        }
        let mut processes = vec![process("initial", at_power_up)];
        for (domain, mut registers) in domains {
            let mut body = self.statements(&self.design.kernels[self.block], &mut registers);
            if let Some(reset) = domain.reset.filter(|_| !registers.resets.is_empty()) {
                self.clocking.insert(reset);
                let resets = indented(registers.resets);
                body.extend([format!("if ({reset}) begin")].into_iter().chain(resets).chain(["end".into()]));
            }
            processes.push(self.clocked(domain.clock, body));
        }
        processes
    }

    fn clocked(&mut self, clock: &'static str, body: Vec<String>) -> Vec<String> {
        self.clocking.extend((!body.is_empty()).then_some(clock));
        process(&format!("always @(posedge {clock})"), body)
    }

    fn statements(&mut self, statements: &[Statement], registers: &mut Registers) -> Vec<String> {
        let mut lines = Vec::new();
        for statement in statements {
            match statement {
                Statement::Choice(choice) => lines.extend(self.choice(choice, registers)),
                Statement::Assign { target, value } => {
                    let Some(&q) = registers.outputs.get(target) else { continue };
                    // A register holds by itself until something is assigned.
                    if self.design.graph.op(*value) == Op::Input(q) && !registers.assigned.contains(target) {
                        continue;
                    }
                    registers.assigned.insert(*target);
                    let (name, width) = self.name_and_width(q);
                    self.subject.clone_from(&name);
                    let value = self.expression(*value, width, self.design.hierarchy.signals[q].enum_type());
                    lines.push(format!("{name} <= {value};"));
                }
            }
        }
        lines
    }

    fn choice(&mut self, choice: &Choice, registers: &mut Registers) -> Vec<String> {
        let mut arms: Vec<_> = choice.arms.iter().map(|arm| (arm, self.statements(&arm.body, registers))).collect();
        let otherwise = self.statements(choice.otherwise.as_deref().unwrap_or_default(), registers);
        if otherwise.is_empty() {
            let needed = arms.iter().rposition(|(_, body)| !body.is_empty()).map_or(0, |last| last + 1);
            arms.truncate(needed);
            arms.retain(|(_, body)| !body.is_empty() || choice.subject.is_none());
        }
        if arms.is_empty() {
            return Vec::new();
        }
        self.subject = "test".into();
        let mut lines = Vec::new();
        if let Some(subject) = choice.subject.filter(|_| arms.iter().all(|(arm, _)| arm.label.is_some())) {
            let (width, states) = (self.design.graph.width(subject), self.states_of(subject));
            for (arm, body) in arms {
                let label = self.constant(arm.label.unwrap_or_default(), width, states);
                lines.extend(case_arm(&label, "", body));
            }
            let variant = states.zip(choice.otherwise_label).and_then(|(states, n)| states.variants.get(n as usize));
            let remark = variant.filter(|_| !otherwise.is_empty()).map(|variant| format!(" // {variant}"));
            lines.extend(case_arm("default", &remark.unwrap_or_default(), otherwise));
            let opening = format!("case ({})", self.expression(subject, width, None));
            return [opening].into_iter().chain(indented(lines)).chain(["endcase".into()]).collect();
        }
        if let ([(arm, body)], []) = (&arms[..], &otherwise[..])
            && let [only] = &body[..]
            && !only.starts_with("if ")
        {
            return vec![format!("if ({}) {only}", self.expression(arm.test, 1, None))];
        }
        for (arm, body) in arms {
            let keyword = if lines.is_empty() { "if" } else { "end else if" };
            lines.push(format!("{keyword} ({}) begin", self.expression(arm.test, 1, None)));
            lines.extend(indented(body));
        }
        if !otherwise.is_empty() {
            lines.push("end else begin".into());
            lines.extend(indented(otherwise));
        }
        lines.push("end".into());
        lines
    }

    /// Declares a RAM or ROM, and returns its processes.
    pub(super) fn memory(&mut self, child: BlockId, primitive: &Primitive) -> Vec<String> {
        let (words, table) = match primitive {
            Primitive::Register { .. } => return Vec::new(),
            Primitive::Ram { address_bits } => (1 << address_bits, None),
            Primitive::Rom { words } => (words.len(), Some(words)),
        };
        let address_bits = words.ilog2() as usize;
        let (design, name) = (self.design, self.child_name(child));
        let (read_data, width) = self.name_and_width(design.hierarchy.pin(child, "read_data"));

        let mut attributes = Vec::from_iter(table.is_none().then_some("no_rw_check"));
        if words >= BLOCK_RAM_WORDS {
            attributes.push(if table.is_some() { "rom_style = \"block\"" } else { "ram_style = \"block\"" });
        }
        self.declarations.extend(text::comment(&design.hierarchy.blocks[child].comment.text).lines().map(Into::into));
        if table.is_none() {
            self.declarations.push("// The word being written is never used when read, so it needs no bypass.".into());
        }
        self.declarations.extend((!attributes.is_empty()).then(|| format!("(* {} *)", attributes.join(", "))));
        self.declarations.push(format!("reg {}{name} [0:{}];", text::range(width), words - 1));
        self.declarations.push(format!("reg {}{read_data};", text::range(width)));

        let mut pin = |pin: &str, width| self.pin_wire(&name, design.hierarchy.pin(child, pin), width);
        let mut body = Vec::new();
        if table.is_none() {
            let (enable, address) = (pin("write_enable", 1), pin("write_address", address_bits));
            body.push(format!("if ({enable}) {name}[{address}] <= {};", pin("write_data", width)));
        }
        let (enable, address) = (pin("read_enable", 1), pin("read_address", address_bits));
        body.push(format!("if ({enable}) {read_data} <= {name}[{address}];"));
        let mut lines = self.clocked(Domain::MAIN.clock, body);

        let zero = text::number(0, width);
        let mut at_power_up = vec![format!("initial {read_data} = {zero};")];
        if let Some(table) = table {
            let entry = |(address, &word)| format!("{name}[{address}] = {};", text::number(word, width));
            let entries: Vec<String> = table.iter().enumerate().map(entry).collect();
            lines.extend(process("initial", entries.chunks(4).map(|row| row.join(" ")).collect()));
        } else {
            for first in (0..words).step_by(LONGEST_LOOP) {
                let (word, end) = (self.names.claim(&format!("{name}_word")), words.min(first + LONGEST_LOOP));
                at_power_up.push(format!("integer {word};"));
                at_power_up.push(format!(
                    "initial for ({word} = {first}; {word} < {end}; {word} = {word} + 1) {name}[{word}] = {zero};"
                ));
            }
        }
        lines.push("`ifndef SYNTHESIS".into());
        lines.push("// This keeps X out of simulations. In an FPGA it would cost logic.".into());
        if table.is_none() {
            lines.push("// A block RAM starts at 0 by itself. Memories that outlive a reset rely on that.".into());
        }
        lines.extend(at_power_up);
        lines.push("`endif".into());
        lines
    }
}

/// Nothing if `body` is empty.
fn process(opening: &str, body: Vec<String>) -> Vec<String> {
    if body.is_empty() {
        return body;
    }
    [format!("{opening} begin")].into_iter().chain(indented(body)).chain(["end".into()]).collect()
}

fn case_arm(label: &str, remark: &str, body: Vec<String>) -> Vec<String> {
    match &body[..] {
        [] => vec![format!("{label}: ;")],
        [only] => vec![format!("{label}: {only}{remark}")],
        _ => [format!("{label}: begin{remark}")].into_iter().chain(indented(body)).chain(["end".into()]).collect(),
    }
}
