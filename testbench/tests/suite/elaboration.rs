//! From RustHDL to a netlist: the meaning is kept, and what a build does not use goes.

use csma_cam::circuit_pins;
use csma_cam::hdl::netlist::{Netlist, Op};
use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{Circuit, Port, VerilogError, elaborate, verilog};
use csma_cam_testbench::engine::{EngineKind, Factory, Workload};

use crate::circuits::first_difference;
use crate::circuits::random::Random;
use crate::circuits::traps::Traps;

fn difference_from_rusthdl(factory: Factory, cycles: u64) -> Option<String> {
    let build = |kind: EngineKind| kind.build(factory, Workload::new(2, cycles)).unwrap();
    first_difference([&mut *build(EngineKind::RustHdl), &mut *build(EngineKind::Sliced)], cycles)
}

#[test]
fn the_netlist_has_the_widths_of_the_rust_source() {
    assert_eq!(difference_from_rusthdl(&Traps::boxed, 1500), None);
}

#[test]
fn random_kernels_keep_their_meaning() {
    for seed in 0..300 {
        assert_eq!(difference_from_rusthdl(&|| Random::boxed(seed), 60), None, "seed {seed}");
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Extra,
    Busy,
}

/// With `option` low, `Extra` is never reached, so `extra` never counts and `ram` is never read.
#[derive(LogicBlock)]
struct Optional {
    clock: Signal<In, Clocking>,
    a: Signal<In, Bits<8>>,
    option: Signal<In, Bit>,
    y: Signal<Out, Bits<16>>,
    phase: Register<Phase>,
    copy: Register<Bits<16>>,
    extra: Register<Bits<16>>,
    unread: Register<Bits<16>>,
    ram: Ram<16>,
}

impl Logic for Optional {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, copy, extra, unread);
        clock!(self, clock, ram);
        self.unread.d.next = self.unread.q.val() + 1;
        self.ram.write_enable.next = true;
        self.ram.write_address.next = self.copy.q.val();
        self.ram.write_data.next = self.copy.q.val();
        self.ram.read_address.next = self.extra.q.val();
        self.ram.read_enable.next = self.extra.q.val().any();
        match self.phase.q.val() {
            Phase::Idle => self.phase.d.next = Phase::Busy,
            Phase::Busy => {
                self.copy.d.next = bit_cast::<16, 8>(self.a.val()) + 3;
                self.phase.d.next = Phase::Idle;
                if self.option.val() {
                    self.phase.d.next = Phase::Extra;
                }
            }
            _ => self.extra.d.next = self.extra.q.val() + 1,
        }
        self.y.next = self.copy.q.val() | self.ram.read_data.val();
    }
}

/// The top of [`Optional`], whose input `option` is a port only if it is asked for.
#[derive(LogicBlock)]
struct Build {
    clock: Signal<In, Clocking>,
    a: Signal<In, Bits<8>>,
    option: Signal<In, Bit>,
    y: Signal<Out, Bits<16>>,
    inner: Optional,
    _has_option: bool,
}

impl Logic for Build {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, inner);
        self.inner.a.next = self.a.val();
        self.inner.option.next = self.option.val();
        self.y.next = self.inner.y.val();
    }
}

impl Circuit for Build {
    fn ports(&self) -> Vec<Port> {
        let option = self._has_option.then(|| Port::input("option", 1));
        [Port::input("a", 4), Port::output("y", 16)].into_iter().chain(option).collect()
    }

    circuit_pins!(inputs: a, option; outputs: y);
}

fn build(has_option: bool) -> Build {
    let inner = Optional {
        clock: Signal::default(),
        a: Signal::default(),
        option: Signal::default(),
        y: Signal::default(),
        phase: Register::default(),
        copy: Register::default(),
        extra: Register::default().up_to(100),
        unread: Register::default(),
        ram: Ram::new(32),
    };
    let (clock, a, option, y) = Default::default();
    Build { clock, a, option, y, inner, _has_option: has_option }
}

fn registers(netlist: &Netlist) -> Vec<(&str, usize)> {
    netlist.registers.iter().map(|register| (&*register.name, register.width)).collect()
}

#[test]
fn what_an_option_needs_is_there_only_with_it() {
    let with = elaborate(&build(true)).unwrap();
    assert_eq!(registers(&with), [("inner.phase", 2), ("inner.copy", 5), ("inner.extra", 7)]);
    assert_eq!(with.memories.iter().map(|ram| (ram.address_bits, ram.width)).collect::<Vec<_>>(), [(5, 5)]);

    let without = elaborate(&build(false)).unwrap();
    assert_eq!(registers(&without), [("inner.phase", 2), ("inner.copy", 5)]);
    assert!(without.memories.is_empty());
    assert_eq!(without.node(without.signal("inner.extra").unwrap().node).op, Op::Const(0));
    assert_eq!(without.signal("inner.phase").unwrap().states, ["Idle", "Extra", "Busy"]);
    assert!(without.signal("inner.unread").is_none());

    let text = verilog(&build(false), "cam", "").unwrap();
    assert!(text.contains("PHASE_IDLE") && text.contains("reg [4:0] copy;"), "{text}");
    let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    assert!(["EXTRA", "extra", "unread", "ram_"].iter().all(|name| !code.contains(name)), "{text}");
}

#[test]
fn a_header_stays_a_comment() {
    let header = "one\n`define X */ \\\r\nverilator lint_off\rmodule evil;\u{2028}µ";
    let (plain, text) = (verilog(&build(false), "cam", "").unwrap(), verilog(&build(false), "cam", header).unwrap());
    let added = text.strip_suffix(&plain).unwrap();
    assert_eq!(added, "//| one\n//| `define X */ /\n//| verilator lint_off?module evil;?u\n");
}

#[test]
fn names_that_tools_would_refuse_are_refused() {
    let long = "a".repeat(49);
    for name in ["", "1st", "my-cam", "../cam", "a b", "a$", "käm", "module", "logic", "a__b", "a_", "clk", "y", &long]
    {
        assert!(matches!(verilog(&build(false), name, ""), Err(VerilogError::Name { .. })), "{name:?}");
    }
    assert!(verilog(&build(false), "Link_2", "").unwrap().contains("module Link_2__inner ("));
}
