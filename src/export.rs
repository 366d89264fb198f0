//! A block as Verilog, with what another project needs to take it in, or a design as a project.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use widecast_flow::integration::{DescribedPort, Description, VectorFiles};
use widecast_flow::project;
use widecast_flow::verilog::Core;
use widecast_host::output::Output;
use widecast_registry::{Block, Configured, Parameters, designs};
use widecast_sim::vectors::{DEFAULT_BEATS, Vectors};
use widecast_spec::palplus::Coefficients;

use crate::bitstream::on_board;
use crate::manifest;
use crate::monitor::{Monitor, Outcome, Reporter, WarningKind};
use crate::simulate::SimulateOptions;

/// The options of the `verilog` command.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Output beats of test vectors, as far as the block's benches go, or 0 for no vectors.
    /// Otherwise 24,576, and for an encoder whole frames that are compared by their checksums.
    pub beats: Option<u32>,
    /// A board's name or TOML file. With it, a design is exported, and not a block.
    pub board: Option<String>,
    /// PALplus and EDTV-II tables in the place of the built-in ones.
    pub coefficients: Option<Coefficients>,
    /// Names and values of the block's parameters, as `--set` takes them.
    pub parameters: Vec<(String, String)>,
    /// Exports the block as `BLOCK-SUFFIX`, so that two sizes of it can share a project.
    pub suffix: Option<String>,
    pub monitor: Monitor,
}

impl ExportOptions {
    pub const MAX_BEATS: u32 = 3_000_000;
}

/// Writes a block's Verilog, test vectors, FuseSoC core file, ports and rust-hdl wrapper into a
/// folder. Gives the files, with the Verilog first. `widecast list` names the blocks.
///
/// With a [`board`](ExportOptions::board), it writes the design of that name as `top.v`, `top.lpf`
/// and a `Makefile`.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let mut options = widecast::ExportOptions::default();
/// options.beats = Some(0);
/// let files = widecast::export("pal-encoder", folder.path(), &options)?.value;
/// assert!(std::fs::read_to_string(&files[0])?.contains("module widecast_pal_encoder"));
/// # Ok::<_, widecast::Error>(())
/// ```
pub fn export(
    block: &str,
    folder: impl AsRef<Path>,
    options: &ExportOptions,
) -> Result<Outcome<Vec<PathBuf>>> {
    let (folder, most) = (folder.as_ref(), ExportOptions::MAX_BEATS);
    options.monitor.watch(|reporter| {
        ensure!(options.beats <= Some(most), "--beats must be at most {most}");
        if let Some(board) = &options.board {
            ensure!(options.beats.is_none(), "--beats is for a block, and --board for a design");
            ensure!(
                options.parameters.is_empty(),
                "--set is for a block; a design takes its DAC and its SDRAM from the board's file"
            );
            ensure!(options.suffix.is_none(), "--suffix is for a block, and --board for a design");
            let (top, board) = on_board(block, board, options.coefficients.clone(), reporter)?;
            let seed = widecast_registry::designs::find(block)?.seed;
            return write_set(folder, &project::files(block, &top, &board, seed)?);
        }
        let found = widecast_registry::block(block);
        ensure!(
            found.is_ok() || designs::find(block).is_err(),
            "{block} is a design, so it needs --board; `widecast list` names the boards"
        );
        let block = found?.with(Parameters::new(options.coefficients.clone()));
        let block = &block.set(&options.parameters)?.suffixed(options.suffix.as_deref())?;
        let (name, core) = (block.core_name(), block.core()?);
        let mut files = vec![(format!("{name}.v"), core.verilog.clone())];
        let vectors = vectors(block, &core, options.beats, reporter)?.map(|vectors| {
            let Vectors { rows, values, lines, unexercised, .. } = vectors;
            let (bench, table) = (format!("{name}_tb.v"), format!("{name}.hex"));
            files.extend([(bench.clone(), vectors.bench), (table.clone(), vectors.table)]);
            VectorFiles { table, bench, rows, values, lines, unexercised }
        });
        let description = describe(block, &core, vectors);
        files.push((format!("{name}.core"), description.fusesoc()?));
        files.push((format!("{name}.json"), manifest::json(block, &description)?));
        files.push((description.rust_hdl.clone(), description.wrapper(&core)));
        write_set(folder, &files)
    })
}

/// No file replaces an older one until all are written, so that they stay a set.
fn write_set(folder: &Path, files: &[(String, String)]) -> Result<Vec<PathBuf>> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let written = files.iter().map(|(file, text)| {
        let path = folder.join(file);
        let mut output = Output::create(&path)?;
        output
            .write_all(text.as_bytes())
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok((path, output))
    });
    let (paths, outputs): (Vec<_>, Vec<_>) = written.collect::<Result<_>>()?;
    outputs.into_iter().try_for_each(Output::commit)?;
    Ok(paths)
}

fn vectors(
    block: &Configured<Block>,
    core: &Core,
    beats: Option<u32>,
    reporter: &Reporter,
) -> Result<Option<Vectors>> {
    let (name, latency) = (block.core_name(), block.timing.latency);
    let mut warn = reporter.warner(WarningKind::Vectors);
    let sweep = beats.is_none().then(|| block.sweep()).flatten();
    let beats = match beats {
        Some(0) => return Ok(None),
        Some(beats) => beats as usize,
        None if latency <= DEFAULT_BEATS => DEFAULT_BEATS,
        None if sweep.is_some() => 0,
        None => {
            warn(format!(
                "{name} gives its first output after {latency} beats, so its test vectors are large \
                 and were left out. Add `--beats 200000` to write them, and run them in Verilator."
            ));
            return Ok(None);
        }
    };
    let benches =
        if beats > 0 { block.benches(SimulateOptions::default().seed) } else { Vec::new() };
    let vectors = Vectors::new(name, core, block.timing, &benches, beats, sweep.as_ref())?;
    match &vectors {
        None => warn(format!(
            "{name} has no test vectors: its benches check nothing at its own ports within \
             {beats} beats. `widecast sim {}` runs them whole.",
            block.name
        )),
        Some(Vectors { unexercised, .. }) if !unexercised.is_empty() => {
            warn(format!("These outputs never change in the vectors: {}", unexercised.join(", ")));
        }
        Some(_) => {}
    }
    Ok(vectors)
}

pub(crate) fn describe<'a>(
    block: &'a Configured<Block>,
    core: &'a Core,
    vectors: Option<VectorFiles>,
) -> Description<'a> {
    Description {
        name: block.core_name(),
        summary: block.summary,
        standard: block.clause,
        version: env!("CARGO_PKG_VERSION"),
        module: &core.module,
        verilog: format!("{}.v", block.core_name()),
        rust_hdl: format!("{}.rs", block.core_name().replace('-', "_")),
        latency_beats: block.timing.latency,
        least_clocks_per_beat: block.timing.spacing,
        real_time_clock_hz: block.timing.clock_hz,
        ports: core.ports.iter().map(|p| DescribedPort::new(p, block.meaning(&p.name))).collect(),
        vectors,
    }
}
