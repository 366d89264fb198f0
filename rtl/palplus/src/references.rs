//! The reference signals that need no carrier.

use widecast_rtl_common::prelude::*;
use widecast_spec::palplus::reference::{
    GHOST_LINE, WHITE_LINE, ghost_chirp, ghost_pedestal, white_line,
};

/// The white bar of line 623 (BT.1197 3.4), and the ghost-cancellation reference of line 318
/// (BT.1124 system C), in codes to be added to blanking.
#[derive(LogicBlock, SmartDefault)]
pub struct References {
    pub at: Signal<In, Position>,
    /// Both are read while their line goes by.
    pub white: Signal<In, Bit>,
    pub ghost: Signal<In, Bit>,
    pub level: Reg<U<10>, Out>,
    #[default(Bar::new(&white_line()))]
    bar: Bar,
    #[default(Bar::new(&ghost_pedestal()))]
    pedestal: Bar,
    #[default(Rom::new(ghost_chirp()))]
    chirp: Rom<10, S<9>>,
}

impl References {
    pub const LATENCY: usize = latency::ROM + latency::REGISTER;
}

const _: () = assert!(Bar::LATENCY == latency::ROM, "the chirp lies on its pedestal");

impl Logic for References {
    #[hdl_gen]
    fn update(&mut self) {
        self.bar.sample.next = self.at.val().sample;
        self.pedestal.sample.next = self.at.val().sample;
        self.chirp.address.next = self.at.val().sample.into();
        // The waveforms are zero at the ends of the line, so the line number need not wait for them.
        self.level.next = 0.into();
        if self.white.val() && self.at.val().line == WHITE_LINE {
            self.level.next = self.bar.level.val();
        } else if self.ghost.val() && self.at.val().line == GHOST_LINE {
            self.level.next = (self.pedestal.level.val() + self.chirp.data.val()).into();
            if self.at.val().field.get_bit(1) {
                self.level.next = (self.pedestal.level.val() - self.chirp.data.val()).into();
            }
        }
    }
}

/// Plays a waveform that changes at only a few samples.
#[derive(LogicBlock, Default)]
struct Bar {
    pub sample: Signal<In, U<11>>,
    pub level: Reg<U<10>, Out>,
    samples: Vec<Param>,
    levels: Vec<Param>,
}

impl Bar {
    const LATENCY: usize = latency::REGISTER;

    fn new(line: &[i16]) -> Self {
        let changes = || (1..line.len()).filter(|&n| line[n] != line[n - 1]);
        Self {
            samples: Param::each(changes()),
            levels: Param::each(changes().map(|n| line[n])),
            ..Self::default()
        }
    }
}

impl Logic for Bar {
    #[hdl_gen]
    fn update(&mut self) {
        for k in 0..self.samples.len() {
            if self.sample.val() == self.samples[k].val() {
                self.level.next = self.levels[k].val().into();
            }
        }
    }
}
