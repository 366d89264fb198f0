//! The raster counters.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::Sequence;

/// Counts samples, lines and fields. The first beat after reset starts the colour sequence.
#[derive(LogicBlock, SmartDefault)]
pub struct RasterGenerator {
    #[default(Reg::new(Position { line: 1.into(), ..Position::default() }))]
    pub out_at: Reg<Position, Out>,
    line_samples: Param,
    lines: Param,
    second_field_line: Param,
    field_mask: Param,
}

impl RasterGenerator {
    /// A bare raster is counted through the colour sequence of PAL or NTSC.
    pub fn new(sequence: impl Into<Sequence>) -> Self {
        let Sequence { raster, frames, .. } = sequence.into();
        Self {
            line_samples: Param::new(raster.line_samples),
            lines: Param::new(raster.standard.lines()),
            second_field_line: Param::new(raster.standard.second_field_line()),
            field_mask: Param::new(2 * frames - 1),
            ..Self::default()
        }
    }
}

impl Logic for RasterGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        self.out_at.next.sample = (self.out_at.val().sample + 1).into();
        if self.out_at.val().sample == self.line_samples.val() - 1 {
            self.out_at.next.sample = 0.into();
            self.out_at.next.line = (self.out_at.val().line + 1).into();
            if self.out_at.val().line == self.lines.val() {
                self.out_at.next.line = 1.into();
            }
            if self.out_at.val().line == self.lines.val()
                || self.out_at.val().line == self.second_field_line.val() - 1
            {
                self.out_at.next.field =
                    ((self.out_at.val().field + 1) & self.field_mask.val()).into();
            }
        }
    }
}
