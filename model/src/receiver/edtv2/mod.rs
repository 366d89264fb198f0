//! The EDTV-II receiver. It stores each frame as it comes, and decodes it while the next does.

mod frames;
mod helpers;
mod identification;
mod recorder;
mod rows;
mod separation;
mod synthesis;

use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::id1::{Flags, Shape};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::edtv2::program::{OUTPUT_BEAT, TURN_BEATS, TURNS};
use widecast_spec::system::System;
use widecast_spec::wss525::VT_BIT;
use widecast_spec::wss625::Aspect;

use self::frames::{FrameDecoder, Row};
use self::recorder::Recorder;
use super::{FrontEnd, Sample};

fn is_letterbox_with_helper(wss: u16) -> bool {
    wss & 1 == 1 && wss >> VT_BIT & 7 != 0
}

/// One sample of a picture: luma, with Cb at an even column and Cr at an odd one.
#[derive(Clone, Copy, Debug)]
pub struct WidePixel {
    pub row: u16,
    pub column: u16,
    pub y: i16,
    pub c: i16,
    /// It is of the picture for the second field.
    pub second: bool,
    pub framing: WideFraming,
}

/// What holds for a whole frame.
#[derive(Clone, Copy, Debug)]
pub struct WideFraming {
    /// The word that it is decoded by. Where none is in force, that is the default one.
    pub wss: u16,
    /// It is EDTV-II, and gives a picture for each field.
    pub paired: bool,
    pub progressive: bool,
    pub aspect: Aspect,
}

/// A frame that is coming out.
struct Playing {
    framing: WideFraming,
    /// What each turn makes.
    rows: Vec<Option<Row>>,
    beat: usize,
}

pub struct Edtv2Receiver {
    /// This is taken as each frame ends, and the word as its picture starts.
    pub use_helper: bool,
    pub default_wss: u16,
    front_end: FrontEnd,
    recorder: Recorder,
    decoder: FrameDecoder,
    playing: Option<Playing>,
    /// The decoder has a beat at every other ADC sample, and each of the two gives one picture's.
    odd: bool,
}

impl Edtv2Receiver {
    pub fn new(guesses: &Guesses) -> Self {
        Self {
            use_helper: true,
            default_wss: 0,
            front_end: FrontEnd::new(&System::NTSC_J),
            recorder: Recorder::new(),
            decoder: FrameDecoder::new(guesses),
            playing: None,
            odd: false,
        }
    }

    /// Takes 12-bit codes. For each, `each` gets its place, what the front end gives and what comes out.
    pub fn push(
        &mut self,
        codes: &[u16],
        mut each: impl FnMut(usize, Option<Sample>, Option<WidePixel>),
    ) {
        self.front_end.push(codes, |beat, sample| {
            let (busy, second, mut pixel) = (self.playing.is_some(), self.odd, None);
            if let Some(playing) = &mut self.playing {
                let column = (playing.beat % TURN_BEATS).wrapping_sub(OUTPUT_BEAT);
                let row = playing.rows[playing.beat / TURN_BEATS].as_ref();
                pixel = row.filter(|_| column < PICTURE_WIDTH).and_then(|(row, pictures)| {
                    let ([y, c], framing) =
                        (pictures.get(usize::from(second))?[column], playing.framing);
                    Some(WidePixel {
                        row: *row as u16,
                        column: column as u16,
                        y,
                        c,
                        second,
                        framing,
                    })
                });
                playing.beat += usize::from(second);
                self.playing.take_if(|playing| playing.beat == TURNS * TURN_BEATS);
            }
            self.odd = !self.odd;
            // A frame that comes too soon after the last is dropped.
            let whole = |sample: &Sample| self.recorder.push(sample, self.default_wss) && !busy;
            if let Some(sample) = sample.filter(whole) {
                let rows = self.decoder.decode(&self.recorder, &sample, self.use_helper);
                self.playing =
                    Some(Playing { framing: framing(&self.recorder, &sample), rows, beat: 0 });
            }
            each(beat, sample, pixel);
        });
    }
}

fn framing(recorder: &Recorder, last: &Sample) -> WideFraming {
    let (wss, paired) = (recorder.wss, recorder.wide);
    let aspect = match recorder.id1.word.map(|payload| Flags::from_payload(payload).shape) {
        _ if paired => Aspect::Full16x9,
        _ if wss & 1 == 1 => Aspect::Letterbox16x9,
        Some(Shape::Letterbox) => Aspect::Letterbox16x9,
        Some(Shape::Squeezed16x9) => Aspect::Full16x9,
        _ => Aspect::Full4x3,
    };
    WideFraming { wss, paired, progressive: last.progressive && !paired, aspect }
}
