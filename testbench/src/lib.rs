//! Steps many channel access modules on a modelled wire, cycle by cycle.

pub mod engine;
