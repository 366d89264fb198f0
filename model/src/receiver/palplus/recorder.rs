//! What is kept of a frame as it comes in: its lines, its references and its signalling.

use widecast_spec::levels::Levels;
use widecast_spec::palplus::reference::{BURST_LINE, WHITE_LINE};
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::burst::ANGLE_BITS;
use widecast_spec::receiver::palplus::{
    BLACK_SAMPLES, BURST_STEP_BITS, GAIN_BITS, GAIN_ENTRIES, HANDOVER_SAMPLE, HEADER_PHASE_BITS,
    HEADER_SAMPLE, NOMINAL_GAIN, PROMPT_WSS_BITS, ROW_BITS, WHITE_SAMPLES, WHITE_STEP_BITS,
    helper_gains, luma_gains, reference_gate,
};
use widecast_spec::slicer::{RESULT_LINES, Service};
use widecast_spec::wss625;

use crate::dsp::round;
use crate::receiver::Sample;
use crate::receiver::meter::Meter;
use crate::receiver::saturate;
use crate::slicer::{Receiver, Slicer};

const FIRST_SAMPLE: usize = Lines625.first_picture_sample();

#[derive(Clone)]
pub(super) struct StoredLine {
    /// The picture's part of it, in codes above blanking.
    pub levels: [i16; PICTURE_WIDTH],
    phase: i32,
    step: i32,
    pub v_inverted: bool,
}

impl StoredLine {
    /// The subcarrier at a column.
    pub fn phase(&self, column: usize) -> i32 {
        let samples = (FIRST_SAMPLE - HEADER_SAMPLE + column) as i32;
        self.phase.wrapping_add(samples.wrapping_mul(self.step)) & ((1 << PHASE_BITS) - 1)
    }
}

pub(super) struct StoredFrame {
    /// By their numbers.
    pub lines: Vec<StoredLine>,
    /// From composite codes to rows. A reference that is missing, or far from nominal, is ignored.
    pub luma_gain: i32,
    pub helper_gain: i32,
    /// How far the helper's carrier leads the burst's.
    pub helper_phase: i32,
}

/// A line as a row, by one of its frame's gains.
pub(super) fn scaled(line: &StoredLine, gain: i32) -> Vec<i16> {
    let scale = |&level: &i16| saturate(round(i32::from(level) * gain, GAIN_BITS), ROW_BITS) as i16;
    line.levels.iter().map(scale).collect()
}

pub(super) struct Recorder {
    pub frame: StoredFrame,
    /// The word in force.
    pub wss: Option<u16>,
    /// The last line of picture, if all since line 23 have come in order and under lock.
    last_line: Option<usize>,
    codes: Vec<i16>,
    meter: Meter,
    gains: [Vec<i16>; 2],
    slicer: Slicer,
    receiver: Receiver,
    /// Lines since the one that the slicer is working on, and what it will say.
    slicing: Option<(usize, Option<u16>)>,
}

impl Recorder {
    pub fn new() -> Self {
        let line = StoredLine { levels: [0; _], phase: 0, step: 0, v_inverted: false };
        let lines = vec![line; Lines625.lines() + 1];
        Self {
            frame: StoredFrame { lines, luma_gain: 0, helper_gain: 0, helper_phase: 0 },
            wss: None,
            last_line: None,
            codes: vec![0; Lines625.bt601().line_samples],
            meter: Meter::new(reference_gate()),
            gains: [luma_gains(), helper_gains()],
            slicer: Slicer::new(Service::Wss625),
            receiver: Receiver::with_prompt(PROMPT_WSS_BITS),
            slicing: None,
        }
    }

    /// Says whether the sample completes a frame.
    #[inline]
    pub fn push(&mut self, sample: &Sample) -> bool {
        let (line, n) = (sample.at.line, sample.at.sample);
        let level = sample.code - Levels::PAL.blanking;
        self.codes[n] = sample.code;
        let stored = &mut self.frame.lines[line];
        if let Some(place) = stored.levels.get_mut(n.wrapping_sub(FIRST_SAMPLE)) {
            *place = level;
        } else if n == HEADER_SAMPLE {
            let dropped = PHASE_BITS - HEADER_PHASE_BITS;
            stored.phase = sample.phase >> dropped << dropped;
            (stored.step, stored.v_inverted) = (sample.step, sample.v_inverted);
        } else if n == 0 {
            self.start_line(line, sample.locked);
        } else if n == self.codes.len() - 1 && matches!(self.slicing, Some((0, _))) {
            self.slicing = Some((0, self.slicer.slice(&self.codes).map(|sliced| sliced.word)));
        }
        if line == BURST_LINE {
            self.meter.push(n, level.into(), sample.phase);
        }
        let whole = n == HANDOVER_SAMPLE && line == WHITE_LINE && self.last_line == Some(line);
        if whole {
            self.read_references();
        }
        whole
    }

    fn start_line(&mut self, line: usize, locked: bool) {
        if let Some(row) = Lines625.row_of_line(line) {
            let before = if row == 1 { Lines625.line_of_row(574) } else { line - 1 };
            let in_order = row == 0 || self.last_line == Some(before);
            self.last_line = (locked && in_order).then_some(line);
        }
        self.slicing = match self.slicing {
            Some((lines, reading)) if lines + 1 == RESULT_LINES => {
                self.wss = self.receiver.push(reading);
                None
            }
            Some((lines, reading)) => Some((lines + 1, reading)),
            None => (line == wss625::LINE).then_some((0, None)),
        };
    }

    fn read_references(&mut self) {
        let sum = |samples| self.codes.get(samples).into_iter().flatten().map(|&x| i32::from(x));
        let white = sum(WHITE_SAMPLES).sum::<i32>() - sum(BLACK_SAMPLES).sum::<i32>();
        let (burst, angle) = self.meter.read();
        let gain = |table: &[i16], size: i32, bits: u32| {
            let entry = round(size, bits).clamp(0, GAIN_ENTRIES as i32 - 1);
            Some(i32::from(table[entry as usize])).filter(|&gain| gain != 0)
        };
        let luma_gain = gain(&self.gains[0], white, WHITE_STEP_BITS).unwrap_or(NOMINAL_GAIN);
        let helper_gain = gain(&self.gains[1], burst, BURST_STEP_BITS);
        self.frame.luma_gain = luma_gain;
        self.frame.helper_gain = helper_gain.unwrap_or(luma_gain);
        self.frame.helper_phase = helper_gain.map_or(0, |_| angle << (PHASE_BITS - ANGLE_BITS));
    }
}
