//! The sync separator. Our own design.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::{Raster, Standard};
use widecast_spec::slicer::separator::{
    BROAD_PULSE, DELAY, HYSTERESIS_CODES, LINE_PULSE, LOST_LINES, PORCH_SAMPLE, SLICE_CODES,
    TIP_SAMPLES, WINDOW, broad_lines,
};

const FIRST_MARGIN: usize = SLICE_CODES[0] * WINDOW;
const HYSTERESIS: usize = HYSTERESIS_CODES * WINDOW;
const SHORTEST: usize = LINE_PULSE[0];
const LONGEST: usize = LINE_PULSE[1];
const BLOCK_BITS: usize = clog2(TIP_SAMPLES);

/// Says whether a moving sum lies below half way from sync tip to back porch.
#[derive(LogicBlock, SmartDefault)]
struct SyncSlice {
    pub x: Signal<In, U<10>>,
    /// The window covers the back porch.
    pub on_porch: Signal<In, Bit>,
    /// There are no syncs, so the porch level cannot be trusted.
    pub lost: Signal<In, Bit>,
    pub in_pulse: Signal<In, Bit>,
    pub low: Signal<Out, Bit>,
    #[default(LineDelay::new(WINDOW))]
    oldest: LineDelay<5, U<10>>,
    sum: Reg<U<15>>,
    block: Reg<U<BLOCK_BITS>>,
    least: Reg<U<15>>,
    tip: Reg<U<15>>,
    porch: Reg<U<15>>,
    half_depth: Signal<Local, S<16>>,
    margin: Signal<Local, U<13>>,
    margins: Vec<Param>,
}

impl Logic for SyncSlice {
    #[hdl_gen]
    fn update(&mut self) {
        self.oldest.x.next = self.x.val();
        self.sum.next = (self.sum.val() + self.x.val() - self.oldest.y.val()).into();

        self.block.next = (self.block.val() + 1).into();
        if self.block.val() == 0 {
            self.tip.next = self.least.val();
        }
        if self.block.val() == 0 || self.sum.val() < self.least.val() {
            self.least.next = self.sum.val();
        }
        if self.lost.val() {
            self.porch.next = 0.into();
        } else if self.on_porch.val() {
            self.porch.next = self.sum.val();
        }

        self.half_depth.next = ((self.porch.val() - self.tip.val()) >> 1).into();
        if self.half_depth.val() < self.margins[0].val() {
            self.margin.next = FIRST_MARGIN.into();
        } else if self.half_depth.val() > self.margins[1].val() {
            self.margin.next = self.margins[1].val().into();
        } else {
            self.margin.next = self.half_depth.val().into();
        }
        if self.in_pulse.val() {
            self.low.next = self.sum.val() - self.tip.val() - HYSTERESIS < self.margin.val();
        } else {
            self.low.next = self.sum.val() - self.tip.val() < self.margin.val();
        }
    }
}

/// Gives each sample of a composite signal its line and sample number.
///
/// The input is at about the native rate, at any offset, and at half the nominal level or more.
/// The end of each line sync sets the sample counter, and the first broad pulse of a field sets the
/// line counter; between them both run free. `out_at.field` is only 0 or 1.
#[derive(LogicBlock, SmartDefault)]
pub struct SyncSeparator {
    pub code: Signal<In, U<10>>,
    pub out_code: Reg<U<10>, Out>,
    pub out_at: Reg<Position, Out>,
    pub out_locked: Reg<Bit, Out>,
    slice: SyncSlice,
    #[default(Reg::new(1))]
    line: Reg<U<10>>,
    sample: Reg<U<10>>,
    /// Beats for which the present pulse has lasted.
    pulse: Reg<U<8>>,
    lines_since_sync: Reg<U<4>>,
    in_field_sync: Reg<Bit>,
    locked: Reg<Bit>,
    line_ends: Signal<Local, Bit>,
    sync_ends: Signal<Local, Bit>,
    lost: Signal<Local, Bit>,
    line_samples: Param,
    lines: Param,
    second_field_line: Param,
    broad_line: Vec<Param>,
}

impl SyncSeparator {
    pub const LATENCY: usize = latency::REGISTER;

    pub fn new(standard: Standard) -> Self {
        Self::on(standard.composite(), SLICE_CODES)
    }

    /// For samples at about the rate of any raster. It slices half way down sync where that is
    /// within `margins` of the tip. Above them it takes the upper one, and below them its first slice.
    #[doc(hidden)]
    pub fn on(Raster { standard, line_samples }: Raster, margins: [usize; 2]) -> Self {
        Self {
            slice: SyncSlice {
                margins: Param::each(margins.map(|codes| codes * WINDOW)),
                ..SyncSlice::default()
            },
            line_samples: Param::new(line_samples),
            lines: Param::new(standard.lines()),
            second_field_line: Param::new(standard.second_field_line()),
            broad_line: Param::each(broad_lines(standard)),
            ..Self::default()
        }
    }
}

impl Logic for SyncSeparator {
    #[hdl_gen]
    fn update(&mut self) {
        self.out_code.next = self.code.val();
        self.out_at.next.field = (self.line.val() >= self.second_field_line.val()).into();
        self.out_at.next.line = self.line.val();
        self.out_at.next.sample = self.sample.val().into();
        self.out_locked.next = self.locked.val();

        self.line_ends.next = self.sample.val() == self.line_samples.val() - 1;
        self.sync_ends.next =
            !self.slice.low.val() && self.pulse.val() >= SHORTEST && self.pulse.val() <= LONGEST;
        self.lost.next = !self.sync_ends.val()
            && self.lines_since_sync.val() + self.line_ends.val() >= LOST_LINES;
        self.slice.x.next = self.code.val();
        self.slice.in_pulse.next = self.pulse.val() != 0;
        self.slice.lost.next = self.lost.val();
        self.slice.on_porch.next =
            self.sample.val() == PORCH_SAMPLE && self.lines_since_sync.val() == 0;

        if !self.slice.low.val() {
            self.pulse.next = 0.into();
        } else if self.pulse.val() <= BROAD_PULSE {
            self.pulse.next = (self.pulse.val() + 1).into();
        }

        self.sample.next = (self.sample.val() + 1).into();
        if self.line_ends.val() {
            self.sample.next = 0.into();
            self.line.next = (self.line.val() + 1).into();
            if self.line.val() == self.lines.val() {
                self.line.next = 1.into();
            }
            if self.lines_since_sync.val() != LOST_LINES {
                self.lines_since_sync.next = (self.lines_since_sync.val() + 1).into();
            }
        }
        if self.sync_ends.val() {
            self.sample.next = (self.pulse.val() + DELAY + 1).into();
            self.lines_since_sync.next = 0.into();
            self.in_field_sync.next = false;
        }
        if self.pulse.val() == BROAD_PULSE && !self.in_field_sync.val() {
            self.line.next = self.broad_line[0].val().into();
            if self.sample.val() >= self.line_samples.val() >> 1 {
                self.line.next = self.broad_line[1].val().into();
            }
            self.in_field_sync.next = true;
            self.locked.next = true;
        }
        if self.lost.val() {
            self.locked.next = false;
        }
    }
}
