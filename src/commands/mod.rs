//! The command line.

mod bitstream;
mod blocks;
mod board;
mod captures;
mod choices;
mod demo;
mod encode;
mod export;
mod list;
mod manual;
mod output;
mod progress;
mod settings;
mod sim;
mod sim_design;
mod tables;
mod tools;
mod waveform;

use anyhow::{Context, Result};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use widecast::Coefficients;

use self::encode::Encode;
pub use self::output::remark;
use self::output::say;
use self::tables::Tables;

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
    Captures(Box<captures::CaptureCommand>),
    /// Names the blocks, designs, boards and patterns
    List(list::List),
    /// Shows a block's ports, timing, parameters, area and clock rate, and how to wire it
    Describe(blocks::Describe),
    /// Writes a block as Verilog, or a design as a project for a board
    #[group(skip)]
    Verilog {
        #[command(flatten)]
        command: export::Verilog,
        #[command(flatten)]
        tables: Tables,
    },
    /// Compares a block's RTL with its model, or runs a design on a simulated board
    #[group(skip)]
    Sim {
        #[command(flatten)]
        command: sim::Sim,
        #[command(flatten)]
        tables: Tables,
    },
    /// Builds a design for a board
    Bitstream(bitstream::Bitstream),
    /// Controls or verifies a design over its UART
    Board(board::Board),
    /// Prints the coefficients of PALplus and EDTV-II, to edit and give to --coefficients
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

pub fn run() -> Result<()> {
    let matches = Cli::command().get_matches();
    widecast_spec::machine::check().map_err(anyhow::Error::msg)?;
    match Cli::from_arg_matches(&matches)?.command {
        Command::Demo(command) => command.run(),
        Command::Encode(encode) => encode.run(matches.subcommand().context("no command")?.1),
        Command::Captures(command) => command.run(),
        Command::Describe(command) => command.run(),
        Command::List(command) => command.run(),
        Command::Verilog { command, tables } => command.run(tables.read()?),
        Command::Sim { command, tables } => command.run(tables.read()?),
        Command::Bitstream(command) => command.run(),
        Command::Board(command) => command.run(),
        Command::Coefficients => say(Coefficients::DEFAULT_TEXT),
        Command::Setup => tools::setup(),
        Command::Doctor => tools::doctor(),
        Command::Completions { shell } => manual::completions(Cli::command(), shell),
        Command::Manual => manual::manual(Cli::command()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_line_is_well_formed() {
        Cli::command().debug_assert();
    }
}
