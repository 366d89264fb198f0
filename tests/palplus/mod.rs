//! PALplus and Colour Plus. Run with `--nocapture` to see the figures that docs/palplus.md quotes.

mod colour_plus;
mod command;
mod philips;
mod round_trip;
mod signal;

use std::ops::Range;

use widecast_model::codec::run_all;
use widecast_model::palplus::{PalplusDecoder, PalplusEncoder, Schedule};
use widecast_spec::palplus::{Coefficients, Format, Mode, Settings};
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Flags;

const STANDARD: Standard = Standard::Lines625;
const MODES: [Mode; 2] = [Mode::Camera, Mode::Film];
/// Composite codes in one 10-bit luma code.
const CODES_PER_LUMA: f64 = 512.0 / 876.0;

fn palplus(mode: Mode) -> Settings {
    Settings::signalled(Format::Letterbox, mode)
}

fn flags(settings: Settings) -> Flags {
    Flags::from_word(settings.wss.unwrap()).unwrap()
}

fn encode(schedule: impl Into<Schedule>, clip: &[Picture]) -> Vec<SignalFrame> {
    run_all(&PalplusEncoder::new(&Coefficients::default(), schedule), clip.iter().cloned())
}

fn decode(signal: &[SignalFrame], flags: Flags, use_helper: bool) -> Vec<Picture> {
    let decoder = PalplusDecoder::new(&Coefficients::default(), use_helper);
    run_all(&decoder, signal.iter().map(|frame| (frame.clone(), flags)))
}

fn decode_best(signal: &[SignalFrame], flags: Flags) -> Vec<Picture> {
    let decoder = PalplusDecoder::new(&Coefficients::default(), true).with_care(true, false);
    run_all(&decoder, signal.iter().map(|frame| (frame.clone(), flags)))
}

fn round_trip(settings: Settings, picture: &Picture, use_helper: bool) -> Picture {
    decode(&encode(settings, std::slice::from_ref(picture)), flags(settings), use_helper).remove(0)
}

fn grey(luma: impl Fn(usize, usize) -> f64) -> Picture {
    Picture::from_fn(STANDARD, |column, row| [luma(column, row).round() as i16, 512, 512])
}

/// The source of the Philips zone plate.
fn zone_plate() -> Picture {
    grey(|column, row| {
        let (x, y) = (column as f64 + 132.0 - 491.75, row as f64 - 287.0);
        let phase = 0.003_662_112_45 * x * x + 0.005_492_284_55 * y * y - 5.075_209_45;
        64.0 + (192.0 + 192.0 * phase.cos()) / CODES_PER_LUMA
    })
}

fn rms(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), x| (sum + x * x, count + 1.0));
    assert!(count > 0.0);
    (sum / count).sqrt()
}

fn rms_difference(
    [a, b]: [&Plane; 2],
    rows: impl Iterator<Item = usize>,
    columns: Range<usize>,
) -> f64 {
    let row = |row| columns.clone().map(move |x| f64::from(a.row(row)[x] - b.row(row)[x]));
    rms(rows.flat_map(row))
}

/// Against a peak of 255 in 8 bits, over rows 16-559 and luma columns 24-695.
fn psnr(planes: [&Plane; 2]) -> f64 {
    let step = 720 / planes[0].width();
    20.0 * (1020.0 / rms_difference(planes, 16..560, 24 / step..696 / step)).log10()
}
