//! The properties of `hdl/formal`, proved on the generated Verilog of every policy.

mod aiger;
mod chip;
mod crossings;
mod dp_network;
mod model;
mod queues;
mod witness;

use std::collections::HashSet;

use csma_cam::{Design, FrameFormat, Policy};

use crate::builds::design;
use crate::planted::replace_once;
use crate::policies;
use model::{Cut, Model, Property, assert_covered};

/// Small buffers and short times, which keep the proofs short.
const SMALL: &str = "stations=3 payload=1 wire.delay=0s cam.buffer_bytes=8 cam.frame=compact cam.attempts=3 cam.jam_bits=4 \
                     cam.csma.retry_bits=20 cam.cf.retry_bits=20";

/// Options that bring in logic which the properties touch.
const OPTIONS: [&str; 3] = [
    "policy=dp cam.registers=true cam.invert_line=true cam.dp.schedule=round-robin cam.dp.q1=4",
    "policy=adaptive cam.ack=tail",
    "policy=ethernet cam.frame=ethernet cam.buffer_bytes=64",
];

// Each cut is named for what it keeps.
const WHOLE: Cut = &[];
/// The sender, the responder and the transmitter, but for what decides the length of a transmission.
const SENDING: Cut = &[ALL_BUT_SENDING];
const ALL_BUT_SENDING: &str = "cam__mac/t:cam* cam__mac/c:tx %d cam__mac/c:sender %d cam__mac/c:responder %d \
    cam__mac/c:phy %d cam__mac_phy/t:cam* cam__mac_phy/c:encoder %d cam__mac_phy/c:sender %d \
    cam__mac_tx_framer/w:byte_end cam__mac_tx_framer/w:part_end cam__mac_tx_framer/w:breaking \
    cam__mac_tx_framer/w:symbol cam__mac_tx_framer/w:long_enough cam__mac_tx_header_0/w:all_ones \
    cam__mac_tx_header_0/w:position cam__mac_sender/w:last_attempt cam__mac_sender/w:answered cam__mac_sender/w:adrift \
    cam__mac_sender/c:patience";
const FRAMER: Cut = &["cam/t:cam* cam/c:mac %d cam__mac/t:cam* cam__mac/c:tx %d cam__mac/c:phy %d \
    cam__mac_phy/t:cam* cam__mac_phy/c:encoder %d \
    cam__mac_tx/t:cam* cam__mac_tx/c:framer %d cam__mac_tx_framer/w:symbol cam__mac_tx_framer/w:byte_number \
    cam__mac_tx_framer/w:looks_whole"];
const BUFFERS: Cut = &["cam__mac/t:cam* cam__mac/c:tx %d cam__mac/c:rx %d cam__mac_tx/t:cam* cam__mac_tx/c:buffer %d \
    cam__mac_tx/w:advancing cam__mac_tx/w:rewinding cam__mac_rx/t:cam* cam__mac_rx/c:buffer %d cam__mac_rx/w:accept"];
/// Carrier sense and the policy, but for its back-off.
const POLICY: Cut = &["cam__mac/t:cam* cam__mac/c:phy %d cam__mac/c:policy %d cam__mac/c:sender %d \
    cam__mac_phy/t:cam* cam__mac_phy/c:carrier_sense %d cam__mac_phy/c:listener %d \
    cam__mac_sender/w:state cam__mac_policy/c:backoff"];

/// The properties that a design has, and the defines that describe it to the harness.
fn describe(design: &Design) -> (Vec<Property>, Vec<String>) {
    let (config, parameters) = (design.config(), design.parameters());
    let mut defines = vec![
        format!("ADDRESS_BITS={}", parameters.frame.address_bits()),
        format!("INVERT_LINE={}", u8::from(config.invert_line)),
        format!("BUFFER_BYTES={}", config.buffer_bytes),
    ];
    let mut properties = vec![
        ("enable", WHOLE, "pdr"),
        ("carrier", WHOLE, "pdr"),
        ("stream", BUFFERS, "pdr"),
        ("tx_contract", SENDING, "pdr"),
        ("rx_contract", WHOLE, "pdr"),
        ("status", SENDING, "pdr"),
    ];
    // Ethernet frames need buffers that are too large for these proofs.
    if parameters.frame == FrameFormat::Compact {
        properties.extend([("tx_buffer", BUFFERS, "pdr"), ("frames", BUFFERS, "pdr"), ("rx_buffer", BUFFERS, "pdr")]);
    }
    let mut add = |property: Option<Property>, define: String| {
        properties.extend(property);
        defines.push(define);
    };
    match config.policy.name() {
        "aloha" | "slotted-aloha" => {}
        // IEEE 802.3 ignores a carrier in the last third of the gap, and in all of it after the station's own frame.
        "ethernet" => {
            let clocks = parameters.gap_bits * parameters.clocks_per_bit;
            add(Some(("deferral", POLICY, "reach")), format!("DEFERRAL_CLOCKS={clocks}"));
        }
        _ => add(Some(("deferral", WHOLE, "pdr")), "DEFERRAL_CLOCKS=1".into()),
    }
    if parameters.detects_collisions {
        // An Ethernet frame never breaks off at the very end of a byte.
        let (bits, define) =
            if parameters.frame == FrameFormat::Ethernet { (4, " -DETHERNET_FRAMES") } else { (3, "") };
        let bound = format!("COLLISION_CLOCKS={}{define}", (parameters.jam_bits + bits) * 8);
        add(Some(("collision", FRAMER, "reach")), bound);
    }
    let weight = Some(("weight", WHOLE, "pdr"));
    match config.policy.name() {
        "beb-gc" | "csma-c" => add(weight, "HEAVIEST=120".into()),
        "loglog" => add(weight, "HEAVIEST=32 -DLOGLOG".into()),
        "log-q" => add(weight, "HEAVIEST=248 -DLOG_Q".into()),
        _ if parameters.is_slotted => add(weight, "HEAVIEST=248".into()),
        "dp" => add(Some(("priority", WHOLE, "pdr")), format!("MEMBERS={}", config.dp.members.unwrap())),
        _ => {}
    }
    for port in design.ports() {
        match port.name {
            "claim_rx" => add(None, "CLAIM_LINE".into()),
            "tx_backlog" => add(None, "BACKLOG".into()),
            "irq" => add(Some(("bus", WHOLE, "pdr")), "REGISTERS".into()),
            _ => {}
        }
    }
    (properties, defines)
}

fn small(keys: &str) -> Design {
    let times = if keys.contains("policy=ethernet") { "cam.gap_bits=12 cam.slot_bits=48" } else { "" };
    design(&format!("{SMALL} {times} {keys}"))
}

/// The text of the two buffers' modules.
fn buffers(verilog: &str) -> String {
    verilog
        .split("\nmodule ")
        .filter(|module| module.lines().next().is_some_and(|name| name.contains("x_buffer ")))
        .collect()
}

#[test]
#[ignore = "long"]
fn every_property_of_the_main_policies_is_proved_and_covered() {
    prove(&policies::MAIN, &[]);
}

#[test]
#[ignore = "long"]
fn every_property_of_the_remaining_policies_and_the_options_is_proved_and_covered() {
    prove(&policies::others(), &OPTIONS);
}

fn prove(policies: &[Policy], options: &[&str]) {
    let mut proved_buffers = HashSet::new();
    for keys in policies.iter().map(|policy| format!("policy={policy}")).chain(options.iter().map(|&keys| keys.into()))
    {
        let design = small(&keys);
        let ((mut properties, defines), verilog) = (describe(&design), design.verilog("cam").unwrap());
        let mut model = Model::new(&verilog, "station", &defines);
        assert_covered(&witness::run(&mut model.graph(), &design), &properties, &keys);
        // Most policies have the same buffers, whose proofs are the longest.
        properties.retain(|&(name, cut, _)| cut != BUFFERS || proved_buffers.insert((name, buffers(&verilog))));
        model.assert_proved(&properties, &keys);
    }
    assert!(proved_buffers.iter().all(|(_, text)| text.contains("ram")));
}

#[test]
#[ignore = "long"]
fn each_station_property_finds_a_planted_bug() {
    let (dp, registers) = ("policy=dp", "policy=dp cam.registers=true");
    let bugs = [
        (dp, "enable", "enabled <= valid;", "enabled <= valid && value;"),
        (dp, "carrier", "present <= activity ||", "present <= (activity && !two_pulses) ||"),
        (dp, "deferral", "assign port_go = starting;", "assign port_go = 1'b1;"),
        (dp, "collision", "hit <= hit || collision;", "hit <= collision;"),
        (dp, "stream", "offering <= fetch || (offering && !tready);", "offering <= fetch;"),
        (dp, "tx_contract", "rewinding <= start_frame;", "rewinding <= start_frame || retire;"),
        (dp, "rx_contract", "ended <= ending;", "ended <= ending || ended;"),
        (dp, "status", "reporting <= refused;", "reporting <= 1'b0;"),
        // RustHDL's own mistranslation: the 1 has 32 bits, so the right side does not wrap.
        (dp, "tx_buffer", "write_pointer == retired_end;", "{write_pointer + 3'd1} == retired_end + 1;"),
        (dp, "frames", "state <= INTAKE_STATE_REFUSE;", "state <= INTAKE_STATE_STORE;"),
        (dp, "rx_buffer", "assign store = write && !full;", "assign store = write;"),
        (dp, "priority", "wraps <= unwrapped >", "wraps <= unwrapped >="),
        (registers, "bus", "write_answered && pins_bready", "write_answered"),
        ("policy=loglog", "weight", "contention_collision && !c_plus_16[5]", "contention_collision"),
    ];
    for (keys, name, right, wrong) in bugs {
        let design = small(keys);
        let (properties, defines) = describe(&design);
        let property = *properties.iter().find(|property| property.0 == name).unwrap();
        let verilog = replace_once(&design.verilog("cam").unwrap(), right, wrong);
        let mut model = Model::new(&verilog, "station", &defines);
        if name == "weight" {
            // It lies 17 slots deep, where the prover would search for long.
            assert!(witness::run(&mut model.graph(), &design).contains("broken_weight"));
        } else {
            assert!(model.reaches("broken", property), "{name}");
        }
    }
}
