//! Verilog export, Yosys, nextpnr and ecppack.

#[doc(hidden)]
pub mod bitstream;
#[doc(hidden)]
pub mod board;
#[doc(hidden)]
pub mod cache;
mod device;
#[doc(hidden)]
pub mod integration;
mod lpf;
pub mod netlist;
mod pll;
#[doc(hidden)]
pub mod project;
#[doc(hidden)]
pub mod route;
#[doc(hidden)]
pub mod spelling;
#[doc(hidden)]
pub mod tools;
#[doc(hidden)]
pub mod top;
pub mod verilog;
