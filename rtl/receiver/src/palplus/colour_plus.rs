//! Colour Plus decoding.

use widecast_rtl_common::prelude::*;
use widecast_rtl_macp::MotionDetector;
use widecast_spec::palplus::{
    CELL_SAMPLES, Coefficients, DIRECT_LEVEL, FADED_LEVEL, MAX_TAPS, TAP_BITS, complement, laid_out,
};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::palplus::{
    MOST_SHARE, SHARE_BITS, SKEW_BITS, SKEW_GAIN, chroma_carriers,
};

use super::scaler::SCALED;
use crate::carriers::Carriers;
use crate::demodulator::{Demodulator, demodulator_latency};
use crate::small_product::SmallProduct;
use crate::stored::REPLAYED;

// The beats of a turn at which column 0 reaches each stage.
const SLOPED: usize = SCALED + 3;
const PARTED: usize = SLOPED + latency::MUL + latency::REGISTER;
const DEMODULATED: usize = PARTED + demodulator_latency(MAX_TAPS);
const JUDGED: usize = DEMODULATED + MotionDetector::LATENCY;
const FILTERED: usize = JUDGED + latency::MUL + fir_latency(MAX_TAPS);
pub(super) const SEPARATED: usize = FILTERED + latency::REGISTER;
/// Those at which the first cell's old record is wanted, and its new one is ready.
pub(super) const RECALLED: usize = DEMODULATED + MotionDetector::RECALL;
pub(super) const RECORDED: usize = DEMODULATED + MotionDetector::RECORD + CELL_SAMPLES - 1;

const HALF_TURN: i32 = 1 << (PHASE_BITS - 1);
const SHARE_HALF: i32 = 1 << (SHARE_BITS - 1);

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Chroma {
    averaged: U<10>,
    direct: U<10>,
}

/// Decodes one line, with the help of the other of its pair.
///
/// In the shared band their half-difference is chroma. Their half-sum is luma where nothing moves,
/// and the line's own share of the chroma where something does.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct ColourPlus {
    pub beat: Signal<In, U<10>>,
    pub own: Signal<In, S<14>>,
    pub other: Signal<In, S<14>>,
    pub phase: Signal<In, U<24>>,
    pub other_phase: Signal<In, U<24>>,
    pub v_inverted: Signal<In, Bit>,
    pub coloured: Signal<In, Bit>,
    pub adaptive: Signal<In, Bit>,
    pub history: Signal<In, Bit>,
    /// A cell's Cb, Cr and level, from the lowest bit.
    pub recalled: Signal<In, U<23>>,
    pub recorded: Signal<Out, U<23>>,
    pub y: Reg<S<15>, Out>,
    pub c: Signal<Out, S<10>>,

    difference: Difference,
    #[default(Delay::new(PARTED - SCALED))]
    late_own: Delay<S<14>>,
    #[default(Delay::new(PARTED - Carriers::LATENCY - REPLAYED))]
    late_phase: Delay<U<10>>,
    #[default(Carriers::new(&chroma_carriers()))]
    carriers: Carriers,
    averaged: Demodulator<14>,
    direct: Demodulator<14>,
    motion: MotionDetector,
    earlier_record: [Reg<U<10>>; 3],
    /// The line, and what of it is not in the other of its pair. Apart, they take no block RAM.
    #[default([(); 2].map(|()| LineDelay::new(JUDGED - PARTED)))]
    parts: [LineDelay<6, S<14>>; 2],
    #[default(LineDelay::new(JUDGED - DEMODULATED))]
    chroma: LineDelay<6, Chroma>,
    level: Signal<Local, U<3>>,
    fade: Signal<Local, U<3>>,
    faded: SmallProduct<15, 3, 18>,
    /// The shared band of this is not luma.
    taken: Reg<S<14>>,
    high_pass: Fir<14, 14>,
    #[default(LineDelay::new(FILTERED - JUDGED))]
    last_own: LineDelay<5, S<14>>,
    #[default(LineDelay::new(SEPARATED - JUDGED))]
    chosen: LineDelay<5, S<10>>,
}

impl ColourPlus {
    pub fn new(tables: &Coefficients) -> Self {
        let low_pass = laid_out(&tables.decoder_chroma, 1, MAX_TAPS);
        let high_pass = laid_out(&complement(&tables.decoder_band_split), 1, MAX_TAPS);
        Self {
            averaged: Demodulator::folded(&low_pass, TAP_BITS),
            direct: Demodulator::folded(&low_pass, TAP_BITS),
            motion: MotionDetector::new(tables).folded(),
            high_pass: Fir::new(&high_pass, TAP_BITS).folded(0),
            ..Self::default()
        }
    }
}

impl Logic for ColourPlus {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.difference: beat, own, other, phase, other_phase, coloured);
        self.late_own.x.next = self.own.val();
        self.late_phase.x.next =
            ((self.phase.val().get_bits::<9>(PHASE_BITS - 9) << 1) | self.v_inverted.val()).into();
        self.carriers.phase.next = self.late_phase.y.val().get_bits::<9>(1);
        self.carriers.v_inverted.next = self.late_phase.y.val().get_bit(0);
        connect!(self.carriers => self.averaged: sin, cos);
        connect!(self.carriers => self.direct: sin, cos);
        self.averaged.odd.next = (self.beat.val() - PARTED).get_bit(0);
        self.direct.odd.next = self.averaged.odd.val();
        self.averaged.x.next = self.difference.y.val();
        self.direct.x.next = self.late_own.y.val();

        self.motion.column.next = (self.beat.val() - DEMODULATED).into();
        connect!(self => self.motion: history);
        self.motion.c.next = 0.into();
        if self.motion.column.val() < PICTURE_WIDTH {
            self.motion.c.next = self.averaged.c.val();
        }
        if (self.beat.val() - RECALLED).get_bit(1) {
            self.motion.recalled.next = (self.recalled.val() >> 20).into();
        } else if (self.beat.val() - RECALLED).get_bit(0) {
            self.motion.recalled.next = (self.recalled.val() >> 10).into();
        } else {
            self.motion.recalled.next = self.recalled.val().into();
        }
        self.earlier_record[0].next = self.motion.record.val().into();
        for n in 1..3 {
            self.earlier_record[n].next = self.earlier_record[n - 1].val();
        }
        self.recorded.next = ((self.motion.record.val() << 20)
            | (self.earlier_record[1].val() << 10)
            | self.earlier_record[2].val())
        .into();

        self.parts[0].x.next = self.late_own.y.val();
        self.parts[1].x.next = self.difference.y.val();
        self.chroma.x.next.averaged = self.averaged.c.val().into();
        self.chroma.x.next.direct = self.direct.c.val().into();
        self.level.next = 0.into();
        if self.adaptive.val() {
            self.level.next = self.motion.level.val();
        }
        self.fade.next = self.level.val();
        self.chosen.x.next = self.chroma.y.val().averaged.into();
        if self.level.val() >= DIRECT_LEVEL {
            self.fade.next = FADED_LEVEL.into();
            self.chosen.x.next = self.chroma.y.val().direct.into();
        }
        self.c.next = self.chosen.y.val();

        self.last_own.x.next = self.parts[0].y.val();
        self.faded.a.next = (self.parts[0].y.val() - self.parts[1].y.val()).into();
        self.faded.b.next = self.fade.val();
        self.taken.next = (self.parts[1].y.val() + (self.faded.p.val() >> 2)).into();
        self.high_pass.x.next = self.taken.val();
        self.y.next = (self.last_own.y.val() - self.high_pass.y.val()).into();
    }
}

/// Half the difference between two lines. Jitter leaves their subcarriers short of opposite, and some
/// of its slope makes that good.
#[derive(LogicBlock, SmartDefault)]
struct Difference {
    pub beat: Signal<In, U<10>>,
    pub own: Signal<In, S<14>>,
    pub other: Signal<In, S<14>>,
    pub phase: Signal<In, U<24>>,
    pub other_phase: Signal<In, U<24>>,
    pub coloured: Signal<In, Bit>,
    pub y: Reg<S<14>, Out>,
    half: [Reg<S<14>>; 4],
    slope: Reg<S<15>>,
    skew: Reg<S<24>>,
    #[default(Saturate::new(-MOST_SHARE, MOST_SHARE))]
    share_limit: Saturate<11, 9>,
    #[default(Delay::new(SLOPED - REPLAYED - latency::REGISTER))]
    share: Delay<S<9>>,
    correction: Reg<S<14>>,
    limit: Resize<15, 14>,
}

impl Logic for Difference {
    #[hdl_gen]
    fn update(&mut self) {
        self.half[0].next = ((self.own.val() - self.other.val()) >> 1).into();
        for n in 1..4 {
            self.half[n].next = self.half[n - 1].val();
        }
        self.slope.next = 0.into();
        if self.coloured.val() {
            self.slope.next = (self.half[0].val() - self.half[2].val()).into();
        }
        self.skew.next = (self.phase.val() - self.other_phase.val() + HALF_TURN).into();
        self.share_limit.x.next = ((self.skew.val() * SKEW_GAIN) >> SKEW_BITS).into();
        self.share.x.next = self.share_limit.y.val();
        self.correction.next =
            ((self.share.y.val() * self.slope.val() + SHARE_HALF) >> SHARE_BITS).into();
        self.limit.x.next = (self.half[3].val() + self.correction.val()).into();
        self.y.next = 0.into();
        if self.beat.val() >= PARTED - 1 && self.beat.val() < PARTED - 1 + PICTURE_WIDTH {
            self.y.next = self.limit.y.val();
        }
    }
}
