//! Numbers, registers and the primitives that all blocks are made of.
//!
//! Blocks are rust-hdl kernels. Three things differ from stock rust-hdl, and `widecast-flow`
//! exports them: arithmetic is exact ([`number`]), registers are plain fields ([`Reg`]), and a
//! block inherits its clock, reset and enable ([`domain`]). rust-hdl's own simulator and Verilog
//! generator know none of this, so they panic.

// `#[hdl_gen]` names this crate.
extern crate self as widecast_rtl_common;

mod arithmetic;
#[doc(hidden)]
pub mod chosen;
mod constant;
mod delay;
pub mod domain;
mod dot_product;
mod fifo;
mod fir;
#[doc(hidden)]
pub mod kernel;
pub mod latency;
mod memory;
pub mod number;
mod position;
mod register;
#[doc(hidden)]
pub mod step;
mod steps;
mod weighted_sum;

pub use arithmetic::{Mul, Resize, Round, Saturate};
pub use constant::{Constants, Param};
pub use delay::{Delay, LineDelay, Synchroniser};
#[doc(hidden)]
pub use dot_product::DotProduct;
pub use fifo::Fifo;
pub use fir::{Fir, fir_latency};
pub use memory::{DualClockRam, Ram, Rom};
pub use position::{PictureArea, Position, PositionDelay};
pub use register::Reg;
pub use weighted_sum::WeightedSum;

/// All that a kernel needs.
pub mod prelude {
    pub use rust_hdl_core::prelude::{
        Bit, Bits, Block, In, InOut, LiteralType, Local, Logic, LogicState, LogicStruct, Out,
        Signal, Synth, ToBits, TypeDescriptor, TypeField, TypeKind, VCDValue, Verilog,
        VerilogLiteral, ast, bit_cast, block, clog2, logic, probe, synth, type_descriptor,
    };
    pub use smart_default::SmartDefault;
    pub use widecast_rtl_macros::{LogicBlock, hdl_gen};

    pub use crate::domain::{Clocked, Strobed};
    pub use crate::number::{S, U};
    pub use crate::{
        Constants, Delay, DualClockRam, Fifo, Fir, LineDelay, Mul, Param, PictureArea, Position,
        PositionDelay, Ram, Reg, Resize, Rom, Round, Saturate, Synchroniser, WeightedSum,
        constants, fir_latency, latency, many, primitive,
    };
}

/// `count` fresh signals, registers or blocks.
pub fn many<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}

/// Implements `Logic` with hand-written Verilog, for what a kernel cannot say. The outputs are
/// wires, and the text may use `clock`, `reset` and `enable`.
#[macro_export]
macro_rules! primitive {
    (|$this:ident| $verilog:expr) => {
        fn update(&mut self) {
            $crate::kernel::refuse()
        }

        fn connect(&mut self) {
            $crate::kernel::refuse()
        }

        fn hdl(&self) -> $crate::prelude::Verilog {
            let $this = self;
            let body = $crate::kernel::Body::Verilog($verilog.into());
            $crate::kernel::answer(::std::any::type_name::<Self>(), body)
        }
    };
}
