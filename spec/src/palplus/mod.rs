//! PALplus and Colour Plus: BT.1197 Annex 1.

mod coefficients;
#[doc(hidden)]
pub mod inverse;
mod layout;
mod parse;
pub mod reference;

pub use coefficients::{
    COMPANDER_ENTRIES, Coefficients, Compander, MAX_CHROMA_TAPS, MAX_TAPS, PAIR_TAPS, TAP_BITS,
    VERTICAL_TAPS, complement, laid_out,
};
pub use layout::{Band, Format, HELPER_ROWS, Mode, Step, helper_line};

pub use crate::entries::CoefficientError;

/// Frames for which a receiver may still act on the old signalling (Appendix 4, 3 and 4).
pub const SETTLING_FRAMES: u64 = 8;

/// The modulated helper stays within this many codes of black: 150 mV (3.2).
pub const HELPER_LIMIT: i16 = 109;

/// Signed bits that hold luma above black, in BT.601 codes with room for overshoot.
pub const LUMA_BITS: u32 = 12;
/// Signed bits that hold filtered chroma, in BT.601 codes.
pub const CHROMA_BITS: u32 = 10;

/// Luma samples that share one decision of the motion detector.
pub const CELL_SAMPLES: usize = 4;
/// Cells on each side to which motion spreads.
pub const MOTION_SPREAD: usize = 2;
/// The motion level at which L is 0. L is 1 at level 0 and falls evenly.
pub const FADED_LEVEL: i16 = 4;
/// The motion level at which C selects direct chroma.
pub const DIRECT_LEVEL: i16 = 5;

/// What the encoder does with one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub format: Format,
    pub mode: Mode,
    /// The word for line 23, if any.
    pub wss: Option<u16>,
    /// Whether line 318 carries the ghost-cancellation reference.
    pub ghost_reference: bool,
}

impl Settings {
    /// Settings that signal themselves as 3.5.1 lists, as a 16:9 letterbox or a full 4:3 picture.
    pub fn signalled(format: Format, mode: Mode) -> Self {
        use crate::wss625::{Aspect, Flags};
        let helper = format == Format::Letterbox;
        let flags = Flags {
            aspect: if helper { Aspect::Letterbox16x9 } else { Aspect::Full4x3 },
            film_mode: mode == Mode::Film,
            colour_plus: true,
            helper,
            ..Flags::default()
        };
        Self { format, mode, wss: flags.word().ok(), ghost_reference: false }
    }
}
