//! A machine's network with one station sick: the built-in scenarios, and the smaller cases behind them.

use csma_cam::Policy;
use csma_cam_testbench::{Options, Report, Scenario, simulate_many};

use super::{run, run_recorded, scenario, sensing_policies};

const MACHINES: [&str; 2] =
    [include_str!("../../../scenarios/machine.toml"), include_str!("../../../scenarios/machine-unicast.toml")];

fn fault(kind: &str, stations: &str, keys: &str) -> String {
    format!("\n[[fault]]\nkind = '{kind}'\nstations = '{stations}'\n{keys}\n")
}

/// Each way in which `station` can be sick. Those with an onset begin at `onset_us`.
fn sicknesses(station: usize, onset_us: usize) -> Vec<String> {
    let (name, at) = (station.to_string(), format!("at = '{onset_us} us'"));
    let mut faults = vec![fault("cut", &format!("{station}-12"), &at), fault("late-join", &name, &at)];
    for kind in ["unplugged", "deaf", "mute", "stalled-host"] {
        faults.extend([fault(kind, &name, ""), fault(kind, &name, &format!("{at}\nduration = '4.3 ms'"))]);
    }
    faults.push(fault("power-cycle", &name, &format!("{at}\nduration = '200 us'\nevery = '1.37 ms'")));
    faults
}

fn assert_no_healthy_frame_is_late(stations: &[usize], settings: &str) {
    let faults: Vec<String> = stations.iter().flat_map(|&station| sicknesses(station, 1000 + 83 * station)).collect();
    for machine in MACHINES {
        let scenarios: Vec<Scenario> =
            faults.iter().map(|fault| scenario(&[machine, fault].concat(), settings)).collect();
        for (report, fault) in simulate_many(&scenarios, &Options::default()).unwrap().iter().zip(&faults) {
            let late: u64 = report.sources.iter().map(|source| source.late_healthy).sum();
            let (frames, statuses) = (report.frames, report.statuses);
            let wrong = frames.corrupted + statuses.spurious + statuses.out_of_turn + statuses.wrongly_flushed;
            assert!(late == 0 && wrong == 0 && report.sources[0].frames.offered >= 8, "{fault}{report}");
        }
    }
}

#[test]
fn on_a_sound_wire_nothing_is_late_and_the_firmware_keeps_a_quarter_of_the_line() {
    for machine in MACHINES {
        let report = run(machine, "");
        let firmware = report.sources.last().unwrap();
        assert!(firmware.name == "firmware" && firmware.throughput >= 0.25, "{report}");
        let troubles = report.sources.iter().map(|source| source.late).sum::<u64>() + report.events["no_ack"];
        assert_eq!((troubles, report.frames.lost, report.frames.failed), (0, 0, 0), "{report}");
    }
}

#[test]
fn a_sick_firmware_target_or_service_port_makes_no_healthy_frame_late() {
    assert_no_healthy_frame_is_late(&[5, 12], "duration=8ms");
}

#[test]
#[ignore = "long"]
fn no_sick_station_but_the_controller_makes_a_healthy_frame_late() {
    assert_no_healthy_frame_is_late(&Vec::from_iter(2..=12), "");
}

#[test]
fn without_the_options_a_missing_drive_makes_healthy_frames_late() {
    let is_kept = |line: &&str| !["absent_after", "acknowledged", "lifetime"].iter().any(|key| line.starts_with(key));
    for machine in MACHINES {
        let plain = machine.lines().filter(is_kept).collect::<Vec<_>>().join("\n");
        let report = run(&(plain + &fault("unplugged", "5", "")), "duration=8ms");
        assert!(report.sources.iter().map(|source| source.late_healthy).sum::<u64>() > 10, "{report}");
    }
}

const THREE_BUSY: &str = "
    [[traffic]]
    from = '1-2'
    to = '1-2'
    load = 'saturated'
    payload_bytes = 64
    [[traffic]]
    from = 3
    to = 1
    load = 'saturated'
    payload_bytes = 64";

#[test]
fn two_stations_keep_nine_tenths_of_their_throughput_beside_a_deaf_one_which_rejoins_by_itself() {
    let builds = sensing_policies().map(|policy| {
        let ack = if [Policy::ETHERNET, Policy::CF].contains(&policy) { "none" } else { "frame" };
        format!("policy={policy} cam.ack={ack}")
    });
    for build in builds {
        let with = |kind, keys| {
            run(&(THREE_BUSY.to_owned() + &fault(kind, "3", keys)), &format!("stations=3 duration=8ms {build}"))
        };
        let healthy = |report: &Report| report.sources[0].frames.delivered;
        let (absent, deaf) = (with("reset", "duration = '8 ms'"), with("deaf", ""));
        assert!(healthy(&absent) > 50 && 10 * healthy(&deaf) >= 9 * healthy(&absent), "{absent}{deaf}");
        assert!(deaf.statuses.no_echo > 100 && deaf.statuses.sent >= healthy(&deaf), "{deaf}");
        // Under `ethernet` a station that has captured the line may keep it for longer than this run.
        let cured = with("deaf", "duration = '1 ms'");
        assert!(cured.statuses.no_echo < deaf.statuses.no_echo / 4, "{cured}");
        assert!(build.contains("ethernet") || cured.sources[1].frames.delivered > 5, "{cured}");
    }
}

#[test]
fn under_cf_a_station_that_hears_a_stuck_line_gives_its_claim_up() {
    let delivered = |kind| {
        let text = THREE_BUSY.to_owned() + &fault(kind, "3", "duration = '8 ms'");
        run(&text, "policy=cf stations=3 duration=8ms cam.buffer_bytes=128").sources[0].frames.delivered
    };
    let (absent, stuck) = (delivered("reset"), delivered("stuck-active"));
    assert!(absent > 50 && 10 * stuck >= 9 * absent, "{stuck} of {absent}");
}

#[test]
fn a_spare_address_costs_its_slot() {
    let text = "
        [[traffic]]
        from = 1
        to = 'broadcast'
        period = '1 ms'
        [[traffic]]
        load = 0.4";
    let (report, frames) =
        run_recorded(text, "policy=dp stations=4 duration=20ms cam.dp.members=8 cam.dp.absent_after=2");
    assert!(report.frames.failed == 0 && report.frames.lost == 0 && report.frames.pending < 5, "{report}");
    let broadcasts = frames.iter().filter(|frame| frame.source == Some(1));
    let fates: Vec<_> = broadcasts.map(|frame| (frame.status, frame.attempts - frame.collisions)).collect();
    assert_eq!(fates, [&[(Some(3), 2)][..], &[(Some(0), 1); 19]].concat());
}

#[test]
fn services_hold_through_the_registers_a_host_clock_and_resets() {
    let text = "
        [[traffic]]
        name = 'stale'
        from = 1
        to = 2
        load = 1.5
        acknowledged = false
        lifetime = '150 us'
        payload_bytes = 16
        [[traffic]]
        name = 'limited'
        from = 1
        to = 3
        period = '500 us'
        attempts = 3
        urgent = true
        payload_bytes = 16
        [[traffic]]
        name = 'certain'
        from = 2
        to = 1
        load = 0.1
        payload_bytes = 16";
    let text =
        text.to_owned() + &fault("unplugged", "3", "") + &fault("reset", "1", "at = '1.234 ms'\nevery = '1.1 ms'");
    for host in
        ["", "cam.frame_registers=true cam.host_clock=true", "cam.host_clock=true cam.dp.receiver_overload=true"]
    {
        let settings = format!("policy=dp stations=3 duration=4ms cam.urgent_queue=true cam.buffer_bytes=512 {host}");
        let (report, frames) = run_recorded(&text, &settings);
        let statuses = report.statuses;
        assert_eq!((statuses.wrongly_flushed, statuses.out_of_turn, statuses.spurious), (0, 0, 0), "{report}");
        assert!(statuses.flushed > 50 && report.sources[0].frames.delivered > 50, "{report}");
        // The last attempt may begin at the end of the lifetime.
        assert!(report.sources[0].latency_s.max < 190e-6, "{report}");
        let limited = frames.iter().filter(|frame| frame.source == Some(2));
        assert_eq!(limited.map(|frame| frame.attempts - frame.collisions).max(), Some(3), "{report}");
        let certain = report.sources[2].frames;
        assert!(certain.delivered > 10 && certain.lost == certain.lost_in_reset && certain.duplicated == 0, "{report}");
    }
}
