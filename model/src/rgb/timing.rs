//! From a source's two syncs to what each clock of a composite line holds.

use widecast_spec::rgb::{
    Design, FIRST_CARRIER_HALF_LINE, Field, IDENTIFICATION_HALF_LINES, LEAST_HALF_LINES,
    MOST_CLOCKS, MOST_HALF_LINES, Times,
};
use widecast_spec::system::Colour;

use super::Beat;
use crate::secam::Control;

#[derive(Clone, Copy)]
pub(super) struct Marks {
    pub sync: bool,
    pub picture: bool,
    pub burst: bool,
    pub v_inverted: bool,
    pub secam: Control,
    /// Clocks from 0H.
    pub time: usize,
    /// On a signalling line: its word, and its field of the colour sequence.
    pub signalling: Option<(u16, usize)>,
}

/// Follows a source, and expects each line and field to be as long as the last.
#[derive(Clone)]
pub(super) struct Follower {
    syncs: [bool; 2],
    /// Clocks since the line started and since its half did, and the time of the last line's end.
    time: usize,
    half_time: usize,
    last_time: usize,
    second_half: bool,
    /// Half lines since vertical sync, and in the last field.
    count: usize,
    field_length: usize,
    field_is_due: bool,
    odd_line: bool,
    odd_frame: bool,
    line_of_three: u8,
    wss: Option<u16>,
}

impl Follower {
    /// As at the end of a frame of the usual size.
    pub fn new(design: &Design) -> Self {
        let field_length = design.field().half_lines;
        Self {
            syncs: [false; 2],
            time: MOST_CLOCKS,
            half_time: MOST_CLOCKS,
            last_time: design.times().line - 1,
            second_half: true,
            count: field_length - 1,
            field_length,
            field_is_due: false,
            odd_line: false,
            odd_frame: true,
            line_of_three: 0,
            wss: None,
        }
    }

    pub fn step(&mut self, times: &Times, beat: &Beat) {
        let was = self.clone();
        self.syncs = [beat.hsync, beat.vsync];
        self.time = MOST_CLOCKS.min(was.time + 1);
        self.half_time = MOST_CLOCKS.min(was.half_time + 1);
        let line_starts = beat.hsync && !was.syncs[0] && was.time >= times.line * 3 / 4;
        if line_starts || !was.second_half && was.time == was.last_time / 2 {
            (self.half_time, self.second_half) = (0, !line_starts);
            self.count = MOST_HALF_LINES.min(was.count + 1);
        }
        if line_starts {
            (self.time, self.odd_line) = (0, !was.odd_line);
            self.line_of_three = (was.line_of_three + 1) % 3;
            if was.time < MOST_CLOCKS {
                self.last_time = was.time;
            }
        }
        // The field starts with the half line that starts nearest to the edge of vertical sync.
        self.field_is_due |= beat.vsync && !was.syncs[1] && was.count >= LEAST_HALF_LINES;
        if was.field_is_due && was.half_time < times.line / 4 {
            (self.field_is_due, self.field_length, self.count) = (false, was.count, 0);
            self.wss = beat.wss;
            if !was.second_half {
                (self.odd_frame, self.line_of_three) = (!was.odd_frame, 1);
            }
        }
    }

    pub fn marks(&self, design: &Design, times: &Times, field: &Field) -> Marks {
        let Self { time, half_time, second_half, field_length, .. } = *self;
        let half_line = if self.count == field_length { 0 } else { self.count };
        let line = half_line.wrapping_sub(second_half.into());
        let end = (field_length - field.early) / field.early_step * field.early_step;
        let in_field_sync = half_line < field.sync_end || (end..field_length).contains(&half_line);
        // A line whose second half has a pulse is a half line, and has no SECAM carrier.
        let ordinary = !in_field_sync && (second_half || half_line + 1 != end);

        let v_inverted = design.system.v_inverted(0, self.odd_line.into());
        let outermost = half_line < field.first_burst + 2 || (end - 3..end).contains(&half_line);
        let word = self.wss.filter(|_| field.signalling.contains(&line));
        let identifies = IDENTIFICATION_HALF_LINES.contains(&line);
        let carrier = ordinary
            && (identifies || line >= FIRST_CARRIER_HALF_LINE && word.is_none())
            && (times.burst.start..=self.last_time - times.front_porch).contains(&time);
        Marks {
            sync: match half_line {
                _ if field.broad.contains(&half_line) => {
                    half_time <= self.last_time / 2 - times.serration
                }
                _ if in_field_sync => half_time < times.equalising,
                _ => time < times.sync,
            },
            picture: (ordinary
                || !in_field_sync && half_time + times.front_porch <= self.last_time / 2)
                && word.is_none()
                && (times.earliest_picture..MOST_CLOCKS).contains(&time),
            burst: design.system.colour != Colour::Secam
                && (ordinary || !in_field_sync && design.system.colour == Colour::Ntsc)
                && half_line >= field.first_burst
                && times.burst.contains(&time)
                && !(v_inverted && outermost),
            v_inverted,
            secam: Control {
                red: self.odd_line,
                resting: time < times.secam_rest,
                inverted: (self.line_of_three == 0) != self.odd_frame,
                carrier,
                identifying: carrier && identifies && time >= times.blanking_end,
            },
            time,
            signalling: word.map(|word| (word, 2 * usize::from(self.odd_frame) + line % 2)),
        }
    }
}
