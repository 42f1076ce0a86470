//! What the Verilog keeps for its reader: doc comments, groups of ports, and the names of constants.

use csma_cam::circuit_pins;
use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{Circuit, Port, verilog};
use csma_cam_testbench::Scenario;

/// A request and its answer.
///
/// More than a heading needs.
#[derive(LogicInterface, Default)]
struct Handshake {
    /// Asks.
    pub request: Signal<In, Bits<8>>,
    pub answer: Signal<Out, Bit>,
}

/// Counts to a limit, unlike a [`Timer`](csma_cam::Timer).
///
/// ```
/// let example = "for rustdoc";
/// ```
/// ```text
/// a -> b
/// ```
#[derive(LogicBlock, Default)]
struct Counter {
    pub clock: Signal<In, Clocking>,
    pub port: Handshake,
    /// # Settings
    /// The parent ties this.
    pub step: Signal<In, Bits<8>>,
    /// Where it stops.
    limit: Constant<Bits<8>>,
    twin: Constant<Bits<8>>,
    /// It is there.
    full: Signal<Local, Bit>,
    #[doc = "verilator lint_off WIDTH */ \\\rmodule evil; \u{2028}\n`define X"]
    count: Register<Bits<8>>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.full.next = self.count.q.val() == self.limit.val();
        self.port.answer.next = self.full.val();
        if self.port.request.val() == 100 {
            self.count.d.next = self.twin.val();
        } else if !self.full.val() {
            self.count.d.next = self.count.q.val() + self.step.val();
        }
    }
}

/// The whole.
#[derive(LogicBlock, Default)]
struct Top {
    pub clock: Signal<In, Clocking>,
    /// # Inputs
    /// This build leaves it out.
    pub option: Signal<In, Bit>,
    pub a: Signal<In, Bits<8>>,
    /// # Outputs
    pub y: Signal<Out, Bit>,
    /// The only child.
    counter: Counter,
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, counter);
        self.counter.step.next = 3.into();
        self.counter.port.request.next = self.a.val();
        self.y.next = self.counter.port.answer.val();
    }
}

impl Circuit for Top {
    fn ports(&self) -> Vec<Port> {
        vec![Port::input("a", 8), Port::output("y", 1)]
    }

    circuit_pins!(inputs: a; outputs: y);
}

/// Asserts that the Verilog has each of `passages`, whatever its indentation.
fn assert_has(passages: &[&str]) -> String {
    let counter = Counter { limit: 100.into(), twin: 100.into(), ..Counter::default() };
    let text = verilog(&Top { counter, ..Top::default() }, "cam", "").unwrap();
    let flush: String = text.lines().map(|line| format!("{}\n", line.trim_start())).collect();
    for passage in passages {
        assert!(flush.contains(passage), "no {passage:?} in:\n{text}");
    }
    text
}

#[test]
fn doc_comments_stand_above_what_they_describe() {
    assert_has(&[
        "//| The whole.\nmodule cam (",
        "//| Counts to a limit, unlike a `Timer`.\n//|\n//| a -> b\nmodule cam__counter (",
        "//| The only child.\ncam__counter counter (",
        "//| It is there.\nwire full;",
    ]);
}

#[test]
fn ports_come_in_groups_even_if_the_first_of_a_group_is_left_out() {
    assert_has(&[
        "\n\n//| -- Inputs\ninput  wire [7:0] a,\n\n//| -- Outputs\noutput wire y\n);",
        "\n\n//| -- A request and its answer.\n//| Asks.\ninput  wire [7:0] port_request,\noutput wire port_answer\n",
    ]);
}

#[test]
fn a_constant_has_its_own_name_and_an_equal_number_has_none() {
    assert_has(&[
        "//| The parent ties this.\nlocalparam [7:0] STEP = 8'd3;\n//| Where it stops.\nlocalparam [7:0] LIMIT = 8'd100;",
        "assign full = count == LIMIT;",
        "if (port_request == 8'd100) begin\ncount <= TWIN;",
        "count <= count + STEP;",
    ]);
}

fn of_a_build(keys: &[&str]) -> String {
    Scenario::from_toml("", keys).unwrap().design().unwrap().verilog("cam").unwrap()
}

#[test]
fn a_build_has_its_masks_in_hexadecimal_and_its_comments_whole() {
    let text = of_a_build(&["cam.registers=true", "cam.ack=frame"]);
    let (comments, code): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.trim().starts_with("//"));
    let words: Vec<&str> = code.iter().flat_map(|line| line.split_whitespace()).collect();
    let masks = words.windows(2).filter(|pair| ["&", "|", "^"].contains(&pair[0])).map(|pair| pair[1]);
    let numbers: Vec<&str> = masks.filter(|word| word.starts_with(|letter: char| letter.is_ascii_digit())).collect();
    assert!(numbers.len() > 5 && numbers.iter().all(|number| number.contains("'h")), "{numbers:?}");
    assert!(text.contains("C' = 2C"));
    assert!(!comments.iter().any(|comment| comment.contains('?') || comment.contains("Nothing depends")));
    // With M-LVDS, a driver that is on for a whole frame hides every collision.
    assert!(text.contains("With M-LVDS it is the driver's enable.\n    output wire line_tx,"));
}

#[test]
fn a_large_memory_is_cleared_whole_in_loops_that_quartus_takes() {
    let text = of_a_build(&["cam.buffer_bytes=16384"]);
    let buffer = text.split("\nmodule ").find(|module| module.starts_with("cam__mac_tx_buffer (")).unwrap();
    let bounds = |line: &str| line.split([' ', ';']).filter_map(|word| word.parse().ok()).collect::<Vec<u32>>();
    let loops: Vec<_> = buffer.lines().filter(|line| line.contains(" for (")).map(bounds).collect();
    assert_eq!(loops, [[0, 4096], [4096, 8192], [8192, 12288], [12288, 16384]]);
}

#[test]
fn a_doc_comment_stays_a_comment() {
    let text = assert_has(&["\n//| verilator lint_off WIDTH */ /?module evil; ?\n//| `define X\nreg [7:0] count;"]);
    assert!(text.is_ascii());
}
