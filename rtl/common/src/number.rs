//! Integers whose arithmetic means the same in Rust and in Verilog.
//!
//! Signals hold a [`U`] or an [`S`]. Any operator on them gives an [`Int`], which is exact: nothing
//! wraps or loses its sign inside an expression, and `>>` rounds down. `.into()` is the one place
//! where a width changes: it extends by the source's sign, or keeps the low bits. A negative count
//! shifts every bit out. Rust has 64 bits for an [`Int`] and panics beyond them; Verilog has more.

use std::cmp::Ordering;
use std::ops;

use num_traits::{AsPrimitive, CheckedAdd, CheckedMul, CheckedSub};
use rust_hdl_core::prelude::{Bits, Synth, TypeDescriptor, TypeKind, VCDValue, VerilogLiteral};

/// An unsigned integer of `N` bits, at most 62.
#[derive(Clone, Copy, Debug, Default)]
pub struct U<const N: usize>(i64);

/// A two's complement integer of `N` bits, at most 62.
#[derive(Clone, Copy, Debug, Default)]
pub struct S<const N: usize>(i64);

/// The exact value of an expression.
#[derive(Clone, Copy, Debug, Default)]
pub struct Int(pub i64);

/// What `.into()` can make from a number.
pub trait Wrap {
    fn wrap(value: i64) -> Self;
}

impl<const N: usize> Wrap for U<N> {
    fn wrap(value: i64) -> Self {
        Self(value & !(-1_i64).unbounded_shl(N as u32))
    }
}

impl<const N: usize> Wrap for S<N> {
    fn wrap(value: i64) -> Self {
        let spare = 64_usize.saturating_sub(N) as u32;
        Self(value.unbounded_shl(spare).unbounded_shr(spare))
    }
}

impl<const N: usize> Wrap for Bits<N> {
    fn wrap(value: i64) -> Self {
        Self::from(U::<N>::wrap(value).0 as u64)
    }
}

fn exact(value: Option<i64>) -> Int {
    Int(value.expect("an expression needs more than 64 bits"))
}

fn shift_right(value: &i64, count: &i64) -> Option<i64> {
    Some(value.unbounded_shr(u32::try_from(*count).unwrap_or(u32::MAX)))
}

fn shift_left(value: &i64, count: &i64) -> Option<i64> {
    let shifted = value.unbounded_shl(u32::try_from(*count).unwrap_or(u32::MAX));
    (*count < 0 || shift_right(&shifted, count) == Some(*value)).then_some(shifted)
}

macro_rules! operators {
    ([$($generics:tt)*] $type:ty) => {
        operators!(@each [$($generics)*] $type, Add add CheckedAdd::checked_add);
        operators!(@each [$($generics)*] $type, Sub sub CheckedSub::checked_sub);
        operators!(@each [$($generics)*] $type, Mul mul CheckedMul::checked_mul);
        operators!(@each [$($generics)*] $type, Shl shl shift_left);
        operators!(@each [$($generics)*] $type, Shr shr shift_right);
        operators!(@each [$($generics)*] $type, BitAnd bitand |a, b| Some(a & b));
        operators!(@each [$($generics)*] $type, BitOr bitor |a, b| Some(a | b));
        operators!(@each [$($generics)*] $type, BitXor bitxor |a, b| Some(a ^ b));

        impl<$($generics)*> ops::Neg for $type {
            type Output = Int;
            fn neg(self) -> Int {
                0 - self
            }
        }

        impl<$($generics)*> ops::Not for $type {
            type Output = Int;
            fn not(self) -> Int {
                Int(!self.0)
            }
        }

        impl<R: Into<Int> + Copy, $($generics)*> PartialEq<R> for $type {
            fn eq(&self, other: &R) -> bool {
                self.0 == R::into(*other).0
            }
        }

        impl<R: Into<Int> + Copy, $($generics)*> PartialOrd<R> for $type {
            fn partial_cmp(&self, other: &R) -> Option<Ordering> {
                self.0.partial_cmp(&R::into(*other).0)
            }
        }

        impl<$($generics)*> $type {
            /// Resizes. It hides `Into::into`, which cannot go from one width to another.
            pub fn into<T: Wrap>(self) -> T {
                T::wrap(self.0)
            }

            /// `M` bits from `lowest` up.
            pub fn get_bits<const M: usize>(self, lowest: impl Into<Int>) -> U<M> {
                U::wrap((self >> lowest).0)
            }

            pub fn get_bit(self, index: impl Into<Int>) -> bool {
                self.get_bits::<1>(index) == 1
            }

            /// The value, for `match`.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
    (@each [$($generics:tt)*] $type:ty, $trait:ident $method:ident $op:expr) => {
        impl<R: Into<Int>, $($generics)*> ops::$trait<R> for $type {
            type Output = Int;
            fn $method(self, other: R) -> Int {
                exact($op(&self.0, &other.into().0))
            }
        }

        // Only one primitive type may stand on the left, or a literal there would be ambiguous.
        impl<$($generics)*> ops::$trait<$type> for i32 {
            type Output = Int;
            fn $method(self, other: $type) -> Int {
                ops::$trait::$method(Int::from(self), other)
            }
        }
    };
}

operators!([const N: usize] U<N>);
operators!([const N: usize] S<N>);
operators!([] Int);

impl<const N: usize> U<N> {
    /// Whether an odd number of bits is set.
    pub fn xor(self) -> bool {
        self.0.count_ones() % 2 == 1
    }

    /// The same bits, read as two's complement.
    pub fn to_signed_bits(self) -> S<N> {
        S::wrap(self.0)
    }
}

/// The Rust types that a kernel's numbers mix with.
#[doc(hidden)]
pub trait Primitive: AsPrimitive<i64> {}

macro_rules! primitives {
    ($($primitive:ty),+) => { $(impl Primitive for $primitive {})+ };
}

primitives!(bool, u8, i16, u16, i32, u32, u64, usize);

impl<P: Primitive> From<P> for Int {
    fn from(value: P) -> Self {
        Self(value.as_())
    }
}

macro_rules! signal_type {
    ($type:ident, $kind:ident) => {
        impl<const N: usize> From<$type<N>> for Int {
            fn from(value: $type<N>) -> Self {
                Self(value.0)
            }
        }

        impl<P: Primitive, const N: usize> From<P> for $type<N> {
            fn from(value: P) -> Self {
                Self::wrap(value.as_())
            }
        }

        impl<const N: usize> Synth for $type<N> {
            const BITS: usize = N;

            fn descriptor() -> TypeDescriptor {
                let width = crate::chosen::width(N);
                TypeDescriptor {
                    name: format!("{}<{width}>", stringify!($type)),
                    kind: TypeKind::$kind(width),
                }
            }

            fn vcd(self) -> VCDValue {
                Bits::<N>::wrap(self.0).vcd()
            }

            fn verilog(self) -> VerilogLiteral {
                Bits::<N>::wrap(self.0).verilog()
            }
        }
    };
}

signal_type!(U, Bits);
signal_type!(S, Signed);
