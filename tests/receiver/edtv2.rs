//! The EDTV-II receiver's pictures.

use widecast_spec::raster::Standard::Lines525;

use super::*;
use crate::edtv2::foreign::Tolerances;
use crate::edtv2::scene::{leaves, panned};
use crate::support::reference;

/// Luma PSNR of the last picture: the software's, the hardware's, and that without the helpers.
fn figures(sandbox: &Sandbox, input: &str, wanted: &Picture) -> [f64; 3] {
    sandbox.run(&format!("widecast encode {input} -o x.u16 --system edtv2 --frames 4"));
    spoil(sandbox, "--snr 55");
    ["", "--decoder hardware", "--decoder hardware --no-helper"].map(|options| {
        psnr(&decode_warned(sandbox, &format!("adc.s16 {options}")).0.pictures[7].y, &wanted.y)
    })
}

fn assert_near_the_software(what: &str, [software, hardware, unhelped]: [f64; 3]) {
    println!(
        "{what}: software {software:.2} dB, hardware {hardware:.2}, without helpers {unhelped:.2}"
    );
    assert!(hardware > software - 1.0 && hardware > unhelped + 1.5, "{what}");
}

#[test]
fn a_still_picture_is_within_1_db_of_the_software_whatever_was_guessed() {
    let (sandbox, scene) = (Sandbox::new(), leaves());
    sandbox.write_y4m("in.y4m", Lines525, &vec![scene.clone(); 4]);
    sandbox.write("other.toml", "edtv2 = { hh_sign = -1, crc = 'reversed', nl = [[5, 5]] }");
    for input in ["in.y4m", "in.y4m --coefficients other.toml"] {
        assert_near_the_software(input, figures(&sandbox, input, &scene));
    }
}

#[test]
#[ignore = "needs the reference data"]
fn so_are_the_detailed_kodak_pictures() {
    let sandbox = Sandbox::new();
    for name in ["kodim01", "kodim05", "kodim13"] {
        std::fs::copy(reference(&format!("pictures/{name}.png")), sandbox.path("in.png")).unwrap();
        let still = "-vf crop=720:480,format=yuv422p10 -r 60000/1001 -frames:v 8 -strict -1";
        sandbox.run(&format!("ffmpeg -v error -y -loop 1 -i in.png {still} in.y4m"));
        let wanted = Clip::parse(&sandbox.read("in.y4m")).pictures.remove(0);
        assert_near_the_software(name, figures(&sandbox, "in.y4m", &wanted));
    }
}

#[test]
fn each_field_of_a_pan_is_a_picture_of_its_own() {
    let (sandbox, scene) = (Sandbox::new(), leaves());
    let picture = |field: usize| panned(&scene, 5 * field);
    let header = b"YUV4MPEG2 W720 H480 F60000:1001 Ip A40:33 Cmono\n".to_vec();
    let bytes = |field| Vec::from_iter(picture(field).y.samples().iter().map(|y| (y / 4) as u8));
    let frames = (0..8).flat_map(|field| [b"FRAME\n".to_vec(), bytes(field)]);
    sandbox.write("in.y4m", Vec::from_iter([header].into_iter().chain(frames).flatten()));
    let [software, hardware, unhelped] = figures(&sandbox, "in.y4m", &picture(7));
    assert!(
        hardware > software - 1.0 && hardware > unhelped + 0.2,
        "{software}, {hardware}, {unhelped}"
    );
    assert!(psnr(&receive(&sandbox, "adc.s16")[6].y, &picture(6).y) > hardware - 0.5);
}

#[test]
fn any_legal_grid_decodes_as_well_as_the_nominal_one() {
    let (sandbox, scene, mut rng) = (Sandbox::new(), leaves(), fastrand::Rng::with_seed(1119));
    sandbox.write_y4m("in.y4m", Lines525, &vec![scene.clone(); 4]);
    sandbox.run("widecast encode in.y4m -o ours.u16 --system edtv2");
    let frames = sandbox.signal("ours.u16", Lines525);
    let quality_db = |tolerances: Tolerances| {
        tolerances.write(&sandbox, "x.u16", &frames);
        spoil(&sandbox, "--snr 55");
        psnr(&receive(&sandbox, "adc.s16")[7].y, &tolerances.moved(&scene.y))
    };
    let nominal_db = quality_db(Tolerances::default());
    for tolerances in (0..4).map(|_| Tolerances::draw(&mut rng)) {
        let db = quality_db(tolerances);
        assert!(db > nominal_db - 0.7, "{db:.2} dB against {nominal_db:.2}: {tolerances:?}");
    }
}

/// Their harmonics and blanking's edges must not pass for evidence of another sign.
#[test]
fn a_grating_in_hh_keeps_its_phase() {
    let sandbox = Sandbox::new();
    for phase in [0.0, 2.0, 4.0] {
        let level = |column: usize| 500.0 + 200.0 * (2.3 * column as f64 + phase).sin();
        let grating = Picture::from_fn(Lines525, |column, _| [level(column) as i16, 512, 512]);
        sandbox.write_y4m("in.y4m", Lines525, &vec![grating.clone(); 4]);
        sandbox.run("widecast encode in.y4m -o x.u16 --system edtv2");
        for decoder in ["standard", "hardware"] {
            let clip = decode_warned(&sandbox, &format!("x.u16 --decoder {decoder}")).0;
            assert!(psnr(&clip.pictures[7].y, &grating.y) > 30.0, "{decoder} at {phase}");
        }
    }
}

#[test]
fn every_choice_of_helpers_keeps_its_colours_and_the_software_s_scan() {
    let sandbox = Sandbox::new();
    for helpers in ["vt", "vh", "hh --precomb"] {
        record(&sandbox, "x.u16", &[(&format!("edtv2 --helpers {helpers}"), 4)]);
        spoil(&sandbox, "--snr 50 --wander 0.05");
        let (ours, wanted) = (receive(&sandbox, "adc.s16"), decode(&sandbox, "x.u16").pictures);
        assert_eq!(ours.len(), wanted.len());
        let (ours, wanted) = (&ours[ours.len() - 1], &wanted[ours.len() - 1]);
        let figures =
            [psnr(&ours.y, &wanted.y), psnr(&ours.cb, &wanted.cb), psnr(&ours.cr, &wanted.cr)];
        assert!(least(&figures) > 30.0, "{helpers}: {figures:.1?}");
    }
}

#[test]
fn a_programme_may_change_between_ntsc_and_edtv2_with_no_frame_lost() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("ntsc-j", 3), ("edtv2", 3), ("ntsc-j", 2)]);
    spoil(&sandbox, "--snr 55");
    let figures =
        luma_psnrs(&receive(&sandbox, "adc.s16"), &decode_warned(&sandbox, "x.u16").0.pictures);
    // The first frame of each part is decoded by the word before it.
    assert!([1, 2, 5, 7].iter().all(|&frame| figures[frame] > 27.0), "{figures:.1?}");
    assert!(least(&figures[1..]) > figures[0], "{figures:.1?}");
}
