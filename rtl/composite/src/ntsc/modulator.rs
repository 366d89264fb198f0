//! The NTSC modulator (SMPTE 244M 4.1).

use widecast_rtl_common::prelude::*;

/// Puts I and Q on the subcarrier, one beat later. The pixel clock is 57 degrees behind the burst,
/// so each sample lies on one axis, and modulating is a choice of axis and sign.
#[derive(LogicBlock, Default)]
pub struct IqModulator {
    pub at: Signal<In, Position>,
    pub i: Signal<In, S<16>>,
    pub q: Signal<In, S<16>>,
    pub chroma: Reg<S<16>, Out>,
    /// 0 to 3 for +I, +Q, -I and -Q.
    phase: Signal<Local, U<2>>,
    axis: Signal<Local, S<16>>,
}

impl IqModulator {
    pub const LATENCY: usize = latency::REGISTER;
}

impl Logic for IqModulator {
    #[hdl_gen]
    fn update(&mut self) {
        // A line is 227.5 cycles, and a frame has an odd number of lines.
        self.phase.next = (self.at.val().sample
            + 1
            + (((self.at.val().field >> 1) + self.at.val().line - 1) << 1))
            .into();
        self.axis.next = self.i.val();
        if self.phase.val().get_bit(0) {
            self.axis.next = self.q.val();
        }
        self.chroma.next = self.axis.val();
        if self.phase.val().get_bit(1) {
            self.chroma.next = (-self.axis.val()).into();
        }
    }
}
