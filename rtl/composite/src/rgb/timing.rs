//! From a source's two syncs to what each clock of a composite line holds.

use widecast_rtl_common::prelude::*;
use widecast_spec::rgb::data_line::DataLine;
use widecast_spec::rgb::{
    Design, FIRST_CARRIER_HALF_LINE, IDENTIFICATION_HALF_LINES, LEAST_HALF_LINES, MOST_CLOCKS,
    MOST_HALF_LINES,
};
use widecast_spec::system::Colour;

use crate::secam::Control;

/// Where the source is.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Place {
    /// Clocks since the line started and since its half did, and the time of the last line's end.
    time: U<13>,
    half_time: U<13>,
    last_time: U<13>,
    second_half: Bit,
    /// Half lines since vertical sync, and in the last field.
    count: U<10>,
    field_length: U<10>,
    odd_line: Bit,
    odd_frame: Bit,
    line_of_three: U<2>,
}

/// Counts clocks and half lines, and measures the line and the field.
#[derive(LogicBlock, Default)]
pub(super) struct Follower {
    pub hsync: Signal<In, Bit>,
    pub vsync: Signal<In, Bit>,
    pub place: Reg<Place, Out>,
    /// The count of half lines starts again on this clock.
    pub field_starts: Signal<Out, Bit>,
    last_hsync: Reg<Bit>,
    last_vsync: Reg<Bit>,
    field_is_due: Reg<Bit>,
    line_starts: Signal<Local, Bit>,
    shortest_line: Param,
    quarter_line: Param,
}

impl Follower {
    pub const LATENCY: usize = latency::REGISTER;

    /// It starts as at the end of a frame of the usual size.
    pub fn new(design: &Design) -> Self {
        let (line, half_lines) = (design.times().line, design.field().half_lines);
        let place = Place {
            time: MOST_CLOCKS.into(),
            half_time: MOST_CLOCKS.into(),
            last_time: (line - 1).into(),
            second_half: true,
            count: (half_lines - 1).into(),
            field_length: half_lines.into(),
            odd_frame: true,
            ..Place::default()
        };
        Self {
            place: Reg::new(place),
            shortest_line: Param::new(line * 3 / 4),
            quarter_line: Param::new(line / 4),
            ..Self::default()
        }
    }
}

impl Logic for Follower {
    #[hdl_gen]
    fn update(&mut self) {
        connect!(self => self: hsync as last_hsync, vsync as last_vsync);
        if self.place.val().time != MOST_CLOCKS {
            self.place.next.time = (self.place.val().time + 1).into();
        }
        if self.place.val().half_time != MOST_CLOCKS {
            self.place.next.half_time = (self.place.val().half_time + 1).into();
        }
        self.line_starts.next = self.hsync.val()
            && !self.last_hsync.val()
            && self.place.val().time >= self.shortest_line.val();
        if self.line_starts.val()
            || (!self.place.val().second_half
                && self.place.val().time == self.place.val().last_time >> 1)
        {
            self.place.next.half_time = 0.into();
            self.place.next.second_half = !self.line_starts.val();
            if self.place.val().count != MOST_HALF_LINES {
                self.place.next.count = (self.place.val().count + 1).into();
            }
        }
        if self.line_starts.val() {
            self.place.next.time = 0.into();
            self.place.next.odd_line = !self.place.val().odd_line;
            self.place.next.line_of_three = (self.place.val().line_of_three + 1).into();
            if self.place.val().line_of_three == 2 {
                self.place.next.line_of_three = 0.into();
            }
            if self.place.val().time != MOST_CLOCKS {
                self.place.next.last_time = self.place.val().time;
            }
        }

        // The field starts with the half line that starts nearest to the edge of vertical sync.
        if self.vsync.val() && !self.last_vsync.val() && self.place.val().count >= LEAST_HALF_LINES
        {
            self.field_is_due.next = true;
        }
        self.field_starts.next =
            self.field_is_due.val() && self.place.val().half_time < self.quarter_line.val();
        if self.field_starts.val() {
            self.field_is_due.next = false;
            self.place.next.field_length = self.place.val().count;
            self.place.next.count = 0.into();
            if !self.place.val().second_half {
                self.place.next.odd_frame = !self.place.val().odd_frame;
                self.place.next.line_of_three = 1.into();
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Marks {
    pub sync: Bit,
    pub picture: Bit,
    pub burst: Bit,
    pub v_inverted: Bit,
    /// The first clock of the signalling, and its field of the colour sequence.
    pub signalling: Bit,
    pub field: U<2>,
}

/// What is known of a clock from its time alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Windows {
    sync: Bit,
    equalising: Bit,
    broad: Bit,
    burst: Bit,
    picture: Bit,
    half_picture: Bit,
    signalling: Bit,
    resting: Bit,
    carrier: Bit,
    unblanked: Bit,
}

const FIRST_IDENTIFICATION: usize = IDENTIFICATION_HALF_LINES.start;
const IDENTIFICATION_END: usize = IDENTIFICATION_HALF_LINES.end;

/// Places the pulses, the burst and the picture. It expects each line and field to be as long as
/// the last, which is how a pulse can come in mid-line, or before vertical sync.
#[derive(LogicBlock, Default)]
pub(super) struct Marker {
    pub place: Signal<In, Place>,
    /// Whether the signalling line is in use.
    pub sending: Signal<In, Bit>,
    pub marks: Reg<Marks, Out>,
    pub secam: Reg<Control, Out>,

    window: Reg<Windows>,
    late: Reg<Place>,
    late_sending: Reg<Bit>,
    /// The count, or 0 if the next field is due.
    half_line: Reg<U<10>>,
    /// Where the pulses before the next field start.
    ending: Reg<U<10>>,
    /// The number of this line's first half.
    line: Signal<Local, U<10>>,
    in_field_sync: Signal<Local, Bit>,
    ordinary: Signal<Local, Bit>,
    v_inverted: Signal<Local, Bit>,
    outermost: Signal<Local, Bit>,
    signalled: Signal<Local, Bit>,
    identifies: Signal<Local, Bit>,
    carrier: Signal<Local, Bit>,

    sync_clocks: Param,
    equalising_clocks: Param,
    serration_clocks: Param,
    front_porch_clocks: Param,
    burst_clocks: Vec<Param>,
    earliest_picture: Param,
    signalling_clock: Param,
    rest_clocks: Param,
    blanking_clocks: Param,
    broad: Vec<Param>,
    sync_end: Param,
    early: Param,
    early_step: Param,
    first_burst: Param,
    signalling: Vec<Param>,
    has_burst: Param,
    half_line_has_burst: Param,
    /// Whether V is inverted on even lines, and on odd ones.
    switch: Vec<Param>,
}

impl Marker {
    pub const LATENCY: usize = 2 * latency::REGISTER;

    pub fn new(design: &Design) -> Self {
        let (times, field) = (design.times(), design.field());
        let ends = |range: std::ops::Range<usize>| Param::each([range.start, range.end]);
        Self {
            sync_clocks: Param::new(times.sync),
            equalising_clocks: Param::new(times.equalising),
            serration_clocks: Param::new(times.serration),
            front_porch_clocks: Param::new(times.front_porch),
            burst_clocks: ends(times.burst),
            earliest_picture: Param::new(times.earliest_picture),
            signalling_clock: Param::new(DataLine::of(design).map_or(0, |line| line.first_clock)),
            rest_clocks: Param::new(times.secam_rest),
            blanking_clocks: Param::new(times.blanking_end),
            broad: ends(field.broad),
            sync_end: Param::new(field.sync_end),
            early: Param::new(field.early),
            early_step: Param::new(field.early_step),
            first_burst: Param::new(field.first_burst),
            signalling: ends(field.signalling),
            has_burst: Param::new(design.system.colour != Colour::Secam),
            half_line_has_burst: Param::new(design.system.colour == Colour::Ntsc),
            switch: Param::each([0, 1].map(|line| design.system.v_inverted(0, line))),
            ..Self::default()
        }
    }
}

impl Logic for Marker {
    #[hdl_gen]
    fn update(&mut self) {
        self.window.next.sync = self.place.val().time < self.sync_clocks.val();
        self.window.next.equalising = self.place.val().half_time < self.equalising_clocks.val();
        self.window.next.broad = self.place.val().half_time + self.serration_clocks.val()
            <= self.place.val().last_time >> 1;
        self.window.next.burst = self.place.val().time >= self.burst_clocks[0].val()
            && self.place.val().time < self.burst_clocks[1].val();
        self.window.next.picture = self.place.val().time >= self.earliest_picture.val()
            && self.place.val().time != MOST_CLOCKS;
        self.window.next.half_picture = self.place.val().half_time + self.front_porch_clocks.val()
            <= self.place.val().last_time >> 1;
        self.window.next.signalling = self.place.val().time == self.signalling_clock.val();
        self.window.next.resting = self.place.val().time < self.rest_clocks.val();
        self.window.next.carrier = self.place.val().time >= self.burst_clocks[0].val()
            && self.place.val().time + self.front_porch_clocks.val() <= self.place.val().last_time;
        self.window.next.unblanked = self.place.val().time >= self.blanking_clocks.val();
        connect!(self => self: place as late, sending as late_sending);
        self.half_line.next = self.place.val().count;
        if self.place.val().count == self.place.val().field_length {
            self.half_line.next = 0.into();
        }
        self.ending.next =
            ((self.place.val().field_length - self.early.val()) & -self.early_step.val()).into();

        self.line.next = (self.half_line.val() - self.late.val().second_half).into();
        self.in_field_sync.next = self.half_line.val() < self.sync_end.val()
            || (self.half_line.val() >= self.ending.val()
                && self.half_line.val() < self.late.val().field_length);
        // A line whose second half has a pulse is a half line, and has no SECAM carrier.
        self.ordinary.next = !self.in_field_sync.val()
            && (self.late.val().second_half || self.half_line.val() + 1 != self.ending.val());
        self.v_inverted.next = self.switch[0].val() != 0;
        if self.late.val().odd_line {
            self.v_inverted.next = self.switch[1].val() != 0;
        }
        self.outermost.next = self.half_line.val() < self.first_burst.val() + 2
            || (self.half_line.val() + 3 >= self.ending.val()
                && self.half_line.val() < self.ending.val());
        self.signalled.next = self.late_sending.val()
            && self.line.val() >= self.signalling[0].val()
            && self.line.val() < self.signalling[1].val();

        self.marks.next.sync = self.window.val().sync;
        if self.half_line.val() >= self.broad[0].val() && self.half_line.val() < self.broad[1].val()
        {
            self.marks.next.sync = self.window.val().broad;
        } else if self.in_field_sync.val() {
            self.marks.next.sync = self.window.val().equalising;
        }
        self.marks.next.picture = (self.ordinary.val()
            || (!self.in_field_sync.val() && self.window.val().half_picture))
            && !self.signalled.val()
            && self.window.val().picture;
        // PAL's first and last burst in a field have V upright.
        self.marks.next.burst = self.has_burst.val() != 0
            && (self.ordinary.val()
                || (!self.in_field_sync.val() && self.half_line_has_burst.val() != 0))
            && self.half_line.val() >= self.first_burst.val()
            && self.window.val().burst
            && !(self.v_inverted.val() && self.outermost.val());
        self.marks.next.v_inverted = self.v_inverted.val();
        self.marks.next.signalling = self.signalled.val() && self.window.val().signalling;
        self.marks.next.field = self.line.val().get_bits::<1>(0).into();
        if self.late.val().odd_frame {
            self.marks.next.field = (self.line.val().get_bits::<1>(0) + 2).into();
        }

        self.identifies.next =
            self.line.val() >= FIRST_IDENTIFICATION && self.line.val() < IDENTIFICATION_END;
        self.carrier.next = self.ordinary.val()
            && self.window.val().carrier
            && (self.identifies.val()
                || (self.line.val() >= FIRST_CARRIER_HALF_LINE && !self.signalled.val()));
        self.secam.next.red = self.late.val().odd_line;
        self.secam.next.resting = self.window.val().resting;
        self.secam.next.inverted =
            (self.late.val().line_of_three == 0) != self.late.val().odd_frame;
        self.secam.next.carrier = self.carrier.val();
        self.secam.next.identifying =
            self.carrier.val() && self.identifies.val() && self.window.val().unblanked;
    }
}
