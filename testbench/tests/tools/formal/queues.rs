//! The urgent queue and the flush: the properties of `hdl/formal/queues.sv`.

use std::collections::HashSet;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use super::aiger::Aiger;
use super::model::{Cut, Model, Property, assert_covered};
use super::{ALL_BUT_SENDING, BUFFERS, SENDING, small};
use crate::planted::replace_once;

/// Each build, and for how many cycles an urgent frame must have been whole to go first.
const BUILDS: [(&str, usize); 3] =
    [("policy=dp", 2), ("policy=adaptive cam.ack=tail", 2), ("policy=dp cam.dp.receiver_overload=true", 10)];

/// The sender and the queues, but for the buffers' pointers and contents.
const CONTROL: Cut = &[
    ALL_BUT_SENDING,
    "cam__mac_sender/c:peers_0 cam__mac_tx*buffer/w:*_end cam__mac_tx*buffer/w:write_pointer \
     cam__mac_tx*buffer/w:length cam__mac_tx*buffer/w:ram_read_data cam__mac_tx_peek/w:overdue",
];

const PROPERTIES: [Property; 6] = [
    ("contracts", SENDING, "pdr"),
    ("condemned", BUFFERS, "pdr"),
    ("matching", CONTROL, "pdr"),
    ("precedence", CONTROL, "pdr"),
    ("undisturbed", CONTROL, "pdr"),
    ("flush", CONTROL, "pdr"),
];

/// A build in which each frame has a service, and what only that has.
const SERVICES: (&str, usize) = ("policy=dp cam.frame_service=true cam.dp.absent_after=2", 17);
const SERVICE: Property = ("service", CONTROL, "pdr");

fn verilog(keys: &str) -> String {
    small(&format!("{keys} cam.urgent_queue=true cam.flush=true")).verilog("cam").unwrap()
}

fn model(verilog: &str, precedence_clocks: usize) -> Model {
    let mut defines = vec!["BUFFER_BYTES=8".into(), format!("PRECEDENCE_CLOCKS={precedence_clocks}")];
    defines.extend(verilog.contains("policy = \"dp\"").then(|| "DP".into()));
    defines.extend(verilog.contains("frame_service = true").then(|| "SERVICE".into()));
    Model::new(verilog, "queues", &defines)
}

/// The outputs that rise in 64 runs of a station that hears itself but for some noise, whose host writes frames of any
/// length to both queues, and flushes now and then.
fn witness(aiger: &mut Aiger) -> HashSet<String> {
    let (mut random, mut risen, mut line) = (Pcg32::seed_from_u64(1), HashSet::new(), 0);
    // Each input is high in one cycle of two to this power.
    let rarities = [
        ("s_axis_tvalid", 2),
        ("s_axis_tlast", 2),
        ("s_axis_urgent_tvalid", 8),
        ("s_axis_urgent_tlast", 2),
        ("tx_flush", 11),
        ("s_axis_tdata[7]", 1),
    ];
    for _ in 0..8000 {
        let mut rarely = |power| (0..power).fold(u64::MAX, |runs, _| runs & random.random::<u64>());
        rarities.iter().for_each(|&(input, power)| aiger.set(input, rarely(power)));
        aiger.set("line_rx", line | rarely(5) & 0xFFFF);
        aiger.evaluate();
        line = aiger.get("line_tx");
        risen.extend(aiger.outputs.iter().filter(|name| aiger.get(name) != 0).cloned());
        aiger.load(&aiger.next_state());
    }
    risen
}

fn prove((keys, precedence_clocks): (&str, usize), left_out: &[&str]) {
    let mut model = model(&verilog(keys), precedence_clocks);
    let all = PROPERTIES.into_iter().chain((keys == SERVICES.0).then_some(SERVICE));
    let properties: Vec<Property> = all.filter(|(name, ..)| !left_out.contains(name)).collect();
    assert_covered(&witness(&mut model.graph()), &properties, keys);
    model.assert_proved(&properties, keys);
}

#[test]
#[ignore = "long"]
fn every_queue_property_is_proved_and_covered() {
    prove(BUILDS[0], &[]);
}

#[test]
#[ignore = "long"]
fn the_queue_properties_hold_with_a_tail_and_with_receiver_overload() {
    // The buffer is the same in every build. The last build looks at a frame's address before it sends, and its
    // contract rests on the contents of the memory, which is too much for the prover.
    prove(BUILDS[1], &["condemned"]);
    prove(BUILDS[2], &["condemned", "contracts"]);
}

#[test]
#[ignore = "long"]
fn each_queue_property_finds_a_planted_bug() {
    let bugs = [
        (".rewind(serving && rewind)", ".rewind(rewind)"),
        ("has_condemned <= available && !drained;", "has_condemned <= available;"),
        ("assign chosen = serving;", "assign chosen = serving && buffer_has_frame;"),
        ("assign displacing = may_yield &&", "assign displacing = 1'b0 &&"),
        ("assign may_yield = fresh && state == SENDER_STATE_READY", "assign may_yield = 1'b1"),
        ("if (buffered && condemned) begin", "if (buffered) begin"),
    ];
    let (keys, precedence_clocks) = BUILDS[0];
    for (property, (right, wrong)) in PROPERTIES.into_iter().zip(bugs) {
        let mut model = model(&replace_once(&verilog(keys), right, wrong), precedence_clocks);
        assert!(model.reaches("broken", property), "{}", property.0);
    }
}

#[test]
#[ignore = "long"]
fn the_properties_hold_where_each_frame_has_a_service() {
    // That the service is no longer than its frame rests on the contents of the memory.
    prove(SERVICES, &["condemned", "contracts"]);
    let bugs = [
        ("assign may_start = peek_known && !peek_expired;", "assign may_start = peek_known;"),
        ("assign is_repeat = repeated && !no_answer;", "assign is_repeat = repeated;"),
    ];
    for (right, wrong) in bugs {
        let mut model = model(&replace_once(&verilog(SERVICES.0), right, wrong), SERVICES.1);
        assert!(model.reaches("broken", SERVICE), "{wrong}");
    }
}
