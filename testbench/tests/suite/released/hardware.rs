//! The Verilog's ports and the register header.

use std::collections::HashMap;

use super::scenario;
use crate::releases::Release;

/// `input [7:0] s_axis_tdata` for each port of the top module, in order.
fn ports(verilog: &str) -> Vec<String> {
    let code: Vec<&str> = verilog.lines().map(|line| line.split("//").next().unwrap()).collect();
    let code = code.join("\n");
    let list = code.split_once("module cam (").unwrap().1.split_once(");").unwrap().0;
    let words = |port: &str| port.split_whitespace().filter(|&word| word != "wire").collect::<Vec<_>>().join(" ");
    list.split(',').map(words).collect()
}

#[test]
fn every_kind_of_build_has_the_same_ports_in_the_same_order() {
    for group in Release::ALL.map(|release| release.text("ports.txt")).join("\n").split("\n\n") {
        let (builds, released): (Vec<&str>, Vec<&str>) = group.lines().partition(|line| line.starts_with('#'));
        for keys in builds {
            let verilog = scenario("", &keys[1..]).design().unwrap().verilog("cam").unwrap();
            assert_eq!(ports(&verilog), released, "{keys}");
        }
    }
}

fn header(keys: &str) -> String {
    scenario("", &format!("cam.registers=true {keys}")).design().unwrap().c_header("cam").unwrap().unwrap()
}

fn defines(header: &str) -> HashMap<&str, &str> {
    header.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' ')).collect()
}

fn keeps_defines(release: Release, file: &str, keys: &str) {
    let (released, written) = (release.text(&format!("headers/{file}.h")), header(keys));
    let written = defines(&written);
    for (name, value) in defines(&released) {
        let bits = |value: &str| u32::from_str_radix(value.trim_start_matches("UINT32_C(0x").trim_end_matches(')'), 16);
        // These name all the bits that exist, and a host clock has brought new ones: its time-outs and `WAS_RESET`.
        if keys.contains("host_clock")
            && ["CAM_STATUS_MASK", "CAM_IRQ_STATUS_MASK", "CAM_IRQ_MASK_MASK"].contains(&name)
        {
            assert_eq!(bits(value).unwrap() & !bits(written[name]).unwrap(), 0, "{name} in {file}.h of {release:?}");
        } else {
            assert_eq!(written.get(name), Some(&value), "{name} in {file}.h of {release:?}");
        }
    }
}

#[test]
fn every_define_of_the_register_header_keeps_its_value() {
    const TIMES: &str = "cam.slot_bits=96 cam.echo_bits=4";
    let builds = [
        ("ethernet", String::new()),
        ("log-q", format!("{TIMES} cam.slotted.share=burst")),
        ("dp", format!("{TIMES} cam.ack_window_bits=96 cam.dp.q1=4 cam.dp.receiver_overload=true")),
        ("cf", format!("{TIMES} cam.cf.w1_bits=24 cam.cf.w2_bits=96 cam.cf.retry_bits=2000")),
        (
            "csma",
            format!(
                "{TIMES} cam.ack_window_bits=96 cam.csma.persistence=p cam.csma.retry_bits=2000 cam.csma.spread_bits=100"
            ),
        ),
    ];
    for (policy, keys) in builds {
        Release::ALL.into_iter().for_each(|release| keeps_defines(release, policy, &format!("policy={policy} {keys}")));
    }
    let host = "cam.frame_registers=true cam.urgent_queue=true cam.flush=true cam.host_clock=true";
    keeps_defines(Release::V0_2, "frames", &format!("policy=log-q {TIMES} {host}"));
    keeps_defines(Release::V0_2, "mii", "policy=ethernet cam.phy=mii");
}

#[test]
fn every_policy_keeps_its_name_and_its_number_in_the_version_register() {
    let names = "ethernet beb-gc csma-c adaptive csma-q loglog log-q dp csma aloha slotted-aloha cf";
    for (policy, number) in names.split(' ').zip(1..) {
        let header = header(&format!("policy={policy}"));
        assert_eq!(defines(&header)["CAM_VERSION_RESET"], format!("UINT32_C({:#x})", number << 8 | 1), "{policy}");
    }
}
