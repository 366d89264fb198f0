//! The ECP5's parts, and what each holds.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

/// What a design takes, as nextpnr counts it. A LUT4 may be logic, carry or RAM.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Area {
    pub lut4: u32,
    pub flip_flops: u32,
    pub block_rams: u32,
    pub multipliers: u32,
}

pub(crate) struct Device {
    name: String,
    /// nextpnr's option for it.
    pub flag: String,
    pub capacity: Area,
}

impl Device {
    pub fn find(name: &str) -> Result<Self> {
        let (family, size) = name.split_once('-').unwrap_or_default();
        let known = ["LFE5U", "LFE5UM", "LFE5UM5G"].contains(&family);
        let (lut4, block_rams, multipliers) = match size {
            // nextpnr gives it a 25F's resources. These are the data sheet's.
            "12F" if family == "LFE5U" => (12_000, 32, 28),
            "25F" if known => (24_288, 56, 28),
            "45F" if known => (43_848, 108, 72),
            "85F" if known => (83_640, 208, 156),
            _ => bail!("device must be an ECP5, such as LFE5U-25F or LFE5UM5G-85F, not {name:?}"),
        };
        let part = if family == "LFE5U" { size } else { &name["LFE5".len()..] };
        Ok(Self {
            name: name.into(),
            flag: format!("--{}", part.replace('F', "k").to_lowercase()),
            capacity: Area { lut4, flip_flops: lut4, block_rams, multipliers },
        })
    }

    /// Fails with all that it has too little of.
    pub fn hold(&self, needed: Area) -> Result<()> {
        let amounts = |area: Area| [area.lut4, area.flip_flops, area.block_rams, area.multipliers];
        let short: Vec<String> = ["LUT4", "flip-flops", "block RAMs", "multipliers"]
            .into_iter()
            .zip(amounts(needed).into_iter().zip(amounts(self.capacity)))
            .filter(|(_, (needs, has))| needs > has)
            .map(|(what, (needs, has))| {
                format!("it needs {needs} {what}, and the {} has {has}", self.name)
            })
            .collect();
        ensure!(short.is_empty(), "{}", short.join("; "));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_has_its_flag() {
        let flag = |name| Device::find(name).ok().map(|device| device.flag);
        assert_eq!(flag("LFE5U-12F").unwrap(), "--12k");
        assert_eq!(flag("LFE5UM5G-85F").unwrap(), "--um5g-85k");
        assert_eq!(flag("LFE5UM-12F"), None);
    }
}
