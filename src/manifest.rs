//! The JSON file beside a block's Verilog.

use anyhow::Result;
use serde::Serialize;
use serde_json::{Map, json};
use widecast_flow::integration::Description;
use widecast_registry::{Block, Configured, Value};

#[derive(Serialize)]
struct Manifest<'a> {
    #[serde(flatten)]
    description: &'a Description<'a>,
    parameters: Map<String, serde_json::Value>,
}

pub(crate) fn json(block: &Configured<Block>, description: &Description<'_>) -> Result<String> {
    let parameters =
        block.settable().iter().map(|p| (p.name.to_owned(), value(block.parameters.value(p))));
    let manifest = Manifest { description, parameters: parameters.collect() };
    Ok(serde_json::to_string_pretty(&manifest)? + "\n")
}

pub(crate) fn value(value: Value) -> serde_json::Value {
    match value {
        Value::Number(number) => json!(number),
        Value::Taps(taps) => json!(taps),
        Value::Name(name) => json!(name),
    }
}
