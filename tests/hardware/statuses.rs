//! What one station makes of wrong answers, errors in its echo and a shorted line.

use csma_cam::{Ack, Config, Policy, TxStatus};

use crate::station::{ADDRESS, Station, alone};
use crate::waveform::{clocked, compact, manchester, pattern};

fn acknowledged(policy: Policy) -> Config {
    let mut config = Config::new(policy);
    (config.ack, config.attempts) = (Some(Ack::Frame), 1);
    config
}

/// The sequence number in the station's last transmission.
fn number(station: &Station) -> u8 {
    let levels = &station.sent.last().unwrap().levels;
    (0..7).map(|bit| u8::from(levels[8 * (56 + bit) + 7]) << bit).sum()
}

#[test]
fn only_the_destination_can_acknowledge() {
    for &policy in Policy::ALL.iter().filter(|&&policy| policy != Policy::ETHERNET) {
        let mut station = Station::new(&acknowledged(policy));
        let answers = [(3, TxStatus::Unacknowledged), (0x0102, TxStatus::Unacknowledged), (2, TxStatus::Sent)];
        for (source, status) in answers {
            station.offer(&station.outgoing(&[1]));
            station.until(|station| station.sending);
            station.until(|station| !station.sending);
            station.hold(false, 40);
            station.hear(&clocked(&compact(source, ADDRESS, [1, number(&station), 0], &[])));
            assert_eq!(station.statuses.pop(), Some(status), "{policy}: an ACK from {source:#x}");
            station.hold(false, 2000);
        }
    }
}

#[test]
fn a_mute_station_does_not_take_the_ack_of_another_with_its_address() {
    let mut station = Station::new(&acknowledged(Policy::ALOHA));
    station.echo = None;
    station.offer(&station.outgoing(&[1]));
    station.until(|station| station.sending);
    clocked(&compact(ADDRESS, 2, [0x20, 1, 0], &[7, 7, 7])).iter().for_each(|&level| station.step(level));
    station.hold(false, 40);
    station.hear(&clocked(&compact(2, ADDRESS, [0x21, 1, 0], &[])));
    assert_eq!(station.statuses, [TxStatus::Unacknowledged]);
}

#[test]
fn a_station_whose_address_is_all_ones_answers_no_broadcast() {
    for ack in [Ack::Frame, Ack::Tail] {
        let mut config = Config::new(Policy::LOG_Q);
        config.ack = Some(ack);
        let mut station = Station::new(&config);
        station.set("address", 0xFFFF);
        station.hear(&clocked(&compact(2, 0xFFFF, [4, 0, 0], &[9])));
        assert_eq!((station.sent.len(), &station.received[..]), (0, &[(vec![0, 2, 9], true)][..]));

        station.offer(&[0xFF, 0xFF, 8]);
        station.until_statuses(1);
        station.hold(false, 2000);
        assert_eq!((station.sent.len(), station.received.len()), (1, 1), "its own broadcast does not come back");
    }
}

#[test]
fn an_error_in_the_echo_of_a_frames_end_or_filler_leaves_one_copy() {
    let builds =
        [(Policy::LOG_Q, None), (Policy::LOG_Q, Some(200)), (Policy::CSMA, Some(120)), (Policy::DP, Some(120))];
    for (policy, slot_bits) in builds.into_iter().chain([(Policy::ETHERNET, None), (Policy::ETHERNET, Some(640))]) {
        let mut config = alone(policy);
        (config.slot_bits, config.csma.retry_bits) = (slot_bits, Some(20));
        let [mut sender, mut receiver] = [(); 2].map(|()| Station::new(&config));
        receiver.set("address", if policy == Policy::ETHERNET { 0x0200_0000_0002 } else { 2 });
        let parameters = sender.design.parameters().clone();
        let fcs_end = if policy == Policy::ETHERNET { 576 } else { 112 };
        for bit in fcs_end - 12..parameters.frame_bits(1) {
            sender.offer(&sender.outgoing(&[bit as u8]));
            sender.until(|station| station.sending);
            sender.hold(false, 8 * bit - 1);
            sender.hold(true, 8);
            sender.until_statuses(1);
            for transmission in std::mem::take(&mut sender.sent) {
                receiver.hear(&transmission.levels);
            }
            let (status, copies) = (sender.statuses.remove(0), std::mem::take(&mut receiver.received).len());
            let is_true = status == TxStatus::Sent && copies == 1 || status == TxStatus::LateCollision && copies <= 1;
            assert!(is_true, "{policy}, slot {slot_bits:?}, bit {bit}: {status:?} and {copies} copies");
        }
    }
}

#[test]
fn a_shorted_line_fails_each_frame_but_ethernet_defers() {
    for (&policy, acknowledges) in Policy::ALL.iter().flat_map(|policy| [(policy, false), (policy, true)]) {
        let mut config = if acknowledges && policy != Policy::ETHERNET { acknowledged(policy) } else { alone(policy) };
        (config.buffer_bytes, config.csma.retry_bits, config.cf.retry_bits) = (64, Some(20), Some(20));
        let mut station = Station::new(&config);
        station.hold(true, 100);
        (0..2).for_each(|_| station.offer(&station.outgoing(&[1])));
        while station.count("stat_jabber") < 3 {
            station.step(true);
        }
        // Without ACKs the ALOHAs neither listen nor promise anything.
        let is_blind = !acknowledges && [Policy::ALOHA, Policy::SLOTTED_ALOHA].contains(&policy);
        let failures = station.statuses.iter().filter(|&&status| status != TxStatus::Sent || is_blind).count();
        assert_eq!(failures, if policy == Policy::ETHERNET { 0 } else { 2 }, "{policy}: {:?}", station.statuses);
    }
}

#[test]
fn a_long_frame_of_a_station_with_larger_buffers_fails_nothing() {
    let mut config = alone(Policy::LOG_Q);
    config.buffer_bytes = 16;
    let mut station = Station::new(&config);
    let long = clocked(&compact(2, 3, [0; 3], &pattern(0, 200)));
    long[..200].iter().for_each(|&level| station.step(level));
    station.offer(&station.outgoing(&[1]));
    station.hear(&long[200..]);
    station.until_statuses(1);
    assert!(station.count("stat_jabber") > 0 && station.statuses == [TxStatus::Sent]);
}

#[test]
fn a_line_that_chatters_or_babbles_fails_a_frame() {
    let burst = clocked(&[manchester(&[0x55]), vec![false; 6]].concat());
    let (start, ones) = (clocked(&manchester(&[0x55, 0xD5])), clocked(&manchester(&[0xFF])));
    for policy in [Policy::DP, Policy::CSMA, Policy::CF, Policy::LOG_Q] {
        for (first, again) in [(&burst, &burst), (&start, &ones)] {
            let mut config = alone(policy);
            (config.buffer_bytes, config.gap_bits) = (8, (policy != Policy::DP).then_some(12));
            let mut station = Station::new(&config);
            first.iter().for_each(|&level| station.step(level));
            station.offer(&station.outgoing(&[1]));
            let levels = again.iter().cycle().take(1_000_000);
            let _ = levels.copied().find(|&level| {
                station.step(level);
                !station.statuses.is_empty()
            });
            assert_eq!(station.statuses, [TxStatus::Deferred], "{policy}");
        }
    }
}

/// As when two receivers share an address, and one has missed some frames.
#[test]
fn a_receiver_that_is_behind_takes_no_frame_twice() {
    let mut station = Station::new(&acknowledged(Policy::CSMA));
    for number in (0..64).map(|step| step * (step + 1) / 2 % 64) {
        for repeat in [0, 0x80] {
            station.hear(&clocked(&compact(2, ADDRESS, [0x60, number as u8 | repeat, 0], &[1])));
            station.hold(false, 1000);
        }
        assert_eq!(std::mem::take(&mut station.received).len(), 1, "{number}");
    }
}

#[test]
fn a_receiver_that_has_heard_its_twin_trusts_no_number() {
    let mut station = Station::new(&acknowledged(Policy::CSMA));
    let mut is_taken = |source, destination, sequence| {
        station.hear(&clocked(&compact(source, destination, [0x60, sequence, 0], &[1])));
        station.hold(false, 1000);
        station.received.pop().is_some()
    };
    assert!(is_taken(2, ADDRESS, 5) && is_taken(2, ADDRESS, 0x86));
    is_taken(ADDRESS, 3, 0);
    assert!(!is_taken(2, ADDRESS, 0x87) && is_taken(2, ADDRESS, 7));
}
