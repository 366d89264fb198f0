//! The ghost-cancellation reference (BT.1298 table 1; BT.1124 signal C or A, unchecked).

use widecast_rtl_common::prelude::*;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::edtv2::{LEVEL_FRACTION_BITS, ghost};

/// Beats from the position to `level`.
const LEVEL: usize = latency::ROM + latency::REGISTER;

/// Adds the pedestal and the chirp to lines 19 and 282 of a composite signal, whose codes are at
/// blanking there. The polarity takes two colour sequences to repeat: `later` is high in the second.
#[derive(LogicBlock, SmartDefault)]
pub struct GhostReference {
    pub at: Signal<In, Position>,
    pub send: Signal<In, Bit>,
    pub later: Signal<In, Bit>,
    pub code: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub out_code: Reg<U<10>, Out>,
    #[default(Rom::new(ghost::pedestal()))]
    pedestal: Rom<10, S<11>>,
    #[default(Rom::new(ghost::chirp()))]
    chirp: Rom<10, S<11>>,
    #[default(Rom::new(ghost::INVERTED.map(u8::from)))]
    inverted: Rom<3, U<1>>,
    #[default(Param::each(ghost::LINES))]
    line: Vec<Param>,
    sending: Reg<Bit>,
    level: Reg<S<12>>,
    #[default(Round::new(LEVEL_FRACTION_BITS))]
    rounded: Round<12, 10>,
    #[default(Delay::new(LEVEL))]
    waiting: Delay<U<10>>,
    #[default(PositionDelay::new(GhostReference::LATENCY))]
    position: PositionDelay,
}

impl GhostReference {
    pub const LATENCY: usize = LEVEL + latency::REGISTER;

    /// Signal A is a line earlier. Half of its bar is the pedestal, and half the chirp.
    #[doc(hidden)]
    pub fn guessing(guesses: &Guesses) -> Self {
        let signal = guesses.ghost_reference;
        let [pedestal, chirp] = signal.parts().map(Rom::new);
        Self { pedestal, chirp, line: Param::each(signal.lines()), ..Self::default() }
    }
}

impl Logic for GhostReference {
    #[hdl_gen]
    fn update(&mut self) {
        self.pedestal.address.next = self.at.val().sample.into();
        self.chirp.address.next = self.at.val().sample.into();
        self.inverted.address.next = (self.at.val().field & 3).into();
        if self.later.val() {
            self.inverted.address.next = (self.at.val().field | 4).into();
        }
        self.sending.next = self.send.val()
            && (self.at.val().line == self.line[0].val()
                || self.at.val().line == self.line[1].val());
        if !self.sending.val() {
            self.level.next = 0.into();
        } else if self.inverted.data.val() == 1 {
            self.level.next = (self.pedestal.data.val() - self.chirp.data.val()).into();
        } else {
            self.level.next = (self.pedestal.data.val() + self.chirp.data.val()).into();
        }
        self.rounded.x.next = self.level.val();
        self.waiting.x.next = self.code.val();
        self.out_code.next = (self.waiting.y.val() + self.rounded.y.val()).into();
        connect!(self => self.position: at);
        connect!(self.position => self: out_at);
    }
}
