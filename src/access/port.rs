//! The one interface between the CAM and its access policy.

use std::ops::{Deref, DerefMut};

use crate::Design;
use crate::hdl::prelude::*;

/// Channel events in, permission out. An output that a policy never assigns is 0.
///
/// "For one cycle" signals about the frame come in the first cycle of the state that they announce.
#[derive(LogicInterface, Default)]
#[non_exhaustive]
pub struct AccessPort {
    /// The last two bytes of the station's address.
    pub address: Signal<In, Bits<16>>,
    /// Random bits. A new one enters at the bottom in each cycle with `has_frame` or `carrier`.
    pub random: Signal<In, Bits<32>>,
    /// The slot.
    pub slot_bits: Signal<In, Bits<24>>,
    /// The gap after a frame.
    pub gap_bits: Signal<In, Bits<24>>,
    /// There is a signal on the line, perhaps this station's own.
    pub carrier: Signal<In, Bit>,
    /// That signal has lasted too long to be a collision.
    pub message: Signal<In, Bit>,
    /// High for the first cycle without `carrier`.
    pub signal_end: Signal<In, Bit>,
    /// `signal_end` of a message.
    pub message_end: Signal<In, Bit>,
    /// With `signal_end`: the signal held a frame with a good CRC.
    pub heard_intact: Signal<In, Bit>,
    /// There is a carrier, or this station is sending, or the line is kept free for an answer.
    pub busy: Signal<In, Bit>,
    /// This station is sending a frame, an answer or a jam, or waits for its echo.
    pub sending: Signal<In, Bit>,
    /// A frame is at the head of the queue.
    pub has_frame: Signal<In, Bit>,
    /// That frame waits for `go` or `forfeit`.
    pub frame_ready: Signal<In, Bit>,
    /// High for one cycle when a frame reaches the head of the queue.
    pub new_frame: Signal<In, Bit>,
    /// High for one cycle when an attempt has collided, or had no echo, and the frame is ready again.
    pub collided: Signal<In, Bit>,
    /// High for one cycle when an attempt got a NAK or no answer. With `done` it was the last.
    pub unacknowledged: Signal<In, Bit>,
    /// High for one cycle when the frame has its status.
    pub done: Signal<In, Bit>,
    /// Starts an attempt, if the frame is ready and the station is not sending. Best driven by a register.
    pub go: Signal<Out, Bit>,
    /// Spends an attempt of a ready frame without sending.
    pub forfeit: Signal<Out, Bit>,
    /// A collision that ends now spends no attempt.
    pub collision_is_free: Signal<Out, Bit>,

    pub(crate) retry_unit_bits: Signal<In, Bits<24>>,
    pub(crate) spread_unit_bits: Signal<In, Bits<24>>,
    pub(crate) w1_bits: Signal<In, Bits<24>>,
    pub(crate) w2_bits: Signal<In, Bits<24>>,
    pub(crate) w3_bits: Signal<In, Bits<24>>,
    /// The pins of the claim line; `claim_rx` is asynchronous.
    pub(crate) claim_rx: Signal<In, Bit>,
    pub(crate) claim_tx: Signal<Out, Bit>,

    // With `signal_end`: the header of the frame, and whether the host has it.
    pub(crate) heard_received: Signal<In, Bit>,
    pub(crate) heard_unicast: Signal<In, Bit>,
    pub(crate) heard_data: Signal<In, Bit>,
    pub(crate) heard_ack: Signal<In, Bit>,
    pub(crate) heard_broadcast: Signal<In, Bit>,
    pub(crate) heard_soi: Signal<In, Bit>,
    pub(crate) heard_roi: Signal<In, Bit>,
    pub(crate) heard_source: Signal<In, Bits<16>>,
    pub(crate) heard_phase: Signal<In, Bits<8>>,
    // What goes into the header of the frame that is being sent.
    pub(crate) soi: Signal<Out, Bit>,
    pub(crate) roi: Signal<Out, Bit>,
    pub(crate) phase: Signal<Out, Bits<8>>,
    /// While `sending`: it is no frame of the host's.
    pub(crate) replying: Signal<In, Bit>,
    /// While `sending`: it is an answer to the last frame heard.
    pub(crate) answering: Signal<In, Bit>,
    /// While `frame_ready`: the low byte of the frame's destination.
    pub(crate) destination: Signal<In, Bits<8>>,
    /// The frames that the host holds, the current one included.
    pub(crate) backlog: Signal<In, Bits<8>>,
    /// The receive buffer is half full.
    pub(crate) crowded: Signal<In, Bit>,
    /// Sends an ACK to the station itself.
    pub(crate) announce: Signal<Out, Bit>,
    /// Sends an ACK for the last broadcast.
    pub(crate) answer_broadcast: Signal<Out, Bit>,
    /// The station has sent a broadcast, and waits for `round_over`.
    pub(crate) awaiting_round: Signal<In, Bit>,
    pub(crate) round_over: Signal<Out, Bit>,
    /// With `round_over`: every member has answered.
    pub(crate) round_passed: Signal<Out, Bit>,

    // State that registers show: C and C′ in eighths (`loglog`: C + 16 in units), Q, and the priority of `dp`.
    pub(crate) live_c: Signal<Out, Bits<8>>,
    pub(crate) live_c_prime: Signal<Out, Bits<8>>,
    pub(crate) live_q: Signal<Out, Bits<13>>,
    pub(crate) live_priority: Signal<Out, Bits<8>>,
}

/// A block with the fields `clock: Signal<In, Clocking>` and `port: AccessPort`. Implement it with
/// [`access_policy!`](crate::access_policy).
pub trait AccessPolicy: Block + Send {
    /// The field `clock`.
    fn clock(&mut self) -> &mut Signal<In, Clocking>;
    /// The field `port`.
    fn port(&self) -> &AccessPort;
    /// The field `port`.
    fn port_mut(&mut self) -> &mut AccessPort;
}

/// Implements [`AccessPolicy`] for a block with the fields `clock` and `port`.
#[macro_export]
macro_rules! access_policy {
    ($block:ty) => {
        impl $crate::AccessPolicy for $block {
            fn clock(&mut self) -> &mut $crate::hdl::prelude::Signal<$crate::hdl::prelude::In, $crate::hdl::Clocking> {
                &mut self.clock
            }

            fn port(&self) -> &$crate::AccessPort {
                &self.port
            }

            fn port_mut(&mut self) -> &mut $crate::AccessPort {
                &mut self.port
            }
        }
    };
}

/// Stands for a policy of any type in its parent. A kernel writes `policy.clock` and `policy.port.x` as if the policy
/// were there itself, and those are the names that the policy's own signals have in the syntax tree.
#[derive(Default)]
pub(crate) struct PolicySlot {
    pub clock: Signal<In, Clocking>,
    pub port: BoxedPolicy,
}

/// Dereferences to the policy's port.
pub(crate) struct BoxedPolicy(Box<dyn AccessPolicy>);

impl PolicySlot {
    pub fn new(design: &Design) -> Self {
        Self { clock: Signal::default(), port: BoxedPolicy(design.config().policy.build(design)) }
    }
}

impl Default for BoxedPolicy {
    fn default() -> Self {
        Self(Box::<super::ethernet::Ethernet>::default())
    }
}

impl Deref for BoxedPolicy {
    type Target = AccessPort;

    fn deref(&self) -> &AccessPort {
        self.0.port()
    }
}

impl DerefMut for BoxedPolicy {
    fn deref_mut(&mut self) -> &mut AccessPort {
        self.0.port_mut()
    }
}

impl Logic for PolicySlot {
    fn update(&mut self) {}
}

impl Block for PolicySlot {
    fn connect_all(&mut self) {
        self.port.0.clock().connect();
        self.port.0.connect_all();
    }

    fn update_all(&mut self) {
        self.port.0.clock().next = self.clock.next;
        self.port.0.update_all();
    }

    fn has_changed(&self) -> bool {
        self.port.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.port.0.accept(name, probe);
    }
}
