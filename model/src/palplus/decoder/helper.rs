//! Helper demodulation, equalisation and expansion.

use widecast_spec::levels;
use widecast_spec::pal::CARRIER_BITS;
use widecast_spec::palplus::inverse::{EQUALISER_BITS, equaliser};
use widecast_spec::palplus::{
    COMPANDER_ENTRIES, Coefficients, Compander, HELPER_ROWS, Mode, helper_line,
};
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::raster::PICTURE_WIDTH;

use super::FRACTION_BITS;
use super::levels::{GAIN_BITS, ReceivedLevels, active};
use super::noise;
use crate::dsp::{Fir, Line, Rounding, gate, merge, plane_of_rows, product, round, sum_of};
use crate::pal::Carrier;
use crate::palplus::TAPS;
use crate::palplus::helper::Curve;

/// Carrier peaks that the expander tells apart: up to 256 codes, well past the limit of 109.
const EXPANDER_ENTRIES: usize = 256 << FRACTION_BITS;
/// A row whose carrier stays under this peak has lost no harmonics that matter.
const BENT_PEAK: u16 = 32 << FRACTION_BITS;
/// Rounds of restoring them. More gain nothing.
const ROUNDS: usize = 2;

pub(super) struct HelperDecoder {
    shaping: Fir,
    equaliser: Fir,
    /// By mode.
    companders: [Curve<{ 2 * (COMPANDER_ENTRIES << FRACTION_BITS) }>; 2],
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
        let compander = |compander: &Compander| {
            let (table, steps) = (compander.table(), 1 << FRACTION_BITS);
            let entry = |x: usize| {
                let near = (x..x + steps).map(|x| table[(x / steps).min(table.len() - 1)]);
                round(near.map(i32::from).sum(), levels::FRACTION_BITS) as i16
            };
            Curve::new(&Vec::from_iter((0..table.len() * steps).map(entry)))
        };
        Self {
            shaping: Fir::new(&tables.helper_in_phase, TAPS),
            companders: tables.companders.each_ref().map(compander),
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
        let noise = noise::measure(|line| self.baseband(frame, levels, line));
        plane_of_rows(PICTURE_WIDTH, HELPER_ROWS, |row, out| {
            let mut received = self.baseband(frame, levels, helper_line(row));
            // Equalising and expanding the noise would cost more than the helper adds.
            gate(noise, &mut received);
            let mut row = self.expand(Line::of(&received), mode);
            let peak = received.iter().fold(0, |peak, sample| sample.unsigned_abs().max(peak));
            for _ in 0..if peak < BENT_PEAK { 0 } else { ROUNDS } {
                row = self.expand(self.with_harmonics(&received, row, mode), mode);
            }
            out.copy_from_slice(&row);
        })
    }

    fn expand(&self, mut peaks: Line, mode: Mode) -> Line {
        self.expanders[mode as usize].apply(&mut peaks);
        self.band_limit.apply(&peaks)
    }

    /// The expander needs the compander's harmonics, and the channel has cut them off. This gives
    /// `received` those that an estimate of the helper would have lost.
    fn with_harmonics(&self, received: &[i16], mut estimate: Line, mode: Mode) -> Line {
        self.companders[mode as usize].apply(&mut estimate);
        let passed = self.equaliser.apply(&self.shaping.apply(&estimate));
        merge(&mut estimate, &passed, i16::saturating_sub);
        merge(&mut estimate, received, i16::saturating_add);
        estimate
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
