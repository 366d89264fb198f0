//! Integer arithmetic on lines, vectorised for the processor found at run time.

mod band;
mod converter;
mod dot;
mod filter;
mod gate;
mod line;
mod resampler;
mod rounding;
mod rows;
mod samples;
#[cfg(target_arch = "x86_64")]
mod simd;
mod sum;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use band::{filtered, ramped};
pub(crate) use converter::{Converter, whole_taps};
pub use dot::dot_products;
pub(crate) use filter::Fir;
pub(crate) use gate::{gate, power};
pub use line::Line;
pub use resampler::Resampler;
pub(crate) use rounding::{ANY_SAMPLE, product, products};
pub use rounding::{Rounding, round};
pub(crate) use rows::{new_row, plane_of_rows};
pub(crate) use samples::{apply, combine, every_other, interleave, look_up, map, merge, update};
use sum::block_sums;
pub(crate) use sum::sum_of;
pub use sum::{fir, weighted_sum};
pub use terms::RUN;
pub(crate) use widecast_spec::machine::prefetch;
