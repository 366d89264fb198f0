//! From stored lines to the finished signal.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::ntsc::NtscFramer;
use widecast_rtl_helper_mod::edtv2::{BandModulator, GhostReference};
use widecast_rtl_qmf::edtv2::FieldLines;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::edtv2::{BAND_LINES, PICTURE_LINES};
use widecast_spec::levels::{FRACTION_BITS, Levels};

use crate::settings::Settings;

const BLANKING: i16 = Levels::NTSC.blanking;
const LAST_PICTURE_LINE: usize = BAND_LINES + PICTURE_LINES;
const LAST_LINE: usize = LAST_PICTURE_LINE + BAND_LINES;
/// Beats from the input to `video`.
const VIDEO: usize = BandModulator::LATENCY + latency::REGISTER;

/// `stored` is a composite code on the lines of the picture, and the helper on those of the bands.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Playout {
    pub at: Signal<In, Position>,
    pub stored: Signal<In, U<10>>,
    pub settings: Signal<In, Settings>,
    pub later: Signal<In, Bit>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,
    #[default(BandModulator::default().folded())]
    band: BandModulator,
    #[default(LineDelay::new(BandModulator::LATENCY))]
    picture: LineDelay<10, U<10>>,
    #[default(PositionDelay::new(VIDEO))]
    position: PositionDelay,
    lines: FieldLines,
    video: Reg<S<16>>,
    framer: NtscFramer,
    ghost: GhostReference,
}

impl Playout {
    pub const LATENCY: usize = VIDEO + NtscFramer::LATENCY + GhostReference::LATENCY;

    pub fn guessing(guesses: &Guesses) -> Self {
        Self {
            band: BandModulator::guessing(guesses).folded(),
            framer: NtscFramer::with_crc(guesses.crc),
            ghost: GhostReference::guessing(guesses),
            ..Self::default()
        }
    }
}

impl Logic for Playout {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.band: at);
        self.band.helper.next = self.stored.val().to_signed_bits();
        self.picture.x.next = self.stored.val();
        connect!(self => self.position: at);
        connect!(self.position => self.lines: out_at);
        if self.lines.out_at.val().line == 0 || self.lines.out_at.val().line > LAST_LINE {
            self.video.next = 0.into();
        } else if self.lines.out_at.val().line > BAND_LINES
            && self.lines.out_at.val().line <= LAST_PICTURE_LINE
        {
            self.video.next = ((self.picture.y.val() - BLANKING) << FRACTION_BITS).into();
        } else {
            self.video.next = self.band.video.val().into();
        }

        connect!(self.position => self.framer: out_at);
        self.framer.video.next = self.video.val();
        self.framer.send_wss.next = self.settings.val().send_wss;
        self.framer.wss.next = self.settings.val().wss;
        self.framer.send_id1.next = self.settings.val().send_id1;
        self.framer.id1.next = self.settings.val().id1;

        connect!(self.framer => self.ghost: out_at, code);
        self.ghost.send.next = self.settings.val().ghost_reference;
        self.ghost.later.next = self.later.val();
        connect!(self.ghost => self: out_at, out_code as code);
    }
}
