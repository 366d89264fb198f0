//! `widecast decode`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use widecast::{AnySystem, Aspect, DecodeOptions, Decoder, Depth, Engine};
use widecast_host::output::refuse_same_file;

use super::arguments::{Input, Span, number};
use crate::commands::choices::{EngineName, depth, one_of};
use crate::commands::waveform::{Waveform, line_range};
use crate::commands::{progress, tables};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// .y4m, .png (one frame), .wav (the sound alone), - for Y4M on standard output, or any container that ffmpeg writes
    #[arg(short, long)]
    output: PathBuf,
    /// Decode every frame as this system [default: as its burst and signalling say]
    #[arg(long, value_parser = one_of(AnySystem::all(), AnySystem::name))]
    system: Option<AnySystem>,
    /// Bits in each output sample
    #[arg(long, default_value = "8", value_parser = depth())]
    depth: Depth,
    /// Leave the helpers of PALplus and EDTV-II out, to see what they add
    #[arg(long)]
    no_helper: bool,
    /// Show every frame as a 16:9 screen would: crop letterboxes, and put 4:3 between black bars
    #[arg(long)]
    wide_screen: bool,
    /// The aspect of frames that have no signalling [default: 4:3, or a .tbc sidecar's]
    #[arg(long, value_name = "ASPECT", value_parser = one_of(Aspect::ALL, Aspect::name))]
    default_aspect: Option<Aspect>,
    /// PALplus filters and companders, or guesses about EDTV-II, to use in place of the built-in ones
    #[arg(long, value_name = "FILE")]
    coefficients: Option<PathBuf>,
    /// Multiply the saturation
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = number(DecodeOptions::CHROMA_GAINS))]
    chroma_gain: f64,
    /// Turn every hue, anticlockwise on a vectorscope
    #[arg(long, value_name = "DEGREES", default_value = "0", allow_negative_numbers = true, value_parser = number(DecodeOptions::CHROMA_PHASES_DEGREES))]
    chroma_phase: f64,
    /// Write the luminance alone, in black and white
    #[arg(long)]
    luma_only: bool,
    /// Leave in the echoes that a ghost-cancellation reference shows
    #[arg(long)]
    keep_echoes: bool,
    /// Leave the noise in plain PAL and NTSC [default: reduce as much as the blanking shows]
    #[arg(long)]
    keep_noise: bool,
    /// Also write the sound that a .656 or .sdi input carries, or that goes with a composite one
    #[arg(long, value_name = "FILE.wav")]
    audio: Option<PathBuf>,
    /// Sound to put in the film [default: NAME.pcm or NAME_audio_0.wav beside the input]
    #[arg(long, value_name = "FILE")]
    sound: Option<PathBuf>,
    /// Leave the sound that lies beside the input out of the film
    #[arg(long, conflicts_with = "sound")]
    no_sound: bool,
    /// Show 16 lines of each field's blanking above the picture, which makes 608 or 512 rows
    #[arg(long, alias = "vbi")]
    blanking_lines: bool,
    /// Swap field dominance: start each frame with a second field, and tag the film bottom field first
    #[arg(long, alias = "reverse")]
    swap_fields: bool,
    #[command(flatten)]
    span: Span,
    /// What decodes a composite signal [default: standard]
    #[arg(long, value_enum)]
    decoder: Option<DecoderName>,
    /// What runs the hardware decoder; rtl and netlist imply it. All three give the same bytes
    #[arg(long, value_enum, default_value_t = EngineName::Model)]
    engine: EngineName,
    /// The depth of the hardware decoder's ADC, from 8 to 12 [default: 10]
    #[arg(long, value_name = "N")]
    adc_bits: Option<u32>,
    #[command(flatten)]
    waveform: Waveform,
    /// The lines to trace as they reach the ADC, from line 1 of the first frame; later frames count on
    #[arg(long, value_name = "FIRST-LAST", default_value = "19-26", requires = "vcd", value_parser = line_range)]
    vcd_lines: RangeInclusive<usize>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum DecoderName {
    /// Software, which may look ahead
    Standard,
    /// Slower software, which follows motion
    Best,
    /// The FPGA receiver, from an ADC's codes at 27 MHz
    Hardware,
}

pub fn run(args: Args) -> Result<()> {
    let (input, mut options) = (args.input.recording(), DecodeOptions::default());
    let is_link = input.is_link();
    for output in args.audio.iter().chain([&args.output]) {
        args.coefficients.iter().try_for_each(|tables| refuse_same_file(tables, output))?;
    }
    options.system = args.system;
    options.start = args.span.start;
    options.frames = args.span.frames;
    options.depth = args.depth;
    options.no_helper = args.no_helper;
    options.wide_screen = args.wide_screen;
    options.default_aspect = args.default_aspect;
    options.coefficients = tables::read(args.coefficients.as_deref().filter(|_| !is_link))?;
    options.chroma_gain = args.chroma_gain;
    options.chroma_phase_degrees = args.chroma_phase;
    options.luma_only = args.luma_only;
    options.keep_echoes = args.keep_echoes;
    options.keep_noise = args.keep_noise;
    options.audio = args.audio;
    options.sound = args.sound;
    options.no_sound = args.no_sound;
    options.blanking_lines = args.blanking_lines;
    options.swap_fields = args.swap_fields;
    options.engine = args.engine.into();
    ensure!(
        args.decoder.is_none_or(|it| it == DecoderName::Hardware)
            || options.engine == Engine::Model,
        "the {} decoder is software, so it has no --engine {}",
        if args.decoder == Some(DecoderName::Best) { "best" } else { "standard" },
        options.engine
    );
    if args.decoder == Some(DecoderName::Best) {
        options.decoder = Decoder::Best;
    }
    if args.decoder == Some(DecoderName::Hardware) || options.engine != Engine::Model {
        options.decoder = Decoder::Hardware;
    }
    ensure!(
        args.adc_bits.is_none() || options.decoder == Decoder::Hardware,
        "--adc-bits is for --decoder hardware"
    );
    options.adc_bits = args.adc_bits.unwrap_or(options.adc_bits);
    options.vcd = args.waveform.vcd;
    options.vcd_signals = args.waveform.vcd_signals;
    options.vcd_lines = args.vcd_lines;
    options.monitor =
        progress::monitor(if is_link { progress::NAMED_WARNING } else { progress::WARNING });
    widecast::decode_file(input, args.output, &options).map(drop)
}
