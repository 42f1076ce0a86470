//! Everything that the reference of `csma-cam` 0.1.0 shows.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use csma_cam::hdl::prelude::*;
use csma_cam::hdl::{
    Circuit, Clocking, Constant, HdlError, Inspector, Port, Ram, Register, Rom, SignalInfo, VerilogError, Word,
};
use csma_cam::{
    AccessPolicy, AccessPort, Ack, CfConfig, Config, ConfigError, CsmaConfig, Design, DpConfig, EthernetConfig,
    FrameFormat, Listen, Medium, Parameters, Persistence, Policy, Schedule, Share, SlottedConfig, Timer, TxStatus, hdl,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Names that the release also offers at a second path, and macros.
#[allow(unused_imports)]
mod second_paths {
    use csma_cam::access_policy as _;
    use csma_cam::dff_setup as _;
    use csma_cam::hdl::prelude::Clocking as _;
    use csma_cam::hdl::prelude::Constant as _;
    use csma_cam::hdl::prelude::Ram as _;
    use csma_cam::hdl::prelude::Register as _;
    use csma_cam::hdl::prelude::Rom as _;
    use csma_cam::hdl::prelude::dff_setup as _;
}

fn ack() {
    implements!(
        Ack,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Hash + PartialEq + Send + Serialize + Sync
    );
    let _ = [Ack::None, Ack::Frame, Ack::Tail];
}

fn cf_config() {
    implements!(CfConfig, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(CfConfig, persistence, Persistence);
    field!(CfConfig, w1_bits, Option<u32>);
    field!(CfConfig, w2_bits, Option<u32>);
    field!(CfConfig, w3_bits, u32);
    field!(CfConfig, retry_bits, Option<u32>);
}

fn config() {
    implements!(Config, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    let _: fn(Policy) -> Config = Config::new;
    field!(Config, policy, Policy);
    field!(Config, frame, Option<FrameFormat>);
    field!(Config, clocks_per_bit, u32);
    field!(Config, slot_bits, Option<u32>);
    field!(Config, gap_bits, Option<u32>);
    field!(Config, jam_bits, Option<u32>);
    field!(Config, echo_bits, Option<u32>);
    field!(Config, ack, Option<Ack>);
    field!(Config, ack_window_bits, Option<u32>);
    field!(Config, attempts, u32);
    field!(Config, buffer_bytes, u32);
    field!(Config, invert_line, bool);
    field!(Config, registers, bool);
    field!(Config, ethernet, EthernetConfig);
    field!(Config, slotted, SlottedConfig);
    field!(Config, dp, DpConfig);
    field!(Config, csma, CsmaConfig);
    field!(Config, cf, CfConfig);
}

fn config_error() {
    implements!(ConfigError, Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error);
    field!(ConfigError, key, &'static str);
    field!(ConfigError, message, String);
}

fn csma_config() {
    implements!(CsmaConfig, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(CsmaConfig, listen, Listen);
    field!(CsmaConfig, persistence, Persistence);
    field!(CsmaConfig, retry_bits, Option<u32>);
    field!(CsmaConfig, adaptive, bool);
    field!(CsmaConfig, spread_bits, Option<u32>);
}

fn dp_config() {
    implements!(DpConfig, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(DpConfig, members, Option<u32>);
    field!(DpConfig, schedule, Schedule);
    field!(DpConfig, classes, Vec<u32>);
    field!(DpConfig, q1, Option<u32>);
    field!(DpConfig, q2, Option<u32>);
    field!(DpConfig, receiver_overload, bool);
    field!(DpConfig, pause_slots, Option<u32>);
}

fn ethernet_config() {
    implements!(EthernetConfig, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(EthernetConfig, multicast, bool);
    field!(EthernetConfig, promiscuous, bool);
}

fn frame_format() {
    implements!(
        FrameFormat,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Hash + PartialEq + Send + Serialize + Sync
    );
    let _ = [FrameFormat::Compact, FrameFormat::Ethernet];
    let _: fn(FrameFormat) -> u64 = FrameFormat::preamble_bytes;
    let _: fn(FrameFormat) -> u64 = FrameFormat::host_header_bytes;
    let _: fn(FrameFormat) -> usize = FrameFormat::address_bits;
}

fn listen() {
    implements!(
        Listen,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Hash + PartialEq + Send + Serialize + Sync
    );
    let _ = [Listen::WhileTalk, Listen::BeforeTalk];
}

fn persistence() {
    implements!(
        Persistence,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Hash + PartialEq + Send + Serialize + Sync
    );
    let _ = [Persistence::Non, Persistence::One, Persistence::P];
}

fn schedule() {
    implements!(
        Schedule,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Hash + PartialEq + Send + Serialize + Sync
    );
    let _ = [Schedule::Cyclic, Schedule::Static, Schedule::Complementary, Schedule::RoundRobin];
}

fn share() {
    implements!(
        Share,
        Clone + Copy + Debug + Default + DeserializeOwned + Eq + Hash + PartialEq + Send + Serialize + Sync
    );
    let _ = [Share::Message, Share::Interval, Share::Burst];
}

fn slotted_config() {
    implements!(SlottedConfig, Clone + Debug + Default + DeserializeOwned + PartialEq + Send + Serialize + Sync);
    field!(SlottedConfig, share, Share);
    field!(SlottedConfig, share_slots, u32);
}

fn design() {
    implements!(Design, Clone + Debug + PartialEq + Send + Sync);
    let _: fn(&Config, &Medium) -> std::result::Result<Design, ConfigError> = Design::new;
    let _: fn(&Design) -> &Config = Design::config;
    let _: fn(&Design) -> &Parameters = Design::parameters;
    let _: fn(&Design) -> &[ConfigError] = Design::hazards;
    let _: fn(&Design) -> Vec<Port> = Design::ports;
    let _: fn(&Design) -> Box<dyn Circuit> = Design::instantiate;
    let _: fn(&Design, &str) -> std::result::Result<String, VerilogError> = Design::verilog;
    let _: fn(&Design, &str) -> std::result::Result<Option<String>, VerilogError> = Design::c_header;
}

fn medium() {
    implements!(Medium, Clone + Debug + Default + PartialEq + Send + Sync);
    field!(Medium, stations, u64);
    field!(Medium, one_way_clocks, u64);
    field!(Medium, round_trip_clocks, u64);
    field!(Medium, echo_clocks, u64);
    field!(Medium, clock_ppm, f64);
    field!(Medium, longest_payload_bytes, u64);
}

fn parameters() {
    implements!(Parameters, Clone + Debug + Default + Eq + Hash + PartialEq + Send + Sync);
    field!(Parameters, frame, FrameFormat);
    field!(Parameters, ack, Ack);
    field!(Parameters, clocks_per_bit, u64);
    field!(Parameters, invert_line, bool);
    field!(Parameters, buffer_bytes, u64);
    field!(Parameters, attempts, u64);
    field!(Parameters, slot_bits, u64);
    field!(Parameters, gap_bits, u64);
    field!(Parameters, jam_bits, u64);
    field!(Parameters, ack_window_bits, u64);
    field!(Parameters, is_slotted, bool);
    field!(Parameters, detects_collisions, bool);
    field!(Parameters, acknowledges_broadcasts, bool);
    field!(Parameters, longest_silence_bits, u64);
    let _: fn(&Parameters) -> u64 = Parameters::max_payload_bytes;
    let _: fn(&Parameters, u64) -> u64 = Parameters::frame_bits;
    let _: fn(&Parameters) -> u64 = Parameters::first_slot_clocks;
    let _: fn(&Parameters) -> u64 = Parameters::latency_clocks;
    let _: fn(&Parameters, u64) -> Timer = Parameters::timer;
}

fn timer() {
    implements!(Timer, Block + Default + Logic + Send + Sync);
    field!(Timer, clock, Signal<In, Clocking>);
    field!(Timer, restart, Signal<In, Bit>);
    field!(Timer, period, Signal<In, Bits<24>>);
    field!(Timer, expired, Signal<Out, Bit>);
    field!(Timer, unit, Signal<Out, Bits<24>>);
    let _: fn(u64, u64) -> Timer = Timer::new;
}

fn circuit() {
    #[derive(LogicBlock)]
    struct Outside {}
    impl Logic for Outside {
        fn update(&mut self) {}
    }
    impl Circuit for Outside {
        fn ports(&self) -> Vec<Port> {
            unreachable!()
        }
        fn clock(&mut self) -> &mut Signal<In, Clocking> {
            unreachable!()
        }
        fn drive(&mut self, _: &str, _: u64) -> bool {
            unreachable!()
        }
        fn read(&self, _: &str) -> Option<u64> {
            unreachable!()
        }
    }
    let _: fn(&mut Outside, bool) = <Outside as Circuit>::tick;
}

fn port() {
    implements!(Port, Clone + Debug + Eq + PartialEq + Send + Sync);
    field!(Port, name, &'static str);
    field!(Port, width, usize);
    field!(Port, is_input, bool);
    const fn input(name: &'static str, width: usize) -> Port {
        Port::input(name, width)
    }
    const fn output(name: &'static str, width: usize) -> Port {
        Port::output(name, width)
    }
}

fn word() {
    implements!(Bit, Word);
    implements!(Bits<8>, Word);
    let _: fn(u64) -> Bit = Word::from_word;
    let _: fn(Bit) -> u64 = Word::to_word;
}

fn clocking() {
    implements!(Clocking, Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync + Synth);
}

fn constant() {
    implements!(Constant<bool>, Block + Clone + Copy + Debug + Default + From<bool> + Logic + Send + Sync);
    implements!(Constant<Bits<8>>, From<u64>);
    fn new<T: Synth>(value: T) -> Constant<T> {
        Constant::new(value)
    }
    fn val<T: Synth>(this: &Constant<T>) -> T {
        Constant::val(this)
    }
}

fn hdl_error() {
    implements!(HdlError, Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error);
    field!(HdlError, block, String);
    field!(HdlError, signal, Option<String>);
    field!(HdlError, problem, String);
}

fn inspector() {
    implements!(Inspector, Clone + Debug + Send + Sync);
    fn new<B: Block + ?Sized>(block: &B) -> Inspector {
        Inspector::new(block)
    }
    let _: fn(&Inspector) -> &[SignalInfo] = Inspector::signals;
    fn read<B: Block + ?Sized>(this: &Inspector, block: &B) -> Vec<u64> {
        Inspector::read(this, block)
    }
}

fn signal_info() {
    implements!(SignalInfo, Clone + Debug + Eq + PartialEq + Send + Sync);
    field!(SignalInfo, name, String);
    field!(SignalInfo, width, usize);
    field!(SignalInfo, states, Vec<String>);
    field!(SignalInfo, is_register, bool);
}

fn ram() {
    implements!(Ram<8>, Block + Default + Logic + Send + Sync);
    field!(Ram<8>, clock, Signal<In, Clocking>);
    field!(Ram<8>, write_enable, Signal<In, Bit>);
    field!(Ram<8>, write_address, Signal<In, Bits<16>>);
    field!(Ram<8>, write_data, Signal<In, Bits<8>>);
    field!(Ram<8>, read_enable, Signal<In, Bit>);
    field!(Ram<8>, read_address, Signal<In, Bits<16>>);
    field!(Ram<8>, read_data, Signal<Out, Bits<8>>);
    fn new<const W: usize>(depth: usize) -> Ram<W> {
        Ram::new(depth)
    }
}

fn register() {
    implements!(Register<bool>, Block + Default + Logic + Send + Sync);
    field!(Register<bool>, clock, Signal<In, Clocking>);
    field!(Register<bool>, d, Signal<In, bool>);
    field!(Register<bool>, q, Signal<Out, bool>);
    fn new<T: Synth>(value: T) -> Register<T> {
        Register::new(value)
    }
    fn without_reset<T: Synth>() -> Register<T> {
        Register::without_reset()
    }
    fn up_to<const N: usize>(this: Register<Bits<N>>, max: u64) -> Register<Bits<N>> {
        Register::up_to(this, max)
    }
}

fn rom() {
    implements!(Rom<8>, Block + Default + Logic + Send + Sync);
    field!(Rom<8>, clock, Signal<In, Clocking>);
    field!(Rom<8>, read_enable, Signal<In, Bit>);
    field!(Rom<8>, read_address, Signal<In, Bits<16>>);
    field!(Rom<8>, read_data, Signal<Out, Bits<8>>);
    fn new<const W: usize>(words: impl IntoIterator<Item = u64>) -> Rom<W> {
        Rom::new(words)
    }
}

fn verilog_error() {
    implements!(
        VerilogError,
        Clone + Debug + Display + Eq + From<HdlError> + PartialEq + Send + Sync + std::error::Error
    );
    let _ = |name: String, reason: &'static str| VerilogError::Name { name, reason };
    let _: fn(HdlError) -> VerilogError = VerilogError::Hdl;
}

fn hdl_items() {
    fn settle<B: Block + ?Sized>(block: &mut B) {
        hdl::settle(block)
    }
    fn tick<B: Block + ?Sized>(block: &mut B, clock: impl Fn(&mut B) -> &mut Signal<In, Clocking>, reset: bool) {
        hdl::tick(block, clock, reset)
    }
    let _: fn(u64) -> usize = hdl::bits_for;
    let _: fn(&dyn Circuit, &str, &str) -> std::result::Result<String, VerilogError> = hdl::verilog;
}

fn access_port() {
    implements!(AccessPort, Block + Default + Send);
    field!(AccessPort, address, Signal<In, Bits<16>>);
    field!(AccessPort, random, Signal<In, Bits<32>>);
    field!(AccessPort, slot_bits, Signal<In, Bits<24>>);
    field!(AccessPort, gap_bits, Signal<In, Bits<24>>);
    field!(AccessPort, carrier, Signal<In, Bit>);
    field!(AccessPort, message, Signal<In, Bit>);
    field!(AccessPort, signal_end, Signal<In, Bit>);
    field!(AccessPort, message_end, Signal<In, Bit>);
    field!(AccessPort, heard_intact, Signal<In, Bit>);
    field!(AccessPort, busy, Signal<In, Bit>);
    field!(AccessPort, sending, Signal<In, Bit>);
    field!(AccessPort, has_frame, Signal<In, Bit>);
    field!(AccessPort, frame_ready, Signal<In, Bit>);
    field!(AccessPort, new_frame, Signal<In, Bit>);
    field!(AccessPort, collided, Signal<In, Bit>);
    field!(AccessPort, unacknowledged, Signal<In, Bit>);
    field!(AccessPort, done, Signal<In, Bit>);
    field!(AccessPort, go, Signal<Out, Bit>);
    field!(AccessPort, forfeit, Signal<Out, Bit>);
    field!(AccessPort, collision_is_free, Signal<Out, Bit>);
}

fn access_policy() {
    #[derive(LogicBlock)]
    struct Outside {}
    impl Logic for Outside {
        fn update(&mut self) {}
    }
    impl AccessPolicy for Outside {
        fn clock(&mut self) -> &mut Signal<In, Clocking> {
            unreachable!()
        }
        fn port(&self) -> &AccessPort {
            unreachable!()
        }
        fn port_mut(&mut self) -> &mut AccessPort {
            unreachable!()
        }
    }
}

fn policy() {
    implements!(Policy, Clone + Copy + Debug + DeserializeOwned + Display + Eq + FromStr + Send + Serialize + Sync);
    const fn new(name: &'static str, summary: &'static str, build: fn(&Design) -> Box<dyn AccessPolicy>) -> Policy {
        Policy::new(name, summary, build)
    }
    const ALL: &[Policy] = Policy::ALL;
    const EACH: [Policy; 12] = [
        Policy::ETHERNET,
        Policy::BEB_GC,
        Policy::CSMA_C,
        Policy::ADAPTIVE,
        Policy::CSMA_Q,
        Policy::LOGLOG,
        Policy::LOG_Q,
        Policy::DP,
        Policy::CSMA,
        Policy::ALOHA,
        Policy::SLOTTED_ALOHA,
        Policy::CF,
    ];
    let _: fn(&Policy) -> &'static str = Policy::name;
    let _: fn(&Policy) -> &'static str = Policy::summary;
}

#[test]
fn the_statuses_keep_their_codes() {
    use TxStatus::*;
    implements!(TxStatus, Clone + Copy + Debug + Eq + Hash + Send + Sync);
    for (status, code) in
        [Sent, Collided, LateCollision, Unacknowledged, BadLength, NoEcho, Deferred].into_iter().zip(0..)
    {
        assert_eq!((status as u64, TxStatus::from_code(code)), (code, Some(status)));
    }
}
