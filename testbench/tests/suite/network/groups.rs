//! Stations of several policies on one wire.

use csma_cam_testbench::engine::EngineKind;
use csma_cam_testbench::{Network, Options, Scenario, simulate, simulate_many};

use super::{assert_all_delivered, quiet_network, repeatable, run, scenario};

const EVENTFUL: &str = "
    frames = 40
    wire = { stations = 70, clock_ppm = 200 }
    traffic = { load = 0.5, payload_bytes = 4 }
    fault = { kind = 'power-cycle', stations = '60-66', at = '100 us' }
";

#[test]
fn a_group_with_the_policy_of_the_others_changes_nothing() {
    let (plain, mut grouped) = (run(EVENTFUL, ""), run(EVENTFUL, "group.stations=2,62-65 group.policy=log-q"));
    assert_eq!(grouped.scenario.groups[0].slot_bits, plain.scenario.cam.config.slot_bits);
    // The slots are counted only where all stations keep the same.
    assert_eq!(grouped.contention.slots_mean, 0.0);
    (grouped.scenario.groups, grouped.contention) = (Vec::new(), plain.contention);
    grouped.histograms.slots_per_message.clone_from(&plain.histograms.slots_per_message);
    assert_eq!(repeatable(grouped), repeatable(plain));
}

#[test]
fn a_group_of_all_stations_is_the_network_of_its_policy() {
    let [grouped, plain, other] = ["group.stations=all group.policy=ethernet", "policy=ethernet", ""]
        .map(|settings| run(EVENTFUL, &format!("cam.frame=ethernet {settings}")).wire_digest);
    assert!(grouped == plain && grouped != other);
}

#[test]
fn each_station_shows_the_registers_of_its_own_policy() {
    let mut network = quiet_network("group = { stations = 2, policy = 'ethernet' }", "stations=3");
    network.force(3, "c.eighths", 24).unwrap();
    assert_eq!((network.read(3, "c.eighths").unwrap(), network.read(2, "backoff.remaining").is_ok()), (24, true));
    assert!(network.read(2, "c.eighths").is_err() && network.read(1, "backoff.remaining").is_err());
}

#[test]
fn packing_and_the_engine_change_nothing() {
    let scenarios = ["1", "3-70"].map(|set| scenario(EVENTFUL, &format!("group.stations={set} group.policy=beb-gc")));
    let mut options = Options::default();
    options.threads = Some(1);
    for (scenario, packed) in scenarios.iter().zip(simulate_many(&scenarios, &options).unwrap()) {
        assert_eq!(repeatable(simulate(scenario, &options).unwrap()), repeatable(packed));
    }
    let brief =
        scenario("traffic = { at = '0 s', payload_bytes = 1 }", "stations=2 group.stations=2 group.policy=beb-gc");
    let [gates, source] = [EngineKind::Sliced, EngineKind::RustHdl]
        .map(|engine| repeatable(simulate(&brief, &Options::on(engine)).unwrap()));
    assert_all_delivered(&gates, 2);
    assert_eq!(gates, source);
    // The planes of these two engines differ in width.
    for (own, groups) in [(EngineKind::Sliced, EngineKind::RustHdl), (EngineKind::RustHdl, EngineKind::Sliced)] {
        let network = Network::on_engine(&brief, &Options::on(groups), |design, workload| {
            Ok(own.build(&|| design.instantiate(), workload)?)
        });
        assert_eq!(repeatable(network.unwrap().run(&mut ()).unwrap()), gates);
    }
}

#[test]
fn a_group_that_cannot_work_is_refused_by_its_key() {
    let cases = [
        ("group.stations=9 group.policy=ethernet", "group.1.stations: there is no station 9"),
        ("group.stations=1", "the key `policy` is missing"),
        ("group.stations=1-3 group.policy=ethernet group.2.stations=3 group.2.policy=beb-gc", "in group 1 too"),
        ("group.stations=1 group.policy=cf", "group.1.policy: `cf` and `log-q` have different ports"),
        ("group.stations=1 group.policy=ethernet group.slot_bits=1", "group.1.slot_bits: "),
        ("group.stations=1 group.policy=ethernet cam.ack=tail", "group.1.policy: with the other stations' options"),
        ("group.stations=1 group.policy=dp cam.phy=mii", "group.1.policy: "),
    ];
    for (settings, words) in cases {
        let error = Scenario::from_toml("", &settings.split(' ').collect::<Vec<_>>()).unwrap_err().to_string();
        assert!(error.contains(words), "{settings}: {error}");
    }
}
