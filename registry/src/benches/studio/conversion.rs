//! BT.601: colour matrices, chroma structures and sampling rates.

use std::iter::repeat_n;

use fastrand::Rng;
use widecast_model::studio::convert::{resample, transform, unreserved};
use widecast_sim::{Bench, Stimulus};
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::Position;
use widecast_spec::raster::Standard::{Lines525, Lines625};
use widecast_spec::studio::link::{Depth, Link, Sampling};
use widecast_spec::studio::matrix::Matrix;

use crate::stimuli::noise;

const OUT_LUMA: [&str; 4] = ["out_at_field", "out_at_line", "out_at_sample", "out_y"];

pub fn matrix(rng: &mut Rng, matrix: &Matrix, depth: Depth) -> Vec<Bench> {
    let top = (1 << depth as u32) - 1;
    let corners = |bit: u8| (0..8).map(move |corner| top * i16::from(corner & bit != 0));
    let columns =
        [1, 2, 4].map(|bit| corners(bit).chain(noise(rng, 20_000, 0..=top)).collect::<Vec<_>>());
    let pixels = (0..columns[0].len()).map(|n| columns.each_ref().map(|column| column[n]));
    let stimulus = Stimulus::default().rows(["pixel_0", "pixel_1", "pixel_2"], pixels.clone());
    let results = pixels.map(|pixel| Some(transform(matrix, pixel)));
    let ports = ["out_pixel_0", "out_pixel_1", "out_pixel_2"];
    vec![Bench::new("corners and noise", stimulus).expect_rows(ports, results)]
}

/// Rows of noise, and rows that jump between the two extremes.
fn harsh(rng: &mut Rng, link: Link, columns_per_sample: usize) -> Plane {
    let code =
        |_, row| if row / 2 % 2 == 0 { rng.i16(0..1024) } else { 1023 * i16::from(rng.bool()) };
    Plane::from_fn(link.width() / columns_per_sample, link.standard.picture_rows(), code)
}

/// Some lines of a link's raster.
struct Lines {
    link: Link,
    beats: Vec<usize>,
}

impl Lines {
    /// The top and the bottom of each field's picture.
    fn edges(link: Link) -> Self {
        let (rows, samples) = (link.standard.picture_rows(), link.raster().line_samples);
        let first_lines = [0, rows - 8, 1, rows - 7].map(|row| link.standard.line_of_row(row) - 2);
        let beats =
            first_lines.into_iter().flat_map(|line| (line - 1) * samples..(line + 7) * samples);
        Self { link, beats: beats.collect() }
    }

    /// A frame, and the line that pushes its last one out.
    fn all(link: Link) -> Self {
        let beats = 0..link.raster().frame_samples() + 2 * link.raster().line_samples;
        Self { link, beats: beats.collect() }
    }

    fn positions(&self) -> impl Iterator<Item = Position> {
        self.beats.iter().map(|&beat| self.link.raster().position(beat))
    }

    /// A stream's column, from a function of the picture's column and row.
    fn column(&self, blank: i16, code: impl Fn(usize, usize) -> i16) -> Vec<i16> {
        let link = self.link;
        let at = |at: Position| {
            let column =
                at.sample.checked_sub(link.first_picture_sample()).filter(|&c| c < link.width())?;
            Some(code(column, link.standard.row_of_line(at.line)?))
        };
        self.positions().map(|position| at(position).unwrap_or(blank)).collect()
    }

    fn full(&self, blank: i16, plane: &Plane) -> Vec<i16> {
        self.column(blank, |column, row| plane.row(row)[column])
    }

    /// Cb and Cr in turn, in the structure that their size shows.
    fn chroma(&self, planes: &[Plane; 2]) -> Vec<i16> {
        let across = self.link.width() / planes[0].width();
        let halved = planes[0].height() < self.link.standard.picture_rows();
        self.column(C_ZERO, |column, row| match planes.get(column % across) {
            Some(plane) if !halved => plane.row(row)[column / across],
            Some(plane) if row % 4 < 2 => plane.row(row / 4 * 2 + row % 2)[column / across],
            _ => C_ZERO,
        })
    }

    fn stimulus(&self, y: &[i16]) -> Stimulus {
        Stimulus::default()
            .positions("at", self.link.raster(), self.beats.iter().copied())
            .input("y", y)
            .constant("link", self.link.code())
    }

    /// What [`OUT_LUMA`] shows at each beat.
    fn with_luma(&self, y: &[i16]) -> impl Iterator<Item = [i16; 4]> {
        let row = |(at, &y): (Position, _)| {
            [at.field as i16, at.line as i16, at.sample as i16, unreserved(y)]
        };
        self.positions().zip(y).map(row)
    }
}

fn late<T: Clone>(
    lag: usize,
    values: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = Option<T>> {
    repeat_n(None, lag).chain(values.into_iter().map(Some))
}

/// A bench for each link, from chroma planes of `across` columns a sample through `convert`.
pub fn chroma(
    rng: &mut Rng,
    across: usize,
    prepare: fn(&Plane) -> Plane,
    convert: fn(&Plane) -> Plane,
) -> Vec<Bench> {
    let bench = |link: Link| {
        let input = [(); 2].map(|()| prepare(&harsh(rng, link, across)));
        let output = input.each_ref().map(convert);
        let (lines, lag) = match input[0].height() == output[0].height() {
            true => (Lines::edges(link), 0),
            false => (Lines::all(link), link.raster().line_samples),
        };
        let y = lines.full(Y_BLACK, &harsh(rng, link, 1));
        let (stimulus, full) = (lines.stimulus(&y), |plane| lines.full(C_ZERO, plane));
        let stimulus = match input[0].width() == link.width() {
            true => stimulus.input("cb", full(&input[0])).input("cr", full(&input[1])),
            false => stimulus.input("c", lines.chroma(&input)),
        };
        let bench =
            Bench::new(link.name(), stimulus).expect_rows(OUT_LUMA, late(lag, lines.with_luma(&y)));
        match output[0].width() == link.width() {
            true => bench.expect("out_cb", full(&output[0])).expect("out_cr", full(&output[1])),
            false => bench.expect_where("out_c", late(lag, lines.chroma(&output))),
        }
    };
    Link::ALL.map(bench).into()
}

pub fn to_18_mhz(rng: &mut Rng) -> Vec<Bench> {
    let steady = |bench: Bench| bench.steady("out_sample_valid", "every beat gives a sample");
    change_rates(rng, Sampling::Mhz13_5, Sampling::Mhz18).map(steady).into()
}

pub fn from_18_mhz(rng: &mut Rng) -> Vec<Bench> {
    let steady = |bench: Bench| bench.steady("ready", "every beat takes a sample");
    change_rates(rng, Sampling::Mhz18, Sampling::Mhz13_5).map(steady).into()
}

/// The top of the picture at 625 lines, and the end of the first field at 525.
fn change_rates(rng: &mut Rng, from: Sampling, to: Sampling) -> [Bench; 2] {
    [(Lines625, 22), (Lines525, 258)].map(|(standard, line)| {
        change_rate(rng, [from, to].map(|sampling| Link { standard, sampling }), line)
    })
}

fn change_rate(rng: &mut Rng, [from, to]: [Link; 2], first_line: usize) -> Bench {
    let input =
        Picture { y: harsh(rng, from, 1), cb: harsh(rng, from, 2), cr: harsh(rng, from, 2) };
    let output = resample(&input, to.sampling);
    // The 18 MHz beats of ten lines, from 160 before column 0 of the first.
    let beats = 0..10 * from.raster().line_samples.max(to.raster().line_samples);
    let sampled = |link: Link, picture: Picture| {
        let quarters = if link.sampling == Sampling::Mhz18 { 4 } else { 3 };
        let first = (first_line - 1) * link.raster().line_samples + link.first_picture_sample()
            - 40 * quarters;
        // At 13.5 MHz an input is offered as late as it can be, and an output is given as soon.
        let sample = |beat: usize| {
            if link == from { beat * quarters / 4 } else { (beat * quarters).div_ceil(4) }
        };
        let lines = Lines { link, beats: beats.clone().map(|beat| first + sample(beat)).collect() };
        let moves: Vec<_> = beats.clone().map(|beat| sample(beat + 1) != sample(beat)).collect();
        (lines.full(Y_BLACK, &picture.y), lines.chroma(&[picture.cb, picture.cr]), lines, moves)
    };
    let ((y, c, lines, ready), (out_y, out_c, out_lines, valid)) =
        (sampled(from, input), sampled(to, output));
    // The position is known from the first whole line on.
    let known = |beat: usize| valid[beat] && beat >= beats.end / 10;
    let luma = (0..).zip(out_lines.with_luma(&out_y)).map(|(beat, row)| known(beat).then_some(row));
    Bench::new(to.name(), lines.stimulus(&y).input("c", c))
        .expect("ready", ready)
        .after(0)
        .expect("out_sample_valid", &valid)
        .expect_rows(OUT_LUMA, luma)
        .expect_where("out_c", (0..).zip(out_c).map(|(beat, c)| known(beat).then_some(c)))
}
