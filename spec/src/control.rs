//! The registers of the board designs, and the bytes that reach them over the UART.
//!
//! The hardware, the `widecast board` command and the docs are all made from [`REGISTERS`].
//!
//! A byte with bit 7 set selects a register, and any other byte is seven bits to write to the one
//! selected. So the board is back in step at the next selection, whatever came before.

use crate::pattern::Pattern;
use crate::system::{Enhancement, System};
use crate::wss625::Aspect;

/// Plus an address: selects a register for writing.
pub const SELECT: u8 = 0xc0;
/// Plus an address: the board answers with the register's seven bits.
pub const READ: u8 = 0x80;
/// A pixel word is written as this many bytes, lowest first.
pub const WORD_BYTES: usize = 5;
/// The most that one byte may ask of [`REPEAT`], which keeps an upload slower than live video.
pub const MOST_REPEATS: u8 = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Can be written and read back. A value past its last name is ignored.
    Setting,
    Status,
    /// Each write does something.
    Action,
    /// Read only, as a part of one frame's checksum.
    Checksum,
    /// Written and read by the commands that work the instrument, and read only.
    Job,
    Progress,
}

#[derive(Clone, Copy, Debug)]
pub enum Values {
    /// One name for each value from 0.
    Choice(&'static [&'static str]),
    /// One name for each bit, from the lowest.
    Flags(&'static [&'static str]),
    Number,
}

#[derive(Clone, Copy, Debug)]
pub struct Register {
    pub name: &'static str,
    pub access: Access,
    pub values: Values,
    pub summary: &'static str,
}

impl Register {
    pub const fn highest(&self) -> u8 {
        match self.values {
            Values::Choice(names) => names.len() as u8 - 1,
            Values::Flags(names) => (1 << names.len()) - 1,
            Values::Number => 0x7f,
        }
    }
}

macro_rules! names_of {
    ($type:ty) => {{
        let (mut names, mut n) = ([""; <$type>::ALL.len()], 0);
        while n < names.len() {
            names[n] = <$type>::ALL[n].name();
            n += 1;
        }
        names
    }};
}

const PATTERNS: [&str; 5] = names_of!(Pattern);
const ASPECTS: [&str; 8] = names_of!(Aspect);
const SYSTEMS: [&str; 4] = {
    let (mut names, mut n) = ([""; _], 0);
    while n < System::ALL.len() {
        if let Some(code) = System::ALL[n].board_code {
            names[code as usize] = System::ALL[n].name;
        }
        n += 1;
    }
    names
};
const SWITCH: Values = Values::Choice(&["off", "on"]);

macro_rules! registers {
    ($($address:literal $constant:ident $name:literal $access:ident $values:expr, $summary:literal;)+) => {
        $(#[doc = $summary] pub const $constant: usize = $address;)+
        /// Indexed by address. An encoder's settings come first.
        pub const REGISTERS: &[Register] = &[$(Register { name: $name, access: Access::$access, values: $values, summary: $summary }),+];
    };
}

registers! {
    0 SOURCE "source" Setting Values::Choice(&["live", "pattern", "still"]), "What to show. With no live input, or before a still is sent, the pattern shows";
    1 PATTERN "pattern" Setting Values::Choice(&PATTERNS), "The test picture";
    2 ASPECT "aspect" Setting Values::Choice(&ASPECTS), "The aspect code. PALplus needs `16:9-letterbox` or `wider-letterbox`; any other gives Colour Plus alone. EDTV-II ignores it";
    3 MODE "mode" Setting Values::Choice(&["camera", "film"]), "The mode, at 625 lines";
    4 HELPERS "helpers" Setting Values::Flags(&["vt", "vh", "hh"]), "EDTV-II's helpers";
    5 PRECOMBING "precombing" Setting SWITCH, "EDTV-II's pre-combing, while HH is sent";
    6 GCR "gcr" Setting SWITCH, "The ghost-cancellation reference";
    7 SYSTEM "system" Status Values::Choice(&SYSTEMS), "The encoder or the decoder in this design";
    8 INPUT "input" Status Values::Choice(&["none", "locked"]), "Whether whole frames are coming in on the BT.656 pins, or a receiver has lock";
    9 SHOWING "showing" Status Values::Choice(&["pattern", "frame-store"]), "Where the picture comes from now. A receiver's `pattern` is its card";
    10 FAULTS "faults" Status Values::Flags(&["encoder-memory", "frame-store", "input-fifo", "memory-fifo"]), "What has been too slow or has overflowed since power-up. In a receiver the first is its decoder";
    11 DROPPED "dropped" Status Values::Number, "Input frames that were never shown, modulo 128";
    12 REPEATED "repeated" Status Values::Number, "Live frames that were shown again, modulo 128";
    13 PICTURE "picture" Action Values::Number, "The next pixel word starts a still";
    14 PIXELS "pixels" Action Values::Number, "Five writes make a word of 8-bit Cb, Y, Cr, Y from its lowest byte. Words go along each row, first field first";
    15 REPEAT "repeat" Action Values::Number, "Sends the last word again, 1 to 15 times";
    16 DESIGN "design" Status Values::Choice(&["older", "testcard", "live", "receiver"]), "The kind of design. An `older` one has no register from here on";
    17 I2C "i2c" Status Values::Choice(&["none", "sending", "refused", "done"]), "The board file's I2C writes. `refused`: one was not acknowledged, and is being sent again";
    18 FRAME "frame" Checksum Values::Number, "The last whole frame that was sent, from 0 at power-up, modulo 128. Reading it puts that frame's checksum in the next four";
    19 CHECKSUM_0 "checksum-0" Checksum Values::Number, "Bits 0 to 6";
    20 CHECKSUM_1 "checksum-1" Checksum Values::Number, "Bits 7 to 13";
    21 CHECKSUM_2 "checksum-2" Checksum Values::Number, "Bits 14 to 20";
    22 CHECKSUM_3 "checksum-3" Checksum Values::Number, "Bits 21 to 27";
    23 HELPER "helper" Setting SWITCH, "Whether PALplus's helper is used. Only a receiver has this register and those after it";
    24 INFO_FRAME "info-frame" Setting SWITCH, "HDMI with an InfoFrame and RGB from 16 to 235, or else plain DVI from 0 to 255";
    25 GAIN "gain" Status Values::Number, "The gain that the ADC's codes need, in 16ths. At 16 its range is 1.4 V of video";
    26 CHROMA_GAIN "chroma-gain" Status Values::Number, "The gain that the burst needs, in 32nds; 0 if there is no colour";
    27 NOISE "noise" Status Values::Number, "The mean size of the noise, in eighths of a code, of which 512 make 700 mV";
    28 WSS_LOW "wss-low" Status Values::Number, "b0 to b6 of the word that the last frame was decoded by, or 0 for none";
    29 WSS_HIGH "wss-high" Status Values::Number, "b7 to b13";
    30 JOB "job" Job Values::Choice(&["receive", "capture", "send", "load", "play"]), "Writing it starts that job from row 0. A row is 720 samples of 10 bits";
    31 JOB_DONE "job-done" Progress Values::Choice(&["no", "yes"]), "The job has passed its last row";
    32 LAST_ROW_LOW "last-row-low" Action Values::Number, "Bits 0 to 6 of the job's last row";
    33 LAST_ROW_HIGH "last-row-high" Action Values::Number, "Bits 7 to 12";
    34 SAMPLES "samples" Action Values::Number, "For `load`: a sample's lower five bits, then its upper five plus 64. `send` gives them so too";
}

/// The number of registers that are an encoder's settings.
pub const SETTINGS: usize = SYSTEM;
pub const SOURCE_PATTERN: u8 = 1;
pub const SOURCE_STILL: u8 = 2;
pub const DESIGN_TESTCARD: u8 = 1;
pub const DESIGN_LIVE: u8 = 2;
pub const DESIGN_RECEIVER: u8 = 3;
pub const JOB_RECEIVE: u8 = 0;
pub const JOB_CAPTURE: u8 = 1;
pub const JOB_SEND: u8 = 2;
pub const JOB_LOAD: u8 = 3;
pub const JOB_PLAY: u8 = 4;
/// At 27 MHz, a colour sequence of any system is a whole number of such rows. They fill 8 MiB.
pub const ROW_SAMPLES: usize = 720;
pub const MOST_ROWS: usize = 8192;
/// Marks the second byte of a sample.
pub const UPPER_HALF: u8 = 0x40;
pub const I2C_SENDING: u8 = 1;
pub const I2C_REFUSED: u8 = 2;
pub const I2C_DONE: u8 = 3;

/// A frame's checksum is a remainder modulo x^28 + x^3 + 1, which is primitive. What is divided is
/// the 10-bit code of every video clock in turn, highest bit first.
pub const CHECKSUM_BITS: usize = 28;
pub const CHECKSUM_TAP: usize = 3;

/// What the board designs make of a system.
#[doc(hidden)]
impl System {
    /// What [`SYSTEM`] reads, if a design sends the system.
    pub const fn board_code(&self) -> Option<u8> {
        self.board_code
    }

    /// Whether its encoder needs a memory.
    pub fn is_enhanced(&self) -> bool {
        self.enhancement != Enhancement::None
    }

    /// Video clocks in a sample.
    pub fn sample_clocks(&self) -> usize {
        if self.is_enhanced() { 4 } else { 2 }
    }

    pub fn video_clock_hz(&self) -> f64 {
        self.raster.sample_rate_hz() * self.sample_clocks() as f64
    }
}
