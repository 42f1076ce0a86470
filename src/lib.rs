//! A channel access module (CAM) that lets many FPGAs share one wire.

pub mod hdl;
