//! The C driver of release 0.2.0, and a program that was written for it, on the present hardware.

use std::fs;

use crate::csma::Folder;
use crate::releases::Release;

const FRAMES: &str = "--set cam.frame_registers=true --set cam.urgent_queue=true --set cam.flush=true \
                      --set cam.buffer_bytes=64 --payload 8";
const ETHERNET: &str = "--policy ethernet --set cam.phy=rmii --set cam.frame_registers=true";
const VERILATE: &str = "--cc --exe --build -Wno-PINMISSING -Wno-TIMESCALEMOD --x-assign fast --x-initial fast \
                        --output-split 0 -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0";

#[test]
fn a_released_program_runs_with_the_released_driver_and_with_the_present_one() {
    let folder = Folder::with_files_of(&Release::V0_2.path("program"));
    folder.csma(&format!("verilog {FRAMES} -o .")).ok();
    folder.csma(&format!("verilog {FRAMES} --set cam.host_clock=true --name crossed -o .")).ok();
    folder.csma(&format!("verilog {ETHERNET} --name eth -o .")).ok();
    let run = |driver: &str| {
        let own_bus = "-DCAM_OWN_BUS -DETH_OWN_BUS";
        folder.tool("cc", &format!("-std=c99 {own_bus} -c cam_driver.c eth_driver.c")).ok();
        let program = "-CFLAGS -DCAM_OWN_BUS -CFLAGS -DETH_OWN_BUS main.cpp ../cam_driver.o ../eth_driver.o";
        folder.tool("verilator", &format!("{VERILATE} cams.v cam.v crossed.v eth.v {program}")).ok();
        let ran = folder.tool(folder.path("obj_dir/Vcams").to_str().unwrap(), "one-clock crossed ethernet");
        assert_eq!(ran.out, "one-clock passed\ncrossed passed\nethernet passed\n", "with the {driver} driver");
        // The models stay, and the program is built again whatever the files' times say.
        ["obj_dir/main.o", "obj_dir/Vcams"].into_iter().for_each(|file| fs::remove_file(folder.path(file)).unwrap());
    };
    run("present");
    for file in fs::read_dir(Release::V0_2.path("driver")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path("").join(file.file_name())).unwrap();
    }
    run("released");
}
