//! A seeded model of what lies between an encoder and a capture: faults of the waveform and of the
//! transport, differential phase, bandwidth, echoes, time-base error, noise, and then a recorder's
//! own rate, gain and offset, in that order.

mod faults;
mod transport;
mod writer;

use std::f64::consts::TAU;

use fastrand::Rng;
use widecast_model::dsp::fir;
use widecast_model::plain::windowed_sinc;
use widecast_spec::levels::FRACTION_BITS;
use widecast_spec::picture::SignalFrame;
use widecast_spec::raster::Standard;
use widecast_spec::system::System;

pub use self::faults::Faults;
pub use self::transport::Transport;
pub use self::writer::{ChannelWriter, to_s16};
use crate::frame::{self, chroma_filters};
use crate::lock::mean;
use crate::resample::Resampler;

/// The longest echo, early or late, and the greatest time-base error.
pub const MAX_ECHO_US: f64 = 50.0;
pub const MAX_WANDER_US: f64 = 20.0;
/// Native samples kept either side of those in use, for both of those and the filters.
const MARGIN: usize = 1536;
/// Output samples between which the time-base error is taken to change evenly.
const BLOCK: usize = 64;
const TAP_BITS: u32 = 13;
/// The time-base error is three sines: their frequencies and their shares of its peak.
const WANDER: [(f64, f64); 3] = [(1.0, 0.6), (0.37, 0.3), (2.3, 0.1)];

/// The default changes nothing.
#[derive(Clone, Debug)]
pub struct Impairments {
    pub faults: Faults,
    pub transport: Transport,
    /// How far chrominance on white leads that on blanking.
    pub differential_phase_degrees: f64,
    /// Where a linear-phase low-pass filter is 6 dB down.
    pub bandwidth_hz: Option<f64>,
    /// The delay of each echo in microseconds, and its gain.
    pub echoes: Vec<(f64, f64)>,
    /// The peak time-base error, and its main frequency.
    pub wander_us: f64,
    pub wander_hz: f64,
    /// Whether the subcarrier keeps its frequency as the lines wander, as a video recorder's does.
    pub steady_subcarrier: bool,
    /// 700 mV over the rms of white Gaussian noise, on the whole signal.
    pub snr_db: Option<f64>,
    /// Otherwise the native rate.
    pub rate_hz: Option<f64>,
    pub gain: f64,
    pub offset_mv: f64,
    /// How much of the start is missed.
    pub skip_us: f64,
    pub seed: u64,
}

impl Default for Impairments {
    fn default() -> Self {
        Self {
            faults: Faults::default(),
            transport: Transport::default(),
            differential_phase_degrees: 0.0,
            steady_subcarrier: false,
            bandwidth_hz: None,
            echoes: Vec::new(),
            wander_us: 0.0,
            wander_hz: 25.0,
            snr_db: None,
            rate_hz: None,
            gain: 1.0,
            offset_mv: 0.0,
            skip_us: 0.0,
            seed: 0,
        }
    }
}

/// Takes frames and gives samples in millivolts above blanking.
pub struct Channel {
    impairments: Impairments,
    system: System,
    native_per_us: f64,
    /// Native samples between output samples.
    step: f64,
    taps: Vec<i16>,
    resampler: Resampler,
    random: Rng,
    wander_phases: [f64; 3],
    /// Draws from the normal distribution, in millivolts.
    noise: Vec<f32>,
    /// Input above blanking, with [`FRACTION_BITS`] fractional bits, and the position of its first.
    held: Vec<i16>,
    origin: i64,
    /// The start of the last frame, which stands for what follows the end.
    opening: Vec<i16>,
    frames: u64,
    produced: u64,
}

impl Channel {
    /// For PAL or NTSC.
    pub fn new(standard: Standard, impairments: Impairments) -> Self {
        Self::of(&System::usual(standard), impairments)
    }

    pub fn of(system: &System, impairments: Impairments) -> Self {
        let native_hz = system.raster.sample_rate_hz();
        let step = native_hz / impairments.rate_hz.unwrap_or(native_hz);
        let mut random = Rng::with_seed(impairments.seed);
        let rms_mv = impairments.snr_db.map(|db| 700.0 / 10_f64.powf(db / 20.0));
        Self {
            system: *system,
            native_per_us: native_hz / 1e6,
            step,
            taps: response(&impairments, native_hz),
            resampler: Resampler::new(step),
            wander_phases: WANDER.map(|_| TAU * random.f64()),
            noise: rms_mv.map(|rms| normal_draws(&mut random, rms)).unwrap_or_default(),
            random,
            held: Vec::new(),
            origin: -(MARGIN as i64),
            opening: Vec::new(),
            frames: 0,
            produced: 0,
            impairments,
        }
    }

    /// The samples that a frame completes.
    pub fn push(&mut self, frame: &SignalFrame) -> Vec<f32> {
        let level = |code: &i16| (code - self.system.levels.blanking) << FRACTION_BITS;
        let mut input: Vec<i16> = frame.codes.samples().iter().map(level).collect();
        self.impairments.faults.apply(&self.system, &mut input, &mut self.random);
        if self.opening.is_empty() {
            self.held = input[input.len() - MARGIN..].to_vec();
        }
        self.opening = input[..MARGIN].to_vec();
        let (transport, mut out) = (self.impairments.transport.clone(), Vec::new());
        for mut piece in transport.play(self.system.raster, self.frames, &input) {
            self.turn_chroma(&mut piece);
            self.held.extend(piece);
            out.extend(self.produce(false));
        }
        self.frames += 1;
        out
    }

    /// Changes the phase of the chrominance in the samples that come next.
    fn turn_chroma(&self, samples: &mut [i16]) {
        let Impairments { differential_phase_degrees, steady_subcarrier, .. } = self.impairments;
        if differential_phase_degrees == 0.0 && !steady_subcarrier {
            return;
        }
        let levels = self.system.levels;
        let white = f64::from((levels.white - levels.blanking) << FRACTION_BITS);
        let step = TAU * self.system.subcarrier_hz() / 1e6 / self.native_per_us;
        let first = (self.origin + self.held.len() as i64) as f64;
        // How far the time-base error will move a sample, and with it the subcarrier.
        let moved = |at: f64| (0..3).fold(0.0, |moved, _| self.wandered(at - moved) - (at - moved));
        let [band, quadrature] =
            chroma_filters(&self.system).map(|taps| fir(samples, &taps, frame::TAP_BITS));
        for (block, samples) in samples.chunks_mut(BLOCK).enumerate() {
            let [from, to] = [block, block + 1].map(|block| match steady_subcarrier {
                true => step * moved(first + (block * BLOCK) as f64),
                false => 0.0,
            });
            for (n, sample) in samples.iter_mut().enumerate() {
                let [b, q] = [&band, &quadrature].map(|part| f64::from(part[block * BLOCK + n]));
                let lead =
                    differential_phase_degrees.to_radians() * (f64::from(*sample) - b) / white;
                let (sin, cos) = (from + (to - from) * n as f64 / BLOCK as f64 - lead).sin_cos();
                *sample = (f64::from(*sample) + (cos - 1.0) * b - sin * q).round() as i16;
            }
        }
    }

    /// The rest.
    pub fn finish(mut self) -> Vec<f32> {
        self.held.append(&mut self.opening);
        self.produce(true)
    }

    fn produce(&mut self, last: bool) -> Vec<f32> {
        let filtered = fir(&self.held, &self.taps, TAP_BITS);
        let skip = self.impairments.skip_us * self.native_per_us;
        let end = self.origin + self.held.len() as i64 - MARGIN as i64;
        let due = ((end as f64 - skip) / self.step - 1e-6).ceil() as u64;
        let count = due.saturating_sub(self.produced) as usize;
        let mut out = vec![0.0; if last { count } else { count / BLOCK * BLOCK }];
        for block in out.chunks_mut(BLOCK) {
            let [from, to] = [0, BLOCK as u64]
                .map(|n| self.wandered(skip + (self.produced + n) as f64 * self.step));
            self.resampler.run(
                &filtered,
                from - self.origin as f64,
                (to - from) / BLOCK as f64,
                block,
            );
            self.produced += block.len() as u64;
        }
        let spent = self.held.len().saturating_sub(3 * MARGIN);
        self.held.drain(..spent);
        self.origin += spent as i64;

        let mv = (1.0 / f64::from(1 << FRACTION_BITS) / self.system.levels.codes_per_mv()) as f32;
        let (gain, offset) = (self.impairments.gain as f32, self.impairments.offset_mv as f32);
        for sample in &mut out {
            let noise = self.noise.get(usize::from(self.random.u16(..))).unwrap_or(&0.0);
            *sample = (*sample * mv + noise) * gain + offset;
        }
        out
    }

    fn wandered(&self, position: f64) -> f64 {
        let Impairments { wander_us, wander_hz, .. } = self.impairments;
        if wander_us == 0.0 {
            return position;
        }
        let angle = TAU * wander_hz * position / self.native_per_us / 1e6;
        let sines = WANDER.iter().zip(self.wander_phases);
        let error: f64 =
            sines.map(|((ratio, share), phase)| share * (angle * ratio + phase).sin()).sum();
        position + error * wander_us * self.native_per_us
    }
}

/// The low-pass filter and the echoes, as one filter.
fn response(impairments: &Impairments, native_hz: f64) -> Vec<i16> {
    const HALF: f64 = 16.0;
    let cutoff = impairments.bandwidth_hz.map_or(0.5, |hz| (hz / native_hz).min(0.5));
    let low_pass = |x: f64| windowed_sinc(x, cutoff, HALF);
    let reach = (MAX_ECHO_US * native_hz / 1e6 + HALF) as i32;
    let unit = f64::from(1 << TAP_BITS) / (-reach..=reach).map(|k| low_pass(k.into())).sum::<f64>();
    let tap = |k: i32| {
        let paths = [(0.0, 1.0)].iter().chain(&impairments.echoes);
        let sum: f64 =
            paths.map(|(us, gain)| gain * low_pass(f64::from(k) - us * native_hz / 1e6)).sum();
        (sum * unit).round() as i16
    };
    (-reach..=reach).map(tap).collect()
}

/// One for each 16-bit number, with exactly zero mean and the given rms.
fn normal_draws(random: &mut Rng, rms: f64) -> Vec<f32> {
    let mut draw = |_| (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos();
    let half: Vec<f64> = (0..1 << 15).map(&mut draw).collect();
    let scale = rms / mean(half.iter().map(|x| x * x)).sqrt();
    half.iter().flat_map(|x| [x * scale, -x * scale]).map(|x| x as f32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through(impairments: Impairments, frame: &SignalFrame) -> Vec<f32> {
        let mut channel = Channel::new(frame.standard, impairments);
        [channel.push(frame), channel.push(frame), channel.finish()].concat()
    }

    #[test]
    fn each_impairment_has_the_size_asked_for() {
        let mut frame = SignalFrame::blank(Standard::Lines625, 0);
        let rms = |samples: &[f32]| mean(samples.iter().map(|&x| f64::from(x * x))).sqrt();
        let noisy = |seed| Impairments { snr_db: Some(20.0), seed, ..Default::default() };
        assert!((rms(&through(noisy(1), &frame)) - 70.0).abs() < 0.3);
        assert_eq!(through(noisy(1), &frame), through(noisy(1), &frame));
        assert_ne!(through(noisy(1), &frame), through(noisy(2), &frame));

        frame.codes.samples_mut()[539_990] = 768;
        let echoed = Impairments { echoes: vec![(2.0, -0.25)], gain: 0.5, ..Default::default() };
        let samples = through(echoed, &frame);
        assert_eq!(samples.len(), 1_080_000);
        assert!((samples[539_990] - 350.0).abs() < 0.1 && (samples[540_017] + 87.5).abs() < 0.1);

        // A quarter of the sample rate is 3.375 MHz.
        let tone =
            frame.codes.samples_mut().iter_mut().zip([356, 356, 156, 156].into_iter().cycle());
        tone.for_each(|(code, level)| *code = level);
        let narrow =
            Impairments { bandwidth_hz: Some(3.375e6), rate_hz: Some(20e6), ..Default::default() };
        let samples = through(narrow, &frame);
        assert_eq!(samples.len(), 1_600_000);
        assert!((rms(&samples) / (100.0 * 700.0 / 512.0) - 0.5).abs() < 0.01);
    }
}
