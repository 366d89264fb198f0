//! From a picture line at 13.5 MHz to its composite codes at 4fsc (BT.1298 2.5 and 5.2).

use widecast_rtl_common::prelude::*;
use widecast_rtl_composite::Component;
use widecast_rtl_composite::ntsc::{Cadence, IqModulator, Resampler};
use widecast_rtl_helper_mod::edtv2::HhModulator;
use widecast_spec::edtv2::filters::HELPER_RESAMPLE_LENGTH;
use widecast_spec::edtv2::guesses::Guesses;
use widecast_spec::edtv2::{FINE_BITS, LEVEL_BITS};
use widecast_spec::levels::{CODE_MAX, CODE_MIN, FRACTION_BITS, Levels};
use widecast_spec::ntsc::{CHROMA_RESAMPLE_LENGTH, Setup, resample_taps};
use widecast_spec::pal::GAIN_BITS;
use widecast_spec::raster::Standard::Lines525;

use crate::luma_resampler::LumaResampler;

const MATRIX_STAGES: usize = 4;
/// Beats from the input to where luminance and chrominance are added.
const JOINED: usize = LineEncoder::RESAMPLED_LATENCY + HhModulator::LATENCY;
const BLANKING: i16 = Levels::NTSC.blanking;

type Level = S<LEVEL_BITS>;

/// Pulls the output of the VT bank, and gives `code`: luminance, HH and chrominance, unblanked.
///
/// On the way it gives the luminance and the helper at 4fsc, for the gain control. Strobes are at
/// least four clocks apart.
#[derive(LogicBlock, Default)]
pub struct LineEncoder {
    pub valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub send_hh: Signal<In, Bit>,
    pub luma: Signal<In, Level>,
    pub helper: Signal<In, Level>,
    pub c: Signal<In, U<10>>,
    pub resampled_at: Signal<Out, Position>,
    pub resampled_luma: Signal<Out, Level>,
    pub resampled_helper: Signal<Out, Level>,
    pub out_at: Signal<Out, Position>,
    pub code: Signal<Out, U<10>>,
    resampler: LumaResampler,
    rest: Strobed<BeatByBeat>,
}

impl LineEncoder {
    pub const RESAMPLED_LATENCY: usize = LumaResampler::LATENCY;
    /// On through `level`, to `code`.
    pub const LATENCY: usize = JOINED + 2 * latency::REGISTER;

    #[doc(hidden)]
    pub fn guessing(guesses: &Guesses) -> Self {
        let rest =
            BeatByBeat { hh: HhModulator::guessing(guesses).folded(), ..BeatByBeat::default() };
        Self { rest: Strobed::new(rest), ..Self::default() }
    }
}

impl Logic for LineEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.resampler: valid, luma as x);
        connect!(self.rest => self.resampler: ready, phase);
        self.resampler.sample.next = self.at.val().sample;
        self.resampled_luma.next = self.resampler.y.val();

        connect!(self => self.rest: valid, at, send_hh, resampled_luma, helper, c);
        connect!(self.rest => self: resampled_at, resampled_helper, out_at, code);
    }
}

/// All of the line encoder that does no work between beats.
#[derive(LogicBlock, SmartDefault)]
struct BeatByBeat {
    pub at: Signal<In, Position>,
    pub send_hh: Signal<In, Bit>,
    pub resampled_luma: Signal<In, Level>,
    pub helper: Signal<In, Level>,
    pub c: Signal<In, U<10>>,
    pub ready: Signal<Out, Bit>,
    pub phase: Signal<Out, U<6>>,
    pub resampled_at: Signal<Out, Position>,
    pub resampled_helper: Signal<Out, Level>,
    pub out_at: Signal<Out, Position>,
    pub code: Reg<U<10>, Out>,
    cadence: Cadence,
    #[default(Resampler::new(&resample_taps(HELPER_RESAMPLE_LENGTH), 0))]
    helper_resampler: Resampler,
    #[default(LineDelay::new(LineEncoder::RESAMPLED_LATENCY - Resampler::LATENCY))]
    helper_delay: LineDelay<5, Level>,
    #[default(PositionDelay::new(LineEncoder::RESAMPLED_LATENCY))]
    after_resampling: PositionDelay,
    #[default(HhModulator::default().folded())]
    hh: HhModulator,
    chrominance: Chrominance,
    #[default(LineDelay::new(JOINED - Chrominance::LATENCY))]
    chroma_delay: LineDelay<7, S<16>>,
    level: Reg<S<17>>,
    #[default(Round::new(FRACTION_BITS))]
    whole: Round<17, 13>,
    #[default(Saturate::new(CODE_MIN - BLANKING, CODE_MAX - BLANKING))]
    permitted: Saturate<13, 11>,
    #[default(PositionDelay::new(LineEncoder::LATENCY))]
    position: PositionDelay,
}

impl Logic for BeatByBeat {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.cadence: at);
        connect!(self.cadence => self: ready, phase);
        connect!(self.cadence => self.after_resampling: out_at);
        connect!(self.after_resampling => self: out_at as resampled_at);
        connect!(self.cadence => self.position: out_at);
        connect!(self.position => self: out_at);

        connect!(self => self.helper_resampler: ready, phase);
        self.helper_resampler.x.next = self.helper.val().into();
        self.helper_delay.x.next = self.helper_resampler.y.val().into();
        self.resampled_helper.next = self.helper_delay.y.val();

        connect!(self => self.hh: resampled_at as at, send_hh, resampled_luma as luma);

        connect!(self => self.chrominance: at, ready, phase, c);
        connect!(self.cadence => self.chrominance: out_at as beat_at);
        self.chroma_delay.x.next = self.chrominance.chroma.val();

        self.level.next =
            ((self.hh.out_luma.val() << FINE_BITS) + self.chroma_delay.y.val()).into();
        self.whole.x.next = self.level.val();
        self.permitted.x.next = self.whole.y.val();
        self.code.next = (self.permitted.y.val() + BLANKING).into();
    }
}

/// The chrominance path of plain NTSC without set-up.
#[derive(LogicBlock, SmartDefault)]
struct Chrominance {
    pub at: Signal<In, Position>,
    pub c: Signal<In, U<10>>,
    /// These three are from the cadence.
    pub beat_at: Signal<In, Position>,
    pub ready: Signal<In, Bit>,
    pub phase: Signal<In, U<6>>,
    pub chroma: Signal<Out, S<16>>,
    #[default(Strobed::new(Component::new(Lines525)))]
    component: Strobed<Component>,
    #[default([Setup::None.gains().i, Setup::None.gains().q]
        .map(|row| Strobed::new(WeightedSum::new(&row, GAIN_BITS, MATRIX_STAGES))))]
    matrix: [Strobed<WeightedSum<13, 16>>; 2],
    #[default([(); 2].map(|()| {
        Resampler::new(&resample_taps(CHROMA_RESAMPLE_LENGTH), Component::LATENCY + MATRIX_STAGES)
    }))]
    resamplers: [Resampler; 2],
    #[default(PositionDelay::new(Resampler::LATENCY))]
    position: PositionDelay,
    modulator: IqModulator,
}

impl Chrominance {
    const LATENCY: usize = Resampler::LATENCY + IqModulator::LATENCY;
}

impl Logic for Chrominance {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.component: ready as valid, at);
        self.component.y.next = 0.into();
        self.component.c.next = self.c.val();
        for axis in 0..2 {
            connect!(self => self.matrix[axis]: ready as valid);
            self.matrix[axis].x[0].next = self.component.out_cb.val();
            self.matrix[axis].x[1].next = self.component.out_cr.val();
            self.resamplers[axis].x.next = self.matrix[axis].sum.val();
            connect!(self => self.resamplers[axis]: ready, phase);
        }
        connect!(self => self.position: beat_at as at);
        connect!(self.position => self.modulator: out_at);
        self.modulator.i.next = self.resamplers[0].y.val();
        self.modulator.q.next = self.resamplers[1].y.val();
        self.chroma.next = self.modulator.chroma.val();
    }
}
