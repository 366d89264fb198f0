//! Widths that are chosen when a block is built, where Rust wants them when it is compiled.
//!
//! A generic block is compiled once, with [`W0`], [`W1`] and [`W2`] standing in for its widths.
//! Inside a [`Chosen`], a number of such a width is exported with the chosen one. So the block must
//! pass each of its generic widths through [`width`] before it reckons with it, and its kernel must
//! not name them.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use rust_hdl_core::prelude::*;

pub const W0: usize = 60;
pub const W1: usize = 61;
pub const W2: usize = 62;
const STAND_INS: [usize; 3] = [W0, W1, W2];

thread_local! {
    // `Synth::descriptor` has no `self`, so these pass beside the call.
    static WIDTHS: Cell<[usize; 3]> = const { Cell::new(STAND_INS) };
}

/// What a width stands for. Outside a [`Chosen`], that is itself.
pub fn width(bits: usize) -> usize {
    STAND_INS.iter().position(|&stand_in| stand_in == bits).map_or(bits, |n| WIDTHS.get()[n])
}

fn with_widths<T>(widths: [usize; 3], work: impl FnOnce() -> T) -> T {
    struct Restore([usize; 3]);
    impl Drop for Restore {
        fn drop(&mut self) {
            WIDTHS.set(self.0);
        }
    }
    let _outer = Restore(WIDTHS.replace(widths));
    work()
}

/// A block with chosen widths. It can be exported, but not run as Rust.
pub struct Chosen<B> {
    widths: [usize; 3],
    inner: B,
}

impl<B> Chosen<B> {
    /// `chosen` are the widths for [`W0`] and those after it.
    pub fn new(chosen: &[usize], build: impl FnOnce() -> B) -> Self {
        let mut widths = STAND_INS;
        widths[..chosen.len()].copy_from_slice(chosen);
        Self { widths, inner: with_widths(widths, build) }
    }
}

impl<B> Deref for Chosen<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.inner
    }
}

impl<B> DerefMut for Chosen<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.inner
    }
}

impl<B> Logic for Chosen<B> {
    fn update(&mut self) {}
}

impl<B: Block> Block for Chosen<B> {
    fn connect_all(&mut self) {
        crate::kernel::refuse()
    }

    fn update_all(&mut self) {
        crate::kernel::refuse()
    }

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        with_widths(self.widths, || self.inner.accept(name, probe));
    }
}
