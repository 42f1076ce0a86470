//! Timing constraints for the paths that no one clock governs.
//!
//! A path between two clocks ends in a synchroniser, or carries data that stands still until a synchronised handshake
//! says that it may be taken. Either is safe if it takes at most one period of the faster clock, whatever their phases.

use super::Package;

/// Each exchanges signals with `clk`, and with no other.
const OTHER_CLOCKS: [&str; 3] = ["host_clk", "mii_tx_clk", "mii_rx_clk"];
/// Inputs that no clock governs. MDIO is slow, and is read when it has long settled.
const ASYNCHRONOUS: [&str; 6] = ["line_rx", "claim_rx", "mii_crs", "mii_col", "rmii_no_link", "mdio_i"];

const ABOUT_CROSSINGS: &str = "\n\
    # A path between two clocks may take one period of the faster. These lines hold for all paths between those clocks,\n\
    # your own too. Remove a pair if you give both ports one clock. A clock group or a false path would override them.\n";
const ABOUT_PINS: &str = "\n# Inputs that may change at any time.\n";

fn present(package: &Package, ports: &[&'static str]) -> Vec<&'static str> {
    ports.iter().copied().filter(|port| package.has_port(port)).collect()
}

/// The lines under their comment, or nothing.
fn section(comment: &str, lines: impl Iterator<Item = String>) -> String {
    let lines: String = lines.collect();
    if lines.is_empty() { lines } else { format!("{comment}{lines}") }
}

/// What only the user can constrain, since it takes the board's delays and the names of its pins.
fn left_to_the_user(package: &Package) -> &'static str {
    if package.has_port("mii_rxd") {
        "# Create the clocks yourself, and the delays of the MII's other pins, against mii_tx_clk and mii_rx_clk.\n"
    } else if package.has_port("rmii_rxd") {
        "# Create the clocks yourself, and the delays of the RMII's pins, against clk.\n"
    } else {
        "# Create the clocks yourself.\n"
    }
}

pub(super) fn xdc(package: &Package) -> String {
    let name = package.name;
    let crossing = |other| {
        format!(
            "set {name}_pair [get_clocks -of_objects [get_ports {{clk {other}}}]]\n\
             set {name}_limit [get_property -min PERIOD ${name}_pair]\n{}",
            [("clk", other), (other, "clk")]
                .map(|(from, to)| format!(
                    "set_max_delay -datapath_only -from [get_clocks -of_objects [get_ports {from}]] \
                     -to [get_clocks -of_objects [get_ports {to}]] ${name}_limit\n"
                ))
                .concat()
        )
    };
    let cut = |pin| format!("set_false_path -through [get_ports {pin}]\n");
    format!(
        "{}# The ports are the module's. Add this file to a Vivado project, and source {name}_vivado.tcl to scope it.\n{}{}{}",
        package.heading("#", "Vivado constraints"),
        left_to_the_user(package),
        section(ABOUT_CROSSINGS, present(package, &OTHER_CLOCKS).into_iter().map(crossing)),
        section(ABOUT_PINS, present(package, &ASYNCHRONOUS).into_iter().map(cut)),
    )
}

pub(super) fn scope_for_vivado(package: &Package) -> String {
    format!(
        "{}# It applies {name}.xdc to each instance, after your own constraints have created the clocks.\n\
         # FuseSoC hands this file to other tools too, where it does nothing.\n\
         if {{[info commands read_xdc] ne \"\" && [info commands get_files] ne \"\"}} {{\n    \
         set_property SCOPED_TO_REF {name} [get_files {name}.xdc]\n    \
         set_property PROCESSING_ORDER LATE [get_files {name}.xdc]\n\
         }}\n",
        package.heading("#", "Vivado's project settings"),
        name = package.name
    )
}

/// SDC can neither be scoped nor ask a pin for its clock, so variables tell it.
pub(super) fn sdc(package: &Package) -> String {
    let (name, others) = (package.name, present(package, &OTHER_CLOCKS));
    let default = |variable: &str, value: &str| {
        format!("if {{![info exists {name}_{variable}]}} {{ set {name}_{variable} {value} }}\n")
    };
    let mut settings = default("instance", &format!("u_{name}")) + &default("separator", "/");
    if !others.is_empty() {
        settings.extend(["clk"].iter().chain(&others).map(|clock| default(clock, clock)));
        settings += &default("clk_ns", &format!("{:.3}", 1e9 / package.clock_hz));
    }
    if others.contains(&"host_clk") {
        settings += &format!(
            "if {{![info exists {name}_host_clk_ns]}} {{ error \"set {name}_host_clk_ns to the period of host_clk\" }}\n"
        );
    }
    let crossing = |other: &str| {
        // The MII's clocks are always the slower.
        let limit = match other {
            "host_clk" => format!("[expr {{min(${name}_clk_ns, ${name}_host_clk_ns)}}]"),
            _ => format!("${name}_clk_ns"),
        };
        let both_ways = [("clk", other), (other, "clk")].map(|(from, to)| {
            let path = format!("-from [get_clocks ${name}_{from}] -to [get_clocks ${name}_{to}]");
            format!("set_max_delay -ignore_clock_latency {path} {limit}\nset_false_path -hold {path}\n")
        });
        both_ways.concat()
    };
    let cut = |pin| format!("set_false_path -through [get_pins ${{{name}_instance}}${{{name}_separator}}{pin}]\n");
    format!(
        "{}# This is SDC 2.1. If your tool lacks -ignore_clock_latency, remove that option.\n{}\n\
         # Before you source it, set those that differ: the instance's path, what separates its levels (| in Quartus),\n\
         # your clocks' names, and periods in ns.\n\
         {settings}{}{}",
        package.heading("#", "Timing constraints"),
        left_to_the_user(package),
        section(ABOUT_CROSSINGS, others.iter().copied().map(crossing)),
        section(ABOUT_PINS, present(package, &ASYNCHRONOUS).into_iter().map(cut)),
    )
}
