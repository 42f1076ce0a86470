//! RustHDL that has no faithful translation is refused, by block and signal.

use csma_cam::circuit_pins;
use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{Circuit, HdlError, Port, elaborate};

#[derive(LogicBlock, Default)]
struct Buffer {
    a: Signal<In, Bits<8>>,
    y: Signal<Out, Bits<8>>,
}

impl Logic for Buffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val();
    }
}

/// A top block around a faulty one, so that the error has a path to name.
#[derive(LogicBlock, Default)]
struct Holder<B: Block> {
    clock: Signal<In, Clocking>,
    a: Signal<In, Bits<8>>,
    y: Signal<Out, Bits<8>>,
    faulty: B,
}

/// Makes a test that a kernel is refused for `$signal` with `$words`. The block has `a`, `y` and the listed fields.
macro_rules! refused {
    ($test:ident, $signal:expr, $words:literal, { $($field:ident: $kind:ty),* } $($update:tt)*) => {
        #[test]
        fn $test() {
            #[derive(LogicBlock, Default)]
            struct Faulty {
                clock: Signal<In, Clocking>,
                a: Signal<In, Bits<8>>,
                y: Signal<Out, Bits<8>>,
                $($field: $kind,)*
            }

            impl Logic for Faulty {
                $($update)*
            }

            let error = elaborate(&Holder::<Faulty>::default()).unwrap_err();
            assert_refusal(&error, "top.faulty", $signal, $words);
        }
    };
}

impl<B: Block> Logic for Holder<B> {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        let signal = |name: &str| ast::VerilogExpression::Signal(name.into());
        let links = [("faulty$clock", "clock"), ("faulty$a", "a"), ("y", "faulty$y")];
        Verilog::Combinatorial(
            links.map(|(to, from)| ast::VerilogStatement::Assignment(signal(to), signal(from))).into(),
        )
    }
}

impl<B: Block + Send> Circuit for Holder<B> {
    fn ports(&self) -> Vec<Port> {
        vec![Port::input("a", 8), Port::output("y", 8)]
    }

    circuit_pins!(inputs: a; outputs: y);
}

fn assert_refusal(error: &HdlError, block: &str, signal: Option<&str>, words: &str) {
    assert_eq!((&*error.block, error.signal.as_deref()), (block, signal), "{error}");
    assert!(error.problem.contains(words), "{error}");
}

type Byte = Signal<Local, Bits<8>>;
const LIMIT: u64 = 3;

refused! {
    a_latch, Some("y"), "latch", {}
    #[hdl_gen]
    fn update(&mut self) {
        if self.a.val().any() {
            self.y.next = self.a.val();
        }
    }
}

refused! {
    a_read_before_the_write, Some("later"), "before its last write", { later: Byte }
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.later.val();
        self.later.next = self.a.val();
    }
}

refused! {
    a_read_between_writes, Some("y"), "before its last write", {}
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val();
        if self.y.val().any() {
            self.y.next = 1.into();
        }
    }
}

refused! {
    reading_a_childs_input, Some("child.a"), "cannot be read", { child: Buffer }
    #[hdl_gen]
    fn update(&mut self) {
        self.child.a.next = self.a.val();
        self.y.next = self.child.a.val();
    }
}

refused! {
    writing_an_own_input, Some("a"), "can only assign", {}
    #[hdl_gen]
    fn update(&mut self) {
        self.a.next = 1.into();
    }
}

refused! {
    a_loop_through_a_child, Some("child.a"), "faulty.child.y", { child: Buffer }
    #[hdl_gen]
    fn update(&mut self) {
        self.child.a.next = self.child.y.val() + 1;
        self.y.next = self.child.y.val();
    }
}

refused! {
    a_loose_input, Some("child.a"), "never assigned", { child: Buffer }
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.child.y.val();
    }
}

refused! {
    a_loose_output, Some("y"), "never assigned", { spare: Byte }
    #[hdl_gen]
    fn update(&mut self) {
        self.spare.next = self.a.val();
    }
}

refused! {
    a_register_without_a_clock, Some("kept.clock"), "no clock", { kept: Register<Bits<8>> }
    #[hdl_gen]
    fn update(&mut self) {
        self.kept.d.next = self.a.val();
        self.y.next = self.kept.q.val();
    }
}

refused! {
    a_gated_clock, Some("kept.clock"), "outside any condition", { kept: Register<Bits<8>> }
    #[hdl_gen]
    fn update(&mut self) {
        if self.a.val().any() {
            self.kept.clock.next = self.clock.val();
        }
    }
}

refused! {
    a_signed_signal, Some("offset"), "`Signed`", { offset: Signal<Local, Signed<8>> }
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val();
    }
}

refused! {
    a_signed_cast, Some("y"), "signed", {}
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = unsigned_cast(-signed_cast(self.a.val()));
    }
}

refused! {
    a_very_wide_signal, Some("wide"), "64 bits", { wide: Signal<Local, Bits<65>> }
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val();
    }
}

refused! {
    a_rust_constant, Some("y"), "`Constant`", {}
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val() + LIMIT;
    }
}

refused! {
    a_literal_that_does_not_fit, Some("y"), "256 does not fit in 8 bits", {}
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val() + 256;
    }
}

refused! {
    a_shifted_literal, Some("y"), "bits::<N>(1)", {}
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = (1_u64 << self.a.val().index()).to_bits();
    }
}

refused! {
    a_sum_of_indices, Some("y"), ".index()", {}
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val().get_bits::<8>(self.a.val().index() + 1);
    }
}

refused! {
    a_signal_as_an_array_index, Some("table[a.val().index()]"), "loop variables", { table: [Byte; 2] }
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.table[self.a.val().index()].val();
    }
}

refused! {
    a_match_guard, None, "guards", {}
    #[hdl_gen]
    fn update(&mut self) {
        match self.a.val().index() {
            0 if self.a.val().any() => self.y.next = 1.into(),
            0 => self.y.next = 2.into(),
            _ => self.y.next = 3.into(),
        }
    }
}

refused! {
    a_name_that_rusthdl_garbles, Some("to_self"), "rename", { to_self: Byte }
    #[hdl_gen]
    fn update(&mut self) {
        self.to_self.next = self.a.val();
    }
}

#[test]
fn an_output_that_follows_an_input_is_refused() {
    #[derive(LogicBlock, Default)]
    struct Through {
        clock: Signal<In, Clocking>,
        a: Signal<In, Bits<8>>,
        y: Signal<Out, Bits<8>>,
    }

    impl Logic for Through {
        #[hdl_gen]
        fn update(&mut self) {
            self.y.next = self.a.val();
        }
    }

    assert_refusal(&elaborate(&Holder::<Through>::default()).unwrap_err(), "top", Some("y"), "same cycle");
}

#[test]
fn a_kernel_without_hdl_gen_is_refused() {
    #[derive(LogicBlock, Default)]
    struct Plain {
        y: Signal<Out, Bits<8>>,
    }

    impl Logic for Plain {
        fn update(&mut self) {}
    }

    assert_refusal(&elaborate(&Holder::<Plain>::default()).unwrap_err(), "top.faulty", None, "#[hdl_gen]");
}
