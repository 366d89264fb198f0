//! One decoder for a whole recording, which follows the signalling from frame to frame.

mod adjust;
mod controls;
mod fields;

use std::sync::OnceLock;

use adjust::{bob, move_left};
pub use controls::adjust_chroma;
#[doc(hidden)]
pub use fields::Field;
use fields::rows_of;
use widecast_media::display::to_wide_screen;
use widecast_media::fit::Scan;
use widecast_model::codec::{Codec, Reach, Window};
use widecast_model::edtv2::{Edtv2Decoder, Pictures};
use widecast_model::palplus::{Bands, PalplusDecoder};
use widecast_model::plain::{Colour, FOLLOWED_FRAMES, PlainDecoder};
use widecast_spec::levels::C_ZERO;
use widecast_spec::ntsc::{RESAMPLE_IN, RESAMPLE_OUT, Setup};
use widecast_spec::palplus::Coefficients;
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::system::{Enhancement, Signalling, System as Row};
use widecast_spec::wss625::{Aspect, OpenSubtitles};
use widecast_spec::{id1, wss525, wss625};

use crate::frame::{ChromaGain, Frame};
use crate::front_end::Description;
use crate::lock::{colour_systems, on_raster_of, same_colour};

/// A picture that is within this many columns of its place is left there.
const UNSEEN_SHIFT: f64 = 0.05;

/// PAL, NTSC or one of their enhancements. The other colour systems count as the plain one that
/// has their lines; the table of systems tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Pal,
    PalMacp,
    Palplus,
    Ntsc,
    NtscJ,
    Edtv2,
}

impl System {
    pub const ALL: [Self; 6] =
        [Self::Pal, Self::PalMacp, Self::Palplus, Self::Ntsc, Self::NtscJ, Self::Edtv2];

    /// Its row in the table of systems.
    pub const fn row(self) -> Row {
        match self {
            Self::Pal => Row::PAL,
            Self::PalMacp => Row::PAL_MACP,
            Self::Palplus => Row::PALPLUS,
            Self::Ntsc => Row::NTSC,
            Self::NtscJ => Row::NTSC_J,
            Self::Edtv2 => Row::EDTV2,
        }
    }

    /// `None` for a row of another colour system.
    pub fn of_row(row: Row) -> Option<Self> {
        Self::ALL.into_iter().find(|system| system.row() == row)
    }

    /// As the command line spells it.
    pub const fn name(self) -> &'static str {
        self.row().name
    }

    /// As people call it.
    pub const fn title(self) -> &'static str {
        self.row().title
    }

    pub const fn standard(self) -> Standard {
        self.row().standard()
    }

    /// What a frame's signalling says it is.
    pub(crate) fn of(frame: &Frame, setup: Setup) -> Self {
        let (pal, ntsc) = (flags625(frame), flags525(frame).unwrap_or_default());
        let usual = Row::usual(frame.standard);
        let enhancement = match frame.system.signalling {
            _ if !same_colour(&frame.system, &usual) => Enhancement::None,
            Signalling::Wss625 if pal.helper => Enhancement::Palplus,
            Signalling::Wss625 if pal.colour_plus => Enhancement::ColourPlus,
            Signalling::Wss525 if ntsc.vt || ntsc.vh || ntsc.hh => Enhancement::Edtv2,
            _ => Enhancement::None,
        };
        let carried = Self::ALL.into_iter().filter(|system| {
            same_colour(&system.row(), &usual) && system.row().enhancement == enhancement
        });
        // Set-up decides only between rows that differ in nothing else.
        let best = carried.max_by_key(|system| system.row().setup == setup);
        best.expect("each signalling has its systems")
    }

    /// The row for a frame that is decoded as this.
    pub(crate) fn row_for(self, frame: &Frame) -> Row {
        let other = |row: &Row| same_colour(row, &frame.system) && !same_colour(row, &self.row());
        colour_systems(frame.standard).find(other).unwrap_or(self.row())
    }
}

fn flags625(frame: &Frame) -> wss625::Flags {
    frame.wss.word.and_then(wss625::Flags::from_word).unwrap_or_default()
}

fn flags525(frame: &Frame) -> Option<wss525::Flags> {
    frame.wss.word.and_then(wss525::Flags::from_word)
}

/// With no word to say otherwise, EDTV-II is taken to have every helper.
pub(crate) fn edtv2_flags(frame: &Frame) -> wss525::Flags {
    flags525(frame).filter(|flags| flags.letterbox).unwrap_or_else(wss525::Flags::with_every_helper)
}

impl Frame {
    /// How the transmitted picture is framed, if the signalling says.
    pub fn aspect(&self) -> Option<Aspect> {
        if self.standard == Standard::Lines625 {
            return self.wss.word.map(|_| flags625(self).aspect);
        }
        let shape = self.id1.word.map(|payload| id1::Flags::from_payload(payload).shape);
        match (flags525(self).map(|flags| flags.letterbox), shape) {
            (Some(true), _) | (_, Some(id1::Shape::Letterbox)) => Some(Aspect::Letterbox16x9),
            (_, Some(id1::Shape::Squeezed16x9)) => Some(Aspect::Full16x9),
            (Some(false), _) | (_, Some(id1::Shape::Full4x3)) => Some(Aspect::Full4x3),
            (None, _) => None,
        }
    }
}

/// What the user asks of a decoder.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Overrides the signalling, in the frames that have its colour.
    pub system: Option<System>,
    pub no_helper: bool,
    pub coefficients: Coefficients,
    /// The default mode, for frames without signalling. Otherwise a sidecar's, or 4:3.
    pub default_aspect: Option<Aspect>,
    /// Whether to apply BT.1119's rule for a 16:9 screen to every frame.
    pub wide_screen: bool,
}

/// The pictures of one frame period.
pub struct Decoded {
    /// One, or two if the decoder's scan is progressive.
    pub pictures: Vec<Picture>,
    pub system: System,
    pub aspect: Aspect,
}

type Part<C> = <C as Codec>::Prepared;

/// A frame that its own system's decoder has prepared. Exactly one of the parts is there.
pub struct Prepared {
    system: System,
    row: Row,
    colour_killed: bool,
    aspect: Aspect,
    /// Columns by which locking to the burst, and to EDTV-II's grid, moved the picture to the right.
    shift: f64,
    plain: Option<Part<PlainDecoder>>,
    /// With `plain`, for PALplus that has no Colour Plus.
    bands: Option<Bands>,
    palplus: Option<Part<PalplusDecoder>>,
    edtv2: Option<Part<Edtv2Decoder>>,
    /// A whole picture for each field.
    fields: Option<[Picture; 2]>,
    /// The first row that each field carries.
    sent_rows: [usize; 2],
}

/// Hands each frame to the decoder of its system.
pub struct Decoder {
    settings: Settings,
    standard: Standard,
    setup: Setup,
    default_aspect: Aspect,
    misplacement: [f64; 2],
    scan: Scan,
    /// For each colour system, on the capture's raster. Each is made when it is first needed.
    plain: Vec<(Row, OnceLock<PlainDecoder>)>,
    /// How many frames either way they may comb with.
    comb_frames: usize,
    follows_motion: bool,
    keeps_noise: bool,
    /// Whether a picture has only the rows of one field.
    half_height: bool,
    palplus: PalplusDecoder,
    edtv2: Edtv2Decoder,
}

impl Decoder {
    /// The scan is that of `first`, the first frame of the capture. Any system in the settings
    /// must be of the capture's standard.
    pub fn new(description: &Description, first: &Frame, settings: Settings) -> Self {
        let setup = match settings.system {
            Some(system) => system.row().setup,
            None => description.setup,
        };
        let sidecar = if description.widescreen { Aspect::Full16x9 } else { Aspect::Full4x3 };
        let system = system_of(first, &settings, setup);
        let plain = colour_systems(description.standard).map(|mut row| {
            if row.setup != Setup::None {
                row.setup = setup;
            }
            (on_raster_of(row, &description.system), OnceLock::new())
        });
        let progressive =
            description.progressive || (system == System::Edtv2 && edtv2_flags(first).vt);
        Self {
            standard: description.standard,
            setup,
            default_aspect: settings.default_aspect.unwrap_or(sidecar),
            misplacement: description.misplacement,
            scan: if progressive { Scan::Progressive } else { Scan::Interlaced },
            plain: plain.collect(),
            comb_frames: description.standard.colour_frames().max(description.system.colour_frames)
                / 2,
            follows_motion: false,
            keeps_noise: false,
            half_height: description.progressive,
            palplus: PalplusDecoder::new(&settings.coefficients, !settings.no_helper),
            edtv2: Edtv2Decoder::guessing(!settings.no_helper, &settings.coefficients.edtv2),
            settings,
        }
    }

    /// Whether the decoders follow motion, and whether they leave the noise in.
    #[doc(hidden)]
    pub fn with_care(self, follows_motion: bool, keeps_noise: bool) -> Self {
        let palplus = self.palplus.with_care(follows_motion, keeps_noise);
        let edtv2 = self.edtv2.with_care(follows_motion, keeps_noise);
        Self { follows_motion, keeps_noise, palplus, edtv2, ..self }
    }

    pub fn scan(&self) -> Scan {
        self.scan
    }

    pub(crate) fn system(&self, frame: &Frame) -> System {
        system_of(frame, &self.settings, self.setup)
    }

    /// The row of the table that a frame is decoded as.
    #[doc(hidden)]
    pub fn row(&self, frame: &Frame) -> Row {
        self.system(frame).row_for(frame)
    }

    fn plain(&self, row: &Row) -> &PlainDecoder {
        let found = self.plain.iter().find(|(known, _)| same_colour(known, row));
        let (row, decoder) = found.expect("the frame has the capture's lines");
        decoder.get_or_init(|| {
            PlainDecoder::of(*row)
                .following_motion(self.follows_motion)
                .keeping_noise(self.keeps_noise)
        })
    }

    fn prepare_plain(&self, frame: &Frame, signal: (SignalFrame, Colour)) -> Part<PlainDecoder> {
        let errors = frame.located.as_ref().and_then(|located| located.rotation.as_ref());
        let errors = errors.filter(|_| !frame.system.subcarrier_is_tied());
        let error = |line: usize| errors.map_or(0.0, |errors| errors[line - 1]);
        self.plain(&frame.system).prepare_untied(signal, error)
    }

    /// How the pictures decoded from a frame are framed.
    pub fn aspect(&self, frame: &Frame) -> Aspect {
        if self.settings.wide_screen { Aspect::Full16x9 } else { self.framing(frame) }
    }

    /// `sent` has the first row that each field carries.
    fn shaped(&self, mut decoded: Decoded, sent: [usize; 2]) -> Decoded {
        if self.settings.wide_screen && decoded.aspect != Aspect::Full16x9 {
            for picture in &mut decoded.pictures {
                *picture = to_wide_screen(picture, self.standard, self.scan, decoded.aspect);
            }
            decoded.aspect = Aspect::Full16x9;
        }
        if self.half_height {
            // The rows that were sent, and not those filled in between them.
            decoded
                .pictures
                .iter_mut()
                .zip(sent)
                .for_each(|(picture, row)| *picture = rows_of(picture, row));
        }
        decoded
    }

    /// Columns by which locking to the burst moved the picture to the right.
    fn shift(&self, frame: &Frame) -> f64 {
        let sc_h = frame.located.as_ref().and_then(|it| it.lock.burst?.sc_h_degrees).unwrap_or(0.0);
        sc_h / 360.0 * self.standard.bt601().sample_rate_hz() / frame.system.subcarrier_hz()
    }

    fn framing(&self, frame: &Frame) -> Aspect {
        let subtitles_outside = self.standard == Standard::Lines625
            && flags625(frame).open_subtitles == OpenSubtitles::OutsidePicture;
        match (self.system(frame), frame.aspect().unwrap_or(self.default_aspect)) {
            (System::Palplus | System::Edtv2, _) | (_, Aspect::Full16x9) => Aspect::Full16x9,
            // Cropping would lose them (BT.1119 Annex 1, Appendix 1, 2).
            _ if subtitles_outside => Aspect::Full4x3,
            (_, aspect) => aspect,
        }
    }
}

/// The system asked for, if the frame has its colour and raster, or else the one that is signalled.
fn system_of(frame: &Frame, settings: &Settings, setup: Setup) -> System {
    let fits = |row: Row| same_colour(&row, &frame.system) && row.raster == frame.system.raster;
    settings.system.filter(|system| fits(system.row())).unwrap_or_else(|| System::of(frame, setup))
}

/// A decoder that also gives each frame's row of the table.
#[doc(hidden)]
pub struct WithRows<'a>(pub &'a Decoder);

impl Codec for WithRows<'_> {
    type Input = Frame;
    type Prepared = Prepared;
    type Output = (Decoded, Row);

    fn reach(&self) -> Reach {
        self.0.reach()
    }

    fn prepare(&self, index: u64, frame: Frame) -> Prepared {
        self.0.prepare(index, frame)
    }

    fn finish(&self, index: u64, window: &Window<'_, Prepared>) -> Self::Output {
        (self.0.finish(index, window), window.current().row)
    }
}

impl Codec for Decoder {
    type Input = Frame;
    type Prepared = Prepared;
    type Output = Decoded;

    fn reach(&self) -> Reach {
        let enhanced = match self.standard {
            Standard::Lines625 => self.palplus.reach(),
            Standard::Lines525 => self.edtv2.reach(),
        };
        let plain = if self.follows_motion { FOLLOWED_FRAMES } else { self.comb_frames };
        Reach { past: plain.max(enhanced.past), future: plain.max(enhanced.future) }
    }

    fn prepare(&self, index: u64, frame: Frame) -> Prepared {
        let (system, aspect) = (self.system(&frame), self.framing(&frame));
        let row = system.row_for(&frame);
        let (shift, fields) = (self.shift(&frame), self.by_field(&frame));
        let sent_rows = frame.apart.as_ref().map_or([0, 1], |parts| {
            [&parts[0], &parts[parts.len() - 1]].map(|part| part.second.into())
        });
        let mut prepared = Prepared {
            system,
            row,
            colour_killed: false,
            aspect,
            shift,
            plain: None,
            bands: None,
            palplus: None,
            edtv2: None,
            fields,
            sent_rows,
        };
        if prepared.fields.is_some() {
            return prepared;
        }
        let (signal, colour) = frame.signal(ChromaGain::Automatic);
        prepared.colour_killed = colour == Colour::Killed;
        let sent = flags625(&frame);
        match system {
            System::Palplus if sent.helper && !sent.colour_plus => {
                prepared.bands = Some(self.palplus.bands(&signal, sent));
                prepared.plain = Some(self.prepare_plain(&frame, (signal, colour)));
            }
            System::Palplus | System::PalMacp => {
                let helper = system == System::Palplus;
                let flags = wss625::Flags { helper, colour_plus: true, ..sent };
                prepared.palplus = Some(self.palplus.prepare(index, (signal, flags)));
            }
            System::Edtv2 => {
                let late = frame.grid.late_samples as f64;
                prepared.shift -= late * RESAMPLE_IN as f64 / RESAMPLE_OUT as f64;
                prepared.edtv2 =
                    Some(self.edtv2.prepare_on(frame.grid, signal, edtv2_flags(&frame)));
            }
            _ => prepared.plain = Some(self.prepare_plain(&frame, (signal, colour))),
        }
        prepared
    }

    fn finish(&self, index: u64, window: &Window<'_, Prepared>) -> Decoded {
        let Prepared { system, row, colour_killed, aspect, shift, .. } = *window.current();
        let plain = window.filter_map(|p| p.plain.as_ref().filter(|_| same_colour(&p.row, &row)));
        let plain = plain.map(|window| self.plain(&row).finish(index, &window));
        let plain = plain.map(|picture| match &window.current().bands {
            Some(bands) => self.palplus.widen(&picture, bands),
            None => picture,
        });
        let palplus =
            || Some(self.palplus.finish(index, &window.filter_map(|p| p.palplus.as_ref())?));
        let edtv2 = || Some(self.edtv2.finish(index, &window.filter_map(|p| p.edtv2.as_ref())?));
        let pictures = plain.or_else(palplus).map(Pictures::Interlaced).or_else(edtv2);
        let pictures =
            pictures.or_else(|| window.current().fields.clone().map(Pictures::Progressive));
        let mut pictures = match (pictures.expect("a frame has one part"), self.scan) {
            (Pictures::Interlaced(picture), Scan::Interlaced) => vec![picture],
            (Pictures::Progressive(pictures), Scan::Progressive) => pictures.into(),
            (Pictures::Progressive([even, odd]), Scan::Interlaced) => vec![even.woven_with(&odd)],
            (Pictures::Interlaced(picture), Scan::Progressive) => {
                vec![bob(&picture, 0), bob(&picture, 1)]
            }
        };
        if colour_killed && row.enhancement != Enhancement::None {
            let planes = pictures.iter_mut().flat_map(|picture| [&mut picture.cb, &mut picture.cr]);
            planes.for_each(|plane| plane.samples_mut().fill(C_ZERO));
        }
        let (shift, slant) = (shift + self.misplacement[0], self.misplacement[1]);
        if shift.abs() > UNSEEN_SHIFT {
            pictures.iter_mut().for_each(|picture| move_left(picture, shift, slant));
        }
        self.shaped(Decoded { pictures, system, aspect }, window.current().sent_rows)
    }
}
