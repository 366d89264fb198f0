//! The whole encoder.

use std::sync::OnceLock;

use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::edtv2::{
    FIELD_LINES, HISTORY_FRAMES, PICTURE_LINE, PICTURE_LINES, SEGMENT_SAMPLES, SEGMENTS, Settings,
    helper_line, hh_inverted, vh_inverted,
};
use widecast_spec::ntsc::{LINE_PIXELS, carrier_inverted};
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::system::System;
use widecast_spec::wss525::CrcCircuit;

use super::Pictures;
use super::deinterlace::Source;
use super::ghost::GhostReference;
use super::horizontal::{self, Horizontal};
use super::lines::plane_of;
use super::multiplex::{self, Multiplex};
use super::vertical::{self, Rows};
use crate::blanking::Blanking;
use crate::codec::{Codec, Reach, Window};
use crate::dsp::Line;
use crate::ntsc::{Signalling, inserted_line};

const STANDARD: Standard = Standard::Lines525;

/// Encodes 16:9 pictures as EDTV-II at 4fsc.
///
/// A frame depends on the two before it. Before the start of a clip, its first two frames stand
/// in for them, so that the motion of the first is seen.
pub struct Edtv2Encoder {
    settings: Settings,
    horizontal: Horizontal,
    multiplex: Multiplex,
    crc: CrcCircuit,
    blanking: Blanking,
    ghost: Option<GhostReference>,
}

/// What a field leaves for its bands, with a row for each picture line.
struct Helper {
    /// The luminance that the gain control reads.
    references: Plane,
    /// VT and VH, before gain control.
    segments: Plane,
}

/// A frame's source, and what it hands on to the next frame.
pub struct Prepared {
    source: Source,
    references: OnceLock<Plane>,
}

impl Edtv2Encoder {
    pub fn new(settings: Settings) -> Self {
        Self::guessing(settings, &Guesses::default())
    }

    #[doc(hidden)]
    pub fn guessing(settings: Settings, guesses: &Guesses) -> Self {
        Self {
            settings,
            horizontal: Horizontal::new(guesses.hh),
            multiplex: Multiplex::new(guesses),
            crc: guesses.crc,
            blanking: Blanking::new(&System::EDTV2),
            ghost: settings.ghost_reference.then(|| GhostReference::new(guesses.ghost_reference)),
        }
    }

    /// Encodes the last of three frames in a row. The one before it had the settings `earlier`.
    #[doc(hidden)]
    pub fn encode(&self, index: u64, sources: [&Source; 3], earlier: &Settings) -> SignalFrame {
        self.encode_after(index, sources, earlier, [&OnceLock::new(), &OnceLock::new()])
    }

    /// `handed_on` is the references of the second field, in the frame before and in this one. If
    /// the former are not there in time, they are worked out again.
    fn encode_after(
        &self,
        index: u64,
        sources: [&Source; 3],
        earlier: &Settings,
        handed_on: [&OnceLock<Plane>; 2],
    ) -> SignalFrame {
        let mut frame = SignalFrame::blank(STANDARD, index);
        let (colour_frame, mut unsent) = (frame.colour_frame, [true; STANDARD.lines() + 1]);
        let mut send = |line: usize, video: &[i16]| {
            if std::mem::take(&mut unsent[line]) {
                self.send(index, line, video, &mut frame);
            }
        };
        // The second field goes first, since the next frame may be under way on another thread.
        let second = self.field(colour_frame, sources, 1, &mut send);
        let second_references = handed_on[1].get_or_init(|| second.references);
        let first = self.field(colour_frame, sources, 0, &mut send);
        if self.has_vertical_helper() {
            let before = handed_on[0].get_or_init(|| self.references(sources, earlier));
            let references = [before, &first.references, second_references];
            for (field, segments) in [first.segments, second.segments].into_iter().enumerate() {
                let [before, own] = [references[field], references[field + 1]];
                self.bands(colour_frame, field, segments, [own, before], &mut send);
            }
        }
        (1..=STANDARD.lines()).for_each(|line| send(line, &[0; LINE_PIXELS]));
        frame
    }

    fn has_vertical_helper(&self) -> bool {
        self.settings.vt || self.settings.vh
    }

    /// Sends the picture lines of a field of the last source.
    fn field(
        &self,
        colour_frame: usize,
        sources: [&Source; 3],
        field: usize,
        mut send: impl FnMut(usize, &[i16]),
    ) -> Helper {
        let mut rows = Rows::new(sources, 4 + field);
        let [mut references, mut segments] =
            [(); 2].map(|()| Plane::filled(SEGMENT_SAMPLES, PICTURE_LINES, 0));
        for i in 0..PICTURE_LINES {
            let (row, line) = (2 * i + field, PICTURE_LINE + FIELD_LINES * field + i);
            rows.advance_to(row);
            let luma = self.luma(&rows, row, &self.settings);
            let c = vertical::chroma(&rows.picture, row, self.settings.precombing);
            let hh = self.settings.hh.then_some(hh_inverted(colour_frame, i));
            let mut video = self.horizontal.chrominance(&c, carrier_inverted(colour_frame, line));
            horizontal::add_luma(&mut video, &self.horizontal.fold(&luma, hh));
            send(line, &video);
            if self.has_vertical_helper() {
                let helper = self.multiplex.resample(&self.helper(&rows, colour_frame, row));
                segments.row_mut(i).copy_from_slice(&multiplex::segment(&helper));
                references.row_mut(i).copy_from_slice(&multiplex::reference(&luma));
            }
        }
        Helper { references, segments }
    }

    /// The references alone, of the second field of the middle source.
    fn references(&self, sources: [&Source; 3], settings: &Settings) -> Plane {
        let mut rows = Rows::new(sources, 3);
        plane_of(PICTURE_LINES, |i| {
            rows.advance_to(2 * i + 1);
            multiplex::reference(&self.luma(&rows, 2 * i + 1, settings))
        })
    }

    /// Sends the bands of a field, under the control of its references and those of the one before.
    fn bands(
        &self,
        colour_frame: usize,
        field: usize,
        mut segments: Plane,
        [own, before]: [&Plane; 2],
        mut send: impl FnMut(usize, &[i16]),
    ) {
        for i in 0..PICTURE_LINES {
            multiplex::control(segments.row_mut(i), &self.multiplex.gain(field, i, own, before));
        }
        for (n, segments) in segments.samples().chunks(SEGMENTS * SEGMENT_SAMPLES).enumerate() {
            let line = helper_line(field, SEGMENTS * n);
            send(line, &self.multiplex.band_line(segments, carrier_inverted(colour_frame, line)));
        }
    }

    #[inline]
    fn luma(&self, rows: &Rows, row: usize, settings: &Settings) -> Line {
        self.horizontal.resample(&vertical::luma(|row| rows.letterbox(row), row, settings))
    }

    #[inline]
    fn helper(&self, rows: &Rows, colour_frame: usize, row: usize) -> Line {
        let mut helper = match self.settings.vt {
            true => vertical::vt(|row| rows.letterbox(row), row),
            false => Line::filled(PICTURE_WIDTH, 0),
        };
        if self.settings.vh {
            let inverted = vh_inverted(colour_frame, row / 2);
            multiplex::add_vh(&mut helper, &vertical::vh(&rows.picture, row), inverted);
        }
        helper
    }

    /// Gives a line its blanking, sync, burst and signalling.
    fn send(&self, index: u64, line: usize, video: &[i16], frame: &mut SignalFrame) {
        let signalling = Signalling { wss: self.settings.wss, id1: self.settings.id1 };
        let mut inserted =
            inserted_line(&self.blanking, (signalling, self.crc), frame.colour_frame, line);
        self.ghost.iter().for_each(|ghost| ghost.add(index, line, &mut inserted));
        self.blanking.compose(line, video, &inserted, frame.line_mut(line));
    }
}

impl Codec for Edtv2Encoder {
    type Input = Pictures;
    type Prepared = Prepared;
    type Output = SignalFrame;

    fn reach(&self) -> Reach {
        Reach { past: HISTORY_FRAMES, future: 1 }
    }

    fn prepare(&self, _: u64, pictures: Pictures) -> Prepared {
        Prepared { source: pictures.into(), references: OnceLock::new() }
    }

    fn finish(&self, index: u64, window: &Window<'_, Prepared>) -> SignalFrame {
        let frame =
            |offset| window.at(offset).or(window.at(offset + 2)).unwrap_or(window.current());
        let sources = [-2, -1, 0].map(|offset| &frame(offset).source);
        let handed_on = [-1, 0].map(|offset| &frame(offset).references);
        self.encode_after(index, sources, &self.settings, handed_on)
    }
}
