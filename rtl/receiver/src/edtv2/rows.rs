//! From a stored frame to the rows of its pictures.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Access, PAGE_WORDS, READ_LEAD};
use widecast_spec::edtv2::SEGMENTS;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::levels::Levels;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::edtv2::SEGMENT_WORDS;
use widecast_spec::receiver::edtv2::program::{OUTPUT_BEAT, TURN_BEATS};
use widecast_spec::receiver::{PHASE_BITS, comb};
use widecast_spec::system::System;

use super::Frame;
use super::letterbox::{Letterbox, MADE};
use super::sequencer::Sequencer;
use crate::codes::Codes;
use crate::comb::Comb;
use crate::stored::{FETCHED, HEADER_SAMPLES, REPLAYED, Replay};

const BLANKING: i16 = Levels::NTSC.blanking;
const _: () = assert!(OUTPUT_BEAT == MADE + Codes::LATENCY);

/// EDTV-II goes through the letterbox's stages, and plain NTSC through the comb.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct RowDecoder {
    pub busy: Signal<In, Bit>,
    pub frame: Signal<In, Frame>,
    pub ends: Signal<Out, Bit>,
    /// A row of this frame and of the two before. The strobes and the frames are left to the parent.
    pub read: [Signal<Out, Access>; 3],
    pub stored: [Signal<In, U<10>>; 3],
    /// A segment, by its first word in its frame, and that of this frame and of the last.
    pub read_segment: Signal<Out, Access>,
    pub segment: [Signal<In, S<10>>; 2],
    pub out_valid: Reg<Bit, Out>,
    pub out_row: Signal<Out, U<10>>,
    pub out_column: Reg<U<10>, Out>,
    /// For each field. Plain NTSC has only the first.
    pub out_y: [Signal<Out, U<10>>; 2],
    pub out_c: [Signal<Out, U<10>>; 2],

    sequencer: Sequencer,
    beat: Signal<Local, U<10>>,
    /// The next turn has other rows than this one.
    fetching: Signal<Local, Bit>,
    #[default(Replay::new(Levels::NTSC))]
    own: Replay,
    #[default(Comb::new(&comb::Comb::of(&System::NTSC_J), TURN_BEATS).folded())]
    comb: Comb,
    #[default(LineDelay::new(MADE - REPLAYED - Comb::LATENCY))]
    combed: LineDelay<4, U<23>>,
    letterbox: Letterbox,
    codes: [Codes; 2],
    /// The column that comes out next.
    column: Signal<Local, U<10>>,
    making: Signal<Local, Bit>,
    #[default(Param::each(SEGMENT_WORDS))]
    first_word: Vec<Param>,
    word: Signal<Local, U<8>>,
}

impl RowDecoder {
    pub fn new(guesses: &Guesses) -> Self {
        Self { letterbox: Letterbox::new(guesses), ..Self::default() }
    }
}

impl Logic for RowDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.sequencer: busy);
        self.sequencer.wide.next = self.frame.val().wide;
        connect!(self.sequencer => self: beat, ends, row as out_row);

        self.fetching.next = self.sequencer.coming.val().wanted
            && (self.sequencer.now.val().keep
                || !self.sequencer.now.val().wanted
                || !self.frame.val().wide);
        // The earlier frames have no use for their headers, so they start later.
        for age in 0..3 {
            self.read[age].next.valid = true;
            self.read[age].next.start = self.beat.val() == REPLAYED - READ_LEAD - HEADER_SAMPLES;
            self.read[age].next.wanted = self.fetching.val() && self.frame.val().history >= age;
            self.read[age].next.row = self.sequencer.coming.val().row.into();
        }
        self.read[0].next.start = self.beat.val() == FETCHED;
        self.read_segment.next.valid = true;
        self.read_segment.next.start = self.letterbox.segment_starts.val();
        self.read_segment.next.wanted = self.fetching.val() && self.frame.val().wide;
        self.word.next = 0.into();
        for k in 0..SEGMENTS {
            if self.sequencer.coming.val().place == k {
                self.word.next = self.first_word[k].val().into();
            }
        }
        self.read_segment.next.row =
            ((self.sequencer.coming.val().band_row * PAGE_WORDS) | self.word.val()).into();

        connect!(self => self.own: beat);
        self.own.stored.next = self.stored[0].val();
        self.own.wanted.next = self.sequencer.now.val().wanted;
        self.comb.x.next.level = self.own.level.val().into();
        self.comb.x.next.phase = self.own.phase.val().get_bits::<9>(PHASE_BITS - 9);
        self.comb.x.next.v_inverted = false;
        self.comb.odd.next = (self.beat.val() - REPLAYED).get_bit(0);
        self.comb.coloured.next = self.frame.val().saturation != 0;
        self.comb.noise.next = self.frame.val().noise;
        self.combed.x.next = ((self.comb.y.val() << 10) | self.comb.c.val().into::<U<10>>()).into();

        connect!(self => self.letterbox: beat, frame, ends);
        connect!(self.sequencer => self.letterbox: now as turn);
        connect!(self.own => self.letterbox: phase);
        self.letterbox.made_phase.next = self.out_row.val().into();
        self.letterbox.level[0].next = self.own.level.val();
        for age in 1..3 {
            self.letterbox.level[age].next = 0.into();
            if self.own.in_picture.val() {
                self.letterbox.level[age].next = (self.stored[age].val() - BLANKING).into();
            }
        }

        self.column.next = (self.beat.val() + 1 - OUTPUT_BEAT).into();
        self.making.next = self.sequencer.now.val().shown && self.column.val() < PICTURE_WIDTH;
        connect!(self => self: making as out_valid, column as out_column);
        for n in 0..2 {
            self.letterbox.segment[n].next = self.segment[n].val();
            self.codes[n].y.next = self.letterbox.y[n].val();
            self.codes[n].c.next = self.letterbox.c[n].val();
            if n == 0 && !self.frame.val().wide {
                self.codes[n].y.next = (self.combed.y.val() >> 10).into();
                self.codes[n].c.next = self.combed.y.val().into();
            }
            self.codes[n].saturation.next = self.frame.val().saturation;
            self.codes[n].shown.next = self.making.val() && (n == 0 || self.frame.val().wide);
            self.out_y[n].next = self.codes[n].out_y.val();
            self.out_c[n].next = self.codes[n].out_c.val();
        }
    }
}
