//! The adaptive line comb.

use widecast_rtl_common::prelude::*;
use widecast_spec::receiver::comb::{
    BETWEEN_BITS, BETWEEN_TAPS, CHROMA_TAP_BITS, CHROMA_TAPS, CORING_BITS, Comb as Tables,
    FINE_BITS, FINE_TAPS, LEAST_DIFFERENCE, LOW_BITS, LOW_TAPS, LUMA_BITS, LUMA_GAIN_BITS,
    MODULATOR_BITS, SPREAD_BITS, SPREAD_TAPS,
};

use crate::carriers::Carriers;
use crate::demodulator::{Demodulator, demodulator_latency};
use crate::size::Size;

// The beats at which a sample reaches each stage.
const DEMODULATED: usize = Carriers::LATENCY + demodulator_latency(CHROMA_TAPS.len());
const JUDGED: usize = DEMODULATED + Judge::LATENCY;
const COMBED: usize = JUDGED + latency::MUL;
const _: () = assert!(Carriers::LATENCY.is_multiple_of(2), "`odd` still holds at the demodulator");

/// What the comb takes of each sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Composite {
    /// In codes above blanking, in two's complement.
    pub level: U<11>,
    pub phase: U<9>,
    pub v_inverted: Bit,
}

/// Luminance demodulates with the opposite sign one line away in NTSC, and two in PAL. So chroma is
/// averaged with that of the line above or below, whichever is more like it. Luminance is what is
/// left once that has been modulated again.
///
/// ```text
/// x -+-> demodulator -> line stores -> mix -+-> PAL's delay line -> c
///    +-> judge ------------------------^    +-> modulator -v
///    +-> line stores ----------------------------------> subtract -> coring -> y
/// ```
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Comb {
    pub x: Signal<In, Composite>,
    pub odd: Signal<In, Bit>,
    /// Otherwise all of the signal is luminance.
    pub coloured: Signal<In, Bit>,
    pub noise: Signal<In, U<8>>,
    /// BT.601 codes with zero for black, [`Self::LATENCY`] beats and one or two lines later.
    pub y: Signal<Out, S<13>>,
    pub c: Signal<Out, S<10>>,

    carriers: Carriers,
    #[default(Delay::new(Carriers::LATENCY))]
    chrominance: Delay<S<11>>,
    #[default(Demodulator::new(&CHROMA_TAPS, CHROMA_TAP_BITS))]
    demodulator: Demodulator<11>,
    /// Chroma from the line below upwards.
    chroma: Vec<Signal<Local, S<10>>>,
    chroma_stores: Vec<LineDelay<10, S<10>>>,
    own: Signal<Local, S<10>>,
    above: Signal<Local, S<10>>,
    /// The line that is being decoded.
    centre: LineDelay<11, Composite>,
    judge: Judge,
    #[default(Delay::new(JUDGED - DEMODULATED))]
    with_above: Delay<S<11>>,
    #[default(Delay::new(JUDGED - DEMODULATED))]
    below_less_above: Delay<S<11>>,
    combed: Reg<S<10>>,
    #[default(Delay::new(COMBED - DEMODULATED))]
    either_side: Delay<S<11>>,
    #[default(Delay::new(Luminance::LATENCY))]
    late_chroma: Delay<S<10>>,
    #[default(LineDelay::new(COMBED + Luminance::LEAD))]
    late_centre: LineDelay<9, Composite>,
    luminance: Luminance,
    has_delay_line: Param,
}

impl Comb {
    pub const LATENCY: usize = COMBED + Luminance::LATENCY;

    pub fn new(tables: &Tables, line_samples: usize) -> Self {
        Self {
            carriers: Carriers::new(&tables.demodulating),
            chroma: many(2 * tables.lines + 1),
            chroma_stores: (0..2 * tables.lines).map(|_| LineDelay::new(line_samples)).collect(),
            centre: LineDelay::new(tables.lines * line_samples),
            judge: Judge { up: LineDelay::new(tables.lines * line_samples), ..Judge::default() },
            luminance: Luminance {
                carriers: Carriers::new(&tables.modulating),
                setup: Param::new(tables.black - tables.blanking),
                gain: Param::new(tables.luma_gain),
                ..Luminance::default()
            },
            has_delay_line: Param::new(tables.lines == 2),
            ..Self::default()
        }
    }

    /// The same in less logic, for beats that are four clocks apart or more.
    pub fn folded(self) -> Self {
        Self { demodulator: Demodulator::folded(&CHROMA_TAPS, CHROMA_TAP_BITS), ..self }
    }
}

impl Logic for Comb {
    #[hdl_gen]
    fn update(&mut self) {
        self.carriers.phase.next = self.x.val().phase;
        self.carriers.v_inverted.next = self.x.val().v_inverted;
        self.chrominance.x.next = 0.into();
        if self.coloured.val() {
            self.chrominance.x.next = self.x.val().level.into();
        }
        self.demodulator.x.next = self.chrominance.y.val();
        connect!(self.carriers => self.demodulator: sin, cos);
        connect!(self => self.demodulator: odd);

        self.chroma[0].next = self.demodulator.c.val();
        for n in 0..self.chroma_stores.len() {
            self.chroma_stores[n].x.next = self.chroma[n].val();
            self.chroma[n + 1].next = self.chroma_stores[n].y.val();
        }
        self.own.next = self.chroma[self.chroma.len() / 2].val();
        self.above.next = self.chroma[self.chroma.len() - 1].val();
        self.centre.x.next = self.x.val();

        self.judge.level_change.next =
            (self.x.val().level.into::<S<11>>() - self.centre.y.val().level.into::<S<11>>()).into();
        self.judge.chroma_change.next = (self.chroma[0].val() - self.own.val()).into();
        self.with_above.x.next = (self.own.val() + self.above.val()).into();
        self.below_less_above.x.next = (self.chroma[0].val() - self.above.val()).into();
        self.combed.next = (((self.with_above.y.val() << 2)
            + self.judge.quarters_below.val() * self.below_less_above.y.val()
            + 4)
            >> 3)
            .into();

        // A phase error turns the lines either side the other way.
        self.either_side.x.next = (self.chroma[self.chroma.len() / 2 - 1].val()
            + self.chroma[self.chroma.len() / 2 + 1].val())
        .into();
        self.late_chroma.x.next = self.combed.val();
        if self.has_delay_line.val() == 1 {
            self.late_chroma.x.next =
                (((self.combed.val() << 1) + self.either_side.y.val() + 2) >> 2).into();
        }
        self.c.next = self.late_chroma.y.val();

        self.late_centre.x.next = self.centre.y.val();
        self.luminance.x.next = self.late_centre.y.val();
        connect!(self => self.luminance: combed as c, odd, noise);
        connect!(self.luminance => self: y);
    }
}

/// Says how much of the other half of a line's chroma is to come from below.
#[derive(LogicBlock, SmartDefault)]
struct Judge {
    /// The line below less this one. The chroma's comes when it has been demodulated.
    pub level_change: Signal<In, S<12>>,
    pub chroma_change: Signal<In, S<11>>,
    pub quarters_below: Reg<U<3>, Out>,
    #[default(Fir::new(&LOW_TAPS, LOW_BITS))]
    low_pass: Fir<12, 11>,
    #[default(Delay::new(DEMODULATED - fir_latency(LOW_TAPS.len())))]
    low: Delay<S<11>>,
    size: [Size<11>; 2],
    limit: Resize<13, 10>,
    unlike: Reg<S<10>>,
    #[default(Fir::new(&SPREAD_TAPS, SPREAD_BITS))]
    spread: Fir<10, 10>,
    /// How unlike this line the one below is, and so later the one above.
    down: Signal<Local, U<9>>,
    up: LineDelay<11, U<9>>,
}

impl Judge {
    const LATENCY: usize =
        2 * latency::REGISTER + fir_latency(SPREAD_TAPS.len()) + latency::REGISTER;
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        self.low_pass.x.next = self.level_change.val();
        self.low.x.next = self.low_pass.y.val();
        self.size[0].x.next = self.low.y.val();
        self.size[1].x.next = self.chroma_change.val();
        self.limit.x.next = (self.size[0].y.val() + self.size[1].y.val()).into();
        self.unlike.next = self.limit.y.val();
        self.spread.x.next = self.unlike.val();
        self.down.next = (self.spread.y.val() + LEAST_DIFFERENCE).into();
        self.up.x.next = self.down.val();

        if self.up.y.val() > self.down.val() * 3 {
            self.quarters_below.next = 4.into();
        } else if self.up.y.val() * 2 > self.down.val() * 3 {
            self.quarters_below.next = 3.into();
        } else if self.up.y.val() * 3 >= self.down.val() * 2 {
            self.quarters_below.next = 2.into();
        } else {
            self.quarters_below.next = (self.up.y.val() * 3 >= self.down.val()).into();
        }
    }
}

/// The beat at which a sample's Cb and Cr are both there.
const PAIRED: usize = fir_latency(BETWEEN_TAPS.len()) + 1;
const _: () = assert!((COMBED + PAIRED).is_multiple_of(2), "`odd` still holds at the modulator");
const PRODUCT_BITS: u32 = MODULATOR_BITS - LUMA_BITS;
const PRODUCT_HALF: i32 = 1 << (PRODUCT_BITS - 1);
const SCALE_BITS: u32 = LUMA_GAIN_BITS + LUMA_BITS;
const SCALE_HALF: i32 = 1 << (SCALE_BITS - 1);

/// Takes chroma out of the composite signal, and then the finest of the noise.
#[derive(LogicBlock, SmartDefault)]
struct Luminance {
    pub c: Signal<In, S<10>>,
    /// [`Self::LEAD`] beats after its chroma.
    pub x: Signal<In, Composite>,
    pub odd: Signal<In, Bit>,
    pub noise: Signal<In, U<8>>,
    pub y: Reg<S<13>, Out>,
    #[default(Fir::new(&BETWEEN_TAPS, BETWEEN_BITS))]
    between: Fir<10, 11>,
    #[default(Delay::new(fir_latency(BETWEEN_TAPS.len())))]
    sited: Delay<S<10>>,
    cb: Reg<S<11>>,
    cr: Signal<Local, S<11>>,
    carriers: Carriers,
    modulated: Reg<S<14>>,
    #[default(Delay::new(Carriers::LATENCY + latency::MUL))]
    level: Delay<S<11>>,
    left: Reg<S<15>>,
    limit: Resize<15, 12>,
    luma: Reg<S<12>>,
    #[default(Fir::new(&FINE_TAPS, FINE_BITS))]
    fine: Fir<12, 13>,
    #[default(Delay::new(fir_latency(FINE_TAPS.len())))]
    late_luma: Delay<S<12>>,
    core: Signal<Local, U<5>>,
    cored: Signal<Local, S<6>>,
    setup: Param,
    gain: Param,
}

impl Luminance {
    const LEAD: usize = PAIRED - Carriers::LATENCY;
    const LATENCY: usize = PAIRED
        + latency::MUL
        + 2 * latency::REGISTER
        + fir_latency(FINE_TAPS.len())
        + latency::REGISTER;
}

impl Logic for Luminance {
    #[hdl_gen]
    fn update(&mut self) {
        self.between.x.next = self.c.val();
        self.sited.x.next = self.c.val();
        // Cr comes a beat after its Cb. An odd sample has neither, and takes what lies between.
        if self.odd.val() {
            self.cb.next = self.sited.y.val().into();
            self.cr.next = self.between.y.val();
        } else {
            self.cb.next = self.between.y.val();
            self.cr.next = self.sited.y.val().into();
        }
        self.carriers.phase.next = self.x.val().phase;
        self.carriers.v_inverted.next = self.x.val().v_inverted;
        self.modulated.next = ((self.cb.val() * self.carriers.sin.val()
            + self.cr.val() * self.carriers.cos.val()
            + PRODUCT_HALF)
            >> PRODUCT_BITS)
            .into();
        self.level.x.next = self.x.val().level.into();
        self.left.next =
            (((self.level.y.val() - self.setup.val()) << LUMA_BITS) - self.modulated.val()).into();
        self.limit.x.next = ((self.left.val() * self.gain.val() + SCALE_HALF) >> SCALE_BITS).into();
        self.luma.next = self.limit.y.val();

        self.fine.x.next = self.luma.val();
        self.late_luma.x.next = self.luma.val();
        self.core.next = (self.noise.val() >> CORING_BITS).into();
        if self.fine.y.val() > self.core.val() {
            self.cored.next = self.core.val().into();
        } else if self.fine.y.val() < -self.core.val() {
            self.cored.next = (-self.core.val()).into();
        } else {
            self.cored.next = self.fine.y.val().into();
        }
        self.y.next = (self.late_luma.y.val() - self.cored.val()).into();
    }
}
