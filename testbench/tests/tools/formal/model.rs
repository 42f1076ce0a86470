//! A harness of `hdl/formal` around generated Verilog, as an and-inverter graph.

use std::collections::{HashMap, HashSet};
use std::fs;

use csma_cam_testbench::tool::Tool;
use tempfile::TempDir;

use super::aiger::Aiger;

/// Memories come last, since their many cells make every pass slow.
const TO_GATES: &str = "opt_clean; memory_collect; setundef -undriven -zero; opt_expr; opt_clean; techmap; memory_map; \
                        simplemap; dffunmap; setundef -zero -init";

/// Cut from every proof. No property rests on what the tables of addresses hold, and they are most of a build's gates.
const TABLES: &str = "cam__mac*duplicates_0/w:table_read_data cam__mac*peers_0/w:table_read_data";

/// Induction over 80 cycles with its base case, for a property that follows from the recent past alone.
pub const INDUCTION: &str = "induction";

/// The parts that a proof leaves out, as selections of Yosys.
pub type Cut = &'static [&'static str];

/// Its name in the harness, the cut with which it is proved, and ABC's engine: `reach` does better on counters.
pub type Property = (&'static str, Cut, &'static str);

/// A harness, whole or with parts of the CAM cut away. Whatever a cut part drove becomes a free input, so what is
/// proved without it holds with it.
pub struct Model {
    folder: TempDir,
    /// The number of the file for each cut that has been made, and the names of its outputs.
    cuts: HashMap<String, (usize, Vec<String>)>,
    has_free_clocks: bool,
}

impl Model {
    /// `top` names the harness and its file.
    pub fn new(verilog: &str, top: &str, defines: &[String]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(crate::repository("hdl/formal")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        fs::write(folder.path().join("cam.v"), verilog).unwrap();
        let defines: String = defines.iter().map(|define| format!("-D{define} ")).collect();
        // Flattening takes the mark off each probe that finds its signal.
        let script = format!(
            "read_verilog -formal -DSYNTHESIS cam.v; read_verilog -sv {defines} {top}.sv; hierarchy -top {top}; proc; write_rtlil read.il; \
             flatten; select -assert-none a:hierconn"
        );
        Tool::YOSYS.run(folder.path(), ["-q", "-p", &script]).unwrap();
        Self { folder, cuts: HashMap::new(), has_free_clocks: false }
    }

    /// Lets a flip-flop change only in the steps in which its clock is high. Otherwise every clock rises in every step.
    pub fn with_free_clocks(self) -> Self {
        Self { has_free_clocks: true, ..self }
    }

    /// Writes the graph that is left after `cut`, a Yosys selection or nothing, into files of this name.
    fn lower(&self, cut: &str, file: &str) -> Aiger {
        let cut = if cut.is_empty() { String::new() } else { format!("cutpoint {cut};") };
        let write = format!("write_aiger -zinit {file}.aig; write_aiger -zinit -ascii -symbols {file}.aag");
        let clocks = if self.has_free_clocks { "techmap -map clock_enables.v; simplemap;" } else { "" };
        let script = format!("read_rtlil read.il; {cut} flatten; {TO_GATES}; {clocks} aigmap; {write}");
        Tool::YOSYS.run(self.folder.path(), ["-q", "-p", &script]).unwrap();
        Aiger::parse(&fs::read_to_string(self.folder.path().join(format!("{file}.aag"))).unwrap())
    }

    /// The graph with nothing cut away.
    pub fn graph(&self) -> Aiger {
        self.lower("", "whole")
    }

    /// Proves, without a bound, that `output` never rises. `engine` is ABC's, or [`INDUCTION`].
    fn prove(&mut self, output: &str, cut: Cut, engine: &str) -> Result<(), String> {
        let cut = format!("{} {TABLES}", cut.join(" "));
        if !self.cuts.contains_key(&cut) {
            let file = self.cuts.len();
            self.cuts.insert(cut.clone(), (file, self.lower(&cut, &file.to_string()).outputs));
        }
        let (file, outputs) = &self.cuts[&cut];
        let index = outputs.iter().position(|name| name == output).unwrap();
        let steps = if engine == INDUCTION { "bmc3 -F 80 -T 150; ind -F 80" } else { engine };
        let commands = format!("read {file}.aig; cone -s -O {index}; scleanup; dc2; {steps} -T 150");
        let log = Tool::ABC.run(self.folder.path(), ["-c", &commands]).unwrap();
        println!("{output}: {}", log.lines().last().unwrap_or_default());
        let is_inductive = log.contains("No output asserted in 80 frames") && log.contains("Networks are equivalent");
        if is_inductive || log.contains("Property proved") || log.contains("proved unreachable") {
            Ok(())
        } else {
            Err(log)
        }
    }

    /// Whether the prover finds a run in which the property's output of this `kind`, `broken` or `covered`, rises.
    pub fn reaches(&mut self, kind: &str, (name, cut, engine): Property) -> bool {
        self.prove(&format!("{kind}_{name}"), cut, engine).is_err_and(|log| log.contains("was asserted"))
    }

    /// Asserts that each property is proved, and names all that are not.
    #[track_caller]
    pub fn assert_proved(&mut self, properties: &[Property], build: &str) {
        let failure = |&(name, cut, engine): &Property| {
            self.prove(&format!("broken_{name}"), cut, engine).err().map(|log| format!("{build}: {name}\n{log}\n"))
        };
        let failures: String = properties.iter().filter_map(failure).collect();
        assert!(failures.is_empty(), "{failures}");
    }
}

/// Asserts that runs in which the outputs `risen` rose have covered each property, and broken none.
#[track_caller]
pub fn assert_covered(risen: &HashSet<String>, properties: &[Property], build: &str) {
    for (name, ..) in properties {
        assert!(risen.contains(&format!("covered_{name}")), "{build}: no run covers {name}");
        assert!(!risen.contains(&format!("broken_{name}")), "{build}: a run breaks {name}");
    }
}
