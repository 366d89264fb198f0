//! Control and status of a composite design, over its UART.

mod instrument;
mod verify;

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
pub use instrument::{Loop, MOST_CAPTURED_FRAMES, capture_file};
use serde_json::Value;
use serial2::SerialPort;
pub use verify::{Verified, Verify};
use widecast_flow::board::Board;
use widecast_media::fit::Target;
use widecast_spec::control::{
    self, Access, MOST_REPEATS, READ, REGISTERS, Register, SELECT, Values, WORD_BYTES,
};
use widecast_spec::picture::Picture;
use widecast_spec::system::{Signalling, System};
use widecast_spec::wss625::Aspect;

use crate::input::Input;
use crate::monitor::{Monitor, Outcome, Reporter};

/// Addresses and values from `NAME=VALUE` or `NAME VALUE`.
pub fn assignments(words: &[String]) -> Result<Vec<(usize, u8)>> {
    let words: Vec<&str> =
        words.iter().flat_map(|word| word.splitn(2, '=')).map(str::trim).collect();
    let assignment = |pair: &[&str]| {
        let settings = REGISTERS.iter().filter(|register| register.access == Access::Setting);
        let names: Vec<_> = settings.map(|register| register.name).collect();
        let address = REGISTERS.iter().position(|r| r.name == pair[0] && names.contains(&r.name));
        let address = address.with_context(|| {
            let hint = widecast_flow::spelling::hint(pair[0], names.iter().copied());
            format!(
                "there is no setting {:?}{hint}; the settings are {}",
                pair[0],
                names.join(", ")
            )
        })?;
        Ok((address, parse_value(&REGISTERS[address], pair.get(1).unwrap_or(&""))?))
    };
    words.chunks(2).map(assignment).collect()
}

fn parse_value(register: &Register, text: &str) -> Result<u8> {
    let find = |names: &[&str], word: &str| {
        names
            .iter()
            .position(|name| *name == word.trim())
            .with_context(|| format!("{} takes {}, not {word:?}", register.name, names.join(", ")))
    };
    match register.values {
        Values::Choice(names) => Ok(find(names, text)? as u8),
        Values::Flags(names) => {
            text.split(',').try_fold(0, |bits, word| Ok(bits | 1 << find(names, word)?))
        }
        Values::Number => Ok(text.parse()?),
    }
}

/// What a register holds.
pub struct Reading {
    pub name: &'static str,
    pub text: String,
    pub json: Value,
}

impl Reading {
    fn new(register: &Register, value: u8) -> Self {
        let (text, json) = match register.values {
            Values::Choice(names) => {
                (names[usize::from(value)].to_owned(), names[usize::from(value)].into())
            }
            Values::Flags(names) => {
                let set: Vec<&str> = (0..)
                    .zip(names)
                    .filter(|(bit, _)| value >> bit & 1 == 1)
                    .map(|(_, name)| *name)
                    .collect();
                (if set.is_empty() { "none".into() } else { set.join(",") }, set.into())
            }
            Values::Number => (value.to_string(), value.into()),
        };
        Self { name: register.name, text, json }
    }
}

/// What writes one row, with runs of equal words repeated on the board.
fn row_bytes(picture: &Picture, row: usize) -> Vec<u8> {
    let byte = |code: i16| (code >> 2) as u8;
    let (y, cb, cr) = (picture.y.row(row), picture.cb.row(row), picture.cr.row(row));
    let words: Vec<u32> = (0..cb.len())
        .map(|n| u32::from_le_bytes([cb[n], y[2 * n], cr[n], y[2 * n + 1]].map(byte)))
        .collect();
    let mut bytes = vec![SELECT | control::PIXELS as u8];
    for run in words.chunk_by(|a, b| a == b) {
        bytes.extend((0..WORD_BYTES).map(|n| (run[0] >> (7 * n)) as u8 & 0x7f));
        if run.len() > 1 {
            bytes.push(SELECT | control::REPEAT as u8);
            bytes.extend(run[1..].chunks(MOST_REPEATS.into()).map(|repeats| repeats.len() as u8));
            bytes.push(SELECT | control::PIXELS as u8);
        }
    }
    bytes
}

pub struct Connection {
    port: SerialPort,
    name: String,
    timeout: Duration,
}

impl Connection {
    /// `board` is a name or a TOML file, which gives the baud rate, and the port if `path` does not.
    pub fn open(path: Option<&Path>, board: &str, timeout: Duration) -> Result<Self> {
        let board = Board::find(board)?;
        let path = path.unwrap_or(Path::new(&board.serial_port));
        let (name, baud) = (path.display().to_string(), board.uart_baud);
        let open = || {
            let mut port = SerialPort::open(path, baud)?;
            port.set_read_timeout(timeout)?;
            port.set_write_timeout(timeout)?;
            port.discard_input_buffer()?;
            Ok::<_, std::io::Error>(port)
        };
        let connection = Self {
            port: open().with_context(|| {
                format!("cannot open {name} as a serial port; give the board's with --port")
            })?,
            name,
            timeout,
        };
        connection.get(control::SYSTEM)?;
        Ok(connection)
    }

    /// Every setting and status register that the design has.
    pub fn status(&self) -> Result<Vec<Reading>> {
        if self.is_receiver()? {
            return self.reception();
        }
        let readable = |&address: &usize| {
            matches!(REGISTERS[address].access, Access::Setting | Access::Status)
        };
        (0..control::HELPER).filter(readable).map(|address| self.read(address)).collect()
    }

    /// A receiver's, with its measurements in the usual units.
    fn reception(&self) -> Result<Vec<Reading>> {
        use control::{DESIGN, FAULTS, HELPER, INFO_FRAME, INPUT, JOB, SHOWING, SYSTEM};
        let plain = [SYSTEM, DESIGN, HELPER, INFO_FRAME, JOB, INPUT, SHOWING, FAULTS];
        let mut readings =
            plain.into_iter().map(|address| self.read(address)).collect::<Result<Vec<_>>>()?;
        let number = |address| self.get(address).map(f64::from);
        // The mean size of Gaussian noise is 0.8 of its rms. A reading of 0 is anything below 1.
        let noise_codes = (number(control::NOISE)? + 0.5) / 8.0 / 0.8;
        let is_edtv2 = System::EDTV2.board_code() == Some(self.get(SYSTEM)?);
        let levels = if is_edtv2 { System::EDTV2 } else { System::PALPLUS }.levels;
        let white_codes = f64::from(levels.white - levels.blanking);
        for (name, value, places) in [
            ("gain", number(control::GAIN)? / 16.0, 2),
            ("chroma-gain", number(control::CHROMA_GAIN)? / 32.0, 2),
            ("snr-db", (20.0 * (white_codes / noise_codes).log10()).round(), 0),
        ] {
            readings.push(Reading { name, text: format!("{value:.places$}"), json: value.into() });
        }
        let word =
            u16::from(self.get(control::WSS_HIGH)?) << 7 | u16::from(self.get(control::WSS_LOW)?);
        let word = Some(word).filter(|&word| word != 0);
        let text = word.map_or("none".into(), |word| format!("{word:#06x}"));
        readings.push(Reading { name: "wss", text, json: word.into() });
        Ok(readings)
    }

    /// Uploads the first picture of an input. `progress` hears the rows sent, and how many there are.
    pub fn show(
        &self,
        input: Input,
        monitor: &Monitor,
        progress: impl FnMut(u64, u64),
    ) -> Result<Outcome<()>> {
        monitor.watch(|reporter| self.upload(input, reporter, progress).map(drop))
    }

    /// Gives the picture as the board has stored it.
    fn upload(
        &self,
        input: Input,
        reporter: &Reporter,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Picture> {
        ensure!(!self.is_testcard()?, "{} has a test card; a still needs a live design", self.name);
        ensure!(!self.is_receiver()?, "{} has a receiver; a still needs a live design", self.name);
        let (name, target) = (input.name(), self.target()?);
        let mut pictures = input.open(target.standard, 1, false, reporter)?.fit(target);
        let mut picture =
            pictures.next().with_context(|| format!("{name}: it holds no picture"))??;
        for plane in [&mut picture.y, &mut picture.cb, &mut picture.cr] {
            plane
                .samples_mut()
                .iter_mut()
                .for_each(|code| *code = ((*code).clamp(4, 1016) + 2) & !3);
        }

        self.set(control::SOURCE, control::SOURCE_STILL)?;
        self.send(&[SELECT | control::PICTURE as u8, 0])?;
        let rows = target.standard.picture_rows();
        for (sent, row) in (1..).zip((0..rows).step_by(2).chain((1..rows).step_by(2))) {
            self.send(&row_bytes(&picture, row))?;
            // A question now and then keeps us from running far ahead of a board that has gone.
            if row % 8 < 2 {
                self.get(control::SYSTEM)?;
            }
            progress(sent, rows as u64);
        }
        ensure!(
            self.get(control::SOURCE)? == control::SOURCE_STILL,
            "the board restarted during the upload; send the picture again"
        );
        Ok(picture)
    }

    fn is_testcard(&self) -> Result<bool> {
        Ok(self.get(control::DESIGN)? == control::DESIGN_TESTCARD)
    }

    fn is_receiver(&self) -> Result<bool> {
        Ok(self.get(control::DESIGN)? == control::DESIGN_RECEIVER)
    }

    fn system(&self) -> Result<System> {
        let name = self.read(control::SYSTEM)?.text;
        System::named(&name).with_context(|| format!("there is no system {name}"))
    }

    /// What the design's encoder takes. It letterboxes unless a 625-line aspect code says otherwise.
    fn target(&self) -> Result<Target> {
        let system = self.system()?;
        let framing = match Aspect::ALL[usize::from(self.get(control::ASPECT)?)] {
            Aspect::Letterbox16x9 | Aspect::WiderLetterbox => Aspect::Full16x9,
            aspect if system.signalling == Signalling::Wss625 => aspect,
            _ => Aspect::Full16x9,
        };
        Ok(Target::new(system.standard(), framing))
    }

    fn read(&self, address: usize) -> Result<Reading> {
        Ok(Reading::new(&REGISTERS[address], self.get(address)?))
    }

    fn send(&self, bytes: &[u8]) -> Result<()> {
        self.port.write_all(bytes).with_context(|| format!("cannot write to {}", self.name))
    }

    fn get(&self, address: usize) -> Result<u8> {
        const REMEDY: &str = "check that --board is right, and that a composite design is loaded \
            (link designs and older test cards have no UART)";
        self.send(&[READ | address as u8])?;
        let mut answer = [0];
        self.port
            .read_exact(&mut answer)
            .with_context(|| format!("no answer from {}; {REMEDY}", self.name))?;
        if answer[0] > REGISTERS[address].highest() {
            bail!("{} does not answer as a widecast design does; {REMEDY}", self.name);
        }
        Ok(answer[0])
    }

    pub fn set(&self, address: usize, value: u8) -> Result<()> {
        let (name, of_receiver) = (REGISTERS[address].name, address >= control::HELPER);
        let owner = if of_receiver { "a receiver" } else { "an encoder" };
        ensure!(
            self.is_receiver()? == of_receiver,
            "{}: only {owner} has the setting {name}",
            self.name
        );
        self.send(&[SELECT | address as u8, value])?;
        if self.get(address)? == value {
            return Ok(());
        }
        let why =
            if self.is_testcard()? { "; a test card has only those of its buttons" } else { "" };
        bail!("{}: the board did not take the setting {name}{why}", self.name)
    }
}
