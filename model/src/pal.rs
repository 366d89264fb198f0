//! The PAL encoder, which makes PAL-M and PAL-N too.

use std::sync::{LazyLock, Mutex, PoisonError};

use widecast_spec::blanking::GATE_BITS;
use widecast_spec::pal::{self, CARRIER_BITS, GAIN_BITS, Gains, PHASE_BITS};
use widecast_spec::picture::{Picture, SignalFrame};
use widecast_spec::system::{Colour, Signalling, System};
use widecast_spec::wss625;

use crate::blanking::{BACK_PORCH_END, Blanking};
use crate::codec::Memoryless;
use crate::component::ComponentLine;
use crate::dsp::{Line, plane_of_rows, prefetch, product, products};
use crate::signalling::add_wss625;

/// A system's subcarrier on every sample of its colour sequence.
#[doc(hidden)]
pub struct Subcarrier {
    system: System,
    sines: Vec<i16>,
    /// The subcarrier is a quarter of a cycle ahead this many frames later.
    frames_to_cosine: usize,
}

impl Subcarrier {
    /// It takes 4 MB, so it is made once and kept.
    pub fn of(system: &System) -> &'static Self {
        static MADE: Mutex<Vec<&Subcarrier>> = Mutex::new(Vec::new());
        let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
        made.iter().copied().find(|known| known.system == *system).unwrap_or_else(|| {
            made.push(Box::leak(Box::new(Self::new(*system))));
            made[made.len() - 1]
        })
    }

    fn new(system: System) -> Self {
        let table: Vec<i16> = (0..1 << PHASE_BITS).map(pal::sine).collect();
        let (line_samples, frame_samples) =
            (system.raster.line_samples, system.raster.frame_samples());
        let cycles = system.subcarrier.cycles as usize;
        let samples = system.subcarrier.lines as usize * line_samples;
        let phase = |n| (((n * cycles) << PHASE_BITS) + samples / 2) / samples % table.len();
        let mut sines: Vec<i16> = (0..samples).map(|n| table[phase(n)]).collect();
        // A short cycle repeats through the colour sequence.
        let length = system.colour_frames * frame_samples;
        while sines.len() < length {
            sines.extend_from_within(..samples);
        }
        sines.rotate_right((system.sequence_line - 1) * line_samples);
        let frames_to_cosine = (1..system.colour_frames)
            .find(|frames| phase(frames * frame_samples) == table.len() / 4)
            .expect("a PAL frame holds an odd number of quarter cycles");
        Self { system, sines, frames_to_cosine }
    }

    #[inline]
    pub fn line(&'static self, colour_frame: usize, line: usize) -> Carrier {
        let System { raster, colour_frames, .. } = self.system;
        let sine = |frame: usize| {
            let lines_before = frame % colour_frames * raster.standard.lines() + line - 1;
            &self.sines[lines_before * raster.line_samples..][..raster.line_samples]
        };
        let v_sign = if self.system.v_inverted(colour_frame, line) { -1 } else { 1 };
        Carrier { sin: sine(colour_frame), cos: sine(colour_frame + self.frames_to_cosine), v_sign }
    }

    /// The same, and starts to fetch the next line's.
    fn in_order(&'static self, colour_frame: usize, line: usize) -> Carrier {
        let next = self.line(colour_frame, line % self.system.standard().lines() + 1);
        prefetch(next.sin);
        prefetch(next.cos);
        self.line(colour_frame, line)
    }
}

static PAL: LazyLock<&Subcarrier> = LazyLock::new(|| Subcarrier::of(&System::PAL));

/// The subcarrier along one line, with [`CARRIER_BITS`] fractional bits.
#[doc(hidden)]
pub struct Carrier {
    /// The U axis.
    pub sin: &'static [i16],
    /// The V axis before the PAL switch.
    pub cos: &'static [i16],
    /// The PAL switch: 1 or -1.
    pub v_sign: i16,
}

impl Carrier {
    /// That of 625-line PAL, and so of PALplus.
    pub fn of(colour_frame: usize, line: usize) -> Self {
        PAL.line(colour_frame, line)
    }

    /// The same, and starts to fetch the next line's.
    pub(crate) fn in_order(colour_frame: usize, line: usize) -> Self {
        PAL.in_order(colour_frame, line)
    }

    /// U and V on their carriers, in the same unit.
    pub(crate) fn modulate(&self, u: &[i16], v: &[i16]) -> Line {
        Line::made(self.sin.len(), |video| modulate(self, u, v, video))
    }

    /// Luminance plus modulated chrominance, above blanking, with
    /// [`widecast_spec::levels::FRACTION_BITS`] fractional bits.
    pub(crate) fn video(&self, gains: Gains, source: &ComponentLine) -> Line {
        Line::made(self.sin.len(), |video| video_line(source, self, gains, video))
    }

    /// The burst under an envelope, followed by zeros to the end of the line.
    #[inline]
    pub(crate) fn burst(&self, gains: Gains, envelope: &[i16]) -> Line {
        let draw = |line: &mut [i16]| burst(self, gains.burst_part, envelope, line);
        Line::around(self.sin.len(), 0..BACK_PORCH_END, draw)
    }
}

/// One sample of U and V on their carriers.
#[inline(always)]
fn chrominance(u: i16, sin: i16, v: i16, switched_cos: i16) -> i16 {
    products([[u, sin], [v, switched_cos]], CARRIER_BITS)
}

#[vectorised]
fn modulate(carrier: &Carrier, u: &[i16], v: &[i16], video: &mut [i16]) {
    let (n, sign) = (video.len(), carrier.v_sign);
    let (sin, cos, u, v) = (&carrier.sin[..n], &carrier.cos[..n], &u[..n], &v[..n]);
    for i in 0..n {
        video[i] = chrominance(u[i], sin[i], v[i], cos[i] * sign);
    }
}

#[vectorised]
fn burst(carrier: &Carrier, peak: i16, envelope: &[i16], line: &mut [i16]) {
    let (n, sign) = (BACK_PORCH_END, carrier.v_sign);
    let (sin, cos, envelope, line) =
        (&carrier.sin[..n], &carrier.cos[..n], &envelope[..n], &mut line[..n]);
    for i in 0..n {
        let part = product(envelope[i], peak, GATE_BITS);
        line[i] = chrominance(-part, sin[i], part, cos[i] * sign);
    }
}

#[vectorised]
fn video_line(source: &ComponentLine, carrier: &Carrier, gains: Gains, video: &mut [i16]) {
    let (n, sign) = (video.len(), carrier.v_sign);
    let (y, cb, cr) = (&source.y[..n], &source.cb[..n], &source.cr[..n]);
    let (sin, cos) = (&carrier.sin[..n], &carrier.cos[..n]);
    for i in 0..n {
        let u = product(cb[i], gains.u, GAIN_BITS);
        let v = product(cr[i], gains.v, GAIN_BITS);
        let luminance = product(y[i], gains.y, GAIN_BITS) + gains.pedestal;
        video[i] = luminance + chrominance(u, sin[i], v, cos[i] * sign);
    }
}

/// Encodes BT.601 pictures as PAL, PAL-M or PAL-N, at 13.5 MHz.
pub struct PalEncoder {
    system: System,
    wss: Option<u16>,
    gains: Gains,
    subcarrier: &'static Subcarrier,
    blanking: Blanking,
}

impl PalEncoder {
    /// For 625-line PAL. `wss` is the word for line 23, if any.
    pub fn new(wss: Option<u16>) -> Self {
        Self::of(System::PAL, wss)
    }

    /// A system that has no signalling on line 23 ignores `wss`.
    ///
    /// # Panics
    /// If the system's colour is not PAL.
    pub fn of(system: System, wss: Option<u16>) -> Self {
        assert_eq!(system.colour, Colour::Pal, "{} is no PAL system", system.name);
        Self {
            system,
            wss: wss.filter(|_| system.signalling == Signalling::Wss625),
            gains: Gains::of(&system),
            subcarrier: Subcarrier::of(&system),
            blanking: Blanking::new(&system),
        }
    }

    pub fn encode(&self, index: u64, picture: &Picture) -> SignalFrame {
        self.signalled(index, picture, self.wss)
    }

    /// With another word than its own.
    #[doc(hidden)]
    pub fn signalled(&self, index: u64, picture: &Picture, wss: Option<u16>) -> SignalFrame {
        self.scaled(self.gains, index, picture, wss)
    }

    /// The same without chrominance or burst.
    #[doc(hidden)]
    pub fn luminance(&self, index: u64, picture: &Picture, wss: Option<u16>) -> SignalFrame {
        let mut gains = self.gains;
        (gains.u, gains.v, gains.burst_part) = (0, 0, 0);
        self.scaled(gains, index, picture, wss)
    }

    fn scaled(&self, gains: Gains, index: u64, picture: &Picture, wss: Option<u16>) -> SignalFrame {
        let (standard, line_samples) = (self.system.standard(), self.system.raster.line_samples);
        let colour_frame = self.system.colour_frame(index);
        let codes = plane_of_rows(line_samples, standard.lines(), |lines_before, codes| {
            let line = lines_before + 1;
            let carrier = self.subcarrier.in_order(colour_frame, line);
            let video = match standard.row_of_line(line) {
                Some(row) => carrier.video(gains, &ComponentLine::new(standard, picture, row)),
                None => Line::filled(line_samples, gains.pedestal),
            };
            let envelope = &self.blanking.line(line).burst[colour_frame % 2];
            let mut inserted = carrier.burst(gains, envelope);
            if let Some(word) = wss.filter(|_| line == wss625::LINE) {
                add_wss625(word, &mut inserted);
            }
            self.blanking.compose(line, &video, &inserted, codes);
        });
        SignalFrame { standard, colour_frame, codes }
    }
}

impl Memoryless for PalEncoder {
    type Input = Picture;
    type Output = SignalFrame;

    fn frame(&self, index: u64, picture: &Picture) -> SignalFrame {
        self.encode(index, picture)
    }
}
