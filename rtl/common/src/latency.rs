//! Beats through each primitive. A block adds up its own latency from these and its children's.

pub const REGISTER: usize = 1;
pub const MUL: usize = REGISTER;
/// From the address to the data, of a `Ram` or a `DualClockRam`.
pub const RAM: usize = 1;
pub const ROM: usize = 1;
pub const SYNCHRONISER: usize = 2 * REGISTER;
/// From a push to the word's showing at the front.
pub const FIFO: usize = REGISTER + RAM;
