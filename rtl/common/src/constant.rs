//! Named constants, which become `localparam`s.

use num_traits::AsPrimitive;
use rust_hdl_core::prelude::*;

use crate::number::{Int, S, Wrap};

/// A constant chosen when a block is built.
#[derive(Clone, Copy, Default)]
pub struct Param(i64);

impl Param {
    pub fn new(value: impl AsPrimitive<i64>) -> Self {
        Self(value.as_())
    }

    /// One constant for each value.
    pub fn each<T: AsPrimitive<i64>>(values: impl IntoIterator<Item = T>) -> Vec<Self> {
        values.into_iter().map(Self::new).collect()
    }

    pub fn val(&self) -> Int {
        Int(self.0)
    }
}

/// A list of the Rust constants that a kernel names. No block needs one: `#[hdl_gen]` finds them.
#[derive(Default)]
pub struct Constants(pub Vec<(&'static str, Param)>);

/// Lists constants for a [`Constants`] field.
#[macro_export]
macro_rules! constants {
    ($($name:path),+ $(,)?) => {
        $crate::Constants(vec![$((stringify!($name), $crate::Param::new($name))),+])
    };
}

macro_rules! fixed {
    ($type:ty, $accept:expr) => {
        impl Logic for $type {
            fn update(&mut self) {}
        }

        impl Block for $type {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {}

            fn has_changed(&self) -> bool {
                false
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                $accept(self, name, probe)
            }
        }
    };
}

fixed!(Param, |x: &Param, name, probe| Constant::new(S::<64>::wrap(x.0)).accept(name, probe));
fixed!(Constants, |_, _, _| ());
