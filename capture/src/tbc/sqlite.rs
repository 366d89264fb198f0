//! Reading other people's SQLite files. Such a file is a program, so only its plain tables are
//! read, and the work is bounded by its size.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension, Row};
use serde_json::Value;

/// The longest text or row.
const MAX_VALUE_BYTES: i32 = 1 << 20;
/// Steps of SQLite's machine for each byte of the file. Sorting a whole table takes about two.
const STEPS_PER_BYTE: u64 = 16;
const STEPS_PER_CHECK: u64 = 1000;

pub(super) struct Database(pub Connection);

impl Database {
    pub fn open(path: &Path) -> Result<Self> {
        let metadata = path.metadata()?;
        ensure!(metadata.is_file(), "it is not an ordinary file");
        // SQLite would take a name that starts with `file:` for a URI.
        let path = std::path::absolute(path)?;
        let mut db = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
        db.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES)?;
        // A program that is still writing keeps its newest rows in a log.
        let mut log = path.into_os_string();
        log.push("-wal");
        let bytes = metadata.len() + Path::new(&log).metadata().map_or(0, |log| log.len());
        let mut checks = 100 + bytes * STEPS_PER_BYTE / STEPS_PER_CHECK;
        let spent = move || {
            checks = checks.saturating_sub(1);
            checks == 0
        };
        db.progress_handler(STEPS_PER_CHECK as i32, Some(spent))?;
        Ok(Self(db))
    }

    /// The columns of a table, or none if there is no such table.
    pub fn columns(&self, table: &str) -> Result<Vec<String>> {
        let query = "SELECT type, rootpage FROM sqlite_schema WHERE name = ? COLLATE NOCASE";
        let kind = |row: &Row<'_>| Ok((row.get::<_, String>(0)?, row.get::<_, Option<i64>>(1)?));
        match self.0.query_row(query, [table], kind).optional()? {
            None => return Ok(Vec::new()),
            Some((kind, Some(1..))) if kind == "table" => {}
            Some(_) => bail!("{table} is a view or the like, and only plain tables are read"),
        }
        let mut query = self.0.prepare("SELECT name, hidden FROM pragma_table_xinfo(?)")?;
        let column = |row: &Row<'_>| {
            let name: String = row.get(0)?;
            ensure!(row.get::<_, i64>(1)? == 0, "{table}.{name:.40} is computed, not stored");
            Ok(name.to_lowercase())
        };
        query.query_and_then([table], column)?.collect()
    }

    /// A query for the named columns, in which those that the table lacks are null.
    pub fn select(&self, table: &str, wanted: &[&str]) -> Result<Option<String>> {
        let columns = self.columns(table)?;
        let has = |name: &str| columns.iter().any(|column| column == name);
        let list: Vec<_> =
            wanted.iter().map(|&name| if has(name) { name } else { "NULL" }).collect();
        Ok((!columns.is_empty()).then(|| format!("SELECT {} FROM {table}", list.join(", "))))
    }

    /// The named columns of a table's first row, if it has one.
    pub fn first_row(&self, table: &str, wanted: &[&str]) -> Result<Option<Vec<Value>>> {
        let Some(query) = self.select(table, wanted)? else { return Ok(None) };
        self.0.query_row(&query, [], values).optional().with_context(|| format!("in {table}"))
    }
}

pub(super) fn values(row: &Row<'_>) -> rusqlite::Result<Vec<Value>> {
    let value = |column| {
        Ok(match row.get_ref(column)? {
            ValueRef::Integer(number) => number.into(),
            ValueRef::Real(number) => number.into(),
            ValueRef::Text(text) => String::from_utf8_lossy(&text[..text.len().min(256)]).into(),
            ValueRef::Null | ValueRef::Blob(_) => Value::Null,
        })
    };
    (0..row.as_ref().column_count()).map(value).collect()
}

/// Starts to fill an empty file, which is thrown away if that fails. `COMMIT` ends it.
pub(super) fn create(path: Option<&Path>, schema: &str) -> Result<Connection> {
    let db = Connection::open(path.context("it is not an ordinary file")?)?;
    db.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN")?;
    db.execute_batch(schema)?;
    Ok(db)
}
