//! `describe`.

use anyhow::Result;
use clap::Args;
use widecast_registry::block;

use super::output::say;
use super::settings::Settings;

#[derive(Args)]
pub struct Describe {
    block: String,
    #[command(flatten)]
    settings: Settings,
}

impl Describe {
    pub fn run(&self) -> Result<()> {
        say(block(&self.block)?.set(&self.settings.parameters)?.datasheet()?)
    }
}
