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
    let parameters = block.settable().iter().map(|parameter| {
        let value = match block.parameters.value(parameter) {
            Value::Number(number) => json!(number),
            Value::Taps(taps) => json!(taps),
        };
        (parameter.name.to_owned(), value)
    });
    let manifest = Manifest { description, parameters: parameters.collect() };
    Ok(serde_json::to_string_pretty(&manifest)? + "\n")
}
