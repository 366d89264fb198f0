//! `describe`.

use anyhow::Result;
use clap::Args;
use widecast_registry::block;

use super::output::say;

#[derive(Args)]
pub struct Describe {
    block: String,
}

impl Describe {
    pub fn run(&self) -> Result<()> {
        say(block(&self.block)?.datasheet()?)
    }
}
