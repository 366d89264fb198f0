//! What `describe` says: a block's datasheet, its measured size and speed, and how to wire it.

mod area;
mod wiring;

use anyhow::Result;
use serde_json::{Value, json};
use widecast_registry::designs::Design;
use widecast_registry::{Block, Configured};

use self::area::Measured;
use crate::{export, manifest};

const ESTIMATES: &str = "these are Yosys's and nextpnr's estimates";

pub fn block_text(block: &Configured<Block>) -> Result<String> {
    let figures = match (Measured::of_block(block.name), &block.changes()[..]) {
        (None, _) => "Area      not measured\n".into(),
        (Some(measured), []) => {
            format!("{measured}Measured  alone on an LFE5U-25F of speed grade 6; {ESTIMATES}\n")
        }
        (Some(_), changes) => format!(
            "Area      not measured with {}. The figures of `widecast describe {}`, and its clock \
             rate, apply to the defaults only\n",
            changes.join(" "),
            block.name
        ),
    };
    let (datasheet, example) = (block.datasheet()?, wiring::example(block, &block.core()?));
    let none = if block.settable().is_empty() { "\nParameters: none\n" } else { "" };
    Ok(format!("{datasheet}{none}\n{figures}\nWiring example\n{example}"))
}

/// The block's JSON file, with the rest of [`block_text`] under keys of its own.
pub fn block_json(block: &Configured<Block>) -> Result<Value> {
    let core = block.core()?;
    let file = manifest::json(block, &export::describe(block, &core, None))?;
    let mut object: Value = serde_json::from_str(&file)?;
    let settable = block.settable().iter().map(|parameter| {
        let (meaning, default) = (parameter.meaning, manifest::value(parameter.default()));
        (
            parameter.name,
            json!({"meaning": meaning, "default": default, "range": parameter.range()}),
        )
    });
    object["settable"] = settable.collect();
    object["measured"] =
        json!(Measured::of_block(block.name).filter(|_| block.changes().is_empty()));
    object["wiring_example"] = wiring::example(block, &core).into();
    Ok(object)
}

pub fn design_text(Design { name, summary, board, .. }: &Design) -> String {
    let figures = Measured::of_design(name).map_or("Area      not measured\n".into(), |measured| {
        format!("{measured}Measured  on {board}; {ESTIMATES}\n")
    });
    format!(
        "{name}: {summary}\n\n{figures}\nIt is a whole design. To write it as a project:\n  \
         widecast verilog {name} --board {board} -o DIR\n"
    )
}

pub fn design_json(Design { name, summary, board, .. }: &Design) -> Value {
    json!({"name": name, "summary": summary, "board": board, "measured": Measured::of_design(name)})
}
