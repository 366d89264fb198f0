//! A composite signal or a studio link to pictures.

mod composite;
mod dominance;
mod film;
mod hardware;
mod link;
mod sound;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use smart_default::SmartDefault;
use widecast_spec::palplus::Coefficients;
use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;
use widecast_spec::studio::link::Depth;
use widecast_spec::system::Enhancement;
use widecast_spec::wss625::Aspect;

use crate::engine::Engine;
use crate::monitor::{Monitor, Outcome};
use crate::recording::Recording;
use crate::systems::AnySystem;

/// What decodes a composite signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoder {
    /// Software, which may look ahead.
    #[default]
    Standard,
    /// The receiver that an FPGA would have, from an ADC's codes. It finds levels, sync and burst for
    /// itself, and its frames are black until it has.
    Hardware,
    /// Slower software, which follows motion.
    Best,
}

/// The options of the `decode` command.
#[derive(Clone, Debug, SmartDefault)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// Decodes every frame as this system. Otherwise each is decoded as it is signalled.
    pub system: Option<AnySystem>,
    /// The first frame to give, counting whole frames from 0.
    pub start: u64,
    /// How many to give. Otherwise all.
    pub frames: Option<u64>,
    /// The bits of each sample in a file. Pictures in memory have ten.
    #[default(Depth::Eight)]
    pub depth: Depth,
    /// Leaves the helpers of PALplus and EDTV-II out.
    pub no_helper: bool,
    /// Shows every frame as a 16:9 screen would: crops letterboxes, and puts 4:3 between bars.
    pub wide_screen: bool,
    /// The aspect of frames that have no signalling. Otherwise a `.tbc` sidecar's, or 4:3.
    pub default_aspect: Option<Aspect>,
    /// PALplus and EDTV-II tables in the place of the built-in ones.
    pub coefficients: Option<Coefficients>,
    /// Multiplies the saturation, from 0 to 8.
    #[default(1.0)]
    pub chroma_gain: f64,
    /// Turns every hue from U towards V, by up to 360 degrees either way.
    pub chroma_phase_degrees: f64,
    /// Gives the luminance alone, with the colour separated from it and left out.
    pub luma_only: bool,
    /// Leaves in the echoes that a ghost-cancellation reference shows.
    pub keep_echoes: bool,
    /// Leaves the noise in plain PAL and NTSC. Otherwise it is reduced as far as the blanking shows it.
    pub keep_noise: bool,
    /// A WAV file to write, with the sound that a studio link carries or a composite signal has.
    pub audio: Option<PathBuf>,
    /// A file of sound for a composite signal's film. Otherwise any that lies beside the signal.
    pub sound: Option<PathBuf>,
    /// Leaves the sound that lies beside the signal out of the film.
    pub no_sound: bool,
    /// Shows 16 lines of each field's blanking above a composite signal's pictures.
    pub blanking_lines: bool,
    /// Makes each frame of a composite signal from a second field and the first field after it.
    /// The pictures then show their odd rows first.
    pub swap_fields: bool,
    pub decoder: Decoder,
    /// What runs the hardware decoder. Any but the model implies that decoder.
    pub engine: Engine,
    /// The depth of its ADC.
    #[default(10)]
    pub adc_bits: u32,
    /// Traces a hardware engine into this VCD or `.fst`, with save files for GTKWave and Surfer beside it.
    pub vcd: Option<PathBuf>,
    /// The lines to trace, as they reach the ADC, from line 1 of the first frame that is given.
    #[default(19..=26)]
    pub vcd_lines: RangeInclusive<usize>,
    /// Globs for the signals or scopes to trace. Otherwise all.
    pub vcd_signals: Vec<String>,
    pub monitor: Monitor,
}

impl DecodeOptions {
    pub const CHROMA_GAINS: RangeInclusive<f64> = 0.0..=8.0;
    pub const CHROMA_PHASES_DEGREES: RangeInclusive<f64> = -360.0..=360.0;
    pub const ADC_BITS: RangeInclusive<u32> = 8..=12;

    fn is_hardware(&self) -> bool {
        self.decoder == Decoder::Hardware || self.engine != Engine::Model
    }

    pub(crate) fn front_end(&self) -> widecast_capture::Options {
        let mut options = widecast_capture::Options::default();
        // An enhancement is never forced on a signal of another colour system.
        if let Some(AnySystem::Composite(row)) = self.system {
            options.colour = (row.enhancement == Enhancement::None).then_some(row);
        }
        options.keep_echoes = self.keep_echoes;
        options.keep_samples = self.is_hardware();
        options
    }

    fn check(&self, input: &Recording) -> Result<()> {
        ensure!(Self::ADC_BITS.contains(&self.adc_bits), "--adc-bits must be from 8 to 12");
        ensure!(
            self.vcd.is_none() || self.engine != Engine::Model,
            "--vcd traces hardware, so it needs --engine rtl or --engine netlist"
        );
        let (first, last) = (*self.vcd_lines.start(), *self.vcd_lines.end());
        ensure!(
            (1..=last).contains(&first) && u32::try_from(last).is_ok(),
            "--vcd-lines counts from 1, in order"
        );
        ensure!(
            !(self.is_hardware() && input.is_link()),
            "{} is component video, and the hardware decoder takes composite",
            input.path.display()
        );
        self.vcd.iter().try_for_each(|vcd| input.refuse_as_output(vcd))?;
        for (flag, value, range) in [
            ("--chroma-gain", self.chroma_gain, Self::CHROMA_GAINS),
            ("--chroma-phase", self.chroma_phase_degrees, Self::CHROMA_PHASES_DEGREES),
        ] {
            ensure!(
                range.contains(&value),
                "{flag} must be from {} to {}",
                range.start(),
                range.end()
            );
        }
        Ok(())
    }

    fn adjust_chroma(&self, picture: &mut Picture) {
        let gain = if self.luma_only { 0.0 } else { self.chroma_gain };
        widecast_capture::decode::adjust_chroma(picture, gain, self.chroma_phase_degrees);
    }
}

/// The pictures of one frame period.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// Whole frames before it in the recording.
    pub index: u64,
    /// One interlaced picture, or two progressive ones.
    pub pictures: Vec<Picture>,
    /// How they are framed.
    pub aspect: Aspect,
    /// What the frame was decoded as.
    pub system: AnySystem,
}

/// Decodes a signal, and hands `each` its frames in order. Gives their number.
pub fn decode(
    input: impl Into<Recording>,
    options: &DecodeOptions,
    each: impl FnMut(Decoded) -> Result<()> + Send,
) -> Result<Outcome<u64>> {
    let input = input.into();
    options.check(&input)?;
    options.monitor.watch(|reporter| match input.link() {
        Some(format) => link::to_caller(&input.path, format, options, reporter, each),
        None => composite::to_caller(&input, options, reporter, each),
    })
}

/// Decodes to a file, which appears whole or not at all. Gives the number of frames.
///
/// The extension says what to write: `.y4m`, `.png` for one frame, `.wav` for the sound alone,
/// or any container that ffmpeg writes. `-` is Y4M on standard output.
pub fn decode_file(
    input: impl Into<Recording>,
    output: impl AsRef<Path>,
    options: &DecodeOptions,
) -> Result<Outcome<u64>> {
    let (input, output) = (input.into(), output.as_ref());
    options.check(&input)?;
    options.monitor.watch(|reporter| match input.link() {
        Some(format) => link::to_file(&input.path, format, output, options, reporter),
        None => film::write(&input, output, options, reporter),
    })
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn duration_s(standard: Standard, frames: u64) -> f64 {
    let (count, seconds) = standard.frame_rate();
    frames as f64 * f64::from(seconds) / f64::from(count)
}

/// The warning for a file whose pictures take another shape.
fn change_of_shape(name: &str, shape: &str, index: u64) -> String {
    format!(
        "{name}: the picture changes to {shape} at frame {index}, and a file has one shape; \
         --wide-screen gives every frame its true shape"
    )
}
