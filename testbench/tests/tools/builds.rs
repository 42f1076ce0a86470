//! The builds that every check of the Verilog covers. A policy that joins `Policy::ALL` joins them all.

use csma_cam::{Design, Policy};
use csma_cam_testbench::Scenario;

/// Options that bring in logic which no default build has.
const OPTIONS: [&str; 17] = [
    "policy=log-q cam.registers=true",
    "policy=ethernet cam.registers=true",
    "policy=log-q cam.frame=ethernet cam.slotted.share=burst",
    "policy=loglog cam.ack=frame cam.slotted.share=interval cam.invert_line=true cam.clocks_per_bit=20",
    "policy=dp cam.dp.schedule=round-robin cam.dp.q1=4 cam.dp.receiver_overload=true",
    "policy=dp wire.stations=8 cam.dp.classes=[3,5] cam.dp.schedule=complementary cam.ack=none",
    "policy=csma cam.csma.listen=before-talk cam.csma.persistence=p cam.csma.adaptive=true cam.buffer_bytes=128 \
     cam.gap_bits=9",
    "policy=adaptive cam.ack=tail",
    "policy=cf cam.cf.persistence=non",
    "policy=log-q cam.frame_registers=true cam.buffer_bytes=128",
    "policy=dp cam.urgent_queue=true cam.flush=true cam.host_clock=true cam.dp.q1=4 cam.buffer_bytes=128",
    "policy=log-q cam.ack=frame cam.frame_registers=true cam.urgent_queue=true cam.flush=true cam.host_clock=true \
     cam.buffer_bytes=128",
    "policy=dp wire.stations=3 cam.dp.absent_after=2 cam.frame_service=true cam.urgent_queue=true cam.registers=true \
     cam.buffer_bytes=128",
    "policy=dp cam.monitor=true cam.buffer_bytes=128",
    "policy=ethernet cam.phy=mii",
    "policy=log-q cam.phy=mii cam.clocks_per_bit=6 cam.registers=true cam.buffer_bytes=128",
    "policy=ethernet cam.phy=rmii cam.link_input=true cam.registers=true cam.buffer_bytes=128",
];

/// The default build of each policy, then those of [`OPTIONS`], each with its keys.
pub fn builds() -> Vec<(String, Design)> {
    let defaults = Policy::ALL.iter().map(|policy| format!("policy={}", policy.name()));
    defaults.chain(OPTIONS.map(String::from)).map(|keys| (keys.clone(), design(&keys))).collect()
}

/// The design of `KEY=VALUE` settings with spaces between them.
pub fn design(keys: &str) -> Design {
    Scenario::from_toml("", &keys.split_whitespace().collect::<Vec<_>>())
        .and_then(|scenario| scenario.design())
        .expect(keys)
}
