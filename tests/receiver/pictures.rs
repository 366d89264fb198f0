//! `decode --decoder hardware`, against the software decoder's picture and the standard's colours.

use widecast_spec::raster::Standard::Lines625;

use super::*;
use crate::captures::colour::hacktv;

#[test]
#[ignore = "needs the reference data"]
fn the_philips_cards_come_close_to_the_software_decoder() {
    let sandbox = Sandbox::new();
    for (name, limit_db) in
        [("philips_camera", 42.0), ("philips_film", 42.0), ("philips_4_3", 39.0)]
    {
        philips(&sandbox, name);
        spoil(&sandbox, "--snr 55 --skip 13000");
        let figures =
            luma_psnrs(&receive(&sandbox, "adc.s16"), &decode(&sandbox, "x.u16").pictures);
        println!("{name}: {figures:.1?} dB");
        assert!(least(&figures[2..]) >= limit_db, "{name}: {figures:.1?}");
    }
}

/// Passes `adc.s16` through a capacitor, with its corner at 10 Hz, and leaves it eight bits.
fn couple(sandbox: &Sandbox) {
    let bytes = sandbox.read("adc.s16");
    let levels = bytes.as_chunks().0.iter().map(|&it| f64::from(i16::from_le_bytes(it)));
    let mut charge = levels.clone().sum::<f64>() / levels.len() as f64;
    let coupled = levels.flat_map(|level| {
        charge += (level - charge) * std::f64::consts::TAU * 10.0 / 27e6;
        (((level - charge) / 256.0).round() as i16 * 256).to_le_bytes()
    });
    sandbox.write("adc.s16", coupled.collect::<Vec<_>>());
}

fn a_disc_is_as_good_as_in_software(sandbox: &Sandbox) {
    spoil(sandbox, "--snr 55 --pilot 600 --wander 2 --skip 13000");
    couple(sandbox);
    let clean = decode(sandbox, "x.u16").pictures;
    let hardware = luma_psnrs(&receive(sandbox, "adc.s16 --adc-bits 8"), &clean);
    let software = luma_psnrs(&decode_warned(sandbox, "adc.s16").0.pictures, &clean);
    println!("hardware {hardware:.1?} dB, software {software:.1?} dB");
    assert!(least(&software[2..]) > 33.0, "{software:.1?}");
    assert!((2..hardware.len()).all(|n| hardware[n] > software[n] - 2.0), "{hardware:.1?}");
}

#[test]
#[ignore = "needs the reference data"]
fn a_philips_card_from_a_disc_player_and_a_cheap_adc() {
    let sandbox = Sandbox::new();
    philips(&sandbox, "philips_film");
    a_disc_is_as_good_as_in_software(&sandbox);
}

#[test]
fn our_moving_card_from_a_disc_player_and_a_cheap_adc() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("palplus --mode camera", 6)]);
    a_disc_is_as_good_as_in_software(&sandbox);
}

#[test]
fn every_system_gives_the_colour_bars_from_a_wandering_tape() {
    let sandbox = Sandbox::new();
    for system in ["pal", "pal-m", "pal-n", "ntsc", "ntsc-j"] {
        sandbox
            .run(&format!("widecast encode pattern:bars75 -o x.u16 --system {system} --frames 4"));
        spoil(&sandbox, "--snr 45 --wander 8 --steady-subcarrier --skip 7000");
        assert_bars(&receive(&sandbox, &format!("adc.s16 --system {system}"))[2], 12.0, system);
    }
}

#[test]
fn hacktv_s_bars_are_as_in_software() {
    let sandbox = Sandbox::new();
    for mode in ["pal", "ntsc"] {
        hacktv(&sandbox, &format!("-m {mode} -s 20000000"), "x.s16", 7_000_000);
        let (ours, wanted) =
            (receive(&sandbox, "x.s16"), decode_warned(&sandbox, "x.s16").0.pictures);
        for column in (128..600).step_by(88) {
            let [a, b] = [&ours[3], &wanted[3]].map(|picture| colour_at(picture, column, 150));
            assert!((0..3).all(|k| (a[k] - b[k]).abs() < 12.0), "{mode}: {a:.0?} and {b:.0?}");
        }
    }
}

#[test]
fn differential_phase_gives_no_hanover_bars() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast encode pattern:bars75 -o x.u16 --system pal --frames 3");
    spoil(&sandbox, "--differential-phase 30");
    for named in ["", "--system pal"] {
        let picture = receive(&sandbox, &format!("adc.s16 {named}")).remove(2);
        for plane in [&picture.cb, &picture.cr] {
            let yellow = (100..116).map(|row| plane.row(row)[68]);
            let spread = yellow.clone().max().unwrap() - yellow.min().unwrap();
            assert!(spread <= 8, "{named}: {spread} codes");
        }
    }
}

#[test]
fn a_signal_with_no_burst_has_no_colour() {
    let sandbox = Sandbox::new();
    for system in ["pal", "ntsc"] {
        sandbox.run(&format!(
            "widecast encode pattern:zoneplate -o x.u16 --system {system} --frames 3"
        ));
        let mut bytes = sandbox.read("x.u16");
        let (width, burst) = if system == "pal" { (864, 70..115) } else { (910, 72..122) };
        let blanking = [bytes[2 * (30 * width + 126)], bytes[2 * (30 * width + 126) + 1]];
        let level = |it: &[u8; 2]| i16::from_le_bytes(*it);
        for line in bytes.as_chunks_mut().0.chunks_mut(width) {
            if level(&line[126]) >= level(&blanking) - 8 {
                line[burst.clone()].fill(blanking);
            }
        }
        sandbox.write("x.u16", bytes);
        let picture = receive(&sandbox, &format!("x.u16 --system {system}")).remove(2);
        assert!(picture.y.samples().iter().any(|&y| y > 800), "{system}");
        assert!([picture.cb, picture.cr].iter().all(|c| c.samples().iter().all(|&c| c == 512)));
    }
}

#[test]
fn the_helper_adds_detail_and_fades_as_noise_rises() {
    let sandbox = Sandbox::new();
    // Fine horizontal stripes, which only the helper can carry.
    let stripes = Picture::from_fn(Lines625, |_, row| {
        [500 + (100.0 * (row as f64 * 0.88 * std::f64::consts::PI).sin()) as i16, 512, 512]
    });
    sandbox.write_y4m("stripes.y4m", Lines625, &vec![stripes.clone(); 4]);
    sandbox.run("widecast encode stripes.y4m -o x.u16 --system palplus --mode film");
    let gain_db = |snr_db: u32| {
        spoil(&sandbox, &format!("--snr {snr_db}"));
        let [with, without] = ["", "--no-helper"].map(|option| {
            psnr(&receive(&sandbox, &format!("adc.s16 --system palplus {option}"))[3].y, &stripes.y)
        });
        with - without
    };
    let gains = [55, 18].map(gain_db);
    assert!(gains[0] > 12.0 && gains[1] == 0.0, "{gains:.1?}");
}

#[test]
fn what_has_no_hardware_decoder_is_refused() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("pal", 2)]);
    record(&sandbox, "x.656", &[("bt656-625", 1)]);
    for (arguments, said) in [
        ("x.656 --decoder hardware", "x.656"),
        ("x.u16 --decoder hardware --adc-bits 7", "8"),
        ("x.u16 --decoder standard --engine rtl", "is software"),
    ] {
        let error = sandbox.refused(&format!("widecast decode {arguments} -o x.y4m"));
        assert!(error.contains(said) && !sandbox.path("x.y4m").exists(), "{arguments}: {error}");
    }
    record(&sandbox, "short.u16", &[("pal", 1)]);
    assert!(decode_warned(&sandbox, "short.u16 --decoder hardware").1.contains("no whole frame"));
}
