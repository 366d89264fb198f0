//! The 480 to 360 line converter, with VH (BT.1298 5.1.1).

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::RowWindow;
use widecast_spec::edtv2::filters::{
    self, STILL_PAIRS, VERTICAL_CHROMA, VERTICAL_CHROMA_COMBED, VERTICAL_HIGH, VERTICAL_LOW,
    converter_tap, last_pair, letterbox_black,
};
use widecast_spec::edtv2::{LEVEL_BITS, SOURCE_ROWS};

use super::{LINE_SAMPLES, Level, Polyphase};

const TAPS: usize = 8;
const FIRST_PAIR_LINE: usize = 2;
const END_LINE: usize = FIRST_PAIR_LINE + SOURCE_ROWS / 2;
const BLACK: i16 = letterbox_black();
/// Four lines, with a pair of rows on each, make three steps. The last phase makes none.
const IDLE_PHASE: usize = 3;
/// The second field's rows lie lower, which puts it this many phases ahead.
const SECOND_FIELD_LEAD: usize = 2;

type Rows = RowWindow<10, 2>;
type LevelFilter = Polyphase<11, LEVEL_BITS, 4>;

/// Makes the letterbox rows of a field, on three lines of every four.
///
/// It takes the output of [`super::Deinterlacer`]. With `out_at.line` at s + 3 in a field of
/// parity p come the luminance, VH and chroma of row 2s + p, which that field keeps, and the
/// luminance of the row above, which it drops. On an idle line `out_at.line` is 0.
///
/// Strobes are at least four clocks apart. It takes eight multipliers.
#[derive(LogicBlock, SmartDefault)]
pub struct Converter {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub precombing: Signal<In, Bit>,
    pub pair_y: [Signal<In, U<10>>; 2],
    pub pair_c: [Signal<In, U<10>>; 2],
    pub motion: Signal<In, U<3>>,
    pub out_at: Signal<Out, Position>,
    pub kept: Reg<Level, Out>,
    pub dropped: Reg<Level, Out>,
    pub vh: Reg<Level, Out>,
    pub out_c: Reg<U<10>, Out>,
    columns: Strobed<Columns>,
    #[default(filter(&[VERTICAL_LOW], 0, false))]
    kept_filter: LevelFilter,
    #[default(filter(&[VERTICAL_LOW], 1, false))]
    dropped_filter: LevelFilter,
    #[default(filter(&[VERTICAL_HIGH], 0, true))]
    vh_filter: LevelFilter,
    #[default(filter(&[VERTICAL_CHROMA, VERTICAL_CHROMA_COMBED], 0, false))]
    chroma_filter: Polyphase<11, 12, 5>,
    #[default(Saturate::new(0, 1023))]
    chroma_limit: Saturate<12, 11>,
    #[default(Strobed::new(Delay::new(LevelFilter::LATENCY)))]
    still: Strobed<Delay<Bit>>,
    #[default(Strobed::new(PositionDelay::new(Converter::LATENCY)))]
    position: Strobed<PositionDelay>,
    /// Phases since the field's first, which is on line 1 of the first field.
    count: Signal<Local, U<11>>,
    phase: Signal<Local, U<2>>,
    idle_lines: Signal<Local, U<9>>,
    /// The phase, and above it whether chroma is pre-combed.
    held_phase: Reg<U<3>>,
}

impl Converter {
    pub const LATENCY: usize = Rows::LATENCY + LevelFilter::LATENCY + latency::REGISTER;
}

/// Four phases for each converter, the last idle, for the kept row or for the one `above` it.
fn filter<const O: usize, const A: usize>(
    converters: &[filters::Converter],
    above: isize,
    invert_odd_rows: bool,
) -> Polyphase<11, O, A> {
    let taps = |converter, phase: usize| -> Vec<i16> {
        // Rows repeat their phase in threes.
        let row = 5 - phase;
        let newest = 2 * last_pair(row) as isize + 1 - above;
        let sign = |source| if invert_odd_rows && source % 2 != 0 { -1 } else { 1 };
        let tap = |source| sign(source) * converter_tap(converter, row as isize - above, source);
        (0..TAPS as isize).map(|age| tap(newest - age)).collect()
    };
    let table = converters.iter().flat_map(|c| (0..4).map(move |phase| taps(c, phase)));
    Polyphase::new(&table.collect::<Vec<_>>(), converters[0].bits)
}

impl Logic for Converter {
    #[hdl_gen]
    fn update(&mut self) {
        self.count.next = (self.at.val().line - 1).into();
        if self.at.val().field.get_bit(0) {
            self.count.next = (self.at.val().line + (SECOND_FIELD_LEAD - 1)).into();
        }
        self.phase.next = self.count.val().into();
        self.idle_lines.next = (self.count.val() >> 2).into();
        connect!(self => self.position: valid, at);
        self.position.at.next.line = (self.at.val().line - self.idle_lines.val()).into();
        if self.phase.val() == IDLE_PHASE {
            self.position.at.next.line = 0.into();
        }
        connect!(self.position => self: out_at);

        connect!(self => self.columns: valid);
        self.columns.column.next = self.at.val().sample.into();
        self.columns.top.next = self.at.val().line == FIRST_PAIR_LINE;
        self.columns.beyond.next = self.at.val().line >= END_LINE;
        self.columns.still.next = self.motion.val() == 0;
        for n in 0..2 {
            self.columns.pair_y[n].next = self.pair_y[n].val();
            self.columns.pair_c[n].next = self.pair_c[n].val();
        }

        connect!(self => self.kept_filter: valid);
        connect!(self => self.dropped_filter: valid);
        connect!(self => self.vh_filter: valid);
        connect!(self => self.chroma_filter: valid);
        self.kept_filter.phase.next = self.held_phase.val().get_bits::<2>(0).into();
        self.dropped_filter.phase.next = self.kept_filter.phase.val();
        self.vh_filter.phase.next = self.kept_filter.phase.val();
        self.chroma_filter.phase.next = self.held_phase.val().into();
        for k in 0..TAPS {
            self.kept_filter.x[k].next = self.columns.y[k].val().into();
            self.dropped_filter.x[k].next = self.columns.y[1 + k].val().into();
            self.vh_filter.x[k].next = self.columns.y[k].val().into();
            self.chroma_filter.x[k].next = self.columns.c[k].val().into();
        }

        connect!(self => self.still: valid);
        self.still.x.next = self.columns.all_still.val();
        self.chroma_limit.x.next = self.chroma_filter.y.val();
        if self.valid.val() {
            self.held_phase.next = self.phase.val().into();
            if self.precombing.val() {
                self.held_phase.next = (self.phase.val() | 4).into();
            }
            self.kept.next = (self.kept_filter.y.val() - BLACK).into();
            self.dropped.next = (self.dropped_filter.y.val() - BLACK).into();
            self.vh.next = 0.into();
            if self.still.y.val() {
                self.vh.next = self.vh_filter.y.val();
            }
            self.out_c.next = self.chroma_limit.y.val().into();
        }
    }
}

const _: () = assert!(Rows::LATENCY == latency::REGISTER, "what is held goes with the rows");

/// The rows that the filters take, newest first.
#[derive(LogicBlock, SmartDefault)]
struct Columns {
    pub column: Signal<In, U<10>>,
    pub pair_y: [Signal<In, U<10>>; 2],
    pub pair_c: [Signal<In, U<10>>; 2],
    pub still: Signal<In, Bit>,
    pub top: Signal<In, Bit>,
    pub beyond: Signal<In, Bit>,
    pub y: [Signal<Out, U<10>>; TAPS + 1],
    pub c: [Signal<Out, U<10>>; TAPS],
    pub all_still: Signal<Out, Bit>,
    held_still: Reg<Bit>,
    held_top: Reg<Bit>,
    held_beyond: Reg<Bit>,
    #[default(Rows::new(TAPS + 1))]
    luma: Rows,
    #[default(Rows::new(TAPS))]
    chroma: Rows,
    /// For how many pairs, up to this one, the column has been still.
    run: Signal<Local, U<3>>,
    #[default(LineDelay::new(LINE_SAMPLES))]
    last_run: LineDelay<10, U<3>>,
}

impl Logic for Columns {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self: still as held_still, top as held_top, beyond as held_beyond);
        connect!(self => self.luma: column, held_top as top, held_beyond as beyond);
        connect!(self => self.chroma: column, held_top as top, held_beyond as beyond);
        self.luma.keep.next = true;
        self.chroma.keep.next = true;
        for n in 0..2 {
            self.luma.x[n].next = self.pair_y[n].val().into();
            self.chroma.x[n].next = self.pair_c[n].val().into();
        }
        for k in 0..self.y.len() {
            self.y[k].next = self.luma.rows[k].val().into();
        }
        for k in 0..self.c.len() {
            self.c[k].next = self.chroma.rows[k].val().into();
        }

        if self.held_beyond.val() && self.last_run.y.val() == 0
            || !self.held_beyond.val() && !self.held_still.val()
        {
            self.run.next = 0.into();
        } else if self.held_top.val() || self.last_run.y.val() >= STILL_PAIRS {
            self.run.next = STILL_PAIRS.into();
        } else {
            self.run.next = (self.last_run.y.val() + 1).into();
        }
        self.last_run.x.next = self.run.val();
        self.all_still.next = self.run.val() == STILL_PAIRS;
    }
}
