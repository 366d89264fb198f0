//! `rgb-to-composite`: RGB and syncs on the source's own clock, to composite video and S-Video.

mod data_line;
pub mod frames;
mod timing;

use widecast_spec::band::{self, Filter};
use widecast_spec::levels::{CODE_MAX, CODE_MIN, FRACTION_BITS};
use widecast_spec::pal::CARRIER_BITS;
use widecast_spec::rgb::data_line::DataLine;
use widecast_spec::rgb::{CHROMA_ZERO, Design, MATRIX_BITS, PHASE_BITS, luma_band, sine};
use widecast_spec::system::Colour;

use self::timing::{Follower, Marks};
use crate::dsp::{filtered, ramped, round};
use crate::secam::Modulator;

/// The inputs on one clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct Beat {
    /// `None` where data enable is low.
    pub rgb: Option<[u8; 3]>,
    pub hsync: bool,
    pub vsync: bool,
    pub wss: Option<u16>,
}

/// The codes of each output.
pub struct Outputs {
    pub code: Vec<i16>,
    pub luma: Vec<i16>,
    pub chroma: Vec<i16>,
}

#[derive(Clone)]
pub struct Converter {
    design: Design,
    follower: Follower,
    /// Clocks since reset.
    clocks: u64,
}

impl Converter {
    /// As after reset.
    pub fn new(design: Design) -> Self {
        Self { design, follower: Follower::new(&design), clocks: 0 }
    }

    /// The outputs that belong to each beat. The filters take what lies beyond the ends as blank.
    pub fn convert(mut self, beats: &[Beat]) -> Outputs {
        let (design, times, field) = (self.design, self.design.times(), self.design.field());
        let table = DataLine::of(&design);
        let mark = |&(mut beat): &Beat| {
            beat.wss = beat.wss.filter(|_| table.is_some());
            self.follower.step(&times, &beat);
            self.follower.marks(&design, &times, &field)
        };
        let marks: Vec<Marks> = beats.iter().map(mark).collect();
        let [y, mut u, v] = self.components(beats, &marks);

        let mut luma = filtered(&luma_band(&design.system).at(design.clock_hz), &y);
        for (n, mark) in marks.iter().enumerate() {
            if let (Some(word), Some(table)) = (mark.signalling, &table)
                && mark.time == table.first_clock
            {
                let line = (table, design.system.signalling);
                data_line::add(line, word, &mut luma[n..], &mut u[n..]);
            }
        }
        let sync = ramped(&design.sync_ramp(), marks.iter().map(|mark| mark.sync));
        let whole = |level: i16| round(level.into(), FRACTION_BITS) as i16;
        let legal = |code: i16| code.clamp(CODE_MIN, CODE_MAX);
        for (level, sync) in luma.iter_mut().zip(sync) {
            *level = legal(whole(*level - sync) + design.system.levels.blanking);
        }

        let chroma = if design.system.colour == Colour::Secam {
            let controls: Vec<_> = marks.iter().map(|mark| mark.secam).collect();
            let chosen = controls.iter().zip(u).zip(v).map(|((c, u), v)| if c.red { v } else { u });
            Modulator::new(design.clock_hz).modulate(chosen.collect(), &controls)
        } else {
            self.quadrature(&band::CHROMA.at(design.clock_hz), [&u, &v])
        };
        Outputs {
            code: luma.iter().zip(&chroma).map(|(&y, &c)| legal(y + whole(c))).collect(),
            chroma: chroma.into_iter().map(|c| whole(c) + CHROMA_ZERO).collect(),
            luma,
        }
    }

    /// Y, U and V, with the burst. Their filters then shape blanking and the burst's edges.
    fn components(&self, beats: &[Beat], marks: &[Marks]) -> [Vec<i16>; 3] {
        let (matrix, pedestal) = (self.design.matrix(), self.design.pedestal());
        let ([burst_u, burst_v], mut columns) = (self.design.burst(), [const { Vec::new() }; 3]);
        for (beat, mark) in beats.iter().zip(marks) {
            let [y, u, v] = match beat.rgb.filter(|_| mark.picture) {
                Some(rgb) => {
                    let [r, g, b] = rgb.map(i32::from);
                    let [y, u, v] = matrix.map(|weights| {
                        let [of_g, of_r, of_b] = weights.map(i32::from);
                        round(of_g * g + of_r * (r - g) + of_b * (b - g), MATRIX_BITS) as i16
                    });
                    [y + pedestal, u, v]
                }
                None if mark.burst => [0, burst_u, burst_v],
                None => [0; 3],
            };
            let levels = [y, u, if mark.v_inverted { -v } else { v }];
            columns.iter_mut().zip(levels).for_each(|(column, level)| column.push(level));
        }
        columns
    }

    fn quadrature(&self, low_pass: &Filter, components: [&[i16]; 2]) -> Vec<i16> {
        let [cycles, clocks] = self.design.subcarrier;
        let sines: Vec<i32> = (0..1 << PHASE_BITS).map(|phase| sine(phase).into()).collect();
        let [u, v] = components.map(|component| filtered(low_pass, component));
        // In cycles, times `clocks`.
        let mut turned = (u128::from(self.clocks) * u128::from(cycles) % u128::from(clocks)) as u64;
        let modulated = |(u, v): (i16, i16)| {
            let (phase, turn) = (((turned << PHASE_BITS) / clocks) as usize, sines.len());
            turned = (turned + cycles) % clocks;
            let sum = i32::from(u) * sines[phase] + i32::from(v) * sines[(phase + turn / 4) % turn];
            round(sum, CARRIER_BITS) as i16
        };
        u.into_iter().zip(v).map(modulated).collect()
    }
}
