//! The whole encoder: figure 1.

use widecast_spec::levels::{CODE_MAX, CODE_MIN, FRACTION_BITS, Levels};
use widecast_spec::pal::Gains;
use widecast_spec::palplus::reference::{self, BURST_LINE, GHOST_LINE, WHITE_LINE};
use widecast_spec::palplus::{
    Coefficients, Format, HELPER_ROWS, Mode, SETTLING_FRAMES, Settings, helper_line,
};
use widecast_spec::picture::{Picture, Plane, SignalFrame};
use widecast_spec::system::System;
use widecast_spec::wss625;

use super::colour_plus::{ColourPlus, Row};
use super::helper::HelperEncoder;
use super::{LINE_SAMPLES, STANDARD, motion, qmf, to_whole_codes};
use crate::blanking::Blanking;
use crate::codec::{Codec, Reach, Window};
use crate::component::{CHROMA_FILTER, ComponentLine, on_line};
use crate::dsp::Line;
use crate::pal::Carrier;
use crate::signalling::add_wss625;

const GAINS: Gains = Gains::of(&System::PALPLUS);

const PICTURE_RANGE: [i16; 2] = [CODE_MIN - Levels::PAL.blanking, CODE_MAX - Levels::PAL.blanking];

/// The settings of every frame of a clip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    first: Settings,
    /// In order of their frames.
    changes: Vec<(u64, Settings)>,
}

impl From<Settings> for Schedule {
    fn from(first: Settings) -> Self {
        Self { first, changes: Vec::new() }
    }
}

impl Schedule {
    /// Uses other settings from `frame` until the next change.
    pub fn change(mut self, frame: u64, settings: Settings) -> Self {
        let place = self.changes.partition_point(|&(at, _)| at <= frame);
        self.changes.insert(place, (frame, settings));
        self
    }

    pub fn at(&self, frame: u64) -> Settings {
        let past = &self.changes[..self.changes.partition_point(|&(at, _)| at <= frame)];
        past.last().map_or(self.first, |&(_, settings)| settings)
    }

    /// Whether a receiver may not yet have noticed a change in some part of the settings.
    pub fn settling<T: PartialEq>(&self, frame: u64, part: impl Fn(Settings) -> T) -> bool {
        (frame.saturating_sub(SETTLING_FRAMES)..frame)
            .any(|f| part(self.at(f)) != part(self.at(frame)))
    }
}

/// Encodes 16:9 BT.601 pictures as PALplus, or any pictures with Colour Plus alone.
///
/// As Appendix 4 advises, the helper is black for eight frames after a change of mode, and the
/// whole picture after a change of format.
pub struct PalplusEncoder {
    tables: Coefficients,
    schedule: Schedule,
    helper: HelperEncoder,
    blanking: Blanking,
    white_line: Vec<i16>,
    /// In even and odd frames.
    ghost_lines: [Vec<i16>; 2],
}

/// A frame that waits for its motion levels.
pub struct Prepared {
    picture: ColourPlus,
    helper: Plane,
}

impl PalplusEncoder {
    pub fn new(tables: &Coefficients, schedule: impl Into<Schedule>) -> Self {
        let (pedestal, chirp) = (reference::ghost_pedestal(), reference::ghost_chirp());
        let ghost_line =
            |sign: i16| pedestal.iter().zip(&chirp).map(|(p, c)| p + sign * c).collect();
        Self {
            tables: tables.clone(),
            schedule: schedule.into(),
            helper: HelperEncoder::new(tables),
            blanking: Blanking::new(&System::PALPLUS),
            white_line: reference::white_line(),
            ghost_lines: [1, -1].map(ghost_line),
        }
    }

    /// Completes a line.
    fn send(&self, settings: Settings, frame: &mut SignalFrame, line: usize, video: Video) {
        let carrier = Carrier::in_order(frame.colour_frame, line);
        let mut inserted =
            carrier.burst(GAINS, &self.blanking.line(line).burst[frame.colour_frame % 2]);
        let mut insert = |codes: &[i16]| {
            inserted
                .iter_mut()
                .zip(codes)
                .for_each(|(level, code)| *level += code << FRACTION_BITS);
        };
        match (line, settings.wss) {
            (WHITE_LINE, _) if settings.format == Format::Letterbox => insert(&self.white_line),
            (GHOST_LINE, _) if settings.ghost_reference => {
                insert(&self.ghost_lines[frame.colour_frame % 2])
            }
            (wss625::LINE, Some(word)) => add_wss625(word, &mut inserted),
            _ => {}
        }
        let video = match video {
            Video::Black => Line::filled(LINE_SAMPLES, 0),
            Video::Picture(row) => {
                let mut video = carrier.video(GAINS, &lay_out(row));
                to_whole_codes(&mut video, PICTURE_RANGE);
                video
            }
            Video::Helper(row) => self.helper.line(settings.mode, row, &carrier),
            Video::Reference => self.helper.reference(&carrier),
        };
        self.blanking.compose(line, &video, &inserted, frame.line_mut(line));
    }
}

enum Video<'a> {
    Black,
    Picture(&'a Row),
    Helper(&'a [i16]),
    Reference,
}

/// Lays a row out on its line, with chroma interpolated as for plain PAL.
fn lay_out(Row { y, chroma: [cb, cr] }: &Row) -> ComponentLine {
    let chroma = |row| on_line(STANDARD, |out| CHROMA_FILTER.fill(row, out));
    ComponentLine {
        y: on_line(STANDARD, |out| out.copy_from_slice(y)),
        cb: chroma(cb),
        cr: chroma(cr),
    }
}

impl Codec for PalplusEncoder {
    type Input = Picture;
    type Prepared = Prepared;
    type Output = SignalFrame;

    fn reach(&self) -> Reach {
        Reach { past: 2, future: 0 }
    }

    fn prepare(&self, index: u64, picture: Picture) -> Prepared {
        let Settings { format, mode, .. } = self.schedule.at(index);
        let qmf::Bands { y, chroma, helper } = qmf::analyse(&self.tables, format, mode, &picture);
        Prepared { picture: ColourPlus::new(&self.tables, y, chroma), helper }
    }

    fn finish(&self, index: u64, window: &Window<'_, Prepared>) -> SignalFrame {
        self.signalled(index, window, self.schedule.at(index).wss)
    }
}

impl PalplusEncoder {
    /// [`Codec::finish`], with another word than the schedule's.
    #[doc(hidden)]
    pub fn signalled(
        &self,
        index: u64,
        window: &Window<'_, Prepared>,
        wss: Option<u16>,
    ) -> SignalFrame {
        let settings = Settings { wss, ..self.schedule.at(index) };
        let Prepared { picture, helper } = window.current();
        let Settings { format, mode, .. } = settings;
        let mut frame = SignalFrame::blank(STANDARD, index);
        let mut unsent = [true; STANDARD.lines() + 1];
        let mut send = |line: usize, video: Video<'_>| {
            if std::mem::take(&mut unsent[line]) {
                self.send(settings, &mut frame, line, video);
            }
        };
        let black = self.schedule.settling(index, |settings| settings.format);
        if !black {
            let before = |offset| window.at(offset).filter(|_| mode == Mode::Camera);
            let before = [-1, -2].map(|offset| Some(&before(offset)?.picture.colours));
            let levels = motion::levels(&self.tables, &picture.colours, before);
            picture.finish(&self.tables, &levels, |number, row| {
                send(format.line(number), Video::Picture(row));
            });
        }
        if format == Format::Letterbox {
            send(BURST_LINE, Video::Reference);
            if !black && !self.schedule.settling(index, |settings| settings.mode) {
                for row in 0..HELPER_ROWS {
                    send(helper_line(row), Video::Helper(helper.row(row)));
                }
            }
        }
        (1..=STANDARD.lines()).for_each(|line| send(line, Video::Black));
        frame
    }
}
