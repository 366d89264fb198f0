//! What a composite design should send, by the encoders' models.

use anyhow::{Result, bail};
use widecast_model::codec::{Codec, run_on_this_thread};
use widecast_model::{dac, edtv2, ntsc, pal, palplus};
use widecast_spec::control::{ASPECT, GCR, HELPERS, MODE, PRECOMBING, SETTINGS};
use widecast_spec::id1::{self, Shape};
use widecast_spec::palplus::{Coefficients, Format, Mode, Settings};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::system::{Colour, Enhancement, System};
use widecast_spec::wss625::Aspect;
use widecast_spec::{wss525, wss625};

/// The most frames before its own that a frame depends on.
const HISTORY_FRAMES: u64 = 2;
/// The board counts frames up to this, and every pattern and sequence repeats within it.
const COUNTED_FRAMES: u64 = 128;

/// A design whose settings stay as they are.
pub struct Model<'a> {
    pub system: System,
    pub coefficients: &'a Coefficients,
    /// The registers, by their addresses.
    pub settings: [u8; SETTINGS],
}

impl Model<'_> {
    /// The encoder's frames for some pictures, of which the first is frame `first` after power-up.
    pub fn encode(&self, first: u64, pictures: &[Picture]) -> Result<Vec<SignalFrame>> {
        let (system, pictures) = (self.system, pictures.iter().cloned());
        let flag = |register: usize, bit: u8| self.settings[register] >> bit & 1 == 1;
        let aspect = Aspect::ALL[usize::from(self.settings[ASPECT])];
        let letterbox = matches!(aspect, Aspect::Letterbox16x9 | Aspect::WiderLetterbox);
        let (film_mode, ghost_reference) = (flag(MODE, 0), flag(GCR, 0));
        let wss625 = wss625::Flags { aspect, film_mode, ..Default::default() };
        let id1 = |shape| Some(id1::Flags { shape, copy_control: None }.payload());
        match (system.colour, system.enhancement) {
            (Colour::Pal, Enhancement::None) => {
                run(&pal::PalEncoder::of(system, Some(wss625.word()?)), first, pictures)
            }
            (Colour::Ntsc, Enhancement::None) => {
                let shape = match aspect {
                    _ if letterbox => Shape::Letterbox,
                    Aspect::Full16x9 => Shape::Squeezed16x9,
                    _ => Shape::Full4x3,
                };
                let wss = Some(wss525::Flags { letterbox, ..Default::default() }.word()?);
                let signalling = ntsc::Signalling { wss, id1: id1(shape) };
                run(&ntsc::NtscEncoder::new(system.setup, signalling), first, pictures)
            }
            (_, Enhancement::Palplus) => {
                let settings = Settings {
                    format: if letterbox { Format::Letterbox } else { Format::FullHeight },
                    mode: if film_mode { Mode::Film } else { Mode::Camera },
                    wss: Some(
                        wss625::Flags { colour_plus: true, helper: letterbox, ..wss625 }.word()?,
                    ),
                    ghost_reference,
                };
                run(&palplus::PalplusEncoder::new(self.coefficients, settings), first, pictures)
            }
            (_, Enhancement::Edtv2) => {
                let [vt, vh, hh] = [0, 1, 2].map(|bit| flag(HELPERS, bit));
                let hh_precombed = hh && flag(PRECOMBING, 0);
                let flags = wss525::Flags {
                    letterbox: true,
                    vt,
                    vh,
                    hh,
                    hh_precombed,
                    ..Default::default()
                };
                let settings = widecast_spec::edtv2::Settings {
                    id1: id1(Shape::Letterbox),
                    ghost_reference,
                    ..widecast_spec::edtv2::Settings::new(flags)?
                };
                run(
                    &edtv2::Edtv2Encoder::guessing(settings, &self.coefficients.edtv2),
                    first,
                    pictures.map(edtv2::Pictures::Interlaced),
                )
            }
            _ => bail!("no design sends {}", system.title),
        }
    }

    /// The checksum of the frame that the `frame` register names. `picture` gives any frame's input.
    pub fn checksum(&self, frame: u8, picture: impl Fn(u64) -> Picture) -> Result<u32> {
        // The interpolator sees a little of the frames on either side.
        let index = COUNTED_FRAMES + u64::from(frame);
        let first = index - 1 - HISTORY_FRAMES;
        let frames = self.encode(first, &(first..=index + 1).map(picture).collect::<Vec<_>>())?;
        let frames = frames[HISTORY_FRAMES as usize..].iter().map(|frame| frame.codes.samples());
        let codes = dac::interpolate(&frames.collect::<Vec<_>>().concat());
        let length = codes.len() / 3;
        Ok(dac::checksum(&codes[length..2 * length], self.system.sample_clocks() / 2))
    }
}

fn run<C: Codec<Output = SignalFrame>>(
    codec: &C,
    first: u64,
    inputs: impl Iterator<Item = C::Input>,
) -> Result<Vec<SignalFrame>> {
    let mut frames = Vec::new();
    run_on_this_thread(codec, first, inputs.map(Ok), first..u64::MAX, |_, frame| {
        frames.push(frame);
        anyhow::Ok(())
    })?;
    Ok(frames)
}
