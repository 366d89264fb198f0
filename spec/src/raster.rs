//! The interlaced rasters of BT.470, BT.601 and SMPTE 244M, and positions within them.

/// Luma samples in a BT.601 active line.
pub const PICTURE_WIDTH: usize = 720;

/// A line count, with its frame rate. Colour belongs to a `System`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Standard {
    Lines625,
    Lines525,
}

impl Standard {
    pub const fn lines(self) -> usize {
        match self {
            Self::Lines625 => 625,
            Self::Lines525 => 525,
        }
    }

    /// Frames a second, as numerator and denominator.
    pub const fn frame_rate(self) -> (u32, u32) {
        match self {
            Self::Lines625 => (25, 1),
            Self::Lines525 => (30_000, 1001),
        }
    }

    /// The first whole line of the second field.
    pub const fn second_field_line(self) -> usize {
        self.lines() / 2 + 2
    }

    /// Rows in a picture.
    pub const fn picture_rows(self) -> usize {
        match self {
            Self::Lines625 => 576,
            Self::Lines525 => 480,
        }
    }

    /// The lines that carry picture rows 0 and 1.
    pub const fn first_picture_lines(self) -> [usize; 2] {
        match self {
            Self::Lines625 => [23, 336],
            Self::Lines525 => [23, 286],
        }
    }

    /// BT.601 samples from 0H to picture column 0.
    pub const fn first_picture_sample(self) -> usize {
        match self {
            Self::Lines625 => 132,
            Self::Lines525 => 122,
        }
    }

    /// The line that carries a picture row.
    pub const fn line_of_row(self, row: usize) -> usize {
        self.first_picture_lines()[row % 2] + row / 2
    }

    /// The picture row that a line carries, if any.
    pub fn row_of_line(self, line: usize) -> Option<usize> {
        let field = usize::from(line >= self.second_field_line());
        let row = 2 * line.checked_sub(self.first_picture_lines()[field])? + field;
        (row < self.picture_rows()).then_some(row)
    }

    /// The 13.5 MHz raster of component video.
    pub const fn bt601(self) -> Raster {
        let line_samples = match self {
            Self::Lines625 => 864,
            Self::Lines525 => 858,
        };
        Raster { standard: self, line_samples }
    }
}

/// A scanning standard sampled at a whole number of samples a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raster {
    pub standard: Standard,
    pub line_samples: usize,
}

impl Raster {
    pub const fn frame_samples(self) -> usize {
        self.line_samples * self.standard.lines()
    }

    pub const fn sample_rate_hz(self) -> f64 {
        let (frames, seconds) = self.standard.frame_rate();
        self.frame_samples() as f64 * frames as f64 / seconds as f64
    }
}

/// A raster whose fields are counted through a colour sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequence {
    pub raster: Raster,
    pub frames: usize,
}

impl Sequence {
    pub const fn new(raster: Raster, frames: usize) -> Self {
        Self { raster, frames }
    }

    /// The position of a beat, counted from the start of the sequence.
    pub const fn position(self, beat: usize) -> Position {
        let Raster { standard, line_samples } = self.raster;
        let frame = beat / self.raster.frame_samples() % self.frames;
        let line = beat / line_samples % standard.lines() + 1;
        let field = 2 * frame + (line >= standard.second_field_line()) as usize;
        Position { field, line, sample: beat % line_samples }
    }
}

/// Where a beat lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// Field in the colour sequence, from 0. The standards count from 1.
    pub field: usize,
    /// Line as the standard numbers it, from 1.
    pub line: usize,
    /// Sample, from 0 at 0H or at the first sample after it.
    pub sample: usize,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_and_lines_map_both_ways() {
        assert_eq!(
            [0, 1, 574, 575].map(|r| Standard::Lines625.line_of_row(r)),
            [23, 336, 310, 623]
        );
        assert_eq!(
            [0, 1, 478, 479].map(|r| Standard::Lines525.line_of_row(r)),
            [23, 286, 262, 525]
        );
        for standard in [Standard::Lines625, Standard::Lines525] {
            let rows: Vec<_> =
                (1..=standard.lines()).filter_map(|l| standard.row_of_line(l)).collect();
            assert_eq!(rows.len(), standard.picture_rows());
            assert!(rows.iter().all(|&r| standard.row_of_line(standard.line_of_row(r)) == Some(r)));
        }
    }

    #[test]
    fn sample_rates_are_the_standards() {
        assert_eq!(Standard::Lines625.composite().sample_rate_hz(), 13.5e6);
        assert_eq!(Standard::Lines525.bt601().sample_rate_hz(), 13.5e6);
        assert!((Standard::Lines525.composite().sample_rate_hz() - 315e6 / 22.0).abs() < 1e-3);
    }
}
