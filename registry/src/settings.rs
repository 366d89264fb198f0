//! `--set`: from names and values to a block.

use anyhow::{Context, Result};
use widecast_flow::spelling::hint;

use crate::block::Block;
use crate::parameters::{Adjustable, Configured, Parameter};

impl Configured<Block> {
    fn adjustable(&self) -> Option<&'static Adjustable> {
        crate::adjustables().find(|adjustable| adjustable.blocks.contains(&self.name))
    }

    /// What `--set` takes for this block.
    pub fn settable(&self) -> &'static [Parameter] {
        self.adjustable().map_or(&[], |adjustable| adjustable.parameters)
    }

    /// `NAME=VALUE` for each parameter that is not at its default.
    pub fn changes(&self) -> Vec<String> {
        let change = |parameter: &Parameter| {
            let value = self.parameters.value(parameter);
            (value != parameter.default()).then(|| format!("{}={value}", parameter.name))
        };
        self.settable().iter().filter_map(change).collect()
    }

    /// Takes names and values as `--set` does. Where a name comes twice, the last value holds.
    pub fn set(mut self, settings: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self> {
        let (block, settable) = (self.name, self.settable());
        for (name, text) in settings.iter().map(|(name, text)| (name.as_ref(), text.as_ref())) {
            let parameter = settable.iter().find(|parameter| parameter.name == name);
            let parameter = parameter.with_context(|| {
                let names: Vec<_> = settable.iter().map(|parameter| parameter.name).collect();
                let has = if names.is_empty() { "none".into() } else { names.join(", ") };
                format!("{block} has no parameter {name:?}{}; it has {has}", hint(name, names))
            })?;
            let value = parameter.parse(text).with_context(|| {
                format!("{name} of {block} cannot be {text:?}: it must be {}", parameter.range())
            })?;
            self.parameters.set(parameter, value);
        }
        if let Some(adjustable) = self.adjustable() {
            let mut timing = self.timing;
            (adjustable.settle)(&self.parameters, &mut timing)
                .with_context(|| format!("{block} cannot have {}", self.changes().join(" ")))?;
            self.timing = timing;
        }
        Ok(self)
    }
}
