//! The lines of the field-blanking interval, shown above the picture.

use widecast_model::plain::nearest;
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::frame::Frame;
use crate::resample::Resampler;

/// In each field. They make 608 or 512 rows, as in SMPTE D-10.
const LINES: usize = 16;
/// Luma at blanking and at white, and no colour.
const BLACK: f32 = 64.0;
const WHITE: f32 = 940.0;
const NEUTRAL: i16 = 512;
/// The columns of line 23 that hold 625-line signalling, and no picture.
const WSS_COLUMNS: usize = 400;

/// Each field's last lines before the picture, and its first of the picture, as luma.
pub struct BlankingLines {
    standard: Standard,
    fields: [Vec<Vec<i16>>; 2],
}

/// Takes them from frames.
pub struct BlankingReader(Resampler);

impl Default for BlankingReader {
    fn default() -> Self {
        Self(Resampler::new(1.0))
    }
}

impl BlankingReader {
    pub fn read(&self, frame: &Frame) -> BlankingLines {
        let (standard, system, reach) = (frame.standard, frame.system, self.0.reach());
        let step = system.raster.line_samples as f64 / standard.bt601().line_samples as f64;
        let start = standard.first_picture_sample() as f64 * step - system.sample_offset;
        let (blanking, white) = (system.levels.blanking, system.levels.white);
        let gain = (WHITE - BLACK) / f32::from(white - blanking);
        let row = |field: usize, line: usize| {
            let (mut codes, mut levels) =
                (frame.field_line(field, line).unwrap_or_default(), [0.0; PICTURE_WIDTH]);
            codes.resize(system.raster.line_samples + reach, blanking);
            self.0.run(&codes, start, step, &mut levels);
            let luma = |level: f32| (level - f32::from(blanking)) * gain + BLACK;
            levels.map(|level| nearest(luma(level).clamp(4.0, 1019.0))).to_vec()
        };
        let [top, _] = standard.first_picture_lines();
        let fields = [0, 1].map(|field| (top - LINES..=top).map(|line| row(field, line)).collect());
        BlankingLines { standard, fields }
    }
}

impl BlankingLines {
    /// Puts them above a frame's pictures: one interlaced, or one for each field.
    pub fn put_above(&self, pictures: &mut [Picture]) {
        let interlaced = pictures.len() == 1;
        for (number, picture) in pictures.iter_mut().enumerate() {
            let per_line = if picture.y.height() < self.standard.picture_rows() { 1 } else { 2 };
            let field = |row: usize| &self.fields[if interlaced { row % 2 } else { number % 2 }];
            let rows = (0..LINES * per_line).flat_map(|row| &field(row)[row / per_line]);
            if self.standard == Standard::Lines625 && number == 0 {
                let signalling = &self.fields[0][LINES][..WSS_COLUMNS];
                picture.y.row_mut(0)[..WSS_COLUMNS].copy_from_slice(signalling);
                for plane in [&mut picture.cb, &mut picture.cr] {
                    plane.row_mut(0)[..WSS_COLUMNS / 2].fill(NEUTRAL);
                }
            }
            picture.y =
                Plane::new(PICTURE_WIDTH, rows.chain(picture.y.samples()).copied().collect());
            for plane in [&mut picture.cb, &mut picture.cr] {
                let above = vec![NEUTRAL; LINES * per_line * plane.width()];
                *plane = Plane::new(plane.width(), [&above, plane.samples()].concat());
            }
        }
    }
}
