//! The generated driver in C: on this machine against the Verilog (`tests/driver`), and as firmware (`tests/firmware`).

use crate::csma::{Folder, Ran};
use crate::planted::replace_once;
use crate::repository;

const STRICT: &str = "-Wall -Wextra -Wconversion -Wshadow -Werror -pedantic";
const FRAMES: &str = "--set cam.frame_registers=true --set cam.urgent_queue=true";
const HOST_CLOCK: &str = "--set cam.host_clock=true";
/// The models are worth optimising a little. Verilator's library and the benches are not.
const VERILATE: &str = "--cc -Wno-PINMISSING -Wno-TIMESCALEMOD --x-assign fast --x-initial fast --output-split 0 \
                        -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0";

#[track_caller]
fn assert_finds(ran: Ran, finding: &str) {
    assert!(ran.status == Some(1) && ran.out.contains(finding), "no `{finding}` in {ran:?}");
}

#[test]
fn every_kind_of_driver_is_c99_and_cpp_and_needs_no_library() {
    let folder = Folder::new();
    let builds = [
        ("plain", "--registers"),
        ("Frames_2", "--policy dp --set cam.frame_registers=true"),
        ("PHY", "--policy ethernet --registers --set cam.phy=mii"),
        ("cam_CAM_x", "--set cam.phy=mii --set cam.frame=ethernet --set cam.frame_registers=true --set cam.flush=true"),
        ("crossed", "--registers --set cam.host_clock=true"),
        ("drive", &format!("machine --set cam.dp.members=40 {FRAMES} {HOST_CLOCK}")),
        ("most", &format!("--policy ethernet --set cam.phy=rmii --set cam.flush=true {FRAMES} {HOST_CLOCK}")),
    ];
    let all: String = builds.iter().map(|(name, _)| format!("-include {name}_driver.h ")).collect();
    for (name, flags) in builds {
        folder.csma(&format!("verilog {flags} --package --name {name} -o .")).ok();
    }
    for (name, _) in builds {
        for standard in ["c++11", "c++20"] {
            folder.tool("c++", &format!("-x c++ -std={standard} {STRICT} {all} -fsyntax-only {name}_driver.c")).ok();
        }
        let flags = "-march=rv32i -mabi=ilp32 -ffreestanding -Os -std=c99";
        folder.tool("riscv64-unknown-elf-gcc", &format!("{flags} {STRICT} -c {name}_driver.c")).ok();
        let symbols = folder.tool("riscv64-unknown-elf-nm", &format!("{name}_driver.o")).ok().out;
        let is_code = |line: &str| line.contains(" t ") || line.contains(&format!(" T {name}_"));
        assert!(symbols.lines().count() >= 4 && symbols.lines().all(is_code), "{symbols}");
    }
}

#[test]
fn the_driver_meets_the_verilog_at_its_edges() {
    let folder = Folder::with_files_of(&repository("tests/driver"));
    let small = format!("{FRAMES} --set cam.flush=true --set cam.buffer_bytes=64 --payload 8");
    let ethernet = "--policy ethernet --set cam.phy=rmii --set cam.frame_registers=true";
    for (name, crossed, flags) in [("cam", "crossed", &*small), ("eth", "crossed_eth", ethernet)] {
        folder.csma(&format!("verilog {flags} --name {name} -o one")).ok();
        folder.csma(&format!("verilog {flags} {HOST_CLOCK} --name {name} -o two")).ok();
        folder.csma(&format!("verilog {flags} {HOST_CLOCK} --name {crossed} -o .")).ok();
        // The watchdog's value after 63 steps.
        let hasty = "silence == (cams.is_hasty ? 14'd14693 : 14'd8192)";
        let file = format!("{crossed}.v");
        folder.write(&file, replace_once(&folder.read(&file), "silence == 14'd8192", hasty));
    }
    folder.write("phy_setup.v", include_str!("../../../hdl/boards/phy_setup.v"));
    let sources = "cams.v one/cam.v crossed.v one/eth.v crossed_eth.v phy_setup.v";
    folder.tool("verilator", &format!("{VERILATE} --build {sources}")).ok();
    let flags = with_verilator(&folder);
    let run = |drivers: &str, parts: &str| {
        for name in ["cam", "eth"] {
            let own_bus = format!("-D{}_OWN_BUS", name.to_uppercase());
            folder.tool("cc", &format!("-std=c99 {STRICT} {own_bus} -c {drivers}/{name}_driver.c")).ok();
        }
        if !folder.path(&format!("{drivers}.o")).exists() {
            let defines = format!("-DCAM_OWN_BUS -DETH_OWN_BUS -DWITH_{}", drivers.to_uppercase());
            folder.tool("c++", &format!("{flags} {defines} -I{drivers} -c main.cpp -o {drivers}.o")).ok();
        }
        let objects = format!("{drivers}.o cam_driver.o eth_driver.o obj_dir/Vcams__ALL.a library.o");
        folder.tool("c++", &format!("{objects} -pthread -o bench")).ok();
        folder.tool(folder.path("bench").to_str().unwrap(), parts)
    };
    std::os::unix::fs::symlink(repository("testbench/tests/released/0.2.0/driver"), folder.path("released")).unwrap();
    for (drivers, parts) in [
        ("one", "one-clock ethernet phy-faults phy-setup"),
        ("two", "crossed crossed-ethernet faults phy-faults"),
        ("released", "one-clock crossed ethernet crossed-ethernet stopped"),
    ] {
        let passed: String = parts.split(' ').map(|part| format!("{part} passed\n")).collect();
        assert_eq!(run(drivers, parts).ok().out, passed);
    }

    let stale = "!loop.has_status() && !loop.has_frame()";
    let bugs = [
        ("one/cam", "return !(status & CAM_STATUS_TX_PENDING);", "return true;", "one-clock", stale),
        ("one/cam", "& CAM_STATUS_TX_OPEN) PUT", "& 0) PUT", "one-clock", "!is_bus_error"),
        ("one/eth", "link->up = (now &", "link->up = (earlier &", "ethernet", "link_is"),
        ("one/eth", "cam->phy_resets >= 2", "cam->phy_resets >= 1", "phy-faults", "card.phy.mode == 0"),
        ("two/cam", "if (cam->unsure) cam->lost", "if (0) cam->lost", "faults", "now < deadline"),
    ];
    for (driver, right, wrong, part, finding) in bugs {
        let file = format!("{driver}_driver.c");
        let good = folder.read(&file);
        folder.write(&file, replace_once(&good, right, wrong));
        assert_finds(run(&driver[..3], part), finding);
        folder.write(&file, good);
    }
}

#[test]
fn firmware_goes_on_beside_an_absent_member_a_newcomer_and_a_deaf_station() {
    let folder = Folder::with_files_of(&repository("tests/machine"));
    let options = "--set cam.frame_registers=true --set cam.frame_service=true --set cam.dp.absent_after=2";
    let wire = "--policy dp --stations 4 --set wire.delay=100ns --set wire.clock_ppm=400";
    folder.csma(&format!("verilog {wire} {options} -o .")).ok();
    folder.tool("verilator", &format!("{VERILATE} --build cam.v")).ok();
    folder.tool("cc", &format!("-std=c99 {STRICT} -DCAM_OWN_BUS -c cam_driver.c")).ok();
    let objects = "cam_driver.o obj_dir/Vcam__ALL.a library.o -pthread";
    folder.tool("c++", &format!("{} -DCAM_OWN_BUS -O1 main.cpp {objects} -o machine", with_verilator(&folder))).ok();
    let ran = folder.tool(folder.path("machine").to_str().unwrap(), "").ok();
    assert!(ran.out.ends_with("passed\n"), "{}", ran.out);
    println!("{}", ran.out);
}

/// Compiles Verilator's library into `library.o`, and returns the compiler's flags for a bench.
fn with_verilator(folder: &Folder) -> String {
    let root = folder.tool("verilator", "--getenv VERILATOR_ROOT").ok().out;
    let flags = format!("-std=c++17 -Iobj_dir -I{0}/include -I{0}/include/vltstd", root.trim());
    folder.write("library.cpp", "#include <verilated.cpp>\n#include <verilated_threads.cpp>\n");
    folder.tool("c++", &format!("{flags} -c library.cpp")).ok();
    flags
}

#[test]
#[ignore = "long"]
fn firmware_on_two_processors_loses_no_frame_in_a_power_cycle() {
    let folder = Folder::with_files_of(&repository("tests/firmware"));
    let find = "import pythondata_cpu_picorv32 as package; print(open(package.data_file('picorv32.v')).read())";
    folder.write("picorv32.v", Ran::from(folder.command("python3", "-c").arg(find).output().unwrap()).ok().out);
    let network = format!(
        "{FRAMES} --stations 2 --payload 8 --set cam.ack=frame --set cam.attempts=6 --set cam.buffer_bytes=128 \
         --set wire.delay=200ns --set wire.clock_ppm=200"
    );
    let stations = [("polled", "", ""), ("interrupted", HOST_CLOCK, "-DHOST_CLOCK")];
    for (name, clock, define) in stations {
        folder.csma(&format!("verilog {network} {clock} -o {name}")).ok();
        let sources = format!("--top-module station station.v {name}/cam.v picorv32.v");
        folder.tool("verilator", &format!("{VERILATE} --build --prefix V{name} {define} {sources}")).ok();
    }
    let models = "obj_dir/Vpolled__ALL.a obj_dir/Vinterrupted__ALL.a library.o -pthread";
    folder.tool("c++", &format!("{} -O1 network.cpp {models} -o network", with_verilator(&folder))).ok();

    let run = |victim: u8, bug: Option<(&str, &str)>| {
        for (by_interrupt, (name, ..)) in stations.into_iter().enumerate() {
            let good = folder.read(&format!("{name}/cam_driver.c"));
            folder.write("driver.c", bug.map_or(good.clone(), |(right, wrong)| replace_once(&good, right, wrong)));
            let flags = "-march=rv32i -mabi=ilp32 -ffreestanding -nostdlib -std=c99 -O2 -Wall -Wextra -Werror \
                         -fno-reorder-functions -Wl,-Ttext=0,--no-relax";
            let sources = format!("-DBY_INTERRUPT={by_interrupt} -I{name} start.S firmware.c driver.c");
            folder.tool("riscv64-unknown-elf-gcc", &format!("{flags} {sources} -o {name}.elf")).ok();
            folder.tool("riscv64-unknown-elf-objcopy", &format!("-O binary {name}.elf {name}.bin")).ok();
        }
        folder.tool(folder.path("network").to_str().unwrap(), &format!("polled.bin interrupted.bin {victim}"))
    };
    for victim in [1, 2] {
        let ran = run(victim, None).ok();
        assert!(ran.out.ends_with("Every frame with status 0 arrived exactly once.\n"), "{}", ran.out);
        println!("{}", ran.out);
    }
    // A driver that takes the statuses of an earlier program's frames for those of its own.
    let stale = ("return !(status & CAM_STATUS_TX_PENDING);", "return true;");
    assert_finds(run(1, Some(stale)), "has status 0 and never arrived");
}
