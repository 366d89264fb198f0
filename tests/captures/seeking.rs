//! `--start` with an index or a sidecar, and the share of the machine that is used.

use std::fs::File;
use std::os::unix::fs::FileExt;

use super::*;

/// Two frames of a piece, as a signal.
fn piece(sandbox: &Sandbox, arguments: &str) -> (Vec<u8>, String) {
    let line = format!("widecast convert {arguments} --frames 2 -o - --output-format u16");
    let output = sandbox.output(&line);
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success() && !output.stdout.is_empty(), "{line}: {said}");
    (output.stdout, said)
}

/// Wipes a part of a file, in hundredths, and keeps its date. Whatever reads that part then warns.
fn wipe(sandbox: &Sandbox, name: &str, [from, to]: [u64; 2]) {
    let file = File::options().write(true).open(sandbox.path(name)).unwrap();
    let before = file.metadata().unwrap();
    let zeros = vec![0; (before.len() * (to - from) / 100) as usize];
    file.write_all_at(&zeros, before.len() * from / 100).unwrap();
    file.set_modified(before.modified().unwrap()).unwrap();
}

#[test]
fn with_an_index_a_piece_is_the_same_and_what_lies_before_it_is_not_read() {
    let sandbox = Sandbox::new();
    record(&sandbox, "clean.s16", &[("palplus --gcr", 64)]);
    sandbox.run("widecast channel clean.s16 -o x.s16 --gain 0.7 --snr 40 --wander 2 --echo 5:0.2");
    record(&sandbox, "clean.s16", &[("ntsc-j", 30), ("edtv2", 34)]);
    sandbox.run("widecast channel clean.s16 -o y.u8 --gain 0.8 --wander 1 --lose-field 91");
    sandbox.run("ffmpeg -v error -f u8 -ar 14318 -i y.u8 -compression_level 0 y.flac");
    sandbox.run("ffmpeg -v error -f u8 -ar 14318 -i y.u8 -c copy y.wav");
    for name in ["x.s16", "y.wav", "y.flac"] {
        let arguments = format!("{name} --start 60");
        let (expected, frames) = (piece(&sandbox, &arguments).0, inspect(&sandbox, name));
        let counted = sandbox.run(&format!("widecast index {name}"));
        assert_eq!(counted.trim(), frames["frames"].to_string());
        wipe(&sandbox, name, [30, 40]);
        let (found, said) = piece(&sandbox, &arguments);
        assert!(found == expected && said.is_empty(), "{name}: {said}");
        let said = sandbox.refused(&format!("widecast decode {name} -o x.y4m --start 90"));
        assert!(said.contains(&format!("has {} frames", counted.trim())), "{said}");
    }
}

#[test]
fn an_index_that_does_not_hold_is_passed_over_with_a_warning() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("pal", 40)]);
    let (expected, _) = piece(&sandbox, "x.u16 --start 36");
    let warned = |cause: &str| {
        let (found, said) = piece(&sandbox, "x.u16 --start 36");
        assert!(
            found == expected && said.contains("x.u16.index") && said.contains(cause),
            "{said}"
        );
    };
    sandbox.run("widecast index x.u16 --keep-echoes");
    warned("other options");
    sandbox.run("widecast index x.u16");
    let index = String::from_utf8(sandbox.read("x.u16.index")).unwrap();
    for damaged in [index.replace("\"carried\":[", "\"carried\":[1,"), index[..100].into()] {
        sandbox.write("x.u16.index", damaged);
        warned("damaged");
    }
    sandbox.write("x.u16.index", index);
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(60);
    File::open(sandbox.path("x.u16")).unwrap().set_modified(later).unwrap();
    warned("has changed");
    assert!(sandbox.refused("widecast index - --format u16").contains("by name"));
}

#[test]
fn a_sidecar_serves_as_an_index() {
    let sandbox = Sandbox::new();
    for system in ["palplus", "ntsc"] {
        record(&sandbox, "clean.s16", &[(system, 80)]);
        sandbox.run("widecast channel clean.s16 -o noisy.s16 --snr 40");
        sandbox.run("widecast convert noisy.s16 -o x.tbc");
        let whole = sandbox.output("widecast convert x.tbc -o - --output-format u16").stdout;
        wipe(&sandbox, "x.tbc", [35, 55]);
        for start in [74, 77] {
            let (found, said) = piece(&sandbox, &format!("x.tbc --start {start}"));
            let expected = &whole[whole.len() / 80 * start..][..found.len()];
            assert!(found == expected && said.is_empty(), "{system} at {start}: {said}");
        }
    }
}

#[test]
fn every_instruction_set_and_any_number_of_threads_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    record(&sandbox, "clean.s16", &[("pal", 3), ("palplus", 3)]);
    sandbox.run("widecast channel clean.s16 -o 625.u8 --output-rate 20M --snr 40");
    record(&sandbox, "525.s16", &[("edtv2", 3), ("ntsc", 3)]);
    sandbox.run("ffmpeg -v error -f lavfi -i testsrc2=s=1280x720 -frames:v 4 hd.y4m");
    for job in [
        "decode 625.u8 --depth 10",
        "decode 525.s16 --depth 10",
        "decode 525.s16 --decoder best --start 4 --frames 1",
        "encode hd.y4m --system palplus --format u16",
    ] {
        let [first, rest @ ..] = [["none", "1"], ["avx2", "5"], ["", ""]].map(|[simd, threads]| {
            let mut command = sandbox.command(&format!("widecast {job} -o -"));
            let output =
                command.env("WIDECAST_SIMD", simd).env("WIDECAST_THREADS", threads).output();
            output.unwrap().stdout
        });
        assert!(!first.is_empty() && rest.iter().all(|other| *other == first), "{job}");
    }
    for (variable, value) in [("WIDECAST_SIMD", "sse9"), ("WIDECAST_THREADS", "0")] {
        let output = sandbox.command("widecast list").env(variable, value).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(variable), "{said}");
    }
}
