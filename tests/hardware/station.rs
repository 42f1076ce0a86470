//! One CAM with a host, whose line the test drives.

use std::collections::VecDeque;

use csma_cam::{Ack, Config, Design, FrameFormat, Medium, Policy, TxStatus};
use csma_cam_testbench::engine::{Engine, EngineKind, Pins, Workload};

use crate::waveform::{self, Halves};

pub const ADDRESS: u16 = 1;
pub const ETHERNET_ADDRESS: [u8; 6] = [0x02, 0x13, 0x24, 0x35, 0x46, 0x57];

/// The level of `line_tx` in each cycle of `line_tx_en`.
#[derive(Debug)]
pub struct Transmission {
    pub start: u64,
    pub levels: Vec<bool>,
}

impl Transmission {
    pub fn end(&self) -> u64 {
        self.start + self.levels.len() as u64
    }
}

pub struct Station {
    pub design: Design,
    pub engine: Box<dyn Engine>,
    pub cycle: u64,
    /// Whether the host offers its next byte, and whether it takes one.
    pub host_writes: bool,
    pub host_reads: bool,
    /// The cycles that the station's own signal takes to come back; `None` if it never does.
    pub echo: Option<usize>,
    pub statuses: Vec<TxStatus>,
    /// Each frame with its `tuser`.
    pub received: Vec<(Vec<u8>, bool)>,
    pub sent: Vec<Transmission>,
    pub sending: bool,
    inputs: [Pins; 5],
    outputs: [Pins; 9],
    events: Vec<(&'static str, Pins, usize)>,
    offered: VecDeque<(u8, bool)>,
    offering: bool,
    arriving: Vec<u8>,
    echoes: VecDeque<bool>,
}

/// A policy's defaults, without acknowledgments: nobody is there to give them.
pub fn alone(policy: Policy) -> Config {
    let mut config = Config::new(policy);
    config.ack = Some(Ack::None);
    config
}

impl Station {
    pub fn new(config: &Config) -> Self {
        let design = Design::new(config, &Medium::default()).unwrap();
        let mut engine = EngineKind::Sliced.build(&|| design.instantiate(), Workload::new(1, 1 << 20)).unwrap();
        let layout = engine.layout().clone();
        let address = match design.parameters().frame {
            FrameFormat::Ethernet => ETHERNET_ADDRESS.iter().fold(0, |high, &low| high << 8 | u64::from(low)),
            _ => ADDRESS.into(),
        };
        let inputs = ["line_rx", "s_axis_tdata", "s_axis_tvalid", "s_axis_tlast", "m_axis_tready"];
        let outputs = "line_tx line_tx_en s_axis_tready m_axis_tdata m_axis_tvalid m_axis_tlast m_axis_tuser \
                       tx_status_valid tx_status";
        let outputs: Vec<_> = outputs.split_whitespace().map(|name| layout.output(name).unwrap()).collect();
        let stats = layout.outputs().iter().filter(|(name, _)| name.starts_with("stat_"));
        layout.input("address").unwrap().set(engine.inputs(), 0, address);
        layout.input("line_rx").unwrap().set(engine.inputs(), 0, config.invert_line.into());
        for reset in [1, 0] {
            layout.reset().set(engine.inputs(), 0, reset);
            engine.step(None);
        }
        Self {
            design,
            engine,
            cycle: 0,
            host_writes: true,
            host_reads: true,
            echo: Some(0),
            statuses: Vec::new(),
            received: Vec::new(),
            sent: Vec::new(),
            sending: false,
            inputs: inputs.map(|name| layout.input(name).unwrap()),
            outputs: outputs.try_into().unwrap(),
            events: stats.map(|&(name, pins)| (name, pins, 0)).collect(),
            offered: VecDeque::new(),
            offering: false,
            arriving: Vec::new(),
            echoes: VecDeque::new(),
        }
    }

    /// Gives the host these bytes to write as one frame.
    pub fn offer(&mut self, frame: &[u8]) {
        self.offered.extend(frame.iter().enumerate().map(|(place, &byte)| (byte, place + 1 == frame.len())));
    }

    /// What the host writes to send `payload` to another station.
    pub fn outgoing(&self, payload: &[u8]) -> Vec<u8> {
        match self.design.parameters().frame {
            FrameFormat::Ethernet => [&[2, 0, 0, 0, 0, 2][..], &ETHERNET_ADDRESS, &[0x88, 0xB5], payload].concat(),
            _ => [&[0, 2], payload].concat(),
        }
    }

    /// Another station's frame for this one, and what the host should get. `payload` needs no pad or filler.
    pub fn incoming(&self, payload: &[u8]) -> (Halves, Vec<u8>) {
        match self.design.parameters().frame {
            FrameFormat::Ethernet => {
                let bytes = [&ETHERNET_ADDRESS[..], &[2, 0, 0, 0, 0, 2, 0x88, 0xB5], payload].concat();
                (waveform::ethernet(&bytes), bytes)
            }
            _ => (waveform::compact(2, ADDRESS, [0; 3], payload), [&[0, 2], payload].concat()),
        }
    }

    /// One cycle, in which other stations drive the line active or not.
    pub fn step(&mut self, others: bool) {
        let inverted = self.design.parameters().invert_line;
        let (inputs, outputs) = self.engine.planes();
        let [line, enabled, tready, tdata, tvalid, tlast, tuser, has_status, status] =
            self.outputs.map(|pins| pins.get(outputs, 0));
        let (active, enabled) = ((line == 1) != inverted, enabled == 1);
        assert!(enabled || !active, "the line is driven without line_tx_en in cycle {}", self.cycle);
        if enabled && !self.sending {
            self.sent.push(Transmission { start: self.cycle, levels: Vec::new() });
        }
        if enabled {
            self.sent.last_mut().unwrap().levels.push(active);
        }
        self.sending = enabled;
        if has_status == 1 {
            self.statuses.push(TxStatus::from_code(status).unwrap());
        }
        for (_, pins, count) in &mut self.events {
            *count += pins.get(outputs, 0) as usize;
        }
        if tvalid == 1 && self.host_reads {
            self.arriving.push(tdata as u8);
            if tlast == 1 {
                self.received.push((std::mem::take(&mut self.arriving), tuser == 1));
            }
        }

        self.echoes.push_front(active);
        self.echoes.truncate(self.echo.unwrap_or(0) + 1);
        let heard = others || self.echo.is_some_and(|delay| self.echoes.get(delay) == Some(&true));
        let (byte, last) = self.offered.front().copied().unwrap_or_default();
        self.offering = !self.offered.is_empty() && (self.offering || self.host_writes);
        let values =
            [(heard != inverted).into(), byte.into(), self.offering.into(), last.into(), self.host_reads.into()];
        for (pins, value) in self.inputs.iter().zip(values) {
            pins.set(inputs, 0, value);
        }
        if self.offering && tready == 1 {
            self.offered.pop_front();
            self.offering = false;
        }
        self.engine.step(None);
        self.cycle += 1;
    }

    /// Sets an input that the host and the line do not drive.
    pub fn set(&mut self, port: &str, value: u64) {
        self.engine.layout().input(port).unwrap().set(self.engine.inputs(), 0, value);
    }

    pub fn get(&self, port: &str) -> u64 {
        self.engine.layout().output(port).unwrap().get(self.engine.outputs(), 0)
    }

    pub fn reset(&mut self, cycles: u64) {
        self.set("rst", 1);
        self.hold(false, cycles);
        self.set("rst", 0);
    }

    /// Others hold the line at one level.
    pub fn hold(&mut self, level: bool, cycles: u64) {
        (0..cycles).for_each(|_| self.step(level));
    }

    /// Others send these samples, and then rest until the host has had time to read a frame of as many bytes.
    pub fn hear(&mut self, samples: &[bool]) {
        samples.iter().for_each(|&level| self.step(level));
        self.hold(false, 100 + samples.len() as u64 / 64);
    }

    /// Steps on a silent line until `reached`, which must not take longer than the design ever waits.
    pub fn until(&mut self, reached: impl Fn(&Self) -> bool) {
        let parameters = self.design.parameters();
        let limit = self.cycle + (parameters.longest_silence_bits + 100_000) * parameters.clocks_per_bit;
        while !reached(self) {
            assert!(self.cycle < limit, "{} hangs", self.design.config().policy);
            self.step(false);
        }
    }

    pub fn until_statuses(&mut self, count: usize) {
        self.until(|station| station.statuses.len() >= count);
    }

    /// The pulses of a `stat_` port so far.
    pub fn count(&self, port: &str) -> usize {
        self.events.iter().find(|(name, ..)| *name == port).unwrap().2
    }

    pub fn read(&mut self, register: &str) -> u64 {
        self.engine.read(0, register).unwrap()
    }

    /// The received frames without their `tuser`.
    pub fn frames(&self) -> Vec<Vec<u8>> {
        self.received.iter().map(|(bytes, _)| bytes.clone()).collect()
    }
}
