//! The SQLite sidecar, read and written as the objects that the JSON one holds.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use rusqlite::types::Value as Sql;
use rusqlite::{Connection, params_from_iter};
use serde_json::{Value, json};

use super::json::Each;
use super::sqlite::{self, Database, values};

/// The most rows that one field may have in a table.
const MAX_ROWS: usize = 1 << 18;

/// How a column stands in the JSON.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Flag,
    /// At this place in a list.
    Item(usize),
    /// In a list with an item for each row.
    Rows,
}
use Kind::{Flag, Item, Plain, Rows};

/// A table, and for each of its columns the name, the key in the JSON and the kind. A key `a/b`
/// is `b` in the object `a`.
type Table = (&'static str, &'static [(&'static str, &'static str, Kind)]);

const HEAD: [Table; 2] = [
    (
        "capture",
        &[
            ("system", "videoParameters/system", Plain),
            ("git_branch", "videoParameters/gitBranch", Plain),
            ("git_commit", "videoParameters/gitCommit", Plain),
            ("video_sample_rate", "videoParameters/sampleRate", Plain),
            ("active_video_start", "videoParameters/activeVideoStart", Plain),
            ("active_video_end", "videoParameters/activeVideoEnd", Plain),
            ("field_width", "videoParameters/fieldWidth", Plain),
            ("field_height", "videoParameters/fieldHeight", Plain),
            ("number_of_sequential_fields", "videoParameters/numberOfSequentialFields", Plain),
            ("colour_burst_start", "videoParameters/colourBurstStart", Plain),
            ("colour_burst_end", "videoParameters/colourBurstEnd", Plain),
            ("is_mapped", "videoParameters/isMapped", Flag),
            ("is_subcarrier_locked", "videoParameters/isSubcarrierLocked", Flag),
            ("is_widescreen", "videoParameters/isWidescreen", Flag),
            ("white_16b_ire", "videoParameters/white16bIre", Plain),
            ("black_16b_ire", "videoParameters/black16bIre", Plain),
            ("blanking_16b_ire", "videoParameters/blanking16bIre", Plain),
        ],
    ),
    (
        "pcm_audio_parameters",
        &[
            ("bits", "pcmAudioParameters/bits", Plain),
            ("is_signed", "pcmAudioParameters/isSigned", Flag),
            ("is_little_endian", "pcmAudioParameters/isLittleEndian", Flag),
            ("sample_rate", "pcmAudioParameters/sampleRate", Plain),
        ],
    ),
];

/// The first has a row for every field.
const FIELDS: [Table; 6] = [
    (
        "field_record",
        &[
            ("audio_samples", "audioSamples", Plain),
            ("decode_faults", "decodeFaults", Plain),
            ("disk_loc", "diskLoc", Plain),
            ("efm_t_values", "efmTValues", Plain),
            ("field_phase_id", "fieldPhaseID", Plain),
            ("file_loc", "fileLoc", Plain),
            ("is_first_field", "isFirstField", Flag),
            ("median_burst_ire", "medianBurstIRE", Plain),
            ("pad", "pad", Flag),
            ("sync_conf", "syncConf", Plain),
            ("ntsc_is_fm_code_data_valid", "ntsc/isFmCodeDataValid", Flag),
            ("ntsc_fm_code_data", "ntsc/fmCodeData", Plain),
            ("ntsc_field_flag", "ntsc/fieldFlag", Flag),
            ("ntsc_is_video_id_data_valid", "ntsc/isVideoIdDataValid", Flag),
            ("ntsc_video_id_data", "ntsc/videoIdData", Plain),
            ("ntsc_white_flag", "ntsc/whiteFlag", Flag),
        ],
    ),
    (
        "vits_metrics",
        &[("b_psnr", "vitsMetrics/bPSNR", Plain), ("w_snr", "vitsMetrics/wSNR", Plain)],
    ),
    (
        "vbi",
        &[
            ("vbi0", "vbi/vbiData", Item(0)),
            ("vbi1", "vbi/vbiData", Item(1)),
            ("vbi2", "vbi/vbiData", Item(2)),
        ],
    ),
    (
        "drop_outs",
        &[
            ("field_line", "dropOuts/fieldLine", Rows),
            ("startx", "dropOuts/startx", Rows),
            ("endx", "dropOuts/endx", Rows),
        ],
    ),
    (
        "vitc",
        &[
            ("vitc0", "vitc/vitcData", Item(0)),
            ("vitc1", "vitc/vitcData", Item(1)),
            ("vitc2", "vitc/vitcData", Item(2)),
            ("vitc3", "vitc/vitcData", Item(3)),
            ("vitc4", "vitc/vitcData", Item(4)),
            ("vitc5", "vitc/vitcData", Item(5)),
            ("vitc6", "vitc/vitcData", Item(6)),
            ("vitc7", "vitc/vitcData", Item(7)),
        ],
    ),
    ("closed_caption", &[("data0", "cc/data0", Plain), ("data1", "cc/data1", Plain)]),
];

fn column_names((_, columns): &Table) -> impl Iterator<Item = &'static str> {
    columns.iter().map(|(name, ..)| *name)
}

/// Puts a row's values in their places.
fn place((_, columns): &Table, row: Vec<Value>, object: &mut Value) {
    for (&(_, key, kind), value) in columns.iter().zip(row) {
        if value.is_null() && matches!(kind, Plain | Flag) {
            continue;
        }
        let slot = key.split('/').fold(&mut *object, |object, key| &mut object[key]);
        match (kind, slot) {
            (Plain, slot) => *slot = value,
            (Flag, slot) => *slot = value.as_f64().map_or(value, |number| (number != 0.0).into()),
            (_, Value::Array(list)) => list.push(value),
            (_, slot) => *slot = json!([value]),
        }
    }
}

/// Gives all but the fields, which go to `each`.
pub(super) fn scan(path: &Path, each: Each<'_>) -> Result<Value> {
    let (db, mut head) = (Database::open(path)?, json!({}));
    for table in &HEAD {
        let row = db.first_row(table.0, &column_names(table).collect::<Vec<_>>())?;
        row.into_iter().for_each(|row| place(table, row, &mut head));
    }
    ensure!(head.get("videoParameters").is_some(), "it has no table capture with a row in it");
    let mut queries = Vec::new();
    for table in &FIELDS {
        let columns: Vec<_> = column_names(table).chain(["field_id"]).collect();
        match db.select(table.0, &columns)? {
            Some(query) => queries.push((table, db.0.prepare(&(query + " ORDER BY field_id"))?)),
            None => ensure!(!queries.is_empty(), "it has no table {}", table.0),
        }
    }
    let mut tables = Vec::new();
    for (table, query) in &mut queries {
        tables.push((*table, query.query_map([], values)?.peekable()));
    }
    let id = |row: &[Value]| row.last().and_then(Value::as_i64).unwrap_or(-1);
    let ((records, rows), others) = tables.split_first_mut().context("it has no fields")?;
    for row in rows {
        let row = row?;
        let (number, mut field) = (id(&row), json!({ "seqNo": id(&row).saturating_add(1) }));
        place(records, row, &mut field);
        for (table, rows) in others.iter_mut() {
            let mut count = 0;
            while let Some(row) = rows.next_if(|row| !row.as_ref().is_ok_and(|r| id(r) > number)) {
                let row = row?;
                count += 1;
                ensure!(count <= MAX_ROWS, "field {number} has too many rows in {}", table.0);
                if id(&row) == number {
                    place(table, row, &mut field);
                }
            }
        }
        each(field)?;
    }
    Ok(head)
}

pub(super) struct Writer(Connection);

impl Writer {
    /// Fills an empty file.
    pub fn create(path: Option<&Path>, head: &Value) -> Result<Self> {
        let writer = Self(sqlite::create(path, include_str!("schema.sql"))?);
        HEAD.iter().try_for_each(|table| writer.insert(table, None, head))?;
        writer.0.execute_batch(
            "UPDATE capture SET decoder = 'ld-decode', capture_notes = 'widecast',
                is_mapped = coalesce(is_mapped, 0)",
        )?;
        Ok(writer)
    }

    pub fn add(&self, index: usize, field: &Value) -> Result<()> {
        FIELDS.iter().try_for_each(|table| self.insert(table, Some(index), field))
    }

    pub fn finish(self) -> Result<()> {
        Ok(self.0.execute_batch("COMMIT")?)
    }

    /// Adds as many rows as the object has for a table.
    fn insert(&self, table: &Table, field: Option<usize>, object: &Value) -> Result<()> {
        for row in 0.. {
            let value = |&(_, key, kind): &(&str, &str, Kind)| {
                let value = key.split('/').fold(object, |object, key| &object[key]);
                match kind {
                    Rows => to_sql(&value[row]),
                    _ if row > 0 => Sql::Null,
                    Item(n) => to_sql(&value[n]),
                    Plain | Flag => to_sql(value),
                }
            };
            let mut values: Vec<Sql> = table.1.iter().map(value).collect();
            if values.iter().all(|value| *value == Sql::Null) {
                break;
            }
            values.extend(field.map(|index| Sql::Integer(index as i64)));
            let names: Vec<_> = column_names(table).chain(field.map(|_| "field_id")).collect();
            let (name, marks) = (table.0, ", ?".repeat(names.len()));
            let names = names.join(", ");
            let query =
                format!("INSERT OR IGNORE INTO {name} (capture_id, {names}) VALUES (1{marks})");
            self.0.prepare_cached(&query)?.execute(params_from_iter(values))?;
        }
        Ok(())
    }
}

fn to_sql(value: &Value) -> Sql {
    match value {
        Value::Bool(flag) => Sql::Integer((*flag).into()),
        Value::String(text) => Sql::Text(text.clone()),
        _ => {
            value.as_i64().map(Sql::Integer).or(value.as_f64().map(Sql::Real)).unwrap_or(Sql::Null)
        }
    }
}
