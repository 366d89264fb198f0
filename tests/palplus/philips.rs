//! Against the output of a real encoder, the Philips PM5644/85.

use widecast_spec::palplus::helper_line;

use super::*;
use crate::support;

fn philips(name: &str) -> Vec<SignalFrame> {
    let bytes = support::reference_bytes(&format!("signals/philips/{name}.u16.xz"));
    support::signal_frames(&bytes, STANDARD)
}

fn decoded(name: &str, mode: Mode, use_helper: bool) -> Vec<Picture> {
    decode(&philips(name), flags(palplus(mode)), use_helper)
}

#[test]
#[ignore = "needs the reference data"]
fn our_zone_plate_matches_theirs() {
    let settings = Settings { ghost_reference: true, ..palplus(Mode::Camera) };
    for (ours, theirs) in encode(settings, &vec![zone_plate(); 4]).iter().zip(philips("zoneplate"))
    {
        let compare = |lines: &[usize], samples| {
            rms_difference([&ours.codes, &theirs.codes], lines.iter().map(|line| line - 1), samples)
        };
        let letterbox: Vec<_> = (8..422).map(|row| Format::Letterbox.line(row)).collect();
        let helper: Vec<_> = (4..140).map(helper_line).collect();
        let figures = [
            ("letterbox", compare(&letterbox, 170..815), 1.0),
            ("helper", compare(&helper, 300..684), 2.0),
            ("helper, whole width", compare(&helper, 170..815), 2.0),
            ("reference burst", compare(&[23], 600..850), 3.0),
            ("white reference", compare(&[623], 142..415), 2.0),
            ("ghost reference", compare(&[318], 130..855), 2.0),
        ];
        for (part, difference, limit) in figures {
            println!("frame {}, {part}: {difference:.2} codes rms", ours.colour_frame);
            assert!(difference <= limit, "{part}: {difference}");
        }
    }
}

#[test]
#[ignore = "needs the reference data"]
fn their_zone_plate_decodes_to_its_formula() {
    let [with, without] = [true, false].map(|use_helper| {
        let error =
            |picture: &Picture| rms_difference([&picture.y, &zone_plate().y], 16..560, 260..460);
        decoded("zoneplate", Mode::Camera, use_helper).iter().map(error).fold(0.0, f64::max)
            * CODES_PER_LUMA
    });
    println!("{with:.1} codes rms, {without:.1} without the helper");
    assert!(with <= 4.0 && without > 60.0);
}

#[test]
#[ignore = "needs the reference data"]
fn their_cards_decode_in_colour_and_agree() {
    let camera = decoded("philips_camera", Mode::Camera, true).remove(3);
    let film = decoded("philips_film", Mode::Film, true).remove(3);
    let agreement =
        [psnr([&camera.y, &film.y]), psnr([&camera.cb, &film.cb]), psnr([&camera.cr, &film.cr])];
    println!("Y, Cb, Cr agree to {agreement:.1?} dB");
    assert!(agreement.iter().all(|&db| db >= 31.5));
    // The 75% bars: yellow, cyan, green, magenta, red and blue.
    let bars = [
        (222, [176, 567]),
        (274, [625, 176]),
        (332, [289, 231]),
        (390, [735, 793]),
        (448, [399, 848]),
        (500, [848, 457]),
    ];
    for (picture, (column, colour)) in
        [&camera, &film].into_iter().flat_map(|p| bars.map(|bar| (p, bar)))
    {
        let found = [&picture.cb, &picture.cr].map(|plane| plane.row(205)[column / 2]);
        assert!((0..2).all(|c| (found[c] - colour[c]).abs() <= 8), "{found:?} is not {colour:?}");
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_best_decoder_brings_their_cards_closer() {
    let [camera, film] = [("philips_camera", Mode::Camera), ("philips_film", Mode::Film)]
        .map(|(name, mode)| decode_best(&philips(name), flags(palplus(mode))).remove(3));
    let db = psnr([&camera.y, &film.y]);
    println!("with the best decoder, Y agrees to {db:.1} dB");
    assert!(db >= 35.0);
}

/// Their pattern for motion detectors has 4 MHz luma, under colour in alternate frames that grows
/// outwards from the middle. A receiver's detector should act within it.
#[test]
#[ignore = "needs the reference data"]
fn their_motion_pattern_fades_away_from_its_middle() {
    let picture = decoded("motion_detection", Mode::Camera, true).remove(3);
    let detail = |column: usize, row| {
        let samples = &picture.y.row(row)[column - 10..column + 10];
        samples.iter().max().unwrap() - samples.iter().min().unwrap()
    };
    for (column, row) in [(60, 265), (660, 265), (360, 50), (360, 525)] {
        assert!(detail(column, row) < detail(375, 265) / 5, "{column}, {row}");
    }
}
