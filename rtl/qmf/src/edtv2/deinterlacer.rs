//! Motion-adaptive conversion to 480 progressive rows (BT.1298 section 3; the method is ours).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::choices::{
    FULL_MOTION, FULL_MOTION_BITS, HISTORY_CORING, HISTORY_DROPPED_BITS, MOTION_STEP_BITS,
};
use widecast_spec::edtv2::{FIELD_LINES, SOURCE_ROWS};
use widecast_spec::raster::Standard;

use super::{END_COLUMN, FIRST_COLUMN, LINE_SAMPLES};

const LINES: usize = Standard::Lines525.lines();
const FIRST_START: usize = Standard::Lines525.line_of_row(0) - 1;
const SECOND_START: usize = FIRST_START + FIELD_LINES;
const LINE_AFTER_LAST: usize = SOURCE_ROWS / 2 + 1;
const MOTION_STEPS: usize = FULL_MOTION as usize;

/// Renumbers a position, at once, so that each field runs from line 0, just before its picture,
/// to the same place in the next.
#[derive(LogicBlock, Default)]
pub struct FieldLines {
    pub at: Signal<In, Position>,
    pub out_at: Signal<Out, Position>,
}

impl Logic for FieldLines {
    #[hdl_gen]
    fn update(&mut self) {
        self.out_at.next.sample = self.at.val().sample;
        if self.at.val().line >= SECOND_START {
            self.out_at.next.field = (self.at.val().field & 2 | 1).into();
            self.out_at.next.line = (self.at.val().line - SECOND_START).into();
        } else if self.at.val().line >= FIRST_START {
            self.out_at.next.field = (self.at.val().field & 2).into();
            self.out_at.next.line = (self.at.val().line - FIRST_START).into();
        } else {
            self.out_at.next.field = (self.at.val().field & 2 ^ 3).into();
            self.out_at.next.line = (self.at.val().line + (LINES - SECOND_START)).into();
        }
    }
}

/// Makes a pair of rows from each line of a field.
///
/// `at` is as [`FieldLines`] gives it. Rows 2q and 2q + 1 leave together, at `out_at.line` q + 2.
/// The missing row of that pair comes from `other_y` and `other_c` if the source is `progressive`.
/// Otherwise it fades, as `motion` rises, from the previous field to the mean of its neighbours.
#[derive(LogicBlock, SmartDefault)]
pub struct Deinterlacer {
    pub at: Signal<In, Position>,
    pub progressive: Signal<In, Bit>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub other_y: Signal<In, U<10>>,
    pub other_c: Signal<In, U<10>>,
    /// Luma at 8 bits: of this line now and two fields ago, and of the pair's missing row one and
    /// three fields ago.
    pub stored_y: [Signal<In, U<8>>; 4],
    pub previous_c: Signal<In, U<8>>,
    pub out_at: Signal<Out, Position>,
    pub out_y: [Signal<Out, U<10>>; 2],
    pub out_c: [Signal<Out, U<10>>; 2],
    pub motion: Reg<U<3>, Out>,
    second: Signal<Local, Bit>,
    top: Signal<Local, Bit>,
    bottom: Signal<Local, Bit>,
    detector: MotionDetector,
    rows: [RowPair; 2],
    #[default(PositionDelay::new(Deinterlacer::LATENCY))]
    position: PositionDelay,
}

impl Deinterlacer {
    pub const LATENCY: usize = MotionDetector::LATENCY + latency::REGISTER;
}

impl Logic for Deinterlacer {
    #[hdl_gen]
    fn update(&mut self) {
        self.second.next = self.at.val().field.get_bit(0);
        self.top.next = self.second.val() && self.at.val().line == 1;
        self.bottom.next = !self.second.val() && self.at.val().line == LINE_AFTER_LAST;

        self.detector.inside.next =
            self.at.val().sample >= FIRST_COLUMN && self.at.val().sample < END_COLUMN;
        connect!(self => self.detector: top, bottom);
        for age in 0..4 {
            self.detector.y[age].next = self.stored_y[age].val();
        }
        self.motion.next = self.detector.motion.val();

        connect!(self => self.rows[0]: y as sample, other_y as other);
        self.rows[0].previous.next = self.stored_y[1].val();
        connect!(self => self.rows[1]: c as sample, other_c as other, previous_c as previous);
        for n in 0..2 {
            connect!(self => self.rows[n]: second, top, bottom, progressive);
            self.rows[n].motion.next = self.detector.motion.val();
            self.out_y[n].next = self.rows[0].pair[n].val();
            self.out_c[n].next = self.rows[1].pair[n].val();
        }

        connect!(self => self.position: at);
        self.position.at.next.line = (self.at.val().line + self.second.val()).into();
        connect!(self.position => self: out_at);
    }
}

/// The greatest frame difference over three rows and three columns, in steps.
#[derive(LogicBlock, SmartDefault)]
struct MotionDetector {
    /// By age in fields.
    pub y: [Signal<In, U<8>>; 4],
    pub inside: Signal<In, Bit>,
    pub top: Signal<In, Bit>,
    pub bottom: Signal<In, Bit>,
    pub motion: Reg<U<3>, Out>,
    size: [Signal<Local, U<8>>; 2],
    /// Of the row below, and of the missing row.
    change: [Reg<U<3>>; 2],
    #[default(LineDelay::new(LINE_SAMPLES))]
    above: LineDelay<10, U<3>>,
    rows: Greatest,
    column: [Reg<U<3>>; 3],
    columns: Greatest,
}

impl MotionDetector {
    /// Through `change`, to the middle one of `column`, and to `motion`.
    const LATENCY: usize = latency::REGISTER + 2 * latency::REGISTER + latency::REGISTER;
}

impl Logic for MotionDetector {
    #[hdl_gen]
    fn update(&mut self) {
        for age in 0..2 {
            if self.y[age].val() > self.y[age + 2].val() {
                self.size[age].next = (self.y[age].val() - self.y[age + 2].val()).into();
            } else {
                self.size[age].next = (self.y[age + 2].val() - self.y[age].val()).into();
            }
            if !self.inside.val() {
                self.change[age].next = 0.into();
            } else if (self.size[age].val() >> MOTION_STEP_BITS) >= FULL_MOTION {
                self.change[age].next = FULL_MOTION.into();
            } else {
                self.change[age].next = (self.size[age].val() >> MOTION_STEP_BITS).into();
            }
        }
        self.above.x.next = self.change[0].val();
        self.rows.x[0].next = self.above.y.val();
        self.rows.x[1].next = self.change[1].val();
        self.rows.x[2].next = self.change[0].val();
        if self.top.val() {
            self.rows.x[0].next = 0.into();
        }
        if self.bottom.val() {
            self.rows.x[2].next = 0.into();
        }
        self.column[0].next = self.rows.y.val();
        self.column[1].next = self.column[0].val();
        self.column[2].next = self.column[1].val();
        for n in 0..3 {
            self.columns.x[n].next = self.column[n].val();
        }
        self.motion.next = self.columns.y.val();
    }
}

#[derive(LogicBlock, Default)]
struct Greatest {
    pub x: [Signal<In, U<3>>; 3],
    pub y: Signal<Out, U<3>>,
}

impl Logic for Greatest {
    #[hdl_gen]
    fn update(&mut self) {
        if self.x[0].val() > self.x[1].val() && self.x[0].val() > self.x[2].val() {
            self.y.next = self.x[0].val();
        } else if self.x[1].val() > self.x[2].val() {
            self.y.next = self.x[1].val();
        } else {
            self.y.next = self.x[2].val();
        }
    }
}

/// A sample of a line, and that of the other row of its pair.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Samples {
    own: U<10>,
    other: U<10>,
}

/// One component of the deinterlacer. The first field waits a line for the row below.
#[derive(LogicBlock, SmartDefault)]
struct RowPair {
    pub sample: Signal<In, U<10>>,
    pub other: Signal<In, U<10>>,
    pub previous: Signal<In, U<8>>,
    pub second: Signal<In, Bit>,
    pub top: Signal<In, Bit>,
    pub bottom: Signal<In, Bit>,
    pub progressive: Signal<In, Bit>,
    /// As late as the detector gives it.
    pub motion: Signal<In, U<3>>,
    pub pair: [Reg<U<10>, Out>; 2],
    #[default(LineDelay::new(LINE_SAMPLES))]
    last_line: LineDelay<10, Samples>,
    above: Signal<Local, U<10>>,
    #[default(Delay::new(MotionDetector::LATENCY))]
    own: Delay<U<10>>,
    estimate: Reg<U<10>>,
    woven: Reg<U<10>>,
    difference: Signal<Local, S<11>>,
    #[default(Delay::new(MotionDetector::LATENCY - latency::REGISTER))]
    base: Delay<U<10>>,
    #[default(Delay::new(MotionDetector::LATENCY - latency::REGISTER))]
    detail: Delay<S<11>>,
    share: Signal<Local, S<13>>,
    missing: Signal<Local, U<10>>,
}

impl Logic for RowPair {
    #[hdl_gen]
    fn update(&mut self) {
        self.last_line.x.next.own = self.sample.val();
        self.last_line.x.next.other = self.other.val();
        self.above.next = self.last_line.y.val().own;
        if self.second.val() {
            self.own.x.next = self.sample.val();
        } else {
            self.own.x.next = self.above.val();
        }
        if self.progressive.val() && self.second.val() {
            self.estimate.next = self.other.val();
        } else if self.progressive.val() {
            self.estimate.next = self.last_line.y.val().other;
        } else if self.top.val() || self.bottom.val() {
            self.estimate.next = self.own.x.val();
        } else {
            self.estimate.next = ((self.above.val() + self.sample.val() + 1) >> 1).into();
        }
        self.woven.next = (self.previous.val() << HISTORY_DROPPED_BITS).into();

        self.base.x.next = self.estimate.val();
        self.difference.next = (self.woven.val() - self.estimate.val()).into();
        self.detail.x.next = 0.into();
        if !self.progressive.val()
            && (self.difference.val() > HISTORY_CORING || self.difference.val() < -HISTORY_CORING)
        {
            self.detail.x.next = self.difference.val();
        }

        self.share.next = 0.into();
        for step in 0..MOTION_STEPS {
            if self.motion.val() == step {
                self.share.next = (self.detail.y.val() * (MOTION_STEPS - step)).into();
            }
        }
        self.missing.next = (self.base.y.val()
            + ((self.share.val() + (MOTION_STEPS >> 1)) >> FULL_MOTION_BITS))
            .into();
        if self.second.val() {
            self.pair[0].next = self.missing.val();
            self.pair[1].next = self.own.y.val();
        } else {
            self.pair[0].next = self.own.y.val();
            self.pair[1].next = self.missing.val();
        }
    }
}
