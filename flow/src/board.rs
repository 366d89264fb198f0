//! Boards, each a TOML file and the LPF file that it names.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use widecast_spec::i2c::{self, I2cWrite};
use widecast_spec::sdram::Sdram;
use widecast_spec::text::normalise;

use crate::device::Device;
use crate::lpf::Lpf;

const MAX_FILE_BYTES: u64 = 1 << 20;

macro_rules! built_in {
    ($name:literal, $pins:literal) => {
        (
            $name,
            include_str!(concat!("../../constraints/", $name, ".toml")),
            include_str!(concat!("../../constraints/", $pins, ".lpf")),
        )
    };
}

const BUILT_IN: [(&str, &str, &str); 8] = [
    built_in!("ulx3s-12f", "ulx3s"),
    built_in!("ulx3s-25f", "ulx3s"),
    built_in!("ulx3s-45f", "ulx3s"),
    built_in!("ulx3s-85f", "ulx3s"),
    built_in!("colorlight-i5", "colorlight-i5"),
    built_in!("colorlight-i9", "colorlight-i9"),
    built_in!("icepi-zero", "icepi-zero"),
    built_in!("icesugar-pro", "icesugar-pro"),
];

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Board {
    #[serde(skip)]
    pub name: String,
    pub device: String,
    package: String,
    speed: u8,
    pub clock_mhz: f64,
    /// The LPF file, relative to this one.
    pins: String,
    /// The board's name in openFPGALoader.
    pub loader: Option<String>,
    load_command: Option<String>,
    flash_command: Option<String>,
    #[serde(default = "usual_port")]
    pub serial_port: String,
    #[serde(default = "usual_baud")]
    pub uart_baud: u32,
    /// The pins that are low when lit, pressed or on.
    #[serde(default)]
    pub active_low: Vec<String>,
    pub sdram: Option<Sdram>,
    /// What wakes the chip on the BT.656 pins.
    #[serde(default)]
    pub i2c: Vec<I2cWrite>,
    #[serde(skip)]
    pub(crate) lpf: Lpf,
}

fn usual_port() -> String {
    "/dev/ttyUSB0".into()
}

fn usual_baud() -> u32 {
    115_200
}

impl Board {
    pub fn names() -> [&'static str; BUILT_IN.len()] {
        BUILT_IN.map(|(name, ..)| name)
    }

    /// A built-in board by its name, or anyone's by the path of its TOML file.
    pub fn find(name: &str) -> Result<Self> {
        if let Some((name, text, pins)) = BUILT_IN.iter().find(|(known, ..)| *known == name) {
            return Ok(Self { lpf: Lpf::parse(pins)?, ..Self::parse(name, text)? });
        }
        let path = Path::new(name);
        if !path.exists() && path.extension().is_none() {
            bail!(
                "there is no board {name:?}{}; give one of {}, or a board's TOML file",
                crate::spelling::hint(name, Self::names()),
                Self::names().join(", ")
            );
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let board = read(path)
            .and_then(|text| Self::parse(&stem, &text))
            .with_context(|| name.to_owned())?;
        let pins = path.with_file_name("").join(board.pins.trim());
        let lpf = read(&pins)
            .and_then(|text| Lpf::parse(&text))
            .with_context(|| pins.display().to_string())?;
        Ok(Self { lpf, ..board })
    }

    fn parse(name: &str, text: &str) -> Result<Self> {
        let mut board = Self { name: name.into(), ..toml::from_str(text)? };
        for text in [&mut board.device, &mut board.package] {
            *text = text.trim().to_uppercase();
        }
        board.loader = board.loader.map(|loader| loader.trim().into());
        board.fpga()?;
        let is_word = |text: &str| {
            !text.is_empty()
                && !text.starts_with('-')
                && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        };
        ensure!(is_word(&board.package), "package must be a name such as CABGA381");
        ensure!(
            board.loader.as_deref().is_none_or(is_word),
            "loader must be a name from `openFPGALoader --list-boards`"
        );
        for (key, text) in [
            ("load_command", board.load_command.as_mut()),
            ("flash_command", board.flash_command.as_mut()),
            ("serial_port", Some(&mut board.serial_port)),
        ] {
            let Some(text) = text else { continue };
            *text = text.trim().into();
            ensure!(!text.is_empty() && !text.contains(char::is_control), "{key} must be one line");
        }
        ensure!(
            board.active_low.iter().all(|pin| ["leds", "buttons", "switches"].contains(&&**pin)),
            "active_low may name only leds, buttons and switches"
        );
        ensure!((6..=8).contains(&board.speed), "speed must be 6, 7 or 8");
        ensure!((10.0..=400.0).contains(&board.clock_mhz), "clock_mhz must be from 10 to 400");
        ensure!(
            (9600..=3_000_000).contains(&board.uart_baud),
            "uart_baud must be from 9600 to 3000000"
        );
        if let Some(fault) = board.sdram.and_then(Sdram::fault) {
            bail!("in [sdram], {fault}");
        }
        for (number, write) in (1..).zip(&board.i2c) {
            if let Some(fault) = write.fault() {
                bail!("in [[i2c]] number {number}, {fault}");
            }
        }
        let bytes: usize = board.i2c.iter().map(I2cWrite::bytes).sum();
        ensure!(
            bytes <= i2c::MOST_BYTES,
            "the [[i2c]] writes have {bytes} bytes with their addresses and waits, and {} is the most",
            i2c::MOST_BYTES
        );
        Ok(board)
    }

    pub(crate) fn fpga(&self) -> Result<Device> {
        Device::find(&self.device)
    }

    /// What tells nextpnr the part.
    pub(crate) fn part(&self) -> Result<Vec<String>> {
        Ok(vec![
            self.fpga()?.flag,
            "--package".into(),
            self.package.clone(),
            "--speed".into(),
            self.speed.to_string(),
        ])
    }

    /// What loads a bitstream until power is lost, when the file's name is added.
    pub fn load_command(&self) -> Option<String> {
        self.load_command.clone().or_else(|| self.open_fpga_loader(""))
    }

    /// What writes a bitstream to the board's flash, when the file's name is added.
    pub fn flash_command(&self) -> Option<String> {
        self.flash_command.clone().or_else(|| self.open_fpga_loader(" -f"))
    }

    fn open_fpga_loader(&self, options: &str) -> Option<String> {
        self.loader.as_ref().map(|name| format!("openFPGALoader -b {name}{options}"))
    }

    /// What is suspect in its files.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.lpf.unknown_names().map(|(name, nearest)| {
            let advice =
                nearest.map_or(String::new(), |known| format!("; did you mean {known:?}?"));
            format!("{}: no design has a pin {name:?}, so it is ignored{advice}", self.pins.trim())
        })
    }

    /// How many pins a name has: 0 if the board lacks it.
    pub fn pins(&self, name: &str) -> usize {
        self.lpf.width(name)
    }
}

fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= MAX_FILE_BYTES,
        "it is over 1 MiB, which is too large for a board's file"
    );
    Ok(normalise(&bytes))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn the_registry_controller_is_built_for_the_ulx3s() {
        assert_eq!(Board::find("ulx3s-45f").unwrap().sdram, Some(Sdram::ULX3S));
        assert_eq!(Board::find("colorlight-i9").unwrap().part().unwrap()[0], "--45k");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn damaged_files_are_refused_or_usable(at in 0..400_usize, cut in 0..12_usize, noise in "[ -~\n]{0,8}") {
            let damage = |text: &str| [&text[..at.min(text.len() - 12)], &noise, &text[at.min(text.len() - 12) + cut..]].concat();
            let (_, text, pins) = BUILT_IN[0];
            if let Ok(board) = Board::parse("damaged", &damage(text)) {
                prop_assert!(board.part().is_ok());
            }
            if let Ok(lpf) = Lpf::parse(&damage(pins)) {
                prop_assert_eq!(lpf.width("dac"), 10);
            }
        }
    }
}
