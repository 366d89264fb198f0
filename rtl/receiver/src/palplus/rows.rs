//! From a stored frame to the rows of its picture.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Access, READ_LEAD};
use widecast_spec::levels::Levels;
use widecast_spec::palplus::Coefficients;
use widecast_spec::palplus::reference::BURST_LINE;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::comb::{self, unblanked};
use widecast_spec::receiver::palplus::{OUTPUT_BEAT, TURN_BEATS};
use widecast_spec::receiver::program::Programs;
use widecast_spec::system::System;

use super::colour_plus::{ColourPlus, RECALLED, RECORDED, SEPARATED};
use super::helper::{DECODED, HelperDecoder};
use super::scaler::Scaler;
use super::sequencer::Sequencer;
use super::synthesis::Synthesis;
use super::{Frame, PLAIN};
use crate::codes::Codes;
use crate::comb::Comb;
use crate::stored::{FETCHED, REPLAYED, Replay};

const LAST_ROW: usize = Lines625.picture_rows() - 1;
/// The beat of a turn at which column 0 is made.
const MADE: usize = SEPARATED + latency::REGISTER + Synthesis::LATENCY;
const _: () = assert!(OUTPUT_BEAT == MADE + Codes::LATENCY);
const _: () = assert!(OUTPUT_BEAT + PICTURE_WIDTH < TURN_BEATS, "a row is done within its turn");

/// ```text
///  own line -+-> comb -------------------------+-> codes
///            +-> helper decoder -+-> synthesis -+
///  partner --+-> Colour Plus ----+
/// ```
///
/// All three paths run on every line, and the frame's program says which counts.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct RowDecoder {
    pub busy: Signal<In, Bit>,
    pub frame: Signal<In, Frame>,
    pub ends: Signal<Out, Bit>,
    /// A line and its partner, by their numbers. The strobes are left to the parent.
    pub read: [Signal<Out, Access>; 2],
    pub stored: [Signal<In, U<10>>; 2],
    /// The motion detector's record of a pair, from the last frame and for the next.
    pub recall: Signal<Out, Access>,
    pub recalled: Signal<In, U<23>>,
    pub record: Signal<Out, Access>,
    pub recorded: Signal<Out, U<23>>,
    pub out_valid: Reg<Bit, Out>,
    pub out_row: Signal<Out, U<10>>,
    pub out_column: Reg<U<10>, Out>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,

    sequencer: Sequencer,
    beat: Signal<Local, U<10>>,
    #[default(Replay::new(Levels::PAL))]
    own: Replay,
    #[default(Replay::new(Levels::PAL))]
    other: Replay,
    own_row: Scaler,
    other_row: Scaler,
    #[default(Comb::new(&comb::Comb::of(&System::PAL), TURN_BEATS).folded())]
    comb: Comb,
    /// Apart, they take no block RAM.
    #[default(LineDelay::new(MADE - REPLAYED - Comb::LATENCY))]
    combed_y: LineDelay<6, S<13>>,
    #[default(LineDelay::new(MADE - REPLAYED - Comb::LATENCY))]
    combed_c: LineDelay<6, S<10>>,
    colour_plus: ColourPlus,
    helper: HelperDecoder,
    #[default(Delay::new(SEPARATED - DECODED))]
    late_helper: Delay<S<14>>,
    band: Signal<Local, S<15>>,
    limit: Resize<15, 12>,
    halved: Reg<S<12>>,
    chroma: Reg<S<10>>,
    synthesis: Synthesis,
    codes: Codes,
    /// The column that comes out next.
    column: Signal<Local, U<10>>,
    making: Signal<Local, Bit>,
    #[default(Param::new(unblanked(Lines625, 0).start))]
    top_start: Param,
    #[default(Param::new(unblanked(Lines625, LAST_ROW).end))]
    bottom_end: Param,
}

impl RowDecoder {
    pub fn new(tables: &Coefficients) -> Self {
        let programs = Programs::new(tables);
        Self {
            sequencer: Sequencer::new(&programs),
            colour_plus: ColourPlus::new(tables),
            helper: HelperDecoder::new(tables),
            synthesis: Synthesis::new(&programs),
            ..Self::default()
        }
    }
}

impl Logic for RowDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.sequencer: busy);
        self.sequencer.kind.next = self.frame.val().kind;
        connect!(self.sequencer => self: beat, ends, row as out_row);

        for n in 0..2 {
            self.read[n].next.valid = true;
            self.read[n].next.start = self.beat.val() == FETCHED;
        }
        self.read[0].next.wanted = self.sequencer.coming.val().line != 0;
        self.read[0].next.row = self.sequencer.coming.val().line.into();
        self.read[1].next.wanted = self.sequencer.coming.val().paired;
        self.read[1].next.row = self.sequencer.coming.val().partner.into();
        self.recall.next.valid = true;
        self.recall.next.start = self.beat.val() == RECALLED - READ_LEAD;
        self.recall.next.wanted = self.sequencer.coming.val().paired;
        self.recall.next.row = self.sequencer.coming.val().pair.into();
        // Both lines of a pair see nearly the same. The first field's is kept.
        self.record.next.valid = true;
        self.record.next.start = self.beat.val() == RECORDED;
        self.record.next.wanted = self.sequencer.now.val().paired
            && self.sequencer.now.val().line == self.sequencer.now.val().pair;
        self.record.next.row = self.sequencer.now.val().pair.into();

        connect!(self => self.own: beat);
        self.own.stored.next = self.stored[0].val();
        self.own.wanted.next = self.sequencer.now.val().line != 0;
        connect!(self.own => self.own_row: level);
        self.own_row.gain.next = self.frame.val().references.luma_gain;
        if self.sequencer.now.val().helper {
            self.own_row.gain.next = self.frame.val().references.helper_gain;
        }
        connect!(self => self.other: beat);
        self.other.stored.next = self.stored[1].val();
        self.other.wanted.next = self.sequencer.now.val().paired;
        connect!(self.other => self.other_row: level);
        self.other_row.gain.next = self.frame.val().references.luma_gain;

        self.comb.x.next.level = self.own.level.val().into();
        self.comb.x.next.phase = self.own.phase.val().get_bits::<9>(PHASE_BITS - 9);
        self.comb.x.next.v_inverted = self.own.v_inverted.val();
        self.comb.odd.next = (self.beat.val() - REPLAYED).get_bit(0);
        self.comb.coloured.next = self.frame.val().saturation != 0;
        self.comb.noise.next = self.frame.val().noise;
        self.combed_y.x.next = self.comb.y.val();
        self.combed_c.x.next = self.comb.c.val();

        connect!(self => self.colour_plus: beat, recalled);
        connect!(self.own_row => self.colour_plus: row as own);
        connect!(self.own => self.colour_plus: phase, v_inverted);
        connect!(self.other_row => self.colour_plus: row as other);
        connect!(self.other => self.colour_plus: phase as other_phase);
        self.colour_plus.coloured.next = self.comb.coloured.val();
        self.colour_plus.adaptive.next = !self.frame.val().film;
        self.colour_plus.history.next = self.frame.val().history;
        connect!(self.colour_plus => self: recorded, c as chroma);

        connect!(self => self.helper: beat);
        connect!(self.own_row => self.helper: row);
        connect!(self.own => self.helper: phase);
        self.helper.helper_phase.next = self.frame.val().references.helper_phase;
        self.helper.film.next = self.frame.val().film;
        self.helper.quiet.next = self.sequencer.now.val().line == BURST_LINE;
        self.late_helper.x.next = self.helper.y.val();

        if self.sequencer.now.val().paired {
            self.band.next = self.colour_plus.y.val();
        } else if self.sequencer.now.val().helper && self.frame.val().use_helper {
            self.band.next = self.late_helper.y.val().into();
        } else {
            self.band.next = 0.into();
        }
        self.limit.x.next = ((self.band.val() + 1) >> 1).into();
        self.halved.next = self.limit.y.val();
        connect!(self => self.synthesis: beat, halved as y, chroma as c);
        self.synthesis.recipe.next = self.sequencer.now.val().recipe;
        self.synthesis.paired.next = self.sequencer.now.val().paired;

        connect!(self.synthesis => self.codes: out_y, out_c);
        if self.frame.val().kind == PLAIN {
            self.codes.y.next = self.combed_y.y.val();
            self.codes.c.next = self.combed_c.y.val();
        }
        self.codes.saturation.next = self.frame.val().saturation;
        self.column.next = (self.beat.val() + 1 - OUTPUT_BEAT).into();
        self.making.next =
            self.sequencer.now.val().recipe != 0 && self.column.val() < PICTURE_WIDTH;
        // The first and the last row are half lines, and Colour Plus does not send them.
        self.codes.shown.next = self.making.val()
            && (self.out_row.val() != 0
                || self.frame.val().kind == PLAIN && self.column.val() >= self.top_start.val())
            && (self.out_row.val() != LAST_ROW
                || self.frame.val().kind == PLAIN && self.column.val() < self.bottom_end.val());
        connect!(self => self: making as out_valid, column as out_column);
        connect!(self.codes => self: out_y, out_c);
    }
}
