//! Colour matrices.

use widecast_spec::levels::{C_SPAN, C_ZERO, Y_BLACK, Y_WHITE};
use widecast_spec::picture::Picture;

use crate::scale::nearest_code;

const Y_SPAN: f32 = (Y_WHITE - Y_BLACK) as f32;

/// The shares of red and blue in luma.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Matrix {
    red: f32,
    blue: f32,
}

impl Matrix {
    pub(crate) const BT601: Self = Self { red: 0.299, blue: 0.114 };
    pub(crate) const BT709: Self = Self { red: 0.2126, blue: 0.0722 };
    pub(crate) const BT2020: Self = Self { red: 0.2627, blue: 0.0593 };
    pub(crate) const SMPTE240: Self = Self { red: 0.212, blue: 0.087 };

    /// What players assume of video that does not say: BT.709 for high definition.
    pub(crate) fn usual(width: usize, height: usize) -> Self {
        if width >= 1280 || height > 625 { Self::BT709 } else { Self::BT601 }
    }

    #[inline(always)]
    pub(crate) fn luma(self, [r, g, b]: [f32; 3]) -> f32 {
        self.red * r + (1.0 - self.red - self.blue) * g + self.blue * b
    }

    /// 10-bit codes from R'G'B' between 0 and 1.
    #[inline(always)]
    pub(crate) fn codes(self, [r, g, b]: [f32; 3]) -> [f32; 3] {
        let y = self.luma([r, g, b]);
        let chroma = |difference: f32, share: f32| {
            f32::from(C_ZERO) + difference * (f32::from(C_SPAN) / (2.0 * (1.0 - share)))
        };
        [f32::from(Y_BLACK) + y * Y_SPAN, chroma(b - y, self.blue), chroma(r - y, self.red)]
    }

    /// R'G'B' from 0 to 1, unclipped, from 10-bit codes.
    #[inline(always)]
    pub(crate) fn rgb(self, [y, cb, cr]: [f32; 3]) -> [f32; 3] {
        let y = (y - f32::from(Y_BLACK)) / Y_SPAN;
        let [pb, pr] = [cb, cr].map(|c| (c - f32::from(C_ZERO)) / f32::from(C_SPAN));
        let (r, b) = (y + 2.0 * (1.0 - self.red) * pr, y + 2.0 * (1.0 - self.blue) * pb);
        [r, (y - self.red * r - self.blue * b) / (1.0 - self.red - self.blue), b]
    }
}

/// Converts a 4:2:2 picture from another matrix. Primaries and transfer are left as they are.
#[vectorised]
pub(crate) fn to_bt601(picture: &mut Picture, from: Matrix) {
    // Grey is the same in every matrix, so only Cb and Cr contribute to the change.
    let grey = [Y_BLACK, C_ZERO, C_ZERO].map(f32::from);
    let [per_cb, per_cr] = [1, 2].map(|component| {
        let mut colour = grey;
        colour[component] += 256.0;
        let converted = Matrix::BT601.codes(from.rgb(colour));
        [0, 1, 2].map(|i| (converted[i] - grey[i]) / 256.0)
    });
    let width = picture.cb.width();
    let mut luma_change = vec![0f32; width + 1];
    for row in 0..picture.y.height() {
        let chroma = picture.cb.row_mut(row).iter_mut().zip(picture.cr.row_mut(row));
        for ((cb, cr), change) in chroma.zip(&mut luma_change) {
            let (pb, pr) = (f32::from(*cb - C_ZERO), f32::from(*cr - C_ZERO));
            *change = per_cb[0] * pb + per_cr[0] * pr;
            *cb = nearest_code(grey[1] + per_cb[1] * pb + per_cr[1] * pr);
            *cr = nearest_code(grey[2] + per_cb[2] * pb + per_cr[2] * pr);
        }
        luma_change[width] = luma_change[width - 1];
        let changes = luma_change.iter().zip(&luma_change[1..]);
        for ([even, odd], (here, next)) in
            picture.y.row_mut(row).as_chunks_mut().0.iter_mut().zip(changes)
        {
            *even = nearest_code(f32::from(*even) + here);
            *odd = nearest_code(f32::from(*odd) + (here + next) / 2.0);
        }
    }
}
