//! What the decoders that store a frame have in common.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::READ_LEAD;
use widecast_rtl_slicer::Debounced;
use widecast_spec::levels::Levels;
use widecast_spec::raster::{PICTURE_WIDTH, Standard};
use widecast_spec::receiver::{HEADER_LEAD, HEADER_PHASE_BITS, PHASE_BITS};
use widecast_spec::slicer::{Program, RESULT_LINES};

/// The decoders keep this many rows of memory.
pub const MEMORY_ROWS: usize = 2048;

/// A stored line is its header, the picture, and enough more to fill a word.
pub(crate) const HEADER_SAMPLES: usize = HEADER_LEAD - 1;
pub(crate) const STORED_SAMPLES: usize = (HEADER_SAMPLES + PICTURE_WIDTH).next_multiple_of(3);
const _: () = assert!(10 * HEADER_SAMPLES as u32 == HEADER_PHASE_BITS + PHASE_BITS + 1);

/// Puts a line's subcarrier in the place of the samples just before its picture.
#[derive(LogicBlock, Default)]
pub(crate) struct Header {
    /// The samples that come after this one, up to column 0.
    pub lead: Signal<In, S<11>>,
    pub code: Signal<In, U<10>>,
    pub phase: Signal<In, U<24>>,
    pub step: Signal<In, U<24>>,
    pub v_inverted: Signal<In, Bit>,
    pub starts: Signal<Out, Bit>,
    pub stored: Signal<Out, U<10>>,
    header: Reg<U<40>>,
}

impl Logic for Header {
    #[hdl_gen]
    fn update(&mut self) {
        self.header.next = (self.header.val() >> 10).into();
        if self.lead.val() == HEADER_LEAD {
            self.header.next = ((((self.step.val() << 1) | self.v_inverted.val())
                << HEADER_PHASE_BITS)
                | (self.phase.val() >> (PHASE_BITS - HEADER_PHASE_BITS)))
                .into();
        }
        self.starts.next = self.lead.val() == HEADER_SAMPLES;
        self.stored.next = self.code.val();
        if self.lead.val() > 0 && self.lead.val() <= HEADER_SAMPLES {
            self.stored.next = self.header.val().into();
        }
    }
}

// The beats of a turn at which its lines start, their headers are in, and column 0 comes out.
pub(crate) const FETCHED: usize = latency::ROM + latency::REGISTER;
const HEADED: usize = FETCHED + READ_LEAD + HEADER_SAMPLES;
pub(crate) const REPLAYED: usize = HEADED + latency::REGISTER + HEADER_LEAD;

/// A stored line, with its subcarrier made again. All its outputs are zero outside the picture.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Replay {
    pub beat: Signal<In, U<10>>,
    pub stored: Signal<In, U<10>>,
    /// This turn has such a line.
    pub wanted: Signal<In, Bit>,
    pub in_picture: Reg<Bit, Out>,
    pub level: Signal<Out, S<11>>,
    pub phase: Signal<Out, U<24>>,
    pub v_inverted: Signal<Out, Bit>,
    header: Reg<U<40>>,
    running_phase: Reg<U<24>>,
    #[default(Delay::new(REPLAYED - HEADED))]
    late_level: Delay<S<11>>,
    blanking: Param,
}

impl Replay {
    pub fn new(levels: Levels) -> Self {
        Self { blanking: Param::new(levels.blanking), ..Self::default() }
    }
}

impl Logic for Replay {
    #[hdl_gen]
    fn update(&mut self) {
        if self.beat.val() < HEADED {
            self.header.next = ((self.stored.val() << 30) | (self.header.val() >> 10)).into();
        }
        self.running_phase.next =
            (self.running_phase.val() + (self.header.val() >> (HEADER_PHASE_BITS + 1))).into();
        if self.beat.val() == HEADED {
            self.running_phase.next =
                (self.header.val() << (PHASE_BITS - HEADER_PHASE_BITS)).into();
        }
        self.late_level.x.next = (self.stored.val() - self.blanking.val()).into();

        self.in_picture.next = self.wanted.val()
            && self.beat.val() >= REPLAYED - 1
            && self.beat.val() < REPLAYED - 1 + PICTURE_WIDTH;
        self.level.next = 0.into();
        self.phase.next = 0.into();
        if self.in_picture.val() {
            self.level.next = self.late_level.y.val();
            self.phase.next = self.running_phase.val();
        }
        self.v_inverted.next =
            self.in_picture.val() && self.header.val().get_bit(HEADER_PHASE_BITS);
    }
}

/// Counts the beats and the turns in which a frame is decoded. It rests at the first of each.
#[derive(LogicBlock, Default)]
pub(crate) struct Turns {
    pub busy: Signal<In, Bit>,
    pub beat: Reg<U<10>, Out>,
    pub turn: Reg<U<10>, Out>,
    /// The last beat of a turn, and of the frame.
    pub turning: Signal<Out, Bit>,
    pub ends: Signal<Out, Bit>,
    last_beat: Param,
    last_turn: Param,
}

impl Turns {
    pub fn new(turns: usize, beats: usize) -> Self {
        Self {
            last_beat: Param::new(beats - 1),
            last_turn: Param::new(turns - 1),
            ..Self::default()
        }
    }
}

impl Logic for Turns {
    #[hdl_gen]
    fn update(&mut self) {
        self.turning.next = self.beat.val() == self.last_beat.val();
        self.ends.next = self.turning.val() && self.turn.val() == self.last_turn.val();
        if self.turning.val() {
            self.beat.next = 0.into();
            self.turn.next = (self.turn.val() + 1).into();
        } else if self.busy.val() {
            self.beat.next = (self.beat.val() + 1).into();
        }
        if self.ends.val() {
            self.turn.next = 0.into();
        }
    }
}

/// Says whether all of a frame's lines so far have come in order and under lock.
#[derive(LogicBlock, Default)]
pub(crate) struct LineOrder {
    pub at: Signal<In, Position>,
    pub locked: Signal<In, Bit>,
    pub in_order: Reg<Bit, Out>,
    /// The line of picture that is to come next.
    expected: Reg<U<10>>,
    /// The first and the last line of each field's picture.
    tops: Vec<Param>,
    bottoms: Vec<Param>,
}

impl LineOrder {
    pub fn new(standard: Standard) -> Self {
        let bottom = |field: usize| standard.line_of_row(standard.picture_rows() - 2 + field);
        let tops = Param::each(standard.first_picture_lines());
        Self { tops, bottoms: Param::each([0, 1].map(bottom)), ..Self::default() }
    }
}

impl Logic for LineOrder {
    #[hdl_gen]
    fn update(&mut self) {
        for field in 0..2 {
            if self.at.val().sample == 0
                && self.at.val().line >= self.tops[field].val()
                && self.at.val().line <= self.bottoms[field].val()
            {
                self.in_order.next = self.locked.val()
                    && (self.at.val().line == self.tops[0].val()
                        || self.in_order.val() && self.at.val().line == self.expected.val());
                self.expected.next = (self.at.val().line + 1).into();
                if self.at.val().line == self.bottoms[0].val() {
                    self.expected.next = self.tops[1].val().into();
                }
            }
        }
    }
}

/// Slices and debounces a service's line of the first field.
#[derive(LogicBlock, Default)]
pub(crate) struct Listener {
    pub at: Signal<In, Position>,
    pub code: Signal<In, U<10>>,
    pub present: Signal<Out, Bit>,
    pub word: Signal<Out, U<15>>,
    slicer: Debounced,
    /// The slicer has its own count of lines, so that a cut cannot hurry it.
    sliced_lines: Reg<U<5>>,
    line: Param,
}

impl Listener {
    /// A change in the `prompt_bits` alone is taken at once.
    pub fn new(program: &Program, prompt_bits: u16) -> Self {
        let slicer = Debounced::running(program, prompt_bits);
        Self { slicer, line: Param::new(program.lines[0]), ..Self::default() }
    }
}

impl Logic for Listener {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.slicer: code);
        self.slicer.at.next = self.at.val();
        self.slicer.at.next.line = 0.into();
        if self.sliced_lines.val() == RESULT_LINES {
            self.slicer.at.next.line = (self.line.val() + RESULT_LINES).into();
        } else if self.sliced_lines.val() == 0 && self.at.val().line == self.line.val() {
            self.slicer.at.next.line = self.line.val().into();
        }
        if self.at.val().sample == 0 {
            if self.sliced_lines.val() == RESULT_LINES {
                self.sliced_lines.next = 0.into();
            } else if self.sliced_lines.val() != 0 || self.at.val().line == self.line.val() {
                self.sliced_lines.next = (self.sliced_lines.val() + 1).into();
            }
        }
        connect!(self.slicer => self: present, word);
    }
}
