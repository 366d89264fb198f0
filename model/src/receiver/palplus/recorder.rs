//! What is kept of a frame as it comes in: its lines, its references and its signalling.

use widecast_spec::levels::Levels;
use widecast_spec::palplus::reference::{BURST_LINE, WHITE_LINE};
use widecast_spec::raster::Standard::Lines625;
use widecast_spec::receiver::burst::ANGLE_BITS;
use widecast_spec::receiver::palplus::{
    BLACK_SAMPLES, BURST_STEP_BITS, GAIN_BITS, GAIN_ENTRIES, HANDOVER_SAMPLE, NOMINAL_GAIN,
    PROMPT_WSS_BITS, ROW_BITS, WHITE_SAMPLES, WHITE_STEP_BITS, helper_gains, luma_gains,
    reference_gate,
};
use widecast_spec::receiver::{HEADER_LEAD, PHASE_BITS};
use widecast_spec::slicer::Service;

use crate::dsp::round;
use crate::receiver::Sample;
use crate::receiver::meter::Meter;
use crate::receiver::saturate;
use crate::receiver::stored::{LineOrder, Listener, StoredLine};

const FIRST_SAMPLE: usize = Lines625.first_picture_sample();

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
    pub wss: Listener,
    order: LineOrder,
    codes: Vec<i16>,
    meter: Meter,
    gains: [Vec<i16>; 2],
}

impl Recorder {
    pub fn new() -> Self {
        let lines = vec![StoredLine::BLACK; Lines625.lines() + 1];
        Self {
            frame: StoredFrame { lines, luma_gain: 0, helper_gain: 0, helper_phase: 0 },
            wss: Listener::new(Service::Wss625.program(), PROMPT_WSS_BITS),
            order: LineOrder::default(),
            codes: vec![0; Lines625.bt601().line_samples],
            meter: Meter::new(reference_gate()),
            gains: [luma_gains(), helper_gains()],
        }
    }

    /// Says whether the sample completes a frame.
    #[inline]
    pub fn push(&mut self, sample: &Sample) -> bool {
        let (line, n) = (sample.at.line, sample.at.sample);
        let level = sample.code - Levels::PAL.blanking;
        self.codes[n] = sample.code;
        self.wss.push(sample.at, sample.code);
        let stored = &mut self.frame.lines[line];
        if let Some(place) = stored.levels.get_mut(n.wrapping_sub(FIRST_SAMPLE)) {
            *place = level;
        } else if n == FIRST_SAMPLE - HEADER_LEAD {
            stored.take_subcarrier(sample, 0);
        } else if n == 0 {
            self.order.start_line(Lines625, line, sample.locked);
        }
        if line == BURST_LINE {
            self.meter.push(n, level.into(), sample.phase);
        }
        let whole = n == HANDOVER_SAMPLE && line == WHITE_LINE && self.order.0 == Some(line);
        if whole {
            self.read_references();
        }
        whole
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
