//! What a user may choose when a block or a design is built.

use std::ops::{Deref, DerefMut};

use widecast_spec::palplus::Coefficients;

#[derive(Clone, Debug, Default)]
pub struct Parameters {
    /// The tables of PALplus.
    pub coefficients: Coefficients,
}

/// A block or a design, with the parameters that it is to be built with.
#[derive(Clone)]
pub struct Configured<T> {
    entry: T,
    pub parameters: Parameters,
}

impl<T> Configured<T> {
    pub fn new(entry: T) -> Self {
        Self { entry, parameters: Parameters::default() }
    }

    pub fn with(self, parameters: Parameters) -> Self {
        Self { parameters, ..self }
    }
}

impl<T> Deref for Configured<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.entry
    }
}

impl<T> DerefMut for Configured<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.entry
    }
}
