//! A waveform monitor and vectorscope. Times are in microseconds from 0H of the first line, and
//! levels in millivolts above blanking.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use widecast_spec::picture::Picture;
use widecast_spec::raster::Standard;

use crate::support::Sandbox;

pub const IRE: f64 = 1000.0 / 140.0;

#[derive(Clone, Copy)]
pub struct System {
    pub name: &'static str,
    pub standard: Standard,
    pub lines: usize,
    pub pal: bool,
    /// The line on which the colour sequence starts.
    pub first_line: usize,
    pub line_us: f64,
    pub sample_mhz: f64,
    /// From 0H to the first sample.
    pub first_sample_us: f64,
    pub subcarrier_mhz: f64,
    pub sync_mv: f64,
    pub black_mv: f64,
    pub white_mv: f64,
    /// The burst's start and length, and its height from peak to peak.
    pub burst_us: [f64; 2],
    pub burst_mv: f64,
    /// The codes of blanking and white.
    codes: [f64; 2],
}

pub const PAL: System = System {
    name: "pal",
    standard: Standard::Lines625,
    lines: 625,
    pal: true,
    first_line: 1,
    line_us: 64.0,
    sample_mhz: 13.5,
    first_sample_us: 0.0,
    subcarrier_mhz: (1135.0 / 4.0 + 1.0 / 625.0) / 64.0,
    sync_mv: -300.0,
    black_mv: 0.0,
    white_mv: 700.0,
    burst_us: [5.6, 2.25],
    burst_mv: 300.0,
    codes: [256.0, 768.0],
};

/// One cycle of NTSC subcarrier.
pub const CYCLE_US: f64 = 88.0 / 315.0;

pub const NTSC: System = System {
    name: "ntsc",
    standard: Standard::Lines525,
    lines: 525,
    pal: false,
    first_line: 1,
    line_us: 227.5 * CYCLE_US,
    sample_mhz: 4.0 / CYCLE_US,
    first_sample_us: CYCLE_US * 57.0 / 360.0,
    subcarrier_mhz: 1.0 / CYCLE_US,
    sync_mv: -40.0 * IRE,
    black_mv: 7.5 * IRE,
    white_mv: 100.0 * IRE,
    burst_us: [19.0 * CYCLE_US, 9.0 * CYCLE_US],
    burst_mv: 40.0 * IRE,
    codes: [240.0, 800.0],
};

pub const NTSC_J: System = System { name: "ntsc-j", black_mv: 0.0, ..NTSC };

/// BT.1700 Part B. Its line 1 is line 4 of the file.
pub const PAL_M: System = System {
    name: "pal-m",
    pal: true,
    first_line: 4,
    sample_mhz: 13.5,
    first_sample_us: 0.0,
    subcarrier_mhz: 909.0 / 4.0 / NTSC.line_us,
    sync_mv: -286.0,
    black_mv: 0.075 * 700.0,
    white_mv: 700.0,
    burst_us: [5.3, 2.52],
    burst_mv: 316.0,
    codes: [240.0, 240.0 + 560.0 * 700.0 / (100.0 * IRE)],
    ..NTSC
};

pub const PAL_N: System = System {
    name: "pal-n",
    subcarrier_mhz: (917.0 / 4.0 + 1.0 / 625.0) / 64.0,
    burst_us: [5.6, 2.51],
    ..PAL
};

impl System {
    /// The time of a line's 0H.
    pub fn line(self, frame: usize, line: usize) -> f64 {
        (frame * self.lines + line - 1) as f64 * self.line_us
    }

    /// From 0H to a column of the picture (BT.601).
    pub fn column(self, column: f64) -> f64 {
        (column + if self.lines == 625 { 132.0 } else { 122.0 }) / 13.5
    }

    /// BT.470: V is upright on the odd lines of fields 1 and 2, and alternates from there.
    pub fn v_sign(self, frame: usize, line: usize) -> f64 {
        let odd = (frame * self.lines + line + self.first_line).is_multiple_of(2);
        if self.pal && !odd { -1.0 } else { 1.0 }
    }

    /// U and V on the subcarrier. With time from field 1, this is zero subcarrier-to-sync phase in
    /// both BT.470 and SMPTE 170M.
    pub fn modulate(self, [u, v]: [f64; 2], time: f64) -> f64 {
        let since_field_1 = time - self.line(0, self.first_line);
        let (sin, cos) = (TAU * self.subcarrier_mhz * since_field_1).sin_cos();
        u * sin + v * cos
    }

    pub fn read(self, bytes: &[u8]) -> Scope {
        let [blanking, white] = self.codes;
        let mv = |b: &[u8]| {
            (f64::from(u16::from_le_bytes([b[0], b[1]])) - blanking) * self.white_mv
                / (white - blanking)
        };
        Scope { system: self, mv: bytes.chunks(2).map(mv).collect() }
    }

    pub fn encode(self, arguments: &str) -> Scope {
        self.encode_in(&Sandbox::new(), arguments)
    }

    /// Encodes a picture given as Y, Cb and Cr at each column and row.
    pub fn show(self, picture: impl FnMut(usize, usize) -> [i16; 3]) -> Scope {
        let (sandbox, picture) = (Sandbox::new(), Picture::from_fn(self.standard, picture));
        sandbox.write_y4m("x.y4m", self.standard, &[picture]);
        // A second copy of the frame gives measurements room at its end.
        let once = self.encode_in(&sandbox, "x.y4m");
        Scope { mv: once.mv.repeat(2), ..once }
    }

    pub fn encode_in(self, sandbox: &Sandbox, arguments: &str) -> Scope {
        sandbox.run(&format!("widecast encode {arguments} -o x.u16 --system {}", self.name));
        self.read(&sandbox.read("x.u16"))
    }
}

pub struct Scope {
    pub system: System,
    pub mv: Vec<f64>,
}

impl Scope {
    fn index(&self, time: f64) -> f64 {
        (time - self.system.first_sample_us) * self.system.sample_mhz
    }

    /// The time and level of each sample in a span.
    pub fn samples(&self, span: Range<f64>) -> impl Iterator<Item = (f64, f64)> + Clone {
        let [first, end] = [span.start, span.end].map(|time| self.index(time).ceil() as usize);
        let System { first_sample_us, sample_mhz, .. } = self.system;
        (first..end).map(move |n| (n as f64 / sample_mhz + first_sample_us, self.mv[n]))
    }

    /// The level between samples, as a good reconstruction filter gives it.
    pub fn at(&self, time: f64) -> f64 {
        const REACH: usize = 16;
        let index = self.index(time);
        let term = |n: usize| {
            let x = PI * (n as f64 - index);
            let sinc = if x == 0.0 { 1.0 } else { x.sin() / x };
            self.mv[n] * sinc * (x / (2 * REACH) as f64).cos().powi(2)
        };
        (index as usize + 1 - REACH..=index as usize + REACH).map(term).sum()
    }

    /// When the signal passes through a level, between two times that lie either side of it.
    pub fn crossing(&self, span: Range<f64>, level: f64) -> f64 {
        let (mut early, mut late) = (span.start, span.end);
        let above = self.at(early) > level;
        assert_ne!(above, self.at(late) > level, "no edge through {level} mV in {span:?}");
        while late - early > 1e-5 {
            let middle = (early + late) / 2.0;
            *(if (self.at(middle) > level) == above { &mut early } else { &mut late }) = middle;
        }
        early
    }

    /// The half-amplitude point of an edge between blanking and `height`, near a time.
    pub fn edge(&self, near: f64, height: f64) -> f64 {
        self.crossing(near - 0.4..near + 0.4, height / 2.0)
    }

    /// Its time from 10% to 90%.
    pub fn rise(&self, near: f64, height: f64) -> f64 {
        let [low, high] =
            [0.1, 0.9].map(|part| self.crossing(near - 0.4..near + 0.4, part * height));
        (high - low).abs()
    }

    /// The signal's mean over a span, weighted by a Hann window and a function of time.
    pub fn weighted(&self, span: Range<f64>, term: impl Fn(f64, f64) -> f64) -> f64 {
        let window = |time: f64| (PI * (time - span.start) / (span.end - span.start)).sin().powi(2);
        let samples = self.samples(span.clone());
        samples.clone().map(|(time, mv)| window(time) * term(time, mv)).sum::<f64>()
            / samples.map(|(time, _)| window(time)).sum::<f64>()
    }

    pub fn mean(&self, span: Range<f64>) -> f64 {
        self.weighted(span, |_, mv| mv)
    }

    /// The peak amplitudes of U and V.
    pub fn vector(&self, span: Range<f64>) -> [f64; 2] {
        let mean = self.mean(span.clone());
        [[2.0, 0.0], [0.0, 2.0]].map(|axis| {
            self.weighted(span.clone(), |time, mv| (mv - mean) * self.system.modulate(axis, time))
        })
    }

    /// The vector of the burst on the line that starts at a time.
    pub fn burst(&self, line: f64) -> [f64; 2] {
        self.vector(line + 5.85..line + 7.55)
    }

    /// The difference of each sample in a span from an ideal waveform.
    pub fn errors(&self, span: Range<f64>, ideal: impl Fn(f64) -> f64) -> Vec<f64> {
        self.samples(span).map(|(time, mv)| mv - ideal(time)).collect()
    }
}

/// A pulse of height one with sine-squared edges. `rise` runs from 10% to 90%.
pub fn pulse(time: f64, span: Range<f64>, rise: f64) -> f64 {
    let step = |since: f64| {
        (1.0 + (2.0 * 0.8_f64.asin() * since / rise).clamp(-PI / 2.0, PI / 2.0).sin()) / 2.0
    };
    step(time - span.start) - step(time - span.end)
}

/// The angle from one vector to another.
pub fn degrees([u, v]: [f64; 2], [to_u, to_v]: [f64; 2]) -> f64 {
    (u * to_v - v * to_u).atan2(u * to_u + v * to_v).to_degrees()
}
