//! The boundary between a PHY and the rest of the CAM.

use crate::hdl::prelude::*;

/// Bits and events, as the PHY sees them. A symbol is a bit, a bit time of jam or an end marker.
#[derive(LogicInterface, Default)]
pub struct PhyPort {
    /// High from the start of a transmission until `finished`.
    pub run: Signal<In, Bit>,
    /// There is a symbol to send. It falls at the end of the transmission.
    pub valid: Signal<In, Bit>,
    /// The bit to send.
    pub value: Signal<In, Bit>,
    /// The symbol is a bit time of jam.
    pub jam: Signal<In, Bit>,
    /// The symbol is the end marker.
    pub mark: Signal<In, Bit>,
    /// The tick for sending: high for one cycle when a symbol has been taken. The next is due five cycles later.
    pub taken: Signal<Out, Bit>,
    /// The transmission is over, and no `collision` can follow.
    pub finished: Signal<Out, Bit>,
    /// The transmission must break off: another signal has met it, or there is no point in going on.
    pub collision: Signal<Out, Bit>,
    /// The transmission does not reach the wire.
    pub no_echo: Signal<Out, Bit>,

    /// High for one cycle when a bit has been received.
    pub rx_valid: Signal<Out, Bit>,
    /// That bit.
    pub rx_value: Signal<Out, Bit>,
    /// High for one cycle or more when the bits have stopped.
    pub rx_end: Signal<Out, Bit>,
    /// With `rx_end`: they stopped at an end marker. Otherwise the end is broken, or the frame has no marker.
    /// A second marked end spoils the frame, which is how a PHY reports damage.
    pub rx_marked: Signal<Out, Bit>,

    /// The first sign of a signal, before `carrier` rises. It need not stay high.
    pub activity: Signal<Out, Bit>,
    /// There is a signal, perhaps this station's own.
    pub carrier: Signal<Out, Bit>,
    /// High in the last cycle of `carrier`.
    pub carrier_ending: Signal<Out, Bit>,
}

/// The pins of every PHY. Each leaves alone those that it lacks.
#[derive(LogicInterface, Default)]
pub struct PhyPins {
    /// From the line. Asynchronous.
    pub line_rx: Signal<In, Bit>,
    /// To the line.
    pub line_tx: Signal<Out, Bit>,
    /// High while the station sends.
    pub line_tx_en: Signal<Out, Bit>,
    /// To an Ethernet PHY: a nibble, or on RMII a pair of bits.
    pub txd: Signal<Out, Bits<4>>,
    /// They are to be sent.
    pub tx_en: Signal<Out, Bit>,
    /// From an Ethernet PHY: a nibble, or on RMII a pair of bits.
    pub rxd: Signal<In, Bits<4>>,
    /// They have been received. On RMII this is `CRS_DV`.
    pub rx_dv: Signal<In, Bit>,
    /// They are damaged.
    pub rx_er: Signal<In, Bit>,
    /// MII: there is a carrier. Asynchronous.
    pub crs: Signal<In, Bit>,
    /// MII: there is a collision. Asynchronous.
    pub col: Signal<In, Bit>,
    /// RMII: the chip has no link. Asynchronous.
    pub no_link: Signal<In, Bit>,
}
