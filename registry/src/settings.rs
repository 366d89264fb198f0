//! `--set`: from names and values to a block.

use anyhow::{Context, Result, ensure};
use widecast_flow::spelling::hint;

use crate::block::Block;
use crate::parameters::{Adjustable, Configured, Parameter};

const LONGEST_SUFFIX: usize = 32;

impl Configured<Block> {
    /// The stem of its exported files and modules.
    pub fn core_name(&self) -> &str {
        self.alias.as_deref().unwrap_or(self.name)
    }

    /// To be exported as `NAME-SUFFIX`, so that two sizes of one block can share a project.
    pub fn suffixed(mut self, suffix: Option<&str>) -> Result<Self> {
        if let Some(suffix) = suffix {
            let plain = suffix.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit());
            ensure!(
                plain && (1..=LONGEST_SUFFIX).contains(&suffix.len()),
                "--suffix cannot be {suffix:?}: it must be 1 to {LONGEST_SUFFIX} small letters and digits"
            );
            self.alias = Some(format!("{}-{suffix}", self.name));
        }
        Ok(self)
    }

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
