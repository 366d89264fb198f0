//! Files that cannot be used get a message that names them and the cause, and cost nothing.

use super::*;

const EARLIER: &[u8] = b"an earlier output";

fn check(sandbox: &Sandbox, input: &str, cause: &str) {
    for (command, option, output) in [
        ("decode", "-o", "out.y4m"),
        ("convert", "-o", "out.tbc"),
        ("inspect", "--report", "out.html"),
    ] {
        sandbox.write(output, EARLIER);
        let said = sandbox.refused(&format!("widecast {command} {input} {option} {output}"));
        let name = input.split(' ').next().unwrap();
        assert!(said.contains(name) && said.contains(cause), "{command} {input}: {said}");
        assert_eq!(sandbox.read(output), EARLIER);
    }
}

#[test]
fn bad_signals() {
    let sandbox = Sandbox::new();
    record(&sandbox, "good.s16", &[("pal", 1)]);
    sandbox
        .run("ffmpeg -v error -f s16le -ar 13500 -i good.s16 good.wav good.flac -ac 2 stereo.wav");
    let (good, wav) = (sandbox.read("good.s16"), sandbox.read("good.wav"));
    let mut random = fastrand::Rng::with_seed(6);
    let patched = |at: usize, bytes: [u8; 4]| [&wav[..at], &bytes, &wav[at + 4..]].concat();
    for (name, bytes, cause) in [
        ("empty.s16", vec![], "empty"),
        ("empty.wav", vec![], "empty"),
        ("empty.flac", vec![], "empty"),
        ("tiny.s16", good[..999].to_vec(), "cut short"),
        ("field.s16", good[..400_000].to_vec(), "cut short"),
        ("most.s16", good[..900_000].to_vec(), "cut short"),
        ("short.wav", wav[..30].to_vec(), "cut short"),
        ("short.flac", sandbox.read("good.flac")[..100_000].to_vec(), "cut short"),
        ("silence.u16", vec![1; 6_000_000], "silent"),
        ("noise.u8", std::iter::repeat_with(|| random.u8(..)).take(6_000_000).collect(), "noise"),
        ("raw.wav", good.clone(), "not a WAV"),
        ("still.wav", patched(24, [0; 4]), "rate of zero"),
        ("absurd.wav", patched(16, [0xf0; 4]), "over 64 MB"),
        ("unnamed.bin", good.clone(), "--format"),
    ] {
        sandbox.write(name, bytes);
        check(&sandbox, name, cause);
    }
    check(&sandbox, "stereo.wav", "2 channels");
    check(&sandbox, "absent.s16", "No such file");
    check(&sandbox, "good.s16 --rate 40M", "about 13500000 Hz");
    for rate in ["0", "NaN", "1e99"] {
        assert!(
            sandbox.refused(&format!("widecast inspect good.s16 --rate {rate}")).contains("--rate")
        );
    }
    assert!(sandbox.refused("widecast inspect /dev/zero --format u8").contains("silent"));
    assert!(sandbox.refused("widecast convert good.s16 -o good.s16").contains("good.s16"));
    assert!(sandbox.read("good.s16") == good);
}

#[test]
fn bad_sidecars_and_bad_fields() {
    let sandbox = Sandbox::new();
    for system in ["pal", "ntsc"] {
        record(&sandbox, "x.u16", &[(system, 2)]);
        sandbox.run(&format!("widecast convert x.u16 -o {system}.tbc"));
    }
    let (fields, json) =
        (sandbox.read("pal.tbc"), String::from_utf8(sandbox.read("pal.tbc.json")).unwrap());
    sandbox.write("x.tbc", &fields);
    check(&sandbox, "x.tbc", "sidecar is missing");
    sandbox.write("x.tbc.db", "not a database, though long enough to be taken for one");
    check(&sandbox, "x.tbc", "x.tbc.db is wrong");
    for (from, to, cause) in [
        ("1135", "4000000000", "fields of 4000000000 x 313"),
        ("313", "0", "fields of 1135 x 0"),
        ("17734475", "0", "sample rate of 0"),
        ("\"PAL\"", "\"D2-MAC\"", "D2-MAC"),
        ("54016", "0", "white at 0"),
        ("isFirstField", "first", "isFirstField"),
        ("]}", "", "EOF"),
        (&json, &String::from_utf8(sandbox.read("ntsc.tbc.json")).unwrap(), "another file's"),
    ] {
        sandbox.write("x.tbc.json", json.replace(from, to));
        check(&sandbox, "x.tbc", cause);
    }
    sandbox.write("x.tbc.json", &json);
    for (bytes, cause) in [
        (&[][..], "empty"),
        (&fields[..1_000_000], "cut short"),
        (&vec![0x40; fields.len()], "silence"),
    ] {
        sandbox.write("x.tbc", bytes);
        check(&sandbox, "x.tbc", cause);
    }
    sandbox.write("x.tbc", &fields[..2_000_000]);
    let (clip, said) = decode_warned(&sandbox, "x.tbc");
    assert!(clip.pictures.len() == 1 && said.contains("x.tbc: it is cut short after 2"), "{said}");
}

#[test]
fn a_full_disk_leaves_the_earlier_output() {
    let sandbox = Sandbox::new();
    record(&sandbox, "x.u16", &[("pal", 2)]);
    let said = sandbox.refused("widecast decode x.u16 -o /dev/full");
    assert!(said.contains("/dev/full") && said.contains("No space"), "{said}");
    for (command, output) in [
        ("decode x.u16 -o", "o.y4m"),
        ("convert x.u16 -o", "o.tbc"),
        ("channel x.u16 -o", "o.s8"),
        ("inspect x.u16 --report", "o.html"),
    ] {
        sandbox.write(output, EARLIER);
        let before = std::fs::read_dir(sandbox.path("")).unwrap().count();
        // A limit on the size of files fails a write in the same way.
        let line = format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {command} {output}");
        let ended = sandbox
            .command("sh -c")
            .args([&line, env!("CARGO_BIN_EXE_widecast")])
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&ended.stderr);
        assert!(ended.status.code() == Some(1) && said.contains(output), "{command}: {said}");
        assert_eq!(sandbox.read(output), EARLIER);
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), before);
    }
}
