//! Helper demodulation, equalisation, fading and expansion.

use widecast_spec::palplus::inverse::{EQUALISER_BITS, equaliser};
use widecast_spec::palplus::{Coefficients, TAP_BITS};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::burst::METER_PEAK;
use widecast_spec::receiver::palplus::{
    FADE_BITS, HELPER_BITS, HELPER_ENTRIES, LOCAL_COLUMNS, LOCAL_STEP_BITS, QUIET_COLUMNS,
    ROW_BITS, expander, fades, logarithms,
};
use widecast_spec::receiver::{PHASE_BITS, carriers};

use super::recorder::StoredFrame;
use super::recorder::scaled;
use crate::dsp::{fir, round};
use crate::receiver::demodulator::axes;
use crate::receiver::filter;

/// Zeros either side of a row, into which its filters ring.
const MARGIN: usize = 48;

pub(super) struct HelperDecoder {
    carriers: Vec<[i16; 2]>,
    equaliser: Vec<i16>,
    logarithms: Vec<i16>,
    fades: Vec<i16>,
    /// By mode.
    expanders: [Vec<i16>; 2],
    band_limit: Vec<i16>,
}

impl HelperDecoder {
    pub fn new(tables: &Coefficients) -> Self {
        Self {
            carriers: carriers([METER_PEAK; 2]),
            equaliser: equaliser(&tables.helper_in_phase),
            logarithms: logarithms(),
            fades: fades(),
            expanders: tables.companders.each_ref().map(expander),
            band_limit: tables.helper_prefilter.clone(),
        }
    }

    /// The logarithm of the noise, from a line that is black where it is measured.
    pub fn noise(&self, frame: &StoredFrame, line: usize) -> i16 {
        let (_, sizes) = self.baseband(frame, line);
        QUIET_COLUMNS.iter().map(|column| sizes[MARGIN + column]).sum::<i16>() >> 2
    }

    pub fn row(&self, frame: &StoredFrame, line: usize, film: bool, noise: i16) -> Vec<i16> {
        let (baseband, sizes) = self.baseband(frame, line);
        let expand = |(&sample, &size): (&i16, &i16)| {
            let fade = self.fades[(size - noise).clamp(0, self.fades.len() as i16 - 1) as usize];
            let faded = round(i32::from(sample.abs()) * i32::from(fade), FADE_BITS) as usize;
            sample.signum() * self.expanders[usize::from(film)][faded.min(HELPER_ENTRIES - 1)]
        };
        let expanded: Vec<i16> = baseband.iter().zip(&sizes).map(expand).collect();
        filter(&expanded, &self.band_limit, TAP_BITS, ROW_BITS)[MARGIN..][..PICTURE_WIDTH].to_vec()
    }

    /// The carrier's peak along a line, and the logarithm of its local size.
    fn baseband(&self, frame: &StoredFrame, line: usize) -> (Vec<i16>, Vec<i16>) {
        let (stored, mut products) = (&frame.lines[line], vec![0; PICTURE_WIDTH + 2 * MARGIN]);
        for (column, level) in scaled(stored, frame.helper_gain).into_iter().enumerate() {
            let phase = (stored.phase(column) + frame.helper_phase).rem_euclid(1 << PHASE_BITS);
            let [sin, _] = axes(&self.carriers, phase, false);
            // The product holds half of the peak.
            products[MARGIN + column] = round(i32::from(level) * i32::from(sin), 9) as i16;
        }
        let baseband = filter(&products, &self.equaliser, EQUALISER_BITS, HELPER_BITS);
        let sizes: Vec<i16> = baseband.iter().map(|sample| sample.abs()).collect();
        let local = fir(&sizes, &[1; LOCAL_COLUMNS], LOCAL_STEP_BITS);
        let logarithm = |&sum: &i16| self.logarithms[(sum as usize).min(HELPER_ENTRIES - 1)];
        (baseband, local.iter().map(logarithm).collect())
    }
}
