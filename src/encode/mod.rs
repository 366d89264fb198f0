//! Pictures to a composite signal or a studio link.

mod edtv2;
mod framing;
mod interlace;
mod job;
mod link;
mod options;
mod palplus;
mod plain;
mod raw;
mod rgb;
mod signal_file;
mod signalling;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
pub use options::{EncodeOptions, Helper, Word};
pub(crate) use signal_file::SignalFile;
use widecast_host::output::{is_standard_stream, refuse_same_file};
use widecast_spec::picture::SignalFrame;
use widecast_spec::studio::link::Link;
use widecast_spec::system::{Colour, Enhancement, System};

use self::job::{Destination, Job};
use crate::format::Format;
use crate::input::Input;
use crate::monitor::Outcome;
use crate::systems::AnySystem;

/// Encodes a composite signal, and hands `each` its frames in order. Gives their number.
///
/// ```
/// use widecast::{Aspect, EncodeOptions, Input, Picture, Standard, System};
///
/// let white = Picture::flat(Standard::Lines625, [940, 512, 512]);
/// let input = Input::pictures(Standard::Lines625, Aspect::Full16x9, [white]);
///
/// let mut frames = Vec::new();
/// widecast::encode(input, System::PAL, &EncodeOptions::default(), |frame| {
///     frames.push(frame);
///     Ok(())
/// })?;
/// assert_eq!(frames[0].line(100)[500], System::PAL.levels.white);
/// # Ok::<_, widecast::Error>(())
/// ```
pub fn encode(
    input: Input,
    system: System,
    options: &EncodeOptions,
    mut each: impl FnMut(SignalFrame) -> Result<()> + Send,
) -> Result<Outcome<u64>> {
    Job::start(input, system.into(), options, |job, input| {
        composite(job, input, system, Destination::Caller(&mut each))
    })
}

/// Encodes a studio link, and hands `each` the bytes of its frames in order, as
/// [`EncodeOptions::format`] lays them out. Gives their number.
pub fn encode_link(
    input: Input,
    link: Link,
    options: &EncodeOptions,
    mut each: impl FnMut(Vec<u8>) -> Result<()> + Send,
) -> Result<Outcome<u64>> {
    Job::start(input, link.into(), options, |job, input| {
        link::encode(job, input, link, Destination::Caller(&mut each))
    })
}

/// Encodes to a file, which appears whole or not at all. `-` is standard output. Gives the number
/// of frames.
pub fn encode_file(
    input: Input,
    system: impl Into<AnySystem>,
    output: impl AsRef<Path>,
    options: &EncodeOptions,
) -> Result<Outcome<u64>> {
    let (system, output) = (system.into(), output.as_ref());
    let by_extension = Format::of_path(output).filter(|format| Format::ENCODED.contains(format));
    let format = options.format.or(by_extension).with_context(|| match is_standard_stream(output) {
        true => "standard output needs --format".into(),
        false => format!("{}: the name does not say the format; end it in .s16, .u16, .tbc, .cvbs, .656 or .sdi, or give --format", output.display()),
    })?;
    format.written(output).iter().try_for_each(|file| input.refuse_as_output(file))?;
    options.chroma_output.iter().try_for_each(|file| input.refuse_as_output(file))?;
    Job::start(input, system, options, |job, input| {
        ensure!(
            options.vcd.as_deref() != Some(output),
            "{}: the VCD and the signal need a file each",
            output.display()
        );
        options.audio.iter().try_for_each(|audio| refuse_same_file(audio, output))?;
        match system {
            AnySystem::Composite(system) => {
                composite(job, input, system, Destination::File(output, format))
            }
            AnySystem::Link(link) => {
                link::encode(job, input, link, Destination::File(output, format))
            }
        }
    })
}

fn composite(
    job: &Job<'_>,
    input: Input,
    system: System,
    to: Destination<'_, SignalFrame>,
) -> Result<u64> {
    let runs_free = !system.subcarrier_is_tied() && system.colour != Colour::Secam;
    match system.enhancement {
        Enhancement::None if job.options.progressive || runs_free => {
            rgb::encode(job, input, system, to)
        }
        Enhancement::None => plain::encode(job, input, system, to),
        Enhancement::ColourPlus | Enhancement::Palplus => palplus::encode(job, input, system, to),
        Enhancement::Edtv2 => edtv2::encode(job, input, system, to),
        _ => bail!("{} has no encoder", system.title),
    }
}
