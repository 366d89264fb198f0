//! Benches for the parts of the encoder, which take one row a line.

use fastrand::Rng;
use widecast_model::codec::run_all;
use widecast_model::pal::Carrier;
use widecast_model::palplus::colour_plus::ColourPlus;
use widecast_model::palplus::helper::HelperEncoder;
use widecast_model::palplus::motion::{self, Colours};
use widecast_model::palplus::{Chroma, PalplusEncoder, qmf};
use widecast_rtl_helper_mod::palplus as helper_mod;
use widecast_rtl_macp as macp;
use widecast_sim::{Bench, Script, Stimulus};
use widecast_spec::levels::{FRACTION_BITS, Levels};
use widecast_spec::palplus::reference::{GHOST_LINE, WHITE_LINE};
use widecast_spec::palplus::{Band, CELL_SAMPLES, Coefficients, Format, Mode, Settings, Step};
use widecast_spec::picture::{Picture, Plane};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};

use crate::stimuli::{harsh_picture, noise};

const LINE_BEATS: usize = 864;
/// Beats from the start of a line to column 0.
const LEAD: usize = 8;

/// Starts a line, with its count on `column`.
fn line(script: &mut Script) -> &mut Script {
    let columns = Vec::from_iter((0..LINE_BEATS).map(|beat| (beat + 1024 - LEAD) % 1024));
    script.step().give("column", 0, &columns)
}

fn multiplexed([cb, cr]: [&[i16]; 2]) -> Vec<i16> {
    cb.iter().zip(cr).flat_map(|(&cb, &cr)| [cb, cr]).collect()
}

fn chroma_row(chroma: &Chroma, row: usize) -> Vec<i16> {
    multiplexed(chroma.each_ref().map(|plane| plane.row(row)))
}

/// The top and the bottom of a frame, in each format and mode.
pub fn qmf(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    let cases = [
        (Format::Letterbox, Mode::Camera),
        (Format::Letterbox, Mode::Film),
        (Format::FullHeight, Mode::Camera),
    ];
    let bench = |(format, mode): (Format, Mode)| {
        let picture = harsh_picture(rng, Standard::Lines625);
        let bands = qmf::analyse(tables, format, mode, &picture);
        let (mut script, black) = (Script::new(LINE_BEATS), [0; PICTURE_WIDTH]);
        for row in (540..625).chain(0..40) {
            line(&mut script).hold("row", row).hold("film", mode == Mode::Film);
            script.hold("letterbox", format == Format::Letterbox);
            let [y, cb, cr] = [&picture.y, &picture.cb, &picture.cr].map(|p| p.row(row % 576));
            script.give("y", LEAD, y).give("c", LEAD, &multiplexed([cb, cr]));
            match Step::at(format, mode, row).map(|step| step.band) {
                _ if (540..556).contains(&row) => {}
                Some(Band::Picture(n)) if n < format.rows() => {
                    script.want("helper", LEAD, &[false]).want("out_row", LEAD, &[n]);
                    script.want("out_y", LEAD, bands.y.row(n));
                    script.want("out_c", LEAD, &chroma_row(&bands.chroma, n));
                }
                Some(Band::Helper(n)) if n < bands.helper.height() => {
                    script.want("helper", LEAD, &[true]).want("out_row", LEAD, &[n]);
                    script.want("out_y", LEAD, bands.helper.row(n)).want("out_c", LEAD, &black);
                }
                _ => _ = script.want("out_y", LEAD, &black).want("out_c", LEAD, &black),
            }
        }
        script.bench(&format!("{format:?}, {mode:?}"))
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
                    let high = rng.u8(..8) < 1 + 6 * (column / 20 % 2) as u8;
                    return if high { peak } else { -peak - 1 };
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

/// The third word of each cell has no meaning.
fn want_record(script: &mut Script, record: &[i16]) {
    for word in [0, 1, 3] {
        let words = Vec::from_iter(record[word..].iter().step_by(CELL_SAMPLES));
        script.want_every(CELL_SAMPLES, "record", LEAD + word, &words);
    }
}

pub fn motion(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    const PAIRS: usize = 16;
    let frames = moving_chroma(rng, PAIRS, 511);
    let colours = frames.each_ref().map(|chroma| Colours::of(tables, chroma));
    let before = |frame: usize, back| Some(&colours[frame.checked_sub(back)?]);
    let mut script = Script::new(LINE_BEATS);
    for (frame, now) in colours.iter().enumerate() {
        let [last, earlier] = [1, 2].map(|back| before(frame, back));
        let levels = motion::levels(tables, now, [last, earlier]);
        for pair in 0..PAIRS {
            let recalled = match last {
                Some(last) => record(tables, last, earlier, pair),
                None => noise(rng, PICTURE_WIDTH, -512..=511),
            };
            line(&mut script).give("c", LEAD, &chroma_row(&frames[frame], pair));
            script.hold("history", last.is_some());
            script.give("recalled", LEAD + macp::MotionDetector::RECALL, &recalled);
            let levels = levels.row(pair).iter().flat_map(|&level| [level; CELL_SAMPLES]);
            script.want("level", LEAD, &Vec::from_iter(levels));
            want_record(&mut script, &record(tables, now, last, pair));
        }
    }
    vec![script.bench("three frames").all_after("record", macp::MotionDetector::RECORD)]
}

/// A frame of 20 rows with a line skipped after every third, adaptive and fixed.
pub fn colour_plus(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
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
        let mut out = Vec::new();
        now.finish(tables, &levels, |_, row| {
            out.push([row.y.to_vec(), multiplexed([&row.chroma[0], &row.chroma[1]])])
        });
        let in_frame = |row: isize| usize::try_from(row).ok().filter(|&row| row < ROWS);
        let mut script = Script::new(LINE_BEATS);
        for row in (-12..ROWS as isize + lag).flat_map(skipping).chain([None]) {
            line(&mut script).hold("adaptive", adaptive).hold("history", true);
            let Some(row) = row else { continue };
            script.hold("advance", true).hold("lower", (row - lag) % 2 != 0);
            if let Some(row) = in_frame(row) {
                script.give("y", LEAD, y.row(row)).give("c", LEAD, &chroma_row(&chroma[2], row));
            }
            let Some(row) = in_frame(row - lag) else { continue };
            let recalled = record(tables, &last.colours, Some(&earlier.colours), row / 2);
            script.give("recalled", LEAD + macp::ColourPlus::RECALL, &recalled);
            script.want("out_y", LEAD, &out[row][0]).want("out_c", LEAD, &out[row][1]);
            want_record(&mut script, &record(tables, &now.colours, Some(&last.colours), row / 2));
        }
        let bench = script.bench(if adaptive { "adaptive" } else { "fixed" });
        bench.all_after("record", macp::ColourPlus::RECORD)
    };
    [true, false].map(bench).into()
}

/// Ramps through every entry of each compander, noise at two levels, and the reference burst.
pub fn helper(rng: &mut Rng, tables: &Coefficients) -> Vec<Bench> {
    let model = HelperEncoder::new(tables);
    let bench = |mode: Mode| {
        let mut rows = vec![(-600..120).collect(), (-120..600).collect()];
        rows.extend([80, 2047, 2047].map(|peak| noise(rng, PICTURE_WIDTH, -peak - 1..=peak)));
        let (mut script, carrier_lead) =
            (Script::new(LINE_BEATS), LEAD + helper_mod::HelperEncoder::CARRIER);
        for (n, row) in rows.iter().enumerate() {
            let (carrier, burst) = (Carrier::of(n % 4, 24 + n), n == 4);
            let levels =
                if burst { model.reference(&carrier) } else { model.line(mode, row, &carrier) };
            let [sin, cos, levels] = [carrier.sin, carrier.cos, &levels]
                .map(|line| &line[Standard::Lines625.first_picture_sample()..][..PICTURE_WIDTH]);
            line(&mut script).hold("film", mode == Mode::Film).hold("burst", burst);
            script.give("x", LEAD, row).give("sin", carrier_lead, sin).give(
                "cos",
                carrier_lead,
                cos,
            );
            script.want("level", LEAD, &Vec::from_iter(levels.iter().map(|x| x >> FRACTION_BITS)));
        }
        script.bench(&format!("{mode:?}"))
    };
    [Mode::Camera, Mode::Film].map(bench).into()
}

/// Both lines and a neighbour of each, in two frames. The model is the encoder, less its sync.
pub fn references(tables: &Coefficients) -> Vec<Bench> {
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
