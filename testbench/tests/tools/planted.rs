//! Verilog with bugs planted in it.

use csma_cam::hdl::prelude::{Block, generate_verilog_unchecked};
use csma_cam::hdl::verilog;

use crate::circuits::traps::{Traps, Wrap};

/// `text` with the first `right` made `wrong`.
pub fn replace_once(text: &str, right: &str, wrong: &str) -> String {
    assert!(text.contains(right), "there is no {right:?} in:\n{text}");
    text.replacen(right, wrong, 1)
}

/// Our Verilog of [`Traps`], but with RustHDL's own for [`Wrap`]: there `a + 1` has 32 bits and never wraps to 0.
pub fn mistranslated_traps() -> String {
    let mut block = Wrap::default();
    block.connect_all();
    let theirs = replace_once(&generate_verilog_unchecked(&block), "module top", "module cam__wrap");
    let ours = verilog(&*Traps::boxed(), "cam", "").unwrap();
    let start = ours.find("module cam__wrap").unwrap();
    let end = start + ours[start..].find("endmodule").unwrap() + "endmodule".len();
    format!("{}{theirs}{}", &ours[..start], &ours[end..])
}
