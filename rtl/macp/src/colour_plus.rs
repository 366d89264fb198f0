//! Pre-processing in the encoder: figure 9.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{LastRow, RowWindow};
use widecast_spec::palplus::{
    Coefficients, DIRECT_LEVEL, FADED_LEVEL, MAX_TAPS, PAIR_TAPS, TAP_BITS, complement, laid_out,
};
use widecast_spec::raster::PICTURE_WIDTH;

use crate::{CHROMA_FILTER_LATENCY, MotionDetector, chroma_filter};

type LumaRows = RowWindow<12, 1>;
type ChromaRows = RowWindow<10, 1>;

// Beats from the input to `averaged`, to the motion's level and to `fade`.
const AVERAGED: usize = CHROMA_FILTER_LATENCY + ChromaRows::LATENCY + latency::REGISTER;
const LEVEL: usize = AVERAGED + MotionDetector::LATENCY;
const FADE: usize = LEVEL + latency::REGISTER;
const SUM_STAGES: usize = 5;
/// Beats from the rows of luma, through their vertical filter, to `shared`.
const PAIR_LATENCY: usize = SUM_STAGES + latency::REGISTER;
/// Luma waits at the start, so that its high band reaches the fader with its level.
const LUMA_WAIT: usize = FADE - (LumaRows::LATENCY + PAIR_LATENCY + fir_latency(MAX_TAPS));
/// Rows from the one going in back to the one coming out.
const LAG: usize = ColourPlus::ROW_LAG;

/// BT.1197 3.3.1: gives both rows of a pair the same chroma, and the same luma above 3 MHz. With
/// `adaptive`, moving colour fades that luma out (L) and then keeps its own chroma (C).
///
/// Rows come in frame order, each bringing out the one [`Self::ROW_LAG`] before it. Twelve black
/// rows must go before a frame and five after it. The one-bit inputs hold for the line.
#[derive(LogicBlock, SmartDefault)]
pub struct ColourPlus {
    /// This line has a row. Otherwise it is skipped, and the outputs mean nothing.
    pub advance: Signal<In, Bit>,
    /// The row coming out is the lower of its pair.
    pub lower: Signal<In, Bit>,
    pub adaptive: Signal<In, Bit>,
    pub column: Signal<In, U<10>>,
    /// BT.601 codes, with zero for black and outside the picture.
    pub y: Signal<In, S<12>>,
    pub c: Signal<In, S<12>>,
    /// The [`MotionDetector`]'s, for the pair coming out, at [`Self::RECALL`] and [`Self::RECORD`].
    pub history: Signal<In, Bit>,
    pub recalled: Signal<In, S<10>>,
    pub record: Signal<Out, S<10>>,
    pub out_y: Reg<S<12>, Out>,
    pub out_c: Signal<Out, S<10>>,

    chroma_low_pass: Fir<12, 10>,
    chroma_column: Signal<Local, U<10>>,
    #[default(ChromaRows::new(LAG + 2))]
    chroma_rows: ChromaRows,
    partner: Signal<Local, S<10>>,
    averaged: Reg<S<10>>,
    motion: MotionDetector,
    #[default(Delay::new(MotionDetector::LATENCY))]
    late_averaged: Delay<S<10>>,
    #[default(Delay::new(latency::REGISTER + MotionDetector::LATENCY))]
    late_direct: Delay<S<10>>,
    #[default(Delay::new(ColourPlus::LATENCY - LEVEL))]
    chosen: Delay<S<10>>,

    #[default(Delay::new(LUMA_WAIT))]
    late_y: Delay<S<12>>,
    #[default(LumaRows::new(PAIR_TAPS))]
    luma_rows: LumaRows,
    /// It is right for the upper row of a pair, which leaves it for the lower.
    pair_filter: WeightedSum<12, 13>,
    upper: LastRow<S<13>>,
    shared: Reg<S<13>>,
    high_pass: Fir<13, 15>,
    #[default(Delay::new(PAIR_LATENCY + latency::MUL))]
    own_row: Delay<S<12>>,
    low_pass: Fir<12, 13>,
    /// L in quarters.
    fade: Reg<S<4>>,
    faded: Mul<15, 4, 18>,
    limit: Resize<17, 12>,
}

impl ColourPlus {
    pub const ROW_LAG: usize = PAIR_TAPS / 2;
    pub const RECALL: usize = AVERAGED + MotionDetector::RECALL;
    pub const RECORD: usize = AVERAGED + MotionDetector::RECORD;
    pub const LATENCY: usize = FADE + latency::MUL + latency::REGISTER;

    pub fn new(tables: &Coefficients) -> Self {
        let low_pass = laid_out(&tables.band_split, 1, MAX_TAPS);
        Self {
            chroma_low_pass: chroma_filter(&tables.chroma),
            motion: MotionDetector::new(tables),
            pair_filter: WeightedSum::new(&tables.pair_filter, TAP_BITS, SUM_STAGES),
            high_pass: Fir::new(&complement(&low_pass), TAP_BITS),
            low_pass: Fir::new(&low_pass, TAP_BITS),
            ..Self::default()
        }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    #[doc(hidden)]
    pub fn folded(self) -> Self {
        Self {
            chroma_low_pass: self.chroma_low_pass.folded(1),
            motion: self.motion.folded(),
            high_pass: self.high_pass.folded(1),
            low_pass: self.low_pass.folded(1),
            ..self
        }
    }
}

impl Logic for ColourPlus {
    #[hdl_gen]
    fn update(&mut self) {
        // Chroma: ENC_UV_LPF, the average of the pair, and C.
        self.chroma_low_pass.x.next = self.c.val();
        self.chroma_column.next = (self.column.val() - CHROMA_FILTER_LATENCY).into();
        connect!(self => self.chroma_rows: advance as keep, column);
        self.chroma_rows.top.next = false;
        self.chroma_rows.beyond.next = false;
        self.chroma_rows.x[0].next = 0.into();
        if self.chroma_column.val() < PICTURE_WIDTH {
            self.chroma_rows.x[0].next = self.chroma_low_pass.y.val();
        }
        self.partner.next = self.chroma_rows.rows[LAG - 1].val();
        if self.lower.val() {
            self.partner.next = self.chroma_rows.rows[LAG + 1].val();
        }
        self.averaged.next =
            ((self.chroma_rows.rows[LAG].val() + self.partner.val() + 1) >> 1).into();

        self.motion.column.next = (self.column.val() - AVERAGED).into();
        connect!(self => self.motion: averaged as c, history, recalled);
        self.record.next = self.motion.record.val();

        self.late_averaged.x.next = self.averaged.val();
        self.late_direct.x.next = self.chroma_rows.rows[LAG].val();
        self.chosen.x.next = self.late_averaged.y.val();
        if self.adaptive.val() && self.motion.level.val() >= DIRECT_LEVEL {
            self.chosen.x.next = self.late_direct.y.val();
        }
        self.out_c.next = self.chosen.y.val();

        // Luma: Y_IFA is the same for both rows of the pair, and Y_LF is each row's own.
        self.late_y.x.next = self.y.val();
        connect!(self => self.luma_rows: advance as keep, column);
        self.luma_rows.top.next = false;
        self.luma_rows.beyond.next = false;
        self.luma_rows.x[0].next = self.late_y.y.val();
        for k in 0..self.pair_filter.x.len() {
            self.pair_filter.x[k].next = self.luma_rows.rows[PAIR_TAPS - 1 - k].val();
        }
        connect!(self => self.upper: advance as keep, column);
        self.upper.x.next = self.pair_filter.sum.val();
        self.shared.next = self.pair_filter.sum.val();
        if self.lower.val() {
            self.shared.next = self.upper.y.val();
        }
        self.high_pass.x.next = self.shared.val();
        self.own_row.x.next = self.luma_rows.rows[LAG].val();
        self.low_pass.x.next = self.own_row.y.val();

        if !self.adaptive.val() {
            self.fade.next = FADED_LEVEL.into();
        } else if self.motion.level.val() < FADED_LEVEL {
            self.fade.next = (-self.motion.level.val() + FADED_LEVEL).into();
        } else {
            self.fade.next = 0.into();
        }
        self.faded.a.next = self.high_pass.y.val();
        self.faded.b.next = self.fade.val();
        self.limit.x.next = (self.low_pass.y.val() + ((self.faded.p.val() + 2) >> 2)).into();
        self.out_y.next = self.limit.y.val();
    }
}
