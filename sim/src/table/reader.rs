//! Reads the inputs of a core from a CSV file, as a spreadsheet saves it.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use csv::ByteRecord;
use widecast_flow::verilog::{Direction, Port};
use widecast_host::output::is_standard_stream;

use super::lines::{Lines, MOST_LINE_BYTES};
use super::{cell, plain};
use crate::memory::STARVE;

/// The headings must come this early, after any title.
const HEAD_BYTES: u64 = 1 << 16;
const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];

pub(super) struct Reader {
    records: csv::Reader<Lines<Box<dyn Read>>>,
    /// Each input that has a column, with that column.
    columns: Vec<(usize, Port)>,
    headings: usize,
    /// The last that was read, as a spreadsheet numbers it.
    row: usize,
    pub ignored: Vec<String>,
}

fn records<R: Read>(text: R, delimiter: u8) -> csv::Reader<Lines<R>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(Lines::new(text))
}

fn port_of<'a>(heading: &[u8], ports: &'a [Port]) -> Option<&'a Port> {
    let heading = String::from_utf8_lossy(heading);
    ports.iter().find(|port| port.name.eq_ignore_ascii_case(heading.trim()))
}

fn is_blank(cell: &[u8]) -> bool {
    cell.trim_ascii().is_empty()
}

impl Reader {
    pub fn open(path: &Path, ports: &[Port]) -> Result<Self> {
        let bytes: Box<dyn Read> = if is_standard_stream(path) {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let (mut text, mut head) = (encoding_rs_io::DecodeReaderBytes::new(bytes), Vec::new());
        text.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;

        let is_input = |port: &&Port| port.direction == Direction::Input && !port.is_clock();
        let is_optional = |port: &Port| port.is_reset() || ["valid", STARVE].contains(&&*port.name);
        let names = |ports: &mut dyn Iterator<Item = &Port>| {
            Vec::from_iter(ports.map(|port| port.name.clone())).join(", ")
        };
        let mut needed = ports.iter().filter(is_input).filter(|port| !is_optional(port));

        // The headings are the earliest row that names most ports, with whichever delimiter.
        let mut best = (0, 0, b',');
        for delimiter in DELIMITERS {
            for (n, row) in records(&head[..], delimiter).byte_records().flatten().enumerate() {
                let named = row.iter().filter_map(|heading| port_of(heading, ports)).count();
                best = if named > best.0 { (named, n, delimiter) } else { best };
            }
        }
        let (named, rows_above, delimiter) = best;
        let inputs = &mut ports.iter().filter(is_input);
        ensure!(named > 0, "no row of headings names a port; the inputs are {}", names(inputs));

        let mut records =
            records(Box::new(Cursor::new(head).chain(text)) as Box<dyn Read>, delimiter);
        let headings = records.byte_records().nth(rows_above).context("it has no headings")?;
        let (headings, mut columns, mut ignored) =
            (headings.map_err(plain)?, Vec::new(), Vec::new());
        for (n, heading) in headings.iter().enumerate().filter(|(_, heading)| !is_blank(heading)) {
            match port_of(heading, ports) {
                Some(port) if columns.iter().any(|(_, had)| had == port) => {
                    bail!("two columns are headed {}", port.name)
                }
                Some(port) if is_input(&port) => columns.push((n, port.clone())),
                Some(_) => {}
                None => ignored.push(cell::brief(&String::from_utf8_lossy(heading))),
            }
        }
        let missing =
            names(&mut needed.by_ref().filter(|&port| !columns.iter().any(|(_, p)| p == port)));
        let strays = match ignored.is_empty() {
            true => String::new(),
            false => format!(" (and no port is called {})", ignored.join(", ")),
        };
        ensure!(missing.is_empty(), "it has no column for {missing}{strays}");
        ensure!(!columns.is_empty(), "it has no column for an input, such as reset");
        Ok(Self { records, columns, headings: headings.len(), row: rows_above + 1, ignored })
    }

    /// What each row has a value for.
    pub fn ports(&self) -> impl Iterator<Item = &Port> {
        self.columns.iter().map(|(_, port)| port)
    }

    /// Up to `most` more rows. Blank ones do not count.
    pub fn rows(&mut self, most: usize) -> Result<Vec<Vec<i32>>> {
        let (mut rows, mut record) = (Vec::new(), ByteRecord::new());
        while rows.len() < most && self.records.read_byte_record(&mut record).map_err(plain)? {
            self.row += 1;
            let (row, too_long) = (self.row, self.records.get_ref().overran());
            ensure!(!too_long, "row {row} is longer than {} MiB", MOST_LINE_BYTES >> 20);
            if record.iter().all(is_blank) {
                continue;
            }
            ensure!(
                record.iter().skip(self.headings).all(is_blank),
                "row {row} has {} cells, and there are {} headings",
                record.len(),
                self.headings
            );
            let value = |(n, port): &(usize, Port)| {
                cell::value(port, &String::from_utf8_lossy(record.get(*n).unwrap_or_default()))
                    .with_context(|| format!("row {row}, column {} ({})", n + 1, port.name))
            };
            rows.push(self.columns.iter().map(value).collect::<Result<_>>()?);
        }
        Ok(rows)
    }
}
