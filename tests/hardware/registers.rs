//! The registers against their description, and against the traffic that they steer and count.

use std::collections::HashMap;
use std::sync::LazyLock;

use csma_cam::registers::{Access, Description, Fitted, fitted, map};
use csma_cam::{Config, Policy, TxStatus};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::seeded;
use crate::station::{ADDRESS, ETHERNET_ADDRESS, Station, alone};
use crate::waveform::{clocked, compact, pattern};

static MAP: LazyLock<Vec<Description>> = LazyLock::new(|| map(Policy::ALL.iter().flat_map(Policy::registers)));

fn with_registers(mut config: Config) -> Station {
    config.registers = true;
    Station::new(&config)
}

fn offset(name: &str) -> u64 {
    MAP.iter().find(|register| register.name == name).unwrap().offset.into()
}

/// The bus master. `line` is what the others drive meanwhile.
impl Station {
    fn hand_over(&mut self, own: &[&str], other: &str, line: &mut dyn Iterator<Item = bool>) {
        own.iter().for_each(|port| self.set(port, 1));
        for cycle in 0.. {
            assert!(cycle < 8, "{other} does not come");
            let is_taken = self.get(other) == 1;
            self.step(line.next().unwrap_or(false));
            if is_taken {
                break;
            }
        }
        own.iter().for_each(|port| self.set(port, 0));
    }

    /// Returns whether the write was carried out.
    fn write_at(&mut self, offset: u64, value: u64, strobes: u64, line: &mut dyn Iterator<Item = bool>) -> bool {
        for (port, value) in [("s_axil_awaddr", offset), ("s_axil_wdata", value), ("s_axil_wstrb", strobes)] {
            self.set(port, value);
        }
        self.hand_over(&["s_axil_awvalid", "s_axil_wvalid"], "s_axil_wready", line);
        self.hand_over(&["s_axil_bready"], "s_axil_bvalid", line);
        self.get("s_axil_bresp") == 0
    }

    fn read_at(&mut self, offset: u64) -> u64 {
        self.set("s_axil_araddr", offset);
        self.hand_over(&["s_axil_arvalid"], "s_axil_arready", &mut std::iter::empty());
        self.hand_over(&["s_axil_rready"], "s_axil_rvalid", &mut std::iter::empty());
        self.get("s_axil_rdata")
    }

    fn store(&mut self, name: &str, value: u64) {
        assert!(self.write_at(offset(name), value, 0xF, &mut std::iter::empty()), "{name}");
    }

    fn load(&mut self, name: &str) -> u64 {
        self.read_at(offset(name))
    }
}

#[derive(Clone, Copy, Debug)]
enum Action {
    Read(u64),
    Write(u64, u64, u64),
    /// A fragment on the line: the event RUNT.
    Runt,
    /// A frame of one byte from the host: the event TX_FAILED.
    BadFrame,
    Reset,
}

fn action() -> impl Strategy<Value = Action> {
    let offsets =
        || prop_oneof![9 => select(&MAP[..]).prop_map(|register| u64::from(register.offset)), 1 => 0..256_u64];
    let values = prop_oneof![0..12_u64, any::<u32>().prop_map(u64::from), (0..32_u32).prop_map(|bit| 1 << bit)];
    let strobes = prop_oneof![9 => Just(0xF), 1 => 0..16_u64];
    prop_oneof![
        10 => offsets().prop_map(Action::Read),
        20 => (offsets(), values, strobes).prop_map(|(offset, value, strobes)| Action::Write(offset, value, strobes)),
        2 => Just(Action::Runt),
        2 => Just(Action::BadFrame),
        1 => Just(Action::Reset),
    ]
}

/// What the description says that the registers hold. It knows nothing of live ones.
struct Model {
    registers: Vec<Fitted>,
    values: HashMap<&'static str, u64>,
}

impl Model {
    fn new(station: &Station) -> Self {
        let registers = fitted(station.design.parameters());
        let mut values: HashMap<_, _> =
            registers.iter().filter_map(|one| Some((one.description.name, one.reset?))).collect();
        let wide = ETHERNET_ADDRESS.iter().fold(0, |high, &low| high << 8 | u64::from(low));
        let address = if station.design.parameters().frame.address_bits() == 48 { wide } else { ADDRESS.into() };
        values.extend([("ADDRESS_LOW", address & 0xFFFF), ("ADDRESS_HIGH", address >> 16)]);
        Self { registers, values }
    }

    fn at(&self, offset: u64) -> Option<Fitted> {
        self.registers.iter().find(|register| u64::from(register.description.offset) == offset & !3).copied()
    }

    fn read(&self, offset: u64) -> Option<u64> {
        self.at(offset).map_or(Some(0), |register| self.values.get(register.description.name).copied())
    }

    fn write(&mut self, offset: u64, value: u64, strobes: u64) -> bool {
        let Some(Fitted { description, mask, least, .. }) = self.at(offset).filter(|_| strobes == 0xF) else {
            return false;
        };
        let new = match description.access {
            Access::Setting | Access::Deferred if value & mask >= least => value & mask,
            Access::Flags => self.values[description.name] & !value,
            Access::Counter => 0,
            _ => return false,
        };
        self.values.insert(description.name, new);
        true
    }

    fn event(&mut self, name: &str) {
        let flags = self.at(offset("IRQ_STATUS")).unwrap().description.fields;
        *self.values.get_mut("IRQ_STATUS").unwrap() |=
            1 << flags.iter().find(|field| field.name == name).unwrap().shift;
        *self.values.get_mut(&*format!("COUNT_{name}")).unwrap() += 1;
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_sequence_of_accesses_follows_the_description(policy in select(Policy::ALL), actions in vec(action(), 1..150)) {
        let mut station = with_registers(Config::new(policy));
        let mut model = Model::new(&station);
        for action in actions.into_iter().chain((0..256).step_by(4).map(Action::Read)) {
            match action {
                Action::Read(offset) => {
                    let value = station.read_at(offset);
                    prop_assert_eq!(value, model.read(offset).unwrap_or(value), "at {:#x}", offset);
                    prop_assert_eq!(value & !model.at(offset).map_or(0, |register| register.mask), 0);
                }
                Action::Write(offset, value, strobes) => {
                    let is_done = station.write_at(offset, value, strobes, &mut std::iter::empty());
                    prop_assert_eq!(is_done, model.write(offset, value, strobes), "{:?}", action);
                }
                Action::Runt => {
                    station.hold(false, 4);
                    station.hold(true, 4);
                    model.event("RUNT");
                }
                Action::BadFrame => {
                    station.offer(&[0]);
                    model.event("TX_FAILED");
                }
                Action::Reset => {
                    station.reset(1);
                    model = Model::new(&station);
                }
            }
            station.hold(false, 30);
            // A short slot makes a fragment a message, which keeps the line for an answer, and so defers a setting.
            while station.read("mac.occupied") == 1 {
                station.hold(false, 30);
            }
            prop_assert_eq!(station.get("irq") == 1, model.values["IRQ_STATUS"] & model.values["IRQ_MASK"] != 0);
        }
    }

    #[test]
    fn settings_that_change_at_any_time_harm_no_frame(
        policy in select(Policy::ALL),
        writes in vec((select(&MAP[8..17]), 1..180_u64, 0..3000_u64), 4..12),
    ) {
        let mut config = alone(policy);
        (config.frame, config.csma.retry_bits, config.cf.retry_bits) = (Some(Default::default()), Some(30), Some(30));
        config.slot_bits = (policy == Policy::ETHERNET).then_some(80);
        let mut station = with_registers(config);
        for (seed, (register, value, cycle)) in (0..).zip(writes) {
            // One frame comes and one goes, each longer than any slot, and the write falls anywhere among them.
            let (payload, count) = (pattern(seed, 16), usize::from(seed) + 1);
            let (halves, expected) = station.incoming(&payload);
            station.until(|station| station.statuses.len() + 1 == count);
            station.hold(false, 40);
            let mut line = clocked(&halves).into_iter();
            for now in 0..3000 {
                if now == cycle {
                    station.write_at(register.offset.into(), value, 0xF, &mut line);
                }
                if now == 1900 {
                    station.offer(&station.outgoing(&payload));
                }
                station.step(line.next().unwrap_or(false));
            }
            station.until_statuses(count);
            prop_assert_eq!(station.received.pop(), Some((expected, false)));
            let sent = clocked(&compact(ADDRESS, 2, [0, 0, 0], &payload));
            let (levels, header) = (&station.sent[count - 1].levels, 8 * 64);
            // dp's phase is in the header, so its CRC differs too.
            prop_assert!(levels.len() >= sent.len() && levels[..header] == sent[..header]);
            prop_assert!(policy == Policy::DP || levels[..sent.len()] == sent);
            prop_assert_eq!((station.statuses[count - 1], station.sent.len()), (TxStatus::Sent, count));
        }
    }
}

#[test]
fn a_written_slot_acts_as_a_built_one() {
    for policy in [Policy::LOG_Q, Policy::DP, Policy::CSMA, Policy::ETHERNET] {
        for slot_bits in [150, 255] {
            let mut config = alone(policy);
            (config.frame, config.gap_bits) = (Some(Default::default()), Some(20));
            let mut written = with_registers(config.clone());
            written.store("SLOT_BITS", slot_bits.into());
            config.slot_bits = Some(slot_bits);
            let [written, built] = [written, Station::new(&config)].map(|mut station| {
                (0..3).for_each(|_| station.offer(&station.outgoing(b"x")));
                station.until_statuses(3);
                (station.sent[2].levels.clone(), station.sent[2].start - station.sent[1].start)
            });
            assert!(written == built, "{policy}, {slot_bits} bits: {} and {} cycles apart", written.1, built.1);
        }
    }
}

#[test]
fn a_disabled_station_holds_its_frames_and_takes_none() {
    let mut station = with_registers(alone(Policy::LOG_Q));
    station.store("CONTROL", 0);
    station.offer(&station.outgoing(b"x"));
    station.hear(&clocked(&station.incoming(b"y").0));
    station.hold(false, 20_000);
    assert_eq!((station.sent.len(), station.received.len(), station.load("STATUS")), (0, 0, 0b010));
    assert_eq!((station.load("Q"), station.load("COUNT_RX_FRAME")), (1, 0));
    station.store("CONTROL", 1);
    station.until_statuses(1);
    assert_eq!((station.statuses[0], station.load("COUNT_TX_SENT")), (TxStatus::Sent, 1));
}

#[test]
fn a_new_address_waits_until_no_repeat_can_follow() {
    let mut config = Config::new(Policy::CSMA);
    (config.attempts, config.csma.retry_bits) = (3, Some(100));
    let mut station = with_registers(config);
    (0..2).for_each(|_| station.offer(&station.outgoing(b"x")));
    station.until(|station| station.sending);
    station.store("ADDRESS_LOW", 0x1234);
    assert_eq!(station.load("ADDRESS_LOW"), u64::from(ADDRESS));
    station.until_statuses(2);
    let is_from =
        |index: usize, source| station.sent[index].levels[..256] == clocked(&compact(source, 2, [0; 3], b"x"))[..256];
    assert!((0..3).all(|index| is_from(index, ADDRESS)) && (3..6).all(|index| is_from(index, 0x1234)));
    assert_eq!((station.load("COUNT_NO_ACK"), station.load("STATUS")), (6, (TxStatus::Unacknowledged as u64) << 4));
}

#[test]
fn live_registers_show_the_policy() {
    let mut station = with_registers(alone(Policy::LOG_Q));
    station.hold(true, 100);
    station.hold(false, 8 * station.design.parameters().slot_bits);
    station.offer(&station.outgoing(b"x"));
    station.hold(false, 20);
    assert_eq!((station.load("C"), station.load("C_PRIME"), station.load("VERSION")), (7, 14, 0x0701));

    let mut station = with_registers(alone(Policy::DP));
    station.hear(&clocked(&compact(2, 3, [0, 0, 4], b"x")));
    assert_eq!(station.load("PRIORITY"), 5);
}

#[test]
fn a_read_of_any_byte_gives_its_word() {
    let mut station = with_registers(Config::new(Policy::ETHERNET));
    assert_eq!([0x14, 0x15, 0x16, 0x17].map(|offset| station.read_at(offset)), [0x0213_2435; 4]);
}

#[test]
fn a_new_address_puts_the_station_out_of_step() {
    let mut config = Config::new(Policy::CSMA);
    config.attempts = 1;
    let mut station = with_registers(config);
    let is_in_step = |station: &mut Station, address: u16| {
        station.offer(&station.outgoing(&[1]));
        station.until(|station| station.sending);
        station.until(|station| !station.sending);
        station.hold(false, 40);
        station.hear(&clocked(&compact(2, address, [0x21, 5, 0], &[])));
        assert_eq!(station.statuses.pop(), Some(TxStatus::Sent));
        // Bit 6 of the flags.
        station.sent.last().unwrap().levels[8 * 54 + 7]
    };
    assert_eq!([(); 2].map(|()| is_in_step(&mut station, ADDRESS)), [false, true]);
    station.store("ADDRESS_LOW", 9);
    station.hold(false, 1000);
    assert_eq!([(); 2].map(|()| is_in_step(&mut station, 9)), [false, true]);
}

#[test]
fn a_dp_station_shows_its_member_count_and_names_a_station_of_another_design() {
    use csma_cam::Schedule::{Cyclic, RoundRobin};
    // The source and the phase of a frame, and whether one of eight members could send that.
    let frames = [(Cyclic, 8, 7, true), (Cyclic, 9, 0, false), (Cyclic, 2, 8, false), (Cyclic, 0x0102, 0, false)];
    let by_turn = [(RoundRobin, 3, 5, true), (RoundRobin, 3, 4, false), (RoundRobin, 3, 6, false)];
    for (schedule, source, phase, fits) in frames.into_iter().chain(by_turn) {
        let mut config = Config::new(Policy::DP);
        config.dp.schedule = schedule;
        let mut station = with_registers(config);
        station.hear(&clocked(&compact(source, 4, [0, 0, phase], &[1])));
        let stranger = if fits { 0 } else { 1 << 16 | u64::from(source & 0xFF) << 8 };
        assert_eq!(station.load("MEMBERS"), stranger | 8, "{schedule:?} {source} {phase}");
    }
}

#[test]
fn alive_shows_the_members_that_were_heard_sixteen_at_a_time() {
    let mut config = Config::new(Policy::DP);
    (config.dp.members, config.dp.absent_after) = (Some(40), Some(2));
    let mut station = with_registers(config);
    [16, 17, 40, 41, 0x0103].into_iter().for_each(|source| station.hear(&clocked(&compact(source, 4, [0; 3], &[1]))));
    let pages = [0, 1, 2, 3].map(|page| {
        station.store("MEMBER_PAGE", page);
        station.load("ALIVE")
    });
    assert_eq!(pages, [0x8001, 0x0001, 0x0080, 0]);
}
