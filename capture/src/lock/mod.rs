//! Locking to a signal: from samples to the place, level and colour phase of every line.

mod burst;
mod colour;
mod framer;
mod probe;
mod pulses;
mod smooth;
mod timebase;

pub use burst::Burst;
pub(crate) use burst::{burst_phase, centre_us};
pub(crate) use colour::{colour_systems, on_raster_of, recognise, same_colour};
pub(crate) use framer::Framer;
pub(crate) use probe::probe;
pub use timebase::Lock;
pub(crate) use timebase::{Located, TimeBase};
pub(crate) use widecast_model::plain::line_phase;

/// Samples that a [`Framed`] holds, at least, before its first line and after its last.
pub(crate) const MARGIN: usize = 2048;

/// The samples of one frame, and roughly where its lines start.
pub(crate) struct Framed {
    pub samples: Vec<i16>,
    /// Chrominance that was recorded apart, sample for sample.
    pub chroma: Option<Vec<i16>>,
    /// 0H of each line and of the line after the last, within `samples`.
    pub starts: Vec<f64>,
    /// Whether each of those was seen, rather than assumed.
    pub seen: Vec<bool>,
}

/// What a stream holds next.
pub(crate) enum Next {
    /// A frame, and what is wrong with it.
    Frame(Framed, Option<String>),
    /// A stretch with no frame in it, as long as this many.
    Gap(u64, String),
    /// The end, and what was left over.
    End(Option<String>),
}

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
