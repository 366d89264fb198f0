//! BT.1119's receiver, from the ADC to the word in force.

use widecast_rtl_common::prelude::*;
use widecast_spec::raster::Standard;
use widecast_spec::slicer::{Program, RESPONSE_FRAMES, Service};

use crate::{Slicer, SyncSeparator};

/// A slicer whose first-field readings are debounced.
///
/// A word is taken once two frames running carry it. When the word in force has been missing for
/// [`RESPONSE_FRAMES`], the latest reading is taken, even if that is none.
#[derive(LogicBlock, Default)]
pub struct Debounced {
    pub code: Signal<In, U<10>>,
    pub at: Signal<In, Position>,
    pub present: Signal<Out, Bit>,
    pub word: Signal<Out, U<15>>,
    slicer: Slicer,
    /// These three hold a word, with whether there is one above it.
    reading: Signal<Local, U<16>>,
    previous: Reg<U<16>>,
    in_force: Reg<U<16>>,
    doubts: Reg<U<2>>,
    steady_bits: Param,
    doubted_bits: Param,
}

impl Debounced {
    const LATENCY: usize = Slicer::LATENCY + latency::REGISTER;

    pub fn new(service: Service) -> Self {
        let steady_bits = Param::new(service.steady_bits());
        let doubted_bits = Param::new(u16::MAX);
        Self { slicer: Slicer::new(service), steady_bits, doubted_bits, ..Self::default() }
    }

    /// For a service with no bits that count fields. A change in the `prompt_bits` alone is taken at once.
    pub fn running(program: &Program, prompt_bits: u16) -> Self {
        let [steady_bits, doubted_bits] = [u16::MAX, !prompt_bits].map(Param::new);
        Self { slicer: Slicer::running(program), steady_bits, doubted_bits, ..Self::default() }
    }
}

impl Logic for Debounced {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.slicer: code, at);
        self.present.next = self.in_force.val().get_bit(15);
        self.word.next = self.in_force.val().into();
        self.reading.next = 0.into();
        if self.slicer.out_found.val() {
            self.reading.next =
                (self.slicer.out_word.val() & self.steady_bits.val() | 0x8000).into();
        }
        if self.slicer.out_fresh.val() && !self.slicer.out_second_field.val() {
            self.previous.next = self.reading.val();
            self.doubts.next = (self.doubts.val() + 1).into();
            if ((self.reading.val() ^ self.in_force.val()) & self.doubted_bits.val()) == 0
                || self.slicer.out_found.val() && self.reading.val() == self.previous.val()
                || self.doubts.val() == RESPONSE_FRAMES - 1
            {
                self.in_force.next = self.reading.val();
                self.doubts.next = 0.into();
            }
        }
    }
}

const LATENCY: usize = SyncSeparator::LATENCY + Debounced::LATENCY;

/// Reads line 23 from ADC codes at about 13.5 MHz.
#[derive(LogicBlock, SmartDefault)]
pub struct Receiver625 {
    pub code: Signal<In, U<10>>,
    /// Low in the default mode, when `out_wss` is zero.
    pub out_wss_present: Signal<Out, Bit>,
    pub out_wss: Signal<Out, U<14>>,
    #[default(SyncSeparator::new(Standard::Lines625))]
    separator: SyncSeparator,
    #[default(Debounced::new(Service::Wss625))]
    wss: Debounced,
}

impl Receiver625 {
    pub const LATENCY: usize = LATENCY;
}

impl Logic for Receiver625 {
    #[hdl_gen]
    fn update(&mut self) {
        self.separator.code.next = self.code.val();
        connect!(self.separator => self.wss: out_code, out_at);
        self.out_wss_present.next = self.wss.present.val();
        self.out_wss.next = self.wss.word.val().into();
    }
}

/// Reads lines 20 and 22 from ADC codes at about 4fsc, which need not be locked to the burst.
#[derive(LogicBlock, SmartDefault)]
pub struct Receiver525 {
    pub code: Signal<In, U<10>>,
    pub out_wss_present: Signal<Out, Bit>,
    pub out_wss: Signal<Out, U<15>>,
    pub out_id1_present: Signal<Out, Bit>,
    pub out_id1: Signal<Out, U<14>>,
    #[default(SyncSeparator::new(Standard::Lines525))]
    separator: SyncSeparator,
    #[default(Debounced::new(Service::Wss525))]
    wss: Debounced,
    #[default(Debounced::new(Service::Id1))]
    id1: Debounced,
}

impl Receiver525 {
    pub const LATENCY: usize = LATENCY;
}

impl Logic for Receiver525 {
    #[hdl_gen]
    fn update(&mut self) {
        self.separator.code.next = self.code.val();
        connect!(self.separator => self.wss: out_code, out_at);
        connect!(self.separator => self.id1: out_code, out_at);
        connect!(self.wss => self: present as out_wss_present, word as out_wss);
        self.out_id1_present.next = self.id1.present.val();
        self.out_id1.next = self.id1.word.val().into();
    }
}
