//! The NTSC encoder.

use widecast_rtl_common::prelude::*;
use widecast_spec::ntsc::{FIRST_PIXEL, LINE_PIXELS, Setup};

use super::{NtscFramer, NtscVideo};

/// From BT.601 4:2:2 to NTSC at 4fsc, with the levels and pixel numbers of SMPTE 244M, wide-screen
/// signalling and ID-1. A beat is a 4fsc sample, and the input is taken on beats that are `ready`.
#[derive(LogicBlock, Default)]
pub struct NtscEncoder {
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub ready: Signal<Out, Bit>,
    pub send_wss: Signal<In, Bit>,
    pub wss: Signal<In, U<15>>,
    pub send_id1: Signal<In, Bit>,
    pub id1: Signal<In, U<14>>,
    pub out_at: Signal<Out, Position>,
    pub pixel: Signal<Out, U<10>>,
    pub code: Signal<Out, U<10>>,

    picture: NtscVideo,
    framer: NtscFramer,
}

impl NtscEncoder {
    pub const LATENCY: usize = NtscVideo::LATENCY + NtscFramer::LATENCY;

    pub fn new(setup: Setup) -> Self {
        Self { picture: NtscVideo::new(setup), ..Self::default() }
    }
}

impl Logic for NtscEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.picture: at, y, c);
        self.ready.next = self.picture.ready.val();

        connect!(self.picture => self.framer: out_at, video);
        connect!(self => self.framer: send_wss, wss, send_id1, id1);
        connect!(self.framer => self: out_at, code);

        self.pixel.next = (self.out_at.val().sample + FIRST_PIXEL).into();
        if self.out_at.val().sample >= LINE_PIXELS - FIRST_PIXEL {
            self.pixel.next = (self.out_at.val().sample + FIRST_PIXEL - LINE_PIXELS).into();
        }
    }
}
