//! How a block describes itself to the exporter, and to nothing else.

use std::cell::{Cell, RefCell};

use rust_hdl_core::prelude::{Block, Probe, TypeDescriptor, VCDValue, Verilog};

/// Stops rust-hdl's own simulator and Verilog generator.
pub fn refuse() -> ! {
    panic!(
        "rust-hdl's own simulator and Verilog generator give wrong results on widecast's blocks: \
         use widecast_flow::verilog::Core::export, then widecast_sim::check or Simulator"
    )
}

pub enum Body {
    /// The source of `update`, and the value of each constant in it, by its text.
    Kernel(&'static str, Vec<(&'static str, Known)>),
    Verilog(String),
}

pub enum Known {
    Integer { value: i128, bits: u32, signed: bool },
    Signal(TypeDescriptor, VCDValue),
    Other,
}

/// The documentation of a block's struct, and of each field by its name.
#[derive(Clone, Copy, Default)]
pub struct Notes {
    pub block: &'static str,
    pub fields: &'static [(&'static str, &'static str)],
}

impl Notes {
    /// Starts a block's scope. The probe may ask for these notes meanwhile.
    pub fn open(self, name: &str, block: &dyn Block, probe: &mut dyn Probe) {
        NOTES.set(self);
        probe.visit_start_scope(name, block);
        NOTES.take();
    }

    /// Those of the block whose scope is starting.
    pub fn current() -> Self {
        NOTES.get()
    }
}

thread_local! {
    static NOTES: Cell<Notes> = Cell::default();
    // `Logic::hdl` can return none of this, so it passes beside the call.
    static ASKING: Cell<bool> = const { Cell::new(false) };
    static ANSWER: RefCell<Option<(&'static str, Body)>> = const { RefCell::new(None) };
}

/// The Rust type and body of one of our blocks, or else what rust-hdl has for it.
pub fn describe(block: &dyn Block) -> Result<(&'static str, Body), Verilog> {
    ASKING.set(true);
    let stock = block.hdl();
    ASKING.set(false);
    ANSWER.take().ok_or(stock)
}

pub fn answer(rust_type: &'static str, body: Body) -> Verilog {
    if !ASKING.get() {
        refuse();
    }
    ANSWER.set(Some((rust_type, body)));
    Verilog::Empty
}

/// `(&&&Ask(&x)).known()` takes the first of the [`traits`] that suits `x`.
pub struct Ask<'a, T>(pub &'a T);

pub mod traits {
    use num_traits::PrimInt;
    use rust_hdl_core::prelude::Synth;

    use super::{Ask, Known};

    macro_rules! known {
        ($trait:ident, $ask:ty, $bound:path, |$x:pat_param| $known:expr) => {
            pub trait $trait {
                fn known(&self) -> Known;
            }

            impl<T: $bound> $trait for $ask {
                fn known(&self) -> Known {
                    let $x = self.0;
                    $known
                }
            }
        };
    }

    known!(KnownInteger, &&Ask<'_, T>, PrimInt, |x| {
        let (bits, signed) = (T::zero().count_zeros(), T::min_value() < T::zero());
        x.to_i128().map_or(Known::Other, |value| Known::Integer { value, bits, signed })
    });
    known!(KnownSignal, &Ask<'_, T>, Synth, |x| Known::Signal(T::descriptor(), x.vcd()));
    known!(KnownOther, Ask<'_, T>, Sized, |_| Known::Other);
}
