//! The picture half of the NTSC encoder (SMPTE 170M 6 to 10).

use widecast_rtl_common::prelude::*;
use widecast_spec::ntsc::{CHROMA_RESAMPLE_LENGTH, LUMA_RESAMPLE_LENGTH, Setup, resample_taps};
use widecast_spec::pal::GAIN_BITS;
use widecast_spec::raster::Standard::Lines525;

use super::{Cadence, IqModulator, Resampler};
use crate::Component;

const MATRIX_LATENCY: usize = 4;

/// Pulls BT.601 4:2:2 samples, and gives `video` at 4fsc with its set-up.
#[derive(LogicBlock, SmartDefault)]
pub struct NtscVideo {
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    pub ready: Signal<Out, Bit>,
    pub out_at: Signal<Out, Position>,
    pub video: Reg<S<16>, Out>,

    cadence: Cadence,
    #[default(Strobed::new(Component::new(Lines525)))]
    component: Strobed<Component>,
    /// Y, I and Q.
    matrix: Vec<Strobed<WeightedSum<13, 16>>>,
    resampler: Vec<Resampler>,
    #[default(PositionDelay::new(Resampler::LATENCY))]
    after_resampler: PositionDelay,
    modulator: IqModulator,
    luma: Reg<S<16>>,
    #[default(PositionDelay::new(Self::LATENCY))]
    position: PositionDelay,
    pedestal: Param,
}

// `luma` keeps step with the modulator.
const _: () = assert!(IqModulator::LATENCY == latency::REGISTER);

impl NtscVideo {
    pub const LATENCY: usize = Resampler::LATENCY + IqModulator::LATENCY + latency::REGISTER;

    pub fn new(setup: Setup) -> Self {
        let gains = setup.gains();
        let matrix = [&[gains.y][..], &gains.i, &gains.q]
            .map(|row| Strobed::new(WeightedSum::new(row, GAIN_BITS, MATRIX_LATENCY)));
        let resampler =
            [LUMA_RESAMPLE_LENGTH, CHROMA_RESAMPLE_LENGTH, CHROMA_RESAMPLE_LENGTH].map(|length| {
                Resampler::new(&resample_taps(length), Component::LATENCY + MATRIX_LATENCY)
            });
        Self {
            matrix: matrix.into(),
            resampler: resampler.into(),
            pedestal: Param::new(gains.pedestal),
            ..Self::default()
        }
    }
}

impl Logic for NtscVideo {
    #[hdl_gen]
    fn update(&mut self) {
        self.cadence.at.next = self.at.val();
        self.ready.next = self.cadence.ready.val();
        connect!(self => self.component: ready as valid, at, y, c);

        self.matrix[0].x[0].next = self.component.out_y.val().into();
        for axis in 1..3 {
            self.matrix[axis].x[0].next = self.component.out_cb.val();
            self.matrix[axis].x[1].next = self.component.out_cr.val();
        }
        for n in 0..3 {
            self.matrix[n].valid.next = self.ready.val();
            self.resampler[n].x.next = self.matrix[n].sum.val();
            self.resampler[n].ready.next = self.ready.val();
            self.resampler[n].phase.next = self.cadence.phase.val();
        }

        self.after_resampler.at.next = self.cadence.out_at.val();
        self.modulator.at.next = self.after_resampler.out_at.val();
        self.modulator.i.next = self.resampler[1].y.val();
        self.modulator.q.next = self.resampler[2].y.val();
        self.luma.next = (self.resampler[0].y.val() + self.pedestal.val()).into();

        self.video.next = (self.luma.val() + self.modulator.chroma.val()).into();
        self.position.at.next = self.cadence.out_at.val();
        self.out_at.next = self.position.out_at.val();
    }
}
