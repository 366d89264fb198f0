//! Reading and writing the JSON and SQLite sidecars.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use rusqlite::{Connection, OpenFlags, params};
use serde::{Deserialize, Serialize};
use widecast_spec::text::normalise;

use super::order::Listed;
use super::{NTSC, PAL, PAL_M, Video, sidecar_path};

/// A sidecar up to this size may have been edited by hand. A larger one is streamed.
const EDITED_BYTES: u64 = 16 << 20;
/// Over a day of video.
const MAX_JSON_BYTES: u64 = 2 << 30;
const MAX_FIELDS: usize = 1 << 24;

/// The names are those of the JSON sidecar. Numbers may be written with a fraction.
#[derive(Debug, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    system: Option<String>,
    /// What old sidecars have in place of `system`.
    #[serde(skip_serializing)]
    is_source_pal: Option<bool>,
    sample_rate: Option<f64>,
    #[serde(serialize_with = "whole")]
    field_width: f64,
    #[serde(serialize_with = "whole")]
    field_height: f64,
    #[serde(default)]
    is_subcarrier_locked: bool,
    #[serde(default)]
    is_widescreen: bool,
    /// Whether ld-discmap has put the fields in order.
    #[serde(skip_serializing)]
    is_mapped: Option<bool>,
    #[serde(rename = "black16bIre", serialize_with = "whole")]
    black: f64,
    #[serde(rename = "white16bIre", serialize_with = "whole")]
    white: f64,
    #[serde(serialize_with = "whole")]
    colour_burst_start: f64,
    #[serde(skip_deserializing)]
    colour_burst_end: usize,
    #[serde(skip_deserializing)]
    active_video_start: usize,
    #[serde(skip_deserializing)]
    active_video_end: usize,
    #[serde(skip_deserializing)]
    number_of_sequential_fields: usize,
}

fn whole<S: serde::Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_i64(*value as i64)
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Field {
    is_first_field: bool,
    #[serde(rename = "fieldPhaseID")]
    phase: Option<f32>,
    pad: Option<bool>,
    disk_loc: Option<f64>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Sidecar {
    video_parameters: Parameters,
    fields: Vec<Field>,
}

/// The video parameters, and the fields. If there are both sidecars, the
/// JSON one counts, since that is the one people edit.
pub(super) fn read(tbc: &Path) -> Result<(Video, Vec<Listed>)> {
    let [json, db] = ["json", "db"].map(|extension| sidecar_path(tbc, extension));
    let (path, sidecar) = match (json.exists(), db.exists()) {
        (true, _) => (&json, File::open(&json).map_err(Into::into).and_then(parse_json)),
        (_, true) => (&db, read_db(&db)),
        _ => bail!("its sidecar is missing: put {} or {} beside it", json.display(), db.display()),
    };
    sidecar.and_then(check).with_context(|| format!("its sidecar {} is wrong", path.display()))
}

fn parse_json(file: impl Read) -> Result<Sidecar> {
    let mut file = file.take(MAX_JSON_BYTES);
    let mut head = Vec::new();
    file.by_ref().take(EDITED_BYTES).read_to_end(&mut head)?;
    let mut rest = BufReader::new(file);
    if rest.fill_buf()?.is_empty() {
        // Python writes these for measurements that failed, though JSON has no such numbers.
        let words = ["-Infinity", "Infinity", "NaN"];
        let text = words.iter().fold(normalise(&head), |text, word| text.replace(word, "null"));
        return Ok(serde_json::from_str(&text)?);
    }
    let head = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head);
    Ok(serde_json::from_reader(BufReader::new(head.chain(rest)))?)
}

fn read_db(path: &Path) -> Result<Sidecar> {
    let db = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    let query = "SELECT system, video_sample_rate, field_width, field_height, is_subcarrier_locked,
        is_widescreen, black_16b_ire, white_16b_ire, colour_burst_start FROM capture";
    let video_parameters = db.query_row(query, [], |row| {
        Ok(Parameters {
            system: row.get(0)?,
            is_source_pal: None,
            sample_rate: row.get(1)?,
            field_width: row.get(2)?,
            field_height: row.get(3)?,
            is_subcarrier_locked: row.get::<_, Option<bool>>(4)?.unwrap_or(false),
            is_widescreen: row.get::<_, Option<bool>>(5)?.unwrap_or(false),
            is_mapped: None,
            black: row.get(6)?,
            white: row.get(7)?,
            colour_burst_start: row.get(8)?,
            colour_burst_end: 0,
            active_video_start: 0,
            active_video_end: 0,
            number_of_sequential_fields: 0,
        })
    })?;
    let mut query =
        db.prepare("SELECT is_first_field, field_phase_id FROM field_record ORDER BY field_id")?;
    let fields = query.query_map([], |row| {
        Ok(Field { is_first_field: row.get(0)?, phase: row.get(1)?, pad: None, disk_loc: None })
    })?;
    Ok(Sidecar { video_parameters, fields: fields.take(MAX_FIELDS + 1).collect::<Result<_, _>>()? })
}

fn check(sidecar: Sidecar) -> Result<(Video, Vec<Listed>)> {
    let given = sidecar.video_parameters;
    let system = given.system.map(|name| name.trim().to_uppercase().replace('_', "-"));
    let layout = match (system.as_deref(), given.is_source_pal) {
        // These share a layout, and the signal itself shows which it is.
        (Some("PAL" | "PAL-N" | "SECAM" | "MESECAM"), _) | (None, Some(true)) => &PAL,
        (Some("PAL-M"), _) => &PAL_M,
        (Some("NTSC"), _) | (None, Some(false)) => &NTSC,
        (Some(other), _) => {
            bail!("the system is {other:.20?}, and only PAL, PAL-M, PAL-N, SECAM and NTSC are read")
        }
        (None, None) => bail!("it names no system"),
    };
    let (size, [width, height]) = ([given.field_width, given.field_height], layout.field_size);
    ensure!(
        size == [width as f64, height as f64],
        "it gives fields of {} x {}, but that system's are {width} x {height}",
        size[0],
        size[1]
    );
    let rate_hz = layout.sample_rate_hz();
    if let Some(stated) = given.sample_rate.filter(|stated| (stated / rate_hz - 1.0).abs() > 0.01) {
        bail!("it gives a sample rate of {stated} Hz, but that system's is {rate_hz:.0} Hz");
    }
    let (black, white) = (given.black, given.white);
    ensure!(
        black >= 0.0 && white >= black + 1024.0 && white <= 65535.0,
        "black at {black} and white at {white} are not 16-bit levels in order"
    );
    let burst_start = given.colour_burst_start;
    ensure!((40.0..200.0).contains(&burst_start), "the burst cannot start at sample {burst_start}");
    let count = sidecar.fields.len();
    ensure!(
        (1..=MAX_FIELDS).contains(&count),
        "it must list 1 to {MAX_FIELDS} fields, not {count}"
    );
    let video = Video {
        layout,
        subcarrier_locked: given.is_subcarrier_locked,
        slanted: *layout == PAL
            && given.is_subcarrier_locked
            && sidecar.fields.iter().all(|field| field.phase == Some(0.0)),
        widescreen: given.is_widescreen,
        black,
        white,
        burst_start: burst_start as usize,
    };
    let listed = |field: &Field| Listed {
        first: field.is_first_field,
        pad: field.pad == Some(true),
        phase: field.phase.unwrap_or(0.0) as u8,
        place: field.disk_loc.filter(|_| given.is_mapped != Some(true)),
    };
    Ok((video, sidecar.fields.iter().map(listed).collect()))
}

/// What is to be written. A field's phase is its place in the colour sequence, from 1.
pub(super) struct Contents<'a> {
    pub video: Video,
    pub phases: &'a [u8],
}

impl Contents<'_> {
    fn parameters(&self) -> Parameters {
        let Video { layout, burst_start, .. } = self.video;
        let ([width, height], [burst, start, end]) = (layout.field_size, layout.after_burst);
        Parameters {
            system: Some(layout.name.into()),
            is_source_pal: None,
            sample_rate: Some(layout.sample_rate_hz()),
            field_width: width as f64,
            field_height: height as f64,
            is_subcarrier_locked: self.video.subcarrier_locked,
            is_widescreen: self.video.widescreen,
            is_mapped: None,
            black: self.video.black,
            white: self.video.white,
            colour_burst_start: burst_start as f64,
            colour_burst_end: burst_start + burst,
            active_video_start: burst_start + start,
            active_video_end: burst_start + end,
            number_of_sequential_fields: self.phases.len(),
        }
    }

    pub fn write_json(&self, out: &mut impl Write) -> Result<()> {
        let parameters = serde_json::to_string(&self.parameters())?;
        write!(out, "{{\"videoParameters\":{parameters},\n\"fields\":[")?;
        for (n, phase) in self.phases.iter().enumerate() {
            let (comma, number, first) = (if n == 0 { "" } else { "," }, n + 1, n % 2 == 0);
            write!(
                out,
                "{comma}\n{{\"seqNo\":{number},\"isFirstField\":{first},\"fieldPhaseID\":{phase},\
                 \"syncConf\":100,\"pad\":false}}"
            )?;
        }
        Ok(writeln!(out, "]}}")?)
    }

    /// Fills an empty database.
    pub fn write_db(&self, path: &Path) -> Result<()> {
        let (mut db, p) = (Connection::open(path)?, self.parameters());
        db.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")?;
        let transaction = db.transaction()?;
        transaction.execute_batch(include_str!("schema.sql"))?;
        let blanking = (self.video.scale().blanking + 32768.0).round();
        let counts = [
            p.active_video_start,
            p.active_video_end,
            p.number_of_sequential_fields,
            p.colour_burst_end,
        ]
        .map(|count| count as i64);
        transaction.execute(
            "INSERT INTO capture VALUES
                (1, ?, 'ld-decode', NULL, NULL, ?, ?, ?, ?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, 'widecast')",
            params![
                p.system, p.sample_rate, counts[0], counts[1], p.field_width, p.field_height,
                counts[2], p.colour_burst_start, counts[3], p.is_subcarrier_locked,
                p.is_widescreen, p.white, p.black, blanking
            ],
        )?;
        let mut insert = transaction.prepare(
            "INSERT INTO field_record (capture_id, field_id, is_first_field, field_phase_id,
                sync_conf, pad) VALUES (1, ?, ?, ?, 100, 0)",
        )?;
        for (n, phase) in (0_i64..).zip(self.phases) {
            insert.execute(params![n, n % 2 == 0, phase])?;
        }
        drop(insert);
        Ok(transaction.commit()?)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const VIDEO: Video = Video {
        layout: &PAL,
        subcarrier_locked: true,
        slanted: false,
        widescreen: true,
        black: 16384.0,
        white: 54016.0,
        burst_start: 109,
    };

    fn json() -> Vec<u8> {
        let mut json = Vec::new();
        Contents { video: VIDEO, phases: &[1, 2] }.write_json(&mut json).unwrap();
        json
    }

    #[test]
    fn both_sidecars_read_back_however_the_text_is_saved() {
        let text = String::from_utf8(json()).unwrap();
        let windows = format!(
            "\u{feff} {}",
            text.replace('\n', " \r\n").replace("16384", "16384.0").replace(":100,", ":NaN,")
        );
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let long = format!("\u{feff}{text}{}", " ".repeat(EDITED_BYTES as usize));
        let db = tempfile::NamedTempFile::new().unwrap();
        Contents { video: VIDEO, phases: &[1, 2] }.write_db(db.path()).unwrap();
        let texts = [text.as_bytes(), windows.as_bytes(), &utf16, long.as_bytes()];
        for sidecar in texts.map(parse_json).into_iter().chain([read_db(db.path())]) {
            let (video, fields) = check(sidecar.unwrap()).unwrap();
            assert_eq!(
                (video, fields.iter().map(|it| it.first).collect()),
                (VIDEO, vec![true, false])
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), ..Default::default() })]

        #[test]
        fn an_edited_sidecar_is_refused_or_usable(at in 0..300_usize, cut in 0..6_usize, text in "[-0-9e.,\"]{0,6}") {
            let mut json = json();
            json.splice(at..at + cut, text.bytes());
            if let Ok((video, fields)) = parse_json(&json[..]).and_then(check) {
                prop_assert!(video.scale().gain.is_normal() && video.scale().gain > 0.0);
                prop_assert!(video.burst_start < 200 && !fields.is_empty());
            }
        }
    }
}
