//! The register.

use rust_hdl_core::prelude::*;

use crate::step;

/// A register with a synchronous reset and an enable, both inherited from its block.
///
/// `val()` is what it holds, and `next` what it takes at the clock's rising edge. It keeps its
/// value where a kernel assigns nothing. `Reg<T, Out>` is also an output port.
pub struct Reg<T: Synth, D: Direction = Local> {
    pub next: T,
    value: T,
    reset_value: T,
    signal: Signal<D, T>,
}

impl<T: Synth, D: Direction> Reg<T, D> {
    /// A register that resets to `value`. The default one resets to zero.
    pub fn new(value: impl Into<T>) -> Self {
        let reset_value = value.into();
        Self { next: reset_value, value: reset_value, reset_value, signal: Signal::default() }
    }

    /// Only a kernel may call this: it panics in rust-hdl's own simulator.
    pub fn val(&self) -> T {
        step::current();
        self.value
    }
}

impl<T: Synth, D: Direction> Default for Reg<T, D> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Synth, D: Direction> Logic for Reg<T, D> {
    fn update(&mut self) {}
}

impl<T: Synth, D: Direction> Block for Reg<T, D> {
    fn connect_all(&mut self) {
        crate::kernel::refuse()
    }

    fn update_all(&mut self) {
        let pass = step::current();
        if pass.edge && pass.clock && (pass.reset || pass.enable) {
            self.value = if pass.reset { self.reset_value } else { self.next };
        }
        self.next = self.value;
    }

    fn has_changed(&self) -> bool {
        false
    }

    /// The exporter knows a register by this namespace: a signal and its reset value.
    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_namespace(name, self);
        probe.visit_atom("$q", &self.signal);
        probe.visit_atom("$reset_value", &Constant::new(self.reset_value));
        probe.visit_end_namespace(name, self);
    }
}
