//! Builds for an Ethernet PHY, where the properties of `hdl/formal/chip.svh` take the place of the line's.

use csma_cam::{Design, Phy};

use super::model::{Cut, INDUCTION, Model, Property, assert_covered};
use super::{small, witness};
use crate::planted::replace_once;

const MII: &str = "policy=ethernet cam.phy=mii cam.clocks_per_bit=6";
const RMII: &str = "policy=log-q cam.phy=rmii cam.link_input=true";

/// The PHY and the framer, but for what decides the bits and the length of a transmission.
const PHY: Cut = &[ALL_BUT_PHY];
const ALL_BUT_PHY: &str = "cam/t:cam* cam/c:mac %d cam__mac/t:cam* cam__mac/c:tx %d cam__mac/c:phy %d \
    cam__mac_tx/t:cam* cam__mac_tx/c:framer %d cam__mac_tx_framer/w:symbol \
    cam__mac_tx_framer/w:part_end cam__mac_tx_framer/w:byte_end cam__mac_tx_framer/w:breaking \
    cam__mac_tx_framer/w:long_enough cam__mac_tx_framer/w:padded";
/// The same without the time for which MII doubts its clock, which only delays a transmission.
const PINS: Cut = &[ALL_BUT_PHY, "cam__mac_phy/w:crs cam__mac_phy_sender_pace/w:sound_beats"];

fn build(keys: &str) -> Design {
    small(&format!("{keys} cam.frame=ethernet cam.buffer_bytes=64"))
}

fn model(design: &Design, verilog: &str) -> (Vec<Property>, Model) {
    let (mut properties, mut defines) = super::describe(design);
    // The others are the line's, or are proved with the PHY cut away.
    properties.retain(|(name, ..)| ["tx_contract", "rx_contract", "status", "deferral"].contains(name));
    properties.extend(["carrier", "pace", "progress", "apart", "collision"].map(|name| (name, PHY, "pdr")));
    defines.push(format!("CLOCKS_PER_BIT={}", design.parameters().clocks_per_bit));
    let is_mii = design.config().phy == Phy::Mii;
    let (cut, engine) = if is_mii { (PINS, INDUCTION) } else { (PHY, "pdr") };
    properties.extend([("whole", cut, engine), ("bits", cut, "pdr")]);
    defines.push(if is_mii { "MII" } else { "RMII" }.into());
    let model = Model::new(verilog, "station", &defines);
    (properties, if is_mii { model.with_free_clocks() } else { model })
}

#[test]
#[ignore = "long"]
fn every_property_of_mii_and_rmii_is_proved_and_covered() {
    for keys in [MII, RMII] {
        let design = build(keys);
        let (properties, mut model) = model(&design, &design.verilog("cam").unwrap());
        assert_covered(&witness::run(&mut model.graph(), &design), &properties, keys);
        model.assert_proved(&properties, keys);
    }
}

#[test]
#[ignore = "long"]
fn each_property_of_mii_and_rmii_finds_a_planted_bug() {
    let bugs = [
        (MII, "carrier", "crs <= crs_metastable;", "crs <= crs_metastable && !col;"),
        (MII, "pace", "!phase[4] && ", ""),
        (RMII, "progress", "if (!run) begin", "if (!run || value) begin"),
        (MII, "apart", "enabled <= run && gathering &&", "enabled <= run &&"),
        (RMII, "bits", "low_bit <= value;", "low_bit <= low_bit;"),
        (MII, "whole", "(broken || pace_fault)", "broken"),
        (RMII, "collision", "collided <= sender_tx_en &&", "collided <= sender_taken &&"),
    ];
    for (keys, name, right, wrong) in bugs {
        let design = build(keys);
        let (properties, mut model) = model(&design, &replace_once(&design.verilog("cam").unwrap(), right, wrong));
        assert!(model.reaches("broken", *properties.iter().find(|property| property.0 == name).unwrap()), "{name}");
    }
}
