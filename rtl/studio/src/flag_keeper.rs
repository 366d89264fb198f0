//! The WSS inserter, for a stream that has signalling already.

use widecast_rtl_common::prelude::*;

use crate::bt656::Flywheel;
use crate::flag_reader::FlagReader;
use crate::wss_inserter::{InserterPins, WssInserter};

/// More than a line, so that each is read before it is written over.
const HOLD_BACK: usize = 1750;
/// Film mode, subtitles, surround sound and copying, of b4 to b13. The rest describe composite video.
const KEPT_WSS_FLAGS: u16 = 0b11_1111_0001;

/// Changes the aspect code alone. Where a line has no word, its other flags are those of `pins`.
#[derive(LogicBlock, SmartDefault)]
pub struct FlagKeeper {
    pub word: Signal<In, U<10>>,
    pub pins: Signal<In, InserterPins>,
    pub out_word: Signal<Out, U<10>>,
    pub locked: Signal<Out, Bit>,
    pub afd_present: Signal<Out, Bit>,
    pub edh_error: Signal<Out, Bit>,

    flywheel: Flywheel,
    reader: FlagReader,
    #[default(LineDelay::new(HOLD_BACK))]
    held: LineDelay<11, U<10>>,
    #[default(WssInserter::with_live_flags())]
    inserter: WssInserter,
}

impl FlagKeeper {
    pub const LATENCY: usize = HOLD_BACK + WssInserter::LATENCY;
}

impl Logic for FlagKeeper {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.flywheel: word);
        connect!(self.flywheel => self.reader: out_word, out_place);
        connect!(self => self.held: word as x);
        connect!(self.held => self.inserter: y as word);
        self.inserter.pins.next = self.pins.val();
        if self.reader.present.val() {
            self.inserter.pins.next.wss_flags =
                ((self.reader.payload.val() >> 4) & KEPT_WSS_FLAGS).into();
            self.inserter.pins.next.id1_flags = (self.reader.payload.val() >> 2).into();
        }
        connect!(self.inserter => self: out_word, afd_present, edh_error);
        self.locked.next = self.inserter.out_place.val().locked;
    }
}
