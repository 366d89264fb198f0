//! Sidecars: their dropouts, their disagreements, and that nothing of them is lost.

use serde_json::json;

use super::*;

pub(super) fn bars(sandbox: &Sandbox, name: &str, system: &str, frames: usize) {
    sandbox.run(&format!(
        "widecast encode pattern:bars75 -o {name} --system {system} --frames {frames}"
    ));
}

pub(super) fn listed(sandbox: &Sandbox, tbc: &str) -> Value {
    serde_json::from_slice(&sandbox.read(&format!("{tbc}.json"))).unwrap()
}

/// Changes the JSON sidecar, and leaves it as the only one.
pub(super) fn edit(sandbox: &Sandbox, tbc: &str, change: impl FnOnce(&mut Value)) {
    let mut sidecar = listed(sandbox, tbc);
    change(&mut sidecar);
    sandbox.write(&format!("{tbc}.json"), sidecar.to_string());
    drop(std::fs::remove_file(sandbox.path(&format!("{tbc}.db"))));
}

/// Whites out parts of rows of a field, and lists them.
fn drop_out(sandbox: &Sandbox, files: &[&str], field: usize, dropouts: &[[usize; 3]]) {
    let video = &listed(sandbox, files[0])["videoParameters"];
    let [width, height] =
        ["fieldWidth", "fieldHeight"].map(|it| video[it].as_u64().unwrap() as usize);
    for file in files {
        let mut bytes = sandbox.read(file);
        for [line, start, end] in dropouts {
            bytes[2 * (field * height + line - 1) * width..][2 * start..2 * end].fill(0xf0);
        }
        sandbox.write(file, bytes);
    }
    let [lines, starts, ends] =
        [0, 1, 2].map(|n| dropouts.iter().map(|it| it[n]).collect::<Vec<_>>());
    edit(sandbox, files[0], |sidecar| {
        sidecar["fields"][field]["dropOuts"] =
            json!({ "fieldLine": lines, "startx": starts, "endx": ends });
    });
}

#[test]
fn listed_dropouts_are_concealed_from_the_best_neighbour() {
    let sandbox = Sandbox::new();
    // In a helper band, over a sync and its burst, and on several lines together.
    let dropouts = [[40, 300, 800], [100, 0, 400], [70, 400, 700], [71, 390, 720], [72, 420, 600]];
    for (source, frames, field) in [
        ("bars75 --system pal", 1, 1),
        ("bars75 --system ntsc", 1, 0),
        ("card --system palplus", 5, 0),
    ] {
        sandbox.run(&format!("widecast encode pattern:{source} --frames {frames} -o x.tbc"));
        let clean = decode(&sandbox, "x.tbc --frames 1").pictures;
        drop_out(&sandbox, &["x.tbc"], field, &dropouts);
        let [concealed, kept] = ["", "--keep-dropouts"].map(|option| {
            worst_psnr(
                &decode_warned(&sandbox, &format!("x.tbc --frames 1 {option}")).0.pictures,
                &clean,
            )
        });
        assert!(concealed > 48.0 && kept < 38.0, "{source}: {concealed:.1} and {kept:.1} dB");
    }
}

#[test]
fn dropouts_are_concealed_in_the_chrominance_file() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "ntsc", 1);
    let composite = sandbox.read("x.tbc");
    let level = |n: usize| i32::from(u16::from_le_bytes(composite.as_chunks().0[n]));
    let last = composite.len() / 2 - 1;
    let band = |n: usize| (2 * level(n) - level(n.saturating_sub(2)) - level(last.min(n + 2))) / 4;
    let file = |part: &dyn Fn(usize) -> i32| -> Vec<u8> {
        (0..=last).flat_map(|n| (part(n) as u16).to_le_bytes()).collect()
    };
    sandbox.write("x.tbc", file(&|n| level(n) - band(n)));
    sandbox.write("x_chroma.tbc", file(&|n| 32768 + band(n)));
    let clean = decode(&sandbox, "x.tbc").pictures;
    drop_out(&sandbox, &["x.tbc", "x_chroma.tbc"], 1, &[[80, 200, 800]]);
    assert!(worst_psnr(&decode(&sandbox, "x.tbc").pictures, &clean) > 60.0);
}

#[test]
fn the_json_counts_where_the_sidecars_differ() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "pal --wss off", 1);
    sandbox.sql("x.tbc.db", "UPDATE capture SET is_widescreen = 1");
    let (clip, said) = decode_warned(&sandbox, "x.tbc");
    assert!(!clip.is_wide() && said.contains("x.tbc.db differ in isWidescreen"), "{said}");
}

#[test]
fn a_database_that_is_a_program_is_refused() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "ntsc", 1);
    std::fs::remove_file(sandbox.path("x.tbc.json")).unwrap();
    let good = sandbox.read("x.tbc.db");
    let endless = |table: &str| {
        format!(
            "ALTER TABLE {table} RENAME TO old; CREATE VIEW {table} AS WITH RECURSIVE
             n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT old.* FROM n, old WHERE x < 0"
        )
    };
    let computed = "ALTER TABLE field_record DROP COLUMN pad;
        ALTER TABLE field_record ADD COLUMN pad AS (length(hex(zeroblob(1000000))))";
    for (script, cause) in [
        (endless("capture"), "capture is a view"),
        (endless("field_record"), "field_record is a view"),
        (endless("drop_outs"), "drop_outs is a view"),
        (computed.into(), "pad is computed"),
    ] {
        sandbox.write("x.tbc.db", &good);
        sandbox.sql("x.tbc.db", &script);
        let said = sandbox.refused("widecast inspect x.tbc");
        assert!(said.contains("x.tbc.db") && said.contains(cause), "{said}");
    }
}

#[test]
fn no_output_replaces_a_part_of_the_input() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.tbc", "ntsc", 1);
    bars(&sandbox, "x.cvbs", "ntsc", 1);
    std::fs::rename(sandbox.path("x.tbc"), sandbox.path("x.tbcy")).unwrap();
    std::os::unix::fs::symlink("x.tbc.db", sandbox.path("link.y4m")).unwrap();
    ["x.tbcc", "x.pcm", "s.mkv", "x_audio_0.wav"]
        .iter()
        .for_each(|name| sandbox.write(name, "mine"));
    let files = ["x.tbcc", "x.pcm", "s.mkv", "x_audio_0.wav", "x.tbc.json", "x.tbc.db", "x.meta"];
    let before = files.map(|name| sandbox.read(name));
    for command in [
        "inspect x.tbcy --report x.tbc.json",
        "inspect x.tbcy --report ./x.pcm",
        "inspect x.cvbs --report x.meta",
        "inspect x.cvbs --report x.dropouts.meta",
        "decode x.tbcy -o link.y4m",
        "decode x.tbcy -o s.mkv --sound s.mkv",
        "decode x.cvbs -o x_audio_0.wav",
        "convert x.tbcy -o x.tbc",
        "convert x.cvbs -o x.composite",
        "channel x.tbcy -o x.tbcc --output-format u16",
    ] {
        let said = sandbox.refused(&format!("widecast {command}"));
        assert!(said.contains("choose another name for the output"), "{command}: {said}");
    }
    assert!(files.map(|name| sandbox.read(name)) == before);
}

#[test]
fn a_warning_that_cannot_be_printed_costs_nothing() {
    let sandbox = Sandbox::new();
    bars(&sandbox, "x.s16", "ntsc", 1);
    sandbox.write("x.u16", sandbox.read("x.s16"));
    let status = |arguments: &str, full: bool| {
        let mut command = sandbox.command(&format!("widecast decode {arguments}"));
        match full {
            true => command.stderr(std::fs::File::create("/dev/full").unwrap()),
            false => command.stderr(std::io::pipe().unwrap().1),
        };
        command.status().unwrap().code()
    };
    for full in [true, false] {
        assert_eq!(status(&format!("x.u16 -o {full}.y4m"), full), Some(0));
        assert_eq!(Clip::parse(&sandbox.read(&format!("{full}.y4m"))).pictures.len(), 1);
        assert_eq!(status("absent.u16 -o x.y4m", full), Some(1));
    }
}
