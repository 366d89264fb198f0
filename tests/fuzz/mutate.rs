//! Seeded changes to files, aimed at their structure.

use std::path::Path;

use fastrand::Rng;
use serde_json::Value;

/// As JSON and SQL both write them.
const NUMBERS: [&str; 18] = [
    "0",
    "1",
    "-1",
    "2",
    "0.5",
    "8",
    "24",
    "199",
    "263",
    "313",
    "910",
    "65535",
    "65536",
    "-2.8",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "1e300",
];
const WORDS: [&str; 9] = [
    "",
    "PAL",
    "PAL_M",
    "SECAM",
    "CVBS_U16_4FSC",
    "CVBS_S16_4FSC",
    "RAW_S16_40M",
    "STANDARD_RAW",
    "é",
];

fn pick<'a, T>(random: &mut Rng, among: &'a [T]) -> &'a T {
    &among[random.usize(..among.len())]
}

/// A length of up to `most`, with each order of magnitude as likely.
fn length(random: &mut Rng, most: usize) -> usize {
    ((most as f64 + 1.0).powf(random.f64()) as usize).min(most)
}

/// Some changes, each anywhere or soon after one of `marks`.
fn spoil(random: &mut Rng, mut bytes: Vec<u8>, marks: &[usize]) -> Vec<u8> {
    for _ in 0..length(random, 8) {
        let near = pick(random, marks) + length(random, 200).saturating_sub(1);
        let at = if random.bool() { near.min(bytes.len()) } else { random.usize(..=bytes.len()) };
        let span = at..at + length(random, bytes.len() - at);
        let word = at..(at + pick(random, &[1, 2, 4])).min(bytes.len());
        match random.u8(..10) {
            0 => drop(bytes.drain(span)),
            1 => drop(bytes.splice(at..at, bytes[span].to_vec())),
            2 => bytes[span].fill(*pick(random, &[0, 0x7f, 0x80, 0xff])),
            3 => random.fill(&mut bytes[span]),
            4 => bytes.truncate(at),
            5 => drop(bytes.splice(word, pick(random, &NUMBERS).bytes())),
            6 | 7 => bytes[word].fill(*pick(random, &[0, 1, 0x7f, 0x80, 0xff])),
            _ => bytes[word].iter_mut().for_each(|byte| *byte ^= 1 << random.u8(..8)),
        }
    }
    bytes
}

fn places(bytes: &[u8], mark: &[u8]) -> Vec<usize> {
    (0..bytes.len()).filter(|&at| bytes[at] == mark[0] && bytes[at..].starts_with(mark)).collect()
}

pub fn bytes(random: &mut Rng, _: &Path, bytes: Vec<u8>) -> Vec<u8> {
    spoil(random, bytes, &[0])
}

pub fn ogg(random: &mut Rng, _: &Path, bytes: Vec<u8>) -> Vec<u8> {
    let pages = places(&bytes, b"OggS");
    let count = length(random, pages.len());
    spoil(random, bytes, &pages[..count])
}

/// Half of the time blocks are spoilt and their CRCs mended, so that they reach the decoder.
pub fn flac(random: &mut Rng, _: &Path, mut bytes: Vec<u8>) -> Vec<u8> {
    let first = places(&bytes, &[0xff, 0xf8])[0];
    let starts = places(&bytes, &bytes[first..first + 4]);
    if random.bool() {
        let start = *pick(random, &starts);
        return spoil(random, bytes, &[0, start]);
    }
    for pair in starts.windows(2).rev().step_by(1 + length(random, 40)) {
        // After the header, which has a CRC of its own.
        let (header, rest) = bytes[pair[0]..pair[1] - 2].split_at(8);
        let mut block = [header, &spoil(random, rest.to_vec(), &[0])].concat();
        let shift = |crc: u16, _| (crc << 1) ^ if crc >> 15 == 1 { 0x8005 } else { 0 };
        let crc =
            block.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ (u16::from(byte) << 8), shift));
        block.extend(crc.to_be_bytes());
        bytes.splice(pair[0]..pair[1], block);
    }
    bytes
}

pub fn json(random: &mut Rng, _: &Path, bytes: Vec<u8>) -> Vec<u8> {
    if random.u8(..4) == 0 {
        let marks = places(&bytes, b":");
        return spoil(random, bytes, &marks);
    }
    let mut whole: Value = serde_json::from_slice(&bytes).unwrap();
    (0..length(random, 6)).for_each(|_| change(random, &mut whole));
    whole.to_string().into_bytes()
}

fn change(random: &mut Rng, value: &mut Value) {
    let deeper = random.u8(..12) > 0;
    match value {
        Value::Object(members) if deeper && !members.is_empty() => {
            let n = random.usize(..members.len());
            change(random, members.values_mut().nth(n).unwrap());
        }
        Value::Array(items) if !items.is_empty() && random.u8(..12) > 0 => {
            let n = random.usize(..items.len());
            match random.u8(..8) {
                0 => drop(items.remove(n)),
                1 => items.insert(n, items[n].clone()),
                _ => change(random, &mut items[n]),
            }
        }
        Value::Bool(flag) if deeper => *flag = !*flag,
        Value::String(text) if deeper => *text = (*pick(random, &WORDS)).into(),
        _ if deeper => *value = pick(random, &NUMBERS).parse().unwrap(),
        _ => *value = pick(random, &["null", "[]", "{}", "true", "\"\""]).parse().unwrap(),
    }
}

pub fn sqlite(random: &mut Rng, path: &Path, bytes: Vec<u8>) -> Vec<u8> {
    if random.u8(..3) == 0 {
        // Pages fill from their ends.
        let marks: Vec<_> = (0..bytes.len()).step_by(4096).flat_map(|at| [at, at + 3950]).collect();
        return spoil(random, bytes, &marks);
    }
    let db = rusqlite::Connection::open(path).unwrap();
    db.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF").unwrap();
    let query = "SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c";
    let columns: Vec<(String, String)> = {
        let mut query = db.prepare(query).unwrap();
        query.query_map([], |row| row.try_into()).unwrap().map(Result::unwrap).collect()
    };
    for _ in 0..length(random, 6) {
        let (table, column) = pick(random, &columns);
        let value = match random.u8(..8) {
            0 | 1 => format!("'{}'", pick(random, &WORDS)),
            2 => (*pick(random, &["NULL", "zeroblob(2000000)"])).into(),
            _ => (*pick(random, &NUMBERS)).into(),
        };
        let script = match random.u8(..12) {
            0 => format!("DROP TABLE {table}"),
            1 => format!("DELETE FROM {table} WHERE rowid = {}", random.u8(1..4)),
            2 => format!("ALTER TABLE {table} DROP COLUMN {column}"),
            3 => format!(
                "ALTER TABLE {table} DROP COLUMN {column};
                 ALTER TABLE {table} ADD COLUMN {column} AS (hex(zeroblob(1000000)))"
            ),
            4 => format!(
                "ALTER TABLE {table} RENAME TO old; CREATE VIEW {table} AS WITH RECURSIVE
                 n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT old.* FROM n, old WHERE x < 0"
            ),
            5..9 => format!("UPDATE {table} SET {column} = {value} WHERE rowid = 1"),
            _ => format!("UPDATE {table} SET {column} = {value}"),
        };
        // A constraint, or an earlier change, may forbid it.
        drop(db.execute_batch(&script));
    }
    drop(db);
    std::fs::read(path).unwrap()
}
