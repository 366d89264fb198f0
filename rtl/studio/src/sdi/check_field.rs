//! The pathological check field (SMPTE RP 178).

use widecast_rtl_common::prelude::*;
use widecast_spec::studio::link::Fields;
use widecast_spec::studio::sdi::{EQUALISER_TEST, PLL_TEST, POLARITY_WORD, pll_test_lines};

use crate::place::{ByLink, Landmarks, LineSet, Place};

/// Puts the equaliser test in the upper half of each field, and the PLL test in the lower.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct CheckField {
    pub word: Signal<In, U<10>>,
    pub place: Signal<In, Place>,
    /// It is taken at the start of each frame.
    pub on: Signal<In, Bit>,
    pub out_word: Reg<U<10>, Out>,
    pub out_place: Reg<Place, Out>,

    #[default(Landmarks::new(|standard, line| !Fields::of(standard).v(line)))]
    marks: Landmarks,
    #[default(LineSet::new(|s, line| line >= pll_test_lines(s)[usize::from(line >= s.second_field_line())]))]
    lower: LineSet,
    #[default(ByLink::new(|link| *Fields::of(link.standard).active_lines[0].start()))]
    first_line: ByLink,
    #[default(ByLink::new(|link| link.line_words() - 1))]
    last_index: ByLink,
    #[default(Param::each(EQUALISER_TEST.into_iter().chain(PLL_TEST)))]
    words: Vec<Param>,
    showing: Reg<Bit>,
}

impl CheckField {
    pub const LATENCY: usize = latency::REGISTER;
}

impl Logic for CheckField {
    #[hdl_gen]
    fn update(&mut self) {
        self.marks.place.next = self.place.val();
        self.lower.link.next = self.place.val().link;
        self.lower.line.next = self.place.val().line;
        self.first_line.link.next = self.place.val().link;
        self.last_index.link.next = self.place.val().link;
        if self.marks.frame_start.val() {
            self.showing.next = self.on.val();
        }

        connect!(self => self: place as out_place, word as out_word);
        if self.showing.val() && self.marks.on_line.val() && self.marks.in_active.val() {
            for i in 0..self.words.len() {
                if self.lower.holds.val() == (i >= 2)
                    && self.place.val().index.get_bits::<1>(0) == (i & 1)
                {
                    self.out_word.next = self.words[i].val().into();
                }
            }
            if self.place.val().line == self.first_line.value.val()
                && self.place.val().index == self.last_index.value.val()
            {
                self.out_word.next = POLARITY_WORD.into();
            }
        }
    }
}
