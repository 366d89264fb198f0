//! Following motion on behalf of the decoders of the enhanced systems, whose letterbox is plain PAL or NTSC.

use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::system::System;

use super::groups::{FINE_BITS, SPAN};
use super::{Colour, PlainDecoder, Prepared, Separator};
use crate::codec::{Codec, Window};
use crate::dsp::{merge, round};

pub(crate) struct Tracker(PlainDecoder);

/// What following finds in a frame. The planes are laid out as its codes are.
pub(crate) struct Tracked {
    pub chrominance: Plane,
    pub noise: Plane,
}

impl Tracker {
    pub fn new(system: System, keeps_noise: bool) -> Self {
        Self(PlainDecoder::of(system).following_motion(true).keeping_noise(keeps_noise))
    }

    pub fn prepare(&self, frame: SignalFrame) -> Prepared {
        self.0.prepare(0, (frame, Colour::Composite))
    }

    pub fn prepare_if_noisy(&self, frame: SignalFrame) -> Option<Prepared> {
        self.0.meter.measure(&frame).matters().then(|| self.prepare(frame))
    }

    /// The planes get so many fractional `bits` of a code.
    pub fn track(&self, window: &Window<'_, Prepared>, bits: u32) -> Tracked {
        let (SignalFrame { standard, codes, .. }, decoder) = (&window.current().frame, &self.0);
        let Separator::Comb(comb) = &decoder.separator else {
            unreachable!("SECAM is not enhanced")
        };
        let blank = || Plane::filled(codes.width(), codes.height(), 0);
        let mut tracked = Tracked { chrominance: blank(), noise: blank() };
        for field in 0..2 {
            let (lines, found) = decoder.followed(comb, window, field).unwrap_or_default();
            let put = |plane: &mut Plane, n: usize, span: &[i16]| {
                let line = plane.row_mut(standard.line_of_row(field + 2 * n) - 1);
                merge(&mut line[codes.width() - SPAN..], span, |_, fine| {
                    round(fine.into(), FINE_BITS - bits) as i16
                });
            };
            for (n, line) in lines.iter().enumerate() {
                put(&mut tracked.chrominance, n, &line.modulated);
            }
            found.noise.iter().enumerate().for_each(|(n, span)| put(&mut tracked.noise, n, span));
        }
        tracked
    }

    /// The frame without the noise that following finds.
    pub fn cleaned(&self, window: &Window<'_, Prepared>) -> SignalFrame {
        let mut frame = window.current().frame.clone();
        merge(
            frame.codes.samples_mut(),
            self.track(window, 0).noise.samples(),
            i16::saturating_sub,
        );
        frame
    }
}
