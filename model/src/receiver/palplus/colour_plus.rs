//! Colour Plus decoding, of each line with the help of the other of its pair.
//!
//! In the shared band their half-difference is chroma. Their half-sum is luma where nothing moves, and
//! the line's own share of the chroma where something does.

use widecast_spec::palplus::{
    CELL_SAMPLES, Coefficients, DIRECT_LEVEL, FADED_LEVEL, Format, TAP_BITS, complement,
};
use widecast_spec::picture::Plane;
use widecast_spec::raster::PICTURE_WIDTH;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::palplus::{
    MOST_SHARE, ROW_BITS, SHARE_BITS, SKEW_BITS, SKEW_GAIN, chroma_carriers,
};

use super::recorder::StoredFrame;
use super::recorder::scaled;
use crate::dsp::round;
use crate::palplus::motion::{self, Colours};
use crate::receiver::demodulator::{axes, demodulate};
use crate::receiver::{filter, near, saturate, wrap};

/// A line, before motion is known.
struct Parted {
    own: Vec<i16>,
    /// What of it is not in the other line.
    difference: Vec<i16>,
    averaged: Vec<i16>,
    direct: Vec<i16>,
}

pub(super) struct ColourPlus {
    tables: Coefficients,
    carriers: Vec<[i16; 2]>,
    high_pass: Vec<i16>,
    /// What the motion detector saw in the first field of the last two frames, the nearer first.
    pub history: [Option<Colours>; 2],
}

impl ColourPlus {
    pub fn new(tables: &Coefficients) -> Self {
        let high_pass = complement(&tables.decoder_band_split);
        Self {
            tables: tables.clone(),
            carriers: chroma_carriers(),
            high_pass,
            history: [None, None],
        }
    }

    /// The luma and the chroma of each row.
    pub fn rows(
        &mut self,
        frame: &StoredFrame,
        format: Format,
        adaptive: bool,
        coloured: bool,
    ) -> Vec<[Vec<i16>; 2]> {
        let part = |row: usize| self.part(frame, [row, row ^ 1].map(|r| format.line(r)), coloured);
        let parted: Vec<Parted> = (0..format.rows()).map(part).collect();
        let [upper, lower] = [0, 1].map(|field| {
            let plane = |c: usize| {
                let sample = |x: usize, pair: usize| parted[2 * pair + field].averaged[2 * x + c];
                Plane::from_fn(PICTURE_WIDTH / 2, format.rows() / 2, sample)
            };
            Colours::of(&self.tables, &[plane(0), plane(1)])
        });
        let last = self.history[0].take().filter(|last| last.0[0].height() == format.rows() / 2);
        let before = [last.as_ref(), self.history[1].as_ref()].map(|it| it.filter(|_| adaptive));
        let levels = [&upper, &lower].map(|now| motion::levels(&self.tables, now, before));
        self.history = [Some(lower), last];
        let adapt = |(row, line): (usize, &Parted)| self.adapt(line, levels[row % 2].row(row / 2));
        parted.iter().enumerate().map(adapt).collect()
    }

    fn part(&self, frame: &StoredFrame, lines: [usize; 2], coloured: bool) -> Parted {
        let [line, partner] = lines.map(|line| &frame.lines[line]);
        let [own, other] = [line, partner].map(|line| scaled(line, frame.luma_gain));
        let half = own.iter().zip(other).map(|(&a, b)| ((i32::from(a) - i32::from(b)) >> 1) as i16);
        let half: Vec<i16> = half.collect();
        // Jitter leaves the two subcarriers short of opposite. Some of the slope makes that good.
        let restored = |n: usize| {
            let skew = wrap(line.phase(n) - partner.phase(n) + (1 << (PHASE_BITS - 1)), PHASE_BITS);
            let share = ((skew * SKEW_GAIN) >> SKEW_BITS).clamp(-MOST_SHARE, MOST_SHARE);
            let slope = if coloured { near(&half, n, 1) - near(&half, n, -1) } else { 0 };
            saturate(near(&half, n, 0) + round(share * slope, SHARE_BITS), ROW_BITS) as i16
        };
        let difference: Vec<i16> = (0..PICTURE_WIDTH).map(restored).collect();
        let carrier = |n| axes(&self.carriers, line.phase(n), line.v_inverted);
        let carriers: Vec<_> = (0..PICTURE_WIDTH).map(carrier).collect();
        let [averaged, direct] = [&difference, &own]
            .map(|signal| demodulate(signal, &carriers, &self.tables.decoder_chroma, TAP_BITS));
        Parted { own, difference, averaged, direct }
    }

    fn adapt(&self, line: &Parted, levels: &[i16]) -> [Vec<i16>; 2] {
        let level = |n: usize| levels[n / CELL_SAMPLES];
        let taken = |n: usize| {
            let (own, difference) = (i32::from(line.own[n]), i32::from(line.difference[n]));
            (difference + (((own - difference) * i32::from(level(n).min(FADED_LEVEL))) >> 2)) as i16
        };
        let taken: Vec<i16> = (0..PICTURE_WIDTH).map(taken).collect();
        let high = filter(&taken, &self.high_pass, TAP_BITS, ROW_BITS);
        let chroma = |n| if level(n) >= DIRECT_LEVEL { line.direct[n] } else { line.averaged[n] };
        [
            line.own.iter().zip(high).map(|(own, high)| own - high).collect(),
            (0..PICTURE_WIDTH).map(chroma).collect(),
        ]
    }
}
