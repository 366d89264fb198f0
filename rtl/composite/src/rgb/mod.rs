//! RGB and syncs on the source's own clock, to composite video and S-Video.

mod data_line;
mod subcarrier;
mod timing;

use widecast_rtl_common::prelude::*;
use widecast_spec::blanking::Timing;
use widecast_spec::levels::{CODE_MAX, CODE_MIN, FRACTION_BITS};
use widecast_spec::rgb::data_line::DataLine;
use widecast_spec::rgb::{CHROMA_ZERO, Design, MATRIX_BITS, luma_band};
use widecast_spec::system::{Colour, System};

use self::data_line::DataLineDrawer;
use self::subcarrier::QuadratureModulator;
use self::timing::{Follower, Marker, Marks};
use crate::band::{BandFilter, Ramp, filter_latency, ramp_latency};
use crate::secam::{Control, SecamModulator};

// The beats at which a sample has its marks, its Y, U and V, and those gated.
const MARKED: usize = Follower::LATENCY + Marker::LATENCY;
const MATRIXED: usize = MARKED + DataLineDrawer::LATENCY;
const GATED: usize = MATRIXED + latency::REGISTER;
const HALF_CODE: i32 = 1 << FRACTION_BITS >> 1;

const fn chroma_latency(system: &System, clock_hz: f64) -> usize {
    match system.colour {
        Colour::Secam => SecamModulator::latency(clock_hz),
        _ => QuadratureModulator::latency(clock_hz),
    }
}

/// The beat at which luminance and chrominance have both been made.
const fn made(system: &System, clock_hz: f64) -> usize {
    let (luma, chroma) =
        (filter_latency(luma_band(system), clock_hz), chroma_latency(system, clock_hz));
    GATED + if luma > chroma { luma } else { chroma }
}

pub const fn latency(system: &System, clock_hz: f64) -> usize {
    made(system, clock_hz) + 4 * latency::REGISTER
}

/// ```text
/// r, g, b -> matrix -> gate -+-> low-pass -----------------> + --> luma --+
///                       ^    +-> low-pass -> modulator ------|---> chroma -+-> code
/// hsync, vsync -> marks +----> shaped sync, signalling -----^
/// ```
///
/// Blanking and the burst go in before the filters, which shape their edges. `W` is the width of
/// the signalling word.
#[derive(LogicBlock, Default)]
pub struct RgbToComposite<const W: usize> {
    pub r: Signal<In, U<8>>,
    pub g: Signal<In, U<8>>,
    pub b: Signal<In, U<8>>,
    pub hsync: Signal<In, Bit>,
    pub vsync: Signal<In, Bit>,
    pub de: Signal<In, Bit>,
    pub send_wss: Signal<In, Bit>,
    pub wss: Signal<In, U<W>>,
    pub code: Reg<U<10>, Out>,
    pub luma: Reg<U<10>, Out>,
    pub chroma: Reg<U<10>, Out>,

    follower: Follower,
    marker: Marker,
    sending: Reg<Bit>,
    word: Reg<U<15>>,
    /// Empty in a system that has none.
    signalling: Vec<DataLineDrawer>,
    signalling_u: Signal<Local, S<14>>,
    signalling_luma: Delay<S<14>>,

    /// G, R - G and B - G, so that grey has no colour at all.
    parts: [Reg<S<9>>; 3],
    /// Y, U and V.
    matrix: Vec<WeightedSum<9, 15>>,
    marks: Delay<Marks>,
    enabled: Delay<Bit>,
    upright_v: Signal<Local, S<15>>,
    y: Reg<S<15>>,
    u: Reg<S<15>>,
    v: Reg<S<15>>,

    luma_filter: BandFilter<15>,
    late_luma: Delay<S<15>>,
    late_sync: Delay<Bit>,
    sync: Ramp<12>,
    /// The system has one of these two.
    quadrature: Vec<QuadratureModulator>,
    secam: Vec<SecamModulator>,
    secam_control: Delay<Control>,
    late_chroma: Delay<S<16>>,

    inserted: Reg<S<16>>,
    luma_level: Reg<S<12>>,
    chroma_level: [Reg<S<10>>; 3],
    luma_code: [Reg<U<10>>; 2],
    sum: Reg<S<12>>,
    limits: Vec<Saturate<12, 11>>,

    pedestal: Param,
    burst: Vec<Param>,
    blanking: Param,
}

impl<const W: usize> RgbToComposite<W> {
    pub fn new(design: &Design) -> Self {
        let (system, clock_hz) = (&design.system, design.clock_hz);
        let (made, is_secam) = (made(system, clock_hz), system.colour == Colour::Secam);
        let sync_latency = ramp_latency(Timing::of_system(system).sync_rise_us, clock_hz);
        let drawer = DataLine::of(design).map(|line| DataLineDrawer::new(line, system.signalling));
        let weighted = |row: [i16; 3]| WeightedSum::new(&row, MATRIX_BITS, MATRIXED - 1);
        Self {
            follower: Follower::new(design),
            marker: Marker::new(design),
            signalling: Vec::from_iter(drawer),
            signalling_luma: Delay::new(made - 1 - MATRIXED),
            matrix: design.matrix().map(weighted).into(),
            marks: Delay::new(MATRIXED - MARKED),
            enabled: Delay::new(MATRIXED),
            luma_filter: BandFilter::new(luma_band(system), clock_hz),
            late_luma: Delay::new(made - GATED - filter_latency(luma_band(system), clock_hz)),
            late_sync: Delay::new(made - 1 - MARKED - sync_latency),
            sync: Ramp::new(design.sync_ramp()),
            quadrature: Vec::from_iter(
                (!is_secam).then(|| QuadratureModulator::new(design, GATED)),
            ),
            secam: Vec::from_iter(is_secam.then(|| SecamModulator::new(clock_hz))),
            secam_control: Delay::new(GATED - MARKED),
            late_chroma: Delay::new(made - GATED - chroma_latency(system, clock_hz)),
            limits: (0..2).map(|_| Saturate::new(CODE_MIN, CODE_MAX)).collect(),
            pedestal: Param::new(design.pedestal()),
            burst: Param::each(design.burst()),
            blanking: Param::new(system.levels.blanking << FRACTION_BITS),
            ..Self::default()
        }
    }
}

impl<const W: usize> Logic for RgbToComposite<W> {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self.follower: hsync, vsync);
        connect!(self.follower => self.marker: place);
        if self.follower.field_starts.val() {
            self.sending.next = self.send_wss.val();
            self.word.next = self.wss.val().into();
        }
        self.marker.sending.next = false;
        self.signalling_u.next = 0.into();
        self.signalling_luma.x.next = 0.into();
        for n in 0..self.signalling.len() {
            connect!(self => self.marker: sending);
            connect!(self => self.signalling[n]: word);
            self.signalling[n].start.next = self.marker.marks.val().signalling;
            self.signalling[n].field.next = self.marker.marks.val().field;
            self.signalling_u.next = self.signalling[n].u.val();
            self.signalling_luma.x.next = self.signalling[n].luma.val();
        }

        self.parts[0].next = self.g.val().into();
        self.parts[1].next = (self.r.val() - self.g.val()).into();
        self.parts[2].next = (self.b.val() - self.g.val()).into();
        for row in 0..3 {
            for k in 0..3 {
                self.matrix[row].x[k].next = self.parts[k].val();
            }
        }
        connect!(self.marker => self.marks: marks as x);
        connect!(self => self.enabled: de as x);
        if self.marks.y.val().picture && self.enabled.y.val() {
            self.y.next = (self.matrix[0].sum.val() + self.pedestal.val()).into();
            self.u.next = self.matrix[1].sum.val();
            self.upright_v.next = self.matrix[2].sum.val();
        } else if self.marks.y.val().burst {
            self.y.next = 0.into();
            self.u.next = self.burst[0].val().into();
            self.upright_v.next = self.burst[1].val().into();
        } else {
            self.y.next = 0.into();
            self.u.next = self.signalling_u.val().into();
            self.upright_v.next = 0.into();
        }
        self.v.next = self.upright_v.val();
        if self.marks.y.val().v_inverted {
            self.v.next = (-self.upright_v.val()).into();
        }

        connect!(self => self.luma_filter: y as x);
        connect!(self.luma_filter => self.late_luma: y as x);
        self.late_sync.x.next = self.marker.marks.val().sync;
        connect!(self.late_sync => self.sync: y as on);
        connect!(self.marker => self.secam_control: secam as x);
        for n in 0..self.quadrature.len() {
            self.quadrature[n].u.next = self.u.val().into();
            self.quadrature[n].v.next = self.v.val().into();
            connect!(self.quadrature[n] => self.late_chroma: chroma as x);
        }
        for n in 0..self.secam.len() {
            connect!(self.secam_control => self.secam[n]: y as control);
            self.secam[n].deviation.next = self.u.val();
            if self.secam_control.y.val().red {
                self.secam[n].deviation.next = self.v.val();
            }
            connect!(self.secam[n] => self.late_chroma: chroma as x);
        }

        // Each is rounded on its own, so that `code` is the sum of the other two outputs.
        self.inserted.next = (self.signalling_luma.y.val() - self.sync.level.val()
            + self.blanking.val()
            + HALF_CODE)
            .into();
        self.luma_level.next =
            ((self.late_luma.y.val() + self.inserted.val()) >> FRACTION_BITS).into();
        self.chroma_level[0].next =
            ((self.late_chroma.y.val() + HALF_CODE) >> FRACTION_BITS).into();
        connect!(self => self.limits[0]: luma_level as x);
        self.luma_code[0].next = self.limits[0].y.val().into();
        self.chroma_level[1].next = self.chroma_level[0].val();
        self.sum.next = (self.luma_code[0].val() + self.chroma_level[1].val()).into();
        self.luma_code[1].next = self.luma_code[0].val();
        self.chroma_level[2].next = self.chroma_level[1].val();

        connect!(self => self.limits[1]: sum as x);
        self.code.next = self.limits[1].y.val().into();
        self.luma.next = self.luma_code[1].val();
        self.chroma.next = (self.chroma_level[2].val() + CHROMA_ZERO).into();
    }
}
