//! Writing both sidecars, with all that the source's sidecar says of each field.

use std::collections::VecDeque;
use std::io::Write;

use anyhow::{Context, Result};
use serde_json::{Value, json};
use widecast_host::output::Output;

use super::records::Records;
use super::{Video, database, sidecar};

/// How many fields out of their order a source's may be shown.
const REORDER: usize = 64;
/// What `videoParameters` says of the recording, rather than of its samples.
const PROVENANCE: [&str; 5] = ["tapeFormat", "isMapped", "gitBranch", "gitCommit", "osInfo"];

/// A field that has been written.
#[derive(Clone, Copy)]
pub(super) struct Written {
    /// Its place in the colour sequence, from 1.
    pub phase: u8,
    /// Which of the source's fields it is.
    pub origin: Option<u64>,
    /// If its sound was written too.
    pub audio_samples: Option<u32>,
}

pub(super) fn write_sidecars(
    video: Video,
    fields: &[Written],
    source: &Records,
    [json, db]: [&mut Output; 2],
) -> Result<()> {
    let mut head = source.head.as_object().cloned().unwrap_or_default();
    let mut parameters = sidecar::parameters(video, fields.len());
    for key in PROVENANCE {
        if let Some(value) = source.head["videoParameters"].get(key) {
            parameters[key] = value.clone();
        }
    }
    head.insert("videoParameters".into(), parameters);
    let head = Value::from(head);
    let failure = || format!("cannot write {}", db.name());
    let database = database::Writer::create(db.temporary_path(), &head).with_context(failure)?;
    let text = head.to_string();
    write!(json, "{},\n\"fields\":[", &text[..text.len() - 1])?;

    // The source's records pass through a window, as there may be millions.
    let (mut window, mut scanned, mut done) = (VecDeque::new(), 0, 0);
    let mut pass = |record: Option<Value>| {
        let last = record.is_none();
        scanned += u64::from(!last);
        window.extend(record);
        window.drain(..window.len().saturating_sub(REORDER));
        while let Some(field) = fields.get(done).filter(|it| last || it.origin < Some(scanned)) {
            let back = field.origin.and_then(|origin| scanned.checked_sub(origin));
            let kept = back.and_then(|back| window.get(window.len().checked_sub(back as usize)?));
            let record = record_of(done, field, kept, source, video);
            write!(json, "{}\n{record}", if done == 0 { "" } else { "," })?;
            database.add(done, &record).with_context(failure)?;
            done += 1;
        }
        anyhow::Ok(())
    };
    if let Some(path) = &source.sidecar {
        sidecar::scan(path, &mut |record| pass(Some(record)))?;
    }
    pass(None)?;
    writeln!(json, "]}}")?;
    database.finish().with_context(failure)
}

fn record_of(
    index: usize,
    field: &Written,
    kept: Option<&Value>,
    source: &Records,
    video: Video,
) -> Value {
    let mut record = json!({ "syncConf": 100, "pad": false });
    for (key, value) in kept.and_then(Value::as_object).into_iter().flatten() {
        record[key] = value.clone();
    }
    record["seqNo"] = (index + 1).into();
    record["isFirstField"] = index.is_multiple_of(2).into();
    record["fieldPhaseID"] = field.phase.into();
    if let Some(count) = field.audio_samples {
        record["audioSamples"] = count.into();
    }
    let dropouts = field.origin.map(|n| source.dropouts_in(n as usize..n as usize + 1));
    if let Some(dropouts) = dropouts.filter(|dropouts| !dropouts.is_empty()) {
        // They move with 0H, if the layout is another.
        let (shift, width) = (video.zero_h() - source.zero_h, video.layout.field_size[0] as isize);
        let moved = |x: u16| (x as isize + shift).clamp(0, width);
        record["dropOuts"] = json!({
            "fieldLine": dropouts.iter().map(|it| it.row + 1).collect::<Vec<_>>(),
            "startx": dropouts.iter().map(|it| moved(it.start)).collect::<Vec<_>>(),
            "endx": dropouts.iter().map(|it| moved(it.end)).collect::<Vec<_>>(),
        });
    }
    record
}
