//! Levels, whatever a sidecar says and whatever befalls sync.

use super::fields::Fields;
use super::*;

/// White and black of 75% bars, in each field.
pub fn white_and_black(picture: &Picture) -> [f64; 4] {
    let level = |columns: std::ops::Range<usize>, field: usize| {
        let rows =
            (100 + field..180).step_by(2).flat_map(|row| &picture.y.row(row)[columns.clone()]);
        // The median, which a dropout does not move.
        let mut codes: Vec<i16> = rows.copied().collect();
        f64::from(*codes.select_nth_unstable(800).1)
    };
    [level(30..70, 0), level(30..70, 1), level(650..690, 0), level(650..690, 1)]
}

fn assert_levels(picture: &Picture, what: &str) {
    let levels = white_and_black(picture);
    let right = levels.iter().zip([940.0, 940.0, 64.0, 64.0]).all(|(a, b)| (a - b).abs() < 6.0);
    assert!(right, "{what}: {levels:.0?}");
}

#[test]
fn a_wrong_sidecar_does_not_move_black_or_white() {
    let sandbox = Sandbox::new();
    for (system, black, white) in [
        ("pal", 16384.0 * 0.9, 54016.0 * 1.1),
        ("pal", 12000.0, 60000.0),
        ("ntsc", 18048.0 * 0.9, 51200.0 * 1.1),
        ("ntsc", 15360.0, 51200.0),
        ("ntsc-j", 18048.0, 51200.0),
    ] {
        let mut file = Fields::encode(&sandbox, "bars75", system, 1);
        file.json["videoParameters"]["black16bIre"] = black.into();
        file.json["videoParameters"]["white16bIre"] = white.into();
        file.fields[1].iter_mut().for_each(|sample| *sample += 1200);
        file.write(&sandbox, &[0, 1]);
        assert_levels(&decode(&sandbox, "x.tbc").pictures[0], &format!("{system} {black} {white}"));
    }
}

#[test]
fn rows_are_taken_as_they_lie_whatever_the_sidecar_says_of_their_lock() {
    let sandbox = Sandbox::new();
    let mut file = Fields::encode(&sandbox, "card", "pal", 1);
    file.json["videoParameters"]["isSubcarrierLocked"] = true.into();
    file.write(&sandbox, &[0, 1]);
    let [flagged, clean] = ["x.tbc", "clean.tbc"].map(|name| decode(&sandbox, name).pictures);
    let psnr = worst_psnr(&clean, &flagged);
    assert!(psnr > 55.0, "{psnr:.1} dB");
}

#[test]
fn what_befalls_sync_moves_neither_the_picture_nor_a_verdict() {
    let sandbox = Sandbox::new();
    for system in ["palplus", "ntsc"] {
        record(&sandbox, "clean.s16", &[(system, 1)]);
        let clean = decode(&sandbox, "clean.s16").pictures;
        for fault in [
            "--pilot 600",
            "--sync-pulses 700",
            "--porch-pulses 300",
            "--clip-sync 190",
            "--crush-sync 0.4",
            "--crush-sync 0.4 --gain 0.6 --offset 50",
            "--level-steps 40",
        ] {
            sandbox.run(&format!("widecast channel clean.s16 -o x.s16 {fault}"));
            let psnr = psnr(&clean[0].y, &decode(&sandbox, "x.s16").pictures[0].y);
            assert!(psnr > 40.0, "{system} {fault}: {psnr:.1} dB");
            let said = sandbox.run("widecast inspect x.s16");
            assert!(!said.contains("OUTSIDE"), "{system} {fault}: {said}");
            assert_eq!(said.contains("clipped or crushed"), fault.starts_with("--c"), "{said}");
        }
    }
}

#[test]
fn crushing_that_reaches_the_burst_does_not_raise_the_saturation() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast encode pattern:bars75 -o x.s16 --system pal --frames 1");
    let crush = |bytes: &[u8; 2]| {
        let sample = i16::from_le_bytes(*bytes);
        sample.max(sample / 5 * 3).to_le_bytes()
    };
    sandbox.write(
        "x.s16",
        sandbox.read("x.s16").as_chunks().0.iter().flat_map(crush).collect::<Vec<_>>(),
    );
    let picture = decode(&sandbox, "x.s16").pictures.remove(0);
    assert_levels(&picture, "crushed");
    assert!((colour_at(&picture, 124, 100)[1] - 176.0).abs() < 8.0);
}

#[test]
fn a_pilot_tone_that_a_tbc_clips_does_no_harm_there_or_after_convert() {
    let sandbox = Sandbox::new();
    let mut file = Fields::encode(&sandbox, "card", "palplus", 1);
    for row in file.fields.iter_mut().flat_map(|field| field.chunks_mut(1135)) {
        let tone = |n: usize| 16100.0 * (std::f64::consts::TAU * 240.0 * n as f64 / 1135.0).sin();
        if row[60] < 2000 {
            (9..72).for_each(|n| row[n] = (f64::from(row[n]) + tone(n)) as u16);
        }
    }
    file.write(&sandbox, &[0, 1]);
    sandbox.run("widecast convert x.tbc -o x.s16 --output-rate 27M");
    let clean = decode(&sandbox, "clean.tbc").pictures;
    for name in ["x.tbc", "x.s16"] {
        let psnr = worst_psnr(&clean, &decode(&sandbox, name).pictures);
        assert!(psnr > 44.0, "{name}: {psnr:.1} dB");
    }
    let said = sandbox.run("widecast inspect x.tbc");
    assert!(said.contains("pilot tone") && !said.contains("OUTSIDE"), "{said}");
}

#[test]
#[ignore = "needs the reference data"]
fn a_real_tape_and_a_real_disc_have_the_right_levels() {
    let sandbox = Sandbox::new();
    for name in ["pal_svideo", "pal_composite_ld"] {
        sandbox.borrow(&format!("signals/real/{name}.tbc.xz"), &format!("{name}.tbc"));
        sandbox.borrow(&format!("signals/real/{name}.tbc.json"), &format!("{name}.tbc.json"));
    }
    let tape = decode(&sandbox, "pal_svideo.tbc").pictures.remove(0);
    let [white, black] = [180, 420].map(|column| colour_at(&tape, column, 500)[0]);
    assert!((black - 64.0).abs() < 12.0 && (white - 932.0).abs() < 28.0, "{black} {white}");

    sandbox.run("widecast convert pal_composite_ld.tbc -o x.s16");
    let [direct, converted] = ["pal_composite_ld.tbc", "x.s16"].map(|name| decode(&sandbox, name));
    let psnr = psnr(&direct.pictures[0].y, &converted.pictures[0].y);
    assert!(psnr > 38.0, "{psnr:.1} dB");
}
