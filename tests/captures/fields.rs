//! A `.tbc` to edit field by field.

use super::*;

pub struct Fields {
    pub fields: Vec<Vec<u16>>,
    pub json: Value,
}

impl Fields {
    /// Also leaves `clean.tbc`.
    pub fn encode(sandbox: &Sandbox, pattern: &str, system: &str, frames: usize) -> Self {
        sandbox.run(&format!(
            "widecast encode pattern:{pattern} -o clean.tbc --system {system} --frames {frames}"
        ));
        let bytes = sandbox.read("clean.tbc");
        let field =
            |bytes: &[u8]| bytes.as_chunks().0.iter().map(|&it| u16::from_le_bytes(it)).collect();
        Self {
            fields: bytes.chunks(bytes.len() / (2 * frames)).map(field).collect(),
            json: serde_json::from_slice(&sandbox.read("clean.tbc.json")).unwrap(),
        }
    }

    /// Writes these fields as `x.tbc`.
    pub fn write(&self, sandbox: &Sandbox, kept: &[usize]) {
        let mut json = self.json.clone();
        json["fields"] = kept.iter().map(|&n| self.json["fields"][n].clone()).collect();
        json["videoParameters"]["numberOfSequentialFields"] = kept.len().into();
        sandbox.write("x.tbc.json", json.to_string());
        let samples = kept.iter().flat_map(|&n| &self.fields[n]);
        sandbox.write("x.tbc", samples.flat_map(|sample| sample.to_le_bytes()).collect::<Vec<_>>());
    }
}
