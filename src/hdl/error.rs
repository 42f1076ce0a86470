//! Why a circuit cannot be translated.

/// Something in a RustHDL block that has no faithful translation to Verilog and gates.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("block `{block}`{}: {problem}", signal.as_ref().map(|name| format!(", signal `{name}`")).unwrap_or_default())]
#[non_exhaustive]
pub struct HdlError {
    /// The field names that lead to the block, joined by dots and starting with `top`.
    pub block: String,
    /// The signal as that block's kernel names it, if the problem has one.
    pub signal: Option<String>,
    /// What is wrong, and how to fix it.
    pub problem: String,
}
