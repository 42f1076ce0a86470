//! The built-in scenarios that teach something show what they claim.

use csma_cam_testbench::{Options, Report, Scenario, simulate};

fn run(name: &str, overrides: &[&str]) -> Report {
    simulate(&Scenario::load(name, overrides).unwrap(), &Options::default()).unwrap()
}

#[test]
fn short_frames_collide_unseen_and_long_ones_do_not() {
    let short = run("lesson/unseen-collision", &[]);
    assert_eq!((short.statuses.sent, short.events["collision"]), (2, 0));
    assert_eq!((short.frames.lost, short.frames.delivered, short.collisions.total), (2, 0, 1));

    let long = run("lesson/unseen-collision", &["payload=1500"]);
    assert_eq!((long.statuses.late_collision, long.frames.failed, long.frames.lost), (2, 2, 0));

    let legal_cable = run("lesson/unseen-collision", &["fault.delay=20us"]);
    assert_eq!((legal_cable.frames.delivered, legal_cable.frames.lost), (2, 0));
}

#[test]
fn one_ethernet_station_captures_the_line_where_log_q_takes_turns() {
    let [ethernet, log_q] = ["policy=ethernet", "policy=log-q"].map(|policy| run("lesson/capture-effect", &[policy]));
    assert!(ethernet.access_wait_frames.max > 200.0, "{ethernet}");
    assert!(log_q.access_wait_frames.max < 10.0 && log_q.fairness > 0.99, "{log_q}");
}

#[test]
fn the_scenarios_of_the_pictures_hold_their_events() {
    let collision = run("waves/collision", &[]);
    assert!(collision.events["collision"] >= 2 && collision.frames.delivered == 2, "{collision}");

    let nak = run("waves/nak", &[]);
    assert_eq!((nak.events["crc_error"], nak.frames.delivered, nak.collisions.total), (1, 1, 0), "{nak}");
    assert!(nak.queue_wait_s.max > 1.5 * nak.frame_time_s, "an answer lies between the two attempts: {nak}");

    let rotation = run("waves/dp-rotation", &[]);
    assert!(rotation.stations.iter().all(|station| station.delivered == 2), "{rotation}");

    let log_q = run("waves/log-q", &[]);
    assert!(log_q.fairness > 0.95, "{log_q}");
}
