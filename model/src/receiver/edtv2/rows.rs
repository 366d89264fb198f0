//! Arithmetic on the rows of a letterbox, which run on beyond each of its edges.

use widecast_spec::edtv2::LETTERBOX_ROWS;
use widecast_spec::edtv2::filters::Filter;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::edtv2::SHARE_BITS;
use widecast_spec::receiver::edtv2::program::{FIRST_FED, MADE_ROWS};

use crate::dsp::round;
use crate::receiver::filter;

/// Columns either side of the picture, into which the filters ring.
pub(super) const MARGIN: usize = 32;
pub(super) const WIDTH: usize = PICTURE_WIDTH + 2 * MARGIN;
const END_FED: isize = (LETTERBOX_ROWS + MADE_ROWS) as isize;

/// Every row that is fed to the filters. What comes of those before and after is never shown.
pub(super) struct Rows(Vec<Vec<i16>>);

impl Rows {
    pub fn by_row(row: impl FnMut(isize) -> Vec<i16>) -> Self {
        Self((FIRST_FED..END_FED).map(row).collect())
    }

    /// `row` gives what makes each sample of a row from its place.
    pub fn new<F: Fn(usize) -> i32>(row: impl Fn(isize) -> F) -> Self {
        Self::by_row(|n| (0..WIDTH).map(row(n)).map(|sample| sample as i16).collect())
    }

    pub fn row(&self, row: isize) -> &[i16] {
        &self.0[(row.clamp(FIRST_FED, END_FED - 1) - FIRST_FED) as usize]
    }

    /// A row's samples, widened for arithmetic.
    pub fn at(&self, row: isize) -> impl Fn(usize) -> i32 + use<'_> {
        let row = self.row(row);
        move |n| row[n].into()
    }

    /// Along each row, with a gain of 2 to the power `shift`, and held to so many signed bits.
    pub fn filter<const N: usize>(&self, by: &Filter<N>, shift: i32, bits: u32) -> Self {
        Self::by_row(|n| filter(self.row(n), &by.taps, by.bits.strict_sub_signed(shift), bits))
    }
}

/// A share of the way from one sample to another.
pub(super) fn mix(share: i32, to: i32, from: i32) -> i32 {
    from + round((to - from) * share, SHARE_BITS)
}

/// Between two samples.
pub(super) fn mean(a: i32, b: i32) -> i32 {
    round(a + b, 1)
}
