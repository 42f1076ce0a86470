//! Which members answer, with `cam.dp.absent_after`.

use super::member::{Member, PAGE_MEMBERS};
use crate::hdl::prelude::*;

/// An entry for each member, and what they say together of the sender's frame: whether a broadcast has reached everyone
/// who counts, and whether another attempt is worth the line's time.
#[derive(LogicBlock, Default)]
pub(super) struct Roster {
    pub clock: Signal<In, Clocking>,
    /// This station's address.
    pub address: Signal<In, Bits<8>>,
    /// # The line
    /// High for one cycle at the end of an intact frame.
    pub heard: Signal<In, Bit>,
    pub heard_source: Signal<In, Bits<16>>,
    /// With `heard`: it is an ACK to this station.
    pub heard_ack: Signal<In, Bit>,
    /// With `heard`: it bears the number of the sender's frame too.
    pub heard_own_ack: Signal<In, Bit>,
    /// # The sender
    pub has_frame: Signal<In, Bit>,
    /// The destination of the frame's last attempt.
    pub addressee: Signal<In, Bits<16>>,
    pub awaiting_round: Signal<In, Bit>,
    pub is_repeat: Signal<In, Bit>,
    pub in_step: Signal<In, Bit>,
    pub unacknowledged: Signal<In, Bit>,
    pub done: Signal<In, Bit>,
    /// Some member has confirmed the broadcast, and so has each that is not absent.
    pub passed: Signal<Out, Bit>,
    /// Whoever has not answered this attempt has had its chances.
    pub give_up: Signal<Out, Bit>,
    /// # The registers
    pub page: Signal<In, Bits<8>>,
    pub alive: Signal<Out, Bits<24>>,
    pub missed: Signal<Out, Bits<24>>,
    is_alone: Constant<Bit>,
    members: Vec<Member>,
    had_round: Register<Bit>,
    /// What was heard in the last cycle, if its source may be a member.
    member_heard: Register<Bit>,
    member_acknowledged: Register<Bit>,
    member_answered: Register<Bit>,
    addresses_member: Register<Bit>,
    all_confirmed: Register<Bit>,
    hopeless: Register<Bit>,
    from_member: Signal<Local, Bit>,
    any_confirmed: Signal<Local, Bit>,
    any_owing: Signal<Local, Bit>,
    any_awaited: Signal<Local, Bit>,
    /// The bits of the entries before this one.
    alive_bits: Vec<Signal<Local, Bits<24>>>,
    missed_bits: Vec<Signal<Local, Bits<24>>>,
}

impl Roster {
    pub fn new(members: u64, absent_after: u64) -> Self {
        let words = || (0..=members).map(|_| Signal::default()).collect();
        Self {
            is_alone: (members == 1).into(),
            members: (1..=members).map(|address| Member::new(address, absent_after)).collect(),
            addresses_member: Register::without_reset(),
            all_confirmed: Register::without_reset(),
            hopeless: Register::without_reset(),
            alive_bits: words(),
            missed_bits: words(),
            ..Self::default()
        }
    }

    /// Whether the registers cannot show so many members at once.
    pub fn has_pages(members: u64) -> bool {
        members > PAGE_MEMBERS
    }
}

impl Logic for Roster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, had_round, member_heard, member_acknowledged, member_answered);
        dff_setup!(self, clock, addresses_member, all_confirmed, hopeless);
        self.had_round.d.next = self.has_frame.val() && (self.had_round.q.val() || self.awaiting_round.val());
        self.from_member.next = self.heard.val() && !self.heard_source.val().get_bits::<8>(8).any();
        self.member_heard.d.next = self.from_member.val();
        self.member_acknowledged.d.next = self.from_member.val() && self.heard_ack.val();
        self.member_answered.d.next = self.from_member.val() && self.heard_own_ack.val() && self.awaiting_round.val();
        self.addresses_member.d.next = !self.addressee.val().get_bits::<8>(8).any();

        self.any_confirmed.next = self.is_alone.val();
        self.any_owing.next = false;
        self.any_awaited.next = false;
        self.alive_bits[0].next = 0.into();
        self.missed_bits[0].next = 0.into();
        for i in 0..self.members.len() {
            self.members[i].clock.next = self.clock.val();
            self.members[i].own_address.next = self.address.val();
            self.members[i].source.next = self.heard_source.val().get_bits::<8>(0);
            self.members[i].heard.next = self.member_heard.q.val();
            self.members[i].acknowledged.next = self.member_acknowledged.q.val();
            self.members[i].answered.next = self.member_answered.q.val();
            self.members[i].has_frame.next = self.has_frame.val();
            self.members[i].addressee.next = self.addressee.val().get_bits::<8>(0);
            self.members[i].is_to_member.next = self.addresses_member.q.val();
            self.members[i].had_round.next = self.had_round.q.val();
            self.members[i].is_repeat.next = self.is_repeat.val();
            self.members[i].in_step.next = self.in_step.val();
            self.members[i].unacknowledged.next = self.unacknowledged.val();
            self.members[i].done.next = self.done.val();
            self.members[i].page.next = self.page.val();
            if self.members[i].confirmed.val() {
                self.any_confirmed.next = true;
            }
            if self.members[i].owing.val() {
                self.any_owing.next = true;
            }
            if self.members[i].awaited.val() && !self.members[i].spent.val() {
                self.any_awaited.next = true;
            }
            self.alive_bits[i + 1].next = self.alive_bits[i].val() | self.members[i].alive_bit.val();
            self.missed_bits[i + 1].next = self.missed_bits[i].val() | self.members[i].missed_bit.val();
        }
        for i in self.members.len()..self.alive_bits.len() {
            self.alive.next = self.alive_bits[i].val();
            self.missed.next = self.missed_bits[i].val();
        }
        self.all_confirmed.d.next = self.any_confirmed.val() && !self.any_owing.val();
        // A frame to an address that is no member's awaits nobody, and so has one attempt.
        self.hopeless.d.next = !self.any_awaited.val();
        self.passed.next = self.all_confirmed.q.val();
        self.give_up.next = self.hopeless.q.val();
    }
}
