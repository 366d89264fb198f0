//! A recording as an ADC would take it, for the hardware receivers.
//!
//! The samples are only brought to the ADC's rate and depth, with the file's range as the ADC's. The
//! software's lock says no more than where each frame lies.

use widecast_spec::receiver::{ADC_BITS, ADC_HZ};

use crate::frame::Frame;
use crate::front_end::Capture;
use crate::lock::MARGIN;
use crate::resample::Resampler;
use crate::source::{Format, Tap};

/// The code of no signal.
pub const SILENCE: u16 = 1 << (ADC_BITS - 1);

/// Rates that a file is likely to have, besides multiples of its subcarrier.
const ROUND_RATES_MHZ: [f64; 14] =
    [10.0, 12.0, 13.5, 16.0, 18.0, 20.0, 24.0, 25.0, 27.0, 30.0, 32.0, 40.0, 50.0, 54.0];
/// How far from those its sync pulses may put it. A console's lines are up to 0.5% off.
const INTERLACED_TOLERANCE: f64 = 0.001;
const CONSOLE_TOLERANCE: f64 = 0.006;

pub struct Adc {
    bits: u32,
    inverted: bool,
    frame_codes: u64,
    /// A file of fields has none: its frames are played one after another.
    tap: Option<Tap>,
    /// The file's samples between codes.
    step: f64,
    resampler: Resampler,
    /// A `.u16` may use only its lower bits.
    spare_bits: u32,
    /// The place of the next code.
    next: u64,
}

/// The codes up to the end of a frame.
pub struct Stretch {
    /// The place of the first of them. It leaps only over a very long loss of signal.
    pub first: u64,
    pub codes: Vec<u16>,
    /// Where each of the frame's fields starts.
    pub fields: [Option<u64>; 2],
}

impl Adc {
    /// For a capture that keeps its samples. The codes have 12 bits, of which the upper `bits` are used.
    pub fn new(capture: &Capture, bits: u32) -> Self {
        let (description, tap) = (capture.description(), capture.tap());
        let system = description.system();
        let found_hz = capture.line_samples() * system.line_hz();
        let tolerance =
            if description.progressive { CONSOLE_TOLERANCE } else { INTERLACED_TOLERANCE };
        let tied = [4.0, 8.0, 10.0].map(|multiple| multiple * system.subcarrier_hz());
        let mut likely = tied.into_iter().chain(ROUND_RATES_MHZ.map(|mhz| mhz * 1e6));
        let likely_hz = likely.find(|hz| (hz / found_hz - 1.0).abs() < tolerance);
        let step = description.stated_rate_hz.or(likely_hz).unwrap_or(found_hz) / ADC_HZ;
        // An ADC that is nearly right runs as it did.
        let step = if (step - 1.0).abs() < INTERLACED_TOLERANCE { 1.0 } else { step };
        let unsigned =
            tap.as_ref().filter(|_| description.format == Format::U16 && !description.cvbs);
        let spare = |tap: &Tap| [6, 4].into_iter().find(|spare| tap.highest() >> (16 - spare) == 0);
        Self {
            bits,
            inverted: description.inverted,
            frame_codes: 2 * description.standard.bt601().frame_samples() as u64,
            spare_bits: unsigned.and_then(spare).unwrap_or(0),
            tap,
            step,
            resampler: Resampler::new(step),
            next: 0,
        }
    }

    /// The frames must come in order, with none left out.
    pub fn take(&mut self, frame: &Frame) -> Stretch {
        let half = self.frame_codes / 2;
        if self.tap.is_none() {
            let first = self.next;
            self.next += self.frame_codes;
            let codes = self.stored(frame);
            return Stretch { first, codes, fields: [Some(first), Some(first + half)] };
        }
        let fields = frame.field_places().map(|place| Some((place? / self.step) as u64));
        let end = fields.into_iter().flatten().max().map_or(0, |last| last + half);
        Stretch { fields, ..self.until(end) }
    }

    /// What follows the last frame.
    pub fn rest(&mut self) -> Stretch {
        self.until(u64::MAX)
    }

    fn until(&mut self, end: u64) -> Stretch {
        let mut stretch = Stretch { first: self.next, codes: Vec::new(), fields: [None; 2] };
        let Some(tap) = &self.tap else { return stretch };
        let (reach, held) = (self.resampler.reach() as i64, tap.held());
        stretch.first = self.next.max((held.start as f64 / self.step).ceil() as u64);
        let count = end.min((held.end as f64 / self.step) as u64).saturating_sub(stretch.first);
        let [from, to] = [0, count].map(|n| (stretch.first + n) as f64 * self.step);
        let origin = from as i64 - reach;
        let samples = tap.take(origin..to as i64 + reach + 1, to as i64 - reach);
        let widened = |x: i16| ((i32::from(x) + 0x8000) << self.spare_bits).min(0xffff) - 0x8000;
        let samples: Vec<i16> = samples.into_iter().map(|x| widened(x) as i16).collect();
        stretch.codes = self.digitise(&samples, from - origin as f64, self.step, count);
        self.next = stretch.first + count;
        stretch
    }

    /// A frame of a file of fields, with any chrominance added.
    fn stored(&mut self, frame: &Frame) -> Vec<u16> {
        let parts = match &frame.apart {
            Some(parts) => vec![&parts[0].frame, &parts[parts.len() - 1].frame],
            None => vec![frame],
        };
        let (count, mut codes) = (self.frame_codes / parts.len() as u64, Vec::new());
        for part in parts {
            let Some(framed) = part.located.as_ref().map(|located| &located.framed) else {
                codes.extend((0..count).map(|_| SILENCE));
                continue;
            };
            let mut samples = framed.samples.clone();
            for (sum, chroma) in samples.iter_mut().zip(framed.chroma.iter().flatten()) {
                *sum = sum.saturating_add(*chroma);
            }
            samples.resize(samples.len() + MARGIN, 0);
            let (start, end) = (framed.starts[0], framed.starts[frame.standard.lines()]);
            codes.extend(self.digitise(
                &samples,
                start,
                (end - start) / self.frame_codes as f64,
                count,
            ));
        }
        codes
    }

    fn digitise(&self, samples: &[i16], start: f64, step: f64, count: u64) -> Vec<u16> {
        let mut levels = vec![0.0; count as usize];
        if step == 1.0 {
            levels
                .iter_mut()
                .zip(&samples[start as usize..])
                .for_each(|(level, &x)| *level = x.into());
        } else {
            self.resampler.run(samples, start, step, &mut levels);
        }
        let (top, unit) =
            (f32::from((1_u16 << self.bits) - 1), f32::from(1_u16 << (16 - self.bits)));
        let sign = if self.inverted { -1.0 } else { 1.0 };
        let code = |level: f32| ((sign * level + 32768.0) / unit + 0.5).clamp(0.0, top) as u16;
        levels.into_iter().map(|level| code(level) << (ADC_BITS - self.bits)).collect()
    }
}
