//! The motion detector.

use widecast_rtl_common::prelude::*;
use widecast_spec::palplus::{CELL_SAMPLES, Coefficients, MOTION_SPREAD};
use widecast_spec::raster::PICTURE_WIDTH;

use crate::{CHROMA_FILTER_LATENCY, chroma_filter};

/// BT.1197 3.3.2: how far the colour has changed since the last frame, as a level from 0 to 5 for
/// each cell of four columns. The level spreads two cells each way and holds for one more frame.
///
/// The detector leaves a `record` of each row, and needs it back as `recalled` in the next frame.
/// A cell's four words are its Cb, its Cr, one that is unused, and its own level.
#[derive(LogicBlock, SmartDefault)]
pub struct MotionDetector {
    pub column: Signal<In, U<10>>,
    /// Chroma averaged within the frame, zero outside the picture.
    pub c: Signal<In, S<10>>,
    /// There is a record of the last frame. It holds for the line.
    pub history: Signal<In, Bit>,
    /// [`Self::RECALL`] beats after its column.
    pub recalled: Signal<In, S<10>>,
    /// [`Self::RECORD`] beats after its column.
    pub record: Reg<S<10>, Out>,
    pub level: Reg<U<3>, Out>,
    low_pass: Fir<10, 10>,
    thresholds: Vec<Param>,
    /// The column that is leaving the filter.
    at: Signal<Local, U<10>>,
    change: Reg<U<10>>,
    cb_change: Reg<U<9>>,
    size: Reg<U<11>>,
    own_level: Signal<Local, U<3>>,
    #[default(many(2 * MOTION_SPREAD + 1))]
    cells: Vec<Reg<U<3>>>,
    #[default(many(2 * MOTION_SPREAD + 1))]
    highest: Vec<Signal<Local, U<3>>>,
}

impl MotionDetector {
    pub const RECALL: usize = CHROMA_FILTER_LATENCY;
    pub const RECORD: usize = Self::RECALL + latency::REGISTER;
    /// A level waits for the end of its own cell and of those that can spread to it.
    pub const LATENCY: usize =
        Self::RECALL + CELL_SAMPLES * (1 + MOTION_SPREAD) + latency::REGISTER;

    pub fn new(tables: &Coefficients) -> Self {
        Self {
            low_pass: chroma_filter(&tables.motion_low_pass),
            thresholds: Param::each(tables.motion_thresholds),
            ..Self::default()
        }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    #[doc(hidden)]
    pub fn folded(self) -> Self {
        Self { low_pass: self.low_pass.folded(0), ..self }
    }
}

impl Logic for MotionDetector {
    #[hdl_gen]
    fn update(&mut self) {
        self.low_pass.x.next = self.c.val();
        self.at.next = (self.column.val() - CHROMA_FILTER_LATENCY).into();
        if self.low_pass.y.val() < self.recalled.val() {
            self.change.next = (self.recalled.val() - self.low_pass.y.val()).into();
        } else {
            self.change.next = (self.low_pass.y.val() - self.recalled.val()).into();
        }
        self.cb_change.next = (self.change.val() >> 1).into();
        if self.change.val() < self.cb_change.val() {
            self.size.next = (self.cb_change.val() + (self.change.val() >> 1)).into();
        } else {
            self.size.next = (self.change.val() + (self.cb_change.val() >> 1)).into();
        }
        self.own_level.next = 0.into();
        for k in 0..self.thresholds.len() {
            if self.history.val() && self.size.val() >= self.thresholds[k].val() {
                self.own_level.next = (k + 1).into();
            }
        }

        // At a cell's last column, `size` is of its first two.
        self.record.next = self.low_pass.y.val();
        if self.at.val().get_bits::<2>(0) == 3 {
            self.record.next = self.own_level.val().into();
            if !self.history.val() || self.at.val() >= PICTURE_WIDTH {
                self.cells[0].next = 0.into();
            } else if self.recalled.val().get_bits::<3>(0) > self.own_level.val() {
                self.cells[0].next = self.recalled.val().into();
            } else {
                self.cells[0].next = self.own_level.val();
            }
            for k in 1..self.cells.len() {
                self.cells[k].next = self.cells[k - 1].val();
            }
        }

        self.highest[0].next = self.cells[0].val();
        for k in 1..self.cells.len() {
            self.highest[k].next = self.highest[k - 1].val();
            if self.cells[k].val() > self.highest[k - 1].val() {
                self.highest[k].next = self.cells[k].val();
            }
        }
        self.level.next = self.highest[2 * MOTION_SPREAD].val();
    }
}
