//! Spoilt files, given to the command. It may refuse them, but must not panic, hang or run away
//! with memory.
//!
//! Each test is one reader, and tries a few seeds. `./run fuzz` sets `WIDECAST_FUZZ_SECONDS`, for
//! which each goes on through the seeds from `WIDECAST_FUZZ_SEED`.

mod mutate;

use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::support::Sandbox;

const QUICK_SEEDS: u64 = 6;
/// A minute of CPU time, ten by the clock, and 2 GB.
const LIMITED: &str = r#"ulimit -t 60 -d 2097152; exec timeout 600 "$0" "$@""#;

/// Spoils a file, whose bytes it is given and which it may use as it likes.
type Mutation = fn(&mut Rng, &std::path::Path, Vec<u8>) -> Vec<u8>;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name}={text}")))
}

/// Runs one of `commands` for each seed, with `file` spoilt.
fn fuzz(sandbox: &Sandbox, file: &str, mutation: Mutation, commands: &[&str]) {
    let (good, path) = (sandbox.read(file), sandbox.path(file));
    let run = |command: &str| {
        let mut shell = sandbox.command("bash -c");
        shell.args([LIMITED, env!("CARGO_BIN_EXE_widecast")]).args(command.split(' '));
        let ended = shell.output().unwrap();
        (ended.status, String::from_utf8_lossy(&ended.stderr).into_owned())
    };
    let (status, said) = run(commands[0]);
    assert!(status.success(), "the good {file} is refused: {said}");

    let first = setting("WIDECAST_FUZZ_SEED").unwrap_or(0);
    let (time, start) = (setting("WIDECAST_FUZZ_SECONDS").map(Duration::from_secs), Instant::now());
    let goes_on =
        |seed: &u64| time.map_or(seed - first < QUICK_SEEDS, |time| start.elapsed() < time);
    let mut tally = [0; 2];
    for seed in (first..).take_while(goes_on) {
        let mut random = Rng::with_seed(seed);
        sandbox.write(file, &good);
        sandbox.write(file, mutation(&mut random, &path, good.clone()));
        let command = commands[random.usize(..commands.len())];
        let (status, said) = run(command);
        assert!(
            matches!(status.code(), Some(0 | 1)) && !said.contains("panicked"),
            "WIDECAST_FUZZ_SEED={seed}: `widecast {command}` gave {status} on {file}:\n{said}"
        );
        tally[usize::from(!status.success())] += 1;
    }
    println!("{file}: {} read and {} refused, in {:.0?}", tally[0], tally[1], start.elapsed());
}

fn made_by(commands: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    commands.iter().for_each(|command| drop(sandbox.run(command)));
    sandbox
}

const RAW: &str = "widecast encode pattern:bars75 --system ntsc --frames 1 -o x.s16";
const FLAC: &str = "flac -s -0 --lax --force-raw-format --endian little --sign signed --channels 1 \
                    --sample-rate 14318 --bps 16 x.s16 -o x.flac";

#[test]
fn raw() {
    fuzz(&made_by(&[RAW]), "x.s16", mutate::bytes, &["inspect x.s16", "decode x.s16 -o o.y4m"]);
}

#[test]
fn wav() {
    let sandbox = made_by(&[RAW, "ffmpeg -v error -f s16le -ar 14318 -i x.s16 x.wav"]);
    fuzz(&sandbox, "x.wav", mutate::bytes, &["convert x.wav -o o.u16"]);
}

#[test]
fn flac() {
    let sandbox = made_by(&[RAW, &FLAC.replace("-0", "-3")]);
    fuzz(&sandbox, "x.flac", mutate::flac, &["convert x.flac -o o.u16"]);
}

#[test]
fn ogg() {
    let sandbox = made_by(&[RAW, &format!("{FLAC} --ogg")]);
    fuzz(&sandbox, "x.flac", mutate::ogg, &["convert x.flac -o o.u16"]);
}

const TBC_COMMANDS: &[&str] =
    &["convert x.tbc -o o.tbc --frames 3", "decode x.tbc -o o.y4m --frames 3"];

/// Two frames with sound, dropouts and a disc's codes, and the one sidecar.
fn disc(sidecar: &str) -> Sandbox {
    let sandbox = made_by(&["widecast encode pattern:bars75 --system ntsc --frames 2 -o y.tbc"]);
    let mut json: serde_json::Value = serde_json::from_slice(&sandbox.read("y.tbc.json")).unwrap();
    json["pcmAudioParameters"] = serde_json::json!({ "bits": 16, "sampleRate": 44100 });
    for (n, field) in json["fields"].as_array_mut().unwrap().iter_mut().enumerate() {
        field["dropOuts"] =
            serde_json::json!({ "fieldLine": [1, 99], "startx": [0, 300], "endx": [90, 910] });
        field["vbi"] = serde_json::json!({ "vbiData": [0, 0x80_1ddd, 0x80_1ddd] });
        (field["audioSamples"], field["diskLoc"]) = (736.into(), n.into());
    }
    sandbox.write("y.tbc.json", json.to_string());
    sandbox.write("y.pcm", [1; 4 * 4 * 736]);
    sandbox.run("widecast convert y.tbc -o x.tbc");
    let other = if sidecar == "json" { "x.tbc.db" } else { "x.tbc.json" };
    std::fs::remove_file(sandbox.path(other)).unwrap();
    sandbox
}

#[test]
fn tbc() {
    fuzz(&disc("json"), "x.tbc", mutate::bytes, TBC_COMMANDS);
}

#[test]
fn json() {
    fuzz(&disc("json"), "x.tbc.json", mutate::json, TBC_COMMANDS);
}

#[test]
fn db() {
    fuzz(&disc("db"), "x.tbc.db", mutate::sqlite, TBC_COMMANDS);
}

#[test]
fn pcm() {
    fuzz(&disc("json"), "x.pcm", mutate::bytes, &TBC_COMMANDS[..1]);
}

const CVBS: &str = "widecast encode pattern:bars75 --system ntsc --frames 1 -o x.cvbs";
const CVBS_COMMANDS: &[&str] = &["convert x.cvbs -o o.tbc --frames 3"];

#[test]
fn cvbs() {
    fuzz(&made_by(&[CVBS]), "x.cvbs", mutate::bytes, CVBS_COMMANDS);
}

#[test]
fn meta() {
    fuzz(&made_by(&[CVBS]), "x.meta", mutate::sqlite, CVBS_COMMANDS);
}

#[test]
fn dropouts() {
    let sandbox = made_by(&[CVBS]);
    let script = "CREATE TABLE dropout_run (cvbs_file_id, frame_id, sample_start, sample_count);
        INSERT INTO dropout_run VALUES (1, 0, 90000, 2000), (1, 0, 477700, 50)";
    sandbox.sql("x.dropouts.meta", script);
    fuzz(&sandbox, "x.dropouts.meta", mutate::sqlite, CVBS_COMMANDS);
}

#[test]
fn bt656() {
    let sandbox = made_by(&["widecast encode pattern:bars --system bt656-525 --frames 1 -o x.656"]);
    fuzz(&sandbox, "x.656", mutate::bytes, &["inspect x.656", "decode x.656 -o o.y4m"]);
}

#[test]
fn sdi() {
    let sandbox = made_by(&["widecast encode pattern:bars --system bt656-525 --frames 1 -o x.sdi"]);
    fuzz(&sandbox, "x.sdi", mutate::bytes, &["inspect x.sdi", "decode x.sdi -o o.y4m"]);
}

const SMALL_PICTURE: &str = "ffmpeg -v error -f lavfi -i testsrc=s=32x24 -frames:v 1";

#[test]
fn y4m() {
    let sandbox = made_by(&[&format!("{SMALL_PICTURE} -pix_fmt yuv420p x.y4m")]);
    fuzz(&sandbox, "x.y4m", mutate::bytes, &["encode x.y4m --system pal --frames 1 -o o.u16"]);
}

#[test]
fn png() {
    let sandbox = made_by(&[&format!("{SMALL_PICTURE} x.png")]);
    fuzz(&sandbox, "x.png", mutate::bytes, &["encode x.png --system pal --frames 1 -o o.u16"]);
}
