//! PALplus: the parts, and the whole encoder.

pub mod parts;
pub mod whole;
