//! ld-decode's files, in and out.

use widecast_spec::raster::Standard;

use super::*;

fn borrow_tbc(sandbox: &Sandbox, name: &str, sidecar: &str) {
    sandbox.borrow(&format!("signals/tbc/{name}.tbc.xz"), &format!("{name}.tbc"));
    sandbox.borrow(&format!("signals/tbc/{name}.tbc.{sidecar}"), &format!("{name}.tbc.{sidecar}"));
}

fn samples(bytes: &[u8]) -> Vec<i32> {
    bytes.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]).into()).collect()
}

#[test]
fn changes_of_word_are_reported_and_16x9_exports_as_16x9() {
    let sandbox = Sandbox::new();
    record(
        &sandbox,
        "x.u16",
        &[("pal --wss 0x0008", 2), ("pal --wss 0x0007", 3), ("pal --wss 0x000B", 2)],
    );
    sandbox.run("widecast convert x.u16 -o x.tbc");
    assert_eq!(words(&inspect(&sandbox, "x.tbc")), [8, 8, 7, 7, 7, 11, 11].map(Some));
    let said = sandbox.run("widecast inspect x.tbc");
    for change in [
        "0: WSS 0x0008: 4:3",
        "2: WSS 0x0007: 16:9 at full height",
        "5: WSS 0x000B: 16:9 letterbox",
    ] {
        assert!(said.contains(&format!("from frame {change}")), "{said}");
    }
    sandbox.run("widecast convert x.tbc -o wide.tbc --start 2 --frames 3");
    assert!(decode(&sandbox, "wide.tbc").is_wide());
    assert!(
        String::from_utf8(sandbox.read("wide.tbc.json")).unwrap().contains("\"isWidescreen\":true")
    );
}

#[test]
fn a_signal_comes_back_from_each_layout_with_either_sidecar() {
    let sandbox = Sandbox::new();
    for (system, options, frame_bytes) in [
        ("pal", "", 1_421_020),
        ("pal", "--subcarrier-locked", 1_421_020),
        ("ntsc", "", 957_320),
        ("ntsc-j", "", 957_320),
    ] {
        sandbox
            .run(&format!("widecast encode pattern:bars75 -o x.u16 --system {system} --frames 5"));
        sandbox.run(&format!("widecast convert x.u16 -o x.tbc {options}"));
        assert_eq!(sandbox.read("x.tbc").len(), 5 * frame_bytes);
        sandbox.run("widecast convert x.tbc -o json.u16");
        std::fs::remove_file(sandbox.path("x.tbc.json")).unwrap();
        sandbox.run("widecast convert x.tbc -o db.u16");
        assert_eq!(inspect(&sandbox, "x.tbc")["system"], system);
        let [sent, back, again] =
            ["x.u16", "json.u16", "db.u16"].map(|name| samples(&sandbox.read(name)));
        assert!(back == again && back.len() == sent.len());
        let power: i32 = sent.iter().zip(&back).map(|(a, b)| (a - b).pow(2)).sum();
        let rms = (f64::from(power) / sent.len() as f64).sqrt();
        assert!(rms < 1.0, "{system} {options}: {rms} codes");
    }
}

/// ld-chroma-decoder takes NTSC hue from the sample phase and `fieldPhaseID`, not from the burst.
#[test]
fn ntsc_is_written_on_the_i_and_q_axes() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("ntsc", 1)]);
    sandbox.run("widecast convert x.u16 -o x.tbc");
    let burst: Vec<_> =
        samples(&sandbox.read("x.tbc"))[10 * 910 + 92..][..4].iter().map(|x| x / 64).collect();
    assert_eq!(burst, [334, 301, 146, 179]);
}

#[test]
fn full_bars_keep_their_peaks_or_are_said_to_be_clipped() {
    let sandbox = Sandbox::new();
    sandbox.run("widecast encode pattern:bars -o x.s16 --system pal --frames 1");
    let bytes = sandbox.read("x.s16");
    let rows = bytes.chunks(1728).skip(40).take(100).flat_map(|line| samples(&line[300..1660]));
    let mv: Vec<i32> = rows.map(|sample| i32::from(sample as i16) * 1000 / 32767).collect();
    let (least, most) = (mv.iter().min().unwrap(), mv.iter().max().unwrap());
    assert!((least + 234).abs() < 25 && (most - 934).abs() < 25, "{least} to {most} mV");

    let said = sandbox.output("widecast convert x.s16 -o x.tbc").stderr;
    assert!(String::from_utf8(said).unwrap().contains("beyond the range of x.tbc"));
    let yellow = &samples(&sandbox.read("x.tbc"))[60 * 1135..][320..400];
    assert!(yellow.iter().all(|&sample| sample > 0x6000));
}

#[test]
fn chrominance_in_its_own_file_is_kept_apart() {
    let sandbox = Sandbox::new();
    let luma =
        |x: usize, row: usize| 500 + (150.0 * (2.06 * x as f64 + 0.7 * row as f64).sin()) as i16;
    let source = Picture::from_fn(Standard::Lines625, |x, row| [luma(x, row), 400, 600]);
    let grey = Picture::from_fn(Standard::Lines625, |x, row| [luma(x, row), 512, 512]);
    for (name, picture) in [("both", &source), ("grey", &grey)] {
        sandbox.write_y4m("in.y4m", Standard::Lines625, std::slice::from_ref(picture));
        sandbox.run("widecast encode in.y4m -o x.u16 --system pal");
        sandbox.run(&format!("widecast convert x.u16 -o {name}.tbc"));
    }
    // As vhs-decode writes them: no burst on the luminance, and the chrominance around mid-scale,
    // at a level and a phase of its own.
    let (both, mut luminance) =
        (samples(&sandbox.read("both.tbc")), samples(&sandbox.read("grey.tbc")));
    let burst_rows = luminance.chunks_mut(1135).filter(|row| row[150] > 0x3000);
    burst_rows.for_each(|row| row[92..148].fill(0x4000));
    let mut chroma: Vec<i32> =
        both.iter().zip(&luminance).map(|(b, y)| 32768 + (b - y) * 6 / 10).collect();
    chroma.rotate_right(1);
    for (name, samples) in [("x.tbc", luminance), ("x_chroma.tbc", chroma)] {
        sandbox.write(
            name,
            samples.iter().flat_map(|&x| (x as u16).to_le_bytes()).collect::<Vec<_>>(),
        );
    }
    sandbox.write("x.tbc.json", sandbox.read("both.tbc.json"));
    let [apart, mixed] = ["x.tbc", "both.tbc"]
        .map(|name| worst_psnr(std::slice::from_ref(&source), &decode(&sandbox, name).pictures));
    assert!(apart > 44.0 && apart > mixed + 3.0, "{apart:.1} dB apart, {mixed:.1} dB mixed");
}

#[test]
#[ignore = "needs the reference data"]
fn ld_chroma_encoders_files_decode_to_their_source() {
    let sandbox = Sandbox::new();
    let mut decoded = Vec::new();
    // Where our picture lies in the source: columns, then rows.
    let (pal, ntsc) = ("928x576,-8.6,945.8,0,576", "758x486,-1.24,763.6,5,480");
    for (name, sidecar, system, place) in [
        ("pal_linelocked", "json", "pal", pal),
        ("pal_sclocked", "db", "pal", pal),
        ("ntsc_j", "db", "ntsc-j", ntsc),
    ] {
        borrow_tbc(&sandbox, name, sidecar);
        assert_eq!(inspect(&sandbox, &format!("{name}.tbc"))["system"], system);
        let picture = decode(&sandbox, &format!("{name}.tbc --frames 1")).pictures.remove(0);
        let source = reference_picture(&sandbox, place);
        let psnr = [
            psnr(&picture.y, &source.y),
            psnr(&picture.cb, &source.cb),
            psnr(&picture.cr, &source.cr),
        ];
        println!("{name}: {psnr:.1?} dB");
        assert!(psnr.iter().all(|&db| db > 39.0), "{name}: {psnr:.1?}");
        decoded.push(picture);
    }
    assert!(worst_psnr(&decoded[..1], &decoded[1..2]) > 40.0);
}

/// A source picture of those files, resampled to 13.5 MHz.
fn reference_picture(sandbox: &Sandbox, place: &str) -> Picture {
    let (size, numbers) = place.split_once(',').unwrap();
    let numbers: Vec<f64> = numbers.split(',').map(|number| number.parse().unwrap()).collect();
    sandbox.borrow(&format!("signals/tbc/source_{size}.png"), "source.png");
    let convert = "format=gbrp,zscale=matrix=470bg:range=limited:dither=none,format=yuv444p10le";
    sandbox.run(&format!("ffmpeg -v error -y -i source.png -vf {convert} -f rawvideo source.yuv"));
    let (planes, width) =
        (samples(&sandbox.read("source.yuv")), size[..3].parse::<usize>().unwrap());
    let standard = if numbers[3] == 576.0 { Standard::Lines625 } else { Standard::Lines525 };
    Picture::from_fn(standard, |column, row| {
        let at = numbers[0] + numbers[1] * column as f64 / 720.0;
        let taps: Vec<(usize, f64)> = (at as isize - 12..at as isize + 13)
            .map(|x| {
                (
                    x.clamp(0, width as isize - 1) as usize,
                    widecast_model::plain::windowed_sinc(x as f64 - at, 360.0 / numbers[1], 12.0),
                )
            })
            .collect();
        [0, 1, 2].map(|plane| {
            let row = &planes[plane * planes.len() / 3 + (row + numbers[2] as usize) * width..];
            taps.iter().map(|&(x, tap)| tap * f64::from(row[x])).sum::<f64>().round() as i16
        })
    })
}

#[test]
#[ignore = "needs the reference data"]
fn a_tbc_plays_out_at_13_5_mhz_with_continuous_subcarrier() {
    let sandbox = Sandbox::new();
    borrow_tbc(&sandbox, "pal_linelocked", "db");
    sandbox.run("widecast convert pal_linelocked.tbc -o x.s16");
    let signal = samples(&sandbox.read("x.s16"));
    assert_eq!(signal.len(), 4 * 540_000);
    for line in (0..2500).filter(|line| matches!(line % 625, 20..300 | 330..620)) {
        // Against one oscillator that runs through the whole file.
        let product = |lead: f64| -> f64 {
            let carrier = |n: usize| {
                (std::f64::consts::TAU * (n as f64 * 709_379.0 / 2_160_000.0 + lead)).sin()
            };
            let weight = |k: usize| (std::f64::consts::PI * k as f64 / 26.0).sin().powi(2);
            (0..26)
                .map(|k| (k, 864 * line + 78 + k))
                .map(|(k, n)| f64::from(signal[n] as i16) * carrier(n) * weight(k))
                .sum()
        };
        let degrees = product(0.25).atan2(product(0.0)).to_degrees();
        assert!(
            (degrees - if line % 2 == 0 { 135.0 } else { -135.0 }).abs() < 2.0,
            "line {line}: {degrees}"
        );
    }
}

#[test]
#[ignore = "needs the reference data"]
fn a_palplus_disc_shows_more_detail_with_its_helper() {
    let sandbox = Sandbox::new();
    for (name, mode) in [
        ("philips_camera", "camera mode"),
        ("philips_film", "film mode"),
        ("zoneplate", "camera mode"),
    ] {
        sandbox.borrow(&format!("signals/philips/{name}.u16.xz"), "x.u16");
        sandbox.run("widecast convert x.u16 -o x.tbc");
        let said = sandbox.run("widecast inspect x.tbc");
        assert!(
            said.contains("x.tbc: PALplus")
                && said.contains(&format!("{mode}, Colour Plus, helper")),
            "{said}"
        );
    }
    let detail = |options| {
        let clip = decode(&sandbox, &format!("x.tbc --start 2 --frames 1 {options}"));
        assert!(clip.is_wide() && clip.header.contains(" H576 "));
        // The top of each field's vertical band, which only the helper carries.
        let y = &clip.pictures[0].y;
        let taps = [1, -8, 28, -56, 70, -56, 28, -8, 1];
        let high = |x, row: usize| {
            (0..9).map(|k| f64::from(taps[k] * i32::from(y.row(row + 2 * k)[x]))).sum::<f64>()
        };
        (0..556).flat_map(|row| (340..380).map(move |x| high(x, row).powi(2))).sum::<f64>()
    };
    let gain_db = 10.0 * (detail("") / detail("--no-helper")).log10();
    assert!(gain_db > 3.0, "{gain_db:.1} dB");
}
