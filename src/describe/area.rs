//! The figures of `docs/area.md`, which is the one place that has them.

use std::fmt;

use serde::Serialize;

const PAGE: &str = include_str!("../../docs/area.md");

#[derive(Serialize)]
pub(super) struct Measured {
    lut4: u32,
    flip_flops: u32,
    block_rams: u32,
    multipliers: u32,
    /// Empty for a block with no path from one register to another.
    clocks: Vec<Clock>,
}

#[derive(Serialize)]
struct Clock {
    /// A block's figure is that of its slowest clock, which has no name here.
    name: Option<&'static str>,
    needs_mhz: f64,
    reaches_mhz: f64,
}

impl Measured {
    pub fn of_block(name: &str) -> Option<Self> {
        Self::in_row(&format!("| `{name}` | alone |"))
    }

    pub fn of_design(name: &str) -> Option<Self> {
        Self::in_row(&format!("| **`{name}`** |"))
    }

    fn in_row(start: &str) -> Option<Self> {
        let row = PAGE.lines().find(|row| row.starts_with(start))?;
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        let ["", _, _, lut4, flip_flops, block_rams, multipliers, needs, reaches, ..] = cells[..]
        else {
            return None;
        };
        let clock = |(needs, reaches): (&'static str, &str)| {
            let (name, needs) = needs.split_once(' ').map_or((None, needs), |(a, b)| (Some(a), b));
            Some(Clock { name, needs_mhz: needs.parse().ok()?, reaches_mhz: reaches.parse().ok()? })
        };
        Some(Self {
            lut4: lut4.parse().ok()?,
            flip_flops: flip_flops.parse().ok()?,
            block_rams: block_rams.parse().ok()?,
            multipliers: multipliers.parse().ok()?,
            clocks: needs.split(", ").zip(reaches.split(", ")).filter_map(clock).collect(),
        })
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lut4, flip_flops, block_rams, multipliers, clocks } = self;
        writeln!(
            f,
            "Area      {lut4} LUT4, {flip_flops} flip-flops, {block_rams} block RAMs, {multipliers} multipliers"
        )?;
        for Clock { name, needs_mhz, reaches_mhz } in clocks {
            let name = name.map(|name| format!("{name} ")).unwrap_or_default();
            writeln!(f, "Clock     {name}reaches {reaches_mhz} MHz, and needs {needs_mhz}")?;
        }
        if clocks.is_empty() {
            writeln!(f, "Clock     set by the logic round it: no path inside joins two registers")?;
        }
        Ok(())
    }
}
