//! Noise reduction, and the decoder that follows motion. `./run quality` has the figures.

use widecast::{Picture, Plane, Standard, System};

use super::{Clip, decode, psnr};
use crate::edtv2::scene::leaves;
use crate::support::Sandbox;

/// Sharp discs, with colour that follows the coarser ones. `place` is the shift at a frame and a field.
fn film(standard: Standard, place: impl Fn(usize, usize) -> [usize; 2]) -> Vec<Picture> {
    let scene = leaves().y;
    let picture = |frame: usize| {
        Picture::from_fn(standard, |x, row| {
            let [across, down] = place(frame, row % 2);
            let (x, y) = ((x + across) as f64, (row + down) as f64);
            let colour = |turn: f64| 512 + (70.0 * (x / 9.0 + turn).sin() * (y / 7.0).cos()) as i16;
            [scene.row((row + down) % 480)[x as usize % 720], colour(0.0), colour(2.0)]
        })
    };
    (0..7).map(picture).collect()
}

fn send(sandbox: &Sandbox, system: System, pictures: &[Picture], channel: &str) {
    sandbox.write_y4m("x.y4m", system.standard(), pictures);
    sandbox.run(&format!("widecast encode x.y4m --system {} -o sent.u16", system.name));
    sandbox.run(&format!("widecast channel sent.u16 -o x.u16 {channel}"));
}

fn middle(sandbox: &Sandbox, system: System, options: &str) -> Picture {
    let arguments = format!("x.u16 --system {} --start 3 --frames 1 {options}", system.name);
    decode(sandbox, &arguments).pictures.remove(0)
}

#[test]
fn best_follows_a_pan_and_loses_little_on_a_still_or_at_a_cut() {
    type Place = fn(usize, usize) -> [usize; 2];
    let (pan, video): (Place, Place) = (|n, _| [5 * n, n], |n, field| [10 * n + 5 * field, 0]);
    let sandbox = Sandbox::new();
    for (system, place, least_gain_db) in [
        (System::PAL, pan, 4.0),
        (System::NTSC, video, 4.0),
        (System::PAL_M, pan, 4.0),
        (System::NTSC, |_, _| [0; 2], -0.1),
        (System::PAL, |n, _| [n * n * 131, n * 97], -0.5),
    ] {
        let pictures = film(system.standard(), place);
        send(&sandbox, system, &pictures, "");
        let [standard, best] = ["", "--decoder best"].map(|it| middle(&sandbox, system, it));
        for plane in [|it| &it.y, |it| &it.cb] as [fn(&Picture) -> &Plane; 2] {
            let [before, after] = [&standard, &best].map(|it| psnr(plane(it), plane(&pictures[3])));
            assert!(
                after > before + least_gain_db,
                "{}: {before:.1} to {after:.1} dB",
                system.name
            );
        }
    }
}

#[test]
fn pieces_of_best_join_exactly() {
    let sandbox = Sandbox::new();
    send(&sandbox, System::NTSC, &film(Standard::Lines525, |n, _| [3 * n, 0]), "--snr 36");
    let whole = decode(&sandbox, "x.u16 --decoder best").pictures;
    assert!(decode(&sandbox, "x.u16 --decoder best --start 4 --frames 1").pictures == whole[4..5]);
}

#[test]
fn noise_is_reduced_unless_it_is_to_be_kept_and_a_clean_signal_is_left_alone() {
    let sandbox = Sandbox::new();
    for system in [System::PAL, System::NTSC] {
        let flat = vec![Picture::flat(system.standard(), [400, 450, 600]); 7];
        send(&sandbox, system, &flat, "--snr 34");
        let [kept, reduced, best_kept, best] =
            ["--keep-noise", "", "--decoder best --keep-noise", "--decoder best"]
                .map(|it| psnr(&middle(&sandbox, system, it).y, &flat[0].y));
        let figures = [kept, reduced, best_kept, best];
        assert!(reduced > kept + 3.0 && best > reduced + 2.0, "{figures:.1?}");
        assert!((best_kept - kept).abs() < 1.5, "{figures:.1?}");

        // Detail is not taken for noise.
        let pictures = film(system.standard(), |_, _| [0; 2]);
        send(&sandbox, system, &pictures, "--snr 40");
        let [kept, reduced] =
            ["--keep-noise", ""].map(|it| psnr(&middle(&sandbox, system, it).y, &pictures[3].y));
        assert!(reduced > kept - 0.1, "{kept:.1} and {reduced:.1} dB");
        send(&sandbox, system, &pictures, "");
        assert!(middle(&sandbox, system, "") == middle(&sandbox, system, "--keep-noise"));
    }
}

#[test]
fn a_still_picture_loses_noise_to_its_neighbours_and_a_moving_one_is_not_smeared() {
    let sandbox = Sandbox::new();
    type Place = fn(usize, usize) -> [usize; 2];
    for (place, least_gain_db) in [((|_, _| [0; 2]) as Place, 1.5), (|n, _| [n, 0], -0.1)] {
        let pictures = film(Standard::Lines625, place);
        send(&sandbox, System::PAL, &pictures, "--snr 34");
        let [kept, reduced] = ["--keep-noise", ""]
            .map(|it| psnr(&middle(&sandbox, System::PAL, it).y, &pictures[3].y));
        assert!(reduced > kept + least_gain_db, "{kept:.1} and {reduced:.1} dB");
    }
}

#[test]
fn best_takes_noise_from_the_enhanced_systems_and_their_helpers_add_none() {
    let sandbox = Sandbox::new();
    for system in [System::PALPLUS, System::EDTV2] {
        let flat = vec![Picture::flat(system.standard(), [400, 450, 600]); 7];
        send(&sandbox, system, &flat, "--snr 36");
        let [without, standard, kept, best] =
            ["--no-helper", "", "--decoder best --keep-noise", "--decoder best"]
                .map(|it| psnr(&middle(&sandbox, system, it).y, &flat[0].y));
        let figures = [without, standard, kept, best];
        assert!(standard > without - 0.15 && best > standard + 3.0, "{figures:.2?}");
        assert!((kept - standard).abs() < 1.5, "{figures:.2?}");
    }
}

#[test]
fn best_takes_the_cross_colour_from_a_pan_in_edtv2() {
    let (sandbox, pictures) = (Sandbox::new(), film(Standard::Lines525, |n, _| [5 * n, 0]));
    send(&sandbox, System::EDTV2, &pictures, "");
    let [standard, best] = ["", "--decoder best"].map(|it| middle(&sandbox, System::EDTV2, it));
    let [before, after] = [&standard, &best].map(|it| psnr(&it.cb, &pictures[3].cb));
    assert!(after > before + 3.0, "{before:.1} to {after:.1} dB");
    let whole = decode(&sandbox, "x.u16 --decoder best --frames 4").pictures;
    assert!(whole[6] == best, "pieces join");
}

/// The six neighbours alone give 44 dB.
#[test]
#[ignore = "needs the reference data"]
fn pal_video_is_combed_with_the_mean_of_the_fields_either_side() {
    let sandbox = Sandbox::new();
    sandbox.borrow("pictures/bigbuckbunny.mp4", "film.mp4");
    sandbox.run(
        "ffmpeg -v error -i film.mp4 -vf trim=start_frame=40,scale=720:576,format=yuv422p10le,\
         tinterlace=interleave_top,setpts=N/25/TB -r 25 -frames:v 7 -strict -1 video.y4m",
    );
    let pictures = Clip::parse(&sandbox.read("video.y4m")).pictures;
    send(&sandbox, System::PAL, &pictures, "");
    let db = psnr(&middle(&sandbox, System::PAL, "").y, &pictures[3].y);
    assert!(db > 47.5, "{db:.1} dB");
}
