//! Reads lines 22 and 285 as they pass (BT.1119 Annex 2).

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::edtv2::identification::{
    COUNT_BITS, COUNT_PER_ORIGIN, COUNT_STEP, EDGE, EDGE_BITS, EDGE_CODES, EDGE_GAIN,
    FIRST_COUNTED, HALF_CYCLE_BITS, INSIDE, LEAST_SUM, MOST_ORIGIN, PATIENCE_LINES, READ_SAMPLE,
    SLICE,
};
use widecast_spec::receiver::edtv2::{NOMINAL_ORIGIN, ORIGIN_SAMPLE};
use widecast_spec::slicer::Service;
use widecast_spec::wss525::{CELLS, FRAME_BIT, LINES, WORD_BITS};

const EDGE_START: usize = EDGE.start;
const EDGE_END: usize = EDGE.end;
const INSIDE_START: usize = INSIDE.start;
const INSIDE_END: usize = INSIDE.end;
const FIRST_COUNT: i32 = (FIRST_COUNTED - ORIGIN_SAMPLE) as i32 * COUNT_STEP;
const FIRST_LINE: usize = LINES[0];
const SECOND_LINE: usize = LINES[1];
const STEADY_BITS: u16 = Service::Wss525.steady_bits();
const _: () = assert!(FIRST_COUNTED == EDGE_END + 3 * latency::REGISTER && HALF_CYCLE_BITS == 7);

/// Finds T1 on any line, and reads B3 to B27 from there. Its outputs hold at the end of the line.
#[derive(LogicBlock, SmartDefault)]
struct Reader {
    pub sample: Signal<In, U<11>>,
    pub level: Signal<In, S<11>>,
    /// The U carrier's.
    pub phase: Signal<In, U<8>>,
    pub origin: Reg<S<11>, Out>,
    pub word: Reg<U<WORD_BITS>, Out>,
    /// T1 is in its place, every bit is clear, and B24 to B27 are as they must be.
    pub sound: Reg<Bit, Out>,
    #[default(Saturate::new(-EDGE_CODES, EDGE_CODES))]
    height: Saturate<12, 8>,
    edge: Reg<S<12>>,
    zero_phase: Reg<U<8>>,
    rough: Reg<S<11>>,
    /// Cycles of the confirmation signal since T1. Each bit is four.
    count: Reg<U<23>>,
    /// The n of this bit Bn, and the sixteenths of it that have gone.
    n: Signal<Local, U<6>>,
    part: Signal<Local, U<4>>,
    upright: Signal<Local, Bit>,
    adding: Reg<Bit>,
    sum: Reg<S<16>>,
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        self.height.x.next = (self.level.val() - SLICE).into();
        self.edge.next = (self.edge.val() + self.height.y.val()).into();
        if self.sample.val() == EDGE_START - 1 {
            self.edge.next = EDGE_CODES.into();
        }
        if self.sample.val() == ORIGIN_SAMPLE {
            self.zero_phase.next = self.phase.val();
        }
        self.rough.next = ((self.edge.val() * EDGE_GAIN) >> EDGE_BITS).into();
        // T1 is where the subcarrier crosses zero (3.1.1).
        if self.sample.val() == EDGE_END + 1 {
            self.origin.next = (self.rough.val()
                - (self.zero_phase.val() + self.rough.val()).into::<S<7>>())
            .into();
        }

        self.count.next = (self.count.val() + COUNT_STEP).into();
        self.n.next = ((self.count.val() >> (COUNT_BITS + 2)) + 2).into();
        self.part.next = self.count.val().get_bits::<4>(COUNT_BITS - 2);
        self.upright.next = !self.phase.val().get_bit(7);
        if self.n.val() >= 25 {
            self.upright.next = self.part.val().get_bit(0) != self.part.val().get_bit(1);
        }
        self.adding.next = false;
        self.sum.next = 0.into();
        if self.sample.val() < FIRST_COUNTED {
            self.count.next = (FIRST_COUNT - self.origin.val() * COUNT_PER_ORIGIN).into();
            self.sound.next = self.origin.val() <= MOST_ORIGIN && self.origin.val() >= -MOST_ORIGIN;
        } else if self.part.val() >= INSIDE_START && self.part.val() < INSIDE_END {
            self.adding.next = self.n.val() >= 3 && self.n.val() <= CELLS;
            if self.n.val() <= 5 || self.n.val() == 24 {
                self.sum.next = (self.sum.val() + self.level.val() - SLICE).into();
            } else if self.upright.val() {
                self.sum.next = (self.sum.val() + self.level.val()).into();
            } else {
                self.sum.next = (self.sum.val() - self.level.val()).into();
            }
        } else if self.adding.val() {
            self.sound.next = self.sound.val()
                && (self.sum.val() >= LEAST_SUM && self.n.val() != 24
                    || self.sum.val() <= -LEAST_SUM && self.n.val() <= 24);
            if self.n.val() <= 17 {
                self.word.next = (self.word.val() >> 1).into();
                if self.sum.val() > 0 {
                    self.word.next = ((self.word.val() >> 1) | (1 << (WORD_BITS - 1))).into();
                }
            }
        }
    }
}

/// The word in force, the origin of the pixels and the reference frame.
///
/// A word is taken once two lines running carry it. So the CRC is not needed, and any circuit may
/// have made it.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Identification {
    pub at: Signal<In, Position>,
    pub level: Signal<In, S<11>>,
    pub phase: Signal<In, U<8>>,
    pub present: Signal<Out, Bit>,
    /// Without B6 and B7.
    pub word: Signal<Out, U<WORD_BITS>>,
    #[default(Reg::new(NOMINAL_ORIGIN))]
    pub origin: Reg<S<11>, Out>,
    pub other_frame: Reg<Bit, Out>,
    reader: Reader,
    /// These three hold a word, with whether there is one above it.
    reading: Signal<Local, U<16>>,
    previous: Reg<U<16>>,
    in_force: Reg<U<16>>,
    missed_lines: Reg<U<3>>,
}

impl Logic for Identification {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.reader: level, phase);
        self.reader.sample.next = self.at.val().sample;
        self.present.next = self.in_force.val().get_bit(WORD_BITS);
        self.word.next = self.in_force.val().into();
        self.reading.next = 0.into();
        if self.reader.sound.val() && !self.reader.word.val().get_bits::<3>(0).xor() {
            self.reading.next = (self.reader.word.val() & STEADY_BITS | (1 << WORD_BITS)).into();
        }

        // With no word, colour frame A is the reference.
        if self.at.val().line == FIRST_LINE && self.at.val().sample == 0 {
            self.other_frame.next = self.at.val().field.get_bit(1);
            if self.present.val() {
                self.other_frame.next = !self.other_frame.val();
            }
        }
        if (self.at.val().line == FIRST_LINE || self.at.val().line == SECOND_LINE)
            && self.at.val().sample == READ_SAMPLE
        {
            self.previous.next = self.reading.val();
            if self.reading.val() != 0
                && (self.reading.val() == self.previous.val()
                    || self.reading.val() == self.in_force.val())
            {
                self.in_force.next = self.reading.val();
                self.missed_lines.next = 0.into();
                self.origin.next = self.reader.origin.val();
                self.other_frame.next = self.reader.word.val().get_bit(FRAME_BIT);
            } else if self.missed_lines.val() == PATIENCE_LINES - 1 {
                self.in_force.next = 0.into();
            } else {
                self.missed_lines.next = (self.missed_lines.val() + 1).into();
            }
        }
    }
}
