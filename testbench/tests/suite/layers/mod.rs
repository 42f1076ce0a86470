//! Both packages keep to their layers.
//!
//! A layer imports only from those before it, and never through `lib.rs`. At every depth, the files and folders of one
//! folder form no cycle. They may use what their folder's own `mod.rs` defines; what it only passes on counts as an
//! import from the file that defines it.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use imports::{Import, exported_macros, imports};

const HARDWARE: &[&str] = &["hdl", "spec", "blocks", "phy", "frame", "host", "link", "access", "registers", "top"];
const TESTBENCH: &[&str] = &["system", "scenario", "report", "engine", "network", "render", "study", "fpga", "cli"];

type Module = Vec<String>;

#[derive(Default)]
struct Package {
    imports: BTreeMap<Module, Vec<Import>>,
    /// Where each exported macro is defined.
    macros: BTreeMap<String, Module>,
}

impl Package {
    fn read(folder: &str) -> Self {
        let mut package = Self::default();
        package.add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &[]);
        package
    }

    fn add_folder(&mut self, folder: &Path, module: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_string_lossy().into_owned();
            let inner = [module, std::slice::from_ref(&name)].concat();
            if path.is_dir() && name != "tests" {
                self.add_folder(&path, &inner);
            } else if path.extension().is_some_and(|ending| ending == "rs") && !["main", "tests"].contains(&&*name) {
                let own = if ["lib", "mod"].contains(&&*name) { module.to_vec() } else { inner };
                let source = fs::read_to_string(&path).unwrap();
                self.macros.extend(exported_macros(&source).into_iter().map(|name| (name, own.clone())));
                self.imports.insert(own, imports(&source));
            }
        }
    }

    /// The same with a line added to a module.
    fn with(mut self, module: &str, line: &str) -> Self {
        self.imports.entry(module.split("::").map(String::from).collect()).or_default().extend(imports(line));
        self
    }

    /// The modules through which `path`, written in `from`, leads: the last defines the name. None for another crate's.
    fn route(&self, from: &[String], path: &[String]) -> Vec<Module> {
        let (mut module, mut rest) = (from.to_vec(), path);
        while let [part, more @ ..] = rest {
            match part.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                name if module.is_empty() && self.macros.contains_key(name) => return vec![self.macros[name].clone()],
                _ if self.imports.contains_key(&[&module[..], &rest[..1]].concat()) => module.push(part.clone()),
                _ if rest.len() == path.len() => return Vec::new(),
                _ => break,
            }
            rest = more;
        }
        let mut uses = self.imports.get(&module).into_iter().flatten().filter(|_| module != from && !rest.is_empty());
        let passed_on = uses.find(|import| import.name.as_ref() == rest.first());
        let onward = passed_on.map(|import| self.route(&module, &[&import.path[..], &rest[1..]].concat()));
        [vec![module], onward.unwrap_or_default()].concat()
    }

    fn faults(&self, layers: &[&str]) -> BTreeSet<String> {
        let rank = |module: &Module| layers.iter().position(|layer| *layer == module[0]);
        let (mut faults, mut edges) = (BTreeSet::new(), BTreeSet::new());
        for (from, imports) in self.imports.iter().filter(|(from, _)| !from.is_empty()) {
            if rank(from).is_none() {
                faults.insert(format!("{} is in no layer", from[0]));
                continue;
            }
            for import in imports {
                let route = self.route(from, &import.path);
                let Some(to) = route.last() else { continue };
                let named = format!("{} imports {}", from.join("::"), import.path.join("::"));
                let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
                if route.iter().any(Vec::is_empty) {
                    faults.insert(format!("{named} through lib.rs"));
                } else if rank(to) > rank(from) {
                    faults.insert(format!("{named} from a layer above"));
                } else if shared > 0 && shared < from.len().min(to.len()) {
                    edges.insert((from[..=shared].join("::"), to[..=shared].join("::")));
                }
            }
        }
        let in_cycle = edges.iter().filter(|(from, to)| reaches(&edges, to, from));
        faults.extend(in_cycle.map(|(from, to)| format!("{from} imports from {to}, in a cycle")));
        faults
    }
}

fn reaches(edges: &BTreeSet<(String, String)>, start: &str, goal: &str) -> bool {
    let (mut seen, mut open) = (BTreeSet::from([start]), vec![start]);
    while let Some(module) = open.pop() {
        let next = edges.iter().filter(|(from, _)| from == module).map(|(_, to)| to.as_str());
        open.extend(next.filter(|to| seen.insert(to)));
    }
    seen.contains(goal)
}

#[test]
fn the_hardware_keeps_to_its_layers() {
    let faults = Package::read("../src").faults(HARDWARE);
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_testbench_keeps_to_its_layers() {
    let faults = Package::read("src").faults(TESTBENCH);
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn planted_faults_are_found() {
    let cases = [
        ("scenario::wire", "use crate::{system::Error, network::{self, Options as O}};", "from a layer above"),
        ("report", "fn f() { let _ = ('\"', \"\\\"\"); super::cli::main() }", "from a layer above"),
        ("render::text_report", "use crate::Report;", "through lib.rs"),
        ("network::wire::cable", "use crate::network::check::Checks;", "network::wire imports from network::check, in"),
        ("network::plan", "use super::Network;", "network::plan imports from network::network, in a cycle"),
        ("network::wire::wave", "use super::line::*;", "network::wire::line, in a cycle"),
        ("helpers", "", "helpers is in no layer"),
    ];
    for (module, line, expected) in cases {
        let faults = Package::read("src").with(module, line).faults(TESTBENCH);
        assert!(faults.iter().any(|fault| fault.contains(expected)), "{line}: {faults:#?}");
    }
    let faults = Package::read("../src").with("phy", "use crate::top::Config;").faults(HARDWARE);
    assert!(faults.contains("phy imports crate::top::Config from a layer above"), "{faults:#?}");
}

#[test]
fn comments_strings_and_unit_tests_are_no_imports() {
    let source =
        "// crate::a\nconst A: &str = r#\"\" crate::b\"#; #[cfg(test)] mod t { use crate::{c}; } use crate::d;";
    let paths: Vec<String> = imports(source).iter().map(|import| import.path.join("::")).collect();
    assert_eq!(paths, ["crate::d"]);
}
