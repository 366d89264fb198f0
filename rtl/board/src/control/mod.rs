//! Buttons, LEDs and the UART, all on the registers of [`widecast_spec::control`].

mod buttons;
mod checksum;
mod choices;
mod panel;
mod uart;
mod upload;

pub(crate) use buttons::{Button, Presses};
pub(crate) use panel::{Controls, Panel, Status};
pub use uart::{UartReceiver, UartTransmitter};
