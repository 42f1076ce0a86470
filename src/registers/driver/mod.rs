//! The driver in C. Its two files are written for the name `cam`, and learn from the header what a build has.

use crate::spec::{Ack, Parameters};

/// The texts of `NAME_driver.h` and `NAME_driver.c`. They expect the header of the registers beside them, as `NAME.h`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CDriver {
    /// `NAME_driver.h`.
    pub header: String,
    /// `NAME_driver.c`.
    pub source: String,
}

impl CDriver {
    /// `name` is a checked identifier.
    pub(crate) fn new(parameters: &Parameters, name: &str) -> Self {
        let facts = [
            ("ADDRESS_BYTES", parameters.frame.address_bits() as u64 / 8),
            ("HEADER_BYTES", parameters.frame.host_header_bytes()),
            ("CLOCKS_PER_BIT", parameters.clocks_per_bit),
            ("HAS_ACKS", (parameters.ack == Ack::Frame).into()),
            ("HAS_HOST_CLOCK", parameters.host_clock.into()),
            ("HAS_FRAME_SERVICE", parameters.frame_service.into()),
            ("HAS_URGENT_QUEUE", parameters.urgent_queue.into()),
        ];
        let facts: String = facts.iter().map(|(fact, value)| format!("#define CAM_{fact} {value}\n")).collect();
        // In this order no step can find its pattern in the name that an earlier one has put in.
        let fill = |text: &str| {
            text.replace("@FACTS@", &facts)
                .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
                .replace("CAM_", &format!("{}_", name.to_uppercase()))
                .replace("cam_", &format!("{name}_"))
                .replace("@NAME@", name)
        };
        Self { header: fill(include_str!("driver.h")), source: fill(include_str!("driver.c")) }
    }
}
