//! Clock, reset and enable.
//!
//! A block runs on its parent's clock, reset and enable, and names none of them. These wrappers
//! change that for one child, whose ports stay reachable through them.

use std::ops::{Deref, DerefMut};

use rust_hdl_core::prelude::*;

use crate::step::{self, Pass};

macro_rules! wrapper {
    ($(#[$doc:meta])* $name:ident { $($port:ident),+ } $pass:expr) => {
        $(#[$doc])*
        #[derive(Default)]
        pub struct $name<B> {
            $(pub $port: Signal<In, Bit>,)+
            inner: B,
        }

        impl<B> $name<B> {
            pub fn new(inner: B) -> Self {
                Self { $($port: Signal::default(),)+ inner }
            }
        }

        impl<B> Deref for $name<B> {
            type Target = B;
            fn deref(&self) -> &B {
                &self.inner
            }
        }

        impl<B> DerefMut for $name<B> {
            fn deref_mut(&mut self) -> &mut B {
                &mut self.inner
            }
        }

        impl<B> Logic for $name<B> {
            fn update(&mut self) {}
        }

        impl<B: Block> Block for $name<B> {
            fn connect_all(&mut self) {
                crate::kernel::refuse()
            }

            fn update_all(&mut self) {
                step::run(&mut self.inner, |outer| $pass(outer, $(self.$port.next),+));
                $(self.$port.update_all();)+
            }

            fn has_changed(&self) -> bool {
                self.inner.has_changed() $(|| self.$port.has_changed())+
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                self.inner.accept(name, probe);
                probe.visit_start_namespace(name, self);
                $(probe.visit_atom(concat!("$", stringify!($port)), &self.$port);)+
                probe.visit_end_namespace(name, self);
            }
        }
    };
}

wrapper! {
    /// A block that advances only on clocks where `valid` is high, so it is written as if every
    /// clock were a beat. Its latency counts beats.
    Strobed { valid } |outer: Pass, valid| Pass { enable: outer.enable && valid, ..outer }
}

wrapper! {
    /// A block on a clock and a synchronous reset of its own, always enabled.
    Clocked { clock, reset } |outer, clock, reset| Pass { clock, reset, enable: true, ..outer }
}
