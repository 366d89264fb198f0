//! What the JSON and SQLite sidecars say of the samples.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::json::{self, Each};
use super::order::Listed;
use super::records::Records;
use super::{NTSC, PAL, PAL_M, Video, database};
use crate::names::has_extension;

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

struct Sidecar {
    video_parameters: Parameters,
    fields: Vec<Field>,
}

/// The video parameters, and the fields.
pub(super) type Listing = (Video, Vec<Listed>);

/// If there are both sidecars, the JSON one counts, since that is the one people edit.
pub(super) fn read(
    [json, db]: &[PathBuf; 2],
    warn: &mut dyn FnMut(String),
) -> Result<(Listing, Records)> {
    let Some(path) = [json, db].into_iter().find(|path| path.exists()) else {
        bail!("its sidecar is missing: put {} or {} beside it", json.display(), db.display())
    };
    let read = |path: &Path| {
        let found = gather(|each| scan(path, each));
        found.with_context(|| format!("its sidecar {} is wrong", path.display()))
    };
    let mut found = read(path)?;
    found.1.sidecar = Some(path.clone());
    if path == json && db.exists() {
        let (json, db_name) = (json.display(), db.display());
        match read(db).map(|other| difference(&found, &other)) {
            Ok(None) => {}
            Ok(Some(what)) => {
                warn(format!("{json} and {db_name} differ in {what}; the JSON counts"))
            }
            Err(error) => warn(format!("{error:#}; the JSON counts")),
        }
    }
    Ok(found)
}

/// Gives all of either kind of sidecar but its fields, which go to `each`.
pub(super) fn scan(path: &Path, each: Each<'_>) -> Result<Value> {
    if has_extension(path, &["db"]) {
        return database::scan(path, each);
    }
    let metadata = path.metadata()?;
    ensure!(metadata.is_file(), "it is not an ordinary file");
    ensure!(metadata.len() <= json::MAX_BYTES, "it is over 2 GB");
    json::scan(File::open(path)?, each)
}

/// Checks and keeps what a scan finds.
pub(super) fn gather(scan: impl FnOnce(Each<'_>) -> Result<Value>) -> Result<(Listing, Records)> {
    let (mut fields, mut records) = (Vec::new(), Records::default());
    let head = scan(&mut |record| {
        ensure!(fields.len() < MAX_FIELDS, "it lists over {MAX_FIELDS} fields");
        let field = Field::deserialize(&record);
        fields.push(field.with_context(|| format!("in field {}", fields.len() + 1))?);
        records.add(&record)
    })?;
    let parameters = head.get("videoParameters").context("it has no videoParameters")?;
    let video_parameters = Parameters::deserialize(parameters).context("in videoParameters")?;
    let listing = check(Sidecar { video_parameters, fields })?;
    (records.head, records.zero_h) = (head, listing.0.zero_h());
    Ok((listing, records))
}

/// The first thing that we use in which two sidecars differ. The database rounds levels.
fn difference(
    (a, of_a): &(Listing, Records),
    (b, of_b): &(Listing, Records),
) -> Option<&'static str> {
    let ((video, fields), (other, other_fields)) = (a, b);
    let apart = |a: f64, b: f64| (a - b).abs() >= 1.0;
    let differences = [
        ("the system", video.layout != other.layout),
        ("the levels", apart(video.black, other.black) || apart(video.white, other.white)),
        ("the burst's place", video.burst_start != other.burst_start),
        ("isSubcarrierLocked", video.subcarrier_locked != other.subcarrier_locked),
        ("isWidescreen", video.widescreen != other.widescreen),
        ("the number of fields", fields.len() != other_fields.len()),
        (
            "the order of the fields",
            fields
                .iter()
                .zip(other_fields)
                .any(|(a, b)| (a.first, a.pad, a.phase) != (b.first, b.pad, b.phase)),
        ),
        ("the dropouts", of_a.dropouts != of_b.dropouts),
        ("the lengths of sound", of_a.audio_samples != of_b.audio_samples),
        ("the disc's codes", of_a.disc_codes != of_b.disc_codes),
    ];
    differences.into_iter().find(|(_, differs)| *differs).map(|(what, _)| what)
}

fn check(sidecar: Sidecar) -> Result<Listing> {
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

/// The `videoParameters` to write.
pub(super) fn parameters(video: Video, fields: usize) -> Value {
    let Video { layout, burst_start, .. } = video;
    let ([width, height], [burst, start, end]) = (layout.field_size, layout.after_burst);
    let parameters = Parameters {
        system: Some(layout.name.into()),
        is_source_pal: None,
        sample_rate: Some(layout.sample_rate_hz()),
        field_width: width as f64,
        field_height: height as f64,
        is_subcarrier_locked: video.subcarrier_locked,
        is_widescreen: video.widescreen,
        is_mapped: None,
        black: video.black,
        white: video.white,
        colour_burst_start: burst_start as f64,
        colour_burst_end: burst_start + burst,
        active_video_start: burst_start + start,
        active_video_end: burst_start + end,
        number_of_sequential_fields: fields,
    };
    let mut parameters = serde_json::json!(parameters);
    parameters["blanking16bIre"] = ((video.scale().blanking + 32768.0).round() as i64).into();
    parameters
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use widecast_host::output::Output;

    use super::*;
    use crate::tbc::kept::{Written, write_sidecars};

    const VIDEO: Video = Video {
        layout: &PAL,
        subcarrier_locked: true,
        slanted: false,
        widescreen: true,
        black: 16384.0,
        white: 54016.0,
        burst_start: 109,
    };

    /// The JSON, and a folder with `x.db`.
    fn written() -> (Vec<u8>, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["x.json", "x.db"].map(|name| folder.path().join(name));
        let mut outputs = paths.each_ref().map(|path| Output::create(path).unwrap());
        let fields = [1, 2].map(|phase| Written { phase, origin: None, audio_samples: None });
        write_sidecars(VIDEO, &fields, &Records::default(), outputs.each_mut()).unwrap();
        outputs.into_iter().try_for_each(Output::commit).unwrap();
        (std::fs::read(&paths[0]).unwrap(), folder)
    }

    fn parse(text: &[u8]) -> Result<Listing> {
        Ok(gather(|each| json::scan(text, each))?.0)
    }

    #[test]
    fn both_sidecars_read_back_however_the_text_is_saved() {
        let (text, folder) = written();
        let text = String::from_utf8(text).unwrap();
        let windows = format!(
            "\u{feff} {}",
            text.replace('\n', " \r\n").replace("16384", "16384.0").replace(":100", ":NaN")
        );
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let failed = text.replace(":100", ":-Infinity");
        let long = format!("\u{feff}{failed}{}", " ".repeat(json::EDITED_BYTES as usize));
        let db = gather(|each| scan(&folder.path().join("x.db"), each)).map(|found| found.0);
        let texts = [text.as_bytes(), windows.as_bytes(), &utf16, long.as_bytes()];
        for listing in texts.map(parse).into_iter().chain([db]) {
            let (video, fields) = listing.unwrap();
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
            let mut json = written().0;
            json.splice(at..at + cut, text.bytes());
            if let Ok((video, fields)) = parse(&json) {
                prop_assert!(video.scale().gain.is_normal() && video.scale().gain > 0.0);
                prop_assert!(video.burst_start < 200 && !fields.is_empty());
            }
        }
    }
}
