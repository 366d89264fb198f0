//! What the slicers look for, as lists of correlations. All of it is our own design.
//!
//! A slicer stores one line of the native raster and runs its [`Program`]: each [`Probe`] adds up
//! samples with weights of -1, 0 and 1. Sums over whole bit cells average the noise, and none
//! depends on the level of blanking.

use crate::levels::Levels;
use crate::raster::{Raster, Standard};
use crate::{id1, wss525, wss625};

/// What a probe's start is counted from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Sample 0.
    Line,
    /// The offset that the [`Role::Timing`] probe found.
    Timing,
    /// That offset, with its low two bits replaced by the offset that [`Role::Phase`] found.
    Carrier,
}

/// What becomes of a probe's sum. A line that misses any floor carries no word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Must reach its floor. The first best try is the line's timing.
    Timing,
    /// Must reach its floor. The first best try is the burst's phase.
    Phase,
    /// Half of the sum, rounded down, adds to the threshold of the probes that are `relative`.
    Reference,
    /// Must reach its floor.
    Mark,
    /// Must be as far below zero as its floor.
    Space,
    /// The next bit is one if the sum is positive. Its magnitude must reach the floor.
    Bit,
}

/// The largest of `tries` weighted sums, each a sample later than the last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Probe {
    pub role: Role,
    pub anchor: Anchor,
    pub start: usize,
    pub weights: Vec<i8>,
    pub tries: usize,
    /// Whether the threshold is taken from the sum.
    pub relative: bool,
    pub floor: i32,
}

/// The check bits of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// The first four bits have odd parity.
    OddParity,
    /// The word is followed by its CRC.
    Crc,
    /// The word is followed by its CRC, and its first three bits have even parity.
    CrcAndEvenParity,
}

/// How to read one service.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub standard: Standard,
    pub line_samples: usize,
    pub lines: Vec<usize>,
    /// The timing that a signal at the nominal place gives.
    pub nominal_timing: usize,
    pub probes: Vec<Probe>,
    pub word_bits: usize,
    pub check: Check,
}

/// A signalling service.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    Wss625,
    Wss525,
    Id1,
}

impl Service {
    /// The bits of a word that a receiver compares from frame to frame: not those that count fields.
    pub const fn steady_bits(self) -> u16 {
        match self {
            Self::Wss525 => !(1 << wss525::FIELD_BIT | 1 << wss525::FRAME_BIT),
            Self::Wss625 | Self::Id1 => !0,
        }
    }

    pub fn program(self) -> Program {
        match self {
            Self::Wss625 => wss625_program(),
            Self::Wss525 => wss525_program(),
            Self::Id1 => id1_program(Standard::Lines525.composite()),
        }
    }
}

fn runs(runs: &[(i8, usize)]) -> Vec<i8> {
    runs.iter().flat_map(|&(weight, length)| std::iter::repeat_n(weight, length)).collect()
}

fn timed(role: Role, start: usize, weights: Vec<i8>, floor: f64) -> Probe {
    let floor = floor as i32;
    Probe { role, anchor: Anchor::Timing, start, weights, tries: 1, relative: false, floor }
}

fn search(role: Role, start: usize, weights: Vec<i8>, tries: usize, floor: f64) -> Probe {
    Probe { anchor: Anchor::Line, tries, ..timed(role, start, weights, floor) }
}

/// The sum of `length` samples, to be compared with the threshold.
fn level(role: Role, start: usize, length: usize, amplitude: f64) -> Probe {
    let probe = timed(role, start, vec![1; length], 0.1 * amplitude * length as f64);
    Probe { relative: role != Role::Reference, ..probe }
}

/// Searches from 1.2 us early to 3.5 us late. Every falling edge of the preamble and the middle
/// of every bit must then show a step, which is the check on the bi-phase code.
fn wss625_program() -> Program {
    const EARLY: usize = 16;
    const HALF_BIT: usize = 8;
    let amplitude = wss625::AMPLITUDE_MV * Levels::PAL.codes_per_mv();
    let rate_hz = Standard::Lines625.composite().sample_rate_hz();
    let edge = |element: usize| {
        let seconds = wss625::START_US * 1e-6 + element as f64 / wss625::ELEMENT_HZ;
        (seconds * rate_hz - 1e-6).ceil() as usize - EARLY
    };
    let code = u64::from(wss625::RUN_IN) << wss625::START_CODE_ELEMENTS;
    let code = code | u64::from(wss625::START_CODE);
    let high = |element: usize| code >> (wss625::PREAMBLE_ELEMENTS - 1 - element) & 1 == 1;
    let element = |e: usize| (if high(e) { 1 } else { -1 }, edge(e + 1) - edge(e));
    let preamble = runs(&(0..wss625::PREAMBLE_ELEMENTS).map(element).collect::<Vec<_>>());
    // Enough of the blanking before it to make the weights add up to zero.
    let lead = preamble.iter().map(|&weight| i32::from(weight)).sum::<i32>() as usize;
    let weights = [vec![-1; lead], preamble].concat();
    let floor = 0.125 * amplitude * weights.len() as f64;
    let step = |role, element: usize| {
        let weights = runs(&[(1, HALF_BIT), (-1, HALF_BIT)]);
        timed(role, edge(element) - HALF_BIT, weights, 0.18 * amplitude * HALF_BIT as f64)
    };
    let mut probes = vec![search(Role::Timing, edge(0) - lead, weights, 64, floor)];
    let falling = (1..wss625::PREAMBLE_ELEMENTS).filter(|&e| high(e - 1) && !high(e));
    probes.extend(falling.map(|element| step(Role::Mark, element)));
    let middle = |bit| wss625::PREAMBLE_ELEMENTS + (2 * bit + 1) * wss625::BIT_ELEMENTS / 2;
    probes.extend((0..wss625::WORD_BITS).map(|bit| step(Role::Bit, middle(bit))));
    Program {
        standard: Standard::Lines625,
        line_samples: Standard::Lines625.composite().line_samples,
        lines: vec![wss625::LINE],
        nominal_timing: EARLY,
        probes,
        word_bits: wss625::WORD_BITS,
        check: Check::OddParity,
    }
}

/// Searches 0.84 us either way. The subcarrier bits are read against the line's own burst.
fn wss525_program() -> Program {
    const EARLY: usize = wss525::MOST_LATE_SAMPLES;
    const INSIDE: usize = 20;
    const BURST_START: usize = 80;
    let ire = Levels::NTSC.codes_per_ire();
    let cell = wss525::CELL_SAMPLES;
    let start = |bit: usize| wss525::bit_start(bit) - EARLY;
    let inside = |bit| start(bit) + (cell - INSIDE) / 2;
    let nrz = |role, bit| level(role, inside(bit), INSIDE, wss525::SYMBOL_IRE[wss525::NRZ] * ire);
    let cycles = |weights: &[i8], count| weights.repeat(count);
    let b1 = runs(&[(-1, 8), (1, cell), (-1, cell - 8)]);
    let mut probes = vec![
        search(Role::Timing, start(1) - 8, b1, 2 * EARLY + 1, 14.0 * ire * cell as f64),
        search(Role::Phase, BURST_START, cycles(&[1, 1, -1, -1], 6), 4, 4.0 * ire * 24.0),
        nrz(Role::Reference, 1),
        nrz(Role::Reference, 2),
    ];
    probes.extend((3..=5).map(|bit| nrz(Role::Bit, bit)));
    probes.extend((6..=23).map(|bit| {
        let against_burst = cycles(&[-1, -1, 1, 1], INSIDE / 4);
        let probe = timed(Role::Bit, inside(bit), against_burst, 2.5 * ire * INSIDE as f64);
        Probe { anchor: Anchor::Carrier, ..probe }
    }));
    probes.push(nrz(Role::Space, 24));
    let tone = cycles(&[1, 1, 1, 0, -1, -1, -1], 10);
    probes.push(Probe { tries: 7, ..timed(Role::Mark, inside(25), tone, 3.5 * ire * 70.0) });
    Program {
        standard: Standard::Lines525,
        line_samples: Standard::Lines525.composite().line_samples,
        lines: wss525::LINES.to_vec(),
        nominal_timing: EARLY,
        probes,
        word_bits: wss525::WORD_BITS,
        check: Check::CrcAndEvenParity,
    }
}

/// Searches 1.1 us either way, and slices half way between the two reference bits.
pub fn id1_program(raster: Raster) -> Program {
    const EARLY: usize = 16;
    const INSIDE: usize = 24;
    let amplitude = id1::AMPLITUDE_IRE * Levels::NTSC.codes_per_ire();
    let native_samples = Standard::Lines525.composite().line_samples;
    let cells = |count: usize| count * id1::CELL_SAMPLES * raster.line_samples / native_samples;
    let (cell, first) =
        (cells(1), (id1::START_US * 1e-6 * raster.sample_rate_hz()) as usize - EARLY);
    let reference = runs(&[(-1, cell / 2), (1, cell), (-1, cell / 2)]);
    let floor = 0.35 * amplitude * cell as f64;
    let mut probes = vec![search(Role::Timing, first - cell / 2, reference, 2 * EARLY + 1, floor)];
    probes.extend((0..id1::CELLS).map(|n| {
        let role = if n < 2 { Role::Reference } else { Role::Bit };
        level(role, first + cells(n) + (cell - INSIDE) / 2, INSIDE, amplitude)
    }));
    Program {
        standard: Standard::Lines525,
        line_samples: raster.line_samples,
        lines: id1::LINES.to_vec(),
        nominal_timing: EARLY,
        probes,
        word_bits: id1::PAYLOAD_BITS,
        check: Check::Crc,
    }
}

/// A hardware slicer gives its result this many lines after the start of the line that it read.
pub const RESULT_LINES: usize = 16;

/// The receiver follows a change, or falls back to its default, within this many frames: 120 ms
/// at 625 lines (BT.1119 Annex 1, Appendix 2).
pub const RESPONSE_FRAMES: usize = 3;

/// The sync separator's constants, in samples of the native raster and in 10-bit codes.
pub mod separator {
    /// Samples in the moving sum that is sliced.
    pub const WINDOW: usize = 32;
    /// The sync tip is the least sum in each block of this many samples, which is over a line.
    pub const TIP_SAMPLES: usize = 1024;
    /// The slice lies half way from tip to porch, but within these codes of the tip.
    pub const SLICE_CODES: [usize; 2] = [56, 160];
    /// A pulse ends this many codes above the slice.
    pub const HYSTERESIS_CODES: usize = 8;
    /// The sum crosses the slice this long after 0H.
    pub const DELAY: usize = WINDOW / 2;
    /// The shortest and longest line sync. Before lock the slice is low, which shortens the pulse.
    pub const LINE_PULSE: [usize; 2] = [44, 96];
    /// A pulse that lasts this long is a broad one.
    pub const BROAD_PULSE: usize = 200;
    /// The sample at which the window covers the back porch.
    pub const PORCH_SAMPLE: usize = 120;
    /// Lock is lost after this many lines without a line sync.
    pub const LOST_LINES: usize = 15;

    /// The lines on which the broad pulses of the first and second field start.
    pub const fn broad_lines(standard: crate::raster::Standard) -> [usize; 2] {
        match standard {
            crate::raster::Standard::Lines625 => [1, 313],
            crate::raster::Standard::Lines525 => [4, 266],
        }
    }
}
