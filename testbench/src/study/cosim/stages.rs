//! What a co-simulation runs: the scenario's own traffic, and stress tests that reach what quiet traffic never does.
//!
//! RustHDL steps some ten thousand station-cycles a second, so the source gets one short stage. The long stages compare
//! the Verilog with the gates, which are made from the same source.

use std::sync::Arc;

use csma_cam::{Design, FrameFormat};

use crate::engine::EngineKind;
use crate::network::{Script, ScriptedFrame};
use crate::scenario::{Fault, FaultKind, Load, Payload, Scenario, Seconds, Stations, Traffic, Wire, limits};

/// The frames of a scenario that does not say how long it runs, and the most that the source takes unasked.
const FEW_FRAMES: u64 = 12;
/// The same for a scenario with a duration.
const FEW_STATION_CYCLES: u64 = 1_000_000;
/// About what a stress test on the gates may cost: some seconds of Verilator.
const STRESS_STATION_CYCLES: u64 = 30_000_000;
/// The longest that the source runs a stress test, once the line is idle.
const BRIEF_BITS: u64 = 2000;
const STRESS_STATIONS: usize = 6;
const STRESS_ROUNDS: u64 = 8;
/// No station of a stress test has this address.
const NOBODY: u64 = 0x7F7F;

/// One run in lockstep. Whatever its scenario says, its stations are the design under test.
pub(crate) struct Stage {
    /// `scenario`, `contention`, `overflow` or `queues`.
    pub name: &'static str,
    /// What the Verilog is compared with.
    pub engine: EngineKind,
    pub scenario: Scenario,
    pub script: Option<Arc<Script>>,
}

/// The stages, in order. If the user has `asked` for the scenario's length, it runs on `engine` however long it is.
pub(crate) fn stages(scenario: &Scenario, design: &Design, engine: EngineKind, asked: bool) -> Vec<Stage> {
    let gates = if engine == EngineKind::RustHdl { EngineKind::Sliced } else { engine };
    let station_cycles = |time| scenario.clocks(time).saturating_mul(scenario.wire.stations as u64);
    let is_short = asked
        || scenario.frames.is_some_and(|frames| frames <= FEW_FRAMES)
        || scenario.duration.is_some_and(|time| station_cycles(time) <= FEW_STATION_CYCLES);
    let own = (0..scenario.runs as u64).map(|run| {
        let mut scenario = scenario.clone();
        (scenario.seed, scenario.runs) = ((scenario.seed + run) & i64::MAX as u64, 1);
        scenario.frames = scenario.frames.or(scenario.duration.is_none().then_some(FEW_FRAMES));
        Stage { name: "scenario", engine: if is_short { engine } else { gates }, scenario, script: None }
    });
    let stress = Stress { scenario: scenario.resolved(design), design };
    let stresses = [stress.contention(gates)].into_iter().chain(stress.overflow(gates)).chain(stress.queues(gates));
    if is_short {
        own.chain(stresses).collect()
    } else {
        (engine != gates).then(|| stress.brief_contention(engine)).into_iter().chain(stresses).chain(own).collect()
    }
}

struct Stress<'a> {
    /// As resolved, so that fewer stations change none of the CAM's times.
    scenario: Scenario,
    design: &'a Design,
}

impl Stress<'_> {
    /// Two stations start together, and noise then strikes an attempt.
    fn brief_contention(&self, engine: EngineKind) -> Stage {
        let frames = [(1, 2, 2), (2, 1, 3), (1, 2, 1)].map(|(from, to, bytes)| self.frame(from, to, bytes, 0xA5));
        // After a reset the members of `dp` take turns, and they collide only once the line has been idle.
        let parameters = self.design.parameters();
        let idle = self.design.config().dp.members.map_or(0, |members| (u64::from(members) + 3) * parameters.slot_bits);
        let frames = frames.map(|(_, from, bytes)| (self.time(idle), from, bytes));
        let noise = self.noise(Stations::all(), idle + parameters.frame_bits(1), None);
        self.stage("contention", engine, 2, frames.into(), noise, idle + BRIEF_BITS)
    }

    /// Several stations are busy at once under bursts of noise. Some frames are for all, for nobody, or too long.
    fn contention(&self, engine: EngineKind) -> Stage {
        let stations = self.scenario.wire.stations.clamp(2, STRESS_STATIONS);
        let (longest, turn) = (self.design.parameters().max_payload_bytes(), self.turn_bits(24));
        let rounds =
            (STRESS_STATION_CYCLES / self.station_cycles(stations, stations as u64 * turn)).clamp(1, STRESS_ROUNDS);
        let mut frames = Vec::new();
        for (round, from) in (0..rounds).flat_map(|round| (1..=stations).map(move |from| (round, from))) {
            let to = match (round, from) {
                (1, 1) => u64::MAX,
                (2, 2) => NOBODY,
                _ => (from as u64 + round % (stations as u64 - 1)) % stations as u64 + 1,
            };
            let bytes = (1 + (7 * round + 3 * from as u64) % 24).min(longest);
            frames.push(self.frame(from, to, bytes, frames.len() as u8));
        }
        frames.push(self.frame(1, 2, longest + 1, 0));
        let noise = self.noise(Stations::range(2..=2), turn, Some(7 * turn + 13));
        let bits = 8 * frames.len() as u64 * turn;
        self.stage("contention", engine, stations, frames, noise, bits)
    }

    /// One station sends more than a buffer holds to a host that does not read, and then the host reads it all.
    /// `None` if filling the buffer would take too long.
    fn overflow(&self, engine: EngineKind) -> Option<Stage> {
        let parameters = self.design.parameters();
        let bytes = (parameters.buffer_bytes / 16).clamp(1, parameters.max_payload_bytes());
        let count = parameters.buffer_bytes / bytes + 2;
        let filling = count * self.turn_bits(bytes);
        let frames = (0..count).map(|number| self.frame(1, 2, bytes, number as u8)).collect();
        let mut stall = Fault::new(FaultKind::StalledHost);
        (stall.stations, stall.duration) = (Stations::range(2..=2), Some(self.time(filling)));
        (self.station_cycles(2, filling) <= STRESS_STATION_CYCLES)
            .then(|| self.stage("overflow", engine, 2, frames, stall, 2 * filling))
    }

    /// Two busy stations get urgent frames and are flushed, as far as the design can, and one is reset. `None` if the
    /// design has the plain streams alone.
    fn queues(&self, engine: EngineKind) -> Option<Stage> {
        let parameters = self.design.parameters();
        let bytes = parameters.max_payload_bytes().min(9);
        let turn = self.turn_bits(bytes);
        let bits = (60 * turn).min(STRESS_STATION_CYCLES / self.station_cycles(2, 1));
        let at = |kind, bits| Fault { stations: Stations::one(1), at: self.time(bits), ..Fault::new(kind) };
        let mut stage = self.stage("queues", engine, 2, Vec::new(), at(FaultKind::Reset, bits / 2), bits);
        let source = Traffic { payload_bytes: Payload::Uniform(1, bytes as usize), ..Traffic::default() };
        stage.script = None;
        stage.scenario.traffic.push(Traffic { load: Some(Load::Saturated), ..source.clone() });
        if parameters.urgent_queue {
            stage.scenario.traffic.push(Traffic { urgent: true, period: Some(self.time(5 * turn + 7)), ..source });
        }
        if parameters.flush {
            stage.scenario.faults.push(Fault { every: Some(self.time(3 * turn + 11)), ..at(FaultKind::Flush, turn) });
        }
        (parameters.urgent_queue || parameters.flush || parameters.frame_registers || parameters.host_clock)
            .then_some(stage)
    }

    /// More than one frame with this payload takes, with its answer and the wait for the line.
    fn turn_bits(&self, payload_bytes: u64) -> u64 {
        let parameters = self.design.parameters();
        let slots = 2 + u64::from(self.design.config().dp.members.unwrap_or(0));
        let silence = slots * parameters.slot_bits + parameters.gap_bits + parameters.ack_window_bits;
        parameters.frame_bits(payload_bytes) + parameters.frame_bits(0) + silence
    }

    fn station_cycles(&self, stations: usize, bits: u64) -> u64 {
        stations as u64 * bits * self.design.parameters().clocks_per_bit
    }

    fn time(&self, bits: u64) -> Seconds {
        Seconds((bits as f64 / self.scenario.cam.bit_rate.0).min(limits::TIME.0))
    }

    fn noise(&self, stations: Stations, at_bits: u64, every_bits: Option<u64>) -> Fault {
        let mut noise = Fault::new(FaultKind::Noise);
        (noise.stations, noise.at, noise.duration) = (stations, self.time(at_bits), Some(self.time(4)));
        noise.every = every_bits.map(|bits| self.time(bits));
        noise
    }

    /// A frame that is there from the start.
    fn frame(&self, from: usize, to: u64, payload_bytes: u64, first_byte: u8) -> ScriptedFrame {
        let format = self.design.parameters().frame;
        let address = |address: u64| address.to_be_bytes()[8 - format.address_bits() / 8..].to_vec();
        let mut bytes = address(to);
        if format == FrameFormat::Ethernet {
            bytes.extend(address(from as u64));
        }
        let payload = std::iter::successors(Some(first_byte), |byte| Some(byte.wrapping_mul(77).wrapping_add(139)));
        bytes.resize(format.host_header_bytes() as usize, 0x88);
        bytes.extend(payload.take(payload_bytes as usize));
        (Seconds(0.0), from, bytes.into())
    }

    /// A stage that ends when its frames are done, or after `bits` at the latest.
    fn stage(
        &self,
        name: &'static str,
        engine: EngineKind,
        stations: usize,
        frames: Vec<ScriptedFrame>,
        fault: Fault,
        bits: u64,
    ) -> Stage {
        let mut scenario = self.scenario.clone();
        (scenario.frames, scenario.duration, scenario.warmup, scenario.runs) = (None, Some(self.time(bits)), 0, 1);
        // Only the cable is kept: the other keys may hold a value for each of the scenario's stations.
        let Wire { topology, delay, nearest_delay, clock_ppm, .. } = scenario.wire;
        scenario.wire = Wire { stations, topology, delay, nearest_delay, clock_ppm, ..Wire::default() };
        (scenario.faults, scenario.traffic, scenario.groups) = (vec![fault], Vec::new(), Vec::new());
        Stage { name, engine, scenario, script: Some(Arc::new(Script::new(Vec::new(), frames))) }
    }
}
