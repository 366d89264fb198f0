//! The part of Lattice's constraint format that places pins.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};

use crate::spelling::nearest;

/// Every name that a design can ask for.
const NAMES: &str = "board_clock held_high leds buttons switches uart_rx uart_tx preview dac \
    dac_clock bt656_clock bt656_data bt656_out bt656_out_clock sdi i2c_scl i2c_sda adc adc_clock tmds \
    sdram_clock sdram_cke sdram_cs_n sdram_ras_n sdram_cas_n sdram_we_n sdram_dqm sdram_ba sdram_a sdram_d";

fn is_known(name: &str) -> bool {
    NAMES.split(' ').any(|known| known == name)
}

#[derive(Clone, Debug, PartialEq)]
struct Statement {
    /// The port and bit that it is about, if any.
    pin: Option<(String, usize)>,
    site: Option<String>,
    /// Its words, with the place of the port's name left empty.
    words: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lpf(Vec<Statement>);

impl Lpf {
    pub fn parse(text: &str) -> Result<Self> {
        let bare: Vec<&str> =
            text.lines().filter_map(|line| line.split('#').next()?.split("//").next()).collect();
        let parse = |text: &str| {
            statement(text).with_context(|| {
                format!("in `{}`", text.split_whitespace().collect::<Vec<_>>().join(" "))
            })
        };
        let mut lpf = Self(
            bare.join("\n")
                .split(';')
                .filter(|text| !text.trim().is_empty())
                .map(parse)
                .collect::<Result<_>>()?,
        );
        lpf.number_from_zero("bt656_data", 2);
        let mut seen = BTreeSet::new();
        for (name, bit) in lpf.located().filter(|(name, _)| is_known(name)) {
            ensure!(seen.insert((name, bit)), "{name}[{bit}] is located twice");
            ensure!(*bit < lpf.width(name), "{name}[{bit}] is located, but a lower bit is not");
        }
        Ok(lpf)
    }

    /// A bus of only the upper bits may be numbered from `first`, as the standard numbers them.
    fn number_from_zero(&mut self, name: &str, first: usize) {
        let bits = self.located().filter(|(port, _)| port == name).map(|(_, bit)| *bit);
        if bits.min() == Some(first) {
            self.0.retain_mut(|statement| match &mut statement.pin {
                Some((port, bit)) if port == name => {
                    bit.checked_sub(first).map(|lowered| *bit = lowered).is_some()
                }
                _ => true,
            });
        }
    }

    fn located(&self) -> impl Iterator<Item = &(String, usize)> {
        self.0.iter().filter(|s| s.site.is_some()).filter_map(|s| s.pin.as_ref())
    }

    pub fn width(&self, name: &str) -> usize {
        self.located().filter(|(port, _)| port == name).count()
    }

    /// Each name that no design knows, with a known one that is like it.
    pub fn unknown_names(&self) -> impl Iterator<Item = (&str, Option<&'static str>)> {
        let pins = self.0.iter().filter_map(|statement| statement.pin.as_ref());
        let names: BTreeSet<&str> = pins.map(|(name, _)| name.as_str()).collect();
        let unknown = names.into_iter().filter(|name| !name.is_empty() && !is_known(name));
        unknown.map(|name| (name, nearest(name, NAMES.split(' ')).first().copied()))
    }

    /// The statements for some ports, given with their widths, and those about no port.
    pub fn select(&self, ports: &[(&str, usize)]) -> Result<String> {
        let (mut text, mut sites) = (String::new(), BTreeSet::new());
        for Statement { pin, site, words } in &self.0 {
            let mut words = words.clone();
            if let Some((name, bit)) = pin {
                let Some(&(_, width)) =
                    ports.iter().find(|(port, width)| port == name && bit < width)
                else {
                    continue;
                };
                words[2] =
                    if width > 1 { format!("\"{name}[{bit}]\"") } else { format!("\"{name}\"") };
                ensure!(
                    site.as_ref().is_none_or(|site| sites.insert(site)),
                    "{} shares its site with another pin of this design",
                    words[2]
                );
            }
            text += &(words.join(" ") + ";\n");
        }
        Ok(text)
    }
}

fn statement(text: &str) -> Result<Statement> {
    let mut words: Vec<String> = text.split_whitespace().map(String::from).collect();
    let upper: Vec<String> = words.iter().map(|word| word.to_uppercase()).collect();
    let site = match upper.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["LOCATE", "COMP", _, "SITE", site] => Some(site.trim_matches('"').to_owned()),
        ["IOBUF", "PORT", _, ..] => None,
        ["SYSCONFIG" | "BLOCK", ..] => {
            return Ok(Statement { pin: None, site: None, words: upper });
        }
        // We write the clocks' constraints ourselves, from the board's TOML file.
        ["FREQUENCY", ..] => {
            return Ok(Statement { pin: Some((String::new(), 0)), site: None, words });
        }
        _ => bail!(
            "expected LOCATE COMP \"NAME\" SITE \"SITE\", IOBUF PORT, SYSCONFIG, BLOCK or FREQUENCY, ending in a semicolon"
        ),
    };
    let port = std::mem::take(&mut words[2]);
    let pin = match port.trim_matches('"').strip_suffix(']').and_then(|rest| rest.split_once('[')) {
        Some((name, bit)) => {
            (name.to_owned(), bit.parse().ok().context("the bit's number is not a number")?)
        }
        None => (port.trim_matches('"').to_owned(), 0),
    };
    Ok(Statement { pin: Some(pin), site, words: upper })
}
