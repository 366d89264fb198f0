//! Helper demodulation, equalisation and expansion.

use std::ops::Range;

use widecast_spec::pal::CARRIER_BITS;
use widecast_spec::palplus::inverse::{EQUALISER_BITS, equaliser};
use widecast_spec::palplus::reference::{BURST_LINE, WHITE_LINE};
use widecast_spec::palplus::{Coefficients, Compander, HELPER_ROWS, Mode, helper_line};
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::raster::PICTURE_WIDTH;

use super::FRACTION_BITS;
use super::levels::{GAIN_BITS, ReceivedLevels, active};
use crate::dsp::{Fir, Line, Rounding, merge, plane_of_rows, product, sum_of};
use crate::pal::Carrier;
use crate::palplus::helper::Curve;
use crate::palplus::{FIRST_SAMPLE, TAPS};

/// Carrier peaks that the expander tells apart: up to 256 codes, well past the limit of 109.
const EXPANDER_ENTRIES: usize = 256 << FRACTION_BITS;
/// Black beside the references, clear of the equaliser's reach from any edge.
const QUIET: [(usize, Range<usize>); 2] = [(BURST_LINE, 545..655), (WHITE_LINE, 160..240)];

pub(super) struct HelperDecoder {
    equaliser: Fir,
    /// By mode.
    expanders: [Curve<{ 2 * EXPANDER_ENTRIES }>; 2],
    /// The encoder's prefilter. Whatever the expander puts above its band is distortion.
    band_limit: Fir,
}

impl HelperDecoder {
    pub fn new(tables: &Coefficients) -> Self {
        let expander = |compander: &Compander| {
            let one = f64::from(1 << FRACTION_BITS);
            let entry =
                |peak| (compander.inverse(peak as f64 / one) * one).round().min(8191.0) as i16;
            Curve::new(&(0..EXPANDER_ENTRIES).map(entry).collect::<Vec<_>>())
        };
        Self {
            equaliser: Fir::new(
                &equaliser(&tables.helper_in_phase),
                Rounding::drop(EQUALISER_BITS),
            ),
            expanders: tables.companders.each_ref().map(expander),
            band_limit: Fir::new(&tables.helper_prefilter, TAPS),
        }
    }

    /// The helper band, in BT.601 codes with [`FRACTION_BITS`] fractional bits.
    pub fn rows(&self, frame: &SignalFrame, levels: ReceivedLevels, mode: Mode) -> Plane {
        // The quieter of two stretches of black, in case something has been put in the other.
        let noise = QUIET.map(|(line, samples)| {
            let row = self.baseband(frame, levels, line);
            let quiet = &row[samples.start - FIRST_SAMPLE..samples.end - FIRST_SAMPLE];
            quiet.iter().map(|&sample| power(sample)).sum::<i32>() / quiet.len() as i32
        });
        let noise = noise[0].min(noise[1]);
        plane_of_rows(PICTURE_WIDTH, HELPER_ROWS, |row, out| {
            let mut row = self.baseband(frame, levels, helper_line(row));
            if noise >= power(1 << FRACTION_BITS) {
                suppress_noise(noise, &mut row);
            }
            self.expanders[mode as usize].apply(&mut row);
            self.band_limit.fill(&row, out);
        })
    }

    /// The carrier's peak along a line, as the compander left it.
    fn baseband(&self, frame: &SignalFrame, levels: ReceivedLevels, line: usize) -> Line {
        let (carrier, [sin, cos]) =
            (Carrier::in_order(frame.colour_frame, line), levels.helper_axis);
        let axes = [(sin, active(carrier.sin)), (cos, active(carrier.cos))];
        let mut products = sum_of(&axes, Rounding::drop(GAIN_BITS));
        // The product holds half of the peak.
        merge(&mut products, &levels.row(frame.line(line)), |axis, signal| {
            product(signal, axis, CARRIER_BITS - 1)
        });
        self.equaliser.apply(&products)
    }
}

fn power(sample: i16) -> i32 {
    i32::from(sample).pow(2).min(EXPANDER_ENTRIES.pow(2) as i32)
}

/// Scales each sample by the share of the power around it that is not noise. Most of the helper is
/// silent, and equalising and expanding its noise would otherwise cost more than it adds.
fn suppress_noise(noise: i32, row: &mut [i16]) {
    const WINDOW: usize = 33;
    let mut sums = [0; PICTURE_WIDTH + WINDOW];
    for i in 1..sums.len() {
        sums[i] = sums[i - 1]
            + (i - 1).checked_sub(WINDOW / 2).and_then(|n| row.get(n)).map_or(0, |&s| power(s));
    }
    // Twice the noise, since both estimates wander.
    let floor = i64::from(2 * noise) * WINDOW as i64;
    for (i, sample) in row.iter_mut().enumerate() {
        let local = i64::from(sums[i + WINDOW] - sums[i]);
        *sample =
            if local > floor { (i64::from(*sample) * (local - floor) / local) as i16 } else { 0 };
    }
}
