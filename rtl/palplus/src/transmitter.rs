//! From stored lines to the signal.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::pal::PalFramer;
use widecast_spec::levels::{FRACTION_BITS, Levels};
use widecast_spec::palplus::reference::BURST_LINE;

use crate::placement::WholeLine;
use crate::{PalplusSettings, References};

const BLACK: i16 = Levels::PAL.blanking;

/// Asks for each finished line during the one before, and adds blanking, sync, burst, signalling
/// and the references.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Transmitter {
    pub at: Signal<In, Position>,
    pub settings: Signal<In, PalplusSettings>,
    /// The store holds this frame. Otherwise the picture is black.
    pub sending_whole: Signal<In, Bit>,
    pub fetch: Reg<Bit, Out>,
    pub fetch_row: Reg<U<11>, Out>,
    /// The stored code for `at`.
    pub stored: Signal<In, U<10>>,
    pub out_at: Signal<Out, Position>,
    pub code: Reg<U<10>, Out>,
    next_line: WholeLine,
    /// This line was fetched.
    shown: Reg<Bit>,
    framer: PalFramer,
    references: References,
    #[default(Delay::new(PalFramer::LATENCY - References::LATENCY))]
    reference: Delay<U<10>>,
    #[default(PositionDelay::new(Transmitter::LATENCY))]
    position: PositionDelay,
}

impl Transmitter {
    pub const LATENCY: usize = PalFramer::LATENCY + latency::REGISTER;
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.next_line.line.next = (self.at.val().line + 1).into();
        self.fetch.next = self.sending_whole.val()
            && (self.next_line.whole.val()
                || self.settings.val().letterbox && self.at.val().line == BURST_LINE - 1);
        self.fetch_row.next =
            (self.next_line.line.val() << 1 | self.at.val().field.get_bit(1)).into();
        if self.at.val().sample == 0 {
            self.shown.next = self.fetch.val();
        }

        connect!(self => self.framer: at);
        self.framer.send_wss.next = self.settings.val().send_wss;
        self.framer.wss.next = self.settings.val().wss;
        self.framer.video.next = 0.into();
        if self.shown.val() {
            self.framer.video.next = ((self.stored.val() - BLACK) << FRACTION_BITS).into();
        }

        connect!(self => self.references: at);
        self.references.white.next = self.settings.val().letterbox;
        self.references.ghost.next = self.settings.val().ghost_reference;
        self.reference.x.next = self.references.level.val();
        self.code.next = (self.framer.code.val() + self.reference.y.val()).into();
        connect!(self => self.position: at);
        connect!(self.position => self: out_at);
    }
}
