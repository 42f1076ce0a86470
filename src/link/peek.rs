//! What must be known of the oldest frame before it is sent: its service, and its destination.

use crate::hdl::prelude::*;
use crate::spec::{Parameters, Service};

/// Reads the first bytes of a frame from its buffer when the sender takes it up. At each attempt it steps over the
/// service again, so the framer finds the frame's first byte. A build that needs neither has none of this.
#[derive(LogicBlock, Default)]
pub(super) struct Peek {
    pub clock: Signal<In, Clocking>,
    /// High for one cycle as the buffer goes to the first byte: of a frame that the sender takes up.
    pub taken_up: Signal<In, Bit>,
    /// Likewise, for an attempt.
    pub attempt: Signal<In, Bit>,
    /// The frame leaves the sender at this edge: it has its status, or gives way to an urgent one.
    pub leaving: Signal<In, Bit>,
    /// The buffer's byte.
    pub octet: Signal<In, Bits<8>>,
    /// The clock of the lifetimes.
    pub now: Signal<In, Bits<24>>,
    /// The buffer is to go to the next byte in the next cycle.
    pub advance: Signal<Out, Bit>,
    /// The outputs below are valid.
    pub known: Signal<Out, Bit>,
    /// The low byte of a compact frame's destination.
    pub destination: Signal<Out, Bits<8>>,
    pub no_answer: Signal<Out, Bit>,
    /// The frame's own limit, or 0.
    pub attempts: Signal<Out, Bits<6>>,
    /// Its lifetime is over. Low while not `known`.
    pub expired: Signal<Out, Bit>,
    has_service: Constant<Bit>,
    wants_destination: Constant<Bit>,
    expires_bit: Constant<Bits<3>>,
    no_answer_bit: Constant<Bits<3>>,
    /// One bit walks through while the service is read. A byte takes three cycles.
    service_step: Register<Bits<14>>,
    /// The same for the destination.
    destination_step: Register<Bits<7>>,
    flags: Register<Bits<8>>,
    expiry_low: Register<Bits<8>>,
    expiry_middle: Register<Bits<8>>,
    expiry_high: Register<Bits<8>>,
    /// The clock has reached the expiry, less than half of its round ago.
    overdue: Register<Bit>,
    destination_low: Register<Bits<8>>,
    complete: Register<Bit>,
    stale: Register<Bit>,
    expiry: Signal<Local, Bits<24>>,
    completing: Signal<Local, Bit>,
}

impl Peek {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            has_service: parameters.frame_service.into(),
            wants_destination: parameters.peeks_destination.into(),
            expires_bit: Service::EXPIRES_BIT.into(),
            no_answer_bit: Service::NO_ANSWER_BIT.into(),
            flags: Register::without_reset(),
            expiry_low: Register::without_reset(),
            expiry_middle: Register::without_reset(),
            expiry_high: Register::without_reset(),
            overdue: Register::without_reset(),
            destination_low: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Peek {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, service_step, destination_step, flags, expiry_low, expiry_middle, expiry_high);
        dff_setup!(self, clock, overdue, destination_low, complete, stale);
        self.service_step.d.next = (self.service_step.q.val() << 1)
            .replace_bit(0, self.has_service.val() && (self.taken_up.val() || self.attempt.val()));
        self.destination_step.d.next =
            (self.destination_step.q.val() << 1).replace_bit(0, self.wants_destination.val() && self.taken_up.val());
        if self.has_service.val() {
            self.destination_step.d.next = (self.destination_step.q.val() << 1).replace_bit(
                0,
                self.wants_destination.val() && self.service_step.q.val().get_bit(11) && !self.complete.q.val(),
            );
        }
        if self.leaving.val() {
            self.service_step.d.next = 0.into();
            self.destination_step.d.next = 0.into();
        }
        self.advance.next = (self.service_step.q.val() & 0x492).any() || self.destination_step.q.val().get_bit(1);

        if self.service_step.q.val().get_bit(2) && !self.complete.q.val() {
            self.flags.d.next = self.octet.val();
        }
        if self.service_step.q.val().get_bit(5) {
            self.expiry_low.d.next = self.octet.val();
        }
        if self.service_step.q.val().get_bit(8) {
            self.expiry_middle.d.next = self.octet.val();
        }
        if self.service_step.q.val().get_bit(11) {
            self.expiry_high.d.next = self.octet.val();
        }
        if self.destination_step.q.val().get_bit(5) {
            self.destination_low.d.next = self.octet.val();
        }
        self.expiry.next = (bit_cast::<24, 8>(self.expiry_high.q.val()) << 16)
            | (bit_cast::<24, 8>(self.expiry_middle.q.val()) << 8)
            | bit_cast::<24, 8>(self.expiry_low.q.val());
        self.overdue.d.next = !(self.now.val() - self.expiry.val()).get_bit(23);

        self.completing.next = self.service_step.q.val().get_bit(13);
        if self.wants_destination.val() {
            self.completing.next = self.destination_step.q.val().get_bit(6);
        }
        self.complete.d.next = (self.complete.q.val() || self.completing.val()) && !self.leaving.val();
        self.stale.d.next = (self.complete.q.val() || self.completing.val())
            && !self.leaving.val()
            && (self.stale.q.val()
                || (self.overdue.q.val() && self.flags.q.val().get_bit(self.expires_bit.val().index())));

        self.known.next = self.complete.q.val() || (!self.has_service.val() && !self.wants_destination.val());
        self.destination.next = self.destination_low.q.val();
        self.no_answer.next = self.flags.q.val().get_bit(self.no_answer_bit.val().index());
        self.attempts.next = self.flags.q.val().get_bits::<6>(0);
        self.expired.next = self.stale.q.val();
    }
}
