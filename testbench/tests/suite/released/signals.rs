//! The signals that the manual, its waveforms and its examples name.

use csma_cam_testbench::{Network, Options};

use super::scenario;
use crate::csma::Folder;

/// A policy, and for each signal its full name and the ending by which a release chose it.
const DOCUMENTED: [(&str, &[(&str, &str)]); 3] = [
    (
        "log-q",
        &[
            ("mac.tx.bit_compare.differs", "bit_compare.differs"),
            ("mac.phy.bit_compare.differs", "phy.bit_compare.differs"),
            ("mac.carrier_sense.long", "carrier_sense.long"),
            ("mac.sender.state", "sender.state"),
            ("mac.policy.c.eighths", "c.eighths"),
            ("mac.policy.c_prime.eighths", "c_prime.eighths"),
            ("mac.policy.q.waited", "q.waited"),
        ],
    ),
    (
        "dp",
        &[
            ("mac.policy.rotation.current", "rotation.current"),
            ("mac.policy.tx_delay.slots", "tx_delay.slots"),
            ("mac.policy.state", "policy.state"),
            ("mac.responder.nak", "responder.nak"),
        ],
    ),
    ("ethernet", &[("mac.policy.backoff.remaining", "backoff.remaining")]),
];

#[test]
fn a_network_reads_each_by_its_name_and_by_its_ending() {
    for (policy, signals) in DOCUMENTED {
        let scenario = scenario("", &format!("policy={policy} stations=4 load=saturated payload=8"));
        let mut network = Network::new(&scenario, &Options::default()).unwrap();
        for (name, ending) in signals {
            let first = network.read(1, name).expect(name);
            assert_eq!(network.read(1, ending).expect(ending), first);
        }
    }
}

#[test]
fn a_waveform_shows_each_by_its_name_and_by_its_ending() {
    let folder = Folder::new();
    for (policy, signals) in DOCUMENTED {
        let (names, endings): (Vec<&str>, Vec<&str>) = signals.iter().copied().unzip();
        let variables = |chosen: &[&str]| {
            let flags = format!("--vcd run.vcd --vcd-stations 1 --vcd-signals line_tx,{}", chosen.join(","));
            folder.csma(&format!("sim --policy {policy} --stations 2 --duration 20us {flags}")).ok();
            let text = folder.read("run.vcd");
            let declared = text.lines().filter(|line| line.trim_start().starts_with("$var"));
            declared.map(|line| line.split_whitespace().nth(4).unwrap().to_owned()).collect::<Vec<_>>()
        };
        for shown in [variables(&names), variables(&endings)] {
            assert!(shown.len() > signals.len(), "{policy}: {shown:?}");
        }
    }
}
