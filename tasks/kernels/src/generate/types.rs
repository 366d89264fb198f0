//! The types of signals, as `ports.rs` defines them.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Bit,
    U(u32),
    S(u32),
    Bits(u32),
    /// Its states are called A, B and so on.
    State(&'static str, usize),
    Struct(&'static str, &'static [(&'static str, Type)]),
}

pub const MODE: Type = Type::State("Mode", 4);
pub const PHASE: Type = Type::State("Phase", 5);
pub const SOLO: Type = Type::Struct("Solo", &[("only", Type::S(9))]);
pub const PAIR: Type =
    Type::Struct("Pair", &[("a", Type::U(5)), ("b", Type::S(7)), ("f", Type::Bit)]);
pub const NEST: Type = Type::Struct("Nest", &[("inner", PAIR), ("mode", MODE), ("n", Type::U(3))]);

/// A signal or a field of one, as a kernel reads or writes it. `#` stands for any index.
pub type Place = (String, Type);

/// A place, and every field within it.
pub fn with_fields(place: Place) -> Vec<Place> {
    let Type::Struct(_, fields) = place.1 else { return vec![place] };
    let fields =
        fields.iter().flat_map(|(name, of)| with_fields((format!("{}.{name}", place.0), *of)));
    fields.chain([place.clone()]).collect()
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bit => write!(f, "Bit"),
            Self::U(bits) => write!(f, "U<{bits}>"),
            Self::S(bits) => write!(f, "S<{bits}>"),
            Self::Bits(bits) => write!(f, "Bits<{bits}>"),
            Self::State(name, _) | Self::Struct(name, _) => write!(f, "{name}"),
        }
    }
}
