//! The board designs, from pins to pins, and the flow that builds them.

mod dac;
mod flow;
mod host;
mod i2c;
mod links;
mod live;
mod memory;
mod rig;
mod testcards;
mod tops;
mod verify;
pub mod wire;
