//! The filter that undoes echoes, applied by overlapping transforms.

use std::sync::Arc;

use rustfft::num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};
use widecast_model::plain::nearest;

use super::Echo;
use crate::lock::{Framed, median};

/// How far the filter reaches back and ahead. Cancelling an echo makes a weaker one twice as late.
const REACH_US: [f64; 2] = [300.0, 40.0];
/// The most that any frequency is raised by, where the paths all but cancel.
const MOST_GAIN: f64 = 5.0;

pub(super) struct Inverse {
    spectrum: Vec<Complex32>,
    transforms: [Arc<dyn Fft<f32>>; 2],
    /// [`REACH_US`] in samples.
    reach: [usize; 2],
    /// Samples from 0H to the back porch.
    porch: f64,
}

impl Inverse {
    pub fn of(echoes: &[Echo], rate_hz: f64) -> Self {
        let per_us = rate_hz / 1e6;
        let reach = REACH_US.map(|us| (us * per_us) as usize);
        let length = (3 * (reach[0] + reach[1])).next_power_of_two();
        let mut spectrum = vec![Complex32::ZERO; length];
        for k in 0..=length / 2 {
            let cycles = k as f64 / length as f64;
            // A delay between samples would ring for ever if it held up to half the rate.
            let fade = ((0.5 - cycles) / 0.03).min(1.0);
            let echoed: Complex64 = echoes.iter().map(|echo| echo.response(cycles * per_us)).sum();
            let paths = 1.0 + fade * echoed;
            let gain = paths.conj() / paths.norm_sqr().max(MOST_GAIN.powi(-2)) / length as f64;
            spectrum[k] = Complex32::new(gain.re as f32, gain.im as f32);
            spectrum[(length - k) % length] = spectrum[k].conj();
        }
        let mut planner = FftPlanner::new();
        let transforms = [planner.plan_fft_forward(length), planner.plan_fft_inverse(length)];
        Self { spectrum, transforms, reach, porch: 8.7 * per_us }
    }

    pub fn apply(&self, framed: &mut Framed) {
        let porch = |start: &f64| framed.samples.get((start + self.porch) as usize).copied();
        let blanking = median(framed.starts.iter().filter_map(porch).map(f64::from));
        framed.samples = self.filter(&framed.samples, blanking as f32);
        framed.chroma = framed.chroma.as_ref().map(|chroma| self.filter(chroma, 0.0));
    }

    /// The level `zero` stays where it is, and stands for what lies past the ends.
    fn filter(&self, samples: &[i16], zero: f32) -> Vec<i16> {
        let ([back, ahead], length) = (self.reach, self.spectrum.len());
        let kept = length - back - ahead;
        let mut padded = vec![0.0; back];
        padded.extend(samples.iter().map(|&x| f32::from(x) - zero));
        padded.resize(padded.len() + 2 * length, 0.0);
        let (mut out, mut scratch) =
            (Vec::with_capacity(padded.len()), vec![Complex32::ZERO; length]);
        let code = |level: f32| nearest((level + zero).clamp(-32767.0, 32767.0));
        // The filter is real, so one block goes in the real parts and the next in the imaginary.
        for from in (0..samples.len()).step_by(2 * kept) {
            let pairs = padded[from..][..length].iter().zip(&padded[from + kept..]);
            let mut block: Vec<_> = pairs.map(|(&re, &im)| Complex32::new(re, im)).collect();
            scratch
                .resize(self.transforms[0].get_inplace_scratch_len().max(length), Complex32::ZERO);
            self.transforms[0].process_with_scratch(&mut block, &mut scratch);
            block.iter_mut().zip(&self.spectrum).for_each(|(bin, gain)| *bin *= gain);
            self.transforms[1].process_with_scratch(&mut block, &mut scratch);
            out.extend(block[back..][..kept].iter().map(|x| code(x.re)));
            out.extend(block[back..][..kept].iter().map(|x| code(x.im)));
        }
        out.truncate(samples.len());
        out
    }
}
