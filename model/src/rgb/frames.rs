//! Pictures played into the converter as a core would play them, at the rate of a signal file.

use std::ops::Range;

use widecast_spec::id1;
use widecast_spec::levels::FRACTION_BITS;
use widecast_spec::raster::Standard;
use widecast_spec::rgb::Design;
use widecast_spec::system::System;

use super::{Beat, Converter, Outputs};
use crate::codec::Memoryless;
use crate::ntsc::Signalling;
use crate::signalling::add_id1;

/// More than any filter or edge reaches ahead.
const LOOK_AHEAD: usize = 32;

/// What one frame shows.
#[derive(Clone)]
pub struct Programme {
    /// The rows of each field, as [`Player::clocks`] wide.
    pub fields: [Vec<Vec<[u8; 3]>>; 2],
    pub words: Signalling,
}

#[derive(Clone)]
pub struct Player {
    design: Design,
    progressive: bool,
    /// At the start of frame 0, of the odd frames and of the other even ones.
    starts: Vec<Converter>,
}

impl Player {
    /// A progressive frame is two fields of 312 or 262 whole lines.
    pub fn new(system: System, progressive: bool) -> Self {
        let design = Design::for_files(system);
        let (mut converter, times) = (Converter::new(design), design.times());
        let mut player = Self { design, progressive, starts: vec![converter.clone()] };
        let syncs = player.syncs(None);
        for _ in 0..2 {
            syncs.iter().for_each(|beat| converter.follower.step(&times, beat));
            player.starts.push(converter.clone());
        }
        player
    }

    pub fn system(&self) -> System {
        self.design.system
    }

    pub fn frame_clocks(&self) -> usize {
        let raster = self.design.system.raster;
        raster.frame_samples() - usize::from(self.progressive) * raster.line_samples
    }

    /// The clocks of a line that have picture.
    pub fn clocks(&self) -> Range<usize> {
        let times = self.design.times();
        times.blanking_end..times.line - times.front_porch
    }

    /// The BT.601 column of the first of those, and the columns from each to the next.
    pub fn columns(&self) -> [f64; 2] {
        let raster = self.design.system.raster;
        let step = raster.standard.bt601().line_samples as f64 / raster.line_samples as f64;
        let first = self.clocks().start as f64 * step;
        let first = first - raster.standard.first_picture_sample() as f64;
        [first, step]
    }

    fn syncs(&self, wss: Option<u16>) -> Vec<Beat> {
        let (times, field) = (self.design.times(), self.frame_clocks() / 2);
        let beat = |clock: usize| Beat {
            rgb: None,
            hsync: clock % times.line < times.sync,
            vsync: clock % field < 3 * times.line,
            wss,
        };
        (0..self.frame_clocks()).map(beat).collect()
    }

    /// The inputs for one frame.
    pub fn beats(&self, Programme { fields, words }: &Programme) -> Vec<Beat> {
        let (system, mut beats) = (self.design.system, self.syncs(words.wss));
        let (standard, line_clocks) = (system.standard(), system.raster.line_samples);
        let second = standard.second_field_line() - 1 - usize::from(self.progressive);
        if standard == Standard::Lines525 && !self.progressive {
            // The half line below the picture is black, which shows a decoder the set-up.
            let half_line =
                &mut beats[(second - 1) * line_clocks..][self.clocks().start..line_clocks / 2];
            half_line.iter_mut().for_each(|beat| beat.rgb = Some([0; 3]));
        }
        for (rows, lines_before) in fields.iter().zip([0, second]) {
            let start = |line: usize| (lines_before + line - 1) * line_clocks;
            for (row, line) in rows.iter().zip(standard.line_of_row(0)..) {
                let active = &mut beats[start(line)..][self.clocks()];
                active.iter_mut().zip(row).for_each(|(beat, &rgb)| beat.rgb = Some(rgb));
            }
            // The converter has no ID-1 of its own, so that is drawn in grey.
            if let Some(payload) = words.id1 {
                let mut levels = vec![0; line_clocks];
                add_id1(payload, &mut levels);
                let black = i32::from(self.design.pedestal());
                let white =
                    i32::from(system.levels.white - system.levels.blanking) << FRACTION_BITS;
                for (beat, level) in beats[start(id1::LINES[0])..].iter_mut().zip(levels) {
                    let grey = (255 * (i32::from(level) - black) + white / 2) / (white - black);
                    beat.rgb = (grey > 0).then_some([grey as u8; 3]);
                }
            }
        }
        beats
    }
}

impl Memoryless for Player {
    type Input = Programme;
    type Output = Outputs;

    fn frame(&self, index: u64, programme: &Programme) -> Outputs {
        let start = &self.starts[if index == 0 { 0 } else { 2 - index as usize % 2 }];
        let converter = Converter { clocks: index * self.frame_clocks() as u64, ..start.clone() };
        let mut beats = self.beats(programme);
        beats.extend_from_within(..LOOK_AHEAD);
        let mut outputs = converter.convert(&beats);
        for codes in [&mut outputs.code, &mut outputs.luma, &mut outputs.chroma] {
            codes.truncate(self.frame_clocks());
        }
        outputs
    }
}
