//! `verilog`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use widecast_flow::integration::{DescribedPort, Description, VectorFiles};
use widecast_flow::verilog::Core;
use widecast_host::output::Output;
use widecast_registry::{Block, Configured, Parameters, block};
use widecast_sim::vectors::{DEFAULT_BEATS, Vectors};

use super::say;

/// The seed that `widecast sim` uses by default.
const SEED: u64 = 1;

#[derive(Args)]
pub struct Verilog {
    block: String,
    /// The folder for BLOCK.v, its FuseSoC core file, its ports as JSON, and its test vectors
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Output beats of test vectors, as far as the block's benches go; 0 for none
    /// [default: 24576, or none for a block with a frame of latency]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=3_000_000))]
    beats: Option<u32>,
}

impl Verilog {
    pub fn run(&self, parameters: Parameters) -> Result<()> {
        let block = &block(&self.block)?.with(parameters);
        let (name, core) = (block.name, block.core()?);
        std::fs::create_dir_all(&self.output)
            .with_context(|| format!("cannot make {}", self.output.display()))?;

        let mut files = vec![(format!("{name}.v"), core.verilog.clone())];
        let vectors = self.vectors(block, &core)?.map(|vectors| {
            let Vectors { rows, values, unexercised, .. } = vectors;
            let (bench, table) = (format!("{name}_tb.v"), format!("{name}.hex"));
            files.extend([(bench.clone(), vectors.bench), (table.clone(), vectors.table)]);
            VectorFiles { table, bench, rows, values, unexercised }
        });
        let description = describe(block, &core, vectors);
        files.push((format!("{name}.core"), description.fusesoc()?));
        files.push((format!("{name}.json"), description.json()?));

        // None replaces an older file until all are written, so that they stay a set.
        let written = files.iter().map(|(file, text)| {
            let path = self.output.join(file);
            let mut output = Output::create(&path)?;
            std::io::Write::write_all(&mut output, text.as_bytes())
                .with_context(|| format!("cannot write {}", path.display()))?;
            Ok((path, output))
        });
        let (paths, outputs): (Vec<_>, Vec<_>) = written.collect::<Result<_>>()?;
        outputs.into_iter().try_for_each(Output::commit)?;
        paths.iter().try_for_each(|path| say(path.display().to_string()))
    }

    fn vectors(&self, block: &Configured<Block>, core: &Core) -> Result<Option<Vectors>> {
        let (name, latency) = (block.name, block.timing.latency);
        let beats = match self.beats {
            Some(0) => return Ok(None),
            Some(beats) => beats as usize,
            None if latency <= DEFAULT_BEATS => DEFAULT_BEATS,
            None => {
                eprintln!(
                    "{name} gives its first output after {latency} beats, so its test vectors are large \
                     and were left out. Add `--beats 200000` to write them, and run them in Verilator."
                );
                return Ok(None);
            }
        };
        let vectors = Vectors::new(name, core, block.timing, &block.benches(SEED), beats)?;
        match &vectors {
            None => eprintln!(
                "{name} has no test vectors: its benches check nothing at its own ports within \
                 {beats} beats. `widecast sim {name}` runs them whole."
            ),
            Some(Vectors { unexercised, .. }) if !unexercised.is_empty() => {
                eprintln!("These outputs never change in the vectors: {}", unexercised.join(", "));
            }
            Some(_) => {}
        }
        Ok(vectors)
    }
}

fn describe<'a>(
    block: &Configured<Block>,
    core: &'a Core,
    vectors: Option<VectorFiles>,
) -> Description<'a> {
    Description {
        name: block.name,
        summary: block.summary,
        standard: block.clause,
        version: env!("CARGO_PKG_VERSION"),
        module: &core.module,
        verilog: format!("{}.v", block.name),
        latency_beats: block.timing.latency,
        least_clocks_per_beat: block.timing.spacing,
        real_time_clock_hz: block.timing.clock_hz,
        ports: core.ports.iter().map(|p| DescribedPort::new(p, block.meaning(&p.name))).collect(),
        vectors,
    }
}
