//! What is attached to the stations: their clocks, their pins and their hosts.

mod clocks;
mod host_clocks;
mod host_ports;
mod hosts;
mod outbox;
mod ports;
mod processor;
mod station_io;
mod transfers;

pub(crate) use clocks::Clocks;
pub(crate) use host_ports::HostPorts;
pub(crate) use hosts::Hosts;
pub(crate) use ports::Ports;
pub(crate) use processor::{Deed, Limits};
pub(crate) use station_io::{LineLevels, StationIo};
pub(crate) use transfers::{Edge, Transfer};
