//! From words to the 4:2:2 stream.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::studio::link::{Fields, Link};

use super::Flywheel;
use crate::place::{ByLink, Landmarks, LineSet, Place, Unreserved};

/// BT.656 and BT.1302 receiver: one word a beat in, and a 4:2:2 sample on every second beat out.
///
/// It finds the link by itself ([`Flywheel`]). The stream is black in blanking and without lock, and
/// never holds a reserved code. The multiplex has no colour sequence, so fields count from lock.
/// For an 8-bit bus, tie the two lowest bits low. The words come out too, for the ancillary blocks.
#[derive(LogicBlock, SmartDefault)]
pub struct Receiver {
    pub word: Signal<In, U<10>>,
    /// High on the beats that carry `out_at`, `out_y` and `out_c`.
    pub out_sample_valid: Reg<Bit, Out>,
    pub out_at: Reg<Position, Out>,
    pub out_y: Reg<U<10>, Out>,
    pub out_c: Reg<U<10>, Out>,
    pub out_word: Reg<U<10>, Out>,
    /// It has `locked` and the link that was found.
    pub out_place: Reg<Place, Out>,
    pub corrected: Reg<Bit, Out>,
    pub uncorrectable: Reg<Bit, Out>,

    flywheel: Flywheel,
    #[default(Landmarks::new(|standard, line| !Fields::of(standard).v(line)))]
    marks: Landmarks,
    /// Samples from EAV to 0H.
    #[default(ByLink::new(|link| link.raster().line_samples - link.eav_sample()))]
    lead: ByLink,
    #[default(ByLink::new(Link::eav_sample))]
    eav_sample: ByLink,
    #[default(LineSet::new(|standard, line| line >= standard.second_field_line()))]
    second_field: LineSet,
    #[default(ByLink::new(|link| link.standard.colour_frames() - 1))]
    last_frame: ByLink,
    limit: Unreserved,
    chroma: Reg<U<10>>,
    frame: Signal<Local, U<2>>,
    from_0h: Signal<Local, S<12>>,
}

impl Receiver {
    /// From a word to the same word out, and from a luma word to its sample.
    pub const LATENCY: usize = Flywheel::LATENCY + latency::REGISTER;
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.flywheel.word.next = self.word.val();
        connect!(self.flywheel => self: out_word, out_place, corrected, uncorrectable);

        self.marks.place.next = self.flywheel.out_place.val();
        self.lead.link.next = self.flywheel.out_place.val().link;
        self.eav_sample.link.next = self.flywheel.out_place.val().link;
        self.last_frame.link.next = self.flywheel.out_place.val().link;
        self.second_field.link.next = self.flywheel.out_place.val().link;
        self.second_field.line.next = self.flywheel.out_place.val().line;
        self.from_0h.next =
            ((self.flywheel.out_place.val().index >> 1) - self.lead.value.val()).into();

        self.frame.next = (self.out_at.val().field >> 1).into();
        if !self.flywheel.out_place.val().locked {
            self.frame.next = 0.into();
        } else if self.flywheel.out_place.val().line == 1 {
            self.frame.next =
                (((self.out_at.val().field >> 1) + 1) & self.last_frame.value.val()).into();
        }

        self.limit.x.next = self.flywheel.out_word.val().into();
        self.chroma.next = self.limit.y.val();
        self.out_sample_valid.next = self.flywheel.out_place.val().index.get_bit(0);
        if self.flywheel.out_place.val().index.get_bit(0) {
            self.out_y.next = Y_BLACK.into();
            self.out_c.next = C_ZERO.into();
            if self.marks.on_line.val() && self.marks.in_active.val() {
                self.out_y.next = self.limit.y.val();
                self.out_c.next = self.chroma.val();
            }
            // The words before 0H still belong to the analogue line before.
            self.out_at.next.sample = self.from_0h.val().into();
            if self.from_0h.val() < 0 {
                self.out_at.next.sample = (self.eav_sample.value.val()
                    + (self.flywheel.out_place.val().index >> 1))
                    .into();
            } else if self.from_0h.val() == 0 {
                self.out_at.next.line = self.flywheel.out_place.val().line;
                self.out_at.next.field =
                    ((self.frame.val() << 1) | self.second_field.holds.val()).into();
            }
        }
    }
}
