//! Options that take one of a list of names.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use widecast::Depth;

/// A parser for one of a list of values that know their names.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    named(values.into_iter().map(move |value| (name(value), value)))
}

/// A parser for one of a list of names, each with its value.
pub fn named<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let values: Vec<_> = values.into_iter().collect();
    PossibleValuesParser::new(values.iter().map(|&(name, _)| name)).try_map(move |text| {
        values.iter().find(|&&(name, _)| name == text).map(|&(_, value)| value).ok_or("unknown")
    })
}

pub fn depth() -> impl TypedValueParser<Value = Depth> {
    named([("8", Depth::Eight), ("10", Depth::Ten)])
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum EngineName {
    /// The Rust model
    Model,
    /// The Verilog, in Verilator
    Rtl,
    /// Yosys's netlist of the Verilog, in Verilator
    Netlist,
}

impl From<EngineName> for widecast::Engine {
    fn from(name: EngineName) -> Self {
        [Self::Model, Self::Rtl, Self::Netlist][name as usize]
    }
}
