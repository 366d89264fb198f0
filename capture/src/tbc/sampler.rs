//! From the native raster to four times the subcarrier, at the levels of a `.tbc`.

use widecast_spec::ntsc::Setup;
use widecast_spec::picture::SignalFrame;
use widecast_spec::raster::Standard;
use widecast_spec::system::System;

use super::{Layout, Video};
use crate::resample::Resampler;

pub(super) struct Sampler {
    pub video: Video,
    /// The sample of the first row on which 0H falls. Zero is for rows that are locked to lines.
    zero_h: f64,
    resampler: Resampler,
}

impl Sampler {
    pub fn new(layout: &'static Layout, system: System, zero_h: f64) -> Self {
        let (black, white) = match (system.standard(), system.setup) {
            (Standard::Lines625, _) => (0x4000, 0xd300),
            (Standard::Lines525, Setup::None) => (0x3c00, 0xc800),
            (Standard::Lines525, Setup::Ire7_5) => (0x4680, 0xc800),
        };
        let video = Video {
            layout,
            subcarrier_locked: zero_h != 0.0,
            slanted: false,
            widescreen: false,
            black: black.into(),
            white: white.into(),
            burst_start: layout.burst_delay + (zero_h + 0.5) as usize,
        };
        Self { video, zero_h, resampler: Resampler::new(1.0) }
    }

    /// Two fields, with blanking after the frame's end.
    pub fn levels(&self, frame: &SignalFrame) -> Vec<f32> {
        let (video, system) = (self.video, &self.video.layout.system);
        // Every frame starts and ends with the same pulses, so it can stand for its neighbours.
        let (codes, margin) = (frame.codes.samples(), 2 * self.resampler.reach());
        let looped = [&codes[codes.len() - margin..], codes, &codes[..margin]].concat();
        let step = system.raster.line_samples as f64 / video.period();
        let start = margin as f64 - self.zero_h * step - system.sample_offset;
        let blanking = f32::from(system.levels.blanking);
        let mut levels = vec![blanking; 2 * video.field_samples()];
        let [width, _] = video.layout.field_size;
        for (row, out) in levels[..video.frame_samples()].chunks_mut(width).enumerate() {
            self.resampler.run(&looped, start + (row * width) as f64 * step, step, out);
        }
        let scale = video.scale();
        let (zero, gain) = ((scale.blanking + 32768.5) as f32, scale.gain.recip() as f32);
        levels.iter_mut().for_each(|level| *level = (*level - blanking) * gain + zero);
        levels
    }
}
