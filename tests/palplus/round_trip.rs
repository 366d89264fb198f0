//! Through our encoder and our decoder.

use std::process::Command;

use widecast_spec::wss625::OpenSubtitles;

use super::*;
use crate::support;

/// A photograph stretched to the raster, in colour.
fn photograph(name: &str) -> Picture {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-i"]).arg(support::reference(&format!("pictures/{name}.png")));
    ffmpeg.args([
        "-vf",
        "scale=720:576:flags=lanczos",
        "-pix_fmt",
        "yuv422p",
        "-f",
        "rawvideo",
        "-",
    ]);
    let bytes = ffmpeg.output().expect("ffmpeg runs").stdout;
    let plane = |width, start: usize| {
        Plane::new(
            width,
            bytes[start * 576..][..width * 576].iter().map(|&b| 4 * i16::from(b)).collect(),
        )
    };
    Picture { y: plane(720, 0), cb: plane(360, 720), cr: plane(360, 1080) }
}

/// The targets are those of a floating-point luma coder with the same measured filters.
#[test]
#[ignore = "needs the reference data"]
fn photographs_come_back_as_well_as_in_floating_point() {
    let targets = [
        ("kodim01", [28.8, 36.2, 34.4, 35.8]),
        ("kodim05", [28.8, 33.7, 33.2, 33.7]),
        ("kodim13", [26.5, 31.7, 30.5, 31.5]),
        ("kodim23", [37.2, 42.7, 42.6, 43.0]),
    ];
    let mut worst = f64::MAX;
    for (name, targets) in targets {
        let colour = photograph(name);
        let grey = Picture { y: colour.y.clone(), ..Picture::black(STANDARD) };
        let cases = MODES.into_iter().flat_map(|mode| [(mode, false), (mode, true)]);
        for ((mode, use_helper), target) in cases.zip(targets) {
            let luma = psnr([&round_trip(palplus(mode), &grey, use_helper).y, &grey.y]);
            let back = round_trip(palplus(mode), &colour, use_helper);
            let planes =
                [[&back.y, &colour.y], [&back.cb, &colour.cb], [&back.cr, &colour.cr]].map(psnr);
            println!(
                "{name} {mode:?}, helper {use_helper}: grey {luma:.2} dB (target {target}), colour {planes:.1?}"
            );
            assert!(planes[0] > luma - 1.5 && planes[1].min(planes[2]) > 35.0);
            worst = worst.min(luma - target);
        }
    }
    assert!(worst >= -0.5, "{worst} dB from a target");
}

/// To 1.5 codes rms in 10 bits.
#[test]
fn flat_colours_come_back_in_every_format_and_mode() {
    for colour in [[64, 512, 512], [940, 512, 512], [840, 64, 585], [326, 361, 960]] {
        for format in [Format::Letterbox, Format::FullHeight] {
            for mode in MODES {
                let source = Picture::flat(STANDARD, colour);
                let back = round_trip(Settings::signalled(format, mode), &source, true);
                for planes in [[&back.y, &source.y], [&back.cb, &source.cb], [&back.cr, &source.cr]]
                {
                    assert!(
                        psnr(planes) > 56.6,
                        "{colour:?} {format:?} {mode:?}: {}",
                        psnr(planes)
                    );
                }
            }
        }
    }
}

#[test]
fn the_outermost_rows_survive() {
    let source = grey(|_, row| 300.0 + (row % 7) as f64 * 20.0);
    for mode in MODES {
        let back = round_trip(palplus(mode), &source, true);
        for row in (1..9).chain(567..575) {
            let error = back.y.row(row)[360] - source.y.row(row)[360];
            assert!(error.abs() < 40, "{mode:?}, row {row}: {error}");
        }
    }
}

fn zone_plate_error(signal: &[SignalFrame], flags: Flags) -> f64 {
    rms_difference([&decode(signal, flags, true)[0].y, &zone_plate().y], 16..560, 260..460)
        * CODES_PER_LUMA
}

#[test]
fn the_references_correct_the_levels() {
    let camera = palplus(Mode::Camera);
    let mut signal = encode(camera, &[zone_plate()]);
    let nominal = zone_plate_error(&signal, flags(camera));
    assert!(nominal < 9.0);
    // The helper's band and the picture get different gains, and both an offset.
    for line in 1..=625 {
        let gain = if matches!(line, 23..=59 | 275..=371 | 587..=622) { 1.3 } else { 0.8 };
        for code in signal[0].line_mut(line) {
            *code = (f64::from(*code - 256) * gain).round() as i16 + 270;
        }
    }
    assert!(zone_plate_error(&signal, flags(camera)) < nominal + 0.3);
}

#[test]
fn helper_peaks_past_the_limit_are_expanded() {
    let camera = palplus(Mode::Camera);
    let lines = grey(|_, row| if row / 2 % 2 == 0 { 200.0 } else { 800.0 });
    let mut signal = encode(camera, &[lines]);
    let mut swings = Vec::new();
    for _ in 0..3 {
        let y = decode(&signal, flags(camera), true).remove(0).y;
        swings.push(y.row(102)[360] - y.row(100)[360]);
        for line in 24..=59 {
            signal[0].line_mut(line).iter_mut().for_each(|code| *code += (*code - 256) / 8);
        }
    }
    assert!(signal[0].line(36)[300..400].iter().any(|&code| code > 256 + 125));
    assert!(swings[0] + 50 < swings[1] && swings[1] + 50 < swings[2], "{swings:?}");
}

#[test]
fn subtitles_outside_the_picture_switch_the_helper_off() {
    let (signal, flags) =
        (encode(palplus(Mode::Camera), &[zone_plate()]), flags(palplus(Mode::Camera)));
    let subtitled = Flags { open_subtitles: OpenSubtitles::OutsidePicture, ..flags };
    assert!(decode(&signal, subtitled, true) == decode(&signal, flags, false));
    assert!(zone_plate_error(&signal, subtitled) > 60.0);
}

/// Detail in the left half and none in the right, with white noise against 700 mV.
#[test]
fn noise_does_not_make_the_helper_a_loss() {
    let (camera, plate) = (palplus(Mode::Camera), zone_plate());
    let source = grey(|x, row| {
        400.0 + if x < 360 { f64::from(plate.y.row(row)[x + 180] - 400) / 4.0 } else { 0.0 }
    });
    let mut random = fastrand::Rng::with_seed(1);
    for snr_db in [58.0, 46.0, 40.0, 34.0, 28.0] {
        let mut signal = encode(camera, std::slice::from_ref(&source));
        for code in signal[0].codes.samples_mut() {
            let normal = (0..12).map(|_| random.f64()).sum::<f64>() - 6.0;
            *code += (normal * 512.0 / 10_f64.powf(snr_db / 20.0)).round() as i16;
        }
        let [with, without] =
            [true, false].map(|helper| decode(&signal, flags(camera), helper).remove(0).y);
        let gain = |columns: Range<usize>| {
            let error = |y| rms_difference([y, &source.y], 16..560, columns.clone());
            20.0 * (error(&without) / error(&with)).log10()
        };
        let (detailed, flat) = (gain(24..330), gain(460..696));
        println!(
            "{snr_db} dB: the helper gains {detailed:.1} dB on detail, and {flat:.2} dB where flat"
        );
        assert!(detailed > 0.0 && flat > -0.03);
    }
}

/// 4 MHz, and a cycle in 12 rows.
#[test]
fn the_best_decoder_leaves_no_steps_down_a_fine_diagonal() {
    let source = grey(|x, row| 500.0 + 200.0 * (1.86 * x as f64 + 0.52 * row as f64).sin());
    for format in [Format::Letterbox, Format::FullHeight] {
        for settings in MODES.map(|mode| Settings::signalled(format, mode)) {
            let signal = encode(settings, std::slice::from_ref(&source));
            let [standard, best] =
                [decode(&signal, flags(settings), true), decode_best(&signal, flags(settings))]
                    .map(|pictures| psnr([&pictures[0].y, &source.y]));
            assert!(best > standard + 10.0, "{settings:?}: {standard:.1} to {best:.1} dB");
        }
    }
}
