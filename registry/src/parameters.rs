//! What a user may choose when a block or a design is built.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Deref, DerefMut};

use anyhow::Result;
use widecast_sim::Timing;
use widecast_spec::palplus::Coefficients;
use widecast_spec::system::System;

/// One name that `--set` takes.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub meaning: &'static str,
    allowed: Allowed,
}

/// Each starts with its default.
#[derive(Clone, Copy, Debug)]
enum Allowed {
    Between(i64, [i64; 2]),
    OneOf(i64, &'static [i64]),
    /// Powers of two, or if the default is odd, the numbers just below them.
    Depths(i64, [i64; 2]),
    /// With the most that there may be.
    Taps(&'static [i16], usize),
    /// The rows of the table of systems that pass a test. The first is the default.
    Systems(fn(&System) -> bool),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(i64),
    Taps(Vec<i16>),
    Name(&'static str),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.pad(&number.to_string()),
            Self::Taps(taps) => f.pad(&listed(taps, ",")),
            Self::Name(name) => f.pad(name),
        }
    }
}

fn listed(values: &[impl ToString], between: &str) -> String {
    values.iter().map(ToString::to_string).collect::<Vec<_>>().join(between)
}

fn choices(values: &[impl ToString]) -> String {
    let (others, last) = values.split_at(values.len() - 1);
    format!("{} or {}", listed(others, ", "), last[0].to_string())
}

fn system_names(test: fn(&System) -> bool) -> Vec<&'static str> {
    System::ALL.iter().filter(|row| test(row)).map(|row| row.name).collect()
}

impl Parameter {
    const fn new(name: &'static str, meaning: &'static str, allowed: Allowed) -> Self {
        Self { name, meaning, allowed }
    }

    pub(crate) const fn between(
        name: &'static str,
        default: i64,
        ends: [i64; 2],
        meaning: &'static str,
    ) -> Self {
        Self::new(name, meaning, Allowed::Between(default, ends))
    }

    pub(crate) const fn one_of(
        name: &'static str,
        default: i64,
        values: &'static [i64],
        meaning: &'static str,
    ) -> Self {
        Self::new(name, meaning, Allowed::OneOf(default, values))
    }

    /// The size of a queue: a power of two, or one less, as the default is.
    pub(crate) const fn depth(
        name: &'static str,
        default: usize,
        ends: [i64; 2],
        meaning: &'static str,
    ) -> Self {
        Self::new(name, meaning, Allowed::Depths(default as i64, ends))
    }

    pub(crate) const fn taps(
        name: &'static str,
        default: &'static [i16],
        most: usize,
        meaning: &'static str,
    ) -> Self {
        Self::new(name, meaning, Allowed::Taps(default, most))
    }

    pub(crate) const fn system(test: fn(&System) -> bool, meaning: &'static str) -> Self {
        Self::new("system", meaning, Allowed::Systems(test))
    }

    pub fn default(&self) -> Value {
        match self.allowed {
            Allowed::Between(n, _) | Allowed::OneOf(n, _) | Allowed::Depths(n, _) => {
                Value::Number(n)
            }
            Allowed::Taps(taps, _) => Value::Taps(taps.into()),
            Allowed::Systems(test) => Value::Name(system_names(test)[0]),
        }
    }

    /// The least and the greatest value of a number.
    pub fn ends(&self) -> Option<[i64; 2]> {
        match self.allowed {
            Allowed::Between(_, ends) | Allowed::Depths(_, ends) => Some(ends),
            Allowed::OneOf(_, values) => Some([*values.first()?, *values.last()?]),
            Allowed::Taps(..) | Allowed::Systems(_) => None,
        }
    }

    /// What it may be, in words.
    pub fn range(&self) -> String {
        match self.allowed {
            Allowed::Between(_, [least, most]) => format!("from {least} to {most}"),
            Allowed::OneOf(_, values) => choices(values),
            Allowed::Systems(test) => choices(&system_names(test)),
            Allowed::Depths(default, [least, most]) => {
                let less = if default % 2 == 1 { "one less than " } else { "" };
                format!("{less}a power of two, from {least} to {most}")
            }
            Allowed::Taps(_, most) => {
                format!("1 to {most} whole numbers from -32768 to 32767, with commas between")
            }
        }
    }

    pub(crate) fn parse(&self, text: &str) -> Option<Value> {
        let number = text.trim().parse::<i64>().ok();
        let number = match self.allowed {
            Allowed::Between(_, [least, most]) => number.filter(|n| (least..=most).contains(n)),
            Allowed::OneOf(_, values) => number.filter(|n| values.contains(n)),
            Allowed::Depths(default, [least, most]) => {
                number.filter(|n| (least..=most).contains(n) && (n + default % 2).count_ones() == 1)
            }
            Allowed::Systems(test) => {
                return system_names(test)
                    .into_iter()
                    .find(|name| *name == text.trim())
                    .map(Value::Name);
            }
            Allowed::Taps(_, most) => {
                let list = text.trim().trim_start_matches('[').trim_end_matches(']');
                let taps = list.split(',').map(|tap| tap.trim().parse().ok());
                let taps: Vec<i16> = taps.collect::<Option<_>>()?;
                return (taps.len() <= most).then_some(Value::Taps(taps));
            }
        };
        number.map(Value::Number)
    }
}

/// The parameters of some blocks, and what follows from them.
pub(crate) struct Adjustable {
    pub blocks: &'static [&'static str],
    pub parameters: &'static [Parameter],
    /// Refuses values that do not go together, and corrects the timing for the rest.
    pub settle: fn(&Parameters, &mut Timing) -> Result<()>,
}

impl Adjustable {
    /// Any values go together, and none changes the timing.
    pub const fn freely(blocks: &'static [&'static str], parameters: &'static [Parameter]) -> Self {
        Self { blocks, parameters, settle: |_, _| Ok(()) }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Parameters {
    /// The tables of PALplus.
    pub coefficients: Coefficients,
    set: BTreeMap<&'static str, Value>,
}

impl Parameters {
    /// The defaults, but for any tables that are given.
    pub fn new(coefficients: Option<Coefficients>) -> Self {
        Self { coefficients: coefficients.unwrap_or_default(), set: BTreeMap::new() }
    }

    pub fn value(&self, parameter: &Parameter) -> Value {
        self.set.get(parameter.name).cloned().unwrap_or_else(|| parameter.default())
    }

    pub(crate) fn set(&mut self, parameter: &Parameter, value: Value) {
        self.set.insert(parameter.name, value);
    }

    pub(crate) fn number<T: TryFrom<i64>>(&self, parameter: &Parameter) -> T {
        match self.value(parameter) {
            Value::Number(number) => number.try_into().ok(),
            _ => None,
        }
        .expect("a parameter is read as a type that holds its range")
    }

    /// The bits of an address in a queue of this depth.
    pub(crate) fn address_bits(&self, depth: &Parameter) -> usize {
        self.number::<usize>(depth).next_power_of_two().ilog2() as usize
    }

    pub(crate) fn taps(&self, parameter: &Parameter) -> Vec<i16> {
        match self.value(parameter) {
            Value::Taps(taps) => taps,
            _ => unreachable!("{} is not a list", parameter.name),
        }
    }

    pub(crate) fn system(&self, parameter: &Parameter) -> System {
        System::named(&self.value(parameter).to_string()).expect("the parameter names a system")
    }
}

/// A block or a design, with the parameters that it is to be built with.
#[derive(Clone)]
pub struct Configured<T> {
    entry: T,
    pub parameters: Parameters,
    /// What it is exported as, if not under its own name.
    pub(crate) alias: Option<String>,
}

impl<T> Configured<T> {
    pub fn new(entry: T) -> Self {
        Self { entry, parameters: Parameters::default(), alias: None }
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
