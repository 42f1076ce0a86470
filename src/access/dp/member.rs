//! What a station knows of one member, with `cam.dp.absent_after`.

use crate::hdl::prelude::*;

/// The members that the registers show at a time.
pub(super) const PAGE_MEMBERS: u64 = 16;
/// So many attempts beyond `absent_after`, with nothing heard from a member, end its being alive. Bit errors can hide a
/// sound member from two or three in a row, and status 0 must not leave it out for that.
const SILENT_ATTEMPTS: u64 = 5;

/// Counts the attempts in a row that the member has not acknowledged. After `absent_after` of them it gets one attempt a
/// frame. It is *absent* if it is not alive either, and only then does a broadcast's status leave it out.
#[derive(LogicBlock, Default)]
pub(super) struct Member {
    pub clock: Signal<In, Clocking>,
    pub own_address: Signal<In, Bits<8>>,
    /// # The last frame heard
    pub source: Signal<In, Bits<8>>,
    /// High for one cycle: it was intact.
    pub heard: Signal<In, Bit>,
    /// It was an ACK to this station.
    pub acknowledged: Signal<In, Bit>,
    /// It answered the sender's broadcast.
    pub answered: Signal<In, Bit>,
    /// # The sender's frame
    pub has_frame: Signal<In, Bit>,
    /// The low byte of its destination.
    pub addressee: Signal<In, Bits<8>>,
    /// The high byte is 0.
    pub is_to_member: Signal<In, Bit>,
    /// It is a broadcast that has had a round.
    pub had_round: Signal<In, Bit>,
    pub is_repeat: Signal<In, Bit>,
    pub in_step: Signal<In, Bit>,
    pub unacknowledged: Signal<In, Bit>,
    pub done: Signal<In, Bit>,
    /// # The verdict
    /// The frame is for this member, which has not answered it.
    pub awaited: Signal<Out, Bit>,
    /// If it does not answer this attempt, it gets no other.
    pub spent: Signal<Out, Bit>,
    /// It has the broadcast for certain.
    pub confirmed: Signal<Out, Bit>,
    /// It has not confirmed the broadcast, and is not absent.
    pub owing: Signal<Out, Bit>,
    /// # Its bit in the registers
    pub page: Signal<In, Bits<8>>,
    pub alive_bit: Signal<Out, Bits<24>>,
    pub missed_bit: Signal<Out, Bits<24>>,
    address: Constant<Bits<8>>,
    own_page: Constant<Bits<8>>,
    own_bit: Constant<Bits<24>>,
    last_chance: Constant<Bits<4>>,
    absent_after: Constant<Bits<4>>,
    last_silence: Constant<Bits<4>>,
    is_own: Register<Bit>,
    is_source: Register<Bit>,
    is_awaited: Register<Bit>,
    misses: Register<Bits<4>>,
    /// It has been heard since the reset, and has not fallen silent since.
    alive: Register<Bit>,
    has_answered: Register<Bit>,
    has_confirmed: Register<Bit>,
    /// It did not confirm the last broadcast, so it may hold any number, even that of the present one.
    missed: Register<Bit>,
}

impl Member {
    pub fn new(address: u64, absent_after: u64) -> Self {
        let last_silence = absent_after + SILENT_ATTEMPTS - 1;
        Self {
            address: address.into(),
            own_page: ((address - 1) / PAGE_MEMBERS).into(),
            own_bit: (1u64 << ((address - 1) % PAGE_MEMBERS)).into(),
            last_chance: (absent_after - 1).into(),
            absent_after: absent_after.into(),
            last_silence: last_silence.into(),
            is_own: Register::without_reset(),
            is_source: Register::without_reset(),
            is_awaited: Register::without_reset(),
            misses: Register::default().up_to(last_silence),
            has_answered: Register::without_reset(),
            has_confirmed: Register::without_reset(),
            ..Self::default()
        }
    }
}

impl Logic for Member {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_own, is_source, is_awaited, misses, alive, has_answered, has_confirmed, missed);
        self.is_own.d.next = self.own_address.val() == self.address.val();
        self.is_source.d.next = self.source.val() == self.address.val();
        self.is_awaited.d.next = self.is_to_member.val() && (self.addressee.val() == self.address.val());
        if self.had_round.val() {
            self.is_awaited.d.next = !self.has_answered.q.val() && !self.is_own.q.val();
        }

        if self.unacknowledged.val() && self.is_awaited.q.val() {
            if self.misses.q.val() == self.last_silence.val() {
                self.alive.d.next = false;
            } else {
                self.misses.d.next = self.misses.q.val() + 1;
            }
        }
        if self.heard.val() && self.is_source.q.val() {
            self.alive.d.next = true;
            if self.acknowledged.val() {
                self.misses.d.next = 0.into();
            } else if self.misses.q.val() >= self.absent_after.val() {
                self.misses.d.next = self.absent_after.val();
            }
        }

        // A member answers a repeat that bears the number which it holds, whichever frame it had that number from.
        if self.answered.val() && self.is_source.q.val() {
            self.has_answered.d.next = true;
            if !self.is_repeat.val() || (self.in_step.val() && !self.missed.q.val()) {
                self.has_confirmed.d.next = true;
            }
        }
        if !self.has_frame.val() {
            self.has_answered.d.next = false;
            self.has_confirmed.d.next = false;
        }
        if self.done.val() && self.had_round.val() {
            self.missed.d.next = !self.has_confirmed.q.val() && !self.is_own.q.val();
        }

        self.awaited.next = self.is_awaited.q.val();
        self.spent.next = self.misses.q.val() >= self.last_chance.val();
        self.confirmed.next = self.has_confirmed.q.val();
        self.owing.next = !self.has_confirmed.q.val()
            && !self.is_own.q.val()
            && (self.alive.q.val() || (self.misses.q.val() < self.absent_after.val()));
        self.alive_bit.next = 0.into();
        self.missed_bit.next = 0.into();
        if self.page.val() == self.own_page.val() {
            if self.alive.q.val() || self.is_own.q.val() {
                self.alive_bit.next = self.own_bit.val();
            }
            if self.missed.q.val() {
                self.missed_bit.next = self.own_bit.val();
            }
        }
    }
}
