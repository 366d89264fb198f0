//! `widecast index`.

use anyhow::Result;
use widecast::{DecodeOptions, System};

use super::Input;
use crate::commands::choices::one_of;
use crate::commands::output::say;
use crate::commands::progress;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The system that it will be decoded as, if `decode` is to be given one
    #[arg(long, value_parser = one_of(System::ALL.iter().copied(), |system: System| system.name))]
    system: Option<System>,
    /// For `decode --keep-echoes`
    #[arg(long)]
    keep_echoes: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut options = DecodeOptions::default();
    options.system = args.system.map(Into::into);
    options.keep_echoes = args.keep_echoes;
    options.monitor = progress::monitor(progress::WARNING);
    say(format!("{}\n", widecast::index(args.input.recording(), &options)?.value))
}
