//! Line buffers between a video stream and the [`super::mover::Mover`].
//!
//! Each has two halves. The stream has one for a line while the mover has the other, so the memory
//! has a whole line's time to serve it, and a line that it misses spoils only that line.

use widecast_rtl_common::prelude::*;

use super::mover::{Job, Service};

/// A reader changes halves this many samples before its first.
const SWAP_LEAD: usize = 2;

/// Which samples of a line are stored, and how they are packed.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub first: usize,
    pub count: usize,
    pub step: usize,
    pub bits: usize,
}

impl Layout {
    const fn per_word(self) -> usize {
        32 / self.bits
    }

    pub const fn words(self) -> usize {
        assert!(self.count.is_multiple_of(self.per_word()));
        self.count / self.per_word()
    }
}

/// Follows a line, and says where in the buffer each stored sample lies.
#[derive(LogicBlock, Default)]
struct Cursor {
    pub sample: Signal<In, U<11>>,
    pub wanted: Signal<In, Bit>,
    /// A line starts soon.
    pub starting: Signal<Out, Bit>,
    pub stored: Signal<Out, Bit>,
    pub word_ends: Signal<Out, Bit>,
    pub line_ends: Signal<Out, Bit>,
    pub word: Reg<U<8>, Out>,
    pub part: Reg<U<2>, Out>,
    running: Reg<Bit>,
    skip: Reg<U<2>>,
    start: Param,
    lead: Param,
    skipped: Param,
    last_part: Param,
    last_word: Param,
}

impl Cursor {
    fn new(layout: Layout) -> Strobed<Self> {
        Strobed::new(Self {
            start: Param::new(layout.first - SWAP_LEAD),
            lead: Param::new(SWAP_LEAD - 1),
            skipped: Param::new(layout.step - 1),
            last_part: Param::new(layout.per_word() - 1),
            last_word: Param::new(layout.words() - 1),
            ..Self::default()
        })
    }
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        self.starting.next = self.wanted.val() && self.sample.val() == self.start.val();
        self.stored.next = self.running.val() && self.skip.val() == 0;
        self.word_ends.next = self.stored.val() && self.part.val() == self.last_part.val();
        self.line_ends.next = self.word_ends.val() && self.word.val() == self.last_word.val();
        self.skip.next = (self.skip.val() - 1).into();
        if self.stored.val() {
            self.skip.next = self.skipped.val().into();
            self.part.next = (self.part.val() + 1).into();
        }
        if self.word_ends.val() {
            self.part.next = 0.into();
            self.word.next = (self.word.val() + 1).into();
        }
        if self.line_ends.val() {
            self.running.next = false;
        }
        if self.starting.val() {
            self.running.next = true;
            self.skip.next = self.lead.val().into();
            self.part.next = 0.into();
            self.word.next = 0.into();
        }
    }
}

/// Holds a job until the mover starts it, and gives that job the half that the stream has left.
#[derive(LogicBlock, Default)]
struct Handover {
    pub swap: Signal<In, Bit>,
    pub address: Signal<In, U<20>>,
    pub service: Signal<In, Service>,
    pub job: Reg<Job, Out>,
    /// The stream's half.
    pub half: Reg<U<1>, Out>,
}

impl Logic for Handover {
    #[hdl_gen]
    fn update(&mut self) {
        self.job.next.late = self.swap.val() && (self.job.val().pending || self.service.val().busy);
        if self.service.val().start {
            self.job.next.pending = false;
        }
        if self.swap.val() {
            self.half.next = (!self.half.val()).into();
            self.job.next.pending = true;
            self.job.next.address = self.address.val();
        }
    }
}

/// Stores each `wanted` line of `data` at `address`.
#[derive(LogicBlock, Default)]
pub(super) struct LineWriter<const B: usize> {
    pub valid: Signal<In, Bit>,
    pub sample: Signal<In, U<11>>,
    pub wanted: Signal<In, Bit>,
    pub address: Signal<In, U<20>>,
    pub data: Signal<In, U<B>>,
    pub job: Signal<Out, Job>,
    pub service: Signal<In, Service>,
    pub word: Signal<Out, U<32>>,
    cursor: Strobed<Cursor>,
    handover: Handover,
    buffer: Ram<9, U<32>>,
    packed: Reg<U<32>>,
    bits: Param,
    last_place: Param,
}

impl<const B: usize> LineWriter<B> {
    pub fn new(layout: Layout) -> Self {
        assert_eq!(layout.bits, B);
        let (bits, last_place) = (Param::new(B), Param::new(B * (layout.per_word() - 1)));
        Self { cursor: Cursor::new(layout), bits, last_place, ..Self::default() }
    }
}

impl<const B: usize> Logic for LineWriter<B> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.cursor: valid, sample, wanted);
        self.buffer.write_data.next = (self.data.val() << self.last_place.val()
            | self.packed.val() >> self.bits.val())
        .into();
        if self.valid.val() && self.cursor.stored.val() {
            self.packed.next = self.buffer.write_data.val();
        }
        self.buffer.write.next = self.valid.val() && self.cursor.word_ends.val();
        self.buffer.write_address.next =
            (self.handover.half.val() << 8 | self.cursor.word.val()).into();
        self.buffer.read_address.next =
            (!self.handover.half.val() << 8 | self.service.val().word).into();
        self.word.next = self.buffer.read_data.val();

        self.handover.swap.next = self.valid.val() && self.cursor.line_ends.val();
        connect!(self => self.handover: address, service);
        self.job.next = self.handover.job.val();
    }
}

/// On each `wanted` line, plays the line that it fetched last and fetches the one at `address`.
/// Strobes are at least four clocks apart.
#[derive(LogicBlock, Default)]
pub(super) struct LineReader<const B: usize> {
    pub valid: Signal<In, Bit>,
    pub sample: Signal<In, U<11>>,
    pub wanted: Signal<In, Bit>,
    pub address: Signal<In, U<20>>,
    pub data: Reg<U<B>, Out>,
    pub job: Signal<Out, Job>,
    pub service: Signal<In, Service>,
    pub word: Signal<In, U<32>>,
    cursor: Strobed<Cursor>,
    handover: Handover,
    buffer: Ram<9, U<32>>,
    places: Vec<Param>,
}

impl<const B: usize> LineReader<B> {
    pub fn new(layout: Layout) -> Self {
        assert_eq!(layout.bits, B);
        let places = Param::each((0..layout.per_word()).map(|part| B * part));
        Self { cursor: Cursor::new(layout), places, ..Self::default() }
    }
}

impl<const B: usize> Logic for LineReader<B> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.cursor: valid, sample, wanted);
        self.buffer.write.next = self.service.val().deliver;
        self.buffer.write_address.next =
            (!self.handover.half.val() << 8 | self.service.val().word).into();
        self.buffer.write_data.next = self.word.val();
        self.buffer.read_address.next =
            (self.handover.half.val() << 8 | self.cursor.word.val()).into();
        self.data.next = self.buffer.read_data.val().into();
        for part in 1..self.places.len() {
            if self.cursor.part.val() == part {
                self.data.next = (self.buffer.read_data.val() >> self.places[part].val()).into();
            }
        }

        self.handover.swap.next = self.valid.val() && self.cursor.starting.val();
        connect!(self => self.handover: address, service);
        self.job.next = self.handover.job.val();
    }
}
