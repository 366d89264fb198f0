//! A film lasts as long as its recording, and damage stays where it is.

use widecast_spec::raster::Standard::{Lines525, Lines625};

use super::fields::Fields;
use super::levels::white_and_black;
use super::*;

fn assert_yellow(picture: &Picture, what: &str) {
    let colour = colour_at(picture, 124, 100);
    let right = colour.iter().zip([646.0, 176.0, 567.0]).all(|(a, b)| (a - b).abs() < 10.0);
    assert!(right, "{what}: {colour:.0?}");
}

#[test]
fn lost_and_repeated_fields_of_a_tbc_keep_their_time_and_colour() {
    let sandbox = Sandbox::new();
    for system in ["pal", "ntsc"] {
        let file = Fields::encode(&sandbox, "bars75", system, 4);
        for (kept, damaged) in [
            (&[0, 1, 2, 4, 5, 6, 7][..], &[1][..]),
            (&[0, 1, 3, 4, 5, 6, 7], &[1]),
            (&[0, 1, 2, 5, 6, 7], &[1, 2]),
            (&[0, 0, 2, 2, 4, 4, 6, 6], &[0, 1, 2, 3]),
            (&[0, 1, 1, 1, 1, 1, 2, 3], &[1, 2]),
        ] {
            let what = format!("{system} {kept:?}");
            file.write(&sandbox, kept);
            let found = inspect(&sandbox, "x.tbc");
            assert_eq!(
                (&found["frames"], &found["damaged_frames"]),
                (&4.into(), &damaged.into()),
                "{what}"
            );
            assert_eq!(found["changes"].as_array().unwrap().len(), 1, "{what}");
            assert_yellow(
                &decode_warned(&sandbox, "x.tbc --start 1 --frames 1").0.pictures[0],
                &what,
            );
        }
    }
}

#[test]
fn padding_is_black_and_does_not_set_the_shape() {
    let sandbox = Sandbox::new();
    for system in ["palplus", "ntsc --aspect 16:9"] {
        let mut file = Fields::encode(&sandbox, "bars75", system, 7);
        for n in (0..8).chain(10..12) {
            file.fields[n].fill(0);
            file.json["fields"][n]["pad"] = true.into();
        }
        file.json["videoParameters"]["isWidescreen"] = false.into();
        file.write(&sandbox, &(0..14).collect::<Vec<_>>());
        let (clip, said) = decode_warned(&sandbox, "x.tbc");
        assert!(clip.is_wide() && said.lines().count() == 2, "{system}: {said}");
        let black = Picture::black(if system == "palplus" { Lines625 } else { Lines525 });
        let blank: Vec<bool> = clip.pictures.iter().map(|picture| *picture == black).collect();
        assert_eq!(blank, [true, true, true, true, false, true, false], "{system}");
        assert_yellow(&clip.pictures[4], system);
    }
}

#[test]
fn pauses_losses_and_cueing_last_as_long_as_they_did() {
    let sandbox = Sandbox::new();
    sandbox
        .run("widecast encode pattern:bars75 -o clean.s16 --system pal --aspect 16:9 --frames 9");
    let last = decode(&sandbox, "clean.s16 --start 8").pictures;
    for (faults, frames) in [
        ("--pause 0:6", 12),
        ("--pause 5:6", 12),
        ("--lose-field 3,6", 8),
        ("--repeat-field 2,7", 10),
        ("--pad-field 2,3,4,5,6,7,8,9", 9),
        ("--cue 0:4:1.04", 9),
        ("--cue 1:5:1.25", 8),
        ("--cue 1:4:0.8", 10),
    ] {
        sandbox.run(&format!("widecast channel clean.s16 -o x.s16 {faults}"));
        let found = inspect(&sandbox, "x.s16");
        assert_eq!(
            (&found["frames"], &found["scan"]),
            (&frames.into(), &"interlaced".into()),
            "{faults}"
        );
        assert_eq!(found["changes"].as_array().unwrap().len(), 1, "{faults}");
        assert_eq!(found["sample_rate"], 13_500_000, "{faults}");
        let (clip, _) = decode_warned(&sandbox, &format!("x.s16 --start {}", frames - 1));
        assert!(worst_psnr(&last, &clip.pictures) > 45.0, "{faults}");
    }
}

#[test]
fn each_field_of_a_console_is_a_picture() {
    let sandbox = Sandbox::new();
    for (system, width, lines, rows, broad) in
        [("ntsc", 910, 262, 240, 3), ("pal", 864, 312, 288, 0)]
    {
        sandbox
            .run(&format!("widecast encode pattern:bars75 -o x.u16 --system {system} --frames 1"));
        let standard = sandbox.read("x.u16")[..2 * width * lines].to_vec();
        // Three long pulses, and no equalising pulses.
        let mut simple = standard.clone();
        for (n, line) in
            simple.chunks_mut(2 * width).enumerate().filter(|(n, _)| !(9..lines - 2).contains(n))
        {
            line.copy_from_slice(&standard[2 * width * 12..][..2 * width]);
            if (broad..broad + 3).contains(&n) {
                let tip = [line[40], line[41]];
                line[40..2 * width - 130].as_chunks_mut().0.fill(tip);
            }
        }
        for field in [standard, simple] {
            sandbox.write("x.u16", field.repeat(4));
            let clip = decode(&sandbox, "x.u16");
            assert_eq!(inspect(&sandbox, "x.u16")["scan"], "progressive");
            assert!(clip.header.contains(&format!(" H{rows} ")) && clip.header.contains(" Ip "));
            assert_eq!(clip.pictures.len(), 4);
            clip.pictures.iter().for_each(|picture| assert_yellow(picture, system));

            // A last field without a partner makes no frame.
            sandbox.write("x.u16", &field.repeat(4)[..field.len() * 16 / 5]);
            let found = inspect(&sandbox, "x.u16");
            assert!(found["frames"] == 1 && found["damaged_frames"][0].is_null(), "{system}");
        }
    }
}

/// Subcarrier cycles in a line, and lines in a field, of a NES, a Mega Drive and the like.
pub const CONSOLES: [(f64, usize); 5] =
    [(227.333, 262), (228.0, 262), (283.5, 312), (284.167, 312), (285.0, 313)];

/// So many fields of one as `.s16`, with a patch whose Cb and Cr are 371 and 612.
pub fn console((cycles, lines): (f64, usize), fields: f64) -> Vec<u8> {
    use std::f64::consts::TAU;
    let (pal, hz) = if lines > 300 { (1.0, 4_433_618.75) } else { (0.0, 315e6 / 88.0) };
    let sample = |n: usize| {
        let turns = n as f64 * hz / 13.5e6;
        let (line, us) = ((turns / cycles) as usize, turns % cycles / hz * 1e6);
        let (switch, row) = (1.0 - 2.0 * pal * (line % 2) as f64, (line + lines - 8) % lines);
        let [y, u, v] = match us {
            _ if us < if row < 3 { 59.0 } else { 4.9 } => [-0.3 * (us / 0.3).min(1.0), 0.0, 0.0],
            5.5..7.9 => [0.0, -0.15 + 0.044 * pal, 0.106 * pal],
            14.0..40.0 if row > 30 => [0.35, -0.1, 0.1],
            _ => [0.0; 3],
        };
        let volts: f64 = y + u * (TAU * turns).sin() + switch * v * (TAU * turns).cos();
        ((volts * 30_000.0) as i16).to_le_bytes()
    };
    let count = (fields * lines as f64 * cycles / hz * 13.5e6) as usize;
    (0..count).flat_map(sample).collect()
}

#[test]
fn a_console_has_the_right_hue_whatever_the_length_of_its_lines() {
    let sandbox = Sandbox::new();
    for (cycles, lines) in CONSOLES {
        sandbox.write("x.s16", console((cycles, lines), 2.1));
        let [_, cb, cr] = colour_at(&decode_warned(&sandbox, "x.s16").0.pictures[1], 200, 100);
        assert!(
            (cb - 371.0).abs() < 14.0 && (cr - 612.0).abs() < 14.0,
            "{cycles}: {cb:.0} {cr:.0}"
        );
    }
}

#[test]
fn swapped_dominance_pairs_each_first_field_with_the_second_before_it() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("pal", 3)]);
    let [plain, swapped] = ["x.u16", "x.u16 --swap-fields"].map(|it| decode(&sandbox, it));
    assert!(swapped.header.contains(" Ib ") && swapped.pictures.len() == 3);
    let expected = plain.pictures[2].clone().woven_with(&plain.pictures[1]);
    assert!(swapped.pictures[2] == expected && expected != plain.pictures[2]);
    assert!(decode(&sandbox, "x.u16 --swap-fields --start 2").pictures == [expected]);
}

#[test]
fn lines_may_wander_under_a_steady_subcarrier() {
    let sandbox = Sandbox::new();
    for system in ["pal", "ntsc"] {
        sandbox.run(&format!(
            "widecast encode pattern:bars75 -o clean.s16 --system {system} --frames 2"
        ));
        sandbox.run("widecast channel clean.s16 -o x.s16 --wander 8 --wander-rate 40 --steady-subcarrier --snr 50");
        let [clean, tape] = ["clean.s16", "x.s16"].map(|name| decode_warned(&sandbox, name).0);
        let psnr = worst_psnr(&clean.pictures[..1], &tape.pictures[..1]);
        println!("{system}: {psnr:.1} dB");
        assert!(psnr > 33.0, "{system}: {psnr:.1} dB");
    }
}

/// Options of `channel` for a clip of seven frames.
fn mixture(random: &mut fastrand::Rng) -> String {
    let mut number = |least: f64, most: f64| least + (most - least) * random.f64();
    let tips = [
        format!("--pilot {:.0}", number(100.0, 600.0)),
        format!("--sync-pulses {:.0}", number(200.0, 700.0)),
    ];
    let depths = [
        format!("--clip-sync {:.0}", number(190.0, 260.0)),
        format!("--crush-sync {:.2}", number(0.1, 0.4)),
    ];
    let sync = tips.into_iter().chain(depths).nth(number(0.0, 4.0) as usize).unwrap();
    let field = |at: f64| at as usize;
    let options = [
        sync,
        format!("--porch-pulses {:.0}", number(100.0, 500.0)),
        format!("--level-steps {:.0}", number(5.0, 40.0)),
        format!("--lose-field {}", field(number(2.0, 10.0))),
        format!("--repeat-field {}", field(number(2.0, 10.0))),
        format!("--pad-field {}", field(number(2.0, 10.0))),
        format!("--pause {}:{}", field(number(2.0, 10.0)), field(number(2.0, 7.0))),
        format!("--cue {}:2:{:.2}", field(number(1.0, 4.0)), number(0.92, 1.1)),
        format!("--wander {:.1} --steady-subcarrier", number(1.0, 8.0)),
        format!("--differential-phase {:.0}", number(-12.0, 12.0)),
        format!("--echo {:.1}:{:.3}", number(0.3, 1.0), number(-0.05, 0.05)),
        format!("--dropouts {}", field(number(1.0, 8.0))),
        format!("--snr {:.0}", number(34.0, 50.0)),
        format!("--offset {:.0}", number(-60.0, 60.0)),
    ];
    let drawn: Vec<String> = options.into_iter().filter(|_| random.f64() < 0.4).collect();
    format!("--gain 0.8 --seed {} {}", random.u16(..), drawn.join(" "))
}

/// `WIDECAST_DRAWS` asks for more of them.
#[test]
fn duration_and_levels_hold_in_any_mixture_of_impairments() {
    let sandbox = Sandbox::new();
    let systems = [("pal", 1_080_000.0), ("ntsc", 955_500.0)];
    for (system, _) in systems {
        sandbox.run(&format!(
            "widecast encode pattern:bars75 -o {system}.s16 --system {system} --frames 7"
        ));
    }
    let draws = std::env::var("WIDECAST_DRAWS").map_or(6, |count| count.parse().unwrap());
    let mut failures = Vec::new();
    for seed in 0..draws {
        let (system, frame_bytes) = systems[seed % 2];
        let options = mixture(&mut fastrand::Rng::with_seed(seed as u64));
        let line = format!("widecast channel {system}.s16 -o x.s16 {options}");
        assert!(sandbox.output(&line).status.success(), "{line}");
        let recorded = sandbox.read("x.s16").len() as f64 / frame_bytes;
        let pictures = decode_warned(&sandbox, "x.s16").0.pictures;
        let damaged = inspect(&sandbox, "x.s16")["damaged_frames"].clone();
        let holds = |(n, picture): &(usize, &Picture)| {
            let levels = white_and_black(picture);
            // Only a damaged frame may show black in the place of a field.
            let lost = |field: usize| {
                levels[field] == 64.0 && damaged.as_array().unwrap().contains(&(*n).into())
            };
            (0..2).all(|f| {
                lost(f) || ((levels[f] - 940.0).abs() < 36.0 && (levels[f + 2] - 64.0).abs() < 12.0)
            })
        };
        let wrong: Vec<_> = pictures.iter().enumerate().filter(|it| !holds(it)).collect();
        if (pictures.len() as f64 - recorded).abs() > 1.0 || !wrong.is_empty() {
            let wrong: Vec<_> = wrong.iter().map(|(n, it)| (n, white_and_black(it))).collect();
            failures
                .push(format!("{line}: {} frames of {recorded:.2}; {wrong:.0?}", pictures.len()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
