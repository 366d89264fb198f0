//! Burst lock, with the PAL switch, the colour killer and the colour sequence.
//!
//! The subcarrier keeps time with the ADC and not with the lines, as a player's crystal does.

use widecast_spec::raster::Position;
use widecast_spec::receiver::PHASE_BITS;
use widecast_spec::receiver::burst::{
    ANGLE_BITS, COLOUR_CREDIT, Loop, MOST_CREDIT, MOST_DETUNING, PENALTY, SEQUENCE_LINE,
    SEQUENCE_SAMPLE, SIZE_BITS, SIZE_STEP_BITS, STEP_BITS, TURN_SAMPLE, sequence_phases,
};
use widecast_spec::receiver::front_end::{COARSE_SAMPLE, SETTINGS_LINE};
use widecast_spec::system::{Colour, System};

use crate::receiver::meter::Meter;
use crate::receiver::wrap;

const EIGHTH_TURN: i32 = 1 << (ANGLE_BITS - 3);

pub(super) struct BurstLock {
    system: System,
    tables: Loop,
    sequence_phases: [i32; 2],
    meter: Meter,
    pub phase: i32,
    pub step: i32,
    pub v_inverted: bool,
    pub saturation: i16,
    pub colour_frame: usize,
    detuning: i32,
    credit: i32,
    /// The last burst was more than a quarter of a turn out.
    doubted: bool,
    size: i32,
}

impl BurstLock {
    pub fn new(system: &System) -> Self {
        let tables = Loop::of(system);
        Self {
            system: *system,
            sequence_phases: sequence_phases(system),
            meter: Meter::new(tables.gate.clone()),
            tables,
            phase: 0,
            step: 0,
            v_inverted: false,
            saturation: 0,
            colour_frame: 0,
            detuning: 0,
            credit: 0,
            doubted: false,
            size: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, at: Position, level: i32, stretch: i32, measured: bool) {
        let (phase, step) = (self.phase, self.step);
        self.meter.push(at.sample, level, phase);
        self.step =
            self.tables.step + ((stretch * self.tables.step_per_time) >> STEP_BITS) + self.detuning;
        let turn = if at.sample == TURN_SAMPLE && measured { self.judge() } else { 0 };
        self.phase = (phase + step + (turn << (PHASE_BITS - ANGLE_BITS))) % (1 << PHASE_BITS);

        let (frames, coloured) = (self.system.colour_frames, self.credit >= COLOUR_CREDIT);
        let raster = self.system.standard().bt601();
        match (at.line, at.sample) {
            (line, sample) if sample == raster.line_samples - 1 => {
                self.v_inverted ^= self.system.colour == Colour::Pal;
                let last = line == raster.standard.lines();
                self.colour_frame = (self.colour_frame + usize::from(last)) % frames;
            }
            (SETTINGS_LINE, COARSE_SAMPLE) => {
                let entry = (self.size >> (SIZE_BITS + SIZE_STEP_BITS)).min(255) as usize;
                self.saturation = if coloured { self.tables.saturations[entry] } else { 0 };
            }
            (SEQUENCE_LINE, SEQUENCE_SAMPLE) if coloured => {
                let odd = usize::from(self.v_inverted != self.system.v_inverted(0, at.line));
                let lead = (phase >> (PHASE_BITS - 8)) - self.sequence_phases[odd];
                self.colour_frame = odd + if wrap(lead + 64, 8) < 0 { frames / 2 } else { 0 };
            }
            _ => {}
        }
    }

    /// Gives the angle, from 0 to a turn, by which the subcarrier is to jump.
    fn judge(&mut self) -> i32 {
        let (size, angle) = self.meter.read();
        let swing = match (self.system.colour, self.v_inverted) {
            (Colour::Pal, true) => EIGHTH_TURN,
            (Colour::Pal, false) => -EIGHTH_TURN,
            _ => 0,
        };
        let (error, present) = (wrap(angle - swing, ANGLE_BITS), size >= self.tables.least_size);
        let far = !(-2 * EIGHTH_TURN..2 * EIGHTH_TURN).contains(&error);
        if present && !far {
            self.size += size - (self.size >> SIZE_BITS);
            self.credit = (self.credit + 1).min(MOST_CREDIT);
            self.detuning += error;
            if self.detuning.abs() > MOST_DETUNING {
                self.detuning = 0;
            }
        } else if self.credit >= PENALTY {
            self.credit -= PENALTY;
        } else {
            (self.credit, self.detuning) = (0, 0);
        }
        // With the PAL switch the wrong way round, every burst is half a turn out.
        let wrong = present && far;
        self.v_inverted ^= wrong && self.doubted && self.system.colour == Colour::Pal;
        self.doubted = wrong && !self.doubted;
        if present { error.rem_euclid(1 << ANGLE_BITS) } else { 0 }
    }
}
