//! What goes into a film beside its pictures: sound, chapters, blanking lines and colour tags.

use serde_json::json;

use super::sidecars::{bars, edit};
use super::*;

const FIELD_BYTES: usize = 710_510;

fn probe(sandbox: &Sandbox, name: &str) -> Value {
    let shown = "-show_streams -show_chapters -show_frames -read_intervals %+#1";
    serde_json::from_str(&sandbox.run(&format!("ffprobe -v error -of json {shown} {name}")))
        .unwrap()
}

/// The left channel.
fn sound(sandbox: &Sandbox, name: &str) -> Vec<i16> {
    let bytes = sandbox.output(&format!("ffmpeg -v error -i {name} -vn -f s16le -")).stdout;
    bytes.chunks(4).map(|both| i16::from_le_bytes([both[0], both[1]])).collect()
}

fn stereo(samples: impl Iterator<Item = i16>) -> Vec<u8> {
    samples.flat_map(|x| [x.to_le_bytes(); 2]).flatten().collect()
}

#[test]
fn sound_stays_in_step_across_lost_fields() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "pal", 5);
    // Field n sounds as the number n + 1.
    let (fields, kept) = (sandbox.read("x.tbc"), [1, 2, 3, 4, 6, 7, 8, 9]);
    let count = |n: usize| 881 + n % 2 * 2;
    sandbox.write("x.tbc", kept.map(|n| &fields[n * FIELD_BYTES..][..FIELD_BYTES]).concat());
    sandbox.write("x.pcm", stereo(kept.iter().flat_map(|&n| vec![n as i16 + 1; count(n)])));
    edit(&sandbox, "x.tbc", |sidecar| {
        (0..10).for_each(|n| sidecar["fields"][n]["audioSamples"] = count(n).into());
        sidecar["fields"] = kept.map(|n| sidecar["fields"][n].clone()).into();
    });
    let heard = |name: &str| {
        let samples = sound(&sandbox, name);
        assert_eq!(samples.len() % 1764, 0, "{name}");
        samples.chunks(882).map(|field| [field[3], field[878]]).collect::<Vec<_>>()
    };
    let expected = [3, 4, 5, 0, 7, 8, 9, 10].map(|n| [n; 2]);
    sandbox.run("widecast decode x.tbc -o x.mkv --audio x.wav");
    sandbox.run("widecast decode x.tbc -o piece.wav --start 2 --frames 1");
    sandbox.run("widecast convert x.tbc -o y.tbc");
    sandbox.run("widecast decode y.tbc -o y.wav");
    for name in ["x.mkv", "x.wav", "y.wav"] {
        assert_eq!(heard(name), expected, "{name}");
    }
    assert_eq!(heard("piece.wav"), expected[4..6]);
    sandbox.run("widecast decode x.tbc -o quiet.mkv --no-sound --frames 1");
    assert_eq!(probe(&sandbox, "quiet.mkv")["streams"].as_array().unwrap().len(), 1);
}

#[test]
fn other_sound_runs_by_the_recordings_clock() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.s16", "pal", 3);
    let said = sandbox.refused("widecast decode x.s16 -o x.wav");
    assert!(said.contains("x.s16 has no sound"), "{said}");

    // The recording starts half way through a frame.
    sandbox.write("x.s16", &sandbox.read("x.s16")[PAL_FRAME_BYTES / 2..]);
    sandbox.write("ramp.pcm", stereo(0..4000));
    sandbox.run("ffmpeg -v error -f s16le -ac 2 -ar 44100 -i ramp.pcm ramp.flac");
    sandbox.run("widecast decode x.s16 -o x.nut --sound ramp.flac --start 1");
    let samples = sound(&sandbox, "x.nut");
    assert!((samples[0] - 2646).abs() <= 2 && samples[1763] == 0, "{}", samples[0]);
    assert_eq!(samples.len(), 1764);

    for (arguments, cause) in [
        ("-o x.y4m --sound ramp.flac", "cannot hold the sound"),
        ("-o x.mkv --sound x.s16", "no sound in it"),
        ("-o x.mkv --sound absent.wav", "absent.wav"),
    ] {
        let said = sandbox.refused(&format!("widecast decode x.s16 {arguments}"));
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn prores_has_its_colour_tags_beside_the_sound() {
    let sandbox = Sandbox::new();
    for (system, colours) in [("pal", "bt470bg"), ("ntsc", "smpte170m")] {
        bars(&sandbox, "x.tbc", system, 1);
        sandbox.write("x.pcm", stereo(0..1764));
        sandbox.run("widecast decode x.tbc -o x.mov");
        let found = probe(&sandbox, "x.mov");
        let tags = ["color_space", "color_primaries", "color_transfer"];
        assert_eq!(tags.map(|tag| &found["streams"][0][tag]), [colours, colours, "smpte170m"]);
        // As the frame itself has them.
        let film = sandbox.read("x.mov");
        let header = film.windows(4).position(|word| word == b"icpf").unwrap() + 4;
        let code = if system == "pal" { 5 } else { 6 };
        assert_eq!(film[header + 14..header + 17], [code, 6, code]);
        assert_eq!(found["streams"][1]["codec_name"], "pcm_s16le");
    }
}

#[test]
fn a_program_stream_takes_sound_beside_detailed_pictures() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "clean.s16", "pal", 2);
    sandbox.run("widecast channel clean.s16 -o x.s16 --snr 30");
    sandbox.write("x.pcm", stereo(0..3528));
    sandbox.run("widecast decode x.s16 -o x.mpg");
    assert!(sound(&sandbox, "x.mpg").len() >= 3528);
}

#[test]
fn chapters_come_from_the_sidecar_or_from_the_signal() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "pal", 4);
    // One field is misread.
    let codes: [[u32; 2]; 4] =
        [[0x88_9ddd; 2], [0x88_9ddd, 0x83_3ddd], [0x81_0ddd; 2], [0x81_0ddd; 2]];
    let mut fields = sandbox.read("x.tbc");
    for (frame, codes) in codes.iter().enumerate() {
        for (row, code) in (16..).zip(codes) {
            let row = &mut fields[(2 * frame + 1) * FIELD_BYTES + 2 * 1135 * row..][..2 * 1135];
            for (n, word) in row.as_chunks_mut().0.iter_mut().enumerate() {
                let us = (n as f64 / 17.734 - 10.5).floor() as i32;
                if (0..48).contains(&us) && (code >> (23 - us / 2)) & 1 == us as u32 % 2 {
                    *word = 54016_u16.to_le_bytes();
                }
            }
        }
    }
    sandbox.write("drawn.tbc", fields);
    sandbox.write("drawn.tbc.json", sandbox.read("x.tbc.json"));
    edit(&sandbox, "x.tbc", |sidecar| {
        for (frame, [a, b]) in codes.iter().enumerate() {
            sidecar["fields"][2 * frame + 1]["vbi"] = json!({ "vbiData": [0, a, b] });
        }
    });
    for name in ["x.tbc", "drawn.tbc"] {
        sandbox.run(&format!("widecast decode {name} -o x.mkv --start 1"));
        sandbox.run(&format!("widecast decode {name} -o y.mkv"));
        let chapters = |film| {
            let brief = |it: &Value| json!([it["tags"]["title"], it["start_time"], it["end_time"]]);
            probe(&sandbox, film)["chapters"]
                .as_array()
                .unwrap()
                .iter()
                .map(brief)
                .collect::<Value>()
        };
        let whole = [["Chapter 9", "0.000000", "0.080000"], ["Chapter 10", "0.080000", "0.160000"]];
        assert_eq!(chapters("y.mkv"), json!(whole), "{name}");
        assert_eq!(chapters("x.mkv"), json!([["Chapter 10", "0.040000", "0.120000"]]), "{name}");
    }
}

#[test]
fn the_blanking_lines_lie_above_the_picture() {
    let sandbox = Sandbox::new();
    // The rows of the signalling: line 23, and line 22.
    for (system, rows, signalling) in [("pal", 576, 32), ("ntsc", 480, 30)] {
        bars(&sandbox, "x.u16", &format!("{system} --aspect 16:9"), 1);
        let [plain, tall] = ["", "--blanking-lines"].map(|option| {
            let film = sandbox.output(&format!("widecast decode x.u16 -o - {option}")).stdout;
            let start = film.windows(6).position(|word| word == b"FRAME\n").unwrap();
            (String::from_utf8(film[..start].to_vec()).unwrap(), film[start + 6..].to_vec())
        });
        assert_eq!(tall.0, plain.0.replace(&format!("H{rows}"), &format!("H{}", rows + 32)));
        assert!(tall.1[33 * 720..(rows + 32) * 720] == plain.1[720..rows * 720]);
        let peak = |row: usize| *tall.1[row * 720..][..360].iter().max().unwrap();
        assert!(peak(signalling) > 90 && peak(10) == 16, "{system}: {}", peak(signalling));
    }
}
