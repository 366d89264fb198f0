//! Sync pulses, blanking and burst gates: BT.470 and BT.1700 at 625 lines, SMPTE 170M at 525.
//!
//! Each of the three waveforms is a list of edges, and each line says which of them it has.

use crate::levels::FRACTION_BITS;
use crate::raster::Standard;
use crate::shape::Edge;
use crate::system::{Scan, System};

/// Bits of the blanking gate: this power of two lets the picture through unchanged.
pub const GATE_BITS: u32 = 8;

/// Nominal times in microseconds, between half-amplitude points or from 0H.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub sync_us: f64,
    pub equalising_us: f64,
    pub serration_us: f64,
    pub front_porch_us: f64,
    pub picture_start_us: f64,
    pub burst_start_us: f64,
    pub burst_us: f64,
    /// Rise times run from 10% to 90%.
    pub sync_rise_us: f64,
    pub blanking_rise_us: f64,
    pub burst_rise_us: f64,
    /// Time of sample 0 after 0H, in samples.
    pub sample_offset: f64,
}

impl Timing {
    /// That of PAL or NTSC.
    pub const fn of(standard: Standard) -> Self {
        Self::of_system(&System::usual(standard))
    }

    pub const fn of_system(system: &System) -> Self {
        let (burst_start_us, burst_us) = (system.burst.start_us, system.burst.length_us);
        let sample_offset = system.sample_offset;
        match system.standard() {
            Standard::Lines625 => Self {
                sync_us: 4.7,
                equalising_us: 2.35,
                serration_us: 4.7,
                front_porch_us: 1.5,
                picture_start_us: 10.5,
                burst_start_us,
                burst_us,
                sync_rise_us: 0.2,
                blanking_rise_us: 0.3,
                burst_rise_us: 0.3,
                sample_offset,
            },
            Standard::Lines525 => Self {
                sync_us: 4.7,
                equalising_us: 2.3,
                serration_us: 4.7,
                front_porch_us: 1.5,
                picture_start_us: 9.3,
                burst_start_us,
                burst_us,
                sync_rise_us: 0.14,
                blanking_rise_us: 0.14,
                burst_rise_us: 0.3,
                sample_offset,
            },
        }
    }
}

/// The pulse that opens a line or its second half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pulse {
    Line,
    Equalising,
    Broad,
}

/// What a line holds besides the picture itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineShape {
    pub first_pulse: Pulse,
    pub second_pulse: Option<Pulse>,
    /// Whether each half of the line is unblanked.
    pub picture: [bool; 2],
    /// Whether the line has a burst, in even and in odd frames of the colour sequence.
    pub burst: [bool; 2],
}

impl LineShape {
    /// That of PAL or NTSC.
    pub fn of(standard: Standard, line: usize) -> Self {
        Self::of_system(&System::usual(standard), line)
    }

    pub fn of_system(system: &System, line: usize) -> Self {
        use Pulse::{Broad, Equalising, Line};
        let ((first_pulse, second_pulse), picture) = match (system.standard(), system.scan) {
            (Standard::Lines625, Scan::Interlaced) => (
                match line {
                    1 | 2 | 314 | 315 => (Broad, Some(Broad)),
                    3 => (Broad, Some(Equalising)),
                    4 | 5 | 311 | 312 | 316 | 317 | 624 | 625 => (Equalising, Some(Equalising)),
                    313 => (Equalising, Some(Broad)),
                    318 => (Equalising, None),
                    623 => (Line, Some(Equalising)),
                    _ => (Line, None),
                },
                [matches!(line, 24..=310 | 336..=623), matches!(line, 23..=310 | 336..=622)],
            ),
            (Standard::Lines525, Scan::Interlaced) => (
                match line {
                    1..=3 | 7..=9 | 264 | 265 | 270 | 271 => (Equalising, Some(Equalising)),
                    4..=6 | 267 | 268 => (Broad, Some(Broad)),
                    263 => (Line, Some(Equalising)),
                    266 => (Equalising, Some(Broad)),
                    269 => (Broad, Some(Equalising)),
                    272 => (Equalising, None),
                    _ => (Line, None),
                },
                // Lines 20 to 22 and 283 to 285 are kept for data, without set-up.
                [matches!(line, 23..=263 | 286..=525), matches!(line, 23..=262 | 286..=525)],
            ),
        };
        let holds = |&(first, last): &(usize, usize)| (first..=last).contains(&line);
        let burst = system.burst.lines.map(|fields| fields.iter().any(holds));
        Self { first_pulse, second_pulse, picture, burst }
    }

    /// Which of [`Edges::sync`] the line has.
    pub fn sync_edges(self) -> [bool; 8] {
        let (first, second) = (self.first_pulse, self.second_pulse);
        [
            true,
            first == Pulse::Equalising,
            first == Pulse::Line,
            first == Pulse::Broad,
            second.is_some(),
            second == Some(Pulse::Equalising),
            second == Some(Pulse::Broad),
            true,
        ]
    }

    /// Which of [`Edges::gate`] the line has.
    pub fn gate_edges(self) -> [bool; 4] {
        let [first, second] = self.picture;
        [first, first && !second, second && !first, second]
    }
}

/// Every edge that a line can have, in time order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edges {
    /// Depth below blanking, in codes with [`FRACTION_BITS`] fractional bits. The first and last
    /// are the two halves of the edge at 0H.
    pub sync: [Edge; 8],
    /// Gain of the picture, with [`GATE_BITS`] fractional bits.
    pub gate: [Edge; 4],
    /// Envelope of the burst, likewise.
    pub burst: [Edge; 2],
}

impl Edges {
    /// Those of PAL or NTSC.
    pub fn of(standard: Standard) -> Self {
        Self::of_system(&System::usual(standard))
    }

    pub fn of_system(system: &System) -> Self {
        let (t, levels, raster) = (Timing::of_system(system), system.levels, system.raster);
        let per_us = raster.sample_rate_hz() / 1e6;
        let line = raster.line_samples as f64 / per_us;
        let half = line / 2.0;
        let edge = |at_us: f64, rise_us: f64, span: [f64; 2]| {
            Edge::new(at_us * per_us - t.sample_offset, rise_us * per_us, span, raster.line_samples)
        };
        let depth = f64::from((levels.blanking - levels.sync) << FRACTION_BITS);
        let lead = |at_us| edge(at_us, t.sync_rise_us, [0.0, depth]);
        let trail = |at_us| edge(at_us, t.sync_rise_us, [depth, 0.0]);
        let one = f64::from(1 << GATE_BITS);
        let open = |at_us, rise_us| edge(at_us, rise_us, [0.0, one]);
        let close = |at_us, rise_us| edge(at_us, rise_us, [one, 0.0]);
        Self {
            sync: [
                lead(0.0),
                trail(t.equalising_us),
                trail(t.sync_us),
                trail(half - t.serration_us),
                lead(half),
                trail(half + t.equalising_us),
                trail(line - t.serration_us),
                lead(line),
            ],
            gate: [
                open(t.picture_start_us, t.blanking_rise_us),
                close(half - t.front_porch_us, t.blanking_rise_us),
                open(half + t.picture_start_us, t.blanking_rise_us),
                close(line - t.front_porch_us, t.blanking_rise_us),
            ],
            burst: [
                open(t.burst_start_us, t.burst_rise_us),
                close(t.burst_start_us + t.burst_us, t.burst_rise_us),
            ],
        }
    }
}
