//! The machine code as GNU objdump reads it. No test here runs that code, so a processor without AVX-512 checks it too.

use std::collections::HashMap;
use std::process::Command;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::allocator::translate;
use super::assembler::{Assembler, Base, Encoding, Operand, VPAND, VPANDN, VPOR, VPXOR};
use crate::engine::sliced::compile::{Function, Program, Section, Step};
use crate::engine::sliced::model::Place;

/// The instructions between a kernel's first and its last five, which are always the same.
fn disassemble(code: &[u8]) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), code).unwrap();
    let flags = ["-D", "-b", "binary", "-m", "i386:x86-64", "-M", "intel", "--no-show-raw-insn"];
    let output = Command::new("objdump").args(flags).arg(file.path()).output().expect("objdump, of binutils");
    let text = String::from_utf8(output.stdout).unwrap();
    let plain = |line: &str| Some(line.split_once(":\t")?.1.split_whitespace().collect::<Vec<_>>().join(" "));
    let lines: Vec<String> = text.lines().filter_map(plain).collect();
    let (first, rest) = lines.split_first().expect(&text);
    let (body, last) = rest.split_at(rest.len() - 5);
    assert_eq!(first, "xor eax,eax");
    assert_eq!(last, ["shr r8,0x20", "shl r8,0x20", "or rax,r8", "vzeroupper", "ret"]);
    body.to_vec()
}

#[test]
fn objdump_reads_every_vector_instruction_as_it_was_meant() {
    let widths = [(2, "xmm"), (4, "ymm"), (8, "zmm")];
    let kinds = [(Encoding::Evex, &widths[..]), (Encoding::Vex, &widths[..2])];
    for (encoding, &(words, class)) in kinds.iter().flat_map(|&(kind, widths)| widths.iter().map(move |w| (kind, w))) {
        let (mut assembler, mut meant) = (Assembler::new(encoding, words), Vec::new());
        let (is_evex, registers) = (encoding == Encoding::Evex, assembler.registers());
        let (q, mov) = if is_evex { ("q", "vmovdqu64") } else { ("", "vmovdqu") };
        let mut operands: Vec<_> = (0..registers).map(|n| (Operand::Register(n), format!("{class}{n}"))).collect();
        for (base, name) in
            [(Base::State, "rdi"), (Base::Inputs, "rsi"), (Base::Outputs, "rdx"), (Base::Scratch, "rcx")]
        {
            // On both sides of the end of a short displacement, in bytes and in vectors.
            for offset in [0, 1, words, 15, 16, 127 * words, 128 * words, 1 << 20] {
                let text = format!("{}WORD PTR [{name}+{:#x}]", class.to_uppercase(), 8 * offset);
                operands.push((Operand::Memory(base, offset), text));
            }
        }
        for (place, (operand, last)) in operands.into_iter().enumerate() {
            for first in 0..registers {
                let second = (5 * first + place) % registers;
                let (a, b) = (format!("{class}{first}"), format!("{class}{second}"));
                let (opcode, name) =
                    [(VPAND, "vpand"), (VPANDN, "vpandn"), (VPOR, "vpor"), (VPXOR, "vpxor")][(first + place) % 4];
                assembler.vector(opcode, first, second, operand);
                assembler.load(first, operand);
                assembler.store(operand, first);
                meant.extend([
                    format!("{name}{q} {a},{b},{last}"),
                    format!("{mov} {a},{last}"),
                    format!("{mov} {last},{a}"),
                ]);
                assembler.wake(first, operand, 0x1_0000_0002);
                meant.extend(["movabs r9,0x100000002".into(), "or r9,r8".into()]);
                if is_evex {
                    assembler.ternary(first, second, operand, 0xCA);
                    meant.extend([format!("vptestmq k1,{a},{last}"), "kortestw k1,k1".into(), "cmovne r8,r9".into()]);
                    meant.push(format!("vpternlogq {a},{b},{last},0xca"));
                } else {
                    meant.extend([format!("vptest {a},{last}"), "cmovne r8,r9".into()]);
                }
            }
        }
        let read = disassemble(&assembler.finish());
        read.iter().zip(&meant).for_each(|(read, meant)| assert_eq!(read, meant, "{encoding:?}"));
        assert_eq!(read.len(), meant.len());
    }
}

/// Bit `a + 2b + 4c` of `table`, in each of 64 lanes.
fn look_up(table: u8, [a, b, c]: [u64; 3]) -> u64 {
    let index = |lane: u32| (a >> lane & 1) + 2 * (b >> lane & 1) + 4 * (c >> lane & 1);
    (0..64).map(|lane| u64::from(table >> index(lane) & 1) << lane).sum()
}

/// Carries out the listing as Intel's manual describes it. `values` holds a word of each register and each address.
fn emulate(listing: &[String], values: &mut HashMap<String, u64>) {
    for line in listing {
        let (name, operands) = line.split_once(' ').expect(line);
        let operands: Vec<&str> = operands.split(',').collect();
        let value = |index: usize| values[operands[index]];
        let result = match name {
            "vmovdqu64" => value(1),
            "vpternlogq" => look_up(u8::from_str_radix(&operands[3][2..], 16).unwrap(), [2, 1, 0].map(value)),
            _ => panic!("{line}"),
        };
        values.insert(operands[0].into(), result);
    }
}

#[test]
fn avx_512_code_for_gates_of_three_inputs_computes_their_tables() {
    let mut random = Pcg64::seed_from_u64(1);
    let address = |base: &str, vector: usize| format!("ZMMWORD PTR [{base}+{:#x}]", 64 * vector);
    let mut known: Vec<(Place, u64)> = (0..40).map(|plane| (Place::Input(plane), random.random())).collect();
    let mut values: HashMap<_, _> = known.iter().zip(0..).map(|(&(_, value), n)| (address("rsi", n), value)).collect();
    let (mut program, mut steps, mut expected) = (Program::default(), Vec::new(), Vec::new());
    for output in 0..600 {
        // Recent values are in registers, and older ones have had to leave them.
        let operands = [4, 30, 200].map(|ages| known[known.len() - 1 - random.random_range(0..known.len().min(ages))]);
        let (table, result) = (random.random(), program.new_temporary());
        steps.push(Step::new(result, Function::Table(table), &operands.map(|(place, _)| place)));
        steps.push(Step::copy(Place::Output(output), result));
        expected.push(look_up(table, operands.map(|(_, value)| value)));
        known.push((result, expected[output]));
    }
    program.sections.push(Section { share: 1.0, steps, ..Section::default() });
    let (code, scratch_cells) = translate(&program, Assembler::new(Encoding::Evex, 8), 8);
    assert!(scratch_cells > 0, "no value left its register");
    // The first instruction loads the lanes in use.
    emulate(&disassemble(&code)[1..], &mut values);
    assert_eq!((0..expected.len()).map(|output| values[&address("rdx", output)]).collect::<Vec<_>>(), expected);
}
