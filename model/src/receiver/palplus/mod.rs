//! The PALplus receiver. It stores each frame as it comes, and decodes it while the next does.

mod colour_plus;
mod helper;
mod recorder;
mod rows;

use widecast_spec::palplus::Coefficients;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::palplus::{OUTPUT_BEAT, TURN_BEATS};
use widecast_spec::receiver::program::{Kind, TURNS};
use widecast_spec::system::System;

use self::recorder::Recorder;
use self::rows::{Row, RowDecoder};
use super::{FrontEnd, Sample};

/// One sample of the picture: luma, with Cb at an even column and Cr at an odd one.
#[derive(Clone, Copy, Debug)]
pub struct Pixel {
    pub row: u16,
    pub column: u16,
    pub y: i16,
    pub c: i16,
    pub framing: Framing,
}

/// What holds for a whole frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Framing {
    /// The word that it is decoded by. Where none is in force, that is the default one.
    pub wss: u16,
    pub progressive: bool,
}

impl Framing {
    fn bit(self, n: u32) -> bool {
        self.wss >> n & 1 == 1
    }

    fn is_film(self) -> bool {
        self.bit(4)
    }

    fn kind(self) -> Kind {
        match (self.bit(6), self.bit(5)) {
            _ if self.progressive => Kind::Plain,
            (true, _) if self.is_film() => Kind::Film,
            (true, _) => Kind::Camera,
            (false, true) => Kind::ColourPlus,
            (false, false) => Kind::Plain,
        }
    }

    /// Appendix 2: subtitles in the black bands have overwritten the helper.
    fn has_subtitles_outside(self) -> bool {
        self.bit(10) && !self.bit(9)
    }
}

/// A frame that is coming out.
struct Playing {
    framing: Framing,
    /// What each turn makes.
    rows: Vec<Option<Row>>,
    beat: usize,
}

pub struct PalplusReceiver {
    /// These two are taken as each frame ends.
    pub use_helper: bool,
    pub default_wss: u16,
    front_end: FrontEnd,
    recorder: Recorder,
    decoder: RowDecoder,
    playing: Option<Playing>,
    /// The decoder has a beat at every other ADC sample.
    odd: bool,
}

impl PalplusReceiver {
    pub fn new(tables: &Coefficients) -> Self {
        Self {
            use_helper: true,
            default_wss: 0,
            front_end: FrontEnd::new(&System::PAL),
            recorder: Recorder::new(),
            decoder: RowDecoder::new(tables),
            playing: None,
            odd: false,
        }
    }

    /// Takes 12-bit codes. For each, `each` gets its place, what the front end gives and what comes out.
    pub fn push(
        &mut self,
        codes: &[u16],
        mut each: impl FnMut(usize, Option<Sample>, Option<Pixel>),
    ) {
        self.front_end.push(codes, |beat, sample| {
            let (busy, mut pixel) = (self.playing.is_some(), None);
            if let Some(playing) = self.playing.as_mut().filter(|_| self.odd) {
                let column = (playing.beat % TURN_BEATS).wrapping_sub(OUTPUT_BEAT);
                let row = playing.rows[playing.beat / TURN_BEATS].as_ref();
                pixel = row.filter(|_| column < PICTURE_WIDTH).map(|(row, samples)| {
                    let ([y, c], framing) = (samples[column], playing.framing);
                    Pixel { row: *row as u16, column: column as u16, y, c, framing }
                });
                playing.beat += 1;
                self.playing.take_if(|playing| playing.beat == TURNS * TURN_BEATS);
            }
            self.odd = !self.odd;
            // A frame that comes too soon after the last is dropped.
            if let Some(sample) = sample.filter(|sample| self.recorder.push(sample) && !busy) {
                let wss = self.recorder.wss.word.unwrap_or(self.default_wss);
                let framing = Framing { wss, progressive: sample.progressive };
                let helper = self.use_helper && !framing.has_subtitles_outside();
                let rows = self.decoder.decode(&self.recorder.frame, &sample, framing, helper);
                self.playing = Some(Playing { framing, rows, beat: 0 });
            }
            each(beat, sample, pixel);
        });
    }
}
