//! The host's side: whole-frame buffers behind AXI4-Stream.

mod rx_buffer;
mod tx_buffer;

pub use rx_buffer::RxBuffer;
pub use tx_buffer::TxBuffer;
