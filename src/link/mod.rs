//! The link: attempts, acknowledgments and duplicates. `docs/delivery.md` has its promise, and why it holds.

mod ack_window;
mod deafness;
mod duplicates;
mod patience;
mod peek;
mod peers;
mod receiver;
mod responder;
mod sender;
mod series;
mod settings;
mod signal_timer;
mod status;
mod table_clear;
mod transmitter;

pub(crate) use ack_window::AckWindow;
pub(crate) use deafness::Deafness;
pub(crate) use receiver::Receiver;
pub(crate) use responder::Responder;
pub(crate) use sender::Sender;
pub(crate) use settings::{Settings, SettingsSource};
pub(crate) use signal_timer::SignalTimer;
pub use status::TxStatus;
pub(crate) use table_clear::TableClear;
pub(crate) use transmitter::Transmitter;
