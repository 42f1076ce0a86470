//! The one interface between the CAM and its access policy.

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
    /// High for one cycle whenever the carrier has outlasted any frame once more.
    pub jabber: Signal<In, Bit>,
    /// There is a carrier, or this station is sending, or the line is kept free for an answer.
    pub busy: Signal<In, Bit>,
    /// This station is sending a frame, an answer or a jam, or the PHY has not finished with it.
    pub sending: Signal<In, Bit>,
    /// A frame is at the head of the queue.
    pub has_frame: Signal<In, Bit>,
    /// That frame waits for `go` or `forfeit`.
    pub frame_ready: Signal<In, Bit>,
    /// High for one cycle when a frame reaches the head of the queue.
    pub new_frame: Signal<In, Bit>,
    /// High for one cycle when an attempt has collided, or has not reached the wire, and the frame is ready again.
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
    /// The line would let a frame go now, and each try spends an attempt. Without this a waiting frame fails after
    /// 256 signals that were no frames.
    pub line_is_open: Signal<Out, Bit>,

    /// The policy's [setting](crate::policy::PolicyRegister::setting) 0.
    pub setting_0: Signal<In, Bits<24>>,
    /// Its setting 1.
    pub setting_1: Signal<In, Bits<24>>,
    /// Its setting 2.
    pub setting_2: Signal<In, Bits<24>>,
    /// Its setting 3.
    pub setting_3: Signal<In, Bits<24>>,
    /// Its setting 4.
    pub setting_4: Signal<In, Bits<24>>,
    /// The value 0 that the policy [shows](crate::policy::PolicyRegister::shown) in a register.
    pub shown_0: Signal<Out, Bits<24>>,
    /// The value 1 that it shows.
    pub shown_1: Signal<Out, Bits<24>>,
    /// The value 2 that it shows.
    pub shown_2: Signal<Out, Bits<24>>,
    /// The value 3 that it shows.
    pub shown_3: Signal<Out, Bits<24>>,

    /// With `has_claim_line`: the pin from the claim line. Asynchronous.
    pub claim_rx: Signal<In, Bit>,
    /// With `has_claim_line`: the pin to the claim line.
    pub claim_tx: Signal<Out, Bit>,
    /// With `has_backlog`: the frames that the host holds, the current one included.
    pub backlog: Signal<In, Bits<8>>,
    /// With `peeks_destination`, while `frame_ready`: the low byte of the frame's destination.
    pub destination: Signal<In, Bits<8>>,
    /// The receive buffer is half full.
    pub crowded: Signal<In, Bit>,

    /// With `heard_intact`: the host gets the frame, or has had it before.
    pub heard_received: Signal<In, Bit>,
    /// With `heard_intact`: the frame bears this station's address.
    pub heard_unicast: Signal<In, Bit>,
    /// With `heard_intact`: it is no answer.
    pub heard_data: Signal<In, Bit>,
    /// With `heard_intact`: it is a data frame that wants no answer.
    pub heard_no_answer: Signal<In, Bit>,
    /// With `heard_intact`: it is an ACK.
    pub heard_ack: Signal<In, Bit>,
    /// With `signal_end`: it was an intact ACK to this station, with the number of its oldest frame.
    pub heard_own_ack: Signal<In, Bit>,
    /// With `heard_intact`: it is a broadcast, or an answer to one.
    pub heard_broadcast: Signal<In, Bit>,
    /// With `heard_intact`: its flag SOI.
    pub heard_soi: Signal<In, Bit>,
    /// With `heard_intact`: its flag ROI.
    pub heard_roi: Signal<In, Bit>,
    /// With `heard_intact`: its source.
    pub heard_source: Signal<In, Bits<16>>,
    /// With `heard_intact`: its byte for the phase.
    pub heard_phase: Signal<In, Bits<8>>,
    /// The flag SOI of the compact frame that is being sent. It, ROI and the phase are the policy's to use.
    pub soi: Signal<Out, Bit>,
    /// Its flag ROI.
    pub roi: Signal<Out, Bit>,
    /// Its byte for the phase.
    pub phase: Signal<Out, Bits<8>>,

    /// While `sending`: it is no frame of the host's.
    pub replying: Signal<In, Bit>,
    /// While `sending`: it is an answer to the last frame heard.
    pub answering: Signal<In, Bit>,
    /// Sends an ACK to the station itself, which tells all others `soi`, `roi` and `phase`.
    pub announce: Signal<Out, Bit>,
    /// Sends an ACK for the last broadcast.
    pub answer_broadcast: Signal<Out, Bit>,
    /// With `acknowledges_broadcasts`: the station has sent a broadcast, and waits for `round_over`.
    pub awaiting_round: Signal<In, Bit>,
    /// The time for the answers to a broadcast is over.
    pub round_over: Signal<Out, Bit>,
    /// With `round_over`: every member has answered.
    pub round_passed: Signal<Out, Bit>,
    /// The destination of the last attempt at a compact frame, from the end of that field.
    pub addressee: Signal<In, Bits<16>>,
    /// A receiver may have taken the frame in an earlier attempt.
    pub is_repeat: Signal<In, Bit>,
    /// The frame's number follows the last one that was confirmed.
    pub in_step: Signal<In, Bit>,
    /// An attempt that gets no ACK now is the frame's last, unless its host has given it a number of attempts.
    pub give_up: Signal<Out, Bit>,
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

pub(super) use access_policy;
