//! The host's side: whole-frame buffers behind AXI4-Stream.

mod arrivals;
pub(crate) mod crossed;
mod lifetimes;
mod offer;
mod rx_buffer;
mod tx_buffer;
mod tx_room;
mod urgent_queue;

pub(crate) use arrivals::{Arrivals, ArrivalsSource};
pub(crate) use lifetimes::{ExpiryStamp, LifetimeClock};
pub(crate) use offer::{Offer, Offered};
pub use rx_buffer::RxBuffer;
pub use tx_buffer::TxBuffer;
pub(crate) use urgent_queue::UrgentQueue;
