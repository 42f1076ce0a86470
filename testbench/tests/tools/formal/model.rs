//! A harness of `hdl/formal` around generated Verilog, as an and-inverter graph.

use std::collections::HashSet;
use std::fs;
use std::sync::{LazyLock, Mutex};

use csma_cam_testbench::tool::Tool;
use tempfile::TempDir;

use super::aiger::Aiger;

/// The cones that have been proved. The buffers' are the same under every policy.
static PROVED: LazyLock<Mutex<HashSet<Vec<u8>>>> = LazyLock::new(Mutex::default);

/// A harness whole, and with some parts of the CAM cut away. Whatever a cut part drove becomes a free input, so what
/// is proved without it holds with it.
pub struct Models {
    folder: TempDir,
    pub whole: Aiger,
}

impl Models {
    /// `top` names the harness and its file. Each of `cuts` is a Yosys selection.
    pub fn new(verilog: &str, top: &str, defines: &[String], cuts: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(crate::repository("hdl/formal")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        fs::write(folder.path().join("cam.v"), verilog).unwrap();
        let defines: String = defines.iter().map(|define| format!("-D{define} ")).collect();
        let lower = "opt_clean; memory_collect; memory_map; setundef -undriven -zero; opt_expr; opt_clean; techmap; \
                     dffunmap; setundef -zero -init; aigmap; opt_clean; write_aiger -zinit";
        // Flattening takes the mark off each probe that finds its signal.
        let mut script = format!(
            "read_verilog cam.v; read_verilog -sv {defines} {top}.sv; hierarchy -top {top}; proc; design -save read; \
             flatten; select -assert-none a:hierconn; {lower} 0.aig; write_aiger -zinit -ascii -symbols whole.aag"
        );
        for (cut, number) in cuts.iter().zip(1..) {
            script += &format!("; design -load read; cutpoint {cut}; flatten; {lower} {number}.aig");
        }
        Tool::YOSYS.run(folder.path(), ["-q", "-p", &script]).unwrap();
        let whole = Aiger::parse(&fs::read_to_string(folder.path().join("whole.aag")).unwrap());
        Self { folder, whole }
    }

    /// Proves, without a bound, that `output` never rises: with the cut of this number from 1, or whole with 0.
    pub fn prove(&self, output: &str, cut: usize, engine: &str) -> Result<(), String> {
        let abc = |commands: String| Tool::ABC.run(self.folder.path(), ["-c", &commands]).unwrap();
        let index = self.whole.outputs.iter().position(|name| name == output).unwrap();
        abc(format!("read {cut}.aig; cone -s -O {index}; scleanup; dc2; &get; &trim -o; &w cone.aig"));
        let cone = fs::read(self.folder.path().join("cone.aig")).unwrap();
        if PROVED.lock().unwrap().contains(&cone) {
            return Ok(());
        }
        let log = abc(format!("read cone.aig; {engine} -T 200"));
        if !log.contains("Property proved") && !log.contains("proved unreachable") {
            return Err(log);
        }
        PROVED.lock().unwrap().insert(cone);
        Ok(())
    }
}
