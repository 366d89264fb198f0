//! From the 4:2:2 stream to words.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::{C_ZERO, Y_BLACK};
use widecast_spec::studio::link::{CODE_WORDS, Fields, Link};

use crate::place::{ByLink, Landmarks, LineSet, Place, Unreserved};

/// BT.656 and BT.1302 transmitter: a 4:2:2 sample on every second beat in, and one word a beat out.
///
/// It follows the position of its input, adds EAV and SAV, blanks the rest of the blanking, and keeps
/// reserved codes out of the picture. The words are zero from reset until the first sample.
#[derive(LogicBlock, SmartDefault)]
pub struct Transmitter {
    /// High on the beats that carry `at`, `y` and `c`.
    pub sample_valid: Signal<In, Bit>,
    pub at: Signal<In, Position>,
    pub y: Signal<In, U<10>>,
    pub c: Signal<In, U<10>>,
    /// The raster that `at` counts, as in [`Place`].
    pub link: Signal<In, U<2>>,
    /// Rounds the picture to eight bits. It is taken at the start of each frame.
    pub eight_bits: Signal<In, Bit>,
    pub out_word: Reg<U<10>, Out>,
    pub out_place: Reg<Place, Out>,

    #[default(ByLink::new(Link::eav_sample))]
    eav_sample: ByLink,
    #[default(ByLink::new(|link| link.raster().line_samples - link.eav_sample()))]
    lead: ByLink,
    #[default(ByLink::new(|link| link.standard.lines()))]
    last_line: ByLink,
    place: Reg<Place>,
    video: Reg<U<10>>,
    luma: Reg<U<10>>,
    rounding: Reg<Bit>,

    #[default(Landmarks::new(|standard, line| !Fields::of(standard).v(line)))]
    marks: Landmarks,
    #[default(LineSet::new(|standard, line| Fields::of(standard).f(line)))]
    f: LineSet,
    limit: Unreserved,
    f_bit: Signal<Local, U<1>>,
    v_bit: Signal<Local, U<1>>,
    h_bit: Signal<Local, U<1>>,
}

impl Transmitter {
    /// From a sample to its chroma word. Its luma word is the next.
    /// One register finds its place, and one holds the word.
    pub const LATENCY: usize = 2 * latency::REGISTER;
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.eav_sample.link.next = self.link.val();
        self.lead.link.next = self.link.val();
        self.last_line.link.next = self.link.val();
        self.video.next = self.luma.val();
        self.place.next.index = (self.place.val().index | 1).into();
        if self.sample_valid.val() {
            self.video.next = self.c.val();
            self.luma.next = self.y.val();
            self.place.next.link = self.link.val();
            self.place.next.locked = true;
            if self.at.val().sample < self.eav_sample.value.val() {
                self.place.next.index =
                    ((self.at.val().sample + self.lead.value.val()) << 1).into();
                self.place.next.line = self.at.val().line;
            } else {
                self.place.next.index =
                    ((self.at.val().sample - self.eav_sample.value.val()) << 1).into();
                self.place.next.line = (self.at.val().line + 1).into();
                if self.at.val().line == self.last_line.value.val() {
                    self.place.next.line = 1.into();
                }
            }
        }

        self.marks.place.next = self.place.val();
        self.f.link.next = self.place.val().link;
        self.f.line.next = self.place.val().line;
        if self.marks.frame_start.val() {
            self.rounding.next = self.eight_bits.val();
        }
        self.limit.x.next = self.video.val().into();
        if self.rounding.val() {
            self.limit.x.next = (self.video.val() + 2).into();
        }
        self.f_bit.next = self.f.holds.val().into();
        self.v_bit.next = (!self.marks.on_line.val()).into();
        self.h_bit.next = (self.place.val().index < CODE_WORDS).into();

        self.out_place.next = self.place.val();
        if !self.place.val().locked {
            self.out_word.next = 0.into();
        } else if self.marks.in_active.val() && self.marks.on_line.val() {
            self.out_word.next = self.limit.y.val();
            if self.rounding.val() {
                self.out_word.next = (self.limit.y.val() & 0x3fc).into();
            }
        } else if self.marks.in_active.val() || self.marks.in_hanc.val() {
            self.out_word.next = C_ZERO.into();
            if self.place.val().index.get_bit(0) {
                self.out_word.next = Y_BLACK.into();
            }
        } else {
            // EAV and SAV both start on a multiple of four.
            match self.place.val().index.get_bits::<2>(0).index() {
                0 => self.out_word.next = 0x3ff.into(),
                // F, V and H each bring their own bit and their share of P3 to P0.
                3 => {
                    self.out_word.next = (0x200
                        ^ (self.f_bit.val() * 0x11c)
                        ^ (self.v_bit.val() * 0x0ac)
                        ^ (self.h_bit.val() * 0x074))
                        .into()
                }
                _ => self.out_word.next = 0.into(),
            }
        }
    }
}
