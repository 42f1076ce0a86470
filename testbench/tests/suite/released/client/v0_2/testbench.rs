//! What the reference of `csma-cam-testbench` 0.2.0 shows beyond that of 0.1.0.

use std::fmt::{Debug, Display};
use std::ops::Range;
use std::str::FromStr;

use csma_cam::{Design, Policy};
use csma_cam_testbench::engine::{Engine, EngineError, EngineKind, Factory};
use csma_cam_testbench::network::{FrameRecord, Network, Observer, Received, SignalKind, WireSignal};
use csma_cam_testbench::report::{
    Bin, Bound, Bounds, Cause, Expectation, Fate, Frames, Mishap, MishapKind, Report, Sighting, Source, Statuses,
    Summary, Witness,
};
use csma_cam_testbench::scenario::{
    Contents, Expect, Fault, FaultKind, Group, Metres, Phase, Scenario, Seconds, Stations, Stretch, Traffic,
    Transceiver, Wire,
};
use csma_cam_testbench::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn engine_error() {
    let _ = [EngineError::CannotPowerUp];
}

fn engine_kind() {
    implements!(EngineKind, clap::ValueEnum);
}

fn engine(engine: &mut dyn Engine, lane: usize, factory: Factory<'_>) -> Result<(), EngineError> {
    engine.power_up(lane, factory)
}

fn network() {
    let _: fn(&mut Network, usize, &[u8]) -> Result<()> = Network::send_frame;
    let _: fn(&Network, usize) -> Result<u64> = Network::address;
}

fn frame_record() {
    field!(FrameRecord, source, Option<usize>);
    field!(FrameRecord, age, u64);
    field!(FrameRecord, is_late, bool);
    field!(FrameRecord, is_after_warmup, bool);
}

fn observer<O: Observer>() {
    let _: fn(&mut O, &WireSignal) -> Result<()> = O::signal;
    let _: fn(&mut O, u64) -> Result<()> = O::measuring;
    let _: fn(&mut O, usize, Range<u64>) -> Result<()> = O::collided;
}

fn received() {
    field!(Received, header, Vec<u8>);
}

fn signal_kind() {
    implements!(SignalKind, Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    let _ = [SignalKind::Data, SignalKind::Answer, SignalKind::Fragment];
}

fn wire_signal() {
    implements!(WireSignal, Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    field!(WireSignal, station, usize);
    field!(WireSignal, start, u64);
    field!(WireSignal, end, u64);
    field!(WireSignal, kind, SignalKind);
    field!(WireSignal, has_collided, bool);
    field!(WireSignal, jam_start, Option<u64>);
    field!(WireSignal, number, Option<u64>);
    field!(WireSignal, source, Option<usize>);
}

fn bound() {
    implements!(Bound, Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Bound, access_wait_frames, u64);
    field!(Bound, service_time_s, f64);
}

fn bounds() {
    implements!(Bounds, Clone + Copy + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Bounds, clean, Bound);
    field!(Bounds, with_retries, Bound);
    field!(Bounds, until_status, Bound);
}

fn expectation() {
    implements!(Expectation, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Expectation, name, String);
    field!(Expectation, limit, f64);
    field!(Expectation, measured, f64);
    field!(Expectation, ok, bool);
    field!(Expectation, first_frame, Option<Witness>);
}

fn fate() {
    implements!(
        Fate,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Ord + PartialEq + PartialOrd + Send + Serialize + Sync
    );
    let _ = [Fate::Delivered, Fate::Lost, Fate::Failed, Fate::Duplicated, Fate::Corrupted, Fate::Pending];
}

fn witness() {
    implements!(Witness, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Witness, run, usize);
    field!(Witness, source, Option<String>);
    field!(Witness, from, Option<usize>);
    field!(Witness, number, Option<u64>);
    field!(Witness, to, Option<usize>);
    field!(Witness, arrival_s, f64);
    field!(Witness, end_s, f64);
    field!(Witness, fate, Fate);
}

fn cause() {
    implements!(
        Cause,
        Clone + Copy + Debug + DeserializeOwned + Eq + Ord + PartialEq + PartialOrd + Send + Serialize + Sync
    );
    let _ = [
        Cause::Broadcast,
        Cause::NoAcks,
        Cause::FalseAck,
        Cause::ReceiverResetBeforeAck,
        Cause::ReceiverPowerCycledBeforeAck,
        Cause::ReceiverResetDuringAck,
        Cause::ReceiverPowerCycledDuringAck,
        Cause::ReceiverResetAfterAck,
        Cause::ReceiverPowerCycledAfterAck,
        Cause::ReceiverPowerCycled,
        Cause::ReceiverReset,
        Cause::SharedAddress,
        Cause::SenderPowerCycled,
        Cause::SenderReset,
        Cause::AcknowledgedAndDropped,
        Cause::RepeatTaken,
        Cause::Misdelivered,
        Cause::CutShortByReset,
        Cause::CutShort,
        Cause::InsidePayload,
        Cause::Unknown,
    ];
}

fn mishap() {
    implements!(Mishap, Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    field!(Mishap, kind, MishapKind);
    field!(Mishap, cause, Cause);
    field!(Mishap, count, u64);
    field!(Mishap, first, Sighting);
}

fn mishap_kind() {
    implements!(
        MishapKind,
        Clone + Copy + Debug + DeserializeOwned + Eq + Ord + PartialEq + PartialOrd + Send + Serialize + Sync
    );
    let _ = [MishapKind::Lost, MishapKind::Duplicated, MishapKind::Corrupted];
}

fn sighting() {
    implements!(
        Sighting,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Ord + PartialEq + PartialOrd + Send + Serialize + Sync
    );
    field!(Sighting, run, usize);
    field!(Sighting, cycle, u64);
    field!(Sighting, sender, Option<usize>);
    field!(Sighting, number, Option<u64>);
    field!(Sighting, receiver, Option<usize>);
}

fn source() {
    implements!(Source, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    let _: fn(&Source) -> f64 = Source::longest_s;
    field!(Source, name, String);
    field!(Source, deadline_s, Option<f64>);
    field!(Source, frames, Frames);
    field!(Source, late, u64);
    field!(Source, latency_s, Summary);
    field!(Source, longest_pending_s, f64);
    field!(Source, throughput, f64);
    field!(Source, latency_histogram_s, Vec<Bin>);
}

fn report() {
    let _: fn(&Report) -> bool = Report::meets_expectations;
    let _: fn(&Report) -> u64 = Report::late;
    field!(Report, mishaps, Vec<Mishap>);
    field!(Report, sources, Vec<Source>);
    field!(Report, expectations, Vec<Expectation>);
    field!(Report, bounds, Option<Bounds>);
}

fn statuses() {
    field!(Statuses, flushed, u64);
    field!(Statuses, out_of_turn, u64);
    field!(Statuses, wrongly_flushed, u64);
}

fn expect() {
    implements!(Expect, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(Expect, late, Option<u64>);
    field!(Expect, lost, Option<u64>);
    field!(Expect, failed, Option<u64>);
    field!(Expect, duplicated, Option<u64>);
    field!(Expect, corrupted, Option<u64>);
    field!(Expect, pending, Option<u64>);
    field!(Expect, throughput, Option<f64>);
}

fn fault() {
    field!(Fault, width, Option<Seconds>);
    field!(Fault, rate, Option<f64>);
}

fn fault_kind() {
    let _ = [FaultKind::PowerCycle, FaultKind::Glitches, FaultKind::Flush];
}

fn group() {
    implements!(Group, Clone + Debug + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    let _: fn(Stations, Policy) -> Group = Group::new;
    field!(Group, stations, Stations);
    field!(Group, policy, Policy);
    field!(Group, slot_bits, Option<u32>);
    field!(Group, gap_bits, Option<u32>);
    field!(Group, jam_bits, Option<u32>);
    field!(Group, attempts, Option<u32>);
}

fn metres() {
    implements!(
        Metres,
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
    let _: fn(Metres) -> Seconds = Metres::delay;
    let _: fn(f64) -> Metres = Metres;
}

fn stretch() {
    implements!(Stretch, Clone + Debug + DeserializeOwned + Display + FromStr + PartialEq + Send + Serialize + Sync);
    let _: fn(&Stretch, usize, usize) -> Seconds = Stretch::of;
    let _: fn(&Stretch) -> (Seconds, Seconds) = Stretch::bounds;
    let _: fn(Seconds) -> Stretch = Stretch::Same;
    let _: fn(Seconds, Seconds) -> Stretch = Stretch::Range;
    let _: fn(Vec<Seconds>) -> Stretch = Stretch::Each;
}

fn transceiver() {
    implements!(Transceiver, Clone + Copy + Debug + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    let _: fn(Transceiver) -> (Seconds, Stretch) = Transceiver::worst_case;
    let _: fn(Transceiver) -> bool = Transceiver::is_active_low;
    let _ = [Transceiver::Can, Transceiver::CanFd, Transceiver::MLvds];
}

fn contents() {
    implements!(Contents, Clone + Copy + Debug + Default + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    let _ = [Contents::Random, Contents::Traps];
}

fn phase() {
    implements!(Phase, Clone + Copy + Debug + Default + DeserializeOwned + Eq + PartialEq + Send + Serialize + Sync);
    let _ = [Phase::Together, Phase::Spread, Phase::Random];
}

fn traffic() {
    field!(Traffic, name, Option<String>);
    field!(Traffic, phase, Option<Phase>);
    field!(Traffic, jitter, Option<Seconds>);
    field!(Traffic, contents, Option<Contents>);
    field!(Traffic, deadline, Option<Seconds>);
    field!(Traffic, urgent, bool);
}

fn wire() {
    let _: fn(&Wire) -> Seconds = Wire::longest_delay;
    field!(Wire, addresses, Option<Vec<u64>>);
    field!(Wire, length, Option<Metres>);
    field!(Wire, transceiver, Option<Transceiver>);
    field!(Wire, loop_delay, Option<Seconds>);
    field!(Wire, stretch, Option<Stretch>);
    field!(Wire, jitter, Option<Seconds>);
}

fn scenario() {
    let _: fn(&Scenario, &Design) -> Result<Vec<Design>> = Scenario::group_designs;
    field!(Scenario, first_run, usize);
    field!(Scenario, host_clock_ratio, Option<f64>);
    field!(Scenario, groups, Vec<Group>);
    field!(Scenario, expect, Option<Expect>);
}

fn error() {
    let _ = [Error::Closed];
}
