//! Benches for the parts of the encoder, which take one row a line.

use fastrand::Rng;
use widecast_model::codec::run_all;
use widecast_model::pal::Carrier;
use widecast_model::palplus::PalplusEncoder;
use widecast_model::palplus::colour_plus::ColourPlus;
use widecast_model::palplus::helper::HelperEncoder;
use widecast_model::palplus::motion::{self, Colours};
use widecast_model::palplus::{Chroma, qmf};
use widecast_rtl_helper_mod::palplus as helper_mod;
use widecast_rtl_macp as macp;
use widecast_sim::{Bench, Stimulus};
use widecast_spec::levels::FRACTION_BITS;
use widecast_spec::levels::Levels;
use widecast_spec::palplus::Settings;
use widecast_spec::palplus::reference::{GHOST_LINE, WHITE_LINE};
use widecast_spec::palplus::{Band, CELL_SAMPLES, Coefficients, Format, Mode, Step};
use widecast_spec::picture::Picture;
use widecast_spec::picture::Plane;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::stimuli::{harsh_picture, noise};

const LINE_BEATS: usize = 864;
/// Beats from the start of a line to column 0.
const LEAD: usize = 8;

/// What a port holds at the picture's columns, for each line where it matters.
type Rows = Vec<Option<Vec<i16>>>;

fn lines(count: usize) -> Stimulus {
    let column = |beat: usize| (beat % LINE_BEATS + 1024 - LEAD) % 1024;
    Stimulus::default().input("column", (0..count * LINE_BEATS).map(column))
}

fn per_line<T: Clone>(values: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    values.into_iter().flat_map(|value| std::iter::repeat_n(value, LINE_BEATS))
}

fn expected(rows: &Rows) -> impl Iterator<Item = Option<i16>> {
    let at =
        |row: &Option<Vec<i16>>, beat: usize| row.as_ref()?.get(beat.checked_sub(LEAD)?).copied();
    rows.iter().flat_map(move |row| (0..LINE_BEATS).map(move |beat| at(row, beat)))
}

/// The rows `late` beats after their columns, with zero around them.
fn driven(rows: &Rows, late: usize) -> impl Iterator<Item = i16> {
    std::iter::repeat_n(0, late).chain(expected(rows).map(|value| value.unwrap_or(0)))
}

fn multiplexed([cb, cr]: [&[i16]; 2]) -> Vec<i16> {
    cb.iter().zip(cr).flat_map(|(&cb, &cr)| [cb, cr]).collect()
}

fn chroma_row(chroma: &Chroma, row: usize) -> Vec<i16> {
    multiplexed(chroma.each_ref().map(|plane| plane.row(row)))
}

/// The top and the bottom of a frame, in each format and mode.
pub(super) fn qmf(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    let cases = [
        (Format::Letterbox, Mode::Camera),
        (Format::Letterbox, Mode::Film),
        (Format::FullHeight, Mode::Camera),
    ];
    let bench = |(format, mode): (Format, Mode)| {
        let picture = harsh_picture(rng, Standard::Lines625);
        let bands = qmf::analyse(tables, format, mode, &picture);
        let rows: Vec<usize> = (540..625).chain(0..40).collect();
        let source = |part: &dyn Fn(usize) -> Vec<i16>| {
            rows.iter().map(|row| Some(part(row % 576))).collect()
        };
        let y: Rows = source(&|row| picture.y.row(row).to_vec());
        let c: Rows = source(&|row| multiplexed([picture.cb.row(row), picture.cr.row(row)]));
        let black = || vec![0; PICTURE_WIDTH];
        let output = |&row: &usize| match Step::at(format, mode, row).map(|step| step.band) {
            _ if (540..556).contains(&row) => [None, None, None, None],
            Some(Band::Picture(n)) if n < format.rows() => {
                [vec![0], vec![n as i16], bands.y.row(n).to_vec(), chroma_row(&bands.chroma, n)]
                    .map(Some)
            }
            Some(Band::Helper(n)) if n < bands.helper.height() => {
                [vec![1], vec![n as i16], bands.helper.row(n).to_vec(), black()].map(Some)
            }
            _ => [None, None, Some(black()), Some(black())],
        };
        let outputs: Vec<_> = rows.iter().map(output).collect();
        let stimulus = lines(rows.len())
            .constant("letterbox", format == Format::Letterbox)
            .constant("film", mode == Mode::Film)
            .input("row", per_line(&rows))
            .input("y", driven(&y, 0))
            .input("c", driven(&c, 0));
        let ports = ["helper", "out_row", "out_y", "out_c"].into_iter().enumerate();
        ports.fold(Bench::new(&format!("{format:?}, {mode:?}"), stimulus), |bench, (k, port)| {
            bench.expect_where(port, expected(&outputs.iter().map(|all| all[k].clone()).collect()))
        })
    };
    cases.map(bench).into()
}

/// Three frames of chroma: patches that change by every amount, and noise at full scale in the last rows.
fn moving_chroma(rng: &mut Rng, rows: usize, peak: i16) -> [Chroma; 3] {
    [(); 3].map(|()| {
        [(); 2].map(|()| {
            let mut patch = 0;
            Plane::from_fn(PICTURE_WIDTH / 2, rows, |column, row| {
                if row + 4 >= rows {
                    return if rng.u8(..8) < 1 + 6 * (column / 20 % 2) as u8 {
                        peak
                    } else {
                        -peak - 1
                    };
                }
                if column % 24 == 0 {
                    patch = rng.i16(-28..=28);
                }
                patch + rng.i16(-8..=8)
            })
        })
    })
}

/// What the detector leaves of a pair.
fn record(tables: &Coefficients, now: &Colours, before: Option<&Colours>, pair: usize) -> Vec<i16> {
    let levels = motion::own_levels(tables, now, before, pair);
    let [cb, cr] = now.0.each_ref().map(|plane| plane.row(pair));
    (0..motion::CELLS).flat_map(|cell| [cb[cell], cr[cell], 0, levels[cell]]).collect()
}

fn expected_record(rows: &Rows) -> impl Iterator<Item = Option<i16>> {
    (0..).zip(expected(rows)).map(|(beat, word)| word.filter(|_| beat % CELL_SAMPLES != 2))
}

pub(super) fn motion(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    const PAIRS: usize = 16;
    let frames = moving_chroma(rng, PAIRS, 511);
    let colours = frames.each_ref().map(|chroma| Colours::of(tables, chroma));
    let before = |frame: usize, back| Some(&colours[frame.checked_sub(back)?]);
    let each = |row: &mut dyn FnMut(usize, usize) -> Vec<i16>| -> Rows {
        (0..3 * PAIRS).map(|line| Some(row(line / PAIRS, line % PAIRS))).collect()
    };
    let records = each(&mut |frame, pair| record(tables, &colours[frame], before(frame, 1), pair));
    let recalled = each(&mut |frame, pair| match before(frame, 1) {
        Some(last) => record(tables, last, before(frame, 2), pair),
        None => noise(rng, PICTURE_WIDTH, -512..=511),
    });
    let levels = each(&mut |frame, pair| {
        let levels =
            motion::levels(tables, &colours[frame], [1, 2].map(|back| before(frame, back)));
        levels.row(pair).iter().flat_map(|&level| [level; CELL_SAMPLES]).collect()
    });
    let stimulus = lines(3 * PAIRS)
        .input("c", driven(&each(&mut |frame, pair| chroma_row(&frames[frame], pair)), 0))
        .input("history", per_line((0..3 * PAIRS).map(|line| line >= PAIRS)))
        .input("recalled", driven(&recalled, macp::MotionDetector::RECALL));
    let bench = Bench::new("three frames", stimulus).expect_where("level", expected(&levels));
    vec![
        bench.expect_where("record", expected_record(&records)).after(macp::MotionDetector::RECORD),
    ]
}

/// A frame of 20 rows with a line skipped after every third, adaptive and fixed.
pub(super) fn colour_plus(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    const ROWS: usize = 20;
    let bench = |adaptive: bool| {
        let y = Plane::new(PICTURE_WIDTH, noise(rng, ROWS * PICTURE_WIDTH, -2048..=2047));
        let chroma = moving_chroma(rng, ROWS, 2047);
        let [earlier, last, now] =
            chroma.clone().map(|chroma| ColourPlus::new(tables, y.clone(), chroma));
        let before = [&last, &earlier].map(|frame| adaptive.then_some(&frame.colours));
        let levels = motion::levels(tables, &now.colours, before);
        let lag = macp::ColourPlus::ROW_LAG as isize;
        let skipping = |row: isize| [Some(row)].into_iter().chain((row % 3 == 0).then_some(None));
        let plan: Vec<_> = (-12..ROWS as isize + lag).flat_map(skipping).collect();
        let rows = |late: isize, part: &dyn Fn(usize) -> Vec<i16>| -> Rows {
            let row = |row: isize| usize::try_from(row - late).ok().filter(|&row| row < ROWS);
            plan.iter().map(|&line| line.and_then(row).map(part)).collect()
        };
        let mut out = Vec::new();
        now.finish(tables, &levels, |_, row| {
            out.push([row.y.to_vec(), multiplexed([&row.chroma[0], &row.chroma[1]])])
        });
        let recalled =
            rows(lag, &|row| record(tables, &last.colours, Some(&earlier.colours), row / 2));
        let stimulus = lines(plan.len() + 1)
            .input("advance", per_line(plan.iter().map(Option::is_some)))
            .input(
                "lower",
                per_line(plan.iter().map(|row| row.is_some_and(|row| (row - lag) % 2 != 0))),
            )
            .constant("adaptive", adaptive)
            .constant("history", true)
            .input("y", driven(&rows(0, &|row| y.row(row).to_vec()), 0))
            .input("c", driven(&rows(0, &|row| chroma_row(&chroma[2], row)), 0))
            .input("recalled", driven(&recalled, macp::ColourPlus::RECALL));
        let records = rows(lag, &|row| record(tables, &now.colours, Some(&last.colours), row / 2));
        Bench::new(if adaptive { "adaptive" } else { "fixed" }, stimulus)
            .expect_where("out_y", expected(&rows(lag, &|row| out[row][0].clone())))
            .expect_where("out_c", expected(&rows(lag, &|row| out[row][1].clone())))
            .expect_where("record", expected_record(&records))
            .after(macp::ColourPlus::RECORD)
    };
    [true, false].map(bench).into()
}

/// Ramps through every entry of each compander, noise at two levels, and the reference burst.
pub(super) fn helper(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    let model = HelperEncoder::new(tables);
    let bench = |mode: Mode| {
        let mut rows = vec![(-600..120).collect(), (-120..600).collect()];
        rows.extend([80, 2047, 2047].map(|peak| noise(rng, PICTURE_WIDTH, -peak - 1..=peak)));
        let carriers: Vec<_> = (0..rows.len()).map(|n| Carrier::of(n % 4, 24 + n)).collect();
        let mut lines_out: Vec<_> =
            rows.iter().zip(&carriers).map(|(row, c)| model.line(mode, row, c)).collect();
        lines_out[4] = model.reference(&carriers[4]);
        let active = |line: &[i16]| {
            line[Standard::Lines625.first_picture_sample()..][..PICTURE_WIDTH].to_vec()
        };
        let axis =
            |axis: fn(&Carrier) -> &[i16]| carriers.iter().map(|c| Some(active(axis(c)))).collect();
        let levels = lines_out.iter().map(|line| Some(active(line))).collect();
        let stimulus = lines(rows.len())
            .constant("film", mode == Mode::Film)
            .input("burst", per_line((0..rows.len()).map(|line| line == 4)))
            .input("sin", driven(&axis(|c| c.sin), helper_mod::HelperEncoder::CARRIER))
            .input("cos", driven(&axis(|c| c.cos), helper_mod::HelperEncoder::CARRIER))
            .input("x", driven(&rows.into_iter().map(Some).collect(), 0));
        let codes = expected(&levels).map(|level| Some(level? >> FRACTION_BITS));
        Bench::new(&format!("{mode:?}"), stimulus).expect_where("level", codes)
    };
    [Mode::Camera, Mode::Film].map(bench).into()
}

/// Both lines and a neighbour of each, in two frames. The model is the encoder, less its sync.
pub(super) fn references(tables: &Coefficients) -> Vec<Bench> {
    let standard = Standard::Lines625;
    let lines = [GHOST_LINE, GHOST_LINE + 1, WHITE_LINE, WHITE_LINE + 1];
    let beats = |frame: usize| lines.map(|line| (frame * standard.lines() + line - 1) * LINE_BEATS);
    let beats = || (0..2).flat_map(beats).flat_map(|first| first..first + LINE_BEATS);
    let bench = |(format, ghost_reference): (Format, bool)| {
        let settings = Settings { format, ghost_reference, ..Settings::default() };
        let encoder = PalplusEncoder::new(tables, settings);
        let frames = run_all(&encoder, vec![Picture::black(standard); 2]);
        let codes: Vec<_> = frames.iter().flat_map(|frame| frame.codes.samples()).collect();
        let level = |beat: usize| match beat % LINE_BEATS {
            ..120 => 0,
            _ => (codes[beat] - Levels::PAL.blanking).max(0),
        };
        let stimulus = Stimulus::default()
            .positions("at", standard.composite(), beats())
            .constant("white", format == Format::Letterbox)
            .constant("ghost", ghost_reference);
        Bench::new(&format!("{settings:?}"), stimulus).expect("level", beats().map(level))
    };
    [(Format::Letterbox, false), (Format::FullHeight, true)].map(bench).into()
}
