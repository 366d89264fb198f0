use super::*;
use crate::codec::run_all;
use crate::ntsc::{NtscEncoder, Signalling};
use crate::pal::PalEncoder;

const SYSTEMS: [System; 5] =
    [System::PAL, System::NTSC, System::NTSC_J, System::PAL_M, System::PAL_N];

fn round_trip(system: System, pictures: Vec<Picture>) -> Vec<Picture> {
    let frames = match system.colour {
        widecast_spec::system::Colour::Pal => run_all(&PalEncoder::of(system, Some(8)), pictures),
        _ => run_all(&NtscEncoder::new(system.setup, Signalling::default()), pictures),
    };
    let inputs = frames.into_iter().map(|frame| (frame, Colour::Composite));
    run_all(&PlainDecoder::of(system), inputs)
}

fn worst_luma_error(a: &Picture, b: &Picture) -> i16 {
    let row = |row| (20..700).map(move |x| (a.y.row(row)[x] - b.y.row(row)[x]).abs());
    (8..472).flat_map(row).max().unwrap()
}

#[test]
fn full_bars_come_back_from_a_single_frame() {
    let bars = [[940, 512, 512], [840, 64, 585], [578, 215, 137], [326, 361, 960], [164, 960, 439]];
    for system in SYSTEMS {
        let source = Picture::from_fn(system.standard(), |x, _| bars[x / 144]);
        let decoded = &round_trip(system, vec![source])[0];
        for (bar, row) in (0..5).flat_map(|bar| [2, 100, 101, 477].map(|row| (bar, row))) {
            let x = 144 * bar + 72;
            let found =
                [decoded.y.row(row)[x], decoded.cb.row(row)[x / 2], decoded.cr.row(row)[x / 2]];
            let close = (0..3).all(|c| (found[c] - bars[bar][c]).abs() <= 4);
            assert!(close, "{system:?} row {row}: {found:?} for {:?}", bars[bar]);
        }
    }
}

#[test]
fn signalling_and_sync_stay_out_of_the_picture() {
    let black = Picture::black(System::PAL.standard());
    let decoded = &round_trip(SYSTEMS[0], vec![black.clone()])[0];
    assert!(decoded.y.samples().iter().all(|y| (y - 64).abs() <= 4));
}

#[test]
fn a_still_grating_at_the_subcarrier_stays_luminance() {
    for system in SYSTEMS {
        let cycles = (system.subcarrier_hz() / 13.5e3).round() / 1e3;
        let source = Picture::from_fn(system.standard(), |x, row| {
            let phase = std::f64::consts::TAU * (cycles * x as f64 + 0.07 * row as f64);
            [500 + (200.0 * phase.sin()) as i16, 512, 512]
        });
        let decoded = &round_trip(system, vec![source.clone(); 5])[2];
        let error = worst_luma_error(&source, decoded);
        assert!(error <= 20, "{system:?}: {error}");
    }
}

#[test]
fn a_cut_between_colours_of_one_luminance_leaves_no_dots() {
    for system in SYSTEMS {
        let colours =
            [[500, 300, 700], [500, 700, 350]].map(|yuv| Picture::flat(system.standard(), yuv));
        let clip: Vec<_> = [0, 0, 0, 1, 1, 1].map(|n| colours[n].clone()).into();
        for (source, decoded) in clip.iter().zip(round_trip(system, clip.clone())) {
            let error = worst_luma_error(source, &decoded);
            assert!(error <= 5, "{}: {error}", system.name);
        }
    }
}
