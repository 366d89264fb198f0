//! Frames that are already the raster's size. Luma is untouched, and chroma becomes 4:2:2.

use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::PICTURE_WIDTH;

use crate::format::{Chroma, Format};
use crate::scale::{Axis, scale};

const WIDTH: usize = PICTURE_WIDTH / 2;

enum Conversion {
    None,
    /// For each output row, two input rows and the second one's share in eighths.
    From420 {
        centred: bool,
        rows: Vec<([usize; 2], i16)>,
    },
    Across([Axis; 2]),
}

pub(super) struct Native {
    conversion: Conversion,
    moves_down: bool,
}

impl Native {
    pub(super) fn new(format: &Format, moves_down: bool) -> Self {
        let (chroma, [columns, rows]) = (format.chroma, format.chroma_size());
        let conversion = if chroma == Chroma::C422 {
            Conversion::None
        } else if chroma.pitch == [2, 2] {
            // Interlaced chroma is interpolated within its own field.
            let fields = format.moments() as usize;
            let neighbours = |row: usize| {
                let (parity, last) = (row % fields, rows / fields - 1);
                let position = (row as f64 - chroma.first_row(parity)) / (2 * fields) as f64;
                let eighths = (8.0 * position.max(0.0)) as usize;
                (
                    [0, 1].map(|n| (eighths / 8 + n).min(last) * fields + parity),
                    (eighths % 8) as i16,
                )
            };
            Conversion::From420 {
                centred: chroma.centred[0],
                rows: (0..format.height).map(neighbours).collect(),
            }
        } else {
            let step = 2.0 / chroma.pitch[0] as f64;
            Conversion::Across([
                Axis::new(columns, WIDTH, 0.0, step),
                Axis::new(rows, rows, 0.0, 1.0),
            ])
        };
        Self { conversion, moves_down }
    }

    pub(super) fn render(&self, frame: Picture) -> Picture {
        let [cb, cr] = [frame.cb, frame.cr].map(|mut plane| match &self.conversion {
            Conversion::None => plane,
            Conversion::From420 { centred, rows } => {
                if *centred {
                    cosite(&mut plane);
                }
                interpolate_rows(&plane, rows)
            }
            Conversion::Across([across, down]) => scale(&plane, across, down),
        });
        let mut picture = Picture { y: frame.y, cb, cr };
        if self.moves_down {
            [&mut picture.y, &mut picture.cb, &mut picture.cr].into_iter().for_each(move_down);
        }
        picture
    }
}

/// Moves a plane down a row. The new top row repeats the next one of its field.
fn move_down(plane: &mut Plane) {
    let (width, samples) = (plane.width(), plane.samples_mut());
    samples.copy_within(..samples.len() - width, width);
    samples.copy_within(2 * width..3 * width, 0);
}

/// Interpolates a quarter of a chroma sample to the left, onto the even luma columns.
#[vectorised]
fn cosite(plane: &mut Plane) {
    let mut padded = [0i16; WIDTH + 3];
    for row in plane.samples_mut().as_chunks_mut::<WIDTH>().0 {
        padded[..2].fill(row[0]);
        padded[2..WIDTH + 2].copy_from_slice(row);
        padded[WIDTH + 2] = row[WIDTH - 1];
        for x in 0..WIDTH {
            let sum = 5 * padded[x + 1] + 13 * padded[x + 2] - padded[x] - padded[x + 3];
            row[x] = ((sum + 8) >> 4).clamp(0, 1023);
        }
    }
}

#[vectorised]
fn interpolate_rows(plane: &Plane, rows: &[([usize; 2], i16)]) -> Plane {
    let mut output = Plane::filled(WIDTH, rows.len(), 0);
    for (out, &([above, below], share)) in
        output.samples_mut().as_chunks_mut::<WIDTH>().0.iter_mut().zip(rows)
    {
        for ((out, &a), &b) in out.iter_mut().zip(plane.row(above)).zip(plane.row(below)) {
            *out = a + (((b - a) * share + 4) >> 3);
        }
    }
    output
}
