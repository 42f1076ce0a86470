//! Identifiers that every tool accepts.

use std::collections::BTreeSet;

use super::VerilogError;

/// The longest name of a top module. Tools shorten or refuse names that grow much longer with the hierarchy.
const LONGEST_NAME: usize = 48;

/// The keywords of Verilog and SystemVerilog, and the built-in names that their tools reserve too.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class \
    clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign default defparam \
    design disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate \
    endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable \
    endtask enum event eventually expect export extends extern final first_match for force foreach forever fork \
    forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies \
    import incdir include initial inout input inside instance int integer interconnect interface intersect join \
    join_any join_none large let liblist library local localparam logic longint macromodule mailbox matches medium \
    modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package \
    packed parameter pmos posedge primitive priority process program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on \
    release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until \
    s_until_with scalared semaphore sequence shortint shortreal showcancelled signed small soft solve specify \
    specparam static std string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on \
    table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior \
    trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void \
    wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor";

/// The names that every module keeps for itself.
const RESERVED: [&str; 3] = ["clk", "rst", "unused"];

fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
}

pub(super) fn is_port_name(name: &str) -> bool {
    is_identifier(name) && !is_keyword(name) && !RESERVED.contains(&name)
}

/// Checks that `name` can be a top module's, and so also a file's.
///
/// # Errors
/// With the rule that it breaks.
pub fn check_module_name(name: &str) -> Result<(), VerilogError> {
    let reason = if !is_identifier(name) {
        "use ASCII letters, digits and `_`, and start with a letter"
    } else if name.len() > LONGEST_NAME {
        "use at most 48 characters"
    } else if name.contains("__") || name.ends_with('_') {
        "`_` cannot be doubled or come last, since `__` marks the modules inside a build"
    } else if is_keyword(name) {
        "it is a keyword of Verilog or SystemVerilog"
    } else if RESERVED.contains(&name) {
        "one of its signals has that name"
    } else {
        return Ok(());
    };
    Err(VerilogError::Name { name: name.into(), reason })
}

/// The identifiers of one module, or the modules of one file.
pub(super) struct Names(BTreeSet<String>);

impl Names {
    /// None of the names given out will be `taken`.
    pub fn without(taken: &str) -> Self {
        Self(RESERVED.into_iter().chain([taken]).map(Into::into).collect())
    }

    /// A new identifier as close to `wanted` as it can be: `port$start` gives `port_start`, and `wait` gives `wait_2`.
    pub fn claim(&mut self, wanted: &str) -> String {
        let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
        let stem: String = wanted.trim_start_matches("r#").chars().map(plain).collect();
        let mut name = stem.clone();
        for number in 2.. {
            if !is_keyword(&name) && self.0.insert(name.clone()) {
                break;
            }
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// `WaitForAck` as `WAIT_FOR_ACK`.
pub(super) fn upper_snake_case(name: &str) -> String {
    let mut text = String::new();
    let mut after_small_letter = false;
    for letter in name.chars() {
        if letter.is_uppercase() && after_small_letter {
            text.push('_');
        }
        after_small_letter = letter.is_lowercase();
        text.push(letter.to_ascii_uppercase());
    }
    text
}
