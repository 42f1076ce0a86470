//! `wire.addresses`.

use csma_cam_testbench::Scenario;

use super::{assert_all_delivered, quiet_network, run};

#[test]
fn odd_addresses_work_like_any_other() {
    let report = run("wire.addresses = [0, 0x0101, 0xFFFE, 1]", "stations=4 cam.ack=frame frames=60 payload=5");
    assert_eq!(report.stations.iter().map(|station| station.address).collect::<Vec<_>>(), [0, 0x0101, 0xFFFE, 1]);
    assert_eq!((report.frames.delivered, report.mishaps), (60, vec![]));
}

#[test]
fn a_frame_to_a_shared_address_is_delivered_if_any_holder_has_it() {
    let shared = "stations=3 wire.addresses=[1,9,9] traffic.from=1 traffic.to=2 traffic.at=1us traffic.count=5";
    assert_all_delivered(&run("", shared), 5);
    for absent in [2, 3] {
        assert_all_delivered(&run("", &format!("{shared} fault.kind=unplugged fault.stations={absent}")), 5);
    }
    assert_eq!(run("", &format!("{shared} fault.kind=unplugged fault.stations=2-3")).frames.lost, 5);

    let mut network = quiet_network("", "stations=3 wire.addresses=[1,9,9]");
    network.send(1, 3, b"both").unwrap();
    assert!(network.settle(100_000).unwrap());
    assert_eq!([1, 2, 3].map(|station| network.receive(station).unwrap().is_some()), [false, true, true]);
}

#[test]
fn a_station_with_the_broadcast_address_sends_and_receives() {
    let report = run("", "stations=3 wire.addresses=[1,0xFFFF,3] frames=40 load=0.1 payload=5");
    assert_eq!((report.frames.delivered, report.mishaps), (40, vec![]));
}

#[test]
fn addresses_must_fit_the_stations_and_the_format() {
    let error = |settings: &[&str]| Scenario::from_toml("wire.stations = 2", settings).unwrap_err().to_string();
    assert!(error(&["wire.addresses=[1,2,3]"]).contains("3 addresses for 2 stations"));
    assert!(error(&["wire.addresses=[1,0x10000]"]).contains("wire.addresses.2: 0x10000 does not fit"));
    assert!(Scenario::from_toml("wire.stations = 2", &["wire.addresses=[1,0x10000]", "policy=ethernet"]).is_ok());
}

#[test]
fn a_sender_whose_signal_ends_early_does_not_take_the_ack_of_another_with_its_address() {
    let frames = run(include_str!("../../scenarios/ack-of-a-twin.toml"), "").frames;
    assert!(frames.delivered > 15 && frames.lost == 0, "{frames:?}");
}
