//! The encoders, each behind the same ports.

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::ntsc::NtscEncoder;
use widecast_rtl_composite::pal::PalEncoder;
use widecast_rtl_edtv2::Edtv2Encoder;
use widecast_rtl_memory::{Reply, Request};
use widecast_rtl_palplus::{PalplusEncoder, PalplusSettings};
use widecast_spec::id1::{self, Shape};
use widecast_spec::palplus::Coefficients;
use widecast_spec::system::{Colour, Enhancement, System};
use widecast_spec::wss625::Aspect;

use crate::control::Controls;

/// b4, b5 and b6 at 625 lines; B3 with its parity at 525.
const FILM: u16 = 1 << 4;
const COLOUR_PLUS: u16 = 1 << 5;
const HELPER: u16 = 1 << 6;
const LETTERBOX_525: u16 = 0b11;
const LETTERBOX: u8 = Aspect::Letterbox16x9 as u8;
const WIDER: u8 = Aspect::WiderLetterbox as u8;
const ANAMORPHIC: u8 = Aspect::Full16x9 as u8;

fn id1_payload(shape: Shape) -> Param {
    Param::new(id1::Flags { shape, copy_control: None }.payload())
}

/// Holds one encoder, and makes its settings from the controls. The other lists are empty.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Encoder {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub ready: Signal<Out, Bit>,
    pub controls: Signal<In, Controls>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,
    pub overrun: Signal<Out, Bit>,
    pub memory_request: Signal<Out, Request>,
    pub memory_reply: Signal<In, Reply>,

    pal: Vec<Strobed<PalEncoder>>,
    palplus: Vec<PalplusEncoder>,
    ntsc: Vec<Strobed<NtscEncoder>>,
    edtv2: Vec<Edtv2Encoder>,
    /// b0 to b4.
    wss625: Signal<Local, U<14>>,
    palplus_settings: Signal<Local, PalplusSettings>,
    edtv2_settings: Signal<Local, widecast_rtl_edtv2::Settings>,
    letterbox: Signal<Local, Bit>,
    no_request: Reg<Request>,

    #[default([Shape::Full4x3, Shape::Squeezed16x9, Shape::Letterbox].map(id1_payload).into())]
    id1: Vec<Param>,
    /// b0 to b3 for each aspect code, four bits each.
    #[default(Param::new(Aspect::ALL.iter().rev().fold(0, |table, aspect| table << 4 | u32::from(aspect.group1()))))]
    group1: Param,
}

impl Encoder {
    pub fn new(system: System, coefficients: &Coefficients) -> Self {
        let mut encoder = Self::default();
        match (system.colour, system.enhancement) {
            (Colour::Pal, Enhancement::None) => {
                encoder.pal.push(Strobed::new(PalEncoder::of(&system)));
            }
            (Colour::Ntsc, Enhancement::None) => {
                encoder.ntsc.push(Strobed::new(NtscEncoder::new(system.setup)));
            }
            (_, Enhancement::Palplus) => encoder.palplus.push(PalplusEncoder::new(coefficients)),
            (_, Enhancement::Edtv2) => {
                encoder.edtv2.push(Edtv2Encoder::guessing(&coefficients.edtv2))
            }
            _ => panic!("a board has no encoder for {}", system.title),
        }
        encoder
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.ready.next = true;
        self.overrun.next = false;
        self.memory_request.next = self.no_request.val();
        self.letterbox.next =
            self.controls.val().aspect == LETTERBOX || self.controls.val().aspect == WIDER;
        self.wss625.next =
            (self.group1.val() >> (self.controls.val().aspect << 2)).get_bits::<4>(0).into();
        if self.controls.val().film {
            self.wss625.next = (self.wss625.val() | FILM).into();
        }

        for n in 0..self.pal.len() {
            connect!(self => self.pal[n]: valid, at, y, c);
            self.pal[n].send_wss.next = true;
            self.pal[n].wss.next = self.wss625.val();
            connect!(self.pal[n] => self: out_at, code);
        }

        for n in 0..self.ntsc.len() {
            connect!(self => self.ntsc[n]: valid, at, y, c);
            self.ntsc[n].send_wss.next = true;
            self.ntsc[n].send_id1.next = true;
            self.ntsc[n].wss.next = 0.into();
            self.ntsc[n].id1.next = self.id1[0].val().into();
            if self.controls.val().aspect == ANAMORPHIC {
                self.ntsc[n].id1.next = self.id1[1].val().into();
            } else if self.letterbox.val() {
                self.ntsc[n].wss.next = LETTERBOX_525.into();
                self.ntsc[n].id1.next = self.id1[2].val().into();
            }
            connect!(self.ntsc[n] => self: ready, out_at, code);
        }

        self.palplus_settings.next.letterbox = self.letterbox.val();
        self.palplus_settings.next.film = self.controls.val().film;
        self.palplus_settings.next.ghost_reference = self.controls.val().gcr;
        self.palplus_settings.next.send_wss = true;
        self.palplus_settings.next.wss = (self.wss625.val() | COLOUR_PLUS).into();
        if self.letterbox.val() {
            self.palplus_settings.next.wss = (self.wss625.val() | COLOUR_PLUS | HELPER).into();
        }
        for n in 0..self.palplus.len() {
            connect!(self => self.palplus[n]: valid, at, y, c, palplus_settings as settings);
            connect!(self => self.palplus[n]: memory_reply);
            connect!(self.palplus[n] => self: memory_request, overrun, out_at, code);
        }

        self.edtv2_settings.next.progressive = false;
        self.edtv2_settings.next.vt = self.controls.val().helpers.get_bit(0);
        self.edtv2_settings.next.vh = self.controls.val().helpers.get_bit(1);
        self.edtv2_settings.next.hh = self.controls.val().helpers.get_bit(2);
        self.edtv2_settings.next.precombing =
            self.controls.val().precombing && self.controls.val().helpers.get_bit(2);
        self.edtv2_settings.next.ghost_reference = self.controls.val().gcr;
        self.edtv2_settings.next.ghost_swapped = false;
        self.edtv2_settings.next.send_wss = true;
        self.edtv2_settings.next.raw_wss = false;
        self.edtv2_settings.next.wss = 0.into();
        self.edtv2_settings.next.send_id1 = true;
        self.edtv2_settings.next.id1 = self.id1[2].val().into();
        for n in 0..self.edtv2.len() {
            connect!(self => self.edtv2[n]: valid, at, y, c);
            self.edtv2[n].other_y.next = 0.into();
            self.edtv2[n].other_c.next = 0.into();
            connect!(self => self.edtv2[n]: edtv2_settings as settings, memory_reply);
            connect!(self.edtv2[n] => self: memory_request, overrun, ready, out_at, code);
        }
    }
}
