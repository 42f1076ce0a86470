//! Everything that the reference of `csma-cam-testbench` 0.1.0 shows.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use csma_cam::hdl::{Circuit, Port, SignalInfo};
use csma_cam::{Config, ConfigError, Design, Medium};
use csma_cam_testbench::engine::{Engine, EngineError, EngineKind, Factory, KernelKind, Layout, Pins, Workload};
use csma_cam_testbench::network::{
    Cycle, FrameRecord, Outcome, Progress, ProgressHook, Received, ScriptedFrame, ScriptedFrames, WireFrame,
};
use csma_cam_testbench::report::{
    Bin, Collisions, Confidence, Contention, Effort, Ending, Frames, Histograms, Station, Statuses, Summary,
};
use csma_cam_testbench::scenario::{
    Arrivals, BitRate, Cam, Destination, Draft, Fault, FaultKind, Load, Payload, Seconds, Stations, Topology, Traffic,
    Wire,
};
use csma_cam_testbench::theory::csma_cf::Model;
use csma_cam_testbench::theory::labarre::NonPersistent;
use csma_cam_testbench::theory::{hainich, labarre};
use csma_cam_testbench::{Error, Network, Observer, Options, Report, Result, Scenario, Script, engine, report};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Names that the release also offers at a second path, and macros.
#[allow(unused_imports)]
mod second_paths {
    use csma_cam_testbench::engine::SignalInfo as _;
    use csma_cam_testbench::network::Network as _;
    use csma_cam_testbench::network::Observer as _;
    use csma_cam_testbench::network::Options as _;
    use csma_cam_testbench::network::Script as _;
    use csma_cam_testbench::network::simulate as _;
    use csma_cam_testbench::network::simulate_each as _;
    use csma_cam_testbench::network::simulate_many as _;
    use csma_cam_testbench::network::simulate_observed as _;
    use csma_cam_testbench::report::Report as _;
    use csma_cam_testbench::scenario::Scenario as _;
}

fn error() {
    implements!(
        Error,
        Clone
            + Debug
            + Display
            + Eq
            + From<ConfigError>
            + From<EngineError>
            + PartialEq
            + Send
            + Sync
            + std::error::Error
    );
    let _: fn(String) -> Error = Error::Input;
    let _ = |key: String, message: String| Error::Key { key, message };
    let _: fn(String) -> Error = Error::Check;
    let _: fn(String) -> Error = Error::Tool;
    fn input(message: impl Display) -> Error {
        Error::input(message)
    }
    fn key(key: impl Display, message: impl Display) -> Error {
        Error::key(key, message)
    }
    fn check(message: impl Display) -> Error {
        Error::check(message)
    }
    fn tool(message: impl Display) -> Error {
        Error::tool(message)
    }
    let _: fn(&Path, &std::io::Error) -> Error = Error::reading;
    let _: fn(&Path, &std::io::Error) -> Error = Error::writing;
    let _: fn(&Error) -> u8 = Error::exit_status;
}

fn network() {
    implements!(Network, Send);
    let _: fn(&Scenario, &Options) -> Result<Network> = Network::new;
    fn on_engine(
        scenario: &Scenario,
        options: &Options,
        build: impl FnOnce(&Design, Workload) -> Result<Box<dyn Engine>>,
    ) -> Result<Network> {
        Network::on_engine(scenario, options, build)
    }
    let _: fn(&Network) -> &Design = Network::design;
    let _: fn(&Network) -> u64 = Network::cycle;
    let _: fn(&mut Network, u64) -> Result<()> = Network::step;
    let _: fn(&mut Network, u64, &mut dyn Observer) -> Result<()> = Network::step_observed;
    let _: fn(&mut Network, u64) -> Result<bool> = Network::settle;
    let _: fn(Network, &mut dyn Observer) -> Result<Report> = Network::run;
    let _: fn(&mut Network, usize, usize, &[u8]) -> Result<()> = Network::send;
    let _: fn(&mut Network, usize, &[u8]) -> Result<()> = Network::broadcast;
    let _: fn(&mut Network, usize) -> Result<Option<Received>> = Network::receive;
    let _: fn(&mut Network, usize, &str) -> Result<u64> = Network::read;
    let _: fn(&mut Network, usize, &str, u64) -> Result<()> = Network::force;
    let _: fn(&Network) -> Report = Network::report;
}

fn observer() {
    struct Outside;
    impl Observer for Outside {}
    let _: fn(&mut Outside, &WireFrame<'_>) -> Result<()> = <Outside as Observer>::wire_frame;
    let _: fn(&mut Outside, &FrameRecord) -> Result<()> = <Outside as Observer>::outcome;
    let _: fn(&Outside) -> bool = <Outside as Observer>::watches_cycles;
    let _: fn(&mut Outside, &mut Cycle<'_>) -> Result<()> = <Outside as Observer>::cycle;
}

fn options() {
    implements!(Options, Clone + Default + Send + Sync);
    field!(Options, engine, EngineKind);
    field!(Options, threads, Option<usize>);
    field!(Options, lanes, Option<usize>);
    field!(Options, script, Option<Arc<Script>>);
    field!(Options, progress, Option<ProgressHook>);
    field!(Options, cancel, Arc<AtomicBool>);
    let _: fn(EngineKind) -> Options = Options::on;
}

fn script() {
    implements!(Script, Clone + Send + Sync);
    let _: fn(Vec<u64>, Vec<ScriptedFrame>) -> Script = Script::new;
    fn streamed(
        addresses: Vec<u64>,
        open: impl Fn() -> Result<ScriptedFrames> + Send + Sync + 'static,
        frames: u64,
    ) -> Script {
        Script::streamed(addresses, open, frames)
    }
}

fn report() {
    implements!(Report, Clone + Debug + Default + DeserializeOwned + Display + PartialEq + Send + Serialize + Sync);
    field!(Report, schema, u32);
    field!(Report, scenario, Scenario);
    field!(Report, ended, Ending);
    field!(Report, warmed_up, bool);
    field!(Report, cycles, u64);
    field!(Report, measured_s, f64);
    field!(Report, frames, Frames);
    field!(Report, statuses, Statuses);
    field!(Report, throughput, f64);
    field!(Report, throughput_with_acks, f64);
    field!(Report, goodput_bit_s, f64);
    field!(Report, arrival_load, f64);
    field!(Report, offered_load, f64);
    field!(Report, frame_time_s, f64);
    field!(Report, collisions, Collisions);
    field!(Report, contention, Contention);
    field!(Report, access_wait_frames, Summary);
    field!(Report, queue_wait_s, Summary);
    field!(Report, service_time_s, Summary);
    field!(Report, fairness, f64);
    field!(Report, events, BTreeMap<String, u64>);
    field!(Report, histograms, Histograms);
    field!(Report, stations, Vec<Station>);
    field!(Report, confidence, Option<Confidence>);
    field!(Report, wire_digest, String);
    field!(Report, run, Effort);
}

fn scenario() {
    implements!(Scenario, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Scenario, title, Option<String>);
    field!(Scenario, seed, u64);
    field!(Scenario, frames, Option<u64>);
    field!(Scenario, duration, Option<Seconds>);
    field!(Scenario, warmup, u64);
    field!(Scenario, runs, usize);
    field!(Scenario, cam, Cam);
    field!(Scenario, wire, Wire);
    field!(Scenario, traffic, Vec<Traffic>);
    field!(Scenario, faults, Vec<Fault>);
    let _: fn(&str, &[&str]) -> Result<Scenario> = Scenario::from_toml;
    fn load(path_or_name: impl AsRef<Path>, overrides: &[&str]) -> Result<Scenario> {
        Scenario::load(path_or_name, overrides)
    }
    fn embedded_names() -> impl Iterator<Item = &'static str> {
        Scenario::embedded_names()
    }
    let _: fn(&Scenario) -> Result<String> = Scenario::to_toml;
    let _: fn(&Scenario) -> Result<Design> = Scenario::design;
    let _: fn(&Scenario) -> Medium = Scenario::medium;
    let _: fn(&Scenario, &Design) -> Scenario = Scenario::resolved;
    let _: fn(&Scenario) -> Option<u64> = Scenario::frame_limit;
    let _: fn(&Scenario) -> f64 = Scenario::clock_hz;
    let _: fn(&Scenario, Seconds) -> u64 = Scenario::clocks;
}

fn engine_error() {
    implements!(EngineError, Debug + Display + Send + Sync + std::error::Error);
    let _: fn(String) -> EngineError = EngineError::UnknownEngine;
    let _ = |value: EngineError| -> Option<(String, Vec<&'static str>)> {
        if let EngineError::UnknownKernel { name, available, .. } = value { Some((name, available)) } else { None }
    };
    let _: fn(Box<dyn std::error::Error + Send + Sync>) -> EngineError = EngineError::Build;
    let _ = |value: EngineError| -> Option<(usize, usize)> {
        if let EngineError::NoSuchLane { lane, lanes, .. } = value { Some((lane, lanes)) } else { None }
    };
    let _ = |value: EngineError| -> Option<(String, String)> {
        if let EngineError::UnknownSignal { name, nearest, .. } = value { Some((name, nearest)) } else { None }
    };
    let _ = |value: EngineError| -> Option<(String, Vec<String>)> {
        if let EngineError::AmbiguousSignal { name, matches, .. } = value { Some((name, matches)) } else { None }
    };
    let _ = |value: EngineError| -> Option<(String, String)> {
        if let EngineError::CannotForce { name, reason, .. } = value { Some((name, reason)) } else { None }
    };
    let _ = [EngineError::NoSignals];
}

fn engine_kind() {
    implements!(
        EngineKind,
        Clone
            + Copy
            + Debug
            + Default
            + DeserializeOwned
            + Display
            + Eq
            + FromStr
            + Hash
            + PartialEq
            + Send
            + Serialize
            + Sync
    );
    let _ = [EngineKind::Sliced, EngineKind::RustHdl, EngineKind::Verilator];
    let _: &[EngineKind] = EngineKind::ALL;
    let _: fn(EngineKind) -> &'static str = EngineKind::name;
    let _: fn(EngineKind, Factory<'_>, Workload) -> std::result::Result<Box<dyn Engine>, EngineError> =
        EngineKind::build;
}

fn workload() {
    implements!(Workload, Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    field!(Workload, lanes, usize);
    field!(Workload, cycles, u64);
    field!(Workload, kernel, Option<KernelKind>);
    let _: fn(usize, u64) -> Workload = Workload::new;
}

fn layout() {
    implements!(Layout, Clone + Debug + Eq + PartialEq + Send + Sync);
    let _: fn(&[Port], usize) -> Layout = Layout::new;
    let _: fn(&Layout) -> usize = Layout::lanes;
    let _: fn(&Layout) -> usize = Layout::words;
    let _: fn(&Layout) -> Pins = Layout::reset;
    let _: fn(&Layout, &str) -> Option<Pins> = Layout::input;
    let _: fn(&Layout, &str) -> Option<Pins> = Layout::output;
    let _: fn(&Layout) -> &[(&'static str, Pins)] = Layout::inputs;
    let _: fn(&Layout) -> &[(&'static str, Pins)] = Layout::outputs;
    let _: fn(&Layout) -> usize = Layout::input_words;
    let _: fn(&Layout) -> usize = Layout::output_words;
}

fn pins() {
    implements!(Pins, Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    let _: fn(Pins) -> usize = Pins::width;
    let _: fn(Pins) -> usize = Pins::offset;
    let _: fn(Pins, usize) -> Range<usize> = Pins::plane;
    let _: fn(Pins, &[u64], usize) -> u64 = Pins::get;
    let _: fn(Pins, &mut [u64], usize, u64) = Pins::set;
}

fn kernel_kind() {
    implements!(KernelKind, Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync);
    let _ = [KernelKind::Avx512, KernelKind::Avx2, KernelKind::C, KernelKind::InterpretedAvx2, KernelKind::Interpreted];
    let _: &[KernelKind] = KernelKind::ALL;
    let _: fn(KernelKind) -> &'static str = KernelKind::name;
    fn available() -> impl Iterator<Item = KernelKind> {
        KernelKind::available()
    }
    let _: fn() -> std::result::Result<KernelKind, EngineError> = KernelKind::preferred;
}

fn engine() {
    struct Outside;
    impl Engine for Outside {
        fn layout(&self) -> &Layout {
            unreachable!()
        }
        fn planes(&mut self) -> (&mut [u64], &[u64]) {
            unreachable!()
        }
        fn outputs(&self) -> &[u64] {
            unreachable!()
        }
        fn step(&mut self, _: Option<&[u64]>) {
            unreachable!()
        }
    }
    let _: fn(&Outside) -> usize = <Outside as Engine>::words;
    let _: fn(&mut Outside) -> &mut [u64] = <Outside as Engine>::inputs;
    let _: fn(&Outside) -> bool = <Outside as Engine>::is_at_rest;
    let _: fn(&Outside) -> Option<KernelKind> = <Outside as Engine>::kernel;
    let _: fn(&Outside) -> &[SignalInfo] = <Outside as Engine>::signals;
    let _: fn(&mut Outside, usize) -> Vec<u64> = <Outside as Engine>::peek;
    let _: fn(&mut Outside, usize, &str) -> std::result::Result<u64, EngineError> = <Outside as Engine>::read;
    let _: fn(&mut Outside, usize, &str, u64) -> std::result::Result<(), EngineError> = <Outside as Engine>::force;
}

fn received() {
    implements!(Received, Clone + Debug + Eq + PartialEq + Send + Sync);
    field!(Received, from, usize);
    field!(Received, payload, Vec<u8>);
    field!(Received, is_broadcast, bool);
    field!(Received, cycle, u64);
}

fn cycle() {
    implements!(Cycle<'static>, Send);
    field!(Cycle<'static>, number, u64);
    field!(Cycle<'static>, engine, &'static mut dyn Engine);
    field!(Cycle<'static>, senders, usize);
    field!(Cycle<'static>, line_active, bool);
}

fn frame_record() {
    implements!(FrameRecord, Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    field!(FrameRecord, station, usize);
    field!(FrameRecord, number, u64);
    field!(FrameRecord, destination, u64);
    field!(FrameRecord, payload_bytes, usize);
    field!(FrameRecord, arrival, u64);
    field!(FrameRecord, head, Option<u64>);
    field!(FrameRecord, transmission, Option<(u64, u64)>);
    field!(FrameRecord, done, Option<u64>);
    field!(FrameRecord, status, Option<u8>);
    field!(FrameRecord, attempts, u64);
    field!(FrameRecord, collisions, u64);
    field!(FrameRecord, access_wait_frames, u64);
    field!(FrameRecord, outcome, Outcome);
}

fn outcome() {
    implements!(Outcome, Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    let _ = [Outcome::Delivered, Outcome::Failed, Outcome::Lost, Outcome::Pending];
    let _: fn(Outcome) -> &'static str = Outcome::name;
}

fn wire_frame() {
    implements!(WireFrame<'static>, Clone + Copy + Debug + Send + Sync);
    field!(WireFrame<'static>, station, usize);
    field!(WireFrame<'static>, start, u64);
    field!(WireFrame<'static>, end, u64);
    field!(WireFrame<'static>, bytes, &'static [u8]);
    field!(WireFrame<'static>, is_data, bool);
}

fn progress() {
    implements!(Progress, Clone + Copy + Debug + Default + PartialEq + Send + Sync);
    field!(Progress, share, f64);
    field!(Progress, frames, u64);
}

fn ending() {
    implements!(
        Ending,
        Clone
            + Copy
            + Debug
            + Default
            + DeserializeOwned
            + Display
            + Eq
            + Ord
            + PartialEq
            + PartialOrd
            + Send
            + Serialize
            + Sync
    );
    let _ = [
        Ending::Frames,
        Ending::Duration,
        Ending::TrafficEnded,
        Ending::Running,
        Ending::Cancelled,
        Ending::Collapsed,
        Ending::Stuck,
    ];
    let _: fn(Ending) -> bool = Ending::is_complete;
}

fn frames() {
    implements!(Frames, Clone + Copy + Debug + Default + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    field!(Frames, offered, u64);
    field!(Frames, delivered, u64);
    field!(Frames, failed, u64);
    field!(Frames, lost, u64);
    field!(Frames, pending, u64);
    field!(Frames, duplicated, u64);
    field!(Frames, corrupted, u64);
    field!(Frames, delivered_unconfirmed, u64);
    field!(Frames, lost_broadcasts, u64);
    field!(Frames, lost_in_reset, u64);
}

fn statuses() {
    implements!(Statuses, Clone + Copy + Debug + Default + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    field!(Statuses, sent, u64);
    field!(Statuses, too_many_collisions, u64);
    field!(Statuses, late_collision, u64);
    field!(Statuses, no_ack, u64);
    field!(Statuses, bad_length, u64);
    field!(Statuses, no_echo, u64);
    field!(Statuses, deferred, u64);
    field!(Statuses, other, u64);
    field!(Statuses, reset, u64);
    field!(Statuses, spurious, u64);
}

fn collisions() {
    implements!(
        Collisions,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync
    );
    field!(Collisions, total, u64);
    field!(Collisions, with_warmup, u64);
    field!(Collisions, max_per_frame, u64);
}

fn contention() {
    implements!(Contention, Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Contention, slots_mean, f64);
    field!(Contention, collisions_mean, f64);
}

fn summary() {
    implements!(Summary, Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Summary, count, u64);
    field!(Summary, mean, f64);
    field!(Summary, p99, f64);
    field!(Summary, max, f64);
}

fn bin() {
    implements!(Bin, Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Bin, from, f64);
    field!(Bin, to, f64);
    field!(Bin, count, u64);
}

fn histograms() {
    implements!(Histograms, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Histograms, access_wait_frames, Vec<Bin>);
    field!(Histograms, queue_wait_s, Vec<Bin>);
    field!(Histograms, service_time_s, Vec<Bin>);
    field!(Histograms, slots_per_message, Vec<Bin>);
    field!(Histograms, collisions_per_message, Vec<Bin>);
    field!(Histograms, collisions_per_frame, Vec<Bin>);
}

fn station() {
    implements!(Station, Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Station, address, u64);
    field!(Station, delivered, u64);
    field!(Station, frames, Frames);
    field!(Station, throughput, f64);
    field!(Station, collisions, Collisions);
    field!(Station, access_wait_frames, Summary);
    field!(Station, queue_wait_s, Summary);
    field!(Station, service_time_s, Summary);
}

fn confidence() {
    implements!(Confidence, Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Confidence, runs, usize);
    field!(Confidence, throughput, f64);
    field!(Confidence, throughput_with_acks, f64);
    field!(Confidence, offered_load, f64);
    field!(Confidence, slots_mean, f64);
    field!(Confidence, collisions_mean, f64);
    field!(Confidence, access_wait_frames, f64);
    field!(Confidence, queue_wait_s, f64);
    field!(Confidence, service_time_s, f64);
    field!(Confidence, fairness, f64);
}

fn effort() {
    implements!(Effort, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Effort, engine, String);
    field!(Effort, wall_s, f64);
    field!(Effort, setup_s, f64);
    field!(Effort, station_cycles_per_s, f64);
}

fn cam() {
    implements!(Cam, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Cam, bit_rate, BitRate);
    field!(Cam, config, Config);
}

fn fault() {
    implements!(Fault, Clone + Debug + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Fault, kind, FaultKind);
    field!(Fault, stations, Stations);
    field!(Fault, at, Seconds);
    field!(Fault, duration, Option<Seconds>);
    field!(Fault, every, Option<Seconds>);
    field!(Fault, delay, Option<Seconds>);
    let _: fn(FaultKind) -> Fault = Fault::new;
}

fn fault_kind() {
    implements!(FaultKind, Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    let _ = [
        FaultKind::Noise,
        FaultKind::Reset,
        FaultKind::Unplugged,
        FaultKind::LateJoin,
        FaultKind::StuckActive,
        FaultKind::StalledHost,
        FaultKind::LongCable,
    ];
}

fn draft() {
    implements!(Draft, Clone + Debug + Default + Send + Sync);
    let _: fn(&str, &str) -> Result<Draft> = Draft::parse;
    fn open(path_or_name: impl AsRef<Path>) -> Result<Draft> {
        Draft::open(path_or_name)
    }
    let _: fn(&mut Draft, &str, &str) -> Result<()> = Draft::set;
    let _: fn(&mut Draft, &str) -> Result<()> = Draft::assign;
    let _: fn(&Draft) -> Result<Scenario> = Draft::scenario;
    let _: fn(&Draft, Error) -> Error = Draft::locate;
}

fn payload() {
    implements!(Payload, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    let _: fn(usize) -> Payload = Payload::Constant;
    let _: fn(usize, usize) -> Payload = Payload::Uniform;
    let _ = |mean: f64, max: usize| Payload::Exponential { mean, max };
    let _: fn(Vec<(usize, f64)>) -> Payload = Payload::Weighted;
    let _: fn(&Payload) -> usize = Payload::longest;
    fn mean_of(this: &Payload, measure: impl Fn(usize) -> f64) -> f64 {
        Payload::mean_of(this, measure)
    }
}

fn destination() {
    implements!(
        Destination,
        Clone + Debug + Default + DeserializeOwned + Display + Eq + FromStr + PartialEq + Send + Serialize + Sync
    );
    let _: fn(Stations) -> Destination = Destination::Stations;
    let _ = [Destination::Random, Destination::Broadcast];
}

fn stations() {
    implements!(
        Stations,
        Clone + Debug + Default + DeserializeOwned + Display + Eq + FromStr + PartialEq + Send + Serialize + Sync
    );
    let _: fn() -> Stations = Stations::all;
    let _: fn(usize) -> Stations = Stations::one;
    let _: fn(RangeInclusive<usize>) -> Stations = Stations::range;
    let _: fn(&Stations, usize) -> Vec<usize> = Stations::addresses;
}

fn arrivals() {
    implements!(Arrivals, Clone + Copy + Debug + PartialEq + Send + Sync);
    let _: fn(f64) -> Arrivals = Arrivals::Load;
    let _: fn(f64) -> Arrivals = Arrivals::Rate;
    let _: fn(usize) -> Arrivals = Arrivals::Controlled;
    let _: fn(Seconds) -> Arrivals = Arrivals::Periodic;
    let _: fn(Seconds) -> Arrivals = Arrivals::Once;
    let _ = [Arrivals::Saturated];
}

fn load() {
    implements!(Load, Clone + Copy + Debug + DeserializeOwned + FromStr + PartialEq + Send + Serialize + Sync);
    let _: fn(f64) -> Load = Load::Share;
    let _ = [Load::Saturated];
}

fn traffic() {
    implements!(Traffic, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Traffic, from, Stations);
    field!(Traffic, to, Destination);
    field!(Traffic, load, Option<Load>);
    field!(Traffic, rate, Option<f64>);
    field!(Traffic, active, Option<usize>);
    field!(Traffic, period, Option<Seconds>);
    field!(Traffic, at, Option<Seconds>);
    field!(Traffic, count, Option<u64>);
    field!(Traffic, start, Seconds);
    field!(Traffic, stop, Option<Seconds>);
    field!(Traffic, payload_bytes, Payload);
    let _: fn(&Traffic) -> Arrivals = Traffic::arrivals;
}

fn bit_rate() {
    implements!(
        BitRate,
        Clone + Copy + Debug + DeserializeOwned + Display + FromStr + PartialEq + PartialOrd + Send + Serialize + Sync
    );
    let _: fn(f64) -> BitRate = BitRate;
}

fn seconds() {
    implements!(
        Seconds,
        Clone
            + Copy
            + Debug
            + Default
            + DeserializeOwned
            + Display
            + FromStr
            + PartialEq
            + PartialOrd
            + Send
            + Serialize
            + Sync
    );
    let _: fn(f64) -> Seconds = Seconds;
    let _: fn(Seconds) -> Seconds = Seconds::rounded;
}

fn topology() {
    implements!(Topology, Clone + Copy + Debug + Default + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    let _ = [Topology::Bus, Topology::Equal, Topology::Headend];
}

fn wire() {
    implements!(Wire, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Wire, stations, usize);
    field!(Wire, topology, Topology);
    field!(Wire, delay, Seconds);
    field!(Wire, nearest_delay, Seconds);
    field!(Wire, positions, Option<Vec<f64>>);
    field!(Wire, clock_ppm, f64);
    field!(Wire, bit_error_rate, f64);
    let _: fn(&Wire, usize) -> f64 = Wire::position;
}

fn model() {
    implements!(Model, Clone + Copy + Debug + PartialEq + Send + Sync);
    field!(Model, a, f64);
    field!(Model, w1, f64);
    field!(Model, w2, f64);
    field!(Model, w3, f64);
    field!(Model, is_persistent, bool);
    let _: fn(f64) -> Model = Model::new;
    let _: fn(&Model, f64) -> f64 = Model::contention_success;
    let _: fn(&Model, f64) -> f64 = Model::throughput;
}

fn csma_cam_testbench_theory_kiesel_kuehn_model() {
    implements!(csma_cam_testbench::theory::kiesel_kuehn::Model, Clone + Copy + Debug + PartialEq + Send + Sync);
    field!(csma_cam_testbench::theory::kiesel_kuehn::Model, stations, u32);
    field!(csma_cam_testbench::theory::kiesel_kuehn::Model, slot, f64);
    field!(csma_cam_testbench::theory::kiesel_kuehn::Model, frame_variance, f64);
    field!(csma_cam_testbench::theory::kiesel_kuehn::Model, ack, f64);
    let _: fn(u32, f64) -> csma_cam_testbench::theory::kiesel_kuehn::Model =
        csma_cam_testbench::theory::kiesel_kuehn::Model::new;
    let _: fn(&csma_cam_testbench::theory::kiesel_kuehn::Model, f64) -> (f64, f64) =
        csma_cam_testbench::theory::kiesel_kuehn::Model::tx_delay;
    let _: fn(&csma_cam_testbench::theory::kiesel_kuehn::Model, f64) -> Option<f64> =
        csma_cam_testbench::theory::kiesel_kuehn::Model::utilisation;
    let _: fn(&csma_cam_testbench::theory::kiesel_kuehn::Model) -> f64 =
        csma_cam_testbench::theory::kiesel_kuehn::Model::capacity;
    let _: fn(&csma_cam_testbench::theory::kiesel_kuehn::Model, f64) -> Option<f64> =
        csma_cam_testbench::theory::kiesel_kuehn::Model::mean_wait;
    let _: fn(&csma_cam_testbench::theory::kiesel_kuehn::Model, f64) -> Option<f64> =
        csma_cam_testbench::theory::kiesel_kuehn::Model::token_wait;
}

fn non_persistent() {
    implements!(NonPersistent, Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    let _ = [
        NonPersistent::WhileTalk,
        NonPersistent::WhileTalkReported,
        NonPersistent::BeforeTalk,
        NonPersistent::BeforeTalkReported,
    ];
    let _: fn(NonPersistent, f64, f64) -> f64 = NonPersistent::throughput;
    let _: fn(NonPersistent, f64, f64, f64, f64) -> f64 = NonPersistent::delay;
}

fn csma_cam_testbench_items() {
    fn result<T, E>(value: std::result::Result<T, E>) -> Result<T, E> {
        value
    }
    let _: fn(&Scenario, &Options) -> Result<Report> = csma_cam_testbench::simulate;
    let _: fn(&[Scenario], &Options, &(dyn Fn(usize, Report) -> Result<()> + Sync)) -> Result<()> =
        csma_cam_testbench::simulate_each;
    let _: fn(&[Scenario], &Options) -> Result<Vec<Report>> = csma_cam_testbench::simulate_many;
    let _: fn(&Scenario, &Options, &mut dyn Observer) -> Result<Report> = csma_cam_testbench::simulate_observed;
}

fn engine_items() {
    fn factory<'a>(value: &'a dyn Fn() -> Box<dyn Circuit>) -> Factory<'a> {
        value
    }
    let _: fn(&[SignalInfo], &str) -> std::result::Result<usize, EngineError> = engine::find_signal;
}

fn network_items() {
    fn progresshook(value: Arc<dyn Fn(Progress) + Send + Sync>) -> ProgressHook {
        value
    }
    fn scriptedframe(value: (Seconds, usize, Box<[u8]>)) -> ScriptedFrame {
        value
    }
    fn scriptedframes(value: Box<dyn Iterator<Item = Result<ScriptedFrame>> + Send>) -> ScriptedFrames {
        value
    }
}

fn report_items() {
    let _: u32 = report::SCHEMA;
}

fn hainich_items() {
    let _: fn(f64) -> f64 = hainich::contention_slots;
    let _: fn(f64) -> f64 = hainich::collisions;
    let _: fn(f64, f64) -> Vec<f64> = hainich::collision_distribution;
    let _: fn(f64, f64) -> (f64, f64) = hainich::backoff_collisions;
    let _: fn() -> f64 = hainich::best_radix;
    let _: fn(f64, f64) -> f64 = hainich::slots_per_message;
}

fn labarre_items() {
    let _: fn(f64, f64) -> f64 = labarre::one_persistent;
    let _: fn(f64) -> f64 = labarre::pure_aloha;
    let _: fn(f64) -> f64 = labarre::slotted_aloha;
}

#[cfg(feature = "verilated")]
fn linked() {
    use csma_cam_testbench::verilated::Linked;
    implements!(Linked, Engine);
    let _: fn(&Design, usize) -> Result<Linked> = Linked::new;
    let _: fn(&Design, usize, usize, &Path) -> Result<Linked> = Linked::traced;
}
