//! The signals that a station shows, and those that `--vcd-signals` picks.

use csma_cam::hdl::netlist::{Netlist, NodeId};

use crate::scenario::spelling;
use crate::system::{Error, Result};

pub(super) const DEFAULT_SIGNALS: [&str; 3] = ["clk", "ports", "registers"];

/// A signal that every station has.
#[derive(Clone, Debug)]
pub(super) struct Signal {
    /// Its path in the waveforms, with dots: `source`, or a former name if it was asked for by that.
    pub name: String,
    /// Its path in the CAM.
    pub source: String,
    pub width: usize,
    /// For a state, the name of each value.
    pub states: Vec<String>,
    pub is_register: bool,
    /// Its value in the netlist, unless it is a port.
    pub node: Option<NodeId>,
}

impl Signal {
    pub fn is_port(&self) -> bool {
        self.node.is_none()
    }
}

/// The ports, and then the signals inside that this build uses, if `shows_inside`.
fn available(netlist: &Netlist, shows_inside: bool) -> Vec<Signal> {
    let port = |(name, width): (&str, usize)| Signal {
        name: name.to_owned(),
        source: name.to_owned(),
        width,
        states: Vec::new(),
        is_register: false,
        node: None,
    };
    let ports = [("rst", 1)].into_iter().chain(netlist.ports.iter().map(|port| (port.name, port.width))).map(port);
    // A plain signal of the top block is a port, or one that this build leaves out.
    let inner = netlist.signals.iter().filter(|signal| shows_inside && signal.name.contains('.'));
    let inner = inner.map(|signal| Signal {
        name: signal.name.clone(),
        source: signal.name.clone(),
        width: signal.width,
        states: signal.states.clone(),
        is_register: signal.is_register,
        node: Some(signal.node),
    });
    ports.chain(inner).collect()
}

/// The signals that `wanted` names, in that order and each name once. `only_ports` says why there are no others.
pub(super) fn select(netlist: &Netlist, wanted: &[&str], only_ports: Option<&str>) -> Result<Vec<Signal>> {
    let available = available(netlist, only_ports.is_none());
    let mut chosen: Vec<Signal> = Vec::new();
    for &pattern in wanted {
        let is_whole_name = available.iter().any(|signal| signal.name == pattern);
        let is_called = |name: &str| match is_whole_name {
            true => name == pattern,
            false => endings(name).any(|ending| fits(pattern, ending)),
        };
        let as_asked = |signal: &Signal| match pattern {
            "all" => Some(signal.clone()),
            "ports" => signal.is_port().then(|| signal.clone()),
            "registers" => signal.is_register.then(|| signal.clone()),
            _ if is_called(&signal.name) => Some(signal.clone()),
            _ => csma_cam::former_name(&signal.name)
                .filter(|former| is_called(former))
                .map(|name| Signal { name, ..signal.clone() }),
        };
        let found: Vec<Signal> = available.iter().filter_map(as_asked).collect();
        if found.is_empty() && !DEFAULT_SIGNALS.contains(&pattern) {
            return Err(unknown(pattern, &available, only_ports));
        }
        for signal in found {
            if chosen.iter().all(|known| known.name != signal.name) {
                chosen.push(signal);
            }
        }
    }
    Ok(chosen)
}

fn unknown(pattern: &str, available: &[Signal], only_ports: Option<&str>) -> Error {
    let names: Vec<&str> = available.iter().flat_map(|signal| endings(&signal.name)).collect();
    let fix = match spelling::nearest(pattern, &names) {
        _ if let Some(reason) = only_ports => reason.to_owned(),
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`all` records every one".to_owned(),
    };
    Error::input(format!("--vcd-signals: there is no signal `{pattern}`; {fix}"))
}

/// `a.b.c`, `b.c` and `c`.
fn endings(name: &str) -> impl Iterator<Item = &str> {
    std::iter::once(name).chain(name.match_indices('.').map(|(dot, _)| &name[dot + 1..]))
}

/// Whether `name` fits `pattern`, in which `*` stands for any text.
fn fits(pattern: &str, name: &str) -> bool {
    let Some((head, tail)) = pattern.split_once('*') else { return pattern == name };
    let (middle, tail) = tail.rsplit_once('*').unwrap_or(("", tail));
    let inner = name.strip_prefix(head).and_then(|rest| rest.strip_suffix(tail));
    let find_all = |inner| middle.split('*').try_fold(inner, |rest: &str, part| Some(rest.split_once(part)?.1));
    inner.and_then(find_all).is_some()
}
