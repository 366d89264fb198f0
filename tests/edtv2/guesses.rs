//! Signals made with the other candidates of each choice that we had to guess.

use serde_json::{Value, json};
use widecast_model::dsp::fir;
use widecast_model::plain::windowed_sinc;
use widecast_spec::wss525::CrcCircuit;

use super::scene::{leaves, panned};
use super::*;
use crate::captures::{decode, psnr};

/// Encodes `in.y4m` with an entry changed, and leaves that in `guess.toml`.
fn send(sandbox: &Sandbox, entry: &str, options: &str) -> Value {
    sandbox.write("guess.toml", format!("[edtv2]\n{entry}\n"));
    encode(sandbox, &format!("in.y4m --coefficients guess.toml {options}"));
    inspect(sandbox)["edtv2"].take()
}

fn quality_db(sandbox: &Sandbox, options: &str, wanted: &Picture) -> f64 {
    psnr(&decode(sandbox, &format!("out.u16 {options}")).pictures[2].y, &wanted.y)
}

#[test]
fn each_is_found_from_a_still_picture_and_decoded_with_no_options() {
    let (sandbox, scene) = (Sandbox::new(), leaves());
    sandbox.write_y4m("in.y4m", Lines525, &vec![scene.clone(); 3]);
    let ours = send(&sandbox, "hh_sign = 1", "--gcr");
    let usual = json!({"crc": "id1", "hh_sign": 1, "hh_zero_pixel": 36, "e_in_unit": 1.0, "nl_share": 1.0, "ghost_reference": "c"});
    assert_eq!(ours, usual);
    let nominal_db = quality_db(&sandbox, "", &scene);
    assert!(nominal_db > quality_db(&sandbox, "--no-helper", &scene) + 2.0);
    for (entry, changes) in [
        ("hh_sign = -1", json!({"hh_sign": -1})),
        ("hh_zero_pixel = 38", json!({"hh_zero_pixel": 38})),
        ("hh_zero_pixel = 38\nhh_sign = -1", json!({"hh_zero_pixel": 38, "hh_sign": -1})),
        ("e_in_unit = 0.714", json!({"e_in_unit": 0.714})),
        ("e_in_unit = 0.457", json!({"e_in_unit": 0.457})),
        ("e_in_unit = 0.179", json!({"e_in_unit": 0.179})),
        ("nl = []", json!({"nl_share": 0.0})),
        ("nl = [[10, -2.5]]", json!({"nl_share": -0.5})),
        ("nyquist = { divisor = 32, taps = [-1, 0, 9, 16, 9, 0, -1] }", json!({})),
        ("ghost_reference = 'A'", json!({"ghost_reference": "a"})),
    ] {
        let (mut found, mut wanted) = (send(&sandbox, entry, "--gcr"), usual.clone());
        wanted.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        let [share, nominal] = [&mut found, &mut wanted].map(|it| it["nl_share"].take().as_f64());
        assert!((share.unwrap() - nominal.unwrap()).abs() < 0.15, "{entry}: {share:?}");
        assert_eq!(found, wanted, "{entry}");
        let db = quality_db(&sandbox, "", &scene);
        assert!(db > nominal_db - 0.15, "{entry}: {db:.2} dB against {nominal_db:.2}");
    }
}

/// As after a transmitter's 4.2 MHz filter, nothing is in both the letterbox and HH.
#[test]
fn the_sign_is_found_from_edges_where_the_bands_do_not_overlap() {
    let (sandbox, mut scene) = (Sandbox::new(), leaves());
    let band = |x: f64| windowed_sinc(x, 4.75 / 13.5, 60.0) - windowed_sinc(x, 3.75 / 13.5, 60.0);
    let tap = |k: i32| (4096.0 * (f64::from(k == 0) - band(k.into()))).round() as i16;
    let notch = Vec::from_iter((-60..=60).map(tap));
    for row in scene.y.samples_mut().chunks_mut(720) {
        let centred = Vec::from_iter(row.iter().map(|y| y - 500));
        row.iter_mut().zip(fir(&centred, &notch, 12)).for_each(|(y, notched)| *y = 500 + notched);
    }
    sandbox.write_y4m("in.y4m", Lines525, &vec![scene; 3]);
    for sign in [1, -1] {
        assert_eq!(send(&sandbox, &format!("hh_sign = {sign}"), "")["hh_sign"], sign);
    }
}

#[test]
fn each_crc_circuit_is_found_from_one_frame_and_then_read_in_noise() {
    let sandbox = Sandbox::new();
    sandbox.write_y4m("in.y4m", Lines525, &[Picture::black(Lines525)]);
    let mut signals = Vec::new();
    for name in CrcCircuit::ALL.map(CrcCircuit::name) {
        assert_eq!(send(&sandbox, &format!("crc = '{name}'"), "--frames 1")["crc"], name);
        assert_eq!(inspect(&sandbox)["wss"][0]["word"], 0xe3, "{name}");
        assert!(!signals.contains(&sandbox.read("out.u16")), "{name}");
        signals.push(sandbox.read("out.u16"));
    }
    encode(&sandbox, "pattern:bars --frames 20 --coefficients guess.toml");
    sandbox.run("widecast channel out.u16 -o noisy.s16 --snr 12");
    let found: Value =
        serde_json::from_str(&sandbox.run("widecast inspect noisy.s16 --json")).unwrap();
    let words =
        Vec::from_iter(found["wss"].as_array().unwrap().iter().map(|it| it["word"].as_u64()));
    assert!(
        words[10..].iter().all(|word| word.is_some_and(|word| word & !0x10 == 0xe3)),
        "{words:?}"
    );
}

/// Motion hides the evidence, so the decoder keeps its guess.
#[test]
fn a_wrong_guess_is_never_worse_than_no_helper() {
    let (sandbox, scene) = (Sandbox::new(), leaves());
    sandbox.write("wrong.toml", "edtv2 = { hh_sign = -1, e_in_unit = 0.179, nl = [[1, 9]] }");
    for columns_a_field in [0, 3] {
        let picture = |field: usize| panned(&scene, columns_a_field * field);
        let frames = [0, 2, 4].map(|field| picture(field).woven_with(&picture(field + 1)));
        sandbox.write_y4m("in.y4m", Lines525, &frames);
        for (entry, options) in [
            ("hh_sign = -1\ne_in_unit = 0.179", ""),
            ("e_in_unit = 1.75\nnl = [[5, 5]]", ""),
            ("hh_sign = 1", "--coefficients wrong.toml"),
        ] {
            send(&sandbox, entry, "");
            let [with, without] =
                [options, "--no-helper"].map(|it| quality_db(&sandbox, it, &picture(2)));
            assert!(with >= without - 0.02, "{entry} {options}: {with:.2} dB against {without:.2}");
        }
    }
}

/// Gratings and charts have harmonics that a photograph has not.
#[test]
fn our_patterns_never_suggest_another_carrier() {
    let sandbox = Sandbox::new();
    for pattern in widecast_spec::pattern::Pattern::ALL {
        encode(&sandbox, &format!("pattern:{} --frames 3", pattern.name()));
        let found = inspect(&sandbox)["edtv2"].take();
        for (key, ours) in [("hh_sign", 1.0), ("hh_zero_pixel", 36.0), ("e_in_unit", 1.0)] {
            assert!(found[key].as_f64().is_none_or(|value| value == ours), "{pattern:?}: {found}");
        }
    }
}

#[test]
fn noise_does_not_suggest_another_unit() {
    let sandbox = Sandbox::new();
    encode(&sandbox, "pattern:card --frames 3");
    let clean = decode(&sandbox, "out.u16").pictures.remove(2);
    sandbox.run("widecast channel out.u16 --snr 52 -o noisy.u16");
    let db = psnr(&decode(&sandbox, "noisy.u16").pictures[2].y, &clean.y);
    assert!(db > 45.0, "{db:.1} dB");
}

#[test]
fn the_rtl_engine_gives_the_bytes_of_the_model_with_every_guess_changed() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "guess.toml",
        "[edtv2]\nnl = [[2, 0], [8, 9], [12, -3]]\ne_in_unit = 0.457\nhh_sign = -1\nhh_zero_pixel = 38\n\
         nyquist = { divisor = 32, taps = [-1, 1, 9, 18, 9, 1, -1] }\ncrc = 'divider'\nghost_reference = 'a'",
    );
    let arguments = "pattern:card --frames 1 --gcr --precomb --coefficients guess.toml";
    assert!(encode(&sandbox, &format!("{arguments} --engine rtl")) == encode(&sandbox, arguments));
}
