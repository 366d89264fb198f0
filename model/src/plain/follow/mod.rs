//! Following motion. A moving picture is decoded as a still one would be, by comparing each strip
//! with the same part of the scene in the fields and frames around it. The design is our own.

mod fusion;
mod motion;
mod views;
mod warp;

use widecast_spec::raster::Standard;
use widecast_spec::system::System;

use self::fusion::Estimate;
pub(super) use self::fusion::Fusion;
use self::motion::{BLOCK, Thumbnail};
use self::views::Follower;
pub(super) use self::views::{REACH, Sheets};
use self::warp::{Sheet, WIDTH};
use super::Line;
use super::noise::Noise;
use super::strip::GROUP;
use crate::codec::Window;

impl Sheets {
    /// `parts` gives a line as [`Sheets`] has it.
    pub(in crate::plain) fn new(
        standard: Standard,
        parts: impl Fn(usize) -> [Vec<f32>; 4],
    ) -> Self {
        let mut sheets = [(); 4].map(|()| Sheet::new(standard.picture_rows()));
        for row in 0..standard.picture_rows() {
            for (sheet, line) in sheets.iter_mut().zip(parts(standard.line_of_row(row))) {
                sheet.set_row(row, &line);
            }
        }
        let [levels, sin, cos, low] = sheets;
        let thumbnails = [0, 1].map(|field| Thumbnail::new(&low, field));
        Self { signal: [levels, sin, cos], low, thumbnails }
    }
}

/// Improves the comb's lines of one field. With `averages`, it takes noise out of the luminance too.
pub(super) fn follow(
    fusion: &Fusion,
    window: &Window<'_, Sheets>,
    (noise, averages): (Noise, bool),
    field: usize,
    lines: &mut [Line],
) {
    let mut follower = Follower::new(window);
    let start = lines[0].modulated.len() - WIDTH;
    for (strip, lines) in lines.chunks_exact_mut(BLOCK[1]).enumerate() {
        let join = |part: &dyn Fn(&Line) -> &[f32]| Vec::from_iter(lines.iter().map(part)).concat();
        let combed = Estimate {
            modulated: join(&|line| &line.modulated[start..]),
            uv: [0, 1].map(|axis| join(&|line| &line.uv[axis][start..])),
            doubt: join(&|line| &line.doubt[start / GROUP..][..WIDTH / GROUP]),
        };
        let views = follower.views(field + 2 * BLOCK[1] * strip);
        let (solved, left) = fusion.solve(views, combed, noise, averages);
        for (n, line) in lines.iter_mut().enumerate() {
            let [u, v] = &mut line.uv;
            for (line, strip) in
                [(&mut line.modulated, &solved.modulated), (u, &solved.uv[0]), (v, &solved.uv[1])]
            {
                line[start..].copy_from_slice(&strip[n * WIDTH..][..WIDTH]);
            }
            line.noise_left = left[n * WIDTH / GROUP..][..WIDTH / GROUP].to_vec();
        }
    }
}

/// The place in [`Line::noise_left`] of a column of the picture.
pub(super) fn group_of(system: &System, column: usize) -> usize {
    let (standard, length) = (system.standard(), system.raster.line_samples);
    let sample =
        (standard.first_picture_sample() + column) * length / standard.bt601().line_samples;
    (sample + WIDTH - length) / GROUP
}
