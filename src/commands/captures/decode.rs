//! `widecast decode`.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use widecast_capture::decode::{Decoded, Decoder, Settings};
use widecast_host::output::refuse_same_file;
use widecast_media::sink::{Layout, PictureWriter};
use widecast_model::codec::{self, Codec};
use widecast_spec::palplus::Coefficients;
use widecast_spec::wss625::Aspect;

use super::{Input, Span};
use crate::choices::one_of;
use crate::links;
use crate::systems::System;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// .y4m, .png (one frame), - for Y4M on standard output, or any container that ffmpeg writes
    #[arg(short, long)]
    output: PathBuf,
    /// Decode every frame as this system [default: as each is signalled]
    #[arg(long, value_parser = System::parser())]
    system: Option<System>,
    /// Bits in each output sample
    #[arg(long, default_value = "8", value_parser = PossibleValuesParser::new(["8", "10"]).try_map(|bits| bits.parse::<u8>()))]
    depth: u8,
    /// Leave the helpers of PALplus and EDTV-II out, to see what they add
    #[arg(long)]
    no_helper: bool,
    /// Show every frame as a 16:9 screen would: crop letterboxes, and put 4:3 between black bars
    #[arg(long)]
    wide_screen: bool,
    /// The aspect of frames that have no signalling [default: 4:3, or a .tbc sidecar's]
    #[arg(long, value_name = "ASPECT", value_parser = one_of(Aspect::ALL, Aspect::name))]
    default_aspect: Option<Aspect>,
    /// PALplus filters and companders to use in place of the built-in ones
    #[arg(long, value_name = "FILE")]
    coefficients: Option<PathBuf>,
    /// Also write the sound that a .656 or .sdi input carries
    #[arg(long, value_name = "FILE.wav")]
    audio: Option<PathBuf>,
    #[command(flatten)]
    span: Span,
}

pub fn run(args: Args) -> Result<()> {
    let (input, output) = (&args.input.path, &args.output);
    if let Some(format) = args.input.link() {
        let Args { depth, default_aspect, wide_screen, .. } = args;
        let (audio, system, frames) =
            (args.audio.as_deref(), args.system.map(System::name), args.span.range());
        let decode =
            links::Decode { output, audio, depth, frames, system, default_aspect, wide_screen };
        return decode.run(input, format);
    }
    refuse_same_file(input, output)?;
    let system = match args.system {
        Some(System::Composite(system)) => Some(system),
        _ => None,
    };
    ensure!(
        args.audio.is_none() && system.is_some() == args.system.is_some(),
        "{} is composite video, so --audio and a studio --system do not apply",
        input.display()
    );
    let settings = Settings {
        system,
        no_helper: args.no_helper,
        coefficients: args
            .coefficients
            .as_deref()
            .map(Coefficients::read)
            .transpose()?
            .unwrap_or_default(),
        default_aspect: args.default_aspect,
        wide_screen: args.wide_screen,
    };

    let (capture, progress) = args.input.open()?;
    let description = capture.description().clone();
    let (name, standard) = (&description.name, description.standard);
    if let Some(system) = system.filter(|system| system.standard() != standard) {
        let lines = standard.lines();
        return Err(anyhow!(
            "{name} has {lines} lines, so it is not {}; leave --system out",
            system.name()
        ));
    }
    let first = capture.peek().context("a capture has a frame")?;
    let decoder = Decoder::new(&description, first, settings);
    let mut wanted = args.span.range();
    let still = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    if still {
        wanted.end = wanted.start.saturating_add(1);
    }
    // Every piece of a clip has the header of the whole. A still has the shape of its own frame.
    let layout =
        Layout { standard, scan: decoder.scan(), aspect: decoder.aspect(first), depth: args.depth };
    let mut writer = if still { None } else { Some(PictureWriter::create(output, layout)?) };

    let (mut warn, mut wide) =
        (progress.warner("changes of shape"), layout.aspect == Aspect::Full16x9);
    let write = |index, Decoded { pictures, system, aspect }| {
        let writer = match &mut writer {
            Some(writer) => writer,
            None => writer.insert(PictureWriter::create(output, Layout { aspect, ..layout })?),
        };
        if wide != (aspect == Aspect::Full16x9) && !still {
            wide = !wide;
            warn(&format!(
                "{name}: the picture changes to {} ({}) at frame {index}, and a file has one shape; \
                 --wide-screen gives every frame its true shape",
                if wide { "16:9" } else { "4:3" },
                system.title(),
            ));
        }
        progress.count_frame();
        pictures
            .iter()
            .take(if still { 1 } else { 2 })
            .try_for_each(|picture| writer.write(picture))
    };
    let lead = decoder.reach().past as u64;
    codec::run(
        &decoder,
        wanted.start.saturating_sub(lead),
        args.span.frames(capture, lead),
        wanted,
        write,
    )?;
    writer.context("there are no pictures")?.finish()
}
