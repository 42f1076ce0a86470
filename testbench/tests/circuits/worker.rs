//! A circuit that is mostly idle, for the tests of skipping, rest and memories.

use csma_cam::circuit_pins;
use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{Circuit, Port};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Count,
    Store,
}

/// Mostly idle. One `data` in four starts a job, whose result goes through a RAM of wide words and a ROM.
#[derive(LogicBlock)]
struct Worker {
    clock: Signal<In, Clocking>,
    data: Signal<In, Bits<8>>,
    word: Signal<Out, Bits<24>>,
    square: Signal<Out, Bits<16>>,
    idle: Signal<Out, Bit>,
    mixed: Signal<Out, Bits<24>>,
    starts: Signal<Local, Bit>,
    phase: Register<Phase>,
    last: Register<Bits<8>>,
    count: Register<Bits<8>>,
    sum: Register<Bits<24>>,
    swapped: Register<Bits<24>>,
    ram: Ram<24>,
    rom: Rom<16>,
}

impl Logic for Worker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, last, count, sum, swapped);
        clock!(self, clock, ram, rom);
        self.last.d.next = self.data.val();
        self.starts.next = (self.data.val() != self.last.q.val()) & self.data.val().get_bits::<2>(0).all();
        self.ram.write_enable.next = self.phase.q.val() == Phase::Store;
        self.ram.write_address.next = bit_cast::<16, 8>(self.last.q.val());
        self.ram.write_data.next = self.sum.q.val();
        self.ram.read_enable.next = self.count.q.val().get_bit(0);
        self.ram.read_address.next = bit_cast::<16, 24>(self.sum.q.val());
        self.rom.read_enable.next = self.starts.val();
        self.rom.read_address.next = bit_cast::<16, 8>(self.data.val());
        match self.phase.q.val() {
            Phase::Idle => {
                if self.starts.val() {
                    self.count.d.next = bit_cast::<8, 3>(self.data.val().get_bits::<3>(2));
                    self.phase.d.next = Phase::Count;
                }
            }
            Phase::Count => {
                if self.count.q.val().any() {
                    self.count.d.next = self.count.q.val() - 1;
                    self.sum.d.next = self.sum.q.val() + self.swapped.q.val() + self.ram.read_data.val();
                } else {
                    self.phase.d.next = Phase::Store;
                }
            }
            _ => self.phase.d.next = Phase::Idle,
        }
        if self.data.val() == 2 {
            self.swapped.d.next = self.sum.q.val() ^ bit_cast::<24, 16>(self.rom.read_data.val());
        }
        self.word.next = self.ram.read_data.val();
        self.square.next = self.rom.read_data.val();
        self.idle.next = self.phase.q.val() == Phase::Idle;
        self.mixed.next = self.swapped.q.val();
    }
}

impl Circuit for Worker {
    fn ports(&self) -> Vec<Port> {
        let outputs = [("word", 24), ("square", 16), ("idle", 1), ("mixed", 24)];
        [Port::input("data", 8)].into_iter().chain(outputs.map(|(name, width)| Port::output(name, width))).collect()
    }

    circuit_pins!(inputs: data; outputs: word, square, idle, mixed);
}

pub fn worker() -> Box<dyn Circuit> {
    let (clock, data, word, square, idle, mixed, starts) = Default::default();
    let (phase, last, sum) = Default::default();
    let (count, swapped) = (Register::default().up_to(7), Register::new(bits(0xA5_1234)));
    let (ram, rom) = (Ram::new(8), Rom::new((0..256).map(|n| n * n)));
    Box::new(Worker { clock, data, word, square, idle, mixed, starts, phase, last, count, sum, swapped, ram, rom })
}
