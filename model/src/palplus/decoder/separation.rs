//! Colour Plus decoding. The subcarrier is inverted between the lines of a pair, so in the shared
//! band their half-difference is chroma. Their half-sum is luma where nothing moves, and the
//! difference between the two fields' chroma where something does.

use widecast_spec::levels::{C_SPAN, U_PER_CB, V_PER_CR, Y_BLACK, Y_WHITE};
use widecast_spec::pal::CARRIER_BITS;
use widecast_spec::palplus::{
    Coefficients, DIRECT_LEVEL, FADED_LEVEL, Format, TAP_BITS, complement,
};
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::raster::PICTURE_WIDTH;

use super::FRACTION_BITS;
use super::levels::{ReceivedLevels, active};
use crate::component::CHROMA_WIDTH;
use crate::dsp::{Fir, Line, Rounding, combine, merge, product};
use crate::pal::Carrier;
use crate::palplus::motion::SampleLevels;
use crate::palplus::{Chroma, TAPS};

const CHROMA_TAP_BITS: u32 = 13;

/// A frame separated as if nothing moved.
pub(super) struct Still {
    colour_frame: usize,
    /// With [`FRACTION_BITS`] fractional bits.
    y: Plane,
    /// One row for each pair, in BT.601 codes.
    pub chroma: Chroma,
}

/// A frame after motion adaptation.
pub(super) struct Adapted<'a> {
    still: &'a Still,
    /// For each pair, where its rows are in `y` and in `chroma`, if they are not those of `still`.
    places: Vec<[Option<usize>; 2]>,
    y: Plane,
    chroma: Chroma,
}

impl Adapted<'_> {
    pub fn y(&self, row: usize) -> &[i16] {
        self.places[row / 2][0].map_or(self.still.y.row(row), |place| self.y.row(place + row % 2))
    }

    /// Cb is 0, and Cr is 1.
    pub fn chroma(&self, c: usize, row: usize) -> &[i16] {
        let own = |place: usize| self.chroma[c].row(place + row % 2);
        self.places[row / 2][1].map_or(self.still.chroma[c].row(row / 2), own)
    }
}

pub(super) struct Separator {
    high_pass: Fir,
    /// The low-pass times the gain from a demodulator's product: to Cb, to Cr, and to Cr on the
    /// lines where V is inverted.
    chroma: [Fir; 3],
}

impl Separator {
    pub fn new(tables: &Coefficients) -> Self {
        let chroma = [U_PER_CB, V_PER_CR, -V_PER_CR].map(|share| {
            let gain = 2.0 * f64::from(C_SPAN) / f64::from(Y_WHITE - Y_BLACK) / share;
            let gain = gain * f64::from(1 << (CHROMA_TAP_BITS - TAP_BITS - FRACTION_BITS));
            let scaled = |&tap: &i16| (f64::from(tap) * gain).round() as i16;
            let taps: Vec<_> = tables.decoder_chroma.iter().map(scaled).collect();
            Fir::decimating(&taps, 2, Rounding::drop(CHROMA_TAP_BITS))
        });
        Self { high_pass: Fir::new(&complement(&tables.decoder_band_split), TAPS), chroma }
    }

    pub fn still(&self, frame: &SignalFrame, levels: ReceivedLevels, format: Format) -> Still {
        let (colour_frame, mut rows) =
            (frame.colour_frame, Rows::with_room(format.rows(), format.rows() / 2));
        for n in 0..format.rows() / 2 {
            let row = |row| levels.row(frame.line(format.line(row)));
            let (upper, lower) = (row(2 * n), row(2 * n + 1));
            let difference = combine(&lower, &upper, |lower, upper| mean(lower, -upper));
            let carrier = Carrier::in_order(colour_frame, format.line(2 * n + 1));
            for c in 0..2 {
                rows.chroma[c].extend_from_slice(&self.demodulate(&difference, &carrier, c));
            }
            let modulated = self.high_pass.apply(&difference);
            rows.y.extend_from_slice(&combine(&upper, &modulated, i16::saturating_add));
            rows.y.extend_from_slice(&combine(&lower, &modulated, i16::saturating_sub));
        }
        let (y, chroma) = rows.into_planes();
        Still { colour_frame, y, chroma }
    }

    /// Where colour moves, the half-sum leaves luma and joins chroma.
    pub fn adapt<'a>(&self, still: &'a Still, levels: &Plane, format: Format) -> Adapted<'a> {
        let mut rows = Rows::with_room(format.rows(), format.rows());
        let pair = |n: usize| {
            let highest = levels.row(n).iter().fold(0, |highest, &level| level.max(highest));
            if highest == 0 {
                return [None; 2];
            }
            let direct = highest >= DIRECT_LEVEL;
            let places = [
                Some(rows.y.len() / PICTURE_WIDTH),
                direct.then_some(rows.chroma[0].len() / CHROMA_WIDTH),
            ];
            let (levels, y) =
                (SampleLevels::new(levels.row(n)), [2 * n, 2 * n + 1].map(|row| still.y.row(row)));
            let sum = combine(y[0], y[1], mean);
            // The high band times 1 - L.
            let mut faded = self.high_pass.apply(&sum);
            merge(&mut faded, &levels.luma, |high, level| product(high, level.min(FADED_LEVEL), 2));
            for y in y {
                rows.y.extend_from_slice(&combine(y, &faded, i16::saturating_sub));
            }
            let carrier = Carrier::of(still.colour_frame, format.line(2 * n + 1));
            for c in (0..2).filter(|_| direct) {
                let (averaged, mut change) =
                    (still.chroma[c].row(n), self.demodulate(&sum, &carrier, c));
                merge(&mut change, &levels.chroma, |change, level| {
                    change * i16::from(level >= DIRECT_LEVEL)
                });
                rows.chroma[c].extend_from_slice(&combine(averaged, &change, i16::saturating_sub));
                rows.chroma[c].extend_from_slice(&combine(averaged, &change, i16::saturating_add));
            }
            places
        };
        let places = (0..format.rows() / 2).map(pair).collect();
        let (y, chroma) = rows.into_planes();
        Adapted { still, places, y, chroma }
    }

    /// Cb (0) or Cr (1) at the even columns.
    fn demodulate(&self, signal: &[i16], carrier: &Carrier, c: usize) -> Line {
        let axis = active([carrier.sin, carrier.cos][c]);
        let products = combine(signal, axis, |signal, axis| product(signal, axis, CARRIER_BITS));
        self.chroma[c + usize::from(c == 1 && carrier.v_sign < 0)].take(&products, CHROMA_WIDTH)
    }
}

/// Planes that grow a row at a time.
struct Rows {
    y: Vec<i16>,
    chroma: [Vec<i16>; 2],
}

impl Rows {
    fn with_room(luma_rows: usize, chroma_rows: usize) -> Self {
        let chroma = [(); 2].map(|()| Vec::with_capacity(chroma_rows * CHROMA_WIDTH));
        Self { y: Vec::with_capacity(luma_rows * PICTURE_WIDTH), chroma }
    }

    fn into_planes(self) -> (Plane, Chroma) {
        (Plane::new(PICTURE_WIDTH, self.y), self.chroma.map(|rows| Plane::new(CHROMA_WIDTH, rows)))
    }
}

/// Rounded, and with no carry to lose.
#[inline(always)]
pub(super) fn mean(a: i16, b: i16) -> i16 {
    (a | b) - ((a ^ b) >> 1)
}
