//! The place of the PHY among the blocks of a CAM.

use std::ops::{Deref, DerefMut};

use super::port::{PhyPins, PhyPort};
use crate::hdl::prelude::*;

/// A block with the fields `clock`, `tx_clock`, `rx_clock`, `port` and `pins`. Implement it with [`phy_block!`].
pub(crate) trait PhyBlock: Block + Send {
    /// `clock`, `tx_clock` and `rx_clock`.
    fn clocks(&mut self) -> [&mut Signal<In, Clocking>; 3];
    fn port(&self) -> &PhyPort;
    fn port_mut(&mut self) -> &mut PhyPort;
    fn pins(&mut self) -> &mut PhyPins;
}

macro_rules! phy_block {
    ($block:ty) => {
        impl $crate::phy::dynamic::PhyBlock for $block {
            fn clocks(&mut self) -> [&mut Signal<In, Clocking>; 3] {
                [&mut self.clock, &mut self.tx_clock, &mut self.rx_clock]
            }

            fn port(&self) -> &$crate::phy::port::PhyPort {
                &self.port
            }

            fn port_mut(&mut self) -> &mut $crate::phy::port::PhyPort {
                &mut self.port
            }

            fn pins(&mut self) -> &mut $crate::phy::port::PhyPins {
                &mut self.pins
            }
        }
    };
}

pub(super) use phy_block;

/// Stands for a PHY of any type in its parent, whose kernel uses these fields as if they were the PHY's own. The PHY's
/// have the same names in the syntax tree.
#[derive(Default)]
pub(crate) struct DynPhy {
    pub clock: Signal<In, Clocking>,
    pub tx_clock: Signal<In, Clocking>,
    pub rx_clock: Signal<In, Clocking>,
    pub pins: PhyPins,
    pub port: BoxedPhy,
}

/// Dereferences to the PHY's port.
pub(crate) struct BoxedPhy(Box<dyn PhyBlock>);

impl DynPhy {
    pub fn new(block: impl PhyBlock + 'static) -> Self {
        Self { port: BoxedPhy(Box::new(block)), ..Self::default() }
    }
}

/// What a slot holds before it is given a PHY.
#[derive(LogicBlock, Default)]
struct Unplugged {
    pub clock: Signal<In, Clocking>,
    pub tx_clock: Signal<In, Clocking>,
    pub rx_clock: Signal<In, Clocking>,
    pub port: PhyPort,
    pub pins: PhyPins,
}

phy_block!(Unplugged);

impl Logic for Unplugged {
    fn update(&mut self) {}
}

impl Default for BoxedPhy {
    fn default() -> Self {
        Self(Box::<Unplugged>::default())
    }
}

impl Deref for BoxedPhy {
    type Target = PhyPort;

    fn deref(&self) -> &PhyPort {
        self.0.port()
    }
}

impl DerefMut for BoxedPhy {
    fn deref_mut(&mut self) -> &mut PhyPort {
        self.0.port_mut()
    }
}

impl Logic for DynPhy {
    fn update(&mut self) {}
}

impl Block for DynPhy {
    fn connect_all(&mut self) {
        let phy = &mut self.port.0;
        phy.clocks().into_iter().for_each(|clock| clock.connect());
        phy.pins().link_connect_dest();
        phy.connect_all();
    }

    fn update_all(&mut self) {
        let phy = &mut self.port.0;
        for (inner, outer) in phy.clocks().into_iter().zip([&self.clock, &self.tx_clock, &self.rx_clock]) {
            inner.next = outer.next;
        }
        self.pins.link(phy.pins());
        self.pins.update_all();
        phy.update_all();
    }

    fn has_changed(&self) -> bool {
        self.pins.has_changed() || self.port.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.port.0.accept(name, probe);
    }
}
