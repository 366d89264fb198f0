//! `describe`.

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::to_string_pretty;
use widecast::describe::{block_json, block_text, design_json, design_text};
use widecast_registry::{block, designs};

use super::output::say;
use super::settings::Settings;

#[derive(Args)]
pub struct Describe {
    #[arg(value_name = "BLOCK|DESIGN")]
    name: String,
    #[command(flatten)]
    settings: Settings,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

impl Describe {
    pub fn run(&self) -> Result<()> {
        let (name, parameters) = (&self.name, &self.settings.parameters);
        say(match (block(name), designs::find(name)) {
            (Err(_), Ok(design)) => {
                ensure!(parameters.is_empty(), "--set is for a block, and {name} is a design");
                if self.json {
                    to_string_pretty(&design_json(&design))?
                } else {
                    design_text(&design)
                }
            }
            (block, _) => {
                let block = block?.set(parameters)?;
                if self.json {
                    to_string_pretty(&block_json(&block)?)?
                } else {
                    block_text(&block)?
                }
            }
        })
    }
}
