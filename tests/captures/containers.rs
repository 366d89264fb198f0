//! The kinds of file that hold a signal, and what `convert` keeps.

use serde_json::json;

use super::sidecars::{bars, edit, listed};
use super::*;

fn signed(bytes: &[u8]) -> impl Iterator<Item = i32> {
    bytes.as_chunks().0.iter().map(|&word| i16::from_le_bytes(word).into())
}

fn stored(samples: impl Iterator<Item = i32>) -> Vec<u8> {
    samples.flat_map(|x| (x as u16).to_le_bytes()).collect()
}

/// The signal on the native raster, and the warnings.
fn converted(sandbox: &Sandbox, input: &str) -> (Vec<u8>, String) {
    let ended = sandbox.output(&format!("widecast convert {input} -o - --output-format u16"));
    let said = String::from_utf8(ended.stderr).unwrap();
    assert!(ended.status.success(), "{input}: {said}");
    (ended.stdout, said)
}

/// In codes.
fn rms(a: &[u8], b: &[u8]) -> f64 {
    assert_eq!(a.len(), b.len());
    let power: f64 = signed(a).zip(signed(b)).map(|(a, b)| f64::from(a - b).powi(2)).sum();
    (2.0 * power / a.len() as f64).sqrt()
}

#[test]
fn flac_is_read_at_any_depth_and_in_ogg() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.s16", &[("pal", 1)]);
    let (samples, clean) = (sandbox.read("x.s16"), converted(&sandbox, "x.s16").0);
    for (bits, options, name) in [
        (10, "", "a.flac"),
        (16, "--ogg", "b.oga"),
        (20, "-b 65535", "c.flac"),
        (32, "", "d.flac"),
        (32, "--ogg", "e.flac"),
    ] {
        // WAVE_FORMAT_EXTENSIBLE, as raw input has only whole bytes.
        let (bytes_per_sample, sample_format) = (u16::div_ceil(bits, 8), hound::SampleFormat::Int);
        let spec =
            hound::WavSpec { channels: 1, sample_rate: 13_500, bits_per_sample: 32, sample_format };
        let mut wav = spec.into_header_for_infinite_file();
        let data: Vec<u8> = signed(&samples)
            .map(|x| (x << 16) & (-1 << (32 - bits)))
            .flat_map(|x| x.to_le_bytes().into_iter().skip(4 - usize::from(bytes_per_sample)))
            .collect();
        let (width, length, header) = (u32::from(bytes_per_sample), data.len() as u32, wav.len());
        wav[4..8].copy_from_slice(&(length + header as u32 - 8).to_le_bytes());
        wav[28..32].copy_from_slice(&(13_500 * width).to_le_bytes());
        wav[32..36].copy_from_slice(&(width | (8 * width) << 16).to_le_bytes());
        wav[38..40].copy_from_slice(&bits.to_le_bytes());
        wav[header - 4..].copy_from_slice(&length.to_le_bytes());
        sandbox.write("x.wav", [wav, data].concat());
        sandbox.run(&format!("flac -s -3 --lax --channel-map=none {options} x.wav -o {name}"));
        let (signal, said) = converted(&sandbox, name);
        assert!(said.is_empty() && rms(&signal, &clean) < 1.5, "{bits} bits: {said}");
    }
    sandbox.write("disc.ldf", sandbox.read("b.oga"));
    let said = sandbox.refused("widecast decode disc.ldf -o x.y4m");
    assert!(said.contains("RF") && said.contains("ld-decode"), "{said}");
}

#[test]
fn samples_of_the_other_sign_are_read_as_what_they_are() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.s16", &[("pal", 1)]);
    sandbox.run("widecast convert x.s16 -o x.u8");
    sandbox.write("wide.u16", stored(signed(&sandbox.read("x.s16")).map(|x| x + 32768)));
    for (right, wrong, sign) in [
        ("x.s16", "y.u16", " signed"),
        ("wide.u16", "y.s16", "unsigned"),
        ("x.u8", "y.s8", "unsigned"),
    ] {
        sandbox.write(wrong, sandbox.read(right));
        let [(expected, nothing), (signal, said)] =
            [right, wrong].map(|it| converted(&sandbox, it));
        assert!(signal == expected && nothing.is_empty() && said.contains(sign), "{wrong}: {said}");
    }
}

/// Luminance, and chrominance about `centre`, by a filter for samples at 4fsc.
fn separated(composite: &[i32], centre: i32) -> [Vec<u8>; 2] {
    let at = |n: usize, by: isize| composite[n.saturating_add_signed(by).min(composite.len() - 1)];
    let band = |n| (at(n, -4) + at(n, 4) - 4 * (at(n, -2) + at(n, 2)) + 6 * at(n, 0)) / 16;
    let all = || 0..composite.len();
    [
        stored(all().map(|n| (composite[n] - band(n)).max(0))),
        stored(all().map(|n| centre + band(n))),
    ]
}

fn is_yellow(sandbox: &Sandbox, name: &str) -> bool {
    let [y, cb, cr] = colour_at(&decode_warned(sandbox, name).0.pictures[0], 130, 100);
    [y - 646.0, cb - 176.0, cr - 567.0].iter().all(|error| error.abs() < 12.0)
}

#[test]
fn luminance_and_chrominance_are_found_from_either_name() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "pal", 1);
    let samples: Vec<_> = signed(&sandbox.read("x.tbc")).map(|x| x & 0xffff).collect();
    let [luma, chroma] = separated(&samples, 32768);
    for (y, c) in [("x.tbcy", "x.tbcc"), ("x.tbc", "x_chroma.tbc")] {
        sandbox.write(y, &luma);
        sandbox.write(c, &chroma);
        assert!(is_yellow(&sandbox, y) && is_yellow(&sandbox, c), "{y}");
    }
    std::fs::remove_file(sandbox.path("x.tbcc")).unwrap();
    assert!(decode_warned(&sandbox, "x.tbcy").1.contains("x.tbcc, is missing"));
}

#[test]
fn cvbs_files_come_back_in_every_encoding() {
    let sandbox = Sandbox::new();
    for (system, bytes) in
        [("ntsc-j", 955_500), ("pal-m", 954_450), ("ntsc", 955_500), ("pal", 1_418_758)]
    {
        bars(&sandbox, "x.u16", system, 1);
        sandbox.run("widecast convert x.u16 -o x.cvbs");
        let (found, (back, said)) = (inspect(&sandbox, "x.cvbs"), converted(&sandbox, "x.cvbs"));
        assert_eq!((&found["system"], &found["format"]), (&json!(system), &json!("cvbs")));
        assert_eq!((sandbox.read("x.cvbs").len(), said.as_str()), (bytes, ""));
        assert!(rms(&back, &sandbox.read("x.u16")) < 1.0, "{system}");
    }
    let (codes, clean): (Vec<_>, _) =
        (signed(&sandbox.read("x.cvbs")).collect(), converted(&sandbox, "x.cvbs").0);
    for (name, zero, factor) in
        [("U16", 0, 64), ("TPG21", 508, 64), ("S16", 256, 32), ("U10", 0, 1)]
    {
        sandbox.write("x.composite", stored(codes.iter().map(|code| (code - zero) * factor)));
        sandbox.sql(
            "x.meta",
            &format!("UPDATE cvbs_file SET sample_encoding_preset = 'CVBS_{name}_4FSC'"),
        );
        assert!(converted(&sandbox, "x.composite").0 == clean, "{name}");
    }

    let mut hit = codes.clone();
    hit[100_000..102_000].fill(1000);
    sandbox.write("x.composite", stored(hit.into_iter()));
    let runs = "CREATE TABLE dropout_run (cvbs_file_id, frame_id, sample_start, sample_count);
        INSERT INTO dropout_run VALUES (1, 0, 100000, 2000), (1, 7, 0, 9)";
    sandbox.sql("x.dropouts.meta", runs);
    assert!(rms(&converted(&sandbox, "x.composite").0, &clean) < 0.5);

    let [luma, chroma] = separated(&codes, 512);
    sandbox.write("x.cvbsy", luma);
    sandbox.write("x.cvbsc", chroma);
    assert!(is_yellow(&sandbox, "x.cvbsy"));
    sandbox.sql("x.meta", "UPDATE cvbs_file SET preset = 'MAC'");
    assert!(sandbox.refused("widecast inspect x.cvbs").contains("\"MAC\""));
    std::fs::remove_file(sandbox.path("x.meta")).unwrap();
    assert!(is_yellow(&sandbox, "x.cvbs") && is_yellow(&sandbox, "x.cvbsc"));
}

#[test]
#[ignore = "needs the reference data"]
fn a_generators_cvbs_file_has_the_standards_levels() {
    let sandbox = Sandbox::new();
    sandbox.borrow("signals/real/75CB-NTSC.composite.xz", "x.composite");
    sandbox.borrow("signals/real/75CB-NTSC.meta", "x.meta");
    let found = inspect(&sandbox, "x.composite");
    let measurements = found["measurements"].as_array().unwrap();
    let sync = measurements.iter().find(|it| it["name"] == "Sync depth").unwrap();
    assert!(found["frames"] == 2 && sync["within_limits"] == true, "{found}");
}

#[test]
fn convert_keeps_what_either_sidecar_says_of_each_field() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "ntsc", 2);
    let said = json!({
        "dropOuts": { "fieldLine": [9, 99], "startx": [200, 300], "endx": [210, 350] },
        "vbi": { "vbiData": [0, 15_729_156, 15_729_156] },
        "vitc": { "vitcData": [1, 2, 3, 4, 5, 6, 7, 8] },
        "vitsMetrics": { "bPSNR": 35.5, "wSNR": 31.5 },
        "cc": { "data0": 20, "data1": 44 },
        "ntsc": { "whiteFlag": true },
        "syncConf": 45, "fileLoc": 123_456_789_012_u64, "audioSamples": 735,
    });
    let said = said.as_object().unwrap();
    edit(&sandbox, "x.tbc", |sidecar| {
        sidecar["fields"][3].as_object_mut().unwrap().extend(said.clone());
        sidecar["fields"][3]["novel"] = "NaN".into();
    });
    sandbox.run("widecast convert x.tbc -o y.tbc --start 1");
    assert_eq!(listed(&sandbox, "y.tbc")["fields"][1]["novel"], "NaN");
    assert_eq!(converted(&sandbox, "y.tbc").1, "", "the sidecars agree");
    std::fs::remove_file(sandbox.path("y.tbc.json")).unwrap();
    sandbox.run("widecast convert y.tbc -o z.tbc");
    let fields = &listed(&sandbox, "z.tbc")["fields"];
    assert!(said.iter().all(|(key, value)| fields[1][key] == *value), "{fields}");
    assert!(fields[0].get("vbi").is_none() && fields[1]["seqNo"] == 2, "{fields}");
}

#[test]
fn pieces_join_at_any_rate() {
    let sandbox = Sandbox::new();
    for (system, options) in
        [("pal", "s16 --output-rate 28636363"), ("ntsc", "u8 --output-rate 13500001")]
    {
        record(&sandbox, "x.u16", &[(system, 3)]);
        let [whole, pieces @ ..] =
            ["", "--frames 1", "--start 1 --frames 1", "--start 2"].map(|span| {
                sandbox
                    .output(&format!(
                        "widecast convert x.u16 -o - --output-format {options} {span}"
                    ))
                    .stdout
            });
        assert!(whole.len() > 1_000_000 && whole == pieces.concat(), "{system}");
    }
}
