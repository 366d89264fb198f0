//! The hardware receivers, from an ADC's codes to 4:2:2.
//!
//! They are causal and in fixed point. Unlike the other models they have loops, so they take a
//! stream in order. Each says what comes out at every ADC sample.

mod comb;
mod demodulator;
mod edtv2;
mod front_end;
mod meter;
mod palplus;
mod plain;
mod stored;

pub use edtv2::{Edtv2Receiver, WideFraming, WidePixel};
pub use front_end::{FrontEnd, Sample};
pub use palplus::{Framing, PalplusReceiver, Pixel};
pub use plain::{Component, PlainReceiver};

/// The nearest number that has so many signed bits.
fn saturate(value: i32, bits: u32) -> i32 {
    value.clamp(-1 << (bits - 1), (1 << (bits - 1)) - 1)
}

/// The signed number that has the same low bits.
fn wrap(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}

/// A filter, whose outputs are held to so many signed bits.
fn filter(samples: &[i16], taps: &[i16], fraction_bits: u32, bits: u32) -> Vec<i16> {
    let mut filtered = crate::dsp::fir(samples, taps, fraction_bits);
    filtered.iter_mut().for_each(|x| *x = saturate((*x).into(), bits) as i16);
    filtered
}

/// Sample `n + offset` of a stream that has zeros beyond its ends.
fn near(samples: &[i16], n: usize, offset: isize) -> i32 {
    samples.get(n.wrapping_add_signed(offset)).map_or(0, |&sample| sample.into())
}
