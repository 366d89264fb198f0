//! Line buffers, between the streams and the mover.
//!
//! Each has two halves. The stream has one while the mover has the other, and at each `turn` they
//! change places. So the memory has a whole line's time to serve it.

use widecast_rtl_common::prelude::*;

use super::plane::Plane;
use crate::ADDRESS_BITS;

/// Beats from a reader's `start` to the first sample on its `y`.
pub const READ_LEAD: usize = latency::RAM + latency::REGISTER;

/// The schedule of one stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Access {
    /// This clock is a beat.
    pub valid: Bit,
    /// A line starts on this beat. A writer drops any line that it has not finished.
    pub start: Bit,
    /// Read at the start: whether the line is to be written, or another fetched, and at which row.
    pub wanted: Bit,
    pub row: U<ADDRESS_BITS>,
}

/// Follows a line, and says where in memory it lies and where in the line each sample does.
#[derive(LogicBlock, Default)]
struct Cursor {
    pub access: Signal<In, Access>,
    pub starting: Signal<Out, Bit>,
    pub address: Signal<Out, U<ADDRESS_BITS>>,
    pub beat: Signal<In, Bit>,
    /// This beat has a sample, which is this `part` of this `word`.
    pub sampling: Signal<Out, Bit>,
    pub word_ends: Signal<Out, Bit>,
    pub word: Reg<U<8>, Out>,
    pub part: Reg<U<2>, Out>,
    skip: Reg<U<2>>,
    base: Param,
    pitch: Param,
    row_mask: Param,
    skipped: Param,
    last_part: Param,
}

impl Cursor {
    fn new(plane: &Plane) -> Self {
        Self {
            base: Param::new(plane.base),
            pitch: Param::new(plane.pitch),
            row_mask: Param::new(plane.row_mask()),
            skipped: Param::new(plane.step - 1),
            last_part: Param::new(plane.samples_per_word() - 1),
            ..Self::default()
        }
    }
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        self.starting.next = self.access.val().valid && self.access.val().start;
        self.address.next = (((self.access.val().row & self.row_mask.val()) * self.pitch.val())
            | self.base.val())
        .into();
        self.sampling.next = self.beat.val() && (self.skipped.val() == 0 || self.skip.val() == 0);
        self.word_ends.next = self.sampling.val() && self.part.val() == self.last_part.val();
        if self.starting.val() {
            self.skip.next = 0.into();
            self.part.next = 0.into();
            self.word.next = 0.into();
        } else if self.sampling.val() {
            self.skip.next = self.skipped.val().into();
            self.part.next = (self.part.val() + 1).into();
            if self.word_ends.val() {
                self.part.next = 0.into();
                self.word.next = (self.word.val() + 1).into();
            }
        } else if self.beat.val() {
            self.skip.next = (self.skip.val() - 1).into();
        }
    }
}

/// Collects a line, a clock behind its stream. Its turn comes as the line ends.
#[derive(LogicBlock, Default)]
pub(super) struct LineWriter {
    pub access: Signal<In, Access>,
    pub x: Signal<In, U<32>>,
    pub turn: Signal<Out, Bit>,
    pub wanted: Reg<Bit, Out>,
    pub address: Reg<U<ADDRESS_BITS>, Out>,
    /// Of the last line. `data` follows `word` by a clock.
    pub word: Signal<In, U<8>>,
    pub data: Signal<Out, U<32>>,
    beat: Reg<Bit>,
    sample: Reg<U<32>>,
    packed: Reg<U<32>>,
    collecting: Reg<Bit>,
    cursor: Cursor,
    half: Reg<U<1>>,
    buffer: Ram<9, U<32>>,
    bits: Param,
    sample_mask: Param,
    last_place: Param,
    last_word: Param,
}

impl LineWriter {
    pub fn new(plane: &Plane) -> Self {
        Self {
            cursor: Cursor::new(plane),
            bits: Param::new(plane.bits),
            sample_mask: Param::new(plane.sample_mask()),
            last_place: Param::new(plane.bits * (plane.samples_per_word() - 1)),
            last_word: Param::new(plane.row_words() - 1),
            ..Self::default()
        }
    }
}

impl Logic for LineWriter {
    #[hdl_gen]
    fn update(&mut self) {
        self.beat.next = self.access.val().valid;
        self.sample.next = (self.x.val() & self.sample_mask.val()).into();
        connect!(self => self.cursor: access, beat);

        self.buffer.write.next = self.collecting.val() && self.cursor.word_ends.val();
        self.buffer.write_address.next = (self.half.val() << 8 | self.cursor.word.val()).into();
        self.buffer.write_data.next =
            (self.sample.val() << self.last_place.val() | self.packed.val()).into();
        if self.cursor.sampling.val() {
            self.packed.next = (self.buffer.write_data.val() >> self.bits.val()).into();
        }
        self.buffer.read_address.next = (!self.half.val() << 8 | self.word.val()).into();
        self.data.next = self.buffer.read_data.val();

        self.turn.next = self.buffer.write.val() && self.cursor.word.val() == self.last_word.val();
        if self.turn.val() {
            self.half.next = (!self.half.val()).into();
            self.collecting.next = false;
        }
        if self.cursor.starting.val() {
            self.collecting.next = true;
            self.wanted.next = self.access.val().wanted;
            self.address.next = self.cursor.address.val();
        }
    }
}

/// Plays the last line that it fetched. Its turn comes as a line starts.
#[derive(LogicBlock, Default)]
pub(super) struct LineReader {
    pub access: Signal<In, Access>,
    pub y: Reg<U<32>, Out>,
    pub turn: Signal<Out, Bit>,
    pub wanted: Signal<Out, Bit>,
    pub address: Signal<Out, U<ADDRESS_BITS>>,
    /// `data` is this `word` of the next line.
    pub deliver: Signal<In, Bit>,
    pub word: Signal<In, U<8>>,
    pub data: Signal<In, U<32>>,
    fetching: Reg<Bit>,
    cursor: Cursor,
    half: Reg<U<1>>,
    buffer: Ram<9, U<32>>,
    sample_mask: Param,
    places: Vec<Param>,
}

impl LineReader {
    pub fn new(plane: &Plane) -> Self {
        Self {
            cursor: Cursor::new(plane),
            sample_mask: Param::new(plane.sample_mask()),
            places: Param::each((0..plane.samples_per_word()).map(|part| plane.bits * part)),
            ..Self::default()
        }
    }
}

impl Logic for LineReader {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.cursor: access);
        self.cursor.beat.next = self.access.val().valid;
        connect!(self.cursor => self: starting as turn, address);
        self.wanted.next = self.access.val().wanted;
        if self.turn.val() {
            self.half.next = (self.half.val() ^ self.fetching.val()).into();
            self.fetching.next = self.wanted.val();
        }

        connect!(self => self.buffer: deliver as write, data as write_data);
        self.buffer.write_address.next = (!self.half.val() << 8 | self.word.val()).into();
        self.buffer.read_address.next = (self.half.val() << 8 | self.cursor.word.val()).into();
        if self.cursor.sampling.val() {
            for part in 0..self.places.len() {
                if part == 0 || self.cursor.part.val() == part {
                    self.y.next = (self.buffer.read_data.val() >> self.places[part].val()
                        & self.sample_mask.val())
                    .into();
                }
            }
        }
    }
}
