//! Writes waveforms as VCD or FST.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use fst_writer::{
    FstBodyWriter, FstFileType, FstInfo, FstScopeType, FstSignalId, FstSignalType, FstVarDirection,
    FstVarType,
};
use vcd::{TimescaleUnit, VarType};
use widecast_host::output::Output;

use super::signals::{MODEL, Signal};

/// FST is compressed in blocks, each gathered in memory.
const FST_BLOCK_BYTES: usize = 16 << 20;

pub(super) struct File {
    output: Output,
    format: Format,
}

/// Each has the identifier of every net that is in the file.
enum Format {
    Vcd(Vec<Option<String>>),
    Fst(Vec<Option<FstSignalId>>, Box<FstBodyWriter<BufWriter<std::fs::File>>>),
}

enum Declaration<'a> {
    Scope(&'a str),
    Signal(&'a Signal),
    Upscope,
}

pub(super) fn is_fst(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fst"))
}

impl File {
    pub fn create(path: &Path, signals: &[Signal]) -> Result<Self> {
        let mut output = Output::create(path)?;
        let nets = signals.iter().map(|signal| signal.net + 1).max().unwrap_or(0);
        let format = match is_fst(path) {
            true => fst(&output, signals, nets).with_context(|| cannot_write(&output))?,
            false => vcd(&mut output, signals, nets)?,
        };
        Ok(Self { output, format })
    }

    pub fn time(&mut self, ps: u64) -> Result<()> {
        match &mut self.format {
            Format::Vcd(_) => Ok(writeln!(self.output, "#{ps}")?),
            Format::Fst(_, body) => {
                if body.size() > FST_BLOCK_BYTES {
                    body.flush().with_context(|| cannot_write(&self.output))?;
                }
                Ok(body.time_change(ps)?)
            }
        }
    }

    /// `bits` has a `0`, `1` or `x` for each bit, from the highest. A net that is not in the file is ignored.
    pub fn change(&mut self, net: usize, bits: &[u8]) -> Result<()> {
        match &mut self.format {
            Format::Vcd(codes) => {
                let Some(Some(code)) = codes.get(net) else { return Ok(()) };
                let (before, after) = if bits.len() == 1 { ("", "") } else { ("b", " ") };
                // A reader puts leading zeros back.
                let zeros = bits[..bits.len() - 1].iter().take_while(|&&bit| bit == b'0').count();
                for part in [before.as_bytes(), &bits[zeros..], after.as_bytes(), code.as_bytes()] {
                    self.output.write_all(part)?;
                }
            }
            Format::Fst(ids, body) => {
                let Some(&Some(id)) = ids.get(net) else { return Ok(()) };
                body.signal_change(id, bits)?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        if let Format::Fst(_, body) = self.format {
            let flushed = body.finish().and_then(|mut file| Ok(file.flush()?));
            flushed.with_context(|| cannot_write(&self.output))?;
        }
        self.output.commit()
    }
}

fn cannot_write(output: &Output) -> String {
    format!("cannot write {}", output.name())
}

/// The signals, scope by scope.
fn declarations(signals: &[Signal]) -> Vec<Declaration<'_>> {
    let mut sorted = Vec::from_iter(signals);
    sorted.sort_by_key(|&signal| (signal.path[0] == MODEL, signal.scopes()));
    let (mut open, mut declarations): (&[String], _) = (&[], Vec::new());
    for signal in sorted {
        let shared = open.iter().zip(signal.scopes()).take_while(|(a, b)| a == b).count();
        declarations.extend(open[shared..].iter().map(|_| Declaration::Upscope));
        open = signal.scopes();
        declarations.extend(open[shared..].iter().map(|scope| Declaration::Scope(scope)));
        declarations.push(Declaration::Signal(signal));
    }
    declarations.extend(open.iter().map(|_| Declaration::Upscope));
    declarations
}

/// What GTKWave calls a signal within its scope.
pub(super) fn with_range(signal: &Signal, gap: &str) -> String {
    match signal.width {
        1 => signal.name().into(),
        width => format!("{}{gap}[{}:0]", signal.name(), width - 1),
    }
}

fn vcd(output: &mut Output, signals: &[Signal], nets: usize) -> Result<Format> {
    let (mut header, mut codes, mut next) =
        (vcd::Writer::new(output), vec![None; nets], vcd::IdCode::FIRST);
    header.timescale(1, TimescaleUnit::PS)?;
    for declaration in declarations(signals) {
        match declaration {
            Declaration::Scope(name) => header.add_module(name)?,
            Declaration::Upscope => header.upscope()?,
            Declaration::Signal(signal) => {
                let code = *codes[signal.net].get_or_insert_with(|| {
                    let code = next;
                    next = code.next();
                    code
                });
                // An element of an array needs its range, or its index is taken for one.
                let is_element = signal.name().ends_with(']');
                let name = if is_element { with_range(signal, " ") } else { signal.name().into() };
                header.var_def(VarType::Wire, signal.width as u32, code, &name, None)?;
            }
        }
    }
    header.enddefinitions()?;
    Ok(Format::Vcd(codes.iter().map(|code| code.map(|code| format!("{code}\n"))).collect()))
}

fn fst(output: &Output, signals: &[Signal], nets: usize) -> Result<Format> {
    let info = FstInfo {
        start_time: 0,
        timescale_exponent: -12,
        version: "widecast".into(),
        date: String::new(),
        file_type: FstFileType::Verilog,
    };
    let path = output.temporary_path().context("FST needs a file, and cannot go down a pipe")?;
    let (mut header, mut ids) = (fst_writer::open_fst(path, &info)?, vec![None; nets]);
    for declaration in declarations(signals) {
        match declaration {
            Declaration::Scope(name) => header.scope(name, "", FstScopeType::Module)?,
            Declaration::Upscope => header.up_scope()?,
            Declaration::Signal(signal) => {
                let (name, bits) =
                    (with_range(signal, " "), FstSignalType::bit_vec(signal.width as u32));
                let id = &mut ids[signal.net];
                *id = Some(header.var(
                    name,
                    bits,
                    FstVarType::Wire,
                    FstVarDirection::Implicit,
                    *id,
                )?);
            }
        }
    }
    Ok(Format::Fst(ids, Box::new(header.finish()?)))
}
