//! The crossings of a host clock, proved for every order of the two clocks' edges.

use super::model::{Cut, Model, Property};
use super::small;

/// Away go the MAC, the registers' contents and the watchdog, and for the ledger also the source of its frames.
const ALL: Cut = &["cam/c:mac cam__registers_0/c:cells_* cam__bridge_0/c:watchdog"];
const LEDGER: Cut = &["cam/c:mac cam/c:registers_0 cam__host_0/c:intake_0"];

const PROPERTIES: [Property; 7] = [
    ("sent_bytes", ALL, "pdr"),
    ("received_bytes", ALL, "pdr"),
    ("ledger", LEDGER, "pdr"),
    ("statuses", LEDGER, "pdr"),
    ("flush", ALL, "pdr"),
    ("accesses", ALL, "pdr"),
    ("stillness", ALL, "pdr"),
];

fn verilog() -> String {
    let options = "cam.host_clock=true cam.registers=true cam.urgent_queue=true cam.flush=true";
    small(&format!("policy=log-q cam.ack=frame {options}")).verilog("cam").unwrap()
}

/// A synchroniser's first stage may miss a change, as one does that goes metastable and settles to its old value.
fn model(verilog: &str) -> Model {
    let loosen = |line: &str| {
        let is_first_stage = line.split_whitespace().next().is_some_and(|name| name.ends_with("_metastable"));
        format!("{}{line}\n", if is_first_stage && line.contains(" <= ") { "if ($anyseq(1))" } else { "" })
    };
    let loosened: String = verilog.lines().map(loosen).collect();
    assert!(loosened.contains("$anyseq"));
    Model::new(&loosened, "crossings", &[]).with_free_clocks()
}

#[test]
#[ignore = "long"]
fn every_crossing_property_is_proved_and_covered() {
    let mut model = model(&verilog());
    model.assert_proved(&PROPERTIES, "cam.host_clock=true");
    for property in PROPERTIES {
        assert!(model.reaches("covered", property), "{}", property.0);
    }
}

#[test]
#[ignore = "long"]
fn each_crossing_property_finds_a_planted_bug() {
    let bugs: [(&str, &str); 7] = [
        ("assign busy = request != answer_seen;", "assign busy = 1'b0;"),
        ("restarted <= restarted && mid_frame;", "restarted <= 1'b0;"),
        ("wiped <= wiped && owes;", "wiped <= 1'b0;"),
        ("|| statuses_busy;", ";"),
        ("(flushes_busy || !drained)", "flushes_busy"),
        (".take(noticing ||", ".take(1'b1 ||"),
        ("request_seen <= request_metastable;", "request_seen <= request;"),
    ];
    let verilog = verilog();
    let unannounced = (PROPERTIES[5], ("assign timed_out = noticing && !resetting;", "assign timed_out = 1'b0;"));
    for (property, (right, wrong)) in PROPERTIES.into_iter().zip(bugs).chain([unannounced]) {
        assert!(model(&verilog.replace(right, wrong)).reaches("broken", property), "{}", property.0);
    }
}
