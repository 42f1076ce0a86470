//! Stations with Ethernet PHYs under Verilator, where the PHY's clocks are real ones.

use crate::csma::Folder;

#[test]
#[ignore = "long"]
fn both_phys_run_the_same_as_source_as_gates_and_as_verilog() {
    for (phy, policy) in [("mii", "log-q"), ("rmii", "ethernet")] {
        let folder = Folder::new();
        let flags = format!("--set cam.phy={phy} --policy {policy} --stations 4 --set wire.clock_ppm=100 --json");
        let summary = folder.csma(&format!("cosim {flags}")).json();
        assert_eq!(summary["equal"], true, "{summary}");
        for kind in ["collisions", "retries", "failures", "overflows"] {
            assert!(summary["exercised"][kind].as_u64() > Some(0), "{flags}: no {kind} in {summary}");
        }

        let [gates, verilog] = ["sliced", "verilator"].map(|engine| {
            let faults =
                "--set fault.kind=unplugged --set fault.stations=2 --set fault.at=1ms --set fault.duration=1ms";
            let noisy = format!("--frames 40 --load 0.8 --set wire.bit_error_rate=1e-4 {faults}");
            let mut report = folder.csma(&format!("sim {flags} {noisy} --engine {engine}")).json();
            assert_eq!(report["run"].take()["engine"], engine);
            report
        });
        assert!(gates["frames"]["delivered"].as_u64() > Some(20), "{flags}: {}", gates["frames"]);
        assert!(gates["events"]["crc_error"].as_u64() > Some(0), "{flags}: {}", gates["events"]);
        assert_eq!(gates, verilog, "{flags}");
    }
}
