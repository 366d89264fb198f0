//! `list`.

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::{Map, Value, json};
use widecast_flow::board::Board;
use widecast_flow::spelling::hint;
use widecast_registry::GROUPS;
use widecast_registry::designs::DESIGNS;
use widecast_spec::pattern::Pattern;

use super::output::say;

#[derive(Args)]
pub struct List {
    /// Keeps the entries that have all these words in their name, summary or heading
    filter: Vec<String>,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

struct Section {
    key: &'static str,
    title: String,
    /// Names and summaries.
    rows: Vec<(&'static str, String)>,
}

fn sections() -> Result<Vec<Section>> {
    let blocks = GROUPS.iter().map(|(group, blocks)| Section {
        key: "blocks",
        title: format!("Blocks: {group}"),
        rows: blocks.iter().map(|block| (block.name, block.summary.into())).collect(),
    });
    let board = |name| {
        let board = Board::find(name)?;
        Ok((
            name,
            board.device
                + &board
                    .sdram
                    .map_or(String::new(), |chip| format!(", {}-bit SDRAM", chip.data_bits)),
        ))
    };
    let patterns = Pattern::ALL.map(|pattern| (pattern.name(), pattern.summary().into()));
    let check_field = ("check-field", "The SDI check field, for the studio links only".into());
    let others = [
        Section {
            key: "designs",
            title: "Designs".into(),
            rows: DESIGNS.iter().map(|design| (design.name, design.summary.into())).collect(),
        },
        Section {
            key: "boards",
            title: "Boards".into(),
            rows: Board::names().into_iter().map(board).collect::<Result<_>>()?,
        },
        Section {
            key: "patterns",
            title: "Patterns, as pattern:NAME".into(),
            rows: patterns.into_iter().chain([check_field]).collect(),
        },
    ];
    Ok(blocks.chain(others).collect())
}

impl List {
    pub fn run(&self) -> Result<()> {
        let mut sections = sections()?;
        let names: Vec<_> = sections.iter().flat_map(|s| &s.rows).map(|(name, _)| *name).collect();
        for Section { title, rows, .. } in &mut sections {
            rows.retain(|(name, summary)| {
                let entry = format!("{title} {name} {summary}").to_lowercase();
                self.filter.iter().all(|word| entry.contains(&word.to_lowercase()))
            });
        }
        if self.json {
            let entries = |key: &str| {
                let rows = sections
                    .iter()
                    .filter(|section| section.key == key)
                    .flat_map(|section| &section.rows);
                rows.map(|(name, summary)| json!({"name": name, "summary": summary}))
                    .collect::<Value>()
            };
            let object: Map<String, Value> =
                sections.iter().map(|section| (section.key.into(), entries(section.key))).collect();
            return say(serde_json::to_string_pretty(&object)?);
        }
        sections.retain(|section| !section.rows.is_empty());
        let filter = self.filter.join(" ");
        let words = names.iter().flat_map(|name| name.split('-').chain([*name]));
        ensure!(!sections.is_empty(), "nothing matches {filter:?}{}", hint(&filter, words));
        let text = |Section { title, rows, .. }: &Section| {
            rows.iter().fold(format!("{title}\n"), |text, (name, summary)| {
                format!("{text}  {name:26} {summary}\n")
            })
        };
        say(sections.iter().map(text).collect::<Vec<_>>().join("\n"))
    }
}
