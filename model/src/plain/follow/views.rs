//! What the fields and frames around show of a strip, once their motion is undone.

use super::motion::{self, BLOCK, Patch, Thumbnail, Vector};
use super::warp::{Sheet, WIDTH};
use crate::codec::Window;

/// Frames either side that are looked at.
pub(in crate::plain) const REACH: usize = 3;
const BLOCKS: usize = WIDTH / BLOCK[0];
pub(super) const STRIP: usize = WIDTH * BLOCK[1];

/// A frame, laid out for following.
pub(in crate::plain) struct Sheets {
    /// The signal above blanking, and the carriers of U and V.
    pub(super) signal: [Sheet; 3],
    /// The signal below the chrominance band.
    pub(super) low: Sheet,
    pub(super) thumbnails: [Thumbnail; 2],
}

/// A strip of a signal and its two carriers. The three are moved alike, so the signal is still the
/// luminance plus U and V times those carriers.
pub(super) type View = [Vec<f32>; 3];

type Vectors = [Vector; BLOCKS];

/// Works down a field, a strip at a time.
pub(super) struct Follower<'a> {
    window: &'a Window<'a, Sheets>,
    /// Those of the strip above, to the frames before and after.
    above: [Vectors; 2],
}

impl<'a> Follower<'a> {
    pub fn new(window: &'a Window<'a, Sheets>) -> Self {
        Self { window, above: [[[0.0; 2]; BLOCKS]; 2] }
    }

    /// The strip that starts at a row, and then every other view of it.
    pub fn views(&mut self, row: usize) -> Vec<View> {
        let (own, field) = (self.window.current(), row % 2);
        let patches: Vec<Patch> =
            (0..BLOCKS).map(|n| motion::patch(&own.low, [n * BLOCK[0], row])).collect();
        let view = |sheets, field, vectors: &Vectors| moved(sheets, field, row, vectors);
        let follow = |sheets: &Sheets, field, guesses: &dyn Fn(usize) -> Vec<Vector>| {
            let mut found = [[0.0; 2]; BLOCKS];
            for n in 0..BLOCKS {
                let mut guesses = guesses(n);
                guesses.extend(found[..n].last());
                found[n] = motion::follow(&patches[n], &sheets.low, field, &guesses);
            }
            found
        };
        let mix = |[a, b]: [Vector; 2], [p, q]: [f32; 2]| [0, 1].map(|n| p * a[n] + q * b[n]);

        let still = [[0.0; 2]; BLOCKS];
        let mut views = vec![view(own, Some(field), &still)];
        // The vectors to this field of each frame, from the earliest to the latest.
        let mut paths = [None; 2 * REACH + 1];
        paths[REACH] = Some(still);
        for (side, sign) in [(0, -1), (1, 1)] {
            let (mut last, mut pace) = (still, still);
            for distance in 1..=REACH as isize {
                let Some(other) = self.window.at(sign * distance) else { break };
                let found = follow(other, Some(field), &|n| match distance {
                    1 => {
                        let block = [n * BLOCK[0], row - field];
                        let sought =
                            motion::search(&own.thumbnails[field], &other.thumbnails[field], block);
                        vec![still[n], self.above[side][n], sought]
                    }
                    _ => vec![mix([last[n], pace[n]], [1.0, 1.0]), last[n]],
                });
                if distance == 1 {
                    (self.above[side], pace) = (found, found);
                }
                last = found;
                paths[REACH.strict_add_signed(sign * distance)] = Some(found);
                views.push(view(other, Some(field), &found));
                // In film the whole frame shows one moment, and gives what lies between a field's lines.
                views.push(view(other, None, &follow(other, None, &|n| vec![found[n]])));
            }
        }
        // A field of the other parity shows the moment of one beside it, or the moment between them.
        for (n, pair) in paths.array_windows().enumerate() {
            let [Some(before), Some(after)] = pair else { continue };
            let Some(other) = self.window.at((n + field) as isize - REACH as isize) else {
                continue;
            };
            let guesses = |n: usize| {
                [[0.5, 0.5], [1.0, 0.0], [0.0, 1.0]]
                    .map(|shares| mix([before[n], after[n]], shares))
                    .to_vec()
            };
            views.push(view(other, Some(1 - field), &follow(other, Some(1 - field), &guesses)));
        }
        views
    }
}

#[vectorised]
fn moved(sheets: &Sheets, field: Option<usize>, row: usize, vectors: &Vectors) -> View {
    let mut strips = [vec![0.0; STRIP], vec![0.0; STRIP], vec![0.0; STRIP]];
    for (sheet, strip) in sheets.signal.iter().zip(&mut strips) {
        for (n, [across, down]) in vectors.iter().enumerate() {
            let block = strip.as_chunks_mut::<{ BLOCK[0] }>().0[n..].iter_mut().step_by(BLOCKS);
            sheet.read(field, [(n * BLOCK[0]) as f32 + across, row as f32 + down], block);
        }
    }
    strips
}
