//! The colour systems, the colour killer, Hanover bars and the colour controls.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use widecast_spec::raster::Standard;

use super::*;

/// Y, Cb and Cr of 75% yellow, cyan, green, magenta, red and blue.
const BARS: [[f64; 3]; 6] = [
    [646.0, 176.0, 567.0],
    [525.0, 625.0, 176.0],
    [450.0, 289.0, 231.0],
    [335.0, 735.0, 793.0],
    [260.0, 399.0, 848.0],
    [139.0, 848.0, 457.0],
];
const PAL_HZ: f64 = 4_433_618.75;
/// Cb and Cr of what [`Painter`] paints.
const PAINT: [f64; 2] = [360.0, 680.0];

fn bar_error(picture: &Picture) -> f64 {
    let error = |(n, bar): (usize, &[f64; 3])| {
        let colour = colour_at(picture, 137 + 88 * n, 120);
        [0, 1, 2].map(|c| (colour[c] - bar[c]).abs())
    };
    BARS.iter().enumerate().flat_map(error).fold(0.0, f64::max)
}

/// The furthest that any sample of a patch is from a Cb and a Cr.
fn chroma_error(picture: &Picture, colour: [f64; 2]) -> f64 {
    let planes = [&picture.cb, &picture.cr].into_iter().zip(colour);
    let errors = planes.flat_map(|(plane, wanted)| {
        let patch = (100..400).flat_map(|row| &plane.row(row)[40..115]);
        patch.map(move |&code| (f64::from(code) - wanted).abs())
    });
    errors.fold(0.0, f64::max)
}

fn is_grey(picture: &Picture) -> bool {
    picture.cb.samples().iter().chain(picture.cr.samples()).all(|&code| code == 512)
}

pub fn hacktv(sandbox: &Sandbox, options: &str, name: &str, bytes: usize) {
    let line =
        format!("hacktv -o file:- -t int16 {options} test:colourbars | head -c {bytes} > {name}");
    assert!(sandbox.command("sh -c").arg(line).output().unwrap().status.success());
}

/// Makes composite signals from the textbook's equation, with none of our encoders' colour.
struct Painter {
    standard: Standard,
    /// Four frames without a burst, in volts. The right of the picture has a grating at 4.2 MHz.
    luminance: Vec<f64>,
    source: Picture,
}

impl Painter {
    fn new(sandbox: &Sandbox, system: &str, standard: Standard) -> Self {
        let source = Picture::from_fn(standard, |x, _| {
            let grating = if x >= 450 { 120.0 * (TAU * 4.2 / 13.5 * x as f64).sin() } else { 0.0 };
            [500 + grating as i16, 512, 512]
        });
        sandbox.write_y4m("grey.y4m", standard, &vec![source.clone(); 4]);
        sandbox
            .run(&format!("widecast encode grey.y4m -o grey.s16 --system {system} --aspect 16:9"));
        let bytes = sandbox.read("grey.s16");
        let volts = bytes.as_chunks().0.iter().map(|&word| f64::from(i16::from_le_bytes(word)));
        let mut luminance: Vec<f64> = volts.map(|level| level / 32767.0).collect();
        for line in luminance.chunks_mut(standard.composite().line_samples) {
            if line[69] > -0.1 {
                line[71..120].fill(0.0);
            }
        }
        Self { standard, luminance, source }
    }

    /// Paints the left of the picture. Its carrier leads the burst's by `error_degrees`.
    fn paint(&self, hz: f64, switched: bool, error_degrees: f64) -> Vec<u8> {
        let raster = self.standard.composite();
        let (length, rate_hz) = (raster.line_samples, raster.sample_rate_hz());
        let [u, v] = [(PAINT[0], 0.493 * 1.772), (PAINT[1], 0.877 * 1.402)]
            .map(|(code, share)| 0.7 * share * (code - 512.0) / 896.0);
        let burst =
            if switched { [-0.15 * FRAC_1_SQRT_2, 0.15 * FRAC_1_SQRT_2] } else { [-0.143, 0.0] };
        let mut bytes = Vec::new();
        for (row, line) in self.luminance.chunks(length).enumerate() {
            let sign = if switched && row % 2 == 1 { -1.0 } else { 1.0 };
            let shown = self.standard.row_of_line(row % self.standard.lines() + 1) > Some(0);
            for (n, luminance) in line.iter().enumerate() {
                let ([u, v], lead) = match n as f64 / rate_hz * 1e6 {
                    5.4..7.9 if line[69] > -0.1 => (burst, 0.0),
                    12.0..29.0 if shown => ([u, v], error_degrees.to_radians()),
                    _ => ([0.0; 2], 0.0),
                };
                let (sin, cos) = (TAU * hz / rate_hz * (row * length + n) as f64 + lead).sin_cos();
                let volts = luminance + u * sin + sign * v * cos;
                bytes.extend(((volts * 32767.0).round() as i16).to_le_bytes());
            }
        }
        bytes
    }
}

#[test]
fn each_subcarrier_is_recognised_and_combed() {
    let sandbox = Sandbox::new();
    let short = Painter::new(&sandbox, "ntsc-j", Standard::Lines525);
    let tall = Painter::new(&sandbox, "pal", Standard::Lines625);
    for (name, painter, hz, switched) in [
        ("pal-m", &short, 3_575_611.888, true),
        ("pal-n", &tall, 3_582_056.25, true),
        ("pal-60", &short, PAL_HZ, true),
        ("ntsc-443", &short, PAL_HZ, false),
        // No crystal is exact.
        ("pal-60", &short, PAL_HZ + 700.0, true),
    ] {
        sandbox.write("x.s16", painter.paint(hz, switched, 0.0));
        assert_eq!(inspect(&sandbox, "x.s16 --report x.html")["system"], name);
        let clip = decode(&sandbox, "x.s16");
        assert_eq!(clip.is_wide(), name != "pal-m", "{name}");
        let picture = &clip.pictures[2];
        assert!(chroma_error(picture, PAINT) < 9.0, "{name}: {}", chroma_error(picture, PAINT));
        let miss = |x: usize| (picture.y.row(200)[x] - painter.source.y.row(200)[x]).abs();
        let [flat, grating] = [70..230, 480..680].map(|columns| columns.map(miss).max().unwrap());
        assert!(flat < 14 && grating < 35, "{name}: luminance is out by {flat} and {grating}");
    }
    sandbox.run("widecast convert x.s16 -o x.tbc");
    assert!(chroma_error(&decode(&sandbox, "x.tbc").pictures[2], PAINT) < 9.0);

    // A console's fields are decoded one at a time.
    sandbox.write("x.s16", sandbox.read("x.s16")[..2 * 910 * 262].repeat(6));
    let output = sandbox.output("widecast decode x.s16 -o - --frames 1").stdout;
    let cb = &output[output.len() - 720 * 240..][100 * 360 + 40..][..70];
    assert!(cb.iter().all(|&cb| (f64::from(cb) - PAINT[0] / 4.0).abs() < 3.0), "{cb:?}");
}

#[test]
fn the_colour_system_may_change_and_may_be_given() {
    let sandbox = Sandbox::new();
    let painter = Painter::new(&sandbox, "ntsc-j", Standard::Lines525);
    let parts = [(315e6 / 88.0, false), (3_575_611.888, true), (PAL_HZ, false)];
    sandbox.write("x.s16", parts.map(|(hz, switched)| painter.paint(hz, switched, 0.0)).concat());
    let found = inspect(&sandbox, "x.s16");
    let changes = found["changes"].as_array().unwrap().iter();
    let changes: Vec<_> = changes.map(|it| format!("{} {}", it["frame"], it["system"])).collect();
    assert_eq!(changes, ["0 \"ntsc-j\"", "4 \"pal-m\"", "8 \"ntsc-443\""]);
    for (n, picture) in decode(&sandbox, "x.s16").pictures.iter().enumerate() {
        assert!(chroma_error(picture, PAINT) < 9.0, "{n}: {}", chroma_error(picture, PAINT));
    }
    let grey: Vec<_> =
        decode(&sandbox, "x.s16 --system pal-m").pictures.iter().map(is_grey).collect();
    assert_eq!(grey, [[true; 4], [false; 4], [true; 4]].concat());

    assert!(sandbox.refused("widecast decode x.s16 -o x.y4m --system secam").contains("525 lines"));
}

#[test]
fn our_pal_m_and_pal_n_pass_through_a_channel_and_convert() {
    let sandbox = Sandbox::new();
    for system in ["pal-n", "pal-m"] {
        sandbox
            .run(&format!("widecast encode pattern:bars75 -o x.u16 --system {system} --frames 3"));
        sandbox.run("widecast convert x.u16 -o same.u16");
        assert!(sandbox.read("same.u16") == sandbox.read("x.u16"), "{system}");
        assert!(!sandbox.run("widecast inspect x.u16").contains("OUTSIDE"), "{system}");
        sandbox.run(
            "widecast channel x.u16 -o y.s16 --output-rate 20M --snr 36 --wander 1 --gain 0.6",
        );
        let error = bar_error(&decode(&sandbox, "y.s16").pictures[1]);
        assert!(error < 12.0, "{system}: {error}");
    }
    sandbox.run("widecast convert x.u16 -o x.tbc");
    assert!(bar_error(&decode(&sandbox, "x.tbc").pictures[1]) < 6.0);
}

#[test]
fn hacktvs_pal_m_has_the_right_colours() {
    let sandbox = Sandbox::new();
    hacktv(&sandbox, "-m 525pal -s 13500000", "x.s16", 3 * 900_900);
    assert_eq!(inspect(&sandbox, "x.s16")["system"], "pal-m");
    // Its sync is 300 mV deep, not 286.
    let error = bar_error(&decode(&sandbox, "x.s16").pictures[1]);
    assert!(error < 10.0, "{error}");
}

#[test]
fn hacktvs_secam_has_the_right_colours_and_never_a_helper() {
    let sandbox = Sandbox::new();
    hacktv(&sandbox, "-m secam -s 13500000 --wss 16:9", "x.s16", 3 * PAL_FRAME_BYTES);
    sandbox.run("widecast convert x.s16 -o x.tbc");
    sandbox.run("widecast channel x.s16 -o y.s16 --output-rate 20M --snr 38 --wander 1 --gain 0.6");
    for name in ["x.s16", "x.tbc", "y.s16"] {
        assert_eq!(inspect(&sandbox, name)["system"], "secam", "{name}");
        let clip = decode(&sandbox, name);
        assert!(clip.is_wide(), "{name}");
        for picture in &clip.pictures {
            assert!(bar_error(picture) < 24.0, "{name}: {}", bar_error(picture));
        }
    }

    // The first half of line 23, from PALplus.
    record(&sandbox, "plus.s16", &[("palplus", 1)]);
    let (word, mut signal) = (22 * 1728 + 290..22 * 1728 + 1100, sandbox.read("x.s16"));
    for frame in signal.chunks_mut(PAL_FRAME_BYTES) {
        frame[word.clone()].copy_from_slice(&sandbox.read("plus.s16")[word.clone()]);
    }
    sandbox.write("y.s16", signal);
    let said = sandbox.run("widecast inspect y.s16");
    assert!(said.contains("y.s16: SECAM") && said.contains("helper"), "{said}");
    let [plain, flagged] = ["x.s16", "y.s16"].map(|name| decode(&sandbox, name).pictures);
    assert!(worst_psnr(&plain, &flagged) > 55.0);
    assert!(
        sandbox.refused("widecast decode y.s16 -o y.y4m --system palplus").contains("is SECAM")
    );
    let said = sandbox.refused("widecast decode y.s16 -o y.y4m --decoder hardware");
    assert!(said.contains("has no hardware decoder"), "{said}");
}

#[test]
#[ignore = "needs the reference data"]
fn a_real_pal_m_tape_is_in_colour() {
    let sandbox = Sandbox::new();
    for name in ["palm_svideo.tbc.xz", "palm_svideo_chroma.tbc.xz", "palm_svideo.tbc.json"] {
        sandbox.borrow(&format!("signals/real/{name}"), name.trim_end_matches(".xz"));
    }
    assert_eq!(inspect(&sandbox, "palm_svideo.tbc")["system"], "pal-m");
    let picture = &decode_warned(&sandbox, "palm_svideo.tbc").0.pictures[0];
    assert!(picture.cb.samples().iter().filter(|&&cb| (cb - 512).abs() > 60).count() > 10_000);
}

/// A tape decoder raises the chrominance until the burst has its level, even if that is all noise.
#[test]
fn noise_at_the_level_of_a_burst_is_not_colour() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(3));
    for (system, width, comb_lines) in [("pal", 1135, 2), ("palplus", 1135, 2), ("ntsc", 910, 1)] {
        let name = format!("{system}.tbc");
        sandbox
            .run(&format!("widecast encode pattern:bars75 -o {name} --system {system} --frames 4"));
        let bytes = sandbox.read(&name);
        let composite: Vec<i32> =
            bytes.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word).into()).collect();
        // Half of the difference from the samples or the lines either side.
        let band = |signal: &[i32], apart: usize| -> Vec<i32> {
            let at = |n: usize| signal[n % signal.len()];
            let far = signal.len() - apart;
            (0..signal.len()).map(|n| (2 * at(n) - at(n + apart) - at(n + far)) / 4).collect()
        };
        let mut chroma = band(&composite, 2);
        let luma: Vec<i32> = composite.iter().zip(&chroma).map(|(all, part)| all - part).collect();
        // From the fourth field on, and through the comb that such a decoder has.
        let noise: Vec<i32> =
            (0..chroma.len() * 5 / 8).map(|_| random.i32(-25_000..25_000)).collect();
        chroma.truncate(chroma.len() - noise.len());
        chroma.extend(band(&band(&noise, 2), comb_lines * width));
        for (name, samples, zero) in
            [(name.clone(), luma, 0), (format!("{system}_chroma.tbc"), chroma, 32767)]
        {
            let words = samples.iter().map(|x| (x + zero).clamp(0, 65535) as u16);
            sandbox.write(&name, words.flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        }
        let pictures = decode(&sandbox, &name).pictures;
        assert_eq!(
            pictures.iter().map(is_grey).collect::<Vec<_>>(),
            [false, false, true, true],
            "{system}"
        );
        if system != "palplus" {
            let [first, second] = [120, 121].map(|row| pictures[1].cb.row(row)[70]);
            assert!((first - 176).abs() < 16 && second == 512, "{system}: {first}, {second}");
        }
    }
}

#[test]
fn differential_phase_leaves_no_hanover_bars() {
    let sandbox = Sandbox::new();
    let painter = Painter::new(&sandbox, "pal", Standard::Lines625);
    for degrees in [-8.0_f64, 25.0] {
        sandbox.write("x.s16", painter.paint(PAL_HZ, true, degrees));
        for system in ["pal", "pal-macp", "palplus"] {
            let picture = &decode(&sandbox, &format!("x.s16 --system {system}")).pictures[3];
            let [_, cb, cr] = colour_at(picture, 150, 200);
            let bars = chroma_error(picture, [cb, cr]);
            assert!(bars < 4.0, "{system} at {degrees}: {bars}");
            // The delay line trades the bars for a little saturation.
            let slack = 6.0 + 170.0 * (1.0 - degrees.to_radians().cos());
            assert!(chroma_error(picture, PAINT) < slack, "{system} at {degrees}: {cb}, {cr}");
        }
    }
}

#[test]
fn chroma_has_a_gain_and_a_phase_and_can_be_left_out() {
    let sandbox = Sandbox::new();
    for (name, system) in [("x.u16", "ntsc"), ("x.656", "bt656-625")] {
        sandbox
            .run(&format!("widecast encode pattern:bars75 -o {name} --system {system} --frames 1"));
        let picture = |options| decode(&sandbox, &format!("{name} {options}")).pictures.remove(0);
        let polar = |picture: &Picture| {
            let [_, cb, cr] = colour_at(picture, 400, 120);
            let [u, v] = [0.493 * 1.772 * (cb - 512.0), 0.877 * 1.402 * (cr - 512.0)];
            (u.hypot(v), v.atan2(u).to_degrees())
        };
        let [plain, turned, grey] =
            ["", "--chroma-gain 0.5 --chroma-phase -20", "--luma-only"].map(picture);
        let [(size, hue), (new_size, new_hue)] = [&plain, &turned].map(polar);
        assert!((new_size / size - 0.5).abs() < 0.01 && (new_hue - hue + 20.0).abs() < 0.5);
        assert!(is_grey(&grey) && grey.y == plain.y && turned.y == plain.y);
    }
    let mut options = widecast::DecodeOptions::default();
    options.chroma_gain = f64::NAN;
    let error = widecast::decode(sandbox.path("x.u16"), &options, |_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("--chroma-gain must be from 0 to 8"));
}
