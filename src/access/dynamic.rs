//! The place of the policy among the blocks of a CAM.

use std::ops::{Deref, DerefMut};

use super::port::{AccessPolicy, AccessPort, access_policy};
use crate::hdl::prelude::*;

/// Stands for a policy of any type in its parent. A kernel writes `policy.clock` and `policy.port.x` as if the policy
/// were there itself, and those are the names that the policy's own signals have in the syntax tree.
#[derive(Default)]
pub(crate) struct DynPolicy {
    pub clock: Signal<In, Clocking>,
    pub port: BoxedPolicy,
}

/// Dereferences to the policy's port.
pub(crate) struct BoxedPolicy(Box<dyn AccessPolicy>);

impl DynPolicy {
    pub fn new(policy: Box<dyn AccessPolicy>) -> Self {
        Self { clock: Signal::default(), port: BoxedPolicy(policy) }
    }
}

/// What a slot holds before it is given a policy.
#[derive(LogicBlock, Default)]
struct Silent {
    pub clock: Signal<In, Clocking>,
    pub port: AccessPort,
}

access_policy!(Silent);

impl Logic for Silent {
    fn update(&mut self) {}
}

impl Default for BoxedPolicy {
    fn default() -> Self {
        Self(Box::<Silent>::default())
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

impl Logic for DynPolicy {
    fn update(&mut self) {}
}

impl Block for DynPolicy {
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
