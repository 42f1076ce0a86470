//! The expressions that RustHDL's own emitter gets wrong, and every construct that ours accepts.

use csma_cam::circuit_pins;
use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{Circuit, Port};

const FLAGS: usize = 12;
const WORDS: usize = 14;

/// An 8-bit sum that wraps in Rust, and not in RustHDL's Verilog.
#[derive(LogicBlock, Default)]
pub struct Wrap {
    a: Signal<In, Bits<8>>,
    wraps: Signal<Out, Bit>,
}

impl Logic for Wrap {
    #[hdl_gen]
    fn update(&mut self) {
        self.wraps.next = (self.a.val() + 1) == 0;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Wait,
    Done,
}

#[derive(LogicInterface, Default)]
#[join = "Server"]
struct Client {
    request: Signal<Out, Bit>,
    spare: Signal<Out, Bit>,
    answer: Signal<In, Bits<2>>,
}

#[derive(LogicInterface, Default)]
#[join = "Client"]
struct Server {
    request: Signal<In, Bit>,
    spare: Signal<In, Bit>,
    answer: Signal<Out, Bits<2>>,
}

/// Its fields have names that Verilog keeps for itself, or that hide its instance's.
#[derive(LogicBlock, Default)]
struct Machine {
    clock: Signal<In, Clocking>,
    port: Server,
    machine: Register<State>,
    wait: Register<Bits<2>>,
    rst: Signal<Local, Bit>,
}

impl Logic for Machine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, machine, wait);
        self.rst.next = self.port.request.val() | self.port.spare.val();
        self.port.answer.next = self.machine.q.val().into();
        match self.machine.q.val() {
            State::Idle => {
                if self.rst.val() {
                    self.machine.d.next = State::Wait;
                }
            }
            State::Wait => {
                self.wait.d.next = self.wait.q.val() + self.rst.val();
                if self.wait.q.val().all() {
                    self.machine.d.next = self::State::Done;
                }
            }
            _ => self.machine.d.next = State::Idle,
        }
    }
}

#[derive(LogicBlock, Default)]
struct Shell {
    clock: Signal<In, Clocking>,
    port: Server,
    machine: Machine,
}

impl Logic for Shell {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, machine);
        Server::link(&mut self.port, &mut self.machine.port);
    }
}

/// It answers within the cycle, so blocks form a loop where signals do not. It leaves `spare` alone.
#[derive(LogicBlock, Default)]
struct Asker {
    wish: Signal<In, Bit>,
    heard: Signal<Out, Bits<2>>,
    port: Client,
}

impl Logic for Asker {
    #[hdl_gen]
    fn update(&mut self) {
        self.port.request.next = self.wish.val() && self.port.answer.val() != 2;
        self.heard.next = self.port.answer.val();
    }
}

/// Every result reaches an output: a flag as one bit, and the words through a checksum.
#[derive(LogicBlock)]
pub struct Traps {
    clock: Signal<In, Clocking>,
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    f: Signal<In, Bit>,
    wide: Signal<In, Bits<48>>,
    flags: Signal<Out, Bits<16>>,
    checksum: Signal<Out, Bits<16>>,
    product: Signal<Out, Bits<48>>,
    flag: [Signal<Local, Bit>; FLAGS],
    word: [Signal<Local, Bits<16>>; WORDS],
    packed: [Signal<Local, Bits<16>>; FLAGS + 1],
    mixed: Vec<Signal<Local, Bits<16>>>,
    kept: [Register<Bits<16>>; 2],
    kept_product: Register<Bits<48>>,
    limit: Constant<Bits<8>>,
    wrap: Wrap,
    asker: Asker,
    shell: Shell,
    ram: Ram<8>,
    rom: Rom<8>,
}

impl Traps {
    pub fn boxed() -> Box<dyn Circuit> {
        Box::new(Self {
            clock: Signal::default(),
            a: Signal::default(),
            b: Signal::default(),
            f: Signal::default(),
            wide: Signal::default(),
            flags: Signal::default(),
            checksum: Signal::default(),
            product: Signal::default(),
            flag: Default::default(),
            word: Default::default(),
            packed: Default::default(),
            mixed: (0..=WORDS).map(|_| Signal::default()).collect(),
            kept: [Register::new(bits(0x105)), Register::without_reset()],
            kept_product: Register::default(),
            limit: Constant::new(bits(200)),
            wrap: Wrap::default(),
            asker: Asker::default(),
            shell: Shell::default(),
            ram: Ram::new(64),
            rom: Rom::new((0..100).map(|n| n * n % 251)),
        })
    }
}

impl Logic for Traps {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, kept_product);
        clock!(self, clock, shell, ram, rom);
        Client::join(&mut self.asker.port, &mut self.shell.port);
        self.asker.wish.next = self.f.val();
        self.wrap.a.next = self.a.val();
        self.ram.write_enable.next = self.f.val();
        self.ram.write_address.next = bit_cast::<16, 8>(self.a.val());
        self.ram.write_data.next = self.b.val();
        self.ram.read_enable.next = !self.f.val();
        self.ram.read_address.next = bit_cast::<16, 8>(self.b.val());
        self.rom.read_enable.next = true;
        self.rom.read_address.next = bit_cast::<16, 8>(self.a.val());

        self.flag[0].next = self.wrap.wraps.val();
        self.flag[1].next = (self.a.val() + self.b.val()) > 100;
        self.flag[2].next = (self.a.val() - self.b.val()) < self.limit.val();
        self.flag[3].next = !self.a.val() == 0;
        self.flag[4].next = (self.a.val() | 0x0f).all();
        self.flag[5].next = bit_cast::<4, 8>(self.a.val()).all();
        self.flag[6].next = self.a.val() & 3 == 2;
        self.flag[7].next = (self.a.val() + self.b.val()).get_bit(7);
        self.flag[8].next = self.a.val().xor() ^ (self.b.val() << 6).any();
        self.flag[9].next = self.a.val().get_bit((self.b.val() & 7).index());
        self.flag[10].next = 7 <= self.a.val() && self.a.val() <= self.b.val();
        self.flag[11].next = self.wide.val() >= 0x8000_0000_0000_u64;

        self.word[0].next = bit_cast::<16, 8>((self.a.val() + 1) >> 1);
        self.word[1].next = bit_cast::<16, 8>(self.a.val() + self.b.val());
        self.word[2].next = bit_cast::<16, 8>(!self.a.val());
        self.word[3].next = bit_cast::<16, 8>(self.a.val() << 4);
        self.word[4].next = bit_cast::<16, 8>(self.a.val().replace_bit(0, !self.f.val()));
        self.word[5].next = bit_cast::<16, 1>((!self.f.val()).into());
        self.word[6].next = bit_cast::<16, 6>(self.a.val().get_bits::<6>(5));
        self.word[7].next = bit_cast::<16, 8>(5 - self.a.val() + self.f.val());
        self.word[8].next = bits::<16>(3) << bit_cast::<5, 8>(self.b.val());
        self.word[9].next = self.wide.val().get_bits::<16>((self.b.val() & 31).index());
        self.word[10].next =
            (bit_cast::<16, 8>(self.ram.read_data.val()) << 8) | bit_cast::<16, 8>(self.rom.read_data.val());
        self.word[11].next = bit_cast::<16, 2>(self.asker.heard.val());
        match (self.a.val() & 3).index() {
            0x1 => self.word[12].next = 7.into(),
            0b10 => self.word[12].next = bit_cast::<16, 8>(self.b.val()),
            _ => self.word[12].next = 0.into(),
        }
        self.word[13].next = 0.into();
        for bit in 0..8 {
            if self.a.val().get_bit(7 - bit) {
                self.word[13].next = bit.to_bits();
            }
        }

        self.packed[0].next = 0.into();
        for n in 0..FLAGS {
            self.packed[n + 1].next = self.packed[n].val().replace_bit(n, self.flag[n].val());
        }
        self.mixed[0].next = 0.into();
        for n in 0..WORDS {
            self.mixed[n + 1].next = ((self.mixed[n].val() << 1) | (self.mixed[n].val() >> 15)) ^ self.word[n].val();
        }
        for n in 0..2 {
            self.kept[n].clock.next = self.clock.val();
        }
        self.kept[0].d.next = self.packed[12].val();
        self.kept[1].d.next = self.mixed[2 * 7].val();
        self.kept_product.d.next = self.wide.val() + bit_cast::<48, 32>(self.word[5].val() * self.word[2].val());
        self.flags.next = self.kept[0].q.val();
        self.checksum.next = self.kept[1].q.val();
        self.product.next = self.kept_product.q.val();
    }
}

impl Circuit for Traps {
    fn ports(&self) -> Vec<Port> {
        let inputs = [("a", 8), ("b", 8), ("f", 1), ("wide", 48)].map(|(name, width)| Port::input(name, width));
        let outputs =
            [("flags", FLAGS), ("checksum", 16), ("product", 48)].map(|(name, width)| Port::output(name, width));
        inputs.into_iter().chain(outputs).collect()
    }

    circuit_pins!(inputs: a, b, f, wide; outputs: flags, checksum, product);
}
