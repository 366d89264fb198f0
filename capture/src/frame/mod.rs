//! One frame of a capture, and its resampling to the native raster.

mod apart;
mod sync;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

pub(crate) use apart::Part;
use apart::weave;
use rustfft::num_complex::Complex32;
use sync::redraw;
use widecast_model::codec::Memoryless;
use widecast_model::dsp::fir;
use widecast_model::plain::{Colour, nearest, windowed_sinc};
use widecast_model::slicer::Sliced;
use widecast_spec::edtv2::Grid;
use widecast_spec::picture::{Plane, SignalFrame};
use widecast_spec::raster::Standard;
use widecast_spec::system::System;
use widecast_spec::wss525::CrcCircuit;

use crate::echo::Echoes;
use crate::lock::{Located, Lock, centre_us};
use crate::resample::Resampler;

/// What one signalling service says in a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signalled {
    /// What the slicer read in each field.
    pub fields: [Option<Sliced>; 2],
    /// The word in force once the receiver has debounced it, without bits that count fields.
    pub word: Option<u16>,
}

/// Whether to bring the chrominance to the level at which the burst is nominal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChromaGain {
    AsRecorded,
    Automatic,
}

/// A frame that has been found and timed. Resampling it is left to any thread.
pub struct Frame {
    pub standard: Standard,
    /// Whole frames before it.
    pub index: u64,
    pub wss: Signalled,
    pub id1: Signalled,
    /// Whether a cut or a dropout touches it.
    pub damaged: bool,
    /// The plain system that it was locked to.
    pub(crate) system: System,
    /// `None` where the signal is lost, or the fields are apart.
    pub(crate) located: Option<Located>,
    /// Its one or two fields, if they were not sent together.
    pub(crate) apart: Option<Vec<Part>>,
    pub(crate) colour_frame: usize,
    /// As the last identification line that was read has it.
    pub(crate) grid: Grid,
    pub(crate) crc: CrcCircuit,
    pub(crate) echoes: Echoes,
    pub(crate) origin: [Option<u64>; 2],
    pub(crate) resampler: Arc<Resampler>,
}

impl Frame {
    /// The number in the file of each field, if the file is stored by fields and has that one.
    #[doc(hidden)]
    pub fn origin(&self) -> [Option<u64>; 2] {
        self.origin
    }

    /// The sample at which each field starts in a stream.
    pub(crate) fn field_places(&self) -> [Option<f64>; 2] {
        if let Some(parts) = &self.apart {
            return [0, 1].map(|n| parts.get(n)?.frame.field_places()[0]);
        }
        [0, self.standard.second_field_line() - 1].map(|lines| {
            let framed = &self.located.as_ref()?.framed;
            Some(framed.place? + framed.starts[lines] - framed.starts[0])
        })
    }

    /// `None` if the frame only stands in for one that is lost.
    pub fn lock(&self) -> Option<&Lock> {
        self.timed().map(|located| &located.lock)
    }

    /// The frame, or else the first of its fields that has a signal.
    pub(crate) fn timed(&self) -> Option<&Located> {
        self.located
            .as_ref()
            .or_else(|| self.apart.iter().flatten().find_map(|it| it.frame.timed()))
    }

    /// The frame on the native raster, at nominal levels and subcarrier phase. A signal that is
    /// like that already keeps every sample.
    pub fn signal(&self, gain: ChromaGain) -> (SignalFrame, Colour) {
        if let Some(parts) = &self.apart {
            return weave(parts, gain);
        }
        let (standard, colour_frame) = (self.standard, self.colour_frame);
        let length = self.system.raster.line_samples;
        let Some(located) = &self.located else {
            let codes = Plane::filled(length, standard.lines(), self.system.levels.blanking);
            return (SignalFrame { standard, colour_frame, codes }, Colour::Killed);
        };
        let plane = |draw: &dyn Fn(usize, &mut [i16])| {
            let mut plane = Plane::filled(length, standard.lines(), 0);
            (1..=standard.lines()).for_each(|line| draw(line, plane.row_mut(line - 1)));
            plane
        };
        let mut codes = plane(&|line, out| self.draw(located, line, out));
        let Some(burst) = located.lock.burst else {
            return (SignalFrame { standard, colour_frame, codes }, Colour::Killed);
        };
        let mut chroma = located.framed.chroma.as_ref().map(|samples| {
            plane(&|line, out| self.resample(located, samples, line, (0.0, -512..=511), out))
        });
        let automatic = gain == ChromaGain::Automatic || chroma.is_some();
        let wrong = automatic && (burst.level - 1.0).abs() > 0.03;
        let rotation = located.rotation.as_deref().filter(|_| self.system.subcarrier_is_tied());
        if wrong || rotation.is_some() {
            let gain = if wrong { (1.0 / burst.level).clamp(0.25, 3.0) } else { 1.0 };
            correct_chroma(&self.system, chroma.as_mut().unwrap_or(&mut codes), gain, rotation);
        }
        if let Some(chroma) = &chroma {
            codes.samples_mut().iter_mut().zip(chroma.samples()).for_each(|(y, c)| *y += c);
        }
        if chroma.is_some() || wrong || rotation.is_some() {
            codes.samples_mut().iter_mut().for_each(|code| *code = (*code).clamp(0, 1023));
        }
        let colour = chroma.map_or(Colour::Composite, Colour::Separate);
        (SignalFrame { standard, colour_frame, codes }, colour)
    }

    /// A line of either field, by its number in the first.
    pub(crate) fn field_line(&self, field: usize, line: usize) -> Option<Vec<i16>> {
        match &self.apart {
            Some(parts) => parts.get(field).or(parts.last())?.frame.line(line),
            None => self.line(line + field * self.standard.lines().div_ceil(2)),
        }
    }

    /// One line in codes, with its chrominance uncorrected.
    pub(crate) fn line(&self, line: usize) -> Option<Vec<i16>> {
        let mut codes = vec![0; self.system.raster.line_samples];
        self.draw(self.timed()?, line, &mut codes);
        Some(codes)
    }

    fn draw(&self, located: &Located, line: usize, out: &mut [i16]) {
        let blanking = f64::from(self.system.levels.blanking);
        let offset = blanking - located.blanking[line - 1] * located.gain;
        self.resample(located, &located.framed.samples, line, (offset, 0..=1023), out);
    }

    fn resample(
        &self,
        located: &Located,
        samples: &[i16],
        line: usize,
        (offset, range): (f64, std::ops::RangeInclusive<i16>),
        out: &mut [i16],
    ) {
        let starts = &located.framed.starts;
        let step = (starts[line] - starts[line - 1]) / out.len() as f64;
        let first = starts[line - 1] + step * self.system.sample_offset;
        let scale =
            [located.gain as f32, offset as f32, (*range.start()).into(), (*range.end()).into()];
        if located.lock.native {
            to_codes(&samples[first.round() as usize..], scale, out);
        } else {
            let mut levels = vec![0.0; out.len()];
            self.resampler.run(samples, first, step, &mut levels);
            to_codes(&levels, scale, out);
        }
    }
}

/// Resamples frames as they were recorded, on every core. Sync that would mislead a reader of the
/// result about its levels is drawn anew.
pub struct Resampling;

impl Memoryless for Resampling {
    type Input = Frame;
    type Output = SignalFrame;

    fn frame(&self, _: u64, frame: &Frame) -> SignalFrame {
        let (mut signal, _) = frame.signal(ChromaGain::AsRecorded);
        if frame.located.as_ref().is_some_and(|located| !located.sync.is_nominal()) {
            redraw(frame, &mut signal, 1..=frame.standard.lines());
        }
        signal
    }
}

#[vectorised]
fn to_codes<T: Copy + Into<f32>>(
    levels: &[T],
    [gain, offset, least, most]: [f32; 4],
    out: &mut [i16],
) {
    for (out, &level) in out.iter_mut().zip(levels) {
        *out = nearest((level.into() * gain + offset).clamp(least, most));
    }
}

const REACH: i32 = 10;
pub(crate) const TAP_BITS: u32 = 14;

/// Taps that give the chrominance band, and the same a quarter of a cycle ahead.
pub(crate) fn chroma_filters(system: &System) -> [Vec<i16>; 2] {
    let rate_hz = system.raster.sample_rate_hz();
    let step = TAU * system.subcarrier_hz() / rate_hz;
    // A low-pass filter of 1.6 MHz, moved up to the subcarrier in phase and in quadrature.
    let low = |k: i32| windowed_sinc(k.into(), 1.6e6 / rate_hz, f64::from(REACH + 1));
    let scale = f64::from(2 << TAP_BITS) / (-REACH..=REACH).map(low).sum::<f64>();
    [0.0, PI / 2.0].map(|lead| {
        let tap = |k| (scale * low(k) * (step * f64::from(k) + lead).cos()).round() as i16;
        let mut taps: Vec<i16> = (-REACH..=REACH).map(tap).collect();
        taps[REACH as usize] -= taps.iter().sum::<i16>();
        taps
    })
}

/// Scales the chrominance band and turns it back by each line's phase error, which is taken to
/// change evenly from one burst to the next.
fn correct_chroma(system: &System, plane: &mut Plane, gain: f64, errors: Option<&[f64]>) {
    const KEPT_BITS: u32 = 3;
    let [band, quadrature] = chroma_filters(system);
    let burst_at = centre_us(system) * 1e-6 * system.line_hz();
    for row in 0..plane.height() {
        let (here, next) = errors.map_or((0.0, 0.0), |e| (e[row], e[row + 1]));
        let line = plane.row_mut(row);
        let [b, q] = [&band, &quadrature].map(|taps| fir(line, taps, TAP_BITS - KEPT_BITS));
        let turn = Complex32::cis(((next - here) / line.len() as f64) as f32);
        let mut phasor =
            Complex32::from_polar(gain as f32, (here - burst_at * (next - here)) as f32);
        // The filters overhang the ends of the line, where there is no chrominance.
        for n in 0..line.len() - REACH as usize {
            if n >= REACH as usize {
                let change = (phasor.re - 1.0) * f32::from(b[n]) - phasor.im * f32::from(q[n]);
                line[n] += nearest(change / (1 << KEPT_BITS) as f32);
            }
            phasor *= turn;
        }
    }
}
