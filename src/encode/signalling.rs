//! From the options and each picture to the words on the signalling lines.

use std::collections::HashSet;
use std::iter;

use anyhow::{Result, bail, ensure};
use widecast_media::fit::{Fitted, Framed};
use widecast_media::source::Shape;
use widecast_model::ntsc::Signalling as Words;
use widecast_spec::id1::{CopyControl, Copying};
use widecast_spec::palplus::Mode;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::{Aspect, OpenSubtitles};
use widecast_spec::{id1, wss525, wss625};

use super::framing::Framer;
use super::interlace::moves_between_fields;
use super::job::Job;
use super::options::Word;
use super::raw;
use crate::monitor::WarningKind;

/// A picture on its way to an encoder.
pub(super) struct Shot {
    pub framed: Framed,
    /// The code that it is to be sent under.
    pub code: Aspect,
    /// Whether its fields were seen to show different moments.
    pub is_video: bool,
}

/// With `film`, an interlaced picture is compared with the next, to see if it is one.
pub(super) fn shots(
    pictures: Fitted,
    framer: Framer,
    film: bool,
) -> impl Iterator<Item = Result<Shot>> + Send {
    let mut pictures = pictures.framed_by(move |shape| framer.framing(shape));
    let (mut pictures, mut is_video) =
        (iter::from_fn(move || pictures.next_framed()).peekable(), false);
    iter::from_fn(move || {
        Some(pictures.next()?.map(|framed| {
            if !(film && framed.is_interlaced) {
                is_video = false;
            } else if let Some(Ok(next)) = pictures.peek() {
                is_video = moves_between_fields(&framed.picture.y, &next.picture.y);
            }
            Shot { code: framer.code(&framed.shape), framed, is_video }
        }))
    })
}

/// What a link's own signalling said, as the flags of 625 lines and as ID-1's.
fn carried(shape: &Shape) -> (wss625::Flags, Option<CopyControl>) {
    match (shape.word, shape.raster) {
        (Some(word), Some(Standard::Lines625)) => {
            let flags = wss625::Flags::from_word(word).unwrap_or_default();
            let never = CopyControl { copying: Copying::Never, ..Default::default() };
            (flags, flags.copy_restricted.then_some(never))
        }
        (Some(payload), _) => {
            let control = id1::Flags::from_payload(payload).copy_control;
            let limited =
                control.is_some_and(|it| matches!(it.copying, Copying::Once | Copying::Never));
            (
                wss625::Flags {
                    copyright: limited,
                    copy_restricted: limited,
                    ..Default::default()
                },
                control,
            )
        }
        _ => Default::default(),
    }
}

/// Makes the words for each picture, and warns once of each thing that they cannot say.
pub(super) struct Signaller<'a> {
    job: &'a Job<'a>,
    said: HashSet<String>,
}

impl<'a> Signaller<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self { job, said: HashSet::new() }
    }

    pub fn warn(&mut self, message: String) {
        if self.said.insert(message.clone()) {
            self.job.reporter.warn(WarningKind::Signalling, message);
        }
    }

    /// A picture's code, with a warning if the picture had to be left in another shape.
    pub fn aspect(&mut self, Shot { framed, code, .. }: &Shot) -> Aspect {
        // Bars and the like suit a raster of any shape.
        let matters = !self.job.is_shapeless || framed.is_letterbox();
        let Some(own) = framed.misfit().filter(|_| matters) else { return *code };
        let (input, framing) = (&self.job.input_name, framed.framing);
        self.warn(format!(
            "{input} is {own} and of the raster's own size, so it is sent as it is, where {framing} is \
             expected (BT.1119 table 2); --source-aspect says what it is, and has it converted"
        ));
        *code
    }

    /// The word for line 23. `coding` has what the system itself decides: Colour Plus and helper.
    pub fn wss625(&mut self, shot: &Shot, coding: wss625::Flags) -> Result<Option<u16>> {
        let (options, (came, _)) = (self.job.options, carried(&shot.framed.shape));
        let aspect = self.aspect(shot);
        let open_subtitles = match (options.open_subtitles, came.open_subtitles) {
            (OpenSubtitles::None, OpenSubtitles::OutsidePicture)
                if coding.helper || !shot.framed.is_unmoved =>
            {
                let input = &self.job.input_name;
                self.warn(format!("{input} has subtitles outside its picture, which are lost"));
                OpenSubtitles::None
            }
            (OpenSubtitles::None, OpenSubtitles::Reserved) => OpenSubtitles::None,
            (OpenSubtitles::None, own) | (own, _) => own,
        };
        let flags = wss625::Flags {
            aspect,
            film_mode: options.mode == Mode::Film && !shot.is_video || came.film_mode,
            teletext_subtitles: options.teletext_subtitles || came.teletext_subtitles,
            open_subtitles,
            surround_sound: options.surround || came.surround_sound,
            copyright: options.copyright || came.copyright,
            copy_restricted: options.copy_restricted || came.copy_restricted,
            ..coding
        };
        if shot.is_video {
            let is_cleared = options.wss == Word::Auto && !(coding.helper || coding.colour_plus);
            self.warn(format!(
                "{} moves between the fields of a frame, so it is not film (BT.1119 table 4, note 1); {}",
                self.job.input_name,
                if is_cleared { "such frames are signalled as camera" } else { "use camera mode" }
            ));
        }
        match options.wss {
            Word::Auto => Ok(Some(flags.word()?)),
            Word::Off if coding.helper || coding.colour_plus => {
                self.warn(
                    "with --wss off, receivers will take this for plain PAL (BT.1197 3.5)".into(),
                );
                Ok(None)
            }
            given => {
                self.raw(given, "--wss", wss625::WORD_BITS, |word| raw::faults625(word, flags))
            }
        }
    }

    /// The words for lines 22 and 20. `helpers` has those that are sent.
    pub fn wss525(
        &mut self,
        aspect: Aspect,
        source: &Shape,
        helpers: wss525::Flags,
    ) -> Result<Words> {
        let options = self.job.options;
        let shape = match aspect {
            Aspect::Full4x3 => id1::Shape::Full4x3,
            Aspect::Full16x9 => id1::Shape::Squeezed16x9,
            Aspect::Letterbox16x9 => id1::Shape::Letterbox,
            aspect => bail!(
                "525-line signalling has no code for {aspect}: use --aspect 4:3, 16:9-letterbox or 16:9 (BT.1119 Annex 2, table 8)"
            ),
        };
        let station = [1, 2].map(|bit| options.station_bits & bit != 0);
        let flags = wss525::Flags { letterbox: shape == id1::Shape::Letterbox, station, ..helpers };
        let wss = match options.wss {
            Word::Auto => Some(flags.word()?),
            Word::Off if flags.vt || flags.vh || flags.hh => {
                self.warn("with --wss off, receivers will take this for plain NTSC (BT.1119 Annex 2, table 8)".into());
                None
            }
            given => {
                self.raw(given, "--wss", wss525::WORD_BITS, |word| raw::faults525(word, flags))?
            }
        };
        Ok(Words { wss, id1: self.id1(source, shape, wss.is_some())? })
    }

    /// ID-1, if it is `wanted` or has something to say about copying.
    pub fn id1(&mut self, source: &Shape, shape: id1::Shape, wanted: bool) -> Result<Option<u16>> {
        let (options, (_, came)) = (self.job.options, carried(source));
        let given = options.cgms.map(|copying| CopyControl { copying, ..Default::default() });
        let flags = id1::Flags { shape, copy_control: given.or(came) };
        match options.id1 {
            Word::Auto => Ok((wanted || flags.copy_control.is_some()).then(|| flags.payload())),
            given => self.raw(given, "--id1", id1::PAYLOAD_BITS, |_| Vec::new()),
        }
    }

    /// A raw word is for testing receivers, so only its length can be wrong. The rest is a warning.
    fn raw(
        &mut self,
        given: Word,
        option: &str,
        bits: usize,
        faults: impl Fn(u16) -> Vec<String>,
    ) -> Result<Option<u16>> {
        let Word::Raw(word) = given else { return Ok(None) };
        ensure!(word >> bits == 0, "{option} {word:#06x} has more than {bits} bits");
        let faults = faults(word).join(", and ");
        if !faults.is_empty() {
            self.warn(format!("{option} {word:#06x} is sent as given, but {faults}"));
        }
        Ok(Some(word))
    }
}
