//! BT.601: colour matrices, chroma structures and sampling rates.

use fastrand::Rng;
use widecast_model::studio::convert::{
    double_height, double_width, halve_height, halve_width, resample, transform, unreserved,
};
use widecast_rtl_common::prelude::*;
use widecast_rtl_studio::bt601::{
    Chroma411, Chroma420, ChromaFrom444, ChromaTo444, ColourMatrix, Direction, RateConverter,
};
use widecast_sim::{Bench, Stimulus, Timing};
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::Position;
use widecast_spec::studio::link::{Depth, Link, Sampling};
use widecast_spec::studio::matrix::{Matrix, RgbRange};

use super::port::{self, LINK, OUT_C, OUT_Y};
use crate::Block;
use crate::stimuli::noise;

const fn per_sample(latency: usize) -> Timing {
    Timing { latency, spacing: 1, clock_hz: 18e6 }
}

macro_rules! matrix_block {
    ($name:literal, $summary:literal, $way:ident, $depth:ident, $range:ident) => {
        Block {
            name: $name,
            summary: $summary,
            clause: "BT.601 2.5",
            ports: &[
                ("pixel", "R, G, B or Y, Cb, Cr, in that order"),
                ("out_pixel", "the other three, rounded and limited"),
            ],
            timing: per_sample(ColourMatrix::<10>::LATENCY),
            hardware: |_| {
                let matrix = Matrix::$way(Depth::$depth, RgbRange::$range);
                Box::new(Strobed::new(ColourMatrix::<{ Depth::$depth as usize }>::new(&matrix)))
            },
            simulated: None,
            benches: |rng, _| {
                matrix_benches(rng, &Matrix::$way(Depth::$depth, RgbRange::$range), Depth::$depth)
            },
        }
    };
}

pub(super) const RGB_TO_YCBCR: Block =
    matrix_block!("rgb-to-ycbcr", "Full-range RGB to YCbCr, at 10 bits", to_ycbcr, Ten, Full);
pub(super) const RGB_TO_YCBCR_8: Block =
    matrix_block!("rgb-to-ycbcr-8", "Full-range RGB to YCbCr, at 8 bits", to_ycbcr, Eight, Full);
pub(super) const STUDIO_RGB_TO_YCBCR: Block = matrix_block!(
    "studio-rgb-to-ycbcr",
    "RGB from 64 to 940 to YCbCr, at 10 bits",
    to_ycbcr,
    Ten,
    Studio
);
pub(super) const YCBCR_TO_RGB: Block =
    matrix_block!("ycbcr-to-rgb", "YCbCr to full-range RGB, at 10 bits", to_rgb, Ten, Full);
pub(super) const YCBCR_TO_RGB_8: Block =
    matrix_block!("ycbcr-to-rgb-8", "YCbCr to full-range RGB, at 8 bits", to_rgb, Eight, Full);
pub(super) const YCBCR_TO_STUDIO_RGB: Block = matrix_block!(
    "ycbcr-to-studio-rgb",
    "YCbCr to RGB from 64 to 940, at 10 bits",
    to_rgb,
    Ten,
    Studio
);

fn matrix_benches(rng: &mut Rng, matrix: &Matrix, depth: Depth) -> Vec<Bench> {
    let top = (1 << depth as u32) - 1;
    let corners = |bit: u8| (0..8).map(move |corner| top * i16::from(corner & bit != 0));
    let columns =
        [1, 2, 4].map(|bit| corners(bit).chain(noise(rng, 20_000, 0..=top)).collect::<Vec<_>>());
    let results: Vec<_> = (0..columns[0].len())
        .map(|n| transform(matrix, columns.each_ref().map(|column| column[n])))
        .collect();
    let stimulus = (0..3).fold(Stimulus::default(), |stimulus, k| {
        stimulus.input(&format!("pixel_{k}"), &columns[k])
    });
    let expect = |bench: Bench, k: usize| {
        bench.expect(&format!("out_pixel_{k}"), results.iter().map(|pixel| pixel[k]))
    };
    vec![(0..3).fold(Bench::new("corners and noise", stimulus), expect)]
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
        Self {
            link,
            beats: (0..link.raster().frame_samples() + 2 * link.raster().line_samples).collect(),
        }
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
        let (across, halved) = (
            self.link.width() / planes[0].width(),
            planes[0].height() < self.link.standard.picture_rows(),
        );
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

    /// Expects the position, luma and some chroma ports, `lag` beats late.
    fn expect(&self, bench: Bench, lag: usize, y: &[i16], chroma: &[(&str, Vec<i16>)]) -> Bench {
        let part =
            |part: fn(Position) -> usize| self.positions().map(|at| part(at) as i16).collect();
        let common = [
            ("out_at_field", part(|at| at.field)),
            ("out_at_line", part(|at| at.line)),
            ("out_at_sample", part(|at| at.sample)),
            ("out_y", y.iter().copied().map(unreserved).collect()),
        ];
        let late = |values: &[i16]| {
            std::iter::repeat_n(None, lag)
                .chain(values.iter().copied().map(Some))
                .collect::<Vec<_>>()
        };
        common
            .iter()
            .chain(chroma)
            .fold(bench, |bench, (port, values)| bench.expect_where(port, late(values)))
    }
}

/// A bench for each link, from chroma planes of `across` columns a sample through `convert`.
fn chroma_benches(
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
        let ports = |planes: &[Plane; 2], [c, cb, cr]: [&'static str; 3]| match planes[0].width()
            == link.width()
        {
            true => {
                vec![(cb, lines.full(C_ZERO, &planes[0])), (cr, lines.full(C_ZERO, &planes[1]))]
            }
            false => vec![(c, lines.chroma(planes))],
        };
        let stimulus = ports(&input, ["c", "cb", "cr"])
            .iter()
            .fold(lines.stimulus(&y), |s, (port, values)| s.input(port, values));

        lines.expect(
            Bench::new(link.name(), stimulus),
            lag,
            &y,
            &ports(&output, ["out_c", "out_cb", "out_cr"]),
        )
    };
    Link::ALL.map(bench).into()
}

pub(super) const FROM_444: Block = Block {
    name: "chroma-444-to-422",
    summary: "Halves the chroma rate through a 31-tap half-band filter, co-sited",
    clause: "BT.601 for the siting; the taps are our own",
    ports: &[LINK, ("cb", "BT.601 Cb"), ("cr", "BT.601 Cr"), OUT_Y, OUT_C],
    timing: per_sample(ChromaFrom444::LATENCY),
    hardware: |_| Box::new(Strobed::new(ChromaFrom444::default())),
    simulated: None,
    benches: |rng, _| chroma_benches(rng, 1, Plane::clone, halve_width),
};

pub(super) const TO_444: Block = Block {
    name: "chroma-422-to-444",
    summary: "Doubles the chroma rate through a 31-tap half-band filter, co-sited",
    ports: &[
        LINK,
        OUT_Y,
        ("out_cb", "BT.601 Cb, from 4 to 1019"),
        ("out_cr", "BT.601 Cr, from 4 to 1019"),
    ],
    timing: per_sample(ChromaTo444::LATENCY),
    hardware: |_| Box::new(Strobed::new(ChromaTo444::default())),
    benches: |rng, _| chroma_benches(rng, 2, Plane::clone, double_width),
    ..FROM_444
};

pub(super) const TO_411: Block = Block {
    name: "chroma-422-to-411",
    summary: "4:2:2 to 4:1:1, which has Cb and Cr in the first two of every four columns",
    ports: &[LINK, OUT_Y, OUT_C],
    timing: per_sample(Chroma411::LATENCY),
    hardware: |_| Box::new(Strobed::new(Chroma411::new(Direction::From422))),
    benches: |rng, _| chroma_benches(rng, 2, Plane::clone, halve_width),
    ..FROM_444
};

pub(super) const FROM_411: Block = Block {
    name: "chroma-411-to-422",
    summary: "4:1:1, which has Cb and Cr in the first two of every four columns, to 4:2:2",
    hardware: |_| Box::new(Strobed::new(Chroma411::new(Direction::To422))),
    benches: |rng, _| chroma_benches(rng, 4, Plane::clone, double_width),
    ..TO_411
};

pub(super) const TO_420: Block = Block {
    name: "chroma-422-to-420",
    summary: "4:2:2 to 4:2:0, which has chroma on each field's even rows; one line late",
    timing: per_sample(Chroma420::LATENCY),
    hardware: |_| Box::new(Strobed::new(Chroma420::new(Direction::From422))),
    benches: |rng, _| chroma_benches(rng, 2, Plane::clone, halve_height),
    ..TO_411
};

pub(super) const FROM_420: Block = Block {
    name: "chroma-420-to-422",
    summary: "4:2:0, which has chroma on each field's even rows, to 4:2:2; one line late",
    hardware: |_| Box::new(Strobed::new(Chroma420::new(Direction::To422))),
    benches: |rng, _| chroma_benches(rng, 2, halve_height, double_height),
    ..TO_420
};

pub(super) const TO_18_MHZ: Block = Block {
    name: "rate-to-18mhz",
    summary: "4:2:2 from 13.5 to 18 MHz; a beat is an output sample, and three in four take an input",
    clause: "BT.601 part B for the raster; the taps are our own",
    ports: &[
        ("link", "bit 0 is set for 525 lines"),
        ("ready", "the input is taken on this beat, and must then move on"),
        port::OUT_SAMPLE_VALID,
        OUT_Y,
        OUT_C,
    ],
    timing: Timing { latency: RateConverter::LATENCY, spacing: 2, clock_hz: 36e6 },
    hardware: |_| Box::new(RateConverter::to(Sampling::Mhz18)),
    simulated: None,
    benches: |rng, _| {
        [(0, 2), (1, 3)].map(|(from, to)| change_rate(rng, Link::ALL[from], Link::ALL[to])).into()
    },
};

pub(super) const TO_13_5_MHZ: Block = Block {
    name: "rate-from-18mhz",
    summary: "4:2:2 from 18 to 13.5 MHz; a beat is an input sample, and three in four give an output",
    hardware: |_| Box::new(RateConverter::to(Sampling::Mhz13_5)),
    benches: |rng, _| {
        [(2, 0), (3, 1)].map(|(from, to)| change_rate(rng, Link::ALL[from], Link::ALL[to])).into()
    },
    ..TO_18_MHZ
};

fn change_rate(rng: &mut Rng, from: Link, to: Link) -> Bench {
    let input =
        Picture { y: harsh(rng, from, 1), cb: harsh(rng, from, 2), cr: harsh(rng, from, 2) };
    let output = resample(&input, to.sampling);
    // The 18 MHz beats of ten lines, from 160 before column 0 of the line before the picture.
    let beats = 0..10 * from.raster().line_samples.max(to.raster().line_samples);
    let sampled = |link: Link, picture: Picture| {
        let quarters = if link.sampling == Sampling::Mhz18 { 4 } else { 3 };
        let first = 21 * link.raster().line_samples + link.first_picture_sample() - 40 * quarters;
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
    let bench = Bench::new(to.name(), lines.stimulus(&y).input("c", c))
        .expect("ready", ready)
        .after(0)
        .expect("out_sample_valid", &valid);
    let part =
        |part: fn(Position) -> usize| out_lines.positions().map(|at| part(at) as i16).collect();
    let ports: [(_, Vec<i16>); 5] = [
        ("out_y", out_y),
        ("out_c", out_c),
        ("out_at_field", part(|at| at.field)),
        ("out_at_line", part(|at| at.line)),
        ("out_at_sample", part(|at| at.sample)),
    ];
    // The position is known from the first whole line on.
    let known =
        |(beat, value): (usize, i16)| (valid[beat] && beat >= beats.end / 10).then_some(value);
    ports.into_iter().fold(bench, |bench, (port, values)| {
        bench.expect_where(port, values.into_iter().enumerate().map(known))
    })
}
