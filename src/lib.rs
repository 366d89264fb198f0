//! Analogue widescreen television: encoders and decoders, as bit-true models and as FPGA logic.
//!
//! Each job takes options, and gives an [`Outcome`] with its warnings. Nothing is printed. A
//! [`Monitor`] among the options hears of progress and warnings as they come.
//!
//! | Job | To the caller | To files |
//! |---|---|---|
//! | Pictures to a signal | [`encode()`], [`encode_link`] | [`encode_file`] |
//! | A signal to pictures | [`decode()`] | [`decode_file`] |
//! | What a signal is | [`inspect()`] | |
//! | Where a signal's frames lie | | [`index()`] |
//! | A block as Verilog, or a design as a project | | [`export()`] |
//! | A block against its model | [`simulate()`] | |
//! | A CSV file through a block | | [`play`] |
//!
//! The options are named after the flags of the `widecast` command, and messages name those flags.
//!
//! ```
//! use widecast::{DecodeOptions, EncodeOptions, Input, Pattern, System};
//!
//! let folder = tempfile::tempdir()?;
//! let signal = folder.path().join("card.u16");
//!
//! let mut options = EncodeOptions::default();
//! options.frames = Some(2);
//! widecast::encode_file(Input::pattern(Pattern::Card), System::PALPLUS, &signal, &options)?;
//!
//! let decoded = widecast::decode(&signal, &DecodeOptions::default(), |frame| {
//!     assert_eq!(frame.system.name(), "palplus");
//!     assert_eq!(frame.pictures[0].y.height(), 576);
//!     Ok(())
//! })?;
//! assert_eq!((decoded.value, decoded.warnings.len()), (2, 0));
//! # Ok::<_, widecast::Error>(())
//! ```

#![deny(clippy::print_stdout, clippy::print_stderr)]

mod decode;
mod encode;
mod export;
mod format;
mod index;
mod input;
mod inspect;
mod manifest;
mod monitor;
mod recording;
mod simulate;
mod systems;

// These serve the command and the tests, and may change.
#[doc(hidden)]
pub mod bitstream;
#[doc(hidden)]
pub mod board;
#[doc(hidden)]
pub mod convert;
#[doc(hidden)]
pub mod demo;
#[doc(hidden)]
pub mod describe;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod pins;
#[doc(hidden)]
pub mod scope;
#[doc(hidden)]
pub mod tools;

pub use anyhow::{Error, Result};
pub use decode::{DecodeOptions, Decoded, Decoder, decode, decode_file};
pub use encode::{EncodeOptions, Helper, Word, encode, encode_file, encode_link};
#[doc(inline)]
pub use engine::Engine;
pub use export::{ExportOptions, export};
pub use format::Format;
pub use index::index;
pub use input::Input;
pub use inspect::{InspectOptions, Inspection, inspect};
pub use monitor::{Event, Monitor, Outcome, Warning, WarningKind};
pub use recording::Recording;
pub use simulate::{SimulateOptions, play, simulate};
pub use systems::AnySystem;
pub use widecast_sim::{Checked, Mismatch};
pub use widecast_spec as spec;
pub use widecast_spec::id1::Copying;
pub use widecast_spec::palplus::{Coefficients, Mode};
pub use widecast_spec::pattern::Pattern;
pub use widecast_spec::picture::{Picture, Plane, SignalFrame};
pub use widecast_spec::raster::Standard;
pub use widecast_spec::studio::link::{Depth, Link};
pub use widecast_spec::system::System;
pub use widecast_spec::wss625::{Aspect, OpenSubtitles};
