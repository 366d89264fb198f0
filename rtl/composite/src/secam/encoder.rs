//! The SECAM encoder.

use widecast_rtl_common::prelude::*;
use widecast_rtl_wss_gen::Wss625Generator;
use widecast_spec::band::SECAM_LUMA;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::pal::{GAIN_BITS, Y_GAIN};
use widecast_spec::secam::{
    CARRIER_SAMPLES, DEVIATION_BITS, FIRST_COLOUR_SAMPLE, HALF_LINE_SAMPLES, IDENTIFICATION_LINES,
    LATE_CARRIER_SAMPLE, PICTURE_LINES, REST_END, SAMPLE_HZ, deviations,
};
use widecast_spec::system::System;

use super::modulator::{Control, SecamModulator};
use crate::band::{BandFilter, filter_latency};
use crate::{Blanking, Composer, GAIN_LATENCY};

const LUMA: usize = PictureArea::LATENCY + GAIN_LATENCY + filter_latency(SECAM_LUMA, SAMPLE_HZ);
const CHROMA: usize = LineSwitch::LATENCY + SecamModulator::latency(SAMPLE_HZ);
/// The beat at which chrominance and signalling have been added up, and that of the luminance.
const INSERTED: usize = CHROMA + latency::REGISTER;
const VIDEO: usize = INSERTED - Blanking::LATENCY;

/// From BT.601 4:2:2 to SECAM at 13.5 MHz, with PAL's levels and line-23 signalling.
#[derive(LogicBlock, SmartDefault)]
pub struct SecamEncoder {
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub send_wss: Signal<In, Bit>,
    pub wss: Signal<In, U<14>>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,

    #[default(PictureArea::new(System::SECAM.standard()))]
    area: PictureArea,
    luma: Reg<S<11>>,
    #[default(WeightedSum::new(&[Y_GAIN], GAIN_BITS, GAIN_LATENCY))]
    gain: WeightedSum<11, 15>,
    #[default(BandFilter::new(SECAM_LUMA, SAMPLE_HZ))]
    trap: BandFilter<15>,
    #[default(Delay::new(VIDEO - LUMA))]
    video: Delay<S<15>>,

    line_switch: LineSwitch,
    #[default(SecamModulator::new(SAMPLE_HZ))]
    modulator: SecamModulator,
    #[default(PositionDelay::new(CHROMA - widecast_rtl_wss_gen::LATENCY))]
    for_signalling: PositionDelay,
    signalling: Wss625Generator,
    inserted: Reg<S<16>>,

    #[default(PositionDelay::new(VIDEO))]
    for_composer: PositionDelay,
    #[default(Composer::of(&System::SECAM, INSERTED - VIDEO))]
    composer: Composer,
}

impl SecamEncoder {
    pub const LATENCY: usize = INSERTED + Composer::LATENCY;
}

impl Logic for SecamEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.area: at);
        self.luma.next = (self.y.val() - Y_BLACK).into();
        self.gain.x[0].next = 0.into();
        if self.area.in_picture.val() {
            self.gain.x[0].next = self.luma.val();
        }
        connect!(self.gain => self.trap: sum as x);
        connect!(self.trap => self.video: y as x);

        connect!(self => self.line_switch: at, c);
        connect!(self.line_switch => self.modulator: deviation, control);
        connect!(self => self.for_signalling: at);
        connect!(self.for_signalling => self.signalling: out_at);
        connect!(self => self.signalling: send_wss as send, wss as word);
        self.inserted.next = (self.modulator.chroma.val() + self.signalling.level.val()).into();

        connect!(self => self.for_composer: at);
        connect!(self.for_composer => self.composer: out_at);
        self.composer.video.next = self.video.y.val().into();
        connect!(self => self.composer: inserted);
        connect!(self.composer => self: out_at, code);
    }
}

const CARRIER_START: usize = CARRIER_SAMPLES.start;
const CARRIER_END: usize = CARRIER_SAMPLES.end;
const FIRST_LINE: usize = *PICTURE_LINES[0].start();
const LAST_LINE: usize = *PICTURE_LINES[1].end();
/// A pair of samples has come, one of them is held, and it has been multiplied.
const SCALED: usize = 3 * latency::REGISTER + latency::MUL;

/// Takes Cr on red lines and Cb on blue ones, and tells the modulator what each sample is for.
#[derive(LogicBlock, SmartDefault)]
struct LineSwitch {
    pub at: Signal<In, Position>,
    pub c: Signal<In, U<10>>,
    pub deviation: Reg<S<15>, Out>,
    pub control: Reg<Control, Out>,

    /// The last two samples, newest first.
    pair: [Reg<S<10>>; 2],
    held: Reg<S<10>>,
    scaling: Mul<10, 14, 24>,
    #[default(Round::new(DEVIATION_BITS))]
    scaled: Round<24, 15>,
    #[default(PositionDelay::new(SCALED))]
    late: PositionDelay,
    /// The line's number, modulo 3.
    line_of_three: Reg<U<2>>,

    red: Signal<Local, Bit>,
    line: Signal<Local, U<10>>,
    sample: Signal<Local, U<11>>,
    identifies: Signal<Local, Bit>,
    has_picture: Signal<Local, Bit>,
    has_carrier: Signal<Local, Bit>,
    has_colour: Signal<Local, Bit>,
    #[default(Param::each(deviations()))]
    gains: Vec<Param>,
    /// The first and last line of each field.
    #[default(Param::each(IDENTIFICATION_LINES.into_iter().flat_map(|it| [*it.start(), *it.end()])))]
    identification_lines: Vec<Param>,
    #[default(Param::each(PICTURE_LINES.into_iter().flat_map(|it| [*it.start(), *it.end()])))]
    picture_lines: Vec<Param>,
}

impl LineSwitch {
    const LATENCY: usize = SCALED + latency::REGISTER;
}

impl Logic for LineSwitch {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.late: at);
        self.line.next = self.late.out_at.val().line;
        self.sample.next = self.late.out_at.val().sample;
        self.red.next = self.line.val().get_bit(0) != self.late.out_at.val().field.get_bit(1);

        self.pair[0].next = (self.c.val() - C_ZERO).into();
        self.pair[1].next = self.pair[0].val();
        self.scaling.a.next = self.held.val();
        self.scaling.b.next = self.gains[0].val().into();
        if self.red.val() {
            self.scaling.b.next = self.gains[1].val().into();
        }
        if !self.at.val().sample.get_bit(0) && self.red.val() {
            self.held.next = self.pair[0].val();
        } else if !self.at.val().sample.get_bit(0) {
            self.held.next = self.pair[1].val();
        }
        connect!(self.scaling => self.scaled: p as x);

        self.identifies.next = false;
        self.has_picture.next = false;
        for field in 0..2 {
            if self.line.val() >= self.identification_lines[2 * field].val()
                && self.line.val() <= self.identification_lines[2 * field + 1].val()
            {
                self.identifies.next = true;
            }
            if self.line.val() >= self.picture_lines[2 * field].val()
                && self.line.val() <= self.picture_lines[2 * field + 1].val()
            {
                self.has_picture.next = true;
            }
        }
        // The first and last lines of the picture are half lines.
        self.has_carrier.next = (self.identifies.val() || self.has_picture.val())
            && self.sample.val() >= CARRIER_START
            && self.sample.val() < CARRIER_END
            && (self.line.val() != FIRST_LINE || self.sample.val() >= LATE_CARRIER_SAMPLE)
            && (self.line.val() != LAST_LINE
                || self.sample.val() < CARRIER_END - HALF_LINE_SAMPLES);
        self.has_colour.next = self.has_carrier.val()
            && self.sample.val() >= FIRST_COLOUR_SAMPLE
            && (self.line.val() != FIRST_LINE
                || self.sample.val() >= HALF_LINE_SAMPLES + FIRST_COLOUR_SAMPLE);

        if self.sample.val() == 0 {
            self.line_of_three.next = (self.line_of_three.val() + 1).into();
            if self.line.val() == 1 {
                self.line_of_three.next = 1.into();
            } else if self.line_of_three.val() == 2 {
                self.line_of_three.next = 0.into();
            }
        }
        self.control.next.red = self.red.val();
        self.control.next.resting = self.sample.val() < REST_END;
        self.control.next.inverted =
            (self.line_of_three.val() == 0) != self.late.out_at.val().field.get_bit(1);
        self.control.next.carrier = self.has_carrier.val();
        self.control.next.identifying = self.has_colour.val() && self.identifies.val();
        self.deviation.next = 0.into();
        if self.has_colour.val() {
            self.deviation.next = self.scaled.y.val();
        }
    }
}
