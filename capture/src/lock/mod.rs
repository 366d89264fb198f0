//! Locking to a signal: from samples to the place, level and colour phase of every line.

mod burst;
mod clock;
mod colour;
mod drift;
mod framed;
mod framer;
mod gain;
mod levels;
mod probe;
mod pulses;
mod smooth;
mod timebase;
mod walk;

pub use burst::Burst;
pub(crate) use burst::{burst_phase, centre_us};
pub(crate) use clock::Clock;
pub(crate) use colour::{colour_systems, on_raster_of, recognise, same_colour};
pub(crate) use framed::{Field, Framed, MARGIN, Next};
pub(crate) use framer::Framer;
pub(crate) use probe::probe;
pub use timebase::Lock;
pub(crate) use timebase::{Located, SyncShape, TimeBase};
pub(crate) use walk::walk_again;
pub(crate) use widecast_model::plain::line_phase;

/// The value that `share` of them lie below, or zero if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return 0.0;
    }
    let rank = (share * values.len() as f64) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// Zero if there are none.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, n), x| (sum + x, n + 1.0));
    sum / f64::max(count, 1.0)
}
