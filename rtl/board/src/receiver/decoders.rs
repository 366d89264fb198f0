//! Either decoder, as the rest of a receiver sees it.

use widecast_rtl_common::prelude::*;
use widecast_rtl_memory::{Reply, Request};
use widecast_rtl_receiver::{Edtv2Decoder, PalplusDecoder};
use widecast_spec::palplus::Coefficients;
use widecast_spec::raster::Standard;
use widecast_spec::wss625::Aspect;

use super::console::Reception;
use super::screen::{Framing, WIDE};

const WHOLE: usize = Aspect::Full4x3 as usize;

#[derive(LogicBlock, Default)]
pub(super) struct Decoder {
    pub valid: Signal<In, Bit>,
    pub adc: Signal<In, U<12>>,
    pub use_helper: Signal<In, Bit>,
    pub out_valid: Signal<Out, Bit>,
    pub out_second: Signal<Out, Bit>,
    pub out_row: Signal<Out, U<10>>,
    pub out_column: Signal<Out, U<10>>,
    pub out_y: Signal<Out, U<10>>,
    pub out_c: Signal<Out, U<10>>,
    pub framing: Signal<Out, Framing>,
    pub reception: Signal<Out, Reception>,
    /// The frame's word signals a helper.
    pub has_helper: Signal<Out, Bit>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,
    pub overrun: Signal<Out, Bit>,
    palplus: Vec<PalplusDecoder>,
    edtv2: Vec<Edtv2Decoder>,
}

impl Decoder {
    pub fn new(standard: Standard, tables: &Coefficients) -> Self {
        let mut decoder = Self::default();
        match standard {
            Standard::Lines625 => decoder.palplus.push(PalplusDecoder::new(tables)),
            Standard::Lines525 => decoder.edtv2.push(Edtv2Decoder::new(&tables.edtv2)),
        }
        decoder
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        for n in 0..self.palplus.len() {
            connect!(self => self.palplus[n]: valid, adc, use_helper, memory_reply);
            connect!(self.palplus[n] => self: out_valid, out_row, out_column, out_y, out_c);
            connect!(self.palplus[n] => self: memory_request, overrun);
            self.palplus[n].default_wss.next = 0.into();
            self.out_second.next = false;
            self.reception.next.locked = self.palplus[n].out_locked.val();
            self.reception.next.gain = self.palplus[n].out_gain.val();
            self.reception.next.saturation = self.palplus[n].out_saturation.val();
            self.reception.next.noise = self.palplus[n].out_noise.val();
            self.reception.next.wss = self.palplus[n].out_wss.val();
            self.has_helper.next = self.palplus[n].out_wss.val().get_bit(6);
            self.framing.next.film = self.palplus[n].out_wss.val().get_bit(4);
            self.framing.next.progressive = self.palplus[n].out_progressive.val();
            self.framing.next.paired = false;
            // Cropping would lose subtitles outside the picture (BT.1119 Annex 1, Appendix 1, 2).
            if self.has_helper.val() && !self.palplus[n].out_progressive.val() {
                self.framing.next.aspect = WIDE.into();
            } else if self.palplus[n].out_wss.val().get_bits::<2>(9) == 2
                && self.palplus[n].out_wss.val().get_bits::<3>(0) != WIDE
            {
                self.framing.next.aspect = WHOLE.into();
            } else {
                self.framing.next.aspect = self.palplus[n].out_wss.val().into();
            }
        }
        for n in 0..self.edtv2.len() {
            connect!(self => self.edtv2[n]: valid, adc, use_helper, memory_reply);
            connect!(self.edtv2[n] => self: out_valid, out_second, out_row, out_column, out_y, out_c);
            connect!(self.edtv2[n] => self: memory_request, overrun, out_paired as has_helper);
            self.edtv2[n].default_wss.next = 0.into();
            self.reception.next.locked = self.edtv2[n].out_locked.val();
            self.reception.next.gain = self.edtv2[n].out_gain.val();
            self.reception.next.saturation = self.edtv2[n].out_saturation.val();
            self.reception.next.noise = self.edtv2[n].out_noise.val();
            // B17 is reserved.
            self.reception.next.wss = self.edtv2[n].out_wss.val().into();
            self.framing.next.film = false;
            self.framing.next.progressive = self.edtv2[n].out_progressive.val();
            self.framing.next.paired = self.edtv2[n].out_paired.val();
            self.framing.next.aspect = self.edtv2[n].out_aspect.val();
        }
    }
}
