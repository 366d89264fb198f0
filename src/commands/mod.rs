//! The command line.

mod bitstream;
mod blocks;
mod board;
mod captures;
mod demo;
mod export;
mod list;
mod manual;
mod tools;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use widecast_registry::Parameters;
use widecast_spec::palplus::Coefficients;

use crate::systems::Encode;

/// FPGA logic and bit-true models for analogue widescreen television
#[derive(Parser)]
#[command(name = "widecast", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs the whole flow on a test card: Verilog, simulation, pictures and a bitstream
    Demo(demo::Demo),
    /// Encodes pictures as a composite signal or a studio link
    Encode(Box<Encode>),
    #[command(flatten)]
    Captures(captures::CaptureCommand),
    /// Names the blocks, designs, boards and patterns
    List(list::List),
    /// Shows a block's ports, number formats, latency and clause
    Describe(blocks::Describe),
    /// Writes a block as Verilog
    #[group(skip)]
    Verilog {
        #[command(flatten)]
        command: export::Verilog,
        #[command(flatten)]
        tables: Tables,
    },
    /// Compares a block's RTL with its model
    #[group(skip)]
    Sim {
        #[command(flatten)]
        command: blocks::Sim,
        #[command(flatten)]
        tables: Tables,
    },
    /// Builds a design for a board
    Bitstream(bitstream::Bitstream),
    /// Controls a live design over its UART
    Board(board::Board),
    /// Prints the PALplus coefficients, to edit and give to --coefficients
    Coefficients,
    /// Installs the FPGA tools that are missing, in a private environment
    Setup,
    /// Reports on the tools that widecast uses
    Doctor,
    /// Prints a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Prints the manual page, for `man -l -`
    Manual,
}

#[derive(Args)]
struct Tables {
    /// Builds the PALplus hardware with these tables in place of ours
    #[arg(long, value_name = "FILE")]
    coefficients: Option<PathBuf>,
}

impl Tables {
    fn load(&self) -> Result<Parameters> {
        let coefficients = self.coefficients.as_deref().map(Coefficients::read).transpose()?;
        Ok(Parameters { coefficients: coefficients.unwrap_or_default() })
    }
}

pub fn run() -> Result<()> {
    run_line(std::env::args_os())
}

/// Runs a command line that starts with the program's name.
fn run_line(words: impl IntoIterator<Item: Into<OsString> + Clone>) -> Result<()> {
    let matches = Cli::command().get_matches_from(words);
    match Cli::from_arg_matches(&matches)?.command {
        Command::Demo(command) => command.run(),
        Command::Encode(encode) => encode.run(matches.subcommand().context("no command")?.1),
        Command::Captures(command) => command.run(),
        Command::Describe(command) => command.run(),
        Command::List(command) => command.run(),
        Command::Verilog { command, tables } => command.run(tables.load()?),
        Command::Sim { command, tables } => command.run(tables.load()?),
        Command::Bitstream(command) => command.run(),
        Command::Board(command) => command.run(),
        Command::Coefficients => say(Coefficients::DEFAULT_TEXT),
        Command::Setup => tools::setup(),
        Command::Doctor => tools::doctor(),
        Command::Completions { shell } => manual::completions(shell),
        Command::Manual => manual::manual(),
    }
}

/// Prints a result. Unlike `print!`, it does not panic when the reader has gone.
pub fn say(text: impl AsRef<str>) -> Result<()> {
    use std::io::Write;
    Ok(writeln!(std::io::stdout(), "{}", text.as_ref().trim_end())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_line_is_well_formed() {
        Cli::command().debug_assert();
    }
}
