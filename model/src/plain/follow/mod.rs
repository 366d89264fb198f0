//! Following motion. A moving picture is decoded as a still one would be, by comparing each strip
//! with the same part of the scene in the fields and frames around it. The design is our own.

mod fusion;
mod motion;
mod views;
mod warp;

pub(super) use self::fusion::Fusion;
use self::fusion::{Averaged, Estimate};
use self::motion::{BLOCK, Thumbnail};
use self::views::Follower;
pub(super) use self::views::{REACH, Sheets};
use self::warp::{Sheet, WIDTH};
use super::Prepared;
use super::carrier::AXIS_BITS;
use super::comb::Comb;
use super::groups::{FINE, SPAN, to_fine};
use super::noise::Noise;
use super::refine::Chroma;
use super::strip::GROUP;
use crate::codec::Window;
use crate::dsp::Line;

/// The part of a span that is followed, in the unit of which it has so many to `one`.
fn followed(span: &[i16], one: f32) -> impl Iterator<Item = f32> {
    span[SPAN - WIDTH..].iter().map(move |&level| f32::from(level) * one.recip())
}

impl Sheets {
    pub(in crate::plain) fn new(comb: &Comb, prepared: &Prepared) -> Self {
        let mut sheets = [(); 4].map(|()| Sheet::new(prepared.bands.len()));
        for (row, bands) in prepared.bands.iter().enumerate() {
            let line = prepared.frame.standard.line_of_row(row);
            let ([sin, cos], one) = (comb.axes(prepared, line), (1 << AXIS_BITS) as f32);
            let parts = [
                (comb.levels(&prepared.frame, line), 1.0),
                (sin, one),
                (cos, one),
                (bands.low.line(), FINE),
            ];
            for (sheet, (span, one)) in sheets.iter_mut().zip(parts) {
                sheet.set_row(row, followed(&span, one));
            }
        }
        let [levels, sin, cos, low] = sheets;
        let thumbnails = [0, 1].map(|field| Thumbnail::new(&low, field));
        Self { signal: [levels, sin, cos], low, thumbnails }
    }
}

/// The noise that following has found in a field. It is empty if none was sought.
#[derive(Default)]
pub(super) struct Found {
    /// A span for each line.
    pub noise: Vec<Line>,
    /// The share of the noise's power that each group has without that.
    pub left: Vec<f32>,
}

/// Improves the comb's lines of one field. With `averages`, it finds their noise too.
pub(super) fn follow(
    fusion: &Fusion,
    window: &Window<'_, Sheets>,
    (noise, averages): (Noise, bool),
    field: usize,
    lines: &mut [Chroma],
) -> Found {
    let (mut follower, mut found) = (Follower::new(window), Found::default());
    for (strip, lines) in lines.chunks_exact_mut(BLOCK[1]).enumerate() {
        let join = |part: &dyn Fn(&Chroma) -> &Line| {
            let mut strip = Vec::with_capacity(lines.len() * WIDTH);
            lines.iter().for_each(|line| strip.extend(followed(part(line), FINE)));
            strip
        };
        let combed = Estimate {
            modulated: join(&|line| &line.modulated),
            uv: [0, 1].map(|axis| join(&|line| &line.uv[axis])),
            doubt: lines
                .iter()
                .flat_map(|line| &line.doubt[(SPAN - WIDTH) / GROUP..])
                .copied()
                .collect(),
        };
        let views = follower.views(field + 2 * BLOCK[1] * strip);
        let (solved, averaged) = fusion.solve(views, combed, noise, averages);
        for (n, line) in lines.iter_mut().enumerate() {
            let row = |strip: &Vec<f32>| to_fine(&strip[n * WIDTH..][..WIDTH]);
            (line.modulated, line.uv) = (row(&solved.modulated), solved.uv.each_ref().map(row));
        }
        if let Some(Averaged { noise, left }) = averaged {
            found.noise.extend(noise.chunks(WIDTH).map(to_fine));
            for row in left.chunks(WIDTH / GROUP) {
                found.left.extend([1.0; (SPAN - WIDTH) / GROUP].iter().chain(row));
            }
        }
    }
    found
}
